//! What a monitor learns from its history: a model, its rivals, and the thresholds.

use timegrain_arima::noise::{GivenMean, Noise, SampleAndNoise, sample_and_noise};
use timegrain_arima::sample::Design;
use timegrain_arima::{Order, Request, Specification, Updated};
use timegrain_base::{Error, Result, Runtime};
use timegrain_montecarlo::Tails;
use timegrain_series::{Grain, Observed};

use super::baseline::Baseline;
use super::form::choose_steady_form;
use super::memory::Memory;
use super::proportion::Proportion;
use super::rivals::Rivals;
use super::threshold::{FalseAlarmExperiment, Thresholds, with_more_persistence};
use super::{Knowledge, Outliers, Rule, Watch};
use crate::shifts::{Calibration, is_discrete};

/// The number of values that the history needs beyond one for each coefficient.
const SPARE_VALUES: usize = 15;
/// At most this many values of the horizon are simulated. Beyond it, thresholds are extrapolated.
const LONGEST_SIMULATED: usize = 10_000;
/// The same for a selected model of continuous values. The extrapolation errs on the safe side,
/// which its rivals need more the longer they run.
const LONGEST_SIMULATED_WITH_RIVALS: usize = 1_000;
/// Selecting a form flatters its fit about as much as estimating so many more coefficients, and
/// twice that if it is seasonal.
const COEFFICIENTS_OF_SELECTION: usize = 2;
/// The error in k coefficients from n values inflates a CUSUM by a share of about √(k / n). A
/// selected model's thresholds are raised by this multiple of it, which was set as the rivals'
/// constants were.
const FIT_ALLOWANCE: f64 = 1.5;
/// The same for the level's charts without seasons, where the rivals make up for most of that error.
const PLAIN_LEVEL_ALLOWANCE: f64 = 0.5;
/// A longer season gets no rivals, which bounds a monitor's size. It is a week of five minutes.
const LONGEST_RIVAL_SEASON: usize = 2_016;

/// What the caller asks of a monitor.
#[derive(Debug, Clone, Copy)]
pub struct Brief {
    /// What is given of the model. If the order is not, the selected model gets rivals.
    pub request: Request,
    /// The observations in a season whose pattern may drift, or 0.
    pub season: usize,
    /// Whether the errors may grow with the level, as they may not once a scale is chosen.
    pub has_open_scale: bool,
    /// The kinds of change to look for.
    pub watch: Watch,
    /// What one huge error does.
    pub outliers: Outliers,
    /// The number of new values within which a false alarm has a chance of `calibration.alpha`.
    pub horizon: usize,
    /// That chance, and the simulation that holds it.
    pub calibration: Calibration,
}

/// Fits the history, and simulates the thresholds.
pub(super) fn learn(
    history: &Observed,
    brief: &Brief,
    runtime: &Runtime,
) -> Result<(Rule, Knowledge)> {
    let Some(grain) = history.timing.common_grain() else {
        return Err(Error::Input("span must be one integer, the same for all values".into()));
    };
    let choose = |request: &_| choose_steady_form(history, request, runtime);
    let specification = Specification::Request(brief.request);
    let SampleAndNoise { sample, noise } = sample_and_noise(
        history,
        &specification,
        GivenMean::Reestimated,
        SPARE_VALUES,
        choose,
        runtime,
    )?;
    let Updated { filtered, state } = noise.model.update(None, history, &[], runtime)?;
    let mut errors = filtered.standardized();

    let mut proportion = None;
    if brief.is_selected() && brief.has_open_scale {
        let forecasts = noise.model.predict(None, history, &[], runtime)?.prediction.mean;
        proportion = Proportion::of(&errors, &forecasts);
        if let Some(proportion) = &proportion {
            for (error, &forecast) in errors.iter_mut().zip(&forecasts) {
                *error /= proportion.deviation(forecast);
            }
        }
    }
    let residuals: Vec<f64> = errors.iter().copied().filter(|error| !error.is_nan()).collect();
    let baseline = Baseline::from_residuals(&residuals, brief.n_estimated(noise.model.order()));
    let mut rivals = None;
    if brief.is_selected() {
        let season = if brief.season <= LONGEST_RIVAL_SEASON { brief.season } else { 0 };
        rivals =
            Some(Rivals::new(&noise.model.aggregate(grain)?, season).after(&errors, &baseline));
    }

    let fitted =
        Fitted { history, grain, design: &sample.design, noise: &noise, residuals: &residuals };
    let thresholds = fitted.thresholds(brief, runtime)?;
    let rule = Rule {
        model: noise.model,
        grain,
        watch: brief.watch,
        outliers: brief.outliers,
        thresholds,
    };
    let memory = Memory::new(history.values.len(), baseline);
    Ok((rule, Knowledge { state, memory, rivals, proportion }))
}

impl Brief {
    fn is_selected(&self) -> bool {
        self.request.order.is_none()
    }

    /// The coefficients of a model of this order, with those that its selection counts as.
    fn n_estimated(&self, order: Order) -> usize {
        let n_selections = match (self.is_selected(), is_seasonal(order)) {
            (false, _) => 0,
            (true, false) => 1,
            (true, true) => 2,
        };
        order.n_coefficients() + n_selections * COEFFICIENTS_OF_SELECTION
    }
}

fn is_seasonal(order: Order) -> bool {
    order.seasonal_p + order.seasonal_d + order.seasonal_q > 0
}

/// A history with its model.
struct Fitted<'a> {
    history: &'a Observed<'a>,
    grain: Grain,
    design: &'a Design,
    noise: &'a Noise,
    residuals: &'a [f64],
}

impl Fitted<'_> {
    fn thresholds(&self, brief: &Brief, runtime: &Runtime) -> Result<Thresholds> {
        let Self { grain, design, residuals, .. } = *self;
        let has_rivals = brief.is_selected();
        let noise = if has_rivals {
            self.noise.clone()
        } else {
            with_more_persistence(self.noise, residuals.len())
        };
        let is_resampled = has_rivals && is_discrete(self.history);
        let experiment = FalseAlarmExperiment {
            design,
            noise: &noise,
            grain,
            aggregate_arma: noise.model.aggregate(grain)?.arma(),
            tails: Tails::plausible(residuals),
            chart_tails: is_resampled.then(|| Tails::resampled(residuals)),
            has_rivals,
            watch: brief.watch,
            horizon: brief.horizon,
            longest_simulated: if has_rivals && !is_resampled {
                LONGEST_SIMULATED_WITH_RIVALS
            } else {
                LONGEST_SIMULATED
            },
            error_threshold: None,
        };
        let mut thresholds = experiment.thresholds(brief.calibration, runtime)?;
        if has_rivals {
            let order = noise.model.order();
            let share = brief.n_estimated(order) as f64 / residuals.len() as f64;
            let for_level = if is_seasonal(order) { FIT_ALLOWANCE } else { PLAIN_LEVEL_ALLOWANCE };
            thresholds.level *= 1.0 + for_level * share.sqrt();
            thresholds.variance *= 1.0 + FIT_ALLOWANCE * share.sqrt();
        }
        Ok(thresholds)
    }
}

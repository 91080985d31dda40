//! Watching a series, one value at a time, for the moment when its model stops describing it.
//!
//! A Kalman filter turns each value into a one-step forecast error. That error is standardised
//! against a baseline of earlier ones, and feeds a bank of CUSUM charts. When a chart or a single
//! error passes its threshold, the change is dated and named, and the baseline is learnt afresh.

mod baseline;
mod charts;
mod diagnosis;
mod form;
mod memory;
mod stream;
mod threshold;

pub use baseline::Baseline;
pub use charts::{N_CHARTS, Watch};
pub use diagnosis::{Alarm, AlarmKind};
pub use memory::{Memory, WINDOW};
pub use threshold::Thresholds;

use timegrain_arima::noise::{GivenMean, SampleAndNoise, sample_and_noise};
use timegrain_arima::{Arima, Request, Specification, State, Updated};
use timegrain_base::{Error, Result, Runtime, require};
use timegrain_montecarlo::Tails;
use timegrain_series::{Grain, Observed};

use crate::shifts::Calibration;
use charts::update_charts;
use diagnosis::{diagnose, step_response};
use form::choose_steady_form;
use stream::OnlineFilter;
use threshold::{FalseAlarmExperiment, with_more_persistence};

/// The number of values that the history needs beyond one for each coefficient.
const SPARE_VALUES: usize = 15;

/// The part of a monitor that stays fixed.
#[derive(Debug, Clone)]
pub struct Rule {
    /// The model of the history, at the fine grain.
    pub model: Arima,
    /// How fine values are aggregated into one observation.
    pub grain: Grain,
    /// The kinds of change to look for.
    pub watch: Watch,
    /// The values above which an alarm is raised.
    pub thresholds: Thresholds,
}

/// An online detector of changes in level and in variance.
///
/// # Examples
///
/// ```
/// use timegrain_arima::{Orders, Request};
/// use timegrain_base::Runtime;
/// use timegrain_changes::monitor::{Monitor, Watch};
/// use timegrain_changes::shifts::{Calibration, EarlyStop};
/// use timegrain_montecarlo::Simulation;
/// use timegrain_series::Observed;
///
/// let values: Vec<f64> = (0..100).map(|t| f64::from(t * t).sin()).collect();
/// let history = Observed::fine(&values);
/// let request = Request { order: Some(Orders { p: 0, d: 0, q: 0 }), ..Request::default() };
/// let watch = Watch { level: true, variance: true };
/// let simulation = Simulation { reps: 199, seed: 0 };
/// let calibration = Calibration { alpha: 0.05, simulation, early_stop: EarlyStop::Never };
///
/// let mut monitor = Monitor::new(&history, &request, watch, 50, calibration, &Runtime::single())?;
/// assert!(monitor.update(0.3)?.is_none());
/// assert!(monitor.update(1000.0)?.is_some());
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub struct Monitor {
    /// The model and the thresholds.
    pub rule: Rule,
    /// What changes with each value, besides the filter's state.
    pub memory: Memory,
    filter: OnlineFilter,
    /// What a unit step adds to each forecast error from its start on.
    step_response: Vec<f64>,
}

impl Monitor {
    /// Fits the history, and sets the thresholds so that the chance of a false alarm within
    /// `horizon` further values is `calibration.alpha`.
    ///
    /// # Errors
    ///
    /// It fails if the history is too short or constant, has unequal spans, or cannot be fitted.
    pub fn new(
        history: &Observed,
        request: &Request,
        watch: Watch,
        horizon: usize,
        calibration: Calibration,
        runtime: &Runtime,
    ) -> Result<Self> {
        let Some(grain) = history.timing.common_grain() else {
            return Err(Error::Input("span must be one integer, the same for all values".into()));
        };
        let choose = |request: &_| choose_steady_form(history, request, runtime);
        let specification = Specification::Request(*request);
        let SampleAndNoise { sample, noise } = sample_and_noise(
            history,
            &specification,
            GivenMean::Reestimated,
            SPARE_VALUES,
            choose,
            runtime,
        )?;
        let Updated { filtered, state } = noise.model.update(None, history, &[], runtime)?;
        let residuals: Vec<f64> =
            filtered.standardized().into_iter().filter(|residual| !residual.is_nan()).collect();

        let bootstrap_noise = with_more_persistence(&noise, residuals.len());
        let experiment = FalseAlarmExperiment {
            design: &sample.design,
            noise: &bootstrap_noise,
            grain,
            aggregate_arma: bootstrap_noise.model.aggregate(grain)?.arma(),
            tails: Tails::plausible(&residuals),
            watch,
            horizon,
            error_threshold: None,
        };
        let thresholds = experiment.thresholds(calibration, runtime)?;

        let baseline = Baseline::from_residuals(&residuals, noise.model.order().n_coefficients());
        let memory = Memory::new(history.values.len(), baseline);
        let rule = Rule { model: noise.model, grain, watch, thresholds };
        Self::resume(rule, memory, state, runtime)
    }

    /// Rebuilds a monitor from its rule, its memory and the state of its filter.
    ///
    /// # Errors
    ///
    /// It fails if the parts do not belong together, or if the state still has unknown values.
    pub fn resume(rule: Rule, memory: Memory, state: State, runtime: &Runtime) -> Result<Self> {
        let step_response = step_response(&rule.model.aggregate(rule.grain)?)?;
        let filter = OnlineFilter::new(&rule.model, rule.grain, state, runtime)?;
        require!(memory.charts_start <= memory.position, "the state does not belong to a monitor");
        Ok(Self { rule, memory, filter, step_response })
    }

    /// The state of the filter, which [`Self::resume`] needs besides the rule and the memory.
    pub fn state(&self) -> State {
        self.filter.state()
    }

    /// Takes the next value, which is NaN for a gap, and returns the alarm that it raises, if any.
    ///
    /// # Errors
    ///
    /// It refuses a value that is infinite or far too large, and leaves the monitor as it was.
    #[inline]
    pub fn update(&mut self, value: f64) -> Result<Option<Alarm>> {
        self.update_weighted(value, 1.0, 1.0)
    }

    /// Does [`Self::update`] for a reading whose precision is `weight` times the typical one, at a
    /// time when the errors have `deviation` times their usual standard deviation.
    ///
    /// # Errors
    ///
    /// It fails as [`Self::update`] does.
    #[inline]
    pub fn update_weighted(
        &mut self,
        value: f64,
        weight: f64,
        deviation: f64,
    ) -> Result<Option<Alarm>> {
        let error = self.filter.forecast_error(value, weight)? / deviation;
        let memory = &mut self.memory;
        memory.record(error);
        if error.is_nan() {
            return Ok(None);
        }
        let standardized = memory.baseline.standardize(error);
        let is_relearning = memory.baseline.count < memory.required_count;
        let is_still_flat = memory.baseline.is_flat() && standardized.abs() < 1.0;
        if is_relearning || is_still_flat {
            memory.learn_latest();
            return Ok(None);
        }
        let Thresholds { cusum: cusum_threshold, error: error_threshold } = self.rule.thresholds;
        let largest_cusum = update_charts(&mut memory.cusums, self.rule.watch, standardized);
        if largest_cusum > cusum_threshold || standardized.abs() > error_threshold {
            return Ok(Some(self.raise_alarm()));
        }
        Ok(None)
    }

    /// Describes the change that the latest error revealed, and starts to learn the new regime.
    #[cold]
    fn raise_alarm(&mut self) -> Alarm {
        self.memory.learn_all_but_latest();
        let alarm = diagnose(&self.memory, self.rule.watch, &self.step_response);
        self.memory.restart();
        alarm
    }
}

//! The same work on each of many series, shared among threads.
//!
//! A series that fails gives a message in place of its result, and harms no other.

use timegrain_arima::{Fit, Prediction, Request, Specification, fit};
use timegrain_base::{Outcome, Result, Runtime};
use timegrain_montecarlo::{Simulation, sequential_pvalue};
use timegrain_series::{Observed, Regressor, Timing};

use crate::monitor::Watch;
use crate::shifts::{
    Calibration, Change, EarlyStop, LevelMethod, Shift, VarianceMethod, level_shift,
    trimmed_positions, variance_shift,
};

/// One value of a panel is taken to cost as much as this many simulated values. It only decides
/// how many threads are worth starting.
const WORK_PER_VALUE: usize = 100;
/// The chance that the interval for a change's date misses it. The p-values do not depend on it.
const INTERVAL_ALPHA: f64 = 0.05;
/// The odd multiplier that mixes each value into a seed: 2⁶⁴ divided by the golden ratio.
const HASH_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
/// The seed is rotated by this many bits for each value, so that its high bits affect the low ones.
const HASH_ROTATION: u32 = 26;

/// Many series that share a timing, and may differ in length.
///
/// # Examples
///
/// ```
/// use timegrain_arima::{Orders, Request};
/// use timegrain_base::Runtime;
/// use timegrain_changes::panel::Panel;
/// use timegrain_series::{How, Timing};
///
/// // The first series has 40 values, and the second has only one.
/// let values: Vec<f64> = (0..41).map(|t| f64::from(t * t).sin()).collect();
/// let timing = Timing { spans: vec![1], how: How::Sum };
/// let adjustments = Vec::new();
/// let bounds = &[0, 40, 41];
/// let panel = Panel { values: &values, bounds, periods: &[0, 0], adjustments, timing };
///
/// let request = Request { order: Some(Orders { p: 1, d: 0, q: 0 }), ..Request::default() };
/// let outcomes = panel.forecast(&request, 3, &Runtime::single())?;
/// assert!(outcomes[0].is_ok());
/// assert!(outcomes[1].is_err());
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub struct Panel<'a> {
    /// The series end to end, with NaN for gaps.
    pub values: &'a [f64],
    /// Where each series starts in `values`, followed by where the last one ends.
    pub bounds: &'a [usize],
    /// The seasonal period of each series, in fine steps. It replaces the request's.
    pub periods: &'a [usize],
    /// What each series brings from its baseline, or nothing if none has one.
    pub adjustments: Vec<Adjustment<'a>>,
    /// How fine values are aggregated into the observations of every series.
    pub timing: Timing,
}

/// How one series was adjusted and weighted, and its regressors.
#[derive(Debug, Clone, Default)]
pub struct Adjustment<'a> {
    /// Whether seasons were taken out of it. This replaces the request's.
    pub is_seasonally_adjusted: bool,
    /// A weight for each value, or nothing.
    pub weights: &'a [f64],
    /// Whether they are those of the readings, and not of the innovations.
    pub has_noisy_readings: bool,
    /// Its regressors.
    pub regressors: Vec<Regressor<'a>>,
    /// The same over the steps that are to be forecast.
    pub later_regressors: Vec<Regressor<'a>>,
}

/// The result of one test on one series.
#[derive(Debug, Clone, Copy)]
pub struct TestResult {
    /// The test statistic.
    pub statistic: f64,
    /// The sequential Monte Carlo p-value, which is not adjusted for the number of series.
    pub pvalue: f64,
    /// The date and the size of the strongest change.
    pub change: Change,
}

impl TestResult {
    fn from_shift(shift: Shift) -> Self {
        Self {
            statistic: shift.statistic,
            pvalue: sequential_pvalue(shift.statistic, &shift.draws, shift.heavy_tails),
            change: shift.change,
        }
    }
}

/// The results of both tests on one series.
#[derive(Debug, Clone, Copy)]
pub struct TestResults {
    /// The test for a shift in level, if it was run.
    pub level: Option<TestResult>,
    /// The test for a change in variance, if it was run.
    pub variance: Option<TestResult>,
}

/// The forecasts of one series.
#[derive(Debug, Clone)]
pub struct Forecasts {
    /// Their means and standard errors.
    pub prediction: Prediction,
    /// Whether their model has a seasonal part.
    pub has_season: bool,
}

/// The outcome of each series, in the order of the panel.
pub type Outcomes<T> = Vec<Outcome<T>>;

impl Panel<'_> {
    /// Tests each series for a shift in level and for a change in variance.
    ///
    /// `watch` says which of the two tests to run. `trim` is the share of each end of a series in
    /// which no level shift is sought.
    ///
    /// # Errors
    ///
    /// It fails only if it is interrupted.
    pub fn scan(
        &self,
        specification: &Specification,
        watch: Watch,
        trim: f64,
        simulation: Simulation,
        runtime: &Runtime,
    ) -> Result<Outcomes<TestResults>> {
        self.map_series(runtime, |x, seasons, _, runtime| {
            let specification = with_seasons(specification, seasons);
            let calibration = series_calibration(x.values, simulation);
            let mut level = None;
            if watch.level {
                let method = LevelMethod::Profile;
                let positions = trimmed_positions(x.values.len(), trim);
                let shift =
                    level_shift(x, &specification, method, positions, calibration, runtime)?;
                level = Some(TestResult::from_shift(shift));
            }
            let mut variance = None;
            if watch.variance {
                let method = VarianceMethod::Robust;
                let shift = variance_shift(x, &specification, None, method, calibration, runtime)?;
                variance = Some(TestResult::from_shift(shift));
            }
            Ok(TestResults { level, variance })
        })
    }

    /// Fits a model to each series, and forecasts its next `steps` observations.
    ///
    /// # Errors
    ///
    /// It fails only if it is interrupted.
    pub fn forecast(
        &self,
        request: &Request,
        steps: usize,
        runtime: &Runtime,
    ) -> Result<Outcomes<Forecasts>> {
        self.map_series(runtime, |x, seasons, later_regressors, runtime| {
            let Fit { model, beta, .. } = fit(x, &seasons.request(request), runtime)?;
            let state = model.update(None, x, &beta, runtime)?.state;
            let gaps = vec![f64::NAN; steps];
            let future = Observed::new(&gaps, self.timing.clone(), later_regressors.to_vec())?;
            let prediction = model.predict(Some(&state), &future, &beta, runtime)?.prediction;
            let n_seasonal_terms =
                model.seasonal_ar.len() + model.seasonal_d + model.seasonal_ma.len();
            Ok(Forecasts { prediction, has_season: n_seasonal_terms > 0 })
        })
    }

    /// Calls `work` with each series, its seasons, its later regressors, and a runtime of one
    /// thread. An error or a panic becomes the outcome of that series.
    fn map_series<T: Send>(
        &self,
        runtime: &Runtime,
        work: impl Fn(&Observed, Seasons, &[Regressor], &Runtime) -> Result<T> + Sync,
    ) -> Result<Outcomes<T>> {
        let total_work = WORK_PER_VALUE * self.values.len();
        runtime.outcomes(self.periods.len(), total_work, |i, runtime| {
            let values = &self.values[self.bounds[i]..self.bounds[i + 1]];
            let adjustment = self.adjustments.get(i).cloned().unwrap_or_default();
            let x = Observed::new(values, self.timing.clone(), adjustment.regressors)?
                .with_weights(adjustment.weights)?;
            let x = Observed { has_noisy_readings: adjustment.has_noisy_readings, ..x };
            let seasons = Seasons {
                period: self.periods[i],
                is_seasonally_adjusted: adjustment.is_seasonally_adjusted,
            };
            work(&x, seasons, &adjustment.later_regressors, runtime)
        })
    }
}

/// The part of a request that differs between series.
#[derive(Clone, Copy)]
struct Seasons {
    period: usize,
    is_seasonally_adjusted: bool,
}

impl Seasons {
    fn request(self, shared: &Request) -> Request {
        let Self { period, is_seasonally_adjusted } = self;
        Request { period, is_seasonally_adjusted, ..*shared }
    }
}

/// The specification for a series with these seasons. A given model keeps its own.
fn with_seasons(specification: &Specification, seasons: Seasons) -> Specification {
    match specification {
        Specification::Request(request) => Specification::Request(seasons.request(request)),
        Specification::Model(_) => specification.clone(),
    }
}

/// The calibration of one series' tests, with a seed that depends on its values and on nothing
/// else about it. If all series shared their draws, the simulation's error would not average out.
fn series_calibration(values: &[f64], simulation: Simulation) -> Calibration {
    let mut seed = simulation.seed;
    for value in values.iter().filter(|value| !value.is_nan()) {
        seed = (seed.rotate_left(HASH_ROTATION) ^ value.to_bits()).wrapping_mul(HASH_MULTIPLIER);
    }
    let simulation = Simulation { seed, ..simulation };
    Calibration { alpha: INTERVAL_ALPHA, simulation, early_stop: EarlyStop::IfInsignificant }
}

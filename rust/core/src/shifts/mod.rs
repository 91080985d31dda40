//! Tests for changes in level and in variance.

mod classic;
pub(crate) mod cusum;
pub(crate) mod form;
pub(crate) mod level;
mod profile;
mod regimes;
mod scan;
mod several;
pub(crate) mod variance;

pub use classic::Scale;
pub use cusum::VarianceMethod;
pub use level::{LevelMethod, level_shift};
pub use several::{Found, Kind, ShiftSet, find_shifts};
pub use variance::{variance_shift, variance_shift_from_squares};

use crate::arima::Arima;
use crate::arima::noise::Noise;
use crate::montecarlo::{Experiment, Simulation, Tails};
use crate::numerics::random::Purpose;
use crate::{Result, Runtime};

/// Values that a test needs beyond one for each coefficient.
pub(crate) const SPARE_VALUES: usize = 5;

/// How a test is calibrated.
#[derive(Debug, Clone, Copy)]
pub struct Calibration {
    /// The chance of a false alarm, and that an interval misses the date.
    pub alpha: f64,
    pub simulation: Simulation,
    /// Whether a single test stops drawing once its statistic is plainly unremarkable.
    pub sequential: bool,
}

impl Calibration {
    fn draws(
        self,
        experiment: &impl Experiment,
        statistic: f64,
        runtime: &Runtime,
    ) -> Result<Vec<f64>> {
        self.simulation.run_until(
            experiment,
            Purpose::Null,
            self.sequential.then_some(statistic),
            runtime,
        )
    }
}

/// Where a change lies, and how large it is.
#[derive(Debug, Clone, Copy)]
pub struct Change {
    /// The first observation of the new regime.
    pub index: usize,
    /// The first and last position of a confidence set for `index`.
    pub interval: (usize, usize),
    /// In the units of the data; for variance, the standard deviation after over before.
    pub magnitude: f64,
    /// Of the magnitude, with the date taken as known.
    pub stderr: f64,
}

/// The strongest change found, and what the statistic does when there is none.
#[derive(Debug, Clone)]
pub struct Shift {
    pub statistic: f64,
    pub change: Change,
    /// The signed statistic for a change starting at each observation, or NaN.
    pub path: Vec<f64>,
    /// The model under "no change"; absent if none was needed.
    pub model: Option<Arima>,
    /// Whether that model has a linear trend too.
    pub trend: bool,
    pub converged: bool,
    /// The statistic on each series simulated without a change.
    pub draws: Vec<f64>,
    /// Whether their innovations were not Gaussian.
    pub heavy_tails: bool,
}

impl Shift {
    fn new(
        path: Vec<f64>,
        change: Change,
        noise: Option<Noise>,
        draws: Vec<f64>,
        tails: &Tails,
    ) -> Self {
        let estimate = noise.as_ref().and_then(|noise| noise.estimate.as_ref());
        Self {
            statistic: path[change.index].abs(),
            change,
            path,
            trend: noise.as_ref().is_some_and(|noise| noise.trend),
            converged: estimate.is_none_or(|estimate| estimate.converged),
            model: noise.map(|noise| noise.model),
            draws,
            heavy_tails: tails.are_heavy(),
        }
    }
}

/// The ends of the set of positions whose likelihood ratio is near the largest, and of `index`.
///
/// The shortfall at the true date is about the larger of two exponential variables of mean 2,
/// one for each side (Siegmund 1988).
fn date_interval(
    ratios: impl Iterator<Item = f64> + Clone,
    index: usize,
    alpha: f64,
) -> (usize, usize) {
    let least =
        ratios.clone().fold(f64::NEG_INFINITY, f64::max) + 2.0 * (-(1.0 - alpha).sqrt()).ln_1p();
    let near = ratios.enumerate().filter(|&(_, ratio)| ratio >= least);
    near.fold((index, index), |(first, last), (k, _)| (first.min(k), last.max(k)))
}

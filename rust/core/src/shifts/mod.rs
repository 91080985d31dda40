//! Tests for one change in level or in variance.

mod classic;
pub(crate) mod cusum;
pub(crate) mod level;
mod profile;
mod steps;
pub(crate) mod variance;

pub use classic::Scale;
pub use cusum::VarianceMethod;
pub use level::{LevelMethod, level_shift};
pub use variance::{variance_shift, variance_shift_from_squares};

use crate::arima::{Arima, Noise};

/// The strongest change found, and what the statistic does when there is none.
#[derive(Debug, Clone)]
pub struct Shift {
    pub statistic: f64,
    /// The first observation of the new regime.
    pub index: usize,
    /// Level: in the units of the data. Variance: the standard deviation after over before.
    pub magnitude: f64,
    /// The signed statistic for a change starting at each observation, or NaN.
    pub path: Vec<f64>,
    /// The model under "no change"; absent if none was needed.
    pub model: Option<Arima>,
    pub converged: bool,
    /// The statistic on each series simulated without a change.
    pub draws: Vec<f64>,
}

/// The pairs of d and mean among which a test chooses its model.
const FORMS: [(usize, bool); 4] = [(0, true), (1, false), (1, true), (2, false)];
/// Values that a test needs beyond one for each coefficient.
pub(crate) const SPARE_VALUES: usize = 5;

impl Shift {
    fn new(
        path: Vec<f64>,
        index: usize,
        magnitude: f64,
        noise: Option<Noise>,
        draws: Vec<f64>,
    ) -> Self {
        let converged = noise
            .as_ref()
            .and_then(|noise| noise.estimate.as_ref())
            .is_none_or(|estimate| estimate.converged);
        Self {
            statistic: path[index].abs(),
            index,
            magnitude,
            path,
            model: noise.map(|noise| noise.model),
            converged,
            draws,
        }
    }
}

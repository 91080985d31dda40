//! Tests for change points in level and in variance.
//!
//! [`level_shift`] and [`variance_shift`] each test for one change at an unknown date, and
//! parametric bootstrap: they repeat their procedure on series simulated without a change.

mod change;
mod classic;
pub(crate) mod cusum;
pub(crate) mod form;
pub(crate) mod level;
mod profile;
mod regimes;
mod scan;
pub(crate) mod variance;

pub use change::{Change, DateInterval, Shift};
pub use classic::Scale;
pub use cusum::VarianceMethod;
pub use level::{LevelMethod, level_shift, trimmed_positions};
pub use variance::{CoarseObservations, variance_shift, variance_shift_from_squares};

use timegrain_base::{Result, Runtime};
use timegrain_montecarlo::{Experiment, Simulation};
use timegrain_numerics::random::Purpose;

use change::date_interval;

/// The number of values that a test needs beyond one for each coefficient.
pub(crate) const SPARE_VALUES: usize = 5;

/// How a test is calibrated.
#[derive(Debug, Clone, Copy)]
pub struct Calibration {
    /// The chance of a false alarm, and the chance that an interval misses the date.
    pub alpha: f64,
    /// The number of bootstrap replications, and their seed.
    pub simulation: Simulation,
    /// Whether a single test stops drawing once its statistic is clearly not significant.
    pub sequential: bool,
}

impl Calibration {
    /// Draws from the null distribution against which the observed `statistic` is judged.
    fn null_draws(
        self,
        experiment: &impl Experiment,
        statistic: f64,
        runtime: &Runtime,
    ) -> Result<Vec<f64>> {
        let stopping_statistic = self.sequential.then_some(statistic);
        self.simulation.run_until(experiment, Purpose::Null, stopping_statistic, runtime)
    }
}

//! How many series a test simulates, and when it may stop.

use timegrain_base::{Result, Runtime};
use timegrain_montecarlo::{Experiment, Simulation, Stopping};
use timegrain_numerics::random::Purpose;

/// When a test stops drawing before all its replications are made.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EarlyStop {
    /// It makes them all.
    Never,
    /// It stops once the statistic is clearly not significant, so small p-values stay precise.
    IfInsignificant,
    /// It stops once the verdict is clear, either way.
    IfClear,
}

/// How a test is calibrated.
#[derive(Debug, Clone, Copy)]
pub struct Calibration {
    /// The significance level. It is also the chance that a date's interval misses the true date.
    pub alpha: f64,
    /// How many series are simulated, and from which seed.
    pub simulation: Simulation,
    /// When fewer will do. A test that may stop early draws on one thread.
    pub early_stop: EarlyStop,
}

impl Calibration {
    /// Draws from the null distribution of `statistic`.
    pub(super) fn null_draws(
        &self,
        experiment: &impl Experiment,
        statistic: f64,
        runtime: &Runtime,
    ) -> Result<Vec<f64>> {
        let stopping = (self.early_stop != EarlyStop::Never).then(|| Stopping {
            statistic,
            // With fewer draws, the critical value would be infinite.
            least_draws: self.alpha.recip().ceil() as usize - 1,
            alpha: (self.early_stop == EarlyStop::IfClear).then_some(self.alpha),
        });
        self.simulation.run_until(experiment, Purpose::Null, stopping, runtime)
    }
}

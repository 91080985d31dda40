//! The supremum of a Brownian bridge, which is the limit of the CUSUM statistics.

use timegrain_base::real::Real;
use timegrain_base::{Result, Runtime, require, vectorized};
use timegrain_numerics::linear::sum;
use timegrain_numerics::random::{Purpose, Streams};

use super::{Experiment, Simulation};

/// Draws of the largest absolute value of a Brownian bridge that is seen at `steps` equal steps.
///
/// # Errors
///
/// It fails if there are fewer than two steps, or too many to hold in memory.
pub fn bridge_sup(steps: usize, simulation: Simulation, runtime: &Runtime) -> Result<Vec<f64>> {
    require!(steps >= 2, "steps must be at least 2");
    simulation.run(&Bridge { steps }, Purpose::Null, runtime)
}

/// A Gaussian random walk, tied down at both ends.
struct Bridge {
    steps: usize,
}

impl Experiment for Bridge {
    fn length(&self) -> usize {
        self.steps
    }

    fn worker<V: Real>(&self) -> impl FnMut(&mut Streams<V>) -> V {
        let mut increments = vec![V::zero(); self.steps];
        let steps = self.steps as f64;
        move |streams| {
            vectorized!(V, {
                streams.fill_normal(&mut increments);
                let drift = sum(&increments) / V::of(steps);
                let mut bridge = V::zero();
                let mut largest = V::zero();
                for &increment in &increments {
                    bridge += increment - drift;
                    largest = largest.at_least(bridge.abs());
                }
                largest / V::of(steps.sqrt())
            })
        }
    }
}

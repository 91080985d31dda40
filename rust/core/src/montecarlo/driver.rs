//! Runs replications side by side in lanes and across threads, and keeps only their statistics.

use super::sequential::ENOUGH;
use crate::error::require;
use crate::numerics::lanes::{InstructionSet, LaneJob};
use crate::numerics::random::{Purpose, Streams};
use crate::numerics::real::Real;
use crate::{Error, Result, Runtime};

const LONGEST_SERIES: usize = 200_000_000;
/// Longer series are simulated one at a time, since lanes multiply the memory needed.
const LONGEST_IN_LANES: usize = 1 << 18;
/// A thread takes about this many values of each lane at a time.
const TASK_LENGTH: usize = 1_000;

pub(crate) trait Experiment: Sync {
    /// The number of values in one simulated series.
    fn length(&self) -> usize;
    /// The instruction set to run it with.
    fn instructions(&self, runtime: &Runtime) -> InstructionSet {
        runtime.instructions
    }
    /// Something that simulates a series in each lane and returns their statistics.
    fn worker<V: Real>(&self) -> impl FnMut(&mut Streams<V>) -> V;
}

#[derive(Debug, Clone, Copy)]
pub struct Simulation {
    pub reps: usize,
    pub seed: u64,
}

struct Job<'a, E> {
    experiment: &'a E,
    simulation: Simulation,
    purpose: Purpose,
    until: Option<f64>,
    runtime: &'a Runtime<'a>,
}

pub(super) fn check_length(length: usize) -> Result<()> {
    require!(
        length <= LONGEST_SERIES,
        "a simulated series may have at most {LONGEST_SERIES} fine steps, not {length}"
    );
    Ok(())
}

impl Simulation {
    pub(crate) fn run(
        self,
        experiment: &impl Experiment,
        purpose: Purpose,
        runtime: &Runtime,
    ) -> Result<Vec<f64>> {
        self.run_until(experiment, purpose, None, runtime)
    }

    /// With a statistic, it runs on one thread and stops once enough draws have reached that.
    pub(crate) fn run_until(
        self,
        experiment: &impl Experiment,
        purpose: Purpose,
        until: Option<f64>,
        runtime: &Runtime,
    ) -> Result<Vec<f64>> {
        if self.reps == 0 {
            return Ok(Vec::new());
        }
        let length = experiment.length();
        check_length(length)?;
        let instructions = if length > LONGEST_IN_LANES {
            InstructionSet::SCALAR
        } else {
            experiment.instructions(runtime)
        };
        let draws =
            instructions.run(Job { experiment, simulation: self, purpose, until, runtime })?;
        if draws.iter().any(|draw| draw.is_nan()) {
            let cause = "the model is too near a unit root to simulate in double precision; raise d or lower the order";
            return Err(Error::Input(cause.into()));
        }
        Ok(draws)
    }
}

impl<E: Experiment> LaneJob for Job<'_, E> {
    type Output = Result<Vec<f64>>;

    fn run<V: Real>(self) -> Self::Output {
        let (Simulation { reps, seed }, length) = (self.simulation, self.experiment.length());
        if let Some(statistic) = self.until {
            let (mut worker, mut draws, mut above) = (self.experiment.worker::<V>(), Vec::new(), 0);
            while above < ENOUGH && draws.len() < reps {
                self.runtime.check()?;
                for &draw in worker(&mut Streams::new(seed, self.purpose, draws.len())).lanes() {
                    if above < ENOUGH && draws.len() < reps {
                        above += usize::from(draw >= statistic);
                        draws.push(draw);
                    }
                }
            }
            return Ok(draws);
        }
        let task_size = V::LANES * (TASK_LENGTH / length).clamp(1, 4);
        let mut draws = vec![0.0; reps];
        self.runtime.for_each(
            draws.chunks_mut(task_size).enumerate(),
            reps.saturating_mul(length),
            || {
                let mut worker = self.experiment.worker::<V>();
                move |(task, draws): (usize, &mut [f64])| {
                    for (block, draws) in draws.chunks_mut(V::LANES).enumerate() {
                        let statistics = worker(&mut Streams::new(
                            seed,
                            self.purpose,
                            task * task_size + block * V::LANES,
                        ));
                        draws.copy_from_slice(&statistics.lanes()[..draws.len()]);
                    }
                    (self.runtime.progress)(draws.len(), reps);
                }
            },
        )?;
        Ok(draws)
    }
}

/// A statistic judged against its simulated null distribution.
#[derive(Debug, Clone, Copy)]
pub struct Verdict {
    pub pvalue: f64,
    /// The statistic exceeds this exactly when `pvalue <= alpha`. Infinite if the draws are
    /// too few for that to happen.
    pub critical_value: f64,
}

impl Verdict {
    /// `None` without draws.
    pub fn new(statistic: f64, draws: &[f64], alpha: f64) -> Option<Self> {
        let above = draws.iter().filter(|&&draw| draw >= statistic).count();
        (!draws.is_empty()).then(|| Self {
            pvalue: pvalue(above, draws.len()),
            critical_value: critical_value(draws, alpha),
        })
    }
}

fn pvalue(above: usize, reps: usize) -> f64 {
    (1 + above) as f64 / (1 + reps) as f64
}

pub(crate) fn critical_value(draws: &[f64], alpha: f64) -> f64 {
    let reps = draws.len();
    let Some(above) = (0..reps).take_while(|&above| pvalue(above, reps) <= alpha).last() else {
        return f64::INFINITY;
    };
    *draws.to_vec().select_nth_unstable_by(reps - 1 - above, f64::total_cmp).1
}

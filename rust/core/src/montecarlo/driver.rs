//! Runs replications side by side in lanes and across threads, and keeps only their statistics.
//!
//! Each replication has its own random stream, fixed by the seed and its number, so the draws do
//! not depend on the number of threads.

use super::sequential::EXCEEDANCES_TO_STOP;
use crate::error::require;
use crate::numerics::lanes::{InstructionSet, LaneJob};
use crate::numerics::random::{Purpose, Streams};
use crate::numerics::real::Real;
use crate::{Error, Result, Runtime};

/// The most fine steps that a simulated series may have.
const LONGEST_SERIES: usize = 200_000_000;
/// Longer series are simulated one at a time, since lanes multiply the memory that is needed.
const LONGEST_IN_LANES: usize = 1 << 18;
/// A thread takes about this many values of each lane at a time. Larger tasks contend less for
/// the queue, and smaller ones share the work more evenly.
const TASK_LENGTH: usize = 1_000;
/// However short the series, a task fills the lanes at most this often.
const MOST_BATCHES_PER_TASK: usize = 4;

/// A way to simulate a series and compute a statistic from it.
pub(crate) trait Experiment: Sync {
    /// The number of values in one simulated series.
    fn length(&self) -> usize;

    /// The instruction set to run the experiment with.
    fn instructions(&self, runtime: &Runtime) -> InstructionSet {
        runtime.instructions
    }

    /// A function that simulates a series in each lane and returns their statistics. Each thread
    /// makes one, and it owns that thread's working memory.
    fn worker<V: Real>(&self) -> impl FnMut(&mut Streams<V>) -> V;
}

/// The size and the seed of a simulation.
#[derive(Debug, Clone, Copy)]
pub struct Simulation {
    /// The number of replications.
    pub reps: usize,
    /// The seed from which every replication's random stream is derived.
    pub seed: u64,
}

impl Simulation {
    /// The statistic of each replication, in order. Each `purpose` has its own random streams.
    pub(crate) fn run(
        self,
        experiment: &impl Experiment,
        purpose: Purpose,
        runtime: &Runtime,
    ) -> Result<Vec<f64>> {
        self.run_until(experiment, purpose, None, runtime)
    }

    /// The statistic of each replication, in order. Given a `stopping_statistic`, it runs on one
    /// thread and stops early once enough draws have reached that value.
    pub(crate) fn run_until(
        self,
        experiment: &impl Experiment,
        purpose: Purpose,
        stopping_statistic: Option<f64>,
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
        let job = Job { experiment, simulation: self, purpose, stopping_statistic, runtime };
        let draws = instructions.run(job)?;
        if draws.iter().any(|draw| draw.is_nan()) {
            let message = "the model is too near a unit root to simulate in double precision; raise d or lower the order";
            return Err(Error::Input(message.into()));
        }
        Ok(draws)
    }
}

/// Refuses a simulated series that would need too much memory.
pub(super) fn check_length(length: usize) -> Result<()> {
    require!(
        length <= LONGEST_SERIES,
        "a simulated series may have at most {LONGEST_SERIES} fine steps, not {length}"
    );
    Ok(())
}

/// A simulation that is ready to run with any type of lanes.
struct Job<'a, E> {
    experiment: &'a E,
    simulation: Simulation,
    purpose: Purpose,
    stopping_statistic: Option<f64>,
    runtime: &'a Runtime<'a>,
}

impl<E: Experiment> LaneJob for Job<'_, E> {
    type Output = Result<Vec<f64>>;

    fn run<V: Real>(self) -> Self::Output {
        match self.stopping_statistic {
            Some(statistic) => self.draw_sequentially::<V>(statistic),
            None => self.draw_in_parallel::<V>(),
        }
    }
}

impl<E: Experiment> Job<'_, E> {
    /// Draws on this thread until enough draws have reached `statistic`, or all are made.
    #[inline(always)]
    fn draw_sequentially<V: Real>(&self, statistic: f64) -> Result<Vec<f64>> {
        let Simulation { reps, seed } = self.simulation;
        let mut worker = self.experiment.worker::<V>();
        let mut draws = Vec::new();
        let mut exceedances = 0;
        loop {
            self.runtime.check()?;
            let batch = worker(&mut Streams::new(seed, self.purpose, draws.len()));
            for &draw in batch.lanes() {
                draws.push(draw);
                if draw >= statistic {
                    exceedances += 1;
                }
                if exceedances == EXCEEDANCES_TO_STOP || draws.len() == reps {
                    return Ok(draws);
                }
            }
        }
    }

    /// Makes all the draws, and shares them among the threads.
    #[inline(always)]
    fn draw_in_parallel<V: Real>(&self) -> Result<Vec<f64>> {
        let Simulation { reps, seed } = self.simulation;
        let length = self.experiment.length();
        let reps_per_task = V::LANES * (TASK_LENGTH / length).clamp(1, MOST_BATCHES_PER_TASK);
        let mut draws = vec![0.0; reps];
        let tasks = draws.chunks_mut(reps_per_task).enumerate();
        self.runtime.for_each(tasks, reps.saturating_mul(length), || {
            let mut worker = self.experiment.worker::<V>();
            move |(task, task_draws): (usize, &mut [f64])| {
                for (batch, batch_draws) in task_draws.chunks_mut(V::LANES).enumerate() {
                    let first_rep = task * reps_per_task + batch * V::LANES;
                    let statistics = worker(&mut Streams::new(seed, self.purpose, first_rep));
                    batch_draws.copy_from_slice(&statistics.lanes()[..batch_draws.len()]);
                }
                (self.runtime.progress)(task_draws.len(), reps);
            }
        })?;
        Ok(draws)
    }
}

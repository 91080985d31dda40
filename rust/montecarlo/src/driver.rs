//! Runs replications side by side in lanes and across threads, and keeps only their statistics.
//!
//! Each replication has its own random stream, fixed by the seed and its number, so the draws do
//! not depend on the number of threads.

use timegrain_base::lanes::LaneJob;
use timegrain_base::real::Real;
use timegrain_base::{InstructionSet, Progress, Result, Runtime, require};
use timegrain_numerics::random::{Purpose, Streams};

use super::sequential::Stopping;

/// The most fine steps that a simulated series may have.
const LONGEST_SERIES: usize = 200_000_000;
/// Longer series are simulated one at a time, since lanes multiply the memory that is needed.
const LONGEST_IN_LANES: usize = 1 << 18;
/// Unless it says otherwise, an experiment is taken to hold so many arrays of its length.
const COPIES_OF_SERIES: usize = 8;
/// A thread takes about this many values of each lane at a time. Larger tasks contend less for
/// the queue, and smaller ones share the work more evenly.
const TASK_LENGTH: usize = 1_000;
/// However short the series, a task fills the lanes at most this often.
const MOST_BATCHES_PER_TASK: usize = 4;

/// A way to simulate a series and compute a statistic from it.
///
/// # Examples
///
/// ```
/// use timegrain_base::Runtime;
/// use timegrain_base::real::Real;
/// use timegrain_montecarlo::{Experiment, Simulation, critical_value};
/// use timegrain_numerics::random::{Purpose, Streams};
///
/// struct OneNormal;
///
/// impl Experiment for OneNormal {
///     fn length(&self) -> usize {
///         1
///     }
///
///     fn worker<V: Real>(&self) -> impl FnMut(&mut Streams<V>) -> V {
///         |streams| {
///             let mut values = [V::zero()];
///             streams.fill_normal(&mut values);
///             values[0]
///         }
///     }
/// }
///
/// let simulation = Simulation { reps: 9_999, seed: 0 };
/// let draws = simulation.run(&OneNormal, Purpose::Null, &Runtime::single())?;
/// assert!((critical_value(&draws, 0.05) - 1.645).abs() < 0.1);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub trait Experiment: Sync {
    /// The number of values in one simulated series.
    fn length(&self) -> usize;

    /// The instruction set to run the experiment with.
    fn instructions(&self, runtime: &Runtime) -> InstructionSet {
        runtime.instructions
    }

    /// About the bytes that a worker holds for each lane, from which lanes and threads are chosen.
    fn bytes_per_lane(&self) -> usize {
        self.length().saturating_mul(COPIES_OF_SERIES * size_of::<f64>())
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
    pub fn run(
        self,
        experiment: &impl Experiment,
        purpose: Purpose,
        runtime: &Runtime,
    ) -> Result<Vec<f64>> {
        self.run_until(experiment, purpose, None, runtime)
    }

    /// The statistic of each replication, in order. Given a rule for `stopping`, it runs on one
    /// thread and stops as soon as that rule allows.
    pub fn run_until(
        self,
        experiment: &impl Experiment,
        purpose: Purpose,
        stopping: Option<Stopping>,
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
            experiment.instructions(runtime).within_memory(experiment.bytes_per_lane())
        };
        let runtime = &runtime
            .within_memory(experiment.bytes_per_lane().saturating_mul(instructions.n_lanes()));
        let make_sampler =
            || instructions.run(MakeSampler { experiment, seed: self.seed, purpose });
        let job = Job {
            make_sampler: &make_sampler,
            reps: self.reps,
            length,
            n_lanes: instructions.n_lanes(),
            runtime,
        };
        job.draw(stopping)
    }
}

/// Refuses a simulated series that would need too much memory.
pub fn check_length(length: usize) -> Result<()> {
    require!(
        length <= LONGEST_SERIES,
        "a simulated series may have at most {LONGEST_SERIES} fine steps, not {length}"
    );
    Ok(())
}

/// Given the number of a replication, it fills a batch with the statistics from that one on. A
/// batch is at most as long as there are lanes.
type Sampler<'a> = Box<dyn FnMut(usize, &mut [f64]) + 'a>;

/// Makes a [`Sampler`]. This is the only part of the driver that is compiled for each experiment
/// and each type of lanes.
struct MakeSampler<'a, E> {
    experiment: &'a E,
    seed: u64,
    purpose: Purpose,
}

impl<'a, E: Experiment> LaneJob for MakeSampler<'a, E> {
    type Output = Sampler<'a>;

    fn run<V: Real>(self) -> Sampler<'a> {
        let mut worker = self.experiment.worker::<V>();
        Box::new(move |first_rep, batch| {
            let statistics = worker(&mut Streams::new(self.seed, self.purpose, first_rep));
            batch.copy_from_slice(&statistics.lanes()[..batch.len()]);
        })
    }
}

/// A simulation that is ready to run.
struct Job<'a> {
    /// Each thread calls this once.
    make_sampler: &'a (dyn Fn() -> Sampler<'a> + Sync),
    reps: usize,
    /// The number of values in one simulated series.
    length: usize,
    n_lanes: usize,
    runtime: &'a Runtime<'a>,
}

impl Job<'_> {
    /// Makes the draws, and refuses them if any is NaN.
    fn draw(&self, stopping: Option<Stopping>) -> Result<Vec<f64>> {
        let draws = match stopping {
            Some(stopping) => self.draw_sequentially(stopping)?,
            None => self.draw_in_parallel()?,
        };
        require!(
            !draws.iter().any(|draw| draw.is_nan()),
            "the model is too near a unit root to simulate in double precision; raise d or lower \
             the order"
        );
        Ok(draws)
    }

    /// Draws on this thread until the rule says to stop, or all are made.
    fn draw_sequentially(&self, stopping: Stopping) -> Result<Vec<f64>> {
        let mut sampler = (self.make_sampler)();
        let mut batch = vec![0.0; self.n_lanes];
        let mut draws = Vec::new();
        let mut exceedances = 0;
        loop {
            self.runtime.check()?;
            sampler(draws.len(), &mut batch);
            for &draw in &batch {
                draws.push(draw);
                if draw >= stopping.statistic {
                    exceedances += 1;
                }
                if stopping.is_reached(draws.len(), exceedances) || draws.len() == self.reps {
                    return Ok(draws);
                }
            }
        }
    }

    /// Makes all the draws, and shares them among the threads.
    fn draw_in_parallel(&self) -> Result<Vec<f64>> {
        let batches_per_task = (TASK_LENGTH / self.length).clamp(1, MOST_BATCHES_PER_TASK);
        let reps_per_task = self.n_lanes * batches_per_task;
        let mut draws = vec![0.0; self.reps];
        let tasks = draws.chunks_mut(reps_per_task).enumerate();
        self.runtime.for_each(tasks, self.reps.saturating_mul(self.length), || {
            let mut sampler = (self.make_sampler)();
            move |(task, task_draws): (usize, &mut [f64])| {
                for (index, batch) in task_draws.chunks_mut(self.n_lanes).enumerate() {
                    sampler(task * reps_per_task + index * self.n_lanes, batch);
                }
                (self.runtime.progress)(Progress {
                    newly_done: task_draws.len(),
                    total: self.reps,
                });
            }
        })?;
        Ok(draws)
    }
}

//! The machine's resources, as the caller grants them.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use crate::{Error, InstructionSet, Result, memory};

/// Starting a thread costs about as much as simulating this many values, so no thread is started
/// for less work.
const WORK_PER_THREAD: usize = 50_000;

/// Threads that each need fewer bytes than this are started without asking the system what is left,
/// which takes about as long as filling a megabyte.
const NEGLIGIBLE_BYTES: usize = 32 << 20;

/// Threads together plan on one part in so many of the memory that is left, since their needs are
/// estimates and the host has its own.
const MEMORY_MARGIN: usize = 2;

/// How often the calling thread polls for an interruption while it waits for the other threads.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// A report that some replications of a simulation, or some series of a panel, are done.
#[derive(Debug, Clone, Copy)]
pub struct Progress {
    /// The number done since the last report.
    pub newly_done: usize,
    /// The number that there are in all.
    pub total: usize,
}

/// The threads and instructions that a computation may use, and its two lines to the caller.
///
/// # Examples
///
/// ```
/// use std::sync::atomic::{AtomicBool, Ordering};
///
/// use timegrain_base::Runtime;
///
/// let stop = AtomicBool::new(false);
/// let interrupted = || stop.load(Ordering::Relaxed);
/// let runtime = Runtime { threads: 4, interrupted: &interrupted, ..Runtime::single() };
/// assert_eq!(runtime.watch(|| Ok(2 + 2)), Ok(4));
/// ```
#[derive(Clone, Copy)]
pub struct Runtime<'a> {
    /// The most threads to use, the calling one included. No result depends on it.
    pub threads: usize,
    /// The instruction set that the kernels run in.
    pub instructions: InstructionSet,
    /// Polled between pieces of work, from any thread. Returning `true` abandons the call.
    pub interrupted: &'a (dyn Fn() -> bool + Sync),
    /// Called from any thread as the work advances.
    pub progress: &'a (dyn Fn(Progress) + Sync),
}

impl Runtime<'_> {
    /// A runtime with one thread, the fastest instruction set, and no interruption.
    pub fn single() -> Self {
        Self {
            threads: 1,
            instructions: InstructionSet::fastest(),
            interrupted: &|| false,
            progress: &|_| (),
        }
    }

    /// Returns [`Error::Interrupted`] if the caller wants to stop.
    pub fn check(&self) -> Result<()> {
        if (self.interrupted)() { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// The same with no more threads than there is memory for, if each needs so many bytes.
    #[must_use]
    pub fn within_memory(&self, bytes_per_thread: usize) -> Self {
        let is_worth_asking = self.threads > 1 && bytes_per_thread >= NEGLIGIBLE_BYTES;
        let left = is_worth_asking.then(memory::available).flatten();
        let most = left.map_or(usize::MAX, |left| left / MEMORY_MARGIN / bytes_per_thread);
        Self { threads: self.threads.min(most).max(1), ..*self }
    }

    /// Hands each task to a worker, on as many threads as the work is worth.
    ///
    /// `total_work` is the cost of all the tasks, in simulated values. Each thread, the calling
    /// one included, makes one worker with `make_worker`. The threads last for this call only, so
    /// a forked child inherits no pool to hang on. If one unwinds, the others stop, and the calling
    /// thread unwinds with its payload.
    ///
    /// # Errors
    ///
    /// Returns [`Error::Interrupted`] if the caller asks for a stop. Some tasks are then not done.
    pub fn for_each<T: Send, W: FnMut(T)>(
        &self,
        tasks: impl ExactSizeIterator<Item = T> + Send,
        total_work: usize,
        make_worker: impl Fn() -> W + Sync,
    ) -> Result<()> {
        let n_threads = self.threads.min(tasks.len()).min(total_work / WORK_PER_THREAD);
        let queue = Mutex::new(tasks);
        let stopped = AtomicBool::new(false);
        let next_task = || queue.lock().ok().and_then(|mut tasks| tasks.next());
        let drain_queue = || {
            let mut worker = make_worker();
            while let Some(task) = next_task().filter(|_| !stopped.load(Ordering::Relaxed)) {
                self.check()?;
                worker(task);
            }
            Ok(())
        };
        let first_payload = Mutex::new(None);
        let run = || {
            let outcome = catch_unwind(AssertUnwindSafe(|| self.watch(drain_queue)));
            if !matches!(outcome, Ok(Ok(()))) {
                stopped.store(true, Ordering::Relaxed);
            }
            if let (Err(payload), Ok(mut first)) = (outcome, first_payload.lock()) {
                first.get_or_insert(payload);
            }
        };
        self.run_on_threads(n_threads, &run, &stopped);
        if let Ok(Some(payload)) = first_payload.into_inner() {
            resume_unwind(payload);
        }
        if stopped.into_inner() { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Calls `run` on this thread and on `n_threads - 1` new ones, and waits for them all.
    /// It sets `stopped` if the caller asks for a stop during the wait.
    fn run_on_threads(&self, n_threads: usize, run: &(dyn Fn() + Sync), stopped: &AtomicBool) {
        let calling_thread = std::thread::current();
        let n_busy = AtomicUsize::new(0);
        std::thread::scope(|scope| {
            let run_and_report = || {
                run();
                n_busy.fetch_sub(1, Ordering::Release);
                calling_thread.unpark();
            };
            // If the system refuses a thread, the others do its share.
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, run_and_report).ok();
            n_busy.fetch_add((1..n_threads).filter_map(spawn).count(), Ordering::Relaxed);
            run();

            // Only the calling thread can notice an interruption, so it polls while it waits.
            while n_busy.load(Ordering::Acquire) > 0 {
                std::thread::park_timeout(POLL_INTERVAL);
                if (self.interrupted)() {
                    stopped.store(true, Ordering::Relaxed);
                }
            }
        });
    }
}

//! The machine's resources, as the caller grants them.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use crate::numerics::lanes::InstructionSet;
use crate::{Error, Result};

/// Starting a thread costs about as much as this many simulated values.
const WORK_PER_THREAD: usize = 50_000;

#[derive(Clone, Copy)]
pub struct Runtime<'a> {
    pub threads: usize,
    pub instructions: InstructionSet,
    /// Asked between pieces of work, from any thread; `true` abandons the call.
    pub interrupted: &'a (dyn Fn() -> bool + Sync),
    /// Told, from any thread, how many more replications of how many are done.
    pub progress: &'a (dyn Fn(usize, usize) + Sync),
}

impl Runtime<'_> {
    /// One thread, the fastest instruction set, and no interruption.
    pub fn single() -> Self {
        Self {
            threads: 1,
            instructions: InstructionSet::fastest(),
            interrupted: &|| false,
            progress: &|_, _| (),
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if (self.interrupted)() { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Hands each task to a worker. Each thread, the caller's included, makes one worker.
    /// `work` is the total cost in simulated values.
    ///
    /// The threads last for this call only, so a forked child inherits no pool to hang on.
    pub(crate) fn for_each<T: Send, W: FnMut(T)>(
        &self,
        tasks: impl ExactSizeIterator<Item = T> + Send,
        work: usize,
        worker: impl Fn() -> W + Sync,
    ) -> Result<()> {
        let threads = self.threads.min(tasks.len()).min(work / WORK_PER_THREAD);
        let (tasks, stopped) = (Mutex::new(tasks), AtomicBool::new(false));
        let next = || tasks.lock().ok().and_then(|mut tasks| tasks.next());
        let work = || {
            let mut worker = worker();
            while let Some(task) = next().filter(|_| !stopped.load(Ordering::Relaxed)) {
                self.check()?;
                worker(task);
            }
            Ok(())
        };
        let run = || stopped.fetch_or(self.watch(work).is_err(), Ordering::Relaxed);
        let (caller, busy) = (std::thread::current(), AtomicUsize::new(0));
        std::thread::scope(|scope| {
            let help = || {
                run();
                busy.fetch_sub(1, Ordering::Release);
                caller.unpark();
            };
            // If the system refuses a thread, the others do its share.
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, help).ok();
            let helpers: Vec<_> = (1..threads).filter_map(spawn).collect();
            busy.fetch_add(helpers.len(), Ordering::Relaxed);
            run();
            // Only the caller can notice an interruption, so it keeps looking while it waits.
            while busy.load(Ordering::Acquire) > 0 && !helpers.iter().all(|one| one.is_finished()) {
                std::thread::park_timeout(Duration::from_millis(20));
                stopped.fetch_or((self.interrupted)(), Ordering::Relaxed);
            }
        });
        if stopped.into_inner() { Err(Error::Interrupted) } else { Ok(()) }
    }
}

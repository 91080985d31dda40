//! The machine's resources, as the caller grants them.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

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
        let run = || {
            let mut worker = worker();
            while let Some(task) = next() {
                if stopped.load(Ordering::Relaxed) || (self.interrupted)() {
                    stopped.store(true, Ordering::Relaxed);
                    return;
                }
                worker(task);
            }
        };
        std::thread::scope(|scope| {
            for _ in 1..threads {
                // If the system refuses a thread, the others do its share.
                let _ = std::thread::Builder::new().spawn_scoped(scope, run);
            }
            run();
        });
        if stopped.into_inner() { Err(Error::Interrupted) } else { Ok(()) }
    }
}

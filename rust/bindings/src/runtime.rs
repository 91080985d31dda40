//! Runs the core without the GIL, with the threads and instruction set in force, and turns its
//! errors into Python's.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};
use std::thread::ThreadId;
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError};
use pyo3::prelude::*;
use timegrain_base::{Error, InstructionSet, Runtime, memory};

pyo3::import_exception!(timegrain, InputError);
pyo3::import_exception!(timegrain, TimegrainError);

/// The time between two looks for Ctrl-C, each of which takes the GIL.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
// Atomics, since a lock could be held across a fork. Zero means not yet chosen.
static THREADS: AtomicUsize = AtomicUsize::new(0);
/// One more than the position in `InstructionSet::available`.
static INSTRUCTIONS: AtomicUsize = AtomicUsize::new(0);

fn environment(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// Sets the threads of each call. Zero restores the default.
#[pyfunction]
pub fn set_threads(count: usize) {
    THREADS.store(count, Ordering::Relaxed);
}

fn threads() -> PyResult<usize> {
    if THREADS.load(Ordering::Relaxed) == 0 {
        set_threads(match environment("TIMEGRAIN_NUM_THREADS") {
            Some(text) => text.trim().parse().ok().filter(|&count| count > 0).ok_or_else(|| {
                InputError::new_err(format!(
                    "TIMEGRAIN_NUM_THREADS must be a positive integer, not {text:?}"
                ))
            })?,
            None => std::thread::available_parallelism().map_or(1, usize::from),
        });
    }
    Ok(THREADS.load(Ordering::Relaxed))
}

/// The names of the instruction sets that this CPU can run, slowest first.
#[pyfunction]
pub fn instruction_sets() -> Vec<&'static str> {
    InstructionSet::available().map(InstructionSet::name).collect()
}

/// Chooses the instruction set of later calls.
#[pyfunction]
pub fn set_instruction_set(name: &str) -> PyResult<()> {
    let names = instruction_sets();
    let position = names.iter().position(|&known| known == name).ok_or_else(|| {
        InputError::new_err(format!(
            "TIMEGRAIN_SIMD must be one of {} on this CPU, not {name:?}",
            names.join(", ")
        ))
    })?;
    INSTRUCTIONS.store(position + 1, Ordering::Relaxed);
    Ok(())
}

fn instructions() -> PyResult<InstructionSet> {
    if INSTRUCTIONS.load(Ordering::Relaxed) == 0 {
        set_instruction_set(
            &environment("TIMEGRAIN_SIMD")
                .unwrap_or_else(|| InstructionSet::fastest().name().into()),
        )?;
    }
    Ok(InstructionSet::available()
        .nth(INSTRUCTIONS.load(Ordering::Relaxed) - 1)
        .unwrap_or(InstructionSet::SCALAR))
}

/// The replications of all the simulations of a call so far.
#[derive(Clone, Copy, Default)]
struct Progress {
    done: usize,
    planned: usize,
}

/// Keeps Python in touch with a call that runs without the GIL.
struct Supervisor {
    caller: ThreadId,
    last_look: Mutex<Instant>,
    progress: Mutex<Progress>,
    /// What a signal handler raised, once one has.
    signal: OnceLock<PyErr>,
}

impl Supervisor {
    fn new() -> Self {
        Self {
            caller: std::thread::current().id(),
            last_look: Mutex::new(Instant::now()),
            progress: Mutex::default(),
            signal: OnceLock::new(),
        }
    }

    /// Counts `more` replications of a simulation that has `reps` in all.
    fn count(&self, more: usize, reps: usize) {
        if let Ok(mut progress) = self.progress.lock() {
            if progress.done == progress.planned {
                progress.planned += reps;
            }
            progress.done += more;
        }
    }

    /// Runs Python's signal handlers, and moves the progress bar.
    fn look(&self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        let progress = self.progress.lock().map(|progress| *progress).unwrap_or_default();
        let bar = py.import("timegrain._base.progress_bar")?;
        bar.call_method1("report", (progress.done, progress.planned)).map(drop)
    }

    /// Python runs signal handlers on its main thread only, so only the caller looks.
    fn is_interrupted(&self) -> bool {
        if std::thread::current().id() == self.caller
            && let Ok(mut last_look) = self.last_look.lock()
            && last_look.elapsed() >= SIGNAL_INTERVAL
        {
            if let Some(Err(error)) = Python::try_attach(|py| self.look(py)) {
                let _ = self.signal.set(error);
            }
            *last_look = Instant::now();
        }
        self.signal.get().is_some()
    }
}

fn internal_error(panic: &(dyn Any + Send)) -> PyErr {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let cause = formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown");
    TimegrainError::new_err(format!("internal error, please report it: {cause}"))
}

/// The part of [`run`] that does not depend on the work's type, and so is compiled once.
fn supervise(
    py: Python<'_>,
    work: &mut (dyn FnMut(&Runtime) -> timegrain_base::Result<()> + Send),
) -> PyResult<()> {
    let supervisor = Supervisor::new();
    let runtime = Runtime {
        threads: threads()?,
        instructions: instructions()?,
        interrupted: &|| supervisor.is_interrupted(),
        progress: &|report| supervisor.count(report.newly_done, report.total),
    };
    let outcome = py.detach(|| catch_unwind(AssertUnwindSafe(|| runtime.watch(|| work(&runtime)))));
    match outcome {
        Ok(Ok(())) => Ok(()),
        Ok(Err(Error::Input(message))) => Err(InputError::new_err(message)),
        Ok(Err(Error::Interrupted)) => {
            Err(supervisor.signal.into_inner().unwrap_or_else(|| PyKeyboardInterrupt::new_err(())))
        }
        Err(payload) if memory::is_exhaustion(payload.as_ref()) => {
            crate::exhaustion::replenish();
            Err(PyMemoryError::new_err(
                "there is too little memory for this call; pass fewer values or a smaller model, \
                 or lower the threads with timegrain.set_threads",
            ))
        }
        Err(panic) => Err(internal_error(panic.as_ref())),
    }
}

/// Runs `work` without the GIL. Its errors, a panic, a want of memory and Ctrl-C all become Python's
/// exceptions.
pub fn run<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Runtime) -> timegrain_base::Result<T> + Send,
) -> PyResult<T> {
    let mut work = Some(work);
    let mut result = None;
    supervise(py, &mut |runtime| {
        result = work.take().map(|work| work(runtime)).transpose()?;
        Ok(())
    })?;
    result.ok_or_else(|| TimegrainError::new_err("internal error, please report it: no result"))
}

//! Runs the core without the GIL, with the threads and instruction set in force, and turns its
//! errors into Python's.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use timegrain_core::{Error, InstructionSet, Runtime};

pyo3::import_exception!(timegrain._errors, InputError);
pyo3::import_exception!(timegrain._errors, TimegrainError);

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
// Atomics, since a lock could be held across a fork. Zero means not yet chosen.
static THREADS: AtomicUsize = AtomicUsize::new(0);
/// One more than the position in `InstructionSet::available`.
static INSTRUCTIONS: AtomicUsize = AtomicUsize::new(0);

fn environment(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// Zero restores the default.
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

#[pyfunction]
pub fn instruction_sets() -> Vec<&'static str> {
    InstructionSet::available().map(InstructionSet::name).collect()
}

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

pub fn run<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Runtime) -> timegrain_core::Result<T> + Send,
) -> PyResult<T> {
    let (threads, instructions) = (threads()?, instructions()?);
    let (caller, last_look, signal) =
        (std::thread::current().id(), Mutex::new(Instant::now()), OnceLock::new());
    // The replications done and planned, over all the simulations of this call so far.
    let counts = Mutex::new((0, 0));
    let progress = |more: usize, reps: usize| {
        if let Ok(mut counts) = counts.lock() {
            let (done, planned) = *counts;
            *counts = (done + more, if done == planned { planned + reps } else { planned });
        }
    };
    let look = |py: Python<'_>| {
        py.check_signals()?;
        let counts = counts.lock().map_or((0, 0), |counts| *counts);
        py.import("timegrain._progress")?.call_method1("report", counts).map(drop)
    };
    // Python runs signal handlers on its main thread only, so only the caller looks.
    let interrupted = || {
        if std::thread::current().id() == caller
            && let Ok(mut last_look) = last_look.lock()
            && last_look.elapsed() >= SIGNAL_INTERVAL
        {
            if let Some(Err(error)) = Python::try_attach(look) {
                let _ = signal.set(error);
            }
            *last_look = Instant::now();
        }
        signal.get().is_some()
    };
    let outcome = py.detach(|| {
        catch_unwind(AssertUnwindSafe(|| {
            let runtime =
                Runtime { threads, instructions, interrupted: &interrupted, progress: &progress };
            runtime.watch(|| work(&runtime))
        }))
    });
    match outcome {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(Error::Input(message))) => Err(InputError::new_err(message)),
        Ok(Err(Error::Interrupted)) => {
            Err(signal.into_inner().unwrap_or_else(|| PyKeyboardInterrupt::new_err(())))
        }
        Err(panic) => {
            let cause = panic
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(panic.downcast_ref::<&str>().copied());
            Err(TimegrainError::new_err(format!(
                "internal error, please report it: {}",
                cause.unwrap_or("unknown")
            )))
        }
    }
}

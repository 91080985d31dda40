//! Leaving a long computation from any depth.
//!
//! Inner loops return no `Result`, so they report their work to [`checkpoint`], which unwinds to
//! [`Runtime::watch`] if the caller wants to stop. No state outlives a call, so nothing is left
//! half changed.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use crate::{Error, Result, Runtime};

/// The number of operations between two polls of the caller. A smaller number would answer an
/// interruption sooner, and spend more time on polling.
const WORK_BETWEEN_POLLS: usize = 1 << 20;

/// [`checkpoint_if_large`] ignores a step of at most this many operations, which spares short
/// kernels the cost of a call.
const NEGLIGIBLE_WORK: usize = 1000;

/// Tells whether the caller wants to stop.
type Poll<'a> = &'a (dyn Fn() -> bool + Sync);

thread_local! {
    /// The poll of the innermost [`Runtime::watch`] on this thread, if there is one.
    static POLL: Cell<Option<Poll<'static>>> = const { Cell::new(None) };
    /// The operations that this thread has reported since it last polled.
    static WORK_SINCE_POLL: Cell<usize> = const { Cell::new(0) };
}

/// The payload that tells the unwinding of an interruption from that of a panic.
struct Interruption;

impl Runtime<'_> {
    /// Runs `work` on this thread, so that it can be interrupted inside its inner loops.
    ///
    /// # Errors
    ///
    /// Returns [`Error::Interrupted`] if the caller asks for a stop, and otherwise any error of
    /// `work`. A panic in `work` passes through.
    pub fn watch<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        // SAFETY: only this thread reads the reference, and it is removed below, even after a
        // panic, while `self` is still borrowed.
        let poll = unsafe { std::mem::transmute::<Poll<'_>, Poll<'static>>(self.interrupted) };
        let outer_poll = POLL.replace(Some(poll));
        let outcome = catch_unwind(AssertUnwindSafe(work));
        POLL.set(outer_poll);
        match outcome {
            Ok(result) => result,
            Err(payload) if payload.is::<Interruption>() => Err(Error::Interrupted),
            Err(payload) => resume_unwind(payload),
        }
    }
}

/// Reports that about `work` operations are done, and polls the caller once enough have added up.
///
/// If the caller wants to stop, this unwinds to the enclosing [`Runtime::watch`]. Outside one,
/// it always returns.
#[inline(never)]
pub fn checkpoint(work: usize) {
    let total_work = WORK_SINCE_POLL.get().saturating_add(work);
    if total_work < WORK_BETWEEN_POLLS {
        WORK_SINCE_POLL.set(total_work);
        return;
    }
    WORK_SINCE_POLL.set(0);
    if POLL.get().is_some_and(|interrupted| interrupted()) {
        resume_unwind(Box::new(Interruption));
    }
}

/// Reports `work` operations to [`checkpoint`], unless they are too few to be worth a call.
#[inline(always)]
pub fn checkpoint_if_large(work: usize) {
    if work > NEGLIGIBLE_WORK {
        checkpoint(work);
    }
}

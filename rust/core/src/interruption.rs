//! Leaving a long computation from any depth.
//!
//! Inner loops return no `Result`, so they report their work to [`checkpoint`], which unwinds to
//! [`Runtime::watch`] if the caller wants to stop. Nothing outlives a call, so nothing is left
//! half changed.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use crate::{Error, Result, Runtime};

/// The caller is asked after about so many operations.
const WORK_BETWEEN_LOOKS: usize = 1 << 20;

type Question<'a> = &'a (dyn Fn() -> bool + Sync);

thread_local! {
    static QUESTION: Cell<Option<Question<'static>>> = const { Cell::new(None) };
    static WORK: Cell<usize> = const { Cell::new(0) };
}

struct Interruption;

impl Runtime<'_> {
    /// Runs `work` on this thread, so that it can be interrupted anywhere.
    pub fn watch<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        // SAFETY: only this thread reads the reference, and it is removed below, even after a
        // panic, while `self` is still borrowed.
        let question =
            unsafe { std::mem::transmute::<Question<'_>, Question<'static>>(self.interrupted) };
        let outer = QUESTION.replace(Some(question));
        let outcome = catch_unwind(AssertUnwindSafe(work));
        QUESTION.set(outer);
        match outcome {
            Err(cause) if cause.is::<Interruption>() => Err(Error::Interrupted),
            other => other.unwrap_or_else(|cause| resume_unwind(cause)),
        }
    }
}

/// Counts about so many operations as done.
#[inline(never)]
pub(crate) fn checkpoint(work: usize) {
    let done = WORK.get().saturating_add(work);
    WORK.set(if done < WORK_BETWEEN_LOOKS { done } else { 0 });
    if done >= WORK_BETWEEN_LOOKS && QUESTION.get().is_some_and(|interrupted| interrupted()) {
        resume_unwind(Box::new(Interruption));
    }
}

/// The same for a step that is often too small to be worth counting.
#[inline(always)]
pub(crate) fn checkpoint_if_large(work: usize) {
    if work > 1000 {
        checkpoint(work);
    }
}

//! The same work on each of many series, of which one that fails harms no other.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use crate::{Progress, Result, Runtime, memory};

/// The result for one series, or the message that says why it has none.
pub type Outcome<T> = std::result::Result<T, String>;

impl Runtime<'_> {
    /// Calls `work` with each number below `count` and a runtime of one thread, and reports each
    /// as progress. An error or a panic becomes the outcome of that call alone.
    ///
    /// `total_work` is as in [`Self::for_each`].
    ///
    /// # Errors
    ///
    /// It fails only if it is interrupted.
    pub fn outcomes<T: Send>(
        &self,
        count: usize,
        total_work: usize,
        work: impl Fn(usize, &Runtime) -> Result<T> + Sync,
    ) -> Result<Vec<Outcome<T>>> {
        let alone = Runtime { threads: 1, progress: &|_| (), ..*self };
        let mut outcomes: Vec<Outcome<T>> = (0..count).map(|_| Err(String::new())).collect();
        let run_one = |(i, outcome): (usize, &mut Outcome<T>)| {
            *outcome = match catch_unwind(AssertUnwindSafe(|| work(i, &alone))) {
                Ok(result) => result.map_err(|error| error.to_string()),
                Err(payload) if memory::is_exhaustion(payload.as_ref()) => resume_unwind(payload),
                Err(_) => Err("internal error, please report it".into()),
            };
            (self.progress)(Progress { newly_done: 1, total: count });
        };
        self.for_each(outcomes.iter_mut().enumerate(), total_work, || run_one)?;
        // An interruption during the last series would otherwise pass for that series' failure.
        self.check()?;
        Ok(outcomes)
    }
}

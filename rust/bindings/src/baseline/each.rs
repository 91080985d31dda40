//! The baselines of many series in one call, shared among threads.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use timegrain_base::Error;
use timegrain_baseline::{Decomposition, decompose};

use super::{ClockRecord, DecompositionRecord, OptionsRecord};
use crate::convert::Data;
use crate::runtime::run;

/// Decomposing one value is taken to cost as much as simulating this many. It only decides how
/// many threads are worth starting.
const WORK_PER_VALUE: usize = 50;

/// One series, read from the attributes of a `Case`.
#[derive(FromPyObject)]
pub struct Case<'py> {
    data: Data<'py>,
    clock: ClockRecord<'py>,
    options: OptionsRecord,
}

/// Estimates the baseline of each series. One that fails gives a message, and harms no other.
#[pyfunction]
pub fn decompose_each<'py>(
    py: Python<'py>,
    cases: Vec<Case<'py>>,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let mut inputs = Vec::with_capacity(cases.len());
    for Case { data, clock, options } in &cases {
        inputs.push((data.observed()?, clock.clock()?, options.options()));
    }
    let total_work =
        WORK_PER_VALUE * inputs.iter().map(|(_, clock, _)| clock.rows.len()).sum::<usize>();
    let mut outcomes: Vec<Result<Decomposition, String>> = vec![Err(String::new()); cases.len()];
    run(py, |runtime| {
        runtime.for_each(inputs.into_iter().zip(&mut outcomes), total_work, || {
            |((x, clock, options), outcome): ((timegrain_base::Result<_>, _, _), &mut _)| {
                *outcome = catch_unwind(AssertUnwindSafe(|| decompose(&x?, &clock, &options)))
                    .unwrap_or_else(|_| {
                        Err(Error::Input("internal error, please report it".into()))
                    })
                    .map_err(|error| error.to_string());
            }
        })?;
        // An interruption during the last series would otherwise pass for that series' failure.
        runtime.check()
    })?;
    let to_python = |outcome| match outcome {
        Ok(found) => DecompositionRecord::new(py, found).into_bound_py_any(py),
        Err(message) => String::into_bound_py_any(message, py),
    };
    outcomes.into_iter().map(to_python).collect()
}

//! The baselines of many series in one call, shared among threads.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use timegrain_base::Outcome;
use timegrain_baseline::{Clock, Options, decompose};
use timegrain_series::Observed;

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

/// The same in the core's types, which other threads may read.
pub struct CoreCase<'a> {
    pub x: timegrain_base::Result<Observed<'a>>,
    pub clock: Clock<'a>,
    pub options: Options<'a>,
}

impl Case<'_> {
    pub fn for_core(&self) -> PyResult<CoreCase<'_>> {
        Ok(CoreCase {
            x: self.data.observed()?,
            clock: self.clock.clock()?,
            options: self.options.options(),
        })
    }
}

/// The values of all the series together.
pub fn n_values(cases: &[CoreCase]) -> usize {
    cases.iter().map(|case| case.clock.rows.len()).sum()
}

/// A list with the record of each outcome, or its message.
pub fn records<'py, T, Record: IntoPyObject<'py>>(
    py: Python<'py>,
    outcomes: Vec<Outcome<T>>,
    record: impl Fn(T) -> Record,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let to_python = |outcome| match outcome {
        Ok(found) => record(found).into_bound_py_any(py),
        Err(message) => String::into_bound_py_any(message, py),
    };
    outcomes.into_iter().map(to_python).collect()
}

/// Estimates the baseline of each series. One that fails gives a message, and harms no other.
#[pyfunction]
pub fn decompose_each<'py>(
    py: Python<'py>,
    cases: Vec<Case<'py>>,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let cases = cases.iter().map(Case::for_core).collect::<PyResult<Vec<_>>>()?;
    let outcomes = run(py, |runtime| {
        // The bar counts the series as they are tested or fitted, which comes later.
        let silent = timegrain_base::Runtime { progress: &|_| (), ..*runtime };
        silent.outcomes(cases.len(), WORK_PER_VALUE * n_values(&cases), |i, _| {
            let CoreCase { x, clock, options } = &cases[i];
            decompose(&x.clone()?, clock, options)
        })
    })?;
    records(py, outcomes, |found| DecompositionRecord::new(py, found))
}

//! The tests for one change.

use numpy::IntoPyArray;
use pyo3::intern;
use pyo3::prelude::*;
use timegrain_arima::Specification;
use timegrain_arima::select::Form;
use timegrain_base::Runtime;
use timegrain_changes::shifts;
use timegrain_changes::shifts::{
    Calibration, Change, CoarseObservations, LevelMethod, VarianceMethod,
};
use timegrain_montecarlo::Verdict;
use timegrain_series::{Observed, Timing};

use crate::convert::{
    Data, Model, Output, calibration, level_method, specification, timing, variance_method,
};

/// A `timegrain.Arima`, a `Request`, or a `NoiseForm`, which alone has the attribute `trend`.
pub struct NoiseModel {
    given: Specification,
    /// Whether the model has a linear trend, if the caller has chosen its whole form.
    trend: Option<bool>,
}

impl NoiseModel {
    /// The form that the caller has chosen, if any. Orders that it leaves open are zero.
    fn form(&self, x: &Observed) -> Option<Form> {
        let Specification::Request(request) = &self.given else {
            return None;
        };
        self.trend.map(|has_trend| Form { has_trend, ..request.forms(x)[0] })
    }
}

fn noise_model(object: &Bound<'_, PyAny>) -> PyResult<NoiseModel> {
    let trend = object.getattr_opt(intern!(object.py(), "trend"))?;
    let trend = trend.map(|flag| flag.extract()).transpose()?;
    Ok(NoiseModel { given: specification(object)?, trend })
}

/// Where a change lies and how large it is. `first` and `last` bound the confidence set.
#[derive(IntoPyObject)]
pub struct ChangeRecord {
    index: usize,
    first: usize,
    last: usize,
    magnitude: f64,
    stderr: f64,
}

impl From<Change> for ChangeRecord {
    fn from(change: Change) -> Self {
        Self {
            index: change.index,
            first: change.interval.first,
            last: change.interval.last,
            magnitude: change.magnitude,
            stderr: change.stderr,
        }
    }
}

/// The strongest change, and the evidence for it. Without draws there is no verdict.
#[derive(IntoPyObject)]
pub struct TestRecord<'py> {
    statistic: f64,
    pvalue: Option<f64>,
    critical_value: Option<f64>,
    change: ChangeRecord,
    path: Output<'py>,
    draws: Output<'py>,
    model: Option<Model>,
    trend: bool,
    converged: bool,
}

fn run_test<'py>(
    x: Data<'py>,
    alpha: f64,
    test: impl FnOnce(&Observed, &Runtime) -> timegrain_base::Result<shifts::Shift> + Send,
) -> PyResult<TestRecord<'py>> {
    let py = x.py();
    let (verdict, shift) = x.run(|x, runtime| {
        let shift = test(x, runtime)?;
        Ok((Verdict::new(shift.statistic, &shift.draws, alpha), shift))
    })?;
    Ok(TestRecord {
        statistic: shift.statistic,
        pvalue: verdict.map(|verdict| verdict.pvalue),
        critical_value: verdict.map(|verdict| verdict.critical_value),
        change: shift.change.into(),
        path: shift.path.into_pyarray(py),
        draws: shift.draws.into_pyarray(py),
        model: shift.model.map(Model::from),
        trend: shift.trend,
        converged: shift.converged,
    })
}

/// Tests for a level shift that starts `at` one position, or else anywhere but in the share `trim`
/// of each end.
#[pyfunction]
pub fn level_shift<'py>(
    x: Data<'py>,
    #[pyo3(from_py_with = noise_model)] specification: NoiseModel,
    #[pyo3(from_py_with = level_method)] method: LevelMethod,
    trim: f64,
    at: Option<usize>,
    #[pyo3(from_py_with = calibration)] calibration: Calibration,
) -> PyResult<TestRecord<'py>> {
    run_test(x, calibration.alpha, |x, runtime| {
        let positions = match at {
            Some(position) => position..position + 1,
            None => shifts::trimmed_positions(x.values.len(), trim),
        };
        match specification.form(x) {
            Some(form) if method == LevelMethod::Profile => {
                shifts::level_shift_in_form(x, form, positions, calibration, runtime)
            }
            _ => shifts::level_shift(
                x,
                &specification.given,
                method,
                positions,
                calibration,
                runtime,
            ),
        }
    })
}

/// The observations that aggregate a fine series.
#[derive(FromPyObject)]
pub struct Coarse {
    length: usize,
    #[pyo3(from_py_with = timing)]
    timing: Timing,
}

/// Tests for a change in variance. With `coarse`, `x` is the fine series behind those observations.
#[pyfunction]
pub fn variance_shift<'py>(
    x: Data<'py>,
    #[pyo3(from_py_with = noise_model)] specification: NoiseModel,
    coarse: Option<Coarse>,
    #[pyo3(from_py_with = variance_method)] method: VarianceMethod,
    #[pyo3(from_py_with = calibration)] calibration: Calibration,
) -> PyResult<TestRecord<'py>> {
    let coarse = coarse
        .as_ref()
        .map(|coarse| CoarseObservations { count: coarse.length, timing: &coarse.timing });
    run_test(x, calibration.alpha, |x, runtime| match specification.form(x) {
        Some(form) if method == VarianceMethod::Robust && coarse.is_none() => {
            shifts::variance_shift_in_form(x, form, calibration, runtime)
        }
        _ => shifts::variance_shift(x, &specification.given, coarse, method, calibration, runtime),
    })
}

/// Tests for a change in variance, given each observation's sum of squared fine errors.
#[pyfunction]
pub fn variance_shift_from_squares<'py>(
    squares: Data<'py>,
    #[pyo3(from_py_with = variance_method)] method: VarianceMethod,
    #[pyo3(from_py_with = calibration)] calibration: Calibration,
) -> PyResult<TestRecord<'py>> {
    run_test(squares, calibration.alpha, |squares, runtime| {
        shifts::variance_shift_from_squares(squares, method, calibration, runtime)
    })
}

//! The hypothesis tests.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timegrain_core::arima::Specification;
use timegrain_core::montecarlo::{Simulation, Verdict};
use timegrain_core::shifts::{self, LevelMethod, VarianceMethod};
use timegrain_core::{Runtime, spectral};

use crate::convert::{Input, Model, Output, level_method, specification, variance_method};
use crate::runtime::run;

/// `(alpha, reps, seed)`.
type Calibration = (f64, usize, u64);

#[derive(IntoPyObject)]
pub struct Shift<'py> {
    statistic: f64,
    pvalue: Option<f64>,
    critical_value: Option<f64>,
    index: usize,
    magnitude: f64,
    path: Output<'py>,
    model: Option<Model>,
    converged: bool,
}

fn run_test<'py>(
    x: &Input<'py>,
    (alpha, reps, seed): Calibration,
    test: impl FnOnce(&[f64], Simulation, &Runtime) -> timegrain_core::Result<shifts::Shift> + Send,
) -> PyResult<Shift<'py>> {
    let values = x.as_slice()?;
    let (verdict, shift) = run(x.py(), |runtime| {
        let shift = test(values, Simulation { reps, seed }, runtime)?;
        Ok((Verdict::new(shift.statistic, &shift.draws, alpha), shift))
    })?;
    Ok(Shift {
        statistic: shift.statistic,
        pvalue: verdict.map(|verdict| verdict.pvalue),
        critical_value: verdict.map(|verdict| verdict.critical_value),
        index: shift.index,
        magnitude: shift.magnitude,
        path: shift.path.into_pyarray(x.py()),
        model: shift.model.map(Model::from),
        converged: shift.converged,
    })
}

#[pyfunction]
pub fn level_shift<'py>(
    x: Input<'py>,
    #[pyo3(from_py_with = specification)] specification: Specification,
    #[pyo3(from_py_with = level_method)] method: LevelMethod,
    positions: (usize, usize),
    calibration: Calibration,
) -> PyResult<Shift<'py>> {
    run_test(&x, calibration, |x, simulation, runtime| {
        shifts::level_shift(
            x,
            &specification,
            method,
            positions.0..positions.1,
            simulation,
            runtime,
        )
    })
}

#[pyfunction]
pub fn variance_shift<'py>(
    x: Input<'py>,
    #[pyo3(from_py_with = specification)] specification: Specification,
    span: usize,
    #[pyo3(from_py_with = variance_method)] method: VarianceMethod,
    calibration: Calibration,
) -> PyResult<Shift<'py>> {
    run_test(&x, calibration, |x, simulation, runtime| {
        shifts::variance_shift(x, &specification, span, method, simulation, runtime)
    })
}

#[pyfunction]
pub fn variance_shift_from_squares<'py>(
    squares: Input<'py>,
    span: usize,
    #[pyo3(from_py_with = variance_method)] method: VarianceMethod,
    calibration: Calibration,
) -> PyResult<Shift<'py>> {
    run_test(&squares, calibration, |squares, simulation, runtime| {
        shifts::variance_shift_from_squares(squares, span, method, simulation, runtime)
    })
}

/// The statistic, its p-value and the critical value.
#[pyfunction]
pub fn white_noise_test(
    x: Input<'_>,
    grid: Option<usize>,
    alpha: f64,
) -> PyResult<(f64, f64, f64)> {
    let values = x.as_slice()?;
    let test = run(x.py(), |_| spectral::white_noise_test(values, grid, alpha))?;
    Ok((test.statistic, test.pvalue, test.critical_value))
}

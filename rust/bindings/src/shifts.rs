//! The hypothesis tests.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timegrain_core::arima::{Order, Request, Specification};
use timegrain_core::montecarlo::Verdict;
use timegrain_core::series::Observed;
use timegrain_core::shifts::{self, Calibration, Kind, LevelMethod, VarianceMethod};
use timegrain_core::{Runtime, spectral};

use crate::convert::{
    Data, Input, Model, Output, calibration, level_method, request, run_to_array, specification,
    timing, variance_method,
};
use crate::runtime::run;

#[derive(IntoPyObject)]
pub struct Shift<'py> {
    statistic: f64,
    pvalue: Option<f64>,
    critical_value: Option<f64>,
    index: usize,
    interval: (usize, usize),
    magnitude: f64,
    stderr: f64,
    path: Output<'py>,
    draws: Output<'py>,
    model: Option<Model>,
    trend: bool,
    converged: bool,
}

fn run_test<'py>(
    x: &Data<'py>,
    alpha: f64,
    test: impl FnOnce(&Observed, &Runtime) -> timegrain_core::Result<shifts::Shift> + Send,
) -> PyResult<Shift<'py>> {
    let (verdict, shift) = x.run(|x, runtime| {
        let shift = test(x, runtime)?;
        Ok((Verdict::new(shift.statistic, &shift.draws, alpha), shift))
    })?;
    Ok(Shift {
        statistic: shift.statistic,
        pvalue: verdict.map(|verdict| verdict.pvalue),
        critical_value: verdict.map(|verdict| verdict.critical_value),
        index: shift.change.index,
        interval: shift.change.interval,
        magnitude: shift.change.magnitude,
        stderr: shift.change.stderr,
        path: shift.path.into_pyarray(x.py()),
        draws: shift.draws.into_pyarray(x.py()),
        model: shift.model.map(Model::from),
        trend: shift.trend,
        converged: shift.converged,
    })
}

#[pyfunction]
pub fn level_shift<'py>(
    x: Data<'py>,
    #[pyo3(from_py_with = specification)] specification: Specification,
    #[pyo3(from_py_with = level_method)] method: LevelMethod,
    positions: (usize, usize),
    #[pyo3(from_py_with = calibration)] calibration: Calibration,
) -> PyResult<Shift<'py>> {
    run_test(&x, calibration.alpha, |x, runtime| {
        shifts::level_shift(
            x,
            &specification,
            method,
            positions.0..positions.1,
            calibration,
            runtime,
        )
    })
}

/// `coarse` is the number of coarser observations, and their timing.
#[pyfunction]
pub fn variance_shift<'py>(
    x: Data<'py>,
    #[pyo3(from_py_with = specification)] specification: Specification,
    coarse: Option<(usize, Bound<'py, PyAny>)>,
    #[pyo3(from_py_with = variance_method)] method: VarianceMethod,
    #[pyo3(from_py_with = calibration)] calibration: Calibration,
) -> PyResult<Shift<'py>> {
    let coarse = coarse.map(|(n, object)| timing(&object).map(|timing| (n, timing))).transpose()?;
    let coarse = coarse.as_ref().map(|(n, timing)| (*n, timing));
    run_test(&x, calibration.alpha, |x, runtime| {
        shifts::variance_shift(x, &specification, coarse, method, calibration, runtime)
    })
}

#[pyfunction]
pub fn variance_shift_from_squares<'py>(
    squares: Data<'py>,
    #[pyo3(from_py_with = variance_method)] method: VarianceMethod,
    #[pyo3(from_py_with = calibration)] calibration: Calibration,
) -> PyResult<Shift<'py>> {
    run_test(&squares, calibration.alpha, |squares, runtime| {
        shifts::variance_shift_from_squares(squares, method, calibration, runtime)
    })
}

/// The kind, index, interval, magnitude, standard error and p-value.
type Found = (&'static str, usize, (usize, usize), f64, f64, f64);
const KINDS: [(&str, Kind); 4] = [
    ("level", Kind::Level),
    ("trend", Kind::Trend),
    ("variance", Kind::Variance),
    ("spike", Kind::Spike),
];

/// The shifts, a request for the final model, whether it has a trend, and whether the list is whole.
type ShiftSet = (Vec<Found>, ([usize; 3], [usize; 3], usize, bool), bool, bool);

#[pyfunction]
pub fn find_shifts(
    x: Data<'_>,
    #[pyo3(from_py_with = request)] request: Request,
    kinds: Vec<String>,
    #[pyo3(from_py_with = calibration)] calibration: Calibration,
) -> PyResult<ShiftSet> {
    let kinds: Vec<Kind> = KINDS
        .iter()
        .filter(|(name, _)| kinds.iter().any(|kind| kind == name))
        .map(|pair| pair.1)
        .collect();
    let set = x.run(|x, runtime| shifts::find_shifts(x, &request, &kinds, calibration, runtime))?;
    let found = |&shifts::Found { kind, change, pvalue }: &shifts::Found| {
        let name = KINDS.iter().find(|pair| pair.1 == kind).map_or("", |pair| pair.0);
        (name, change.index, change.interval, change.magnitude, change.stderr, pvalue)
    };
    let Order { p, d, q, seasonal_p, seasonal_d, seasonal_q, period } = set.order;
    let request = ([p, d, q], [seasonal_p, seasonal_d, seasonal_q], period, set.has_mean);
    Ok((set.shifts.iter().map(found).collect(), request, set.trend, set.complete))
}

#[pyfunction]
pub fn cumulative_spectrum(x: Input<'_>, grid: usize) -> PyResult<Output<'_>> {
    let values = x.as_slice()?;
    run_to_array(x.py(), |_| spectral::cumulative_spectrum(values, grid))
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

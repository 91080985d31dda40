//! A model whose parameters are known.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timegrain_arima::Arima;
use timegrain_series::{Grain, Timing};

use crate::convert::{Input, Model, Output, grain, model, run_to_array, timing};
use crate::runtime::run;

/// Refuses a model that is not stationary, or whose seasonal parts have no period.
#[pyfunction]
pub fn validate(py: Python<'_>, #[pyo3(from_py_with = model)] model: Arima) -> PyResult<()> {
    run(py, |_| model.validate())
}

/// The model of the aggregates.
#[pyfunction]
pub fn aggregate_model(
    py: Python<'_>,
    #[pyo3(from_py_with = model)] model: Arima,
    #[pyo3(from_py_with = grain)] grain: Grain,
) -> PyResult<Model> {
    run(py, |_| model.aggregate(grain)).map(Model::from)
}

/// Coefficients that vary, with the rows of `ar` and of `ma` end to end.
#[derive(IntoPyObject)]
pub struct UnevenRecord<'py> {
    ar: Output<'py>,
    ma: Output<'py>,
    sigma2: Output<'py>,
}

/// The model of observations that each have their own span.
#[pyfunction]
pub fn aggregate_uneven(
    py: Python<'_>,
    #[pyo3(from_py_with = model)] model: Arima,
    #[pyo3(from_py_with = timing)] timing: Timing,
) -> PyResult<UnevenRecord<'_>> {
    let uneven = run(py, |runtime| model.aggregate_uneven(&timing, runtime))?;
    Ok(UnevenRecord {
        ar: uneven.ar.concat().into_pyarray(py),
        ma: uneven.ma.concat().into_pyarray(py),
        sigma2: uneven.sigma2.into_pyarray(py),
    })
}

/// The weights of the fine innovations in the MA part of the aggregate.
#[pyfunction]
pub fn link_weights(
    py: Python<'_>,
    #[pyo3(from_py_with = model)] model: Arima,
    #[pyo3(from_py_with = grain)] grain: Grain,
) -> PyResult<Output<'_>> {
    run_to_array(py, |_| model.link_weights(grain))
}

/// The first `n` coefficients of the MA expansion.
#[pyfunction]
pub fn psi_weights(
    py: Python<'_>,
    #[pyo3(from_py_with = model)] model: Arima,
    n: usize,
) -> PyResult<Output<'_>> {
    run_to_array(py, |_| model.psi_weights(n))
}

/// The first `n` coefficients of the AR expansion.
#[pyfunction]
pub fn pi_weights(
    py: Python<'_>,
    #[pyo3(from_py_with = model)] model: Arima,
    n: usize,
) -> PyResult<Output<'_>> {
    run_to_array(py, |_| model.pi_weights(n))
}

/// The first `n` autocovariances of the differenced series.
#[pyfunction]
pub fn acovf(
    py: Python<'_>,
    #[pyo3(from_py_with = model)] model: Arima,
    n: usize,
) -> PyResult<Output<'_>> {
    run_to_array(py, |_| model.autocovariances(n))
}

/// The spectral density of the differenced series.
#[pyfunction]
pub fn spectrum<'py>(
    #[pyo3(from_py_with = model)] model: Arima,
    frequencies: Input<'py>,
) -> PyResult<Output<'py>> {
    let values = frequencies.as_slice()?;
    run_to_array(frequencies.py(), |_| model.spectrum(values))
}

/// A Gaussian series of `n` values.
#[pyfunction]
pub fn simulate(
    py: Python<'_>,
    #[pyo3(from_py_with = model)] model: Arima,
    n: usize,
    seed: u64,
) -> PyResult<Output<'_>> {
    run_to_array(py, |_| model.simulate(n, seed))
}

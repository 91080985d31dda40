//! Models and aggregation.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use timegrain_core::arima::Arima;
use timegrain_core::series::{self, Grain, How};

use crate::convert::{Input, Model, Output, grain, how, model, run_to_array};
use crate::runtime::run;

#[pyfunction]
pub fn validate(py: Python<'_>, #[pyo3(from_py_with = model)] model: Arima) -> PyResult<()> {
    run(py, |_| model.validate())
}

#[pyfunction]
pub fn aggregate_model(
    py: Python<'_>,
    #[pyo3(from_py_with = model)] model: Arima,
    #[pyo3(from_py_with = grain)] grain: Grain,
) -> PyResult<Model> {
    run(py, |_| model.aggregate(grain)).map(Model::from)
}

#[pyfunction]
pub fn link_weights(
    py: Python<'_>,
    #[pyo3(from_py_with = model)] model: Arima,
    #[pyo3(from_py_with = grain)] grain: Grain,
) -> PyResult<Output<'_>> {
    run_to_array(py, |_| model.link_weights(grain))
}

#[pyfunction]
pub fn psi_weights(
    py: Python<'_>,
    #[pyo3(from_py_with = model)] model: Arima,
    n: usize,
) -> PyResult<Output<'_>> {
    run_to_array(py, |_| model.psi_weights(n))
}

#[pyfunction]
pub fn pi_weights(
    py: Python<'_>,
    #[pyo3(from_py_with = model)] model: Arima,
    n: usize,
) -> PyResult<Output<'_>> {
    run_to_array(py, |_| model.pi_weights(n))
}

#[pyfunction]
pub fn acovf(
    py: Python<'_>,
    #[pyo3(from_py_with = model)] model: Arima,
    n: usize,
) -> PyResult<Output<'_>> {
    run_to_array(py, |_| model.autocovariances(n))
}

#[pyfunction]
pub fn spectrum<'py>(
    #[pyo3(from_py_with = model)] model: Arima,
    frequencies: Input<'py>,
) -> PyResult<Output<'py>> {
    let values = frequencies.as_slice()?;
    run_to_array(frequencies.py(), |_| model.spectrum(values))
}

#[pyfunction]
pub fn simulate(
    py: Python<'_>,
    #[pyo3(from_py_with = model)] model: Arima,
    n: usize,
    seed: u64,
) -> PyResult<Output<'_>> {
    run_to_array(py, |_| model.simulate(n, seed))
}

#[pyfunction]
pub fn aggregate<'py>(
    x: Input<'py>,
    bounds: PyReadonlyArray1<'py, usize>,
    #[pyo3(from_py_with = how)] how: How,
) -> PyResult<Output<'py>> {
    let (values, bounds) = (x.as_slice()?, bounds.as_slice()?);
    run_to_array(x.py(), |_| series::aggregate(values, bounds, how))
}

//! Models, fits and aggregation.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use timegrain_core::arima::{self, Arima};
use timegrain_core::series::{self, Grain, How};

use crate::convert::{self, Input, Model, Output, grain, how, model, run_to_array};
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
pub fn loglike(#[pyo3(from_py_with = model)] model: Arima, x: Input<'_>) -> PyResult<f64> {
    let values = x.as_slice()?;
    run(x.py(), |_| model.loglike(values))
}

#[pyfunction]
pub fn residuals<'py>(
    #[pyo3(from_py_with = model)] model: Arima,
    x: Input<'py>,
    standardized: bool,
) -> PyResult<Output<'py>> {
    let values = x.as_slice()?;
    run_to_array(x.py(), |_| model.residuals(values, standardized))
}

#[derive(IntoPyObject)]
pub struct Fit {
    model: Model,
    has_mean: bool,
    loglike: f64,
    converged: bool,
}

#[pyfunction]
pub fn fit(
    x: Input<'_>,
    order: Option<(usize, usize, usize)>,
    mean: Option<bool>,
) -> PyResult<Fit> {
    let values = x.as_slice()?;
    let fit = run(x.py(), |runtime| arima::fit(values, order.map(convert::order), mean, runtime))?;
    Ok(Fit {
        model: fit.model.into(),
        has_mean: fit.has_mean,
        loglike: fit.loglike,
        converged: fit.converged,
    })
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

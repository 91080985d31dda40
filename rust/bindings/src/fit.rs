//! Fitting a model, and running one over data.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timegrain_core::arima::{self, Arima, Identification, Request, State};
use timegrain_core::diagnostics;

use crate::convert::{Data, Input, Model, Output, model, prediction, request};
use crate::runtime::run;

#[derive(IntoPyObject)]
pub struct Fit<'py> {
    model: Model,
    has_mean: bool,
    beta: Output<'py>,
    loglike: f64,
    nobs: usize,
    converged: bool,
    identification: &'static str,
}

impl<'py> Fit<'py> {
    pub fn new(py: Python<'py>, fit: arima::Fit) -> Self {
        Self {
            model: fit.model.into(),
            has_mean: fit.has_mean,
            beta: fit.beta.into_pyarray(py),
            loglike: fit.loglike,
            nobs: fit.errors,
            converged: fit.converged,
            identification: match fit.identification {
                Identification::Unique => "unique",
                Identification::UpToSign => "sign",
                Identification::Flat => "flat",
            },
        }
    }
}

#[pyfunction]
pub fn fit(x: Data<'_>, #[pyo3(from_py_with = request)] request: Request) -> PyResult<Fit<'_>> {
    Ok(Fit::new(x.py(), x.run(|x, runtime| arima::fit(x, &request, runtime))?))
}

#[pyfunction]
pub fn standard_errors(
    #[pyo3(from_py_with = model)] model: Arima,
    x: Data<'_>,
    has_mean: bool,
) -> PyResult<Vec<f64>> {
    x.run(|x, runtime| arima::standard_errors(x, &model, has_mean, runtime))
}

#[pyfunction]
pub fn loglike(#[pyo3(from_py_with = model)] model: Arima, x: Data<'_>) -> PyResult<f64> {
    x.run(|x, runtime| model.filter(x, &[], runtime)?.loglike())
}

#[pyfunction]
pub fn residuals(
    #[pyo3(from_py_with = model)] model: Arima,
    x: Data<'_>,
    beta: Vec<f64>,
    standardized: bool,
) -> PyResult<Output<'_>> {
    let filtered = x.run(|x, runtime| model.filter(x, &beta, runtime))?;
    Ok(if standardized { filtered.standardized() } else { filtered.errors }.into_pyarray(x.py()))
}

/// The one-step errors and their standard deviations.
#[pyfunction]
pub fn errors(
    #[pyo3(from_py_with = model)] model: Arima,
    x: Data<'_>,
) -> PyResult<(Output<'_>, Output<'_>)> {
    let found = x.run(|x, runtime| model.filter(x, &[], runtime))?;
    Ok((found.errors.into_pyarray(x.py()), found.deviations.into_pyarray(x.py())))
}

/// The mean, the covariance and the unknowns of a [`State`].
type Stored<Array> = (Array, Array, Vec<Vec<f64>>);

fn state((mean, covariance, unknowns): Stored<Input>) -> PyResult<State> {
    Ok(State {
        mean: mean.as_slice()?.to_vec(),
        covariance: covariance.as_slice()?.to_vec(),
        unknowns,
    })
}

/// The later state, and what the new values add to the log-likelihood and to its count.
#[pyfunction]
pub fn update<'py>(
    #[pyo3(from_py_with = model)] model: Arima,
    earlier: Option<Stored<Input<'py>>>,
    x: Data<'py>,
    beta: Vec<f64>,
) -> PyResult<(Stored<Output<'py>>, f64, usize)> {
    let (earlier, py) = (earlier.map(state).transpose()?, x.py());
    let (later, loglike, count) = x.run(|x, runtime| {
        let (filtered, later) = model.update(earlier.as_ref(), x, &beta, runtime)?;
        Ok((later, filtered.loglike()?, filtered.count()))
    })?;
    let State { mean, covariance, unknowns } = later;
    Ok(((mean.into_pyarray(py), covariance.into_pyarray(py), unknowns), loglike, count))
}

/// Each value's prediction from those before it, which are NaN for a forecast.
#[pyfunction]
pub fn forecast<'py>(
    #[pyo3(from_py_with = model)] model: Arima,
    present: Option<Stored<Input<'py>>>,
    future: Data<'py>,
    beta: Vec<f64>,
) -> PyResult<(Output<'py>, Output<'py>)> {
    let present = present.map(state).transpose()?;
    let (found, _) = future.run(|x, runtime| model.predict(present.as_ref(), x, &beta, runtime))?;
    Ok(prediction(future.py(), found))
}

#[pyfunction]
pub fn smooth(
    #[pyo3(from_py_with = model)] model: Arima,
    x: Data<'_>,
    beta: Vec<f64>,
) -> PyResult<(Output<'_>, Output<'_>)> {
    Ok(prediction(x.py(), x.run(|x, _| model.smooth(x, &beta))?))
}

/// The autocorrelations from lag 1, and the Ljung-Box p-value.
#[pyfunction]
pub fn diagnose(
    residuals: Input<'_>,
    lags: usize,
    coefficients: usize,
) -> PyResult<(Output<'_>, f64)> {
    let (values, py) = (residuals.as_slice()?, residuals.py());
    let found = run(py, |_| Ok(diagnostics::diagnose(values, lags, coefficients)))?;
    Ok((found.autocorrelations.into_pyarray(py), found.pvalue))
}

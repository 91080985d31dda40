//! Fitting a model, and running one over data.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timegrain_arima as arima;
use timegrain_arima::{Arima, Identification, Predicted, Request, State, Updated, diagnostics};

use crate::convert::{Data, Input, Model, Output, PredictionRecord, model, request};
use crate::runtime::run;

/// A fitted model.
#[derive(IntoPyObject)]
pub struct FitRecord<'py> {
    model: Model,
    has_mean: bool,
    beta: Output<'py>,
    loglike: f64,
    nobs: usize,
    converged: bool,
    identification: &'static str,
}

/// Fits by exact maximum likelihood, and selects whatever the request leaves open.
#[pyfunction]
pub fn fit(
    x: Data<'_>,
    #[pyo3(from_py_with = request)] request: Request,
) -> PyResult<FitRecord<'_>> {
    let py = x.py();
    let fit = x.with_noisy_readings().run(|x, runtime| arima::fit(x, &request, runtime))?;
    Ok(FitRecord {
        model: fit.model.into(),
        has_mean: fit.has_mean,
        beta: fit.beta.into_pyarray(py),
        loglike: fit.loglike,
        nobs: fit.n_innovations,
        converged: fit.converged,
        identification: match fit.identification {
            Identification::Unique => "unique",
            Identification::UpToSign => "sign",
            Identification::Flat => "flat",
        },
    })
}

/// From the observed information, with both AR parts before the MA parts.
#[pyfunction]
pub fn standard_errors(
    #[pyo3(from_py_with = model)] model: Arima,
    x: Data<'_>,
    has_mean: bool,
) -> PyResult<Vec<f64>> {
    x.with_noisy_readings().run(|x, runtime| arima::standard_errors(x, &model, has_mean, runtime))
}

/// The exact Gaussian log-likelihood.
#[pyfunction]
pub fn loglike(#[pyo3(from_py_with = model)] model: Arima, x: Data<'_>) -> PyResult<f64> {
    x.with_noisy_readings().run(|x, runtime| model.filter(x, &[], runtime)?.loglike())
}

/// The one-step prediction errors.
#[pyfunction]
pub fn residuals(
    #[pyo3(from_py_with = model)] model: Arima,
    x: Data<'_>,
    beta: Vec<f64>,
    standardized: bool,
) -> PyResult<Output<'_>> {
    let py = x.py();
    let filtered = x.with_noisy_readings().run(|x, runtime| model.filter(x, &beta, runtime))?;
    let residuals = if standardized { filtered.standardized() } else { filtered.residuals };
    Ok(residuals.into_pyarray(py))
}

/// One-step prediction errors, with the standard deviation of each.
#[derive(IntoPyObject)]
pub struct InnovationsRecord<'py> {
    residuals: Output<'py>,
    deviations: Output<'py>,
}

/// The innovations of a series that has no regressors.
#[pyfunction]
pub fn innovations(
    #[pyo3(from_py_with = model)] model: Arima,
    x: Data<'_>,
) -> PyResult<InnovationsRecord<'_>> {
    let py = x.py();
    let filtered = x.with_noisy_readings().run(|x, runtime| model.filter(x, &[], runtime))?;
    Ok(InnovationsRecord {
        residuals: filtered.residuals.into_pyarray(py),
        deviations: filtered.stderr.into_pyarray(py),
    })
}

/// The filter's [`State`], which Python keeps as a dict and passes back.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct StateRecord<Array> {
    mean: Array,
    covariance: Array,
    unknowns: Vec<Vec<f64>>,
}

impl From<State> for StateRecord<Vec<f64>> {
    fn from(State { mean, covariance, unknowns }: State) -> Self {
        Self { mean, covariance, unknowns }
    }
}

impl From<StateRecord<Vec<f64>>> for State {
    fn from(StateRecord { mean, covariance, unknowns }: StateRecord<Vec<f64>>) -> Self {
        Self { mean, covariance, unknowns }
    }
}

impl StateRecord<Input<'_>> {
    fn into_state(self) -> PyResult<State> {
        Ok(State {
            mean: self.mean.as_slice()?.to_vec(),
            covariance: self.covariance.as_slice()?.to_vec(),
            unknowns: self.unknowns,
        })
    }
}

/// The state after new values, and what they add to the log-likelihood and to its count.
#[derive(IntoPyObject)]
pub struct UpdateRecord<'py> {
    state: StateRecord<Output<'py>>,
    loglike: f64,
    nobs: usize,
}

/// Runs the filter over `x`, from an earlier state or from the start of a series.
#[pyfunction]
pub fn update<'py>(
    #[pyo3(from_py_with = model)] model: Arima,
    earlier: Option<StateRecord<Input<'py>>>,
    x: Data<'py>,
    beta: Vec<f64>,
) -> PyResult<UpdateRecord<'py>> {
    let py = x.py();
    let earlier = earlier.map(StateRecord::into_state).transpose()?;
    let (later, loglike, nobs) = x.with_noisy_readings().run(|x, runtime| {
        let Updated { filtered, state: later } =
            model.update(earlier.as_ref(), x, &beta, runtime)?;
        Ok((later, filtered.loglike()?, filtered.count()))
    })?;
    let state = StateRecord {
        mean: later.mean.into_pyarray(py),
        covariance: later.covariance.into_pyarray(py),
        unknowns: later.unknowns,
    };
    Ok(UpdateRecord { state, loglike, nobs })
}

/// Each value's prediction from those before it, which are NaN for a forecast.
#[pyfunction]
pub fn forecast<'py>(
    #[pyo3(from_py_with = model)] model: Arima,
    present: Option<StateRecord<Input<'py>>>,
    future: Data<'py>,
    beta: Vec<f64>,
) -> PyResult<PredictionRecord<'py>> {
    let py = future.py();
    let present = present.map(StateRecord::into_state).transpose()?;
    let Predicted { prediction, .. } =
        future.run(|x, runtime| model.predict(present.as_ref(), x, &beta, runtime))?;
    Ok(PredictionRecord::new(py, prediction))
}

/// Each fine value, given all the observations.
#[pyfunction]
pub fn smooth(
    #[pyo3(from_py_with = model)] model: Arima,
    x: Data<'_>,
    beta: Vec<f64>,
) -> PyResult<PredictionRecord<'_>> {
    let py = x.py();
    let prediction = x.with_noisy_readings().run(|x, _| model.smooth(x, &beta))?;
    Ok(PredictionRecord::new(py, prediction))
}

/// The residuals' autocorrelations from lag 1, and the Ljung-Box p-value.
#[derive(IntoPyObject)]
pub struct DiagnosisRecord<'py> {
    autocorrelations: Output<'py>,
    pvalue: f64,
}

/// Checks the residuals of a model with so many ARMA coefficients.
#[pyfunction]
pub fn diagnose(
    residuals: Input<'_>,
    lags: usize,
    coefficients: usize,
) -> PyResult<DiagnosisRecord<'_>> {
    let py = residuals.py();
    let values = residuals.as_slice()?;
    let diagnosis = run(py, |_| Ok(diagnostics::diagnose(values, lags, coefficients)))?;
    Ok(DiagnosisRecord {
        autocorrelations: diagnosis.autocorrelations.into_pyarray(py),
        pvalue: diagnosis.pvalue,
    })
}

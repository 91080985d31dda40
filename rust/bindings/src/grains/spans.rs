//! Models of random spans, observed or hidden.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timegrain_arima::Arima;
use timegrain_changes::shifts::Calibration;
use timegrain_grains::spans;
use timegrain_grains::spans::{Intensity, Switching};

use crate::convert::{Input, Model, Output, PredictionRecord, calibration, model};
use crate::runtime::run;

/// The coefficients of an [`Intensity`], which Python keeps as a dict and passes back.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct IntensityCoefficients {
    omega: f64,
    alpha: Vec<f64>,
    beta: Vec<f64>,
    delta: f64,
}

/// A fitted autoregressive conditional intensity model.
#[derive(IntoPyObject)]
pub struct IntensityRecord<'py> {
    coefficients: IntensityCoefficients,
    stderr: Vec<f64>,
    loglike: f64,
    intensity: Output<'py>,
    converged: bool,
}

/// Fits the intensity of observed spans. `x` is empty if there is no series beside them.
#[pyfunction]
pub fn fit_intensity<'py>(
    spans: Input<'py>,
    x: Input<'py>,
    intensity_lags: usize,
    span_lags: usize,
) -> PyResult<IntensityRecord<'py>> {
    let py = x.py();
    let spans = spans.as_slice()?;
    let x = x.as_slice()?;
    let fit =
        run(py, |runtime| spans::fit_intensity(spans, x, intensity_lags, span_lags, runtime))?;
    let Intensity { omega, alpha, beta, delta } = fit.model;
    Ok(IntensityRecord {
        coefficients: IntensityCoefficients { omega, alpha, beta, delta },
        stderr: fit.stderr,
        loglike: fit.loglike,
        intensity: fit.intensity.into_pyarray(py),
        converged: fit.converged,
    })
}

/// Future spans, with the ends of their intervals.
#[derive(IntoPyObject)]
pub struct SpanForecastRecord<'py> {
    mean: Output<'py>,
    stderr: Output<'py>,
    lower: Output<'py>,
    upper: Output<'py>,
}

/// Simulates a span for each value of `future_x`.
#[pyfunction]
pub fn forecast_intensity<'py>(
    coefficients: IntensityCoefficients,
    past_spans: Input<'py>,
    past_x: Input<'py>,
    future_x: Input<'py>,
    #[pyo3(from_py_with = calibration)] calibration: Calibration,
) -> PyResult<SpanForecastRecord<'py>> {
    let py = future_x.py();
    let IntensityCoefficients { omega, alpha, beta, delta } = coefficients;
    let model = Intensity { omega, alpha, beta, delta };
    let spans = past_spans.as_slice()?;
    let past_x = past_x.as_slice()?;
    let future = future_x.as_slice()?;
    let forecast = run(py, |runtime| {
        model.forecast(spans, past_x, future, calibration.alpha, calibration.simulation, runtime)
    })?;
    Ok(SpanForecastRecord {
        mean: forecast.mean.into_pyarray(py),
        stderr: forecast.stderr.into_pyarray(py),
        lower: forecast.lower.into_pyarray(py),
        upper: forecast.upper.into_pyarray(py),
    })
}

/// A fitted model of hidden spans. Its matrices have their rows end to end.
#[derive(IntoPyObject)]
pub struct SwitchingRecord<'py> {
    model: Model,
    transition: Output<'py>,
    stderr: Vec<f64>,
    loglike: f64,
    mean_span: f64,
    filtered: Output<'py>,
    smoothed: Output<'py>,
    converged: bool,
}

/// Fits an autoregression that is sampled after spans which follow a hidden Markov chain.
#[pyfunction]
pub fn fit_switching(
    x: Input<'_>,
    order: usize,
    spans: Vec<usize>,
) -> PyResult<SwitchingRecord<'_>> {
    let py = x.py();
    let values = x.as_slice()?;
    let fit = run(py, |runtime| spans::fit_switching(values, order, &spans, runtime))?;
    Ok(SwitchingRecord {
        model: fit.switching.model.into(),
        transition: fit.switching.transition.into_pyarray(py),
        stderr: fit.stderr,
        loglike: fit.loglike,
        mean_span: fit.mean_span,
        filtered: fit.filtered.into_pyarray(py),
        smoothed: fit.smoothed.into_pyarray(py),
        converged: fit.converged,
    })
}

/// The observations after `x`, over all the spans that they may have.
#[pyfunction]
pub fn forecast_switching(
    #[pyo3(from_py_with = model)] model: Arima,
    spans: Vec<usize>,
    transition: Vec<f64>,
    x: Input<'_>,
    steps: usize,
) -> PyResult<PredictionRecord<'_>> {
    let py = x.py();
    let values = x.as_slice()?;
    let switching = Switching { model, spans, transition };
    let prediction = run(py, |_| Ok(switching.forecast(values, steps)))?;
    Ok(PredictionRecord::new(py, prediction))
}

//! Moving between grains, random spans, and the Buys-Ballot table.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timegrain_core::arima::{Arima, Request};
use timegrain_core::buys_ballot::{self as table, Options, Slope};
use timegrain_core::disaggregation::{self, Method};
use timegrain_core::montecarlo::Simulation;
use timegrain_core::series::Timing;
use timegrain_core::spans::{self, Intensity, Switching};

use crate::convert::{Data, Input, Model, Output, model, prediction, request, timing, unknown};
use crate::runtime::run;

/// The rows of `ar` and of `ma` end to end, and `sigma2`.
#[pyfunction]
pub fn aggregate_uneven(
    py: Python<'_>,
    #[pyo3(from_py_with = model)] model: Arima,
    #[pyo3(from_py_with = timing)] timing: Timing,
) -> PyResult<[Output<'_>; 3]> {
    let found = run(py, |runtime| model.aggregate_uneven(&timing, runtime))?;
    Ok([found.ar.concat(), found.ma.concat(), found.sigma2].map(|values| values.into_pyarray(py)))
}

#[derive(IntoPyObject)]
pub struct Disaggregation<'py> {
    values: Output<'py>,
    stderr: Option<Output<'py>>,
    beta: Output<'py>,
    rho: Option<f64>,
    model: Option<Model>,
    converged: bool,
}

#[pyfunction]
pub fn disaggregate<'py>(
    x: Data<'py>,
    method: &str,
    rho: Option<f64>,
    denton: (bool, usize),
    #[pyo3(from_py_with = request)] request: Request,
    nonnegative: bool,
) -> PyResult<Disaggregation<'py>> {
    let method = match method {
        "chow-lin" => Method::ChowLin(rho),
        "litterman" => Method::Litterman(rho),
        "fernandez" => Method::Fernandez,
        "denton" => Method::Denton { proportional: denton.0, differences: denton.1 },
        "arima" => Method::Arima(request),
        other => return unknown(other),
    };
    let found =
        x.run(|x, runtime| disaggregation::disaggregate(x, method, nonnegative, runtime))?;
    Ok(Disaggregation {
        values: found.values.into_pyarray(x.py()),
        stderr: found.stderr.map(|stderr| stderr.into_pyarray(x.py())),
        beta: found.beta.into_pyarray(x.py()),
        rho: found.rho,
        model: found.model.map(Model::from),
        converged: found.converged,
    })
}

#[derive(IntoPyObject)]
pub struct BuysBallot<'py> {
    intercept: f64,
    slope: f64,
    seasonal: Output<'py>,
    weights: Output<'py>,
    intercept_stderr: f64,
    slope_stderr: f64,
    fitted: Output<'py>,
    forecast_stderr: Output<'py>,
}

#[pyfunction]
pub fn buys_ballot<'py>(
    x: Input<'py>,
    options: (usize, String, bool, bool),
    steps: usize,
) -> PyResult<BuysBallot<'py>> {
    let ((period, slope, multiplicative, keep), values, py) = (options, x.as_slice()?, x.py());
    let slope = match slope.as_str() {
        "blue" => Slope::Blue,
        "chain" => Slope::Chain,
        "fixed" => Slope::Fixed,
        "ols" => Slope::LeastSquares,
        other => return unknown(other),
    };
    let found = run(py, |_| {
        table::buys_ballot(values, Options { period, slope, multiplicative, keep }, steps)
    })?;
    Ok(BuysBallot {
        intercept: found.intercept,
        slope: found.slope,
        seasonal: found.seasonal.into_pyarray(py),
        weights: found.weights.into_pyarray(py),
        intercept_stderr: found.intercept_stderr,
        slope_stderr: found.slope_stderr,
        fitted: found.fitted.into_pyarray(py),
        forecast_stderr: found.forecast_stderr.into_pyarray(py),
    })
}

/// ω, α, β and δ.
type Coefficients = (f64, Vec<f64>, Vec<f64>, f64);

#[derive(IntoPyObject)]
pub struct IntensityFit<'py> {
    coefficients: Coefficients,
    stderr: Vec<f64>,
    loglike: f64,
    intensity: Output<'py>,
    converged: bool,
}

#[pyfunction]
pub fn fit_intensity<'py>(
    spans: Input<'py>,
    x: Input<'py>,
    order: (usize, usize),
) -> PyResult<IntensityFit<'py>> {
    let (py, spans, x) = (x.py(), spans.as_slice()?, x.as_slice()?);
    let found = run(py, |runtime| spans::fit_intensity(spans, x, order, runtime))?;
    let Intensity { omega, alpha, beta, delta } = found.model;
    Ok(IntensityFit {
        coefficients: (omega, alpha, beta, delta),
        stderr: found.stderr,
        loglike: found.loglike,
        intensity: found.intensity.into_pyarray(py),
        converged: found.converged,
    })
}

/// The means, standard errors, lower ends and upper ends.
#[pyfunction]
pub fn forecast_intensity<'py>(
    coefficients: Coefficients,
    past: (Input<'py>, Input<'py>),
    future: Input<'py>,
    calibration: (f64, usize, u64),
) -> PyResult<[Output<'py>; 4]> {
    let ((omega, alpha, beta, delta), (level, reps, seed)) = (coefficients, calibration);
    let (py, past, future) =
        (future.py(), (past.0.as_slice()?, past.1.as_slice()?), future.as_slice()?);
    let model = Intensity { omega, alpha, beta, delta };
    let found =
        run(py, |runtime| model.forecast(past, future, level, Simulation { reps, seed }, runtime))?;
    Ok([found.mean, found.stderr, found.lower, found.upper].map(|values| values.into_pyarray(py)))
}

#[derive(IntoPyObject)]
pub struct SwitchingFit<'py> {
    model: Model,
    transition: Output<'py>,
    stderr: Vec<f64>,
    loglike: f64,
    mean_span: f64,
    filtered: Output<'py>,
    smoothed: Output<'py>,
    converged: bool,
}

#[pyfunction]
pub fn fit_switching(x: Input<'_>, order: usize, spans: Vec<usize>) -> PyResult<SwitchingFit<'_>> {
    let (py, values) = (x.py(), x.as_slice()?);
    let found = run(py, |runtime| spans::fit_switching(values, order, &spans, runtime))?;
    Ok(SwitchingFit {
        model: found.switching.model.into(),
        transition: found.switching.transition.into_pyarray(py),
        stderr: found.stderr,
        loglike: found.loglike,
        mean_span: found.mean_span,
        filtered: found.filtered.into_pyarray(py),
        smoothed: found.smoothed.into_pyarray(py),
        converged: found.converged,
    })
}

#[pyfunction]
pub fn forecast_switching(
    #[pyo3(from_py_with = model)] model: Arima,
    spans: Vec<usize>,
    transition: Vec<f64>,
    x: Input<'_>,
    steps: usize,
) -> PyResult<(Output<'_>, Output<'_>)> {
    let (values, switching) = (x.as_slice()?, Switching { model, spans, transition });
    Ok(prediction(x.py(), run(x.py(), |_| Ok(switching.forecast(values, steps)))?))
}

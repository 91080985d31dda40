//! The kernels behind `timegrain.tsa`.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timegrain_core::tsa::least_squares::{self, Column};
use timegrain_core::tsa::markov::{self, Regression, Search};
use timegrain_core::tsa::unit_root::{self, LagRule};
use timegrain_core::tsa::{Distribution, correlation, filters};
use timegrain_core::{Result, Runtime};

use crate::convert::{Input, Output, run_to_array, unknown};
use crate::runtime::run;

type Pair<'py> = (Output<'py>, Output<'py>);

fn run_to_pair(
    py: Python<'_>,
    work: impl FnOnce(&Runtime) -> Result<[Vec<f64>; 2]> + Send,
) -> PyResult<Pair<'_>> {
    let [first, second] = run(py, work)?;
    Ok((first.into_pyarray(py), second.into_pyarray(py)))
}

/// By its name, with as many of the degrees of freedom as it has.
fn distribution(name: &str, first: f64, second: f64) -> PyResult<Distribution> {
    match name {
        "normal" => Ok(Distribution::Normal),
        "t" => Ok(Distribution::Student(first)),
        "chi2" => Ok(Distribution::ChiSquared(first)),
        "F" => Ok(Distribution::Fisher(first, second)),
        other => unknown(other),
    }
}

#[pyfunction]
#[pyo3(signature = (name, x, first = 0.0, second = 0.0))]
pub fn survival(name: &str, x: f64, first: f64, second: f64) -> PyResult<f64> {
    Ok(distribution(name, first, second)?.survival(x))
}

#[pyfunction]
#[pyo3(signature = (name, chance, first = 0.0, second = 0.0))]
pub fn upper_quantile(name: &str, chance: f64, first: f64, second: f64) -> PyResult<f64> {
    Ok(distribution(name, first, second)?.upper_quantile(chance))
}

#[pyfunction]
pub fn lagged_products<'py>(
    x: Input<'py>,
    y: Input<'py>,
    count: usize,
    centre: bool,
) -> PyResult<Output<'py>> {
    let (py, x, y) = (x.py(), x.as_slice()?, y.as_slice()?);
    run_to_array(py, |runtime| correlation::lagged_products(x, y, count, centre, runtime))
}

#[pyfunction]
pub fn autocorrelations(x: Input<'_>, count: usize, adjusted: bool) -> PyResult<Output<'_>> {
    let (py, x) = (x.py(), x.as_slice()?);
    run_to_array(py, |runtime| correlation::autocorrelations(x, count, adjusted, runtime))
}

/// Of a series by Yule-Walker, and whether all lie within ±1.
#[pyfunction]
pub fn partial_autocorrelations(
    x: Input<'_>,
    count: usize,
    adjusted: bool,
) -> PyResult<(Output<'_>, bool)> {
    let (py, x) = (x.py(), x.as_slice()?);
    let found = run(py, |runtime| {
        correlation::partials(&correlation::autocorrelations(x, count, adjusted, runtime)?, runtime)
    })?;
    let proper = found.iter().all(|partial| partial.abs() <= 1.0);
    Ok((found.into_pyarray(py), proper))
}

/// The coefficients of each order from 1, end to end, and the variances.
#[pyfunction]
pub fn autoregressions(covariances: Input<'_>) -> PyResult<Pair<'_>> {
    let (py, covariances) = (covariances.py(), covariances.as_slice()?);
    run_to_pair(py, |runtime| {
        let (mut all, mut variances) = (Vec::new(), Vec::new());
        correlation::autoregressions(covariances, runtime, |coefficients, variance| {
            all.extend_from_slice(coefficients);
            variances.push(variance);
        })?;
        Ok([all, variances])
    })
}

#[pyfunction]
pub fn burg(x: Input<'_>, lags: usize, centre: bool) -> PyResult<Pair<'_>> {
    let (py, x) = (x.py(), x.as_slice()?);
    run_to_pair(py, |runtime| correlation::burg(x, lags, centre, runtime))
}

#[pyfunction]
pub fn hodrick_prescott(x: Input<'_>, smoothing: f64) -> PyResult<Pair<'_>> {
    let (py, x) = (x.py(), x.as_slice()?);
    run_to_pair(py, |runtime| filters::hodrick_prescott(x, smoothing, runtime))
}

#[pyfunction]
pub fn baxter_king(x: Input<'_>, low: f64, high: f64, reach: usize) -> PyResult<Output<'_>> {
    let (py, x) = (x.py(), x.as_slice()?);
    run_to_array(py, |runtime| filters::baxter_king(x, (low, high), reach, runtime))
}

#[pyfunction]
pub fn christiano_fitzgerald(x: Input<'_>, low: f64, high: f64, drift: bool) -> PyResult<Pair<'_>> {
    let (py, x) = (x.py(), x.as_slice()?);
    run_to_pair(py, |runtime| filters::christiano_fitzgerald(x, (low, high), drift, runtime))
}

#[pyfunction]
pub fn moving_sum<'py>(x: Input<'py>, weights: Input<'py>) -> PyResult<Output<'py>> {
    let (py, x, weights) = (x.py(), x.as_slice()?, weights.as_slice()?);
    run_to_array(py, |runtime| filters::moving_sum(x, weights, runtime))
}

#[pyfunction]
pub fn recurse<'py>(
    x: Input<'py>,
    coefficients: Input<'py>,
    width: usize,
    start: usize,
) -> PyResult<Output<'py>> {
    let (py, x, coefficients) = (x.py(), x.as_slice()?, coefficients.as_slice()?);
    run_to_array(py, |runtime| filters::recurse(x.to_vec(), coefficients, (width, start), runtime))
}

#[pyfunction]
pub fn triangle<'py>(
    py: Python<'py>,
    series: Vec<Input<'py>>,
    columns: Vec<Column>,
    rows: usize,
) -> PyResult<Output<'py>> {
    let series = series
        .iter()
        .map(|values| values.as_slice())
        .collect::<std::result::Result<Vec<_>, _>>()?;
    run_to_array(py, |runtime| least_squares::triangle(&series, &columns, rows, runtime))
}

#[pyfunction]
pub fn invert(triangle: Input<'_>, count: usize) -> PyResult<Option<Output<'_>>> {
    let (py, triangle) = (triangle.py(), triangle.as_slice()?);
    let found = run(py, |runtime| least_squares::invert(triangle, count, runtime))?;
    Ok(found.map(|inverse| inverse.into_pyarray(py)))
}

/// The statistic, the lags and the criterion that chose them.
#[pyfunction]
pub fn dickey_fuller(
    x: Input<'_>,
    terms: usize,
    most: usize,
    rule: Option<&str>,
) -> PyResult<(f64, usize, Option<f64>)> {
    let rule = match rule {
        None => LagRule::Fixed,
        Some("aic") => LagRule::Akaike,
        Some("bic") => LagRule::Schwarz,
        Some("t-stat") => LagRule::Significance,
        Some(other) => return unknown(other),
    };
    let (py, x) = (x.py(), x.as_slice()?);
    let found = run(py, |runtime| unit_root::dickey_fuller(x, terms, most, rule, runtime))?;
    Ok((found.statistic, found.lags, found.criterion))
}

#[pyfunction]
pub fn kpss(x: Input<'_>, line: bool, lags: Option<usize>) -> PyResult<(f64, usize)> {
    let (py, x) = (x.py(), x.as_slice()?);
    run(py, |runtime| unit_root::kpss(x, line, lags, runtime))
}

/// `(y, x by rows, regimes, switching, switching_variance)`.
#[derive(FromPyObject)]
pub struct Markov<'py>(Input<'py>, Input<'py>, usize, Vec<bool>, bool);

impl Markov<'_> {
    fn model(&self) -> PyResult<Regression<'_>> {
        let (y, x) = (self.0.as_slice()?, self.1.as_slice()?);
        Ok(Regression { y, x, regimes: self.2, switching: &self.3, switching_variance: self.4 })
    }
}

#[pyfunction]
pub fn fit_markov<'py>(
    model: Markov<'py>,
    starts: Input<'py>,
    size: usize,
    explore: bool,
    em_steps: usize,
    iterations: usize,
) -> PyResult<(Output<'py>, bool)> {
    let (py, model) = (starts.py(), model.model()?);
    let search = Search { starts: starts.as_slice()?, size, explore, em_steps, iterations };
    let (parameters, converged) = run(py, |runtime| markov::fit(&model, &search, runtime))?;
    Ok((parameters.into_pyarray(py), converged))
}

/// Each observation's log-likelihood, and the predicted, filtered and smoothed chances.
#[pyfunction]
pub fn infer_markov<'py>(
    model: Markov<'py>,
    parameters: Input<'py>,
    smooth: bool,
) -> PyResult<[Output<'py>; 4]> {
    let (py, model, parameters) = (parameters.py(), model.model()?, parameters.as_slice()?);
    let found = run(py, |_| model.infer(parameters, smooth))?;
    Ok([found.loglikes, found.predicted, found.filtered, found.smoothed]
        .map(|values| values.into_pyarray(py)))
}

#[pyfunction]
pub fn markov_loglikes<'py>(
    model: Markov<'py>,
    points: Input<'py>,
    size: usize,
) -> PyResult<Output<'py>> {
    let (py, model, points) = (points.py(), model.model()?, points.as_slice()?);
    run_to_array(py, |runtime| model.loglikes(points, size, runtime))
}

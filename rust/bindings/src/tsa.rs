//! The kernels behind `timegrain.tsa`.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timegrain_tsa::correlation::Burg;
use timegrain_tsa::filters::{Band, Decomposition};
use timegrain_tsa::least_squares::Column;
use timegrain_tsa::markov::{Regression, Search};
use timegrain_tsa::unit_root::{Kpss, LagRule};
use timegrain_tsa::{Distribution, correlation, filters, least_squares, markov, unit_root};

use crate::convert::{Input, Output, run_to_array, unknown};
use crate::runtime::run;

/// By its name, with as many of the degrees of freedom as it has.
fn distribution(name: &str, df: f64, denominator_df: f64) -> PyResult<Distribution> {
    match name {
        "normal" => Ok(Distribution::Normal),
        "t" => Ok(Distribution::Student(df)),
        "chi2" => Ok(Distribution::ChiSquared(df)),
        "F" => Ok(Distribution::Fisher { numerator_df: df, denominator_df }),
        other => unknown(other),
    }
}

/// The probability of exceeding `x`.
#[pyfunction]
#[pyo3(signature = (name, x, df = 0.0, denominator_df = 0.0))]
pub fn survival(name: &str, x: f64, df: f64, denominator_df: f64) -> PyResult<f64> {
    Ok(distribution(name, df, denominator_df)?.survival(x))
}

/// The value that is exceeded with this probability.
#[pyfunction]
#[pyo3(signature = (name, probability, df = 0.0, denominator_df = 0.0))]
pub fn upper_quantile(name: &str, probability: f64, df: f64, denominator_df: f64) -> PyResult<f64> {
    Ok(distribution(name, df, denominator_df)?.upper_quantile(probability))
}

/// The sums of products of `x` with `y` at the first `count` lags.
#[pyfunction]
pub fn lagged_products<'py>(
    x: Input<'py>,
    y: Input<'py>,
    count: usize,
    centre: bool,
) -> PyResult<Output<'py>> {
    let py = x.py();
    let x = x.as_slice()?;
    let y = y.as_slice()?;
    run_to_array(py, |runtime| correlation::lagged_products(x, y, count, centre, runtime))
}

/// The first `count` autocorrelations, from lag 0.
#[pyfunction]
pub fn autocorrelations(x: Input<'_>, count: usize, adjusted: bool) -> PyResult<Output<'_>> {
    let py = x.py();
    let x = x.as_slice()?;
    run_to_array(py, |runtime| correlation::autocorrelations(x, count, adjusted, runtime))
}

/// Partial autocorrelations from lag 0, which are `bounded` if all lie within ±1.
#[derive(IntoPyObject)]
pub struct PartialsRecord<'py> {
    partials: Output<'py>,
    bounded: bool,
}

/// The first `count` partial autocorrelations, by the Yule-Walker equations.
#[pyfunction]
pub fn partial_autocorrelations(
    x: Input<'_>,
    count: usize,
    adjusted: bool,
) -> PyResult<PartialsRecord<'_>> {
    let py = x.py();
    let x = x.as_slice()?;
    let partials = run(py, |runtime| {
        let autocorrelations = correlation::autocorrelations(x, count, adjusted, runtime)?;
        correlation::partial_autocorrelations(&autocorrelations, runtime)
    })?;
    let bounded = partials.iter().all(|partial| partial.abs() <= 1.0);
    Ok(PartialsRecord { partials: partials.into_pyarray(py), bounded })
}

/// The coefficients of each order from 1, end to end, and the error variance of each order.
#[derive(IntoPyObject)]
pub struct AutoregressionsRecord<'py> {
    coefficients: Output<'py>,
    variances: Output<'py>,
}

/// The Levinson-Durbin recursion on these autocovariances.
#[pyfunction]
pub fn autoregressions(covariances: Input<'_>) -> PyResult<AutoregressionsRecord<'_>> {
    let py = covariances.py();
    let covariances = covariances.as_slice()?;
    let mut coefficients = Vec::new();
    let mut variances = Vec::new();
    run(py, |runtime| {
        correlation::autoregressions(covariances, runtime, |of_one_order, variance| {
            coefficients.extend_from_slice(of_one_order);
            variances.push(variance);
        })
    })?;
    Ok(AutoregressionsRecord {
        coefficients: coefficients.into_pyarray(py),
        variances: variances.into_pyarray(py),
    })
}

/// Partial autocorrelations from lag 0, and the error variance at each.
#[derive(IntoPyObject)]
pub struct BurgRecord<'py> {
    partials: Output<'py>,
    variances: Output<'py>,
}

/// Burg's estimates.
#[pyfunction]
pub fn burg(x: Input<'_>, lags: usize, centre: bool) -> PyResult<BurgRecord<'_>> {
    let py = x.py();
    let x = x.as_slice()?;
    let Burg { partials, variances } =
        run(py, |runtime| correlation::burg(x, lags, centre, runtime))?;
    Ok(BurgRecord { partials: partials.into_pyarray(py), variances: variances.into_pyarray(py) })
}

/// The two parts into which a filter splits a series.
#[derive(IntoPyObject)]
pub struct CycleTrendRecord<'py> {
    cycle: Output<'py>,
    trend: Output<'py>,
}

/// The Hodrick-Prescott filter.
#[pyfunction]
pub fn hodrick_prescott(x: Input<'_>, smoothing: f64) -> PyResult<CycleTrendRecord<'_>> {
    let py = x.py();
    let x = x.as_slice()?;
    let Decomposition { cycle, trend } =
        run(py, |runtime| filters::hodrick_prescott(x, smoothing, runtime))?;
    Ok(CycleTrendRecord { cycle: cycle.into_pyarray(py), trend: trend.into_pyarray(py) })
}

/// The Baxter-King filter, which keeps the periods from `low` to `high`.
#[pyfunction]
pub fn baxter_king(x: Input<'_>, low: f64, high: f64, half_width: usize) -> PyResult<Output<'_>> {
    let py = x.py();
    let x = x.as_slice()?;
    let band = Band { shortest_period: low, longest_period: high };
    run_to_array(py, |runtime| filters::baxter_king(x, band, half_width, runtime))
}

/// The Christiano-Fitzgerald filter, which keeps the periods from `low` to `high`.
#[pyfunction]
pub fn christiano_fitzgerald(
    x: Input<'_>,
    low: f64,
    high: f64,
    drift: bool,
) -> PyResult<CycleTrendRecord<'_>> {
    let py = x.py();
    let x = x.as_slice()?;
    let band = Band { shortest_period: low, longest_period: high };
    let Decomposition { cycle, trend } =
        run(py, |runtime| filters::christiano_fitzgerald(x, band, drift, runtime))?;
    Ok(CycleTrendRecord { cycle: cycle.into_pyarray(py), trend: trend.into_pyarray(py) })
}

/// The weighted sum of each full window.
#[pyfunction]
pub fn moving_sum<'py>(x: Input<'py>, weights: Input<'py>) -> PyResult<Output<'py>> {
    let py = x.py();
    let x = x.as_slice()?;
    let weights = weights.as_slice()?;
    run_to_array(py, |runtime| filters::moving_sum(x, weights, runtime))
}

/// Runs an autoregression over rows of `width` values, from row `start`.
#[pyfunction]
pub fn recurse<'py>(
    x: Input<'py>,
    coefficients: Input<'py>,
    width: usize,
    start: usize,
) -> PyResult<Output<'py>> {
    let py = x.py();
    let x = x.as_slice()?;
    let coefficients = coefficients.as_slice()?;
    run_to_array(py, |runtime| {
        filters::recursive_filter(x.to_vec(), coefficients, width, start, runtime)
    })
}

/// The weights and the variance of each step of the innovations algorithm, by rows.
#[pyfunction]
pub fn innovation_weights<'py>(autocovariances: Input<'py>, n: usize) -> PyResult<Output<'py>> {
    let py = autocovariances.py();
    let autocovariances = autocovariances.as_slice()?;
    run_to_array(py, |runtime| timegrain_tsa::innovations::weights(autocovariances, n, runtime))
}

/// The innovations of a series, under a row of weights for each value.
#[pyfunction]
pub fn weighted_innovations<'py>(
    x: Input<'py>,
    weights: Input<'py>,
    n_lags: usize,
) -> PyResult<Output<'py>> {
    let py = x.py();
    let x = x.as_slice()?;
    let weights = weights.as_slice()?;
    run_to_array(py, |_| timegrain_tsa::innovations::filter(x, weights, n_lags))
}

/// A column of a design matrix: which series it comes from, and where in that it starts.
#[derive(FromPyObject)]
pub struct DesignColumn {
    series: usize,
    start: usize,
}

/// The triangular factor of the design matrix with these columns, by rows.
#[pyfunction]
pub fn triangle<'py>(
    py: Python<'py>,
    series: Vec<Input<'py>>,
    columns: Vec<DesignColumn>,
    rows: usize,
) -> PyResult<Output<'py>> {
    let series = series.iter().map(|values| values.as_slice()).collect::<Result<Vec<_>, _>>()?;
    let columns: Vec<_> =
        columns.iter().map(|&DesignColumn { series, start }| Column { series, start }).collect();
    run_to_array(py, |runtime| least_squares::triangular_factor(&series, &columns, rows, runtime))
}

/// The inverse of a triangular factor's first `count` rows and columns; `None` if it is singular.
#[pyfunction]
pub fn invert(triangle: Input<'_>, count: usize) -> PyResult<Option<Output<'_>>> {
    let py = triangle.py();
    let triangle = triangle.as_slice()?;
    let inverse = run(py, |runtime| least_squares::invert_triangle(triangle, count, runtime))?;
    Ok(inverse.map(|inverse| inverse.into_pyarray(py)))
}

/// The statistic, its lags, and the criterion that chose them.
#[derive(IntoPyObject)]
pub struct DickeyFullerRecord {
    statistic: f64,
    lags: usize,
    criterion: Option<f64>,
}

/// The augmented Dickey-Fuller test. Without a `rule` it takes `max_lags` lags.
#[pyfunction]
pub fn dickey_fuller(
    x: Input<'_>,
    trend_terms: usize,
    max_lags: usize,
    rule: Option<&str>,
) -> PyResult<DickeyFullerRecord> {
    let rule = match rule {
        None => LagRule::Fixed,
        Some("aic") => LagRule::Akaike,
        Some("bic") => LagRule::Schwarz,
        Some("t-stat") => LagRule::Significance,
        Some(other) => return unknown(other),
    };
    let py = x.py();
    let x = x.as_slice()?;
    let test =
        run(py, |runtime| unit_root::dickey_fuller(x, trend_terms, max_lags, rule, runtime))?;
    Ok(DickeyFullerRecord { statistic: test.statistic, lags: test.lags, criterion: test.criterion })
}

/// The statistic, and the lags of its long-run variance.
#[derive(IntoPyObject)]
pub struct KpssRecord {
    statistic: f64,
    lags: usize,
}

/// The KPSS test of stationarity about a level or a linear trend.
#[pyfunction]
pub fn kpss(x: Input<'_>, trend: bool, lags: Option<usize>) -> PyResult<KpssRecord> {
    let py = x.py();
    let x = x.as_slice()?;
    let Kpss { statistic, lags } = run(py, |runtime| unit_root::kpss(x, trend, lags, runtime))?;
    Ok(KpssRecord { statistic, lags })
}

/// A Markov-switching regression, as a dict. `x` has its rows end to end.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct MarkovDesign<'py> {
    y: Input<'py>,
    x: Input<'py>,
    regimes: usize,
    switching: Vec<bool>,
    switching_variance: bool,
}

impl MarkovDesign<'_> {
    fn regression(&self) -> PyResult<Regression<'_>> {
        Ok(Regression {
            y: self.y.as_slice()?,
            x: self.x.as_slice()?,
            n_regimes: self.regimes,
            switching: &self.switching,
            switching_variance: self.switching_variance,
        })
    }
}

/// The best parameters that the search found.
#[derive(IntoPyObject)]
pub struct MarkovFitRecord<'py> {
    params: Output<'py>,
    converged: bool,
}

/// Maximises the likelihood from `starts`, which holds vectors of `size` parameters end to end.
#[pyfunction]
pub fn fit_markov<'py>(
    design: MarkovDesign<'py>,
    starts: Input<'py>,
    size: usize,
    explore: bool,
    em_steps: usize,
    iterations: usize,
) -> PyResult<MarkovFitRecord<'py>> {
    let py = starts.py();
    let regression = design.regression()?;
    let search =
        Search { starts: starts.as_slice()?, n_params: size, explore, em_steps, iterations };
    let fit = run(py, |runtime| markov::fit(&regression, &search, runtime))?;
    Ok(MarkovFitRecord { params: fit.parameters.into_pyarray(py), converged: fit.converged })
}

/// Each observation's log-likelihood, and the probabilities of the regimes, by rows.
#[derive(IntoPyObject)]
pub struct RegimesRecord<'py> {
    loglikes: Output<'py>,
    predicted: Output<'py>,
    filtered: Output<'py>,
    smoothed: Output<'py>,
}

/// Hamilton's filter and, if asked, Kim's smoother.
#[pyfunction]
pub fn infer_markov<'py>(
    design: MarkovDesign<'py>,
    params: Input<'py>,
    smooth: bool,
) -> PyResult<RegimesRecord<'py>> {
    let py = params.py();
    let regression = design.regression()?;
    let params = params.as_slice()?;
    let regimes = run(py, |_| regression.infer(params, smooth))?;
    Ok(RegimesRecord {
        loglikes: regimes.loglikes.into_pyarray(py),
        predicted: regimes.predicted.into_pyarray(py),
        filtered: regimes.filtered.into_pyarray(py),
        smoothed: regimes.smoothed.into_pyarray(py),
    })
}

/// The log-likelihood at each vector of `size` parameters in `params`.
#[pyfunction]
pub fn markov_loglikes<'py>(
    design: MarkovDesign<'py>,
    params: Input<'py>,
    size: usize,
) -> PyResult<Output<'py>> {
    let py = params.py();
    let regression = design.regression()?;
    let params = params.as_slice()?;
    run_to_array(py, |runtime| regression.loglikes(params, size, runtime))
}

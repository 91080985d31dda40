//! The Buys-Ballot decomposition.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timegrain_grains::buys_ballot as decomposition;
use timegrain_grains::buys_ballot::{Options, SlopeMethod};

use crate::convert::{Input, Output, unknown};
use crate::runtime::run;

/// How the table is laid out, and how its trend is estimated.
#[derive(FromPyObject)]
pub struct BuysBallotOptions {
    period: usize,
    method: String,
    multiplicative: bool,
    keep_incomplete: bool,
}

/// The trend and the seasonal effects. `fitted` runs on through the forecasts.
#[derive(IntoPyObject)]
pub struct BuysBallotRecord<'py> {
    intercept: f64,
    slope: f64,
    seasonal: Output<'py>,
    weights: Output<'py>,
    intercept_stderr: f64,
    slope_stderr: f64,
    fitted: Output<'py>,
    forecast_stderr: Output<'py>,
}

/// Decomposes `x`, and forecasts so many `steps`.
#[pyfunction]
pub fn buys_ballot(
    x: Input<'_>,
    options: BuysBallotOptions,
    steps: usize,
) -> PyResult<BuysBallotRecord<'_>> {
    let py = x.py();
    let values = x.as_slice()?;
    let slope = match options.method.as_str() {
        "blue" => SlopeMethod::Blue,
        "chain" => SlopeMethod::Chain,
        "fixed" => SlopeMethod::Fixed,
        "ols" => SlopeMethod::LeastSquares,
        other => return unknown(other),
    };
    let options = Options {
        period: options.period,
        slope,
        multiplicative: options.multiplicative,
        keep_incomplete_row: options.keep_incomplete,
    };
    let parts = run(py, |_| decomposition::buys_ballot(values, options, steps))?;
    Ok(BuysBallotRecord {
        intercept: parts.intercept,
        slope: parts.slope,
        seasonal: parts.seasonal.into_pyarray(py),
        weights: parts.weights.into_pyarray(py),
        intercept_stderr: parts.intercept_stderr,
        slope_stderr: parts.slope_stderr,
        fitted: parts.fitted.into_pyarray(py),
        forecast_stderr: parts.forecast_stderr.into_pyarray(py),
    })
}

//! Exponential smoothing as `tsa` offers it, with all its parameters in one list.
//!
//! That holds alpha, beta, gamma and phi; the level and the trend; and the next seasonal effects.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timegrain_base::require;
use timegrain_smoothing::marquardt::Parameter;
use timegrain_smoothing::{Bounded, Coupling, Ets, Form, Gains, State};

use crate::convert::{Input, Output, run_to_array, unknown};
use crate::runtime::run;
use crate::smoothing::FormRecord;

fn unpack(form: Form, params: &[f64]) -> timegrain_base::Result<(Ets, State)> {
    require!(params.len() >= 6, "the parameters must hold the gains, the level and the trend");
    let gains = Gains { alpha: params[0], beta: params[1], gamma: params[2], phi: params[3] };
    let state = State { level: params[4], trend: params[5], seasons: params[6..].to_vec() };
    Ok((Ets { form, gains }, state))
}

fn coupling(name: &str) -> PyResult<Coupling> {
    match name {
        "none" => Ok(Coupling::None),
        "capped" => Ok(Coupling::Capped),
        "relative" => Ok(Coupling::Relative),
        other => unknown(other),
    }
}

/// Read from the attributes of a `Search`.
#[derive(FromPyObject)]
pub struct Search {
    starts: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    couplings: [String; 2],
    is_holts_beta: bool,
    searches_grid: bool,
}

/// The best parameters within the bounds, and whether the search converged.
#[pyfunction]
pub fn fit_bounded_smoothing(
    x: Input<'_>,
    form: FormRecord,
    search: Search,
) -> PyResult<(Vec<f64>, bool)> {
    let values = x.as_slice()?;
    let bounds = search.lower.iter().zip(&search.upper);
    let parameter = |(&start, (&lower, &upper))| Parameter { start, lower, upper };
    let model = Bounded {
        form: form.try_into()?,
        parameters: search.starts.iter().zip(bounds).map(parameter).collect(),
        couplings: [coupling(&search.couplings[0])?, coupling(&search.couplings[1])?],
        is_holts_beta: search.is_holts_beta,
    };
    run(x.py(), |runtime| model.fit(values, search.searches_grid, runtime))
}

/// The prediction of each value, and the states after it.
#[derive(IntoPyObject)]
pub struct TraceRecord<'py> {
    predictions: Output<'py>,
    levels: Output<'py>,
    trends: Output<'py>,
    seasons: Output<'py>,
}

/// Runs a model over `x`.
#[pyfunction]
pub fn trace_smoothing(
    x: Input<'_>,
    form: FormRecord,
    params: Vec<f64>,
) -> PyResult<TraceRecord<'_>> {
    let py = x.py();
    let values = x.as_slice()?;
    let form = form.try_into()?;
    let trace = run(py, |_| {
        let (model, state) = unpack(form, &params)?;
        model.trace(&state, values)
    })?;
    Ok(TraceRecord {
        predictions: trace.predictions.into_pyarray(py),
        levels: trace.levels.into_pyarray(py),
        trends: trace.trends.into_pyarray(py),
        seasons: trace.seasons.into_pyarray(py),
    })
}

/// The paths that these errors give, end to end.
#[pyfunction]
pub fn simulate_smoothing(
    errors: Input<'_>,
    length: usize,
    form: FormRecord,
    params: Vec<f64>,
) -> PyResult<Output<'_>> {
    let py = errors.py();
    let errors = errors.as_slice()?;
    let form = form.try_into()?;
    run_to_array(py, |_| {
        let (model, state) = unpack(form, &params)?;
        model.simulate(&state, errors, length)
    })
}

/// The Box-Cox power of greatest likelihood.
#[pyfunction]
pub fn box_cox_power(x: Input<'_>) -> PyResult<f64> {
    let values = x.as_slice()?;
    run(x.py(), |runtime| timegrain_tsa::box_cox::best_power(values, runtime))
}

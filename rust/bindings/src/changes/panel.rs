//! Many series in one call.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timegrain_arima::{Request, Specification};
use timegrain_changes::monitor::Watch;
use timegrain_changes::panel::{Adjustment, Forecasts, Outcomes, Panel, TestResult};
use timegrain_montecarlo::Simulation;
use timegrain_series::Timing;

use super::monitor::watch;
use crate::convert::{
    Input, NamedColumn, Output, Sizes, named_columns, regressors, request, specification, timing,
};
use crate::runtime::run;

/// Series end to end. Each lies between two consecutive `bounds`, and has its own period.
#[derive(FromPyObject)]
pub struct Batch<'py> {
    values: Input<'py>,
    bounds: Sizes<'py>,
    periods: Sizes<'py>,
    entries: Vec<Entry<'py>>,
    #[pyo3(from_py_with = timing)]
    timing: Timing,
}

/// What else is known of one series.
#[derive(FromPyObject)]
struct Entry<'py> {
    is_seasonally_adjusted: bool,
    weights: Option<Input<'py>>,
    has_noisy_readings: bool,
    #[pyo3(from_py_with = named_columns)]
    regressors: Vec<NamedColumn<'py>>,
    #[pyo3(from_py_with = named_columns)]
    later_regressors: Vec<NamedColumn<'py>>,
}

impl Entry<'_> {
    fn adjustment(&self) -> PyResult<Adjustment<'_>> {
        Ok(Adjustment {
            is_seasonally_adjusted: self.is_seasonally_adjusted,
            weights: self.weights.as_ref().map(Input::as_slice).transpose()?.unwrap_or_default(),
            has_noisy_readings: self.has_noisy_readings,
            regressors: regressors(&self.regressors)?,
            later_regressors: regressors(&self.later_regressors)?,
        })
    }
}

impl Batch<'_> {
    fn panel(&self) -> PyResult<Panel<'_>> {
        let adjustments = self.entries.iter().map(Entry::adjustment);
        Ok(Panel {
            adjustments: adjustments.collect::<PyResult<_>>()?,
            values: self.values.as_slice()?,
            bounds: self.bounds.as_slice()?,
            periods: self.periods.as_slice()?,
            timing: self.timing.clone(),
        })
    }
}

/// For each series, why it has no result.
fn messages<T>(outcomes: &Outcomes<T>) -> Vec<Option<String>> {
    outcomes.iter().map(|outcome| outcome.as_ref().err().cloned()).collect()
}

/// One test's figures, with an entry for each series: NaN where it failed or was not wanted.
#[derive(IntoPyObject)]
pub struct TestColumns<'py> {
    statistic: Output<'py>,
    pvalue: Output<'py>,
    index: Output<'py>,
    magnitude: Output<'py>,
}

impl<'py> TestColumns<'py> {
    fn new(py: Python<'py>, results: &[Option<&TestResult>]) -> Self {
        let column = |figure: fn(&TestResult) -> f64| {
            let figures = results.iter().map(|result| result.map_or(f64::NAN, figure));
            figures.collect::<Vec<f64>>().into_pyarray(py)
        };
        Self {
            statistic: column(|result| result.statistic),
            pvalue: column(|result| result.pvalue),
            index: column(|result| result.change.index as f64),
            magnitude: column(|result| result.change.magnitude),
        }
    }
}

/// Both tests of each series.
#[derive(IntoPyObject)]
pub struct ScanRecord<'py> {
    level: TestColumns<'py>,
    variance: TestColumns<'py>,
    messages: Vec<Option<String>>,
}

/// Tests each series for one change of each kind that is watched.
#[pyfunction]
pub fn scan_panel<'py>(
    batch: Batch<'py>,
    #[pyo3(from_py_with = specification)] specification: Specification,
    #[pyo3(from_py_with = watch)] watch: Watch,
    trim: f64,
    reps: usize,
    seed: u64,
) -> PyResult<ScanRecord<'py>> {
    let py = batch.values.py();
    let panel = batch.panel()?;
    let simulation = Simulation { reps, seed };
    let outcomes = run(py, |runtime| panel.scan(&specification, watch, trim, simulation, runtime))?;
    let tests = || outcomes.iter().map(|outcome| outcome.as_ref().ok());
    let level: Vec<_> = tests().map(|tests| tests?.level.as_ref()).collect();
    let variance: Vec<_> = tests().map(|tests| tests?.variance.as_ref()).collect();
    Ok(ScanRecord {
        level: TestColumns::new(py, &level),
        variance: TestColumns::new(py, &variance),
        messages: messages(&outcomes),
    })
}

/// The forecasts of each series, end to end: NaN where it failed.
#[derive(IntoPyObject)]
pub struct ForecastsRecord<'py> {
    mean: Output<'py>,
    stderr: Output<'py>,
    has_season: Vec<bool>,
    messages: Vec<Option<String>>,
}

/// Fits each series, and forecasts so many `steps`.
#[pyfunction]
pub fn forecast_panel<'py>(
    batch: Batch<'py>,
    #[pyo3(from_py_with = request)] request: Request,
    steps: usize,
) -> PyResult<ForecastsRecord<'py>> {
    let py = batch.values.py();
    let panel = batch.panel()?;
    let batch_size = panel.periods.len();
    let blank = || run(py, |_| Ok(vec![f64::NAN; batch_size * steps]));
    let mut mean = blank()?;
    let mut stderr = blank()?;
    let outcomes = run(py, |runtime| panel.forecast(&request, steps, runtime))?;
    for (series, outcome) in outcomes.iter().enumerate() {
        if let Ok(Forecasts { prediction, .. }) = outcome {
            let rows = series * steps..(series + 1) * steps;
            mean[rows.clone()].copy_from_slice(&prediction.mean);
            stderr[rows].copy_from_slice(&prediction.stderr);
        }
    }
    Ok(ForecastsRecord {
        mean: mean.into_pyarray(py),
        stderr: stderr.into_pyarray(py),
        has_season: outcomes.iter().map(|x| x.as_ref().is_ok_and(|x| x.has_season)).collect(),
        messages: messages(&outcomes),
    })
}

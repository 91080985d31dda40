//! Combined forecasts, and the totals and quantiles of any forecast.

mod record;

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timegrain_forecasting as forecasting;
use timegrain_forecasting::{Block, Demand, Dependence, Fitted, Forecaster, Parts, Rows, Setting};

use crate::baseline::each::{Case, CoreCase, n_values, records};
use crate::baseline::{ClockRecord, DecompositionRecord, OptionsRecord};
use crate::changes::search::ShiftRecord;
use crate::convert::{Data, Input, Output, run_to_array};
use crate::runtime::run;
use record::{ForecasterRecord, method};

/// Fitting one value is taken to cost as much as simulating this many. It only decides how many
/// threads are worth starting.
const WORK_PER_VALUE: usize = 2_000;

/// A combination of models after its latest value. It never changes.
#[pyclass(frozen, module = "timegrain._core")]
pub struct Combination(Forecaster);

/// Forecasts with their standard errors, and the fields of a [`Dependence`].
#[derive(IntoPyObject)]
pub struct CombinedRecord<'py> {
    mean: Output<'py>,
    stderr: Output<'py>,
    psi: Output<'py>,
    shared: Output<'py>,
    df: f64,
}

#[pymethods]
impl Combination {
    #[new]
    fn new(record: ForecasterRecord) -> PyResult<Self> {
        Ok(Self(record.try_into()?))
    }

    /// The plain values from which it can be made again.
    fn record(&self) -> ForecasterRecord {
        self.0.clone().into()
    }

    /// Forecasts the rows that follow, given what the baseline does to them.
    fn forecast<'py>(
        &self,
        future: Data<'py>,
        offsets: Input<'py>,
        deviations: Option<Input<'py>>,
    ) -> PyResult<CombinedRecord<'py>> {
        let py = future.py();
        let offsets = offsets.as_slice()?;
        let deviations = slice_or_empty(&deviations)?;
        let forecast =
            future.run(|x, runtime| self.0.forecast(Rows { x, offsets, deviations }, runtime))?;
        Ok(CombinedRecord {
            mean: forecast.mean.into_pyarray(py),
            stderr: forecast.stderr.into_pyarray(py),
            psi: forecast.dependence.psi.into_pyarray(py),
            shared: forecast.dependence.shared.into_pyarray(py),
            df: self.0.spread.df(),
        })
    }

    /// The combination after the rows that follow.
    fn updated(
        &self,
        new: Data<'_>,
        offsets: Input<'_>,
        deviations: Option<Input<'_>>,
    ) -> PyResult<Self> {
        let offsets = offsets.as_slice()?;
        let deviations = slice_or_empty(&deviations)?;
        let mut later = self.0.clone();
        new.run(|x, runtime| later.update(Rows { x, offsets, deviations }, runtime))?;
        Ok(Self(later))
    }
}

fn slice_or_empty<'a>(values: &'a Option<Input<'_>>) -> PyResult<&'a [f64]> {
    Ok(values.as_ref().map(Input::as_slice).transpose()?.unwrap_or_default())
}

/// A combination, with what was found in its history.
#[derive(IntoPyObject)]
pub struct FittedRecord<'py> {
    combination: Combination,
    decomposition: DecompositionRecord<'py>,
    shifts: Vec<ShiftRecord>,
    is_intermittent: bool,
}

impl<'py> FittedRecord<'py> {
    fn new(py: Python<'py>, Fitted { forecaster, decomposition, shifts }: Fitted) -> Self {
        Self {
            is_intermittent: forecaster.is_intermittent,
            combination: Combination(forecaster),
            decomposition: DecompositionRecord::new(py, decomposition),
            shifts: shifts.into_iter().map(Into::into).collect(),
        }
    }
}

/// Fits a combination. `without` names members, "changes" or "replay", for a study of the parts.
#[pyfunction]
pub fn fit_combination<'py>(
    x: Data<'py>,
    clock: ClockRecord<'py>,
    options: OptionsRecord,
    period: usize,
    without: Vec<String>,
) -> PyResult<FittedRecord<'py>> {
    let py = x.py();
    let mut parts = Parts::default();
    for name in without {
        match name.as_str() {
            "changes" => parts.ignores_changes = true,
            "replay" => parts.ignores_replay = true,
            member => parts.left_out.push(method(member)?),
        }
    }
    let clock = clock.clock()?;
    let setting = Setting { clock: &clock, baseline: options.options(), period };
    let fitted = x.run(|x, runtime| forecasting::fit(x, &setting, &parts, runtime))?;
    Ok(FittedRecord::new(py, fitted))
}

/// Fits a combination to each series. One that fails gives a message, and harms no other.
#[pyfunction]
pub fn fit_combinations<'py>(
    py: Python<'py>,
    cases: Vec<Case<'py>>,
    periods: Vec<usize>,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let cases = cases.iter().map(Case::for_core).collect::<PyResult<Vec<_>>>()?;
    let outcomes = run(py, |runtime| {
        runtime.outcomes(cases.len(), WORK_PER_VALUE * n_values(&cases), |i, runtime| {
            let CoreCase { x, clock, options } = &cases[i];
            let setting = Setting { clock, baseline: *options, period: periods[i] };
            forecasting::fit(&x.clone()?, &setting, &Parts::default(), runtime)
        })
    })?;
    records(py, outcomes, |fitted| FittedRecord::new(py, fitted))
}

/// The standard error of each weighted sum of forecasts. A block is its start and its weights.
#[pyfunction]
pub fn stderr_of_totals<'py>(
    stderr: Input<'py>,
    psi: Vec<f64>,
    shared: Vec<f64>,
    blocks: Vec<(usize, Vec<f64>)>,
) -> PyResult<Output<'py>> {
    let blocks: Vec<Block> =
        blocks.into_iter().map(|(start, weights)| Block { start, weights }).collect();
    let of_steps = stderr.as_slice()?;
    run_to_array(stderr.py(), |runtime| {
        Dependence { psi, shared }.stderr_of(&blocks, of_steps, runtime)
    })
}

/// One quantile of each of some values that may be zero.
#[pyfunction]
pub fn demand_quantiles<'py>(
    means: Input<'py>,
    deviations: Input<'py>,
    orders_per_unit: f64,
    is_whole: bool,
    probability: f64,
) -> PyResult<Output<'py>> {
    let demand = Demand { orders_per_unit, is_whole };
    let pairs = means.as_slice()?.iter().zip(deviations.as_slice()?);
    run_to_array(means.py(), |runtime| {
        let quantile = |(&mean, &deviation)| {
            runtime.check().map(|()| demand.quantile(mean, deviation, probability))
        };
        pairs.map(quantile).collect()
    })
}

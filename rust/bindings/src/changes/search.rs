//! The search for several changes.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timegrain_arima::Request;
use timegrain_arima::select::Form;
use timegrain_search as search;
use timegrain_search::{Estimate, Kind, Kinds, Phase, Query, Shape, Shift};

use crate::baseline::each::{Case, CoreCase, n_values, records};
use crate::baseline::{ClockRecord, DecompositionRecord, OptionsRecord};
use crate::convert::{Data, Output, request};
use crate::runtime::run;

/// Searching one value is taken to cost as much as simulating this many. It only decides how many
/// threads are worth starting.
const WORK_PER_VALUE: usize = 1000;

/// One of the changes found. `first` and `last` bound the confidence set for its date.
#[derive(IntoPyObject)]
pub struct ShiftRecord {
    kind: &'static str,
    index: usize,
    first: usize,
    last: usize,
    before: f64,
    after: f64,
    magnitude: f64,
    stderr: f64,
    pvalue: f64,
    duration: Option<usize>,
    decay: Option<f64>,
}

impl From<Shift> for ShiftRecord {
    fn from(shift: Shift) -> Self {
        Self {
            kind: match shift.kind {
                Kind::Level => "level",
                Kind::Trend => "trend",
                Kind::Variance => "variance",
                Kind::Spike => "spike",
            },
            index: shift.index,
            first: shift.dates.start,
            last: shift.dates.end - 1,
            before: shift.before,
            after: shift.after,
            magnitude: shift.magnitude,
            stderr: shift.stderr,
            pvalue: shift.pvalue,
            duration: shift.duration,
            decay: shift.decay,
        }
    }
}

/// A straight stretch of the series.
#[derive(IntoPyObject)]
pub struct PhaseRecord {
    index: usize,
    stop: usize,
    first: f64,
    last: f64,
}

impl From<Phase> for PhaseRecord {
    fn from(Phase { span, first, last }: Phase) -> Self {
        Self { index: span.start, stop: span.end, first, last }
    }
}

/// One effect in the mean, on the transformed scale and in one fine step.
#[derive(IntoPyObject)]
pub struct EffectRecord {
    shape: &'static str,
    position: usize,
    size: f64,
    stderr: f64,
    length: usize,
    decay: f64,
}

impl From<Estimate> for EffectRecord {
    fn from(Estimate { effect, size, stderr, .. }: Estimate) -> Self {
        let step =
            Self { shape: "step", position: effect.position, size, stderr, length: 1, decay: 0.0 };
        match effect.shape {
            Shape::Step => step,
            Shape::Transition(length) => Self { length, ..step },
            Shape::Ramp => Self { shape: "ramp", ..step },
            Shape::Hold(length) => Self { shape: "hold", length, ..step },
            Shape::Fade(decay) => Self { shape: "fade", decay, ..step },
        }
    }
}

/// The fields of a `Request` for the model that the search ended with.
#[derive(IntoPyObject)]
pub struct RequestRecord {
    order: [usize; 3],
    seasonal_order: [usize; 3],
    period: usize,
    mean: bool,
}

impl From<Form> for RequestRecord {
    fn from(Form { order, has_mean, .. }: Form) -> Self {
        Self {
            order: [order.p, order.d, order.q],
            seasonal_order: [order.seasonal_p, order.seasonal_d, order.seasonal_q],
            period: order.period,
            mean: has_mean,
        }
    }
}

/// All that the search found. The list is `complete` unless the search met its limit.
#[derive(IntoPyObject)]
pub struct SearchRecord<'py> {
    shifts: Vec<ShiftRecord>,
    phases: Vec<PhaseRecord>,
    effects: Vec<EffectRecord>,
    decomposition: DecompositionRecord<'py>,
    request: RequestRecord,
    trend: bool,
    adjusted: Output<'py>,
    level: Option<Output<'py>>,
    complete: bool,
}

fn named_kinds(names: &[String]) -> Kinds {
    let is_wanted = |kind: &str| names.iter().any(|name| name == kind);
    Kinds {
        level: is_wanted("level"),
        trend: is_wanted("trend"),
        variance: is_wanted("variance"),
        spike: is_wanted("spike"),
    }
}

/// Finds the changes of the named `kinds`.
#[pyfunction]
pub fn find_shifts<'py>(
    x: Data<'py>,
    clock: ClockRecord<'py>,
    options: OptionsRecord,
    #[pyo3(from_py_with = request)] request: Request,
    kinds: Vec<String>,
    alpha: f64,
) -> PyResult<SearchRecord<'py>> {
    let py = x.py();
    let kinds = named_kinds(&kinds);
    let clock = clock.clock()?;
    let query = Query { clock: &clock, baseline: options.options(), request, kinds, alpha };
    let found = x.run(|x, runtime| search::find_shifts(x, &query, runtime))?;
    Ok(SearchRecord {
        shifts: found.shifts.into_iter().map(Into::into).collect(),
        phases: found.phases.into_iter().map(Into::into).collect(),
        effects: found.effects.into_iter().map(Into::into).collect(),
        decomposition: DecompositionRecord::new(py, found.decomposition),
        request: found.form.into(),
        trend: found.form.has_trend,
        adjusted: found.adjusted.into_pyarray(py),
        level: found.level.map(|level| level.into_pyarray(py)),
        complete: found.is_complete,
    })
}

/// A `Request`, as an item of a list.
#[derive(FromPyObject)]
pub struct ListedRequest(#[pyo3(from_py_with = request)] Request);

/// The changes in one series of many.
#[derive(IntoPyObject)]
struct ChangesRecord {
    shifts: Vec<ShiftRecord>,
    complete: bool,
    lasting_pvalue: f64,
    spike_pvalue: f64,
}

/// Finds the changes in each series, under its own request. One that fails gives a message.
#[pyfunction]
pub fn find_shifts_each<'py>(
    py: Python<'py>,
    cases: Vec<Case<'py>>,
    requests: Vec<ListedRequest>,
    kinds: Vec<String>,
    alpha: f64,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let kinds = named_kinds(&kinds);
    let cases = cases.iter().map(Case::for_core).collect::<PyResult<Vec<_>>>()?;
    let outcomes = run(py, |runtime| {
        runtime.outcomes(cases.len(), WORK_PER_VALUE * n_values(&cases), |i, runtime| {
            let CoreCase { x, clock, options } = &cases[i];
            let query = Query { clock, baseline: *options, request: requests[i].0, kinds, alpha };
            let x = x.clone()?;
            let found = search::find_shifts(&x, &query, runtime)?;
            let significance = search::significance(&x, &query, &found.shifts, runtime)?;
            Ok(ChangesRecord {
                shifts: found.shifts.into_iter().map(Into::into).collect(),
                complete: found.is_complete,
                lasting_pvalue: significance.lasting,
                spike_pvalue: significance.spikes,
            })
        })
    })?;
    records(py, outcomes, |record| record)
}

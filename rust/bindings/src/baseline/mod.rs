//! Estimating what is normal for a series, and continuing it.

pub mod each;
mod record;

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::intern;
use pyo3::prelude::*;
use timegrain_baseline as baseline;
use timegrain_baseline::{
    Baseline, Clock, Component, Decomposition, Holiday, Options, Scale, Source, Step,
};

use crate::convert::{Data, Output, unknown};
use crate::runtime::{InputError, run};
pub use record::BaselineRecord;
use record::calendar_name;
pub use record::{transform, transform_name};

/// The times of some rows, read from the attributes of a `Clock`.
#[derive(FromPyObject)]
pub struct ClockRecord<'py> {
    /// "row", "months", "elapsed" or "business_day".
    unit: String,
    /// The months or the microseconds in a step.
    size: i64,
    first_row: usize,
    length: usize,
    local_times: PyReadonlyArray1<'py, i64>,
}

impl ClockRecord<'_> {
    /// The core's form of it.
    pub fn clock(&self) -> PyResult<Clock<'_>> {
        let step = match self.unit.as_str() {
            "row" => Step::Row,
            "months" if self.size > 0 => Step::Months(self.size as usize),
            "elapsed" if self.size > 0 => Step::Elapsed(self.size),
            "business_day" => Step::BusinessDay,
            other => return unknown(other),
        };
        let local_times = self.local_times.as_slice()?;
        if step != Step::Row && local_times.len() != self.length {
            return Err(InputError::new_err("the clock needs a time for each row"));
        }
        Ok(Clock { step, rows: self.first_row..self.first_row + self.length, local_times })
    }
}

/// Reads pairs of a day, counted from the start of 1970, and the number of its name.
pub fn holidays(object: &Bound<'_, PyAny>) -> PyResult<Vec<Holiday>> {
    let pairs: Vec<(i64, usize)> = object.extract()?;
    Ok(pairs.into_iter().map(|(day, name)| Holiday { day, name }).collect())
}

/// What the user says of the baseline, read from the attributes of a `BaselineOptions`.
pub struct OptionsRecord {
    scale: Scale,
    periods: Option<Vec<f64>>,
    holidays: Vec<Holiday>,
    learns: bool,
    longest_left_in: usize,
}

impl FromPyObject<'_, '_> for OptionsRecord {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let py = object.py();
        let name: Option<String> = object.getattr(intern!(py, "transform"))?.extract()?;
        Ok(Self {
            scale: match name.as_deref() {
                Some("auto") => Scale::Auto,
                name => Scale::Given(transform(name)?),
            },
            periods: object.getattr(intern!(py, "periods"))?.extract()?,
            holidays: holidays(&object.getattr(intern!(py, "holidays"))?)?,
            learns: object.getattr(intern!(py, "learns"))?.extract()?,
            longest_left_in: object.getattr(intern!(py, "longest_left_in"))?.extract()?,
        })
    }
}

impl OptionsRecord {
    /// The core's form of them.
    pub fn options(&self) -> Options<'_> {
        Options {
            scale: self.scale,
            periods: self.periods.as_deref(),
            holidays: &self.holidays,
            learns: self.learns,
            longest_left_in: self.longest_left_in,
        }
    }
}

/// One part of what is normal. A season's `source` is "season", and `season` is then its position.
#[derive(IntoPyObject)]
pub struct ComponentRecord<'py> {
    source: &'static str,
    season: Option<usize>,
    values: Output<'py>,
}

impl<'py> ComponentRecord<'py> {
    fn new(py: Python<'py>, Component { source, values }: Component) -> Self {
        let (source, season) = match source {
            Source::Season(position) => ("season", Some(position)),
            Source::Calendar(kind) => (calendar_name(kind), None),
            Source::Holidays => ("holidays", None),
            Source::RecurringDays => ("recurring days", None),
        };
        Self { source, season, values: values.into_pyarray(py) }
    }
}

/// A series split into what is normal and the rest.
#[derive(IntoPyObject)]
pub struct DecompositionRecord<'py> {
    baseline: BaselineRecord,
    components: Vec<ComponentRecord<'py>>,
    remainder: Output<'py>,
    weights: Option<Output<'py>>,
}

impl<'py> DecompositionRecord<'py> {
    /// Hands the core's arrays to Python.
    pub fn new(py: Python<'py>, found: Decomposition) -> Self {
        Self {
            baseline: found.baseline.into(),
            components: found.components.into_iter().map(|x| ComponentRecord::new(py, x)).collect(),
            remainder: found.remainder.into_pyarray(py),
            weights: (!found.weights.is_empty()).then(|| found.weights.into_pyarray(py)),
        }
    }
}

/// Estimates the baseline of a series.
#[pyfunction]
pub fn decompose<'py>(
    x: Data<'py>,
    clock: ClockRecord<'py>,
    options: OptionsRecord,
) -> PyResult<DecompositionRecord<'py>> {
    let py = x.py();
    let clock = clock.clock()?;
    let found = x.run(|x, _| baseline::decompose(x, &clock, &options.options()))?;
    Ok(DecompositionRecord::new(py, found))
}

/// The share of the noise at weight 1 that the weights of a series do not explain.
#[pyfunction]
pub fn unweighted_share(
    x: Data<'_>,
    clock: ClockRecord<'_>,
    options: OptionsRecord,
) -> PyResult<f64> {
    let clock = clock.clock()?;
    x.run(|x, _| baseline::unweighted_share(x, &clock, &options.options()))
}

/// What is normal at later rows.
#[derive(IntoPyObject)]
pub struct ContinuationRecord<'py> {
    components: Vec<ComponentRecord<'py>>,
    offsets: Output<'py>,
    weights: Option<Output<'py>>,
}

/// Continues a baseline over later rows.
#[pyfunction]
pub fn continue_baseline<'py>(
    py: Python<'py>,
    baseline: BaselineRecord,
    clock: ClockRecord<'py>,
    #[pyo3(from_py_with = holidays)] holidays: Vec<Holiday>,
) -> PyResult<ContinuationRecord<'py>> {
    let baseline = Baseline::try_from(baseline)?;
    let clock = clock.clock()?;
    let (components, weights) = run(py, |_| {
        Ok((baseline.components(&clock, &holidays), baseline.weights(&clock, &holidays)))
    })?;
    Ok(ContinuationRecord {
        offsets: baseline.offsets(&components, clock.rows.len()).into_pyarray(py),
        components: components.into_iter().map(|x| ComponentRecord::new(py, x)).collect(),
        weights: (!weights.is_empty()).then(|| weights.into_pyarray(py)),
    })
}

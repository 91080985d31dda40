//! The base of `timegrain.Monitor`, so that an update seldom runs any Python.

use numpy::IntoPyArray;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyTuple};
use timegrain_arima::{Arima, Request, State};
use timegrain_changes::monitor::{AlarmKind, Baseline, Memory, Monitor, Rule, Thresholds, Watch};
use timegrain_changes::shifts::Calibration;
use timegrain_series::Grain;

use super::upcoming::{Adjusted, Upcoming};
use crate::baseline::transform;
use crate::convert::{Data, Input, Model, Output, calibration, grain, model, request};
use crate::runtime::{InputError, run};

/// Reads a `Watch`.
pub fn watch(object: &Bound<'_, PyAny>) -> PyResult<Watch> {
    let py = object.py();
    Ok(Watch {
        level: object.getattr(intern!(py, "level"))?.extract()?,
        variance: object.getattr(intern!(py, "variance"))?.extract()?,
    })
}

/// The thresholds, under the keys that saved monitors have: `level` is that of the CUSUM charts,
/// and `variance` that of a single error.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct ThresholdsRecord {
    level: f64,
    variance: f64,
}

/// What a monitor learns from its history.
#[derive(IntoPyObject)]
pub struct StartRecord {
    model: Model,
    thresholds: ThresholdsRecord,
}

/// The running moments of the errors that new ones are compared with.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct BaselineRecord {
    count: f64,
    mean: f64,
    squares: f64,
}

/// All that changes with each value: the core's [`Memory`], and the filter's [`State`].
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct Snapshot<Array> {
    position: usize,
    since: usize,
    needed: f64,
    baseline: BaselineRecord,
    sums: Array,
    recent: Array,
    mean: Array,
    covariance: Array,
}

impl Snapshot<Input<'_>> {
    fn memory(&self) -> PyResult<Memory> {
        let foreign = |_| InputError::new_err("the state does not belong to a monitor");
        let BaselineRecord { count, mean, squares } = self.baseline;
        Ok(Memory {
            position: self.position,
            charts_start: self.since,
            required_count: self.needed,
            baseline: Baseline { count, mean, sum_of_squares: squares },
            cusums: self.sums.as_slice()?.try_into().map_err(foreign)?,
            recent_errors: self.recent.as_slice()?.try_into().map_err(foreign)?,
        })
    }

    fn state(&self) -> PyResult<State> {
        Ok(State {
            mean: self.mean.as_slice()?.to_vec(),
            covariance: self.covariance.as_slice()?.to_vec(),
            unknowns: Vec::new(),
        })
    }
}

/// A change that the monitor found.
#[derive(IntoPyObject)]
struct AlarmRecord {
    kind: &'static str,
    index: usize,
    detected_at: usize,
    magnitude: f64,
    /// What the baseline left of the value that raised the alarm.
    remainder: f64,
}

/// Holds the core's monitor, once `_start` or `_resume` has made it.
#[pyclass(subclass, module = "timegrain._core")]
pub struct MonitorBase {
    monitor: Option<Box<Monitor>>,
    /// `None` if the baseline takes nothing out.
    upcoming: Option<Upcoming>,
}

fn not_started() -> PyErr {
    InputError::new_err("the monitor has no history; make one with timegrain.Monitor")
}

impl MonitorBase {
    /// Borrows the monitor once it knows what is normal for its next value.
    fn borrow_when_ready<'py>(this: &Bound<'py, Self>) -> PyResult<PyRefMut<'py, Self>> {
        loop {
            let borrowed = this.try_borrow_mut()?;
            let position = borrowed.position()?;
            let wanted = borrowed.upcoming.as_ref().and_then(|upcoming| upcoming.wanted(position));
            let Some(count) = wanted else { return Ok(borrowed) };
            // Python may let another thread run, so the borrow ends first.
            drop(borrowed);
            let block = this.call_method1("_upcoming", (position, count))?.extract()?;
            if let Some(upcoming) = &mut this.try_borrow_mut()?.upcoming {
                upcoming.refill(position, block);
            }
        }
    }
}

#[pymethods]
impl MonitorBase {
    #[new]
    #[pyo3(signature = (*_arguments, **_keywords))]
    fn new(_arguments: &Bound<'_, PyTuple>, _keywords: Option<&Bound<'_, PyDict>>) -> Self {
        Self { monitor: None, upcoming: None }
    }

    /// Fits the history, and simulates the thresholds.
    fn _start(
        &mut self,
        history: Data<'_>,
        #[pyo3(from_py_with = request)] request: Request,
        #[pyo3(from_py_with = watch)] watch: Watch,
        horizon: usize,
        #[pyo3(from_py_with = calibration)] calibration: Calibration,
    ) -> PyResult<StartRecord> {
        let monitor = history
            .run(|x, runtime| Monitor::new(x, &request, watch, horizon, calibration, runtime))?;
        let rule = &self.monitor.insert(Box::new(monitor)).rule;
        Ok(StartRecord {
            model: rule.model.clone().into(),
            thresholds: ThresholdsRecord {
                level: rule.thresholds.cusum,
                variance: rule.thresholds.error,
            },
        })
    }

    /// Goes on from a snapshot.
    fn _resume(
        &mut self,
        #[pyo3(from_py_with = model)] model: Arima,
        #[pyo3(from_py_with = grain)] grain: Grain,
        #[pyo3(from_py_with = watch)] watch: Watch,
        thresholds: ThresholdsRecord,
        snapshot: Snapshot<Input<'_>>,
    ) -> PyResult<()> {
        let py = snapshot.sums.py();
        let memory = snapshot.memory()?;
        let state = snapshot.state()?;
        let thresholds = Thresholds { cusum: thresholds.level, error: thresholds.variance };
        let rule = Rule { model, grain, watch, thresholds };
        let monitor = run(py, |runtime| Monitor::resume(rule, memory, state, runtime))?;
        self.monitor = Some(Box::new(monitor));
        Ok(())
    }

    /// From now on, asks the method `_upcoming` what is normal for each new value.
    fn _expect_baseline(&mut self, transform_name: Option<&str>) -> PyResult<()> {
        self.upcoming = Some(Upcoming::new(transform(transform_name)?));
        Ok(())
    }

    /// A copy of all that changes with each value.
    fn _snapshot<'py>(this: &Bound<'py, Self>) -> PyResult<Snapshot<Output<'py>>> {
        let py = this.py();
        let borrowed = this.try_borrow()?;
        let monitor = borrowed.monitor.as_ref().ok_or_else(not_started)?;
        let memory = monitor.memory.clone();
        let state = monitor.state();
        // Making arrays may let another thread run, so the borrow ends first.
        drop(borrowed);
        let Baseline { count, mean, sum_of_squares: squares } = memory.baseline;
        Ok(Snapshot {
            position: memory.position,
            since: memory.charts_start,
            needed: memory.required_count,
            baseline: BaselineRecord { count, mean, squares },
            sums: memory.cusums.to_vec().into_pyarray(py),
            recent: memory.recent_errors.to_vec().into_pyarray(py),
            mean: state.mean.into_pyarray(py),
            covariance: state.covariance.into_pyarray(py),
        })
    }

    /// The position of the next value, with absent dates counted.
    #[getter(_position)]
    fn position(&self) -> PyResult<usize> {
        Ok(self.monitor.as_ref().ok_or_else(not_started)?.memory.position)
    }

    /// Take the next value, and check whether the series has changed.
    ///
    /// Parameters
    /// ----------
    /// value : float or None
    ///     NaN or None is a gap. An infinite value raises an error, and changes nothing.
    /// weight : float, optional
    ///     Its precision, in the units of the history's `weights`, or of 1 if that had none. By
    ///     default it has the typical weight, and 0 makes it a gap.
    ///
    /// Returns
    /// -------
    /// Alarm or None
    ///     An alarm if this value completes the evidence for a change.
    #[pyo3(signature = (value, *, weight=None))]
    fn update<'py>(
        this: &Bound<'py, Self>,
        value: &Bound<'py, PyAny>,
        weight: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let value = match value.cast::<PyFloat>() {
            Ok(value) => value.value(),
            Err(_) => this.call_method1(intern!(this.py(), "_as_value"), (value,))?.extract()?,
        };
        let weight = match weight {
            Some(weight) => {
                this.call_method1(intern!(this.py(), "_as_weight"), (weight,))?.extract()?
            }
            None => 1.0,
        };
        let value = if weight > 0.0 { value } else { f64::NAN };
        let mut borrowed = Self::borrow_when_ready(this)?;
        let Self { monitor, upcoming } = &mut *borrowed;
        let monitor = monitor.as_mut().ok_or_else(not_started)?;
        let Adjusted { remainder, deviation } = match upcoming {
            Some(upcoming) => upcoming.adjust(monitor.memory.position, value)?,
            None => Adjusted { remainder: value, deviation: 1.0 },
        };
        let outcome = monitor.update_weighted(remainder, weight, deviation);
        drop(borrowed);
        let Some(alarm) = outcome.map_err(|error| InputError::new_err(error.to_string()))? else {
            return Ok(None);
        };
        let record = AlarmRecord {
            kind: match alarm.kind {
                AlarmKind::Level => "level",
                AlarmKind::Variance => "variance",
            },
            index: alarm.index,
            detected_at: alarm.detected_at,
            magnitude: alarm.magnitude,
            remainder,
        };
        this.call_method1("_record_alarm", (record,)).map(Some)
    }
}

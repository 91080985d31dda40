//! The base of `timegrain.Monitor`, so that an update runs no Python at all.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyTuple};
use timegrain_core::arima::{Arima, Request, State};
use timegrain_core::monitor::{Baseline, Memory, Monitor, Rule, Watch};
use timegrain_core::series::Grain;
use timegrain_core::shifts::{Calibration, Kind};

use crate::convert::{Data, Input, Model, Output, calibration, grain, model, request};
use crate::runtime::{InputError, run};

/// All that changes with each value, as a dict.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct Snapshot<Array> {
    position: usize,
    since: usize,
    needed: f64,
    baseline: (f64, f64, f64),
    sums: Array,
    recent: Array,
    mean: Array,
    covariance: Array,
}

#[pyclass(subclass, module = "timegrain._core")]
pub struct MonitorBase(Option<Box<Monitor>>);

fn unready() -> PyErr {
    InputError::new_err("the monitor has no history; make one with timegrain.Monitor")
}

#[pymethods]
impl MonitorBase {
    #[new]
    #[pyo3(signature = (*_arguments, **_keywords))]
    fn new(_arguments: &Bound<'_, PyTuple>, _keywords: Option<&Bound<'_, PyDict>>) -> Self {
        Self(None)
    }

    /// Returns the model and the thresholds.
    fn _start(
        &mut self,
        history: Data<'_>,
        #[pyo3(from_py_with = request)] request: Request,
        watch: (bool, bool),
        horizon: usize,
        #[pyo3(from_py_with = calibration)] calibration: Calibration,
    ) -> PyResult<(Model, (f64, f64))> {
        let watch = Watch { level: watch.0, variance: watch.1 };
        let monitor = history
            .run(|x, runtime| Monitor::new(x, &request, watch, horizon, calibration, runtime))?;
        let rule = &self.0.insert(Box::new(monitor)).rule;
        Ok((rule.model.clone().into(), rule.thresholds))
    }

    fn _resume(
        &mut self,
        #[pyo3(from_py_with = model)] model: Arima,
        #[pyo3(from_py_with = grain)] grain: Grain,
        watch: (bool, bool),
        thresholds: (f64, f64),
        snapshot: Snapshot<Input<'_>>,
    ) -> PyResult<()> {
        let Snapshot { position, since, needed, baseline: (count, mean, squares), .. } = snapshot;
        let foreign = |_| InputError::new_err("the state does not belong to a monitor");
        let sums = snapshot.sums.as_slice()?.try_into().map_err(foreign)?;
        let recent = snapshot.recent.as_slice()?.try_into().map_err(foreign)?;
        let baseline = Baseline { count, mean, squares };
        let memory = Memory { position, since, needed, baseline, sums, recent };
        let (mean, covariance) =
            (snapshot.mean.as_slice()?.to_vec(), snapshot.covariance.as_slice()?.to_vec());
        let state = State { mean, covariance, unknowns: Vec::new() };
        let watch = Watch { level: watch.0, variance: watch.1 };
        let rule = Rule { model, grain, watch, thresholds };
        let monitor =
            run(snapshot.sums.py(), |runtime| Monitor::resume(rule, memory, state, runtime))?;
        self.0 = Some(Box::new(monitor));
        Ok(())
    }

    fn _snapshot<'py>(this: &Bound<'py, Self>) -> PyResult<Snapshot<Output<'py>>> {
        // Making arrays may let another thread run, so the borrow ends first.
        let copied = this.try_borrow()?.0.as_ref().map(|own| (own.memory.clone(), own.state()));
        let (Memory { position, since, needed, baseline, sums, recent }, state) =
            copied.ok_or_else(unready)?;
        let [sums, recent, mean, covariance] =
            [sums.to_vec(), recent.to_vec(), state.mean, state.covariance]
                .map(|values| values.into_pyarray(this.py()));
        let baseline = (baseline.count, baseline.mean, baseline.squares);
        Ok(Snapshot { position, since, needed, baseline, sums, recent, mean, covariance })
    }

    #[getter(_position)]
    fn position(&self) -> PyResult<usize> {
        Ok(self.0.as_ref().ok_or_else(unready)?.memory.position)
    }

    /// Take the next value, and return an `Alarm` or None. NaN or None is a gap.
    fn update<'py>(
        this: &Bound<'py, Self>,
        value: &Bound<'py, PyAny>,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let value = match value.cast::<PyFloat>() {
            Ok(value) => value.value(),
            Err(_) => {
                this.call_method1(pyo3::intern!(this.py(), "_as_value"), (value,))?.extract()?
            }
        };
        let outcome = this.try_borrow_mut()?.0.as_mut().ok_or_else(unready)?.update(value);
        let Some(alarm) = outcome.map_err(|error| InputError::new_err(error.to_string()))? else {
            return Ok(None);
        };
        let kind = if alarm.kind == Kind::Level { "level" } else { "variance" };
        this.call_method1("_raise", (kind, alarm.index, alarm.detected_at, alarm.magnitude))
            .map(Some)
    }
}

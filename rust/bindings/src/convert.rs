//! The Python forms of the core's types.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use timegrain_core::Runtime;
use timegrain_core::arima::{Arima, Prediction, Request, Specification};
use timegrain_core::montecarlo::Simulation;
use timegrain_core::series::{Grain, How, Observed, Regressor, Timing};
use timegrain_core::shifts::{Calibration, LevelMethod, Scale, VarianceMethod};

use crate::runtime::{InputError, run};

pub type Input<'py> = PyReadonlyArray1<'py, f64>;
pub type Output<'py> = Bound<'py, PyArray1<f64>>;

pub fn run_to_array<'py>(
    py: Python<'py>,
    work: impl FnOnce(&Runtime) -> timegrain_core::Result<Vec<f64>> + Send,
) -> PyResult<Output<'py>> {
    Ok(run(py, work)?.into_pyarray(py))
}

/// Read from the attributes of a `timegrain.Arima`, and returned as a dict of its arguments.
#[derive(FromPyObject, IntoPyObject)]
pub struct Model {
    ar: Vec<f64>,
    d: usize,
    ma: Vec<f64>,
    seasonal_ar: Vec<f64>,
    seasonal_d: usize,
    seasonal_ma: Vec<f64>,
    period: usize,
    sigma2: f64,
    mean: f64,
}

macro_rules! same_fields {
    ($from:ident => $to:ident) => {
        impl From<$from> for $to {
            fn from($from { ar, d, ma, seasonal_ar, seasonal_d, seasonal_ma, period, sigma2, mean }: $from) -> Self {
                Self { ar, d, ma, seasonal_ar, seasonal_d, seasonal_ma, period, sigma2, mean }
            }
        }
    };
}
same_fields!(Model => Arima);
same_fields!(Arima => Model);

pub fn model(object: &Bound<'_, PyAny>) -> PyResult<Arima> {
    Ok(object.extract::<Model>()?.into())
}

/// `(order, seasonal_order, period, mean)`.
pub fn request(object: &Bound<'_, PyAny>) -> PyResult<Request> {
    let (order, seasonal_order, period, mean) = object.extract()?;
    Ok(Request { order, seasonal_order, period, mean })
}

/// A request, or a model.
pub fn specification(object: &Bound<'_, PyAny>) -> PyResult<Specification> {
    if object.is_instance_of::<PyTuple>() {
        return request(object).map(Specification::Request);
    }
    model(object).map(Specification::Model)
}

/// `(alpha, reps, seed)`.
pub fn calibration(object: &Bound<'_, PyAny>) -> PyResult<Calibration> {
    let (alpha, reps, seed) = object.extract()?;
    Ok(Calibration { alpha, simulation: Simulation { reps, seed }, sequential: false })
}

/// `(spans, how)`.
pub fn timing(object: &Bound<'_, PyAny>) -> PyResult<Timing> {
    let spans: PyReadonlyArray1<usize> = object.get_item(0)?.extract()?;
    Ok(Timing { spans: spans.as_slice()?.to_vec(), how: how(&object.get_item(1)?)? })
}

/// `(values, timing, [(name, regressor), ...])`.
#[derive(FromPyObject)]
pub struct Data<'py>(Input<'py>, #[pyo3(from_py_with = timing)] Timing, Vec<(String, Input<'py>)>);

impl<'py> Data<'py> {
    pub fn py(&self) -> Python<'py> {
        self.0.py()
    }

    pub fn run<T: Send>(
        &self,
        work: impl FnOnce(&Observed, &Runtime) -> timegrain_core::Result<T> + Send,
    ) -> PyResult<T> {
        let (values, timing, mut regressors) = (self.0.as_slice()?, self.1.clone(), Vec::new());
        for (name, column) in &self.2 {
            regressors.push(Regressor { name: name.clone(), values: column.as_slice()?.into() });
        }
        run(self.py(), |runtime| work(&Observed::new(values, timing, regressors)?, runtime))
    }
}

/// The means and the standard errors.
pub fn prediction(py: Python<'_>, prediction: Prediction) -> (Output<'_>, Output<'_>) {
    (prediction.mean.into_pyarray(py), prediction.stderr.into_pyarray(py))
}

pub fn unknown<T>(name: &str) -> PyResult<T> {
    Err(InputError::new_err(format!("unknown option {name:?}")))
}

pub fn how(object: &Bound<'_, PyAny>) -> PyResult<How> {
    match object.extract()? {
        "sum" => Ok(How::Sum),
        "mean" => Ok(How::Mean),
        "last" => Ok(How::Last),
        "first" => Ok(How::First),
        other => unknown(other),
    }
}

/// `(span, how)`.
pub fn grain(object: &Bound<'_, PyAny>) -> PyResult<Grain> {
    Ok(Grain { span: object.get_item(0)?.extract()?, how: how(&object.get_item(1)?)? })
}

/// "profile", or the scale of the classic method.
pub fn level_method(object: &Bound<'_, PyAny>) -> PyResult<LevelMethod> {
    match object.extract()? {
        "profile" => Ok(LevelMethod::Profile),
        "mad" => Ok(LevelMethod::Classic(Scale::Mad)),
        "trimmed" => Ok(LevelMethod::Classic(Scale::Trimmed)),
        "model" => Ok(LevelMethod::Classic(Scale::Model)),
        other => unknown(other),
    }
}

pub fn variance_method(object: &Bound<'_, PyAny>) -> PyResult<VarianceMethod> {
    match object.extract()? {
        "robust" => Ok(VarianceMethod::Robust),
        "classic" => Ok(VarianceMethod::Classic),
        other => unknown(other),
    }
}

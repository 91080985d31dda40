//! The Python forms of the core's types that several subjects share.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::intern;
use pyo3::prelude::*;
use timegrain_arima::{Arima, Orders, Prediction, Request, Specification};
use timegrain_base::Runtime;
use timegrain_changes::shifts::{Calibration, EarlyStop, LevelMethod, Scale, VarianceMethod};
use timegrain_montecarlo::Simulation;
use timegrain_series::{Grain, How, Observed, Regressor, Timing};

use crate::runtime::{InputError, run};

/// An array of doubles that Python passes in.
pub type Input<'py> = PyReadonlyArray1<'py, f64>;
/// An array of counts or positions that Python passes in.
pub type Sizes<'py> = PyReadonlyArray1<'py, usize>;
/// An array of doubles that goes back to Python.
pub type Output<'py> = Bound<'py, PyArray1<f64>>;

/// Runs work whose result is one array.
pub fn run_to_array<'py>(
    py: Python<'py>,
    work: impl FnOnce(&Runtime) -> timegrain_base::Result<Vec<f64>> + Send,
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

impl From<Model> for Arima {
    fn from(model: Model) -> Self {
        let Model { ar, d, ma, seasonal_ar, seasonal_d, seasonal_ma, period, sigma2, mean } = model;
        Self { ar, d, ma, seasonal_ar, seasonal_d, seasonal_ma, period, sigma2, mean }
    }
}

impl From<Arima> for Model {
    fn from(model: Arima) -> Self {
        let Arima { ar, d, ma, seasonal_ar, seasonal_d, seasonal_ma, period, sigma2, mean } = model;
        Self { ar, d, ma, seasonal_ar, seasonal_d, seasonal_ma, period, sigma2, mean }
    }
}

/// Reads a `timegrain.Arima`.
pub fn model(object: &Bound<'_, PyAny>) -> PyResult<Arima> {
    Ok(object.extract::<Model>()?.into())
}

/// Reads a tuple (p, d, q), or `None`.
fn orders(object: &Bound<'_, PyAny>) -> PyResult<Option<Orders>> {
    let orders: Option<[usize; 3]> = object.extract()?;
    Ok(orders.map(|[p, d, q]| Orders { p, d, q }))
}

/// Reads a `Request`.
pub fn request(object: &Bound<'_, PyAny>) -> PyResult<Request> {
    let py = object.py();
    Ok(Request {
        order: orders(&object.getattr(intern!(py, "order"))?)?,
        seasonal_order: orders(&object.getattr(intern!(py, "seasonal_order"))?)?,
        period: object.getattr(intern!(py, "period"))?.extract()?,
        mean: object.getattr(intern!(py, "mean"))?.extract()?,
        is_seasonally_adjusted: match object.getattr_opt(intern!(py, "is_seasonally_adjusted"))? {
            Some(flag) => flag.extract()?,
            None => false,
        },
    })
}

/// Reads a `timegrain.Arima`, whose coefficients are known, or else a `Request`.
pub fn specification(object: &Bound<'_, PyAny>) -> PyResult<Specification> {
    if object.hasattr(intern!(object.py(), "sigma2"))? {
        return model(object).map(Specification::Model);
    }
    request(object).map(Specification::Request)
}

/// Reads the `reps` and the `seed` of any record that has them.
pub fn simulation(object: &Bound<'_, PyAny>) -> PyResult<Simulation> {
    let py = object.py();
    Ok(Simulation {
        reps: object.getattr(intern!(py, "reps"))?.extract()?,
        seed: object.getattr(intern!(py, "seed"))?.extract()?,
    })
}

/// Reads a `Calibration`.
pub fn calibration(object: &Bound<'_, PyAny>) -> PyResult<Calibration> {
    let alpha = object.getattr(intern!(object.py(), "alpha"))?.extract()?;
    let is_sequential = object.getattr(intern!(object.py(), "sequential"))?.extract()?;
    let early_stop = if is_sequential { EarlyStop::IfClear } else { EarlyStop::Never };
    Ok(Calibration { alpha, simulation: simulation(object)?, early_stop })
}

/// Reads the `spans` and the `how` of any record that has them.
pub fn timing(object: &Bound<'_, PyAny>) -> PyResult<Timing> {
    let py = object.py();
    let spans: Sizes = object.getattr(intern!(py, "spans"))?.extract()?;
    let how = how(&object.getattr(intern!(py, "how"))?)?;
    Ok(Timing { spans: spans.as_slice()?.to_vec(), how })
}

/// Reads a `Grain`.
pub fn grain(object: &Bound<'_, PyAny>) -> PyResult<Grain> {
    let py = object.py();
    let span = object.getattr(intern!(py, "span"))?.extract()?;
    let how = how(&object.getattr(intern!(py, "how"))?)?;
    Ok(Grain { span, how })
}

/// One regressor.
pub struct NamedColumn<'py> {
    name: String,
    values: Input<'py>,
}

/// Reads the items of a dict of columns.
pub fn named_columns<'py>(object: &Bound<'py, PyAny>) -> PyResult<Vec<NamedColumn<'py>>> {
    let mut columns = Vec::new();
    for item in object.try_iter()? {
        let (name, values) = item?.extract()?;
        columns.push(NamedColumn { name, values });
    }
    Ok(columns)
}

/// The core's form of those columns.
pub fn regressors<'a>(columns: &'a [NamedColumn<'_>]) -> PyResult<Vec<Regressor<'a>>> {
    let regressor = |column: &'a NamedColumn| {
        Ok(Regressor { name: column.name.clone(), values: column.values.as_slice()?.into() })
    };
    columns.iter().map(regressor).collect()
}

/// A series with its spans, regressors and any weights, read from the attributes of `Observations`.
pub struct Data<'py> {
    values: Input<'py>,
    timing: Timing,
    exog: Vec<NamedColumn<'py>>,
    weights: Option<Input<'py>>,
    has_noisy_readings: bool,
}

impl<'py> FromPyObject<'_, 'py> for Data<'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let py = object.py();
        Ok(Self {
            values: object.getattr(intern!(py, "values"))?.extract()?,
            timing: timing(&object)?,
            exog: named_columns(&object.getattr(intern!(py, "regressors"))?)?,
            weights: match object.getattr_opt(intern!(py, "weights"))? {
                Some(weights) => weights.extract()?,
                None => None,
            },
            has_noisy_readings: match object.getattr_opt(intern!(py, "has_noisy_readings"))? {
                Some(flag) => flag.extract()?,
                None => false,
            },
        })
    }
}

impl<'py> Data<'py> {
    /// The token of the interpreter that owns the values.
    pub fn py(&self) -> Python<'py> {
        self.values.py()
    }

    /// Takes any weights as the precisions of the readings, as a fit does with a user's.
    pub fn with_noisy_readings(self) -> Self {
        Self { has_noisy_readings: self.weights.is_some(), ..self }
    }

    /// The core's form of the series, or its reason for refusing it.
    pub fn observed(&self) -> PyResult<timegrain_base::Result<Observed<'_>>> {
        let weights = self.weights.as_ref().map(Input::as_slice).transpose()?.unwrap_or_default();
        let x =
            Observed::new(self.values.as_slice()?, self.timing.clone(), regressors(&self.exog)?);
        Ok(x.and_then(|x| x.with_weights(weights)))
    }

    /// Runs work on the series, once the core has checked it.
    pub fn run<T: Send>(
        self,
        work: impl FnOnce(&Observed, &Runtime) -> timegrain_base::Result<T> + Send,
    ) -> PyResult<T> {
        let Self { values, timing, exog, weights, has_noisy_readings } = self;
        let regressors = regressors(&exog)?;
        let slice = values.as_slice()?;
        let weights = weights.as_ref().map(Input::as_slice).transpose()?.unwrap_or_default();
        run(values.py(), |runtime| {
            let x = Observed::new(slice, timing, regressors)?.with_weights(weights)?;
            work(&Observed { has_noisy_readings, ..x }, runtime)
        })
    }
}

/// Predicted values with their standard errors.
#[derive(IntoPyObject)]
pub struct PredictionRecord<'py> {
    mean: Output<'py>,
    stderr: Output<'py>,
}

impl<'py> PredictionRecord<'py> {
    /// Hands the core's arrays to Python.
    pub fn new(py: Python<'py>, prediction: Prediction) -> Self {
        Self { mean: prediction.mean.into_pyarray(py), stderr: prediction.stderr.into_pyarray(py) }
    }
}

/// The error for an option that Python should have refused.
pub fn unknown<T>(name: &str) -> PyResult<T> {
    Err(InputError::new_err(format!("unknown option {name:?}")))
}

/// Reads how fine steps become one observation.
pub fn how(object: &Bound<'_, PyAny>) -> PyResult<How> {
    match object.extract()? {
        "sum" => Ok(How::Sum),
        "mean" => Ok(How::Mean),
        "last" => Ok(How::Last),
        "first" => Ok(How::First),
        other => unknown(other),
    }
}

/// Reads "profile", or the scale of the classic method.
pub fn level_method(object: &Bound<'_, PyAny>) -> PyResult<LevelMethod> {
    match object.extract()? {
        "profile" => Ok(LevelMethod::Profile),
        "mad" => Ok(LevelMethod::Classic(Scale::Mad)),
        "trimmed" => Ok(LevelMethod::Classic(Scale::Trimmed)),
        "model" => Ok(LevelMethod::Classic(Scale::Model)),
        other => unknown(other),
    }
}

/// Reads the name of the variance test.
pub fn variance_method(object: &Bound<'_, PyAny>) -> PyResult<VarianceMethod> {
    match object.extract()? {
        "robust" => Ok(VarianceMethod::Robust),
        "classic" => Ok(VarianceMethod::Classic),
        other => unknown(other),
    }
}

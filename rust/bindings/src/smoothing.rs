//! Exponential smoothing and the Theta method.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timegrain_smoothing as smoothing;
use timegrain_smoothing::{
    Ets, Fit, Form, Gains, Kind, Precision, SeasonalDivisor, State, Theta, ThetaState,
};

use crate::convert::{Input, Output, unknown};
use crate::runtime::run;

/// A [`Form`]. Each kind is "add" or "mul", and the divisor "updated" or "predicted".
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct FormRecord {
    error: String,
    trend: Option<String>,
    is_damped: bool,
    season: Option<String>,
    period: usize,
    divisor: String,
}

fn kind(name: &str) -> PyResult<Kind> {
    match name {
        "add" => Ok(Kind::Additive),
        "mul" => Ok(Kind::Multiplicative),
        other => unknown(other),
    }
}

fn kind_name(kind: Kind) -> String {
    match kind {
        Kind::Additive => "add".into(),
        Kind::Multiplicative => "mul".into(),
    }
}

impl TryFrom<FormRecord> for Form {
    type Error = PyErr;

    fn try_from(record: FormRecord) -> PyResult<Self> {
        Ok(Self {
            error: kind(&record.error)?,
            trend: record.trend.as_deref().map(kind).transpose()?,
            is_damped: record.is_damped && record.trend.is_some(),
            season: record.season.as_deref().map(kind).transpose()?,
            period: if record.season.is_some() { record.period } else { 0 },
            divisor: match record.divisor.as_str() {
                "updated" => SeasonalDivisor::UpdatedLevel,
                "predicted" => SeasonalDivisor::PredictedLevel,
                other => return unknown(other),
            },
        })
    }
}

impl From<Form> for FormRecord {
    fn from(form: Form) -> Self {
        Self {
            error: kind_name(form.error),
            trend: form.trend.map(kind_name),
            is_damped: form.is_damped,
            season: form.season.map(kind_name),
            period: form.period,
            divisor: match form.divisor {
                SeasonalDivisor::UpdatedLevel => "updated".into(),
                SeasonalDivisor::PredictedLevel => "predicted".into(),
            },
        }
    }
}

/// An [`Ets`] together with one of its states.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct EtsRecord {
    form: FormRecord,
    alpha: f64,
    beta: f64,
    gamma: f64,
    phi: f64,
    level: f64,
    trend: f64,
    seasons: Vec<f64>,
}

impl EtsRecord {
    /// The Python form of the two.
    pub fn new(Ets { form, gains }: Ets, State { level, trend, seasons }: State) -> Self {
        let Gains { alpha, beta, gamma, phi } = gains;
        Self { form: form.into(), alpha, beta, gamma, phi, level, trend, seasons }
    }

    /// The core's form of the two.
    pub fn into_core(self) -> PyResult<(Ets, State)> {
        let Self { form, alpha, beta, gamma, phi, level, trend, seasons } = self;
        let model = Ets { form: form.try_into()?, gains: Gains { alpha, beta, gamma, phi } };
        Ok((model, State { level, trend, seasons }))
    }
}

/// A model's run over some values. `model` has the state after them.
#[derive(IntoPyObject)]
pub struct EtsRunRecord<'py> {
    model: EtsRecord,
    predictions: Output<'py>,
    loglike: f64,
}

/// Runs a model over the values that follow its state.
#[pyfunction]
pub fn filter_ets(model: EtsRecord, values: Input<'_>) -> PyResult<EtsRunRecord<'_>> {
    let py = values.py();
    let values = values.as_slice()?;
    let (model, state) = model.into_core()?;
    let filtered = run(py, |_| model.filter(&state, values))?;
    Ok(EtsRunRecord {
        loglike: model.loglike(values, &filtered.predictions),
        model: EtsRecord::new(model, filtered.state),
        predictions: filtered.predictions.into_pyarray(py),
    })
}

/// A fitted model, with the state before the first value.
#[derive(IntoPyObject)]
pub struct EtsFitRecord {
    model: EtsRecord,
    loglike: f64,
    aicc: f64,
    converged: bool,
}

impl From<Fit> for EtsFitRecord {
    fn from(fit: Fit) -> Self {
        Self {
            aicc: fit.aicc(),
            loglike: fit.loglike,
            converged: fit.converged,
            model: EtsRecord::new(fit.model, fit.start),
        }
    }
}

/// Fits a model of this form by maximum likelihood.
#[pyfunction]
pub fn fit_ets(values: Input<'_>, form: FormRecord) -> PyResult<EtsFitRecord> {
    let form = form.try_into()?;
    let slice = values.as_slice()?;
    Ok(run(values.py(), |runtime| smoothing::fit(slice, form, Precision::Full, runtime))?.into())
}

/// Fits each usual form, and lists them from the lowest AICc up.
#[pyfunction]
pub fn select_ets(values: Input<'_>, period: usize) -> PyResult<Vec<EtsFitRecord>> {
    let slice = values.as_slice()?;
    let fits = run(values.py(), |runtime| smoothing::fit_forms(slice, period, runtime))?;
    Ok(fits.into_iter().map(Into::into).collect())
}

/// A [`Theta`] together with one of its states.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct ThetaRecord {
    alpha: f64,
    share: f64,
    count: usize,
    level: f64,
    mean: f64,
    slope: f64,
    memory: f64,
}

impl ThetaRecord {
    /// The Python form of the two.
    pub fn new(Theta { alpha, share }: Theta, state: ThetaState) -> Self {
        let ThetaState { count, level, mean, slope, memory } = state;
        Self { alpha, share, count, level, mean, slope, memory }
    }

    /// The core's form of the two.
    pub fn into_core(self) -> (Theta, ThetaState) {
        let Self { alpha, share, count, level, mean, slope, memory } = self;
        (Theta { alpha, share }, ThetaState { count, level, mean, slope, memory })
    }
}

/// Fits the Theta method, and returns it with the state before the first value.
#[pyfunction]
pub fn fit_theta(values: Input<'_>, share: Option<f64>) -> PyResult<ThetaRecord> {
    let slice = values.as_slice()?;
    let fit = run(values.py(), |runtime| smoothing::fit_theta(slice, share, runtime))?;
    Ok(ThetaRecord::new(fit.model, fit.start))
}

/// The prediction of each of the values that follow the model's state.
#[pyfunction]
pub fn predict_theta(model: ThetaRecord, values: Input<'_>) -> PyResult<Output<'_>> {
    let (model, mut state) = model.into_core();
    let mut predictions = vec![0.0; values.as_slice()?.len()];
    model.filter(&mut state, values.as_slice()?, &mut predictions);
    Ok(predictions.into_pyarray(values.py()))
}

//! A forecaster as plain Python values, which files and pickles hold.
//!
//! These names are part of the stored format: see `python/timegrain/_base/formats.py`.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use timegrain_forecasting::{
    Changes, Coarse, Cusum, Fade, FadingMean, Forecaster, Member, Method, Model, OpenChange, Scale,
    Spread, WeightedEts,
};

use crate::arima::fit::StateRecord;
use crate::baseline::{transform, transform_name};
use crate::convert::{Model as ArimaRecord, unknown};
use crate::smoothing::{EtsRecord, ThetaRecord};

const METHODS: [(Method, &str); 9] = [
    (Method::Theta, "theta"),
    (Method::Smoothing, "smoothing"),
    (Method::Arima, "arima"),
    (Method::Drift, "drift"),
    (Method::Airline, "airline"),
    (Method::Coarse, "coarse"),
    (Method::Mean, "mean"),
    (Method::Naive, "naive"),
    (Method::Rate, "rate"),
];

/// The method of this name.
pub fn method(name: &str) -> PyResult<Method> {
    METHODS
        .iter()
        .find(|(_, known)| *known == name)
        .map_or_else(|| unknown(name), |pair| Ok(pair.0))
}

fn method_name(method: Method) -> String {
    METHODS.iter().find(|(known, _)| *known == method).expect("each method has a name").1.into()
}

/// Declares a record with the same fields as a type of the core, and the conversions between them.
macro_rules! same_fields {
    ($record:ident = $core:ident { $($field:ident: $type:ty),+ } $({ $($nested:ident: $inner:ty),+ })?) => {
        #[derive(FromPyObject, IntoPyObject)]
        #[pyo3(from_item_all)]
        struct $record {
            $($field: $type,)+
            $($($nested: $inner,)+)?
        }

        impl From<$core> for $record {
            fn from(core: $core) -> Self {
                Self { $($field: core.$field,)+ $($($nested: core.$nested.into(),)+)? }
            }
        }

        impl From<$record> for $core {
            fn from(record: $record) -> Self {
                Self { $($field: record.$field,)+ $($($nested: record.$nested.into(),)+)? }
            }
        }
    };
}

same_fields!(FadeRecord = Fade { height: f64, decay: f64 });
same_fields!(OpenRecord = OpenChange { size: f64, length: usize, is_zero: bool });
same_fields!(CusumRecord = Cusum { score: f64, total: f64, length: usize });
same_fields!(FadingMeanRecord = FadingMean { mean: f64, weight: f64, memory: f64 });
same_fields!(
    SpreadRecord = Spread {
        count: usize, n_parameters: f64, widening: f64, n_searched: usize, log_ratios: Vec<f64>
    } { recent: FadingMeanRecord, usual: FadingMeanRecord }
);

/// Reads a dict of the arguments of a `timegrain.Arima`.
fn arima_from_dict(object: &Bound<'_, PyAny>) -> PyResult<ArimaRecord> {
    let namespace = object.py().import("types")?.getattr("SimpleNamespace")?;
    namespace.call((), Some(object.cast::<PyDict>()?))?.extract()
}

/// A [`Model`], whose kind shows in its keys.
#[derive(FromPyObject, IntoPyObject)]
enum ModelRecord {
    #[pyo3(from_item_all)]
    Smoothing { weights: Vec<f64>, forms: Vec<EtsRecord> },
    #[pyo3(from_item_all)]
    Arima {
        #[pyo3(from_py_with = arima_from_dict)]
        arima: ArimaRecord,
        state: Option<StateRecord<Vec<f64>>>,
    },
    #[pyo3(from_item_all)]
    Theta { theta: ThetaRecord },
    #[pyo3(from_item_all)]
    Coarse { window: Vec<f64>, copies: Vec<ModelRecord> },
}

impl From<Model> for ModelRecord {
    fn from(model: Model) -> Self {
        match model {
            Model::Arima(arima, state) => {
                Self::Arima { arima: arima.into(), state: state.map(Into::into) }
            }
            Model::Smoothing(parts) => Self::Smoothing {
                weights: parts.iter().map(|part| part.weight).collect(),
                forms: parts
                    .into_iter()
                    .map(|part| EtsRecord::new(part.model, part.state))
                    .collect(),
            },
            Model::Theta(model, state) => Self::Theta { theta: ThetaRecord::new(model, state) },
            Model::Coarse(Coarse { window, copies }) => Self::Coarse {
                window: window.into(),
                copies: copies.into_iter().map(Into::into).collect(),
            },
        }
    }
}

impl ModelRecord {
    fn into_core(self) -> PyResult<Model> {
        Ok(match self {
            Self::Arima { arima, state } => Model::Arima(arima.into(), state.map(Into::into)),
            Self::Smoothing { weights, forms } => {
                let part = |(weight, form): (f64, EtsRecord)| {
                    form.into_core().map(|(model, state)| WeightedEts { weight, model, state })
                };
                Model::Smoothing(weights.into_iter().zip(forms).map(part).collect::<PyResult<_>>()?)
            }
            Self::Theta { theta } => {
                let (model, state) = theta.into_core();
                Model::Theta(model, state)
            }
            Self::Coarse { window, copies } => Model::Coarse(Coarse {
                window: window.into(),
                copies: copies.into_iter().map(Self::into_core).collect::<PyResult<_>>()?,
            }),
        })
    }
}

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
struct MemberRecord {
    method: String,
    model: ModelRecord,
    weights: Vec<f64>,
}

/// A [`Forecaster`], with the fields of its scale and of its changes beside its own.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct ForecasterRecord {
    members: Vec<MemberRecord>,
    horizons: Vec<f64>,
    beta: Vec<f64>,
    spread: SpreadRecord,
    is_intermittent: bool,
    transform: Option<String>,
    origin: f64,
    least: f64,
    offset: f64,
    fades: Vec<FadeRecord>,
    open: Option<OpenRecord>,
    rise: CusumRecord,
    fall: CusumRecord,
    shift_squares: f64,
    spike_squares: f64,
}

impl From<Forecaster> for ForecasterRecord {
    fn from(forecaster: Forecaster) -> Self {
        let Forecaster { members, horizons, scale, beta, changes, spread, is_intermittent } =
            forecaster;
        let member = |Member { method, model, weights }| MemberRecord {
            method: method_name(method),
            model: model.into(),
            weights,
        };
        Self {
            members: members.into_iter().map(member).collect(),
            horizons,
            beta,
            spread: spread.into(),
            is_intermittent,
            transform: transform_name(scale.transform),
            origin: scale.origin,
            least: scale.least,
            offset: changes.offset,
            fades: changes.fades.into_iter().map(Into::into).collect(),
            open: changes.open.map(Into::into),
            rise: changes.rise.into(),
            fall: changes.fall.into(),
            shift_squares: changes.shift_squares,
            spike_squares: changes.spike_squares,
        }
    }
}

impl TryFrom<ForecasterRecord> for Forecaster {
    type Error = PyErr;

    fn try_from(record: ForecasterRecord) -> PyResult<Self> {
        let member = |member: MemberRecord| {
            let model = member.model.into_core()?;
            Ok(Member { method: method(&member.method)?, model, weights: member.weights })
        };
        Ok(Self {
            members: record.members.into_iter().map(member).collect::<PyResult<_>>()?,
            horizons: record.horizons,
            scale: Scale {
                transform: transform(record.transform.as_deref())?,
                origin: record.origin,
                least: record.least,
            },
            beta: record.beta,
            changes: Changes {
                offset: record.offset,
                fades: record.fades.into_iter().map(Into::into).collect(),
                open: record.open.map(Into::into),
                rise: record.rise.into(),
                fall: record.fall.into(),
                shift_squares: record.shift_squares,
                spike_squares: record.spike_squares,
            },
            spread: record.spread.into(),
            is_intermittent: record.is_intermittent,
        })
    }
}

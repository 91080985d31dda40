//! ARIMA models: their algebra, their estimation, and their predictions.

mod aggregate;
pub(crate) mod fit;
mod identification;
pub(crate) mod likelihood;
mod model;
pub(crate) mod noise;
mod order;
mod predict;
pub(crate) mod refit;
pub(crate) mod regression;
pub(crate) mod sample;
pub(crate) mod search;
pub(crate) mod select;
pub(crate) mod smooth;
mod start;
mod uncertainty;
mod varying;

pub use fit::{Fit, fit};
pub use identification::Identification;
pub use model::Arima;
pub(crate) use model::invertible;
pub use noise::Specification;
pub use order::Order;
pub use predict::{Filtered, Prediction, State};
pub use select::Request;
pub use uncertainty::standard_errors;
pub use varying::VaryingArma;

//! ARIMA models: their algebra, their likelihood and their estimation.

mod aggregate;
pub(crate) mod estimate;
pub(crate) mod filter;
mod fit;
mod gains;
pub(crate) mod likelihood;
mod model;
mod moments;
mod order;
pub(crate) mod regression;
pub(crate) mod sample;
pub(crate) mod select;
mod start;

pub use fit::{Fit, Specification, fit};
pub(crate) use fit::{Noise, prepare};
pub use model::Arima;
pub(crate) use model::{Arma, invertible};
pub use order::Order;

//! ARIMA models: their algebra, their estimation, and their predictions.
//!
//! An [`Arima`] is a model with known coefficients. It can be aggregated to a coarser grain, and
//! run over a series to filter, forecast or smooth it. [`fit()`] estimates one by exact maximum
//! likelihood, and selects by BIC whatever the [`Request`] leaves open.
//!
//! A fit passes through these modules in turn:
//!
//! 1. `select` chooses the differencing and the orders.
//! 2. `sample` takes the regression out of the series and scales what is left.
//! 3. `search` maximises the `likelihood` over the unconstrained `params`, from several starts.
//! 4. `identification` checks whether other models fit as well.

mod aggregate;
mod compiled;
pub mod diagnostics;
pub mod fit;
mod identification;
pub mod likelihood;
mod model;
pub mod noise;
mod order;
mod params;
mod predict;
pub mod refit;
pub mod regression;
mod residuals;
pub mod sample;
pub mod search;
pub mod select;
pub mod smooth;
mod start;
mod uncertainty;
mod varying;

pub use fit::{Fit, fit};
pub use identification::Identification;
pub use model::Arima;
pub use noise::{Simplified, Specification};
pub use order::Order;
pub use predict::{Predicted, Prediction, State};
pub use residuals::{Filtered, Updated};
pub use select::{Orders, Request};
pub use uncertainty::standard_errors;
pub use varying::VaryingArma;

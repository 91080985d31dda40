//! The ARIMA model, its fit and its forecasts.

pub mod fit;
pub mod model;

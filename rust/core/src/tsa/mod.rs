//! The classical statistics of time series, as `timegrain.tsa` offers them.

pub mod correlation;
pub mod filters;
pub mod least_squares;
pub mod markov;
mod scaling;
pub mod unit_root;

pub use crate::numerics::distribution::Distribution;

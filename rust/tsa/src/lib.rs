//! The classical statistics of time series, as `timegrain.tsa` offers them.

pub mod correlation;
pub mod filters;
pub mod least_squares;
pub mod markov;
mod scaling;
mod sliding;
pub mod unit_root;

pub use timegrain_numerics::distribution::Distribution;

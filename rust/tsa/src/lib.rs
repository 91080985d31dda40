//! The classical statistics of time series, as `timegrain.tsa` offers them.

pub mod box_cox;
pub mod correlation;
pub mod filters;
pub mod innovations;
pub mod least_squares;
pub mod markov;
pub mod sarimax;
mod scaling;
mod sliding;
pub mod stl;
pub mod unit_root;

pub use timegrain_numerics::distribution::Distribution;

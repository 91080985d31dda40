//! Data, and operations on them that need no model.

mod differencing;
mod grain;
mod observed;
mod shape;

pub(crate) use differencing::Differencing;
pub use grain::{Grain, How, Timing, aggregate};
pub use observed::{Observed, Regressor};
pub(crate) use shape::Effect;
pub use shape::Shape;

//! Data, and the operations on them that need no model.
//!
//! A process moves in *fine steps*. An *observation* covers a *span* of them, and reduces them to
//! one number in the way that [`How`] names. An [`Observed`] holds the observations of a series,
//! with their [`Timing`] and any regressors.

mod compiled;
mod dating;
mod differencing;
mod grain;
mod observed;
mod precision;
mod shape;

pub use dating::date_shortfall;
pub use differencing::{Differencing, Term, Unknowns};
pub use grain::{Grain, How, Timing, aggregate};
pub use observed::{Observed, Regressor};
pub use precision::unweighted_share;
pub use shape::{Effect, RunningSums, Shape};

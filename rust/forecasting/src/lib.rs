//! Combined forecasts, their intervals and their totals.
//!
//! [`fit()`] takes a series through these stages, and leaves a [`Forecaster`] of fixed size:
//!
//! 1. `history` finds its baseline and its changes, and takes both out with any regression.
//! 2. `roster` fits the members to what is left, on the `scale` of the series' own units.
//! 3. `replay` runs them over the history, and forecasts from many origins in it.
//! 4. `weights` turns those errors into each member's weight at each horizon.
//! 5. `spread` measures the combination's own errors, for its intervals.
//!
//! `changes` carries the changes on, and looks for new ones in later values. [`Dependence`] gives
//! the standard errors of totals, and [`Demand`] the quantiles of values that may be zero.

mod changes;
mod demand;
mod fit;
mod forecaster;
mod history;
mod model;
mod replay;
mod roster;
mod scale;
mod spread;
mod totals;
mod weights;

pub use changes::{Changes, Cusum, Fade, OpenChange};
pub use demand::Demand;
pub use fit::{Fitted, Parts, fit};
pub use forecaster::{Forecast, Forecaster, Member, Rows};
pub use history::Setting;
pub use model::{Coarse, Model, WeightedEts};
pub use roster::Method;
pub use scale::Scale;
pub use spread::{FadingMean, Spread};
pub use totals::{Block, Dependence};

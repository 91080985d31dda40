//! Exponential smoothing in its state-space form (ETS), and the Theta method.
//!
//! An [`Ets`] is a [`Form`] with its [`Gains`]. It moves a [`State`] over values, and forecasts
//! from one. [`fit()`] estimates the gains and the first state by maximum likelihood, and
//! [`fit_forms`] does so for every usual form, to be compared by AICc. [`Theta`] is the dynamic
//! optimised Theta method.
//!
//! Both are estimated by [`marquardt`], which evaluates its trial points side by side in lanes.
//! NaN is a gap throughout: the state moves on as if the forecast had come true.

mod bounded;
mod ets;
mod fit;
mod form;
pub mod marquardt;
mod paths;
mod recursion;
mod select;
pub mod start;
mod theta;

pub use bounded::{Bounded, Coupling};
pub use ets::{Ets, Filtered};
pub use fit::{Fit, Precision, fit};
pub use form::{Form, Kind, SeasonalDivisor};
pub use paths::Trace;
pub use recursion::{Gains, State};
pub use select::{fit_forms, select};
pub use theta::{Theta, ThetaFit, ThetaState, fit_theta};

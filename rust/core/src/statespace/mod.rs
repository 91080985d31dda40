//! The one-step errors of an ARIMA process, and all that follows from them.
//!
//! One Kalman filter serves any [`Schedule`] of spans and gaps. Evenly spaced data take a fast
//! path instead: they are differenced, and filtered with gains that cost far less.

mod even;
mod filter;
mod gains;
mod kalman;
mod layout;
mod moments;
mod schedule;
mod smoother;
mod transition;
mod uneven;

pub(crate) use even::{EvenFilter, entry, without_floor};
pub(crate) use filter::Filter;
pub(crate) use gains::Generators;
pub(crate) use kalman::{Kalman, check_reach};
pub(crate) use layout::Layout;
pub(crate) use moments::Moments;
pub(crate) use schedule::{Role, Schedule, Unknowns};
pub(crate) use smoother::{Hidden, Reading, Smoothed};

use crate::numerics::real::{Field, broadcast};

/// The stationary part of a model, with its seasonal factors multiplied out.
#[derive(Debug, Clone)]
pub(crate) struct Arma<F = f64> {
    pub ar: Vec<F>,
    pub ma: Vec<F>,
}

impl<F> Arma<F> {
    pub const WHITE: Self = Self { ar: Vec::new(), ma: Vec::new() };
}

impl Arma {
    pub fn broadcast<F: Field>(&self) -> Arma<F> {
        Arma { ar: broadcast(&self.ar), ma: broadcast(&self.ma) }
    }
}

//! Tests for change points in level and in variance.
//!
//! [`level_shift`] and [`variance_shift`] each test for one change at an unknown date, by a
//! parametric bootstrap: they repeat their procedure on series simulated without a change.

mod calibration;
mod change;
mod classic;
pub(crate) mod cusum;
pub(crate) mod form;
mod innovations;
pub(crate) mod level;
mod profile;
mod regimes;
mod scan;
mod spikes;
mod stand_in;
pub(crate) mod variance;

pub use calibration::{Calibration, EarlyStop};
pub use change::{Change, DateInterval, Shift};
pub use classic::Scale;
pub use cusum::VarianceMethod;
pub(crate) use innovations::is_discrete;
pub use level::{LevelMethod, level_shift, level_shift_in_form, trimmed_positions};
pub use variance::{
    CoarseObservations, variance_shift, variance_shift_from_squares, variance_shift_in_form,
};

use std::ops::Range;

use timegrain_series::Observed;

use change::date_interval;

/// The number of values that a test needs beyond one for each coefficient.
pub(crate) const SPARE_VALUES: usize = 5;

/// A deviation below this share of what it is compared with is rounding error, and is reported as
/// zero. It is a few dozen times the precision of a double.
const ROUNDING_SHARE: f64 = 1e-14;

/// A regime has at least this many values. In heavy-tailed noise fewer are too often a run of
/// outliers, and each further one would delay the day on which a recent shift can be found.
const SHORTEST_REGIME: usize = 5;
/// A regime of this many values is enough if each of them is far out. One or two never are.
const SHORTEST_PLAIN_REGIME: usize = 3;
/// In a very short series, a regime need have only one in so many of the values.
const MOST_REGIMES: usize = 4;

/// The number of values for which a step must last, in a series that has so many.
fn shortest_regime(n_values: usize) -> usize {
    (n_values / MOST_REGIMES).clamp(1, SHORTEST_REGIME)
}

/// The positions at which a step leaves a whole regime on either side. Gaps do not count.
fn lasting_positions(x: &Observed) -> Range<usize> {
    let present = || (0..x.values.len()).filter(|&t| x.is_present(t));
    let shortest = shortest_regime(present().count());
    let first = present().nth(shortest).unwrap_or(0);
    let end = present().nth_back(shortest - 1).map_or(0, |last| last + 1);
    first..end
}

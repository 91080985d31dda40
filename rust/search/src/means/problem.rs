//! What every stage of a search for changes in the mean shares.

use std::ops::Range;

use timegrain_arima::Request;
use timegrain_base::Runtime;
use timegrain_series::Observed;

use crate::Kinds;
use crate::effect::{Effect, Shape};

/// A shift in level must hold for so many values, and have so many before it. Fewer at an end are
/// outliers, for all that the data can tell.
const FEWEST_LEVEL_VALUES: usize = 3;
/// A slope needs so many values on either side of its change.
pub(super) const FEWEST_SLOPE_VALUES: usize = 5;
/// A change that ends within this many times the root of the length is temporary: 4 of 12 values,
/// 14 of 120 and 43 of 1,100. A longer one is told as two shifts in level.
const LONGEST_HOLD_FACTOR: f64 = 1.3;

/// Beyond this length, an effect at its threshold holds under 1% of the sum of squares.
const LONG: usize = 1_500;
/// A change in variance is dated to within about so many values.
pub(super) const KNOWN_DATE_REACH: usize = 4;

/// How far a series' noise is from Gaussian, and how much of it the baseline took.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Texture {
    /// The least deviation against which to judge a few values. It is above zero for tied values.
    pub least_scale: f64,
    /// The least deviation of the noise that can be told from rounding.
    pub rounding: f64,
    /// The least deviation against which anything is judged. It is `rounding` or more.
    pub resolution: f64,
    /// The skewness of one count, or zero if the values are not counts.
    pub skewness: f64,
    /// The share of the noise's variance that went into the baseline.
    pub leverage: f64,
}

/// A series less its baseline, and what is sought in it.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    /// The series.
    pub x: &'a Observed<'a>,
    /// What the caller gave of the noise model.
    pub request: &'a Request,
    /// The kinds of change that are wanted.
    pub kinds: Kinds,
    /// The chance of a false lasting change.
    pub alpha: f64,
    /// How its noise departs from the Gaussian.
    pub texture: Texture,
    /// The positions at which the variance is known to change.
    pub variance_changes: &'a [usize],
    /// The machine's resources.
    pub runtime: &'a Runtime<'a>,
}

impl Problem<'_> {
    /// The number of observations, gaps included.
    pub fn len(&self) -> usize {
        self.x.values.len()
    }

    /// Whether the series is so long that one modest effect hardly moves the fit of its noise.
    pub fn is_long(&self) -> bool {
        self.len() > LONG
    }

    /// The most values that a temporary change is held for.
    pub fn longest_hold(&self) -> usize {
        (LONGEST_HOLD_FACTOR * (self.len() as f64).sqrt()) as usize
    }

    /// The positions at which a step or a ramp leaves enough values on either side.
    pub fn room_for(&self, shape: Shape) -> Range<usize> {
        let fewest = if shape == Shape::Ramp { FEWEST_SLOPE_VALUES } else { FEWEST_LEVEL_VALUES };
        let present = || (0..self.len()).filter(|&t| self.x.is_present(t));
        match (present().nth(fewest), present().nth_back(fewest - 1)) {
            (Some(first), Some(last)) if first <= last => first..last + 1,
            _ => 0..0,
        }
    }

    /// Whether the variance changes at about this position.
    pub fn is_known_date(&self, position: usize) -> bool {
        self.variance_changes.iter().any(|known| known.abs_diff(position) <= KNOWN_DATE_REACH)
    }

    /// Whether a ramp is far enough from all the other ramps.
    pub fn is_clear_of_ramps(position: usize, effects: &[Effect]) -> bool {
        effects.iter().all(|other| {
            other.shape != Shape::Ramp || other.position.abs_diff(position) >= FEWEST_SLOPE_VALUES
        })
    }
}

//! The forms that a change in the mean can take.

use timegrain_base::real::Real;

/// The form of a change in the mean. Each is the running sum of the one before.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// An outlier: 1, 0, 0, ... from its start.
    Pulse,
    /// A shift in level: 1, 1, 1, ... from its start.
    Step,
    /// A change in slope: 1, 2, 3, ... from its start.
    Ramp,
}

impl Shape {
    /// Returns the shape's value at an observation. `ordinal` is a whole number: 1 where the shape
    /// starts, and 0 or less before that.
    #[inline(always)]
    pub fn at<V: Real>(self, ordinal: V) -> V {
        match self {
            Self::Pulse => (ordinal - V::one()).abs().below(V::of(0.5)),
            Self::Step => V::zero().below(ordinal),
            Self::Ramp => ordinal.at_least(V::zero()),
        }
    }

    /// Takes one more value of a series, going backwards from its end. Returns the inner product
    /// of the values so far with this shape, started at that value.
    ///
    /// `sums` starts as zeros, and carries the inner products with a step and a ramp from one call
    /// to the next.
    #[inline(always)]
    pub fn overlap<V: Real>(self, sums: &mut [V; 2], value: V) -> V {
        let [step_sum, ramp_sum] = sums;
        match self {
            Self::Pulse => value,
            Self::Step => {
                *step_sum += value;
                *step_sum
            }
            Self::Ramp => {
                *step_sum += value;
                *ramp_sum += *step_sum;
                *ramp_sum
            }
        }
    }
}

/// A change in the mean: a shape, and where it starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Effect {
    /// The form of the change.
    pub shape: Shape,
    /// The first observation that it affects, counted from 0.
    pub position: usize,
}

//! The forms that a change in the mean can take.

use crate::numerics::real::Real;

/// Each is the running sum of the one before.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Pulse,
    Step,
    Ramp,
}

impl Shape {
    /// Its value at the `count`-th observation from its start, the first being 1.
    #[inline(always)]
    pub(crate) fn at<V: Real>(self, count: V) -> V {
        match self {
            Self::Pulse => (count - V::one()).abs().below(V::of(0.5)),
            Self::Step => V::zero().below(count),
            Self::Ramp => count.at_least(V::zero()),
        }
    }

    /// Takes one more value, going backwards, and returns the sum of the products of the values
    /// so far with this shape, started there. `sums` carries what that needs.
    #[inline(always)]
    pub(crate) fn overlap<V: Real>(self, sums: &mut [V; 2], value: V) -> V {
        match self {
            Self::Pulse => value,
            Self::Step => {
                sums[0] += value;
                sums[0]
            }
            Self::Ramp => {
                sums[0] += value;
                sums[1] += sums[0];
                sums[1]
            }
        }
    }
}

/// A shape that starts at an observation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Effect {
    pub shape: Shape,
    pub position: usize,
}

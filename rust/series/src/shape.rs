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

/// The inner products of the end of a series with a step and with a ramp, which
/// [`Shape::accumulate_inner_product`] carries from one call to the next.
#[derive(Debug, Clone, Copy)]
pub struct RunningSums<V> {
    step: V,
    ramp: V,
}

impl<V: Real> RunningSums<V> {
    /// The sums before any value is taken.
    #[inline(always)]
    pub fn zero() -> Self {
        Self { step: V::zero(), ramp: V::zero() }
    }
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
    #[inline(always)]
    pub fn accumulate_inner_product<V: Real>(self, sums: &mut RunningSums<V>, value: V) -> V {
        match self {
            Self::Pulse => value,
            Self::Step => {
                sums.step += value;
                sums.step
            }
            Self::Ramp => {
                sums.step += value;
                sums.ramp += sums.step;
                sums.ramp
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

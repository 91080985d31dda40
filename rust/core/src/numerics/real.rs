//! The arithmetic that kernels are written in, so that one source serves a single series
//! (`f64`) and many series side by side ([`super::lanes`]).

use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

/// The four operations.
pub trait Field:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
    + MulAssign
{
    /// The constant `value`, in every lane.
    fn of(value: f64) -> Self;
    /// Whether every lane is zero.
    fn is_zero(self) -> bool;

    #[inline(always)]
    fn zero() -> Self {
        Self::of(0.0)
    }

    #[inline(always)]
    fn one() -> Self {
        Self::of(1.0)
    }

    /// `self + a * b`, fused where the hardware can.
    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        self + a * b
    }

    /// `self - a * b`, fused where the hardware can.
    #[inline(always)]
    fn minus_product(self, a: Self, b: Self) -> Self {
        self - a * b
    }
}

/// Operations on the 64 bits of each lane.
pub trait Bits: Copy {
    fn with_bits(bits: u64) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn wrapping_add(self, other: Self) -> Self;
    fn shift_left(self, count: u32) -> Self;
    fn shift_right(self, count: u32) -> Self;
}

/// A fixed number of doubles that take the same steps. Lanes never branch: a condition is a
/// selection with [`Real::if_less`], and a flag is a lane holding 0 or 1.
pub trait Real: Field + Bits + From<f64> + Send + Sync + 'static {
    const LANES: usize;
    /// Whether [`Field::plus_product`] rounds once.
    const FUSED: bool;

    /// Runs `work` compiled for this type's instruction set. Write it as [`vectorized!`].
    fn enter<T>(work: impl FnOnce() -> T) -> T;
    fn lanes(&self) -> &[f64];
    fn lanes_mut(&mut self) -> &mut [f64];
    fn sqrt(self) -> Self;
    /// `then` where `self < bound`, else (NaN included) `otherwise`.
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self;

    #[inline(always)]
    fn abs(self) -> Self {
        self.and(Self::with_bits(u64::MAX >> 1))
    }

    /// The larger value; `self` if either is NaN.
    #[inline(always)]
    fn at_least(self, floor: Self) -> Self {
        self.if_less(floor, floor, self)
    }

    /// The smaller value; `self` if either is NaN.
    #[inline(always)]
    fn at_most(self, ceiling: Self) -> Self {
        ceiling.if_less(self, ceiling, self)
    }

    #[inline(always)]
    fn within(self, radius: f64) -> Self {
        self.at_least(Self::of(-radius)).at_most(Self::of(radius))
    }

    /// The flag for `self < bound`.
    #[inline(always)]
    fn below(self, bound: Self) -> Self {
        self.if_less(bound, Self::one(), Self::zero())
    }

    /// `then` where this flag is set, else `otherwise`.
    #[inline(always)]
    fn choose(self, then: Self, otherwise: Self) -> Self {
        Self::zero().if_less(self, then, otherwise)
    }

    /// Whether any lane is positive.
    #[inline(always)]
    fn any(self) -> bool {
        self.lanes().iter().fold(false, |any, &x| any | (x > 0.0))
    }

    #[inline(always)]
    fn from_lanes(mut value: impl FnMut(usize) -> f64) -> Self {
        let mut all = Self::zero();
        for (lane, slot) in all.lanes_mut().iter_mut().enumerate() {
            *slot = value(lane);
        }
        all
    }
}

/// Compiles a function's body for the instruction set of the lane type. Every function that is
/// generic over [`Real`] either starts with this or is `#[inline(always)]`; without it the
/// result is the same, but each operation becomes a call.
macro_rules! vectorized {
    ($real:ty, $body:expr) => {
        <$real as $crate::numerics::real::Real>::enter(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorized;

/// Copies `source` over `target` in the lanes where `flag` is set.
#[inline(always)]
pub fn copy_where<V: Real>(flag: V, source: &[V], target: &mut [V]) {
    for (old, &new) in target.iter_mut().zip(source) {
        *old = flag.choose(new, *old);
    }
}

/// Each value in every lane.
pub fn broadcast<F: Field>(values: &[f64]) -> Vec<F> {
    values.iter().map(|&value| F::of(value)).collect()
}

/// One lane of each value.
pub fn lane_of<V: Real>(values: &[V], lane: usize) -> Vec<f64> {
    values.iter().map(|value| value.lanes()[lane]).collect()
}

/// Makes `buffer` hold `length` zeros, keeping its allocation.
#[inline(always)]
pub fn reset<F: Field>(buffer: &mut Vec<F>, length: usize) {
    buffer.clear();
    buffer.resize(length, F::zero());
}

impl Field for f64 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self == 0.0
    }
}

impl Bits for f64 {
    #[inline(always)]
    fn with_bits(bits: u64) -> Self {
        f64::from_bits(bits)
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        f64::from_bits(self.to_bits() & other.to_bits())
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        f64::from_bits(self.to_bits() | other.to_bits())
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        f64::from_bits(self.to_bits() ^ other.to_bits())
    }

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        f64::from_bits(self.to_bits().wrapping_add(other.to_bits()))
    }

    #[inline(always)]
    fn shift_left(self, count: u32) -> Self {
        f64::from_bits(self.to_bits() << count)
    }

    #[inline(always)]
    fn shift_right(self, count: u32) -> Self {
        f64::from_bits(self.to_bits() >> count)
    }
}

impl Real for f64 {
    const LANES: usize = 1;
    const FUSED: bool = false;

    #[inline(always)]
    fn enter<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        std::slice::from_ref(self)
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f64] {
        std::slice::from_mut(self)
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
        if self < bound { then } else { otherwise }
    }
}

/// Derives `+=`, `-=` and `*=` from the binary operators.
macro_rules! assign_operators {
    ([$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> std::ops::AddAssign for $type {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }
        impl<$($generics)*> std::ops::SubAssign for $type {
            #[inline(always)]
            fn sub_assign(&mut self, other: Self) {
                *self = *self - other;
            }
        }
        impl<$($generics)*> std::ops::MulAssign for $type {
            #[inline(always)]
            fn mul_assign(&mut self, other: Self) {
                *self = *self * other;
            }
        }
    };
}
pub(crate) use assign_operators;

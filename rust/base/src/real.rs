//! The arithmetic that kernels are written in, so that one source serves a single series
//! (`f64`) and many series side by side ([`super::lanes`]).
//!
//! [`Field`] has the four operations, and double-double numbers implement it too. [`Real`] adds
//! comparisons, square roots and access to the lanes.

use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

/// A number, or several in lanes, with the four operations of arithmetic.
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
    /// Runs `work` as a function of its own, compiled for this type's instruction set. Write it as
    /// [`crate::vectorized!`].
    fn enter<T>(work: impl FnOnce() -> T) -> T;

    /// The constant `value`, in every lane.
    fn of(value: f64) -> Self;

    /// Whether every lane is zero.
    fn is_zero(self) -> bool;

    /// Zero, in every lane.
    #[inline(always)]
    fn zero() -> Self {
        Self::of(0.0)
    }

    /// One, in every lane.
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

/// Operations on the 64 bits of each lane, which treat them as an unsigned integer.
pub trait Bits: Copy {
    /// The double with these bits, in every lane.
    fn with_bits(bits: u64) -> Self;

    /// The bitwise and.
    fn and(self, other: Self) -> Self;

    /// The bitwise or.
    fn or(self, other: Self) -> Self;

    /// The bitwise exclusive or.
    fn xor(self, other: Self) -> Self;

    /// The integer sum, modulo 2^64.
    fn wrapping_add(self, other: Self) -> Self;

    /// Shifts to the left by `count` bits, fewer than 64, and fills with zeros.
    fn shift_left(self, count: u32) -> Self;

    /// Shifts to the right by `count` bits, fewer than 64, and fills with zeros.
    fn shift_right(self, count: u32) -> Self;
}

/// A fixed number of doubles, called lanes, that take the same steps.
///
/// Lanes never branch. A condition is a selection with [`Real::if_less`], and a *flag* is a value
/// that holds 1 in the lanes where it is set and 0 in the others.
///
/// # Examples
///
/// ```
/// use timegrain_base::real::Real;
///
/// #[inline(always)]
/// fn count_negative<V: Real>(values: &[V]) -> V {
///     let mut count = V::zero();
///     for &value in values {
///         count += value.below(V::zero());
///     }
///     count
/// }
///
/// assert_eq!(count_negative(&[-1.0, 2.0, -3.0]), 2.0);
/// ```
pub trait Real: Field + Bits + From<f64> + Send + Sync + 'static {
    /// The number of lanes.
    const LANES: usize;

    /// Whether [`Field::plus_product`] rounds once.
    const FUSED: bool;

    /// The value of each lane.
    fn lanes(&self) -> &[f64];

    /// The value of each lane, for writing.
    fn lanes_mut(&mut self) -> &mut [f64];

    /// The square root.
    fn sqrt(self) -> Self;

    /// Selects `then` in the lanes where `self < bound`, and `otherwise` in the rest, which include
    /// those where either side is NaN.
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self;

    /// The absolute value.
    #[inline(always)]
    fn abs(self) -> Self {
        const ALL_BUT_SIGN: u64 = u64::MAX >> 1;
        self.and(Self::with_bits(ALL_BUT_SIGN))
    }

    /// The larger of `self` and `floor`, or `self` if either is NaN.
    #[inline(always)]
    fn at_least(self, floor: Self) -> Self {
        self.if_less(floor, floor, self)
    }

    /// The smaller of `self` and `ceiling`, or `self` if either is NaN.
    #[inline(always)]
    fn at_most(self, ceiling: Self) -> Self {
        ceiling.if_less(self, ceiling, self)
    }

    /// The value clamped to `[-radius, radius]`. NaN stays NaN.
    #[inline(always)]
    fn within(self, radius: f64) -> Self {
        self.at_least(Self::of(-radius)).at_most(Self::of(radius))
    }

    /// A flag on the lanes where `self < bound`.
    #[inline(always)]
    fn below(self, bound: Self) -> Self {
        self.if_less(bound, Self::one(), Self::zero())
    }

    /// Selects `then` in the lanes where this flag is set, and `otherwise` in the rest.
    #[inline(always)]
    fn choose(self, then: Self, otherwise: Self) -> Self {
        Self::zero().if_less(self, then, otherwise)
    }

    /// Whether any lane is positive. For a flag, that is whether it is set anywhere.
    #[inline(always)]
    fn any(self) -> bool {
        // A fold has no early exit, so it compiles to a comparison of whole registers.
        self.lanes().iter().fold(false, |any, &x| any | (x > 0.0))
    }

    /// Fills each lane with what `value` returns for that lane's index.
    #[inline(always)]
    fn from_lanes(mut value: impl FnMut(usize) -> f64) -> Self {
        let mut packed = Self::zero();
        for (lane, slot) in packed.lanes_mut().iter_mut().enumerate() {
            *slot = value(lane);
        }
        packed
    }
}

/// Makes `$body` a *kernel*: a function that is compiled for the instruction set of the number type
/// `$real`, and is never pasted into its callers.
///
/// Every function that is generic over [`Real`] either starts with this or is `#[inline(always)]`.
/// Without either the result is the same, but each operation becomes a call. Keep the attribute for
/// small steps of inner loops, since such a function is compiled again at each call. A kernel that
/// other crates call is also listed in [`crate::compile_kernels!`].
#[macro_export]
macro_rules! vectorized {
    ($real:ty, $body:expr) => {
        <$real as $crate::real::Field>::enter(
            #[inline(always)]
            || $body,
        )
    };
}

/// Copies `source` over `target` in the lanes where `flag` is set.
#[inline(always)]
pub fn copy_where<V: Real>(flag: V, source: &[V], target: &mut [V]) {
    for (old, &new) in target.iter_mut().zip(source) {
        *old = flag.choose(new, *old);
    }
}

/// Converts doubles to the type `F`, with each value repeated in every lane.
#[inline(never)]
pub fn broadcast<F: Field>(values: &[f64]) -> Vec<F> {
    values.iter().map(|&value| F::of(value)).collect()
}

/// Extracts one lane from each value.
#[inline(never)]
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
    #[inline(never)]
    fn enter<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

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

/// Derives `+=`, `-=` and `*=` from a type's binary operators. The type's generic parameters come
/// first, in square brackets.
#[macro_export]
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

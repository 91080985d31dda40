//! Double-double arithmetic, which carries about 32 digits.
//!
//! It serves the short calculations that lose most of a double's digits when roots lie near the
//! unit circle. It is written here because it must run in lanes.

use std::ops::{Add, Div, Mul, Neg, Sub};

use timegrain_base::assign_operators;
use timegrain_base::real::{Field, Real};

/// Veltkamp's factor, 2^27 + 1, which splits a double into two halves of 26 bits.
const SPLITTER: f64 = 134_217_729.0;

/// A number held as the unevaluated sum `high + low` of two doubles, in each lane.
#[derive(Debug, Clone, Copy)]
pub struct Extended<V = f64> {
    /// The number, rounded to a double.
    pub high: V,
    /// What that rounding leaves out.
    low: V,
}

impl<V: Real> Extended<V> {
    /// The number that equals this double exactly.
    #[inline(always)]
    pub fn new(high: V) -> Self {
        Self { high, low: V::zero() }
    }

    /// `a + b` exactly, by Knuth's two-sum.
    #[inline(always)]
    fn two_sum(a: V, b: V) -> Self {
        let high = a + b;
        let b_rounded = high - a;
        let a_rounded = high - b_rounded;
        Self { high, low: (a - a_rounded) + (b - b_rounded) }
    }

    /// `large + small` exactly, by Dekker's fast two-sum, which needs `|large| >= |small|`.
    #[inline(always)]
    fn fast_two_sum(large: V, small: V) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }

    /// `a * b` exactly, by a fused operation if there is one and otherwise by splitting both.
    #[inline(always)]
    fn two_product(a: V, b: V) -> Self {
        let high = a * b;
        if V::FUSED {
            return Self { high, low: (-high).plus_product(a, b) };
        }
        let a = Halves::of(a);
        let b = Halves::of(b);
        let leading_error = a.upper * b.upper - high;
        let low = (leading_error + a.upper * b.lower + a.lower * b.upper) + a.lower * b.lower;
        Self { high, low }
    }
}

/// Two numbers of 26 bits each that add up to a double. Products of such numbers are exact.
struct Halves<V> {
    upper: V,
    lower: V,
}

impl<V: Real> Halves<V> {
    /// Splits `x` by Veltkamp's method.
    #[inline(always)]
    fn of(x: V) -> Self {
        let scaled = V::of(SPLITTER) * x;
        let upper = scaled - (scaled - x);
        Self { upper, lower: x - upper }
    }
}

impl<V: Real> Add for Extended<V> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let leading = Self::two_sum(self.high, other.high);
        Self::two_sum(leading.high, leading.low + (self.low + other.low))
    }
}

impl<V: Real> Neg for Extended<V> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl<V: Real> Sub for Extended<V> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<V: Real> Mul for Extended<V> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let leading = Self::two_product(self.high, other.high);
        let low = leading.low.plus_product(self.high, other.low).plus_product(self.low, other.high);
        Self::fast_two_sum(leading.high, low)
    }
}

impl<V: Real> Div for Extended<V> {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let quotient = self.high / other.high;
        let remainder = self - other * Self::new(quotient);
        Self::fast_two_sum(quotient, remainder.high / other.high)
    }
}

assign_operators!([V: Real] Extended<V>);

impl<V: Real> Field for Extended<V> {
    #[inline(always)]
    fn enter<T>(work: impl FnOnce() -> T) -> T {
        V::enter(work)
    }

    #[inline(always)]
    fn of(value: f64) -> Self {
        Self::new(V::of(value))
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.high.is_zero()
    }
}

/// A single number, in double or in double-double precision.
pub trait Scalar: Field {
    /// The nearest double.
    fn rounded(self) -> f64;
}

impl Scalar for f64 {
    fn rounded(self) -> f64 {
        self
    }
}

impl Scalar for Extended {
    fn rounded(self) -> f64 {
        self.high
    }
}

/// Rounds each value to a double.
pub fn rounded<F: Scalar>(values: &[F]) -> Vec<f64> {
    values.iter().map(|value| value.rounded()).collect()
}

//! Double-double arithmetic (about 32 digits), for the short calculations that lose most of a
//! double when roots lie near the unit circle. Written here because it must run in lanes.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::real::{Field, Real, assign_operators};

/// The unevaluated sum `high + low`, where `high` is that sum rounded.
#[derive(Debug, Clone, Copy)]
pub struct Extended<V = f64> {
    pub high: V,
    low: V,
}

impl<V: Real> Extended<V> {
    #[inline(always)]
    pub fn new(high: V) -> Self {
        Self { high, low: V::zero() }
    }

    /// `a + b` exactly (Knuth).
    #[inline(always)]
    fn sum(a: V, b: V) -> Self {
        let high = a + b;
        let part = high - a;
        Self { high, low: (a - (high - part)) + (b - part) }
    }

    /// `large + small` exactly, given `|large| >= |small|` (Dekker).
    #[inline(always)]
    fn ordered_sum(large: V, small: V) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }

    /// `a * b` exactly.
    #[inline(always)]
    fn product(a: V, b: V) -> Self {
        let high = a * b;
        if V::FUSED {
            return Self { high, low: (-high).plus_product(a, b) };
        }
        let ((a1, a2), (b1, b2)) = (halves(a), halves(b));
        Self { high, low: ((a1 * b1 - high) + a1 * b2 + a2 * b1) + a2 * b2 }
    }
}

/// Two numbers of 26 bits each that add up to `x` (Veltkamp).
#[inline(always)]
fn halves<V: Real>(x: V) -> (V, V) {
    let spread = V::of(134_217_729.0) * x;
    let upper = spread - (spread - x);
    (upper, x - upper)
}

/// Each value rounded to a double.
pub fn rounded<F: Scalar>(values: &[F]) -> Vec<f64> {
    values.iter().map(|value| value.rounded()).collect()
}

impl<V: Real> Add for Extended<V> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let high = Self::sum(self.high, other.high);
        Self::sum(high.high, high.low + (self.low + other.low))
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
        let high = Self::product(self.high, other.high);
        let low = high.low.plus_product(self.high, other.low).plus_product(self.low, other.high);
        Self::ordered_sum(high.high, low)
    }
}

impl<V: Real> Div for Extended<V> {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let first = self.high / other.high;
        let remainder = self - other * Self::new(first);
        Self::ordered_sum(first, remainder.high / other.high)
    }
}

assign_operators!([V: Real] Extended<V>);

impl<V: Real> Field for Extended<V> {
    #[inline(always)]
    fn of(value: f64) -> Self {
        Self::new(V::of(value))
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.high.is_zero()
    }
}

/// One number, in either precision.
pub trait Scalar: Field {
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

//! Elementary functions without branches, for any lane width. Each is accurate to a few units in
//! the last place over the range that it states.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use timegrain_base::real::Real;

/// The number of bits in a double's mantissa, which lie below those of its exponent.
pub(crate) const MANTISSA_BITS: u32 = 52;

/// Selects the bits of a double's mantissa.
const MANTISSA_MASK: u64 = (1 << MANTISSA_BITS) - 1;

/// A double stores its exponent with this added.
const EXPONENT_BIAS: f64 = 1023.0;

/// Adding this to a small number rounds it to an integer, which the sum holds in its low bits.
const ROUNDER: f64 = (3u64 << (MANTISSA_BITS - 1)) as f64;

/// [`tanh`] clamps twice its argument to this size. The result is ±1 well before that, and the
/// exponential stays within its range.
const TANH_SATURATION: f64 = 80.0;

/// The coefficients `sign^i / (first_power + stride * i)!` of a Taylor series, for each `i`.
const fn taylor<const N: usize>(first_power: usize, stride: usize, sign: f64) -> [f64; N] {
    let mut coefficients = [0.0; N];
    let mut next_factor = 1;
    let mut factorial = 1.0;
    let mut numerator = 1.0;
    let mut i = 0;
    while i < N {
        while next_factor <= first_power + stride * i {
            factorial *= next_factor as f64;
            next_factor += 1;
        }
        coefficients[i] = numerator / factorial;
        numerator *= sign;
        i += 1;
    }
    coefficients
}

/// The coefficients `2 / (2i + 1)` of the series for 2 atanh(s) / s in powers of s².
const fn doubled_atanh_series<const N: usize>() -> [f64; N] {
    let mut coefficients = [0.0; N];
    let mut i = 0;
    while i < N {
        coefficients[i] = 2.0 / (2 * i + 1) as f64;
        i += 1;
    }
    coefficients
}

/// Evaluates a polynomial, given from degree 0 up, by Horner's rule.
#[inline(always)]
fn horner<V: Real, const N: usize>(coefficients: [f64; N], x: V) -> V {
    let mut value = V::of(coefficients[N - 1]);
    for i in (0..N - 1).rev() {
        value = V::of(coefficients[i]).plus_product(value, x);
    }
    value
}

/// The natural logarithm of a number that is positive, finite and not subnormal.
#[inline(always)]
pub(crate) fn ln_positive<V: Real>(x: V) -> V {
    const SERIES: [f64; 10] = doubled_atanh_series();

    // Write x = m 2^e with m in [1/√2, √2). The offset moves 1/√2 to 1, where the exponent steps.
    let lowest_mantissa = FRAC_1_SQRT_2.to_bits();
    let offset_bits = x.wrapping_add(V::with_bits(1f64.to_bits() - lowest_mantissa));
    let biased_exponent = offset_bits.shift_right(MANTISSA_BITS);
    let exponent = biased_exponent.or(V::of(ROUNDER)) - V::of(ROUNDER + EXPONENT_BIAS);
    let mantissa =
        offset_bits.and(V::with_bits(MANTISSA_MASK)).wrapping_add(V::with_bits(lowest_mantissa));

    // Then ln m = 2 atanh(s), with s = (m - 1) / (m + 1).
    let s = (mantissa - V::one()) / (mantissa + V::one());
    (s * horner(SERIES, s * s)).plus_product(exponent, V::of(LN_2))
}

/// The natural logarithm, or NaN unless `x` is positive and finite.
#[inline(always)]
pub fn ln<V: Real>(x: V) -> V {
    let nan = V::of(f64::NAN);
    let logarithm_if_finite = x.if_less(V::of(f64::INFINITY), ln_positive(x), nan);
    V::zero().if_less(x, logarithm_if_finite, nan)
}

/// The exponential, for `|x| <= 700`.
#[inline(always)]
pub fn exp<V: Real>(x: V) -> V {
    const SERIES: [f64; 14] = taylor(0, 1, 1.0);
    /// The true ln 2 less the double nearest to it.
    const LN_2_ROUNDING: f64 = 2.319_046_813_846_299_6e-17;
    // These two parts add up to ln 2, and the first is short enough for its multiples to be exact.
    const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0xffff_ffff);
    const LN_2_LOW: f64 = (LN_2 - LN_2_HIGH) + LN_2_ROUNDING;

    // Write x = e ln 2 + r with a whole e. Then exp x is exp r, with e added to its exponent.
    let exponent_bits = V::of(ROUNDER).plus_product(x, V::of(LOG2_E));
    let exponent = exponent_bits - V::of(ROUNDER);
    let remainder =
        x.minus_product(exponent, V::of(LN_2_HIGH)).minus_product(exponent, V::of(LN_2_LOW));
    horner(SERIES, remainder).wrapping_add(exponent_bits.shift_left(MANTISSA_BITS))
}

/// The hyperbolic tangent, to an absolute error of 1e-15.
#[inline(always)]
pub fn tanh<V: Real>(x: V) -> V {
    let exp_2x = exp((x + x).within(TANH_SATURATION));
    (exp_2x - V::one()) / (exp_2x + V::one())
}

/// The inverse hyperbolic tangent, for `|x| < 1`.
#[inline(always)]
pub fn atanh<V: Real>(x: V) -> V {
    V::of(0.5) * ln((V::one() + x) / (V::one() - x))
}

/// The sine and the cosine, in the order of [`f64::sin_cos`], for `|x| <= π/4`.
#[inline(always)]
pub(crate) fn sin_cos<V: Real>(x: V) -> (V, V) {
    const SINE_SERIES: [f64; 8] = taylor(1, 2, -1.0);
    const COSINE_SERIES: [f64; 9] = taylor(0, 2, -1.0);
    let sine = x * horner(SINE_SERIES, x * x);
    let cosine = horner(COSINE_SERIES, x * x);
    (sine, cosine)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Evenly spaced values, with both ends included.
    fn grid(from: f64, to: f64) -> impl Iterator<Item = f64> {
        const INTERVALS: i32 = 5000;
        (0..=INTERVALS).map(move |i| from + (to - from) * f64::from(i) / f64::from(INTERVALS))
    }

    #[test]
    fn exp_ln_and_tanh_agree_with_the_standard_library() {
        for x in grid(-700.0, 700.0).chain(grid(-1.0, 1.0)) {
            assert!((exp(x) / x.exp() - 1.0).abs() < 1e-15, "exp {x}");
            assert!((ln(x.exp()) - x.exp().ln()).abs() <= 1e-15 * x.abs(), "ln {x}");
            assert!((tanh(x) - x.tanh()).abs() < 1e-15, "tanh {x}");
        }
    }

    #[test]
    fn sin_cos_and_atanh_agree_with_the_standard_library() {
        for x in grid(-0.786, 0.786) {
            let (sine, cosine) = sin_cos(x);
            assert!((sine - x.sin()).abs() < 4e-16, "sin {x}");
            assert!((cosine - x.cos()).abs() < 4e-16, "cos {x}");
            assert!((atanh(x) - x.atanh()).abs() < 1e-15, "atanh {x}");
        }
    }

    #[test]
    fn logarithm_outside_its_domain_is_nan() {
        for x in [0.0, -1.0, f64::INFINITY, f64::NAN] {
            assert!(ln(x).is_nan(), "ln {x}");
        }
    }
}

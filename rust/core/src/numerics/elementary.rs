//! Elementary functions without branches, for any lane width. Each is good to a few units in
//! the last place over the range it states.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use super::real::Real;

pub const MANTISSA: u64 = (1 << 52) - 1;
/// Adding this to a small number rounds it to an integer, held in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// `sign^i / (first + stride * i)!` for each `i`.
const fn taylor<const N: usize>(first: usize, stride: usize, sign: f64) -> [f64; N] {
    let mut coefficients = [0.0; N];
    let (mut i, mut factor, mut factorial, mut signed) = (0, 1, 1.0, 1.0);
    while i < N {
        while factor <= first + stride * i {
            factorial *= factor as f64;
            factor += 1;
        }
        coefficients[i] = signed / factorial;
        signed *= sign;
        i += 1;
    }
    coefficients
}

#[inline(always)]
fn horner<V: Real, const N: usize>(coefficients: [f64; N], x: V) -> V {
    let mut value = V::of(coefficients[N - 1]);
    for i in (0..N - 1).rev() {
        value = V::of(coefficients[i]).plus_product(value, x);
    }
    value
}

/// The natural logarithm of a positive normal number.
#[inline(always)]
pub fn ln_positive<V: Real>(x: V) -> V {
    const ODD_RECIPROCALS: [f64; 10] = {
        let (mut terms, mut i) = ([0.0; 10], 0);
        while i < 10 {
            terms[i] = 2.0 / (2 * i + 1) as f64;
            i += 1;
        }
        terms
    };
    // x = m 2^e with m in [1/√2, √2), and ln m = 2 atanh((m - 1) / (m + 1)).
    let low = FRAC_1_SQRT_2.to_bits();
    let moved = x.wrapping_add(V::with_bits(1f64.to_bits() - low));
    let exponent = moved.shift_right(52).or(V::of(ROUNDER)) - V::of(ROUNDER + 1023.0);
    let m = moved.and(V::with_bits(MANTISSA)).wrapping_add(V::with_bits(low));
    let s = (m - V::one()) / (m + V::one());
    (s * horner(ODD_RECIPROCALS, s * s)).plus_product(exponent, V::of(LN_2))
}

/// The natural logarithm, or NaN unless `x` is positive and finite.
#[inline(always)]
pub fn ln<V: Real>(x: V) -> V {
    let nan = V::of(f64::NAN);
    let finite = x.if_less(V::of(f64::INFINITY), ln_positive(x), nan);
    V::zero().if_less(x, finite, nan)
}

/// The exponential, for `|x| <= 700`.
#[inline(always)]
pub fn exp<V: Real>(x: V) -> V {
    const SERIES: [f64; 14] = taylor(0, 1, 1.0);
    // ln 2 in two parts, the first short enough for its multiples to be exact.
    const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0xffff_ffff);
    const LN_2_LOW: f64 = (LN_2 - LN_2_HIGH) + 2.319_046_813_846_299_6e-17;
    let rounded = V::of(ROUNDER).plus_product(x, V::of(LOG2_E));
    let exponent = rounded - V::of(ROUNDER);
    let rest = x.minus_product(exponent, V::of(LN_2_HIGH)).minus_product(exponent, V::of(LN_2_LOW));
    horner(SERIES, rest).wrapping_add(rounded.shift_left(52))
}

/// The hyperbolic tangent, to an absolute 1e-15.
#[inline(always)]
pub fn tanh<V: Real>(x: V) -> V {
    let growth = exp((x + x).within(80.0));
    (growth - V::one()) / (growth + V::one())
}

/// The inverse hyperbolic tangent, for `|x| < 1`.
#[inline(always)]
pub fn atanh<V: Real>(x: V) -> V {
    V::of(0.5) * ln((V::one() + x) / (V::one() - x))
}

/// The sine and cosine, for `|x| <= π/4`.
#[inline(always)]
pub fn sin_cos<V: Real>(x: V) -> (V, V) {
    const SINE: [f64; 8] = taylor(1, 2, -1.0);
    const COSINE: [f64; 9] = taylor(0, 2, -1.0);
    (x * horner(SINE, x * x), horner(COSINE, x * x))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid(from: f64, to: f64) -> impl Iterator<Item = f64> {
        (0..=5000).map(move |i| from + (to - from) * f64::from(i) / 5000.0)
    }

    #[test]
    fn agree_with_the_standard_library() {
        for x in grid(-700.0, 700.0).chain(grid(-1.0, 1.0)) {
            assert!((exp(x) / x.exp() - 1.0).abs() < 1e-15, "exp {x}");
            assert!((ln(x.exp()) - x.exp().ln()).abs() <= 1e-15 * x.abs(), "ln {x}");
            assert!((tanh(x) - x.tanh()).abs() < 1e-15, "tanh {x}");
        }
        for x in grid(-0.786, 0.786) {
            let (sine, cosine) = sin_cos(x);
            assert!((sine - x.sin()).abs() < 4e-16 && (cosine - x.cos()).abs() < 4e-16);
            assert!((atanh(x) - x.atanh()).abs() < 1e-15);
        }
    }

    #[test]
    fn logarithm_outside_its_domain_is_nan() {
        for x in [0.0, -1.0, f64::INFINITY, f64::NAN] {
            assert!(ln(x).is_nan());
        }
    }
}

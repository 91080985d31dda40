//! Keeping series within the range of a double, and refusing results that have left it.

use timegrain_base::{Result, require};
use timegrain_numerics::linear::mean;

/// The number of bits below a double's exponent.
const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;

/// A series in a unit that keeps its squares within range.
pub(super) struct Scaled {
    /// The series divided by `unit`, less `mean`.
    pub values: Vec<f64>,
    /// A power of two, so that dividing by it loses no digit.
    pub unit: f64,
    /// What was subtracted from each value, in that unit. It is zero unless the series was centred.
    pub mean: f64,
}

impl Scaled {
    /// Scales `x`, and also subtracts its mean if `centre` is set. Centring turns a constant series
    /// into exact zeros.
    #[inline(always)]
    pub fn new(x: &[f64], centre: bool) -> Result<Self> {
        let largest = largest_magnitude(x);
        require!(
            largest.is_finite(),
            "the data hold NaN or an infinite value; remove or replace it"
        );
        let bits = largest.max(f64::MIN_POSITIVE).to_bits();
        let unit = f64::from_bits(bits >> FRACTION_BITS << FRACTION_BITS);
        let inverse_unit = 1.0 / unit;
        // Subtracting the first value before the mean is what makes the zeros exact.
        let origin = if centre { x.first().map_or(0.0, |first| first * inverse_unit) } else { 0.0 };
        let mut values = vec![0.0; x.len()];
        for (value, original) in values.iter_mut().zip(x) {
            *value = original * inverse_unit - origin;
        }
        let remaining_mean = if centre { mean(&values) } else { 0.0 };
        for value in &mut values {
            *value -= remaining_mean;
        }
        Ok(Self { values, unit, mean: origin + remaining_mean })
    }
}

/// The largest absolute value, or NaN if any value is NaN.
#[inline(always)]
pub(super) fn largest_magnitude(values: &[f64]) -> f64 {
    // Absolute values are ordered as their bits are, with NaN above infinity.
    let largest_bits = values.iter().map(|value| value.abs().to_bits() as i64).fold(0, i64::max);
    f64::from_bits(largest_bits as u64)
}

/// Passes on a result whose values are all finite, and refuses any other.
#[inline(always)]
pub(super) fn require_finite(values: Vec<f64>) -> Result<Vec<f64>> {
    require!(
        largest_magnitude(&values).is_finite(),
        "the result is not finite: the data hold NaN, an infinite value or values too large; \
         remove or rescale them"
    );
    Ok(values)
}

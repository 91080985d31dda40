//! The classical statistics of time series, as `timegrain.tsa` offers them.

pub mod correlation;
pub mod filters;
pub mod least_squares;
pub mod markov;
pub mod unit_root;

use crate::Result;
use crate::error::require;
pub use crate::numerics::distribution::Distribution;
use crate::numerics::linear::mean;

/// The largest size among the values; NaN if any is.
#[inline(always)]
fn peak(values: &[f64]) -> f64 {
    // Sizes order as their bits do, with NaN above infinity.
    f64::from_bits(values.iter().map(|value| value.abs().to_bits() as i64).fold(0, i64::max) as u64)
}

/// The values in a unit that keeps their squares in range, less their mean if `centre` is set;
/// then that unit, a power of two, and the mean in it. A constant series becomes exact zeros.
#[inline(always)]
fn standardized(x: &[f64], centre: bool) -> Result<(Vec<f64>, f64, f64)> {
    let size = peak(x);
    require!(size.is_finite(), "the data hold NaN or an infinite value; remove or replace it");
    let unit = f64::from_bits(size.max(f64::MIN_POSITIVE).to_bits() >> 52 << 52);
    let factor = 1.0 / unit;
    let first = if centre { x.first().map_or(0.0, |first| first * factor) } else { 0.0 };
    let mut values = vec![0.0; x.len()];
    values.iter_mut().zip(x).for_each(|(value, x)| *value = x * factor - first);
    let rest = if centre { mean(&values) } else { 0.0 };
    values.iter_mut().for_each(|value| *value -= rest);
    Ok((values, unit, first + rest))
}

#[inline(always)]
fn finite(values: Vec<f64>) -> Result<Vec<f64>> {
    require!(
        peak(&values).is_finite(),
        "the result is not finite: the data hold NaN, an infinite value or values too large; \
         remove or rescale them"
    );
    Ok(values)
}

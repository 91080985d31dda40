//! A confidence set for the date of a change.

use std::ops::Range;

/// The positions from the first to the last whose likelihood ratio is near that at `index`.
///
/// At the true date, the ratio falls short of the largest by about the larger of two exponential
/// variables of mean 2, one for each side (Siegmund 1988). The cutoff is the upper `alpha` quantile
/// of that shortfall.
pub(crate) fn date_interval(ratios: &[f64], index: usize, alpha: f64) -> Range<usize> {
    let cutoff = ratios[index] + 2.0 * (-(1.0 - alpha).sqrt()).ln_1p();
    let is_near = |ratio: &f64| *ratio >= cutoff;
    let first = ratios.iter().position(is_near).unwrap_or(index);
    let last = ratios.iter().rposition(is_near).unwrap_or(index);
    first.min(index)..last.max(index) + 1
}

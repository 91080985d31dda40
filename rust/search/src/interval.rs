//! A confidence set for the date of a change.

use std::ops::Range;

use timegrain_series::date_shortfall;

/// The positions from the first to the last whose likelihood ratio is near that at `index`.
pub(crate) fn date_interval(ratios: &[f64], index: usize, alpha: f64) -> Range<usize> {
    let cutoff = ratios[index] - date_shortfall(alpha);
    let is_near = |ratio: &f64| *ratio >= cutoff;
    let first = ratios.iter().position(is_near).unwrap_or(index);
    let last = ratios.iter().rposition(is_near).unwrap_or(index);
    first.min(index)..last.max(index) + 1
}

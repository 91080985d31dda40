//! How unevenly the noise is spread over a cycle.
//!
//! Where a few slots hold most of it, the rest add no degrees of freedom, and a test that counts
//! them is too sure of itself. Its statistic is then divided by the concentration.

use crate::detail::coarse_slots;
use crate::pattern::Pattern;

/// The slots' variances are compared only in so many cycles, and are taken to differ only by so
/// many standard errors.
const FEWEST_CYCLES: f64 = 2.9;
const LEAST_T_RATIO: f64 = 3.0;

/// Of the errors in one slot.
#[derive(Clone, Copy, Default)]
struct Sums {
    count: f64,
    squares: f64,
    /// Those of the squares of each two errors. One outlier adds little to them.
    products: f64,
}

/// The concentration of a model's innovations in a pattern's cycle.
pub(crate) fn in_cycle(pattern: &Pattern, innovations: &[f64]) -> f64 {
    let errors = &innovations[pattern.range.clone()];
    in_slots(errors, &coarse_slots(pattern), pattern.slots.n_coarse())
}

/// The mean square of the slots' variances over the square of their mean, or 1 if they may be equal.
pub(crate) fn in_slots(errors: &[f64], slots: &[usize], n_slots: usize) -> f64 {
    let n_cycles = errors.len() as f64 / n_slots as f64;
    if n_cycles < FEWEST_CYCLES {
        return 1.0;
    }
    let mut by_slot = vec![Sums::default(); n_slots];
    for (&slot, error) in slots.iter().zip(errors) {
        let sums = &mut by_slot[slot];
        sums.products += sums.squares * error * error;
        sums.squares += error * error;
        sums.count += 1.0;
    }
    let total = |part: fn(&Sums) -> f64| by_slot.iter().map(part).sum::<f64>();
    let n_pairs = total(|sums| 0.5 * sums.count * (sums.count - 1.0));
    let variance = total(|sums| sums.squares) / errors.len() as f64;
    // The residuals of a slot are correlated, since they add up to zero.
    let expected = variance * variance * (1.0 + 2.0 / (n_cycles - 1.0).powi(2));
    let ratio = total(|sums| sums.products) / n_pairs / expected;
    // The product of two squared Gaussians has a variance of 8.
    let standard_error = (8.0 / n_pairs).sqrt();
    if ratio > 1.0 + LEAST_T_RATIO * standard_error { ratio } else { 1.0 }
}

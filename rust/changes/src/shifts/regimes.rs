//! Two regimes of variance: their ratio, and how precisely the change between them is dated.
//!
//! Throughout, `squares` holds each block's sum of squared residuals, and `split` is the first
//! block of the second regime.

use timegrain_numerics::linear::sum;

use super::cusum::{Blocks, long_run_sum_of_squares};
use super::{Change, ROUNDING_SHARE, date_interval};

/// A regime's variance is taken as at least this share of the whole series', so that a run of
/// zeros has a finite likelihood.
const LEAST_VARIANCE_SHARE: f64 = 1e-10;
/// The variance of the square of a standard Gaussian variable.
const GAUSSIAN_SQUARE_VARIANCE: f64 = 2.0;

/// The variance of the innovations on either side of a change.
#[derive(Debug, Clone, Copy)]
pub(super) struct RegimeVariances {
    /// The variance before the change.
    pub before: f64,
    /// The variance from the change on.
    pub after: f64,
}

impl RegimeVariances {
    /// The mean square before block `split`, and from it on.
    pub fn new(squares: &[f64], blocks: &Blocks, split: usize) -> Self {
        let n_before = blocks.innovations_before(split);
        let n_after = blocks.n_innovations - n_before;
        Self {
            before: sum(&squares[..split]) / n_before as f64,
            after: sum(&squares[split..]) / n_after as f64,
        }
    }

    /// The standard deviation after the change over that before. A regime that holds only rounding
    /// error has none, so the ratio is then zero or infinite.
    fn deviation_ratio(self) -> f64 {
        match (self.after / self.before).sqrt() {
            ratio if ratio < ROUNDING_SHARE => 0.0,
            ratio if ratio > ROUNDING_SHARE.recip() => f64::INFINITY,
            ratio => ratio,
        }
    }
}

/// The Gaussian likelihood ratio for a change in variance at each block. It is NaN at the first.
pub(super) fn likelihood_ratios(squares: &[f64], blocks: &Blocks) -> Vec<f64> {
    let total = sum(squares);
    let n = blocks.n_innovations as f64;
    let deviance = |sum_of_squares: f64, count: f64| {
        let relative_variance = sum_of_squares / total * n / count;
        count * relative_variance.max(LEAST_VARIANCE_SHARE).ln()
    };
    let mut ratios = Vec::with_capacity(squares.len());
    let mut sum_before = 0.0;
    for (block, square) in squares.iter().enumerate() {
        let n_before = blocks.innovations_before(block) as f64;
        let ratio = -deviance(sum_before, n_before) - deviance(total - sum_before, n - n_before);
        ratios.push(if block == 0 { f64::NAN } else { ratio });
        sum_before += square;
    }
    ratios
}

/// The size of the change at block `split` and an interval for its date, counted in blocks.
pub(super) fn describe_change(
    squares: &[f64],
    blocks: &Blocks,
    split: usize,
    alpha: f64,
) -> Change {
    let variances = RegimeVariances::new(squares, blocks, split);
    let square_variance = variance_of_squares(squares, blocks, split, variances);
    let ratios = likelihood_ratios(squares, blocks);
    let robust_ratios =
        ratios.iter().map(|ratio| ratio * GAUSSIAN_SQUARE_VARIANCE / square_variance);
    let interval = date_interval(robust_ratios, split, alpha);

    let magnitude = variances.deviation_ratio();
    let n_before = blocks.innovations_before(split) as f64;
    let n_after = blocks.n_innovations as f64 - n_before;
    let relative_stderr = 0.5 * (square_variance * (1.0 / n_before + 1.0 / n_after)).sqrt();
    Change { index: split, interval, magnitude, stderr: magnitude * relative_stderr }
}

/// The long-run variance of the squared residuals, each divided by its regime's variance.
///
/// Heavy tails and volatility clusters raise it. It is never taken as less than that of
/// independent Gaussian residuals.
fn variance_of_squares(
    squares: &[f64],
    blocks: &Blocks,
    split: usize,
    variances: RegimeVariances,
) -> f64 {
    let mut cusum = Vec::with_capacity(squares.len());
    let mut running_sum = 0.0;
    for (block, square) in squares.iter().enumerate() {
        let variance = if block < split { variances.before } else { variances.after };
        if variance > 0.0 {
            running_sum += square / variance - blocks.innovations_in(block);
        }
        cusum.push(running_sum);
    }
    (long_run_sum_of_squares(&cusum) / blocks.n_innovations as f64).max(GAUSSIAN_SQUARE_VARIANCE)
}

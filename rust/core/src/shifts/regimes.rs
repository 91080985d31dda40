//! Two regimes of variance: their ratio, and how surely the change between them is dated.

use super::cusum::{Blocks, long_run_sum_of_squares};
use super::{Change, date_interval};
use crate::numerics::linear::sum;

/// A regime's variance is taken as at least this share of the whole's, so that a run of zeros
/// has a finite likelihood.
pub(super) const LEAST_VARIANCE: f64 = 1e-10;

/// The Gaussian likelihood ratio for a change in variance before each block; NaN at the first.
pub(super) fn likelihood_ratios(squares: &[f64], blocks: &Blocks) -> Vec<f64> {
    let (total, n) = (sum(squares), blocks.errors as f64);
    let deviance =
        |part: f64, count: f64| count * (part / total * n / count).max(LEAST_VARIANCE).ln();
    let mut before = 0.0;
    let ratio = |(block, square): (usize, &f64)| {
        let count = blocks.errors_before(block) as f64;
        let ratio = -deviance(before, count) - deviance(total - before, n - count);
        before += square;
        if block == 0 { f64::NAN } else { ratio }
    };
    squares.iter().enumerate().map(ratio).collect()
}

/// The variance before block `split`, and from it on.
pub(super) fn variances(squares: &[f64], blocks: &Blocks, split: usize) -> [f64; 2] {
    let before = blocks.errors_before(split);
    [
        sum(&squares[..split]) / before as f64,
        sum(&squares[split..]) / (blocks.errors - before) as f64,
    ]
}

/// The change before block `split`, with positions counted in blocks.
pub(super) fn describe(squares: &[f64], blocks: &Blocks, split: usize, alpha: f64) -> Change {
    let regimes = variances(squares, blocks, split);
    let mut running = 0.0;
    let centred = |(block, square): (usize, &f64)| {
        let variance = regimes[usize::from(block >= split)];
        running += if variance > 0.0 { square / variance - blocks.size(block) } else { 0.0 };
        running
    };
    let cumulative: Vec<f64> = squares.iter().enumerate().map(centred).collect();
    // Independent Gaussian squares have variance 2; heavy tails and clusters raise it.
    let spread = (long_run_sum_of_squares(&cumulative) / blocks.errors as f64).max(2.0);
    drop(cumulative);
    let ratios = likelihood_ratios(squares, blocks);
    let interval = date_interval(ratios.iter().map(|ratio| ratio * 2.0 / spread), split, alpha);
    let (magnitude, before) =
        ((regimes[1] / regimes[0]).sqrt(), blocks.errors_before(split) as f64);
    let relative = 0.5 * (spread * (1.0 / before + 1.0 / (blocks.errors as f64 - before))).sqrt();
    Change { index: split, interval, magnitude, stderr: magnitude * relative }
}

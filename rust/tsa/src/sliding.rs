//! Sums of products over long series: dot products, and a window sliding along a series.
//!
//! They use no fused operation, so every instruction set gives the same bits.

use timegrain_base::{InstructionSet, autovectorized};
use timegrain_fourier::{Planner, circular_correlation, fast_length};

/// [`long_dot`] keeps this many partial sums, which the compiler packs into vector registers.
const PARTIAL_SUMS: usize = 16;

/// [`slide`] forms this many sums at a time, which fills the vector registers.
const BLOCK: usize = 24;

/// With more products than this for each value, Fourier transforms are quicker than direct sums.
const FOURIER_THRESHOLD: usize = 300;

/// The dot product of two long vectors, over the length of the shorter.
///
/// Call it inside [`autovectorized!`] to have it use the wider registers.
#[inline(always)]
pub(crate) fn long_dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let (a_chunks, a_tail) = a[..length].as_chunks::<PARTIAL_SUMS>();
    let (b_chunks, b_tail) = b[..length].as_chunks::<PARTIAL_SUMS>();
    let mut sums = [0.0; PARTIAL_SUMS];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for i in 0..PARTIAL_SUMS {
            sums[i] += a[i] * b[i];
        }
    }
    sums.iter().sum::<f64>() + a_tail.iter().zip(b_tail).map(|(a, b)| a * b).sum::<f64>()
}

/// `Σ weights[j] x[k + j]` for each `k` below `count`, where `x` is zero past its end.
///
/// The sums are formed directly or by Fourier transforms, whichever is quicker.
pub(crate) fn slide(
    x: &[f64],
    weights: &[f64],
    count: usize,
    instructions: InstructionSet,
) -> Vec<f64> {
    let n_products = count.saturating_mul(weights.len());
    if n_products > FOURIER_THRESHOLD * (count + weights.len()) {
        slide_by_transform(x, weights, count)
    } else {
        slide_directly(x, weights, count, instructions)
    }
}

/// Forms the sums of [`slide`] product by product, a block of them at a time.
fn slide_directly(
    x: &[f64],
    weights: &[f64],
    count: usize,
    instructions: InstructionSet,
) -> Vec<f64> {
    let mut sums = vec![0.0; count.next_multiple_of(BLOCK)];
    autovectorized!(instructions, {
        let (blocks, _) = sums.as_chunks_mut::<BLOCK>();
        for (index, block) in blocks.iter_mut().enumerate() {
            let remaining = x.get(index * BLOCK..).unwrap_or(&[]);
            // The windows of these first weights lie wholly inside the series.
            let n_inside = weights.len().min(remaining.len().saturating_sub(BLOCK - 1));
            let mut totals = [0.0; BLOCK];
            accumulate(&mut totals, remaining, &weights[..n_inside]);
            if n_inside < weights.len() {
                let tail = &remaining[n_inside..];
                let mut padded_tail = [0.0; 2 * BLOCK];
                padded_tail[..tail.len()].copy_from_slice(tail);
                let tail_weights = &weights[n_inside..weights.len().min(remaining.len())];
                accumulate(&mut totals, &padded_tail, tail_weights);
            }
            *block = totals;
        }
    });
    sums.truncate(count);
    sums
}

/// Adds `Σ weights[j] x[i + j]` to each `totals[i]`.
#[inline(always)]
fn accumulate(totals: &mut [f64; BLOCK], x: &[f64], weights: &[f64]) {
    for (window, weight) in x.windows(BLOCK).zip(weights) {
        for i in 0..BLOCK {
            totals[i] += weight * window[i];
        }
    }
}

/// Forms the sums of [`slide`] by Fourier transforms, long enough that no window wraps around.
fn slide_by_transform(x: &[f64], weights: &[f64], count: usize) -> Vec<f64> {
    let length = fast_length(count + weights.len());
    let sums = circular_correlation(x, weights, length, &mut Planner::default());
    sums[..count].iter().map(|sum| sum / length as f64).collect()
}

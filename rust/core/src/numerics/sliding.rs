//! Sums of products over long series: dot products, and a window sliding along a series.
//!
//! They use no fused operation, so every instruction set gives the same bits.

use realfft::RealFftPlanner;
use realfft::num_complex::Complex;

use super::lanes::{InstructionSet, LaneJob};
use super::real::Real;

/// Sums are formed this many at a time, which fills the vector registers.
const BLOCK: usize = 24;
/// From so many products for each value, Fourier transforms are quicker.
const FOURIER_FROM: usize = 300;

struct Wide<F>(F);

impl<T, F: FnOnce() -> T> LaneJob for Wide<F> {
    type Output = T;

    #[inline(always)]
    fn run<V: Real>(self) -> T {
        V::enter(self.0)
    }
}

/// Lets the compiler vectorise plain loops with an instruction set.
macro_rules! widely {
    ($instructions:expr, $body:expr) => {
        $instructions.widely(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use widely;

impl InstructionSet {
    #[inline(always)]
    pub(crate) fn widely<T>(self, work: impl FnOnce() -> T) -> T {
        self.run(Wide(work))
    }
}

#[inline(always)]
pub fn long_dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<16>(), b[..length].as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (a, b) in a.iter().zip(b) {
        for i in 0..16 {
            sums[i] += a[i] * b[i];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// `Σ weights[j] x[k + j]` for each `k` below `count`, where `x` is zero past its end.
pub fn slide(x: &[f64], weights: &[f64], count: usize, instructions: InstructionSet) -> Vec<f64> {
    if count.saturating_mul(weights.len()) > FOURIER_FROM * (count + weights.len()) {
        return slide_by_transform(x, weights, count);
    }
    let mut sums = vec![0.0; count.next_multiple_of(BLOCK)];
    widely!(instructions, {
        for (block, sums) in sums.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
            let x = x.get(block * BLOCK..).unwrap_or(&[]);
            let whole = weights.len().min(x.len().saturating_sub(BLOCK - 1));
            let mut totals = [0.0; BLOCK];
            accumulate(&mut totals, x, &weights[..whole]);
            if whole < weights.len() {
                let (mut padded, rest) = ([0.0; 2 * BLOCK], &x[whole..]);
                padded[..rest.len()].copy_from_slice(rest);
                accumulate(&mut totals, &padded, &weights[whole..weights.len().min(x.len())]);
            }
            *sums = totals;
        }
    });
    sums.truncate(count);
    sums
}

#[inline(always)]
fn accumulate(totals: &mut [f64; BLOCK], x: &[f64], weights: &[f64]) {
    for (window, weight) in x.windows(BLOCK).zip(weights) {
        for i in 0..BLOCK {
            totals[i] += weight * window[i];
        }
    }
}

fn slide_by_transform(x: &[f64], weights: &[f64], count: usize) -> Vec<f64> {
    let (length, mut planner) = (fast_length(count + weights.len()), RealFftPlanner::new());
    let mut padded = |values: &[f64]| {
        let mut values = values[..values.len().min(length)].to_vec();
        values.resize(length, 0.0);
        transform(values, &mut planner)
    };
    let mut spectrum = padded(x);
    if std::ptr::eq(x, weights) {
        spectrum.iter_mut().for_each(|value| *value = value.norm_sqr().into());
    } else {
        spectrum.iter_mut().zip(padded(weights)).for_each(|(value, other)| *value *= other.conj());
    }
    let plan = planner.plan_fft_inverse(length);
    let mut sums = plan.make_output_vec();
    // It objects only to a NaN at either end of the spectrum, which reaches the sums anyway.
    let _ = plan.process(&mut spectrum, &mut sums);
    sums[..count].iter().map(|sum| sum / length as f64).collect()
}

pub fn transform(mut values: Vec<f64>, planner: &mut RealFftPlanner<f64>) -> Vec<Complex<f64>> {
    let plan = planner.plan_fft_forward(values.len());
    let mut spectrum = plan.make_output_vec();
    plan.process(&mut values, &mut spectrum).expect("the buffers have the plan's lengths");
    spectrum
}

/// The smallest of 2^k and 3·2^k that is at least `length`.
pub fn fast_length(length: usize) -> usize {
    length.next_power_of_two().min(3 * length.div_ceil(3).next_power_of_two())
}

//! Fast Fourier transforms of real sequences, and the correlations that they give.
//!
//! The transforms of `realfft` are generic, and slow to compile. This crate compiles them once, so
//! no other crate should name `realfft`, and nothing here should be generic or `#[inline]`.
//!
//! # Examples
//!
//! ```
//! use timegrain_fourier::{Planner, transform};
//!
//! let spectrum = transform(vec![1.0, -1.0, 1.0, -1.0], &mut Planner::default());
//! let moduli: Vec<f64> = spectrum.iter().map(|value| value.norm()).collect();
//! assert_eq!(moduli, [0.0, 0.0, 4.0]);
//! ```

use realfft::RealFftPlanner;
pub use realfft::num_complex::Complex;

/// Remembers the plan for each length, so that a second transform of that length is quicker.
pub struct Planner {
    plans: RealFftPlanner<f64>,
}

impl Default for Planner {
    #[inline(never)]
    fn default() -> Self {
        Self { plans: RealFftPlanner::new() }
    }
}

/// The smallest length of the form 2^k or 3·2^k that is at least `length`. Such lengths transform
/// quickly.
pub fn fast_length(length: usize) -> usize {
    length.next_power_of_two().min(3 * length.div_ceil(3).next_power_of_two())
}

/// The discrete Fourier transform of n real values, at the frequencies 0 to n / 2.
pub fn transform(mut values: Vec<f64>, planner: &mut Planner) -> Vec<Complex<f64>> {
    let plan = planner.plans.plan_fft_forward(values.len());
    let mut spectrum = plan.make_output_vec();
    plan.process(&mut values, &mut spectrum).expect("the buffers have the plan's lengths");
    spectrum
}

/// The `length` real values that have this spectrum, each multiplied by `length`.
pub fn inverse_transform(
    mut spectrum: Vec<Complex<f64>>,
    length: usize,
    planner: &mut Planner,
) -> Vec<f64> {
    let plan = planner.plans.plan_fft_inverse(length);
    let mut values = plan.make_output_vec();
    // The plan objects only to an imaginary part at either end of the spectrum, which it ignores.
    let _ = plan.process(&mut spectrum, &mut values);
    values
}

/// `length * Σ weights[j] x[(k + j) % length]`, for each `k` below `length`.
///
/// Both sequences are first cut, or padded with zeros, to `length`. The factor of `length` is left
/// for the caller to divide out with its own scale. Passing the same slice twice saves a transform.
pub fn circular_correlation(
    x: &[f64],
    weights: &[f64],
    length: usize,
    planner: &mut Planner,
) -> Vec<f64> {
    let mut spectrum = transform(with_length(x, length), planner);
    if std::ptr::eq(x, weights) {
        for value in &mut spectrum {
            *value = value.norm_sqr().into();
        }
    } else {
        let weight_spectrum = transform(with_length(weights, length), planner);
        for (value, weight) in spectrum.iter_mut().zip(weight_spectrum) {
            *value *= weight.conj();
        }
    }
    inverse_transform(spectrum, length, planner)
}

/// A copy of `values` that is cut, or padded with zeros, to `length`.
fn with_length(values: &[f64], length: usize) -> Vec<f64> {
    let mut copy = values[..values.len().min(length)].to_vec();
    copy.resize(length, 0.0);
    copy
}

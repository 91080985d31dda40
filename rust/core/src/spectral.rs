//! The spectral Kolmogorov-Smirnov test for white noise.
//!
//! The statistic is √(2n)/π times the supremum over [0, π] of |S|, where
//! S(λ) = Σ ρ[k] sin(λk) / k and ρ holds all the sample autocorrelations.

use std::f64::consts::PI;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex;

use crate::Result;
use crate::arima::sample::{Mean, Sample, largest_size};
use crate::error::require;
use crate::numerics::sliding::{fast_length, transform};
use crate::numerics::special::{invert_decreasing, kolmogorov_survival};
use crate::series::{Differencing, Observed};

pub const SHORTEST_SERIES: usize = 8;
/// The terms kept of S's Taylor series around a grid point. With the grid's spacing at most
/// π/(2n), the first one dropped is below 1e-12 of the supremum.
const TAYLOR_TERMS: usize = 14;
const MOST_REFINEMENTS: usize = 64;

#[derive(Debug, Clone, Copy)]
pub struct WhiteNoiseTest {
    pub statistic: f64,
    pub pvalue: f64,
    pub critical_value: f64,
}

/// With `grid`, the supremum is taken over λ = πj / grid only.
pub fn white_noise_test(x: &[f64], grid: Option<usize>, alpha: f64) -> Result<WhiteNoiseTest> {
    let n = x.len();
    require!(
        n >= SHORTEST_SERIES,
        "the series is too short: it has {n} values, and the test needs at least {SHORTEST_SERIES}"
    );
    require!(grid.is_none_or(|grid| grid >= 2), "grid must be at least 2");
    let mut planner = RealFftPlanner::new();
    let weights = sine_weights(x, &mut planner)?;
    let supremum = match grid {
        Some(grid) => largest_size(&sine_sums(&weights, grid, &mut planner)),
        None => supremum(&weights, &mut planner),
    };
    let statistic = (2.0 * n as f64).sqrt() / PI * supremum;
    let survival = |statistic| kolmogorov_survival(on_limit_scale(statistic, n));
    Ok(WhiteNoiseTest {
        statistic,
        pvalue: survival(statistic),
        critical_value: invert_decreasing(survival, alpha, 0.0, 100.0),
    })
}

/// The share of the variance below each frequency πj / grid less that share for white noise,
/// in the units of the statistic.
pub fn cumulative_spectrum(x: &[f64], grid: usize) -> Result<Vec<f64>> {
    let mut planner = RealFftPlanner::new();
    let sums = sine_sums(&sine_weights(x, &mut planner)?, grid.max(2), &mut planner);
    Ok(sums.iter().map(|sum| (2.0 * x.len() as f64).sqrt() / PI * sum).collect())
}

/// ρ[k] / k.
fn sine_weights(x: &[f64], planner: &mut RealFftPlanner<f64>) -> Result<Vec<f64>> {
    let sample = Sample::new(&Observed::plain(x), Differencing::new(0, 0, 0), 0, Mean::Estimated)?;
    let mut weights = autocorrelations(&sample.varying()?.values, planner);
    weights
        .iter_mut()
        .enumerate()
        .for_each(|(k, rho)| *rho = if k == 0 { 0.0 } else { *rho / k as f64 });
    Ok(weights)
}

/// The value with the same p-value under Kolmogorov's limit law as `statistic` has in `n`
/// Gaussian values. `benches/white_noise_calibration.py` fits the constants.
fn on_limit_scale(statistic: f64, n: usize) -> f64 {
    const OFFSET: [f64; 2] = [1.016, -1.396];
    const SLOPE: [f64; 2] = [-0.023, 2.577];
    let root = (n as f64).sqrt();
    let term = |[first, second]: [f64; 2]| (first + second / root) / root;
    statistic + term(OFFSET) + term(SLOPE) * statistic
}

fn autocorrelations(centred: &[f64], planner: &mut RealFftPlanner<f64>) -> Vec<f64> {
    let mut padded = centred.to_vec();
    padded.resize(2 * fast_length(centred.len()), 0.0);
    let plan = planner.plan_fft_inverse(padded.len());
    let mut power = transform(padded, planner);
    power.iter_mut().for_each(|value| *value = value.norm_sqr().into());
    let mut covariances = plan.make_output_vec();
    plan.process(&mut power, &mut covariances).expect("the power spectrum is real");
    covariances[..centred.len()].iter().map(|covariance| covariance / covariances[0]).collect()
}

/// S at λ = πj / grid, for j = 0..=grid.
fn sine_sums(weights: &[f64], grid: usize, planner: &mut RealFftPlanner<f64>) -> Vec<f64> {
    let mut folded = vec![0.0; 2 * grid];
    weights
        .chunks(2 * grid)
        .for_each(|chunk| folded.iter_mut().zip(chunk).for_each(|(sum, weight)| *sum += weight));
    transform(folded, planner).iter().map(|value| -value.im).collect()
}

fn supremum(weights: &[f64], planner: &mut RealFftPlanner<f64>) -> f64 {
    let grid = 2 * fast_length(weights.len());
    let (sums, spacing) = (sine_sums(weights, grid, planner), PI / grid as f64);
    let mut largest = largest_size(&sums);
    // S' is the periodogram less 1/2, so S falls no faster than 1/2: a peak cannot lie more
    // than half a spacing above the next grid point, nor a trough as far below the previous one.
    let mut candidates: Vec<usize> =
        (0..=grid).filter(|&j| sums[j].abs() + 0.5 * spacing > largest).collect();
    candidates.sort_by(|&a, &b| sums[b].abs().total_cmp(&sums[a].abs()));
    // Only a nearly flat S has many, and there the grid's error is immaterial.
    for j in candidates.into_iter().take(MOST_REFINEMENTS) {
        if sums[j].abs() + 0.5 * spacing <= largest {
            break;
        }
        let (sign, half_way) = (sums[j].signum(), -0.5 * sums[j].signum());
        let series = taylor_series(weights, (j as f64 + half_way) * spacing, 0.5 * spacing);
        largest = largest.max(polynomial_maximum(&series.map(|term| sign * term)));
    }
    largest
}

/// The coefficients of S(centre + radius u) in powers of u.
fn taylor_series(weights: &[f64], centre: f64, radius: f64) -> [f64; TAYLOR_TERMS] {
    let (mut sums, turn) = ([0.0; TAYLOR_TERMS], Complex::cis(centre));
    for (block, weights) in weights.chunks(256).enumerate() {
        // Restarting the rotation keeps its rounding error from growing.
        let mut phase = Complex::cis(centre * (256 * block) as f64);
        for (offset, &weight) in weights.iter().enumerate() {
            let reach = radius * (256 * block + offset) as f64;
            let (mut even, mut odd) = (weight * phase.im, weight * phase.re * reach);
            for pair in sums.as_chunks_mut::<2>().0 {
                *pair = [pair[0] + even, pair[1] + odd];
                (even, odd) = (even * -(reach * reach), odd * -(reach * reach));
            }
            phase *= turn;
        }
    }
    let mut factorial = 1.0;
    for (power, sum) in sums.iter_mut().enumerate().skip(1) {
        factorial *= power as f64;
        *sum /= factorial;
    }
    sums
}

/// The maximum over [-1, 1] of a polynomial that turns slowly there, on ever finer grids.
fn polynomial_maximum(coefficients: &[f64]) -> f64 {
    let value = |u: f64| coefficients.iter().rev().fold(0.0, |sum, c| sum * u + c);
    let (mut best, mut radius) = ((0.0, value(0.0)), 1.0);
    for _ in 0..10 {
        let centre = best.0;
        for i in -4..=4 {
            let u: f64 = (centre + radius * f64::from(i) / 4.0).clamp(-1.0, 1.0);
            if value(u) > best.1 {
                best = (u, value(u));
            }
        }
        radius /= 4.0;
    }
    best.1
}

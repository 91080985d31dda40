//! The spectral Kolmogorov-Smirnov test for white noise.
//!
//! The statistic is √(2n)/π times the supremum over [0, π] of |S|, where
//! S(λ) = Σ ρₖ sin(λk) / k and ρ holds all the sample autocorrelations. A Fourier transform gives
//! S on a grid, and Taylor series then refine the grid's highest peaks.

use std::f64::consts::PI;

use timegrain_arima::sample::{Mean, Sample};
use timegrain_base::interruption::checkpoint;
use timegrain_base::{Result, require};
use timegrain_fourier::{Complex, Planner, circular_correlation, fast_length, transform};
use timegrain_numerics::linear::max_abs;
use timegrain_numerics::special::{invert_decreasing, kolmogorov_survival};
use timegrain_series::{Differencing, Observed};

/// The fewest values that [`white_noise_test`] accepts.
pub const SHORTEST_SERIES: usize = 8;

/// The upper end of the interval in which the critical value is sought.
const MAX_CRITICAL_VALUE: f64 = 100.0;

/// The terms kept of S's Taylor series around a grid point. With the grid's spacing at most
/// π/(2n), the first one dropped is below 1e-12 of the supremum.
const TAYLOR_TERMS: usize = 14;

/// The most peaks that are refined, each at a cost of O(n). Only a nearly flat S has more
/// candidates, and there the grid's error is immaterial.
const MAX_REFINEMENTS: usize = 64;

/// The phase e^(iλk) is computed afresh after this many rotations. Fewer would cost more sines
/// and cosines, and more would let the rounding error grow.
const ROTATIONS_PER_RESTART: usize = 256;

/// The search for a polynomial's maximum uses this many grids, each finer than the last.
const ZOOM_LEVELS: usize = 10;

/// Each of those grids has this many points on either side of its centre, and is this many times
/// narrower than the one before.
const ZOOM_FACTOR: i32 = 4;

/// The outcome of [`white_noise_test`].
#[derive(Debug, Clone, Copy)]
pub struct WhiteNoiseTest {
    /// The largest distance between the series' cumulative spectrum and that of white noise,
    /// scaled so that it tends to Kolmogorov's law.
    pub statistic: f64,
    /// The chance that Gaussian white noise of this length gives a larger statistic.
    pub pvalue: f64,
    /// The statistic whose p-value is `alpha`.
    pub critical_value: f64,
}

/// Tests the null hypothesis that `x` is white noise.
///
/// With `grid`, the supremum is taken over the frequencies λ = πj / grid only. The significance
/// level `alpha` sets the critical value.
///
/// # Errors
///
/// Fails if `x` is constant or has fewer than [`SHORTEST_SERIES`] values, or if `grid` is below 2.
///
/// # Examples
///
/// ```
/// use timegrain_grains::spectral::white_noise_test;
///
/// let wave: Vec<f64> = (0..200).map(|t| (0.3 * f64::from(t)).sin()).collect();
/// let test = white_noise_test(&wave, None, 0.05)?;
/// assert!(test.statistic > test.critical_value);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub fn white_noise_test(x: &[f64], grid: Option<usize>, alpha: f64) -> Result<WhiteNoiseTest> {
    let n = x.len();
    require!(
        n >= SHORTEST_SERIES,
        "the series is too short: it has {n} values, and the test needs at least {SHORTEST_SERIES}"
    );
    require!(grid.is_none_or(|grid| grid >= 2), "grid must be at least 2");

    let mut planner = Planner::default();
    let weights = sine_weights(x, &mut planner)?;
    let supremum = match grid {
        Some(grid) => max_abs(&sine_sums(&weights, grid, &mut planner)),
        None => supremum(&weights, &mut planner),
    };
    let statistic = statistic_scale(n) * supremum;
    let survival = |statistic| kolmogorov_survival(on_limit_scale(statistic, n));
    Ok(WhiteNoiseTest {
        statistic,
        pvalue: survival(statistic),
        critical_value: invert_decreasing(survival, alpha, 0.0, MAX_CRITICAL_VALUE),
    })
}

/// The curve whose largest absolute value is the statistic of [`white_noise_test`].
///
/// Entry j, for j = 0..=grid, is the share of the variance below the frequency πj / grid, less
/// that share for white noise, in the units of the statistic. A `grid` below 2 counts as 2.
///
/// # Errors
///
/// Fails if `x` is constant.
pub fn cumulative_spectrum(x: &[f64], grid: usize) -> Result<Vec<f64>> {
    let mut planner = Planner::default();
    let weights = sine_weights(x, &mut planner)?;
    let sums = sine_sums(&weights, grid.max(2), &mut planner);
    let scale = statistic_scale(x.len());
    Ok(sums.iter().map(|sum| scale * sum).collect())
}

/// The factor √(2n)/π, which puts S in the units of the statistic.
fn statistic_scale(n: usize) -> f64 {
    (2.0 * n as f64).sqrt() / PI
}

/// The weights of the sines in S: ρₖ / k at each lag k, and zero at lag 0.
fn sine_weights(x: &[f64], planner: &mut Planner) -> Result<Vec<f64>> {
    let sample = Sample::new(&Observed::fine(x), Differencing::new(0, 0, 0), 0, Mean::Estimated)?;
    let mut weights = autocorrelations(&sample.require_variation()?.values, planner);
    for (lag, weight) in weights.iter_mut().enumerate() {
        *weight = if lag == 0 { 0.0 } else { *weight / lag as f64 };
    }
    Ok(weights)
}

/// The sample autocorrelations, at every lag, of a series whose mean has been removed.
fn autocorrelations(centred: &[f64], planner: &mut Planner) -> Vec<f64> {
    // With twice the series' length, no lag wraps around.
    let padded_length = 2 * fast_length(centred.len());
    let lag_sums = circular_correlation(centred, centred, padded_length, planner);
    lag_sums[..centred.len()].iter().map(|lag_sum| lag_sum / lag_sums[0]).collect()
}

/// A correction for the length n of a series: `over_root_n / √n + over_n / n`.
struct Correction {
    over_root_n: f64,
    over_n: f64,
}

impl Correction {
    /// The correction for a series of `n` values.
    fn at(&self, n: usize) -> f64 {
        let root_n = (n as f64).sqrt();
        (self.over_root_n + self.over_n / root_n) / root_n
    }
}

/// The value that has the same p-value under Kolmogorov's limit law as `statistic` has in `n`
/// Gaussian values. `benches/white_noise_calibration.py` fits the constants.
fn on_limit_scale(statistic: f64, n: usize) -> f64 {
    const OFFSET: Correction = Correction { over_root_n: 1.016, over_n: -1.396 };
    const SLOPE: Correction = Correction { over_root_n: -0.023, over_n: 2.577 };
    statistic + OFFSET.at(n) + SLOPE.at(n) * statistic
}

/// The values of S at λ = πj / grid, for j = 0..=grid.
fn sine_sums(weights: &[f64], grid: usize, planner: &mut Planner) -> Vec<f64> {
    // On the grid, lags that differ by a multiple of this period have the same sine.
    let period = 2 * grid;
    let mut folded = vec![0.0; period];
    for chunk in weights.chunks(period) {
        for (sum, weight) in folded.iter_mut().zip(chunk) {
            *sum += weight;
        }
    }
    transform(folded, planner).iter().map(|value| -value.im).collect()
}

/// The supremum of |S| over all of [0, π].
fn supremum(weights: &[f64], planner: &mut Planner) -> f64 {
    let grid = 2 * fast_length(weights.len());
    let spacing = PI / grid as f64;
    checkpoint(grid);
    let sums = sine_sums(weights, grid, planner);
    checkpoint(grid);
    let mut largest = max_abs(&sums);

    // S' is the periodogram less 1/2, so S falls no faster than 1/2. A peak therefore cannot lie
    // more than half a spacing above the next grid point, nor a trough as far below the previous.
    let upper_bound = |j: usize| sums[j].abs() + 0.5 * spacing;
    let mut candidates: Vec<usize> = (0..=grid).filter(|&j| upper_bound(j) > largest).collect();
    candidates.sort_by(|&a, &b| sums[b].abs().total_cmp(&sums[a].abs()));

    for j in candidates.into_iter().take(MAX_REFINEMENTS) {
        if upper_bound(j) <= largest {
            break;
        }
        // Search the cell before a positive value, or the cell after a negative one.
        let sign = sums[j].signum();
        let cell_centre = (j as f64 - 0.5 * sign) * spacing;
        checkpoint(TAYLOR_TERMS * weights.len());
        let series = taylor_series(weights, cell_centre, 0.5 * spacing);
        largest = largest.max(polynomial_maximum(&series.map(|term| sign * term)));
    }
    largest
}

/// The coefficients of S(centre + radius u) in powers of u.
fn taylor_series(weights: &[f64], centre: f64, radius: f64) -> [f64; TAYLOR_TERMS] {
    let mut coefficients = derivatives(weights, centre, radius);
    let mut factorial = 1.0;
    for (power, coefficient) in coefficients.iter_mut().enumerate().skip(1) {
        factorial *= power as f64;
        *coefficient /= factorial;
    }
    coefficients
}

/// The derivatives of S(centre + radius u) with respect to u at zero, from order 0 up.
fn derivatives(weights: &[f64], centre: f64, radius: f64) -> [f64; TAYLOR_TERMS] {
    let mut sums = [0.0; TAYLOR_TERMS];
    let rotation = Complex::cis(centre);
    for (block, block_weights) in weights.chunks(ROTATIONS_PER_RESTART).enumerate() {
        let first_lag = ROTATIONS_PER_RESTART * block;
        let mut phase = Complex::cis(centre * first_lag as f64);
        for (offset, &weight) in block_weights.iter().enumerate() {
            // Differentiating a sinusoid twice multiplies it by minus its squared frequency.
            let frequency = radius * (first_lag + offset) as f64;
            let factor = -(frequency * frequency);
            let mut even_term = weight * phase.im;
            let mut odd_term = weight * phase.re * frequency;
            let (pairs, _) = sums.as_chunks_mut::<2>();
            for [even_sum, odd_sum] in pairs {
                *even_sum += even_term;
                *odd_sum += odd_term;
                even_term *= factor;
                odd_term *= factor;
            }
            phase *= rotation;
        }
    }
    sums
}

/// The maximum over [-1, 1] of a polynomial that turns slowly there, sought on ever finer grids.
fn polynomial_maximum(coefficients: &[f64]) -> f64 {
    let evaluate = |u: f64| coefficients.iter().rev().fold(0.0, |sum, c| sum * u + c);
    let mut argmax = 0.0;
    let mut maximum = evaluate(argmax);
    let mut radius = 1.0;
    for _ in 0..ZOOM_LEVELS {
        let centre = argmax;
        for i in -ZOOM_FACTOR..=ZOOM_FACTOR {
            let u = (centre + radius * f64::from(i) / f64::from(ZOOM_FACTOR)).clamp(-1.0, 1.0);
            let value = evaluate(u);
            if value > maximum {
                argmax = u;
                maximum = value;
            }
        }
        radius /= f64::from(ZOOM_FACTOR);
    }
    maximum
}

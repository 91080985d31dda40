//! The law of simulated innovations: Gaussian, or Student's t with tails like some residuals'.
//! *Heaviness* is one over the degrees of freedom, so that the Gaussian has none.

use std::f64::consts::PI;

use crate::numerics::random::Streams;
use crate::numerics::real::{Real, vectorized};

/// The heaviness is sought on a grid of this step, up to about 3 degrees of freedom.
const GRID_STEP: f64 = 0.02;
const GRID_POINTS: usize = 17;
/// Tails are judged on at most so many residuals.
const MOST_RESIDUALS: usize = 5_000;
/// The log-likelihood by which Student's t must beat the Gaussian, as in AIC.
const EVIDENCE: f64 = 1.0;
const QUANTILES: usize = 64;

/// Equally likely values of the heaviness; none for the Gaussian.
#[derive(Debug, Clone)]
pub(crate) struct Tails(Vec<f64>);

impl Tails {
    pub const GAUSSIAN: Self = Self(Vec::new());

    /// The likeliest tails.
    pub fn fitted(residuals: &[f64]) -> Self {
        let loglikes = profile(residuals);
        let best =
            (0..GRID_POINTS).max_by(|&a, &b| loglikes[a].total_cmp(&loglikes[b])).unwrap_or(0);
        if loglikes[best] > loglikes[0] + EVIDENCE {
            Self(vec![best as f64 * GRID_STEP])
        } else {
            Self::GAUSSIAN
        }
    }

    /// All tails, each as often as the residuals make it likely. The largest of many values
    /// depends on the tails so strongly that their uncertainty has to be counted.
    pub fn plausible(residuals: &[f64]) -> Self {
        let loglikes = profile(residuals);
        let best = loglikes.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let mut total = 0.0;
        let cumulative = loglikes.map(|loglike| {
            total += (loglike - best).exp();
            total
        });
        let quantile = |i: usize| {
            let share = (i as f64 + 0.5) / QUANTILES as f64;
            cumulative.partition_point(|&sum| sum < share * total) as f64 * GRID_STEP
        };
        Self((0..QUANTILES).map(quantile).collect())
    }

    pub fn are_heavy(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn fill<V: Real>(&self, streams: &mut Streams<V>, values: &mut [V]) {
        if self.0.is_empty() {
            return streams.fill_normal(values);
        }
        vectorized!(V, {
            let pick = streams.uniform() * V::of(self.0.len() as f64);
            streams.fill_student(V::from_lanes(|lane| self.0[pick.lanes()[lane] as usize]), values);
        })
    }
}

/// The log-likelihood at each heaviness of the grid, with the best scale for it.
fn profile(residuals: &[f64]) -> [f64; GRID_POINTS] {
    let stride = residuals.len().div_ceil(MOST_RESIDUALS).max(1);
    let squares: Vec<f64> = residuals.iter().step_by(stride).map(|e| e * e).collect();
    let n = squares.len() as f64;
    let mut scale = squares.iter().sum::<f64>() / n;
    let floor = 1e-12 * scale;
    std::array::from_fn(|i| {
        if floor <= 0.0 || floor.is_nan() {
            return if i == 0 { 0.0 } else { f64::NEG_INFINITY };
        } else if i == 0 {
            return -0.5 * n * ((2.0 * PI * scale).ln() + 1.0);
        }
        let degrees = 1.0 / (i as f64 * GRID_STEP);
        // Reweighted means converge on the scale, and start from its neighbour's.
        for _ in 0..3 {
            let (mut weighted, mut weights) = (0.0, 0.0);
            for square in &squares {
                let weight = 1.0 / (degrees * scale + square);
                (weighted, weights) = (weighted + weight * square, weights + weight);
            }
            scale = (weighted / weights).max(floor);
        }
        let product =
            |chunk: &[f64]| chunk.iter().map(|x| 1.0 + x / (degrees * scale)).product::<f64>();
        let kernel: f64 = squares.chunks(8).map(|chunk| product(chunk).ln()).sum();
        let constant = libm::lgamma(0.5 * (degrees + 1.0)) - libm::lgamma(0.5 * degrees);
        n * (constant - 0.5 * (PI * degrees * scale).ln()) - 0.5 * (degrees + 1.0) * kernel
    })
}

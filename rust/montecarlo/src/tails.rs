//! The distribution of simulated innovations: Gaussian, or Student's t with tails like those of
//! some residuals.
//!
//! *Heaviness* is the reciprocal of the degrees of freedom, so the Gaussian has a heaviness of 0.

use std::f64::consts::PI;

use timegrain_base::real::Real;
use timegrain_base::vectorized;
use timegrain_numerics::random::Streams;

/// The heaviness is sought on a grid with this step.
const GRID_STEP: f64 = 0.02;
/// The grid has this many points, so it runs from the Gaussian to about 3 degrees of freedom.
const GRID_POINTS: usize = 17;
/// Tails are judged on at most this many evenly spaced residuals, which bounds the cost.
const MOST_RESIDUALS: usize = 5_000;
/// The log-likelihood by which Student's t must beat the Gaussian. It is what AIC charges for one
/// parameter.
const AIC_PENALTY: f64 = 1.0;
/// The uncertainty of the heaviness is represented by this many quantiles.
const QUANTILES: usize = 64;
/// The squared scale is held above this share of the mean square. Many residuals of zero would
/// otherwise draw it to zero.
const LEAST_SCALE_SHARE: f64 = 1e-12;
/// The scale is reweighted this often at each point of the grid. Few rounds are needed, since
/// each point starts from its neighbour's scale.
const REWEIGHTINGS: usize = 3;
/// This many factors of the density share one logarithm. More would be faster, but could overflow.
const FACTORS_PER_LOGARITHM: usize = 8;

/// The distribution from which a simulation draws its innovations.
#[derive(Debug, Clone)]
pub struct Tails {
    /// Equally likely values, of which each replication picks one. It is empty for the Gaussian.
    heaviness: Vec<f64>,
}

impl Tails {
    /// Gaussian innovations.
    pub const GAUSSIAN: Self = Self { heaviness: Vec::new() };

    /// The Student's t that fits the residuals best, or the Gaussian if AIC prefers that.
    pub fn fitted(residuals: &[f64]) -> Self {
        let loglikes = profile_loglikes(residuals);
        let gaussian_loglike = loglikes[0];
        let best =
            (0..GRID_POINTS).max_by(|&a, &b| loglikes[a].total_cmp(&loglikes[b])).unwrap_or(0);
        if loglikes[best] > gaussian_loglike + AIC_PENALTY {
            Self { heaviness: vec![best as f64 * GRID_STEP] }
        } else {
            Self::GAUSSIAN
        }
    }

    /// A mixture of all tails, each weighted by the likelihood of the residuals.
    ///
    /// The largest of many values depends on the tails so strongly that their uncertainty has to
    /// be counted.
    pub fn plausible(residuals: &[f64]) -> Self {
        let loglikes = profile_loglikes(residuals);
        let largest = loglikes.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let mut total_weight = 0.0;
        let cumulative_weights = loglikes.map(|loglike| {
            total_weight += (loglike - largest).exp();
            total_weight
        });
        let quantile = |i: usize| {
            let probability = (i as f64 + 0.5) / QUANTILES as f64;
            let grid_point =
                cumulative_weights.partition_point(|&weight| weight < probability * total_weight);
            grid_point as f64 * GRID_STEP
        };
        Self { heaviness: (0..QUANTILES).map(quantile).collect() }
    }

    /// Whether the innovations come from Student's t, or from a mixture of them.
    pub fn are_heavy(&self) -> bool {
        !self.heaviness.is_empty()
    }

    /// Fills `innovations` with independent draws. Each lane picks one heaviness for all of them.
    pub fn fill<V: Real>(&self, streams: &mut Streams<V>, innovations: &mut [V]) {
        if self.heaviness.is_empty() {
            return streams.fill_normal(innovations);
        }
        vectorized!(V, {
            let choice = streams.uniform() * V::of(self.heaviness.len() as f64);
            let heaviness = V::from_lanes(|lane| self.heaviness[choice.lanes()[lane] as usize]);
            streams.fill_student(heaviness, innovations);
        })
    }
}

/// The log-likelihood of the residuals at each heaviness of the grid, with the best scale for it.
fn profile_loglikes(residuals: &[f64]) -> [f64; GRID_POINTS] {
    let stride = residuals.len().div_ceil(MOST_RESIDUALS).max(1);
    let squares: Vec<f64> =
        residuals.iter().step_by(stride).map(|residual| residual * residual).collect();
    let n = squares.len() as f64;
    let variance = squares.iter().sum::<f64>() / n;
    let floor = LEAST_SCALE_SHARE * variance;

    let mut loglikes = [f64::NEG_INFINITY; GRID_POINTS];
    if floor <= 0.0 || floor.is_nan() {
        // Residuals that do not vary say nothing of the tails, so only the Gaussian is allowed.
        loglikes[0] = 0.0;
        return loglikes;
    }
    loglikes[0] = -0.5 * n * ((2.0 * PI * variance).ln() + 1.0);
    let mut squared_scale = variance;
    for i in 1..GRID_POINTS {
        let degrees = 1.0 / (i as f64 * GRID_STEP);
        for _ in 0..REWEIGHTINGS {
            squared_scale = reweighted_mean(&squares, degrees, squared_scale).max(floor);
        }
        loglikes[i] = student_loglike(&squares, degrees, squared_scale);
    }
    loglikes
}

/// One step towards the maximum-likelihood estimate of the squared scale of Student's t.
fn reweighted_mean(squares: &[f64], degrees: f64, squared_scale: f64) -> f64 {
    let mut weighted_sum = 0.0;
    let mut total_weight = 0.0;
    for square in squares {
        let weight = 1.0 / (degrees * squared_scale + square);
        weighted_sum += weight * square;
        total_weight += weight;
    }
    weighted_sum / total_weight
}

/// The log-likelihood of Student's t, given the squares of the values.
fn student_loglike(squares: &[f64], degrees: f64, squared_scale: f64) -> f64 {
    let n = squares.len() as f64;
    let log_product = |chunk: &[f64]| {
        let factors = chunk.iter().map(|square| 1.0 + square / (degrees * squared_scale));
        factors.product::<f64>().ln()
    };
    let log_kernel: f64 = squares.chunks(FACTORS_PER_LOGARITHM).map(log_product).sum();
    let log_gamma_ratio = libm::lgamma(0.5 * (degrees + 1.0)) - libm::lgamma(0.5 * degrees);
    let log_normalizer = log_gamma_ratio - 0.5 * (PI * degrees * squared_scale).ln();
    n * log_normalizer - 0.5 * (degrees + 1.0) * log_kernel
}

//! The distribution of simulated innovations: Gaussian, Student's t with tails like those of some
//! residuals, or those residuals themselves.
//!
//! *Heaviness* is the reciprocal of the degrees of freedom, so the Gaussian has a heaviness of 0.

use std::f64::consts::PI;

use timegrain_base::real::Real;
use timegrain_base::vectorized;
use timegrain_numerics::linear::{dot, mean};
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
/// A resampled innovation is moved within a range of so many standard deviations. That is too little
/// to matter, but a draw of sparse counts is then never constant, which would leave it no statistic.
const JITTER: f64 = 1e-3;

/// The distribution from which a simulation draws its innovations.
#[derive(Debug, Clone)]
pub struct Tails(Law);

#[derive(Debug, Clone)]
enum Law {
    Gaussian,
    /// Student's t. Each replication picks one of these equally likely values of the heaviness.
    Student(Vec<f64>),
    /// Student's t of one heaviness, with each innovation held within a bound of its own.
    Clipped {
        heaviness: f64,
        bounds: Vec<f64>,
    },
    /// Each innovation is one of these equally likely values.
    Empirical(Vec<f64>),
}

impl Tails {
    /// Gaussian innovations.
    pub const GAUSSIAN: Self = Self(Law::Gaussian);

    /// The Student's t that fits the residuals best, or the Gaussian if AIC prefers that.
    pub fn fitted(residuals: &[f64]) -> Self {
        let loglikes = profile_loglikes(residuals);
        let gaussian_loglike = loglikes[0];
        let best =
            (0..GRID_POINTS).max_by(|&a, &b| loglikes[a].total_cmp(&loglikes[b])).unwrap_or(0);
        if loglikes[best] > gaussian_loglike + AIC_PENALTY {
            Self(Law::Student(vec![best as f64 * GRID_STEP]))
        } else {
            Self::GAUSSIAN
        }
    }

    /// The Student's t whose tails are one standard error heavier than those that fit best.
    pub fn heaviest_likely(residuals: &[f64]) -> Self {
        let loglikes = profile_loglikes(residuals);
        let largest = loglikes.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        match loglikes.iter().rposition(|&loglike| loglike >= largest - 0.5) {
            Some(0) | None => Self::GAUSSIAN,
            Some(heaviest) => Self(Law::Student(vec![heaviest as f64 * GRID_STEP])),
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
        Self(Law::Student((0..QUANTILES).map(quantile).collect()))
    }

    /// The residuals themselves, centred and drawn with replacement.
    pub fn resampled(residuals: &[f64]) -> Self {
        let centre = mean(residuals);
        let centred: Vec<f64> = residuals.iter().map(|residual| residual - centre).collect();
        let deviation = (dot::<f64, f64>(&centred, &centred) / centred.len() as f64).sqrt();
        if !deviation.is_normal() {
            return Self::GAUSSIAN;
        }
        Self(Law::Empirical(centred.iter().map(|residual| residual / deviation).collect()))
    }

    /// A fitted Student's t, with each innovation clipped at so many standard deviations as
    /// `limits` gives for it. A limit may be infinite. Other tails stay as they are.
    pub fn clipped(self, limits: impl FnOnce() -> Vec<f64>) -> Self {
        if let Law::Student(choices) = &self.0
            && let [heaviness] = choices[..]
        {
            let deviation = (1.0 - 2.0 * heaviness).sqrt().recip();
            let bounds = limits().iter().map(|limit| limit * deviation).collect();
            return Self(Law::Clipped { heaviness, bounds });
        }
        self
    }

    /// Whether the tail of any innovation falls as a power, as that of Student's t does.
    pub fn are_heavy(&self) -> bool {
        match &self.0 {
            Law::Gaussian | Law::Empirical(_) => false,
            Law::Student(_) => true,
            Law::Clipped { bounds, .. } => bounds.contains(&f64::INFINITY),
        }
    }

    /// Fills `innovations` with independent draws. Each lane picks one heaviness for all of them.
    pub fn fill<V: Real>(&self, streams: &mut Streams<V>, innovations: &mut [V]) {
        vectorized!(V, {
            match &self.0 {
                Law::Gaussian => streams.fill_normal(innovations),
                Law::Student(choices) => {
                    let heaviness = pick(streams, choices);
                    streams.fill_student(heaviness, innovations);
                }
                Law::Clipped { heaviness, bounds } => {
                    streams.fill_student(V::of(*heaviness), innovations);
                    for (innovation, &bound) in innovations.iter_mut().zip(bounds) {
                        *innovation = innovation.within(bound);
                    }
                }
                Law::Empirical(values) => {
                    for innovation in innovations {
                        let jitter = (streams.uniform() - V::of(0.5)) * V::of(JITTER);
                        *innovation = pick(streams, values) + jitter;
                    }
                }
            }
        })
    }
}

/// One of the `choices` for each lane, at random.
#[inline(always)]
fn pick<V: Real>(streams: &mut Streams<V>, choices: &[f64]) -> V {
    let choice = streams.uniform() * V::of(choices.len() as f64);
    V::from_lanes(|lane| choices[choice.lanes()[lane] as usize])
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

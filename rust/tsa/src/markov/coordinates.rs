//! The coordinates in which the optimiser moves: all are unconstrained, and of about unit size.
//!
//! A transition probability becomes its log-odds against moving to the last regime. The
//! coefficients are measured from the pooled fit by least squares, and whitened by its covariance.
//! A variance becomes the logarithm of its ratio to the pooled one.

use timegrain_base::real::Real;
use timegrain_base::vectorized;
use timegrain_numerics::elementary::exp;

use super::Regression;
use super::em::Maximization;

/// Log-odds and the logarithms of variance ratios are held within this.
const LARGEST_LOGARITHM: f64 = 25.0;
/// A start's probabilities are raised to at least this, since the likelihood is flat in more
/// extreme log-odds.
const LEAST_START_PROBABILITY: f64 = 1e-6;

/// The map between a model's parameters and the optimiser's coordinates.
pub(super) struct Coordinates {
    n_regimes: usize,
    /// The distinct coefficients of the pooled fit, which lie at the origin.
    pooled_coefficients: Vec<f64>,
    /// The factors `L D Lᵀ` of the mean cross products of their regressors.
    factors: Vec<f64>,
    /// The residual variance of the pooled fit.
    pub pooled_variance: f64,
}

impl Coordinates {
    /// The coordinates that have the `pooled` fit of this model at their origin.
    pub fn new(model: &Regression, pooled: &Maximization) -> Self {
        Self {
            n_regimes: model.n_regimes,
            pooled_coefficients: model.distinct_coefficients(&pooled.regimes),
            factors: pooled.factors.clone(),
            pooled_variance: pooled.regimes.variances[0],
        }
    }

    /// The coordinates of these parameters.
    pub fn encode(&self, parameters: &[f64]) -> Vec<f64> {
        let k = self.n_regimes;
        let n_coefficients = self.pooled_coefficients.len();
        let (probabilities, rest) = parameters.split_at(k * (k - 1));
        let (coefficients, variances) = rest.split_at(n_coefficients);

        let mut coordinates = Vec::with_capacity(parameters.len());
        for (i, probability) in probabilities.iter().enumerate() {
            let to_others: f64 = probabilities[i % k..].iter().step_by(k).sum();
            let to_last = (1.0 - to_others).max(LEAST_START_PROBABILITY);
            coordinates.push((probability.max(LEAST_START_PROBABILITY) / to_last).ln());
        }
        let offset = |i: usize| coefficients[i] - self.pooled_coefficients[i];
        for i in 0..n_coefficients {
            let from_later: f64 = (i + 1..n_coefficients)
                .map(|j| self.factors[j * n_coefficients + i] * offset(j))
                .sum();
            coordinates.push((offset(i) + from_later) / self.coefficient_unit(i));
        }
        coordinates.extend(variances.iter().map(|variance| (variance / self.pooled_variance).ln()));
        coordinates
    }

    /// The parameters at these coordinates.
    pub fn decode<V: Real>(&self, coordinates: &[V]) -> Vec<V> {
        vectorized!(V, {
            let k = self.n_regimes;
            let mut parameters = coordinates.to_vec();
            let (probabilities, rest) = parameters.split_at_mut(k * (k - 1));
            let (coefficients, variances) = rest.split_at_mut(self.pooled_coefficients.len());
            self.decode_probabilities(probabilities);
            self.decode_coefficients(coefficients);
            for variance in variances {
                *variance = exp(variance.within(LARGEST_LOGARITHM)) * V::of(self.pooled_variance);
            }
            parameters
        })
    }

    /// Turns log-odds into transition probabilities, in place.
    #[inline(always)]
    fn decode_probabilities<V: Real>(&self, values: &mut [V]) {
        let k = self.n_regimes;
        for from in 0..k {
            let mut total_odds = V::one();
            for value in values[from..].iter_mut().step_by(k) {
                *value = exp(value.within(LARGEST_LOGARITHM));
                total_odds += *value;
            }
            for value in values[from..].iter_mut().step_by(k) {
                *value = *value / total_odds;
            }
        }
    }

    /// Turns whitened offsets into coefficients, in place.
    #[inline(always)]
    fn decode_coefficients<V: Real>(&self, values: &mut [V]) {
        let n_coefficients = values.len();
        for i in (0..n_coefficients).rev() {
            values[i] *= V::of(self.coefficient_unit(i));
            for j in i + 1..n_coefficients {
                let factor = V::of(self.factors[j * n_coefficients + i]);
                values[i] = values[i].minus_product(factor, values[j]);
            }
        }
        for (value, &pooled) in values.iter_mut().zip(&self.pooled_coefficients) {
            *value += V::of(pooled);
        }
    }

    /// The change in the coefficient of orthogonalised regressor `i` that moves the fitted values
    /// by one residual standard deviation.
    fn coefficient_unit(&self, i: usize) -> f64 {
        let pivot = self.factors[i * self.pooled_coefficients.len() + i];
        (self.pooled_variance / pivot).sqrt()
    }
}

//! A quick model of the noise, under which seasons are estimated and tested.
//!
//! It is an ARIMA(p, 1, 1): the errors of exponential smoothing follow an autoregression. That
//! holds everything from white noise, where the smoothing forgets nothing, to a random walk, where
//! it forgets at once. The filter starts from zero, so the level and the trend are regressors.

use timegrain_base::interruption::checkpoint;
use timegrain_base::lanes::LaneJob;
use timegrain_base::real::Real;
use timegrain_base::{InstructionSet, vectorized};
use timegrain_fourier::Complex;

use crate::sample::LEAST_NOISE;

/// The most coefficients that the autoregression may have.
pub(crate) const MOST_AR_ORDER: usize = 3;
/// The first values of θ that are tried. Each later one has four times the memory 1 / (1 − θ).
const FIRST_DISCOUNTS: [f64; 7] = [0.0, 0.3, 0.55, 0.75, 0.875, 0.94, 0.97];
const FIRST_LONG_MEMORY: usize = 100;
/// The response to the starting level is cut off here, since subnormal numbers are slow.
const LEAST_RESPONSE: f64 = 1e-20;
/// A recursion adds this at each step, for the same reason.
pub(crate) const LEAST_LEVEL: f64 = 1e-100;

/// The filter φ(B) (1 − B) / (1 − θB), which turns the noise into its innovations.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Whitening {
    /// θ, the discount factor of the exponential smoothing.
    discount: f64,
    /// The coefficients of φ, padded with zeros.
    ar: [f64; MOST_AR_ORDER],
    order: usize,
    /// The deviation of an innovation over that of the autoregression. It scales the first values,
    /// which have no past to be predicted from.
    start_factor: f64,
}

/// A filter, and how well it fits.
#[derive(Debug, Clone, Copy)]
pub(crate) struct NoiseFit {
    pub whitening: Whitening,
    /// Minus twice the log-likelihood, less a constant, with BIC's penalty for the coefficients.
    pub deviance: f64,
}

impl Whitening {
    /// Halfway between white noise and a random walk, for use before anything is fitted.
    pub const NEUTRAL: Self =
        Self { discount: 0.5, ar: [0.0; MOST_AR_ORDER], order: 0, start_factor: 1.0 };

    /// The filter of white noise, which changes nothing.
    pub const NONE: Self = Self { discount: 1.0, ..Self::NEUTRAL };

    /// The best filter by BIC for a series that may have any level and any linear trend.
    pub fn fit(values: &[f64], root_weights: &[f64], most_order: usize) -> NoiseFit {
        let n = values.len();
        let mut discounts = FIRST_DISCOUNTS.to_vec();
        let mut memory = FIRST_LONG_MEMORY;
        while memory < n / 4 {
            discounts.push(1.0 - 1.0 / memory as f64);
            memory *= 4;
        }
        discounts.push(1.0);

        let job = Smoothing { values, root_weights, discounts: &discounts };
        let errors = InstructionSet::fastest().run(job);
        let fits = errors.iter().map(|errors| errors.best_autoregression(n, most_order));
        fits.min_by(|a, b| a.deviance.total_cmp(&b.deviance)).expect("there are discounts")
    }

    /// Replaces a series by its innovations. The errors of the smoothing are weighted before they
    /// enter the autoregression, so that an imprecise one does not disturb the next.
    pub fn apply(&self, values: &mut [f64], root_weights: &[f64]) {
        let mut level = 0.0;
        let mut past = [0.0; MOST_AR_ORDER];
        for (value, root_weight) in values.iter_mut().zip(root_weights) {
            let error = self.smoothing_error(*value, &mut level);
            *value = self.innovation(error * root_weight, &mut past);
        }
        self.scale_start(values);
    }

    /// Multiplies by the transpose of the matrix that [`Self::apply`] multiplies by.
    pub fn apply_transposed(&self, values: &mut [f64], root_weights: &[f64]) {
        self.scale_start(values);
        let mut level = 0.0;
        let mut past = [0.0; MOST_AR_ORDER];
        for (value, root_weight) in values.iter_mut().zip(root_weights).rev() {
            let innovation = self.innovation(*value, &mut past);
            *value = self.smoothing_error(innovation * root_weight, &mut level);
        }
    }

    pub fn has_autoregression(&self) -> bool {
        self.order > 0
    }

    /// The filter without its autoregression.
    pub fn smoothing(&self) -> Self {
        Self { discount: self.discount, ..Self::NEUTRAL }
    }

    /// The squared gain at a frequency in radians a row: the information in a sinusoid there.
    pub fn power(&self, frequency: f64) -> f64 {
        let lag = Complex::new(frequency.cos(), -frequency.sin());
        let autoregression =
            self.ar.iter().rev().fold(Complex::from(0.0), |sum, ar| (sum + ar) * lag);
        (1.0 - autoregression).norm_sqr() * (1.0 - lag).norm_sqr()
            / (1.0 - self.discount * lag).norm_sqr()
    }

    fn smoothing_error(&self, value: f64, level: &mut f64) -> f64 {
        let error = value - *level;
        *level = self.discount * *level + ((1.0 - self.discount) * value + LEAST_LEVEL);
        error
    }

    fn innovation(&self, error: f64, past: &mut [f64; MOST_AR_ORDER]) -> f64 {
        let predicted = self.ar[0] * past[0] + self.ar[1] * past[1] + self.ar[2] * past[2];
        *past = [error, past[0], past[1]];
        error - predicted
    }

    fn scale_start(&self, values: &mut [f64]) {
        values.iter_mut().take(self.order).for_each(|value| *value *= self.start_factor);
    }
}

/// Exponential smoothing with several discount factors, side by side in lanes.
struct Smoothing<'a> {
    values: &'a [f64],
    root_weights: &'a [f64],
    discounts: &'a [f64],
}

/// What matters of the weighted errors of one smoothing, from its best start and with its best drift.
struct SmoothingErrors {
    discount: f64,
    /// The sum of their products at each lag.
    lagged_products: [f64; MOST_AR_ORDER + 1],
    /// The information on the starting level.
    start_information: f64,
}

/// The least-squares estimates of the level that a smoothing starts from, and of its drift.
struct Start<V> {
    level: V,
    drift: V,
    information: V,
}

impl LaneJob for Smoothing<'_> {
    type Output = Vec<SmoothingErrors>;

    fn run<V: Real>(self) -> Self::Output {
        let mut errors = Vec::new();
        for discounts in self.discounts.chunks(V::LANES) {
            checkpoint(40 * self.values.len());
            let discount = V::from_lanes(|lane| discounts[lane.min(discounts.len() - 1)]);
            let start = self.best_start(discount);
            let products = self.lagged_products(discount, &start);
            errors.extend((0..discounts.len()).map(|lane| SmoothingErrors {
                discount: discounts[lane],
                lagged_products: products.map(|product| product.lanes()[lane]),
                start_information: start.information.lanes()[lane],
            }));
        }
        errors
    }
}

impl Smoothing<'_> {
    /// Regresses the errors from a start at zero on those that a unit level and a unit drift cause.
    fn best_start<V: Real>(&self, discount: V) -> Start<V> {
        vectorized!(V, {
            let mut level = V::zero();
            let mut start = V::one();
            let mut drift = V::zero();
            let mut start_squares = V::zero();
            let mut drift_squares = V::of(f64::MIN_POSITIVE);
            let mut cross_product = V::zero();
            let mut start_score = V::zero();
            let mut drift_score = V::zero();
            for (&value, &root_weight) in self.values.iter().zip(self.root_weights) {
                let error = V::of(value) - level;
                let weighted_start = start * V::of(root_weight * root_weight);
                let weighted_drift = drift * V::of(root_weight * root_weight);
                start_squares = start_squares.plus_product(weighted_start, start);
                drift_squares = drift_squares.plus_product(weighted_drift, drift);
                cross_product = cross_product.plus_product(weighted_start, drift);
                start_score = start_score.plus_product(weighted_start, error);
                drift_score = drift_score.plus_product(weighted_drift, error);
                level = V::of(value).minus_product(discount, error);
                start = start.if_less(V::of(LEAST_RESPONSE), V::zero(), start * discount);
                drift = V::one().plus_product(discount, drift);
            }
            let determinant = start_squares * drift_squares - cross_product * cross_product;
            Start {
                level: (drift_squares * start_score - cross_product * drift_score) / determinant,
                drift: (start_squares * drift_score - cross_product * start_score) / determinant,
                information: start_squares,
            }
        })
    }

    fn lagged_products<V: Real>(&self, discount: V, start: &Start<V>) -> [V; MOST_AR_ORDER + 1] {
        vectorized!(V, {
            let mut level = start.level;
            let mut past = [V::zero(); MOST_AR_ORDER];
            let mut products = [V::zero(); MOST_AR_ORDER + 1];
            for (&value, &root_weight) in self.values.iter().zip(self.root_weights) {
                let error = V::of(value) - level;
                level = (V::of(value) + start.drift).minus_product(discount, error);
                let weighted = error * V::of(root_weight);
                products[0] = products[0].plus_product(weighted, weighted);
                for lag in 1..=MOST_AR_ORDER {
                    products[lag] = products[lag].plus_product(weighted, past[lag - 1]);
                }
                past = [weighted, past[0], past[1]];
            }
            products
        })
    }
}

impl SmoothingErrors {
    /// The best autoregression by BIC for `n` of them, by the Levinson-Durbin recursion.
    fn best_autoregression(&self, n: usize, most_order: usize) -> NoiseFit {
        let autocovariances = self.lagged_products.map(|product| product / n as f64);
        let first_variance = autocovariances[0] + LEAST_NOISE * LEAST_NOISE;
        let deviance = |variance: f64, order: usize| {
            let penalty = order as f64 * (n as f64).ln() + self.start_information.ln();
            (n - 1) as f64 * variance.ln() + penalty
        };

        let mut variance = first_variance;
        let mut whitening = Whitening { discount: self.discount, ..Whitening::NEUTRAL };
        let mut best = NoiseFit { whitening, deviance: deviance(variance, 0) };
        for order in 1..=most_order.min(MOST_AR_ORDER) {
            let earlier = whitening.ar;
            let predicted: f64 =
                (1..order).map(|lag| earlier[lag - 1] * autocovariances[order - lag]).sum();
            let partial = (autocovariances[order] - predicted) / variance;
            for lag in 1..order {
                whitening.ar[lag - 1] -= partial * earlier[order - lag - 1];
            }
            variance *= 1.0 - partial * partial;
            whitening.ar[order - 1] = partial;
            whitening.order = order;
            whitening.start_factor = (variance / first_variance).sqrt();
            if deviance(variance, order) < best.deviance {
                best = NoiseFit { whitening, deviance: deviance(variance, order) };
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use timegrain_numerics::linear::dot;

    use super::*;

    #[test]
    fn the_power_is_that_of_the_impulse_response() {
        let whitening =
            Whitening { discount: 0.7, ar: [0.5, -0.2, 0.1], order: 3, start_factor: 1.0 };
        let mut response = vec![0.0; 200];
        response[0] = 1.0;
        whitening.apply(&mut response, &[1.0; 200]);
        for frequency in [0.1, 1.0, 3.0] {
            let term = |t: usize| Complex::from_polar(response[t], frequency * t as f64);
            let gain: Complex<f64> = (0..response.len()).map(term).sum();
            assert!((gain.norm_sqr() - whitening.power(frequency)).abs() < 1e-12);
        }
    }

    #[test]
    fn the_transpose_is_the_adjoint() {
        let whitening =
            Whitening { discount: 0.7, ar: [0.5, -0.2, 0.1], order: 3, start_factor: 0.8 };
        let column =
            |rate: f64| (0..30).map(|t| (rate * f64::from(t * t)).sin()).collect::<Vec<_>>();
        let root_weights: Vec<f64> = column(3.0).iter().map(|value| value + 2.0).collect();
        let mut forward = column(1.0);
        let mut backward = column(2.0);
        whitening.apply(&mut forward, &root_weights);
        whitening.apply_transposed(&mut backward, &root_weights);
        let left: f64 = dot(&forward, &column(2.0));
        let right: f64 = dot(&column(1.0), &backward);
        assert!((left - right).abs() < 1e-10);
    }
}

//! A quick model of the noise, under which seasons are estimated and tested.
//!
//! It is an ARIMA(p, 1, 1): the errors of exponential smoothing follow an autoregression. That
//! holds everything from white noise, where the smoothing forgets nothing, to a random walk, where
//! it forgets at once. The filter starts from zero, so the level and the trend are regressors.

use timegrain_base::interruption::checkpoint;
use timegrain_fourier::Complex;
use timegrain_numerics::linear::dot;

use crate::sample::LEAST_NOISE;

/// The most coefficients that the autoregression may have.
pub(crate) const MOST_AR_ORDER: usize = 3;
/// Each coefficient needs so many values. With fewer, it would imitate a season or its absence.
const VALUES_PER_COEFFICIENT: usize = 12;
/// The first values of θ that are tried. Each later one doubles the memory 1 / (1 − θ).
const FIRST_DISCOUNTS: [f64; 4] = [0.0, 0.3, 0.55, 0.75];

/// The filter φ(B) (1 − B) / (1 − θB), which turns the noise into its innovations.
#[derive(Debug, Clone, Copy)]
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
    /// The least deviance of any order, without a penalty.
    pub least_deviance: f64,
}

impl Whitening {
    /// Halfway between white noise and a random walk, for use before anything is fitted.
    pub const NEUTRAL: Self =
        Self { discount: 0.5, ar: [0.0; MOST_AR_ORDER], order: 0, start_factor: 1.0 };

    /// The best filter by BIC for a series that may have any level and any linear trend.
    pub fn fit(values: &[f64], root_weights: &[f64], most_order: usize) -> NoiseFit {
        let n = values.len();
        let most_order = most_order.min(n / VALUES_PER_COEFFICIENT);
        let mut discounts = FIRST_DISCOUNTS.to_vec();
        let mut memory = 8;
        while memory < n / 2 {
            discounts.push(1.0 - 1.0 / memory as f64);
            memory *= 2;
        }
        discounts.push(1.0);

        let mut errors = vec![0.0; n];
        let fit = |discount: f64| {
            checkpoint(20 * n);
            let start_deviance = smoothing_errors(values, root_weights, discount, &mut errors);
            let mut fit = best_autoregression(&errors, most_order);
            fit.whitening.discount = discount;
            fit.deviance += start_deviance;
            fit.least_deviance += start_deviance;
            fit
        };
        let better = |a: NoiseFit, b: NoiseFit| NoiseFit {
            least_deviance: a.least_deviance.min(b.least_deviance),
            ..if b.deviance < a.deviance { b } else { a }
        };
        discounts.into_iter().map(fit).reduce(better).expect("there are discounts")
    }

    /// What BIC adds to the deviance of `n` values for this filter.
    pub fn penalty(&self, n: usize) -> f64 {
        self.order as f64 * (n as f64).ln()
    }

    /// Replaces a series by its weighted innovations.
    pub fn apply(&self, values: &mut [f64], root_weights: &[f64]) {
        self.filter(values.iter_mut());
        self.weigh(values, root_weights);
    }

    /// Multiplies by the transpose of the matrix that [`Self::apply`] multiplies by.
    pub fn apply_transposed(&self, values: &mut [f64], root_weights: &[f64]) {
        self.weigh(values, root_weights);
        self.filter(values.iter_mut().rev());
    }

    /// The squared gain at a frequency in radians a row: the information in a sinusoid there.
    pub fn power(&self, frequency: f64) -> f64 {
        let lag = Complex::new(frequency.cos(), -frequency.sin());
        let autoregression =
            self.ar.iter().rev().fold(Complex::from(0.0), |sum, ar| (sum + ar) * lag);
        (1.0 - autoregression).norm_sqr() * (1.0 - lag).norm_sqr()
            / (1.0 - self.discount * lag).norm_sqr()
    }

    fn filter<'a>(&self, values: impl Iterator<Item = &'a mut f64>) {
        let mut level = 0.0;
        let mut past = [0.0; MOST_AR_ORDER];
        for value in values {
            let error = *value - level;
            level = self.discount * level + (1.0 - self.discount) * *value;
            *value = error - self.ar[0] * past[0] - self.ar[1] * past[1] - self.ar[2] * past[2];
            past = [error, past[0], past[1]];
        }
    }

    fn weigh(&self, values: &mut [f64], root_weights: &[f64]) {
        for (value, root_weight) in values.iter_mut().zip(root_weights) {
            *value *= root_weight;
        }
        for value in values.iter_mut().take(self.order) {
            *value *= self.start_factor;
        }
    }
}

/// Writes the weighted errors of exponential smoothing, from the best starting level and with the
/// best drift. Returns what the unknown starting level adds to the deviance.
fn smoothing_errors(
    values: &[f64],
    root_weights: &[f64],
    discount: f64,
    errors: &mut [f64],
) -> f64 {
    /// Calls `visit` with each row's error from a unit starting level, and from a unit drift.
    fn for_each_response(
        root_weights: &[f64],
        discount: f64,
        mut visit: impl FnMut(usize, f64, f64),
    ) {
        let mut start = 1.0;
        let mut drift = 0.0;
        for (t, root_weight) in root_weights.iter().enumerate() {
            visit(t, start * root_weight, drift * root_weight);
            // Subnormal numbers are slow, so the response is cut off before it reaches them.
            start = if start > 1e-20 { start * discount } else { 0.0 };
            drift = discount * drift + 1.0;
        }
    }

    let mut level = 0.0;
    let mut start_squares = 0.0;
    let mut drift_squares = f64::MIN_POSITIVE;
    let mut cross_product = 0.0;
    let mut start_score = 0.0;
    let mut drift_score = 0.0;
    for_each_response(root_weights, discount, |t, start, drift| {
        let error = (values[t] - level) * root_weights[t];
        level = discount * level + (1.0 - discount) * values[t];
        errors[t] = error;
        start_squares += start * start;
        drift_squares += drift * drift;
        cross_product += start * drift;
        start_score += start * error;
        drift_score += drift * error;
    });
    let determinant = start_squares * drift_squares - cross_product * cross_product;
    let start_size = (drift_squares * start_score - cross_product * drift_score) / determinant;
    let drift_size = (start_squares * drift_score - cross_product * start_score) / determinant;
    for_each_response(root_weights, discount, |t, start, drift| {
        errors[t] -= start_size * start + drift_size * drift;
    });
    start_squares.ln()
}

/// The best autoregression by BIC, by the Levinson-Durbin recursion.
fn best_autoregression(errors: &[f64], most_order: usize) -> NoiseFit {
    let n = errors.len();
    let autocovariance =
        |lag: usize| dot::<f64, f64>(&errors[lag..], &errors[..n - lag]) / n as f64;
    let autocovariances: Vec<f64> = (0..=most_order).map(autocovariance).collect();
    let first_variance = autocovariances[0] + LEAST_NOISE * LEAST_NOISE;
    let deviance = |variance: f64, order: usize| {
        (n - 1) as f64 * variance.ln() + order as f64 * (n as f64).ln()
    };

    let mut variance = first_variance;
    let mut whitening = Whitening::NEUTRAL;
    let mut best = NoiseFit { whitening, deviance: deviance(variance, 0), least_deviance: 0.0 };
    for order in 1..=most_order {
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
            best.whitening = whitening;
            best.deviance = deviance(variance, order);
        }
    }
    NoiseFit { least_deviance: deviance(variance, 0), ..best }
}

#[cfg(test)]
mod tests {
    use super::*;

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

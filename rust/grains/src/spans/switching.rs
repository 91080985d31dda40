//! An autoregression that is sampled after spans which follow a hidden Markov chain: the
//! probabilities of the spans, and forecasts.

use std::iter::repeat_n;

use timegrain_arima::{Arima, Prediction};
use timegrain_numerics::markov_chain::{Rounding, stationary_distribution};

use super::kim::KimFilter;

/// An autoregression that is observed after a hidden number of fine steps.
#[derive(Debug, Clone)]
pub struct Switching {
    /// The autoregression at the fine grain.
    pub model: Arima,
    /// The possible numbers of fine steps between two observations.
    pub spans: Vec<usize>,
    /// A square matrix by rows. Row `i` holds the probabilities of each span after span `i`.
    pub transition: Vec<f64>,
}

impl Switching {
    /// Forecasts the `steps` observations after `x`, averaged over their possible spans. Missing
    /// values of `x` are NaN.
    pub fn forecast(&self, x: &[f64], steps: usize) -> Prediction {
        let sigma = self.model.sigma2.sqrt();
        let mut prediction = Prediction { mean: Vec::new(), stderr: Vec::new() };
        let mut n_seen = 0;
        self.run_filter(x, steps, |filter| {
            n_seen += 1;
            if n_seen > x.len() {
                let moments = filter.latest_value();
                prediction.mean.push(self.model.mean + sigma * moments.mean);
                prediction.stderr.push(sigma * moments.variance.sqrt());
            }
        });
        prediction
    }

    /// The mean of the spans in the long run.
    pub(super) fn mean_span(&self) -> f64 {
        let probabilities =
            stationary_distribution(&self.transition, self.spans.len(), Rounding::Fused);
        let weighted_spans = probabilities.iter().zip(&self.spans);
        weighted_spans.map(|(probability, &span)| probability * span as f64).sum()
    }

    /// The probability of each span given the values up to it, with a row for each observation.
    pub(super) fn filtered_probabilities(&self, x: &[f64]) -> Vec<f64> {
        let mut filtered = Vec::new();
        self.run_filter(x, 0, |filter| filtered.extend_from_slice(&filter.probabilities));
        filtered
    }

    /// The probability of each span given all the values, by Kim's smoother. It is exact for an
    /// AR(1) without gaps.
    pub(super) fn smoothed_probabilities(&self, filtered: &[f64]) -> Vec<f64> {
        let n_regimes = self.spans.len();
        let mut smoothed = filtered.to_vec();
        for row_start in (0..filtered.len() - n_regimes).step_by(n_regimes).rev() {
            let (current, next) = smoothed[row_start..].split_at_mut(n_regimes);
            current.fill(0.0);
            for new in 0..n_regimes {
                let joint =
                    |old: usize| filtered[row_start + old] * self.transition[old * n_regimes + new];
                let predicted: f64 = (0..n_regimes).map(joint).sum();
                for old in 0..n_regimes {
                    current[old] += next[new] * joint(old) / predicted;
                }
            }
        }
        smoothed
    }

    /// Shows the filter to `visit` after each value, and then after each of `n_gaps` missing ones.
    /// The filter works in standard deviations of the innovations, about the mean.
    fn run_filter(&self, x: &[f64], n_gaps: usize, mut visit: impl FnMut(&KimFilter<f64>)) {
        let sigma = self.model.sigma2.sqrt();
        let mut filter = KimFilter::new(&self.model.ar, 1.0, &self.spans, &self.transition);
        for value in x.iter().chain(repeat_n(&f64::NAN, n_gaps)) {
            let standardized = (!value.is_nan()).then(|| (value - self.model.mean) / sigma);
            filter.step(standardized);
            visit(&filter);
        }
    }
}

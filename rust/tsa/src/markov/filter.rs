//! Hamilton's filter and Kim's smoother, which give the likelihood and the regimes' probabilities.

use std::f64::consts::TAU;

use timegrain_base::real::Real;
use timegrain_base::vectorized;
use timegrain_numerics::elementary::{exp, ln};
use timegrain_numerics::markov_chain::{Rounding, stationary_distribution};

use super::{Regimes, Regression};

/// The filter's working memory holds this many numbers for each regime.
const SLOTS_PER_REGIME: usize = 4;
/// A density is taken as at least e to this power times the largest, to avoid underflow.
const LEAST_LOG_DENSITY: f64 = -600.0;
/// This many likelihood factors share one logarithm. Each is at least as large as the least
/// transition probability, so many more could underflow.
const FACTORS_PER_LOGARITHM: usize = 8;

/// What the data say about the regimes. Each table of probabilities has a row for each
/// observation and a column for each regime.
#[derive(Debug, Clone, Default)]
pub struct Inference {
    /// The log-density of each observation, given the earlier ones.
    pub loglikes: Vec<f64>,
    /// The probabilities given the earlier observations.
    pub predicted: Vec<f64>,
    /// The probabilities given the observations up to and including this one.
    pub filtered: Vec<f64>,
    /// The probabilities given all observations. It is empty unless smoothing was asked for.
    pub smoothed: Vec<f64>,
    /// The expected number of moves from each regime to each, which the smoother also gives.
    pub(super) expected_moves: Vec<f64>,
}

/// What the filter knows after one observation, whose density is `exp(log_scale) * factor`.
struct FilterStep<'a, V> {
    predicted: &'a [V],
    filtered: &'a [V],
    /// The largest of the regimes' log-densities.
    log_scale: V,
    factor: V,
}

impl Regression<'_> {
    /// The log-likelihood. No move may be less likely than [`super::LEAST_TRANSITION`].
    pub(super) fn loglike<V: Real>(&self, regimes: &Regimes<V>) -> V {
        vectorized!(V, {
            let mut loglike = V::zero();
            let mut product = V::one();
            let mut n_factors = 0;
            self.for_each_step(
                regimes,
                #[inline(always)]
                |step| {
                    loglike += step.log_scale;
                    product *= step.factor;
                    n_factors += 1;
                    if n_factors % FACTORS_PER_LOGARITHM == 0 {
                        loglike += ln(product);
                        product = V::one();
                    }
                },
            );
            loglike + ln(product)
        })
    }

    /// The results of the filter, without those of the smoother.
    pub(super) fn filter(&self, regimes: &Regimes) -> Inference {
        let mut inference = Inference::default();
        self.for_each_step(regimes, |step| {
            inference.loglikes.push(step.log_scale + step.factor.ln());
            inference.predicted.extend_from_slice(step.predicted);
            inference.filtered.extend_from_slice(step.filtered);
        });
        inference
    }

    /// The results of both the filter and the smoother.
    pub(super) fn smooth(&self, regimes: &Regimes) -> Inference {
        let k = self.n_regimes;
        let Inference { loglikes, predicted, filtered, .. } = self.filter(regimes);
        let mut smoothed = filtered.clone();
        let mut expected_moves = vec![0.0; k * k];
        for t in (1..self.y.len()).rev() {
            let (previous, current) = smoothed[(t - 1) * k..].split_at_mut(k);
            previous.fill(0.0);
            for to in 0..k {
                let revision = current[to] / predicted[t * k + to].max(f64::MIN_POSITIVE);
                for from in 0..k {
                    let joint =
                        filtered[(t - 1) * k + from] * regimes.transition[from * k + to] * revision;
                    previous[from] += joint;
                    expected_moves[from * k + to] += joint;
                }
            }
        }
        Inference { loglikes, predicted, filtered, smoothed, expected_moves }
    }

    /// Runs Hamilton's filter, and shows each step to `visit`.
    #[inline(always)]
    fn for_each_step<V: Real>(&self, regimes: &Regimes<V>, visit: impl FnMut(FilterStep<V>)) {
        // A size that is known when compiling keeps the commonest cases in registers.
        match self.n_regimes {
            2 => self.filter_in(&mut [V::zero(); 2 * SLOTS_PER_REGIME], regimes, visit),
            3 => self.filter_in(&mut [V::zero(); 3 * SLOTS_PER_REGIME], regimes, visit),
            k => self.filter_in(&mut vec![V::zero(); k * SLOTS_PER_REGIME], regimes, visit),
        }
    }

    /// Runs the filter in this working memory, whose length gives the number of regimes.
    #[inline(always)]
    fn filter_in<V: Real>(
        &self,
        memory: &mut [V],
        regimes: &Regimes<V>,
        mut visit: impl FnMut(FilterStep<V>),
    ) {
        let k = memory.len() / SLOTS_PER_REGIME;
        let transition = &regimes.transition[..k * k];
        let (predicted, rest) = memory.split_at_mut(k);
        let (filtered, rest) = rest.split_at_mut(k);
        let (log_normalizers, half_precisions) = rest.split_at_mut(k);
        predicted.copy_from_slice(&stationary_distribution(transition, k, Rounding::Separate));
        for i in 0..k {
            log_normalizers[i] = V::of(-0.5) * ln(V::of(TAU) * regimes.variances[i]);
            half_precisions[i] = V::of(0.5) / regimes.variances[i];
        }
        for t in 0..self.y.len() {
            // Until the update, `filtered` holds each regime's log-density.
            let mut log_scale = V::of(f64::NEG_INFINITY);
            for i in 0..k {
                let residual = self.residual(regimes, i, t);
                filtered[i] =
                    log_normalizers[i].minus_product(half_precisions[i], residual * residual);
                log_scale = log_scale.at_least(filtered[i]);
            }
            let factor = update(predicted, log_scale, filtered);
            visit(FilterStep { predicted, filtered, log_scale, factor });
            predict(filtered, transition, predicted);
        }
    }
}

/// Applies Bayes' rule. `filtered` holds the regimes' log-densities, and receives their
/// probabilities. It returns the density of the observation, divided by `exp(log_scale)`.
#[inline(always)]
fn update<V: Real>(predicted: &[V], log_scale: V, filtered: &mut [V]) -> V {
    let k = predicted.len();
    let mut total = V::zero();
    for i in 0..k {
        let log_density = (filtered[i] - log_scale).at_least(V::of(LEAST_LOG_DENSITY));
        filtered[i] = predicted[i] * exp(log_density);
        total += filtered[i];
    }
    let inverse_total = V::one() / total;
    for i in 0..k {
        filtered[i] *= inverse_total;
    }
    total
}

/// Writes the probabilities of the regimes one step after `filtered` into `predicted`.
#[inline(always)]
fn predict<V: Real>(filtered: &[V], transition: &[V], predicted: &mut [V]) {
    let k = predicted.len();
    for to in 0..k {
        predicted[to] = V::zero();
        for from in 0..k {
            predicted[to] = predicted[to].plus_product(filtered[from], transition[from * k + to]);
        }
    }
}

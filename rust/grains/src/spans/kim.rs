//! The filter for an autoregression that is sampled after a hidden number of steps.
//!
//! Each possible span is a regime, and the state is the latest p fine values. Each step gives a
//! Gaussian for every pair of an old and a new regime, and collapses them to one for each new
//! regime (Kim 1994). For p = 1 the state is observed, so nothing is lost, and this is Hamilton's
//! filter.

use timegrain_base::interruption::checkpoint;
use timegrain_base::real::Real;
use timegrain_base::vectorized;
use timegrain_numerics::elementary::{exp, ln};
use timegrain_numerics::linear::short_dot;
use timegrain_numerics::markov_chain::{Rounding, stationary_distribution};
use timegrain_statespace::Generators;

/// Every pair of regimes keeps at least this weight, so that no mixture has a total of zero.
const LEAST_WEIGHT: f64 = 1e-200;
/// A density is taken as at least e to this power times the largest, to avoid underflow.
const LEAST_LOG_DENSITY: f64 = -300.0;
/// This many likelihood factors share one logarithm. More would be faster, but could underflow.
const FACTORS_PER_LOGARITHM: usize = 8;
/// One pair of regimes costs about this many operations in a step of Kim's filter.
const WORK_PER_PAIR: usize = 100;
/// Hamilton's filter allows an interruption once in this many values.
const VALUES_PER_CHECKPOINT: usize = 1024;
/// That many values cost about this many operations.
const WORK_PER_CHECKPOINT: usize = 1 << 17;

/// The mean of the state, followed by its covariance matrix.
type Gaussian<V> = Vec<V>;

/// The mean and the variance of one value.
pub(super) struct Moments<V> {
    /// The expected value.
    pub mean: V,
    /// The variance about it.
    pub variance: V,
}

/// How the state moves over one regime's span. Both matrices are stored by rows.
struct SpanDynamics<V> {
    /// The matrix that multiplies the state.
    matrix: Vec<V>,
    /// The covariance that the span's innovations add.
    noise_covariance: Vec<V>,
}

/// One Gaussian of a mixture.
#[derive(Clone)]
struct Component<V> {
    weight: V,
    /// The squared standardised error with which it forecast the latest value.
    squared_error: V,
    state: Gaussian<V>,
}

/// What Hamilton's filter keeps for each regime of an AR(1).
struct Ar1Regime<V> {
    /// The AR coefficient raised to the span.
    coefficient: V,
    /// The reciprocal of the variance that the span adds.
    precision: V,
    root_precision: V,
    /// The squared standardised error of the current value.
    squared_error: V,
    /// The predicted probability of the regime, times `root_precision`.
    weight: V,
}

/// Kim's filter for a process of mean zero.
pub(super) struct KimFilter<'a, V> {
    /// The order of the autoregression, which is the length of the state.
    order: usize,
    /// Row `i` holds the probabilities of moving from regime `i` to each.
    transition: &'a [V],
    /// The dynamics of each regime.
    dynamics: Vec<SpanDynamics<V>>,
    /// The probability of each regime, given the values so far.
    pub probabilities: Vec<V>,
    /// The state in each regime, given the values so far.
    states: Vec<Gaussian<V>>,
    /// Working memory: for each new regime, one component for each old one.
    pairs: Vec<Component<V>>,
    /// Working memory for one row of a matrix product.
    product_row: Vec<V>,
}

impl<'a, V: Real> KimFilter<'a, V> {
    /// A filter that starts from the stationary distribution of both the regimes and the state.
    pub fn new(ar: &[V], innovation_variance: V, spans: &[usize], transition: &'a [V]) -> Self {
        vectorized!(V, {
            let n_regimes = spans.len();
            let mut dynamics = Vec::new();
            for &span in spans {
                dynamics.push(SpanDynamics::new(ar, innovation_variance, span));
            }
            let state = stationary_state(ar, innovation_variance);
            let blank =
                Component { weight: V::zero(), squared_error: V::zero(), state: state.clone() };
            Self {
                order: ar.len(),
                transition,
                dynamics,
                probabilities: stationary_distribution(transition, n_regimes, Rounding::Fused),
                states: vec![state; n_regimes],
                pairs: vec![blank; n_regimes * n_regimes],
                product_row: vec![V::zero(); ar.len()],
            }
        })
    }

    /// Takes one value, which may be missing, and returns its log-density plus ln √(2π).
    pub fn step(&mut self, value: Option<V>) -> V {
        vectorized!(V, {
            let least_squared_error = self.update_pairs(value);
            self.collapse_pairs(least_squared_error);
            ln(normalize(&mut self.probabilities)).minus_product(V::of(0.5), least_squared_error)
        })
    }

    /// Runs a Kalman step for each pair of regimes, and returns the least of their squared errors.
    #[inline(always)]
    fn update_pairs(&mut self, value: Option<V>) -> V {
        let n_regimes = self.probabilities.len();
        let mut least_squared_error = V::of(f64::INFINITY);
        for (k, pair) in self.pairs.iter_mut().enumerate() {
            let old = k % n_regimes;
            let new = k / n_regimes;
            self.dynamics[new].predict(&self.states[old], &mut self.product_row, &mut pair.state);
            pair.weight = self.probabilities[old] * self.transition[old * n_regimes + new];
            pair.squared_error = V::zero();
            if let Some(value) = value {
                pair.observe(value, self.order);
            }
            least_squared_error = least_squared_error.at_most(pair.squared_error);
        }
        least_squared_error
    }

    /// Weights each pair by its density, and merges the pairs of each new regime. The regimes'
    /// probabilities are left unnormalised.
    #[inline(always)]
    fn collapse_pairs(&mut self, least_squared_error: V) {
        let n_regimes = self.probabilities.len();
        for (new, pairs) in self.pairs.chunks_exact_mut(n_regimes).enumerate() {
            let mut total_weight = V::zero();
            for pair in pairs.iter_mut() {
                let density = relative_density(pair.squared_error, least_squared_error);
                pair.weight = V::of(LEAST_WEIGHT).plus_product(pair.weight, density);
                total_weight += pair.weight;
            }
            self.probabilities[new] = total_weight;
            collapse(pairs, total_weight, self.order, &mut self.states[new]);
        }
    }

    /// The moments of the latest fine value, over all regimes.
    pub fn latest_value(&self) -> Moments<V> {
        let mut regimes = Vec::new();
        for (&weight, state) in self.probabilities.iter().zip(&self.states) {
            regimes.push(Component { weight, squared_error: V::zero(), state: state.clone() });
        }
        let mut mixture = self.states[0].clone();
        collapse(&regimes, V::one(), self.order, &mut mixture);
        Moments { mean: mixture[0], variance: mixture[self.order] }
    }

    /// The log-likelihood of a series with this `mean`, plus ln √(2π) for each value that is
    /// present. `is_complete` promises that none is NaN, which allows a faster filter for an AR(1).
    pub fn loglike(&mut self, series: &[f64], mean: V, is_complete: bool) -> V {
        vectorized!(V, {
            let n_general = if self.order == 1 && is_complete { 1 } else { series.len() };
            let mut loglike = V::zero();
            for &value in &series[..n_general] {
                checkpoint(WORK_PER_PAIR * self.pairs.len());
                loglike += self.step((!value.is_nan()).then_some(V::of(value) - mean));
            }
            self.add_ar1_loglike(loglike, series, n_general, mean)
        })
    }

    /// Adds to `loglike` the terms of the values from `start` on, by Hamilton's filter. Each of
    /// those values must follow one that is present, which is then the whole state of an AR(1).
    #[inline(always)]
    fn add_ar1_loglike(&mut self, mut loglike: V, series: &[f64], start: usize, mean: V) -> V {
        let n_regimes = self.probabilities.len();
        let mut regimes = Vec::with_capacity(n_regimes);
        for dynamics in &self.dynamics {
            regimes.push(Ar1Regime::new(dynamics));
        }
        let mut product = V::one();
        for t in start..series.len() {
            if t % VALUES_PER_CHECKPOINT == 0 {
                checkpoint(WORK_PER_CHECKPOINT);
            }
            let previous = V::of(series[t - 1]) - mean;
            let current = V::of(series[t]) - mean;
            let mut least_squared_error = V::of(f64::INFINITY);
            for (new, regime) in regimes.iter_mut().enumerate() {
                let error = current.minus_product(regime.coefficient, previous);
                regime.squared_error = error * error * regime.precision;
                least_squared_error = least_squared_error.at_most(regime.squared_error);
                regime.weight = V::zero();
                for (old, &probability) in self.probabilities.iter().enumerate() {
                    let factor = self.transition[old * n_regimes + new] * regime.root_precision;
                    regime.weight = regime.weight.plus_product(probability, factor);
                }
            }
            for (probability, regime) in self.probabilities.iter_mut().zip(&regimes) {
                *probability =
                    regime.weight * relative_density(regime.squared_error, least_squared_error);
            }
            loglike = loglike.minus_product(V::of(0.5), least_squared_error);
            product *= normalize(&mut self.probabilities);
            if t % FACTORS_PER_LOGARITHM == 0 {
                loglike += ln(product);
                product = V::one();
            }
        }
        loglike + ln(product)
    }
}

impl<V: Real> SpanDynamics<V> {
    #[inline(always)]
    fn new(ar: &[V], innovation_variance: V, span: usize) -> Self {
        let order = ar.len();
        // The recursion runs from each unit state, which gives a column of the matrix, and once
        // more from the first, which gives the response to an innovation.
        let mut paths = vec![V::zero(); (order + 1) * order];
        for i in 0..=order {
            paths[i * order + i % order] = V::one();
        }
        let mut noise_covariance = vec![V::zero(); order * order];
        for _ in 0..span {
            let response = &paths[order * order..];
            for (k, entry) in noise_covariance.iter_mut().enumerate() {
                *entry = entry
                    .plus_product(innovation_variance * response[k / order], response[k % order]);
            }
            for path in paths.chunks_exact_mut(order) {
                path[order - 1] = short_dot(ar, path);
                path.rotate_right(1);
            }
        }
        let matrix = (0..order * order).map(|k| paths[k % order * order + k / order]).collect();
        Self { matrix, noise_covariance }
    }

    /// Writes the distribution of the state one span after `old` into `new`. `product_row` is
    /// working memory of the state's length.
    #[inline(always)]
    fn predict(&self, old: &[V], product_row: &mut [V], new: &mut [V]) {
        let order = product_row.len();
        let (old_mean, old_covariance) = old.split_at(order);
        let (mean, covariance) = new.split_at_mut(order);
        for (i, row) in self.matrix.chunks_exact(order).enumerate() {
            mean[i] = short_dot(row, old_mean);
            for (entry, column) in product_row.iter_mut().zip(old_covariance.chunks_exact(order)) {
                *entry = short_dot(row, column);
            }
            for (j, other_row) in self.matrix.chunks_exact(order).enumerate() {
                covariance[i * order + j] =
                    self.noise_covariance[i * order + j] + short_dot(product_row, other_row);
            }
        }
    }
}

impl<V: Real> Component<V> {
    /// Conditions the state on its first entry being `value`. The weight takes the constant factor
    /// of the density, and the exponent is left in `squared_error`.
    #[inline(always)]
    fn observe(&mut self, value: V, order: usize) {
        let (mean, covariance) = self.state.split_at_mut(order);
        let error = value - mean[0];
        let precision = V::one() / covariance[0];
        self.weight *= precision.sqrt();
        self.squared_error = error * error * precision;
        // The rows are updated backwards, since the first is needed until the end.
        for i in (0..order).rev() {
            let kalman_gain = covariance[i * order] * precision;
            mean[i] = mean[i].plus_product(kalman_gain, error);
            for j in 0..order {
                covariance[i * order + j] =
                    covariance[i * order + j].minus_product(kalman_gain, covariance[j]);
            }
        }
    }
}

impl<V: Real> Ar1Regime<V> {
    #[inline(always)]
    fn new(dynamics: &SpanDynamics<V>) -> Self {
        let variance = dynamics.noise_covariance[0];
        Self {
            coefficient: dynamics.matrix[0],
            precision: V::one() / variance,
            root_precision: V::one() / variance.sqrt(),
            squared_error: V::zero(),
            weight: V::zero(),
        }
    }
}

/// The stationary distribution of the latest p values of an autoregression.
#[inline(always)]
fn stationary_state<V: Real>(ar: &[V], innovation_variance: V) -> Gaussian<V> {
    let order = ar.len();
    let mut generators = Generators::default();
    generators.start(ar.iter().copied(), std::iter::empty());
    let autocovariances = generators.autocovariances(ar, order);
    let mut state = vec![V::zero(); order];
    for row in 0..order {
        for column in 0..order {
            state.push(innovation_variance * autocovariances[row.abs_diff(column)]);
        }
    }
    state
}

/// A Gaussian density relative to the largest, which keeps an outlier's from underflowing.
#[inline(always)]
fn relative_density<V: Real>(squared_error: V, least_squared_error: V) -> V {
    let log_density = V::of(0.5) * (least_squared_error - squared_error);
    exp(log_density.at_least(V::of(LEAST_LOG_DENSITY)))
}

/// Scales the weights to add up to 1, and returns what they added up to before.
#[inline(always)]
fn normalize<V: Real>(weights: &mut [V]) -> V {
    let mut total = V::zero();
    for &weight in &*weights {
        total += weight;
    }
    let inverse_total = V::one() / total;
    for weight in weights {
        *weight *= inverse_total;
    }
    total
}

/// Writes into `merged` the Gaussian that has the same moments as a mixture.
#[inline(always)]
fn collapse<V: Real>(mixture: &[Component<V>], total_weight: V, order: usize, merged: &mut [V]) {
    merged.fill(V::zero());
    for component in mixture {
        let share = component.weight / total_weight;
        for (entry, &value) in merged.iter_mut().zip(&component.state) {
            *entry = entry.plus_product(share, value);
        }
    }
    // The covariance also gains the scatter of the components' means.
    let (mean, covariance) = merged.split_at_mut(order);
    for Component { weight, state, .. } in mixture {
        for (i, row) in covariance.chunks_exact_mut(order).enumerate() {
            let weighted_deviation = *weight / total_weight * (state[i] - mean[i]);
            for (j, entry) in row.iter_mut().enumerate() {
                *entry = entry.plus_product(weighted_deviation, state[j] - mean[j]);
            }
        }
    }
}

//! The filter for an autoregression that is sampled after a hidden number of steps.
//!
//! The state is the latest p fine values. Each step gives a Gaussian for every pair of regimes,
//! and collapses them to one for each (Kim 1994). For p = 1 the state is observed, so nothing is
//! lost, and this is Hamilton's filter.

use crate::interruption::checkpoint;
use crate::numerics::elementary::{exp, ln};
use crate::numerics::linear::{inner, sum};
use crate::numerics::real::{Real, vectorized};
use crate::statespace::Generators;

/// The mean of the state, and then its covariance matrix.
type Gaussian<V> = Vec<V>;

pub(super) struct Kim<'a, V> {
    order: usize,
    /// The chance of going from each regime, by row, to each.
    transition: &'a [V],
    /// For each regime: the matrix that moves the state over its span, and the noise's covariance.
    moves: Vec<(Vec<V>, Vec<V>)>,
    /// Of each regime, given the values so far.
    pub chances: Vec<V>,
    states: Vec<Gaussian<V>>,
    /// For each new regime and then each old one: its weight, its squared error, and its state.
    pairs: Vec<(V, V, Gaussian<V>)>,
    product: Vec<V>,
}

/// The regimes' chances in the long run, by the elimination of Grassmann, Taksar and Heyman.
#[inline(always)]
pub(super) fn stationary<V: Real>(transition: &[V]) -> Vec<V> {
    let (count, mut matrix) = (transition.len().isqrt(), transition.to_vec());
    for last in (1..count).rev() {
        let leaving = sum(&matrix[last * count..][..last]);
        for i in 0..last {
            matrix[i * count + last] = matrix[i * count + last] / leaving;
            for j in 0..last {
                matrix[i * count + j] = matrix[i * count + j]
                    .plus_product(matrix[i * count + last], matrix[last * count + j]);
            }
        }
    }
    let mut chances = vec![V::one(); count];
    for j in 1..count {
        chances[j] = V::zero();
        for i in 0..j {
            chances[j] = chances[j].plus_product(chances[i], matrix[i * count + j]);
        }
    }
    let total = sum(&chances);
    for chance in &mut chances {
        *chance = *chance / total;
    }
    chances
}

impl<'a, V: Real> Kim<'a, V> {
    /// In the stationary law, with mean zero.
    pub fn new(ar: &[V], variance: V, spans: &[usize], transition: &'a [V]) -> Self {
        vectorized!(V, {
            let (order, mut moves) = (ar.len(), Vec::new());
            for &span in spans {
                // Each column of the matrix, and then the response to an innovation, is a path.
                let mut paths = vec![V::zero(); (order + 1) * order];
                (0..=order).for_each(|i| paths[i * order + i % order] = V::one());
                let mut noise = vec![V::zero(); order * order];
                for _ in 0..span {
                    let response = &paths[order * order..];
                    for (k, entry) in noise.iter_mut().enumerate() {
                        *entry =
                            entry.plus_product(variance * response[k / order], response[k % order]);
                    }
                    for path in paths.chunks_exact_mut(order) {
                        path[order - 1] = inner(ar, path);
                        path.rotate_right(1);
                    }
                }
                moves.push((
                    (0..order * order).map(|k| paths[k % order * order + k / order]).collect(),
                    noise,
                ));
            }
            let mut generators = Generators::default();
            generators.start(ar.iter().copied(), std::iter::empty());
            let (autocovariances, mut state) =
                (generators.autocovariances(ar, order), vec![V::zero(); order]);
            for k in 0..order * order {
                state.push(variance * autocovariances[(k / order).abs_diff(k % order)]);
            }
            let pairs = vec![(V::zero(), V::zero(), state.clone()); spans.len().pow(2)];
            let (chances, states) = (stationary(transition), vec![state; spans.len()]);
            Self {
                order,
                transition,
                moves,
                chances,
                states,
                pairs,
                product: vec![V::zero(); order],
            }
        })
    }

    /// Takes one value, which may be missing, and returns its log-density less that of N(0, 1) at 0.
    pub fn step(&mut self, value: Option<V>) -> V {
        vectorized!(V, {
            let (order, count, mut least) = (self.order, self.chances.len(), V::of(f64::INFINITY));
            for (k, (weight, square, state)) in self.pairs.iter_mut().enumerate() {
                let (old, new) = (k % count, k / count);
                let ((matrix, noise), (before, spread)) =
                    (&self.moves[new], self.states[old].split_at(order));
                let (mean, covariance) = state.split_at_mut(order);
                for (i, row) in matrix.chunks_exact(order).enumerate() {
                    mean[i] = inner(row, before);
                    for (entry, column) in self.product.iter_mut().zip(spread.chunks_exact(order)) {
                        *entry = inner(row, column);
                    }
                    for (j, other) in matrix.chunks_exact(order).enumerate() {
                        covariance[i * order + j] =
                            noise[i * order + j] + inner(&self.product, other);
                    }
                }
                (*weight, *square) =
                    (self.chances[old] * self.transition[old * count + new], V::zero());
                if let Some(value) = value {
                    let (error, precision) = (value - mean[0], V::one() / covariance[0]);
                    (*weight, *square) = (*weight * precision.sqrt(), error * error * precision);
                    // Backwards, since the first row is needed until the end.
                    for i in (0..order).rev() {
                        let gain = covariance[i * order] * precision;
                        mean[i] = mean[i].plus_product(gain, error);
                        for j in 0..order {
                            covariance[i * order + j] =
                                covariance[i * order + j].minus_product(gain, covariance[j]);
                        }
                    }
                }
                least = least.at_most(*square);
            }
            for (new, pairs) in self.pairs.chunks_exact_mut(count).enumerate() {
                self.chances[new] = V::zero();
                for (weight, square, _) in pairs.iter_mut() {
                    *weight = V::of(1e-200).plus_product(*weight, relative_density(*square, least));
                    self.chances[new] += *weight;
                }
                collapse(pairs, self.chances[new], order, &mut self.states[new]);
            }
            ln(normalize(&mut self.chances)).minus_product(V::of(0.5), least)
        })
    }

    /// The mean and variance of the latest fine value.
    pub fn latest(&self) -> (V, V) {
        let regimes = self
            .chances
            .iter()
            .zip(&self.states)
            .map(|(&chance, state)| (chance, chance, state.clone()));
        let mut whole = self.states[0].clone();
        collapse(&regimes.collect::<Vec<_>>(), V::one(), self.order, &mut whole);
        (whole[0], whole[self.order])
    }

    /// The sum of [`Self::step`] over a series, about this mean.
    pub fn total(&mut self, series: &[f64], mean: V, complete: bool) -> V {
        vectorized!(V, {
            let mut total = V::zero();
            let general = if self.order == 1 && complete { 1 } else { series.len() };
            for &value in &series[..general] {
                checkpoint(100 * self.pairs.len());
                total += self.step((!value.is_nan()).then_some(V::of(value) - mean));
            }
            let (count, mut product) = (self.chances.len(), V::one());
            // For each regime: its coefficient, precision and root precision, and working room.
            let mut regimes = vec![[V::zero(); 5]; count];
            for (regime, (matrix, noise)) in regimes.iter_mut().zip(&self.moves) {
                regime[..3].copy_from_slice(&[
                    matrix[0],
                    V::one() / noise[0],
                    V::one() / noise[0].sqrt(),
                ]);
            }
            for t in general..series.len() {
                if t % 1024 == 0 {
                    checkpoint(1 << 17);
                }
                let (before, now) = (V::of(series[t - 1]) - mean, V::of(series[t]) - mean);
                let mut least = V::of(f64::INFINITY);
                for (new, [coefficient, precision, root, square, weight]) in
                    regimes.iter_mut().enumerate()
                {
                    let error = now.minus_product(*coefficient, before);
                    (*square, *weight) = (error * error * *precision, V::zero());
                    least = least.at_most(*square);
                    for (old, &chance) in self.chances.iter().enumerate() {
                        *weight =
                            weight.plus_product(chance, self.transition[old * count + new] * *root);
                    }
                }
                for (chance, &[.., square, weight]) in self.chances.iter_mut().zip(&regimes) {
                    *chance = weight * relative_density(square, least);
                }
                total = total.minus_product(V::of(0.5), least);
                product *= normalize(&mut self.chances);
                if t % 8 == 0 {
                    (total, product) = (total + ln(product), V::one());
                }
            }
            total + ln(product)
        })
    }
}

/// A Gaussian density relative to the largest, which keeps an outlier's from underflowing.
#[inline(always)]
fn relative_density<V: Real>(square: V, least: V) -> V {
    exp((V::of(0.5) * (least - square)).at_least(V::of(-300.0)))
}

/// Returns what the chances added up to.
#[inline(always)]
fn normalize<V: Real>(chances: &mut [V]) -> V {
    let mut total = V::zero();
    for &chance in &*chances {
        total += chance;
    }
    let share = V::one() / total;
    for chance in chances {
        *chance *= share;
    }
    total
}

/// The Gaussian with the moments of a mixture whose weights add up to `total`.
#[inline(always)]
fn collapse<V: Real>(parts: &[(V, V, Gaussian<V>)], total: V, order: usize, whole: &mut [V]) {
    whole.fill(V::zero());
    for (weight, _, part) in parts {
        let share = *weight / total;
        for (entry, &value) in whole.iter_mut().zip(part) {
            *entry = entry.plus_product(share, value);
        }
    }
    let (mean, covariance) = whole.split_at_mut(order);
    for (weight, _, part) in parts {
        for (i, row) in covariance.chunks_exact_mut(order).enumerate() {
            let weighted = *weight / total * (part[i] - mean[i]);
            for (j, entry) in row.iter_mut().enumerate() {
                *entry = entry.plus_product(weighted, part[j] - mean[j]);
            }
        }
    }
}

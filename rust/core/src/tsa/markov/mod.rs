//! Regressions whose coefficients and variance follow a hidden Markov chain (Hamilton 1989).

mod estimate;

use std::f64::consts::TAU;

pub use estimate::{Search, fit};

use crate::Result;
use crate::error::require;
use crate::numerics::elementary::{exp, ln};
use crate::numerics::real::{Real, broadcast, vectorized};

#[derive(Debug, Clone)]
pub struct Regression<'a> {
    pub y: &'a [f64],
    /// The regressors, by rows.
    pub x: &'a [f64],
    pub regimes: usize,
    /// Whether each regressor's coefficient differs between regimes.
    pub switching: &'a [bool],
    pub switching_variance: bool,
}

/// All that defines the regimes, with shared values repeated.
#[derive(Debug, Clone)]
struct Regimes<V = f64> {
    /// Row `i` holds the chances of moving from regime `i`.
    transition: Vec<V>,
    /// A row for each regime.
    coefficients: Vec<V>,
    variances: Vec<V>,
}

/// The regimes' chances hold a row for each observation.
#[derive(Debug, Clone, Default)]
pub struct Inference {
    pub loglikes: Vec<f64>,
    pub predicted: Vec<f64>,
    pub filtered: Vec<f64>,
    pub smoothed: Vec<f64>,
    /// The expected number of moves from each regime to each.
    moves: Vec<f64>,
}

impl Regression<'_> {
    fn width(&self) -> usize {
        self.switching.len()
    }

    /// Where each regime's coefficients lie among the distinct ones, and how many those are.
    fn places(&self) -> (Vec<usize>, usize) {
        let (mut places, mut count) = (vec![0; self.regimes * self.width()], 0);
        for (j, &switching) in self.switching.iter().enumerate() {
            for regime in 0..self.regimes {
                places[regime * self.width() + j] = count + if switching { regime } else { 0 };
            }
            count += if switching { self.regimes } else { 1 };
        }
        (places, count)
    }

    /// Parameters list the chances of moving to each regime but the last, then the distinct
    /// coefficients, then the distinct variances.
    fn unpack<V: Real>(&self, parameters: &[V]) -> Regimes<V> {
        let (k, (places, count)) = (self.regimes, self.places());
        let (chances, rest) = parameters.split_at(k * (k - 1));
        let mut transition = vec![V::one(); k * k];
        for (i, &chance) in chances.iter().enumerate() {
            transition[i % k * k + i / k] = chance;
            transition[i % k * k + k - 1] -= chance;
        }
        let variances = rest[count..].iter().copied().cycle().take(k).collect();
        Regimes { transition, coefficients: places.iter().map(|&i| rest[i]).collect(), variances }
    }

    fn pack(&self, regimes: &Regimes) -> Vec<f64> {
        let (k, (places, count)) = (self.regimes, self.places());
        let mut parameters: Vec<f64> =
            (0..k * (k - 1)).map(|i| regimes.transition[i % k * k + i / k]).collect();
        let mut distinct = vec![0.0; count];
        places.iter().zip(&regimes.coefficients).for_each(|(&i, &value)| distinct[i] = value);
        parameters.extend(distinct);
        parameters.extend(&regimes.variances[..if self.switching_variance { k } else { 1 }]);
        parameters
    }

    #[inline(always)]
    fn error<V: Real>(&self, regimes: &Regimes<V>, regime: usize, t: usize) -> V {
        let (width, mut error) = (self.width(), V::of(self.y[t]));
        for (&b, &x) in
            regimes.coefficients[regime * width..][..width].iter().zip(&self.x[t * width..])
        {
            error = error.minus_product(b, V::of(x));
        }
        error
    }

    /// Hamilton's filter. `visit` gets the predicted and the filtered chances, and the likelihood
    /// as a logarithm and a factor.
    #[inline(always)]
    fn filter<V: Real>(&self, regimes: &Regimes<V>, visit: impl FnMut(&[V], &[V], V, V)) {
        // A fixed count keeps the commonest cases in registers.
        match self.regimes {
            2 => self.filter_in(regimes, &mut [V::zero(); 8], visit),
            3 => self.filter_in(regimes, &mut [V::zero(); 12], visit),
            k => self.filter_in(regimes, &mut vec![V::zero(); 4 * k], visit),
        }
    }

    #[inline(always)]
    fn filter_in<V: Real>(
        &self,
        regimes: &Regimes<V>,
        space: &mut [V],
        mut visit: impl FnMut(&[V], &[V], V, V),
    ) {
        let k = space.len() / 4;
        let ((predicted, rest), transition) = (space.split_at_mut(k), &regimes.transition[..k * k]);
        let (filtered, rest) = rest.split_at_mut(k);
        let (heights, curvatures) = rest.split_at_mut(k);
        predicted.copy_from_slice(&steady_state(transition, k));
        for i in 0..k {
            heights[i] = V::of(-0.5) * ln(V::of(TAU) * regimes.variances[i]);
            curvatures[i] = V::of(0.5) / regimes.variances[i];
        }
        for t in 0..self.y.len() {
            let (mut top, mut total) = (V::of(f64::NEG_INFINITY), V::zero());
            for i in 0..k {
                let error = self.error(regimes, i, t);
                filtered[i] = heights[i].minus_product(curvatures[i], error * error);
                top = top.at_least(filtered[i]);
            }
            for i in 0..k {
                filtered[i] = predicted[i] * exp((filtered[i] - top).at_least(V::of(-600.0)));
                total += filtered[i];
            }
            let inverse = V::one() / total;
            for i in 0..k {
                filtered[i] *= inverse;
            }
            visit(predicted, filtered, top, total);
            for j in 0..k {
                predicted[j] = V::zero();
                for i in 0..k {
                    predicted[j] = predicted[j].plus_product(filtered[i], transition[i * k + j]);
                }
            }
        }
    }

    /// For transitions no less likely than 1e-30.
    fn loglike<V: Real>(&self, regimes: &Regimes<V>) -> V {
        vectorized!(V, {
            let (mut sum, mut product, mut count) = (V::zero(), V::one(), 0);
            self.filter(
                regimes,
                #[inline(always)]
                |_, _, logarithm, factor| {
                    (sum, product, count) = (sum + logarithm, product * factor, count + 1);
                    if count % 8 == 0 {
                        (sum, product) = (sum + ln(product), V::one());
                    }
                },
            );
            sum + ln(product)
        })
    }

    /// The filter, and Kim's smoother if `smooth` is set.
    fn run(&self, regimes: &Regimes, smooth: bool) -> Inference {
        let (k, mut found) = (self.regimes, Inference::default());
        self.filter(regimes, |predicted, filtered, logarithm, factor| {
            found.loglikes.push(logarithm + factor.ln());
            found.predicted.extend_from_slice(predicted);
            found.filtered.extend_from_slice(filtered);
        });
        if smooth {
            (found.smoothed, found.moves) = (found.filtered.clone(), vec![0.0; k * k]);
            for t in (1..self.y.len()).rev() {
                let (now, next) = found.smoothed[(t - 1) * k..].split_at_mut(k);
                now.fill(0.0);
                for j in 0..k {
                    let gain = next[j] / found.predicted[t * k + j].max(f64::MIN_POSITIVE);
                    for i in 0..k {
                        let joint =
                            found.filtered[(t - 1) * k + i] * regimes.transition[i * k + j] * gain;
                        now[i] += joint;
                        found.moves[i * k + j] += joint;
                    }
                }
            }
        }
        found
    }

    fn checked(&self, parameters: &[f64]) -> Result<Regimes> {
        let mut regimes = self.unpack(parameters);
        require!(
            regimes.transition.iter().all(|&chance| chance > -1e-12),
            "the transition probabilities from each regime must lie between 0 and 1, as must their sum"
        );
        require!(regimes.variances.iter().all(|&v| v > 0.0), "the variances must be positive");
        regimes.transition.iter_mut().for_each(|chance| *chance = chance.max(1e-30));
        Ok(regimes)
    }

    pub fn infer(&self, parameters: &[f64], smooth: bool) -> Result<Inference> {
        let mut found = self.run(&self.checked(parameters)?, smooth);
        found.loglikes = super::finite(found.loglikes)?;
        Ok(found)
    }

    /// The log-likelihood at each of these sets of parameters, laid end to end.
    pub fn loglikes(
        &self,
        points: &[f64],
        size: usize,
        runtime: &crate::Runtime,
    ) -> Result<Vec<f64>> {
        points.chunks(size).try_for_each(|point| self.checked(point).map(drop))?;
        estimate::evaluate(self, None, points, size, runtime)
    }
}

/// The chain's long-run chances, by the elimination of Grassmann, Taksar and Heyman.
#[inline(always)]
fn steady_state<V: Real>(transition: &[V], k: usize) -> Vec<V> {
    let mut matrix = transition.to_vec();
    for last in (1..k).rev() {
        let leaving = crate::numerics::linear::sum(&matrix[last * k..][..last]);
        for i in 0..last {
            matrix[i * k + last] = matrix[i * k + last] / leaving;
            for j in 0..last {
                matrix[i * k + j] = matrix[i * k + j] + matrix[i * k + last] * matrix[last * k + j];
            }
        }
    }
    let mut chances: Vec<V> = broadcast(&vec![1.0; k]);
    for j in 1..k {
        chances[j] = (0..j).fold(V::zero(), |sum, i| sum + chances[i] * matrix[i * k + j]);
    }
    let total = crate::numerics::linear::sum(&chances);
    chances.into_iter().map(|chance| chance / total).collect()
}

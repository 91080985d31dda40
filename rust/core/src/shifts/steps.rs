//! The regression of a series on a step at every position, in O(n) for all of them.
//!
//! For the step s starting at k, the estimate of its size is `score / information`, where
//! `score = sᵀ Σ⁻¹ r` for the residuals r and `information` is `sᵀ Σ⁻¹ s` less what the other
//! regressors explain. The sum of squares falls by `score² / information`.

use std::ops::Range;

use crate::arima::Arma;
use crate::arima::filter::Filter;
use crate::arima::regression::Regression;
use crate::arima::sample::Design;
use crate::numerics::linear::dot;
use crate::numerics::real::{Real, vectorized};

/// The information given to a step that the other regressors already explain.
const NO_STEP: f64 = 1e100;

#[derive(Debug, Clone, Copy)]
pub(super) struct Step<V> {
    pub position: V,
    pub score: V,
    pub information: V,
}

impl<V: Real> Step<V> {
    #[inline(always)]
    pub fn size(&self) -> V {
        self.score / self.information
    }

    /// The fall in the sum of squares.
    #[inline(always)]
    pub fn gain(&self) -> V {
        self.score * self.size()
    }
}

/// The information on each step, and the scores of the series last scanned.
pub(super) struct Steps<'a, V> {
    pub design: &'a Design,
    pub information: Vec<V>,
    /// The score at k is the sum of these from k on.
    increments: Vec<V>,
}

impl<'a, V: Real> Steps<'a, V> {
    pub fn new(design: &'a Design) -> Self {
        let zeros = vec![V::zero(); design.observations()];
        Self { design, information: zeros.clone(), increments: zeros }
    }

    /// Where the whitened series is to be written before [`Self::score`].
    pub fn whitened(&mut self) -> &mut [V] {
        &mut self.increments[self.design.differencing.lost()..]
    }

    pub fn score(&mut self, filter: &Filter<V>) {
        self.increments[..self.design.differencing.lost()].fill(V::zero());
        filter.smooth(self.whitened());
        self.design.differencing.transpose(&mut self.increments);
    }

    /// Visits the step at each of `positions`, last first.
    #[inline(always)]
    pub fn for_each(&self, positions: &Range<usize>, mut visit: impl FnMut(usize, Step<V>)) {
        let (mut score, mut position) = (V::zero(), V::of(positions.end as f64));
        for &increment in self.increments[positions.end..].iter().rev() {
            score += increment;
        }
        for k in positions.clone().rev() {
            score += self.increments[k];
            position -= V::one();
            visit(k, Step { position, score, information: self.information[k] });
        }
    }

    /// The step with the largest gain; the first, if several tie.
    pub fn best(&self, positions: &Range<usize>) -> Step<V> {
        vectorized!(V, {
            let mut best = Step {
                position: V::of(positions.start as f64),
                score: V::zero(),
                information: V::one(),
            };
            self.for_each(
                positions,
                #[inline(always)]
                |_, step| {
                    // Cross-multiplied, since division is slow.
                    let new = step.score * step.score * best.information;
                    let old = best.score * (best.score * step.information);
                    best.position = new.if_less(old, best.position, step.position);
                    best.score = new.if_less(old, best.score, step.score);
                    best.information = new.if_less(old, best.information, step.information);
                },
            );
            best
        })
    }
}

/// Scans under the exact likelihood.
pub(super) struct ExactScan<'a, V> {
    pub steps: Steps<'a, V>,
    pub regression: Regression<V>,
}

impl<'a, V: Real> ExactScan<'a, V> {
    pub fn new(design: &'a Design) -> Self {
        Self { steps: Steps::new(design), regression: Regression::new(design) }
    }

    pub fn set_model(&mut self, model: &Arma<V>) {
        vectorized!(V, {
            let (steps, regression) = (&mut self.steps, &mut self.regression);
            regression.set_model(model);
            // The inverse of a Toeplitz matrix is fixed by its last column (Gohberg and
            // Semencul), so each step's information follows from the next one's.
            let (length, n) = (steps.design.length, steps.design.observations());
            steps.whitened().fill(V::zero());
            steps.whitened()[length - 1] = V::one();
            steps.score(&regression.filter);
            let (mut tail, mut head, mut information) = (V::zero(), V::zero(), V::zero());
            for k in (0..n).rev() {
                tail += steps.increments[k];
                information = information.plus_product(tail - head, tail + head);
                head += steps.increments[n - 1 - k];
                steps.information[k] = information;
            }
            for (column, weight) in &regression.basis {
                steps.whitened().copy_from_slice(column);
                steps.score(&regression.filter);
                let mut overlap = V::zero();
                for (information, &increment) in
                    steps.information.iter_mut().zip(&steps.increments).rev()
                {
                    overlap += increment;
                    let rest = information.minus_product(overlap * *weight, overlap);
                    *information =
                        (V::of(1e-10) * *information).if_less(rest, rest, V::of(NO_STEP));
                }
            }
        })
    }

    /// Scores the steps, and returns the sum of squares without any.
    pub fn scan(&mut self, series: &[V]) -> V {
        vectorized!(V, {
            let residuals = self.steps.whitened();
            self.regression.residuals(series, residuals);
            let sum_of_squares = dot(residuals, residuals);
            self.steps.score(&self.regression.filter);
            sum_of_squares
        })
    }
}

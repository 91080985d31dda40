//! The regression of a series on a shape at every position, in O(n) for all of them.
//!
//! For the shape s starting at k, the estimate of its size is `score / information`, where
//! `score = sᵀ Σ⁻¹ r` for the residuals r and `information` is `sᵀ Σ⁻¹ s` less what the other
//! regressors explain. The sum of squares falls by `score² / information`.

use std::ops::Range;

use crate::arima::regression::Regression;
use crate::arima::sample::Design;
use crate::numerics::linear::dot;
use crate::numerics::real::{Real, vectorized};
use crate::series::Shape;
use crate::statespace::{Arma, Filter};

/// The information given where nothing can start: at a missing observation, or where the other
/// regressors already explain the shape.
pub(super) const NOWHERE: f64 = 1e100;

#[derive(Debug, Clone, Copy)]
pub(super) struct Trial<V> {
    pub position: V,
    pub score: V,
    pub information: V,
}

impl<V: Real> Trial<V> {
    #[inline(always)]
    pub fn nothing(position: usize) -> Self {
        Self { position: V::of(position as f64), score: V::zero(), information: V::one() }
    }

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

/// The information at each position, and the scores of the series last scanned.
pub(super) struct Trials<'a, V> {
    pub design: &'a Design,
    pub shape: Shape,
    pub information: Vec<V>,
    /// The scores of pulses, from which the others follow.
    pub pulses: Vec<V>,
}

impl<'a, V: Real> Trials<'a, V> {
    pub fn new(design: &'a Design, shape: Shape) -> Self {
        let zeros = || vec![V::zero(); design.observations()];
        Self { design, shape, information: zeros(), pulses: zeros() }
    }

    /// Where the whitened series is to be written before [`Self::score`].
    pub fn whitened(&mut self) -> &mut [V] {
        &mut self.pulses[self.design.observations() - self.design.errors..]
    }

    pub fn score(&mut self, filter: &mut Filter<V>) {
        filter.pulse_scores(&mut self.pulses, self.design.errors);
    }

    /// Sets the information, given these whitened and orthogonal regressors.
    pub fn inform(&mut self, filter: &mut Filter<V>, basis: &[(Vec<V>, V)]) {
        vectorized!(V, {
            let (shape, layout) = (self.shape, &self.design.layout);
            filter.information(shape, &mut self.information, &mut self.pulses);
            if !layout.is_even() {
                for (t, information) in self.information.iter_mut().enumerate() {
                    let floor = if layout.gain(t) > 0.0 { 1e-60 } else { f64::INFINITY };
                    *information = V::of(floor).if_less(*information, *information, V::of(NOWHERE));
                }
            }
            for (column, weight) in basis {
                self.whitened().copy_from_slice(column);
                self.score(filter);
                let mut sums = [V::zero(); 2];
                for (information, &pulse) in self.information.iter_mut().zip(&self.pulses).rev() {
                    let overlap = shape.overlap(&mut sums, pulse);
                    let rest = information.minus_product(overlap * *weight, overlap);
                    *information = (V::of(1e-9) * *information).if_less(rest, rest, V::of(NOWHERE));
                }
            }
        })
    }

    /// Visits each of `positions`, last first.
    #[inline(always)]
    pub fn for_each(&self, positions: &Range<usize>, mut visit: impl FnMut(usize, Trial<V>)) {
        let (mut sums, mut position) = ([V::zero(); 2], V::of(positions.end as f64));
        for &pulse in self.pulses[positions.end..].iter().rev() {
            self.shape.overlap(&mut sums, pulse);
        }
        for k in positions.clone().rev() {
            let score = self.shape.overlap(&mut sums, self.pulses[k]);
            position -= V::one();
            visit(k, Trial { position, score, information: self.information[k] });
        }
    }

    /// The trial with the largest gain; the first, if several tie.
    pub fn best(&self, positions: &Range<usize>) -> Trial<V> {
        vectorized!(V, {
            let mut best = Trial::<V>::nothing(positions.start);
            self.for_each(
                positions,
                #[inline(always)]
                |_, trial| {
                    // Cross-multiplied, since division is slow.
                    let new = trial.score * trial.score * best.information;
                    let old = best.score * (best.score * trial.information);
                    best.position = new.if_less(old, best.position, trial.position);
                    best.score = new.if_less(old, best.score, trial.score);
                    best.information = new.if_less(old, best.information, trial.information);
                },
            );
            best
        })
    }
}

/// Scans under the exact likelihood.
pub(super) struct ExactScan<'a, V> {
    pub trials: Trials<'a, V>,
    pub regression: Regression<'a, V>,
}

impl<'a, V: Real> ExactScan<'a, V> {
    pub fn new(design: &'a Design, shape: Shape) -> Self {
        Self { trials: Trials::new(design, shape), regression: Regression::new(design) }
    }

    pub fn set_model(&mut self, model: &Arma<V>) {
        self.regression.set_model(model);
        self.set_shape(self.trials.shape);
    }

    pub fn set_shape(&mut self, shape: Shape) {
        self.trials.shape = shape;
        self.trials.inform(&mut self.regression.filter, &self.regression.basis);
    }

    /// Scores every position, and returns the sum of squares without the shape.
    pub fn scan(&mut self, series: &[V]) -> V {
        vectorized!(V, {
            let residuals = self.trials.whitened();
            self.regression.residuals(series, residuals);
            let sum_of_squares = dot(residuals, residuals);
            self.trials.score(&mut self.regression.filter);
            sum_of_squares
        })
    }
}

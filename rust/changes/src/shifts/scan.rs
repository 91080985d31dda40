//! The regression of a series on a shape at every position, in O(n) for all of them.
//!
//! For the shape s starting at k, the estimate of its size is `score / information`. Here
//! `score = sᵀ Σ⁻¹ r` for the residuals r, and `information` is `sᵀ Σ⁻¹ s` less what the other
//! regressors explain. The residual sum of squares (RSS) falls by `score² / information`.

use std::ops::Range;

use timegrain_arima::regression::{BasisColumn, Regression};
use timegrain_arima::sample::Design;
use timegrain_base::real::Real;
use timegrain_base::vectorized;
use timegrain_numerics::linear::dot;
use timegrain_series::{RunningSums, Shape};
use timegrain_statespace::{Arma, Filter};

/// The information given to a position where no change can be identified: at a missing
/// observation, or where the other regressors already explain the shape. It is so large that the
/// position never wins, which spares the lanes a branch.
pub(super) const UNIDENTIFIED: f64 = 1e100;
/// In an unevenly spaced series, a position with less information than this has none.
const LEAST_INFORMATION: f64 = 1e-60;
/// A shape is collinear with a regressor that leaves it less than this share of its information.
const LEAST_UNEXPLAINED_SHARE: f64 = 1e-9;

/// The regression on a shape that starts at one position.
#[derive(Debug, Clone, Copy)]
pub(super) struct Trial<V> {
    /// Where the shape starts. It is a number, so that each lane can have its own.
    pub position: V,
    /// The product of the whitened shape and the whitened residuals.
    pub score: V,
    /// The squared length of the whitened shape, less what the other regressors explain.
    pub information: V,
}

impl<V: Real> Trial<V> {
    /// A trial at this position that explains nothing.
    #[inline(always)]
    pub fn without_effect(position: usize) -> Self {
        Self { position: V::of(position as f64), score: V::zero(), information: V::one() }
    }

    /// The estimated size of the shape.
    #[inline(always)]
    pub fn magnitude(&self) -> V {
        self.score / self.information
    }

    /// The fall in the residual sum of squares.
    #[inline(always)]
    pub fn rss_drop(&self) -> V {
        self.score * self.magnitude()
    }
}

/// The information at each position, and the scores of the series that was scanned last.
pub(super) struct Trials<'a, V> {
    /// The timing and the regressors of the series.
    pub design: &'a Design,
    /// The shape that is tried.
    pub shape: Shape,
    /// The information of the shape at each position.
    pub information: Vec<V>,
    /// The score of a pulse at each position. Cumulating them gives the scores of other shapes.
    pub pulse_scores: Vec<V>,
}

impl<'a, V: Real> Trials<'a, V> {
    /// Allocates room for the trials of one shape.
    pub fn new(design: &'a Design, shape: Shape) -> Self {
        let zeros = || vec![V::zero(); design.n_observations()];
        Self { design, shape, information: zeros(), pulse_scores: zeros() }
    }

    /// The buffer into which the whitened series must be written before [`Self::set_scores`].
    pub fn whitened(&mut self) -> &mut [V] {
        &mut self.pulse_scores[self.design.n_observations() - self.design.n_innovations..]
    }

    /// Turns the whitened series into the scores of pulses.
    pub fn set_scores(&mut self, filter: &mut Filter<V>) {
        filter.pulse_scores(&mut self.pulse_scores, self.design.n_innovations);
    }

    /// Sets the information at each position, and overwrites the scores.
    ///
    /// `basis` holds the other regressors, whitened and orthogonal, each with the reciprocal of
    /// its squared length.
    pub fn set_information(&mut self, filter: &mut Filter<V>, basis: &[BasisColumn<V>]) {
        vectorized!(V, {
            filter.information(self.shape, &mut self.information, &mut self.pulse_scores);
            if !self.design.layout.is_even() {
                self.exclude_gaps();
            }
            for BasisColumn { values: regressor, inverse_squared_length: weight } in basis {
                self.whitened().copy_from_slice(regressor);
                self.set_scores(filter);
                self.partial_out(*weight);
            }
        })
    }

    /// Marks the positions that are missing, or at which the shape leaves no trace.
    #[inline(always)]
    fn exclude_gaps(&mut self) {
        let layout = &self.design.layout;
        for (t, information) in self.information.iter_mut().enumerate() {
            let floor =
                if layout.level_response(t) > 0.0 { LEAST_INFORMATION } else { f64::INFINITY };
            *information = V::of(floor).if_less(*information, *information, V::of(UNIDENTIFIED));
        }
    }

    /// Subtracts from the information what the regressor that was scored last explains. `weight`
    /// is the reciprocal of that regressor's squared length.
    #[inline(always)]
    fn partial_out(&mut self, weight: V) {
        let shape = self.shape;
        let mut running_sums = RunningSums::zero();
        for (information, &pulse) in self.information.iter_mut().zip(&self.pulse_scores).rev() {
            let overlap = shape.accumulate_inner_product(&mut running_sums, pulse);
            let unexplained = information.minus_product(overlap * weight, overlap);
            let floor = V::of(LEAST_UNEXPLAINED_SHARE) * *information;
            *information = floor.if_less(unexplained, unexplained, V::of(UNIDENTIFIED));
        }
    }

    /// Visits the trial at each of `positions`, from the last to the first.
    #[inline(always)]
    pub fn for_each(&self, positions: &Range<usize>, mut visit: impl FnMut(usize, Trial<V>)) {
        let mut running_sums = RunningSums::zero();
        let mut position = V::of(positions.end as f64);
        for &pulse in self.pulse_scores[positions.end..].iter().rev() {
            self.shape.accumulate_inner_product(&mut running_sums, pulse);
        }
        for k in positions.clone().rev() {
            let score =
                self.shape.accumulate_inner_product(&mut running_sums, self.pulse_scores[k]);
            position -= V::one();
            visit(k, Trial { position, score, information: self.information[k] });
        }
    }

    /// The trial that lowers the residual sum of squares most. The earliest wins a tie.
    pub fn best(&self, positions: &Range<usize>) -> Trial<V> {
        vectorized!(V, {
            let mut best = Trial::<V>::without_effect(positions.start);
            self.for_each(
                positions,
                #[inline(always)]
                |_, trial| {
                    // The two ratios are cross-multiplied, since division is slow.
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

/// Tries a shape at every position under the exact likelihood of a fixed model.
pub(super) struct ExactScan<'a, V> {
    /// The results of the latest scan.
    pub trials: Trials<'a, V>,
    /// The regression on the design's own regressors, with the filter that whitens the series.
    pub regression: Regression<'a, V>,
}

impl<'a, V: Real> ExactScan<'a, V> {
    /// A scan that still needs [`Self::set_model`].
    pub fn new(design: &'a Design, shape: Shape) -> Self {
        Self { trials: Trials::new(design, shape), regression: Regression::new(design) }
    }

    /// Sets the model of the noise for the scans that follow.
    pub fn set_model(&mut self, model: &Arma<V>) {
        self.regression.set_model(model);
        self.set_shape(self.trials.shape);
    }

    /// Sets the shape for the scans that follow.
    pub fn set_shape(&mut self, shape: Shape) {
        self.trials.shape = shape;
        self.trials.set_information(&mut self.regression.filter, &self.regression.basis);
    }

    /// Scores every position, and returns the residual sum of squares without the shape.
    pub fn scan(&mut self, series: &[V]) -> V {
        vectorized!(V, {
            let residuals = self.trials.whitened();
            self.regression.residuals(series, residuals);
            let rss = dot(residuals, residuals);
            self.trials.set_scores(&mut self.regression.filter);
            rss
        })
    }
}

impl ExactScan<'_, f64> {
    /// The column of pulses with these `heights` at these observations.
    pub fn pulses(&self, positions: &[usize], heights: &[f64]) -> Vec<f64> {
        let layout = &self.trials.design.layout;
        let mut values = vec![0.0; layout.n_observations()];
        for (&t, height) in positions.iter().zip(heights) {
            values[t] = height * layout.level_response(t);
        }
        layout.column(values)
    }

    /// Scans a column, and returns the scores of pulses at these observations.
    pub fn pulse_scores_at(&mut self, column: &[f64], positions: &[usize]) -> Vec<f64> {
        self.scan(column);
        positions.iter().map(|&t| self.trials.pulse_scores[t]).collect()
    }
}

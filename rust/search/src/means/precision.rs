//! The precision matrix of a noise model, with the regressors that are always there partialled out.

use timegrain_arima::regression::Regression;
use timegrain_arima::sample::Design;
use timegrain_series as series;
use timegrain_statespace::{Arma, Layout};

use crate::effect::{Effect, Scores, heights};

/// Below this share of the largest information of its shape, an effect's own is rounding.
const RESOLUTION: f64 = 1e-10;

/// Applies the precision matrix in two halves: values to residuals, and residuals to scores.
pub(super) struct Precision<'a> {
    design: &'a Design,
    regression: Regression<'a, f64>,
}

/// The information on the size of one shape at each position: one over the variance of its
/// estimate, for innovations of unit variance.
#[derive(Debug, Clone, Default)]
pub(super) struct Information {
    /// An entry for each observation.
    pub values: Vec<f64>,
    /// An entry that is no more than this is as good as zero.
    pub floor: f64,
}

impl<'a> Precision<'a> {
    pub fn new(design: &'a Design, model: &Arma) -> Self {
        let mut regression = Regression::new(design);
        regression.set_model(model);
        Self { design, regression }
    }

    pub fn layout(&self) -> &'a Layout {
        &self.design.layout
    }

    /// The standardised one-step errors of these observations.
    pub fn residuals(&self, values: Vec<f64>) -> Vec<f64> {
        let column = self.layout().column(values);
        // The room is for `scores`, which lengthens the residuals in place.
        let mut residuals = Vec::with_capacity(self.design.n_observations() + 1);
        residuals.resize(self.design.n_innovations, 0.0);
        self.regression.residuals(&column, &mut residuals);
        residuals
    }

    /// The residuals of a sum of effects.
    pub fn response(&self, effects: &[Effect], sizes: &[f64]) -> Vec<f64> {
        self.residuals(observed_heights(self.layout(), effects, sizes))
    }

    /// The inner product of these residuals with the response of any effect.
    pub fn scores(&mut self, mut residuals: Vec<f64>) -> Scores {
        let n_innovations = residuals.len();
        let n_observations = self.design.n_observations();
        residuals.resize(n_observations, 0.0);
        residuals.copy_within(..n_innovations, n_observations - n_innovations);
        self.regression.filter.pulse_scores(&mut residuals, n_innovations);
        Scores::new(residuals)
    }

    /// The information on each of these shapes.
    pub fn information<const N: usize>(&mut self, shapes: [series::Shape; N]) -> [Information; N] {
        let n = self.design.n_observations();
        let mut scratch = vec![0.0; n];
        let mut all = shapes.map(|shape| {
            let mut values = vec![0.0; n];
            self.regression.filter.information(shape, &mut values, &mut scratch);
            let floor = RESOLUTION * values.iter().copied().fold(0.0, f64::max);
            Information { values, floor }
        });
        drop(scratch);
        for i in 0..self.regression.basis.len() {
            let column = &self.regression.basis[i];
            let weight = column.inverse_squared_length;
            let scores = self.scores(column.values.clone());
            for (information, shape) in all.iter_mut().zip(shapes) {
                information.add_squares(shape, &scores, -weight);
            }
        }
        all
    }

    /// The logarithm of the determinant of the covariance of all but the first innovations.
    pub fn log_determinant(&self, n_skipped: usize) -> f64 {
        let filter = &self.regression.filter;
        let skipped = self.layout().counted_positions().take(n_skipped);
        filter.log_determinant() + 2.0 * skipped.map(|t| filter.root_precision(t).ln()).sum::<f64>()
    }
}

impl Information {
    /// Adds `weight` times the square of the score of `shape` at each position. A negative weight
    /// partials a regressor out, and a positive one puts it back.
    pub fn add_squares(&mut self, shape: series::Shape, scores: &Scores, weight: f64) {
        let entries = self.values.iter_mut().zip(scores.steps.windows(2));
        match shape {
            series::Shape::Pulse => {
                entries.for_each(|(entry, sums)| *entry += weight * (sums[0] - sums[1]).powi(2));
            }
            series::Shape::Step => {
                entries.for_each(|(entry, sums)| *entry += weight * sums[0].powi(2));
            }
            series::Shape::Ramp => {
                let mut score = 0.0;
                for (entry, sums) in entries.rev() {
                    score += sums[0];
                    *entry += weight * score * score;
                }
            }
        }
    }

    /// By how much an effect with this score lowers the sum of squares.
    #[inline(always)]
    pub fn gain(&self, t: usize, score: f64) -> f64 {
        if self.values[t] > self.floor { score * score / self.values[t] } else { 0.0 }
    }
}

/// What effects in the fine series add to each observation.
pub(super) fn observed_heights(layout: &Layout, effects: &[Effect], sizes: &[f64]) -> Vec<f64> {
    let mut values = heights(effects, sizes, layout.n_observations());
    if !layout.is_even() {
        for (t, value) in values.iter_mut().enumerate() {
            *value *= layout.level_response(t);
        }
    }
    values
}

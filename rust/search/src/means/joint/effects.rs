//! Adding effects to a regression, and removing them.
//!
//! No effect is ever stored as a column. The inverse of their Gram matrix is updated as they come
//! and go, which costs a few passes of the filter and memory for a few series.

use timegrain_numerics::linear::{dot, subtract_multiple};
use timegrain_series::Shape::{Ramp, Step};

use super::{Joint, Openings, State};
use crate::effect::{Effect, Scores};

/// An effect is collinear with the others if they leave no more than this share of its information.
const COLLINEAR_SHARE: f64 = 1e-10;

impl Openings {
    fn add_squares(&mut self, scores: &Scores, weight: f64) {
        self.steps.add_squares(Step, scores, weight);
        self.ramps.add_squares(Ramp, scores, weight);
    }
}

/// How a new effect stands to those that are there.
struct Overlap {
    /// The coefficients of its regression on them.
    coefficients: Vec<f64>,
    /// The information that they leave it.
    information: f64,
}

impl Joint<'_> {
    /// The information on a new effect, or `None` if it is collinear with the others.
    pub fn information_on_new(&mut self, effect: Effect) -> Option<f64> {
        self.overlap(effect).map(|overlap| overlap.information)
    }

    /// Adds an effect and estimates all the sizes anew. It returns `false` if that is collinear.
    pub fn add(&mut self, effect: Effect) -> bool {
        let Some(overlap) = self.overlap(effect) else {
            return false;
        };
        self.update_openings(Some(effect), &overlap.coefficients, -1.0 / overlap.information);
        self.include(effect, 0.0, &overlap);
        self.solve();
        true
    }

    /// Removes effect `i`, and lets the others take up what they can of it.
    pub fn remove(&mut self, i: usize) {
        let column = self.state.covariance[i].clone();
        let variance = column[i];
        self.update_openings(None, &column, 1.0 / variance);

        let State { solution, covariance, .. } = &mut self.state;
        let size = solution.sizes[i];
        subtract_multiple(&mut solution.sizes, size / variance, &column);
        for (row, entry) in covariance.iter_mut().zip(&column) {
            subtract_multiple(row, entry / variance, &column);
            row.remove(i);
        }
        covariance.remove(i);
        solution.effects.remove(i);
        solution.sizes.remove(i);
        self.update_residuals();
    }

    fn overlap(&mut self, effect: Effect) -> Option<Overlap> {
        let response = self.precision.response(&[effect], &[1.0]);
        let own_information: f64 = dot(&response, &response);
        let effects = &self.state.solution.effects;
        let mut products = Vec::new();
        if !effects.is_empty() {
            let scores = self.precision.scores(response);
            products.extend(effects.iter().map(|&other| scores.of(other)));
        }
        let coefficients: Vec<f64> =
            self.state.covariance.iter().map(|row| dot(row, &products)).collect();
        let information = own_information - dot::<f64, f64>(&coefficients, &products);
        self.is_distinct(information, own_information)
            .then_some(Overlap { coefficients, information })
    }

    /// Whether what the other effects leave of one's own information is more than rounding.
    fn is_distinct(&self, information: f64, own_information: f64) -> bool {
        information > (COLLINEAR_SHARE * own_information).max(self.spike_information.floor)
    }

    /// Enters effects by the modified Gram-Schmidt method, in which one pass of the filter serves each.
    pub(super) fn include_all(&mut self, effects: &[Effect], sizes: &[f64]) {
        let mut all_coefficients = vec![Vec::new(); effects.len()];
        let mut explained = vec![0.0; effects.len()];
        for (i, &effect) in effects.iter().enumerate() {
            let coefficients = std::mem::take(&mut all_coefficients[i]);
            let response = self.combined_response(Some(effect), &coefficients);
            let information: f64 = dot(&response, &response);
            if !self.is_distinct(information, information + explained[i]) {
                continue;
            }
            if i + 1 < effects.len() || self.state.openings.is_some() {
                let scores = self.precision.scores(response);
                if let Some(openings) = &mut self.state.openings {
                    openings.add_squares(&scores, -1.0 / information);
                }
                let products: Vec<f64> =
                    self.solution().effects.iter().map(|&other| scores.of(other)).collect();
                for later in i + 1..effects.len() {
                    // These are zero but for rounding, which would grow with each effect if ignored.
                    let of_earlier: f64 = dot(&all_coefficients[later], &products);
                    let multiple = (of_earlier - scores.of(effects[later])) / information;
                    subtract_multiple(&mut all_coefficients[later], multiple, &coefficients);
                    all_coefficients[later].push(multiple);
                    explained[later] += multiple * multiple * information;
                }
            }
            self.include(effect, sizes[i], &Overlap { coefficients, information });
        }
    }

    /// Enters an effect in the covariance matrix, and leaves the residuals as they were.
    fn include(&mut self, effect: Effect, size: f64, overlap: &Overlap) {
        let &Overlap { ref coefficients, information } = overlap;
        let State { solution, covariance, .. } = &mut self.state;
        for (row, coefficient) in covariance.iter_mut().zip(coefficients) {
            subtract_multiple(row, -coefficient / information, coefficients);
            row.push(-coefficient / information);
        }
        let last_row = coefficients.iter().map(|coefficient| -coefficient / information);
        covariance.push(last_row.chain([1.0 / information]).collect());
        solution.effects.push(effect);
        solution.sizes.push(size);
    }

    /// The residuals of a combination of the effects, less a `new` one.
    fn combined_response(&self, new: Option<Effect>, coefficients: &[f64]) -> Vec<f64> {
        let effects: Vec<Effect> = self.solution().effects.iter().copied().chain(new).collect();
        self.precision.response(&effects, &[coefficients, &[-1.0]].concat())
    }

    /// Makes the change of rank one that belongs to such a combination.
    fn update_openings(&mut self, new: Option<Effect>, coefficients: &[f64], weight: f64) {
        if let Some(mut openings) = self.state.openings.take() {
            let scores = self.precision.scores(self.combined_response(new, coefficients));
            openings.add_squares(&scores, weight);
            self.state.openings = Some(openings);
        }
    }
}

//! The sizes of all the effects at once, by generalised least squares under one noise model.
//!
//! No effect is ever stored as a column. The inverse of their Gram matrix is updated as they come
//! and go, which costs a few passes of the filter and memory for a few series.
//!
//! Spikes can be thousands, so they stay out of that matrix. Each is replaced by the value that the
//! rest of the series predicts, which gives the same fit once the iteration has settled.

use timegrain_numerics::linear::{dot, subtract_multiple};
use timegrain_series::Shape::{Pulse, Ramp, Step};

use super::frame::Frame;
use super::precision::{Information, Precision};
use super::solution::Solution;
use crate::effect::{Effect, Scores};

/// An effect is collinear with the others if they leave no more than this share of its information.
const COLLINEAR_SHARE: f64 = 1e-10;
/// The spikes' replacements have settled once a round lowers the deviance by less than this.
const SETTLED_DEVIANCE: f64 = 0.01;
/// They get at most so many rounds at a time. Lone spikes need one, and neighbours a few.
const MOST_ROUNDS: usize = 8;
/// A squared residual is usual up to this multiple of the variance, which is two deviations.
const USUAL_SQUARE: f64 = 4.0;

/// A regression on effects, with the noise model held fixed.
pub(super) struct Joint<'a> {
    pub frame: &'a Frame<'a>,
    precision: Precision<'a>,
    /// The information on a spike at each position, before any effect is partialled out.
    pub spike_information: Information,
    /// All that changes as effects come and go.
    pub state: State,
}

/// The part of a [`Joint`] that can be copied, in order to undo a trial.
#[derive(Clone)]
pub(super) struct State {
    pub solution: Solution,
    /// The covariance matrix of the sizes, for innovations of unit variance.
    covariance: Vec<Vec<f64>>,
    /// The standardised one-step errors of the adjusted series.
    pub residuals: Vec<f64>,
    sum_of_squares: f64,
    /// Their inner products with the response of any effect.
    pub scores: Scores,
    /// The information on one more effect, if it is being tracked.
    pub openings: Option<Openings>,
}

/// The information on one more step or ramp, given the effects that are there.
#[derive(Clone)]
pub(super) struct Openings {
    pub steps: Information,
    pub ramps: Information,
}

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

impl<'a> Joint<'a> {
    /// Estimates the sizes of a solution's effects, and drops any that are collinear.
    pub fn new(frame: &'a Frame<'a>, solution: &Solution) -> Self {
        let mut precision = Precision::new(&frame.design, &solution.arma());
        let [spikes] = precision.information([Pulse]);
        Self::assemble(frame, precision, spikes, None, solution)
    }

    /// As [`Self::new`], and ready to scan for more effects.
    pub fn for_scanning(frame: &'a Frame<'a>, solution: &Solution) -> Self {
        let mut precision = Precision::new(&frame.design, &solution.arma());
        let [spikes, steps, ramps] = precision.information([Pulse, Step, Ramp]);
        Self::assemble(frame, precision, spikes, Some(Openings { steps, ramps }), solution)
    }

    fn assemble(
        frame: &'a Frame<'a>,
        precision: Precision<'a>,
        spike_information: Information,
        openings: Option<Openings>,
        solution: &Solution,
    ) -> Self {
        let state = State {
            solution: solution.keeping(|_| false),
            covariance: Vec::new(),
            residuals: Vec::new(),
            sum_of_squares: 0.0,
            scores: Scores::default(),
            openings,
        };
        let mut joint = Self { frame, precision, spike_information, state };
        joint.include_all(&solution.effects, &solution.sizes);
        joint.update_residuals();
        joint.solve();
        joint.interpolate_spikes();
        joint
    }

    /// A regression of another solution in the same frame. A long one stays ready to scan, which
    /// costs little beside building it again.
    pub fn rebuilt(self, solution: &Solution) -> Self {
        let frame = self.frame;
        let is_worth_tracking = self.state.openings.is_some() && frame.problem.is_long();
        drop(self);
        if is_worth_tracking {
            Self::for_scanning(frame, solution)
        } else {
            Self::new(frame, solution)
        }
    }

    /// The same, tracking the information that a scan needs.
    pub fn ready_to_scan(self) -> Self {
        if self.state.openings.is_some() {
            return self;
        }
        let frame = self.frame;
        Self::for_scanning(frame, &self.into_solution())
    }

    /// A copy that does not track that information.
    pub fn fork(&self) -> Self {
        let State { solution, covariance, residuals, scores, .. } = &self.state;
        let state = State {
            solution: solution.clone(),
            covariance: covariance.clone(),
            residuals: residuals.clone(),
            sum_of_squares: self.sum_of_squares(),
            scores: scores.clone(),
            openings: None,
        };
        let precision = Precision::new(&self.frame.design, &solution.arma());
        Self {
            frame: self.frame,
            precision,
            spike_information: self.spike_information.clone(),
            state,
        }
    }

    pub fn into_solution(self) -> Solution {
        self.state.solution
    }

    /// Whether there may be one more effect.
    pub fn has_room(&self) -> bool {
        self.solution().effects.len() < self.frame.most_effects()
    }

    pub fn solution(&self) -> &Solution {
        &self.state.solution
    }

    pub fn sum_of_squares(&self) -> f64 {
        self.state.sum_of_squares
    }

    /// The mean squared residual, or the square of the resolution if that is more.
    pub fn variance(&self) -> f64 {
        let mean_square = self.sum_of_squares() / self.state.residuals.len() as f64;
        mean_square.max(self.frame.problem.texture.resolution.powi(2))
    }

    /// Minus twice the log-likelihood, less a constant. It is conditional on the first values, so
    /// that forms with different differencing can be compared. Those count only as far as they are
    /// outlying, or else a spike among them could never pay.
    pub fn deviance(&self) -> f64 {
        let n_skipped = self.frame.n_skipped;
        let (skipped, counted) = self.state.residuals.split_at(n_skipped);
        let n = counted.len() as f64;
        let counted_variance = dot::<f64, f64>(counted, counted) / n;
        let excess =
            |residual: &f64| (residual * residual - USUAL_SQUARE * counted_variance).max(0.0);
        let variance = counted_variance + skipped.iter().map(excess).sum::<f64>() / n;
        let least_variance = self.frame.problem.texture.resolution.powi(2);
        n * variance.max(least_variance).ln() + self.precision.log_determinant(n_skipped)
    }

    /// The information on the size of effect `i`, given the others.
    pub fn information(&self, i: usize) -> f64 {
        1.0 / self.state.covariance[i][i]
    }

    /// By how much the sum of squares would rise without effect `i`.
    pub fn gain(&self, i: usize) -> f64 {
        self.solution().sizes[i].powi(2) * self.information(i)
    }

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

    /// Replaces these values by what the model expects.
    pub fn set_aside(&mut self, positions: &[usize]) {
        let values = self.frame.problem.x.values;
        self.state.solution.spikes.extend(positions.iter().map(|&t| (t, values[t])));
        self.interpolate_spikes();
    }

    /// Takes these spikes for ordinary values again.
    pub fn restore(&mut self, positions: &[usize]) {
        if positions.is_empty() {
            return;
        }
        for position in positions {
            self.state.solution.spikes.remove(position);
        }
        self.update_residuals();
        self.solve();
    }

    /// The size of the spike at `t`, in one fine step.
    pub fn spike_size(&self, t: usize) -> f64 {
        let departure = self.frame.problem.x.values[t] - self.solution().spikes[&t];
        departure / self.precision.layout().level_response(t)
    }

    /// Moves each spike's replacement to the best value given the rest. All move at once, by the
    /// multiple of their own best steps that is best for them together.
    pub fn interpolate_spikes(&mut self) {
        let layout = self.precision.layout();
        for _ in 0..MOST_ROUNDS {
            let State { solution, scores, residuals, .. } = &self.state;
            let Information { values: information, floor } = &self.spike_information;
            let error = |t: usize| scores.spike(t) / information[t].max(*floor);
            let hoped_gain: f64 = solution.spikes.keys().map(|&t| error(t) * scores.spike(t)).sum();
            if hoped_gain <= SETTLED_DEVIANCE * self.variance() {
                return;
            }
            let mut direction = vec![0.0; information.len()];
            for &t in solution.spikes.keys() {
                direction[t] = error(t) * layout.level_response(t);
            }
            let moves: Vec<f64> = solution.spikes.keys().map(|&t| direction[t]).collect();
            let response = self.precision.residuals(direction);
            let multiple =
                dot::<f64, f64>(&response, residuals) / dot::<f64, f64>(&response, &response);
            if !multiple.is_finite() {
                return;
            }
            for (replacement, step) in self.state.solution.spikes.values_mut().zip(moves) {
                *replacement -= multiple * step;
            }
            self.update_residuals();
            self.solve();
        }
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
    fn include_all(&mut self, effects: &[Effect], sizes: &[f64]) {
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

    /// Moves the sizes to their best values, given the spikes' replacements.
    fn solve(&mut self) {
        let State { solution, covariance, scores, .. } = &mut self.state;
        if solution.effects.is_empty() {
            return;
        }
        let products: Vec<f64> = solution.effects.iter().map(|&effect| scores.of(effect)).collect();
        for (size, row) in solution.sizes.iter_mut().zip(covariance) {
            *size += dot::<f64, f64>(row, &products);
        }
        self.update_residuals();
    }

    fn update_residuals(&mut self) {
        let state = &mut self.state;
        state.residuals = self.precision.residuals(state.solution.adjusted(self.frame.problem.x));
        state.sum_of_squares = dot(&state.residuals, &state.residuals);
        let mut copy = std::mem::take(&mut state.scores.steps);
        copy.clear();
        copy.reserve_exact(self.spike_information.values.len() + 1);
        copy.extend_from_slice(&state.residuals);
        state.scores = self.precision.scores(copy);
    }
}

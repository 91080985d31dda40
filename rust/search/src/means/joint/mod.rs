//! The sizes of all the effects at once, by generalised least squares under one noise model.

mod effects;
mod spikes;

use timegrain_numerics::linear::dot;
use timegrain_series::Shape::{Pulse, Ramp, Step};

use super::frame::Frame;
use super::precision::{Information, Precision};
use super::solution::Solution;
use crate::effect::Scores;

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

//! Setting spikes aside in a regression.
//!
//! Spikes can be thousands, so they stay out of the Gram matrix. Each is replaced by the value that the
//! rest of the series predicts, which gives the same fit once the iteration has settled.

use timegrain_numerics::linear::dot;

use super::{Information, Joint, State};

/// The spikes' replacements have settled once a round lowers the deviance by less than this.
const SETTLED_DEVIANCE: f64 = 0.01;
/// They get at most so many rounds at a time. Lone spikes need one, and neighbours a few.
const MOST_ROUNDS: usize = 8;

impl Joint<'_> {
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
}

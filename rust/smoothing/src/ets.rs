//! A smoothing model with known gains, and what follows from it.

use std::f64::consts::TAU;

use timegrain_base::{Result, require};

use crate::form::{Form, Kind};
use crate::recursion::{Gains, State, smooth};

/// An exponential smoothing model.
///
/// # Examples
///
/// ```
/// use timegrain_smoothing::{Ets, Form, Gains, State};
///
/// let gains = Gains { alpha: 0.5, beta: 0.0, gamma: 0.0, phi: 1.0 };
/// let model = Ets { form: Form::SIMPLE, gains };
/// let start = State { level: 10.0, trend: 0.0, seasons: Vec::new() };
/// let filtered = model.filter(&start, &[12.0, 15.0])?;
/// assert_eq!(filtered.predictions, [10.0, 11.0]);
/// assert_eq!(model.forecast(&filtered.state, 2)?, [13.0, 13.0]);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ets {
    /// Its components.
    pub form: Form,
    /// How fast each follows the series.
    pub gains: Gains,
}

/// A model's run over some values.
#[derive(Debug, Clone)]
pub struct Filtered {
    /// The prediction of each value from those before it.
    pub predictions: Vec<f64>,
    /// The state after the last.
    pub state: State,
}

impl Ets {
    /// Runs the model over the values that follow a state.
    ///
    /// # Errors
    ///
    /// Fails unless the state has one seasonal effect for each value of the cycle.
    pub fn filter(&self, start: &State, values: &[f64]) -> Result<Filtered> {
        let period = self.form.period;
        require!(
            start.seasons.len() == period && (period > 0) == self.form.season.is_some(),
            "the state does not belong to this model"
        );
        let mut state = start.clone();
        let mut predictions = vec![0.0; values.len()];
        smooth(self.form, self.gains, &mut state, values, &mut predictions);
        Ok(Filtered { predictions, state })
    }

    /// Returns the point forecasts of so many values after a state.
    ///
    /// # Errors
    ///
    /// Fails if the state belongs to another model.
    pub fn forecast(&self, state: &State, steps: usize) -> Result<Vec<f64>> {
        Ok(self.filter(state, &vec![f64::NAN; steps])?.predictions)
    }

    /// Returns what an error of 1 adds to its own value and to each later one, up to `length`.
    /// That is exact for additive components, and holds to first order for relative errors under
    /// multiplicative ones.
    pub fn psi_weights(&self, length: usize) -> Vec<f64> {
        let Gains { alpha, beta, gamma, phi } = self.gains;
        let form = self.form;
        let mut slope = if form.trend.is_some() { beta } else { 0.0 };
        let mut level = alpha;
        let mut weights = vec![1.0; length];
        for (lag, weight) in weights.iter_mut().enumerate().skip(1) {
            if form.is_damped {
                slope *= phi;
            }
            level += slope;
            let is_same_season = form.season.is_some() && lag % form.period == 0;
            *weight = if is_same_season { level + gamma } else { level };
        }
        weights
    }

    /// Returns the Gaussian log-likelihood of the values, at the errors' best variance.
    pub fn loglike(&self, values: &[f64], predictions: &[f64]) -> f64 {
        let mut n_present = 0.0;
        let mut sum_of_squares = 0.0;
        let mut log_jacobian = 0.0;
        for (value, prediction) in values.iter().zip(predictions) {
            if value.is_nan() {
                continue;
            }
            let mut error = value - prediction;
            if self.form.error == Kind::Multiplicative {
                error /= prediction;
                log_jacobian -= prediction.abs().ln();
            }
            n_present += 1.0;
            sum_of_squares += error * error;
        }
        log_jacobian - 0.5 * n_present * ((TAU * sum_of_squares / n_present).ln() + 1.0)
    }
}

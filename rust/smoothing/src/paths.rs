//! A model's states at every step, and its simulated paths.

use timegrain_base::interruption::checkpoint;
use timegrain_base::{Result, require};

use crate::ets::Ets;
use crate::form::{Form, Kind};
use crate::recursion::{State, smooth};

/// The work that one step counts for between checks for an interruption.
const WORK_PER_STEP: usize = 20;

/// A model's run over some values, with one entry for each.
#[derive(Debug, Clone, Default)]
pub struct Trace {
    /// The prediction of the value from those before it.
    pub predictions: Vec<f64>,
    /// The level after it.
    pub levels: Vec<f64>,
    /// The trend after it.
    pub trends: Vec<f64>,
    /// The effect of its place in the cycle after it. It is empty without a season.
    pub seasons: Vec<f64>,
}

/// Moves a state one value at a time, at a cost that does not depend on the period.
struct Stepper {
    /// The model with a cycle of one value, whose effect is set anew at each step.
    model: Ets,
    state: State,
    seasons: Vec<f64>,
    place: usize,
}

impl Stepper {
    fn new(model: &Ets, start: &State) -> Result<Self> {
        let period = model.form.period;
        require!(
            start.seasons.len() == period && (period > 0) == model.form.season.is_some(),
            "the state does not belong to this model"
        );
        let form = Form { period: period.min(1), ..model.form };
        let state = State { seasons: start.seasons[..form.period].to_vec(), ..*start };
        Ok(Self { model: Ets { form, ..*model }, state, seasons: start.seasons.clone(), place: 0 })
    }

    /// Returns the prediction of the next value, and leaves the state as it is.
    fn predict(&mut self) -> f64 {
        let State { level, trend, .. } = self.state;
        let prediction = self.run(f64::NAN);
        self.state.level = level;
        self.state.trend = trend;
        prediction
    }

    /// Moves past a value, and returns what was predicted of it.
    fn step(&mut self, value: f64) -> f64 {
        checkpoint(WORK_PER_STEP);
        let prediction = self.run(value);
        if let Some(&effect) = self.state.seasons.first() {
            self.seasons[self.place] = effect;
            self.place = if self.place + 1 == self.seasons.len() { 0 } else { self.place + 1 };
        }
        prediction
    }

    fn run(&mut self, value: f64) -> f64 {
        if let Some(effect) = self.state.seasons.first_mut() {
            *effect = self.seasons[self.place];
        }
        let mut prediction = [0.0];
        smooth(self.model.form, self.model.gains, &mut self.state, &[value], &mut prediction);
        prediction[0]
    }
}

impl Ets {
    /// Runs the model over the values that follow a state, and keeps every state.
    ///
    /// # Errors
    ///
    /// Fails if the state belongs to another model.
    pub fn trace(&self, start: &State, values: &[f64]) -> Result<Trace> {
        let mut stepper = Stepper::new(self, start)?;
        let mut trace = Trace::default();
        for &value in values {
            trace.predictions.push(stepper.step(value));
            trace.levels.push(stepper.state.level);
            trace.trends.push(stepper.state.trend);
            trace.seasons.extend(stepper.state.seasons.first());
        }
        Ok(trace)
    }

    /// Returns the paths that follow a state, given their errors. Both lie end to end, with
    /// `length` values to a path. Multiplicative errors are relative to the prediction.
    ///
    /// # Errors
    ///
    /// Fails if the state belongs to another model, or if the length is zero.
    pub fn simulate(&self, start: &State, errors: &[f64], length: usize) -> Result<Vec<f64>> {
        require!(length > 0, "a path needs at least one value");
        let mut paths = Vec::with_capacity(errors.len());
        for path_errors in errors.chunks(length) {
            let mut stepper = Stepper::new(self, start)?;
            for error in path_errors {
                let prediction = stepper.predict();
                let size = if self.form.error == Kind::Multiplicative { prediction } else { 1.0 };
                let value = prediction + size * error;
                stepper.step(value);
                paths.push(value);
            }
        }
        Ok(paths)
    }
}

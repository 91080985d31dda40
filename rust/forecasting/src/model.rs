//! The kinds of model that members have, behind one way to move on and to forecast.

use std::collections::VecDeque;

use timegrain_arima::{self as arima, Arima};
use timegrain_base::{Result, Runtime, require};
use timegrain_series::Observed;
use timegrain_smoothing::{self as smoothing, Ets, Theta, ThetaState};

/// One of the smoothing models in an average.
#[derive(Debug, Clone)]
pub struct WeightedEts {
    /// Its share of the average.
    pub weight: f64,
    /// The model.
    pub model: Ets,
    /// Its state after the latest value.
    pub state: smoothing::State,
}

/// A model with its state after the latest value. Its size does not grow with the series.
#[derive(Debug, Clone)]
pub enum Model {
    /// An ARIMA model. It has no state before the first value.
    Arima(Arima, Option<arima::State>),
    /// An average of exponential smoothing models.
    Smoothing(Vec<WeightedEts>),
    /// The Theta method.
    Theta(Theta, ThetaState),
    /// A model of the means of several values.
    Coarse(Coarse),
}

/// A model of the means of `span` values, which can forecast from any fine value.
///
/// The blocks can be cut in `span` ways, and each way has its own copy of the model. The one in use
/// is that whose latest block ends with the latest value.
#[derive(Debug, Clone)]
pub struct Coarse {
    /// The latest `span` values, oldest first.
    pub window: VecDeque<f64>,
    /// The copies, from the one whose next block ends soonest to the one in use.
    pub copies: VecDeque<Model>,
}

impl Model {
    /// Moves over the next values, and returns the prediction of each from those before it. It is
    /// NaN where the model has seen too little.
    pub(crate) fn advance(&mut self, values: &[f64], runtime: &Runtime) -> Result<Vec<f64>> {
        match self {
            Self::Arima(model, state) => {
                let after = model.predict(state.as_ref(), &Observed::fine(values), &[], runtime)?;
                *state = Some(after.state);
                Ok(after.prediction.mean)
            }
            Self::Smoothing(parts) => {
                let mut predictions = vec![0.0; values.len()];
                for part in parts {
                    let filtered = part.model.filter(&part.state, values)?;
                    add_multiple(&mut predictions, part.weight, &filtered.predictions);
                    part.state = filtered.state;
                }
                Ok(predictions)
            }
            Self::Theta(model, state) => {
                let mut predictions = vec![0.0; values.len()];
                model.filter(state, values, &mut predictions);
                Ok(predictions)
            }
            Self::Coarse(coarse) => {
                values.iter().map(|&value| coarse.take(value, runtime)).collect()
            }
        }
    }

    /// Returns the point forecasts of so many values.
    pub(crate) fn forecast(&self, steps: usize, runtime: &Runtime) -> Result<Vec<f64>> {
        match self {
            Self::Coarse(coarse) => coarse.forecast(steps, runtime),
            _ => self.clone().advance(&vec![f64::NAN; steps], runtime),
        }
    }

    /// Returns what an error of 1 adds to its own value and to each later one. A coarse model has
    /// no fine errors.
    pub(crate) fn psi_weights(&self, length: usize) -> Result<Option<Vec<f64>>> {
        Ok(match self {
            Self::Arima(model, _) => Some(model.psi_weights(length)?),
            Self::Smoothing(parts) => {
                let mut weights = vec![0.0; length];
                for part in parts {
                    add_multiple(&mut weights, part.weight, &part.model.psi_weights(length));
                }
                Some(weights)
            }
            Self::Theta(model, _) => {
                Some((0..length).map(|lag| if lag == 0 { 1.0 } else { model.alpha }).collect())
            }
            Self::Coarse(_) => None,
        })
    }
}

impl Coarse {
    /// Starts before the first value, with a model that is before the first block.
    pub(crate) fn new(model: Model, span: usize) -> Self {
        Self { window: vec![f64::NAN; span].into(), copies: vec![model; span].into() }
    }

    /// Takes a fine value, and returns its prediction.
    fn take(&mut self, value: f64, runtime: &Runtime) -> Result<f64> {
        let prediction = self.forecast(1, runtime)?[0];
        self.window.pop_front();
        self.window.push_back(value);
        self.copies[0].advance(&[mean_of_present(self.window.iter().copied())], runtime)?;
        self.copies.rotate_left(1);
        Ok(prediction)
    }

    /// Returns fine values on the lines between the forecasts of the blocks, each at its centre.
    fn forecast(&self, steps: usize, runtime: &Runtime) -> Result<Vec<f64>> {
        let span = self.copies.len();
        require!(span > 0, "the state does not belong to this model");
        let means = self.copies[span - 1].forecast(steps / span + 2, runtime)?;
        let at = |step: usize| {
            let place = (step as f64 + 0.5) / span as f64 - 0.5;
            let block = place.max(0.0) as usize;
            means[block] + (place - block as f64) * (means[block + 1] - means[block])
        };
        Ok((0..steps).map(at).collect())
    }
}

/// The mean of the values that are not NaN, or NaN if there are none.
pub(crate) fn mean_of_present(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut total = 0.0;
    let mut count = 0.0;
    for value in values.into_iter().filter(|value| !value.is_nan()) {
        total += value;
        count += 1.0;
    }
    total / count
}

pub(crate) fn add_multiple(target: &mut [f64], factor: f64, values: &[f64]) {
    timegrain_numerics::linear::subtract_multiple(target, -factor, values);
}

//! The one-step errors of a series under a known model, and the likelihood that they give.

use std::f64::consts::TAU;

use timegrain_base::{Result, Runtime, require};
use timegrain_numerics::linear::subtract_multiple;
use timegrain_series::Observed;
use timegrain_statespace::{EvenFilter, without_floor};

use super::model::require_finite;
use super::{Arima, Predicted, State};

/// The one-step errors of a series: each observation less its prediction from those before it.
#[derive(Debug, Clone)]
pub struct Filtered {
    /// Each observation's error, in the units of the series. It is NaN for an observation that is
    /// missing, or that differencing uses up.
    pub residuals: Vec<f64>,
    /// The standard deviation of each error.
    pub stderr: Vec<f64>,
}

impl Filtered {
    /// Returns the number of errors that are not NaN.
    pub fn count(&self) -> usize {
        self.residuals.iter().filter(|error| !error.is_nan()).count()
    }

    /// Returns each error divided by its standard deviation.
    pub fn standardized(mut self) -> Vec<f64> {
        for (error, deviation) in self.residuals.iter_mut().zip(self.stderr) {
            *error /= deviation;
        }
        self.residuals
    }

    /// Returns the exact Gaussian log-likelihood.
    ///
    /// # Errors
    ///
    /// Fails if the squared errors overflow.
    pub fn loglike(&self) -> Result<f64> {
        let mut total = 0.0;
        let mut last_deviation = f64::NAN;
        let mut log_normalizer = 0.0;
        for (&error, &deviation) in self.residuals.iter().zip(&self.stderr) {
            if error.is_nan() {
                continue;
            }
            // Deviations repeat once the filter settles, which saves most logarithms.
            if deviation != last_deviation {
                last_deviation = deviation;
                log_normalizer = deviation.ln() + 0.5 * TAU.ln();
            }
            total -= log_normalizer + 0.5 * (error / deviation).powi(2);
        }
        require_finite(&[total], "the squared residuals")?;
        Ok(total)
    }
}

/// The one-step errors of some observations, and the state after them.
#[derive(Debug, Clone)]
pub struct Updated {
    /// The errors, with their standard deviations.
    pub filtered: Filtered,
    /// The state after the last observation.
    pub state: State,
}

impl Arima {
    /// Returns the one-step errors of a whole series. `beta` holds the coefficients of its
    /// regressors.
    ///
    /// # Errors
    ///
    /// Fails if no observation gives an error, if a number overflows, or if the runtime interrupts
    /// it.
    pub fn filter(&self, x: &Observed, beta: &[f64], runtime: &Runtime) -> Result<Filtered> {
        let filtered = if let Some(grain) = x.timing.common_grain()
            && x.is_complete()
            && !x.has_noisy_readings
        {
            let mut values = x.values.to_vec();
            if !beta.is_empty() {
                subtract_multiple(&mut values, 1.0, &x.observe_effect(beta));
            }
            self.aggregate(grain)?.filter_evenly(values)?
        } else {
            self.update(None, x, beta, runtime)?.filtered
        };
        require!(
            filtered.residuals.iter().any(|error| !error.is_nan()),
            "x is too short: none of its values is left once the missing ones are dropped and \
             differencing has used up {}",
            self.differencing().degree()
        );
        Ok(filtered)
    }

    /// Returns the one-step errors of fine values with no gaps, by the fast path for such data.
    fn filter_evenly(&self, values: Vec<f64>) -> Result<Filtered> {
        let n = values.len();
        let unit = self.filter_unit();
        let mut differences = values;
        self.differencing().apply(&mut differences);
        for difference in &mut differences {
            *difference = (*difference - self.mean) / unit;
        }
        let n_lost = n - differences.len();
        let filter = EvenFilter::<f64>::exact(&self.arma(), differences.len());
        let mut errors = vec![0.0; n];
        filter.whiten(&differences, &mut errors[n_lost..]);

        // The differences are done with, so their memory is reused.
        let mut deviations = differences;
        deviations.resize(n, 0.0);
        let sigma = self.sigma2.sqrt();
        for t in n_lost..n {
            let relative_deviation = 1.0 / filter.root_precision(t - n_lost);
            errors[t] = without_floor(errors[t]) * (unit * relative_deviation);
            deviations[t] = sigma * relative_deviation;
        }
        require_finite(&errors, "the residuals")?;
        errors[..n_lost].fill(f64::NAN);
        Ok(Filtered { residuals: errors, stderr: deviations })
    }

    /// Returns the one-step errors of some observations, and the state after them. They follow
    /// `state`, or start a series if it is `None`. `beta` holds the coefficients of their
    /// regressors.
    ///
    /// # Errors
    ///
    /// Fails if the state belongs to another model, if the model's lags are too long, if a number
    /// overflows, or if the runtime interrupts it.
    pub fn update(
        &self,
        state: Option<&State>,
        x: &Observed,
        beta: &[f64],
        runtime: &Runtime,
    ) -> Result<Updated> {
        let Predicted { prediction, state } = self.predict(state, x, beta, runtime)?;
        let errors = prediction.mean.into_iter().zip(x.values).map(|(mean, value)| value - mean);
        let filtered = Filtered { residuals: errors.collect(), stderr: prediction.stderr };
        Ok(Updated { filtered, state })
    }
}

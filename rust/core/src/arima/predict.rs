//! Running a known model over a series: its errors, its likelihood and its forecasts.

use std::f64::consts::TAU;

use super::Arima;
use super::model::finite;
use crate::error::require;
use crate::numerics::extended::{Extended, Scalar, rounded};
use crate::numerics::linear::subtract_multiple;
use crate::numerics::real::broadcast;
use crate::series::Observed;
use crate::statespace::{
    Arma, EvenFilter, Kalman, Role, Schedule, Unknowns, check_reach, without_floor,
};
use crate::{Result, Runtime};

/// All that the past of a series says of its future, in a size free of its length.
#[derive(Debug, Clone, PartialEq)]
pub struct State {
    /// The Kalman filter's state, for the series less its mean and its regression, in the model's
    /// own unit.
    pub mean: Vec<f64>,
    /// Of that state's error, for unit innovation variance.
    pub covariance: Vec<f64>,
    /// What differencing still leaves open.
    pub unknowns: Unknowns,
}

/// Means and standard errors; the latter are infinite where the data leave a value open.
#[derive(Debug, Clone)]
pub struct Prediction {
    pub mean: Vec<f64>,
    pub stderr: Vec<f64>,
}

/// The one-step errors of a series.
#[derive(Debug, Clone)]
pub struct Filtered {
    /// NaN for an observation that is missing, or that differencing uses up.
    pub errors: Vec<f64>,
    /// The standard deviation of each.
    pub deviations: Vec<f64>,
}

impl Filtered {
    fn counted(&self) -> impl Iterator<Item = (f64, f64)> {
        let pairs = self.errors.iter().copied().zip(self.deviations.iter().copied());
        pairs.filter(|(error, _)| !error.is_nan())
    }

    pub fn count(&self) -> usize {
        self.counted().count()
    }

    /// Each error over its standard deviation.
    pub fn standardized(mut self) -> Vec<f64> {
        self.errors
            .iter_mut()
            .zip(self.deviations)
            .for_each(|(error, deviation)| *error /= deviation);
        self.errors
    }

    /// The exact Gaussian log-likelihood.
    pub fn loglike(&self) -> Result<f64> {
        // Deviations repeat once the filter settles, which saves most logarithms.
        let (mut total, mut last, mut logarithm) = (0.0, f64::NAN, 0.0);
        for (error, deviation) in self.counted() {
            if deviation != last {
                (last, logarithm) = (deviation, deviation.ln() + 0.5 * TAU.ln());
            }
            total -= logarithm + 0.5 * (error / deviation).powi(2);
        }
        Ok(finite(vec![total], "the squared residuals")?[0])
    }
}

impl Arima {
    /// A power of two near the innovations' size. The filters want data of about unit size.
    pub(crate) fn unit(&self) -> f64 {
        2f64.powi(self.sigma2.sqrt().log2() as i32)
    }

    /// The errors of a whole series, whose regressors have the coefficients `beta`.
    pub fn filter(&self, x: &Observed, beta: &[f64], runtime: &Runtime) -> Result<Filtered> {
        let filtered = match x.timing.common_grain().filter(|_| x.is_complete()) {
            Some(grain) => {
                let mut values = x.values.to_vec();
                if !beta.is_empty() {
                    subtract_multiple(
                        &mut values,
                        1.0,
                        &x.timing.observe(&x.effect(beta), x.values.len()),
                    );
                }
                self.aggregate(grain)?.filter_evenly(values)?
            }
            None => self.update(None, x, beta, runtime)?.0,
        };
        require!(
            filtered.counted().next().is_some(),
            "x is too short: none of its values is left once the missing ones are dropped and \
             differencing has used up {}",
            self.differencing().lost()
        );
        Ok(filtered)
    }

    fn filter_evenly(&self, mut values: Vec<f64>) -> Result<Filtered> {
        let n = values.len();
        self.differencing().apply(&mut values);
        let unit = self.unit();
        values.iter_mut().for_each(|value| *value = (*value - self.mean) / unit);
        let (filter, lost) =
            (EvenFilter::<f64>::exact(&self.arma(), values.len()), n - values.len());
        let (mut errors, deviation) = (vec![0.0; n], self.sigma2.sqrt());
        filter.whiten(&values, &mut errors[lost..]);
        values.resize(n, 0.0);
        for t in lost..n {
            let size = 1.0 / filter.root_precision(t - lost);
            (errors[t], values[t]) = (without_floor(errors[t]) * (unit * size), deviation * size);
        }
        let mut errors = finite(errors, "the residuals")?;
        errors[..lost].fill(f64::NAN);
        Ok(Filtered { errors, deviations: values })
    }

    /// The errors of observations that follow `state`, or that start a series, and the state
    /// after them.
    pub fn update(
        &self,
        state: Option<&State>,
        x: &Observed,
        beta: &[f64],
        runtime: &Runtime,
    ) -> Result<(Filtered, State)> {
        let (Prediction { mut mean, stderr }, state) = self.predict(state, x, beta, runtime)?;
        mean.iter_mut().zip(x.values).for_each(|(mean, value)| *mean = value - *mean);
        Ok((Filtered { errors: mean, deviations: stderr }, state))
    }

    /// Each observation's prediction from those before it, and the state after the last.
    /// Missing values therefore give forecasts.
    pub fn predict(
        &self,
        state: Option<&State>,
        x: &Observed,
        beta: &[f64],
        runtime: &Runtime,
    ) -> Result<(Prediction, State)> {
        check_reach(self.order().reach())?;
        let (arma, differencing, n) = (self.arma(), self.differencing(), x.values.len());
        let mut known = vec![0.0; n];
        if self.mean != 0.0 {
            subtract_multiple(&mut known, -self.mean, &x.observe_drift(&differencing));
        }
        if !beta.is_empty() {
            subtract_multiple(&mut known, -1.0, &x.timing.observe(&x.effect(beta), n));
        }
        let unknowns =
            state.map_or_else(|| differencing.unknowns(), |state| state.unknowns.clone());
        let schedule = Schedule::new(differencing, x.values, &x.timing, unknowns);
        let pass = if arma.needs_extended_precision() { pass::<Extended> } else { pass::<f64> };
        let (mut prediction, mut state) =
            pass(&arma, schedule, state, x.values, known, self.unit(), runtime)?;
        let deviation = self.sigma2.sqrt();
        prediction.stderr.iter_mut().for_each(|stderr| *stderr *= deviation);

        // The next call restarts the drift from zero, so the state takes over what it reached.
        let differencing = self.differencing();
        if self.mean != 0.0 && differencing.lost() > 0 {
            let size = state.mean.len() - 1;
            let drift = differencing.drift(x.steps() + size);
            (0..size).for_each(|j| {
                state.mean[j] += self.mean / self.unit() * (drift[x.steps() + j] - drift[j])
            });
        }
        state.mean = finite(state.mean, "the predictions")?;
        Ok((prediction, state))
    }
}

/// `known` is the part of each observation that the mean and the regressors explain.
fn pass<F: Scalar>(
    model: &Arma,
    schedule: Schedule,
    start: Option<&State>,
    values: &[f64],
    known: Vec<f64>,
    unit: f64,
    runtime: &Runtime,
) -> Result<(Prediction, State)> {
    let mut kalman = match start {
        Some(start) => Kalman::resume(&model.broadcast(), &schedule, broadcast(&start.covariance)),
        None => Kalman::<F>::new(&model.broadcast(), &schedule),
    };
    let width = kalman.width();
    let mut predicted = vec![F::zero(); width];
    let mut state = start.map_or_else(|| predicted.clone(), |start| broadcast(&start.mean));
    require!(
        state.len() == width && kalman.covariance.len() == width * width,
        "the state does not belong to this model"
    );
    let (mut mean, mut stderr) = (known, vec![0.0; values.len()]);
    for (t, &(kind, role)) in schedule.steps.iter().enumerate() {
        if t % 1024 == 1023 || width > 100 {
            runtime.check()?;
        }
        kalman.step(&schedule, (kind, role));
        let prediction = F::of(mean[t] / unit) + kalman.predict(kind, &state, &mut predicted);
        let observed = matches!(role, Role::Counted | Role::Pinning(_));
        let error = if observed { F::of(values[t] / unit) - prediction } else { F::zero() };
        kalman.correct(&predicted, error, &mut state);
        (mean[t], stderr[t]) = match role {
            Role::Counted | Role::Missing if schedule.grains[kind as usize].span > 0 => {
                (without_floor(prediction.rounded()) * unit, kalman.variance().rounded().sqrt())
            }
            _ => (f64::NAN, f64::INFINITY),
        };
    }
    let state = State {
        mean: rounded(&state),
        covariance: rounded(&kalman.covariance),
        unknowns: schedule.unknowns,
    };
    Ok((Prediction { mean, stderr }, state))
}

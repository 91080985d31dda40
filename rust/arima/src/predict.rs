//! Predicting each observation from those before it, under a known model, by the Kalman filter.

use timegrain_base::real::broadcast;
use timegrain_base::{Result, Runtime, require};
use timegrain_numerics::extended::{Extended, Scalar, rounded};
use timegrain_numerics::linear::subtract_multiple;
use timegrain_series::{Observed, Unknowns};
use timegrain_statespace::{Arma, Kalman, Role, Schedule, Step, check_max_lag, without_floor};

use super::Arima;
use super::model::require_finite;

/// The filter looks for an interruption once in this many observations.
const CHECK_INTERVAL: usize = 1024;
/// A state with more entries than this makes steps so slow that the filter looks at every one.
const WIDE_STATE: usize = 100;

/// All that the past of a series says of its future. Its size does not grow with the series.
#[derive(Debug, Clone, PartialEq)]
pub struct State {
    /// The Kalman filter's state for the series less its mean and its regression. Its unit is a
    /// power of two near the standard deviation of the model's innovations.
    pub mean: Vec<f64>,
    /// The covariance matrix of that state's error, row by row, for unit innovation variance.
    pub covariance: Vec<f64>,
    /// The series with differences of zero that the observations have not yet pinned down.
    pub unknowns: Unknowns,
}

/// The conditional means of some values, with their standard errors.
#[derive(Debug, Clone)]
pub struct Prediction {
    /// The expected value of each.
    pub mean: Vec<f64>,
    /// The standard error of each. It is infinite where the data leave a value open.
    pub stderr: Vec<f64>,
}

/// The predictions of some observations, and the state after them.
#[derive(Debug, Clone)]
pub struct Predicted {
    /// Each observation's prediction from those before it.
    pub prediction: Prediction,
    /// The state after the last observation.
    pub state: State,
}

impl Arima {
    /// Returns a power of two near the innovations' standard deviation. The filters want data of
    /// about unit size, and dividing by this loses no digit.
    pub fn filter_unit(&self) -> f64 {
        2f64.powi(self.sigma2.sqrt().log2() as i32)
    }

    /// Returns each observation's prediction from those before it, and the state after the last.
    /// Missing values at the end of `x` therefore give forecasts.
    ///
    /// The observations follow `state`, or start a series if it is `None`. `beta` holds the
    /// coefficients of their regressors.
    ///
    /// # Errors
    ///
    /// Fails if the state belongs to another model, if the model's lags are too long, if a number
    /// overflows, or if the runtime interrupts it.
    ///
    /// # Examples
    ///
    /// ```
    /// use timegrain_arima::Arima;
    /// use timegrain_base::Runtime;
    /// use timegrain_series::Observed;
    ///
    /// let model = Arima { ar: vec![0.5], sigma2: 1.0, ..Arima::default() };
    /// let x = Observed::fine(&[1.0, 4.0, f64::NAN, f64::NAN]);
    /// let prediction = model.predict(None, &x, &[], &Runtime::single())?.prediction;
    /// assert!((prediction.mean[2] - 2.0).abs() < 1e-12);
    /// assert!((prediction.mean[3] - 1.0).abs() < 1e-12);
    /// # Ok::<(), timegrain_base::Error>(())
    /// ```
    pub fn predict(
        &self,
        state: Option<&State>,
        x: &Observed,
        beta: &[f64],
        runtime: &Runtime,
    ) -> Result<Predicted> {
        check_max_lag(self.order().max_lag())?;
        let arma = self.arma();
        let differencing = self.differencing();
        let unknowns = match state {
            Some(state) => state.unknowns.clone(),
            None => differencing.unknowns(),
        };
        let deterministic = self.deterministic_observations(x, beta);
        let schedule = Schedule::new(differencing, x.values, &x.timing, unknowns).weighted_as(x);
        let run = if arma.needs_extended_precision() {
            run_kalman_filter::<Extended>
        } else {
            run_kalman_filter::<f64>
        };
        let Predicted { mut prediction, mut state } =
            run(&arma, schedule, state, x.values, deterministic, self.filter_unit(), runtime)?;

        let sigma = self.sigma2.sqrt();
        for stderr in &mut prediction.stderr {
            *stderr *= sigma;
        }
        self.absorb_drift(&mut state, x);
        require_finite(&state.mean, "the predictions")?;
        Ok(Predicted { prediction, state })
    }

    /// Returns what the mean and the regressors, with coefficients `beta`, add to each observation.
    fn deterministic_observations(&self, x: &Observed, beta: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; x.values.len()];
        if self.mean != 0.0 {
            subtract_multiple(&mut values, -self.mean, &x.observe_drift(&self.differencing()));
        }
        if !beta.is_empty() {
            subtract_multiple(&mut values, -1.0, &x.observe_effect(beta));
        }
        values
    }

    /// Adds to the state the drift that has built up over `x`, since the next call starts the
    /// drift from zero again.
    fn absorb_drift(&self, state: &mut State, x: &Observed) {
        let differencing = self.differencing();
        if self.mean == 0.0 || differencing.degree() == 0 {
            return;
        }
        // All entries but the last are forecasts of the next fine values.
        let n_forecasts = state.mean.len() - 1;
        let n_steps = x.n_steps();
        let drift = differencing.drift(n_steps + n_forecasts);
        let scaled_mean = self.mean / self.filter_unit();
        for j in 0..n_forecasts {
            state.mean[j] += scaled_mean * (drift[n_steps + j] - drift[j]);
        }
    }
}

/// Runs the Kalman filter over `values` in the precision `F`, from `start` if there is one.
///
/// `deterministic` is the part of each value that the mean and the regressors explain. The filter
/// works in multiples of `unit`, and the standard errors are for unit innovation variance.
fn run_kalman_filter<F: Scalar>(
    model: &Arma,
    schedule: Schedule,
    start: Option<&State>,
    values: &[f64],
    deterministic: Vec<f64>,
    unit: f64,
    runtime: &Runtime,
) -> Result<Predicted> {
    let mut kalman = match start {
        Some(start) => Kalman::resume(&model.broadcast(), &schedule, broadcast(&start.covariance)),
        None => Kalman::<F>::new(&model.broadcast(), &schedule),
    };
    let width = kalman.width();
    let mut predicted_state = vec![F::zero(); width];
    let mut state = start.map_or_else(|| predicted_state.clone(), |start| broadcast(&start.mean));
    require!(
        state.len() == width && kalman.covariance.len() == width * width,
        "the state does not belong to this model"
    );

    // Each prediction overwrites the deterministic part that went into it.
    let mut mean = deterministic;
    let mut stderr = vec![0.0; values.len()];
    for (t, &step) in schedule.steps.iter().enumerate() {
        if t % CHECK_INTERVAL == CHECK_INTERVAL - 1 || width > WIDE_STATE {
            runtime.check()?;
        }
        let Step { grain_index, role } = step;
        kalman.weighted_step(&schedule, step, t);
        let prediction =
            F::of(mean[t] / unit) + kalman.predict(grain_index, &state, &mut predicted_state);
        let is_observed = matches!(role, Role::Counted | Role::Pinning(_));
        let innovation = if is_observed { F::of(values[t] / unit) - prediction } else { F::zero() };
        kalman.correct(&predicted_state, innovation, &mut state);

        let is_predictable = matches!(role, Role::Counted | Role::Missing)
            && schedule.grains[grain_index as usize].span > 0;
        if is_predictable {
            mean[t] = without_floor(prediction.rounded()) * unit;
            stderr[t] = kalman.variance().rounded().sqrt();
        } else {
            mean[t] = f64::NAN;
            stderr[t] = f64::INFINITY;
        }
    }
    let final_state = State {
        mean: rounded(&state),
        covariance: rounded(&kalman.covariance),
        unknowns: schedule.unknowns,
    };
    Ok(Predicted { prediction: Prediction { mean, stderr }, state: final_state })
}

//! The fine series behind the observations, under a known model.

use timegrain_base::interruption::checkpoint;
use timegrain_base::{Result, require};
use timegrain_numerics::linear::subtract_multiple;
use timegrain_series::{Differencing, Grain, How, Observed, Timing};
use timegrain_statespace::{
    Kalman, LatentSeries, Reading, Schedule, Smoothed, check_max_lag, without_floor,
};

use super::{Arima, Prediction};

/// The most numbers that smoothing may hold in memory, which is 8 GB of them.
const MAX_STORED_NUMBERS: usize = 1_000_000_000;
/// Smoothing is taken to hold this many numbers for each fine step and entry of the state.
const NUMBERS_PER_ENTRY: usize = 4;
/// The state is taken to have this many entries beyond the model's longest lag.
const N_EXTRA_ENTRIES: usize = 3;
/// The work that one fine step's reading counts for between checks for an interruption.
pub const WORK_PER_READING: usize = 10;

/// Returns the part that each fine step plays in these observations.
pub fn fine_readings(values: &[f64], timing: &Timing) -> Vec<Reading> {
    let mut readings = Vec::with_capacity(timing.n_steps(values.len()));
    for (t, &value) in values.iter().enumerate() {
        let span = timing.grain(t).span;
        checkpoint(WORK_PER_READING * span);
        let weight = if timing.how == How::Mean { 1.0 / span as f64 } else { 1.0 };
        readings.extend((0..span).map(|step| Reading {
            weight: if timing.how.reads(step, span) { weight } else { 0.0 },
            starts_observation: step == 0,
            is_fine_value: false,
            value: if step + 1 == span { value } else { f64::NAN },
        }));
    }
    readings
}

/// Returns a basis of the series of this length whose differences are zero. As regressors, they
/// stand for the unknown values before a differenced series starts.
pub fn homogeneous_solutions(differencing: &Differencing, length: usize) -> Vec<Vec<f64>> {
    let continued = |mut solution: Vec<f64>| {
        differencing.continue_solution(&mut solution, length);
        solution.split_off(differencing.degree())
    };
    differencing.unknowns().into_iter().map(continued).collect()
}

impl Arima {
    /// Returns the mean and the standard error of each fine value, given all the observations.
    /// `beta` holds the coefficients of the regressors of `x`.
    ///
    /// # Errors
    ///
    /// Fails if the model's lags are too long, or the fine steps too many, to hold in memory.
    pub fn smooth(&self, x: &Observed, beta: &[f64]) -> Result<Prediction> {
        let differencing = self.differencing();
        let n_steps = x.n_steps();
        check_memory(n_steps, self.order().max_lag())?;

        // The smoother takes the noise alone, brought to about unit size.
        let deterministic = self.deterministic_steps(x, beta);
        let unit = self.filter_unit();
        let mut noise = x.values.to_vec();
        subtract_multiple(&mut noise, 1.0, &x.timing.observe(&deterministic, x.values.len()));
        for value in &mut noise {
            *value /= unit;
        }
        let readings = fine_readings(&noise, &x.timing);
        let regressors = homogeneous_solutions(&differencing, n_steps);
        let hidden = LatentSeries { model: self.arma(), differencing, at_rest: false, regressors };
        let Smoothed { mut means, variances, .. } =
            hidden.smooth_noisy(&readings, &self.reading_noise(x));

        for (mean, deterministic) in means.iter_mut().zip(deterministic) {
            *mean = deterministic + without_floor(*mean) * unit;
        }
        let stderr = variances.into_iter().map(|variance| (variance * self.sigma2).sqrt());
        let mut prediction = Prediction { mean: means, stderr: stderr.collect() };
        restore_observed_steps(x, &mut prediction);
        Ok(prediction)
    }

    /// Returns the variance of the observation noise at each fine step, for unit innovation
    /// variance, or nothing if the readings are exact.
    fn reading_noise(&self, x: &Observed) -> Vec<f64> {
        if !x.has_noisy_readings {
            return Vec::new();
        }
        let schedule = Schedule::new(self.differencing(), x.values, &x.timing, Vec::new());
        let kalman = Kalman::<f64>::new(&self.arma(), &schedule);
        let mut noise = Vec::with_capacity(x.n_steps());
        for (t, (&step, &weight)) in schedule.steps.iter().zip(x.weights).enumerate() {
            let variance = kalman.excess_variance(step, weight).max(0.0);
            noise.resize(noise.len() + x.timing.grain(t).span, variance);
        }
        noise
    }

    /// Returns what the mean and the regressors, with coefficients `beta`, add to each fine step.
    pub fn deterministic_steps(&self, x: &Observed, beta: &[f64]) -> Vec<f64> {
        let mut values = x.regression_steps(beta);
        subtract_multiple(&mut values, -self.mean, &self.differencing().drift(x.n_steps()));
        values
    }
}

/// Fails if smoothing so many fine steps, under a model with this longest lag, takes too much room.
fn check_memory(n_steps: usize, max_lag: usize) -> Result<()> {
    check_max_lag(max_lag)?;
    require!(
        n_steps * NUMBERS_PER_ENTRY * (max_lag + N_EXTRA_ENTRIES) <= MAX_STORED_NUMBERS,
        "{n_steps} fine steps with lags up to {max_lag} are too many to smooth; take a part"
    );
    Ok(())
}

/// Sets each fine step that was itself observed to its exact value, which the smoother gives only
/// to within rounding.
fn restore_observed_steps(x: &Observed, prediction: &mut Prediction) {
    let mut first_step = 0;
    for (t, &value) in x.values.iter().enumerate() {
        let grain = x.timing.grain(t);
        if let Some(offset) = sole_step_read(grain)
            && !value.is_nan()
        {
            prediction.mean[first_step + offset] = value;
            prediction.stderr[first_step + offset] = 0.0;
        }
        first_step += grain.span;
    }
}

/// Returns the step of its span that an observation equals, if it reads only one.
fn sole_step_read(grain: Grain) -> Option<usize> {
    if grain.span == 0 {
        return None;
    }
    match grain.how {
        How::First => Some(0),
        How::Last => Some(grain.span - 1),
        How::Sum | How::Mean => (grain.span == 1).then_some(0),
    }
}

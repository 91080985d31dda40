//! The Kalman filter, one observation at a time and without allocating.

use crate::arima::{Arima, State};
use crate::error::require;
use crate::series::{Grain, Observed, Timing};
use crate::statespace::{Kalman, Role, Schedule, without_floor};
use crate::{Result, Runtime};

/// The covariance has settled once no entry moves by this share of the error's variance.
const SETTLED: f64 = 1e-13;

pub(super) struct Stream {
    pub state: Vec<f64>,
    pub kalman: Kalman<f64>,
    schedule: Schedule,
    /// One over the model's unit, and the innovations' deviation in that unit.
    scale: f64,
    deviation: f64,
    /// What the model's mean adds to each prediction, and to each state.
    known: f64,
    drift: Vec<f64>,
    /// One over the last error's deviation, once further observations would not change it.
    settled: Option<f64>,
    predicted: Vec<f64>,
    earlier: Vec<f64>,
}

impl Stream {
    pub fn new(model: &Arima, grain: Grain, state: State, runtime: &Runtime) -> Result<Self> {
        require!(
            state.unknowns.is_empty(),
            "the history leaves part of the series open, as when a season is never observed; \
             give a longer one"
        );
        let timing = Timing { spans: vec![grain.span], how: grain.how };
        let gap = Observed::new(&[f64::NAN], timing.clone(), Vec::new())?;
        let rest = State { mean: vec![0.0; state.mean.len()], ..state.clone() };
        let (prediction, moved) = model.predict(Some(&rest), &gap, &[], runtime)?;
        let schedule = Schedule::new(model.differencing(), &[0.0], &timing, Vec::new());
        let scale = 1.0 / model.unit();
        Ok(Self {
            kalman: Kalman::resume(&model.arma(), &schedule, state.covariance.clone()),
            state: state.mean,
            schedule,
            scale,
            deviation: model.sigma2.sqrt() * scale,
            known: prediction.mean[0] * scale,
            drift: moved.mean,
            settled: None,
            predicted: rest.mean,
            earlier: state.covariance,
        })
    }

    /// The value's error over its standard deviation; NaN for a gap.
    #[inline(always)]
    pub fn pass(&mut self, value: f64) -> Result<f64> {
        let (value, missing) = (value * self.scale, value.is_nan());
        require!(
            missing || value.abs() < 1e140,
            "value is infinite or far too large; pass NaN to skip it"
        );
        let precision = match self.settled {
            Some(precision) if !missing => precision,
            _ => self.step(missing),
        };
        let prediction = self.known + self.kalman.predict(0, &self.state, &mut self.predicted);
        let error = if missing { 0.0 } else { value - prediction };
        self.kalman.correct(&self.predicted, error, &mut self.state);
        self.state.iter_mut().zip(&self.drift).for_each(|(entry, drift)| *entry += drift);
        Ok(if missing { f64::NAN } else { without_floor(error) * precision })
    }

    fn step(&mut self, missing: bool) -> f64 {
        self.earlier.copy_from_slice(&self.kalman.covariance);
        self.kalman.step(&self.schedule, (0, if missing { Role::Missing } else { Role::Counted }));
        let variance = self.kalman.variance();
        let precision = 1.0 / (variance.sqrt() * self.deviation);
        let mut pairs = self.earlier.iter().zip(&self.kalman.covariance);
        let still = !missing && pairs.all(|(old, new)| (old - new).abs() <= SETTLED * variance);
        self.settled = still.then_some(precision);
        if still {
            // A filter resumed from this covariance then finds the very same gain.
            self.kalman.covariance.copy_from_slice(&self.earlier);
        }
        precision
    }
}

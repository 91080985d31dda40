//! The fine series behind the observations, under a known model.

use super::{Arima, Prediction};
use crate::Result;
use crate::error::require;
use crate::interruption::checkpoint;
use crate::numerics::linear::subtract_multiple;
use crate::series::{Differencing, How, Observed, Timing};
use crate::statespace::{Hidden, Reading, Smoothed, check_reach, without_floor};

/// The most numbers that smoothing may hold: some for each fine step and lag.
const MOST_NUMBERS: usize = 1_000_000_000;

/// The part that each fine step plays in these observations.
pub(crate) fn readings(values: &[f64], timing: &Timing) -> Vec<Reading> {
    let mut readings = Vec::with_capacity(timing.steps(values.len()));
    for (t, &value) in values.iter().enumerate() {
        let span = timing.grain(t).span;
        checkpoint(10 * span);
        let share = if timing.how == How::Mean { 1.0 / span as f64 } else { 1.0 };
        readings.extend((0..span).map(|step| Reading {
            weight: if timing.how.reads(step, span) { share } else { 0.0 },
            opens: step == 0,
            direct: false,
            value: if step + 1 == span { value } else { f64::NAN },
        }));
    }
    readings
}

impl Differencing {
    /// A basis of the series of this length whose differences are zero.
    pub(crate) fn solutions(&self, length: usize) -> Vec<Vec<f64>> {
        let continued = |mut solution: Vec<f64>| {
            self.continue_solution(&mut solution, length);
            solution.split_off(self.lost())
        };
        self.unknowns().into_iter().map(continued).collect()
    }
}

impl Arima {
    /// Each fine value given all the observations, whose regressors have coefficients `beta`.
    pub fn smooth(&self, x: &Observed, beta: &[f64]) -> Result<Prediction> {
        let (differencing, steps, reach) = (self.differencing(), x.steps(), self.order().reach());
        check_reach(reach)?;
        require!(
            steps * 4 * (reach + 3) <= MOST_NUMBERS,
            "{steps} fine steps with lags up to {reach} are too many to smooth; take a part"
        );
        let mut known = x.effect(beta);
        subtract_multiple(&mut known, -self.mean, &differencing.drift(steps));
        let mut rest = x.values.to_vec();
        subtract_multiple(&mut rest, 1.0, &x.timing.observe(&known, x.values.len()));
        let unit = self.unit();
        rest.iter_mut().for_each(|value| *value /= unit);
        let readings = readings(&rest, &x.timing);
        let regressors = differencing.solutions(steps);
        let hidden = Hidden { model: self.arma(), differencing, at_rest: false, regressors };
        let Smoothed { means: mut mean, variances: mut stderr, .. } = hidden.smooth(&readings);
        mean.iter_mut()
            .zip(known)
            .for_each(|(mean, known)| *mean = known + without_floor(*mean) * unit);
        stderr.iter_mut().for_each(|variance| *variance = (*variance * self.sigma2).sqrt());

        // A step that was itself observed is known exactly, not to rounding.
        let mut start = 0;
        for (t, &value) in x.values.iter().enumerate() {
            let (span, how) = (x.timing.grain(t).span, x.timing.how);
            if !value.is_nan() && (span == 1 || span > 1 && matches!(how, How::Last | How::First)) {
                let step = if how == How::First { start } else { start + span - 1 };
                (mean[step], stderr[step]) = (value, 0.0);
            }
            start += span;
        }
        Ok(Prediction { mean, stderr })
    }
}

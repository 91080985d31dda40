//! The fine series given all observations: the Kalman filter run one fine step at a time, with
//! the reading as a running total, and then a pass backwards.

use super::kalman::{Information, Kalman, correct};
use super::schedule::{Role, Schedule};
use super::transition::Transition;
use super::{Arma, without_floor};
use crate::interruption::checkpoint;
use crate::numerics::extended::{Extended, Scalar};
use crate::numerics::linear::{dot, inner, subtract_multiple};
use crate::series::{Differencing, Timing};

/// A regressor whose errors are this small a share of what they were is not identified.
const ROUNDING: f64 = 1e-9;

/// A fine step's part in the observations.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reading {
    pub weight: f64,
    /// Whether a new observation starts with it.
    pub opens: bool,
    /// The observation that ends with it; NaN if none does, or if it is missing.
    pub value: f64,
    /// Whether `value` is instead that of this step alone.
    pub direct: bool,
}

/// A fine series: a process integrated from zero, plus any combination of some regressors.
pub(crate) struct Hidden {
    pub model: Arma,
    pub differencing: Differencing,
    /// Whether the differences start from zero too, and not from their stationary law.
    pub at_rest: bool,
    pub regressors: Vec<Vec<f64>>,
}

/// One entry for each fine step, for unit innovation variance.
pub(crate) struct Smoothed {
    /// Where the observations leave values open, these are the smoothest.
    pub means: Vec<f64>,
    /// Infinite where values are left open; not meaningful if any reading is direct.
    pub variances: Vec<f64>,
    /// The slope of half the sum of squares in the step's observed value.
    pub scores: Vec<f64>,
}

impl Hidden {
    pub fn smooth(&self, readings: &[Reading]) -> Smoothed {
        if self.model.needs_extended_precision() {
            Smoother::<Extended>::new(self, readings).with_regressors(&self.regressors)
        } else {
            Smoother::<f64>::new(self, readings).with_regressors(&self.regressors)
        }
    }
}

struct Smoother<'a, F> {
    readings: &'a [Reading],
    transition: Transition<F>,
    unit_noise: Vec<F>,
    /// For each step: the error's precision, the fine value's variance before the step, the
    /// gain, and the fine value's covariance with the new state.
    rows: Vec<F>,
}

impl<'a, F: Scalar> Smoother<'a, F> {
    fn new(hidden: &Hidden, readings: &'a [Reading]) -> Self {
        let mut schedule =
            Schedule::new(hidden.differencing.clone(), &[0.0], &Timing::fine(), Vec::new());
        schedule.at_rest = hidden.at_rest;
        let mut kalman = Kalman::<F>::new(&hidden.model.broadcast(), &schedule);
        let (unit_noise, width) = (kalman.transitions[0].noise.clone(), kalman.width());
        let mut rows = Vec::with_capacity(readings.len() * (2 * width + 2));
        let [mut column, mut with_state] = [(); 2].map(|()| vec![F::zero(); width]);
        for reading in readings {
            checkpoint(20 * width);
            kalman.transitions[0].set_reading(&unit_noise, reading);
            (0..width).for_each(|i| column[i] = kalman.covariance[i * width]);
            kalman.transitions[0].apply(&column, &mut with_state);
            (0..width - 1).for_each(|i| with_state[i] += unit_noise[(width - 1) * width + i]);
            with_state[width - 1] += F::of(reading.weight);
            let counted = !reading.value.is_nan() && !reading.direct;
            let role = if counted { Role::Counted } else { Role::Missing };
            let (mut precision, prior) = (kalman.step(&schedule, (0, role)), column[0] + F::one());
            if reading.direct {
                precision = F::one() / prior;
                for i in 0..width {
                    kalman.gain[i] = with_state[i] * precision;
                    (0..=i).for_each(|j| {
                        kalman.covariance[i * width + j] -= kalman.gain[i] * with_state[j]
                    });
                }
            }
            rows.extend([precision, prior]);
            rows.extend(kalman.gain.iter().chain(&with_state));
        }
        Self { readings, transition: kalman.transitions.remove(0), unit_noise, rows }
    }

    fn step(&mut self, t: usize) -> (&Transition<F>, F, F, &[F], &[F]) {
        self.transition.set_reading(&self.unit_noise, &self.readings[t]);
        let width = self.transition.width;
        checkpoint(10 * width);
        let row = &self.rows[t * (2 * width + 2)..][..2 * width + 2];
        (&self.transition, row[0], row[1], &row[2..2 + width], &row[2 + width..])
    }

    /// The fine means followed by the scores, and the standardised errors, for each
    /// observation's value by fine step.
    fn means(&mut self, value: impl Fn(usize) -> f64) -> (Vec<f64>, Vec<f64>) {
        let (length, last) = (self.readings.len(), self.transition.width - 1);
        let [mut state, mut other] = [(); 2].map(|()| vec![F::zero(); last + 1]);
        let (mut means, mut errors, mut weighted) = (vec![0.0; 2 * length], Vec::new(), Vec::new());
        for (t, reading) in self.readings.iter().enumerate() {
            let (transition, precision, _, gain, _) = self.step(t);
            means[t] = state[0].rounded();
            transition.apply(&state, &mut other);
            let mut error = F::zero();
            if !reading.value.is_nan() {
                error = F::of(value(t)) - if reading.direct { state[0] } else { other[last] };
                errors.push(error.rounded() * precision.rounded().sqrt());
                weighted.push(error * precision);
            }
            correct(gain, &other, error, &mut state);
        }
        state.fill(F::zero());
        for (t, reading) in self.readings.iter().enumerate().rev() {
            let own = if reading.value.is_nan() { None } else { weighted.pop() };
            let (transition, _, _, gain, with_state) = self.step(t);
            let score = own.map_or(F::zero(), |own| own - inner(gain, &state));
            if !reading.direct {
                state[last] += score;
            }
            means[t] += inner(with_state, &state).rounded();
            means[length + t] = score.rounded();
            transition.apply_transposed(&state, &mut other);
            std::mem::swap(&mut state, &mut other);
            if reading.direct {
                (state[0], means[t]) = (state[0] + score, value(t));
            }
        }
        (means, errors)
    }

    fn variances(&mut self) -> Vec<f64> {
        let width = self.transition.width;
        let (mut information, mut rest) = (Information::new(width), vec![F::zero(); width]);
        let mut variances = vec![0.0; self.readings.len()];
        for t in (0..variances.len()).rev() {
            let (transition, precision, prior, gain, with_state) = self.step(t);
            let with_error = with_state[width - 1];
            correct(gain, with_state, -with_error, &mut rest);
            let mut variance = prior.minus_product(precision * with_error, with_error);
            for (row, &entry) in information.matrix.chunks_exact(width).zip(&rest) {
                variance = variance.minus_product(entry, inner(row, &rest));
            }
            variances[t] = variance.rounded().max(0.0);
            information.retreat(transition, gain, precision);
        }
        variances
    }

    /// Generalised least squares by Gram-Schmidt on the errors. What smoothing misses of each
    /// regressor carries its coefficient, and that coefficient's variance, to the fine series.
    fn with_regressors(mut self, regressors: &[Vec<f64>]) -> Smoothed {
        let readings = self.readings;
        let ((mut means, mut errors), mut variances) =
            (self.means(|t| readings[t].value), self.variances());
        let (mut basis, mut open) = (Vec::<(Vec<f64>, Vec<f64>)>::new(), Vec::new());
        for regressor in regressors {
            let mut totals = regressor.clone();
            for (t, reading) in readings.iter().enumerate() {
                let carried = if reading.opens { 0.0 } else { totals[t - 1] };
                totals[t] = carried + reading.weight * totals[t];
            }
            let (mut missed, mut own) =
                self.means(|t| if readings[t].direct { regressor[t] } else { totals[t] });
            missed.iter_mut().for_each(|value| *value = -*value);
            subtract_multiple(&mut missed, -1.0, regressor);
            let before = dot::<f64, f64>(&own, &own).sqrt();
            for (other_missed, other) in basis.iter().chain(&basis) {
                let overlap = dot(other, &own);
                subtract_multiple(&mut own, overlap, other);
                subtract_multiple(&mut missed, overlap, other_missed);
            }
            let length = dot::<f64, f64>(&own, &own).sqrt();
            if without_floor(length) <= ROUNDING * before {
                let size = regressor.iter().fold(0.0, |size, x| x.abs().max(size));
                missed.truncate(readings.len());
                for t in (0..readings.len()).filter(|&t| missed[t].abs() > 1e3 * ROUNDING * size) {
                    variances[t] = f64::INFINITY;
                }
                open.push(missed);
                continue;
            }
            own.iter_mut().chain(&mut missed).for_each(|value| *value /= length);
            let coefficient: f64 = dot(&own, &errors);
            subtract_multiple(&mut errors, coefficient, &own);
            subtract_multiple(&mut means, -coefficient, &missed);
            variances.iter_mut().zip(&missed).for_each(|(variance, x)| *variance += x * x);
            basis.push((missed, own));
        }
        let scores = means.split_off(readings.len());
        flatten(&mut means, open);
        Smoothed { means, variances, scores }
    }
}

/// Adds to `values` the combination of `directions` that makes its squared changes least.
fn flatten(values: &mut [f64], mut directions: Vec<Vec<f64>>) {
    let overlap = |a: &[f64], b: &[f64]| {
        (1..a.len()).map(|t| (a[t] - a[t - 1]) * (b[t] - b[t - 1])).sum::<f64>()
    };
    while let Some(direction) = directions.pop() {
        let energy = overlap(&direction, &direction);
        if energy > ROUNDING * dot::<f64, f64>(&direction, &direction) {
            for other in directions.iter_mut().map(Vec::as_mut_slice).chain([&mut *values]) {
                subtract_multiple(other, overlap(other, &direction) / energy, &direction);
            }
        }
    }
}

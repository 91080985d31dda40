//! The fine series given all observations: the Kalman filter run one fine step at a time, with
//! the reading as a running total, and then a pass backwards.

use super::{Arma, without_floor};
use super::kalman::{Information, Kalman, correct, inner};
use super::schedule::{Role, Schedule};
use super::transition::Transition;
use crate::numerics::extended::{Extended, Scalar};
use crate::numerics::linear::{dot, subtract_multiple};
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
}

/// The mean and variance of each fine value, for unit innovation variance. Where the
/// observations leave values open, their variance is infinite and the means are the smoothest.
///
/// The fine series is the process, integrated from zero, plus any combination of `regressors`.
pub(crate) fn smooth(
    model: &Arma,
    differencing: &Differencing,
    readings: &[Reading],
    regressors: &[Vec<f64>],
) -> (Vec<f64>, Vec<f64>) {
    if model.needs_extended_precision() {
        Smoother::<Extended>::new(model, differencing, readings).with_regressors(regressors)
    } else {
        Smoother::<f64>::new(model, differencing, readings).with_regressors(regressors)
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
    fn new(model: &Arma, differencing: &Differencing, readings: &'a [Reading]) -> Self {
        let schedule = Schedule::new(differencing.clone(), &[0.0], &Timing::fine(), Vec::new());
        let mut kalman = Kalman::<F>::new(&model.broadcast(), &schedule);
        let (unit_noise, width) = (kalman.transitions[0].noise.clone(), kalman.width());
        let mut rows = Vec::with_capacity(readings.len() * (2 * width + 2));
        let [mut column, mut with_state] = [(); 2].map(|()| vec![F::zero(); width]);
        for reading in readings {
            kalman.transitions[0].set_reading(&unit_noise, reading);
            (0..width).for_each(|i| column[i] = kalman.covariance[i * width]);
            kalman.transitions[0].apply(&column, &mut with_state);
            (0..width - 1).for_each(|i| with_state[i] += unit_noise[(width - 1) * width + i]);
            with_state[width - 1] += F::of(reading.weight);
            let role = if reading.value.is_nan() { Role::Missing } else { Role::Counted };
            rows.extend([kalman.step(&schedule, (0, role)), column[0] + F::one()]);
            rows.extend(kalman.gain.iter().chain(&with_state));
        }
        Self { readings, transition: kalman.transitions.remove(0), unit_noise, rows }
    }

    fn step(&mut self, t: usize) -> (&Transition<F>, F, F, &[F], &[F]) {
        self.transition.set_reading(&self.unit_noise, &self.readings[t]);
        let width = self.transition.width;
        let row = &self.rows[t * (2 * width + 2)..][..2 * width + 2];
        (&self.transition, row[0], row[1], &row[2..2 + width], &row[2 + width..])
    }

    /// The fine means and the standardised errors, for each observation's value by fine step.
    fn means(&mut self, value: impl Fn(usize) -> f64) -> (Vec<f64>, Vec<f64>) {
        let (length, last) = (self.readings.len(), self.transition.width - 1);
        let [mut state, mut other] = [(); 2].map(|()| vec![F::zero(); last + 1]);
        let (mut means, mut errors, mut scores) = (vec![0.0; length], Vec::new(), Vec::new());
        for t in 0..length {
            let observed = !self.readings[t].value.is_nan();
            let (transition, precision, _, gain, _) = self.step(t);
            means[t] = state[0].rounded();
            transition.apply(&state, &mut other);
            let error = if observed { F::of(value(t)) - other[last] } else { F::zero() };
            correct(gain, &other, error, &mut state);
            if observed {
                errors.push(error.rounded() * precision.rounded().sqrt());
                scores.push(error * precision);
            }
        }
        state.fill(F::zero());
        for t in (0..length).rev() {
            let score = if self.readings[t].value.is_nan() { None } else { scores.pop() };
            let (transition, _, _, gain, with_state) = self.step(t);
            if let Some(score) = score {
                let change = score - inner(gain, &state);
                state[last] += change;
            }
            means[t] += inner(with_state, &state).rounded();
            transition.apply_transposed(&state, &mut other);
            std::mem::swap(&mut state, &mut other);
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
    fn with_regressors(mut self, regressors: &[Vec<f64>]) -> (Vec<f64>, Vec<f64>) {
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
            let (mut missed, mut own) = self.means(|t| totals[t]);
            missed.iter_mut().zip(regressor).for_each(|(missed, x)| *missed = x - *missed);
            let before = dot::<f64, f64>(&own, &own).sqrt();
            for (other_missed, other) in basis.iter().chain(&basis) {
                let overlap = dot(other, &own);
                subtract_multiple(&mut own, overlap, other);
                subtract_multiple(&mut missed, overlap, other_missed);
            }
            let length = dot::<f64, f64>(&own, &own).sqrt();
            if without_floor(length) <= ROUNDING * before {
                let size = regressor.iter().fold(0.0, |size, x| x.abs().max(size));
                for t in (0..means.len()).filter(|&t| missed[t].abs() > 1e3 * ROUNDING * size) {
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
        flatten(&mut means, open);
        (means, variances)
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

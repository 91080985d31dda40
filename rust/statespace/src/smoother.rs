//! The Kalman smoother at the fine grain, without regressors.
//!
//! The filter runs one fine step at a time, with the state's last entry as the running total of
//! the observation in progress. A pass backwards then brings in the later observations.

use std::ops::Range;

use timegrain_base::interruption::checkpoint;
use timegrain_numerics::extended::Scalar;
use timegrain_numerics::linear::short_dot;
use timegrain_series::Timing;

use super::information::Information;
use super::kalman::Kalman;
use super::kernels::add_scaled;
use super::latent::{Blocks, LatentSeries, Reading};
use super::schedule::{Role, Schedule, Step};
use super::transition::Transition;

/// The operations reported for each entry of the state, in a step that computes the gain. It sets
/// only how soon an interruption is noticed.
const GAIN_WORK: usize = 20;

/// The operations reported for each entry of the state, in a step that reuses the gain.
const PASS_WORK: usize = 10;

/// The smoother's schedule has one grain, the fine one, and this is its index.
const FINE_GRAIN: u32 = 0;

/// What smoothing makes of one set of observed values.
pub(super) struct SmoothedColumn {
    /// The mean of each fine value, given all the observations.
    pub means: Vec<f64>,
    /// For each fine step, the slope of half the sum of squares in its observed value.
    pub scores: Vec<f64>,
    /// The residual of each observation that is present.
    pub residuals: Vec<f64>,
}

/// The gains for a sequence of readings, which can then smooth any values observed that way.
pub(super) struct Smoother<'a, F> {
    readings: &'a [Reading],
    /// The transition across one fine step, whose last row is set anew for each reading.
    transition: Transition<F>,
    /// The noise of that transition for a reading of weight 1.
    unit_noise: Vec<F>,
    /// For each fine step, the numbers of its [`StoredStep`], in the order of those fields.
    rows: Vec<F>,
}

/// What the smoother has kept for one fine step.
struct StoredStep<'a, F> {
    transition: &'a Transition<F>,
    /// The precision of the innovation, or zero if nothing is observed at this step.
    precision: F,
    /// The variance of the fine value, given the observations before this step.
    prior_variance: F,
    kalman_gain: &'a [F],
    /// The covariance of the fine value with each entry of the predicted state.
    value_covariance: &'a [F],
}

/// A weighted total of fine values, given the observations up to its last step.
struct FilteredTotal<F> {
    variance: F,
    /// Its covariance with each entry of the corrected state.
    covariance: Vec<F>,
}

/// The length of a row of [`Smoother::rows`]: two numbers, and two vectors as long as the state.
fn row_length(width: usize) -> usize {
    2 + 2 * width
}

impl<'a, F: Scalar> Smoother<'a, F> {
    /// Runs the covariance recursion over the readings, and keeps its gains. `noise` holds the
    /// variance of each reading's observation noise, or nothing if all are exact.
    pub fn new(hidden: &LatentSeries, readings: &'a [Reading], noise: &[f64]) -> Self {
        let mut schedule =
            Schedule::new(hidden.differencing.clone(), &[0.0], &Timing::fine(), Vec::new());
        schedule.at_rest = hidden.at_rest;
        let mut kalman = Kalman::<F>::new(&hidden.model.broadcast(), &schedule);
        let unit_noise = kalman.transitions[FINE_GRAIN as usize].noise.clone();
        let width = kalman.width();

        let mut rows = Vec::with_capacity(readings.len() * row_length(width));
        let mut scratch = vec![F::zero(); width];
        let mut value_covariance = vec![F::zero(); width];
        for (t, reading) in readings.iter().enumerate() {
            checkpoint(GAIN_WORK * width);
            kalman.transitions[FINE_GRAIN as usize].set_reading(&unit_noise, reading);
            covary_with_state(&kalman, &unit_noise, reading, &mut scratch, &mut value_covariance);
            // The fine value is the state's first forecast, plus a disturbance of variance 1.
            let prior_variance = kalman.covariance[0] + F::one();

            let observes_total = !reading.value.is_nan() && !reading.is_fine_value;
            let role = if observes_total { Role::Counted } else { Role::Missing };
            let mut precision = kalman.step(&schedule, Step { grain_index: FINE_GRAIN, role });
            if observes_total && noise.get(t).is_some_and(|&variance| variance > 0.0) {
                kalman.add_reading_noise(role, F::of(noise[t]));
                precision = F::one() / kalman.variance();
            }
            if reading.is_fine_value {
                precision = F::one() / prior_variance;
                observe_fine_value(&mut kalman, &value_covariance, precision);
            }
            rows.extend([precision, prior_variance]);
            rows.extend(kalman.kalman_gain.iter().chain(&value_covariance));
        }
        let transition = kalman.transitions.remove(FINE_GRAIN as usize);
        Self { readings, transition, unit_noise, rows }
    }

    /// Smooths the observations `values`, which stand in for those of the readings. There is one
    /// for each fine step, and it is ignored where the reading's own value is NaN.
    pub fn smooth(&mut self, values: &[f64]) -> SmoothedColumn {
        let mut column = SmoothedColumn {
            means: vec![0.0; self.readings.len()],
            scores: vec![0.0; self.readings.len()],
            residuals: Vec::new(),
        };
        let weighted_innovations = self.pass_forwards(values, &mut column);
        self.pass_backwards(values, weighted_innovations, &mut column);
        column
    }

    /// The residual of each of the observations `values`, which are as for [`Self::smooth`].
    pub fn residuals(&mut self, values: &[f64]) -> Vec<f64> {
        let means = vec![0.0; self.readings.len()];
        let mut column = SmoothedColumn { means, scores: Vec::new(), residuals: Vec::new() };
        self.pass_forwards(values, &mut column);
        column.residuals
    }

    /// The logarithm of the determinant of the observations' covariance matrix.
    pub fn log_determinant(&self) -> f64 {
        let rows = self.rows.chunks_exact(row_length(self.transition.width));
        let observed = rows.zip(self.readings).filter(|(_, reading)| !reading.value.is_nan());
        -observed.map(|(row, _)| row[0].rounded().ln()).sum::<f64>()
    }

    /// The variance of each fine value, given all the observations.
    pub fn variances(&mut self) -> Vec<f64> {
        let width = self.transition.width;
        let mut information = Information::new(width);
        let mut corrected_covariance = vec![F::zero(); width];
        let mut variances = vec![0.0; self.readings.len()];
        for t in (0..variances.len()).rev() {
            let StoredStep { transition, precision, prior_variance, kalman_gain, value_covariance } =
                self.step(t);

            // Take off what this step's observation explains.
            let with_innovation = value_covariance[width - 1];
            let mut variance =
                prior_variance.minus_product(precision * with_innovation, with_innovation);

            // Take off what the later ones explain, by way of the corrected state.
            add_scaled(value_covariance, -with_innovation, kalman_gain, &mut corrected_covariance);
            for (row, &entry) in information.matrix.chunks_exact(width).zip(&corrected_covariance) {
                variance = variance.minus_product(entry, short_dot(row, &corrected_covariance));
            }
            variances[t] = variance.rounded().max(0.0);
            information.step_back(transition, kalman_gain, precision);
        }
        variances
    }

    /// The variance of each block's weighted total, given all the observations.
    pub fn block_variances(&mut self, blocks: &Blocks) -> Vec<f64> {
        let width = self.transition.width;
        let mut information = Information::new(width);
        let mut variances = Vec::new();
        for steps in blocks.ranges().rev() {
            let FilteredTotal { mut variance, covariance } =
                self.filter_total(steps.clone(), blocks.weights);
            // Take off what the observations after the block explain.
            for (row, &entry) in information.matrix.chunks_exact(width).zip(&covariance) {
                variance = variance.minus_product(entry, short_dot(row, &covariance));
            }
            variances.push(variance.rounded().max(0.0));
            for t in steps.rev() {
                let StoredStep { transition, precision, kalman_gain, .. } = self.step(t);
                information.step_back(transition, kalman_gain, precision);
            }
        }
        variances.reverse();
        variances
    }

    /// Follows the weighted total of these steps through the filter, as if it were in the state.
    fn filter_total(&mut self, steps: Range<usize>, weights: &[f64]) -> FilteredTotal<F> {
        let width = self.transition.width;
        let mut variance = F::zero();
        let mut covariance = vec![F::zero(); width];
        let mut carried = vec![F::zero(); width];
        let mut predicted = vec![F::zero(); width];
        for t in steps {
            let StoredStep { transition, precision, prior_variance, kalman_gain, value_covariance } =
                self.step(t);
            let weight = F::of(weights[t]);
            variance += weight * (F::of(2.0) * covariance[0] + weight * prior_variance);
            transition.apply(&covariance, &mut carried);
            add_scaled(&carried, weight, value_covariance, &mut predicted);

            let with_innovation = predicted[width - 1];
            variance = variance.minus_product(precision * with_innovation, with_innovation);
            add_scaled(&predicted, -with_innovation, kalman_gain, &mut covariance);
        }
        FilteredTotal { variance, covariance }
    }

    /// Sets the column's residuals, and sets its means to the one-step predictions. Returns each
    /// innovation times its precision.
    fn pass_forwards(&mut self, values: &[f64], column: &mut SmoothedColumn) -> Vec<F> {
        let width = self.transition.width;
        let mut state = vec![F::zero(); width];
        let mut predicted = vec![F::zero(); width];
        let mut weighted_innovations = Vec::new();
        for (t, reading) in self.readings.iter().enumerate() {
            let StoredStep { transition, precision, kalman_gain, .. } = self.step(t);
            column.means[t] = state[0].rounded();
            transition.apply(&state, &mut predicted);
            let mut innovation = F::zero();
            if !reading.value.is_nan() {
                let prediction =
                    if reading.is_fine_value { state[0] } else { predicted[width - 1] };
                innovation = F::of(values[t]) - prediction;
                column.residuals.push(innovation.rounded() * precision.rounded().sqrt());
                weighted_innovations.push(innovation * precision);
            }
            add_scaled(&predicted, innovation, kalman_gain, &mut state);
        }
        weighted_innovations
    }

    /// Sets the column's scores, and corrects each of its means by the observations from then on.
    fn pass_backwards(
        &mut self,
        values: &[f64],
        mut weighted_innovations: Vec<F>,
        column: &mut SmoothedColumn,
    ) {
        let width = self.transition.width;
        let mut adjoint = vec![F::zero(); width];
        let mut earlier_adjoint = vec![F::zero(); width];
        for (t, reading) in self.readings.iter().enumerate().rev() {
            let StoredStep { transition, kalman_gain, value_covariance, .. } = self.step(t);
            let weighted = if reading.value.is_nan() { None } else { weighted_innovations.pop() };
            let score = match weighted {
                Some(weighted) => weighted - short_dot(kalman_gain, &adjoint),
                None => F::zero(),
            };
            // A total is the last entry of the new state, and a fine value the first of the old.
            if !reading.is_fine_value {
                adjoint[width - 1] += score;
            }
            column.means[t] += short_dot(value_covariance, &adjoint).rounded();
            column.scores[t] = score.rounded();
            transition.apply_transposed(&adjoint, &mut earlier_adjoint);
            std::mem::swap(&mut adjoint, &mut earlier_adjoint);
            if reading.is_fine_value {
                adjoint[0] += score;
                column.means[t] = values[t];
            }
        }
    }

    /// Sets the transition for fine step `t`, and returns it with what was kept for that step.
    fn step(&mut self, t: usize) -> StoredStep<'_, F> {
        self.transition.set_reading(&self.unit_noise, &self.readings[t]);
        let width = self.transition.width;
        checkpoint(PASS_WORK * width);
        let row = &self.rows[t * row_length(width)..][..row_length(width)];
        let (kalman_gain, value_covariance) = row[2..].split_at(width);
        StoredStep {
            transition: &self.transition,
            precision: row[0],
            prior_variance: row[1],
            kalman_gain,
            value_covariance,
        }
    }
}

/// Writes the covariance of the next fine value with each entry of the next predicted state.
/// The filter's transition must already be set for `reading`.
fn covary_with_state<F: Scalar>(
    kalman: &Kalman<F>,
    unit_noise: &[F],
    reading: &Reading,
    scratch: &mut [F],
    value_covariance: &mut [F],
) {
    let width = kalman.width();
    let last = width - 1;
    // One part comes through the value's forecast, which is the first entry of the old state.
    for i in 0..width {
        scratch[i] = kalman.covariance[i * width];
    }
    kalman.transitions[FINE_GRAIN as usize].apply(scratch, value_covariance);
    // The other comes through the step's disturbance.
    for i in 0..last {
        value_covariance[i] += unit_noise[last * width + i];
    }
    value_covariance[last] += F::of(reading.weight);
}

/// Sets the gain and corrects the covariance, for a direct observation of the step's fine value.
fn observe_fine_value<F: Scalar>(kalman: &mut Kalman<F>, value_covariance: &[F], precision: F) {
    let width = kalman.width();
    for i in 0..width {
        kalman.kalman_gain[i] = value_covariance[i] * precision;
        for j in 0..=i {
            kalman.covariance[i * width + j] -= kalman.kalman_gain[i] * value_covariance[j];
        }
    }
}

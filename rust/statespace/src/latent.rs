//! A fine series that is seen only through its observations, and its estimate given all of them.
//!
//! The smoother deals with the process. The regressors' coefficients are then estimated by
//! generalised least squares, as Gram-Schmidt on the residuals. What smoothing misses of each
//! regressor carries its coefficient, and that coefficient's variance, to the fine series.

use std::ops::Range;

use timegrain_numerics::extended::{Extended, Scalar};
use timegrain_numerics::linear::{dot, subtract_multiple};
use timegrain_series::Differencing;

use super::Arma;
use super::kernels::without_floor;
use super::smoother::{SmoothedColumn, Smoother};

/// What remains of a quantity is taken for rounding error if it is no more than this share of it.
const ROUNDING: f64 = 1e-9;

/// A regressor that is not identified leaves a fine value open if it moves that value by more than
/// this share of its own size. The share stands well clear of [`ROUNDING`].
const OPEN_SHARE: f64 = 1e3 * ROUNDING;

/// A fine step's part in the observations.
#[derive(Debug, Clone, Copy)]
pub struct Reading {
    /// The weight of this step's value in the observation that covers it.
    pub weight: f64,
    /// Whether a new observation starts with this step.
    pub starts_observation: bool,
    /// The observation that ends with this step. It is NaN if none does, or if it is missing.
    pub value: f64,
    /// Whether `value` is instead the fine value of this step alone.
    pub is_fine_value: bool,
}

/// A fine series: a process integrated from zero, plus any combination of some regressors.
///
/// # Examples
///
/// White noise whose two steps add up to 6 is expected to be 3 at each:
///
/// ```
/// use timegrain_series::Differencing;
/// use timegrain_statespace::{Arma, LatentSeries, Reading};
///
/// let differencing = Differencing::new(0, 0, 0);
/// let model = Arma::WHITE;
/// let series = LatentSeries { model, differencing, at_rest: false, regressors: vec![] };
/// let first =
///     Reading { weight: 1.0, starts_observation: true, value: f64::NAN, is_fine_value: false };
/// let second = Reading { starts_observation: false, value: 6.0, ..first };
/// assert_eq!(series.smooth(&[first, second]).means, [3.0, 3.0]);
/// ```
pub struct LatentSeries {
    /// The model of the process's differences.
    pub model: Arma,
    /// The differencing that makes the process stationary.
    pub differencing: Differencing,
    /// Whether the differences start from zero too, and not from their stationary distribution.
    pub at_rest: bool,
    /// The regressors, each with one value for every fine step. Their coefficients are unknown.
    pub regressors: Vec<Vec<f64>>,
}

/// The estimate of a fine series, with one entry for each fine step.
pub struct Smoothed {
    /// The mean of each value. Where the observations leave values open, these are the smoothest.
    pub means: Vec<f64>,
    /// The variance of each value, for disturbances of unit variance. It is infinite where the
    /// value is left open, and it is not meaningful if any reading is direct.
    pub variances: Vec<f64>,
    /// The slope of half the sum of squares in the step's observed value.
    pub scores: Vec<f64>,
}

/// Consecutive blocks that cover the fine steps, each of which has a weighted total. They need not
/// line up with the observations.
pub struct Blocks<'a> {
    /// The first step of each block, and then the number of steps.
    pub bounds: &'a [usize],
    /// The weight of each step in its block's total.
    pub weights: &'a [f64],
}

impl Blocks<'_> {
    /// The steps of each block.
    pub(super) fn ranges(&self) -> impl DoubleEndedIterator<Item = Range<usize>> {
        self.bounds.windows(2).map(|ends| ends[0]..ends[1])
    }

    /// The total of each block of a fine series.
    pub fn totals(&self, values: &[f64]) -> impl Iterator<Item = f64> {
        self.ranges().map(|steps| dot::<f64, f64>(&self.weights[steps.clone()], &values[steps]))
    }
}

impl LatentSeries {
    /// Estimates the fine series, given one reading for each of its steps. The first reading must
    /// open an observation.
    pub fn smooth(&self, readings: &[Reading]) -> Smoothed {
        self.smooth_noisy(readings, &[])
    }

    /// The same, where `noise` holds the variance of the observation noise in each reading.
    pub fn smooth_noisy(&self, readings: &[Reading], noise: &[f64]) -> Smoothed {
        if self.model.needs_extended_precision() {
            self.smooth_in::<Extended>(readings, noise)
        } else {
            self.smooth_in::<f64>(readings, noise)
        }
    }

    /// The same as [`Self::smooth`], but with the variance of each block's total in place of each
    /// value's.
    pub fn smooth_blocks(&self, readings: &[Reading], blocks: &Blocks) -> Smoothed {
        if self.model.needs_extended_precision() {
            self.smooth_blocks_in::<Extended>(readings, blocks)
        } else {
            self.smooth_blocks_in::<f64>(readings, blocks)
        }
    }

    /// Does the work of [`Self::smooth`], with the smoother in the number type `F`.
    fn smooth_in<F: Scalar>(&self, readings: &[Reading], noise: &[f64]) -> Smoothed {
        self.regress(&mut Smoother::<F>::new(self, readings, noise), readings).finish()
    }

    /// Does the work of [`Self::smooth_blocks`], with the smoother in the number type `F`.
    fn smooth_blocks_in<F: Scalar>(&self, readings: &[Reading], blocks: &Blocks) -> Smoothed {
        let mut smoother = Smoother::<F>::new(self, readings, &[]);
        let regression = self.regress(&mut smoother, readings);
        let mut variances = smoother.block_variances(blocks);
        for effect in &regression.basis {
            for (variance, change) in variances.iter_mut().zip(blocks.totals(&effect.on_means)) {
                *variance += change * change;
            }
        }
        for (variance, mut steps) in variances.iter_mut().zip(blocks.ranges()) {
            if steps.any(|t| blocks.weights[t] != 0.0 && regression.variances[t].is_infinite()) {
                *variance = f64::INFINITY;
            }
        }
        Smoothed { variances, ..regression.finish() }
    }

    /// Smooths the observations, and brings in each regressor.
    fn regress<F: Scalar>(&self, smoother: &mut Smoother<F>, readings: &[Reading]) -> Regression {
        let values: Vec<f64> = readings.iter().map(|reading| reading.value).collect();
        let mut regression = Regression {
            series: smoother.smooth(&values),
            variances: smoother.variances(),
            basis: Vec::new(),
            open_directions: Vec::new(),
        };
        drop(values);
        for regressor in &self.regressors {
            regression.add(regressor, smoother.smooth(&observe(regressor, readings)));
        }
        regression
    }
}

/// What the readings would hold if the fine series were `regressor`: at each step the running total
/// of its observation, or the fine value where the reading is direct.
pub(super) fn observe(regressor: &[f64], readings: &[Reading]) -> Vec<f64> {
    let mut observed = Vec::with_capacity(readings.len());
    let mut total = 0.0;
    for (reading, &value) in readings.iter().zip(regressor) {
        let carried = if reading.starts_observation { 0.0 } else { total };
        total = carried + reading.weight * value;
        observed.push(if reading.is_fine_value { value } else { total });
    }
    observed
}

/// The estimate of the fine series, as the regressors are brought in one at a time.
struct Regression {
    /// The series' means, scores and residuals, given the regressors so far.
    series: SmoothedColumn,
    /// The variance of each fine value, given the regressors so far.
    variances: Vec<f64>,
    /// The effects of the identified regressors, combined so that their residuals are orthonormal.
    basis: Vec<Effect>,
    /// The ways in which the fine series can move without changing any observation.
    open_directions: Vec<Vec<f64>>,
}

impl Regression {
    /// Brings in one more regressor, given what smoothing makes of its observations.
    fn add(&mut self, regressor: &[f64], smoothed: SmoothedColumn) {
        let mut effect = Effect::new(regressor, smoothed);
        let initial_norm = effect.residual_norm();
        // A second pass removes what rounding has left of the overlaps.
        for earlier in self.basis.iter().chain(&self.basis) {
            effect.orthogonalize(earlier);
        }
        let norm = effect.residual_norm();
        if without_floor(norm) <= ROUNDING * initial_norm {
            self.leave_open(regressor, effect.on_means);
        } else {
            effect.divide(norm);
            self.estimate(effect);
        }
    }

    /// Estimates the coefficient of an effect whose residuals are orthonormal to the basis, so that
    /// the coefficient has variance 1.
    fn estimate(&mut self, effect: Effect) {
        let coefficient: f64 = dot(&effect.residuals, &self.series.residuals);
        subtract_multiple(&mut self.series.residuals, coefficient, &effect.residuals);
        subtract_multiple(&mut self.series.means, -coefficient, &effect.on_means);
        subtract_multiple(&mut self.series.scores, -coefficient, &effect.on_scores);
        for (variance, change) in self.variances.iter_mut().zip(&effect.on_means) {
            *variance += change * change;
        }
        self.basis.push(effect);
    }

    /// Records that the observations do not identify a regressor, which moves the fine series along
    /// `direction`.
    fn leave_open(&mut self, regressor: &[f64], direction: Vec<f64>) {
        let size = regressor.iter().fold(0.0, |size, value| value.abs().max(size));
        for (variance, change) in self.variances.iter_mut().zip(&direction) {
            if change.abs() > OPEN_SHARE * size {
                *variance = f64::INFINITY;
            }
        }
        self.open_directions.push(direction);
    }

    /// The estimate, with the smoothest choice for whatever is left open.
    fn finish(self) -> Smoothed {
        let SmoothedColumn { mut means, scores, .. } = self.series;
        minimize_roughness(&mut means, self.open_directions);
        Smoothed { means, variances: self.variances, scores }
    }
}

/// What one unit of a regressor's coefficient does to the estimate.
struct Effect {
    /// What it adds to the means, which is the part of the regressor that smoothing misses.
    on_means: Vec<f64>,
    /// What it adds to the scores.
    on_scores: Vec<f64>,
    /// The regressor's own residuals, which it takes off those of the series.
    residuals: Vec<f64>,
}

impl Effect {
    /// The effect of a regressor, given what smoothing makes of its observations.
    fn new(regressor: &[f64], smoothed: SmoothedColumn) -> Self {
        let SmoothedColumn { means: mut on_means, scores: mut on_scores, residuals } = smoothed;
        for value in on_means.iter_mut().chain(&mut on_scores) {
            *value = -*value;
        }
        subtract_multiple(&mut on_means, -1.0, regressor);
        Self { on_means, on_scores, residuals }
    }

    /// The Euclidean length of the residuals.
    fn residual_norm(&self) -> f64 {
        dot::<f64, f64>(&self.residuals, &self.residuals).sqrt()
    }

    /// Subtracts the multiple of `other` that makes their residuals orthogonal. Those of `other`
    /// must have length 1.
    fn orthogonalize(&mut self, other: &Self) {
        let overlap = dot(&other.residuals, &self.residuals);
        subtract_multiple(&mut self.residuals, overlap, &other.residuals);
        subtract_multiple(&mut self.on_means, overlap, &other.on_means);
        subtract_multiple(&mut self.on_scores, overlap, &other.on_scores);
    }

    /// Divides the whole effect by `divisor`.
    fn divide(&mut self, divisor: f64) {
        for values in [&mut self.residuals, &mut self.on_means, &mut self.on_scores] {
            for value in values {
                *value /= divisor;
            }
        }
    }
}

/// Adds to `values` the combination of `directions` that minimises its squared changes.
fn minimize_roughness(values: &mut [f64], mut directions: Vec<Vec<f64>>) {
    while let Some(direction) = directions.pop() {
        // A constant direction changes no difference, and is left alone.
        let roughness = dot_of_differences(&direction, &direction);
        if roughness > ROUNDING * dot::<f64, f64>(&direction, &direction) {
            for other in directions.iter_mut().map(Vec::as_mut_slice).chain([&mut *values]) {
                let overlap = dot_of_differences(other, &direction) / roughness;
                subtract_multiple(other, overlap, &direction);
            }
        }
    }
}

/// The dot product of the first differences of two series.
fn dot_of_differences(a: &[f64], b: &[f64]) -> f64 {
    (1..a.len()).map(|t| (a[t] - a[t - 1]) * (b[t] - b[t - 1])).sum()
}

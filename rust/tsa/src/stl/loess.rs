//! Local regression of evenly spaced values, with tricube weights.

use timegrain_base::interruption::checkpoint;
use timegrain_base::{InstructionSet, autovectorized};

/// A weight is 1 within this share of its scale from zero, and 0 within this share of the scale.
pub(super) const ROUNDED_SHARE: f64 = 0.001;
/// A window has a slope only if its positions' deviation exceeds this share of the series' range.
const MIN_SPREAD: f64 = 0.001;
/// A variance below this share of the second moment has lost too many digits, and is taken again.
const MIN_VARIANCE_SHARE: f64 = 1e-3;
/// This many neighbouring windows are summed side by side.
const BLOCK: usize = 8;

/// One of STL's three smoothers.
#[derive(Debug, Clone, Copy)]
pub struct Loess {
    /// The values in a window, an odd number from 3.
    pub length: usize,
    /// Whether a line is fitted to each window, and not a constant.
    pub is_linear: bool,
    /// The step between the fitted positions. Those between them are interpolated.
    pub jump: usize,
}

/// Some values with their robustness weights, which are empty if all are 1.
#[derive(Clone, Copy)]
pub(super) struct Weighted<'a> {
    pub values: &'a [f64],
    pub weights: &'a [f64],
}

/// A smoother with the weights of its centred window, and room for those of any other.
pub(super) struct Smoother {
    loess: Loess,
    kernel: Vec<f64>,
    window_weights: Vec<f64>,
    instructions: InstructionSet,
}

impl Smoother {
    /// For series of up to `max_length` values.
    pub fn new(loess: Loess, max_length: usize, instructions: InstructionSet) -> Self {
        let radius = (loess.length / 2) as f64;
        let n_weights = if loess.length < max_length { loess.length } else { 0 };
        let kernel = (0..n_weights).map(|j| tricube((j as f64 - radius).abs(), radius)).collect();
        Self { loess, kernel, window_weights: Vec::new(), instructions }
    }

    /// Writes the smoothed value of each position.
    pub fn smooth(&mut self, data: Weighted, smoothed: &mut [f64]) {
        let n = data.values.len();
        if n < 2 {
            smoothed.copy_from_slice(data.values);
            return;
        }
        let radius = self.loess.length / 2;
        let jump = self.loess.jump.min(n - 1);
        let mut centred = 0..0;
        if jump == 1 && self.loess.length < n && n - 2 * radius >= BLOCK {
            centred = radius..n - radius;
            self.smooth_centred(data, &mut smoothed[centred.clone()]);
        }
        let last_start = n.saturating_sub(self.loess.length);
        let mut start = 0;
        for t in (0..n).step_by(jump) {
            start = t.saturating_sub(radius).min(last_start);
            if !centred.contains(&t) || smoothed[t].is_nan() {
                smoothed[t] = self.fit(data, t as f64, start).unwrap_or(data.values[t]);
            }
        }
        if jump > 1 {
            // The last position shares the window of the one fitted before it.
            if !(n - 1).is_multiple_of(jump) {
                smoothed[n - 1] =
                    self.fit(data, (n - 1) as f64, start).unwrap_or(data.values[n - 1]);
            }
            interpolate(smoothed, jump);
        }
    }

    /// Returns the fit one step before the first value, and one step after the last.
    pub fn extrapolate(&mut self, data: Weighted) -> [Option<f64>; 2] {
        let n = data.values.len();
        [self.fit(data, -1.0, 0), self.fit(data, n as f64, n.saturating_sub(self.loess.length))]
    }

    /// Returns the fit at a position from the window at `start`, unless all its weights are zero.
    fn fit(&mut self, data: Weighted, position: f64, start: usize) -> Option<f64> {
        let n = data.values.len();
        let values = &data.values[start..n.min(start + self.loess.length)];
        checkpoint(values.len());
        let offset = position - start as f64;
        let widening = (self.loess.length.saturating_sub(n) / 2) as f64;
        let radius = offset.max((values.len() - 1) as f64 - offset) + widening;
        let weights = &mut self.window_weights;
        weights.clear();
        weights
            .extend((0..values.len() as i32).map(|j| tricube((j as f64 - offset).abs(), radius)));
        for (weight, robustness) in weights.iter_mut().zip(data.weights.iter().skip(start)) {
            *weight *= robustness;
        }

        let mut total = 0.0;
        let mut centre = 0.0;
        let mut level = 0.0;
        for (j, (weight, value)) in (0..).zip(weights.iter().zip(values)) {
            total += weight;
            centre += weight * f64::from(j);
            level += weight * value;
        }
        if total <= 0.0 {
            return None;
        }
        centre /= total;
        level /= total;
        if !self.loess.is_linear {
            return Some(level);
        }
        let mut squares = 0.0;
        let mut products = 0.0;
        for (j, (weight, value)) in (0..).zip(weights.iter().zip(values)) {
            let distance = f64::from(j) - centre;
            squares += weight * distance * distance;
            products += weight * distance * (value - level);
        }
        let has_slope = squares / total > min_variance(n);
        Some(if has_slope { level + (offset - centre) * products / squares } else { level })
    }

    /// Writes the fit at the centre of each whole window, or NaN where it needs more care.
    fn smooth_centred(&self, data: Weighted, smoothed: &mut [f64]) {
        let kernel = self.kernel.as_slice();
        let total: f64 = kernel.iter().sum();
        let min_variance =
            if self.loess.is_linear { min_variance(data.values.len()) } else { f64::INFINITY };
        let last_block = smoothed.len() - BLOCK;
        autovectorized!(self.instructions, {
            for block in (0..smoothed.len()).step_by(BLOCK) {
                checkpoint(BLOCK * kernel.len());
                let start = block.min(last_block);
                let values = &data.values[start..];
                let fits = if data.weights.is_empty() {
                    // A line through a symmetric window passes through its mean.
                    weighted_sums(kernel, values).map(|sum| sum / total)
                } else {
                    robust_fits(kernel, values, &data.weights[start..], min_variance)
                };
                smoothed[start..start + BLOCK].copy_from_slice(&fits);
            }
        });
    }
}

fn min_variance(n_values: usize) -> f64 {
    (MIN_SPREAD * (n_values - 1) as f64).powi(2)
}

#[inline(always)]
fn tricube(distance: f64, radius: f64) -> f64 {
    let ratio = distance / radius;
    let complement = 1.0 - ratio * ratio * ratio;
    let weight =
        if distance <= ROUNDED_SHARE * radius { 1.0 } else { complement * complement * complement };
    if distance <= (1.0 - ROUNDED_SHARE) * radius { weight } else { 0.0 }
}

#[inline(always)]
fn weighted_sums(kernel: &[f64], values: &[f64]) -> [f64; BLOCK] {
    let mut sums = [0.0; BLOCK];
    for (weight, window) in kernel.iter().zip(values.windows(BLOCK)) {
        for i in 0..BLOCK {
            sums[i] += weight * window[i];
        }
    }
    sums
}

/// Returns the fits of neighbouring windows from their moments, or NaN where those do not suffice.
#[inline(always)]
fn robust_fits(kernel: &[f64], values: &[f64], weights: &[f64], min_variance: f64) -> [f64; BLOCK] {
    let [mut total, mut first, mut second, mut level, mut product] = [[0.0; BLOCK]; 5];
    let mut distance = -((kernel.len() / 2) as f64);
    for ((tricube, values), weights) in
        kernel.iter().zip(values.windows(BLOCK)).zip(weights.windows(BLOCK))
    {
        for i in 0..BLOCK {
            let weight = tricube * weights[i];
            let moment = weight * distance;
            total[i] += weight;
            first[i] += moment;
            second[i] += moment * distance;
            level[i] += weight * values[i];
            product[i] += moment * values[i];
        }
        distance += 1.0;
    }
    let mut fits = [0.0; BLOCK];
    for i in 0..BLOCK {
        let centre = first[i] / total[i];
        let mean = level[i] / total[i];
        let squares = second[i] - centre * first[i];
        let slope = (product[i] - centre * level[i]) / squares;
        let fit = if squares > min_variance * total[i] { mean - centre * slope } else { mean };
        fits[i] = if squares > MIN_VARIANCE_SHARE * second[i] { fit } else { f64::NAN };
    }
    fits
}

/// Fills in the values between every `jump`-th one, and between the last of those and the end.
fn interpolate(values: &mut [f64], jump: usize) {
    let last = values.len() - 1;
    for start in (0..last).step_by(jump) {
        let end = last.min(start + jump);
        let slope = (values[end] - values[start]) / (end - start) as f64;
        for t in start + 1..end {
            values[t] = values[start] + slope * (t - start) as f64;
        }
    }
}

//! How far out a value must lie to be a spike.

use timegrain_numerics::robust::{deviation, median};
use timegrain_series::Observed;

/// What the limit adds to √(2 ln n), about which the largest of n Gaussian values lies. About
/// one Gaussian series in twenty then has something set aside, whatever its length.
const LIMIT_MARGIN: f64 = 0.65;
/// A local scale comes from so many residuals, and shows a volatile stretch of over half as many.
const WINDOW: usize = 25;
/// A local scale is lowered by about its standard error. Else large values would be kept just where
/// chance has clustered them, which looks like a change: at 1, both tests rejected 0.09 of lognormal
/// series. At 0.65, a threefold deviation in the last fifth was found in 0.78 of series, not 0.88.
const LOCAL_DISCOUNT: f64 = 0.8;
/// The median absolute value of a standard Gaussian variable.
const GAUSSIAN_MEDIAN_SIZE: f64 = 0.674_489_75;
/// Fewer moves than this give no scale, since they may all be spikes.
const LEAST_MOVES: usize = 5;
/// The scale is at least this, in units of the sample's, so that rounding error is never a spike.
const LEAST_SCALE: f64 = 1e-9;

/// The number of standard deviations beyond which one of so many values is an event, and not noise.
pub(in crate::shifts) fn spike_limit(n_values: usize) -> f64 {
    (2.0 * (n_values as f64).ln()).sqrt() + LIMIT_MARGIN
}

/// The robust standard deviation of the residuals at each observation of `x`. `positions` holds the
/// observation of each residual.
///
/// It is the largest of those before the observation, after it and overall, so that the first values
/// of a volatile stretch are no spikes.
pub(super) fn local_scales(x: &Observed, residuals: &[f64], positions: &[usize]) -> Vec<f64> {
    let overall = overall_scale(x, residuals, positions).max(LEAST_SCALE);
    let width = WINDOW.min(residuals.len());
    let medians = moving_median_sizes(residuals, width);
    let scale_at = |i: usize| {
        let before = medians[(i + 1).saturating_sub(width)];
        let after = medians[i.min(medians.len() - 1)];
        overall.max(LOCAL_DISCOUNT * before.max(after) / GAUSSIAN_MEDIAN_SIZE)
    };
    let mut scales = vec![scale_at(0); x.values.len()];
    for (i, &t) in positions.iter().enumerate() {
        scales[t] = scale_at(i);
    }
    scales
}

/// The median absolute value in each window of this `width`.
fn moving_median_sizes(values: &[f64], width: usize) -> Vec<f64> {
    let mut sorted: Vec<f64> = Vec::with_capacity(width);
    let mut medians = Vec::with_capacity(values.len());
    let rank = |sorted: &[f64], size: f64| sorted.partition_point(|v| v.total_cmp(&size).is_lt());
    for (i, value) in values.iter().enumerate() {
        sorted.insert(rank(&sorted, value.abs()), value.abs());
        if sorted.len() == width {
            medians.push(sorted[width / 2]);
            sorted.remove(rank(&sorted, values[i + 1 - width].abs()));
        }
    }
    medians
}

/// The robust standard deviation of the residuals at which the series moved.
///
/// Counts and rounded readings often repeat the last value, or the usual one. That says nothing of
/// how large a move may be, so a sale is judged against other sales, and not against the zeros.
fn overall_scale(x: &Observed, residuals: &[f64], positions: &[usize]) -> f64 {
    let values: Vec<f64> = positions.iter().map(|&t| x.values[t]).collect();
    let usual = median(&values);
    let has_moved = |&i: &usize| values[i] != usual && (i == 0 || values[i] != values[i - 1]);
    let moves: Vec<f64> = (0..values.len()).filter(has_moved).map(|i| residuals[i]).collect();
    deviation(if moves.len() < LEAST_MOVES { residuals } else { &moves })
}

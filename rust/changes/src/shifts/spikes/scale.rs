//! How far out a value must lie to be a spike.

use timegrain_numerics::robust::{GAUSSIAN_MEDIAN_SIZE, deviation, median, quantile};
use timegrain_series::Observed;
use timegrain_statespace::Layout;

/// What the limit adds to √(2 ln n), about which the largest of n Gaussian values lies. About
/// one Gaussian series in twenty then has something set aside, whatever its length.
const LIMIT_MARGIN: f64 = 0.65;
/// A local scale comes from so many residuals, and shows a volatile stretch of over half as many.
const WINDOW: usize = 25;
/// A local scale is lowered by about its standard error. Else large values would be kept just where
/// chance has clustered them, which looks like a change: at 1, both tests rejected 0.09 of lognormal
/// series. At 0.65, a threefold deviation in the last fifth was found in 0.78 of series, not 0.88.
const LOCAL_DISCOUNT: f64 = 0.8;
/// The overall scale comes from at most so many evenly spaced moves, which fix it within 1%.
const MOST_MOVES: usize = 20_000;
/// Fewer moves than this give no scale, since they may all be spikes.
const LEAST_MOVES: usize = 5;
/// The scale is at least this, in units of the sample's, so that rounding error is never a spike.
const LEAST_SCALE: f64 = 1e-9;

/// The number of standard deviations beyond which one of so many values is an event, and not noise.
pub(in crate::shifts) fn spike_limit(n_values: usize) -> f64 {
    (2.0 * (n_values as f64).ln()).sqrt() + LIMIT_MARGIN
}

/// What an effect must take from the residual sum of squares to stand out from its neighbourhood.
pub(super) struct Limits {
    residuals: Vec<f64>,
    /// The number of values that differencing used up, which have no residual.
    n_lost: usize,
    /// In standard deviations.
    limit: f64,
    overall_scale: f64,
}

impl Limits {
    /// The limits for the `n_present` values of `x`, which have these standardised residuals.
    pub fn new(x: &Observed, layout: &Layout, residuals: Vec<f64>, n_present: usize) -> Self {
        Self {
            n_lost: n_present - residuals.len(),
            limit: spike_limit(n_present),
            overall_scale: overall_scale(x, layout, &residuals).max(LEAST_SCALE),
            residuals,
        }
    }

    /// Whether an effect that explains `rss_drop` stands out at the `i`-th value that is present.
    ///
    /// It must do so overall, among the values before it and among those after it. So the first
    /// values of a volatile stretch are no spikes.
    #[inline]
    pub fn is_passed(&self, rss_drop: f64, i: usize) -> bool {
        let passes = |scale: f64| rss_drop > (self.limit * scale).powi(2);
        let own = i.saturating_sub(self.n_lost);
        passes(self.overall_scale)
            && passes(self.local_scale((own + 1).saturating_sub(WINDOW)))
            && passes(self.local_scale(own))
    }

    /// The scale of the window that starts at this residual, or of the last whole window.
    fn local_scale(&self, start: usize) -> f64 {
        let width = WINDOW.min(self.residuals.len());
        let window = &self.residuals[start.min(self.residuals.len() - width)..][..width];
        let mut sizes = [0.0; WINDOW];
        for (size, residual) in sizes.iter_mut().zip(window) {
            *size = residual.abs();
        }
        LOCAL_DISCOUNT * quantile(&mut sizes[..width], 0.5) / GAUSSIAN_MEDIAN_SIZE
    }
}

/// The robust standard deviation of the residuals at which the series moved.
///
/// Counts and rounded readings often repeat the last value, or the usual one. That says nothing of
/// how large a move may be, so a sale is judged against other sales, and not against the zeros.
fn overall_scale(x: &Observed, layout: &Layout, residuals: &[f64]) -> f64 {
    let values = || layout.counted_positions().map(|t| x.values[t]);
    let usual = median(&thinned(values().collect()));
    let mut previous = f64::NAN;
    let mut moves = Vec::new();
    for (value, &residual) in values().zip(residuals) {
        if value != usual && value != previous {
            moves.push(residual);
        }
        previous = value;
    }
    deviation(&thinned(if moves.len() < LEAST_MOVES { residuals.to_vec() } else { moves }))
}

/// At most [`MOST_MOVES`] of the values, evenly spaced.
fn thinned(values: Vec<f64>) -> Vec<f64> {
    match values.len().div_ceil(MOST_MOVES) {
        0 | 1 => values,
        stride => values.iter().copied().step_by(stride).collect(),
    }
}

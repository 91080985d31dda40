//! The size of the noise, overall and near each value, as its own outliers do not inflate it.

use timegrain_numerics::robust::{self, CUTOFF, trimmed_variance};

use super::joint::Joint;

/// The local variance is taken from so many residuals on either side.
pub(super) const REACH: usize = 15;
/// The changes between residuals so near a value are left out, since an event there makes them.
const OWN_REACH: usize = 2;
/// A local variance counts only beyond this share above the overall one. It is two standard errors
/// of a mean of 26 squared differences of white noise.
const CHANCE_EXCESS: f32 = 0.68;
/// None counts unless one is four standard errors above, which few steady series have.
const PLAIN_EXCESS: f32 = 2.0 * CHANCE_EXCESS;

/// The variances against which effects are judged.
pub(super) struct Yardstick {
    /// The variance of all but the outlying residuals.
    pub variance: f64,
    /// The variance near each observation, which is never less than the overall one.
    local_variances: Vec<f32>,
    /// The square of the least scale for tied values.
    least_variance: f64,
}

impl Yardstick {
    pub fn of(joint: &Joint) -> Self {
        let texture = joint.frame.problem.texture;
        let residuals = &joint.state.residuals;
        let scale = robust::deviation(residuals).max(texture.least_scale).max(texture.resolution);
        let variance = trimmed_variance(residuals, scale).max(texture.resolution.powi(2));

        let ratios = local_ratios(residuals, scale, variance);
        let layout = &joint.frame.design.layout;
        let mut local_variances = Vec::with_capacity(layout.n_observations());
        for (t, &ratio) in layout.counted_positions().zip(&ratios) {
            local_variances.resize(t + 1, ratio);
        }
        local_variances.resize(layout.n_observations(), ratios[ratios.len() - 1]);
        Self { variance, local_variances, least_variance: texture.least_scale.powi(2) }
    }

    /// How many times `variance` is that of the noise behind an effect at `t`, and at least 1.
    /// `support` is the number of values that the effect's estimate rests on.
    pub fn inflation(&self, variance: f64, t: usize, support: f64) -> f64 {
        let local = (self.variance * f64::from(self.local_variances[t])).max(self.least_variance);
        let local_share = (REACH as f64 / support).min(1.0);
        1.0 + (local / variance - 1.0).max(0.0) * local_share
    }
}

/// The variance near each residual over the overall one, shrunk to 1 where chance explains it.
///
/// It is measured by the differences between neighbours, which a run of high values hardly moves.
fn local_ratios(residuals: &[f64], scale: f64, variance: f64) -> Vec<f32> {
    let n = residuals.len();
    if n <= 2 * REACH {
        return vec![1.0; n];
    }
    let differences: Vec<f64> =
        residuals.windows(2).map(|pair| (pair[1] - pair[0]) / std::f64::consts::SQRT_2).collect();
    let mut totals = robust::local_deviations(&differences, REACH, scale);
    let mut total = 0.0;
    for (entry, difference) in totals.iter_mut().zip(&differences) {
        let clipped = difference.abs().min(CUTOFF * *entry);
        *entry = total;
        total += clipped * clipped / variance;
    }
    totals.push(total);

    let excess = |t: usize| {
        let start = t.saturating_sub(REACH).min(n - 1 - 2 * REACH);
        let end = start + 2 * REACH;
        let own_start = t.saturating_sub(OWN_REACH);
        let own_end = (t + OWN_REACH).min(n - 1);
        let sum = (totals[end] - totals[start]) - (totals[own_end] - totals[own_start]);
        (sum / (2 * REACH - (own_end - own_start)) as f64 - 1.0) as f32
    };
    let mut ratios: Vec<f32> = (0..n).map(excess).collect();
    if ratios.iter().all(|&excess| excess <= PLAIN_EXCESS) {
        return vec![1.0; n];
    }
    ratios.iter_mut().for_each(|ratio| *ratio = 1.0 + shrunk(*ratio));
    ratios
}

/// The non-negative garrote, which is zero within chance and nears the excess beyond it.
fn shrunk(excess: f32) -> f32 {
    if excess > CHANCE_EXCESS { excess - CHANCE_EXCESS.powi(2) / excess } else { 0.0 }
}

//! Taking plain spikes and jumps out of a series, so that they do not enter its seasons.
//!
//! Only those far beyond the noise are taken. The estimate of a season is then linear in the
//! ordinary values, and leaves none of them looking more extreme than it is.

use std::f64::consts::SQRT_2;

use timegrain_numerics::robust::{self, local_deviations, median, moving_median};

use crate::sample::Sample;

/// A spike is measured from the median within so many values, so two in a row are still spikes.
const SPIKE_REACH: usize = 2;
/// The local scale looks so many values to either side.
const SCALE_REACH: usize = 20;
/// A spike lies so many deviations of a difference from that median: 4.2 deviations of white noise.
const SPIKE_CUTOFF: f64 = 3.0;
/// A jump is a difference of so many deviations, which Gaussian noise makes once in 150,000.
const JUMP_CUTOFF: f64 = 4.5;
/// An outlier is part of a season if one of this share of its size lies a period away.
const ECHO_SHARE: f64 = 0.5;

/// What is taken out of each value.
#[derive(Debug, Clone)]
pub(crate) struct Outliers {
    pub spikes: Vec<f64>,
    /// The sum of the jumps so far.
    pub jumps: Vec<f64>,
    /// What they add to a deviance: for each, that of a Gaussian value at its cutoff.
    pub deviance: f64,
}

impl Outliers {
    pub fn none(n: usize) -> Self {
        Self { spikes: vec![0.0; n], jumps: vec![0.0; n], deviance: 0.0 }
    }

    /// Those among the residuals of a fit with this mean `leverage`. One that recurs after any of
    /// the `periods` is left in.
    pub fn find(residuals: &[f64], sample: &Sample, periods: &[usize], leverage: f64) -> Self {
        let n = residuals.len();
        let scales = difference_scales(residuals, sample, leverage);
        let mut outliers = Self::none(n);

        let medians = moving_median(residuals, SPIKE_REACH);
        let departures: Vec<f64> =
            residuals.iter().zip(medians).map(|(x, median)| x - median).collect();
        for t in 0..n {
            let is_far = departures[t].abs() * sample.root_weights[t] > SPIKE_CUTOFF * scales[t];
            if is_far && !has_echo(&departures, t, sample, periods) {
                outliers.spikes[t] = departures[t];
                outliers.deviance += 2.0 * SPIKE_CUTOFF * SPIKE_CUTOFF;
            }
        }

        let despiked: Vec<f64> =
            residuals.iter().zip(&outliers.spikes).map(|(x, spike)| x - spike).collect();
        let differences = centred_differences(&despiked);
        let mut total = 0.0;
        for t in 1..n {
            let is_far =
                differences[t].abs() * difference_weight(sample, t) > JUMP_CUTOFF * scales[t];
            if is_far && !has_echo(&differences, t, sample, periods) {
                total += differences[t];
                outliers.deviance += JUMP_CUTOFF * JUMP_CUTOFF;
            }
            outliers.jumps[t] = total;
        }
        outliers
    }
}

/// The local deviation of the weighted differences, as they would be had nothing been fitted.
fn difference_scales(residuals: &[f64], sample: &Sample, leverage: f64) -> Vec<f64> {
    let mut differences = centred_differences(residuals);
    for t in 1..differences.len() {
        differences[t] *= difference_weight(sample, t) / (1.0 - leverage);
    }
    let least = robust::deviation(&differences).max(SQRT_2 * sample.least_scale);
    local_deviations(&differences, SCALE_REACH, least)
}

/// The root of the weight of the difference that ends at `t`.
fn difference_weight(sample: &Sample, t: usize) -> f64 {
    sample.root_weights[t].min(sample.root_weights[t - 1])
}

/// Each value less the one before, less the median of those. The first is zero.
fn centred_differences(values: &[f64]) -> Vec<f64> {
    let differences: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let drift = median(&differences);
    std::iter::once(0.0).chain(differences.iter().map(|difference| difference - drift)).collect()
}

/// Whether a size like that at `t` lies one period before or after it.
fn has_echo(sizes: &[f64], t: usize, sample: &Sample, periods: &[usize]) -> bool {
    let row = sample.rows[t];
    let echoes = periods.iter().flat_map(|&period| [row.wrapping_sub(period), row + period]);
    echoes
        .filter_map(|echo| sample.rows.binary_search(&echo).ok())
        .any(|echo| sizes[echo] / sizes[t] > ECHO_SHARE)
}

//! Patterns that change gradually, as a random walk in each slot.

use timegrain_numerics::linear::subtract_multiple;
use timegrain_numerics::robust;

use crate::detail::{Detail, Resolution, coarse_slots, resolutions};
use crate::growth::{Growth, significant_growth};
use crate::model::{Model, sum_of_squares};
use crate::pattern::Pattern;

/// The rates of drift that are tried, as the weight that a forecast gives to the latest cycle. The
/// last but one is near that of X-11's shortest seasonal filter. The last is only for averages of
/// several values, since it would take most of a lone outlier.
const SMOOTHING_WEIGHTS: [f64; N_RATES] = [0.0, 0.012, 0.035, 0.08, 0.17, 0.32, 0.5, 0.75];
const N_RATES: usize = 8;
/// A drift must lower the deviance by this, the 5% point for a variance that may be zero.
const LEAST_GAIN: f64 = 2.71;
/// The smoother takes a value as at most so many robust deviations from its first fit, so that a
/// storm or an unknown holiday stays in the remainder.
const CLIPPING_CUTOFF: f64 = 2.5;
/// Where most slots are still, that deviation is taken as at least this share of the plain one.
const LEAST_SCALE_SHARE: f64 = 0.5;

/// The slow departure of a pattern from its mean.
#[derive(Debug, Clone)]
pub(crate) struct Drift {
    /// The pattern's position in the model.
    pub pattern: usize,
    /// If the departure is a steady growth, the share by which the pattern grows.
    pub growth: Option<f64>,
    /// The departure at each value of the sample.
    pub values: Vec<f64>,
    pub effective_size: f64,
}

/// The best rate of drift, and the fall in the deviance that it gives.
pub(crate) struct DriftFit {
    /// The variance of a slot's step from one cycle to the next, over that of the noise.
    variance_ratio: f64,
    pub gain: f64,
}

/// Lets a pattern grow if it does, and then drift at each resolution at which it does.
pub(crate) fn add_drift(model: &mut Model, index: usize) {
    if let Some(Growth { share, values }) = significant_growth(model, &model.patterns[index]) {
        model.drifts.push(Drift {
            pattern: index,
            growth: Some(share),
            values,
            effective_size: 1.0,
        });
        model.fit_noise();
    }
    let fits = drift_fits(&model.patterns[index], &model.innovations());
    if !fits.is_empty() {
        let drift = smoothed_drift(model, index, &fits);
        model.drifts.push(drift);
    }
}

/// The resolutions at which a pattern drifts, each with its rate.
pub(crate) fn drift_fits(pattern: &Pattern, innovations: &[f64]) -> Vec<(Resolution, DriftFit)> {
    let resolutions = resolutions(pattern);
    let least_gain = LEAST_GAIN + 2.0 * (resolutions.len() as f64).ln();
    let fit = |resolution: Resolution| {
        let fit = best_drift(&resolution.detail(innovations, pattern), resolution.is_averaged());
        (fit.gain > least_gain).then_some((resolution, fit))
    };
    resolutions.into_iter().filter_map(fit).collect()
}

/// The Kalman gain of a local level at a visit to its slot, from that at the visit before.
fn next_gain(gain: f64, variance_ratio: f64) -> f64 {
    (gain + variance_ratio) / (gain + variance_ratio + 1.0)
}

/// How often each value's slot was visited before it.
fn visit_numbers(slots: &[usize], n_slots: usize) -> Vec<usize> {
    let mut counts = vec![0; n_slots];
    let visit = |&slot: &usize| {
        counts[slot] += 1;
        counts[slot] - 1
    };
    slots.iter().map(visit).collect()
}

/// The likeliest rate of drift. A filter along time commutes with one across cycles, so the rate
/// can be measured on the innovations, as in a multiplicative seasonal ARIMA model. The fastest
/// is tried only if the rate `is_free`.
pub(crate) fn best_drift(detail: &Detail, is_free: bool) -> DriftFit {
    let ratios = SMOOTHING_WEIGHTS.map(|weight| weight * weight / (1.0 - weight));
    let visits = visit_numbers(&detail.parts, detail.n_parts);
    // The start is diffuse, so the first visit has a gain of 1 and is not counted.
    let mut gains = vec![[1.0; N_RATES]];
    let mut variances = vec![[1.0; N_RATES]];
    let mut levels = vec![[0.0; N_RATES]; detail.n_parts];
    let mut squares = [f64::EPSILON; N_RATES];
    let mut log_determinants = [0.0; N_RATES];
    let mut determinants = [1.0; N_RATES];
    let mut n_counted = 0;
    for ((&error, &part), &visit) in detail.errors.iter().zip(&detail.parts).zip(&visits) {
        if visit == gains.len() {
            let next: [f64; N_RATES] =
                std::array::from_fn(|i| next_gain(gains[visit - 1][i], ratios[i]));
            variances.push(next.map(|gain| 1.0 / (1.0 - gain)));
            gains.push(next);
        }
        for i in 0..N_RATES {
            let surprise = error - levels[part][i];
            levels[part][i] += gains[visit][i] * surprise;
            squares[i] += surprise * surprise * (1.0 - gains[visit][i]);
            determinants[i] *= variances[visit][i];
        }
        n_counted += usize::from(visit > 0);
        // Logarithms are slow, so they are taken only before a product would overflow.
        if determinants[N_RATES - 1] > 1e200 {
            (0..N_RATES).for_each(|i| log_determinants[i] += f64::ln(determinants[i]));
            determinants = [1.0; N_RATES];
        }
    }
    let deviance = |i: usize| {
        n_counted as f64 * squares[i].ln() + log_determinants[i] + f64::ln(determinants[i])
    };
    let fit = |i: usize| DriftFit {
        variance_ratio: ratios[i],
        gain: (deviance(0) - deviance(i)) / detail.concentration,
    };
    let n_rates = if is_free { N_RATES } else { N_RATES - 1 };
    (0..n_rates).map(fit).max_by(|a, b| a.gain.total_cmp(&b.gain)).expect("there are rates")
}

/// Smooths the residuals across cycles in each slot, as STL does, at each of these resolutions.
fn smoothed_drift(model: &Model, index: usize, fits: &[(Resolution, DriftFit)]) -> Drift {
    let pattern = &model.patterns[index];
    let smoother = Smoother::new(pattern);
    let residuals = &model.cleaned_residuals()[pattern.range.clone()];
    let mut total = vec![0.0; residuals.len()];
    let mut effective_size = 0.0;
    for &(resolution, DriftFit { variance_ratio, .. }) in fits {
        let part = resolution.part_of(residuals, pattern);
        subtract_multiple(&mut total, -1.0, &smoother.robust_fit(&part, variance_ratio));
        // The smoother's weight on a value's own residual, far from the ends.
        let leverage = (variance_ratio / (variance_ratio + 4.0)).sqrt();
        let size = leverage * part.len() as f64 - 0.5 * smoother.n_slots as f64;
        effective_size += resolution.share() * size.max(0.0);
    }
    let trend = robust::moving_average(&total, pattern.slots.values_per_cycle.round() as usize);
    subtract_multiple(&mut total, 1.0, &trend);
    smoother.remove_slot_means(&mut total);
    let mut values = vec![0.0; model.sample.len()];
    values[pattern.range.clone()].copy_from_slice(&total);
    Drift { pattern: index, growth: None, values, effective_size }
}

/// The Kalman smoother of a local level in each slot.
struct Smoother {
    slots: Vec<usize>,
    visits: Vec<usize>,
    n_slots: usize,
}

impl Smoother {
    fn new(pattern: &Pattern) -> Self {
        let slots = coarse_slots(pattern);
        let n_slots = pattern.slots.n_coarse();
        Self { visits: visit_numbers(&slots, n_slots), slots, n_slots }
    }

    /// Fits, clips the values that lie far from the fit, and fits again.
    fn robust_fit(&self, values: &[f64], variance_ratio: f64) -> Vec<f64> {
        let mut fitted = self.fit(values.to_vec(), variance_ratio);
        let mut errors = values.to_vec();
        subtract_multiple(&mut errors, 1.0, &fitted);
        let plain_scale = (sum_of_squares(&errors) / errors.len() as f64).sqrt();
        let scale = robust::deviation(&errors).max(LEAST_SCALE_SHARE * plain_scale);
        let limit = CLIPPING_CUTOFF * scale;
        for _ in 0..2 {
            for (fit, value) in fitted.iter_mut().zip(values) {
                *fit += (value - *fit).max(-limit).min(limit);
            }
            fitted = self.fit(fitted, variance_ratio);
        }
        fitted
    }

    fn fit(&self, mut values: Vec<f64>, variance_ratio: f64) -> Vec<f64> {
        let n_visits = self.visits.iter().max().map_or(0, |most| most + 1);
        let gains = std::iter::successors(Some(1.0), |&gain| Some(next_gain(gain, variance_ratio)));
        let gains: Vec<f64> = gains.take(n_visits).collect();
        let mut levels = vec![0.0; self.n_slots];
        for ((value, &slot), &visit) in values.iter_mut().zip(&self.slots).zip(&self.visits) {
            levels[slot] += gains[visit] * (*value - levels[slot]);
            *value = levels[slot];
        }
        // A gain is also the filtered variance, over that of the noise.
        let shares: Vec<f64> = gains.iter().map(|gain| gain / (gain + variance_ratio)).collect();
        for ((value, &slot), &visit) in values.iter_mut().zip(&self.slots).zip(&self.visits).rev() {
            *value += shares[visit] * (levels[slot] - *value);
            levels[slot] = *value;
        }
        values
    }

    /// The mean of each slot is the pattern's own business, since that is shrunk.
    fn remove_slot_means(&self, values: &mut [f64]) {
        let mut means = vec![0.0; self.n_slots];
        for ((value, &slot), &visit) in values.iter().zip(&self.slots).zip(&self.visits) {
            means[slot] += (value - means[slot]) / (visit + 1) as f64;
        }
        values.iter_mut().zip(&self.slots).for_each(|(value, &slot)| *value -= means[slot]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A local level's smoother minimises Σ (y − m)² + Σ (Δm)² / ratio, so the gradient is zero.
    #[test]
    fn the_smoother_solves_its_penalised_least_squares() {
        const N_SLOTS: usize = 3;
        let ratio = 0.2;
        let values: Vec<f64> = (0..32).map(|t| f64::from(t * t).sin()).collect();
        let slots: Vec<usize> = (0..values.len()).map(|t| t % N_SLOTS).collect();
        let smoother = Smoother { visits: visit_numbers(&slots, N_SLOTS), slots, n_slots: N_SLOTS };
        let levels = smoother.fit(values.clone(), ratio);
        for t in 0..values.len() {
            let neighbours = [t.wrapping_sub(N_SLOTS), t + N_SLOTS].map(|other| levels.get(other));
            let pull: f64 = neighbours.into_iter().flatten().map(|other| other - levels[t]).sum();
            assert!((values[t] - levels[t] + pull / ratio).abs() < 1e-12);
        }
    }
}

//! Patterns that change: gradually, as a random walk in each slot, or at once.

use std::ops::Range;
use std::rc::Rc;

use timegrain_fourier::Planner;
use timegrain_numerics::distribution::Distribution;
use timegrain_numerics::linear::{dot, mean, subtract_multiple};
use timegrain_numerics::robust::moving_average;

use crate::model::Model;
use crate::pattern::{Pattern, Slots};
use crate::sample::LEAST_NOISE;

/// The rates of drift that are tried, as the weight that a forecast gives to the latest cycle.
const SMOOTHING_WEIGHTS: [f64; 7] = [0.01, 0.025, 0.05, 0.1, 0.2, 0.35, 0.5];
/// A drift must lower the deviance by this, the 5% point for a variance that may be zero.
const LEAST_DRIFT_GAIN: f64 = 2.71;
/// Neither kind of change is sought in fewer cycles than twice this, and a break needs so many on
/// either side. In one cycle, a new pattern and a few outliers look alike.
const FEWEST_CYCLES: f64 = 1.75;
/// A new pattern must also last for this share of the series, the usual trimming of a test for a
/// structural break, or for so many cycles. A fortnight of holidays is no new week.
const LEAST_PIECE_SHARE: f64 = 0.15;
const AMPLE_CYCLES: f64 = 6.0;
/// The chance of a false break in a pattern.
const BREAK_LEVEL: f64 = 0.001;
/// A season may have so many patterns, one after another.
const MOST_PIECES: usize = 8;

/// The slow departure of a pattern from its mean.
#[derive(Debug, Clone)]
pub(crate) struct Drift {
    /// The pattern's position in the model.
    pub pattern: usize,
    /// The departure at each value of the sample.
    pub values: Vec<f64>,
    pub effective_size: f64,
}

/// The best rate of drift, and the fall in the deviance that it gives.
struct DriftFit {
    /// The variance of a slot's step from one cycle to the next, over that of the noise.
    variance_ratio: f64,
    gain: f64,
}

/// Splits each pattern where it breaks, and then lets each piece drift if it does.
pub(crate) fn allow_for_change(model: &mut Model, planner: &mut Planner) {
    let mut index = 0;
    let most_patterns = model.patterns.len() * MOST_PIECES;
    while index < model.patterns.len() {
        let position = likely_break(&model.patterns[index], &model.innovations().values);
        match position.filter(|_| model.patterns.len() < most_patterns) {
            Some(position) => split(model, index, position, planner),
            None => index += 1,
        }
    }
    for index in 0..model.patterns.len() {
        let pattern = &model.patterns[index];
        if !can_change(pattern) {
            continue;
        }
        let fit = best_drift(pattern, &model.innovations().values);
        if fit.gain > LEAST_DRIFT_GAIN {
            let drift = smoothed_drift(model, index, fit.variance_ratio);
            model.drifts.push(drift);
            model.deviance -= fit.gain - LEAST_DRIFT_GAIN;
        }
    }
}

/// Whether a pattern is seen often enough to show a change, and is as fine as its slots.
fn can_change(pattern: &Pattern) -> bool {
    let slots = &pattern.slots;
    pattern.range.len() as f64 >= 2.0 * FEWEST_CYCLES * slots.values_per_cycle
        && slots.n_coarse() <= 2 * slots.n_harmonics + 2
}

/// The coarse slot of each value in the pattern's range.
fn coarse_slots(pattern: &Pattern) -> Vec<usize> {
    let slots = &pattern.slots;
    slots.of_values[pattern.range.clone()].iter().map(|&slot| slots.coarse(slot)).collect()
}

/// Replaces a pattern by two that meet at `position`, and fits the model again.
fn split(model: &mut Model, index: usize, position: usize, planner: &mut Planner) {
    let slots = Rc::clone(&model.patterns[index].slots);
    let Range { start, end } = model.patterns[index].range;
    let pieces =
        [start..position, position..end].map(|range| Pattern::new(Rc::clone(&slots), range));
    model.patterns.splice(index..=index, pieces);
    model.fit_means(planner);
    model.clean();
    model.fit_noise();
    model.patterns.iter_mut().for_each(|pattern| pattern.shrinks = true);
    model.fit_means(planner);
    model.fit_noise();
}

/// Where the pattern changes at once, if that is significant and likelier than a drift.
fn likely_break(pattern: &Pattern, innovations: &[f64]) -> Option<usize> {
    if !can_change(pattern) {
        return None;
    }
    let errors = &innovations[pattern.range.clone()];
    let slots = coarse_slots(pattern);
    let n_slots = pattern.slots.n_coarse();
    let cycles_in_sample = innovations.len() as f64 / pattern.slots.values_per_cycle;
    let fewest_cycles = (LEAST_PIECE_SHARE * cycles_in_sample).clamp(FEWEST_CYCLES, AMPLE_CYCLES);
    let margin = (fewest_cycles * pattern.slots.values_per_cycle) as usize;
    let (position, explained, unexplained) = best_split(errors, &slots, n_slots, margin)?;

    let n = errors.len() as f64;
    let numerator_df = n_slots as f64;
    let denominator_df = n - 2.0 * numerator_df;
    let ratio = explained / (unexplained + n * LEAST_NOISE * LEAST_NOISE);
    let pvalue = Distribution::Fisher { numerator_df, denominator_df }
        .survival(ratio * denominator_df / numerator_df);
    let n_cycles = n / pattern.slots.values_per_cycle;
    if pvalue.is_nan() || pvalue * n_cycles > BREAK_LEVEL {
        return None;
    }
    // The drift's gain is a marginal likelihood, so the break's must be one too. Each slot's
    // change is given the variance that suits the data best, and the date any cycle.
    let chi_square = (n - numerator_df) * ratio.ln_1p();
    let signal = (ratio * denominator_df / numerator_df).max(1.0);
    let gain = chi_square - numerator_df * (1.0 + signal.ln()) - 2.0 * n_cycles.ln();
    (gain > best_drift(pattern, innovations).gain).then_some(pattern.range.start + position)
}

/// The position at which new means for the slots explain most, with the sums of squares that they
/// explain and leave.
fn best_split(
    errors: &[f64],
    slots: &[usize],
    n_slots: usize,
    margin: usize,
) -> Option<(usize, f64, f64)> {
    #[derive(Clone, Copy, Default)]
    struct Total {
        sum: f64,
        count: f64,
    }
    let explained_by = |total: Total| total.sum * total.sum / total.count.max(1.0);

    let mut before = vec![Total::default(); n_slots];
    let mut after = before.clone();
    for (&error, &slot) in errors.iter().zip(slots) {
        after[slot].sum += error;
        after[slot].count += 1.0;
    }
    let within_slots =
        dot::<f64, f64>(errors, errors) - after.iter().copied().map(explained_by).sum::<f64>();
    let mut explained = 0.0;
    let mut best = None;
    for (t, (&error, &slot)) in
        errors.iter().zip(slots).enumerate().take(errors.len().saturating_sub(margin))
    {
        explained -= explained_by(before[slot]) + explained_by(after[slot]);
        before[slot].sum += error;
        before[slot].count += 1.0;
        after[slot].sum -= error;
        after[slot].count -= 1.0;
        explained += explained_by(before[slot]) + explained_by(after[slot]);
        if t + 1 >= margin && best.is_none_or(|(_, most, _)| explained > most) {
            best = Some((t + 1, explained, (within_slots - explained).max(0.0)));
        }
    }
    best
}

/// The Kalman gain of a local level at each visit to its slot, from a diffuse start. The last holds
/// for all later visits.
fn kalman_gains(variance_ratio: f64, n_visits: usize) -> Vec<f64> {
    let mut gains = vec![1.0];
    let mut gain = 1.0;
    while gains.len() < n_visits {
        let predicted_variance = gain + variance_ratio;
        gain = predicted_variance / (predicted_variance + 1.0);
        gains.push(gain);
    }
    gains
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
/// can be measured on the innovations, as in a multiplicative seasonal ARIMA model.
fn best_drift(pattern: &Pattern, innovations: &[f64]) -> DriftFit {
    let errors = &innovations[pattern.range.clone()];
    let slots = coarse_slots(pattern);
    let n_slots = pattern.slots.n_coarse();
    let visits = visit_numbers(&slots, n_slots);
    let mut visit_counts = vec![0.0; visits.iter().max().map_or(0, |most| most + 1)];
    visits.iter().for_each(|&visit| visit_counts[visit] += 1.0);
    let n_counted = errors.len() as f64 - visit_counts[0];

    let deviance = |variance_ratio: f64| {
        let gains = kalman_gains(variance_ratio, visit_counts.len());
        let mut levels = vec![0.0; n_slots];
        let mut sum_of_squares = n_counted * LEAST_NOISE * LEAST_NOISE;
        for t in 0..errors.len() {
            let surprise = errors[t] - levels[slots[t]];
            levels[slots[t]] += gains[visits[t]] * surprise;
            sum_of_squares += surprise * surprise * (1.0 - gains[visits[t]]);
        }
        let log_determinant: f64 = gains
            .iter()
            .zip(&visit_counts)
            .skip(1)
            .map(|(gain, count)| -count * (-gain).ln_1p())
            .sum();
        n_counted * sum_of_squares.ln() + log_determinant
    };
    let fixed_deviance = deviance(0.0);
    let fits = SMOOTHING_WEIGHTS.map(|weight| {
        let variance_ratio = weight * weight / (1.0 - weight);
        DriftFit { variance_ratio, gain: fixed_deviance - deviance(variance_ratio) }
    });
    fits.into_iter().max_by(|a, b| a.gain.total_cmp(&b.gain)).expect("there are weights")
}

/// Smooths the residuals across cycles in each slot, as STL does, with the local level's smoother.
fn smoothed_drift(model: &Model, index: usize, variance_ratio: f64) -> Drift {
    let pattern = &model.patterns[index];
    let slots = coarse_slots(pattern);
    let n_slots = pattern.slots.n_coarse();
    let visits = visit_numbers(&slots, n_slots);
    let gains = kalman_gains(variance_ratio, visits.iter().max().map_or(0, |most| most + 1));

    let mut values = model.cleaned_residuals()[pattern.range.clone()].to_vec();
    remove_trend(&mut values, &pattern.slots);
    let mut levels = vec![0.0; n_slots];
    for t in 0..values.len() {
        levels[slots[t]] += gains[visits[t]] * (values[t] - levels[slots[t]]);
        values[t] = levels[slots[t]];
    }
    for t in (0..values.len()).rev() {
        let filtered_variance = gains[visits[t]];
        values[t] += filtered_variance / (filtered_variance + variance_ratio)
            * (levels[slots[t]] - values[t]);
        levels[slots[t]] = values[t];
    }
    remove_trend(&mut values, &pattern.slots);

    // The mean of each slot is the pattern's own business, since that is shrunk.
    let mut by_slot = vec![Vec::new(); n_slots];
    values.iter().zip(&slots).for_each(|(&value, &slot)| by_slot[slot].push(value));
    let means: Vec<f64> = by_slot.iter().map(|values| mean(values)).collect();
    let mut whole = vec![0.0; model.sample.len()];
    for t in 0..values.len() {
        whole[pattern.range.start + t] = values[t] - means[slots[t]];
    }

    // The smoother's weight on a value's own residual, far from the ends.
    let leverage = (variance_ratio / (variance_ratio + 4.0)).sqrt();
    let effective_size = (leverage * values.len() as f64 - 0.5 * n_slots as f64).max(0.0);
    Drift { pattern: index, values: whole, effective_size }
}

fn remove_trend(values: &mut [f64], slots: &Slots) {
    let trend = moving_average(values, slots.values_per_cycle.round() as usize);
    subtract_multiple(values, 1.0, &trend);
}

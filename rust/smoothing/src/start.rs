//! First states from simple statistics (Hyndman, Koehler, Ord and Snyder 2008, section 2.6.1).

use timegrain_numerics::linear::mean;
use timegrain_numerics::robust::moving_average;

use crate::form::{Form, Kind};
use crate::recursion::State;

/// The level and the trend are those of a line through so many values, or through two cycles.
const LINE_LENGTH: usize = 10;
/// A multiplicative season starts no lower than this, since values are divided by it.
const LEAST_FACTOR: f64 = 0.01;

/// Returns the seasonal effect of each place in the cycle, from the first value's. They are the
/// mean departures from a centred moving average, and themselves average 0, or 1 as factors.
///
/// The values have no gaps, and cover a cycle at least.
pub fn seasonal_effects(values: &[f64], period: usize, kind: Kind) -> Vec<f64> {
    let trend = moving_average(values, period);
    // Within half a cycle of an end the average is not centred, so those serve only a short series.
    let margin = if values.len() >= 2 * period { period / 2 } else { 0 };
    let mut totals = vec![0.0; period];
    let mut counts = vec![0.0; period];
    for t in margin..values.len() - margin {
        totals[t % period] += without_effect(values[t], trend[t], kind);
        counts[t % period] += 1.0;
    }
    let effects: Vec<f64> = totals.iter().zip(counts).map(|(total, count)| total / count).collect();
    let centre = mean(&effects);
    effects.iter().map(|&effect| without_effect(effect, centre, kind)).collect()
}

/// Returns the values with each gap filled by a straight line, or by the nearest value at an end.
pub fn interpolated(values: &[f64]) -> Vec<f64> {
    let mut filled = values.to_vec();
    let mut previous: Option<usize> = None;
    for (t, &value) in values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
        match previous {
            None => filled[..t].fill(value),
            Some(before) => {
                let slope = (value - values[before]) / (t - before) as f64;
                for gap in before + 1..t {
                    filled[gap] = values[before] + slope * (gap - before) as f64;
                }
            }
        }
        previous = Some(t);
    }
    if let Some(last) = previous {
        filled[last..].fill(values[last]);
    }
    filled
}

/// Returns a state from which a model of this form can start on the values.
pub fn first_state(values: &[f64], form: Form) -> State {
    let filled = interpolated(values);
    let length = LINE_LENGTH.max(2 * form.period).min(filled.len());
    let mut early = filled[..length].to_vec();
    let mut seasons = Vec::new();
    if let Some(kind) = form.season {
        seasons = seasonal_effects(&filled, form.period, kind);
        if kind == Kind::Multiplicative {
            seasons.iter_mut().for_each(|factor| *factor = factor.max(LEAST_FACTOR));
        }
        for (value, &effect) in early.iter_mut().zip(seasons.iter().cycle()) {
            *value = without_effect(*value, effect, kind);
        }
    }
    let early_mean = mean(&early);
    let slope = slope(&early);
    let intercept = early_mean - slope * (length + 1) as f64 / 2.0;
    let line_suits = !form.needs_positive_values() || intercept.min(intercept + slope) > 0.0;
    match form.trend {
        Some(Kind::Additive) if line_suits => State { level: intercept, trend: slope, seasons },
        Some(Kind::Multiplicative) if line_suits => {
            State { level: intercept, trend: 1.0 + slope / intercept, seasons }
        }
        Some(Kind::Multiplicative) => State { level: early[0], trend: 1.0, seasons },
        Some(Kind::Additive) => State { level: early[0], trend: 0.0, seasons },
        None => State { level: early_mean, trend: 0.0, seasons },
    }
}

fn without_effect(value: f64, effect: f64, kind: Kind) -> f64 {
    match kind {
        Kind::Additive => value - effect,
        Kind::Multiplicative => value / effect,
    }
}

/// That of the least-squares line through the values.
fn slope(values: &[f64]) -> f64 {
    let n = values.len() as f64;
    let middle = (n - 1.0) / 2.0;
    let product: f64 =
        values.iter().enumerate().map(|(t, value)| (t as f64 - middle) * value).sum();
    if n < 2.0 { 0.0 } else { 12.0 * product / (n * (n * n - 1.0)) }
}

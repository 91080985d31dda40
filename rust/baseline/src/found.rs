//! Adding the seasons that the data show without dates.

use timegrain_fourier::Planner;
use timegrain_numerics::linear::{dot, max_abs, mean, subtract_multiple};
use timegrain_numerics::robust::{deviation, median, moving_average};

use crate::clock::Clock;
use crate::cycle::Cycle;
use crate::edges;
use crate::frequency::{FAMILIAR_PERIODS, SHORTEST_DAY, is_mere_harmonic};
use crate::model::Model;
use crate::pattern::Pattern;
use crate::periodogram::plain_period;
use crate::seasons::with_season;

/// The logarithm of the Bayes factor that a period needs, as the best of a few familiar ones or as
/// the best of many.
const LEAST_FAMILIAR_EVIDENCE: f64 = 4.0;
const LEAST_EVIDENCE: f64 = 6.0;
/// At most so many periods are taken from the data.
const MOST_PERIODS: usize = 3;
/// None is sought in residuals below this share of the seasons, which is what the slots of a
/// fractional period leave of a series without noise.
const EXACT_SHARE: f64 = 0.005;
/// A longer familiar period than this is trusted only beside a shorter season.
const LONGEST_DAY: f64 = 1440.0;
const DAYS_IN_WEEK: f64 = 7.0;
/// Level shifts that happen to be evenly spaced are no season, if they lie so many rows apart.
const SHORTEST_LEVEL: f64 = 16.0;
/// A pattern makes a staircase if it cancels the trend's slope to within this share.
const STAIRCASE_TOLERANCE: f64 = 0.4;
/// It has two levels if those explain this share of its variance. They explain 0.81 of a sinusoid's.
const TWO_LEVEL_SHARE: f64 = 0.87;
/// A series that switches between two levels has a season once it has done so this often.
const FEWEST_SWITCHING_CYCLES: f64 = 8.0;

/// Adds the seasons that the data plainly show, one at a time.
pub(crate) fn add_seasons(model: &mut Model, clock: &Clock, planner: &mut Planner) {
    for _ in 0..MOST_PERIODS {
        let Some(period) = plain_period(model, planner) else { break };
        let Some(larger) = with_period(model, period, clock, planner) else { break };
        *model = larger;
        let sizes = model.patterns.iter().map(|pattern| max_abs(&pattern.profile));
        if model.variance(&model.innovations()).sqrt() < EXACT_SHARE * sizes.sum::<f64>() {
            break;
        }
    }
    model.patterns.sort_by(|a, b| a.slots.period.total_cmp(&b.slots.period));
}

/// The model with this period, if it adds enough. A week comes with its day, and a period takes
/// the place of those that are mere harmonics of it.
fn with_period<'a>(
    model: &Model<'a>,
    period: f64,
    clock: &Clock,
    planner: &mut Planner,
) -> Option<Model<'a>> {
    let mut add = |model: &Model<'a>, period: f64| {
        let is_familiar = FAMILIAR_PERIODS.contains(&period);
        let least_evidence = if is_familiar { LEAST_FAMILIAR_EVIDENCE } else { LEAST_EVIDENCE };
        let is_trusted = is_familiar && (period <= LONGEST_DAY || !model.patterns.is_empty());
        let mut larger = with_season(model, Cycle::Rows(period), clock, least_evidence, planner)?;
        edges::sharpen(&mut larger, 0..model.patterns.len() + 1, planner);
        (is_trusted || is_more_than_events(&larger)).then_some(larger)
    };
    let day = period / DAYS_IN_WEEK;
    if model.patterns.is_empty()
        && day >= SHORTEST_DAY
        && FAMILIAR_PERIODS.contains(&day)
        && let Some(with_day) = add(model, day)
    {
        return add(&with_day, period).or(Some(with_day));
    }
    let larger = add(model, period)?;
    let mut smaller = model.clone();
    smaller.patterns.retain(|pattern| !is_mere_harmonic(pattern.slots.period, period));
    if smaller.patterns.len() == model.patterns.len() {
        Some(larger)
    } else {
        add(&smaller, period)
    }
}

/// Whether the model's last pattern is more than some changes that happen to be evenly spaced.
fn is_more_than_events(model: &Model) -> bool {
    let pattern = &model.patterns[model.patterns.len() - 1];
    if pattern.slots.period < SHORTEST_LEVEL {
        return true;
    }
    let has_few_switches = pattern.n_cycles() < FEWEST_SWITCHING_CYCLES
        && two_level_share(&pattern.profile) > TWO_LEVEL_SHARE;
    // Where changes of any size share a slot, the pattern takes their mean. That has few degrees
    // of freedom and passes a test too easily, but it is small beside what it leaves.
    let has_changes = !model.events.is_empty() || model.outliers.has_jumps();
    !has_few_switches
        && !is_staircase(pattern, &model.sample.values)
        && (!has_changes || dominates(pattern, model.residuals()))
}

/// Whether a pattern is larger than the residuals' movements within a cycle.
fn dominates(pattern: &Pattern, mut residuals: Vec<f64>) -> bool {
    let trend = moving_average(&residuals, pattern.slots.values_per_cycle.round() as usize);
    subtract_multiple(&mut residuals, 1.0, &trend);
    let mean_square =
        dot::<f64, f64>(&pattern.profile, &pattern.profile) / pattern.profile.len() as f64;
    mean_square.sqrt() > deviation(&residuals)
}

/// The share of a profile's variance that lies between its positive and its negative effects.
fn two_level_share(profile: &[f64]) -> f64 {
    let (high, low): (Vec<f64>, Vec<f64>) = profile.iter().partition(|&&effect| effect > 0.0);
    let between = |side: &[f64]| side.len() as f64 * mean(side).powi(2);
    (between(&high) + between(&low)) / profile.iter().map(|effect| effect * effect).sum::<f64>()
}

/// Whether, for most of the cycle, the pattern falls as fast as the trend of the values rises.
fn is_staircase(pattern: &Pattern, values: &[f64]) -> bool {
    let n_slots = pattern.profile.len();
    let lag = n_slots / 4;
    let change = |slot: usize| pattern.profile[(slot + lag) % n_slots] - pattern.profile[slot];
    let width = (pattern.slots.values_per_cycle as usize).clamp(1, values.len());
    let rise = mean(&values[values.len() - width..]) - mean(&values[..width]);
    let trend_change = rise / (pattern.n_cycles() - 1.0) * lag as f64 / n_slots as f64;
    let net_changes: Vec<f64> = (0..n_slots).map(|slot| change(slot) + trend_change).collect();
    // The median of a jagged pattern's changes may cancel the trend by chance, but they are large.
    let sizes: Vec<f64> = net_changes.iter().map(|change| change.abs()).collect();
    median(&net_changes).abs() < STAIRCASE_TOLERANCE * trend_change.abs()
        && median(&sizes) < trend_change.abs()
}

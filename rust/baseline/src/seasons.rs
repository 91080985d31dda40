//! Choosing the seasons. Each is kept if it fits better than the noise can by itself.

use std::ops::Range;
use std::rc::Rc;

use timegrain_fourier::Planner;
use timegrain_numerics::linear::max_abs;
use timegrain_numerics::robust::{moving_average, quantile};

use crate::bands::bands;
use crate::baseline::{Reason, UnusedSeason};
use crate::calendar;
use crate::cleaning::Outliers;
use crate::clock::{Clock, Step};
use crate::cycle::Cycle;
use crate::days::Holiday;
use crate::drift;
use crate::evidence::Evidence;
use crate::frequency::FAMILIAR_PERIODS;
use crate::model::Model;
use crate::pattern::Pattern;
use crate::periodogram::plain_period;
use crate::sample::Sample;
use crate::slots::Slots;
use crate::whitening::Whitening;
use crate::{breaks, events};

/// The logarithm of the Bayes factor that a season needs. It trades weak seasons against false
/// ones, and `make study ONLY="false_seasons true_seasons"` measures both.
const LEAST_EVIDENCE: f64 = 2.1;
/// The same for a period that was found in the data, as the best of a few familiar ones or of many.
const LEAST_FAMILIAR_EVIDENCE: f64 = 4.0;
const LEAST_FOUND_EVIDENCE: f64 = 6.0;
/// A season must be seen twice. Two years may be a few days short, and 104 weeks are.
const FEWEST_CYCLES: f64 = 1.95;
/// At most so many periods are taken from the data.
const MOST_FOUND_PERIODS: usize = 3;
/// None is sought in residuals below this share of the seasons, which is what the slots of a
/// fractional period leave of a series without noise.
const EXACT_SHARE: f64 = 0.005;
/// A period that a longer one holds at most so many times is only one of its harmonics.
const MOST_REPEATS_OF_HARMONIC: f64 = 4.0;
/// A fractional period that was found is a harmonic if it lies within this share of one.
const HARMONIC_TOLERANCE: f64 = 0.002;
/// A found period of seven times a familiar one of at least so many rows is a week of days.
const SHORTEST_DAY: f64 = 24.0;
const DAYS_IN_WEEK: f64 = 7.0;

/// What is tried on a series.
#[derive(Debug, Clone)]
pub(crate) struct Candidates<'a> {
    pub clock: &'a Clock<'a>,
    /// Shortest first.
    pub cycles: Vec<Cycle>,
    /// Whether to look for periods in the data too.
    pub seeks_periods: bool,
    /// Whether to try the effects of the calendar.
    pub tries_calendar: bool,
    pub holidays: &'a [Holiday],
}

/// A fitted model, and the seasons that it leaves out.
pub(crate) struct Choice<'a> {
    pub model: Model<'a>,
    pub unused: Vec<UnusedSeason>,
}

/// The cycles that the dates suggest. The hour is part of the day wherever the day can be used.
pub(crate) fn suggested_cycles(step: Step, n_rows: usize) -> Vec<Cycle> {
    let mut cycles = Cycle::natural(step);
    if cycles.contains(&Cycle::Day) && is_seen_twice(Cycle::Day, step, n_rows) {
        cycles.retain(|&cycle| cycle != Cycle::Hour);
    }
    cycles
}

/// Whether so many rows hold enough cycles to tell a season from the noise.
pub(crate) fn is_seen_twice(cycle: Cycle, step: Step, n_rows: usize) -> bool {
    // Holidays that are absent leave a year of business days up to a twentieth short of rows.
    let allowance = if step == Step::BusinessDay && cycle == Cycle::Year { 0.96 } else { 1.0 };
    n_rows as f64 >= allowance * FEWEST_CYCLES * cycle.period(step)
}

/// Fits the candidates that the sample supports.
pub(crate) fn choose<'a>(
    sample: &'a Sample,
    candidates: &Candidates,
    planner: &mut Planner,
) -> Choice<'a> {
    let clock = candidates.clock;
    let mut model = Model::plain(sample);
    if candidates.tries_calendar {
        // The lengths of the months repeat each year, and must not pass for a season.
        calendar::try_length(&mut model, clock, planner);
    }
    let mut unused = Vec::new();
    for &cycle in &candidates.cycles {
        let period = cycle.period(clock.step);
        if !is_seen_twice(cycle, clock.step, sample.extent()) {
            unused.push(UnusedSeason { cycle, period, reason: Reason::TooShort });
        } else if let Some(larger) = with_season(&model, cycle, clock, LEAST_EVIDENCE, planner) {
            model = larger;
        } else {
            unused.push(UnusedSeason { cycle, period, reason: Reason::NotShown });
        }
    }
    if candidates.seeks_periods {
        add_found_seasons(&mut model, clock, planner);
    }
    refit_shorter_seasons(&mut model, planner);
    calendar::try_effects(&mut model, candidates, planner);
    Choice { model, unused }
}

/// Lets each season change, at once and gradually. A shorter one goes first, since its changes
/// would show in a longer one too.
pub(crate) fn allow_for_change(model: &mut Model, planner: &mut Planner) {
    let mut index = 0;
    while index < model.patterns.len() {
        let pieces = breaks::split_pattern(model, index, planner);
        index = pieces.end;
        pieces.for_each(|piece| drift::add_drift(model, piece));
    }
}

/// Adds the seasons that the data plainly show, one at a time.
fn add_found_seasons(model: &mut Model, clock: &Clock, planner: &mut Planner) {
    for _ in 0..MOST_FOUND_PERIODS {
        let Some(period) = plain_period(model, planner) else { break };
        let Some(larger) = with_found_season(model, period, clock, planner) else { break };
        *model = larger;
        let sizes = model.patterns.iter().map(|pattern| max_abs(&pattern.profile));
        if model.variance(&model.innovations()).sqrt() < EXACT_SHARE * sizes.sum::<f64>() {
            break;
        }
    }
    model.patterns.sort_by(|a, b| a.slots.period.total_cmp(&b.slots.period));
}

/// The model with a period that was found, if it adds enough. A week comes with its day, and a
/// period takes the place of those that are mere harmonics of it.
fn with_found_season<'a>(
    model: &Model<'a>,
    period: f64,
    clock: &Clock,
    planner: &mut Planner,
) -> Option<Model<'a>> {
    let mut add = |model: &Model<'a>, period: f64| {
        let is_familiar = FAMILIAR_PERIODS.contains(&period);
        let least_evidence =
            if is_familiar { LEAST_FAMILIAR_EVIDENCE } else { LEAST_FOUND_EVIDENCE };
        with_season(model, Cycle::Rows(period), clock, least_evidence, planner)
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

/// Whether a period is better told as a part of a longer one's pattern than as a season.
fn is_mere_harmonic(shorter: f64, longer: f64) -> bool {
    let repeats = longer / shorter;
    let is_harmonic = (repeats / repeats.round() - 1.0).abs() < HARMONIC_TOLERANCE;
    let is_season =
        longer > SHORTEST_DAY && (shorter >= SHORTEST_DAY || FAMILIAR_PERIODS.contains(&shorter));
    is_harmonic && (repeats.round() <= MOST_REPEATS_OF_HARMONIC || !is_season)
}

/// The model with one more season, if the logarithm of its Bayes factor is at least this.
pub(crate) fn with_season<'a>(
    model: &Model<'a>,
    cycle: Cycle,
    clock: &Clock,
    least_evidence: f64,
    planner: &mut Planner,
) -> Option<Model<'a>> {
    let sample = model.sample;
    let slots = Rc::new(Slots::new(cycle, clock, sample));
    let pattern = Pattern::new(Rc::clone(&slots), 0..sample.len(), &model.patterns);
    let size = pattern.effective_size();
    if size == 0.0 || size + 1.0 > model.residual_degrees_of_freedom() {
        return None;
    }
    let index = model.patterns.len();
    let mut larger = model.clone();
    larger.patterns.push(pattern);
    let mut residuals = model.residuals();
    if slots.n_coarse() <= 2 * slots.n_harmonics + 2 {
        residuals = without_slot_medians(residuals, &slots);
    }
    larger.outliers = Outliers::find(&residuals, &larger).into();
    // The events and the filter that were fitted without the season may have learnt to imitate it.
    larger.events.clear();
    larger.set_filter(Whitening::NEUTRAL);
    larger.fit_patterns(index..index + 1, planner);
    fit_by_least_squares(&mut larger, index..index + 1, planner);

    let evidence = evidence(&larger, index, planner);
    // A pattern that turns into its opposite has no mean to show.
    let has_break =
        || breaks::likely_break(&larger.patterns[index], &larger.innovations()).is_some();
    if evidence.log_factor < least_evidence && !(index == 0 && has_break()) {
        return None;
    }
    larger.patterns[index].shrink(evidence.shrinkages, planner);
    larger.fit_means(planner);
    larger.fit_noise();
    Some(larger)
}

/// Improves a first fit of some patterns, together with the outliers, the filter and the events.
pub(crate) fn fit_by_least_squares(
    model: &mut Model,
    indices: Range<usize>,
    planner: &mut Planner,
) {
    model.clean();
    model.fit_noise();
    model.fit_patterns(indices.clone(), planner);
    for index in indices {
        events::add(model, index, planner);
    }
}

/// Shrinks some patterns that were fitted by least squares, and fits the model again.
pub(crate) fn shrink(model: &mut Model, indices: Range<usize>, planner: &mut Planner) {
    let found: Vec<Evidence> = indices.clone().map(|i| evidence(model, i, planner)).collect();
    for (index, evidence) in indices.zip(found) {
        model.patterns[index].shrink(evidence.shrinkages, planner);
    }
    model.fit_means(planner);
    model.fit_noise();
}

/// What the data say of a pattern that was fitted by least squares.
pub(crate) fn evidence(model: &Model, index: usize, planner: &mut Planner) -> Evidence {
    let pattern = &model.patterns[index];
    Evidence::new(&bands(model, pattern, planner), pattern.slots.n_harmonics)
}

/// The shorter seasons were shrunk while the longest still counted as noise.
fn refit_shorter_seasons(model: &mut Model, planner: &mut Planner) {
    let shorter = 0..model.patterns.len().saturating_sub(1);
    if shorter.is_empty() {
        return;
    }
    for index in 0..model.patterns.len() {
        let Pattern { slots, range, .. } = model.patterns[index].clone();
        let unshrunk = Pattern::new(slots, range, &model.patterns);
        if shorter.contains(&index) {
            model.patterns[index].shrinkages = unshrunk.shrinkages;
        }
    }
    model.fit_patterns(shorter.clone(), planner);
    shrink(model, shorter, planner);
}

/// The values less a first pattern that no outlier moves: the median in each slot, of the values
/// less their mean over a cycle.
fn without_slot_medians(mut values: Vec<f64>, slots: &Slots) -> Vec<f64> {
    let trend = moving_average(&values, slots.values_per_cycle.round() as usize);
    let mut by_slot = vec![Vec::new(); slots.n_coarse()];
    for (t, &slot) in slots.of_values.iter().enumerate() {
        by_slot[slots.coarse(slot)].push(values[t] - trend[t]);
    }
    // Of two values, the one nearer to zero is the less likely to be an outlier.
    by_slot.iter_mut().filter(|values| values.len() == 2).for_each(|values| values.push(0.0));
    let medians: Vec<f64> = by_slot.iter_mut().map(|values| quantile(values, 0.5)).collect();
    for (value, &slot) in values.iter_mut().zip(&slots.of_values) {
        *value -= medians[slots.coarse(slot)];
    }
    values
}

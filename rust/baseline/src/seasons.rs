//! Choosing the seasons. Each is kept if it fits better than the noise can by itself.

use std::ops::Range;
use std::rc::Rc;

use timegrain_fourier::Planner;
use timegrain_numerics::robust::{moving_average, quantile};

use crate::bands::bands;
use crate::baseline::{Reason, UnusedSeason};
use crate::cleaning::Outliers;
use crate::clock::{Clock, Step};
use crate::cycle::Cycle;
use crate::days::Holiday;
use crate::evidence::Evidence;
use crate::model::Model;
use crate::pattern::Pattern;
use crate::sample::Sample;
use crate::slots::Slots;
use crate::whitening::Whitening;
use crate::{breaks, calendar, concentration, drift, edges, events, found};

/// The logarithm of the Bayes factor that a season needs. It trades weak seasons against false
/// ones, and `make study ONLY="false_seasons true_seasons"` measures both.
const LEAST_EVIDENCE: f64 = 2.1;
/// A break alone shows a season only in noise whose concentration is below this.
const MOST_BREAK_CONCENTRATION: f64 = 2.0;
/// A season must be seen twice. Two years may be a few days short, and 104 weeks are.
const FEWEST_CYCLES: f64 = 1.95;

/// What is tried on a series.
#[derive(Debug, Clone)]
pub(crate) struct Candidates<'a> {
    pub clock: &'a Clock<'a>,
    /// Shortest first.
    pub cycles: Vec<Cycle>,
    /// The rows from the series' first value to its last, be they special days or not.
    pub extent: usize,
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
        calendar::try_length(&mut model, clock, planner);
    }
    let mut unused = Vec::new();
    for &cycle in &candidates.cycles {
        let period = cycle.period(clock.step);
        if !is_seen_twice(cycle, clock.step, candidates.extent) {
            unused.push(UnusedSeason { cycle, period, reason: Reason::TooShort });
        } else if let Some(larger) = with_suggested_season(&model, cycle, clock, planner) {
            model = larger;
        } else {
            unused.push(UnusedSeason { cycle, period, reason: Reason::NotShown });
        }
    }
    if candidates.seeks_periods {
        found::add_seasons(&mut model, clock, planner);
    }
    refit_shorter_seasons(&mut model, planner);
    calendar::try_effects(&mut model, candidates, planner);
    Choice { model, unused }
}

/// The model with a season that shows by its harmonics, or else by an edge alone.
fn with_suggested_season<'a>(
    model: &Model<'a>,
    cycle: Cycle,
    clock: &Clock,
    planner: &mut Planner,
) -> Option<Model<'a>> {
    let has_edge = edges::show_season(model, &Slots::new(cycle, clock, model.sample));
    let least_evidence = if has_edge { f64::NEG_INFINITY } else { LEAST_EVIDENCE };
    let mut larger = with_season(model, cycle, clock, least_evidence, planner)?;
    edges::sharpen(&mut larger, 0..model.patterns.len() + 1, planner);
    Some(larger)
}

/// Lets each season change, at once and gradually. A shorter one goes first, since its changes
/// would show in a longer one too.
pub(crate) fn allow_for_change(model: &mut Model, planner: &mut Planner) {
    let mut index = 0;
    while index < model.patterns.len() {
        let pieces = breaks::split_pattern(model, index, planner);
        index = pieces.end;
        if pieces.len() > 1 {
            edges::sharpen(model, pieces.clone(), planner);
        }
        pieces.for_each(|piece| drift::add_drift(model, piece));
    }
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
    if evidence.log_factor < least_evidence && !shows_by_its_break(&larger, index) {
        return None;
    }
    larger.patterns[index].shrink(evidence.shrinkages, planner);
    larger.fit_means(planner);
    larger.fit_noise();
    Some(larger)
}

/// Whether a pattern breaks, and the shorter ones do not change. One that turns into its opposite
/// has no mean to show.
fn shows_by_its_break(model: &Model, index: usize) -> bool {
    let innovations = model.innovations();
    let breaks = |pattern: &Pattern| breaks::likely_break(pattern, &innovations).is_some();
    let changes =
        |pattern: &Pattern| breaks(pattern) || !drift::drift_fits(pattern, &innovations).is_empty();
    let is_even =
        || concentration::in_cycle(&model.patterns[index], &innovations) < MOST_BREAK_CONCENTRATION;
    breaks(&model.patterns[index]) && is_even() && !model.patterns[..index].iter().any(changes)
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

/// Makes the next fit of some patterns one by least squares.
pub(crate) fn unshrink(model: &mut Model, indices: Range<usize>) {
    for index in indices {
        let Pattern { slots, range, .. } = &model.patterns[index];
        let plain = Pattern::new(Rc::clone(slots), range.clone(), &model.patterns);
        model.patterns[index].shrinkages = plain.shrinkages;
    }
}

/// What the data say of a pattern that was fitted by least squares.
pub(crate) fn evidence(model: &Model, index: usize, planner: &mut Planner) -> Evidence {
    let pattern = &model.patterns[index];
    let innovations = model.innovations();
    let bands = bands(model, pattern, &innovations, planner);
    let evidence = Evidence::new(&bands, pattern.slots.n_harmonics);
    Evidence {
        log_factor: evidence.log_factor / concentration::in_cycle(pattern, &innovations),
        ..evidence
    }
}

/// The shorter seasons were shrunk while the longest still counted as noise.
fn refit_shorter_seasons(model: &mut Model, planner: &mut Planner) {
    let shorter = 0..model.patterns.len().saturating_sub(1);
    if shorter.is_empty() {
        return;
    }
    unshrink(model, shorter.clone());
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

//! Choosing the seasons. Each is kept if it fits better than the noise can by itself.

use std::rc::Rc;

use timegrain_fourier::Planner;
use timegrain_numerics::robust::{moving_average, quantile};

use crate::baseline::{Reason, UnusedSeason};
use crate::calendar;
use crate::cleaning::Outliers;
use crate::clock::{Clock, Step};
use crate::cycle::Cycle;
use crate::days::Holiday;
use crate::drift;
use crate::model::Model;
use crate::pattern::{Pattern, Slots};
use crate::periodogram::plain_period;
use crate::sample::Sample;
use crate::whitening::Whitening;

/// The nominal level of the test for a season. The harmonics are chosen from the data, so the true
/// level is higher: `make study ONLY=false_seasons` measures it.
const LEVEL: f64 = 0.01;
/// The same for a period that was found in the data, as the best of many.
const FOUND_LEVEL: f64 = 1e-4;
/// A season must be seen twice. Two years may be a few days short, and 104 weeks are.
const FEWEST_CYCLES: f64 = 1.95;
/// At most so many periods are taken from the data.
const MOST_FOUND_PERIODS: usize = 3;
/// A period that a longer one holds at most so many times is only one of its harmonics.
const MOST_REPEATS_OF_HARMONIC: f64 = 6.0;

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
    let mut model = Model::plain(sample, planner);
    if candidates.tries_calendar {
        // The lengths of the months repeat each year, and must not pass for a season.
        calendar::try_length(&mut model, clock, planner);
    }
    let mut unused = Vec::new();
    for &cycle in &candidates.cycles {
        let period = cycle.period(clock.step);
        if !is_seen_twice(cycle, clock.step, sample.extent()) {
            unused.push(UnusedSeason { cycle, period, reason: Reason::TooShort });
        } else if let Some(larger) = with_season(&model, cycle, clock, LEVEL, planner) {
            model = larger;
        } else {
            unused.push(UnusedSeason { cycle, period, reason: Reason::NotShown });
        }
    }
    if candidates.seeks_periods {
        add_found_seasons(&mut model, clock, planner);
    }
    calendar::try_effects(&mut model, candidates, planner);
    drift::allow_for_change(&mut model, planner);
    Choice { model, unused }
}

/// Adds the seasons that the data plainly show, one at a time.
fn add_found_seasons(model: &mut Model, clock: &Clock, planner: &mut Planner) {
    for _ in 0..MOST_FOUND_PERIODS {
        let Some(period) = plain_period(model, planner) else { break };
        let mut smaller = model.clone();
        smaller.patterns.retain(|pattern| {
            let repeats = period / pattern.slots.period;
            repeats.fract() != 0.0 || repeats > MOST_REPEATS_OF_HARMONIC
        });
        match with_season(&smaller, Cycle::Rows(period), clock, FOUND_LEVEL, planner) {
            Some(larger) => *model = larger,
            None => break,
        }
    }
    model.patterns.sort_by(|a, b| a.slots.period.total_cmp(&b.slots.period));
}

/// The model with one more season, if that is significant at this level.
pub(crate) fn with_season<'a>(
    model: &Model<'a>,
    cycle: Cycle,
    clock: &Clock,
    level: f64,
    planner: &mut Planner,
) -> Option<Model<'a>> {
    let sample = model.sample;
    let slots = Rc::new(Slots::new(cycle, clock, sample));
    let n_coefficients = 2 * slots.n_harmonics;
    if n_coefficients == 0 || n_coefficients as f64 > model.residual_degrees_of_freedom() {
        return None;
    }
    let mut larger = model.clone();
    let remainder = without_slot_medians(model.residuals(), &slots);
    larger.patterns.push(Pattern::new(slots, 0..sample.len()));
    larger.outliers = Outliers::find(&remainder, sample, &larger.lags(), larger.leverage());

    // The filter that was fitted without the season may have learnt to cancel it.
    larger.whitening = Whitening::NEUTRAL;
    larger.fit_means(planner);
    larger.fit_noise();
    larger.patterns.last_mut()?.shrinks = true;
    larger.fit_means(planner);
    let size = larger.patterns.last()?.size();
    if size == 0.0 {
        return None;
    }
    larger.clean();
    larger.fit_means(planner);
    larger.fit_noise();

    let mut smaller = model.clone();
    smaller.outliers = larger.outliers.clone();
    smaller.fit_means(planner);
    smaller.fit_noise();
    (larger.pvalue_against(&smaller, larger.patterns.last()?.size()) <= level).then_some(larger)
}

/// The values less a first pattern that no outlier moves: the median in each slot, of the values
/// less their mean over a cycle.
fn without_slot_medians(mut values: Vec<f64>, slots: &Slots) -> Vec<f64> {
    let trend = moving_average(&values, slots.values_per_cycle.round() as usize);
    let mut by_slot = vec![Vec::new(); slots.n_coarse()];
    for (t, &slot) in slots.of_values.iter().enumerate() {
        by_slot[slots.coarse(slot)].push(values[t] - trend[t]);
    }
    let medians: Vec<f64> = by_slot.iter_mut().map(|values| quantile(values, 0.5)).collect();
    for (value, &slot) in values.iter_mut().zip(&slots.of_values) {
        *value -= medians[slots.coarse(slot)];
    }
    values
}

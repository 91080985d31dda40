//! Turning a fitted model into the parts of a baseline, and their effects at each row.

use crate::baseline::{Baseline, Component, Season, Source};
use crate::calendar::CalendarEffect;
use crate::clock::Clock;
use crate::days::Holiday;
use crate::growth::time_from_middle;
use crate::model::Model;

/// Adds each season with its latest pattern, and its component with the patterns that it had.
pub(crate) fn add_seasons(
    model: &Model,
    clock: &Clock,
    baseline: &mut Baseline,
    components: &mut Vec<Component>,
) {
    let indices: Vec<usize> = (0..model.patterns.len()).collect();
    let cycle = |index: usize| model.patterns[index].slots.cycle;
    for pieces in indices.chunk_by(|&a, &b| cycle(a) == cycle(b)) {
        let slots = cycle(pieces[0]).slots(clock);
        let mut values = Vec::with_capacity(slots.len());
        let mut breaks = Vec::new();
        let mut season = follow_pattern(model, pieces[0], &slots, &mut values);
        for &piece in &pieces[1..] {
            breaks.push(values.len());
            season = follow_pattern(model, piece, &slots, &mut values);
        }
        components.push(Component { source: Source::Season(baseline.seasons.len()), values });
        baseline.seasons.push(Season { breaks, ..season });
    }
}

/// Appends a pattern's effect at each row until the next pattern's first, and returns the season
/// as it then is. `row_slots` has the cycle's own slot for every row.
fn follow_pattern(
    model: &Model,
    index: usize,
    row_slots: &[usize],
    values: &mut Vec<f64>,
) -> Season {
    let sample = model.sample;
    let pattern = &model.patterns[index];
    let slots = &pattern.slots;
    let drifts = || model.drifts.iter().filter(|drift| drift.pattern == index);
    let growth = drifts().find_map(|drift| drift.growth).unwrap_or(0.0);
    let wandering = drifts().find(|drift| drift.growth.is_none());
    let coarse: Vec<usize> = (0..slots.n_slots).map(|slot| slots.coarse(slot)).collect();

    // A row without a value takes the departure that its slot had last.
    let mut departures = vec![0.0; slots.n_coarse()];
    let mut factor = 1.0 + growth * time_from_middle(pattern, pattern.range.start);
    let mut next = pattern.range.start;
    let end_row = sample.rows.get(pattern.range.end).copied().unwrap_or(row_slots.len());
    for row in values.len()..end_row {
        let slot = slots.of_cycle[row_slots[row]];
        if sample.rows.get(next) == Some(&row) {
            departures[coarse[slot]] = wandering.map_or(0.0, |drift| drift.values[next]);
            factor = 1.0 + growth * time_from_middle(pattern, next);
            next += 1;
        }
        values.push(sample.unit * (factor * pattern.profile[slot] + departures[coarse[slot]]));
    }
    let latest =
        |&slot: &usize| sample.unit * (factor * pattern.profile[slot] + departures[coarse[slot]]);
    Season {
        profile: slots.of_cycle.iter().map(latest).collect(),
        drifts: drifts().next().is_some(),
        ..Season::fixed(pattern, sample.unit)
    }
}

/// Adds each effect of the calendar, and its component.
pub(crate) fn add_calendar(
    model: &Model,
    clock: &Clock,
    holidays: &[Holiday],
    baseline: &mut Baseline,
    components: &mut Vec<Component>,
) {
    let mut coefficients = model.calendar_coefficients().iter().map(|x| model.sample.unit * x);
    for term in &model.calendar {
        let coefficients = coefficients.by_ref().take(term.columns.len()).collect();
        let effect =
            CalendarEffect { kind: term.kind, coefficients, centres: term.centres.clone() };
        let values = effect.values(clock, holidays);
        components.push(Component { source: Source::Calendar(term.kind), values });
        baseline.calendar.push(effect);
    }
}

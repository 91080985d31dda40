//! The sharp edges of a long pattern, such as those of opening hours or of a nightly job.
//!
//! An edge spreads a little power over every harmonic, so shrinking them would blur it, and leave
//! an outlier in each cycle. Edges are therefore fitted apart, and the harmonics take the rest.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use timegrain_fourier::Planner;
use timegrain_numerics::linear::mean;
use timegrain_numerics::robust::{deviation, local_deviations, median};

use crate::cycle::Cycle;
use crate::model::Model;
use crate::pattern::Pattern;
use crate::seasons::{shrink, unshrink};
use crate::slots::Slots;

/// In a shorter cycle, an edge of outlier size has enough power for the harmonics to keep it.
const FEWEST_SLOTS: usize = 48;
/// An edge must show in this share of the cycles, which is all of three, or five days of seven.
const RECURRING_SHARE: f64 = 0.67;
/// The bound on the chance of a false edge. One that makes a season needs the first. In a season
/// that is there, a false edge only costs one coefficient.
const SEASON_LEVEL: f64 = 0.001;
const LEVEL: f64 = 0.2;
/// Some edges show only beside others, as a day's do beside its week's. This bounds the cost.
const MOST_ROUNDS: usize = 4;
/// The scale of a difference looks so many values to either side, as that of an outlier does.
const SCALE_REACH: usize = 20;

/// A step that recurs between one slot and the next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Edge {
    /// The slot after the step.
    pub slot: usize,
    pub size: f64,
}

/// The steps into one slot.
struct Steps {
    slot: usize,
    /// The position of the value before each.
    positions: Vec<usize>,
}

/// Whether the model's residuals have an edge in this cycle, which shows that it is a season.
pub(crate) fn show_season(model: &Model, slots: &Slots) -> bool {
    !in_residuals(model, slots, 0..model.sample.len(), SEASON_LEVEL).is_empty()
}

/// Gives these patterns any edges that their harmonics miss, and fits the harmonics again.
pub(crate) fn sharpen(model: &mut Model, indices: Range<usize>, planner: &mut Planner) {
    for _ in 0..MOST_ROUNDS {
        let mut is_changed = false;
        for index in indices.clone() {
            let edges = missed_by(model, index);
            if !edges.is_empty() {
                model.patterns[index].add_edges(&edges);
                refit(model, indices.clone(), planner);
                is_changed = true;
            }
        }
        if !is_changed {
            break;
        }
    }
}

/// The edges that a pattern lacks, each with the median size that it has beside the other edges.
fn missed_by(model: &Model, index: usize) -> Vec<Edge> {
    let Pattern { slots, range, .. } = &model.patterns[index];
    let found = in_residuals(model, slots, range.clone(), LEVEL);
    if found.is_empty() {
        return Vec::new();
    }
    let mut values = model.residuals();
    model.patterns.iter().for_each(|pattern| pattern.add_harmonics_to(&mut values));
    let values = &values[range.clone()];
    let edge = |Steps { slot, positions }: Steps| {
        let sizes: Vec<f64> = positions.iter().map(|&t| values[t + 1] - values[t]).collect();
        Edge { slot, size: median(&sizes) }
    };
    found.into_iter().map(edge).collect()
}

/// An edge of the week has the day's harmonics too, so the patterns are fitted together.
fn refit(model: &mut Model, indices: Range<usize>, planner: &mut Planner) {
    unshrink(model, indices.clone());
    model.fit_patterns(indices.clone(), planner);
    model.clean();
    model.fit_noise();
    model.fit_patterns(indices.clone(), planner);
    shrink(model, indices, planner);
}

/// The effect of some edges in each slot. Each is a sawtooth, which falls back over the cycle.
pub(crate) fn profile(edges: &[Edge], n_slots: usize) -> Vec<f64> {
    let rise: f64 = edges.iter().map(|edge| edge.size).sum();
    let mut profile = vec![-rise / n_slots as f64; n_slots];
    edges.iter().for_each(|edge| profile[edge.slot] += edge.size);
    for slot in 1..n_slots {
        profile[slot] += profile[slot - 1];
    }
    let centre = mean(&profile);
    profile.iter().map(|effect| effect - centre).collect()
}

/// The steps that recur in this range of the model's residuals.
fn in_residuals(model: &Model, slots: &Slots, range: Range<usize>, level: f64) -> Vec<Steps> {
    // The edges of a year are those of its special days.
    let is_whole = slots.period.fract() == 0.0 && slots.cycle != Cycle::Year;
    if !is_whole || slots.n_slots < FEWEST_SLOTS {
        return Vec::new();
    }
    let residuals = &model.residuals()[range.clone()];
    let least_scale = model.sample.least_scale;
    recurring_steps(residuals, &slots.of_values[range], slots.n_slots, least_scale, level)
}

/// Tests each slot by the ranks of the steps into it, which holds for noise with any tail.
fn recurring_steps(
    values: &[f64],
    slots: &[usize],
    n_slots: usize,
    least_scale: f64,
    level: f64,
) -> Vec<Steps> {
    let steps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let least = deviation(&steps).max(SQRT_2 * least_scale);
    let scales = local_deviations(&steps, SCALE_REACH, least);
    let mut positions = vec![Vec::new(); n_slots];
    for t in (0..steps.len()).filter(|&t| slots[t + 1] == (slots[t] + 1) % n_slots) {
        positions[slots[t + 1]].push(t);
    }
    let standardised = |&t: &usize| steps[t] / scales[t];
    let all = sorted(positions.iter().flatten().map(standardised));
    // Each slot is tested in both directions.
    let threshold = (2.0 * n_slots as f64 / level).ln();
    let recur = |Steps { positions, .. }: &Steps| {
        positions.len() > 1 && rarity(&sorted(positions.iter().map(standardised)), &all) > threshold
    };
    let by_slot = positions.into_iter().enumerate();
    by_slot.map(|(slot, positions)| Steps { slot, positions }).filter(recur).collect()
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// Minus the logarithm of Chernoff's bound on the chance that most of a sample from `all` lies as
/// far to one side as most of `own` does. Both are in order.
fn rarity(own: &[f64], all: &[f64]) -> f64 {
    let n = own.len();
    let count = (RECURRING_SHARE * n as f64).ceil() as usize;
    let n_as_low = all.partition_point(|&value| value <= own[count - 1]);
    let n_as_high = all.len() - all.partition_point(|&value| value < own[n - count]);
    let chance = n_as_low.min(n_as_high) as f64 / all.len() as f64;
    let share = count as f64 / n as f64;
    if chance >= share {
        return 0.0;
    }
    let term =
        |seen: f64, expected: f64| if seen > 0.0 { seen * (seen / expected).ln() } else { 0.0 };
    n as f64 * (term(share, chance) + term(1.0 - share, 1.0 - chance))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_opposite_edges_make_a_box() {
        let edges = [Edge { slot: 1, size: 6.0 }, Edge { slot: 3, size: -6.0 }];
        assert_eq!(profile(&edges, 6), [-2.0, 4.0, 4.0, -2.0, -2.0, -2.0]);
    }

    #[test]
    fn the_rarity_of_a_whole_sample_is_exact() {
        let all: Vec<f64> = (0..100).map(f64::from).collect();
        // Each of three draws is among the top five with a chance of one in twenty.
        assert!((rarity(&[95.0, 97.0, 99.0], &all) - 8000_f64.ln()).abs() < 1e-12);
        assert!((rarity(&[0.0, 1.0, 4.0], &all) - 8000_f64.ln()).abs() < 1e-12);
    }
}

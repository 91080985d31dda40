//! Seasons in the size of the noise.
//!
//! The square root of an innovation's size is nearly Gaussian, and its mean is proportional to the
//! square root of the deviation. Its seasons are found as those of the series were.

use timegrain_fourier::Planner;
use timegrain_numerics::distribution::Distribution;
use timegrain_numerics::linear::{dot, max_abs, mean};
use timegrain_series::Observed;

use crate::baseline::Season;
use crate::clock::Clock;
use crate::cycle::Cycle;
use crate::model::Model;
use crate::sample::{LEAST_NOISE, Sample};
use crate::scale::Transform;
use crate::seasons::{is_seen_twice, with_season};
use crate::slots::Slots;

/// The logarithm of the Bayes factor that a season of the variance needs.
const LEAST_EVIDENCE: f64 = 4.0;
/// A cycle is fitted only if the plain means of its parts differ at this level, which saves time.
const SCREEN_LEVEL: f64 = 0.01;
/// That screen cuts a cycle into at most so many parts.
const SCREEN_PARTS: usize = 12;
/// A variance needs more cycles than a mean: with fewer, the residuals of a slot mirror each other.
const CYCLES_PER_CYCLE_NEEDED: usize = 2;
/// The root of a deviation is taken as at least this share of the usual one, so the deviation as a
/// fifth. A slot that is always zero would otherwise get all the weight.
const LEAST_ROOT_DEVIATION: f64 = 0.45;

/// The seasons in the noise of a model. Each profile adds to the root of the relative deviation.
pub(crate) fn seasons(
    model: &Model,
    cycles: &[Cycle],
    clock: &Clock,
    planner: &mut Planner,
) -> Vec<Season> {
    if cycles.is_empty() {
        return Vec::new();
    }
    let innovations = model.spiky_innovations();
    // The rounding errors of a series without noise repeat with its seasons.
    if max_abs(&innovations) < LEAST_NOISE {
        return Vec::new();
    }
    let roots: Vec<f64> = innovations.iter().map(|error| error.abs().sqrt()).collect();
    let usual_root = mean(&roots);
    let n_rows = model.sample.extent() / CYCLES_PER_CYCLE_NEEDED;
    let is_promising = |&&cycle: &&Cycle| {
        is_seen_twice(cycle, clock.step, n_rows)
            && parts_differ(&roots, &Slots::new(cycle, clock, model.sample))
    };
    let promising: Vec<Cycle> = cycles.iter().filter(is_promising).copied().collect();
    if promising.is_empty() {
        return Vec::new();
    }

    let mut relative_roots = vec![f64::NAN; clock.rows.len()];
    for (&row, root) in model.sample.rows.iter().zip(roots) {
        relative_roots[row] = root / usual_root;
    }
    let sample = Sample::new(&Observed::fine(&relative_roots), Transform::Identity);
    let mut sizes = Model::plain(&sample);
    for cycle in promising {
        if let Some(larger) = with_season(&sizes, cycle, clock, LEAST_EVIDENCE, planner) {
            sizes = larger;
        }
    }
    sizes.patterns.iter().map(|pattern| Season::fixed(pattern, sample.unit)).collect()
}

/// The weight of each row under these seasons, or nothing if there are none.
pub(crate) fn weights(seasons: &[Season], clock: &Clock) -> Vec<f64> {
    if seasons.is_empty() {
        return Vec::new();
    }
    let mut roots = vec![1.0; clock.rows.len()];
    for season in seasons {
        roots.iter_mut().zip(season.values(clock)).for_each(|(root, effect)| *root += effect);
    }
    roots.iter().map(|root| root.max(LEAST_ROOT_DEVIATION).powi(-4)).collect()
}

/// A one-way analysis of variance over the parts of a cycle.
fn parts_differ(values: &[f64], slots: &Slots) -> bool {
    let n_parts = slots.n_slots.min(SCREEN_PARTS);
    let centre = mean(values);
    let centred: Vec<f64> = values.iter().map(|value| value - centre).collect();
    let mut sums = vec![0.0; n_parts];
    let mut counts = vec![f64::MIN_POSITIVE; n_parts];
    for (value, slot) in centred.iter().zip(&slots.of_values) {
        sums[slot * n_parts / slots.n_slots] += value;
        counts[slot * n_parts / slots.n_slots] += 1.0;
    }
    let between: f64 = sums.iter().zip(counts).map(|(sum, count)| sum * sum / count).sum();
    let variance = dot::<f64, f64>(&centred, &centred) / values.len() as f64;
    Distribution::ChiSquared(n_parts as f64 - 1.0).survival(between / variance) < SCREEN_LEVEL
}

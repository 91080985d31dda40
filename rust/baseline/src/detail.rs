//! A pattern's changes at several resolutions.
//!
//! The broad shape of a long cycle may change while its fine detail stays, or the other way round.
//! So the errors are split by moving averages, and each part is judged against its own variance.

use timegrain_numerics::linear::{dot, subtract_multiple};
use timegrain_numerics::robust::moving_average;

use crate::concentration;
use crate::cycle::Cycle;
use crate::pattern::Pattern;
use crate::sample::LEAST_NOISE;
use crate::whitening::Whitening;

/// Each moving average is so many times narrower than the last. The broadest part then holds the
/// first two or three harmonics.
const WIDTH_RATIO: f64 = 6.0;
/// Averages of fewer slots than this are not worth a part of their own.
const NARROWEST: usize = 3;
/// No change is sought in fewer cycles than this. In fewer, a change and a few outliers look alike.
const FEWEST_CYCLES: f64 = 3.5;
/// The order of the filter at one resolution. A higher one would reach back a whole cycle.
const AR_ORDER: usize = 2;
/// A part's variance is drawn towards the overall one, as by so many more values.
const PRIOR_VALUES: f64 = 8.0;
/// Errors are standardised by their deviation over two cycles, or at least so many values.
const SCALE_WIDTH: usize = 40;
/// That deviation is taken as at least this share of the overall one.
const LEAST_SCALE_SHARE: f64 = 0.3;
/// They are then clipped here, so that one odd cycle is no change.
const CLIPPING_CUTOFF: f64 = 3.0;

/// What one moving average keeps and a wider one does not. The widths are in coarse slots.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Resolution {
    wide: usize,
    narrow: usize,
}

/// Nearly independent errors at one resolution, each with the part of the cycle that it falls in.
pub(crate) struct Detail {
    pub errors: Vec<f64>,
    pub parts: Vec<usize>,
    pub n_parts: usize,
    /// What is left of the errors' concentration in a few parts.
    pub concentration: f64,
    /// The position of each error in the pattern's range.
    pub positions: Vec<usize>,
}

/// The resolutions at which a pattern may change, broadest first.
pub(crate) fn resolutions(pattern: &Pattern) -> Vec<Resolution> {
    let slots = &pattern.slots;
    // The working days of one year are not those of the next, so their slots do not match.
    let skips_slots = slots.cycle == Cycle::Year
        && slots.period.fract() != 0.0
        && (100..slots.n_slots).contains(&slots.n_coarse());
    if pattern.n_cycles() < FEWEST_CYCLES || skips_slots {
        return Vec::new();
    }
    let finest = slots.n_coarse() / (2 * slots.n_harmonics + 2);
    let mut resolutions = Vec::new();
    let mut wide = slots.n_coarse();
    while wide > 1 {
        let width = (wide as f64 / WIDTH_RATIO).round() as usize;
        let narrow = if width < NARROWEST { 1 } else { width };
        if narrow >= finest {
            resolutions.push(Resolution { wide, narrow });
        }
        wide = narrow;
    }
    resolutions
}

/// The coarse slot of each value in the pattern's range.
pub(crate) fn coarse_slots(pattern: &Pattern) -> Vec<usize> {
    let slots = &pattern.slots;
    let coarse: Vec<usize> = (0..slots.n_slots).map(|slot| slots.coarse(slot)).collect();
    slots.of_values[pattern.range.clone()].iter().map(|&slot| coarse[slot]).collect()
}

impl Resolution {
    /// Whether each of its values is the mean of several.
    pub fn is_averaged(self) -> bool {
        self.narrow > 1
    }

    /// The share of the degrees of freedom that lies at this resolution.
    pub fn share(self) -> f64 {
        1.0 / self.narrow as f64 - 1.0 / self.wide as f64
    }

    /// The part at this resolution of some values that cover the pattern's range.
    pub fn part_of(self, values: &[f64], pattern: &Pattern) -> Vec<f64> {
        let mut part = average(values, self.narrow, pattern);
        subtract_multiple(&mut part, 1.0, &average(values, self.wide, pattern));
        part
    }

    /// Takes one of the model's innovations from each stretch that is averaged.
    pub fn detail(self, innovations: &[f64], pattern: &Pattern) -> Detail {
        let n_coarse = pattern.slots.n_coarse();
        let own = &innovations[pattern.range.clone()];
        // Innovations have no trend, so those of a short cycle are used as they are.
        let is_whole = self.narrow == 1 && self.wide == n_coarse;
        let part = if is_whole { own.to_vec() } else { self.part_of(own, pattern) };
        let slots = coarse_slots(pattern);
        let is_taken: Vec<bool> = (0..n_coarse).map(|slot| slot % self.narrow == 0).collect();
        let positions: Vec<usize> = (0..part.len()).filter(|&t| is_taken[slots[t]]).collect();
        let n_parts = n_coarse.div_ceil(self.narrow);
        let part_of_slot: Vec<usize> = (0..n_coarse).map(|slot| slot / self.narrow).collect();
        let mut errors: Vec<f64> = positions.iter().map(|&t| part[t]).collect();
        let parts: Vec<usize> = positions.iter().map(|&t| part_of_slot[slots[t]]).collect();
        if !is_whole {
            // The filter need not have left this resolution white.
            let root_weights = vec![1.0; errors.len()];
            let filter = Whitening::fit(&errors, &root_weights, AR_ORDER).whitening;
            filter.apply(&mut errors, &root_weights);
        }
        equalise_parts(&mut errors, &parts, n_parts);
        standardise(&mut errors, SCALE_WIDTH.max(2 * n_parts));
        let concentration = concentration::in_slots(&errors, &parts, n_parts);
        Detail { errors, parts, n_parts, concentration, positions }
    }
}

/// The moving average over so many coarse slots.
fn average(values: &[f64], width: usize, pattern: &Pattern) -> Vec<f64> {
    let slots = &pattern.slots;
    let n_values = width as f64 * slots.values_per_cycle / slots.n_coarse() as f64;
    if width == 1 { values.to_vec() } else { moving_average(values, n_values.round() as usize) }
}

/// Divides by each part's deviation, so that a noisy hour does not outweigh the rest of the day.
fn equalise_parts(errors: &mut [f64], parts: &[usize], n_parts: usize) {
    let overall = dot::<f64, f64>(errors, errors) / errors.len() as f64 + LEAST_NOISE.powi(2);
    let mut squares = vec![PRIOR_VALUES; n_parts];
    let mut counts = vec![PRIOR_VALUES; n_parts];
    for (error, &part) in errors.iter().zip(parts) {
        squares[part] += error * error / overall;
        counts[part] += 1.0;
    }
    let factors: Vec<f64> =
        (0..n_parts).map(|part| (counts[part] / squares[part]).sqrt()).collect();
    errors.iter_mut().zip(parts).for_each(|(error, &part)| *error *= factors[part]);
}

/// Divides by the local deviation, so that a change in variance is none in the pattern.
fn standardise(errors: &mut [f64], width: usize) {
    let overall = dot::<f64, f64>(errors, errors) / errors.len() as f64;
    let least = LEAST_SCALE_SHARE.powi(2) * overall + LEAST_NOISE.powi(2);
    let squares: Vec<f64> = errors.iter().map(|error| error * error).collect();
    for (error, variance) in errors.iter_mut().zip(moving_average(&squares, width)) {
        *error = (*error / variance.max(least).sqrt()).clamp(-CLIPPING_CUTOFF, CLIPPING_CUTOFF);
    }
}

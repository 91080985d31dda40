//! Where the values of a sample fall in a cycle.

use std::ops::Range;

use crate::clock::Clock;
use crate::cycle::Cycle;
use crate::sample::Sample;

/// If more than this share of the slots is never observed, as the hours that a market is closed,
/// the cycle is taken to consist of the others.
const MOST_EMPTY_SHARE: f64 = 0.25;
/// A pattern's coefficients number at most this share of the values. It lets two cycles with a
/// few gaps keep every harmonic.
const MOST_FITTED_SHARE: f64 = 0.6;

/// Where a sample's values fall in a cycle.
#[derive(Debug)]
pub(crate) struct Slots {
    pub cycle: Cycle,
    /// The rows in a cycle, gaps included.
    pub period: f64,
    /// The mean number of the sample's values in a cycle.
    pub values_per_cycle: f64,
    pub n_slots: usize,
    pub n_harmonics: usize,
    /// The slot of each value.
    pub of_values: Vec<usize>,
    /// The slot that stands for each of the cycle's own, which differs if some are closed up.
    pub of_cycle: Vec<usize>,
}

impl Slots {
    pub fn new(cycle: Cycle, clock: &Clock, sample: &Sample) -> Self {
        let own_slots = sample.at_rows(&cycle.slots(clock));
        let mut is_observed = vec![false; cycle.n_slots(clock.step)];
        own_slots.iter().for_each(|&slot| is_observed[slot] = true);
        let n_observed = is_observed.iter().filter(|&&observed| observed).count();
        let empty_share = 1.0 - n_observed as f64 / is_observed.len() as f64;

        let mut of_cycle: Vec<usize> = (0..is_observed.len()).collect();
        let mut n_slots = is_observed.len();
        if cycle.is_whole(clock.step) && empty_share > MOST_EMPTY_SHARE {
            n_slots = 0;
            for (slot, &observed) in of_cycle.iter_mut().zip(&is_observed) {
                n_slots += usize::from(observed);
                *slot = n_slots.max(1) - 1;
            }
        }
        let period = cycle.period(clock.step);
        let most_harmonics = (0.5 * MOST_FITTED_SHARE * sample.len() as f64) as usize;
        Self {
            cycle,
            period,
            values_per_cycle: period * sample.len() as f64 / sample.extent() as f64,
            n_slots,
            n_harmonics: cycle.n_harmonics(clock.step).min(n_slots / 2).min(most_harmonics),
            of_values: own_slots.iter().map(|&slot| of_cycle[slot]).collect(),
            of_cycle,
        }
    }

    /// The number of coarse slots, of which each gets about one value in a cycle.
    pub fn n_coarse(&self) -> usize {
        self.n_slots.min(self.period.round() as usize)
    }

    /// The coarse slot that holds a slot.
    pub fn coarse(&self, slot: usize) -> usize {
        slot * self.n_coarse() / self.n_slots
    }

    /// The frequency of the first harmonic, in cycles from one of the sample's values to the next.
    pub fn frequency(&self) -> f64 {
        1.0 / self.values_per_cycle.max(2.0 * self.n_harmonics as f64)
    }

    /// The time of each of these values of the sample from the first, and the time that a cycle takes.
    /// Time counts rows, but passes over the slots that are closed up.
    pub fn times(&self, sample: &Sample, range: Range<usize>) -> (Vec<usize>, f64) {
        let rows = &sample.rows[range.clone()];
        if self.n_slots == self.of_cycle.len() {
            return (rows.iter().map(|row| row - rows[0]).collect(), self.period);
        }
        let slots = &self.of_values[range];
        let mut times = vec![0];
        for t in 1..rows.len() {
            let whole_cycles = (rows[t] - rows[t - 1]) / self.of_cycle.len();
            let rest = (slots[t] + self.n_slots - slots[t - 1]) % self.n_slots;
            times.push(times[t - 1] + whole_cycles * self.n_slots + rest);
        }
        (times, self.n_slots as f64)
    }

    /// How often a shorter cycle repeats within this one, if it does so exactly.
    pub fn repeats_of(&self, shorter: &Self) -> Option<usize> {
        let is_nested = self.period > shorter.period
            && self.period % shorter.period == 0.0
            && self.n_slots.is_multiple_of(shorter.n_slots);
        is_nested.then_some(self.n_slots / shorter.n_slots)
    }

    /// The real coefficients in a harmonic: a cosine and a sine, or only a cosine at the Nyquist.
    pub fn degrees_of_freedom(&self, harmonic: usize) -> f64 {
        if 2 * harmonic == self.n_slots { 1.0 } else { 2.0 }
    }
}

//! A seasonal pattern as a sum of harmonics, each shrunk as far as the noise at its frequency asks.
//!
//! Under stationary noise the harmonics are nearly orthogonal. A Newton step for all of them is
//! then a sum over each slot and one Fourier transform, whatever the period.

use std::f64::consts::TAU;
use std::ops::Range;
use std::rc::Rc;

use timegrain_fourier::{Complex, Planner, inverse_transform, transform};
use timegrain_numerics::linear::{dot, subtract_multiple};

use crate::clock::Clock;
use crate::cycle::Cycle;
use crate::model::Innovations;
use crate::sample::Sample;

/// If more than this share of the slots is never observed, as the hours that a market is closed,
/// the cycle is taken to consist of the others.
const MOST_EMPTY_SHARE: f64 = 0.25;
/// A harmonic is shrunk by itself if it has this many times the mean power of its octave, as
/// those of a sharp, frequent event do. Noise gives that to one in 3,000.
const OUTSTANDING_POWER: f64 = 8.0;
/// The line search takes a harmonic that is dropped as one that is shrunk to this share.
const LEAST_SHRINKAGE: f64 = 0.01;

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
        Self {
            cycle,
            period,
            values_per_cycle: period * sample.len() as f64 / sample.extent() as f64,
            n_slots,
            n_harmonics: cycle.n_harmonics(clock.step).min(n_slots / 2),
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

    /// The real coefficients in a harmonic: a cosine and a sine, or only a cosine at the Nyquist.
    fn degrees_of_freedom(&self, harmonic: usize) -> f64 {
        if 2 * harmonic == self.n_slots { 1.0 } else { 2.0 }
    }
}

/// A season's effect over a stretch of the sample.
#[derive(Debug, Clone)]
pub(crate) struct Pattern {
    pub slots: Rc<Slots>,
    /// The values that it applies to.
    pub range: Range<usize>,
    /// The effect in each slot.
    pub profile: Vec<f64>,
    /// Whether weak harmonics are shrunk. If not, the fit is by least squares.
    pub shrinks: bool,
    /// The coefficient of each harmonic, from the constant, which stays zero.
    coefficients: Vec<Complex<f64>>,
    /// The share of each harmonic's least-squares estimate that is kept.
    shrinkages: Vec<f64>,
}

impl Pattern {
    /// A pattern of zeros, to be fitted by least squares.
    pub fn new(slots: Rc<Slots>, range: Range<usize>) -> Self {
        Self {
            range,
            profile: vec![0.0; slots.n_slots],
            shrinks: false,
            coefficients: vec![Complex::from(0.0); slots.n_harmonics + 1],
            shrinkages: vec![1.0; slots.n_harmonics + 1],
            slots,
        }
    }

    /// Subtracts the pattern from values that cover the whole sample.
    pub fn subtract_from(&self, values: &mut [f64]) {
        for t in self.range.clone() {
            values[t] -= self.profile[self.slots.of_values[t]];
        }
    }

    /// The number of coefficients, each counted as far as it is not shrunk.
    pub fn effective_size(&self) -> f64 {
        self.harmonics().map(|j| self.shrinkages[j] * self.slots.degrees_of_freedom(j)).sum()
    }

    /// The number of coefficients that are not zero.
    pub fn size(&self) -> f64 {
        let kept = self.harmonics().filter(|&j| self.shrinkages[j] > 0.0);
        kept.map(|j| self.slots.degrees_of_freedom(j)).sum()
    }

    /// Takes one step towards the best pattern, and updates the innovations, whose variance is
    /// given. Returns the squared length of their change.
    pub fn improve(
        &mut self,
        innovations: &mut Innovations,
        variance: f64,
        planner: &mut Planner,
    ) -> f64 {
        let information = self.information(innovations);
        let scores = self.scores(innovations, planner);
        let mut estimates = self.coefficients.clone();
        let mut chi_squares = vec![0.0; estimates.len()];
        for j in self.harmonics() {
            estimates[j] += scores[j] / information[j];
            let power = information[j] * estimates[j].norm_sqr() / variance;
            chi_squares[j] = self.slots.degrees_of_freedom(j) * power;
        }
        if self.shrinks {
            self.set_shrinkages(&chi_squares);
        }

        // The step is exact if the harmonics are orthogonal. A line search makes up for the rest.
        let mut step = vec![Complex::from(0.0); self.slots.n_slots / 2 + 1];
        let mut slope = 0.0;
        let mut prior_curvature = f64::MIN_POSITIVE;
        for j in self.harmonics() {
            step[j] = self.shrinkages[j] * estimates[j] - self.coefficients[j];
            let curvature = self.slots.degrees_of_freedom(j) * information[j] * step[j].norm_sqr();
            let shrinkage = self.shrinkages[j].max(LEAST_SHRINKAGE);
            slope += curvature / shrinkage;
            prior_curvature += curvature * (1.0 - shrinkage) / shrinkage;
        }
        let profile_step = inverse_transform(step.clone(), self.slots.n_slots, planner);
        let mut change = vec![0.0; innovations.values.len()];
        for t in self.range.clone() {
            change[t] = profile_step[self.slots.of_values[t]];
        }
        innovations.whiten(&mut change);
        let data_curvature: f64 = dot(&change, &change);
        let length = (slope / (data_curvature + prior_curvature)).min(1.0 / LEAST_SHRINKAGE);

        for j in self.harmonics() {
            self.coefficients[j] += length * step[j];
        }
        subtract_multiple(&mut self.profile, -length, &profile_step);
        subtract_multiple(&mut innovations.values, length, &change);
        length * length * data_curvature
    }

    fn harmonics(&self) -> Range<usize> {
        1..self.slots.n_harmonics + 1
    }

    /// The information on each harmonic, for innovations of unit variance.
    fn information(&self, innovations: &Innovations) -> Vec<f64> {
        let root_weights = &innovations.root_weights[self.range.clone()];
        let total_weight: f64 = dot(root_weights, root_weights);
        let values_per_cycle = self.slots.values_per_cycle.max(2.0 * self.slots.n_harmonics as f64);
        let frequency = |j: usize| TAU * j.max(1) as f64 / values_per_cycle;
        (0..self.harmonics().end)
            .map(|j| total_weight * innovations.whitening.power(frequency(j)))
            .collect()
    }

    /// The product of the innovations with each whitened harmonic.
    fn scores(&self, innovations: &Innovations, planner: &mut Planner) -> Vec<Complex<f64>> {
        let mut gradient = innovations.values.clone();
        innovations.whitening.apply_transposed(&mut gradient, innovations.root_weights);
        let mut totals = vec![0.0; self.slots.n_slots];
        for t in self.range.clone() {
            totals[self.slots.of_values[t]] += gradient[t];
        }
        transform(totals, planner)
    }

    /// Block James-Stein shrinkage (Cai 1999), on the harmonics 1, 2, 3 to 4, 5 to 8 and so on.
    fn set_shrinkages(&mut self, chi_squares: &[f64]) {
        let mut first = 1;
        while first <= self.slots.n_harmonics {
            let octave = first..(2 * first - 1).max(2).min(chi_squares.len());
            let mean_power = chi_squares[octave.clone()].iter().sum::<f64>() / octave.len() as f64;
            let is_outstanding =
                |j: usize| chi_squares[j] > OUTSTANDING_POWER * mean_power.max(2.0);
            let ordinary = || octave.clone().filter(|&j| !is_outstanding(j));
            let shared = james_stein(
                ordinary().map(|j| chi_squares[j]).sum(),
                ordinary().map(|j| self.slots.degrees_of_freedom(j)).sum(),
            );
            for j in octave.clone() {
                self.shrinkages[j] =
                    if is_outstanding(j) { james_stein(chi_squares[j], 2.0) } else { shared };
            }
            first = octave.end;
        }
    }
}

/// The share to keep of estimates with this chi-squared statistic. It is zero until that is one
/// standard deviation above its mean under noise, which for a single harmonic is AIC's rule.
fn james_stein(chi_square: f64, degrees_of_freedom: f64) -> f64 {
    let noise = degrees_of_freedom + (2.0 * degrees_of_freedom).sqrt();
    if chi_square > noise { 1.0 - noise / chi_square } else { 0.0 }
}

//! A seasonal pattern as a sum of harmonics, of which each may be shrunk.
//!
//! Under stationary noise the harmonics are nearly orthogonal. A Newton step for all of them is
//! then a sum over each slot and one Fourier transform, whatever the period.

use std::f64::consts::TAU;
use std::ops::Range;
use std::rc::Rc;

use timegrain_fourier::{Complex, Planner, inverse_transform, transform};
use timegrain_numerics::linear::{dot, subtract_multiple};

use crate::design::Design;
use crate::slots::Slots;

/// The line search takes a harmonic that is dropped as one that is shrunk to this share.
const LEAST_SHRINKAGE: f64 = 0.01;

/// A season's effect over a stretch of the sample.
#[derive(Debug, Clone)]
pub(crate) struct Pattern {
    pub slots: Rc<Slots>,
    /// The values that it applies to.
    pub range: Range<usize>,
    /// The effect in each slot.
    pub profile: Vec<f64>,
    /// The share of each harmonic's least-squares estimate that is kept, from the constant's.
    pub shrinkages: Vec<f64>,
    /// The coefficient of each harmonic, from the constant, which stays zero.
    coefficients: Vec<Complex<f64>>,
}

impl Pattern {
    /// A pattern of zeros, to be fitted by least squares. It lacks the harmonics that belong to
    /// any of the `others`, as every seventh of a week's belongs to the day.
    pub fn new(slots: Rc<Slots>, range: Range<usize>, others: &[Self]) -> Self {
        let mut shrinkages = vec![1.0; slots.n_harmonics + 1];
        for repeats in others.iter().filter_map(|other| slots.repeats_of(&other.slots)) {
            shrinkages.iter_mut().step_by(repeats).for_each(|shrinkage| *shrinkage = 0.0);
        }
        Self {
            range,
            profile: vec![0.0; slots.n_slots],
            shrinkages,
            coefficients: vec![Complex::from(0.0); slots.n_harmonics + 1],
            slots,
        }
    }

    /// The numbers of its harmonics.
    pub fn harmonics(&self) -> Range<usize> {
        1..self.slots.n_harmonics + 1
    }

    /// How many cycles its values make.
    pub fn n_cycles(&self) -> f64 {
        self.range.len() as f64 / self.slots.values_per_cycle
    }

    /// Subtracts the pattern from values that cover the whole sample.
    pub fn subtract_from(&self, values: &mut [f64]) {
        let range = self.range.clone();
        for (value, &slot) in values[range.clone()].iter_mut().zip(&self.slots.of_values[range]) {
            *value -= self.profile[slot];
        }
    }

    /// The number of coefficients, each counted as far as it is not shrunk.
    pub fn effective_size(&self) -> f64 {
        self.harmonics().map(|j| self.shrinkages[j] * self.slots.degrees_of_freedom(j)).sum()
    }

    /// Keeps these shares of a least-squares fit, now and in later fits.
    pub fn shrink(&mut self, shrinkages: Vec<f64>, planner: &mut Planner) {
        for (coefficient, shrinkage) in self.coefficients.iter_mut().zip(&shrinkages) {
            *coefficient *= shrinkage;
        }
        self.profile = self.profile_of(&self.coefficients, planner);
        self.shrinkages = shrinkages;
    }

    /// Takes one step towards the best pattern, and updates the innovations. Returns the squared
    /// length of their change.
    pub fn improve(
        &mut self,
        innovations: &mut [f64],
        design: &Design,
        planner: &mut Planner,
    ) -> f64 {
        let information = self.information(design);
        let scores = self.scores(innovations, design, planner);

        // The step is exact if the harmonics are orthogonal. A line search makes up for the rest.
        let mut step = vec![Complex::from(0.0); self.coefficients.len()];
        let mut slope = 0.0;
        let mut prior_curvature = f64::MIN_POSITIVE;
        for j in self.harmonics() {
            let estimate = self.coefficients[j] + scores[j] / information[j];
            step[j] = self.shrinkages[j] * estimate - self.coefficients[j];
            let curvature = self.slots.degrees_of_freedom(j) * information[j] * step[j].norm_sqr();
            let shrinkage = self.shrinkages[j].max(LEAST_SHRINKAGE);
            slope += curvature / shrinkage;
            prior_curvature += curvature * (1.0 - shrinkage) / shrinkage;
        }
        let profile_step = self.profile_of(&step, planner);
        let change = self.whitened(&profile_step, design);
        let data_curvature: f64 = dot(&change, &change);
        let length = (slope / (data_curvature + prior_curvature)).min(1.0 / LEAST_SHRINKAGE);

        for j in self.harmonics() {
            self.coefficients[j] += length * step[j];
        }
        subtract_multiple(&mut self.profile, -length, &profile_step);
        subtract_multiple(innovations, length, &change);
        length * length * data_curvature
    }

    /// The sum of squares that each harmonic of a least-squares fit explains. Their total is exact
    /// even where gaps or regressors keep the harmonics from being orthogonal.
    pub fn explained_squares(&self, design: &Design, planner: &mut Planner) -> Vec<f64> {
        let scores = self.scores(&self.whitened(&self.profile, design), design, planner);
        let explained = |j: usize| {
            self.slots.degrees_of_freedom(j) * (self.coefficients[j].conj() * scores[j]).re
        };
        (0..self.coefficients.len()).map(explained).collect()
    }

    /// The information on each harmonic. Gaps move it from what the filter's gain says, so in each
    /// of these bands it is scaled to the innovations that the fitted harmonics do cause.
    pub fn measured_information(
        &self,
        bands: impl Iterator<Item = Range<usize>>,
        design: &Design,
        planner: &mut Planner,
    ) -> Vec<f64> {
        let mut information = self.information(design);
        for band in bands {
            let mut coefficients = self.coefficients[..band.end].to_vec();
            coefficients[..band.start].fill(Complex::from(0.0));
            let squares = |j: usize| {
                self.slots.degrees_of_freedom(j) * information[j] * coefficients[j].norm_sqr()
            };
            let expected: f64 = band.clone().map(squares).sum();
            let response = self.whitened(&self.profile_of(&coefficients, planner), design);
            let measured: f64 = dot(&response, &response);
            if measured > 0.0 {
                information[band].iter_mut().for_each(|value| *value *= measured / expected);
            }
        }
        information
    }

    fn profile_of(&self, coefficients: &[Complex<f64>], planner: &mut Planner) -> Vec<f64> {
        let mut spectrum = coefficients.to_vec();
        spectrum.resize(self.slots.n_slots / 2 + 1, Complex::from(0.0));
        inverse_transform(spectrum, self.slots.n_slots, planner)
    }

    /// The innovations that a profile causes.
    fn whitened(&self, profile: &[f64], design: &Design) -> Vec<f64> {
        let mut values = vec![0.0; self.range.start];
        values.extend(self.slots.of_values[self.range.clone()].iter().map(|&slot| profile[slot]));
        values.resize(self.slots.of_values.len(), 0.0);
        design.regress(&mut values);
        values
    }

    /// The information on each harmonic, for innovations of unit variance.
    fn information(&self, design: &Design) -> Vec<f64> {
        let root_weights = &design.root_weights[self.range.clone()];
        let total_weight: f64 = dot(root_weights, root_weights);
        let frequency = |j: usize| TAU * j.max(1) as f64 * self.slots.frequency();
        (0..self.harmonics().end)
            .map(|j| total_weight * design.whitening.power(frequency(j)))
            .collect()
    }

    /// The product of the innovations with each whitened harmonic.
    fn scores(
        &self,
        innovations: &[f64],
        design: &Design,
        planner: &mut Planner,
    ) -> Vec<Complex<f64>> {
        let gradient = design.gradient(innovations);
        let range = self.range.clone();
        let mut totals = vec![0.0; self.slots.n_slots];
        for (value, &slot) in gradient[range.clone()].iter().zip(&self.slots.of_values[range]) {
            totals[slot] += value;
        }
        transform(totals, planner)
    }
}

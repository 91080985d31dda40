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
use crate::edges::{self, Edge};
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
    /// The steps that the profile has beside the harmonics.
    edges: Vec<Edge>,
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
            edges: Vec::new(),
            slots,
        }
    }

    /// Adds edges, which stay as they are while the harmonics are fitted.
    pub fn add_edges(&mut self, edges: &[Edge]) {
        subtract_multiple(&mut self.profile, -1.0, &edges::profile(edges, self.slots.n_slots));
        self.edges.extend(edges);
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

    /// Adds all of the pattern but its edges to such values.
    pub fn add_harmonics_to(&self, values: &mut [f64]) {
        let profile = self.harmonic_part();
        self.range.clone().for_each(|t| values[t] += profile[self.slots.of_values[t]]);
    }

    /// The number of coefficients, each counted as far as it is not shrunk.
    pub fn effective_size(&self) -> f64 {
        let sizes = self.harmonics().map(|j| self.shrinkages[j] * self.slots.degrees_of_freedom(j));
        sizes.sum::<f64>() + self.edges.len() as f64
    }

    /// Keeps these shares of a least-squares fit, now and in later fits.
    pub fn shrink(&mut self, shrinkages: Vec<f64>, planner: &mut Planner) {
        for (coefficient, shrinkage) in self.coefficients.iter_mut().zip(&shrinkages) {
            *coefficient *= shrinkage;
        }
        self.profile = self.profile_of(&self.coefficients, planner);
        subtract_multiple(
            &mut self.profile,
            -1.0,
            &edges::profile(&self.edges, self.slots.n_slots),
        );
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
        let scores = self.scores(&self.whitened(&self.harmonic_part(), design), design, planner);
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

    /// The profile without its edges.
    fn harmonic_part(&self) -> Vec<f64> {
        let mut profile = self.profile.clone();
        subtract_multiple(&mut profile, 1.0, &edges::profile(&self.edges, self.slots.n_slots));
        profile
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

#[cfg(test)]
mod tests {
    use timegrain_series::Observed;

    use super::*;
    use crate::clock::Clock;
    use crate::cycle::Cycle;
    use crate::sample::Sample;
    use crate::scale::Transform;
    use crate::whitening::Whitening;

    #[test]
    fn the_harmonics_converge_to_the_regression_on_dummies() {
        const PERIOD: usize = 6;
        let value = |t: u32| if t % 11 == 3 { f64::NAN } else { f64::from(t * t).sin() };
        let values: Vec<f64> = (0..75).map(value).collect();
        let sample = Sample::new(&Observed::fine(&values), Transform::Identity);
        let cycle = Cycle::Rows(PERIOD as f64);
        let slots = Rc::new(Slots::new(cycle, &Clock::undated(values.len()), &sample));
        let root_weights = sample.rows.iter().map(|&row| 1.0 + (row % 4) as f64).collect();
        let mut design = Design::new(Whitening::NEUTRAL, root_weights);
        design.push(vec![1.0; sample.len()]);

        let mut with_dummies = design.clone();
        for slot in 1..PERIOD {
            let dummy = sample.rows.iter().map(|row| f64::from(row % PERIOD == slot));
            with_dummies.push(dummy.collect());
        }
        let contrasts = with_dummies.regress(&mut sample.values.clone());

        let mut pattern = Pattern::new(slots, 0..sample.len(), &[]);
        let mut innovations = sample.values.clone();
        design.regress(&mut innovations);
        let mut planner = Planner::default();
        for _ in 0..200 {
            pattern.improve(&mut innovations, &design, &mut planner);
        }
        for (effect, contrast) in pattern.profile.iter().zip(contrasts).skip(1) {
            assert!((effect - pattern.profile[0] - contrast).abs() < 1e-9);
        }
    }
}

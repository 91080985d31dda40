//! Making a period that was read from the periodogram exact.

use std::f64::consts::TAU;
use std::rc::Rc;

use timegrain_numerics::linear::subtract_multiple;

use crate::design::Design;
use crate::model::sum_of_squares;
use crate::whitening::{MOST_AR_ORDER, Whitening};

/// The periods of common grains.
pub(crate) const FAMILIAR_PERIODS: [f64; 17] = [
    4.0,
    7.0,
    12.0,
    24.0,
    48.0,
    52.0,
    365.25 / 7.0,
    96.0,
    144.0,
    168.0,
    288.0,
    336.0,
    365.25,
    672.0,
    1440.0,
    2016.0,
    8766.0,
];
/// A period that a longer one holds at most so many times is only one of its harmonics.
const MOST_REPEATS_OF_HARMONIC: f64 = 4.0;
/// A fractional period is a harmonic if it lies within this share of one.
const HARMONIC_TOLERANCE: f64 = 0.002;
/// A period of seven times a familiar one of at least so many rows is a week of days.
pub(crate) const SHORTEST_DAY: f64 = 24.0;
/// A period is rounded to a familiar one, or else to a whole one, within so many standard errors.
const TOLERANCE: f64 = 3.5;
/// It is also rounded if that shifts the phase over the whole series by at most so many cycles.
const NEGLIGIBLE_SHIFT: f64 = 0.03;
/// A real season's phase moves a little, which the standard error ignores. So a familiar period may
/// shift the phase by this much, if it differs by at most this share.
const FAMILIAR_SHIFT: f64 = 0.5;
const FAMILIAR_SHARE: f64 = 0.01;
/// From the periodogram's peak, Gauss-Newton is at rest after so many steps.
const N_STEPS: usize = 3;
/// No step shifts the phase by more cycles than this, half the width of a peak.
const LONGEST_STEP: f64 = 0.5;

/// Whether a period is better told as a part of a longer one's pattern than as a season.
pub(crate) fn is_mere_harmonic(shorter: f64, longer: f64) -> bool {
    let repeats = longer / shorter;
    let is_harmonic = (repeats / repeats.round() - 1.0).abs() < HARMONIC_TOLERANCE;
    let is_season =
        longer > SHORTEST_DAY && (shorter >= SHORTEST_DAY || FAMILIAR_PERIODS.contains(&shorter));
    is_harmonic && (repeats.round() <= MOST_REPEATS_OF_HARMONIC || !is_season)
}

/// Some residuals at their rows, counted from the first.
pub(crate) struct Window {
    pub times: Vec<f64>,
    pub values: Vec<f64>,
    pub root_weights: Rc<[f64]>,
}

/// A frequency in cycles a row.
struct Estimate {
    frequency: f64,
    standard_error: f64,
}

impl Window {
    /// The rows from the first value to the last.
    pub fn n_rows(&self) -> usize {
        self.times.last().map_or(0, |&last| last as usize + 1)
    }

    /// The simplest period that the data cannot tell from the best one near this. It is judged by
    /// these harmonics.
    pub fn simplest_period(&self, period: f64, harmonics: &[usize]) -> f64 {
        let Estimate { frequency, standard_error } = self.estimate(period.recip(), harmonics);
        let n_rows = self.n_rows() as f64;
        let shift = |period: f64| (period.recip() - frequency).abs() * n_rows;
        let tolerance = (TOLERANCE * standard_error * n_rows).max(NEGLIGIBLE_SHIFT);
        let familiar_tolerance = FAMILIAR_SHIFT.min(FAMILIAR_SHARE * frequency * n_rows);
        let familiar = FAMILIAR_PERIODS.into_iter().min_by(|&a, &b| shift(a).total_cmp(&shift(b)));
        let whole = frequency.recip().round();
        match familiar {
            Some(familiar) if shift(familiar) < tolerance.max(familiar_tolerance) => familiar,
            _ if shift(whole) < tolerance => whole,
            _ => frequency.recip(),
        }
    }

    /// Nonlinear least squares for the frequency of a sum of harmonics.
    fn estimate(&self, frequency: f64, harmonics: &[usize]) -> Estimate {
        let mut estimate = Estimate { frequency, standard_error: f64::INFINITY };
        let mut whitening = Whitening::NEUTRAL;
        for _ in 0..N_STEPS {
            let waves = self.waves(estimate.frequency, harmonics);
            let coefficients = self.design(whitening, &waves).regress(&mut self.values.clone());
            let mut residuals = self.values.clone();
            let mut derivative = vec![0.0; residuals.len()];
            for (i, wave) in waves.iter().enumerate() {
                subtract_multiple(&mut residuals, coefficients[i], wave);
                // A cosine's derivative is minus the sine after it, and a sine's is that cosine.
                let sign = if i % 2 == 0 { 1.0 } else { -1.0 };
                let size = sign * TAU * harmonics[i / 2] as f64 * coefficients[i];
                subtract_multiple(&mut derivative, size, &waves[i ^ 1]);
            }
            derivative.iter_mut().zip(&self.times).for_each(|(value, time)| *value *= time);
            whitening = Whitening::fit(&residuals, &self.root_weights, MOST_AR_ORDER).whitening;

            let design = self.design(whitening, &waves);
            design.regress(&mut derivative);
            design.regress(&mut residuals);
            let information = sum_of_squares(&derivative);
            let score: f64 = derivative.iter().zip(&residuals).map(|(a, b)| a * b).sum();
            let longest = LONGEST_STEP / self.n_rows() as f64;
            estimate.frequency += (score / information).clamp(-longest, longest);
            let variance = sum_of_squares(&residuals) / residuals.len() as f64;
            estimate.standard_error = (variance / information).sqrt();
        }
        estimate
    }

    /// The cosine and then the sine of each harmonic.
    fn waves(&self, frequency: f64, harmonics: &[usize]) -> Vec<Vec<f64>> {
        let mut waves = Vec::new();
        for &harmonic in harmonics {
            let rate = TAU * harmonic as f64 * frequency;
            let (sines, cosines) = self.times.iter().map(|time| (rate * time).sin_cos()).unzip();
            waves.extend([cosines, sines]);
        }
        waves
    }

    /// The waves, a level and a trend.
    pub fn design(&self, whitening: Whitening, waves: &[Vec<f64>]) -> Design {
        let mut design = Design::new(whitening, Rc::clone(&self.root_weights));
        waves.iter().for_each(|wave| design.push(wave.clone()));
        design.push(vec![1.0; self.times.len()]);
        design.push(self.times.clone());
        design
    }
}

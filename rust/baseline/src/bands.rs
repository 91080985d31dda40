//! A pattern's power beside that of the noise, in bands of frequency.
//!
//! A season puts its power at its harmonics alone, so the frequencies between them show the noise.
//! That holds whether or not the filter has made the noise white, and a filter that is fitted to
//! hours says little of what happens over a week.

use std::ops::Range;

use timegrain_fourier::{Complex, Planner, fast_length, transform};

use crate::model::Model;
use crate::pattern::Pattern;

/// The noise at a harmonic is measured within so many Fourier frequencies of it. More would miss a
/// cycle that wanders about that period, and fewer would take a pattern's drift for noise.
const REACH: f64 = 8.0;
/// A periodogram has at least so many points, so that a short one can be cut between them.
const SHORTEST_TRANSFORM: usize = 256;
/// A band from harmonic j on holds j times this many, and at least one: half an octave.
const BAND_GROWTH: f64 = 0.42;
/// A harmonic is set apart if it has this many times the mean power of its band's harmonics and
/// of its noise, as those of a sharp, frequent event do. Noise gives that to one in 3,000.
const OUTSTANDING_POWER: f64 = 8.0;

/// A sum of squares, in units of the innovations' variance.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Power {
    pub squares: f64,
    pub degrees_of_freedom: f64,
}

/// Some neighbouring harmonics.
#[derive(Debug, Clone, Default)]
pub(crate) struct Band {
    /// Their numbers, but for those that stand out and those that the pattern lacks.
    pub harmonics: Vec<usize>,
    /// The power of those.
    pub lines: Power,
    /// The harmonics that stand out, each with its power.
    pub outstanding: Vec<(usize, Power)>,
    /// The power between the harmonics.
    pub noise: Power,
}

impl Power {
    /// The mean square.
    pub fn mean(self) -> f64 {
        self.squares / self.degrees_of_freedom.max(f64::MIN_POSITIVE)
    }

    fn add(&mut self, other: Self) {
        self.squares += other.squares;
        self.degrees_of_freedom += other.degrees_of_freedom;
    }
}

/// The bands of a pattern that was fitted by least squares, lowest first. The first has only the
/// noise below the first harmonic.
pub(crate) fn bands(
    model: &Model,
    pattern: &Pattern,
    innovations: &[f64],
    planner: &mut Planner,
) -> Vec<Band> {
    let variance = model.variance(innovations);
    let explained = pattern.explained_squares(&model.design, planner);
    let is_reweighted = model.design.root_weights != model.sample.root_weights;
    let moves_in_gaps = is_reweighted
        || (model.sample.gaps.is_some() && model.design.whitening.has_autoregression());
    let spectrum = if moves_in_gaps {
        Spectrum::of_scores(model, pattern, innovations, planner)
    } else {
        Spectrum::of_innovations(model, pattern, innovations, planner)
    };
    let standardised = |power: Power| Power { squares: power.squares / variance, ..power };

    let below = if moves_in_gaps { Power::default() } else { standardised(spectrum.below()) };
    let mut bands = vec![Band { noise: below, ..Band::default() }];
    for harmonics in half_octaves(pattern.harmonics().end) {
        let mut noise = Power::default();
        let mut lines = Vec::new();
        for j in harmonics {
            let degrees_of_freedom = pattern.slots.degrees_of_freedom(j);
            noise.add(standardised(spectrum.around(j, degrees_of_freedom)));
            if pattern.shrinkages[j] > 0.0 {
                let squares = explained[j].max(0.0);
                lines.push((j, standardised(Power { squares, degrees_of_freedom })));
            }
        }
        bands.push(Band::new(&lines, noise));
    }
    bands
}

/// The harmonics of each band, up to `end`.
fn half_octaves(end: usize) -> impl Iterator<Item = Range<usize>> {
    let band = move |first: usize| {
        let width = (BAND_GROWTH * first as f64).max(1.0) as usize;
        (first < end).then(|| first..end.min(first + width))
    };
    std::iter::successors(band(1), move |previous| band(previous.end))
}

impl Band {
    fn new(lines: &[(usize, Power)], noise: Power) -> Self {
        let mut all = Power::default();
        lines.iter().for_each(|&(_, power)| all.add(power));
        let limit = OUTSTANDING_POWER * all.mean().max(noise.mean());
        let mut band = Self { noise, ..Self::default() };
        for &(harmonic, power) in lines {
            if power.mean() > limit {
                band.outstanding.push((harmonic, power));
            } else {
                band.harmonics.push(harmonic);
                band.lines.add(power);
            }
        }
        band
    }
}

/// A periodogram of the noise within a pattern's range.
struct Spectrum {
    /// At each frequency, with the degrees of freedom that the regressors leave there.
    powers: Vec<Power>,
    length: usize,
    /// The frequency of the first harmonic, and how far from each the noise is measured.
    spacing: f64,
    reach: f64,
    /// What unit innovations give near each harmonic, or nothing if that is 1.
    gains: Vec<f64>,
}

impl Spectrum {
    fn new(values: &[f64], spacing: f64, planner: &mut Planner) -> Self {
        let n = values.len();
        let length = fast_length(n.max(SHORTEST_TRANSFORM));
        let mut padded = values.to_vec();
        padded.resize(length, 0.0);
        let share = 2.0 / length as f64;
        let power = |value: &Complex<f64>| Power {
            squares: share * value.norm_sqr(),
            degrees_of_freedom: share * n as f64,
        };
        let powers = transform(padded, planner).iter().map(power).collect();
        let reach = (REACH / n as f64).min(0.5 * spacing);
        Self { powers, length, spacing, reach, gains: Vec::new() }
    }

    /// That of the innovations, with any gaps closed up.
    fn of_innovations(
        model: &Model,
        pattern: &Pattern,
        innovations: &[f64],
        planner: &mut Planner,
    ) -> Self {
        let spacing = pattern.slots.frequency();
        let mut spectrum = Self::new(&innovations[pattern.range.clone()], spacing, planner);
        // The regressors are smooth, and take from the first few frequencies.
        if pattern.n_cycles() < 2.0 * REACH {
            for column in model.design.basis() {
                let leverages = Self::new(&column[pattern.range.clone()], spacing, planner);
                for (power, leverage) in spectrum.powers.iter_mut().zip(leverages.powers) {
                    power.degrees_of_freedom -= leverage.squares;
                }
            }
        }
        spectrum
    }

    /// That of the scores of sinusoids at the values' true times. In a series that moves during
    /// its gaps, only those are jolted by the gaps as the harmonics are.
    fn of_scores(
        model: &Model,
        pattern: &Pattern,
        innovations: &[f64],
        planner: &mut Planner,
    ) -> Self {
        let (times, period) = pattern.slots.times(model.sample, pattern.range.clone());
        let gradient = model.design.gradient(innovations);
        let mut values = vec![0.0; times[times.len() - 1] + 1];
        for (&time, value) in times.iter().zip(&gradient[pattern.range.clone()]) {
            values[time] += value;
        }
        let bands = half_octaves(pattern.harmonics().end);
        let mut gains = pattern.measured_information(bands, &model.design, planner);
        gains.iter_mut().for_each(|gain| *gain /= values.len() as f64);
        Self { gains, ..Self::new(&values, period.recip(), planner) }
    }

    /// The power around a harmonic, which has taken so many degrees of freedom.
    fn around(&self, harmonic: usize, n_fitted: f64) -> Power {
        let frequency = harmonic as f64 * self.spacing;
        let power = self.within(frequency - self.reach..frequency + self.reach);
        Power {
            squares: power.squares / self.gains.get(harmonic).unwrap_or(&1.0),
            degrees_of_freedom: (power.degrees_of_freedom - n_fitted).max(0.0),
        }
    }

    /// The power below half the frequency of the first harmonic.
    fn below(&self) -> Power {
        let power = self.within(0.5 * self.spacing - self.reach..0.5 * self.spacing);
        Power { degrees_of_freedom: power.degrees_of_freedom.max(0.0), ..power }
    }

    /// The power between two frequencies in cycles a value. A point counts as far as it is inside.
    fn within(&self, frequencies: Range<f64>) -> Power {
        let start = frequencies.start.max(0.0) * self.length as f64;
        let end = frequencies.end.min(0.5) * self.length as f64;
        let mut total = Power::default();
        for bin in (start + 0.5) as usize..=(end + 0.5) as usize {
            let share = (end.min(bin as f64 + 0.5) - start.max(bin as f64 - 0.5)).max(0.0);
            total.squares += share * self.powers[bin].squares;
            total.degrees_of_freedom += share * self.powers[bin].degrees_of_freedom;
        }
        total
    }
}

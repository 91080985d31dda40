//! Finding a period without dates.
//!
//! A season is a set of lines in the spectrum: it keeps its phase for good. A cycle such as that of
//! sunspots wanders in phase, so its power spreads over the neighbouring frequencies.

use timegrain_fourier::{Planner, fast_length, transform};
use timegrain_numerics::distribution::Distribution;
use timegrain_numerics::linear::{dot, mean};

use crate::model::Model;
use crate::whitening::Whitening;

/// A period must fit so many times into the series.
const FEWEST_CYCLES: f64 = 3.0;
/// Only the latest so many rows are searched, which bounds the cost.
const LONGEST_WINDOW: usize = 1 << 16;
/// The spectrum is taken at so many times the Fourier frequencies, which loses at most 5% of a line.
const OVERSAMPLING: usize = 4;
/// A period is judged by at most so many harmonics.
const MOST_HARMONICS: usize = 6;
/// The chance that white noise makes any period worth a test.
const SCREEN_LEVEL: f64 = 0.01;
/// A harmonic is present if its power is this many times the noise's, the 5% point.
const PRESENT_POWER: f64 = 3.0;
/// A line is compared with so many Fourier frequencies on either side.
const N_NEIGHBOURS: usize = 3;
/// The chance that a wandering cycle makes a given frequency stand out as a line must.
const LINE_LEVEL: f64 = 1e-3;
/// Any cycle has some best fractional period, so such a line must stand out this many times. The
/// sharpest natural cycle tried, that of the lynx, reaches a third of it.
const FRACTIONAL_CONTRAST: f64 = 100.0;
/// The periods of common grains. One of them is preferred to a neighbour that fits a little better.
const FAMILIAR_PERIODS: [f64; 14] = [
    4.0,
    7.0,
    12.0,
    24.0,
    48.0,
    52.0,
    365.25 / 7.0,
    60.0,
    96.0,
    144.0,
    168.0,
    288.0,
    365.25,
    1440.0,
];
/// The log of the prior odds of a familiar period over a whole one, and of that over any other.
const LOG_PRIOR_ODDS: f64 = 3.0;

/// The power of the whitened residuals at each frequency, in units of its mean.
struct Spectrum {
    powers: Vec<f64>,
    /// The length of the transform.
    length: usize,
    n_rows: usize,
}

/// A period, with the evidence for it.
#[derive(Clone, Copy)]
struct Candidate {
    period: f64,
    n_harmonics: usize,
    /// About minus the logarithm of its p-value, plus that of its prior odds.
    evidence: f64,
}

/// The period that the model's residuals show most plainly, if they show any.
pub(crate) fn plain_period(model: &Model, planner: &mut Planner) -> Option<f64> {
    let spectrum = Spectrum::new(model, planner);
    let longest = spectrum.n_rows as f64 / FEWEST_CYCLES;
    let whole = (2..=longest as usize).map(|period| spectrum.candidate(period as f64, 0.0));
    let familiar =
        FAMILIAR_PERIODS.iter().map(|&period| spectrum.candidate(period, LOG_PRIOR_ODDS));
    let highest =
        spectrum.highest_period(longest).map(|period| spectrum.candidate(period, -LOG_PRIOR_ODDS));
    let best = whole
        .chain(familiar)
        .chain(highest)
        .filter(|candidate| candidate.period <= longest)
        .max_by(|a, b| a.evidence.total_cmp(&b.evidence))?;
    let is_known = model.patterns.iter().any(|pattern| pattern.slots.period == best.period);
    let is_plain = best.evidence > (longest / SCREEN_LEVEL).ln() && spectrum.has_lines(best);
    (is_plain && !is_known).then_some(best.period)
}

impl Spectrum {
    fn new(model: &Model, planner: &mut Planner) -> Self {
        let sample = model.sample;
        let mut errors = model.residuals();
        // A second coefficient would let the filter cancel a sinusoid.
        let whitening = Whitening::fit(&errors, &sample.root_weights, 1).whitening;
        let first = errors[0];
        errors.iter_mut().for_each(|error| *error -= first);
        whitening.apply(&mut errors, &sample.root_weights);
        let centre = mean(&errors);

        let n_rows = sample.extent().min(LONGEST_WINDOW);
        let first_row = sample.rows[sample.len() - 1] + 1 - n_rows;
        let length = fast_length(OVERSAMPLING * n_rows);
        let mut padded = vec![0.0; length];
        for (&row, error) in sample.rows.iter().zip(errors).filter(|&(&row, _)| row >= first_row) {
            padded[row - first_row] = error - centre;
        }
        let total = dot::<f64, f64>(&padded, &padded).max(f64::MIN_POSITIVE);
        let powers =
            transform(padded, planner).iter().map(|value| value.norm_sqr() / total).collect();
        Self { powers, length, n_rows }
    }

    /// The power at a frequency in cycles a row.
    fn power(&self, frequency: f64) -> f64 {
        let folded = frequency.abs().min(1.0 - frequency);
        self.powers[((folded * self.length as f64 + 0.5) as usize).min(self.powers.len() - 1)]
    }

    /// A period with its best number of harmonics. It has no evidence if those that are present
    /// all belong to a fraction of it.
    fn candidate(&self, period: f64, log_prior: f64) -> Candidate {
        let mut best = Candidate { period, n_harmonics: 1, evidence: 0.0 };
        let mut total = 0.0;
        let mut common_divisor = 0;
        for harmonic in 1..=MOST_HARMONICS.min((0.5 * period) as usize) {
            let power = self.power(harmonic as f64 / period);
            // At the Nyquist frequency there is no sine, so the power counts half.
            total += if 2.0 * harmonic as f64 == period { 0.5 * power } else { power };
            if power > PRESENT_POWER {
                common_divisor = greatest_common_divisor(common_divisor, harmonic);
            }
            let count = harmonic as f64;
            if common_divisor == 1 && total > count {
                // Chernoff's bound on the tail of a gamma variable.
                let evidence = total - count - count * (total / count).ln() + log_prior;
                if evidence > best.evidence {
                    best = Candidate { period, n_harmonics: harmonic, evidence };
                }
            }
        }
        best
    }

    /// The period at the highest peak, refined by a parabola through the logarithms.
    fn highest_period(&self, longest: f64) -> Option<f64> {
        let lowest_bin = ((self.length as f64 / longest) as usize).max(1);
        let bin = (lowest_bin..self.powers.len() - 1)
            .max_by(|&a, &b| self.powers[a].total_cmp(&self.powers[b]))?;
        let [below, at, above] = [bin - 1, bin, bin + 1].map(|bin| self.powers[bin].ln());
        let shift = 0.5 * (below - above) / (below - 2.0 * at + above);
        (shift.abs() <= 0.5).then(|| self.length as f64 / (bin as f64 + shift))
    }

    /// Whether the harmonics stand out from the frequencies beside them.
    fn has_lines(&self, Candidate { period, n_harmonics, .. }: Candidate) -> bool {
        let n_cycles = (self.n_rows as f64 / period) as usize;
        let n_neighbours = N_NEIGHBOURS.min(n_cycles - 1);
        let mut lines = 0.0;
        let mut background = f64::MIN_POSITIVE;
        for harmonic in 1..=n_harmonics {
            let frequency = harmonic as f64 / period;
            lines += self.power(frequency);
            for distance in (1..=n_neighbours).map(|k| k as f64 / self.n_rows as f64) {
                background += self.power(frequency - distance) + self.power(frequency + distance);
            }
        }
        let contrast = lines / background * (2 * n_neighbours) as f64;
        if period.fract() != 0.0 && !FAMILIAR_PERIODS.contains(&period) {
            return contrast > FRACTIONAL_CONTRAST;
        }
        let numerator_df = 2.0 * n_harmonics as f64;
        let denominator_df = numerator_df * (2 * n_neighbours) as f64;
        Distribution::Fisher { numerator_df, denominator_df }.survival(contrast) < LINE_LEVEL
    }
}

fn greatest_common_divisor(a: usize, b: usize) -> usize {
    if a == 0 { b } else { greatest_common_divisor(b % a, a) }
}

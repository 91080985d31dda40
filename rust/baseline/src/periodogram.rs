//! Finding a period without dates.
//!
//! A season is a set of lines in the spectrum: it keeps its phase for good. A cycle such as that of
//! sunspots wanders in phase, so its power spreads over the neighbouring frequencies.

use std::f64::consts::{LN_2, TAU};

use timegrain_fourier::{Complex, Planner, fast_length, inverse_transform, transform};
use timegrain_numerics::distribution::Distribution;
use timegrain_numerics::linear::mean;
use timegrain_numerics::robust::quantile;

use crate::frequency::{FAMILIAR_PERIODS, Window, is_mere_harmonic};
use crate::model::Model;
use crate::whitening::Whitening;

/// A period must fit so many times into the series.
const FEWEST_CYCLES: f64 = 3.0;
/// Only the latest so many rows are searched, which bounds the cost.
const LONGEST_WINDOW: usize = 1 << 16;
/// The spectrum is taken at so many times the Fourier frequencies, which loses at most 9% of a line.
const OVERSAMPLING: usize = 3;
/// The noise's power is the median over a block of Fourier frequencies. A block has at least this
/// many, and this share of those below it.
const SMALLEST_BLOCK: usize = 16;
const BLOCK_GROWTH: f64 = 0.25;
/// It is drawn up towards the median of so many points from the whole spectrum.
const MEDIAN_POINTS: usize = 500;
/// It is at least this share of the mean power, or a series without noise would show rounding errors.
const LEAST_NOISE_SHARE: f64 = 1e-3;
/// A known season's drift shows within this share of the gap between its harmonics, or within so
/// many Fourier frequencies of them. The week's harmonics lie a seventh of that gap from the day's.
const DRIFT_SHARE: f64 = 0.07;
const DRIFT_REACH: f64 = 1.5;
/// A smooth pattern is judged by at most so many harmonics, and its period is refined by so many.
const MOST_HARMONICS: usize = 8;
const N_STRONGEST: usize = 3;
/// A harmonic is present if its power is this many times the noise's, the 5% point. Each adds its
/// excess over that to the evidence, and one that is absent takes away at most this.
const PRESENT_POWER: f64 = 3.0;
const ABSENCE_PRICE: f64 = 0.7;
/// A period has a line of its own if its first harmonic has this power, the 0.1% point.
const PLAIN_POWER: f64 = 6.9;
/// A pattern's autocovariance at one period is at most this many times that at two, as it is in
/// three cycles.
const MOST_ECHO_RATIO: f64 = 2.0;
/// The logarithm of the prior odds of a familiar period over any other.
const LOG_PRIOR_ODDS: f64 = 5.0;
/// A period is worth a test if its evidence exceeds the logarithm of the number tried by this.
const SCREEN_MARGIN: f64 = 4.0;
/// Any multiple of a period has its lines too. So a fraction takes the best period's place if it
/// has this share of the evidence, less this margin.
const FRACTION_SHARE: f64 = 0.9;
const FRACTION_MARGIN: f64 = 6.0;
/// A period above this gives way to a fraction with this share of its evidence. A familiar fraction
/// need fit into it only within this share.
const LONGEST_PLAIN_PERIOD: f64 = 60.0;
const MAIN_SHARE: f64 = 0.35;
const MULTIPLE_TOLERANCE: f64 = 0.003;
/// A year of days or weeks needs only this share, since its holidays move with the weekdays.
const YEAR_SHARE: f64 = 0.1;
/// A line is compared with so many Fourier frequencies on either side.
const N_NEIGHBOURS: usize = 3;
/// The chance that a wandering cycle makes given frequencies stand out as lines must.
const LINE_LEVEL: f64 = 1e-3;
/// A natural cycle can keep its phase for about so many turns. The lynx's does for twelve.
const COHERENT_CYCLES: f64 = 18.0;
/// A line that stands out this many times is a season in any case. The lynx's reaches a third of it.
const PLAIN_CONTRAST: f64 = 100.0;

/// The power of the whitened residuals at each frequency, in units of the noise's there.
struct Spectrum {
    powers: Vec<f64>,
    /// The length of the transform.
    length: usize,
    n_rows: usize,
    /// The whitened residuals at each row, with zeros in the gaps.
    errors: Vec<f64>,
    /// The autocovariances of a series with these powers.
    autocovariances: Vec<f64>,
}

/// A period, with about the logarithm of its Bayes factor.
#[derive(Clone, Copy)]
struct Candidate {
    period: f64,
    evidence: f64,
    /// Whether the evidence is that of all its harmonics, and not of the first few.
    is_jagged: bool,
}

/// The new period that the model's residuals show most plainly, if they show any.
pub(crate) fn plain_period(model: &Model, planner: &mut Planner) -> Option<f64> {
    let known: Vec<f64> = model.patterns.iter().map(|pattern| pattern.slots.period).collect();
    let mut search = |residuals: Vec<f64>| {
        let window = latest_window(&residuals, model);
        let spectrum = Spectrum::new(&window, &known, planner);
        let best = spectrum.best_candidate()?;
        let period = spectrum.exact_period(best, &window)?;
        let is_known =
            |&known: &f64| known == period || (known.fract() != 0.0 && is_multiple(period, known));
        (!known.iter().any(is_known)).then_some(Candidate { period, ..best })
    };
    let cleaned = search(model.cleaned_residuals());
    // The outliers hide a weak season, but may themselves be a sharp one.
    let may_recur = model.outliers.len() as f64 >= FEWEST_CYCLES;
    let whole = if may_recur { search(model.residuals()) } else { None };
    let best = cleaned.into_iter().chain(whole).max_by(|a, b| a.evidence.total_cmp(&b.evidence));
    best.map(|candidate| candidate.period)
}

/// Whether a period holds another at least twice, within a small tolerance.
fn is_multiple(long: f64, short: f64) -> bool {
    let repeats = (long / short).round();
    repeats >= 2.0 && (long / (repeats * short) - 1.0).abs() < MULTIPLE_TOLERANCE
}

fn latest_window(residuals: &[f64], model: &Model) -> Window {
    let rows = &model.sample.rows;
    let first_row = (rows[rows.len() - 1] + 1).saturating_sub(LONGEST_WINDOW);
    let first = rows.partition_point(|&row| row < first_row);
    Window {
        times: rows[first..].iter().map(|row| (row - rows[first]) as f64).collect(),
        values: residuals[first..].iter().map(|value| value - residuals[first]).collect(),
        root_weights: model.design.root_weights[first..].into(),
    }
}

impl Spectrum {
    /// It is blank at the harmonics of the `known` periods.
    fn new(window: &Window, known: &[f64], planner: &mut Planner) -> Self {
        let mut errors = window.values.clone();
        // An autoregression could cancel a sinusoid.
        let whitening = Whitening::fit(&errors, &window.root_weights, 0).whitening;
        window.design(whitening, &[]).regress(&mut errors);

        let n_rows = window.n_rows();
        let length = fast_length(OVERSAMPLING * n_rows.max(2));
        let mut padded = vec![0.0; length];
        for (&time, error) in window.times.iter().zip(errors) {
            padded[time as usize] = error;
        }
        let errors = padded[..n_rows].to_vec();
        let powers = transform(padded, planner).iter().map(|value| value.norm_sqr()).collect();
        let mut spectrum = Self { powers, length, n_rows, errors, autocovariances: Vec::new() };
        spectrum.divide_by_noise();
        known.iter().for_each(|&period| spectrum.blank(period));
        let powers = spectrum.powers.iter().map(|power| Complex::from(power / length as f64));
        spectrum.autocovariances = inverse_transform(powers.collect(), length, planner);
        spectrum
    }

    /// The noise's power is interpolated between the middles of the blocks.
    fn divide_by_noise(&mut self) {
        let n_points = self.powers.len();
        let smallest = SMALLEST_BLOCK * self.length / self.n_rows;
        let least_noise = LEAST_NOISE_SHARE * mean(&self.powers) + f64::MIN_POSITIVE;
        let step = n_points.div_ceil(MEDIAN_POINTS);
        let mut spaced: Vec<f64> = self.powers.iter().step_by(step).copied().collect();
        let usual_median = quantile(&mut spaced, 0.5);
        let mut start = 0;
        let mut divided = 0;
        let mut previous_factor = None;
        while start < n_points {
            let width = smallest.max((BLOCK_GROWTH * start as f64) as usize);
            let end = if start + 2 * width > n_points { n_points } else { start + width };
            let mut block: Vec<f64> =
                self.powers[start..end].iter().step_by(OVERSAMPLING).copied().collect();
            // The median of a block is rough, and one that is too low would make lines of noise.
            let own = quantile(&mut block, 0.5);
            let factor = LN_2 / own.max((own * usual_median).sqrt()).max(least_noise);
            let middle = start.midpoint(end);
            let first_factor = previous_factor.unwrap_or(factor);
            let slope = (factor - first_factor) / (middle - divided).max(1) as f64;
            // Only points before this block's middle are divided, so later blocks are untouched.
            for (i, power) in self.powers[divided..middle].iter_mut().enumerate() {
                *power *= first_factor + slope * i as f64;
            }
            divided = middle;
            previous_factor = Some(factor);
            start = end;
        }
        let factor = previous_factor.unwrap_or(1.0);
        self.powers[divided..].iter_mut().for_each(|power| *power *= factor);
    }

    /// Gives the noise's power to the frequencies around a period's harmonics.
    fn blank(&mut self, period: f64) {
        let reach = DRIFT_SHARE.max(DRIFT_REACH * period / self.n_rows as f64);
        for (bin, power) in self.powers.iter_mut().enumerate() {
            let harmonic = bin as f64 * period / self.length as f64;
            let nearest = (harmonic + 0.5) as usize;
            if nearest > 0 && (harmonic - nearest as f64).abs() < reach {
                *power = 1.0;
            }
        }
    }

    /// The period with the most evidence, if that is enough.
    fn best_candidate(&self) -> Option<Candidate> {
        let longest = self.n_rows as f64 / FEWEST_CYCLES;
        let whole = (2..=longest as usize).map(|period| period as f64);
        let periods = whole.chain(FAMILIAR_PERIODS).chain(self.highest_period(longest));
        let candidates = periods.filter(|&period| period <= longest).map(|x| self.candidate(x));
        let best = candidates.max_by(|a, b| a.evidence.total_cmp(&b.evidence))?;
        if best.evidence < longest.ln() + SCREEN_MARGIN {
            return None;
        }
        let shortest = self.shortest_fraction(best);
        Some(self.main_part(shortest).map_or(shortest, |part| self.shortest_fraction(part)))
    }

    /// The shortest fraction of a period that has nearly all its evidence.
    /// Only a long period gives way to a fractional one.
    fn shortest_fraction(&self, best: Candidate) -> Candidate {
        let counts = (1..=(0.5 * best.period) as usize).rev();
        let least = (FRACTION_SHARE * best.evidence - FRACTION_MARGIN).max(0.5 * best.evidence);
        let fractions = counts.map(|count| self.candidate(best.period / count as f64));
        let is_rival = |fraction: &Candidate| {
            let is_whole = fraction.period.fract() == 0.0;
            fraction.evidence >= least && (is_whole || best.period > LONGEST_PLAIN_PERIOD)
        };
        fractions.into_iter().find(is_rival).unwrap_or(best)
    }

    /// The whole or familiar fraction with the most evidence, if a long period may be no more than
    /// a common multiple: 210 of 7 and 30, or 209 of the weeks in a year.
    fn main_part(&self, long: Candidate) -> Option<Candidate> {
        if long.period <= LONGEST_PLAIN_PERIOD || FAMILIAR_PERIODS.contains(&long.period) {
            return None;
        }
        let whole = (2..long.period as usize).map(|x| x as f64).filter(|x| long.period % x == 0.0);
        let familiar = FAMILIAR_PERIODS.into_iter().filter(|&x| is_multiple(long.period, x));
        let has_own_line = self.power(long.period.recip()) > PLAIN_POWER;
        // A jagged pattern has half its evidence at half its period.
        let is_main = |part: &Candidate| {
            let is_half = part.is_jagged && 2.0 * part.period == long.period;
            let is_calendar = FAMILIAR_PERIODS.contains(&part.period) && part.period.fract() != 0.0;
            let share = if is_calendar { YEAR_SHARE } else { MAIN_SHARE };
            let is_harmonic = has_own_line && is_mere_harmonic(part.period, long.period);
            part.evidence > share * long.evidence && !is_half && !is_harmonic
        };
        let parts = whole.chain(familiar).map(|period| self.candidate(period));
        parts.filter(is_main).max_by(|a, b| a.evidence.total_cmp(&b.evidence))
    }

    fn candidate(&self, period: f64) -> Candidate {
        let smooth = self.smooth_evidence(period);
        let is_familiar = || FAMILIAR_PERIODS.contains(&period);
        let has_slots = f64::from(period as u32) == period || is_familiar();
        let jagged = if has_slots { self.jagged_evidence(period) } else { 0.0 };
        let mut evidence = smooth.max(jagged);
        if evidence > 0.0 && is_familiar() {
            evidence += LOG_PRIOR_ODDS;
        }
        Candidate { period, evidence, is_jagged: jagged > smooth }
    }

    /// That of a period's first few harmonics, as many as give the most.
    fn smooth_evidence(&self, period: f64) -> f64 {
        let spacing = self.length as f64 / period;
        let mut total = 0.0;
        let mut evidence = 0.0;
        for harmonic in (1..=MOST_HARMONICS.min((0.5 * period) as usize)).map(|j| j as f64) {
            // At the Nyquist frequency there is no sine, so the power counts half.
            let share = if 2.0 * harmonic == period { 0.5 } else { 1.0 };
            let power = self.powers[(harmonic * spacing + 0.5) as u32 as usize];
            total += (share * power - PRESENT_POWER).max(-ABSENCE_PRICE);
            evidence = total.max(evidence);
        }
        evidence
    }

    /// That of a mean for each slot, whose sum of squares follows from the autocovariances. The
    /// largest is capped, since any two outliers lie some period apart.
    fn jagged_evidence(&self, period: f64) -> f64 {
        let mut echoes = 0.0;
        let mut second_largest = 0.0;
        let mut largest = 0.0;
        let mut lag = period + 0.5;
        while lag < self.n_rows as f64 {
            let echo = self.autocovariances[lag as u32 as usize];
            lag += period;
            echoes += echo;
            second_largest = echo.min(largest).max(second_largest);
            largest = echo.max(largest);
        }
        echoes -= (largest - MOST_ECHO_RATIO * second_largest).max(0.0);
        let total = period * (self.autocovariances[0] + 2.0 * echoes) - self.powers[0];
        let degrees_of_freedom = period - 1.0;
        let ratio = total / degrees_of_freedom;
        // Below this ratio the evidence is negative, and the logarithm is spared.
        if ratio <= 1.0 + (4.0 * PRESENT_POWER / degrees_of_freedom).sqrt() {
            return 0.0;
        }
        0.5 * degrees_of_freedom * (ratio - 1.0 - ratio.ln()) - PRESENT_POWER
    }

    /// The power at the point nearest to a frequency in cycles a row.
    fn power(&self, frequency: f64) -> f64 {
        let folded = frequency.abs().min((1.0 - frequency).abs());
        self.powers[((folded * self.length as f64 + 0.5) as usize).min(self.powers.len() - 1)]
    }

    /// The power at just this frequency, before its division by the noise's, by Goertzel's recursion.
    fn exact_power(&self, frequency: f64) -> f64 {
        let factor = 2.0 * (TAU * frequency).cos();
        let mut last = 0.0;
        let mut before = 0.0;
        for error in &self.errors {
            (last, before) = (factor * last + (error - before), last);
        }
        last * last + before * before - factor * last * before
    }

    /// The period at the highest peak.
    fn highest_period(&self, longest: f64) -> Option<f64> {
        let lowest_bin = ((self.length as f64 / longest) as usize).max(1);
        // Near the Nyquist frequency a peak merges with its own alias.
        let end = self.powers.len().saturating_sub(self.length / self.n_rows + 1);
        let bin = (lowest_bin..end).max_by(|&a, &b| self.powers[a].total_cmp(&self.powers[b]))?;
        Some(self.length as f64 / bin as f64)
    }

    /// The first few harmonics that are present, strongest first.
    fn present_harmonics(&self, period: f64) -> Vec<usize> {
        let power = |harmonic: usize| self.power(harmonic as f64 / period);
        let harmonics = 1..=MOST_HARMONICS.min((0.5 * period) as usize);
        let mut present: Vec<usize> = harmonics.filter(|&j| power(j) > PRESENT_POWER).collect();
        present.sort_by(|&a, &b| power(b).total_cmp(&power(a)));
        present
    }

    /// The candidate's period, refined and rounded, unless it may be a wandering cycle's.
    fn exact_period(&self, candidate: Candidate, window: &Window) -> Option<f64> {
        let Candidate { mut period, is_jagged, .. } = candidate;
        let harmonics = self.present_harmonics(period);
        if is_jagged && period > 2.0 * MOST_HARMONICS as f64 {
            return Some(period);
        }
        if !is_jagged && period > 2.0 {
            period = window.simplest_period(period, &harmonics[..harmonics.len().min(N_STRONGEST)]);
        }
        let is_season = FAMILIAR_PERIODS.contains(&period) || self.has_lines(period, &harmonics);
        (period >= 2.0 && is_season).then_some(period)
    }

    /// Whether these harmonics, strongest first, stand out from the frequencies beside them.
    fn has_lines(&self, period: f64, harmonics: &[usize]) -> bool {
        let n_cycles = self.n_rows as f64 / period;
        let n_neighbours = (n_cycles as usize).clamp(2, N_NEIGHBOURS + 1) - 1;
        let contrast = |harmonics: &[usize]| {
            let mut lines = 0.0;
            let mut beside = f64::MIN_POSITIVE;
            for frequency in harmonics.iter().map(|&j| j as f64 / period) {
                let unit = self.exact_power(frequency) / self.power(frequency);
                lines += self.power(frequency);
                for distance in (1..=n_neighbours).map(|k| k as f64 / self.n_rows as f64) {
                    beside += self.exact_power(frequency - distance) / unit;
                    beside += self.exact_power(frequency + distance) / unit;
                }
            }
            lines / beside * (2 * n_neighbours) as f64
        };
        // In a few turns a wandering cycle makes one line as well, so only the others count.
        let counted = if n_cycles > COHERENT_CYCLES {
            harmonics
        } else {
            harmonics.get(1..).unwrap_or_default()
        };
        let numerator_df = 2.0 * counted.len() as f64;
        let denominator_df = numerator_df * (2 * n_neighbours) as f64;
        let pvalue =
            Distribution::Fisher { numerator_df, denominator_df }.survival(contrast(counted));
        // Any cycle has some best fractional period, so the test does not hold for one.
        contrast(&harmonics[..harmonics.len().min(1)]) > PLAIN_CONTRAST
            || (period.fract() == 0.0 && pvalue < LINE_LEVEL)
    }
}

//! Weighing a season against noise of any smooth spectrum.
//!
//! The logarithm of the noise's power is a random walk from one band of frequencies to the next.
//! Without a season, the harmonics have that power too. With one, they may have more. On a grid of
//! powers this is a hidden Markov model, so the forward recursion gives the Bayes factor.

use std::array::from_fn;
use std::rc::Rc;

use timegrain_numerics::linear::{subtract_multiple, sum};

use crate::bands::{Band, Power};

/// The grid of the logarithm of a power, which is centred on that of the innovations.
const N_LEVELS: usize = 49;
const LEVEL_SPACING: f64 = 1.0 / 3.0;
/// A power counts for at most so many degrees of freedom, which the grid can still resolve.
const MOST_DEGREES_OF_FREEDOM: f64 = 64.0;
/// The mean size of the walk's step is one of these: for a filter that fits, one that fits
/// roughly, and a spectrum with peaks.
const ROUGHNESSES: [f64; 3] = [0.15, 0.5, 1.2];
/// If a season raises a band's power, it does so by at least so many points of the grid, and the
/// logarithm of the further factor has this mean.
const LEAST_LIFT: usize = 3;
const MEAN_LIFT: f64 = 2.0;
/// The chance that it raises that of the first band.
const FIRST_CHANCE: f64 = 0.95;
/// The kinds of season with their prior chances: nearly a sinusoid, smooth, and two jagged ones.
const SEASONS: [(Lift, f64); 4] = [
    (Lift::Uneven(3.0), 0.35),
    (Lift::Uneven(0.25), 0.4),
    (Lift::Even(5), 0.125),
    (Lift::Even(8), 0.125),
];
/// A walk with a smaller posterior chance than this is left out of the noise's estimate.
const NEGLIGIBLE: f64 = 0.002;
/// Harmonics are taken to have at least this share of the noise's power. Less only shows that
/// something else was fitted there.
const LEAST_LINE_SHARE: f64 = 0.2;

/// A number for each power on the grid.
type Levels = [f64; N_LEVELS];

/// What the bands of a pattern say.
#[derive(Debug, Clone)]
pub(crate) struct Evidence {
    /// The logarithm of the Bayes factor for the season.
    pub log_factor: f64,
    /// The share of each harmonic's least-squares estimate to keep, from the constant's.
    pub shrinkages: Vec<f64>,
}

/// What a season does to the power of the harmonics.
#[derive(Clone, Copy)]
enum Lift {
    /// Nothing.
    None,
    /// It raises some bands, each by its own factor. The chance of that falls harmonically from
    /// band to band, at this rate.
    Uneven(f64),
    /// It raises all bands by so many points of the grid, as a peak or a jagged pattern does.
    Even(usize),
}

/// The likelihoods of a band's two powers, at each point of the grid.
struct Likelihoods {
    noise: Levels,
    lines: Levels,
}

impl Evidence {
    /// From the bands of a pattern with so many harmonics.
    pub fn new(bands: &[Band], n_harmonics: usize) -> Self {
        let likelihoods: Vec<Likelihoods> = bands.iter().map(Likelihoods::new).collect();
        let walks = |lift: Lift, prior: f64| {
            let joint = likelihoods.iter().enumerate().map(|(i, band)| band.joint(lift, i));
            let joint: Rc<[Levels]> = joint.collect();
            ROUGHNESSES.map(|roughness| Walk::new(Rc::clone(&joint), roughness, prior))
        };
        let without_season = walks(Lift::None, 1.0);
        let with_season: Vec<Walk> =
            SEASONS.into_iter().flat_map(|(lift, prior)| walks(lift, prior)).collect();
        let log_likelihood = |walks: &[Walk]| log_sum(walks.iter().map(|walk| walk.log_likelihood));
        let total = log_likelihood(&with_season);

        let mut log_noises = vec![0.0; bands.len()];
        for walk in &with_season {
            let probability = (walk.log_likelihood - total).exp();
            if probability > NEGLIGIBLE {
                subtract_multiple(&mut log_noises, -probability, &walk.posterior_means());
            }
        }
        let mut log_factor = total - log_likelihood(&without_season);
        let mut shrinkages = vec![0.0; n_harmonics + 1];
        for (band, log_noise) in bands.iter().zip(log_noises) {
            let noise = log_noise.exp();
            band.harmonics.iter().for_each(|&j| shrinkages[j] = james_stein(band.lines, noise));
            for &(harmonic, power) in &band.outstanding {
                shrinkages[harmonic] = james_stein(power, noise);
                log_factor += lone_line_evidence(power, band.noise, n_harmonics);
            }
        }
        Self { log_factor, shrinkages }
    }
}

/// The share to keep of estimates with this power, by block James-Stein shrinkage (Cai 1999). It is
/// zero until they are one standard deviation above the noise, which for one harmonic is AIC's rule.
fn james_stein(power: Power, noise: f64) -> f64 {
    let ratio = power.mean() / noise;
    if ratio > 1.0 + (2.0 / power.degrees_of_freedom).sqrt() { 1.0 - 1.0 / ratio } else { 0.0 }
}

/// What a harmonic that stands out adds to the logarithm of the Bayes factor: the fall in half the
/// deviance of an F test, less the price of its size and of its being one of so many.
fn lone_line_evidence(line: Power, noise: Power, n_harmonics: usize) -> f64 {
    let ratio = line.squares / noise.squares.max(f64::MIN_POSITIVE);
    let price = line.mean().max(1.0).ln() + 2.0 * (n_harmonics as f64).ln();
    (0.5 * noise.degrees_of_freedom * ratio.ln_1p() - price).max(0.0)
}

/// The logarithm of the power at a point of the grid.
fn log_power(level: usize) -> f64 {
    (level as f64 - (N_LEVELS / 2) as f64) * LEVEL_SPACING
}

/// The logarithm of the sum of the exponentials.
fn log_sum(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = terms.clone().fold(f64::NEG_INFINITY, f64::max);
    largest + terms.map(|term| (term - largest).exp()).sum::<f64>().ln()
}

/// The likelihood of each true power, over its greatest.
fn likelihood(mean_square: f64, degrees_of_freedom: f64) -> Levels {
    let half_df = 0.5 * degrees_of_freedom.min(MOST_DEGREES_OF_FREEDOM);
    let log_mean = mean_square.ln().max(log_power(0)).min(log_power(N_LEVELS - 1));
    let mut ratio = (log_mean - log_power(0)).exp();
    let step = (-LEVEL_SPACING).exp();
    from_fn(|level| {
        let exponent = half_df * (1.0 + log_mean - log_power(level) - ratio);
        ratio *= step;
        // The floor keeps products of likelihoods from vanishing.
        if exponent > -100.0 { exponent.exp() } else { 3.7e-44 }
    })
}

impl Likelihoods {
    fn new(band: &Band) -> Self {
        let has_noise = band.noise.degrees_of_freedom >= 1.0;
        let least = if has_noise { LEAST_LINE_SHARE * band.noise.mean() } else { 0.0 };
        Self {
            noise: likelihood(band.noise.mean(), band.noise.degrees_of_freedom),
            lines: likelihood(band.lines.mean().max(least), band.lines.degrees_of_freedom),
        }
    }

    /// The likelihood of both powers of the band at this index, at each power of the noise. The
    /// grid's highest power stands for all beyond it.
    fn joint(&self, lift: Lift, index: usize) -> Levels {
        let lines = match lift {
            Lift::None => self.lines,
            Lift::Uneven(decline) => self
                .unevenly_lifted(FIRST_CHANCE / (1.0 + decline * index.saturating_sub(1) as f64)),
            Lift::Even(steps) => from_fn(|level| self.lines[(level + steps).min(N_LEVELS - 1)]),
        };
        from_fn(|level| self.noise[level] * lines[level])
    }

    /// The mean likelihood of the harmonics, if they have this chance of a geometric lift.
    fn unevenly_lifted(&self, chance: f64) -> Levels {
        let decay = (-LEVEL_SPACING / MEAN_LIFT).exp();
        let mut lifted = self.lines;
        for level in (0..N_LEVELS - 1).rev() {
            let least_lifted = self.lines[(level + LEAST_LIFT).min(N_LEVELS - 1)];
            lifted[level] = (1.0 - decay) * least_lifted + decay * lifted[level + 1];
        }
        from_fn(|level| chance * lifted[level] + (1.0 - chance) * self.lines[level])
    }
}

/// The forward recursion for a walk whose steps follow Laplace's distribution.
struct Walk {
    /// Those of each band.
    likelihoods: Rc<[Levels]>,
    /// The factor by which the chance of a step falls with each point of the grid.
    decay: f64,
    /// The probabilities at each band, given it and those before it.
    filtered: Vec<Levels>,
    /// It includes the prior chance.
    log_likelihood: f64,
}

impl Walk {
    fn new(likelihoods: Rc<[Levels]>, roughness: f64, prior: f64) -> Self {
        let decay = (-LEVEL_SPACING / roughness).exp();
        let filtered = Vec::with_capacity(likelihoods.len());
        let mut walk = Self { likelihoods, decay, filtered, log_likelihood: prior.ln() };
        let mut predicted = [1.0 / N_LEVELS as f64; N_LEVELS];
        for band in 0..walk.likelihoods.len() {
            let (filtered, total) = normalised_product(&predicted, &walk.likelihoods[band]);
            walk.log_likelihood += total.ln();
            predicted = walk.step(&filtered);
            walk.filtered.push(filtered);
        }
        walk
    }

    /// The convolution with the distribution of a step.
    fn step(&self, weights: &Levels) -> Levels {
        let mut upwards = *weights;
        let mut downwards = *weights;
        for level in 1..N_LEVELS {
            upwards[level] += self.decay * upwards[level - 1];
            downwards[N_LEVELS - 1 - level] += self.decay * downwards[N_LEVELS - level];
        }
        let factor = (1.0 - self.decay) / (1.0 + self.decay);
        from_fn(|level| factor * (upwards[level] + downwards[level] - weights[level]))
    }

    /// The mean logarithm of the power at each band, given all the bands.
    fn posterior_means(&self) -> Vec<f64> {
        let likelihoods = &self.likelihoods;
        let mut means = vec![0.0; likelihoods.len()];
        let mut later = [1.0; N_LEVELS];
        for band in (0..likelihoods.len()).rev() {
            let (posterior, _) = normalised_product(&self.filtered[band], &later);
            means[band] = (0..N_LEVELS).map(|level| posterior[level] * log_power(level)).sum();
            later = self.step(&normalised_product(&later, &likelihoods[band]).0);
        }
        means
    }
}

/// The products over their total, and that total.
fn normalised_product(a: &Levels, b: &Levels) -> (Levels, f64) {
    let products: Levels = from_fn(|level| a[level] * b[level]);
    let total = sum(&products);
    let factor = total.recip();
    (products.map(|product| product * factor), total)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_recursions_agree_with_a_sum_over_all_paths() {
        let roughness = 0.5;
        let bands = [likelihood(0.7, 4.0), likelihood(2.5, 10.0), likelihood(1.2, 2.0)];
        let decay = f64::exp(-LEVEL_SPACING / roughness);
        let step =
            |a: usize, b: usize| (1.0 - decay) / (1.0 + decay) * decay.powf(a.abs_diff(b) as f64);
        let mut total = 0.0;
        let mut middle_total = 0.0;
        for path in 0..N_LEVELS.pow(3) {
            let [a, b, c] = [0, 1, 2].map(|band| path / N_LEVELS.pow(band) % N_LEVELS);
            let prior = step(a, b) * step(b, c) / N_LEVELS as f64;
            let joint = prior * bands[0][a] * bands[1][b] * bands[2][c];
            total += joint;
            middle_total += joint * log_power(b);
        }
        let walk = Walk::new(bands.into(), roughness, 1.0);
        assert!((walk.log_likelihood - total.ln()).abs() < 1e-10);
        assert!((walk.posterior_means()[1] - middle_total / total).abs() < 1e-10);
    }
}

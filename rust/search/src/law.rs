//! The law of the largest statistic of a scan over dates (Siegmund 1988).

use std::f64::consts::TAU;

use timegrain_numerics::distribution::Distribution::Normal;

/// The information on a step from the jump at its start, over that on a spike, which has two.
const JUMP_INFORMATION: f64 = 0.5;
/// The sum over positions is taken in blocks that grow by this factor from either end.
const BLOCK_GROWTH: f64 = 1.25;
/// The threshold changes slowly with the rate of crossings, so so many iterations settle it.
const ITERATIONS: usize = 4;

/// The law of the largest of a row of correlated standard Gaussian statistics.
#[derive(Debug, Clone)]
pub(crate) struct ScanLaw {
    blocks: Vec<Block>,
}

/// Some neighbouring statistics.
#[derive(Debug, Clone, Copy)]
struct Block {
    count: f64,
    /// One less the correlation of each with the next.
    decorrelation: f64,
}

impl ScanLaw {
    /// That of so many independent statistics.
    pub fn independent(count: usize) -> Self {
        Self { blocks: vec![Block { count: count as f64, decorrelation: 1.0 }] }
    }

    /// That of steps among `n` values. A step has information `level` from each value on its
    /// shorter side, where a spike has 1. That is 1 in white noise and 0 in a random walk.
    pub fn of_steps(n: usize, level: f64) -> Self {
        let mut blocks = Vec::new();
        let mut start = 3;
        while start <= n / 2 {
            let end = ((start as f64 * BLOCK_GROWTH) as usize).clamp(start + 1, n / 2 + 1);
            let middle = 0.5 * (start + end - 1) as f64;
            let information = JUMP_INFORMATION + level * middle * (1.0 - middle / n as f64);
            let decorrelation = (0.5 / information).min(1.0);
            blocks.push(Block { count: 2.0 * (end - start) as f64, decorrelation });
            start = end;
        }
        Self { blocks }
    }

    /// The number of independent tests that the scan amounts to, at this squared statistic.
    fn n_tests(&self, ratio: f64) -> f64 {
        let n_in_block = |block: &Block| {
            let distance = (2.0 * ratio * block.decorrelation).sqrt();
            block.count * ratio * block.decorrelation * overshoot_factor(distance)
        };
        self.blocks.iter().map(n_in_block).sum::<f64>().max(1.0)
    }

    /// The chance that the largest squared statistic exceeds `ratio`.
    pub fn survival(&self, ratio: f64) -> f64 {
        let ratio = ratio.max(1.0);
        (2.0 * Normal.survival(ratio.sqrt()) * self.n_tests(ratio)).min(1.0)
    }

    /// The squared statistic that the largest exceeds with this chance.
    pub fn threshold(&self, chance: f64) -> f64 {
        let mut ratio = Normal.upper_quantile(0.5 * chance).powi(2);
        for _ in 0..ITERATIONS {
            ratio = Normal.upper_quantile(0.5 * chance / self.n_tests(ratio)).powi(2);
        }
        ratio
    }
}

/// Siegmund's ν, in the closed form of Siegmund and Yakir (2007).
fn overshoot_factor(distance: f64) -> f64 {
    let half = 0.5 * distance;
    let below = 1.0 - Normal.survival(half);
    let density = (-0.5 * half * half).exp() / TAU.sqrt();
    (below - 0.5) / half / (half * below + density)
}

/// What a split into parts of these lengths pays, in a series of `n` values. Short parts offer more
/// places to choose from. This is the term of Zhang and Siegmund's (2007) modified BIC, less its
/// value for halving the series.
pub(crate) fn shortness(before: usize, after: usize, n: usize) -> f64 {
    (0.25 * n as f64 * (1.0 / before as f64 + 1.0 / after as f64)).ln()
}

#[cfg(test)]
mod tests {
    use timegrain_arima::Arima;

    use super::*;
    use crate::splits::running_totals;

    /// The largest squared t-ratio of a step in white noise of unit variance.
    fn largest_ratio(values: &[f64]) -> f64 {
        let n = values.len();
        let totals = running_totals(values.iter().copied());
        let ratio = |split: usize| {
            let share = split as f64 / n as f64;
            (totals[split] - share * totals[n]).powi(2) / (n as f64 * share * (1.0 - share))
        };
        (3..=n - 3).map(ratio).fold(0.0, f64::max)
    }

    #[test]
    fn simulated_scans_exceed_the_threshold_about_as_often_as_it_says() {
        let white_noise = Arima { sigma2: 1.0, ..Arima::default() };
        for n in [50, 400] {
            let threshold = ScanLaw::of_steps(n, 1.0).threshold(0.05);
            let values = white_noise.simulate(4_000 * n, 0).unwrap();
            let n_beyond = values.chunks(n).filter(|x| largest_ratio(x) > threshold).count();
            assert!((140..=240).contains(&n_beyond), "{n_beyond} of 4,000 at n = {n}");
        }
    }

    #[test]
    fn the_threshold_inverts_the_survival_function() {
        for law in [ScanLaw::independent(300), ScanLaw::of_steps(300, 0.2)] {
            assert!((law.survival(law.threshold(0.01)) - 0.01).abs() < 1e-5);
        }
    }
}

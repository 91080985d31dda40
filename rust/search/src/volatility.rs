//! Changes in the variance of the innovations.
//!
//! The statistic is the Gaussian likelihood ratio of the squared residuals, with lone outliers
//! clipped. Heavy tails and clusters of volatility inflate it, so it is divided by the long-run
//! variance of the squares (Sansó, Aragó and Carrion 2004).

use std::ops::Range;

use timegrain_numerics::linear::{dot, mean};
use timegrain_numerics::robust;

use crate::interval::date_interval;
use crate::law::{ScanLaw, shortness};
use crate::means::Texture;
use crate::splits::{Splitter, between_neighbours, running_totals, segments};

/// A variance must hold for so many values.
const SHORTEST_REGIME: usize = 10;
/// At most so many changes are sought.
const MOST_CHANGES: usize = 100;
/// A residual is clipped at so many of the deviations of those within the reach.
const CUTOFF: f64 = 3.0;
const REACH: usize = 10;
/// A square is at least this share of the mean, so that a quiet regime has a finite likelihood.
const LEAST_SQUARE_SHARE: f64 = 1e-12;
/// Tied values often leave a stretch with no error at all, which says little. Their squares are
/// raised by this share of the mean, at which counts and rounded readings hold their size.
const TIED_SQUARE_SHARE: f64 = 1.0;
/// Each change after the first pays this multiple of the penalty. Two close changes can fit any
/// cluster of volatility, and at the plain penalty they do in financial returns.
const LATER_PENALTY_FACTOR: f64 = 2.0;
/// The kernel's width over the cube root of the length. It is about Andrews's (1991) best width for
/// squares whose autocorrelation is 0.5.
const BANDWIDTH_FACTOR: f64 = 1.5;
/// The variance of the square of a standard Gaussian variable.
const GAUSSIAN_SQUARE_VARIANCE: f64 = 2.0;

/// A change in the innovations' standard deviation.
#[derive(Debug, Clone)]
pub(crate) struct VarianceChange {
    /// The first observation of the new regime.
    pub position: usize,
    /// The positions in a confidence set for it.
    pub dates: Range<usize>,
    /// The standard deviation before.
    pub before: f64,
    /// The standard deviation after.
    pub after: f64,
    /// The standard error of their ratio, over that ratio.
    pub relative_stderr: f64,
    /// The chance of as strong a change in variance at any date.
    pub pvalue: f64,
}

/// The changes in variance, each at level `chance`. Residuals that are NaN are passed over.
pub(crate) fn variance_changes(
    residuals: &[f64],
    texture: Texture,
    chance: f64,
    alpha: f64,
) -> Vec<VarianceChange> {
    let positions: Vec<usize> = (0..residuals.len()).filter(|&t| !residuals[t].is_nan()).collect();
    let present: Vec<f64> = positions.iter().map(|&t| residuals[t]).collect();
    let Some(squares) = Squares::new(&present, texture) else {
        return Vec::new();
    };
    let law = ScanLaw::of_steps(present.len(), 1.0);
    let penalty = law.threshold(chance);
    let Regimes { splits, inflation } = squares.regimes(penalty);

    let describe = |i: usize| {
        let split = splits[i];
        let interval = between_neighbours(&splits, i, present.len());
        let ratio = |at: usize| {
            if at < interval.start + SHORTEST_REGIME || at + SHORTEST_REGIME > interval.end {
                0.0
            } else {
                squares.gain(&interval, at) / inflation
            }
        };
        let ratios: Vec<f64> = interval.clone().map(ratio).collect();
        let dates = date_interval(&ratios, split - interval.start, alpha);
        let before = &present[interval.start..split];
        let after = &present[split..interval.end];
        let reciprocals = 1.0 / before.len() as f64 + 1.0 / after.len() as f64;
        VarianceChange {
            position: positions[split],
            dates: positions[interval.start + dates.start]
                ..positions[interval.start + dates.end - 1] + 1,
            before: root_mean_square(before),
            after: root_mean_square(after),
            relative_stderr: 0.5 * (GAUSSIAN_SQUARE_VARIANCE * inflation * reciprocals).sqrt(),
            pvalue: law.survival(ratio(split)).min(chance),
        }
    };
    (0..splits.len()).map(describe).collect()
}

/// One over the relative variance at each of `n` observations, or nothing if there is no change.
pub(crate) fn regime_weights(changes: &[VarianceChange], n: usize) -> Vec<f64> {
    let Some(first) = changes.first() else {
        return Vec::new();
    };
    let largest = changes.iter().map(|change| change.after).fold(first.before, f64::max);
    let weight = |deviation: f64| 1.0 / (deviation / largest).powi(2).max(LEAST_SQUARE_SHARE);
    let mut weights = Vec::with_capacity(n);
    for change in changes {
        weights.resize(change.position, weight(change.before));
    }
    weights.resize(n, weight(changes[changes.len() - 1].after));
    weights
}

fn root_mean_square(values: &[f64]) -> f64 {
    (dot::<f64, f64>(values, values) / values.len() as f64).sqrt()
}

/// The clipped squares of the residuals.
struct Squares {
    values: Vec<f64>,
    totals: Vec<f64>,
}

/// Where the variance changes, and by how much the likelihood ratios overstate the evidence.
struct Regimes {
    splits: Vec<usize>,
    inflation: f64,
}

impl Squares {
    /// It is `None` if the residuals are too few, or too small to matter.
    fn new(residuals: &[f64], texture: Texture) -> Option<Self> {
        let scale = robust::deviation(residuals).max(texture.least_scale);
        if residuals.len() < 2 * SHORTEST_REGIME || scale <= texture.resolution {
            return None;
        }
        let mut values = robust::local_deviations(residuals, REACH, scale);
        for (value, residual) in values.iter_mut().zip(residuals) {
            *value = (residual.abs().min(CUTOFF * *value) / scale).powi(2);
        }
        let share = if texture.least_scale > 0.0 { TIED_SQUARE_SHARE } else { LEAST_SQUARE_SHARE };
        let least_square = share * mean(&values);
        values.iter_mut().for_each(|value| *value += least_square);
        Some(Self { totals: running_totals(values.iter().copied()), values })
    }

    fn variance(&self, segment: &Range<usize>) -> f64 {
        let total = self.totals[segment.end] - self.totals[segment.start];
        (total / segment.len() as f64).max(f64::MIN_POSITIVE)
    }

    fn deviance(&self, segment: &Range<usize>) -> f64 {
        segment.len() as f64 * self.variance(segment).ln()
    }

    /// The best of the seeded splits. Fewer regimes leave more of the clustering in the squares,
    /// which raises the inflation and so supports fewer regimes, until the two agree.
    fn regimes(&self, penalty: f64) -> Regimes {
        let mut splits = self.seeded_splits(MOST_CHANGES, 0.5 * penalty);
        splits.sort_unstable();
        let mut inflation = 1.0;
        loop {
            self.relocate(&mut splits);
            splits = self.pruned(splits, penalty, inflation);
            let measured = self.inflation(&splits);
            if splits.is_empty() || measured <= inflation {
                return Regimes { splits, inflation };
            }
            inflation = measured;
        }
    }

    /// Drops the weakest split again and again, and returns the best set on the way.
    fn pruned(&self, mut splits: Vec<usize>, penalty: f64, inflation: f64) -> Vec<usize> {
        let mut best = splits.clone();
        let mut excess = 0.0;
        while !splits.is_empty() {
            let gain = |i: usize| {
                let interval = between_neighbours(&splits, i, self.len());
                self.gain(&interval, splits[i]) / inflation
                    - shortness(splits[i] - interval.start, interval.end - splits[i], self.len())
            };
            let gains = (0..splits.len()).map(|i| (i, gain(i)));
            let (weakest, loss) =
                gains.min_by(|a, b| a.1.total_cmp(&b.1)).expect("a split remains");
            splits.remove(weakest);
            excess +=
                loss - if splits.is_empty() { penalty } else { LATER_PENALTY_FACTOR * penalty };
            if excess < 0.0 {
                excess = 0.0;
                best.clone_from(&splits);
            }
        }
        best
    }

    /// The long-run variance of the squares, each over its regime's mean, as a multiple of that of
    /// independent Gaussian residuals. It is at least 1.
    fn inflation(&self, splits: &[usize]) -> f64 {
        let n = self.len();
        let mut departures = Vec::with_capacity(n);
        for segment in segments(splits, n) {
            let variance = self.variance(&segment);
            departures.extend(self.values[segment].iter().map(|square| square / variance - 1.0));
        }
        let variance = dot::<f64, f64>(&departures, &departures) / n as f64;
        // The mean square of moving sums is the estimate with Bartlett's kernel.
        let width = (BANDWIDTH_FACTOR * (n as f64).cbrt()) as usize;
        let totals = running_totals(departures.into_iter());
        let squared_sums: f64 =
            totals.windows(width + 1).map(|sums| (sums[width] - sums[0]).powi(2)).sum();
        let long_run_variance = squared_sums / (width * (n + 1 - width)) as f64;
        (variance.max(long_run_variance) / GAUSSIAN_SQUARE_VARIANCE).max(1.0)
    }
}

impl Splitter for Squares {
    fn len(&self) -> usize {
        self.values.len()
    }

    fn shortest(&self) -> usize {
        SHORTEST_REGIME
    }

    fn gain(&self, interval: &Range<usize>, split: usize) -> f64 {
        self.deviance(interval)
            - self.deviance(&(interval.start..split))
            - self.deviance(&(split..interval.end))
    }
}

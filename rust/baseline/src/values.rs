//! Recognising counts, series that are mostly zero, and readings rounded to a few values.

use timegrain_numerics::robust;

/// Where this share of the values repeats the one before, the ties shrink a robust scale by half.
const TIED_SHARE: f64 = 0.25;
/// Fewer moves than this are events in a constant series, and no sample of its noise, unless they
/// are this share of a short series.
const FEWEST_MOVES: usize = 7;
const LEAST_MOVING_SHARE: f64 = 0.12;
/// Readings count as rounded if they take at most so many values, each several times.
const MOST_LEVELS: usize = 20;
const VALUES_PER_LEVEL: usize = 4;
/// Whole numbers whose median is above this behave like continuous values.
const LARGEST_TYPICAL_COUNT: f64 = 100.0;
/// Differences below this share of the largest value are floating-point error.
const ROUNDING_SHARE: f64 = 1e-12;

/// What sort of numbers a series holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ValueKind {
    /// Any real numbers.
    Continuous,
    /// Small whole numbers, none below zero.
    Counts,
    /// Zero much of the time, as intermittent demand and rainfall are.
    Sparse,
    /// A few distinct readings.
    Rounded,
}

/// How discrete a series is.
#[derive(Debug, Clone, Copy)]
pub struct Values {
    /// What sort of numbers it holds.
    pub kind: ValueKind,
    /// The share of them that are zero.
    pub zero_share: f64,
    /// The smallest gap between two distinct values, or 0 if the series is continuous.
    pub resolution: f64,
}

impl Values {
    /// A series is sparse if this share of its values is zero. It is the usual line for intermittent
    /// demand, a mean interval of 1.32 between sales (Syntetos, Boylan and Croston 2005).
    pub const SPARSE_SHARE: f64 = 1.0 - 1.0 / 1.32;

    /// Describes the values that are not NaN.
    pub fn of(values: &[f64]) -> Self {
        let present = || values.iter().copied().filter(|value| !value.is_nan());
        let n = present().count();
        let zero_share = present().filter(|&value| value == 0.0).count() as f64 / n.max(1) as f64;
        let are_counts = present().all(|value| value >= 0.0 && value.fract() == 0.0)
            && 2 * present().filter(|&value| value <= LARGEST_TYPICAL_COUNT).count() > n;
        let levels = few_levels(present()).filter(|levels| levels.len() * VALUES_PER_LEVEL <= n);
        let kind = if moves(&present().collect::<Vec<_>>()).len() < FEWEST_MOVES {
            ValueKind::Continuous
        } else if zero_share >= Self::SPARSE_SHARE && present().all(|value| value >= 0.0) {
            ValueKind::Sparse
        } else if are_counts && !is_too_steady_for_counts(values) {
            ValueKind::Counts
        } else if levels.is_some() {
            ValueKind::Rounded
        } else {
            ValueKind::Continuous
        };
        let resolution = match (kind, levels) {
            (ValueKind::Continuous, _) => 0.0,
            (_, Some(levels)) => {
                levels.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min)
            }
            _ if are_counts => 1.0,
            _ => 0.0,
        };
        Self { kind, zero_share, resolution }
    }

    /// The least scale against which to judge an outlier among these values, none of them NaN.
    ///
    /// Where many values repeat the one before, a robust scale is small or zero, and every move
    /// would be an outlier. The moves themselves then give the scale.
    pub fn least_outlier_scale(values: &[f64]) -> f64 {
        let moves = moves(values);
        let tied_share = 1.0 - moves.len() as f64 / (values.len().max(2) - 1) as f64;
        if tied_share < TIED_SHARE || !are_noise(&moves, values.len()) {
            return 0.0;
        }
        robust::deviation(&moves) / std::f64::consts::SQRT_2
    }
}

/// The differences between neighbours that are not equal.
fn moves(values: &[f64]) -> Vec<f64> {
    let is_move = |pair: &&[f64]| (pair[1] - pair[0]).abs() > ROUNDING_SHARE * pair[0].abs();
    values.windows(2).filter(is_move).map(|pair| pair[1] - pair[0]).collect()
}

/// Whether the moves among `n` values are enough to be their noise.
fn are_noise(moves: &[f64], n: usize) -> bool {
    moves.len() >= FEWEST_MOVES || moves.len() as f64 >= LEAST_MOVING_SHARE * n.max(1) as f64
}

/// The distinct values in order, unless there are many.
fn few_levels(values: impl Iterator<Item = f64>) -> Option<Vec<f64>> {
    let mut levels: Vec<f64> = Vec::new();
    for value in values {
        if !levels.iter().any(|level| (level - value).abs() <= ROUNDING_SHARE * value.abs()) {
            levels.push(value);
        }
        if levels.len() > MOST_LEVELS {
            return None;
        }
    }
    levels.sort_by(f64::total_cmp);
    Some(levels)
}

/// Whether neighbours differ by less than half of what Poisson counts of this mean would.
fn is_too_steady_for_counts(values: &[f64]) -> bool {
    let mut squares = 0.0;
    let mut poisson_squares = 0.0;
    for pair in values.windows(2).filter(|pair| !(pair[0] + pair[1]).is_nan()) {
        squares += (pair[1] - pair[0]).powi(2);
        poisson_squares += pair[0] + pair[1];
    }
    4.0 * squares < poisson_squares
}

//! What differencing leaves unknown, and how observations pin it down.
//!
//! Nothing is assumed of the values before a differenced series starts, so it is known only up
//! to a solution of δ(B) z = 0. An observation that sees such a solution removes it from the
//! basis, by one step of Gaussian elimination.

use timegrain_series::{Differencing, Grain, How, Unknowns};

/// A reading no larger than this share of a solution's size is taken for rounding error.
const ROUNDING: f64 = 1e-10;

/// A double holds every whole number up to this, which is 2^53.
const MAX_EXACT_INTEGER: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// What one observation sees of one solution.
pub(super) struct SolutionReading {
    /// The observation that the solution alone would give. A mean is read as its sum, which keeps
    /// whole numbers whole.
    value: f64,
    /// The size of that value, as a share of the most that a solution of this size could give.
    relative_size: f64,
}

/// Moves each solution forward across the span of one observation, and returns their readings.
pub(super) fn advance_and_read(
    unknowns: &mut Unknowns,
    differencing: &Differencing,
    grain: Grain,
) -> Vec<SolutionReading> {
    let how = if grain.how == How::Mean { How::Sum } else { grain.how };
    let level_response = Grain { how, ..grain }.level_response();
    let read = |solution: &mut Vec<f64>| {
        differencing.continue_solution(solution, grain.span);
        let size = solution.iter().fold(0.0, |size, value| value.abs().max(size));
        let value = how.reduce(&solution[differencing.degree()..]);
        solution.drain(..grain.span);
        SolutionReading { value, relative_size: value.abs() / (size * level_response) }
    };
    unknowns.iter_mut().map(read).collect()
}

/// The index of the solution that the observation sees most clearly, if it sees any.
pub(super) fn choose_pivot(readings: &[SolutionReading]) -> Option<usize> {
    let size = |index: usize| readings[index].relative_size;
    let clearest = (0..readings.len()).max_by(|&a, &b| size(a).total_cmp(&size(b)));
    clearest.filter(|&index| size(index) > ROUNDING)
}

/// Removes the solution at `pivot`, and combines it with each of the others so that the observation
/// no longer sees them. Returns the removed solution, scaled so that the observation reads 1.
pub(super) fn eliminate(
    unknowns: &mut Unknowns,
    mut readings: Vec<SolutionReading>,
    pivot: usize,
    grain: Grain,
) -> Vec<f64> {
    let mut pinned = unknowns.remove(pivot);
    let pivot_reading = readings.remove(pivot).value;

    // The unknowns stay whole numbers, since a rounding error in them would grow as a trend does.
    for (solution, reading) in unknowns.iter_mut().zip(readings) {
        if reading.value == 0.0 {
            continue;
        }
        for (value, pinned_value) in solution.iter_mut().zip(&pinned) {
            *value = *value * pivot_reading - reading.value * pinned_value;
        }
        let divisor = common_divisor(solution);
        for value in solution {
            *value /= divisor;
        }
    }

    let observation =
        if grain.how == How::Mean { pivot_reading / grain.span as f64 } else { pivot_reading };
    for value in &mut pinned {
        *value /= observation;
    }
    pinned
}

/// The greatest common divisor of the values if they are all exact whole numbers, and otherwise
/// their largest size. It is never zero.
fn common_divisor(values: &[f64]) -> f64 {
    let largest = values.iter().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest));
    if largest > MAX_EXACT_INTEGER || values.iter().any(|value| value.fract() != 0.0) {
        return largest;
    }
    values.iter().fold(0.0, |divisor, value| euclid(divisor, value.abs())).max(1.0)
}

/// The greatest common divisor of two whole numbers that are not negative.
fn euclid(mut a: f64, mut b: f64) -> f64 {
    while b > 0.0 {
        let remainder = a % b;
        a = b;
        b = remainder;
    }
    a
}

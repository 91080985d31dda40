//! Linear filters: the three that extract business cycles, and plain recursions.

use std::f64::consts::{PI, TAU};

use super::finite;
use crate::numerics::sliding::{slide, widely};
use crate::{Result, Runtime};

/// The cycle and the trend of Hodrick and Prescott.
///
/// With `K` the second difference, the cycle is `Kᵀ (I / λ + K Kᵀ)⁻¹ K x`. That matrix has five
/// constant diagonals, so the rows of its factors settle.
pub fn hodrick_prescott(x: &[f64], smoothing: f64, runtime: &Runtime) -> Result<[Vec<f64>; 2]> {
    let (n, mut cycle) = (x.len(), vec![0.0; x.len()]);
    let diagonal = 6.0 + 1.0 / smoothing;
    if n > 2 && diagonal.is_finite() {
        // In L D Lᵀ: each row's inverse pivot, and the entry below its diagonal. The entry below
        // that equals the inverse pivot.
        let mut rows: Vec<[f64; 2]> = Vec::with_capacity(n.min(512));
        let (mut row, mut earlier, mut coupling) = ([0.0; 2], [0.0; 2], 0.0);
        let (mut last, mut before, mut settled) = (0.0, 0.0, false);
        for (slot, x) in cycle.iter_mut().zip(x.windows(3)) {
            let value = (x[0] - x[1]) - (x[1] - x[2]) - earlier[0] * before - row[1] * last;
            if !settled {
                let inverse = 1.0 / (diagonal - earlier[0] - coupling * row[1]);
                coupling = -4.0 - row[1];
                let next = [inverse, coupling * inverse];
                settled = (0..2).all(|i| {
                    (next[i] - earlier[i]).abs() + (next[i] - row[i]).abs() < 1e-15 * next[i].abs()
                });
                (earlier, row) = (row, next);
                rows.push(row);
            }
            (before, last, *slot) = (last, value, value);
        }
        (last, before) = (0.0, 0.0);
        for t in (0..n - 2).rev() {
            let [inverse, below] = rows.get(t).copied().unwrap_or(row);
            let value = inverse * (cycle[t] - before) - below * last;
            cycle[t + 2] = (value - last) - (last - before);
            (before, last) = (last, value);
        }
        (cycle[0], cycle[1]) = (last, before - 2.0 * last);
    }
    widely!(runtime.instructions, {
        let mut trend = x.to_vec();
        trend.iter_mut().zip(&cycle).for_each(|(trend, cycle)| *trend -= cycle);
        Ok([cycle, finite(trend)?])
    })
}

/// The weights of the ideal filter that passes periods from `low` to `high`, at lags from
/// `-reach` to `reach`.
fn band_pass((low, high): (f64, f64), reach: usize) -> Vec<f64> {
    let frequencies = [TAU / low, TAU / high];
    let mut weights = vec![(frequencies[0] - frequencies[1]) / PI; 2 * reach + 1];
    let turns = frequencies.map(f64::sin_cos);
    let mut angles = [(0.0, 1.0); 2];
    for lag in 1..=reach {
        for (i, ((sine, cosine), (s, c))) in angles.into_iter().zip(turns).enumerate() {
            // Rotations drift, so they start afresh now and then.
            angles[i] = match lag % 256 {
                0 => (frequencies[i] * lag as f64).sin_cos(),
                _ => (sine * c + cosine * s, cosine * c - sine * s),
            };
        }
        weights[reach + lag] = (angles[0].0 - angles[1].0) / (PI * lag as f64);
        weights[reach - lag] = weights[reach + lag];
    }
    weights
}

/// The cycle of Baxter and King, which lacks `reach` values at each end.
pub fn baxter_king(
    x: &[f64],
    band: (f64, f64),
    reach: usize,
    runtime: &Runtime,
) -> Result<Vec<f64>> {
    let mut weights = band_pass(band, reach);
    let excess = weights.iter().sum::<f64>() / weights.len() as f64;
    weights.iter_mut().for_each(|weight| *weight -= excess);
    moving_sum(x, &weights, runtime)
}

/// The cycle and the trend of Christiano and Fitzgerald: the ideal filter, on the series continued
/// by its first and its last value. With `drift`, the line through those two is removed first.
pub fn christiano_fitzgerald(
    x: &[f64],
    band: (f64, f64),
    drift: bool,
    runtime: &Runtime,
) -> Result<[Vec<f64>; 2]> {
    let last = x.len() - 1;
    let slope = if drift { (x[last] - x[0]) / last as f64 } else { 0.0 };
    let mut trend: Vec<f64> = x.iter().enumerate().map(|(t, x)| x - slope * t as f64).collect();
    // The weights sum to zero, so measuring from the first value disposes of the past.
    let inner: Vec<f64> = trend[..last].iter().map(|value| value - x[0]).collect();
    let weights = band_pass(band, last);
    let mut cycle = slide(&weights, &inner, last + 1, runtime.instructions);
    let (end, mut future) = (trend[last] - x[0], 0.5 * weights[last]);
    for (value, weight) in cycle.iter_mut().zip(&weights[last..]) {
        *value += end * future;
        future -= weight;
    }
    cycle.reverse();
    trend.iter_mut().zip(&cycle).for_each(|(trend, cycle)| *trend -= cycle);
    Ok([cycle, finite(trend)?])
}

/// `Σ weights[j] x[t + j]`, wherever the window lies within the series.
pub fn moving_sum(x: &[f64], weights: &[f64], runtime: &Runtime) -> Result<Vec<f64>> {
    let count = (x.len() + 1).saturating_sub(weights.len());
    let sums = slide(x, weights, count, runtime.instructions);
    widely!(runtime.instructions, finite(sums))
}

/// Adds `Σ coefficients[j] y[t - 1 - j]` to each row `y[t]` from `start`, in turn. Rows have
/// `width` values, and the coefficients are square matrices; rows before the first are zero.
pub fn recurse(
    mut values: Vec<f64>,
    coefficients: &[f64],
    (width, start): (usize, usize),
    runtime: &Runtime,
) -> Result<Vec<f64>> {
    let stride = (1 << 20) / coefficients.len().max(1) + 1;
    for t in start..values.len() / width {
        if t % stride == 0 {
            runtime.check()?;
        }
        let (past, rest) = values.split_at_mut(t * width);
        for (matrix, past) in coefficients.chunks(width * width).zip(past.rchunks(width)) {
            for (value, row) in rest.iter_mut().zip(matrix.chunks(width)) {
                *value += row.iter().zip(past).map(|(a, y)| a * y).sum::<f64>();
            }
        }
    }
    finite(values)
}

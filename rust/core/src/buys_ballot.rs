//! A linear trend and fixed seasonal effects, from the table with a row for each cycle (Iwueze,
//! Nwogu and Ajaraogu 2011).

use crate::Result;
use crate::arima::sample::largest_size;
use crate::error::require;
use crate::numerics::linear::{dot, mean, subtract_multiple, sum};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Slope {
    Blue,
    Chain,
    Fixed,
    LeastSquares,
}

#[derive(Debug, Clone, Copy)]
pub struct Options {
    pub period: usize,
    pub slope: Slope,
    pub multiplicative: bool,
    /// Whether a short last row counts as a full one, as in the paper.
    pub keep: bool,
}

/// The trend at time t = 1, 2, ... is `intercept + slope t`.
#[derive(Debug, Clone)]
pub struct BuysBallot {
    pub intercept: f64,
    pub slope: f64,
    pub seasonal: Vec<f64>,
    /// Of the slopes between consecutive rows; empty for least squares.
    pub weights: Vec<f64>,
    pub intercept_stderr: f64,
    pub slope_stderr: f64,
    /// The fitted value at each time and at so many further ones, and the standard error of
    /// each further one as a forecast.
    pub fitted: Vec<f64>,
    pub forecast_stderr: Vec<f64>,
}

/// The weights of the slopes between `rows` consecutive rows.
fn row_weights(slope: Slope, rows: usize) -> Vec<f64> {
    let m = rows as f64;
    let mut harmonic = 0.0;
    let weight = |i: usize| {
        let i = i as f64;
        harmonic += 1.0 / i;
        match slope {
            Slope::Blue => 6.0 * i * (m - i) / (m * (m * m - 1.0)),
            Slope::Fixed => harmonic / (m - 1.0),
            _ => 1.0 / (m - 1.0),
        }
    };
    let mut weights: Vec<f64> = (1..rows).rev().map(weight).collect();
    weights.reverse();
    weights
}

/// The slope's weight on each of the first `used` values.
fn slope_weights(used: usize, period: usize, rows: &[f64]) -> Vec<f64> {
    let n = used as f64;
    let weight = |t: usize| {
        if rows.is_empty() {
            return 12.0 * (t as f64 - 0.5 * (n - 1.0)) / (n * (n * n - 1.0));
        }
        let row = t / period;
        let (rise, fall) =
            (if row > 0 { rows[row - 1] } else { 0.0 }, rows.get(row).unwrap_or(&0.0));
        (rise - fall) / (period * period.min(used - row * period)) as f64
    };
    (0..used).map(weight).collect()
}

pub fn buys_ballot(
    x: &[f64],
    Options { period, slope, multiplicative, keep }: Options,
    steps: usize,
) -> Result<BuysBallot> {
    let n = x.len();
    require!(
        period >= 2 && n >= 2 * period,
        "the series is too short: it has {n} values, and needs two cycles of {period}"
    );
    require!(
        largest_size(x) < 1e140,
        "the values are too extreme for a variance; rescale the series"
    );
    let used = if keep { n } else { n - n % period };
    let weights = if slope == Slope::LeastSquares {
        Vec::new()
    } else {
        row_weights(slope, used.div_ceil(period))
    };
    let (mut leverage, centre) = (slope_weights(used, period, &weights), mean(&x[..used]));
    leverage.resize(n, 0.0);
    let rise: f64 = x.iter().zip(&leverage).map(|(value, weight)| (value - centre) * weight).sum();
    let middle = 0.5 * (used + 1) as f64;
    let trend = |time: f64| centre + rise * (time - middle);

    let count = |j: usize| (n - j).div_ceil(period) as f64;
    let column_mean =
        |values: &[f64], j: usize| values[j..].iter().step_by(period).sum::<f64>() / count(j);
    // The paper takes each column to be centred as it would be in a full table.
    let as_full = keep && slope != Slope::LeastSquares;
    let time = |j: usize| match as_full {
        true => middle + j as f64 - 0.5 * (period - 1) as f64,
        false => (j + 1) as f64 + 0.5 * (count(j) - 1.0) * period as f64,
    };
    let times: Vec<f64> = (0..period).map(time).collect();
    require!(
        !multiplicative
            || x.iter().all(|&value| value >= 0.0) && times.iter().all(|&time| trend(time) > 0.0),
        "kind=\"multiplicative\" needs values that are not negative, and a positive trend"
    );
    let effect = |j: usize| {
        if multiplicative {
            column_mean(x, j) / trend(times[j])
        } else {
            column_mean(x, j) - trend(times[j])
        }
    };
    let mut seasonal: Vec<f64> = (0..period).map(effect).collect();
    let average = mean(&seasonal);
    seasonal
        .iter_mut()
        .for_each(|effect| if multiplicative { *effect /= average } else { *effect -= average });
    let fit = |t: usize| {
        let (level, effect) = (trend((t + 1) as f64), seasonal[t % period]);
        if multiplicative { level * effect } else { level + effect }
    };
    let fitted: Vec<f64> = (0..n + steps).map(fit).collect();
    // What the estimates themselves miss of the seasons and the slope is no part of the noise.
    let mut residuals: Vec<f64> = x.iter().zip(&fitted).map(|(value, fit)| value - fit).collect();
    let mut clock: Vec<f64> = (0..n).map(|t| t as f64).collect();
    for values in [&mut residuals, &mut clock] {
        let means: Vec<f64> = (0..period).map(|j| column_mean(values, j)).collect();
        values.iter_mut().zip(means.iter().cycle()).for_each(|(value, mean)| *value -= mean);
    }
    let missed = dot::<f64, f64>(&residuals, &clock) / dot::<f64, f64>(&clock, &clock);
    subtract_multiple(&mut residuals, missed, &clock);
    let variance = dot::<f64, f64>(&residuals, &residuals) / (n - period - 1) as f64;

    // A forecast is its column's mean, plus a part that all share, plus a multiple of the slope.
    let shared: Vec<f64> = (0..n)
        .map(|t| f64::from(t < used) / used as f64 - 1.0 / (period as f64 * count(t % period)))
        .collect();
    let (own, spread, overlap): (f64, f64, f64) =
        (dot(&shared, &shared), dot(&leverage, &leverage), dot(&shared, &leverage));
    let columns: Vec<[f64; 2]> =
        (0..period).map(|j| [column_mean(&shared, j), column_mean(&leverage, j)]).collect();
    let offset = sum(&times) / period as f64 - middle;
    let forecast_stderr = |t: usize| {
        let j = t % period;
        let reach =
            ((t + 1) as f64 - times[j] + offset) * if multiplicative { seasonal[j] } else { 1.0 };
        let estimate = 1.0 / count(j)
            + own
            + 2.0 * columns[j][0]
            + reach * (reach * spread + 2.0 * (overlap + columns[j][1]));
        (variance * (1.0 + estimate)).sqrt()
    };
    Ok(BuysBallot {
        intercept: trend(0.0),
        slope: rise,
        intercept_stderr: (variance * (1.0 / used as f64 + middle * middle * spread)).sqrt(),
        slope_stderr: (variance * spread).sqrt(),
        forecast_stderr: (n..n + steps).map(forecast_stderr).collect(),
        seasonal,
        weights,
        fitted,
    })
}

//! Seasonal-trend decomposition by loess (Cleveland, Cleveland, McRae and Terpenning 1990).

mod loess;

use timegrain_base::{Result, Runtime, require};
use timegrain_numerics::robust::median;

pub use loess::Loess;
use loess::{ROUNDED_SHARE, Smoother, Weighted};

/// A remainder has no weight from this many times the median of their sizes.
const OUTLIER_MEDIANS: f64 = 6.0;

/// How to decompose a series.
#[derive(Debug, Clone, Copy)]
pub struct Stl {
    /// The values in a season, from 2.
    pub period: usize,
    /// The smoother of each place in the season, across seasons.
    pub seasonal: Loess,
    /// The smoother of the series without its season.
    pub trend: Loess,
    /// The smoother that finds what of the season is really trend.
    pub low_pass: Loess,
    /// The rounds of smoothing under each set of weights.
    pub n_inner: usize,
    /// How often the weights are renewed from the remainder.
    pub n_outer: usize,
}

/// The parts of a series, with one entry for each value.
#[derive(Debug, Clone)]
pub struct Components {
    /// The seasonal part.
    pub seasonal: Vec<f64>,
    /// The trend.
    pub trend: Vec<f64>,
    /// The robustness weights of the last round.
    pub weights: Vec<f64>,
}

impl Stl {
    /// Decomposes a series of finite values.
    ///
    /// # Errors
    ///
    /// Fails if the series is shorter than its period, if a smoother is not as [`Loess`] says, or
    /// if the runtime interrupts it.
    pub fn decompose(&self, x: &[f64], runtime: &Runtime) -> Result<Components> {
        let n = x.len();
        let period = self.period;
        require!(period >= 2 && n >= period, "the series must hold a whole season, of at least 2");
        let smoothers = [self.seasonal, self.trend, self.low_pass];
        require!(
            smoothers.iter().all(|each| each.length >= 3 && each.length % 2 == 1 && each.jump > 0),
            "each smoother needs an odd length from 3, and a positive jump"
        );
        let [mut across_seasons, mut of_trend, mut low_pass] =
            smoothers.map(|loess| Smoother::new(loess, n, runtime.instructions));

        let mut parts =
            Components { seasonal: vec![0.0; n], trend: vec![0.0; n], weights: Vec::new() };
        let mut work = vec![0.0; n];
        let mut cycles = vec![0.0; n + 2 * period];
        for round in 0..=self.n_outer {
            runtime.check()?;
            if round > 0 {
                parts.weights = robustness_weights(x, &parts);
            }
            let Components { seasonal, trend, weights } = &mut parts;
            for _ in 0..self.n_inner {
                runtime.check()?;
                subtract(x, trend, &mut work);
                let detrended = Weighted { values: &work, weights };
                smooth_subseries(detrended, period, &mut across_seasons, &mut cycles);
                let averaged =
                    moving_average(&moving_average(&moving_average(&cycles, period), period), 3);
                low_pass.smooth(Weighted { values: &averaged, weights: &[] }, &mut work);
                subtract(&cycles[period..], &work, seasonal);
                subtract(x, seasonal, &mut work);
                of_trend.smooth(Weighted { values: &work, weights }, trend);
            }
        }
        parts.weights.resize(n, 1.0);
        Ok(parts)
    }
}

fn subtract(from: &[f64], amounts: &[f64], differences: &mut [f64]) {
    for ((difference, value), amount) in differences.iter_mut().zip(from).zip(amounts) {
        *difference = value - amount;
    }
}

/// Smooths the values at each place in the season, and extends them by a season at either end.
fn smooth_subseries(data: Weighted, period: usize, smoother: &mut Smoother, cycles: &mut [f64]) {
    let mut values = Vec::new();
    let mut weights = Vec::new();
    let mut smoothed = Vec::new();
    for place in 0..period {
        values.clear();
        values.extend(data.values[place..].iter().step_by(period));
        weights.clear();
        weights.extend(data.weights.iter().skip(place).step_by(period));
        let subseries = Weighted { values: &values, weights: &weights };
        let count = values.len();
        smoothed.resize(count + 2, 0.0);
        smoother.smooth(subseries, &mut smoothed[1..=count]);
        let [before, after] = smoother.extrapolate(subseries);
        smoothed[0] = before.unwrap_or(smoothed[1]);
        smoothed[count + 1] = after.unwrap_or(smoothed[count]);
        for (slot, &value) in cycles[place..].iter_mut().step_by(period).zip(&smoothed) {
            *slot = value;
        }
    }
}

/// Returns the mean of each run of so many values.
fn moving_average(values: &[f64], length: usize) -> Vec<f64> {
    let share = 1.0 / length as f64;
    let mut sum: f64 = values[..length].iter().sum();
    let mut averages = Vec::with_capacity(values.len() - length + 1);
    averages.push(sum * share);
    averages.extend(values[length..].iter().zip(values).map(|(entering, leaving)| {
        sum += entering - leaving;
        sum * share
    }));
    averages
}

/// Returns Tukey's bisquare weight of each remainder.
fn robustness_weights(x: &[f64], parts: &Components) -> Vec<f64> {
    let fitted = parts.trend.iter().zip(&parts.seasonal).map(|(trend, seasonal)| trend + seasonal);
    let sizes: Vec<f64> =
        x.iter().zip(fitted).map(|(value, fitted)| (value - fitted).abs()).collect();
    let limit = OUTLIER_MEDIANS * median(&sizes);
    let bisquare = |size: f64| {
        if limit == 0.0 || size <= ROUNDED_SHARE * limit {
            1.0
        } else if size <= (1.0 - ROUNDED_SHARE) * limit {
            (1.0 - (size / limit).powi(2)).powi(2)
        } else {
            0.0
        }
    };
    sizes.into_iter().map(bisquare).collect()
}

//! A fine series that adds up to given observations and follows given indicators.
//!
//! Every method is the smoother of a small model: Denton's penalty on differences, for one, is
//! the likelihood of a random walk.

mod bounds;
mod regression;

use crate::arima::sample::largest_size;
use crate::arima::smooth::readings;
use crate::arima::{Arima, Request};
use crate::error::require;
use crate::interruption::checkpoint;
use crate::series::{Differencing, Observed};
use crate::statespace::{Arma, Hidden, Reading, without_floor};
use crate::{Result, Runtime};

#[derive(Debug, Clone, Copy)]
pub enum Method {
    /// Each with its ρ, or `None` to estimate it.
    ChowLin(Option<f64>),
    Litterman(Option<f64>),
    Fernandez,
    Denton {
        proportional: bool,
        differences: usize,
    },
    Arima(Request),
}

#[derive(Debug, Clone)]
pub struct Disaggregation {
    pub values: Vec<f64>,
    /// Absent for Denton's method. They ignore any bound on the values.
    pub stderr: Option<Vec<f64>>,
    /// The constant's coefficient and then the indicators'. An ARIMA model holds its own mean.
    pub beta: Vec<f64>,
    pub rho: Option<f64>,
    pub model: Option<Arima>,
    pub converged: bool,
}

/// The fine series is `known + factors * hidden`.
struct Problem {
    hidden: Hidden,
    known: Vec<f64>,
    factors: Vec<f64>,
}

/// The indicators are the regressors of `x`, and missing observations extend it at either end.
pub fn disaggregate(
    x: &Observed,
    method: Method,
    nonnegative: bool,
    runtime: &Runtime,
) -> Result<Disaggregation> {
    if let Some(t) = x.values.iter().position(|&value| value < 0.0).filter(|_| nonnegative) {
        let value = x.values[t];
        return Err(crate::Error::Input(format!(
            "x holds {value}, which values that are not negative cannot add up to"
        )));
    }
    let (problem, mut result) = match method {
        Method::Denton { proportional, differences } => denton(x, proportional, differences)?,
        _ => regression::prepare(x, method, runtime)?,
    };
    let original = readings(x.values, &x.timing);
    let (readings, lower) = problem.restate(&original);
    let mut smoothed = problem.hidden.smooth(&readings);
    if let Some(stderr) = &mut result.stderr {
        *stderr = smoothed
            .variances
            .iter()
            .zip(&problem.factors)
            .map(|(v, unit)| v.sqrt() * unit)
            .collect();
    }
    if nonnegative {
        require!(
            problem.factors.iter().all(|&factor| factor > 0.0),
            "nonnegative needs a positive indicator"
        );
        smoothed.means =
            bounds::at_least(&problem.hidden, &readings, &lower, smoothed.means, runtime)?;
    }
    for (t, &mean) in smoothed.means.iter().enumerate() {
        let value = problem.known[t] + problem.factors[t] * without_floor(mean);
        result.values.push(if nonnegative && (mean <= lower[t] || value < 0.0) {
            0.0
        } else {
            value
        });
    }
    settle(&mut result.values, &original);
    require!(
        result.values.iter().all(|value| value.is_finite()),
        "the fine values overflow; rescale x or the indicators"
    );
    Ok(result)
}

/// The range of each observation's fine steps.
fn blocks(readings: &[Reading]) -> impl Iterator<Item = std::ops::Range<usize>> {
    readings.chunk_by(|_, next| !next.opens).scan(0, |start, block| {
        checkpoint(10 * block.len());
        *start += block.len();
        Some(*start - block.len()..*start)
    })
}

impl Problem {
    /// The readings of the hidden series, and its values at which the fine series is zero.
    fn restate(&self, original: &[Reading]) -> (Vec<Reading>, Vec<f64>) {
        let mut readings = original.to_vec();
        for block in blocks(original) {
            for t in block.clone() {
                readings[block.end - 1].value -= original[t].weight * self.known[t];
                readings[t].weight *= self.factors[t];
            }
            // The smoother wants weights of about unit size.
            let size = block.clone().map(|t| readings[t].weight.abs()).fold(0.0, f64::max);
            readings[block.end - 1].value /= size;
            readings[block].iter_mut().for_each(|reading| reading.weight /= size);
        }
        (
            readings,
            self.known.iter().zip(&self.factors).map(|(known, factor)| -known / factor).collect(),
        )
    }
}

/// Spreads what rounding has left of each observation over its steps, by their size.
fn settle(values: &mut [f64], readings: &[Reading]) {
    for block in blocks(readings).filter(|block| !readings[block.end - 1].value.is_nan()) {
        let (values, readings) = (&mut values[block.clone()], &readings[block]);
        let terms = || values.iter().zip(readings).map(|(value, reading)| value * reading.weight);
        let (rest, size) = (
            readings[readings.len() - 1].value - terms().sum::<f64>(),
            terms().map(f64::abs).sum::<f64>(),
        );
        let emptied = rest == -size;
        let weight: f64 = readings.iter().map(|reading| reading.weight).sum();
        for (value, _) in
            values.iter_mut().zip(readings).filter(|(_, reading)| reading.weight > 0.0)
        {
            *value += match (emptied, size > 0.0) {
                (true, _) => -value.abs(),
                (false, true) => rest * (value.abs() / size),
                (false, false) => rest / weight,
            };
        }
    }
}

/// In Cholette's form, which assumes nothing of the values before the first.
fn denton(
    x: &Observed,
    proportional: bool,
    differences: usize,
) -> Result<(Problem, Disaggregation)> {
    let (steps, needed) = (x.steps(), differences.max(1));
    require!(
        x.regressors.len() <= 1,
        "Denton's method follows one indicator, not {}",
        x.regressors.len()
    );
    require!(
        (0..x.values.len()).filter(|&t| x.is_present(t)).count() >= needed,
        "the series is too short: Denton's method needs at least {needed} values"
    );
    let indicator =
        x.regressors.first().map_or_else(|| vec![1.0; steps], |only| only.values.to_vec());
    let unit = largest_size(x.values).max(largest_size(&indicator) * 1e-20).max(1e-150);
    let (known, factors) = if proportional {
        if let Some(row) = indicator.iter().position(|&value| value == 0.0) {
            let cause = format!(
                "the indicator is zero at row {row}, where no ratio to it exists; use criterion=\"additive\""
            );
            return Err(crate::Error::Input(cause));
        }
        let ratio = unit / largest_size(&indicator);
        let factors = indicator.iter().map(|value| value * ratio).collect();
        // Differences do not see a constant ratio, so the indicator's own unit cannot matter.
        (if differences == 0 { indicator } else { vec![0.0; steps] }, factors)
    } else {
        (indicator, vec![unit; steps])
    };
    let differencing = Differencing::new(differences, 0, 0);
    let hidden = Hidden {
        model: Arma::WHITE,
        regressors: differencing.solutions(steps),
        differencing,
        at_rest: true,
    };
    let result = Disaggregation {
        values: Vec::new(),
        stderr: None,
        beta: Vec::new(),
        rho: None,
        model: None,
        converged: true,
    };
    Ok((Problem { hidden, known, factors }, result))
}

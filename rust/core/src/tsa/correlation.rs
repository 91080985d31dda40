//! Sample covariances across lags, and partial autocorrelations.

use super::{finite, standardized};
use crate::error::require;
use crate::numerics::extended::{Extended, Scalar};
use crate::numerics::polynomial::reflect;
use crate::numerics::sliding::{long_dot, slide, widely};
use crate::{Result, Runtime};

const CONSTANT: &str = "x is constant, so it has no autocorrelations";

/// `Σ x[t + k] y[t]` at the first `count` lags, about the means if `centre` is set.
pub fn lagged_products(
    x: &[f64],
    y: &[f64],
    count: usize,
    centre: bool,
    runtime: &Runtime,
) -> Result<Vec<f64>> {
    let ((x, x_unit, _), (y, y_unit, _)) = (standardized(x, centre)?, standardized(y, centre)?);
    let sums = slide(&x, &y, count, runtime.instructions);
    finite(sums.into_iter().map(|sum| sum * x_unit * y_unit).collect())
}

/// At the first `count` lags. An `adjusted` one averages over its own number of pairs.
pub fn autocorrelations(
    x: &[f64],
    count: usize,
    adjusted: bool,
    runtime: &Runtime,
) -> Result<Vec<f64>> {
    let (x, ..) = widely!(runtime.instructions, standardized(x, true))?;
    let mut sums = slide(&x, &x, count.min(x.len()), runtime.instructions);
    let (total, n) = (sums.first().copied().unwrap_or(0.0), x.len() as f64);
    require!(total > 0.0, "{CONSTANT}");
    for (lag, sum) in sums.iter_mut().enumerate() {
        *sum /= if adjusted { total * ((n - lag as f64) / n) } else { total };
    }
    Ok(sums)
}

/// Tells `visit` the coefficients and the error variance of the autoregression of each order from
/// 1 that these autocovariances imply (Durbin-Levinson).
pub fn autoregressions(
    covariances: &[f64],
    runtime: &Runtime,
    mut visit: impl FnMut(&[f64], f64),
) -> Result<()> {
    require!(covariances.first().is_some_and(|&variance| variance > 0.0), "{CONSTANT}");
    // The recursion loses digits once a variance is small or negative, as for a near-pure sine.
    let done = recursion::<f64>(covariances, 0, 1e-3, runtime, &mut visit)?;
    if done + 1 < covariances.len() {
        recursion::<Extended>(covariances, done, f64::NEG_INFINITY, runtime, &mut visit)?;
    }
    Ok(())
}

/// Visits the orders above `done`, until the variance falls below `least`. Returns the last.
fn recursion<F: Scalar>(
    covariances: &[f64],
    done: usize,
    least: f64,
    runtime: &Runtime,
    visit: &mut impl FnMut(&[f64], f64),
) -> Result<usize> {
    let (unit, size) = (covariances[0], covariances.len());
    let correlations: Vec<F> = covariances.iter().map(|&c| F::of(c) / F::of(unit)).collect();
    let (mut coefficients, mut shown) = (Vec::<F>::with_capacity(size), Vec::with_capacity(size));
    let mut variance = F::one();
    for order in 1..size {
        if order % 256 == 0 {
            runtime.check()?;
        }
        let pairs = coefficients.iter().zip(correlations[..order].iter().rev());
        let partial = pairs.fold(correlations[order], |sum, (&a, &r)| sum - a * r) / variance;
        require!(
            partial.rounded().is_finite(),
            "the autocovariances are singular from lag {order}; ask for fewer lags"
        );
        reflect(&mut coefficients, partial);
        coefficients.push(partial);
        variance *= F::one() - partial * partial;
        if variance.rounded() < least {
            return Ok(order - 1);
        } else if order > done {
            shown.clear();
            shown.extend(coefficients.iter().map(|a| a.rounded()));
            visit(&shown, variance.rounded() * unit);
        }
    }
    Ok(size - 1)
}

/// The partial autocorrelations that go with these autocovariances, from lag 0.
pub fn partials(covariances: &[f64], runtime: &Runtime) -> Result<Vec<f64>> {
    let mut found = Vec::with_capacity(covariances.len());
    found.push(1.0);
    autoregressions(covariances, runtime, |coefficients, _| found.extend(coefficients.last()))?;
    Ok(found)
}

/// Burg's partial autocorrelations from lag 0, and the error variance at each.
pub fn burg(x: &[f64], lags: usize, centre: bool, runtime: &Runtime) -> Result<[Vec<f64>; 2]> {
    let (mut forward, unit, _) = standardized(x, centre)?;
    let (mut backward, n) = (forward.clone(), x.len());
    let mut partials = vec![1.0];
    let mut variances = vec![long_dot(&forward, &forward) / n as f64];
    require!(variances[0] > 0.0, "{CONSTANT}");
    for lag in 1..=lags.min(n - 1) {
        runtime.check()?;
        let (forward, backward) = (&mut forward[lag..], &mut backward[..n - lag]);
        let (partial, squares) = widely!(runtime.instructions, {
            let squares = long_dot(forward, forward) + long_dot(backward, backward);
            let partial = 2.0 * long_dot(forward, backward) / squares;
            for (f, b) in forward.iter_mut().zip(backward) {
                (*f, *b) = (*f - partial * *b, *b - partial * *f);
            }
            (partial, squares)
        });
        require!(squares > 0.0, "{} lags predict x exactly; ask for no more", lag - 1);
        partials.push(partial);
        variances.push((1.0 - partial * partial) * squares / (2 * (n - lag)) as f64);
    }
    Ok([partials, variances.into_iter().map(|variance| variance * unit * unit).collect()])
}

//! Sample covariances across lags, and partial autocorrelations.

use timegrain_base::{Result, Runtime, autovectorized, require};
use timegrain_numerics::extended::{Extended, Scalar};
use timegrain_numerics::polynomial::reflect;

use super::scaling::{Scaled, require_finite};
use crate::sliding::{long_dot, slide};

/// The Durbin-Levinson recursion loses digits once the innovation variance is small or negative,
/// as for a nearly pure sine. Below this share of the series' variance, it is repeated in extended
/// precision, which is slower.
const LEAST_VARIANCE_IN_DOUBLES: f64 = 1e-3;
/// The recursion allows an interruption once in this many orders.
const ORDERS_PER_CHECK: usize = 256;

const CONSTANT_SERIES: &str = "x is constant, so it has no autocorrelations";

/// `Σ x[t + k] y[t]` for each of the first `n_lags` lags k, starting from 0. If `centre` is set,
/// each series is measured from its mean.
///
/// # Errors
///
/// It fails if the data or the sums are not finite.
pub fn lagged_products(
    x: &[f64],
    y: &[f64],
    n_lags: usize,
    centre: bool,
    runtime: &Runtime,
) -> Result<Vec<f64>> {
    let x = Scaled::new(x, centre)?;
    let y = Scaled::new(y, centre)?;
    let sums = slide(&x.values, &y.values, n_lags, runtime.instructions);
    require_finite(sums.into_iter().map(|sum| sum * x.unit * y.unit).collect())
}

/// The sample autocorrelations at the first `n_lags` lags, starting from 0. If `adjusted` is set,
/// the covariance at lag k is divided by n - k instead of n.
///
/// # Errors
///
/// It fails if the series is constant or not finite.
///
/// # Examples
///
/// ```
/// use timegrain_base::Runtime;
/// use timegrain_tsa::correlation::autocorrelations;
///
/// let acf = autocorrelations(&[1.0, -1.0, 1.0, -1.0], 2, false, &Runtime::single())?;
/// assert!((acf[1] + 0.75).abs() < 1e-12);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub fn autocorrelations(
    x: &[f64],
    n_lags: usize,
    adjusted: bool,
    runtime: &Runtime,
) -> Result<Vec<f64>> {
    let x = autovectorized!(runtime.instructions, Scaled::new(x, true))?.values;
    let n = x.len() as f64;
    let mut sums = slide(&x, &x, n_lags.min(x.len()), runtime.instructions);
    let sum_of_squares = sums.first().copied().unwrap_or(0.0);
    require!(sum_of_squares > 0.0, "{CONSTANT_SERIES}");
    for (lag, sum) in sums.iter_mut().enumerate() {
        *sum /= if adjusted { sum_of_squares * ((n - lag as f64) / n) } else { sum_of_squares };
    }
    Ok(sums)
}

/// Finds the autoregression of each order from 1 that these autocovariances imply, by the
/// Durbin-Levinson recursion. `visit` receives the coefficients and the innovation variance of
/// each in turn.
///
/// # Errors
///
/// It fails if the variance is not positive, or if the autocovariances are singular.
pub fn autoregressions(
    autocovariances: &[f64],
    runtime: &Runtime,
    mut visit: impl FnMut(&[f64], f64),
) -> Result<()> {
    require!(autocovariances.first().is_some_and(|&variance| variance > 0.0), "{CONSTANT_SERIES}");
    let n_visited =
        durbin_levinson::<f64>(autocovariances, 0, LEAST_VARIANCE_IN_DOUBLES, runtime, &mut visit)?;
    if n_visited + 1 < autocovariances.len() {
        let no_limit = f64::NEG_INFINITY;
        durbin_levinson::<Extended>(autocovariances, n_visited, no_limit, runtime, &mut visit)?;
    }
    Ok(())
}

/// Visits the orders above `n_visited`, until the innovation variance falls below the share
/// `least_variance` of the series' variance. It returns the last order before that happens.
fn durbin_levinson<F: Scalar>(
    autocovariances: &[f64],
    n_visited: usize,
    least_variance: f64,
    runtime: &Runtime,
    visit: &mut impl FnMut(&[f64], f64),
) -> Result<usize> {
    let series_variance = autocovariances[0];
    let n_lags = autocovariances.len();
    let correlations: Vec<F> =
        autocovariances.iter().map(|&value| F::of(value) / F::of(series_variance)).collect();
    let mut coefficients = Vec::<F>::with_capacity(n_lags);
    let mut rounded_coefficients = Vec::with_capacity(n_lags);
    let mut variance = F::one();
    for order in 1..n_lags {
        if order % ORDERS_PER_CHECK == 0 {
            runtime.check()?;
        }
        let mut unexplained = correlations[order];
        let earlier_correlations = correlations[..order].iter().rev();
        for (&coefficient, &correlation) in coefficients.iter().zip(earlier_correlations) {
            unexplained -= coefficient * correlation;
        }
        let partial = unexplained / variance;
        require!(
            partial.rounded().is_finite(),
            "the autocovariances are singular from lag {order}; ask for fewer lags"
        );
        reflect(&mut coefficients, partial);
        coefficients.push(partial);
        variance *= F::one() - partial * partial;
        if variance.rounded() < least_variance {
            return Ok(order - 1);
        }
        if order > n_visited {
            rounded_coefficients.clear();
            rounded_coefficients.extend(coefficients.iter().map(|value| value.rounded()));
            visit(&rounded_coefficients, variance.rounded() * series_variance);
        }
    }
    Ok(n_lags - 1)
}

/// The partial autocorrelations that go with these autocovariances, starting from lag 0.
///
/// # Errors
///
/// It fails if the variance is not positive, or if the autocovariances are singular.
pub fn partial_autocorrelations(autocovariances: &[f64], runtime: &Runtime) -> Result<Vec<f64>> {
    let mut partials = Vec::with_capacity(autocovariances.len());
    partials.push(1.0);
    autoregressions(autocovariances, runtime, |coefficients, _| {
        partials.extend(coefficients.last());
    })?;
    Ok(partials)
}

/// Burg's estimates, for each order of autoregression from 0 up.
#[derive(Debug, Clone)]
pub struct Burg {
    /// The partial autocorrelations.
    pub partials: Vec<f64>,
    /// The innovation variances.
    pub variances: Vec<f64>,
}

/// Burg's estimates up to `max_lag`. If `centre` is set, the series is measured from its mean.
///
/// # Errors
///
/// It fails if the series is constant or not finite, or if fewer lags already predict it exactly.
pub fn burg(x: &[f64], max_lag: usize, centre: bool, runtime: &Runtime) -> Result<Burg> {
    let n = x.len();
    let Scaled { values: mut forward_errors, unit, .. } = Scaled::new(x, centre)?;
    let mut backward_errors = forward_errors.clone();
    let mut partials = vec![1.0];
    let mut variances = vec![long_dot(&forward_errors, &forward_errors) / n as f64];
    require!(variances[0] > 0.0, "{CONSTANT_SERIES}");
    for lag in 1..=max_lag.min(n - 1) {
        runtime.check()?;
        let forward = &mut forward_errors[lag..];
        let backward = &mut backward_errors[..n - lag];
        let BurgStage { partial, sum_of_squares } =
            autovectorized!(runtime.instructions, BurgStage::apply(forward, backward));
        require!(sum_of_squares > 0.0, "{} lags predict x exactly; ask for no more", lag - 1);
        partials.push(partial);
        variances.push((1.0 - partial * partial) * sum_of_squares / (2 * (n - lag)) as f64);
    }
    let variances = variances.into_iter().map(|variance| variance * unit * unit).collect();
    Ok(Burg { partials, variances })
}

/// One stage of Burg's lattice filter.
struct BurgStage {
    /// The partial autocorrelation that the stage removes.
    partial: f64,
    /// The sum of the squared forward and backward errors before the stage.
    sum_of_squares: f64,
}

impl BurgStage {
    /// Turns the prediction errors of one order into those of the next.
    #[inline(always)]
    fn apply(forward: &mut [f64], backward: &mut [f64]) -> Self {
        let sum_of_squares = long_dot(forward, forward) + long_dot(backward, backward);
        let partial = 2.0 * long_dot(forward, backward) / sum_of_squares;
        for (forward_error, backward_error) in forward.iter_mut().zip(backward) {
            let old_forward_error = *forward_error;
            *forward_error -= partial * *backward_error;
            *backward_error -= partial * old_forward_error;
        }
        Self { partial, sum_of_squares }
    }
}

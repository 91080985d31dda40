//! The stationarity statistic of Kwiatkowski, Phillips, Schmidt and Shin (KPSS).
//!
//! Throughout, `products` holds the sum of the products of the residuals at each lag from 0.

use timegrain_base::{Result, Runtime, autovectorized, require};

use crate::scaling::Scaled;
use crate::sliding::{long_dot, slide};

/// The rule of Hobijn, Franses and Ooms (1998) looks at n to this power of the autocovariances.
const PILOT_EXPONENT: f64 = 2.0 / 9.0;
/// The constant of that rule for Bartlett's kernel.
const BARTLETT_CONSTANT: f64 = 1.1447;
/// The first pass covers at least this many lags, so that the rule's choice seldom needs a second.
const FIRST_PASS_LAGS: usize = 23;
/// The series has unit size, so residuals with a smaller mean square are only rounding error.
const LEAST_MEAN_SQUARE: f64 = 1e-30;

/// The result of the KPSS test.
#[derive(Debug, Clone, Copy)]
pub struct Kpss {
    /// The statistic, which is large if the series is not stationary.
    pub statistic: f64,
    /// The number of lags in its long-run variance.
    pub lags: usize,
}

/// Computes the KPSS statistic.
///
/// It measures the series about a line if `detrend` is set, and otherwise about its mean. If
/// `lags` is not given, it follows the rule of Hobijn, Franses and Ooms (1998).
///
/// # Errors
///
/// It fails if the series is not finite, or if nothing is left of it about the mean or the line.
pub fn kpss(x: &[f64], detrend: bool, lags: Option<usize>, runtime: &Runtime) -> Result<Kpss> {
    let n = x.len() as f64;
    let mut residuals = autovectorized!(runtime.instructions, Scaled::new(x, true))?.values;
    if detrend {
        remove_slope(&mut residuals);
    }
    let products_up_to = |lag: usize| slide(&residuals, &residuals, lag + 1, runtime.instructions);
    let pilot_lags = n.powf(PILOT_EXPONENT) as usize;
    let mut products = products_up_to(lags.unwrap_or(pilot_lags.max(FIRST_PASS_LAGS)));
    require!(
        products[0] > LEAST_MEAN_SQUARE * n,
        "x is constant or an exact line, so the test has no noise to judge by"
    );
    let lags = lags.unwrap_or_else(|| automatic_lags(&products[..=pilot_lags], x.len()));
    if lags >= products.len() {
        products = products_up_to(lags);
    }
    let bartlett_weight = |lag: f64| 1.0 - lag / (lags + 1) as f64;
    let long_run_sum = products[0] + two_sided_sum(&products[..=lags], &bartlett_weight);
    let statistic = sum_of_squared_partial_sums(&residuals) / (n * long_run_sum);
    Ok(Kpss { statistic, lags })
}

/// Subtracts the least-squares line from values whose mean is zero.
fn remove_slope(values: &mut [f64]) {
    let middle = 0.5 * (values.len() as f64 - 1.0);
    let times: Vec<f64> = (0..values.len()).map(|t| t as f64 - middle).collect();
    let slope = long_dot(&times, values) / long_dot(&times, &times);
    for (value, time) in values.iter_mut().zip(times) {
        *value -= slope * time;
    }
}

/// The number of lags by the rule of Hobijn, Franses and Ooms, for a series of `n` values.
fn automatic_lags(products: &[f64], n: usize) -> usize {
    let first_moment = two_sided_sum(products, &|lag| lag);
    let total = products[0] + two_sided_sum(products, &|_| 1.0);
    let ratio = first_moment / total;
    let lags = (BARTLETT_CONSTANT * (ratio * ratio * n as f64).cbrt()) as usize;
    lags.min(n - 1)
}

/// The weighted sum of the products over the positive and the negative lags, without lag 0.
fn two_sided_sum(products: &[f64], weight: &dyn Fn(f64) -> f64) -> f64 {
    let positive_lags = products.iter().enumerate().skip(1);
    positive_lags.map(|(lag, product)| 2.0 * weight(lag as f64) * product).sum()
}

fn sum_of_squared_partial_sums(residuals: &[f64]) -> f64 {
    let mut partial_sum = 0.0;
    let mut total = 0.0;
    for residual in residuals {
        partial_sum += residual;
        total += partial_sum * partial_sum;
    }
    total
}

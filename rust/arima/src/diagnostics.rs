//! Checks on a model's residuals: their autocorrelations, and the Ljung-Box test.

use timegrain_numerics::distribution::Distribution;
use timegrain_numerics::linear::dot;

/// The evidence that residuals are not white noise.
#[derive(Debug, Clone)]
pub struct Diagnostics {
    /// The residuals' autocorrelations, from lag 1.
    pub autocorrelations: Vec<f64>,
    /// The p-value of the Ljung-Box test on those lags. It is NaN unless they outnumber the
    /// model's coefficients.
    pub pvalue: f64,
}

/// Tests residuals, which are NaN where missing, for autocorrelation at lags 1 to `max_lag`, or at
/// as many as there are. The model behind them has `n_coefficients` fitted ARMA coefficients.
///
/// # Examples
///
/// ```
/// use timegrain_arima::diagnostics::diagnose;
///
/// let alternating = [1.0, -1.0].repeat(20);
/// let diagnostics = diagnose(&alternating, 5, 0);
/// assert!(diagnostics.autocorrelations[0] < -0.9);
/// assert!(diagnostics.pvalue < 0.001);
/// ```
pub fn diagnose(residuals: &[f64], max_lag: usize, n_coefficients: usize) -> Diagnostics {
    let presence: Vec<f64> =
        residuals.iter().map(|residual| if residual.is_nan() { 0.0 } else { 1.0 }).collect();
    let n_present: f64 = presence.iter().sum();
    let centred = centred_with_zero_gaps(residuals, n_present);
    let sum_of_squares = lagged_product(&centred, 0);

    let mut autocorrelations = Vec::new();
    let mut statistic = 0.0;
    for lag in 1..residuals.len().min(max_lag + 1) {
        let autocorrelation = lagged_product(&centred, lag) / sum_of_squares;
        // Without gaps this is the n - lag of the usual formula.
        let n_pairs = lagged_product(&presence, lag).max(1.0);
        statistic += n_present * (n_present + 2.0) * autocorrelation * autocorrelation / n_pairs;
        autocorrelations.push(autocorrelation);
    }
    let degrees_of_freedom = autocorrelations.len().saturating_sub(n_coefficients);
    let pvalue = Distribution::ChiSquared(degrees_of_freedom as f64).survival(statistic);
    Diagnostics { autocorrelations, pvalue }
}

/// Returns the values less the mean of the `n_present` that are not NaN, and zero for the others.
fn centred_with_zero_gaps(values: &[f64], n_present: f64) -> Vec<f64> {
    let mean = values.iter().filter(|value| !value.is_nan()).sum::<f64>() / n_present;
    values.iter().map(|value| if value.is_nan() { 0.0 } else { value - mean }).collect()
}

/// Returns the sum of the products of values that lie `lag` apart.
fn lagged_product(values: &[f64], lag: usize) -> f64 {
    dot(values, &values[lag..])
}

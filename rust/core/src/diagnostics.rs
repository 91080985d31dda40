//! Checks on a model's residuals.

use crate::numerics::distribution::Distribution;
use crate::numerics::linear::dot;

#[derive(Debug, Clone)]
pub struct Diagnostics {
    /// At lags 1, 2, ....
    pub autocorrelations: Vec<f64>,
    /// Of the Ljung-Box test on those lags; NaN if they do not outnumber the coefficients.
    pub pvalue: f64,
}

/// For residuals that are NaN where missing, of a model with so many fitted coefficients.
pub fn diagnose(residuals: &[f64], lags: usize, coefficients: usize) -> Diagnostics {
    let present: Vec<f64> = residuals.iter().map(|e| f64::from(!e.is_nan())).collect();
    let n: f64 = present.iter().sum();
    let mean = residuals.iter().filter(|e| !e.is_nan()).sum::<f64>() / n;
    let centred: Vec<f64> =
        residuals.iter().map(|e| if e.is_nan() { 0.0 } else { e - mean }).collect();
    let (total, mut statistic) = (dot::<f64, f64>(&centred, &centred), 0.0);
    let autocorrelation = |lag: usize| {
        let value = dot::<f64, f64>(&centred, &centred[lag..]) / total;
        statistic +=
            n * (n + 2.0) * value * value / dot::<f64, f64>(&present, &present[lag..]).max(1.0);
        value
    };
    let autocorrelations: Vec<f64> =
        (1..residuals.len().min(lags + 1)).map(autocorrelation).collect();
    let freedom = autocorrelations.len().saturating_sub(coefficients);
    let pvalue = Distribution::ChiSquared(freedom as f64).survival(statistic);
    Diagnostics { autocorrelations, pvalue }
}

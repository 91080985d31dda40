//! Kolmogorov's distribution, and the bisection that turns a survival function into quantiles.

use std::f64::consts::PI;

/// The terms kept of either series for Kolmogorov's distribution. Where each is used, the first
/// term dropped is below 1e-40 of the sum.
const KOLMOGOROV_TERMS: i32 = 6;

/// Bisection halves its interval this many times, which is more than a double has binary digits.
const BISECTION_STEPS: usize = 64;

/// The probability that a Brownian bridge's largest absolute value exceeds `x`.
pub fn kolmogorov_survival(x: f64) -> f64 {
    let indices = (1..=KOLMOGOROV_TERMS).map(f64::from);
    if x <= 0.0 {
        1.0
    } else if x < 1.0 {
        // This is Jacobi's transformation of the series below, which converges slowly here.
        let term = |k: f64| (-((2.0 * k - 1.0) * PI / x).powi(2) / 8.0).exp();
        let sum: f64 = indices.map(term).sum();
        1.0 - (2.0 * PI).sqrt() * sum / x
    } else {
        // The cosine makes the signs alternate.
        let term = |k: f64| -2.0 * (PI * k).cos() * (-2.0 * (k * x).powi(2)).exp();
        indices.map(term).sum()
    }
}

/// Finds by bisection where in `[low, high]` a decreasing function falls to `target`.
///
/// If it does so outside the interval, the result is the nearer end.
pub fn invert_decreasing(
    function: impl Fn(f64) -> f64,
    target: f64,
    mut low: f64,
    mut high: f64,
) -> f64 {
    for _ in 0..BISECTION_STEPS {
        let middle = 0.5 * (low + high);
        if function(middle) > target {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}

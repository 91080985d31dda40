//! Distribution functions.

use std::f64::consts::PI;

/// The chance that a Brownian bridge's largest absolute value exceeds `x`.
pub fn kolmogorov_survival(x: f64) -> f64 {
    let terms = (1..=6).map(f64::from);
    if x <= 0.0 {
        1.0
    } else if x < 1.0 {
        // Jacobi's transformation of the series below, which converges slowly here.
        let sum: f64 = terms.map(|k| (-((2.0 * k - 1.0) * PI / x).powi(2) / 8.0).exp()).sum();
        1.0 - (2.0 * PI).sqrt() * sum / x
    } else {
        terms.map(|k| -2.0 * (PI * k).cos() * (-2.0 * (k * x).powi(2)).exp()).sum()
    }
}

/// Where in `[low, high]` a decreasing function falls to `target`.
pub fn invert_decreasing(
    function: impl Fn(f64) -> f64,
    target: f64,
    mut low: f64,
    mut high: f64,
) -> f64 {
    for _ in 0..64 {
        let middle = 0.5 * (low + high);
        if function(middle) > target { low = middle } else { high = middle }
    }
    high
}

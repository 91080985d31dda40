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

/// The chance that a chi-squared variable exceeds `x`: a finite sum of positive terms.
pub fn chi_squared_survival(x: f64, freedom: usize) -> f64 {
    if x <= 0.0 {
        return 1.0;
    }
    let (half, offset) = (0.5 * x, 0.5 * (freedom % 2) as f64);
    let term = |k: usize| {
        let power = k as f64 + offset;
        (power * half.ln() - half - libm::lgamma(power + 1.0)).exp()
    };
    2.0 * offset * libm::erfc(half.sqrt()) + (0..freedom / 2).map(term).sum::<f64>()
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

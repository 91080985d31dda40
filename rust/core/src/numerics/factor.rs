//! Splitting and factoring symmetric polynomials, that is, autocovariance sequences.

use super::extended::Extended;
use super::polynomial::{lag_product, reflect};
use super::real::Field;

/// Solves `a(B) x(1/B) + a(1/B) x(B) = b(B)` for `x`, in place of `b`'s lags 0, 1, ....
///
/// `a` must have its roots outside the unit circle and be no longer than `b`; it is used up.
/// Each step lowers the degree by one reflection, which is undone on the way back: O(n²).
#[inline(always)]
pub fn solve_symmetric<F: Field>(a: &mut [F], b: &mut [F]) {
    let degree = a.len() - 1;
    for n in (1..b.len()).rev() {
        if n <= degree {
            let reflection = a[n] / a[0];
            reflect(&mut a[..=n], reflection);
            a[n] = reflection;
        }
        let top = b[n] / a[0];
        b[n] = top;
        for j in 1..n.min(degree + 1) {
            b[n - j] = b[n - j].minus_product(a[j], top);
        }
    }
    b[0] = b[0] / (a[0] + a[0]);
    for n in 1..=degree {
        reflect(&mut b[..=n], a[n]);
    }
}

/// The invertible moving average with these autocovariances, as `1 + θ₁B + ...` and its
/// innovation variance, by Wilson's Newton iteration.
///
/// With roots on the unit circle the iteration is only linear and finally breaks down, so the
/// iterate that reproduces the autocovariances best is kept.
pub fn factor_autocovariances(autocovariances: &[Extended]) -> (Vec<Extended>, Extended) {
    let variance = autocovariances[0];
    let target: Vec<Extended> = autocovariances.iter().map(|&c| c / variance).collect();
    let mut factor = vec![Extended::zero(); target.len()];
    factor[0] = Extended::one();
    let (mut best, mut least_error, mut since_best) = (factor.clone(), f64::INFINITY, 0);
    while least_error > 1e-30 && since_best < 8 {
        let mut step: Vec<Extended> =
            (0..target.len()).map(|lag| target[lag] - lag_product(&factor, lag)).collect();
        let error: f64 = step.iter().map(|miss| miss.high.abs()).sum();
        since_best += 1;
        if error < least_error {
            (least_error, since_best) = (error, 0);
            best.copy_from_slice(&factor);
        }
        solve_symmetric(&mut factor.clone(), &mut step);
        factor.iter_mut().zip(step).for_each(|(value, change)| *value += change);
    }
    let leading = best[0];
    (best.iter().map(|&c| c / leading).collect(), variance * leading * leading)
}

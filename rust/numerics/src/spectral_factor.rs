//! Splitting and factoring symmetric polynomials, that is, autocovariance sequences.

use timegrain_base::real::Field;

use super::extended::Extended;
use super::polynomial::{lag_product, reflect};

/// Wilson's iteration has converged once its errors in the autocorrelations add up to no more
/// than this, which is near the limit of double-double precision.
const TOLERANCE: f64 = 1e-30;

/// Wilson's iteration gives up after this many steps in a row without a better iterate.
const MAX_STEPS_WITHOUT_PROGRESS: usize = 8;

/// Solves `a(B) x(1/B) + a(1/B) x(B) = b(B)` for the polynomial `x`.
///
/// `b` holds the coefficients at lags 0, 1, ..., and is replaced by those of `x`. `a` must have
/// its roots outside the unit circle and be no longer than `b`; it is overwritten. The cost is
/// O(n²).
#[inline(always)]
pub fn solve_symmetric<F: Field>(a: &mut [F], b: &mut [F]) {
    let degree = a.len() - 1;

    // Each step lowers the degree by one reflection, and keeps its coefficient in the freed entry.
    for n in (1..b.len()).rev() {
        if n <= degree {
            let reflection = a[n] / a[0];
            reflect(&mut a[..=n], reflection);
            a[n] = reflection;
        }
        let highest_term = b[n] / a[0];
        b[n] = highest_term;
        for j in 1..n.min(degree + 1) {
            b[n - j] = b[n - j].minus_product(a[j], highest_term);
        }
    }
    b[0] = b[0] / (a[0] + a[0]);

    // The way back undoes the reflections.
    for n in 1..=degree {
        reflect(&mut b[..=n], a[n]);
    }
}

/// An invertible moving average, in extended precision.
#[derive(Debug, Clone)]
pub struct MovingAverage {
    /// The coefficients of `1 + θ₁B + ...`, from degree 0 up.
    pub polynomial: Vec<Extended>,
    /// The variance of the white noise that drives it.
    pub noise_variance: Extended,
}

/// Finds the invertible moving average that has these autocovariances at lags 0, 1, ....
pub fn factor_autocovariances(autocovariances: &[Extended]) -> MovingAverage {
    let variance = autocovariances[0];
    let autocorrelations: Vec<Extended> =
        autocovariances.iter().map(|&autocovariance| autocovariance / variance).collect();
    let factor = wilson_factor(&autocorrelations);

    let constant_term = factor[0];
    let polynomial = factor.iter().map(|&term| term / constant_term).collect();
    let noise_variance = variance * constant_term * constant_term;
    MovingAverage { polynomial, noise_variance }
}

/// The polynomial whose lag products are these autocorrelations, by Wilson's Newton iteration.
///
/// With roots on the unit circle the iteration converges only linearly and finally breaks down,
/// so the result is the iterate that reproduces the autocorrelations best.
fn wilson_factor(autocorrelations: &[Extended]) -> Vec<Extended> {
    let mut factor = vec![Extended::zero(); autocorrelations.len()];
    factor[0] = Extended::one();
    let mut best_factor = factor.clone();
    let mut least_error = f64::INFINITY;
    let mut steps_without_progress = 0;

    while least_error > TOLERANCE && steps_without_progress < MAX_STEPS_WITHOUT_PROGRESS {
        let residual_at = |lag: usize| autocorrelations[lag] - lag_product(&factor, lag);
        let residuals: Vec<Extended> = (0..factor.len()).map(residual_at).collect();
        let error: f64 = residuals.iter().map(|residual| residual.high.abs()).sum();
        if error < least_error {
            least_error = error;
            steps_without_progress = 0;
            best_factor.copy_from_slice(&factor);
        } else {
            steps_without_progress += 1;
        }

        let mut newton_step = residuals;
        solve_symmetric(&mut factor.clone(), &mut newton_step);
        for (term, change) in factor.iter_mut().zip(newton_step) {
            *term += change;
        }
    }
    best_factor
}

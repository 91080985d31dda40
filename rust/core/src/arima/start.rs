//! Starting points for the likelihood's maximisation.

use super::Order;
use crate::numerics::elementary::atanh;
use crate::numerics::linear::{dot, factor, solve};
use crate::numerics::polynomial::{coefficients_to_partials, partials_to_coefficients, reflect};
use crate::numerics::real::{Real, vectorized};

/// Hannan and Rissanen's estimate for a centred series: regress it on its own past and on the
/// past errors of a long autoregression. All the sums needed follow from the autocovariances.
pub(crate) fn hannan_rissanen<V: Real>(order: Order, series: &[V]) -> Vec<V> {
    vectorized!(V, {
        let Order { p, q, .. } = order;
        let mut covariances = vec![V::zero(); p.max(q) + 1 + (series.len() / 6).min(7)];
        for lag in 0..covariances.len().min(series.len()) {
            covariances[lag] = dot(series, &series[lag..]);
        }
        covariances[0] = V::of(1e-100).plus_product(covariances[0], V::of(1.0 + 1e-6));

        let (mut long, mut variance) = (Vec::<V>::new(), covariances[0]);
        for lag in 1..covariances.len() {
            let mut unexplained = covariances[lag];
            for j in 1..lag {
                unexplained = unexplained.minus_product(long[j - 1], covariances[lag - j]);
            }
            let partial = unexplained / variance;
            reflect(&mut long, partial);
            long.push(partial);
            variance *= V::one().minus_product(partial, partial);
        }
        // The covariances of a value with the errors 0, 1, ... steps before it.
        let mut response = vec![variance; q + 1];
        for lag in 1..=q {
            response[lag] =
                dot(&long[..lag], &response[..lag].iter().rev().copied().collect::<Vec<V>>());
        }

        let size = p + q;
        let (mut normal, mut point) = (vec![V::zero(); size * size], vec![V::zero(); size]);
        for i in 0..p {
            point[i] = covariances[i + 1];
            for j in 0..=i {
                normal[i * size + j] = covariances[i - j];
            }
        }
        for i in 0..q {
            point[p + i] = response[i + 1];
            for j in 0..p.min(i + 1) {
                normal[(p + i) * size + j] = response[i - j];
            }
            // A little ridge, for when the AR and MA parts nearly cancel.
            normal[(p + i) * (size + 1)] = variance * V::of(1.0 + 1.0 / series.len() as f64);
        }
        factor(&mut normal, size, |pivot, _| pivot);
        solve(&normal, &mut point);
        coefficients_to_partials(
            &mut point[..p],
            #[inline(always)]
            |partial| partial.within(0.995),
        );
        for value in &mut point[..p] {
            *value = atanh(*value);
        }
        point
    })
}

/// The `index`-th of a fixed, evenly spread sequence of points.
///
/// Rival maxima of an ARMA likelihood mostly hold an AR factor and an MA factor that nearly
/// cancel close to the unit circle, so every other point starts with such a pair.
pub(crate) fn scattered(order: Order, index: usize) -> Vec<f64> {
    let Order { p, q, .. } = order;
    // Roberts's low-discrepancy sequence: steps are powers of the root of x^(size + 1) = x + 1.
    let root = (0..30).fold(2.0, |x: f64, _| (1.0 + x).powf(1.0 / (p + q + 1) as f64));
    let coordinate = |axis: usize| (0.5 + (index + 1) as f64 / root.powi(axis as i32 + 1)).fract();
    let mut partials: Vec<f64> =
        (0..p + q).map(|axis| 0.97 * (std::f64::consts::PI * coordinate(axis)).cos()).collect();
    if index % 2 == 1 {
        for i in 0..p.max(q) {
            match (i < p, i < q) {
                (true, true) => partials[p + i] = partials[i],
                (true, false) => partials[i] = 0.0,
                (false, _) if p > 0 => partials[p + i] = 0.0,
                _ => {}
            }
        }
    }
    let (ar, ma) = partials.split_at_mut(p);
    ar.iter_mut().for_each(|partial| *partial = partial.atanh());
    partials_to_coefficients(ma);
    ma.iter_mut().for_each(|coefficient| *coefficient = -*coefficient);
    partials
}

//! Starting points for the likelihood's maximisation.

use std::f64::consts::PI;

use super::{Arima, Order};
use crate::numerics::elementary::atanh;
use crate::numerics::linear::{dot, factor, solve};
use crate::numerics::polynomial::{
    coefficients_to_partials, multiply, partials_to_coefficients, reflect, with_leading_one,
};
use crate::numerics::real::{Real, vectorized};

/// A first estimate from a centred series, of its ordinary and seasonal parts apart.
pub(crate) fn first_estimate<V: Real>(order: Order, series: &[V]) -> Vec<V> {
    let Order { p, q, seasonal_p, seasonal_q, period, .. } = order;
    let ordinary = hannan_rissanen(p, q, 1, series);
    let seasonal = hannan_rissanen(seasonal_p, seasonal_q, period, series);
    [&ordinary[..p], &seasonal[..seasonal_p], &ordinary[p..], &seasonal[seasonal_p..]].concat()
}

/// Hannan and Rissanen's estimate at multiples of `stride`: regress the series on its own past and
/// on the past errors of a long autoregression.
fn hannan_rissanen<V: Real>(p: usize, q: usize, stride: usize, series: &[V]) -> Vec<V> {
    if p + q == 0 {
        return Vec::new();
    }
    vectorized!(V, {
        let extra = if q > 0 { (series.len() / stride / 6).min(7) } else { 0 };
        let mut covariances = vec![V::zero(); p.max(q) + 1 + extra];
        for (covariance, lag) in covariances.iter_mut().zip((0..series.len()).step_by(stride)) {
            *covariance = dot(series, &series[lag..]);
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

/// The `index`-th of a fixed, evenly spread sequence of points. Partial autocorrelations reach
/// to within `margin` of ±1.
pub(crate) fn scattered(order: Order, index: usize, margin: f64) -> Vec<f64> {
    // Roberts's low-discrepancy sequence: steps are powers of the root of x^(size + 1) = x + 1.
    let exponent = 1.0 / (order.size() + 1) as f64;
    let root = (0..8).fold(1.3, |x: f64, _| (1.0 + x).powf(exponent));
    let coordinate = |axis: usize| (0.5 + (index + 1) as f64 / root.powi(axis as i32 + 1)).fract();
    let mut point: Vec<f64> =
        (0..order.size()).map(|axis| (1.0 - margin) * (PI * coordinate(axis)).cos()).collect();
    let [_, seasonal_ar, ma, seasonal_ma] = order.parts();
    point[..seasonal_ar.end].iter_mut().for_each(|partial| *partial = partial.atanh());
    for part in [ma, seasonal_ma] {
        partials_to_coefficients(&mut point[part.clone()]);
        point[part].iter_mut().for_each(|coefficient| *coefficient = -*coefficient);
    }
    point
}

/// The point of `model` with one more factor on each side, given from their leading 1.
pub(crate) fn with_factors(model: &Arima, ar: &[f64], ma: &[f64], seasonal: bool) -> Vec<f64> {
    let mut model = model.clone();
    let sides = match seasonal {
        false => [(&mut model.ar, ar, -1.0), (&mut model.ma, ma, 1.0)],
        true => [(&mut model.seasonal_ar, ar, -1.0), (&mut model.seasonal_ma, ma, 1.0)],
    };
    for (coefficients, factor, sign) in sides {
        let product = multiply(&with_leading_one(coefficients, sign), factor, 1);
        *coefficients = product[1..].iter().map(|term| sign * term).collect();
    }
    model.point()
}

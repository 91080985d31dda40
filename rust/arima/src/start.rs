//! Starting values for the likelihood's maximisation, as unconstrained parameters.

use std::f64::consts::PI;

use timegrain_base::real::Real;
use timegrain_base::vectorized;
use timegrain_numerics::elementary::atanh;
use timegrain_numerics::linear::{dot, ldl_factor, ldl_solve};
use timegrain_numerics::polynomial::{
    coefficients_to_partials, multiply, partials_to_coefficients, reflect, with_leading_one,
};

use super::model::{AR_SIGN, MA_SIGN};
use super::{Arima, Order};

/// The long autoregression has at most this many lags beyond the model's. More would follow an
/// MA part more closely, but each costs a pass over the series.
const MAX_EXTRA_LAGS: usize = 7;
/// The long autoregression gets one extra lag for each this many values, or seasonal cycles.
const VALUES_PER_EXTRA_LAG: usize = 6;
/// The variance is raised by this share, so that no autocorrelation is exactly ±1.
const VARIANCE_INFLATION: f64 = 1e-6;
/// This is added to the variance, so that a series of zeros does not divide by zero.
const VARIANCE_FLOOR: f64 = 1e-100;
/// A first estimate's partial autocorrelations are held within this, so that it is stationary.
const MAX_PARTIAL: f64 = 0.995;

/// The root behind the scattered sequence is iterated from this guess.
const ROOT_GUESS: f64 = 1.3;
/// The root is iterated this many times. It need not be exact for the sequence to spread evenly.
const ROOT_ITERATIONS: usize = 8;

/// Which pair of a model's AR and MA polynomials is meant.
#[derive(Debug, Clone, Copy)]
pub(super) enum Lags {
    /// The polynomials in B.
    Ordinary,
    /// The polynomials in B^period.
    Seasonal,
}

/// Returns a first estimate from the autocovariances of a centred series. The ordinary and the
/// seasonal parts are estimated apart.
pub(super) fn first_estimate<V: Real>(order: Order, series: &[V]) -> Vec<V> {
    let ordinary = hannan_rissanen(order.p, order.q, 1, series);
    let seasonal = hannan_rissanen(order.seasonal_p, order.seasonal_q, order.period, series);
    let (ar, ma) = ordinary.split_at(order.p);
    let (seasonal_ar, seasonal_ma) = seasonal.split_at(order.seasonal_p);
    [ar, seasonal_ar, ma, seasonal_ma].concat()
}

/// Returns the parameters of Hannan and Rissanen's estimate of an ARMA(p, q) whose lags are
/// multiples of `stride`. It regresses the series on its past, and on the past innovations of a
/// long autoregression.
fn hannan_rissanen<V: Real>(p: usize, q: usize, stride: usize, series: &[V]) -> Vec<V> {
    if p + q == 0 {
        return Vec::new();
    }
    vectorized!(V, {
        let n_extra_lags = if q > 0 {
            (series.len() / stride / VALUES_PER_EXTRA_LAG).min(MAX_EXTRA_LAGS)
        } else {
            0
        };
        let covariances = lagged_products(series, stride, p.max(q) + n_extra_lags);
        let cross_covariances = durbin_levinson(&covariances).cross_covariances(q);
        let mut params = regress_on_past(p, q, &covariances, &cross_covariances, series.len());
        coefficients_to_partials(
            &mut params[..p],
            #[inline(always)]
            |partial| partial.within(MAX_PARTIAL),
        );
        for value in &mut params[..p] {
            *value = atanh(*value);
        }
        params
    })
}

/// Returns the sums of products of values that lie 0 to `max_lag` strides apart, which are the
/// autocovariances times the length. The first is raised a little.
#[inline(always)]
fn lagged_products<V: Real>(series: &[V], stride: usize, max_lag: usize) -> Vec<V> {
    let mut products = vec![V::zero(); max_lag + 1];
    for (product, lag) in products.iter_mut().zip((0..series.len()).step_by(stride)) {
        *product = dot(series, &series[lag..]);
    }
    products[0] = V::of(VARIANCE_FLOOR).plus_product(products[0], V::of(1.0 + VARIANCE_INFLATION));
    products
}

/// A long autoregression, whose innovations stand in for those of the model.
struct Autoregression<V> {
    coefficients: Vec<V>,
    innovation_variance: V,
}

/// Returns the autoregression that has these autocovariances.
#[inline(always)]
fn durbin_levinson<V: Real>(covariances: &[V]) -> Autoregression<V> {
    let mut coefficients = Vec::<V>::new();
    let mut innovation_variance = covariances[0];
    for lag in 1..covariances.len() {
        let mut unexplained = covariances[lag];
        for j in 1..lag {
            unexplained = unexplained.minus_product(coefficients[j - 1], covariances[lag - j]);
        }
        let partial = unexplained / innovation_variance;
        reflect(&mut coefficients, partial);
        coefficients.push(partial);
        innovation_variance *= V::one().minus_product(partial, partial);
    }
    Autoregression { coefficients, innovation_variance }
}

impl<V: Real> Autoregression<V> {
    /// Returns the covariances of a value with the innovations 0 to `max_lag` steps before it.
    #[inline(always)]
    fn cross_covariances(&self, max_lag: usize) -> Vec<V> {
        let mut covariances = vec![self.innovation_variance; max_lag + 1];
        for lag in 1..=max_lag {
            let latest_first: Vec<V> = covariances[..lag].iter().rev().copied().collect();
            covariances[lag] = dot(&self.coefficients[..lag], &latest_first);
        }
        covariances
    }
}

/// Solves the normal equations of a value on the `p` values and the `q` innovations before it,
/// and returns the AR and then the MA coefficients. The series has `n` values.
#[inline(always)]
fn regress_on_past<V: Real>(
    p: usize,
    q: usize,
    covariances: &[V],
    cross_covariances: &[V],
    n: usize,
) -> Vec<V> {
    let size = p + q;
    let innovation_variance = cross_covariances[0];
    let mut matrix = vec![V::zero(); size * size];
    let mut solution = vec![V::zero(); size];
    for i in 0..p {
        solution[i] = covariances[i + 1];
        for j in 0..=i {
            matrix[i * size + j] = covariances[i - j];
        }
    }
    for i in 0..q {
        let row = p + i;
        solution[row] = cross_covariances[i + 1];
        for j in 0..p.min(i + 1) {
            matrix[row * size + j] = cross_covariances[i - j];
        }
        // A small ridge keeps the system solvable when the AR and MA parts nearly cancel.
        matrix[row * size + row] = innovation_variance * V::of(1.0 + 1.0 / n as f64);
    }
    ldl_factor(&mut matrix, size, |pivot, _| pivot);
    ldl_solve(&matrix, &mut solution);
    solution
}

/// Returns entry `index` of a fixed sequence of stationary and invertible models that is evenly
/// spread. Their partial autocorrelations come to within `margin` of ±1.
pub(super) fn scattered_params(order: Order, index: usize, margin: f64) -> Vec<f64> {
    // Roberts's low-discrepancy sequence steps by powers of the root of x^(size + 1) = x + 1.
    let exponent = 1.0 / (order.n_coefficients() + 1) as f64;
    let root = (0..ROOT_ITERATIONS).fold(ROOT_GUESS, |x, _| (1.0 + x).powf(exponent));
    let partial = |axis: usize| {
        let uniform = (0.5 + (index + 1) as f64 / root.powi(axis as i32 + 1)).fract();
        (1.0 - margin) * (PI * uniform).cos()
    };
    let mut params: Vec<f64> = (0..order.n_coefficients()).map(partial).collect();

    for value in &mut params[..order.ar_size()] {
        *value = value.atanh();
    }
    // A stationary AR polynomial, with its coefficients negated, is an invertible MA one.
    for part in [order.ma_part(), order.seasonal_ma_part()] {
        let ma = &mut params[part];
        partials_to_coefficients(ma);
        for coefficient in ma {
            *coefficient = -*coefficient;
        }
    }
    params
}

/// Returns the parameters of `model` with one more factor on each side. The factors are
/// polynomials, given from their leading 1.
pub(super) fn with_factors(
    model: &Arima,
    ar_factor: &[f64],
    ma_factor: &[f64],
    lags: Lags,
) -> Vec<f64> {
    let mut larger = model.clone();
    match lags {
        Lags::Ordinary => {
            larger.ar = times_factor(&model.ar, ar_factor, AR_SIGN);
            larger.ma = times_factor(&model.ma, ma_factor, MA_SIGN);
        }
        Lags::Seasonal => {
            larger.seasonal_ar = times_factor(&model.seasonal_ar, ar_factor, AR_SIGN);
            larger.seasonal_ma = times_factor(&model.seasonal_ma, ma_factor, MA_SIGN);
        }
    }
    larger.params()
}

/// Returns the coefficients of a polynomial times `factor`. `sign` is the sign with which
/// coefficients enter the polynomial.
fn times_factor(coefficients: &[f64], factor: &[f64], sign: f64) -> Vec<f64> {
    let product = multiply(&with_leading_one(coefficients, sign), factor, 1);
    product[1..].iter().map(|term| sign * term).collect()
}

//! The unconstrained parameters that stand for a model's coefficients while it is fitted.
//!
//! A vector of parameters holds the AR, seasonal AR, MA and seasonal MA parts in turn. The AR
//! parts are atanh of their partial autocorrelations, so that every vector gives a stationary
//! model. The MA parts are the coefficients as they are: the likelihood is the same on both sides
//! of the invertible region's edge, so a maximum on that edge, which is common, is an ordinary
//! smooth one.

use timegrain_base::real::{Real, reset};
use timegrain_numerics::elementary::tanh;
use timegrain_numerics::polynomial::{coefficients_to_partials, partials_to_coefficients};
use timegrain_statespace::Arma;

use super::model::{AR_SIGN, MA_SIGN, invertible_ma};
use super::{Arima, Order};

/// The bound on an AR parameter. It keeps each partial autocorrelation 3e-8 away from ±1.
pub(super) const MAX_AR_PARAM: f64 = 9.0;
/// An AR part whose variance is over the reciprocal of this may round to one that is not
/// stationary, so its likelihood is left undefined.
const MIN_AR_PRECISION: f64 = 1e-13;
/// An AR parameter this close to [`MAX_AR_PARAM`] counts as being on the boundary.
const BOUNDARY_PARAM_MARGIN: f64 = 0.1;
/// An AR part whose precision is within this factor of [`MIN_AR_PRECISION`] counts as being on
/// the boundary.
const BOUNDARY_PRECISION_FACTOR: f64 = 10.0;

/// Returns whether these AR parameters are about as near a unit root as they may be.
pub(super) fn is_on_boundary(ar_params: &[f64]) -> bool {
    // 1 - tanh² = 1 / cosh², so this is the product of 1 - partial² over the lags.
    let precision: f64 = ar_params.iter().map(|param| param.cosh().powi(-2)).product();
    precision < BOUNDARY_PRECISION_FACTOR * MIN_AR_PRECISION
        || ar_params.iter().any(|param| param.abs() > MAX_AR_PARAM - BOUNDARY_PARAM_MARGIN)
}

impl Order {
    /// Writes the coefficients that `params` stand for, and returns the determinant of the
    /// precision matrix of the ordinary AR part.
    ///
    /// In a lane whose AR part is too near a unit root, the first coefficient is NaN.
    #[inline(always)]
    pub fn decode<V: Real>(self, params: &[V], coefficients: &mut Vec<V>) -> V {
        coefficients.clear();
        coefficients.extend_from_slice(params);
        for param in &mut coefficients[..self.ar_size()] {
            *param = tanh(param.within(MAX_AR_PARAM));
        }

        let mut precision = V::one();
        let mut determinant = V::one();
        for &partial in coefficients[self.ar_part()].iter().rev() {
            precision *= V::one().minus_product(partial, partial);
            determinant *= precision;
        }
        for &partial in &coefficients[self.seasonal_ar_part()] {
            precision *= V::one().minus_product(partial, partial);
        }
        let nan_or_zero = precision.if_less(V::of(MIN_AR_PRECISION), V::of(f64::NAN), V::zero());
        if self.ar_size() > 0 {
            coefficients[0] += nan_or_zero;
        }

        partials_to_coefficients(&mut coefficients[self.ar_part()]);
        partials_to_coefficients(&mut coefficients[self.seasonal_ar_part()]);
        determinant
    }

    /// Writes the model with these coefficients, its seasonal factors multiplied out.
    #[inline(always)]
    pub(crate) fn expand<V: Real>(self, coefficients: &[V], model: &mut Arma<V>) {
        let ar = &coefficients[self.ar_part()];
        let seasonal_ar = &coefficients[self.seasonal_ar_part()];
        multiply_out(ar, seasonal_ar, self.period, AR_SIGN, &mut model.ar);

        let ma = &coefficients[self.ma_part()];
        let seasonal_ma = &coefficients[self.seasonal_ma_part()];
        multiply_out(ma, seasonal_ma, self.period, MA_SIGN, &mut model.ma);
    }

    /// Returns the model that `params` stand for, with unit variance and no mean.
    pub fn model(self, params: &[f64]) -> Arima {
        let mut coefficients = Vec::new();
        self.decode(params, &mut coefficients);
        Arima {
            ar: coefficients[self.ar_part()].to_vec(),
            d: self.d,
            ma: coefficients[self.ma_part()].to_vec(),
            seasonal_ar: coefficients[self.seasonal_ar_part()].to_vec(),
            seasonal_d: self.seasonal_d,
            seasonal_ma: coefficients[self.seasonal_ma_part()].to_vec(),
            period: if self.is_seasonal() { self.period } else { 0 },
            sigma2: 1.0,
            mean: 0.0,
        }
    }

    /// Replaces the MA parts of `params` with the invertible ones that have the same likelihood.
    pub fn make_invertible(self, params: &mut [f64]) {
        for part in [self.ma_part(), self.seasonal_ma_part()] {
            if !part.is_empty() {
                let invertible = invertible_ma(&params[part.clone()]);
                params[part].copy_from_slice(&invertible.coefficients);
            }
        }
    }

    /// Multiplies the ordinary parts of `params` by `factor`, and leaves the seasonal ones.
    #[inline(always)]
    pub fn shrink<V: Real>(self, params: &mut [V], factor: f64) {
        for i in self.ar_part().chain(self.ma_part()) {
            params[i] *= V::of(factor);
        }
    }

    /// Returns the parameters of another order as parameters of this one. Each part is padded
    /// with zeros, or cut short.
    pub fn embed(self, source_order: Self, source_params: &[f64]) -> Vec<f64> {
        let mut params = vec![0.0; self.n_coefficients()];
        for (part, source_part) in self.parts().into_iter().zip(source_order.parts()) {
            let n_shared = part.len().min(source_part.len());
            params[part][..n_shared].copy_from_slice(&source_params[source_part][..n_shared]);
        }
        params
    }
}

/// Writes the coefficients of the product of an ordinary and a seasonal polynomial. `sign` is the
/// sign with which coefficients enter all three polynomials.
#[inline(always)]
fn multiply_out<V: Real>(
    ordinary: &[V],
    seasonal: &[V],
    period: usize,
    sign: f64,
    product: &mut Vec<V>,
) {
    reset(product, ordinary.len() + seasonal.len() * period);
    product[..ordinary.len()].copy_from_slice(ordinary);
    for (cycle, &factor) in seasonal.iter().enumerate() {
        let lag = (cycle + 1) * period;
        product[lag - 1] += factor;
        for (term, &coefficient) in product[lag..].iter_mut().zip(ordinary) {
            *term = term.plus_product(V::of(sign) * factor, coefficient);
        }
    }
}

impl Arima {
    /// Returns the unconstrained parameters that stand for this model's coefficients.
    pub fn params(&self) -> Vec<f64> {
        let order = self.order();
        let mut params = [&self.ar[..], &self.seasonal_ar, &self.ma, &self.seasonal_ma].concat();
        let max_partial = MAX_AR_PARAM.tanh();
        for part in [order.ar_part(), order.seasonal_ar_part()] {
            let values = &mut params[part];
            coefficients_to_partials(values, |partial| partial.clamp(-max_partial, max_partial));
            for value in values {
                *value = value.atanh();
            }
        }
        params
    }
}

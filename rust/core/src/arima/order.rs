//! A model's orders, and the unconstrained parameters that stand for its coefficients.
//!
//! A *point* holds the AR, seasonal AR, MA and seasonal MA parts in turn. The AR parts are atanh
//! of their partial autocorrelations, so that every point is stationary. The MA parts are the
//! coefficients as they are: the likelihood is the same on both sides of the invertible region's
//! edge, so a maximum on that edge, which is common, is an ordinary smooth one.

use std::ops::Range;

use super::{Arima, invertible};
use crate::numerics::elementary::tanh;
use crate::numerics::polynomial::{coefficients_to_partials, partials_to_coefficients};
use crate::numerics::real::{Real, reset};
use crate::series::Differencing;
use crate::statespace::Arma;

/// Keeps each partial autocorrelation 3e-8 away from ±1.
pub(super) const LARGEST_PARAMETER: f64 = 9.0;
/// An AR part whose variance is over the reciprocal of this may round to one that is not
/// stationary, so its likelihood is left undefined.
const LEAST_PRECISION: f64 = 1e-13;

/// Whether the AR parameters of a point are about as extreme as they may be.
pub(super) fn is_at_the_edge(parameters: &[f64]) -> bool {
    let precision: f64 = parameters.iter().map(|x| x.cosh().powi(-2)).product();
    precision < 10.0 * LEAST_PRECISION
        || parameters.iter().any(|x| x.abs() > LARGEST_PARAMETER - 0.1)
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Order {
    pub p: usize,
    pub d: usize,
    pub q: usize,
    pub seasonal_p: usize,
    pub seasonal_d: usize,
    pub seasonal_q: usize,
    pub period: usize,
}

impl Order {
    /// The number of coefficients in each part of a point.
    pub(crate) fn counts(self) -> [usize; 4] {
        [self.p, self.seasonal_p, self.q, self.seasonal_q]
    }

    pub(crate) fn with_counts(self, [p, seasonal_p, q, seasonal_q]: [usize; 4]) -> Self {
        Self { p, seasonal_p, q, seasonal_q, ..self }
    }

    /// The number of ARMA coefficients.
    pub fn size(self) -> usize {
        self.counts().iter().sum()
    }

    #[inline(always)]
    pub(crate) fn parts(self) -> [Range<usize>; 4] {
        let ar = self.p + self.seasonal_p;
        [0..self.p, self.p..ar, ar..ar + self.q, ar + self.q..self.size()]
    }

    pub(crate) fn differencing(self) -> Differencing {
        Differencing::new(self.d, self.seasonal_d, self.period)
    }

    /// The longest lag of either side of the model, differencing included.
    pub(crate) fn reach(self) -> usize {
        let ar = self.p + self.d + self.period * (self.seasonal_p + self.seasonal_d);
        ar.max(self.q + self.period * self.seasonal_q)
    }

    /// Sets the coefficients that `point` stands for, and returns the determinant of the
    /// precision matrix of the ordinary AR part.
    #[inline(always)]
    pub(crate) fn decode<V: Real>(self, point: &[V], coefficients: &mut Vec<V>) -> V {
        coefficients.clear();
        coefficients.extend_from_slice(point);
        let [ar, seasonal_ar, ..] = self.parts();
        for parameter in &mut coefficients[..seasonal_ar.end] {
            *parameter = tanh(parameter.within(LARGEST_PARAMETER));
        }
        let (mut precision, mut determinant) = (V::one(), V::one());
        for &partial in coefficients[ar.clone()].iter().rev() {
            precision *= V::one().minus_product(partial, partial);
            determinant *= precision;
        }
        for &partial in &coefficients[seasonal_ar.clone()] {
            precision *= V::one().minus_product(partial, partial);
        }
        let undefined = precision.if_less(V::of(LEAST_PRECISION), V::of(f64::NAN), V::zero());
        if seasonal_ar.end > 0 {
            coefficients[0] += undefined;
        }
        partials_to_coefficients(&mut coefficients[ar]);
        partials_to_coefficients(&mut coefficients[seasonal_ar]);
        determinant
    }

    /// Multiplies out the seasonal factors.
    #[inline(always)]
    pub(crate) fn expand<V: Real>(self, coefficients: &[V], model: &mut Arma<V>) {
        let [ar, seasonal_ar, ma, seasonal_ma] = self.parts();
        let sides = [(&mut model.ar, ar, seasonal_ar, -1.0), (&mut model.ma, ma, seasonal_ma, 1.0)];
        for (product, ordinary, seasonal, sign) in sides {
            let (ordinary, seasonal) = (&coefficients[ordinary], &coefficients[seasonal]);
            reset(product, ordinary.len() + seasonal.len() * self.period);
            product[..ordinary.len()].copy_from_slice(ordinary);
            for (cycle, &factor) in seasonal.iter().enumerate() {
                let lag = (cycle + 1) * self.period;
                product[lag - 1] += factor;
                for (term, &coefficient) in product[lag..].iter_mut().zip(ordinary) {
                    *term = term.plus_product(V::of(sign) * factor, coefficient);
                }
            }
        }
    }

    /// The model at a point, with unit variance and no mean.
    pub(crate) fn model(self, point: &[f64]) -> Arima {
        let mut coefficients = Vec::new();
        self.decode(point, &mut coefficients);
        let [ar, seasonal_ar, ma, seasonal_ma] =
            self.parts().map(|part| coefficients[part].to_vec());
        let Self { d, seasonal_d, period, .. } = self;
        let period = if self.seasonal_p + seasonal_d + self.seasonal_q > 0 { period } else { 0 };
        Arima { ar, d, ma, seasonal_ar, seasonal_d, seasonal_ma, period, sigma2: 1.0, mean: 0.0 }
    }

    /// Moves to the point with the same likelihood whose MA parts are invertible.
    pub(crate) fn make_invertible(self, point: &mut [f64]) {
        for part in self.parts().into_iter().skip(2).filter(|part| !part.is_empty()) {
            let (ma, _) = invertible(&point[part.clone()]);
            point[part].copy_from_slice(&ma);
        }
    }

    /// Multiplies the ordinary parts of a point by `factor`, and leaves the seasonal ones.
    #[inline(always)]
    pub(crate) fn shrink<V: Real>(self, point: &mut [V], factor: f64) {
        let [ar, _, ma, _] = self.parts();
        for i in ar.chain(ma) {
            point[i] *= V::of(factor);
        }
    }

    /// A point of a smaller order, as a point of this one.
    pub(crate) fn embed(self, smaller: Self, point: &[f64]) -> Vec<f64> {
        let mut embedded = vec![0.0; self.size()];
        for (part, source) in self.parts().into_iter().zip(smaller.parts()) {
            let shared = part.len().min(source.len());
            embedded[part][..shared].copy_from_slice(&point[source][..shared]);
        }
        embedded
    }
}

impl Arima {
    pub fn order(&self) -> Order {
        let Self { d, seasonal_d, period, .. } = *self;
        Order { d, seasonal_d, period, ..Order::default() }
            .with_counts([&self.ar, &self.seasonal_ar, &self.ma, &self.seasonal_ma].map(Vec::len))
    }

    pub(crate) fn point(&self) -> Vec<f64> {
        let mut point = [&self.ar[..], &self.seasonal_ar, &self.ma, &self.seasonal_ma].concat();
        let limit = LARGEST_PARAMETER.tanh();
        for part in self.order().parts().into_iter().take(2) {
            coefficients_to_partials(&mut point[part.clone()], |x| x.clamp(-limit, limit));
            point[part].iter_mut().for_each(|partial| *partial = partial.atanh());
        }
        point
    }
}

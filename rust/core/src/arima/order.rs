//! A model's orders, and the unconstrained parameters that stand for its coefficients.

use super::Arma;
use crate::numerics::elementary::tanh;
use crate::numerics::polynomial::partials_to_coefficients;
use crate::numerics::real::Real;

/// Keeps each partial autocorrelation 3e-8 away from ±1.
const LARGEST_PARAMETER: f64 = 9.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Order {
    pub p: usize,
    pub d: usize,
    pub q: usize,
}

impl Order {
    /// The number of ARMA coefficients.
    pub fn size(self) -> usize {
        self.p + self.q
    }

    /// Sets the coefficients that `point` stands for, and returns the determinant of the
    /// AR part's precision matrix.
    ///
    /// The point holds atanh of the AR part's partial autocorrelations, so that every point is
    /// stationary, and then the MA coefficients as they are. The likelihood is the same on both
    /// sides of the invertible region's edge, so a maximum on that edge, which is common, is an
    /// ordinary smooth one.
    #[inline(always)]
    pub(crate) fn decode<V: Real>(self, point: &[V], model: &mut Arma<V>) -> V {
        model.ar.clear();
        let (mut precision, mut determinant) = (V::one(), V::one());
        for &parameter in &point[..self.p] {
            model.ar.push(tanh(parameter.within(LARGEST_PARAMETER)));
        }
        for &partial in model.ar.iter().rev() {
            precision *= V::one().minus_product(partial, partial);
            determinant *= precision;
        }
        partials_to_coefficients(&mut model.ar);
        model.ma.clear();
        model.ma.extend_from_slice(&point[self.p..]);
        determinant
    }
}

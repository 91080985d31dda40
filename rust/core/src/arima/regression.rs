//! Generalised least squares under a given ARMA model.

use super::sample::Design;
use crate::numerics::linear::{dot, subtract_multiple};
use crate::numerics::real::{Real, broadcast, vectorized};
use crate::statespace::{Arma, Filter};

pub(crate) struct Regression<'a, V> {
    pub filter: Filter<'a, V>,
    regressors: Vec<Vec<V>>,
    /// The whitened regressors made orthogonal, each with one over its squared length.
    pub basis: Vec<(Vec<V>, V)>,
}

impl<'a, V: Real> Regression<'a, V> {
    pub fn new(design: &'a Design) -> Self {
        let regressors: Vec<Vec<V>> =
            design.regressors.iter().map(|column| broadcast(column)).collect();
        let basis =
            regressors.iter().map(|_| (vec![V::zero(); design.errors], V::zero())).collect();
        Self { filter: Filter::new(&design.layout), regressors, basis }
    }

    /// The regressors and then `more`, as the likelihood takes them.
    pub fn columns<'b>(&'b self, more: &[&'b [V]]) -> Vec<&'b [V]> {
        self.regressors.iter().map(Vec::as_slice).chain(more.iter().copied()).collect()
    }

    pub fn set_model(&mut self, model: &Arma<V>) {
        vectorized!(V, {
            self.filter.set_model(model);
            for (i, regressor) in self.regressors.iter().enumerate() {
                let (earlier, rest) = self.basis.split_at_mut(i);
                let (column, weight) = &mut rest[0];
                self.filter.whiten(regressor, column);
                project_out(earlier, column);
                *weight = V::one() / dot(column, column);
            }
        })
    }

    /// Writes the standardised one-step errors of the series less its regression.
    pub fn residuals(&self, series: &[V], residuals: &mut [V]) {
        self.filter.whiten(series, residuals);
        vectorized!(V, project_out(&self.basis, residuals))
    }
}

#[inline(always)]
fn project_out<V: Real>(basis: &[(Vec<V>, V)], values: &mut [V]) {
    for (column, weight) in basis {
        subtract_multiple(values, *weight * dot(column, values), column);
    }
}

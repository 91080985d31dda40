//! Generalised least squares under a given ARMA model.
//!
//! Filtering turns the model's errors into white noise, after which ordinary least squares
//! applies. The filtered regressors are made orthogonal once, so that the residuals of each
//! further series cost one pass of the filter and one projection.

use timegrain_base::real::{Real, broadcast};
use timegrain_base::vectorized;
use timegrain_numerics::linear::{dot, subtract_multiple};
use timegrain_statespace::{Arma, Filter};

use super::sample::Design;

/// A whitened regressor, made orthogonal to those before it.
pub struct BasisColumn<V> {
    /// An entry for each innovation.
    pub values: Vec<V>,
    /// One over the sum of the squares of those entries.
    pub inverse_squared_length: V,
}

/// The regression on a design's regressors, under a different model in each lane.
pub struct Regression<'a, V> {
    /// The filter of the model last given to [`Self::set_model`].
    pub filter: Filter<'a, V>,
    /// The design's regressors, copied into every lane.
    regressors: Vec<Vec<V>>,
    /// The whitened regressors made orthogonal.
    pub basis: Vec<BasisColumn<V>>,
}

impl<'a, V: Real> Regression<'a, V> {
    /// Allocates for a design. [`Self::set_model`] must be called before any residuals are taken.
    #[inline(never)]
    pub fn new(design: &'a Design) -> Self {
        let regressors: Vec<Vec<V>> =
            design.regressors.iter().map(|column| broadcast(column)).collect();
        let zero_column = |_| BasisColumn {
            values: vec![V::zero(); design.n_innovations],
            inverse_squared_length: V::zero(),
        };
        let basis = regressors.iter().map(zero_column).collect();
        Self { filter: Filter::new(&design.layout), regressors, basis }
    }

    /// Returns the regressors followed by `extra_columns`, as the likelihood takes them.
    #[inline(never)]
    pub fn columns<'b>(&'b self, extra_columns: &[&'b [V]]) -> Vec<&'b [V]> {
        self.regressors.iter().map(Vec::as_slice).chain(extra_columns.iter().copied()).collect()
    }

    /// Sets the errors' model, and makes the regressors orthogonal under it by Gram-Schmidt.
    pub fn set_model(&mut self, model: &Arma<V>) {
        vectorized!(V, {
            self.filter.set_model(model);
            for (i, regressor) in self.regressors.iter().enumerate() {
                let (earlier, remaining) = self.basis.split_at_mut(i);
                let BasisColumn { values: column, inverse_squared_length } = &mut remaining[0];
                self.filter.whiten(regressor, column);
                project_out(earlier, column);
                *inverse_squared_length = V::one() / dot(column, column);
            }
        })
    }

    /// Writes the standardised one-step errors of the series less its regression.
    pub fn residuals(&self, series: &[V], residuals: &mut [V]) {
        self.filter.whiten(series, residuals);
        vectorized!(V, project_out(&self.basis, residuals))
    }
}

/// Subtracts from `values` their projection on each column of an orthogonal basis.
#[inline(always)]
fn project_out<V: Real>(basis: &[BasisColumn<V>], values: &mut [V]) {
    for column in basis {
        let coefficient = column.inverse_squared_length * dot(&column.values, values);
        subtract_multiple(values, coefficient, &column.values);
    }
}

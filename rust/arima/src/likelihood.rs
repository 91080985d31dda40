//! The exact likelihood of a regression with ARMA errors, with the regression coefficients and
//! the innovation variance concentrated out.
//!
//! It is expressed as a *loss*, ½ (ln(sum of squares / n) + ln det Σ / n): minus the
//! log-likelihood per observation, less a constant. Σ is the errors' covariance matrix for unit
//! innovation variance.
//!
//! The data come as *columns*: the regressors, and last the series. One LDLᵀ factorisation of
//! their Gram matrix Xᵀ Σ⁻¹ X gives both the regression coefficients and the sum of squares.

use std::f64::consts::TAU;

use timegrain_base::real::Real;
use timegrain_base::vectorized;
use timegrain_numerics::elementary::ln;
use timegrain_numerics::linear::ldl_factor;
use timegrain_statespace::{Arma, Filter, Moments};

use super::Order;
use super::sample::Design;

/// A pivot of the Gram matrix below this share of its diagonal entry is rounding, and is raised
/// to that share.
const RELATIVE_PIVOT_FLOOR: f64 = 1e-15;
/// This is added to the floor on a pivot, so that a column of zeros still has a finite loss.
const ABSOLUTE_PIVOT_FLOOR: f64 = 1e-100;

/// Evaluates the likelihood of one design, for a different model or series in each lane.
pub struct Likelihood<'a, V> {
    /// How many of the series' innovations count, from the first.
    pub n_innovations: usize,
    /// The model at which [`Self::loss`] takes the likelihood.
    pub model: Arma<V>,
    /// The coefficients last decoded, before their seasonal factors are multiplied out.
    arma_coefficients: Vec<V>,
    filter: Filter<'a, V>,
    moments: Moments<V>,
    /// Xᵀ Σ⁻¹ X at the last evaluation, factored.
    gram: Vec<V>,
}

/// Returns the loss of `n_innovations` innovations, from the sum of their standardised squares
/// and ln det Σ.
#[inline(always)]
pub fn loss<V: Real>(sum_of_squares: V, log_determinant: V, n_innovations: usize) -> V {
    let per_innovation = V::of(1.0 / n_innovations as f64);
    V::of(0.5) * ln(sum_of_squares * per_innovation).plus_product(log_determinant, per_innovation)
}

/// Returns the Gaussian log-likelihood that a loss stands for.
pub(crate) fn loglike(loss: f64, n_innovations: usize) -> f64 {
    -(n_innovations as f64) * (loss + 0.5 * (TAU.ln() + 1.0))
}

impl<'a, V: Real> Likelihood<'a, V> {
    /// Starts with a model of white noise, and with all the innovations counted.
    pub fn new(design: &'a Design) -> Self {
        Self {
            n_innovations: design.n_innovations,
            model: Arma::WHITE,
            arma_coefficients: Vec::new(),
            filter: Filter::new(&design.layout),
            moments: Moments::new(),
            gram: Vec::new(),
        }
    }

    /// Returns the loss of the columns under [`Self::model`].
    #[inline(never)]
    pub fn loss<T: Copy + Into<V>>(&mut self, columns: &[&[T]]) -> V {
        self.filter.gram(&self.model, columns, self.n_innovations, &mut self.gram);
        self.loss_from_gram(self.filter.log_determinant())
    }

    /// Sets [`Self::model`] to the one that `params` stand for, and returns the determinant of
    /// the precision matrix of its ordinary AR part.
    pub fn set_params(&mut self, order: Order, params: &[V]) -> V {
        vectorized!(V, {
            let determinant = order.decode(params, &mut self.arma_coefficients);
            order.expand(&self.arma_coefficients, &mut self.model);
            determinant
        })
    }

    /// Sets [`Self::model`] to the one that `params` stand for, and returns the columns' loss.
    pub fn loss_at<T: Copy + Into<V>>(
        &mut self,
        order: Order,
        params: &[V],
        columns: &[&[T]],
    ) -> V {
        self.set_params(order, params);
        self.loss(columns)
    }

    /// Takes the sums of lagged products that [`Self::at_moments`] needs.
    pub(crate) fn measure_moments<T: Copy + Into<V>>(&mut self, order: Order, columns: &[&[T]]) {
        self.moments.measure(columns, self.n_innovations, order.p);
    }

    /// Returns the loss of a pure autoregression for the columns last given to
    /// [`Self::measure_moments`]. Its cost does not depend on their length.
    pub(crate) fn at_moments(&mut self, order: Order, params: &[V]) -> V {
        vectorized!(V, {
            let determinant = order.decode(params, &mut self.arma_coefficients);
            self.moments.gram(&self.arma_coefficients, &mut self.gram);
            self.loss_from_gram(-ln(determinant))
        })
    }

    /// Factors the Gram matrix in place. Its last pivot is the residual sum of squares.
    fn loss_from_gram(&mut self, log_determinant: V) -> V {
        vectorized!(V, {
            let n_columns = self.gram.len().isqrt();
            ldl_factor(
                &mut self.gram,
                n_columns,
                #[inline(always)]
                |pivot, diagonal| {
                    let floor = V::of(ABSOLUTE_PIVOT_FLOOR)
                        .plus_product(V::of(RELATIVE_PIVOT_FLOOR), diagonal.abs());
                    pivot.at_least(floor)
                },
            );
            let sum_of_squares = self.gram[n_columns * n_columns - 1];
            loss(sum_of_squares, log_determinant, self.n_innovations)
        })
    }

    /// Returns ln det Σ at the last evaluation that ran the filter.
    pub(crate) fn log_determinant(&self) -> V {
        self.filter.log_determinant()
    }

    /// Returns the maximum-likelihood innovation variance at the last evaluation.
    #[inline(always)]
    pub fn innovation_variance(&self) -> V {
        self.gram[self.gram.len() - 1] / V::of(self.n_innovations as f64)
    }

    /// Returns the generalised least-squares coefficients at the last evaluation.
    #[inline(always)]
    pub fn coefficients(&self) -> Vec<V> {
        let n_columns = self.gram.len().isqrt();
        let n_regressors = n_columns - 1;
        let last_row = &self.gram[n_regressors * n_columns..];
        self.back_substitute(last_row[..n_regressors].to_vec())
    }

    /// Returns vectors whose outer products add up to the covariance matrix of the regression
    /// coefficients at the last evaluation.
    pub fn coefficient_deviations(&self) -> Vec<Vec<V>> {
        let n_columns = self.gram.len().isqrt();
        let n_regressors = n_columns - 1;
        let deviation = |i: usize| {
            let pivot = self.gram[i * n_columns + i];
            let mut right_side = vec![V::zero(); n_regressors];
            right_side[i] = (self.innovation_variance() / pivot).sqrt();
            self.back_substitute(right_side)
        };
        (0..n_regressors).map(deviation).collect()
    }

    /// Solves Lᵀ x = `values`, where L is the regressors' block of the Gram matrix's factor.
    #[inline(always)]
    fn back_substitute(&self, mut values: Vec<V>) -> Vec<V> {
        let n_columns = values.len() + 1;
        for i in (0..values.len()).rev() {
            for j in i + 1..values.len() {
                values[i] = values[i].minus_product(self.gram[j * n_columns + i], values[j]);
            }
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use timegrain_numerics::random::{Purpose, Streams};

    use super::*;
    use crate::sample::Mean;

    #[test]
    fn moments_agree_with_the_filter() {
        let mut streams = Streams::<f64>::new(0, Purpose::Series, 0);
        for case in 0..300 {
            let order = Order { p: case % 6, ..Order::default() };
            let length = 2 * order.p + 6 + case / 10;
            let mut draws = vec![0.0; 3 * length + order.p];
            streams.fill_normal(&mut draws);
            let (data, params) = draws.split_at(3 * length);

            // A constant, two regressors and the series. Up to three are left out, from the first.
            let mut all_columns: Vec<&[f64]> = vec![&[1.0]];
            all_columns.extend(data.chunks(length));
            let n_left_out = case / 6 % 4;
            let columns = &all_columns[n_left_out..];

            let design = Design::even(order.differencing(), length, 0, Mean::Known(0.0)).unwrap();
            let mut likelihood = Likelihood::<f64>::new(&design);
            likelihood.measure_moments(order, columns);
            let from_moments = likelihood.at_moments(order, params);
            let from_filter = likelihood.loss_at(order, params, columns);
            assert!(
                (from_moments - from_filter).abs() < 1e-9,
                "case {case}: {from_moments} against {from_filter}"
            );
        }
    }
}

//! The exact likelihood of a regression with ARMA errors, with the regression coefficients and
//! the innovation variance concentrated out.
//!
//! It is expressed as a *loss*, ½ (ln(sum of squares / n) + ln det Σ / n): minus the
//! log-likelihood per observation, less a constant. The series is the last of the columns.

use std::f64::consts::TAU;

use super::Order;
use super::sample::Design;
use crate::numerics::elementary::ln;
use crate::numerics::linear::factor;
use crate::numerics::real::{Real, vectorized};
use crate::statespace::{Arma, Filter, Moments};

pub(crate) struct Likelihood<'a, V> {
    /// How many of the series' errors count, from the first.
    pub errors: usize,
    pub model: Arma<V>,
    factors: Vec<V>,
    filter: Filter<'a, V>,
    moments: Moments<V>,
    /// Xᵀ Σ⁻¹ X at the last evaluation, factored.
    gram: Vec<V>,
}

#[inline(always)]
pub(crate) fn loss<V: Real>(sum_of_squares: V, log_determinant: V, length: usize) -> V {
    let share = V::of(1.0 / length as f64);
    V::of(0.5) * ln(sum_of_squares * share).plus_product(log_determinant, share)
}

pub(crate) fn loglike(loss: f64, length: usize) -> f64 {
    -(length as f64) * (loss + 0.5 * (TAU.ln() + 1.0))
}

impl<'a, V: Real> Likelihood<'a, V> {
    pub fn new(design: &'a Design) -> Self {
        Self {
            errors: design.errors,
            model: Arma::WHITE,
            factors: Vec::new(),
            filter: Filter::new(&design.layout),
            moments: Moments::new(),
            gram: Vec::new(),
        }
    }

    /// The loss at [`Self::model`].
    pub fn evaluate<T: Copy + Into<V>>(&mut self, columns: &[&[T]]) -> V {
        self.filter.gram(&self.model, columns, self.errors, &mut self.gram);
        self.finish(self.filter.log_determinant())
    }

    /// Sets [`Self::model`], and returns what [`Order::decode`] does.
    pub fn set_point(&mut self, order: Order, point: &[V]) -> V {
        vectorized!(V, {
            let determinant = order.decode(point, &mut self.factors);
            order.expand(&self.factors, &mut self.model);
            determinant
        })
    }

    pub fn at<T: Copy + Into<V>>(&mut self, order: Order, point: &[V], columns: &[&[T]]) -> V {
        self.set_point(order, point);
        self.evaluate(columns)
    }

    /// Prepares [`Self::at_moments`].
    pub fn measure<T: Copy + Into<V>>(&mut self, order: Order, columns: &[&[T]]) {
        self.moments.measure(columns, self.errors, order.p);
    }

    /// [`Self::at`] for a pure autoregression, in time free of the series' length.
    pub fn at_moments(&mut self, order: Order, point: &[V]) -> V {
        vectorized!(V, {
            let determinant = order.decode(point, &mut self.factors);
            self.moments.gram(&self.factors, &mut self.gram);
            self.finish(-ln(determinant))
        })
    }

    fn finish(&mut self, log_determinant: V) -> V {
        vectorized!(V, {
            let count = self.gram.len().isqrt();
            factor(
                &mut self.gram,
                count,
                #[inline(always)]
                |pivot, diagonal| {
                    pivot.at_least(V::of(1e-100).plus_product(V::of(1e-15), diagonal.abs()))
                },
            );
            loss(self.gram[count * count - 1], log_determinant, self.errors)
        })
    }

    /// At the last evaluation by the filter.
    pub fn log_determinant(&self) -> V {
        self.filter.log_determinant()
    }

    /// The estimate at the last evaluation.
    #[inline(always)]
    pub fn innovation_variance(&self) -> V {
        self.gram[self.gram.len() - 1] / V::of(self.errors as f64)
    }

    /// The generalised least-squares coefficients at the last evaluation.
    #[inline(always)]
    pub fn coefficients(&self) -> Vec<V> {
        let count = self.gram.len().isqrt();
        self.back_substitute(self.gram[(count - 1) * count..][..count - 1].to_vec())
    }

    /// Vectors whose outer products add up to the coefficients' covariance matrix.
    pub fn coefficient_deviations(&self) -> Vec<Vec<V>> {
        let count = self.gram.len().isqrt();
        let deviation = |i: usize| {
            let mut unit = vec![V::zero(); count - 1];
            unit[i] = (self.innovation_variance() / self.gram[i * count + i]).sqrt();
            self.back_substitute(unit)
        };
        (0..count - 1).map(deviation).collect()
    }

    #[inline(always)]
    fn back_substitute(&self, mut beta: Vec<V>) -> Vec<V> {
        let count = beta.len() + 1;
        for i in (0..beta.len()).rev() {
            for j in i + 1..beta.len() {
                beta[i] = beta[i].minus_product(self.gram[j * count + i], beta[j]);
            }
        }
        beta
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::{Purpose, Streams};

    #[test]
    fn moments_agree_with_the_filter() {
        let mut streams = Streams::<f64>::new(0, Purpose::Series, 0);
        for case in 0..300 {
            let order = Order { p: case % 6, ..Order::default() };
            let length = 2 * order.p + 6 + case / 10;
            let mut numbers = vec![0.0; 3 * length + order.p];
            streams.fill_normal(&mut numbers);
            let (data, point) = numbers.split_at(3 * length);
            let all: Vec<&[f64]> = [&[1.0][..]].into_iter().chain(data.chunks(length)).collect();
            let columns = &all[case / 6 % 4..];
            let design = Design::even(order.differencing(), length, 0, false).unwrap();
            let mut likelihood = Likelihood::<f64>::new(&design);
            likelihood.measure(order, columns);
            let (fast, exact) =
                (likelihood.at_moments(order, point), likelihood.at(order, point, columns));
            assert!((fast - exact).abs() < 1e-9, "case {case}: {fast} against {exact}");
        }
    }
}

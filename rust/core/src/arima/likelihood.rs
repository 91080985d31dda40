//! The exact likelihood of a regression with ARMA errors, with the regression coefficients and
//! the innovation variance concentrated out.
//!
//! It is expressed as a *loss*, ½ (ln(sum of squares / n) + ln det Σ / n): minus the
//! log-likelihood per observation, less a constant. The series is the last of the columns.

use std::f64::consts::TAU;

use super::gains::Gains;
use super::moments::Moments;
use super::{Arma, Order};
use crate::numerics::elementary::ln;
use crate::numerics::linear::factor;
use crate::numerics::real::{Real, vectorized};

pub(crate) struct Likelihood<V> {
    length: usize,
    pub model: Arma<V>,
    gains: Gains<V>,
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

impl<V: Real> Likelihood<V> {
    pub fn new(length: usize) -> Self {
        let model = Arma { ar: Vec::new(), ma: Vec::new() };
        Self { length, model, gains: Gains::new(), moments: Moments::new(), gram: Vec::new() }
    }

    /// The loss at [`Self::model`].
    pub fn evaluate<T: Copy + Into<V>>(&mut self, columns: &[&[T]]) -> V {
        self.gains.set_exact(&self.model, self.length);
        self.gains.gram(columns, self.length, &mut self.gram);
        self.finish(self.gains.log_determinant)
    }

    pub fn set_point(&mut self, order: Order, point: &[V]) -> V {
        vectorized!(V, order.decode(point, &mut self.model))
    }

    pub fn at<T: Copy + Into<V>>(&mut self, order: Order, point: &[V], columns: &[&[T]]) -> V {
        self.set_point(order, point);
        self.evaluate(columns)
    }

    /// Prepares [`Self::at_moments`].
    pub fn measure<T: Copy + Into<V>>(&mut self, order: Order, columns: &[&[T]]) {
        self.moments.measure(columns, self.length, order.p);
    }

    /// [`Self::at`] for a pure autoregression, in time free of the series' length.
    pub fn at_moments(&mut self, order: Order, point: &[V]) -> V {
        vectorized!(V, {
            let determinant = order.decode(point, &mut self.model);
            self.moments.gram(&self.model.ar, &mut self.gram);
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
            loss(self.gram[count * count - 1], log_determinant, self.length)
        })
    }

    /// The estimate at the last evaluation.
    #[inline(always)]
    pub fn innovation_variance(&self) -> V {
        self.gram[self.gram.len() - 1] / V::of(self.length as f64)
    }

    /// The generalised least-squares coefficients at the last evaluation.
    #[inline(always)]
    pub fn coefficients(&self) -> Vec<V> {
        let count = self.gram.len().isqrt();
        let mut beta = self.gram[(count - 1) * count..][..count - 1].to_vec();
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
            let order = Order { p: case % 6, d: 0, q: 0 };
            let length = 2 * order.p + 6 + case / 10;
            let mut numbers = vec![0.0; 3 * length + order.p];
            streams.fill_normal(&mut numbers);
            let (data, point) = numbers.split_at(3 * length);
            let all: Vec<&[f64]> = [&[1.0][..]].into_iter().chain(data.chunks(length)).collect();
            let columns = &all[case / 6 % 4..];
            let mut likelihood = Likelihood::<f64>::new(length);
            likelihood.measure(order, columns);
            let (fast, exact) =
                (likelihood.at_moments(order, point), likelihood.at(order, point, columns));
            assert!((fast - exact).abs() < 1e-9, "case {case}: {fast} against {exact}");
        }
    }
}

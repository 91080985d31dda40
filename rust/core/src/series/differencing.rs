//! Differencing, and undoing it.

use super::Shape;
use crate::numerics::polynomial::multiply;
use crate::numerics::real::{Real, vectorized};

/// The operator δ(B) = (1 - B)^d (1 - B^period)^D.
#[derive(Debug, Clone)]
pub(crate) struct Differencing {
    /// The lags above 0 that have a coefficient, in order.
    terms: Vec<(usize, f64)>,
}

impl Differencing {
    pub fn new(d: usize, seasonal_d: usize, period: usize) -> Self {
        let strides = std::iter::repeat_n(1, d).chain(std::iter::repeat_n(period, seasonal_d));
        let polynomial =
            strides.fold(vec![1.0], |product, stride| multiply(&product, &[1.0, -1.0], stride));
        Self {
            terms: polynomial.into_iter().enumerate().skip(1).filter(|&(_, c)| c != 0.0).collect(),
        }
    }

    /// The number of observations that differencing uses up.
    pub fn lost(&self) -> usize {
        self.terms.last().map_or(0, |&(lag, _)| lag)
    }

    pub fn terms(&self) -> &[(usize, f64)] {
        &self.terms
    }

    /// Appends `count` values whose differences are zero. There must be [`Self::lost`] already.
    pub fn continue_solution(&self, values: &mut Vec<f64>, count: usize) {
        for t in values.len()..values.len() + count {
            values.push(self.terms.iter().fold(0.0, |sum, &(lag, c)| sum - c * values[t - lag]));
        }
    }

    /// The series whose differences are all 1, with zeros before it.
    pub fn drift(&self, length: usize) -> Vec<f64> {
        let mut values = vec![1.0; length];
        self.integrate(&mut values);
        values
    }

    pub fn polynomial(&self) -> Vec<f64> {
        let mut coefficients = vec![0.0; self.lost() + 1];
        coefficients[0] = 1.0;
        self.terms.iter().for_each(|&(lag, c)| coefficients[lag] = c);
        coefficients
    }

    /// Replaces the series with its differences, which are [`Self::lost`] fewer.
    pub fn apply<V: Real>(&self, values: &mut Vec<V>) {
        vectorized!(V, {
            let lost = self.lost();
            if lost == 0 {
                return;
            }
            for t in lost..values.len() {
                let mut difference = values[t];
                for &(lag, c) in &self.terms {
                    difference = difference.plus_product(V::of(c), values[t - lag]);
                }
                values[t - lost] = difference;
            }
            values.truncate(values.len().saturating_sub(lost));
        })
    }

    /// The transpose of [`Self::apply`]. The input follows [`Self::lost`] zeros.
    pub fn transpose<V: Real>(&self, values: &mut [V]) {
        vectorized!(V, {
            if self.terms.is_empty() {
                return;
            }
            for t in 0..values.len() {
                let mut total = values[t];
                for &(lag, c) in &self.terms {
                    if let Some(&later) = values.get(t + lag) {
                        total = total.plus_product(V::of(c), later);
                    }
                }
                values[t] = total;
            }
        })
    }

    /// Undoes the differencing, with zeros before the series.
    pub fn integrate<V: Real>(&self, values: &mut [V]) {
        vectorized!(V, {
            for t in 0..values.len() {
                for &(lag, c) in &self.terms {
                    if lag <= t {
                        values[t] = values[t].minus_product(V::of(c), values[t - lag]);
                    }
                }
            }
        })
    }

    /// Writes the differences of a shape that starts at `position` of the undifferenced series.
    pub fn shape<V: Real>(&self, shape: Shape, position: V, differences: &mut [V]) {
        vectorized!(V, {
            let mut count = V::of(self.lost() as f64 + 1.0) - position;
            for difference in differences {
                let mut value = shape.at(count);
                for &(lag, c) in &self.terms {
                    value = value.plus_product(V::of(c), shape.at(count - V::of(lag as f64)));
                }
                *difference = value;
                count += V::one();
            }
        })
    }
}

//! Differencing a series, and undoing it.

use std::iter::repeat_n;

use timegrain_base::real::Real;
use timegrain_base::vectorized;
use timegrain_numerics::polynomial::multiply;

use super::Shape;

/// One term of a polynomial in the backshift operator B.
#[derive(Debug, Clone, Copy)]
pub struct Term {
    /// The power of B.
    pub lag: usize,
    /// What that power is multiplied by.
    pub coefficient: f64,
}

/// The operator δ(B) = (1 - B)^d (1 - B^period)^D, where B is the backshift operator.
#[derive(Debug, Clone)]
pub struct Differencing {
    /// The terms above lag 0 that are not zero, in order of lag. A seasonal operator has a high
    /// degree but few such terms.
    terms: Vec<Term>,
}

/// A basis of the solutions of δ(B) z = 0 that are not yet pinned down. Each is held as its last
/// deg δ values.
pub type Unknowns = Vec<Vec<f64>>;

impl Differencing {
    /// Returns the operator that takes `d` ordinary differences, and `seasonal_d` at lag `period`.
    pub fn new(d: usize, seasonal_d: usize, period: usize) -> Self {
        let mut polynomial = vec![1.0];
        for lag in repeat_n(1, d).chain(repeat_n(period, seasonal_d)) {
            polynomial = multiply(&polynomial, &[1.0, -1.0], lag);
        }
        let terms =
            polynomial.into_iter().enumerate().map(|(lag, coefficient)| Term { lag, coefficient });
        Self { terms: terms.skip(1).filter(|term| term.coefficient != 0.0).collect() }
    }

    /// Returns the degree of δ, which is the number of observations that differencing uses up.
    pub fn degree(&self) -> usize {
        self.terms.last().map_or(0, |term| term.lag)
    }

    /// Returns the terms above lag 0 that are not zero, in order of lag.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// Appends `count` values whose differences are zero. `values` must already hold at least
    /// [`Self::degree`] values.
    pub fn continue_solution(&self, values: &mut Vec<f64>, count: usize) {
        for t in values.len()..values.len() + count {
            let mut next = 0.0;
            for &Term { lag, coefficient } in &self.terms {
                next -= coefficient * values[t - lag];
            }
            values.push(next);
        }
    }

    /// Returns the series whose differences are all 1, taking the values before it as zero.
    pub fn drift(&self, length: usize) -> Vec<f64> {
        let mut values = vec![1.0; length];
        self.integrate(&mut values);
        values
    }

    /// Returns all the coefficients of δ, from degree 0 up.
    pub fn polynomial(&self) -> Vec<f64> {
        let mut coefficients = vec![0.0; self.degree() + 1];
        coefficients[0] = 1.0;
        for &Term { lag, coefficient } in &self.terms {
            coefficients[lag] = coefficient;
        }
        coefficients
    }

    /// Replaces a series with its differences, which are [`Self::degree`] fewer.
    pub fn apply<V: Real>(&self, values: &mut Vec<V>) {
        vectorized!(V, {
            let n_lost = self.degree();
            if n_lost == 0 {
                return;
            }
            for t in n_lost..values.len() {
                let mut difference = values[t];
                for &Term { lag, coefficient } in &self.terms {
                    difference = difference.plus_product(V::of(coefficient), values[t - lag]);
                }
                // No later difference reaches back as far as this position.
                values[t - n_lost] = difference;
            }
            values.truncate(values.len().saturating_sub(n_lost));
        })
    }

    /// Multiplies in place by the transpose of the matrix that [`Self::apply`] stands for. On
    /// entry, `values` holds [`Self::degree`] zeros and then one value for each difference.
    pub fn transpose<V: Real>(&self, values: &mut [V]) {
        vectorized!(V, {
            if self.terms.is_empty() {
                return;
            }
            for t in 0..values.len() {
                let mut total = values[t];
                for &Term { lag, coefficient } in &self.terms {
                    if let Some(&later) = values.get(t + lag) {
                        total = total.plus_product(V::of(coefficient), later);
                    }
                }
                values[t] = total;
            }
        })
    }

    /// Undoes the differencing in place, taking the values before the series as zero.
    pub fn integrate<V: Real>(&self, values: &mut [V]) {
        vectorized!(V, {
            for t in 0..values.len() {
                for &Term { lag, coefficient } in &self.terms {
                    if lag <= t {
                        values[t] = values[t].minus_product(V::of(coefficient), values[t - lag]);
                    }
                }
            }
        })
    }

    /// Writes the differences of a shape that starts at `position` of the undifferenced series.
    pub fn shape<V: Real>(&self, shape: Shape, position: V, differences: &mut [V]) {
        vectorized!(V, {
            // The shape's first observation is numbered 1.
            let mut ordinal = V::of(self.degree() as f64 + 1.0) - position;
            for difference in differences {
                let mut total = shape.at(ordinal);
                for &Term { lag, coefficient } in &self.terms {
                    let lagged = shape.at(ordinal - V::of(lag as f64));
                    total = total.plus_product(V::of(coefficient), lagged);
                }
                *difference = total;
                ordinal += V::one();
            }
        })
    }

    /// A basis of all the solutions, none of which is pinned down at the start of a series.
    pub fn unknowns(&self) -> Unknowns {
        let degree = self.degree();
        let mut basis = vec![vec![0.0; degree]; degree];
        for (i, solution) in basis.iter_mut().enumerate() {
            solution[i] = 1.0;
        }
        basis
    }
}

//! Seasonal ARIMA regressions in the forms that the plain fit does not cover: with gaps among
//! their lags, a trend inside the autoregression, or a wide start that needs no stationarity.
//!
//! The model is φ(B) δ(B) (y - Xβ) = A(t - 1) + θ(B) e, where A is the trend. Its *coefficients*
//! are those of the four [`Polynomial`]s, in order.

mod exact;
mod fit;
mod wide;

use timegrain_base::real::Real;
use timegrain_numerics::polynomial::{divide, multiply};
use timegrain_series::Differencing;
use timegrain_statespace::Arma;

pub use fit::{Estimates, fit};
pub use wide::predict;

/// The form of one lag polynomial.
#[derive(Debug, Clone)]
pub struct Polynomial {
    /// The lags that have a coefficient, in fine steps and in increasing order.
    pub lags: Vec<usize>,
    /// Whether a fit keeps the coefficients, read as those of consecutive lags, stationary.
    pub is_constrained: bool,
}

/// A start at which each entry of the state is an independent draw of one large variance.
#[derive(Debug, Clone, Copy)]
pub struct WideStart {
    /// That variance, in the units of the series.
    pub variance: f64,
    /// The number of first values that the likelihood leaves out.
    pub n_burned: usize,
    /// Whether the state is Hamilton's, which holds past values of an autoregression, and not
    /// Harvey's. It then has no differences.
    pub is_hamilton: bool,
}

/// A model without its parameters.
#[derive(Debug, Clone)]
pub struct Specification {
    /// The AR, the MA, the seasonal AR and the seasonal MA polynomial.
    pub polynomials: [Polynomial; 4],
    /// The number of ordinary differences.
    pub d: usize,
    /// The number of seasonal differences.
    pub seasonal_d: usize,
    /// The steps in a season.
    pub period: usize,
    /// `None` starts the differences from their stationary distribution, and the levels unknown.
    pub start: Option<WideStart>,
}

impl Specification {
    /// Returns the number of coefficients.
    pub fn n_coefficients(&self) -> usize {
        self.polynomials.iter().map(|polynomial| polynomial.lags.len()).sum()
    }

    /// Returns the size of the state, with the differences.
    fn n_states(&self) -> usize {
        let longest = |i: usize| self.polynomials[i].lags.last().copied().unwrap_or(0);
        let of_arma = (longest(0) + longest(2)).max(longest(1) + longest(3) + 1);
        self.d + self.seasonal_d * self.period + of_arma
    }

    fn differencing(&self) -> Differencing {
        Differencing::new(self.d, self.seasonal_d, self.period)
    }

    /// Returns the model of the differences, with its seasonal factors multiplied out.
    #[inline(always)]
    fn arma<V: Real>(&self, coefficients: &[V]) -> Arma<V> {
        let mut products = [vec![V::one()], vec![V::one()]];
        let mut next = 0;
        for (i, polynomial) in self.polynomials.iter().enumerate() {
            let is_ar = i % 2 == 0;
            let stride = if i < 2 { 1 } else { self.period.max(1) };
            let mut factor = vec![V::zero(); polynomial.lags.last().unwrap_or(&0) / stride + 1];
            factor[0] = V::one();
            for &lag in &polynomial.lags {
                factor[lag / stride] = if is_ar { -coefficients[next] } else { coefficients[next] };
                next += 1;
            }
            products[i % 2] = multiply(&products[i % 2], &factor, stride);
        }
        let [ar, ma] = products;
        Arma { ar: negated(&ar[1..]), ma: ma[1..].to_vec() }
    }

    /// Returns what one column of the trend, with a coefficient of 1, adds to each value.
    ///
    /// # Panics
    ///
    /// Panics if there are fewer coefficients than the model has.
    pub fn trend_path(&self, coefficients: &[f64], column: &[f64]) -> Vec<f64> {
        self.path_under(&self.arma(coefficients), column)
    }

    /// The same for the multiplied-out model.
    #[inline(always)]
    fn path_under<V: Real>(&self, model: &Arma<V>, column: &[f64]) -> Vec<V> {
        let ar = ar_polynomial(model);
        let first = column.first().copied().unwrap_or(0.0);
        // A stationary start has been at rest under the trend's first value for ever.
        let mut resting = V::zero();
        let mut base = 0.0;
        if self.start.is_none() {
            let mut at_one = V::zero();
            for &term in &ar {
                at_one += term;
            }
            resting = V::of(first) / at_one;
            base = first;
        }
        let mut inputs = vec![V::zero(); column.len()];
        for t in 1..column.len() {
            inputs[t] = V::of(column[t - 1] - base);
        }
        let mut path = divide(&inputs, &ar, 1, column.len());
        for value in &mut path {
            *value += resting;
        }
        self.differencing().integrate(&mut path);
        path
    }
}

/// Returns φ(B), from its leading 1.
#[inline(always)]
fn ar_polynomial<V: Real>(model: &Arma<V>) -> Vec<V> {
    let mut terms = vec![V::one()];
    terms.extend(negated(&model.ar));
    terms
}

#[inline(always)]
fn negated<V: Real>(values: &[V]) -> Vec<V> {
    let mut result = values.to_vec();
    for value in &mut result {
        *value = -*value;
    }
    result
}

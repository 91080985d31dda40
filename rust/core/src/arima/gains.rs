//! The Kalman gains of a stationary ARMA model, by Schur's algorithm (the Chandrasekhar
//! recursions): O(r) a step where the Riccati equation takes O(r²), with r = max(p, q).
//!
//! With v the one-step errors, and zeros before the sample, the exact filter is
//!
//!   φ(B) x[t] = v[t] + m[t-1][1] v[t-1] + ... + m[t-r][r] v[t-r],
//!
//! and the gains m[t] tend to the invertible MA coefficients.

use super::Arma;
use crate::numerics::elementary::ln;
use crate::numerics::extended::Extended;
use crate::numerics::factor::solve_symmetric;
use crate::numerics::polynomial::lag_product;
use crate::numerics::real::{Field, Real, reset, vectorized};

/// Later gains differ from the present one by about the square of the backward generator.
const SETTLED: f64 = 1e-8;
/// Past this variance, in units of the innovations', the first steps cancel too many digits.
const LARGE_VARIANCE: f64 = 1e4;

/// Numerators, over φ(B), of the two series that generate the covariance matrix's Cholesky factor.
pub(crate) struct Generators<F> {
    /// `1, m[1], ..., m[r]`; at the start, over φ(B), the autocorrelations.
    pub forward: Vec<F>,
    backward: Vec<F>,
    scratch: Vec<F>,
    /// Of the next one-step error.
    pub variance: F,
    precision: F,
}

impl<F: Field> Default for Generators<F> {
    fn default() -> Self {
        Self {
            forward: Vec::new(),
            backward: Vec::new(),
            scratch: Vec::new(),
            variance: F::one(),
            precision: F::one(),
        }
    }
}

impl<F: Field> Generators<F> {
    #[inline(always)]
    pub fn start(
        &mut self,
        ar: impl ExactSizeIterator<Item = F> + Clone,
        ma: impl ExactSizeIterator<Item = F>,
    ) {
        let size = ar.len().max(ma.len()).max(1);
        self.scratch.clear();
        self.scratch.push(F::one());
        self.scratch.extend(ma);
        reset(&mut self.forward, size + 1);
        for lag in 0..self.scratch.len() {
            self.forward[lag] = lag_product(&self.scratch, lag);
        }
        self.scratch.truncate(1);
        for coefficient in ar.clone() {
            self.scratch.push(-coefficient);
        }
        // Now N, where N / φ is the autocovariances from lag 0 on, the first being halved.
        solve_symmetric(&mut self.scratch, &mut self.forward);
        self.variance = self.forward[0] + self.forward[0];
        self.precision = F::one() / self.variance;
        reset(&mut self.backward, size + 1);
        self.forward[0] = F::one();
        for j in 0..size {
            self.forward[j + 1] *= self.precision;
            self.backward[j] = self.forward[j + 1];
        }
        for (j, coefficient) in ar.enumerate() {
            self.forward[j + 1] = self.forward[j + 1].minus_product(F::of(0.5), coefficient);
            self.backward[j] = self.backward[j].plus_product(F::of(0.5), coefficient);
        }
    }

    #[inline(always)]
    fn advance(&mut self) {
        let partial = self.backward[0];
        let shrink = F::one().minus_product(partial, partial);
        let growth = F::one() / shrink;
        self.variance *= shrink;
        self.precision *= growth;
        for j in 1..self.forward.len() {
            let (forward, backward) = (self.forward[j], self.backward[j]);
            self.forward[j] = forward.minus_product(partial, backward) * growth;
            self.backward[j - 1] = backward.minus_product(partial, forward) * growth;
        }
    }
}

/// The gains for each step until they settle; later steps use the last row.
pub(crate) struct Gains<V> {
    /// Rows of `1 / variance of v[t]` and then `m[t][1..=r]`.
    pub rows: Vec<V>,
    /// The AR coefficients, padded to r.
    pub ar: Vec<V>,
    /// Of the series' covariance matrix; NaN where that is not positive definite.
    pub log_determinant: V,
    generators: Generators<V>,
}

impl<V: Real> Gains<V> {
    pub fn new() -> Self {
        Self {
            rows: Vec::new(),
            ar: Vec::new(),
            log_determinant: V::zero(),
            generators: Generators::default(),
        }
    }

    #[inline(always)]
    fn clear(&mut self, model: &Arma<V>) {
        self.rows.clear();
        self.ar.clone_from(&model.ar);
        self.ar.resize(model.ar.len().max(model.ma.len()).max(1), V::zero());
    }

    /// The gains that take all errors and values before the sample as zero.
    pub fn set_conditional(&mut self, model: &Arma<V>) {
        self.clear(model);
        self.rows.push(V::one());
        self.rows.extend_from_slice(&model.ma);
        self.rows.resize(self.ar.len() + 1, V::zero());
        self.log_determinant = V::zero();
    }

    /// The exact gains for `length` values with unit innovation variance.
    pub fn set_exact(&mut self, model: &Arma<V>, length: usize) {
        vectorized!(V, {
            self.clear(model);
            self.generators.start(model.ar.iter().copied(), model.ma.iter().copied());
            if V::of(LARGE_VARIANCE).below(self.generators.variance.abs()).any() {
                self.open_in_extended_precision(model, model.ar.len().min(length - 1));
            }
            let (generators, width) = (&mut self.generators, self.ar.len() + 1);
            let mut steps = self.rows.len() / width;
            loop {
                self.rows.push(generators.precision);
                for j in 1..width {
                    self.rows.push(generators.forward[j]);
                }
                steps += 1;
                let mut unsettled = V::zero();
                for &value in &generators.backward {
                    unsettled += value.abs();
                }
                if steps == length || !(unsettled - V::of(SETTLED)).any() {
                    break;
                }
                generators.advance();
            }
            let mut total = V::of((length - steps) as f64) * ln(generators.precision);
            for rows in self.rows.chunks(8 * width) {
                let mut product = V::one();
                for row in rows.chunks_exact(width) {
                    product *= row[0].at_least(V::zero());
                }
                total += ln(product);
            }
            self.log_determinant = -total;
        })
    }

    /// Takes the first steps, after which the variance is of the innovations' size.
    #[cold]
    fn open_in_extended_precision(&mut self, model: &Arma<V>, steps: usize) {
        vectorized!(V, {
            let mut exact = Generators::default();
            exact.start(
                model.ar.iter().copied().map(Extended::new),
                model.ma.iter().copied().map(Extended::new),
            );
            for _ in 0..steps {
                self.rows.push(exact.precision.high);
                self.rows.extend(exact.forward[1..].iter().map(|gain| gain.high));
                exact.advance();
            }
            let generators = &mut self.generators;
            for j in 0..exact.forward.len() {
                (generators.forward[j], generators.backward[j]) =
                    (exact.forward[j].high, exact.backward[j].high);
            }
            (generators.variance, generators.precision) =
                (exact.variance.high, exact.precision.high);
        })
    }
}

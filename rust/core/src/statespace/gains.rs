//! The Kalman gains of a stationary ARMA model, by Schur's algorithm (the Chandrasekhar
//! recursions): O(r) a step where the Riccati equation takes O(r²), with r = max(p, q).
//!
//! With v the one-step errors, and zeros before the sample, the exact filter is
//!
//!   φ(B) x[t] = v[t] + m[t-1][1] v[t-1] + ... + m[t-r][r] v[t-r],
//!
//! and the gains m[t] tend to the invertible MA coefficients.

use super::Arma;
use super::even::{SMALL, unrolled};
use crate::numerics::elementary::ln;
use crate::numerics::extended::Extended;
use crate::numerics::factor::solve_symmetric;
use crate::numerics::polynomial::lag_product;
use crate::numerics::real::{Field, Real, reset, vectorized};

/// Later gains differ from the present one by about the square of the backward generator.
const SETTLED: f64 = 1e-8;
/// Below this, 1 / (1 - x²) equals four terms of its series, which are quicker than a division.
const GENTLE: f64 = 4e-3;
/// Steps taken between looks at the backward generator.
const STRIDE: usize = 16;
/// Past this variance, in units of the innovations', the first steps cancel too many digits.
const LARGE_VARIANCE: f64 = 1e4;

/// Numerators, over φ(B), of the two series that generate the covariance matrix's Cholesky factor.
pub(crate) struct Generators<F> {
    /// `1, m[1], ..., m[r]`; at the start, over φ(B), the autocorrelations.
    pub forward: Vec<F>,
    backward: Vec<F>,
    scratch: Vec<F>,
    /// Of the series.
    pub variance: F,
    /// Of the next one-step error.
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

    /// The autocovariances at lags `0..count`, for the AR coefficients given to [`Self::start`].
    #[inline(always)]
    pub fn autocovariances(&self, ar: &[F], count: usize) -> Vec<F> {
        let mut values = vec![F::zero(); count];
        for lag in 0..count {
            let mut value = self.forward.get(lag).map_or(F::zero(), |&term| term * self.variance);
            for (&coefficient, &earlier) in ar.iter().zip(values[..lag].iter().rev()) {
                value = value.plus_product(coefficient, earlier);
            }
            values[lag] = value;
        }
        values
    }
}

impl Arma {
    /// Whether a filter's first steps would lose too many digits in double precision.
    pub fn needs_extended_precision(&self) -> bool {
        let mut generators = Generators::default();
        generators.start(self.ar.iter().copied(), self.ma.iter().copied());
        !(0.0..LARGE_VARIANCE).contains(&generators.variance)
    }
}

/// One step of the recursions, on generators without their leading entry.
#[inline(always)]
fn advance<F: Field>(forward: &mut [F], backward: &mut [F], precision: &mut F, gentle: bool) {
    let (size, partial) = (forward.len(), backward[0]);
    let growth = if gentle {
        let (square, two_terms) = (partial * partial, F::one().plus_product(partial, partial));
        two_terms.plus_product(square * square, two_terms)
    } else {
        F::one() / F::one().minus_product(partial, partial)
    };
    *precision *= growth;
    let backward = &mut backward[..size];
    for j in 1..size {
        let (ahead, behind) = (forward[j - 1], backward[j]);
        forward[j - 1] = ahead.minus_product(partial, behind) * growth;
        backward[j - 1] = behind.minus_product(partial, ahead) * growth;
    }
    forward[size - 1] *= growth;
    backward[size - 1] = -partial * forward[size - 1];
}

/// Fills `rows` with the next gains, and returns the product of their precisions.
#[inline(always)]
fn fill<V: Real>(
    rows: &mut [V],
    forward: &mut [V],
    backward: &mut [V],
    precision: &mut V,
    gentle: bool,
) -> V {
    let mut product = V::one();
    for row in rows.chunks_exact_mut(forward.len() + 1) {
        row[0] = *precision;
        for (slot, &gain) in row[1..].iter_mut().zip(&*forward) {
            *slot = gain;
        }
        product *= precision.at_least(V::zero());
        advance(forward, backward, precision, gentle);
    }
    product
}

/// The gains for a run of steps. Once they have settled, later steps use the last row.
pub(super) struct Gains<V> {
    /// Rows of `1 / variance of v[t]` and then `m[t][1..=r]`, with unused room after them.
    buffer: Vec<V>,
    used: usize,
    /// The AR coefficients, padded to r, and how many there are without the padding.
    pub ar: Vec<V>,
    pub order: usize,
    /// Of the series' covariance matrix, so far; NaN where that is not positive definite.
    pub log_determinant: V,
    /// The steps that have no row yet.
    pub remaining: usize,
    generators: Generators<V>,
}

impl<V: Real> Gains<V> {
    pub fn new() -> Self {
        Self {
            buffer: Vec::new(),
            used: 0,
            ar: Vec::new(),
            order: 0,
            log_determinant: V::zero(),
            remaining: 0,
            generators: Generators::default(),
        }
    }

    #[inline(always)]
    pub fn rows(&self) -> &[V] {
        &self.buffer[..self.used]
    }

    pub fn forget_rows(&mut self) {
        self.used = 0;
    }

    /// Makes room for more rows, and returns where they start.
    #[inline(always)]
    fn reserve(&mut self, steps: usize) -> usize {
        let start = self.used;
        self.used += steps * (self.ar.len() + 1);
        if self.buffer.len() < self.used {
            self.buffer.resize(self.used, V::zero());
        }
        start
    }

    #[inline(always)]
    fn clear(&mut self, model: &Arma<V>, length: usize) {
        self.ar.clone_from(&model.ar);
        self.ar.resize(model.ar.len().max(model.ma.len()).max(1), V::zero());
        (self.used, self.order, self.remaining) = (0, model.ar.len(), length);
        self.log_determinant = V::zero();
    }

    /// The gains that take all errors and values before the sample as zero.
    pub fn set_conditional(&mut self, model: &Arma<V>) {
        self.clear(model, 0);
        self.reserve(1);
        self.buffer.fill(V::zero());
        self.buffer[0] = V::one();
        self.buffer[1..=model.ma.len()].copy_from_slice(&model.ma);
    }

    /// Begins the exact gains for `length` values with unit innovation variance.
    pub fn begin(&mut self, model: &Arma<V>, length: usize) {
        vectorized!(V, {
            self.clear(model, length);
            self.generators.start(model.ar.iter().copied(), model.ma.iter().copied());
            if V::of(LARGE_VARIANCE).below(self.generators.variance.abs()).any() {
                self.open_in_extended_precision(model, model.ar.len().min(length - 1));
            }
        })
    }

    /// Adds rows until they settle, or all steps have one, or they hold `room` values.
    pub fn extend(&mut self, room: usize) {
        vectorized!(V, {
            let size = self.ar.len();
            while self.remaining > 0 && self.used < room {
                let mut unsettled = V::zero();
                for &value in &self.generators.backward {
                    unsettled += value.abs();
                }
                let settled = !(unsettled - V::of(SETTLED)).any();
                let gentle = !(unsettled - V::of(GENTLE)).any();
                // An autoregression settles after exactly as many steps as its order.
                let stride = if self.used == 0 && !gentle { size.min(STRIDE) } else { STRIDE };
                let steps = if settled { 1 } else { stride.min(self.remaining) };
                let start = self.reserve(steps);
                let rows = &mut self.buffer[start..self.used];
                let Generators { forward, backward, precision, .. } = &mut self.generators;
                let mut product = V::one();
                if size <= SMALL {
                    unrolled(
                        size,
                        #[inline(always)]
                        |size| {
                            let ([mut ahead, mut behind], mut last) =
                                ([[V::zero(); SMALL]; 2], *precision);
                            let (ahead, behind) = (&mut ahead[..size], &mut behind[..size]);
                            ahead.copy_from_slice(&forward[1..]);
                            behind.copy_from_slice(&backward[..size]);
                            product = fill(rows, ahead, behind, &mut last, gentle);
                            forward[1..].copy_from_slice(ahead);
                            backward[..size].copy_from_slice(behind);
                            *precision = last;
                        },
                    );
                } else {
                    product = fill(rows, &mut forward[1..], backward, precision, gentle);
                }
                let repeats = if settled { self.remaining } else { 1 };
                self.log_determinant -= V::of(repeats as f64) * ln(product);
                self.remaining -= repeats * steps;
            }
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
                let start = self.reserve(1);
                for (slot, gain) in self.buffer[start..].iter_mut().zip(&exact.forward) {
                    *slot = gain.high;
                }
                self.buffer[start] = exact.precision.high;
                self.log_determinant -= ln(exact.precision.high);
                advance(&mut exact.forward[1..], &mut exact.backward, &mut exact.precision, false);
            }
            self.remaining -= steps;
            let generators = &mut self.generators;
            for j in 0..exact.forward.len() {
                (generators.forward[j], generators.backward[j]) =
                    (exact.forward[j].high, exact.backward[j].high);
            }
            generators.precision = exact.precision.high;
        })
    }
}

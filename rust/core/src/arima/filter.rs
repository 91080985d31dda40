//! Passes over the data with a model's gains. With the covariance matrix Σ = L Lᵀ, they apply
//! L⁻¹ (whiten), L (colour) and L⁻ᵀ (smooth).
//!
//! A column shorter than the series repeats its last value, so `[1.0]` is a constant.

use super::Arma;
use super::gains::Gains;
use crate::numerics::real::{Real, broadcast, reset, vectorized};

/// Added to the state so that a decaying response never reaches the slow subnormal numbers.
const FLOOR: f64 = 1e-100;
/// States and column counts up to this size are held in registers.
const SMALL: usize = 3;

pub(crate) struct Filter<V> {
    gains: Gains<V>,
    root_precisions: Vec<V>,
}

impl Arma {
    pub(crate) fn broadcast<V: Real>(&self) -> Arma<V> {
        Arma { ar: broadcast(&self.ar), ma: broadcast(&self.ma) }
    }
}

#[inline(always)]
pub(crate) fn entry<T: Copy>(column: &[T], t: usize) -> T {
    column[t.min(column.len() - 1)]
}

/// Calls `kernel` with `size`, at most [`SMALL`], as a constant that it is compiled for.
#[inline(always)]
pub(crate) fn unrolled(size: usize, kernel: impl FnOnce(usize)) {
    match size {
        1 => kernel(1),
        2 => kernel(2),
        _ => kernel(SMALL),
    }
}

/// Calls `kernel` with a state of `size` zeros.
#[inline(always)]
fn with_state<V: Real>(size: usize, kernel: impl FnOnce(&mut [V])) {
    if size <= SMALL {
        unrolled(
            size,
            #[inline(always)]
            |size| kernel(&mut [V::zero(); SMALL][..size]),
        );
    } else {
        kernel(&mut vec![V::zero(); size]);
    }
}

/// Moves the state, whose first entry predicts the next value, past one value and its error.
#[inline(always)]
fn advance<V: Real>(state: &mut [V], ar: &[V], gains: &[V], value: V, error: V) {
    let size = state.len();
    let (ar, gains) = (&ar[..size], &gains[..size]);
    for i in 1..size {
        state[i - 1] = state[i].plus_product(ar[i - 1], value).plus_product(gains[i - 1], error);
    }
    state[size - 1] =
        V::of(FLOOR).plus_product(ar[size - 1], value).plus_product(gains[size - 1], error);
}

impl<V: Real> Gains<V> {
    #[inline(always)]
    fn row(&self, t: usize, size: usize) -> &[V] {
        &self.rows[(t * (size + 1)).min(self.rows.len() - (size + 1))..][..size + 1]
    }

    /// Sets the lower triangle of Xᵀ Σ⁻¹ X for the columns X, in one pass.
    pub fn gram<T: Copy + Into<V>>(&self, columns: &[&[T]], length: usize, gram: &mut Vec<V>) {
        vectorized!(V, {
            let (size, count) = (self.ar.len(), columns.len());
            reset(gram, count * count);
            if size > SMALL || count > SMALL {
                let (mut states, mut errors) =
                    (vec![V::zero(); size * count], vec![V::zero(); count]);
                return self.accumulate(columns, length, size, &mut states, &mut errors, gram);
            }
            unrolled(
                size,
                #[inline(always)]
                |size| {
                    unrolled(
                        count,
                        #[inline(always)]
                        |count| {
                            let [mut states, mut errors, mut sums] =
                                [[V::zero(); SMALL * SMALL]; 3];
                            self.accumulate(
                                &columns[..count],
                                length,
                                size,
                                &mut states,
                                &mut errors,
                                &mut sums,
                            );
                            gram.copy_from_slice(&sums[..count * count]);
                        },
                    )
                },
            )
        })
    }

    #[inline(always)]
    fn accumulate<T: Copy + Into<V>>(
        &self,
        columns: &[&[T]],
        length: usize,
        size: usize,
        states: &mut [V],
        errors: &mut [V],
        sums: &mut [V],
    ) {
        let count = columns.len();
        for t in 0..length {
            let row = self.row(t, size);
            for i in 0..count {
                let (value, state) = (entry(columns[i], t).into(), &mut states[i * size..][..size]);
                errors[i] = value - state[0];
                advance(state, &self.ar, &row[1..], value, errors[i]);
            }
            for i in 0..count {
                let weighted = errors[i] * row[0];
                for j in 0..i + 1 {
                    sums[i * count + j] = sums[i * count + j].plus_product(weighted, errors[j]);
                }
            }
        }
    }
}

impl<V: Real> Filter<V> {
    pub fn new() -> Self {
        Self { gains: Gains::new(), root_precisions: Vec::new() }
    }

    pub fn exact(model: &Arma, length: usize) -> Self {
        let mut filter = Self::new();
        filter.set_exact(&model.broadcast(), length.max(1));
        filter
    }

    pub fn set_exact(&mut self, model: &Arma<V>, length: usize) {
        self.gains.set_exact(model, length);
        self.take_roots();
    }

    /// See [`Gains::set_conditional`]. The model must be invertible.
    pub fn set_conditional(&mut self, model: &Arma<V>) {
        self.gains.set_conditional(model);
        self.take_roots();
    }

    fn take_roots(&mut self) {
        vectorized!(V, {
            self.root_precisions.clear();
            for row in self.gains.rows.chunks_exact(self.gains.ar.len() + 1) {
                self.root_precisions.push(row[0].sqrt());
            }
        })
    }

    pub fn log_determinant(&self) -> V {
        self.gains.log_determinant
    }

    /// One over the standard deviation of the one-step error at `t`.
    #[inline(always)]
    pub fn root_precision(&self, t: usize) -> V {
        entry(&self.root_precisions, t)
    }

    /// Writes the column's one-step errors over their standard deviations.
    pub fn whiten(&self, column: &[V], whitened: &mut [V]) {
        vectorized!(V, {
            with_state(
                self.gains.ar.len(),
                #[inline(always)]
                |state: &mut [V]| {
                    for (t, output) in whitened.iter_mut().enumerate() {
                        let value = entry(column, t);
                        let error = value - state[0];
                        advance(
                            state,
                            &self.gains.ar,
                            &self.gains.row(t, state.len())[1..],
                            value,
                            error,
                        );
                        *output = error * self.root_precision(t);
                    }
                },
            )
        })
    }

    /// Turns white noise into a series that follows the model, in place.
    pub fn colour(&self, values: &mut [V]) {
        vectorized!(V, {
            let settled = V::one() / self.root_precision(usize::MAX);
            with_state(
                self.gains.ar.len(),
                #[inline(always)]
                |state: &mut [V]| {
                    for (t, value) in values.iter_mut().enumerate() {
                        let error = match self.root_precisions.get(t) {
                            Some(&root) => *value / root,
                            None => *value * settled,
                        };
                        *value = state[0] + error;
                        advance(
                            state,
                            &self.gains.ar,
                            &self.gains.row(t, state.len())[1..],
                            *value,
                            error,
                        );
                    }
                },
            )
        })
    }

    /// The transpose of [`Self::whiten`], in place. After it, a whitened y has become Σ⁻¹ y.
    pub fn smooth(&self, values: &mut [V]) {
        vectorized!(V, {
            with_state(
                self.gains.ar.len(),
                #[inline(always)]
                |later: &mut [V]| {
                    let size = later.len();
                    let ar = &self.gains.ar[..size];
                    for (t, value) in values.iter_mut().enumerate().rev() {
                        let gains = &self.gains.row(t, size)[1..];
                        let (mut adjoint, mut feedback) =
                            (V::of(FLOOR).plus_product(*value, self.root_precision(t)), V::zero());
                        for j in (0..size).rev() {
                            adjoint = adjoint.minus_product(gains[j], later[j]);
                            feedback = feedback.plus_product(ar[j], later[j]);
                            later[j] = if j > 0 { later[j - 1] } else { adjoint };
                        }
                        *value = adjoint - feedback;
                    }
                },
            )
        })
    }
}

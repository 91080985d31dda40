//! Passes over an evenly spaced stationary series. With its covariance matrix Σ = L Lᵀ, they
//! apply L⁻¹ (whiten), L (colour) and L⁻ᵀ (smooth).
//!
//! A column shorter than the series repeats its last value, so `[1.0]` is a constant.

use crate::interruption::checkpoint_if_large;
use crate::numerics::linear::dot;
use std::ops::Range;

use super::Arma;
use super::gains::Gains;
use crate::numerics::real::{Real, reset, vectorized};

/// Added to the state so that a decaying response never reaches the slow subnormal numbers.
pub(super) const FLOOR: f64 = 1e-100;
/// States and column counts up to this size are held in registers.
pub(super) const SMALL: usize = 3;
/// Gains that are used only once are made this many bytes at a time, to stay in the cache.
const CHUNK: usize = 16_000;
/// With more columns, their products cost more than filtering them.
const MANY_COLUMNS: usize = 8;

pub(crate) struct EvenFilter<V> {
    gains: Gains<V>,
    root_precisions: Vec<V>,
    states: Vec<V>,
}

/// Zero for a value that is no more than what [`FLOOR`] adds up to.
pub(crate) fn without_floor(value: f64) -> f64 {
    if value.abs() < 1e30 * FLOOR { 0.0 } else { value }
}

#[inline(always)]
pub(crate) fn entry<T: Copy>(column: &[T], t: usize) -> T {
    column[t.min(column.len() - 1)]
}

/// Calls `kernel` with `size`, at most [`SMALL`], as a constant that it is compiled for.
#[inline(always)]
pub(super) fn unrolled(size: usize, kernel: impl FnOnce(usize)) {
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

/// Adds the weighted products of the errors to a lower triangle.
#[inline(always)]
pub(super) fn add_outer_product<V: Real>(sums: &mut [V], errors: &[V], weight: V) {
    let count = errors.len();
    for i in 0..count {
        let weighted = errors[i] * weight;
        for j in 0..i + 1 {
            sums[i * count + j] = sums[i * count + j].plus_product(weighted, errors[j]);
        }
    }
}

impl<V: Real> Gains<V> {
    #[inline(always)]
    fn row(&self, t: usize, size: usize) -> &[V] {
        let rows = self.rows();
        &rows[(t * (size + 1)).min(rows.len() - (size + 1))..][..size + 1]
    }

    /// Moves the state, whose first entry predicts the next value, past one value and its error.
    #[inline(always)]
    fn advance(&self, state: &mut [V], row: &[V], value: V, error: V) {
        let size = state.len();
        let (ar, gains) = (&self.ar[..size], &row[1..=size]);
        let padding = if size <= SMALL { size } else { (self.order + 1).min(size) };
        for i in 1..padding {
            state[i - 1] =
                state[i].plus_product(ar[i - 1], value).plus_product(gains[i - 1], error);
        }
        for i in padding..size {
            state[i - 1] = state[i].plus_product(gains[i - 1], error);
        }
        state[size - 1] =
            V::of(FLOOR).plus_product(ar[size - 1], value).plus_product(gains[size - 1], error);
    }

    /// Filters the columns over `times`, the first of which has the first row.
    #[inline(always)]
    fn accumulate<T: Copy + Into<V>>(
        &self,
        columns: &[&[T]],
        times: Range<usize>,
        size: usize,
        [states, errors, sums]: [&mut [V]; 3],
    ) {
        for (step, t) in times.enumerate() {
            let row = self.row(step, size);
            for i in 0..columns.len() {
                let (value, state) = (entry(columns[i], t).into(), &mut states[i * size..][..size]);
                errors[i] = value - state[0];
                self.advance(state, row, value, errors[i]);
            }
            add_outer_product(sums, &errors[..columns.len()], row[0]);
        }
    }

    /// The same by dot products over blocks of time, whose sums stay in registers.
    #[inline(always)]
    fn accumulate_in_blocks<T: Copy + Into<V>>(
        &self,
        columns: &[&[T]],
        times: Range<usize>,
        states: &mut [V],
        sums: &mut [V],
    ) {
        const BLOCK: usize = 128;
        let (size, count) = (self.ar.len(), columns.len());
        let (mut errors, mut weighted) = (vec![V::zero(); count * BLOCK], [V::zero(); BLOCK]);
        for first in (0..times.len()).step_by(BLOCK) {
            let height = BLOCK.min(times.len() - first);
            checkpoint_if_large(height * count * count);
            for step in 0..height {
                let row = self.row(first + step, size);
                for (i, state) in states.chunks_exact_mut(size).enumerate() {
                    let value = entry(columns[i], times.start + first + step).into();
                    errors[i * BLOCK + step] = value - state[0];
                    self.advance(state, row, value, errors[i * BLOCK + step]);
                }
            }
            for i in 0..count {
                for step in 0..height {
                    weighted[step] = errors[i * BLOCK + step] * self.row(first + step, size)[0];
                }
                for j in 0..=i {
                    sums[i * count + j] += dot::<V, V>(&weighted[..height], &errors[j * BLOCK..]);
                }
            }
        }
    }
}

impl<V: Real> EvenFilter<V> {
    pub fn new() -> Self {
        Self { gains: Gains::new(), root_precisions: Vec::new(), states: Vec::new() }
    }

    pub fn exact(model: &Arma, length: usize) -> Self {
        let mut filter = Self::new();
        filter.set_exact(&model.broadcast(), length.max(1));
        filter
    }

    pub fn set_exact(&mut self, model: &Arma<V>, length: usize) {
        self.gains.begin(model, length);
        self.gains.extend(usize::MAX);
        self.take_roots();
    }

    /// Takes all errors and values before the sample as zero. The model must be invertible.
    pub fn set_conditional(&mut self, model: &Arma<V>) {
        self.gains.set_conditional(model);
        self.take_roots();
    }

    fn take_roots(&mut self) {
        vectorized!(V, {
            self.root_precisions.clear();
            for row in self.gains.rows().chunks_exact(self.gains.ar.len() + 1) {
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

    /// Sets the lower triangle of Xᵀ Σ⁻¹ X for the columns X, and keeps no gains.
    pub fn gram<T: Copy + Into<V>>(
        &mut self,
        model: &Arma<V>,
        columns: &[&[T]],
        length: usize,
        gram: &mut Vec<V>,
    ) {
        self.gains.begin(model, length);
        reset(gram, columns.len().pow(2));
        reset(&mut self.states, (self.gains.ar.len() + 1) * columns.len());
        let mut start = 0;
        while start < length {
            self.gains.extend(self.gains.rows().len() + CHUNK / size_of::<V>());
            let end = length - self.gains.remaining;
            self.add_to_gram(columns, start..end, gram);
            self.gains.forget_rows();
            start = end;
        }
    }

    fn add_to_gram<T: Copy + Into<V>>(
        &mut self,
        columns: &[&[T]],
        times: Range<usize>,
        gram: &mut [V],
    ) {
        vectorized!(V, {
            let (gains, count) = (&self.gains, columns.len());
            let size = gains.ar.len();
            let (states, errors) = self.states.split_at_mut(size * count);
            if count > MANY_COLUMNS {
                return gains.accumulate_in_blocks(columns, times, states, gram);
            } else if size > SMALL || count > SMALL {
                return gains.accumulate(columns, times, size, [states, errors, gram]);
            }
            unrolled(
                size,
                #[inline(always)]
                |size| {
                    unrolled(
                        count,
                        #[inline(always)]
                        |count| {
                            let [mut held, mut errors, mut sums] = [[V::zero(); SMALL * SMALL]; 3];
                            held[..size * count].copy_from_slice(states);
                            sums[..count * count].copy_from_slice(gram);
                            let registers = [&mut held[..], &mut errors, &mut sums];
                            gains.accumulate(&columns[..count], times, size, registers);
                            states.copy_from_slice(&held[..size * count]);
                            gram.copy_from_slice(&sums[..count * count]);
                        },
                    )
                },
            )
        })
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
                        self.gains.advance(state, self.gains.row(t, state.len()), value, error);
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
                        self.gains.advance(state, self.gains.row(t, state.len()), *value, error);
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

//! Passes over an evenly spaced stationary series. With its covariance matrix Σ = L Lᵀ, they
//! apply L⁻¹ (whiten), L (colour) and L⁻ᵀ (the transpose of whitening).
//!
//! A column shorter than the series repeats its last value, so `[1.0]` is a constant.

use timegrain_base::real::{Real, reset};
use timegrain_base::vectorized;

use super::Arma;
use super::gains::Gains;
use super::gram::add_to_gram;
use super::kernels::{FLOOR, MAX_UNROLLED, unrolled, value_or_last};

/// Gains that are used only once are made about this many bytes at a time, to stay in the cache.
const GAIN_CHUNK_BYTES: usize = 16_000;

/// The filter of an evenly spaced stationary series, with one model in each lane.
pub struct EvenFilter<V> {
    gains: Gains<V>,
    /// The square root of the precision in each row of the gains.
    root_precisions: Vec<V>,
    /// Room for [`Self::gram`] to hold a state and an innovation for each column.
    scratch: Vec<V>,
}

impl<V: Real> Default for EvenFilter<V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<V: Real> EvenFilter<V> {
    /// A filter that has no model yet.
    pub fn new() -> Self {
        Self { gains: Gains::new(), root_precisions: Vec::new(), scratch: Vec::new() }
    }

    /// The exact filter for `length` values, with the same model in every lane.
    pub fn exact(model: &Arma, length: usize) -> Self {
        let mut filter = Self::new();
        filter.set_exact(&model.broadcast(), length.max(1));
        filter
    }

    /// Makes this the exact filter of `model` for `length` values, which must be at least one.
    #[inline(never)]
    pub(crate) fn set_exact(&mut self, model: &Arma<V>, length: usize) {
        self.gains.begin(model, length);
        self.gains.extend(usize::MAX);
        self.set_root_precisions();
    }

    /// Makes this the filter of `model` that takes all values and disturbances before the sample
    /// as zero. The model must be invertible.
    pub(crate) fn set_conditional(&mut self, model: &Arma<V>) {
        self.gains.set_conditional(model);
        self.set_root_precisions();
    }

    /// Takes the square roots once, so that no pass has to.
    fn set_root_precisions(&mut self) {
        vectorized!(V, {
            self.root_precisions.clear();
            for row in self.gains.rows().chunks_exact(self.gains.state_size() + 1) {
                self.root_precisions.push(row[0].sqrt());
            }
        })
    }

    /// The logarithm of the determinant of Σ for the last model.
    pub(crate) fn log_determinant(&self) -> V {
        self.gains.log_determinant
    }

    /// One over the standard deviation of the innovation at time `t`.
    #[inline(always)]
    pub fn root_precision(&self, t: usize) -> V {
        value_or_last(&self.root_precisions, t)
    }

    /// Sets the lower triangle of Xᵀ Σ⁻¹ X for the first `length` values of the columns X.
    /// It keeps no gains.
    #[inline(never)]
    pub(crate) fn gram<T: Copy + Into<V>>(
        &mut self,
        model: &Arma<V>,
        columns: &[&[T]],
        length: usize,
        gram: &mut Vec<V>,
    ) {
        self.gains.begin(model, length);
        reset(gram, columns.len().pow(2));
        reset(&mut self.scratch, (self.gains.state_size() + 1) * columns.len());
        let mut start = 0;
        while start < length {
            self.gains.extend(self.gains.rows().len() + GAIN_CHUNK_BYTES / size_of::<V>());
            let end = length - self.gains.n_remaining;
            add_to_gram(&self.gains, columns, start..end, &mut self.scratch, gram);
            self.gains.forget_rows();
            start = end;
        }
    }

    /// Writes the column's residuals, which are its innovations over their standard deviations.
    pub fn whiten(&self, column: &[V], residuals: &mut [V]) {
        vectorized!(V, {
            with_zero_state(
                self.gains.state_size(),
                #[inline(always)]
                |state: &mut [V]| {
                    for (t, residual) in residuals.iter_mut().enumerate() {
                        let value = value_or_last(column, t);
                        let innovation = value - state[0];
                        let row = self.gains.row(t, state.len());
                        self.gains.advance(state, row, value, innovation);
                        *residual = innovation * self.root_precision(t);
                    }
                },
            )
        })
    }

    /// Turns white noise into a series that follows the model, in place.
    pub fn colour(&self, values: &mut [V]) {
        vectorized!(V, {
            let steady_deviation = V::one() / self.root_precision(usize::MAX);
            with_zero_state(
                self.gains.state_size(),
                #[inline(always)]
                |state: &mut [V]| {
                    for (t, value) in values.iter_mut().enumerate() {
                        let innovation = match self.root_precisions.get(t) {
                            Some(&root_precision) => *value / root_precision,
                            None => *value * steady_deviation,
                        };
                        *value = state[0] + innovation;
                        let row = self.gains.row(t, state.len());
                        self.gains.advance(state, row, *value, innovation);
                    }
                },
            )
        })
    }

    /// Applies the transpose of [`Self::whiten`] in place, which turns the residuals of a column y
    /// into Σ⁻¹ y.
    pub(crate) fn whiten_transposed(&self, values: &mut [V]) {
        vectorized!(V, {
            with_zero_state(
                self.gains.state_size(),
                #[inline(always)]
                |later_adjoints: &mut [V]| {
                    let size = later_adjoints.len();
                    let ar = &self.gains.ar[..size];
                    for (t, value) in values.iter_mut().enumerate().rev() {
                        let kalman_gain = self.gains.row(t, size).kalman_gain();
                        let mut adjoint = V::of(FLOOR).plus_product(*value, self.root_precision(t));
                        let mut ar_part = V::zero();
                        // The same loop moves each adjoint one lag further, and stores the new one.
                        for j in (0..size).rev() {
                            adjoint = adjoint.minus_product(kalman_gain[j], later_adjoints[j]);
                            ar_part = ar_part.plus_product(ar[j], later_adjoints[j]);
                            later_adjoints[j] = if j > 0 { later_adjoints[j - 1] } else { adjoint };
                        }
                        *value = adjoint - ar_part;
                    }
                },
            )
        })
    }
}

/// Calls `kernel` with a state of `size` zeros, which a small state keeps in registers.
#[inline(always)]
fn with_zero_state<V: Real>(size: usize, kernel: impl FnOnce(&mut [V])) {
    if size <= MAX_UNROLLED {
        unrolled(
            size,
            #[inline(always)]
            |size| kernel(&mut [V::zero(); MAX_UNROLLED][..size]),
        );
    } else {
        kernel(&mut vec![V::zero(); size]);
    }
}

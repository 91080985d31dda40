//! The Kalman gains of a stationary ARMA model. Schur's algorithm makes them in O(r) a step, where
//! the Riccati equation takes O(r²), with r = max(p, q).
//!
//! With v the innovations, and zeros before the sample, the exact filter is
//!
//! ```text
//! φ(B) x[t] = v[t] + m[t-1][1] v[t-1] + ... + m[t-r][r] v[t-r],
//! ```
//!
//! and the gains m tend to the invertible MA coefficients.

use timegrain_base::real::Real;
use timegrain_base::vectorized;
use timegrain_numerics::elementary::ln;
use timegrain_numerics::extended::Extended;

use super::Arma;
use super::generators::{Generators, LARGE_VARIANCE, Reciprocal, schur_step};
use super::kernels::{FLOOR, MAX_UNROLLED, unrolled};

/// The gains have settled once the backward generator is this small. Later gains would differ from
/// the present one by about its square, which is lost in rounding.
const SETTLED: f64 = 1e-8;

/// Once the backward generator is this small, [`Reciprocal::Series`] is as accurate as a division.
const SERIES_LIMIT: f64 = 4e-3;

/// The steps taken between looks at the backward generator. They share one logarithm, and run on
/// even if the gains settle among them.
const STRIDE: usize = 16;

/// The precision and the Kalman gain of one step.
#[derive(Clone, Copy)]
pub(super) struct GainRow<'a, V> {
    entries: &'a [V],
}

impl<'a, V: Copy> GainRow<'a, V> {
    /// The precision of the step's innovation.
    #[inline(always)]
    pub fn precision(self) -> V {
        self.entries[0]
    }

    /// What each unit of that innovation adds to each entry of the next state.
    #[inline(always)]
    pub fn kalman_gain(self) -> &'a [V] {
        &self.entries[1..]
    }
}

/// The gains for a run of steps. Once they have settled, later steps use the last row.
pub(super) struct Gains<V> {
    /// The AR coefficients, padded with zeros to the state's size.
    pub ar: Vec<V>,
    /// The logarithm of the determinant of the series' covariance matrix, over the steps so far.
    /// It is NaN where that matrix is not positive definite.
    pub log_determinant: V,
    /// The number of steps that have no row yet.
    pub n_remaining: usize,
    /// The number of AR coefficients without the padding.
    ar_order: usize,
    /// The rows, each a precision and then a gain, with unused room after them.
    buffer: Vec<V>,
    /// The number of entries of `buffer` that the rows take up.
    n_used: usize,
    generators: Generators<V>,
}

impl<V: Real> Gains<V> {
    /// Gains that have no model yet.
    pub fn new() -> Self {
        Self {
            ar: Vec::new(),
            log_determinant: V::zero(),
            n_remaining: 0,
            ar_order: 0,
            buffer: Vec::new(),
            n_used: 0,
            generators: Generators::default(),
        }
    }

    /// The size r of the filter's state, which is at least 1.
    #[inline(always)]
    pub fn state_size(&self) -> usize {
        self.ar.len()
    }

    /// All the rows end to end, each a precision and then a gain.
    #[inline(always)]
    pub fn rows(&self) -> &[V] {
        &self.buffer[..self.n_used]
    }

    /// The row of step `t`, or the last row if the gains settled before that.
    ///
    /// `size` must be [`Self::state_size`]. The caller passes it so that it can be a constant.
    #[inline(always)]
    pub fn row(&self, t: usize, size: usize) -> GainRow<'_, V> {
        let rows = self.rows();
        let row_length = size + 1;
        let start = (t * row_length).min(rows.len() - row_length);
        GainRow { entries: &rows[start..][..row_length] }
    }

    /// The rows of the steps from the first on, with the last repeated for ever. It spares an inner
    /// loop the arithmetic of [`Self::row`].
    #[inline(always)]
    pub fn each_row(&self, size: usize) -> impl Iterator<Item = GainRow<'_, V>> {
        let settled = self.row(self.n_used, size);
        let mut rows = self.rows().chunks_exact(size + 1);
        std::iter::from_fn(move || Some(rows.next().map_or(settled, |entries| GainRow { entries })))
    }

    /// Moves a state, whose first entry predicts the next value, past one value and its innovation.
    #[inline(always)]
    pub fn advance(&self, state: &mut [V], row: GainRow<V>, value: V, innovation: V) {
        let size = state.len();
        let ar = &self.ar[..size];
        let kalman_gain = &row.kalman_gain()[..size];
        // A large state skips the padding of the AR coefficients. A small one keeps a fixed loop.
        let ar_end = if size <= MAX_UNROLLED { size } else { 1 + self.ar_order.min(size - 1) };
        for i in 1..ar_end {
            let with_ar = state[i].plus_product(ar[i - 1], value);
            state[i - 1] = with_ar.plus_product(kalman_gain[i - 1], innovation);
        }
        for i in ar_end..size {
            state[i - 1] = state[i].plus_product(kalman_gain[i - 1], innovation);
        }
        let with_ar = V::of(FLOOR).plus_product(ar[size - 1], value);
        state[size - 1] = with_ar.plus_product(kalman_gain[size - 1], innovation);
    }

    /// Drops the rows made so far, so that [`Self::extend`] reuses their room.
    pub fn forget_rows(&mut self) {
        self.n_used = 0;
    }

    /// Sets the one row of the filter that takes all values and disturbances before the sample as
    /// zero. Its precision is 1, and its gain is the MA coefficients.
    pub fn set_conditional(&mut self, model: &Arma<V>) {
        self.clear(model, 0);
        self.reserve(1);
        self.buffer.fill(V::zero());
        self.buffer[0] = V::one();
        self.buffer[1..=model.ma.len()].copy_from_slice(&model.ma);
    }

    /// Begins the exact gains for `length` values. [`Self::extend`] then makes the rows.
    pub fn begin(&mut self, model: &Arma<V>, length: usize) {
        vectorized!(V, {
            self.clear(model, length);
            self.generators.start(model.ar.iter().copied(), model.ma.iter().copied());
            if V::of(LARGE_VARIANCE).below(self.generators.variance.abs()).any() {
                self.begin_in_extended_precision(model, model.ar.len().min(length - 1));
            }
        })
    }

    /// Adds rows until the gains settle, or every step has one, or they fill `capacity` entries.
    pub fn extend(&mut self, capacity: usize) {
        vectorized!(V, {
            while self.n_remaining > 0 && self.n_used < capacity {
                let mut backward_norm = V::zero();
                for &term in &self.generators.backward {
                    backward_norm += term.abs();
                }
                let settled = !(backward_norm - V::of(SETTLED)).any();
                let needs_division = (backward_norm - V::of(SERIES_LIMIT)).any();
                let reciprocal =
                    if needs_division { Reciprocal::Division } else { Reciprocal::Series };

                // An autoregression settles after exactly as many steps as its order.
                let is_first_stride = self.n_used == 0 && needs_division;
                let stride = if is_first_stride { self.state_size().min(STRIDE) } else { STRIDE };
                let n_rows = if settled { 1 } else { stride.min(self.n_remaining) };
                let precision_product = self.push_rows(n_rows, reciprocal);

                // A settled row stands for all the steps that remain.
                let n_repeats = if settled { self.n_remaining } else { 1 };
                self.log_determinant -= V::of(n_repeats as f64) * ln(precision_product);
                self.n_remaining -= n_repeats * n_rows;
            }
        })
    }

    /// Takes the AR coefficients of a new model, and starts afresh with `length` steps to go.
    #[inline(always)]
    fn clear(&mut self, model: &Arma<V>, length: usize) {
        self.ar.clone_from(&model.ar);
        self.ar.resize(model.ar.len().max(model.ma.len()).max(1), V::zero());
        self.ar_order = model.ar.len();
        self.n_used = 0;
        self.n_remaining = length;
        self.log_determinant = V::zero();
    }

    /// Makes room for more rows, and returns where in the buffer they start.
    #[inline(always)]
    fn reserve(&mut self, n_rows: usize) -> usize {
        let start = self.n_used;
        self.n_used += n_rows * (self.state_size() + 1);
        if self.buffer.len() < self.n_used {
            self.buffer.resize(self.n_used, V::zero());
        }
        start
    }

    /// Adds the next rows, and returns the product of their precisions.
    #[inline(always)]
    fn push_rows(&mut self, n_rows: usize, reciprocal: Reciprocal) -> V {
        let size = self.state_size();
        let start = self.reserve(n_rows);
        let rows = &mut self.buffer[start..self.n_used];
        let Generators { forward, backward, precision, .. } = &mut self.generators;
        if size > MAX_UNROLLED {
            return fill_rows(rows, &mut forward[1..], backward, precision, reciprocal);
        }

        // Local copies of small generators stay in registers.
        let mut precision_product = V::one();
        unrolled(
            size,
            #[inline(always)]
            |size| {
                let local_forward = &mut [V::zero(); MAX_UNROLLED][..size];
                let local_backward = &mut [V::zero(); MAX_UNROLLED][..size];
                let mut local_precision = *precision;
                local_forward.copy_from_slice(&forward[1..]);
                local_backward.copy_from_slice(&backward[..size]);
                precision_product = fill_rows(
                    rows,
                    local_forward,
                    local_backward,
                    &mut local_precision,
                    reciprocal,
                );
                forward[1..].copy_from_slice(local_forward);
                backward[..size].copy_from_slice(local_backward);
                *precision = local_precision;
            },
        );
        precision_product
    }

    /// Makes the first rows in double-double precision. After as many as the AR order, the
    /// innovations are about as small as the disturbances, and doubles suffice.
    #[cold]
    fn begin_in_extended_precision(&mut self, model: &Arma<V>, n_rows: usize) {
        vectorized!(V, {
            let mut extended = Generators::default();
            extended.start(
                model.ar.iter().copied().map(Extended::new),
                model.ma.iter().copied().map(Extended::new),
            );
            let Generators { forward, backward, precision, .. } = &mut extended;
            for _ in 0..n_rows {
                // The precision takes the place of the generator's leading 1.
                let start = self.reserve(1);
                for (slot, term) in self.buffer[start..].iter_mut().zip(&*forward) {
                    *slot = term.high;
                }
                self.buffer[start] = precision.high;
                self.log_determinant -= ln(precision.high);
                schur_step(&mut forward[1..], backward, precision, Reciprocal::Division);
            }
            self.n_remaining -= n_rows;

            for j in 0..forward.len() {
                self.generators.forward[j] = forward[j].high;
                self.generators.backward[j] = backward[j].high;
            }
            self.generators.precision = precision.high;
        })
    }
}

/// Fills `rows` by stepping the generators, and returns the product of the rows' precisions.
/// A negative precision counts as zero, so that two of them cannot hide each other.
#[inline(always)]
fn fill_rows<V: Real>(
    rows: &mut [V],
    forward: &mut [V],
    backward: &mut [V],
    precision: &mut V,
    reciprocal: Reciprocal,
) -> V {
    let mut precision_product = V::one();
    for row in rows.chunks_exact_mut(forward.len() + 1) {
        row[0] = *precision;
        for (slot, &term) in row[1..].iter_mut().zip(&*forward) {
            *slot = term;
        }
        precision_product *= precision.at_least(V::zero());
        schur_step(forward, backward, precision, reciprocal);
    }
    precision_product
}

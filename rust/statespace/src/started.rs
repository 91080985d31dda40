//! The filter of a process that starts from a given state, and whose roots may lie anywhere.
//!
//! The other filters need a stationary distribution to start from. This one takes Harvey's state,
//! whose first entry is the value itself, and any covariance matrix for it. An observed value then
//! takes the AR part out of the covariance recursion, so a very wide start leaves the matrix within
//! as many steps as it has rows, and cancels no digits on its way.

use timegrain_base::interruption::checkpoint;
use timegrain_base::real::Real;
use timegrain_base::vectorized;

use super::Arma;

/// The gains have settled once they move by less than this, for as many steps as the state is long.
const SETTLED: f64 = 1e-14;

/// The filter's state between two steps, with one model in each lane.
pub struct StartedFilter<V> {
    /// The AR coefficients, padded with zeros to the state's size.
    ar: Vec<V>,
    /// The MA polynomial from its leading 1, padded likewise.
    ma: Vec<V>,
    /// The number of terms in that polynomial.
    n_ma_terms: usize,
    /// The lower triangle of the state's covariance matrix, with a row and column of zeros added.
    covariance: Vec<V>,
    /// The number of its rows that may be other than zero.
    n_active: usize,
    kalman_gain: Vec<V>,
    /// The covariance of the value with each later entry of the state.
    with_value: Vec<V>,
    /// The number of steps in a row at which the gains have not moved.
    n_quiet_steps: usize,
}

impl<V: Real> StartedFilter<V> {
    /// Starts from a state that is the sum of the `loadings`, each times its own draw of this
    /// variance. They share a length, which is at least the AR order and over the MA order.
    #[inline(always)]
    pub fn new(model: &Arma<V>, loadings: &[Vec<V>], variance: V) -> Self {
        let size = loadings[0].len();
        let mut covariance = vec![V::zero(); (size + 1) * (size + 1)];
        for loading in loadings {
            checkpoint(size);
            for i in (0..size).filter(|&i| !loading[i].is_zero()) {
                let scaled = loading[i] * variance;
                for j in 0..=i {
                    covariance[i * (size + 1) + j] += scaled * loading[j];
                }
            }
        }
        let mut ar = model.ar.clone();
        ar.resize(size, V::zero());
        let mut ma = vec![V::one()];
        ma.extend_from_slice(&model.ma);
        ma.resize(size, V::zero());
        Self {
            ar,
            ma,
            n_ma_terms: model.ma.len() + 1,
            covariance,
            n_active: size,
            kalman_gain: vec![V::zero(); size],
            with_value: vec![V::zero(); size],
            n_quiet_steps: 0,
        }
    }

    /// Replaces each value of the columns by its prediction's error, and returns the variance of
    /// those errors. At a step that `is_missing`, the error is the value less its prediction too,
    /// but the filter learns nothing from it.
    pub fn innovations(&mut self, columns: &mut [Vec<V>], is_missing: &[bool]) -> Vec<V> {
        vectorized!(V, {
            let size = self.ar.len();
            let mut states = vec![V::zero(); columns.len() * (size + 1)];
            let mut variances = Vec::with_capacity(is_missing.len());
            for (t, &is_missing) in is_missing.iter().enumerate() {
                variances.push(self.covariance[0]);
                if is_missing {
                    self.skip();
                } else if self.n_quiet_steps <= size {
                    self.observe();
                }
                for (column, state) in columns.iter_mut().zip(states.chunks_exact_mut(size + 1)) {
                    let innovation = column[t] - state[0];
                    let value = if is_missing { state[0] } else { column[t] };
                    column[t] = innovation;
                    let (ar, kalman_gain) = (&self.ar[..size], &self.kalman_gain[..size]);
                    for i in 0..size {
                        let with_ar = state[i + 1].plus_product(ar[i], value);
                        state[i] = with_ar.plus_product(kalman_gain[i], innovation);
                    }
                }
            }
            variances
        })
    }

    /// Moves the covariance past an observed value, and sets the gain.
    #[inline(always)]
    fn observe(&mut self) {
        let width = self.ar.len() + 1;
        let n_rows = self.n_active.max(self.n_ma_terms);
        checkpoint(n_rows * n_rows);
        let variance = self.covariance[0];
        let precision = V::one() / variance;
        let mut movement = V::zero();
        for i in 0..n_rows {
            self.with_value[i] = self.covariance[(i + 1) * width];
            let kalman_gain = self.with_value[i] * precision;
            movement += (kalman_gain - self.kalman_gain[i]).abs();
            self.kalman_gain[i] = kalman_gain;
        }
        for i in 0..n_rows {
            let (row, next_row) = self.covariance[i * width..].split_at_mut(width);
            let (row, next_row) = (&mut row[..=i], &next_row[1..=i + 1]);
            let (with_value, ma) = (&self.with_value[..=i], &self.ma[..=i]);
            let kalman_gain = self.kalman_gain[i];
            for j in 0..=i {
                let corrected = next_row[j].minus_product(kalman_gain, with_value[j]);
                row[j] = corrected.plus_product(ma[i], ma[j]);
            }
        }
        self.n_active = (n_rows - 1).max(self.n_ma_terms);
        movement += ((self.covariance[0] - variance) * precision).abs();
        let has_moved = (movement - V::of(SETTLED)).any();
        self.n_quiet_steps = if has_moved { 0 } else { self.n_quiet_steps + 1 };
    }

    /// Moves the covariance past a missing value, and sets the gain to zero.
    #[inline(always)]
    fn skip(&mut self) {
        let size = self.ar.len();
        let width = size + 1;
        checkpoint(size * size);
        let variance = self.covariance[0];
        for i in 0..size {
            self.with_value[i] = self.covariance[(i + 1) * width];
        }
        for i in 0..size {
            let through_value = self.with_value[i].plus_product(self.ar[i], variance);
            for j in 0..=i {
                let shifted = self.covariance[(i + 1) * width + j + 1];
                self.covariance[i * width + j] = shifted
                    .plus_product(through_value, self.ar[j])
                    .plus_product(self.ar[i], self.with_value[j])
                    .plus_product(self.ma[i], self.ma[j]);
            }
        }
        self.kalman_gain.fill(V::zero());
        self.n_active = size;
        self.n_quiet_steps = 0;
    }
}

//! The Kalman filter's information recursion, which runs backwards in time.

use timegrain_base::interruption::checkpoint_if_large;
use timegrain_base::real::Field;
use timegrain_numerics::linear::short_dot;

use super::transition::Transition;

/// A step makes about this many passes over the matrix, which it reports as its work.
const PASSES_PER_STEP: usize = 4;

/// The sum of the squares of all later residuals, as a quadratic form in the filter's state.
pub(super) struct Information<F> {
    /// The matrix N of that form. It is row-major and, unlike the covariances, kept whole.
    pub matrix: Vec<F>,
    /// The product N k in the last call of [`Self::step_back`], for the gain k of that step and
    /// the matrix N that followed it in time.
    pub matrix_times_gain: Vec<F>,
    scratch: Vec<F>,
}

impl<F: Field> Information<F> {
    /// The information after the last observation, which is zero, for a state of `width` entries.
    #[inline(always)]
    pub fn new(width: usize) -> Self {
        Self {
            matrix: vec![F::zero(); width * width],
            matrix_times_gain: vec![F::zero(); width],
            scratch: vec![F::zero(); width * width],
        }
    }

    /// Moves back over one observation, and returns the information on a pulse in its value.
    #[inline(always)]
    pub fn step_back(&mut self, transition: &Transition<F>, kalman_gain: &[F], precision: F) -> F {
        let Self { matrix, matrix_times_gain, scratch } = self;
        let width = kalman_gain.len();
        let last = width - 1;
        checkpoint_if_large(PASSES_PER_STEP * width * width);

        // Go back over the correction. The observation is the state's last entry, so only the last
        // row and the last column change.
        for (entry, row) in matrix_times_gain.iter_mut().zip(matrix.chunks_exact(width)) {
            *entry = short_dot(row, kalman_gain);
        }
        let pulse_information = precision + short_dot(matrix_times_gain, kalman_gain);
        for j in 0..width {
            matrix[last * width + j] -= matrix_times_gain[j];
            matrix[j * width + last] -= matrix_times_gain[j];
        }
        matrix[width * width - 1] += pulse_information;

        // Go back over the transition T. Multiplying by T and transposing, twice, gives Tᵀ N T.
        for _ in 0..2 {
            for (row, product) in matrix.chunks_exact(width).zip(scratch.chunks_exact_mut(width)) {
                transition.apply_transposed(row, product);
            }
            for i in 0..width {
                for j in 0..width {
                    matrix[i * width + j] = scratch[j * width + i];
                }
            }
        }
        pulse_information
    }
}

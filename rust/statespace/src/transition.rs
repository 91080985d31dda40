//! The move of the state across one observation's span.
//!
//! The new state is a matrix times the old one, plus noise. The matrix's first rows merely *shift*
//! the forecasts by the span. The others are *mixed*, and are kept without their zeros. The last
//! row gives the reading.

use timegrain_base::real::Field;

use super::Reading;
use super::kernels::{FLOOR, unrolled};

/// An entry of a mixed row that is not zero.
#[derive(Clone)]
pub(super) struct Term<F> {
    /// The entry of the old state that it multiplies.
    pub column: usize,
    /// What it multiplies that by.
    pub weight: F,
}

/// The transition matrix and the noise for one grain.
#[derive(Clone)]
pub(super) struct Transition<F> {
    /// The number of entries in the state, the reading included.
    pub width: usize,
    /// The number of fine steps that it crosses.
    pub span: usize,
    /// The lower triangle of the noise's covariance matrix, row-major.
    pub noise: Vec<F>,
    /// For a state small enough to unroll, the whole matrix without its last column, which is zero.
    /// For any other, it is empty.
    pub dense: Vec<F>,
    /// The terms of all the mixed rows, end to end.
    terms: Vec<Term<F>>,
    /// Where in `terms` each mixed row starts, and then where the last one ends.
    row_bounds: Vec<usize>,
}

impl<F: Field> Transition<F> {
    /// A transition that has no mixed rows yet.
    #[inline(always)]
    pub fn new(width: usize, span: usize, noise: Vec<F>) -> Self {
        Self { width, span, noise, dense: Vec::new(), terms: Vec::new(), row_bounds: vec![0] }
    }

    /// Appends a mixed row with these weights on the old state.
    #[inline(always)]
    pub fn push_mixed_row(&mut self, weights: &[F]) {
        for (column, &weight) in weights.iter().enumerate() {
            if !weight.is_zero() {
                self.terms.push(Term { column, weight });
            }
        }
        self.row_bounds.push(self.terms.len());
    }

    /// The number of rows that merely shift.
    #[inline(always)]
    pub fn n_shift_rows(&self) -> usize {
        self.width + 1 - self.row_bounds.len()
    }

    /// The terms of each mixed row.
    #[inline(always)]
    pub fn mixed_rows(&self) -> impl Iterator<Item = &[Term<F>]> {
        self.row_bounds.windows(2).map(|bounds| &self.terms[bounds[0]..bounds[1]])
    }

    /// Makes the state's last entry a running total, to which the step adds as `reading` says.
    ///
    /// The span must be one step, and `unit_noise` must be the noise that it was made with.
    pub fn set_reading(&mut self, unit_noise: &[F], reading: &Reading) {
        let last = self.width - 1;
        let weight = F::of(reading.weight);
        let carry = if reading.starts_observation { F::zero() } else { F::one() };

        // The dense form has no column for the old total.
        self.dense.clear();
        let last_row = self.row_bounds.len() - 2;
        self.terms.truncate(self.row_bounds[last_row]);
        self.terms.extend([Term { column: 0, weight }, Term { column: last, weight: carry }]);
        self.row_bounds[last_row + 1] = self.terms.len();

        // The total's covariances scale with the weight, and its variance with the weight's square.
        for index in last * self.width..unit_noise.len() {
            self.noise[index] = weight * unit_noise[index];
        }
        self.noise[unit_noise.len() - 1] *= weight;
    }

    /// Writes the matrix times `old` into `new`.
    #[inline(always)]
    pub fn apply(&self, old: &[F], new: &mut [F]) {
        if self.dense.is_empty() {
            return self.apply_sparse(old, new);
        }
        unrolled(
            self.width - 1,
            #[inline(always)]
            |size| {
                let matrix = &self.dense[..size * (size + 1)];
                let old = &old[..size];
                let new = &mut new[..=size];
                for i in 0..=size {
                    let mut total = F::of(FLOOR);
                    for j in 0..size {
                        total = total.plus_product(matrix[i * size + j], old[j]);
                    }
                    new[i] = total;
                }
            },
        )
    }

    /// Writes the matrix times `old` into `new`, without using the dense form.
    #[inline(always)]
    pub fn apply_sparse(&self, old: &[F], new: &mut [F]) {
        let (shifted, mixed) = new.split_at_mut(self.n_shift_rows());
        for (j, entry) in shifted.iter_mut().enumerate() {
            *entry = old[j + self.span];
        }
        for (entry, row) in mixed.iter_mut().zip(self.mixed_rows()) {
            let mut total = F::of(FLOOR);
            for &Term { column, weight } in row {
                total = total.plus_product(weight, old[column]);
            }
            *entry = total;
        }
    }

    /// Writes the matrix's transpose times `new` into `old`.
    #[inline(always)]
    pub fn apply_transposed(&self, new: &[F], old: &mut [F]) {
        let (shifted, mixed) = new.split_at(self.n_shift_rows());
        old.fill(F::of(FLOOR));
        for (j, &entry) in shifted.iter().enumerate() {
            old[j + self.span] = entry;
        }
        for (&entry, row) in mixed.iter().zip(self.mixed_rows()) {
            for &Term { column, weight } in row {
                old[column] = old[column].plus_product(weight, entry);
            }
        }
    }
}

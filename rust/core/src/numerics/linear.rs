//! Dot products and small symmetric systems, in lanes. Matrices are square and row-major, and
//! only their lower triangle is read.

use super::real::{Field, Real};
use crate::interruption::checkpoint_if_large;

/// The dot product of short vectors.
#[inline(always)]
pub fn inner<F: Field>(a: &[F], b: &[F]) -> F {
    let mut total = F::zero();
    for (&a, &b) in a.iter().zip(b) {
        total = total.plus_product(a, b);
    }
    total
}

/// Four partial sums hide the latency of the additions.
#[inline(always)]
pub fn dot<V: Real, T: Copy + Into<V>>(a: &[T], b: &[T]) -> V {
    let length = a.len().min(b.len());
    checkpoint_if_large(length * V::LANES);
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<4>(), b[..length].as_chunks::<4>());
    let mut sums = [V::zero(); 4];
    for (a, b) in a.iter().zip(b) {
        for i in 0..4 {
            sums[i] = sums[i].plus_product(a[i].into(), b[i].into());
        }
    }
    for (&a, &b) in a_rest.iter().zip(b_rest) {
        sums[0] = sums[0].plus_product(a.into(), b.into());
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}

#[inline(always)]
pub fn sum<V: Real>(values: &[V]) -> V {
    checkpoint_if_large(values.len() * V::LANES);
    let (chunks, rest) = values.as_chunks::<4>();
    let mut sums = [V::zero(); 4];
    for chunk in chunks {
        for i in 0..4 {
            sums[i] += chunk[i];
        }
    }
    for &value in rest {
        sums[0] += value;
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}

#[inline(always)]
pub fn mean<V: Real>(values: &[V]) -> V {
    sum(values) / V::of(values.len() as f64)
}

/// `target -= factor * values`.
#[inline(always)]
pub fn subtract_multiple<F: Field>(target: &mut [F], factor: F, values: &[F]) {
    for (entry, &value) in target.iter_mut().zip(values) {
        *entry = entry.minus_product(factor, value);
    }
}

/// Factors the matrix as L D Lᵀ in place: D on the diagonal, L below it. `mend` receives each
/// pivot and the diagonal entry it came from, and returns the pivot to use.
#[inline(always)]
pub fn factor<V: Real>(matrix: &mut [V], size: usize, mend: impl Fn(V, V) -> V) {
    for i in 0..size {
        let diagonal = matrix[i * size + i];
        let mut pivot = diagonal;
        // Until it is complete, row i holds L D.
        for j in 0..i {
            let mut entry = matrix[i * size + j];
            for k in 0..j {
                entry = entry.minus_product(matrix[i * size + k], matrix[j * size + k]);
            }
            matrix[i * size + j] = entry;
        }
        for j in 0..i {
            let entry = matrix[i * size + j];
            matrix[i * size + j] = entry / matrix[j * size + j];
            pivot = pivot.minus_product(entry, matrix[i * size + j]);
        }
        matrix[i * size + i] = mend(pivot, diagonal);
    }
}

/// Solves the system that [`factor`] prepared, in place of its right-hand side.
#[inline(always)]
pub fn solve<V: Real>(factors: &[V], values: &mut [V]) {
    let size = values.len();
    for i in 0..size {
        for j in 0..i {
            values[i] = values[i].minus_product(factors[i * size + j], values[j]);
        }
    }
    for i in (0..size).rev() {
        values[i] = values[i] / factors[i * size + i];
        for j in i + 1..size {
            values[i] = values[i].minus_product(factors[j * size + i], values[j]);
        }
    }
}

//! Dot products and small symmetric systems, in lanes. Matrices are square and row-major, and
//! only their lower triangle is read.

use timegrain_base::interruption::checkpoint_if_large;
use timegrain_base::real::{Field, Real};

/// Long sums keep this many independent partial sums, which hides the latency of the additions.
const PARTIAL_SUMS: usize = 4;

/// The dot product of two short vectors, added up in order over the length of the shorter.
#[inline(always)]
pub fn short_dot<F: Field>(a: &[F], b: &[F]) -> F {
    let mut total = F::zero();
    for (&a, &b) in a.iter().zip(b) {
        total = total.plus_product(a, b);
    }
    total
}

/// The dot product of two vectors of any length, over the length of the shorter.
///
/// The entries may be lanes, or doubles that all lanes share.
#[inline(always)]
pub fn dot<V: Real, T: Copy + Into<V>>(a: &[T], b: &[T]) -> V {
    let length = a.len().min(b.len());
    checkpoint_if_large(length * V::LANES);
    let (a_chunks, a_tail) = a[..length].as_chunks::<PARTIAL_SUMS>();
    let (b_chunks, b_tail) = b[..length].as_chunks::<PARTIAL_SUMS>();
    let mut sums = [V::zero(); PARTIAL_SUMS];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for i in 0..PARTIAL_SUMS {
            sums[i] = sums[i].plus_product(a[i].into(), b[i].into());
        }
    }
    for (&a, &b) in a_tail.iter().zip(b_tail) {
        sums[0] = sums[0].plus_product(a.into(), b.into());
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}

/// The sum of the values.
#[inline(always)]
pub fn sum<V: Real>(values: &[V]) -> V {
    checkpoint_if_large(values.len() * V::LANES);
    let (chunks, tail) = values.as_chunks::<PARTIAL_SUMS>();
    let mut sums = [V::zero(); PARTIAL_SUMS];
    for chunk in chunks {
        for i in 0..PARTIAL_SUMS {
            sums[i] += chunk[i];
        }
    }
    for &value in tail {
        sums[0] += value;
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}

/// The arithmetic mean of the values, or NaN if there are none.
#[inline(always)]
pub fn mean<V: Real>(values: &[V]) -> V {
    sum(values) / V::of(values.len() as f64)
}

/// Returns the largest absolute value, or 0 if there is none. NaN is passed over.
pub fn max_abs(values: &[f64]) -> f64 {
    values
        .iter()
        .fold(0.0, |largest, value| if value.abs() > largest { value.abs() } else { largest })
}

/// Subtracts `factor * values` from `target`, over the length of the shorter.
#[inline(always)]
pub fn subtract_multiple<F: Field>(target: &mut [F], factor: F, values: &[F]) {
    for (entry, &value) in target.iter_mut().zip(values) {
        *entry = entry.minus_product(factor, value);
    }
}

/// Factors a symmetric matrix of `size` rows as L D Lᵀ, in place: D on the diagonal, L below it.
///
/// `adjust_pivot` receives each pivot and the diagonal entry that it came from, and returns the
/// pivot to use. It decides what becomes of a matrix that is not positive definite.
#[inline(always)]
pub fn ldl_factor<V: Real>(matrix: &mut [V], size: usize, adjust_pivot: impl Fn(V, V) -> V) {
    for i in 0..size {
        let diagonal = matrix[i * size + i];
        let mut pivot = diagonal;
        // This loop leaves row i of L D in the matrix.
        for j in 0..i {
            let mut entry = matrix[i * size + j];
            for k in 0..j {
                entry = entry.minus_product(matrix[i * size + k], matrix[j * size + k]);
            }
            matrix[i * size + j] = entry;
        }
        // This one divides D out of it.
        for j in 0..i {
            let entry = matrix[i * size + j];
            matrix[i * size + j] = entry / matrix[j * size + j];
            pivot = pivot.minus_product(entry, matrix[i * size + j]);
        }
        matrix[i * size + i] = adjust_pivot(pivot, diagonal);
    }
}

/// Solves L D Lᵀ x = b, given the `factors` that [`ldl_factor`] made. `values` holds b, and is
/// replaced by x.
#[inline(always)]
pub fn ldl_solve<V: Real>(factors: &[V], values: &mut [V]) {
    let size = values.len();
    // Substitute forwards through L.
    for i in 0..size {
        for j in 0..i {
            values[i] = values[i].minus_product(factors[i * size + j], values[j]);
        }
    }
    // Substitute backwards through D Lᵀ.
    for i in (0..size).rev() {
        values[i] = values[i] / factors[i * size + i];
        for j in i + 1..size {
            values[i] = values[i].minus_product(factors[j * size + i], values[j]);
        }
    }
}

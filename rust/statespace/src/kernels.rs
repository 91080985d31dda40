//! The small pieces that the filters' inner loops share.

use timegrain_base::real::{Field, Real};

/// This is added to the state at each step, so that a decaying response never reaches the
/// subnormal numbers, on which arithmetic is slow.
pub(super) const FLOOR: f64 = 1e-100;

/// A value smaller than this is taken to be nothing but what [`FLOOR`] has added up to.
const ACCUMULATED_FLOOR: f64 = 1e30 * FLOOR;

/// States and numbers of columns up to this size get loops of their own, which hold them in
/// registers. Each further size would be one more copy of those loops to compile.
pub(super) const MAX_UNROLLED: usize = 3;

/// The value, or zero if it is only the trace of the tiny constant that the filters add to their
/// states to keep them from becoming subnormal.
pub fn without_floor(value: f64) -> f64 {
    if value.abs() < ACCUMULATED_FLOOR { 0.0 } else { value }
}

/// The column's value at time `t`. A short column repeats its last value, so `[1.0]` is a constant.
#[inline(always)]
pub fn value_or_last<T: Copy>(column: &[T], t: usize) -> T {
    column[t.min(column.len() - 1)]
}

/// Calls `kernel` with `size`, from 1 to [`MAX_UNROLLED`], as a constant that it is compiled for.
#[inline(always)]
pub(super) fn unrolled(size: usize, kernel: impl FnOnce(usize)) {
    match size {
        1 => kernel(1),
        2 => kernel(2),
        _ => kernel(MAX_UNROLLED),
    }
}

/// Entry (i, j) of a symmetric matrix of which only the lower triangle is kept.
#[inline(always)]
pub(super) fn symmetric_entry<F: Copy>(matrix: &[F], width: usize, i: usize, j: usize) -> F {
    matrix[i.max(j) * width + i.min(j)]
}

/// Writes `base + factor * direction` into `output`.
#[inline(always)]
pub(super) fn add_scaled<F: Field>(base: &[F], factor: F, direction: &[F], output: &mut [F]) {
    for ((entry, &base), &direction) in output.iter_mut().zip(base).zip(direction) {
        *entry = base.plus_product(direction, factor);
    }
}

/// Adds to the lower triangle of a Gram matrix the products of the columns' innovations at one
/// time, weighted by their precision.
#[inline(always)]
pub(super) fn add_outer_product<V: Real>(gram: &mut [V], innovations: &[V], precision: V) {
    let n_columns = innovations.len();
    for i in 0..n_columns {
        let weighted = innovations[i] * precision;
        for j in 0..i + 1 {
            let index = i * n_columns + j;
            gram[index] = gram[index].plus_product(weighted, innovations[j]);
        }
    }
}

//! The Gram matrix Xᵀ Σ⁻¹ X of evenly spaced columns X, added up while they are filtered.
//!
//! This is the inner loop of a likelihood, so it comes in three forms: in registers for a small
//! model with few columns, by blocks of time for many columns, and step by step for the rest.

use std::ops::Range;

use timegrain_base::interruption::checkpoint_if_large;
use timegrain_base::real::Real;
use timegrain_base::vectorized;
use timegrain_numerics::linear::dot;

use super::gains::Gains;
use super::kernels::{MAX_UNROLLED, add_outer_product, unrolled, value_or_last};

/// With more columns than this, their products cost more than filtering them, and are formed by
/// blocks.
const MANY_COLUMNS: usize = 8;

/// The steps in such a block. Longer blocks make longer dot products, and take more of the cache.
const BLOCK: usize = 128;

/// What a pass over the columns reads and writes.
struct Workspace<'a, V> {
    /// The filter's state for each column, end to end.
    states: &'a mut [V],
    /// Room for the latest innovation of each column.
    innovations: &'a mut [V],
    /// The lower triangle of the Gram matrix so far.
    gram: &'a mut [V],
}

/// Filters the columns over `times`, and adds their innovations' weighted products to `gram`.
///
/// The first row of `gains` belongs to the first of `times`. `scratch` carries the columns' states
/// from one call to the next, followed by room for one innovation each.
pub(super) fn add_to_gram<V: Real, T: Copy + Into<V>>(
    gains: &Gains<V>,
    columns: &[&[T]],
    times: Range<usize>,
    scratch: &mut [V],
    gram: &mut [V],
) {
    vectorized!(V, {
        let size = gains.state_size();
        let n_columns = columns.len();
        let (states, innovations) = scratch.split_at_mut(size * n_columns);
        if n_columns > MANY_COLUMNS {
            add_by_blocks(gains, columns, times, states, gram);
        } else if size > MAX_UNROLLED || n_columns > MAX_UNROLLED {
            add_by_steps(gains, columns, times, size, Workspace { states, innovations, gram });
        } else {
            add_in_registers(gains, columns, times, states, gram);
        }
    })
}

/// Adds the products after each step. `size` is the state's size, a constant where it is small.
#[inline(always)]
fn add_by_steps<V: Real, T: Copy + Into<V>>(
    gains: &Gains<V>,
    columns: &[&[T]],
    times: Range<usize>,
    size: usize,
    Workspace { states, innovations, gram }: Workspace<V>,
) {
    for (t, row) in times.zip(gains.each_row(size)) {
        for i in 0..columns.len() {
            let value = value_or_last(columns[i], t).into();
            let state = &mut states[i * size..][..size];
            innovations[i] = value - state[0];
            gains.advance(state, row, value, innovations[i]);
        }
        add_outer_product(gram, &innovations[..columns.len()], row.precision());
    }
}

/// Runs [`add_by_steps`] on local copies whose sizes are constants, which stay in registers.
#[inline(always)]
fn add_in_registers<V: Real, T: Copy + Into<V>>(
    gains: &Gains<V>,
    columns: &[&[T]],
    times: Range<usize>,
    states: &mut [V],
    gram: &mut [V],
) {
    const CAPACITY: usize = MAX_UNROLLED * MAX_UNROLLED;
    unrolled(
        gains.state_size(),
        #[inline(always)]
        |size| {
            unrolled(
                columns.len(),
                #[inline(always)]
                |n_columns| {
                    let mut local_states = [V::zero(); CAPACITY];
                    let mut local_innovations = [V::zero(); CAPACITY];
                    let mut local_gram = [V::zero(); CAPACITY];
                    local_states[..size * n_columns].copy_from_slice(states);
                    local_gram[..n_columns * n_columns].copy_from_slice(gram);
                    let workspace = Workspace {
                        states: &mut local_states,
                        innovations: &mut local_innovations,
                        gram: &mut local_gram,
                    };
                    add_by_steps(gains, &columns[..n_columns], times, size, workspace);
                    states.copy_from_slice(&local_states[..size * n_columns]);
                    gram.copy_from_slice(&local_gram[..n_columns * n_columns]);
                },
            )
        },
    )
}

/// Filters a block of steps first, and then adds its products as dot products, whose sums stay in
/// registers.
#[inline(always)]
fn add_by_blocks<V: Real, T: Copy + Into<V>>(
    gains: &Gains<V>,
    columns: &[&[T]],
    times: Range<usize>,
    states: &mut [V],
    gram: &mut [V],
) {
    let size = gains.state_size();
    let n_columns = columns.len();
    let mut innovations = vec![V::zero(); n_columns * BLOCK];
    let mut weighted = [V::zero(); BLOCK];
    for first in (0..times.len()).step_by(BLOCK) {
        let n_steps = BLOCK.min(times.len() - first);
        checkpoint_if_large(n_steps * n_columns * n_columns);
        for step in 0..n_steps {
            let row = gains.row(first + step, size);
            for (i, state) in states.chunks_exact_mut(size).enumerate() {
                let value = value_or_last(columns[i], times.start + first + step).into();
                let innovation = value - state[0];
                innovations[i * BLOCK + step] = innovation;
                gains.advance(state, row, value, innovation);
            }
        }
        for i in 0..n_columns {
            for step in 0..n_steps {
                let precision = gains.row(first + step, size).precision();
                weighted[step] = innovations[i * BLOCK + step] * precision;
            }
            for j in 0..=i {
                gram[i * n_columns + j] +=
                    dot::<V, V>(&weighted[..n_steps], &innovations[j * BLOCK..]);
            }
        }
    }
}

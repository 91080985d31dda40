//! The fast path for pure autoregressions, whose exact likelihood depends on the data only
//! through a few sums of products (Box and Jenkins, appendix A7.4). With c = (1, -φ₁, ..., -φₚ),
//!
//! ```text
//! aᵀ Σ⁻¹ b = Σᵢ Σⱼ c[i] c[j] Σₜ a[t + i] b[t + j],  0 ≤ t < n - i - j,
//! ```
//!
//! which holds once n ≥ 2p.

use timegrain_base::real::{Real, reset};
use timegrain_base::vectorized;
use timegrain_numerics::linear::dot;

use super::kernels::{MAX_UNROLLED, unrolled, value_or_last};

/// The sums of lagged products of some columns, which give their Gram matrix under any
/// autoregression of one order, in a time that does not depend on their length.
pub struct Moments<V> {
    /// For each lag j - i, and then each i, the lower triangle of the sums for all column pairs.
    sums: Vec<V>,
    /// The sums for all ordered pairs of columns, at the lag and the i that are being measured.
    running_sums: Vec<V>,
    n_columns: usize,
}

/// Whether products join their sums or leave them.
#[derive(Clone, Copy)]
enum Update {
    Add,
    Remove,
}

impl<V: Real> Default for Moments<V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<V: Real> Moments<V> {
    /// Moments that have measured no columns yet.
    pub fn new() -> Self {
        Self { sums: Vec::new(), running_sums: Vec::new(), n_columns: 0 }
    }

    /// Measures the first `length` values of the columns, for autoregressions of this `order`.
    ///
    /// `length` must be at least twice the order. A shorter column repeats its last value.
    pub fn measure<T: Copy + Into<V>>(&mut self, columns: &[&[T]], length: usize, order: usize) {
        vectorized!(V, {
            self.n_columns = columns.len();
            self.sums.clear();
            for lag in 0..=order {
                self.sum_products(columns, length, lag);
                for i in 0..=order - lag {
                    // Each further i drops one product from either end of the sums.
                    if i > 0 {
                        let sums = &mut self.running_sums;
                        update_sums(columns, i - 1, lag, Update::Remove, sums);
                        update_sums(columns, length - lag - i, lag, Update::Remove, sums);
                    }
                    self.store_running_sums(lag);
                }
            }
        })
    }

    /// Sets the lower triangle of Xᵀ Σ⁻¹ X for the measured columns X. There must be as many AR
    /// coefficients as the order that they were measured for.
    #[inline(always)]
    pub fn gram(&self, ar: &[V], gram: &mut Vec<V>) {
        let n_columns = self.n_columns;
        reset(gram, n_columns * n_columns);
        let mut next = 0;
        for lag in 0..=ar.len() {
            for i in 0..=ar.len() - lag {
                // This is c[i] c[i + lag].
                let weight = match (i, lag) {
                    (0, 0) => V::one(),
                    (0, _) => -ar[lag - 1],
                    _ => ar[i - 1] * ar[i + lag - 1],
                };
                for a in 0..n_columns {
                    for b in 0..=a {
                        let index = a * n_columns + b;
                        gram[index] = gram[index].plus_product(weight, self.sums[next]);
                        next += 1;
                    }
                }
            }
        }
    }

    /// Sets the running sums to the products at this lag over the whole series.
    #[inline(always)]
    fn sum_products<T: Copy + Into<V>>(&mut self, columns: &[&[T]], length: usize, lag: usize) {
        let n_columns = columns.len();
        reset(&mut self.running_sums, n_columns * n_columns);
        if n_columns <= MAX_UNROLLED {
            unrolled(
                n_columns,
                #[inline(always)]
                |n_columns| {
                    let mut sums = [V::zero(); MAX_UNROLLED * MAX_UNROLLED];
                    for t in 0..length - lag {
                        update_sums(&columns[..n_columns], t, lag, Update::Add, &mut sums);
                    }
                    self.running_sums.copy_from_slice(&sums[..n_columns * n_columns]);
                },
            );
        } else {
            for (pair, sum) in self.running_sums.iter_mut().enumerate() {
                *sum =
                    lagged_dot(columns[pair / n_columns], columns[pair % n_columns], length, lag);
            }
        }
    }

    /// Appends the lower triangle of the running sums to `sums`. Above lag 0, the terms (i, j) and
    /// (j, i) have the same weight, so they are stored added together.
    #[inline(always)]
    fn store_running_sums(&mut self, lag: usize) {
        let n_columns = self.n_columns;
        for a in 0..n_columns {
            for b in 0..=a {
                let mirrored =
                    if lag > 0 { self.running_sums[b * n_columns + a] } else { V::zero() };
                self.sums.push(self.running_sums[a * n_columns + b] + mirrored);
            }
        }
    }
}

/// Adds or removes the product `a[t] b[t + lag]`, for each ordered pair of columns a and b.
#[inline(always)]
fn update_sums<V: Real, T: Copy + Into<V>>(
    columns: &[&[T]],
    t: usize,
    lag: usize,
    update: Update,
    sums: &mut [V],
) {
    let n_columns = columns.len();
    for a in 0..n_columns {
        let value: V = value_or_last(columns[a], t).into();
        let factor = match update {
            Update::Add => value,
            Update::Remove => -value,
        };
        for b in 0..n_columns {
            let index = a * n_columns + b;
            sums[index] =
                sums[index].plus_product(factor, value_or_last(columns[b], t + lag).into());
        }
    }
}

/// The sum `Σ a[t] b[t + lag]` over a series of this length.
#[inline(always)]
fn lagged_dot<V: Real, T: Copy + Into<V>>(a: &[T], b: &[T], length: usize, lag: usize) -> V {
    if a.len().min(b.len()) >= length {
        return dot(&a[..length - lag], &b[lag..length]);
    }
    let mut total = V::zero();
    for t in 0..length - lag {
        total = total.plus_product(value_or_last(a, t).into(), value_or_last(b, t + lag).into());
    }
    total
}

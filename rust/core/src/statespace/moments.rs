//! The fast path for pure autoregressions, whose exact likelihood depends on the data only
//! through a few sums of products (Box and Jenkins, appendix A7.4). With c = (1, -φ₁, ..., -φₚ),
//!
//!   aᵀ Σ⁻¹ b = Σᵢ Σⱼ c[i] c[j] Σₜ a[t + i] b[t + j],  0 ≤ t < n - i - j,
//!
//! which holds once n ≥ 2p.

use super::even::{entry, unrolled};
use crate::numerics::linear::dot;
use crate::numerics::real::{Real, reset, vectorized};

pub(crate) struct Moments<V> {
    /// For each lag j - i and then each i, the lower triangle of the sums for all column pairs.
    sums: Vec<V>,
    running: Vec<V>,
    count: usize,
}

/// Adds, or removes, `a[t] b[t + lag]` for each ordered pair of columns.
#[inline(always)]
fn add_products<V: Real, T: Copy + Into<V>>(
    columns: &[&[T]],
    t: usize,
    lag: usize,
    remove: bool,
    sums: &mut [V],
) {
    let count = columns.len();
    for a in 0..count {
        let now: V = entry(columns[a], t).into();
        let now = if remove { -now } else { now };
        for b in 0..count {
            sums[a * count + b] =
                sums[a * count + b].plus_product(now, entry(columns[b], t + lag).into());
        }
    }
}

/// `Σ a[t] b[t + lag]` over a series of this length.
#[inline(always)]
fn lagged_dot<V: Real, T: Copy + Into<V>>(a: &[T], b: &[T], length: usize, lag: usize) -> V {
    if a.len().min(b.len()) >= length {
        return dot(&a[..length - lag], &b[lag..length]);
    }
    let mut total = V::zero();
    for t in 0..length - lag {
        total = total.plus_product(entry(a, t).into(), entry(b, t + lag).into());
    }
    total
}

impl<V: Real> Moments<V> {
    pub fn new() -> Self {
        Self { sums: Vec::new(), running: Vec::new(), count: 0 }
    }

    pub fn measure<T: Copy + Into<V>>(&mut self, columns: &[&[T]], length: usize, order: usize) {
        vectorized!(V, {
            let count = columns.len();
            self.count = count;
            self.sums.clear();
            for lag in 0..=order {
                reset(&mut self.running, count * count);
                if count <= 3 {
                    unrolled(
                        count,
                        #[inline(always)]
                        |count| {
                            let mut sums = [V::zero(); 9];
                            for t in 0..length - lag {
                                add_products(&columns[..count], t, lag, false, &mut sums);
                            }
                            self.running.copy_from_slice(&sums[..count * count]);
                        },
                    );
                } else {
                    for (i, total) in self.running.iter_mut().enumerate() {
                        *total = lagged_dot(columns[i / count], columns[i % count], length, lag);
                    }
                }
                for i in 0..=order - lag {
                    if i > 0 {
                        add_products(columns, i - 1, lag, true, &mut self.running);
                        add_products(columns, length - lag - i, lag, true, &mut self.running);
                    }
                    for a in 0..count {
                        for b in 0..=a {
                            let mirrored =
                                if lag > 0 { self.running[b * count + a] } else { V::zero() };
                            self.sums.push(self.running[a * count + b] + mirrored);
                        }
                    }
                }
            }
        })
    }

    /// Sets the lower triangle of Xᵀ Σ⁻¹ X for the measured columns X.
    #[inline(always)]
    pub fn gram(&self, ar: &[V], gram: &mut Vec<V>) {
        let (count, mut next) = (self.count, 0);
        reset(gram, count * count);
        for lag in 0..=ar.len() {
            for i in 0..=ar.len() - lag {
                let weight = match (i, lag) {
                    (0, 0) => V::one(),
                    (0, _) => -ar[lag - 1],
                    _ => ar[i - 1] * ar[i + lag - 1],
                };
                for a in 0..count {
                    for b in 0..=a {
                        gram[a * count + b] =
                            gram[a * count + b].plus_product(weight, self.sums[next]);
                        next += 1;
                    }
                }
            }
        }
    }
}

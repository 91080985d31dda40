//! The cumulative sum of squares (Inclán and Tiao 1994), and its scaling for heavy tails and
//! volatility clusters (Sansó, Aragó and Carrion 2004).

use super::SPARE_VALUES;
use crate::Result;
use crate::error::require;
use crate::numerics::linear::{dot, sum};
use crate::numerics::real::{Real, vectorized};
use crate::series::Timing;
use crate::statespace::Layout;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum VarianceMethod {
    /// D, the share of the squares before a position less the share of the errors.
    Classic,
    /// The same centred sum over √n times the squares' long-run standard deviation.
    Robust,
}

/// How errors are grouped into observations.
#[derive(Debug, Clone)]
pub(crate) struct Blocks {
    pub errors: usize,
    /// The errors up to the end of each block; empty if each has one.
    ends: Vec<usize>,
}

impl Blocks {
    pub fn single(errors: usize) -> Self {
        Self { errors, ends: Vec::new() }
    }

    /// The errors of a series, grouped by coarser observations of it, and the observation of
    /// each block. Those without errors are left out; without grouping, the list is empty.
    pub fn new(layout: &Layout, coarse: &Timing) -> Result<(Self, Vec<usize>)> {
        let (mut blocks, mut observations) = (Self::single(layout.errors()), Vec::new());
        let (mut next, mut end) = (0, 0);
        let grouped = !coarse.is_fine();
        for (count, position) in layout.positions().enumerate().take_while(|_| grouped) {
            if position >= end {
                while position >= end {
                    (next, end) = (next + 1, end + coarse.grain(next).span);
                }
                observations.push(next - 1);
                blocks.ends.push(0);
            }
            blocks.ends[observations.len() - 1] = count + 1;
        }
        require!(
            blocks.count() >= SPARE_VALUES,
            "the series is too short: the test needs at least {SPARE_VALUES} observations after differencing"
        );
        Ok((blocks, observations))
    }

    pub fn count(&self) -> usize {
        if self.ends.is_empty() { self.errors } else { self.ends.len() }
    }

    /// The number of errors in the first so many blocks.
    #[inline(always)]
    pub fn errors_before(&self, blocks: usize) -> usize {
        if self.ends.is_empty() || blocks == 0 { blocks } else { self.ends[blocks - 1] }
    }

    #[inline(always)]
    pub fn size(&self, block: usize) -> f64 {
        if self.ends.is_empty() {
            1.0
        } else {
            (self.ends[block] - self.errors_before(block)) as f64
        }
    }

    /// Overwrites the start of `errors` with the sum of squares of each block, and returns that.
    pub fn square<'a, V: Real>(&self, errors: &'a mut [V]) -> &'a mut [V] {
        vectorized!(V, {
            if self.ends.is_empty() {
                for error in errors.iter_mut() {
                    *error *= *error;
                }
            }
            for (block, &end) in self.ends.iter().enumerate() {
                let own = &errors[self.errors_before(block)..end];
                errors[block] = dot(own, own);
            }
        });
        &mut errors[..self.count()]
    }

    /// Replaces the blocks' sums of squares with their centred cumulative sums, and returns
    /// the factor that turns those into the statistic.
    pub fn accumulate<V: Real>(&self, squares: &mut [V], method: VarianceMethod) -> V {
        vectorized!(V, {
            let total = sum(squares);
            let (expected, mut running) = (total / V::of(self.errors as f64), V::zero());
            for (block, square) in squares.iter_mut().enumerate() {
                running += square.minus_product(expected, V::of(self.size(block)));
                *square = running;
            }
            match method {
                VarianceMethod::Classic => V::one() / total,
                VarianceMethod::Robust => V::one() / long_run_sum_of_squares(squares).sqrt(),
            }
        })
    }

    pub fn statistic<V: Real>(&self, squares: &mut [V], method: VarianceMethod) -> V {
        vectorized!(V, {
            let factor = self.accumulate(squares, method);
            let mut largest = V::zero();
            for &value in &*squares {
                largest = largest.at_least(value.abs());
            }
            largest * factor
        })
    }
}

/// n times Bartlett's estimate of the long-run variance, with weights 1 - lag / width, from
/// the centred cumulative sums. It equals the mean square of all moving sums of that width.
#[inline(always)]
pub(super) fn long_run_sum_of_squares<V: Real>(cumulative: &[V]) -> V {
    let length = cumulative.len();
    // Volatility clusters need the wider window, which a short series cannot afford.
    let width =
        ((length as f64).sqrt() * (0.6 + length as f64 / 250.0).clamp(1.0, 1.2)).round() as usize;
    // Windows that hang over the start, and over the end, where the cumulative sum is zero.
    let (head, tail) = (&cumulative[..width], &cumulative[length - width..]);
    let mut total = dot::<V, V>(head, head) + dot(tail, tail);
    for (&last, &before) in cumulative[width..].iter().zip(cumulative) {
        total = total.plus_product(last - before, last - before);
    }
    total / V::of(width as f64)
}

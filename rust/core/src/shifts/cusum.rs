//! The cumulative sum of squares (Inclán and Tiao 1994), and its scaling for heavy tails and
//! volatility clusters (Sansó, Aragó and Carrion 2004).

use crate::numerics::linear::{dot, sum};
use crate::numerics::real::{Real, vectorized};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum VarianceMethod {
    /// D, the share of the squares before a position less the share of the errors.
    Classic,
    /// The same centred sum over √n times the squares' long-run standard deviation.
    Robust,
}

/// How errors are grouped into observations: `span` to each, but the first may have fewer.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Blocks {
    pub errors: usize,
    pub span: usize,
}

impl Blocks {
    pub fn count(self) -> usize {
        self.errors.div_ceil(self.span)
    }

    /// The number of errors in the first `blocks` blocks, of which there is at least one.
    pub fn errors_before(self, blocks: usize) -> usize {
        self.errors - (self.count() - blocks) * self.span
    }

    /// Overwrites the start of `errors` with the sum of squares of each block, and returns that.
    pub fn square<V: Real>(self, errors: &mut [V]) -> &mut [V] {
        vectorized!(V, {
            if self.span == 1 {
                for error in errors.iter_mut() {
                    *error *= *error;
                }
                return;
            }
            let (mut start, mut end) = (0, self.errors_before(1));
            for block in 0..self.count() {
                errors[block] = dot(&errors[start..end], &errors[start..end]);
                (start, end) = (end, end + self.span);
            }
        });
        &mut errors[..self.count()]
    }

    /// Replaces the blocks' sums of squares with their centred cumulative sums, and returns
    /// the factor that turns those into the statistic.
    pub fn accumulate<V: Real>(self, squares: &mut [V], method: VarianceMethod) -> V {
        vectorized!(V, {
            let total = sum(squares);
            let expected = total * V::of(self.span as f64 / self.errors as f64);
            let mut running =
                expected * V::of(1.0 - self.errors_before(1) as f64 / self.span as f64);
            for square in squares.iter_mut() {
                running += *square - expected;
                *square = running;
            }
            match method {
                VarianceMethod::Classic => V::one() / total,
                VarianceMethod::Robust => V::one() / long_run_sum_of_squares(squares).sqrt(),
            }
        })
    }

    pub fn statistic<V: Real>(self, squares: &mut [V], method: VarianceMethod) -> V {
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

/// n times Bartlett's estimate of the long-run variance, with weights 1 - lag / round(√n), from
/// the centred cumulative sums. It equals the mean square of all moving sums of that width.
#[inline(always)]
fn long_run_sum_of_squares<V: Real>(cumulative: &[V]) -> V {
    let length = cumulative.len();
    let width = (length as f64).sqrt().round() as usize;
    // Windows that hang over the start, and over the end, where the cumulative sum is zero.
    let (head, tail) = (&cumulative[..width], &cumulative[length - width..]);
    let mut total = dot::<V, V>(head, head) + dot(tail, tail);
    for (&last, &before) in cumulative[width..].iter().zip(cumulative) {
        total = total.plus_product(last - before, last - before);
    }
    total / V::of(width as f64)
}

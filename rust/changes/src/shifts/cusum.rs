//! The cumulative sum (CUSUM) of squares of Inclán and Tiao (1994), and its scaling for heavy
//! tails and volatility clusters by Sansó, Aragó and Carrion (2004).

use timegrain_arima::noise::GivenMean;
use timegrain_base::real::Real;
use timegrain_base::{Result, require, vectorized};
use timegrain_numerics::linear::{dot, sum};
use timegrain_series::Timing;
use timegrain_statespace::Layout;

use super::SPARE_VALUES;

/// Bartlett's window is √n times a factor, which is this plus n / [`WIDENING_LENGTH`], held
/// between 1 and [`WIDEST_WINDOW_FACTOR`]. So the factor rises from n = 100 to n = 150.
const WINDOW_FACTOR_INTERCEPT: f64 = 0.6;
/// The window's factor grows by one for this many further values.
const WIDENING_LENGTH: f64 = 250.0;
/// Volatility clusters need a window this much wider than √n, which a short series cannot afford.
const WIDEST_WINDOW_FACTOR: f64 = 1.2;

/// How the CUSUM of squares is scaled to give a statistic.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum VarianceMethod {
    /// Inclán and Tiao's D: the share of the sum of squares that lies before a position, less the
    /// share of the innovations that do. It assumes Gaussian innovations.
    Classic,
    /// The centred cumulative sum of squares, divided by √n times the long-run standard deviation
    /// of the squares. It allows for heavy tails and volatility clusters.
    Robust,
}

impl VarianceMethod {
    /// What this method makes of the mean of a given model.
    pub(crate) fn given_mean(self) -> GivenMean {
        match self {
            Self::Robust => GivenMean::Reestimated,
            Self::Classic => GivenMean::Trusted,
        }
    }
}

/// A grouping of consecutive innovations into blocks, one for each observation that is tested.
#[derive(Debug, Clone)]
pub(crate) struct Blocks {
    /// The number of innovations in all the blocks together.
    pub n_innovations: usize,
    /// The number of innovations up to the end of each block. It is empty if each block has one.
    ends: Vec<usize>,
}

/// The blocks of a series, and the coarse observations that they belong to.
pub(crate) struct Grouping {
    /// A block for each coarse observation that has innovations.
    pub blocks: Blocks,
    /// The observation of each block. It is empty at the fine grain, where nothing is grouped.
    pub observations: Vec<usize>,
}

impl Grouping {
    /// Groups the innovations of a series by the `coarse` observations that they fall in.
    pub fn new(layout: &Layout, coarse: &Timing) -> Result<Self> {
        let mut blocks = Blocks::single(layout.n_innovations());
        let mut observations = Vec::new();
        if !coarse.is_fine() {
            let mut next_observation = 0;
            let mut next_start = 0;
            for (innovation, position) in layout.counted_positions().enumerate() {
                if position >= next_start {
                    while position >= next_start {
                        next_start += coarse.grain(next_observation).span;
                        next_observation += 1;
                    }
                    observations.push(next_observation - 1);
                    blocks.ends.push(0);
                }
                blocks.ends[observations.len() - 1] = innovation + 1;
            }
        }
        require!(
            blocks.count() >= SPARE_VALUES,
            "the series is too short: the test needs at least {SPARE_VALUES} observations after differencing"
        );
        Ok(Self { blocks, observations })
    }
}

impl Blocks {
    /// One block for each innovation.
    pub fn single(n_innovations: usize) -> Self {
        Self { n_innovations, ends: Vec::new() }
    }

    /// The number of blocks.
    pub fn count(&self) -> usize {
        if self.ends.is_empty() { self.n_innovations } else { self.ends.len() }
    }

    /// The number of innovations in the blocks before this one.
    #[inline(always)]
    pub fn innovations_before(&self, block: usize) -> usize {
        if self.ends.is_empty() || block == 0 { block } else { self.ends[block - 1] }
    }

    /// The number of innovations in this block.
    #[inline(always)]
    pub fn innovations_in(&self, block: usize) -> f64 {
        if self.ends.is_empty() {
            1.0
        } else {
            (self.ends[block] - self.innovations_before(block)) as f64
        }
    }

    /// Overwrites the start of `residuals` with each block's sum of squares, and returns that part.
    pub fn sums_of_squares<'a, V: Real>(&self, residuals: &'a mut [V]) -> &'a mut [V] {
        vectorized!(V, {
            if self.ends.is_empty() {
                for residual in residuals.iter_mut() {
                    *residual *= *residual;
                }
            }
            for (block, &end) in self.ends.iter().enumerate() {
                let members = &residuals[self.innovations_before(block)..end];
                residuals[block] = dot(members, members);
            }
        });
        &mut residuals[..self.count()]
    }

    /// Replaces the blocks' sums of squares with their centred cumulative sums, and returns the
    /// factor that turns those into the statistic.
    pub fn accumulate<V: Real>(&self, squares: &mut [V], method: VarianceMethod) -> V {
        vectorized!(V, {
            let total = sum(squares);
            let variance = total / V::of(self.n_innovations as f64);
            let mut cusum = V::zero();
            for (block, square) in squares.iter_mut().enumerate() {
                cusum += square.minus_product(variance, V::of(self.innovations_in(block)));
                *square = cusum;
            }
            match method {
                VarianceMethod::Classic => V::one() / total,
                VarianceMethod::Robust => V::one() / long_run_sum_of_squares(squares).sqrt(),
            }
        })
    }

    /// The largest absolute value of the scaled CUSUM. It overwrites `squares`.
    pub fn statistic<V: Real>(&self, squares: &mut [V], method: VarianceMethod) -> V {
        vectorized!(V, {
            let factor = self.accumulate(squares, method);
            let mut largest = V::zero();
            for &cusum in &*squares {
                largest = largest.at_least(cusum.abs());
            }
            largest * factor
        })
    }
}

/// n times Bartlett's estimate of the long-run variance of some values, given their centred
/// cumulative sums.
///
/// With weights of 1 - lag / width, it equals the sum of the squares of all moving sums of that
/// width, divided by the width. That takes one pass, however many lags there are.
#[inline(always)]
pub(super) fn long_run_sum_of_squares<V: Real>(cusum: &[V]) -> V {
    let length = cusum.len();
    let width = bartlett_width(length);
    // These windows hang over the start and over the end, where the cumulative sum is zero.
    let head = &cusum[..width];
    let tail = &cusum[length - width..];
    let mut total = dot::<V, V>(head, head) + dot(tail, tail);
    for (&end, &start) in cusum[width..].iter().zip(cusum) {
        let moving_sum = end - start;
        total = total.plus_product(moving_sum, moving_sum);
    }
    total / V::of(width as f64)
}

/// The width of Bartlett's window for a series of this length.
#[inline(always)]
fn bartlett_width(length: usize) -> usize {
    let n = length as f64;
    let factor = (WINDOW_FACTOR_INTERCEPT + n / WIDENING_LENGTH).clamp(1.0, WIDEST_WINDOW_FACTOR);
    (n.sqrt() * factor).round() as usize
}

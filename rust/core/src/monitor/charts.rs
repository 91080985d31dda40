//! The rule that raises an alarm: a bank of Page's cumulative sums, on errors that are measured
//! against the mean and the variance of much earlier ones.

use std::f64::consts::LN_2;

use crate::numerics::real::Real;

pub const CHARTS: usize = 8;
/// An error joins the baseline only so many steps later, lest a shift be learnt before it is seen.
pub const DELAY: usize = 150;
/// The shifts in the errors' mean, up and down, that the first six charts look for. The other
/// two look for twice and half the variance.
const SHIFTS: [f64; 6] = [0.5, -0.5, 1.0, -1.0, 2.0, -2.0];
/// The charts see no error as larger than this, so heavy tails cost them little.
const LARGEST_ERROR: f64 = 3.5;
/// The variance of errors that have stopped varying.
const LEAST_VARIANCE: f64 = 1e-20;

/// The kinds of change to look for.
#[derive(Debug, Clone, Copy)]
pub struct Watch {
    pub level: bool,
    pub variance: bool,
}

/// The number, the mean and the squared deviations of the errors so far (Welford).
#[derive(Debug, Clone, Copy)]
pub struct Baseline<V = f64> {
    pub count: f64,
    pub mean: V,
    pub squares: V,
}

impl<V: Real> Baseline<V> {
    #[inline(always)]
    pub fn empty() -> Self {
        Self { count: 0.0, mean: V::zero(), squares: V::zero() }
    }

    /// Of the next error about the mean, which is itself uncertain.
    #[inline(always)]
    pub fn deviation(&self) -> V {
        let factor = (self.count + 1.0) / (self.count * (self.count - 1.0));
        (self.squares * V::of(factor)).at_least(V::of(LEAST_VARIANCE)).sqrt()
    }

    /// A `weight` of -1 takes the error out again.
    #[inline(always)]
    pub fn add(&mut self, error: V, weight: f64) {
        let gap = (error - self.mean) * V::of(weight);
        self.count += weight;
        self.mean = self.mean.plus_product(gap, V::of(1.0 / self.count));
        self.squares = self.squares.plus_product(gap, error - self.mean);
    }
}

impl Baseline {
    pub fn is_flat(&self) -> bool {
        self.squares <= LEAST_VARIANCE * self.count
    }
}

/// Adds a standardised error's log-likelihood ratios to the sums, and returns the largest sum.
#[inline(always)]
pub fn advance<V: Real>(sums: &mut [V; CHARTS], watch: Watch, error: V) -> V {
    let (error, mut largest) = (error.within(LARGEST_ERROR), V::zero());
    let mut add = |chart: usize, ratio: V| {
        sums[chart] = (sums[chart] + ratio).at_least(V::zero());
        largest = largest.at_least(sums[chart]);
    };
    if watch.level {
        for (chart, shift) in SHIFTS.into_iter().enumerate() {
            add(chart, V::of(-0.5 * shift * shift).plus_product(V::of(shift), error));
        }
    }
    if watch.variance {
        add(6, V::of(-0.5 * LN_2).plus_product(V::of(0.25), error * error));
        add(7, V::of(0.5 * LN_2).minus_product(V::of(0.5), error * error));
    }
    largest
}

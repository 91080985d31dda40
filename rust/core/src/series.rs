//! Operations on data: aggregating and differencing.

use crate::Result;
use crate::error::require;
use crate::numerics::linear::sum;
use crate::numerics::polynomial::multiply;
use crate::numerics::real::{Real, vectorized};

/// How fine steps become one observation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum How {
    Sum,
    Mean,
    Last,
    First,
}

impl How {
    /// One observation from a non-empty block.
    #[inline(always)]
    pub(crate) fn reduce<V: Real>(self, block: &[V]) -> V {
        match self {
            Self::Sum => sum(block),
            Self::Mean => sum(block) / V::of(block.len() as f64),
            Self::Last => block[block.len() - 1],
            Self::First => block[0],
        }
    }
}

/// The grain at which a fine process is observed.
#[derive(Debug, Clone, Copy)]
pub struct Grain {
    /// Fine steps per observation.
    pub span: usize,
    pub how: How,
}

impl Grain {
    /// What adding 1 to every fine step adds to an observation.
    pub(crate) fn gain(self) -> f64 {
        if self.how == How::Sum { self.span as f64 } else { 1.0 }
    }
}

/// One observation for each block `bounds[i]..bounds[i + 1]`. NaN propagates, and an empty
/// block gives NaN.
pub fn aggregate(values: &[f64], bounds: &[usize], how: How) -> Result<Vec<f64>> {
    require!(
        bounds.is_sorted() && bounds.last().is_none_or(|&end| end <= values.len()),
        "the blocks must be in order and lie inside the series"
    );
    let blocks = bounds.windows(2).map(|ends| &values[ends[0]..ends[1]]);
    let reduced: Vec<f64> =
        blocks.map(|block| if block.is_empty() { f64::NAN } else { how.reduce(block) }).collect();
    require!(
        !reduced.iter().any(|value| value.is_infinite()),
        "the totals of x overflow; rescale x"
    );
    Ok(reduced)
}

/// The operator δ(B) = (1 - B)^d (1 - B^period)^D.
#[derive(Debug, Clone)]
pub(crate) struct Differencing {
    /// The lags above 0 that have a coefficient, in order.
    terms: Vec<(usize, f64)>,
}

impl Differencing {
    pub fn new(d: usize, seasonal_d: usize, period: usize) -> Self {
        let strides = std::iter::repeat_n(1, d).chain(std::iter::repeat_n(period, seasonal_d));
        let polynomial =
            strides.fold(vec![1.0], |product, stride| multiply(&product, &[1.0, -1.0], stride));
        Self {
            terms: polynomial.into_iter().enumerate().skip(1).filter(|&(_, c)| c != 0.0).collect(),
        }
    }

    /// The number of observations that differencing uses up.
    pub fn lost(&self) -> usize {
        self.terms.last().map_or(0, |&(lag, _)| lag)
    }

    pub fn polynomial(&self) -> Vec<f64> {
        let mut coefficients = vec![0.0; self.lost() + 1];
        coefficients[0] = 1.0;
        self.terms.iter().for_each(|&(lag, c)| coefficients[lag] = c);
        coefficients
    }

    /// Replaces the series with its differences, which are [`Self::lost`] fewer.
    pub fn apply<V: Real>(&self, values: &mut Vec<V>) {
        vectorized!(V, {
            let lost = self.lost();
            if lost == 0 {
                return;
            }
            for t in lost..values.len() {
                let mut difference = values[t];
                for &(lag, c) in &self.terms {
                    difference = difference.plus_product(V::of(c), values[t - lag]);
                }
                values[t - lost] = difference;
            }
            values.truncate(values.len().saturating_sub(lost));
        })
    }

    /// The transpose of [`Self::apply`]. The input follows [`Self::lost`] zeros.
    pub fn transpose<V: Real>(&self, values: &mut [V]) {
        vectorized!(V, {
            if self.terms.is_empty() {
                return;
            }
            for t in 0..values.len() {
                let mut total = values[t];
                for &(lag, c) in &self.terms {
                    if let Some(&later) = values.get(t + lag) {
                        total = total.plus_product(V::of(c), later);
                    }
                }
                values[t] = total;
            }
        })
    }

    /// Undoes the differencing, with zeros before the series.
    pub fn integrate<V: Real>(&self, values: &mut [V]) {
        vectorized!(V, {
            for t in 0..values.len() {
                for &(lag, c) in &self.terms {
                    if lag <= t {
                        values[t] = values[t].minus_product(V::of(c), values[t - lag]);
                    }
                }
            }
        })
    }

    /// Writes the differences of a unit step that starts at `position` of the undifferenced series.
    pub fn step<V: Real>(&self, position: V, differences: &mut [V]) {
        vectorized!(V, {
            let mut after = V::of(self.lost() as f64 + 1.0);
            for difference in differences {
                let mut value = position.below(after);
                for &(lag, c) in &self.terms {
                    value = value.plus_product(V::of(c), position.below(after - V::of(lag as f64)));
                }
                *difference = value;
                after += V::one();
            }
        })
    }
}

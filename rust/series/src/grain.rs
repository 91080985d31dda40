//! How fine steps become observations.

use timegrain_base::real::Real;
use timegrain_base::{Result, require};
use timegrain_numerics::linear::sum;

/// How the fine steps of a span become one observation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum How {
    /// The observation is their total, as for a flow such as sales.
    Sum,
    /// The observation is their average.
    Mean,
    /// The observation is the last of them, as for a stock such as a closing price.
    Last,
    /// The observation is the first of them.
    First,
}

impl How {
    /// Returns whether an observation depends on this step of its span, counted from 0.
    pub fn reads(self, step: usize, span: usize) -> bool {
        match self {
            Self::Sum | Self::Mean => true,
            Self::Last => step + 1 == span,
            Self::First => step == 0,
        }
    }

    /// Returns the observation of a block of fine steps, which must not be empty.
    #[inline(always)]
    pub fn reduce<V: Real>(self, block: &[V]) -> V {
        match self {
            Self::Sum => sum(block),
            Self::Mean => sum(block) / V::of(block.len() as f64),
            Self::Last => block[block.len() - 1],
            Self::First => block[0],
        }
    }

    /// Returns the observation of a block of fine steps, or NaN if it is empty.
    #[inline(always)]
    fn reduce_or_nan(self, block: &[f64]) -> f64 {
        if block.is_empty() { f64::NAN } else { self.reduce(block) }
    }
}

/// The grain at which a fine process is observed.
#[derive(Debug, Clone, Copy)]
pub struct Grain {
    /// The number of fine steps in one observation.
    pub span: usize,
    /// How those steps become the observation.
    pub how: How,
}

impl Grain {
    /// Returns what adding 1 to every fine step adds to an observation.
    pub fn level_response(self) -> f64 {
        if self.how == How::Sum { self.span as f64 } else { 1.0 }
    }
}

/// The grain of each observation of a series.
#[derive(Debug, Clone)]
pub struct Timing {
    /// One span for all observations, or one for each. A span of 0 carries no information.
    pub spans: Vec<usize>,
    /// How the steps of each span become its observation.
    pub how: How,
}

impl From<Grain> for Timing {
    fn from(Grain { span, how }: Grain) -> Self {
        Self { spans: vec![span], how }
    }
}

impl Timing {
    /// Returns the timing in which each observation is one fine step.
    pub fn fine() -> Self {
        Grain { span: 1, how: How::Sum }.into()
    }

    /// Returns whether each observation is one fine step.
    pub fn is_fine(&self) -> bool {
        self.spans.iter().all(|&span| span == 1)
    }

    /// Returns the grain, if all observations share it and its span is not 0.
    pub fn common_grain(&self) -> Option<Grain> {
        let first_span = self.spans[0];
        let is_common = first_span > 0 && self.spans.iter().all(|&span| span == first_span);
        is_common.then_some(Grain { span: first_span, how: self.how })
    }

    /// Returns the grain of observation `t`. The last span serves for all later observations.
    pub fn grain(&self, t: usize) -> Grain {
        Grain { span: self.spans[t.min(self.spans.len() - 1)], how: self.how }
    }

    /// Returns the number of fine steps in the first `n_observations` observations.
    ///
    /// # Panics
    ///
    /// Panics if there is a span for each observation, and they are fewer than `n_observations`.
    pub fn n_steps(&self, n_observations: usize) -> usize {
        match self.spans[..] {
            [span] => span * n_observations,
            _ => self.spans[..n_observations].iter().sum(),
        }
    }

    /// Returns the first `n_observations` observations of a fine series, which must cover them.
    /// A span of 0 gives NaN.
    pub fn observe(&self, fine: &[f64], n_observations: usize) -> Vec<f64> {
        if self.spans == [1] {
            return fine[..n_observations].to_vec();
        }
        let mut remaining = fine;
        let observe_next = |t| {
            let span = self.grain(t).span;
            let block = remaining.split_off(..span).expect("the fine series covers every span");
            self.how.reduce_or_nan(block)
        };
        (0..n_observations).map(observe_next).collect()
    }
}

/// Returns one observation for each block `bounds[i]..bounds[i + 1]` of the values. NaN
/// propagates, and an empty block gives NaN.
///
/// # Errors
///
/// Fails if the bounds are out of order or pass the end of the values, or if a total overflows.
///
/// # Examples
///
/// ```
/// use timegrain_series::{How, aggregate};
///
/// let totals = aggregate(&[1.0, 2.0, 3.0, 4.0, 5.0], &[0, 2, 5], How::Sum)?;
/// assert_eq!(totals, [3.0, 12.0]);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub fn aggregate(values: &[f64], bounds: &[usize], how: How) -> Result<Vec<f64>> {
    require!(
        bounds.is_sorted() && bounds.last().is_none_or(|&end| end <= values.len()),
        "the blocks must be in order and lie inside the series"
    );
    let blocks = bounds.windows(2).map(|ends| &values[ends[0]..ends[1]]);
    let observations: Vec<f64> = blocks.map(|block| how.reduce_or_nan(block)).collect();
    require!(
        !observations.iter().any(|value| value.is_infinite()),
        "the totals of x overflow; rescale x"
    );
    Ok(observations)
}

//! How fine steps become observations.

use crate::Result;
use crate::error::require;
use crate::numerics::linear::sum;
use crate::numerics::real::Real;

/// How fine steps become one observation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum How {
    Sum,
    Mean,
    Last,
    First,
}

impl How {
    /// Whether an observation depends on this step of its span.
    pub(crate) fn reads(self, step: usize, span: usize) -> bool {
        match self {
            Self::Sum | Self::Mean => true,
            Self::Last => step + 1 == span,
            Self::First => step == 0,
        }
    }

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

/// The grain of each observation of a series.
#[derive(Debug, Clone)]
pub struct Timing {
    /// One span for all observations, or one for each. A span of 0 carries no information.
    pub spans: Vec<usize>,
    pub how: How,
}

impl From<Grain> for Timing {
    fn from(Grain { span, how }: Grain) -> Self {
        Self { spans: vec![span], how }
    }
}

impl Timing {
    /// Each observation is one fine step.
    pub fn fine() -> Self {
        Grain { span: 1, how: How::Sum }.into()
    }

    pub(crate) fn is_fine(&self) -> bool {
        self.spans.iter().all(|&span| span == 1)
    }

    /// The grain, if all observations share it.
    pub(crate) fn common_grain(&self) -> Option<Grain> {
        (self.spans[0] > 0 && self.spans.iter().all(|&span| span == self.spans[0]))
            .then(|| self.grain(0))
    }

    pub(crate) fn grain(&self, t: usize) -> Grain {
        Grain { span: self.spans[t.min(self.spans.len() - 1)], how: self.how }
    }

    /// The fine steps in the first so many observations.
    pub fn steps(&self, observations: usize) -> usize {
        match self.spans[..] {
            [span] => span * observations,
            _ => self.spans[..observations].iter().sum(),
        }
    }

    /// The first so many observations of a fine series; NaN for a span of 0.
    pub(crate) fn observe(&self, mut fine: &[f64], observations: usize) -> Vec<f64> {
        if self.spans == [1] {
            return fine[..observations].to_vec();
        }
        let read = |t| {
            let block = fine.split_off(..self.grain(t).span).expect("the fine series covers all");
            if block.is_empty() { f64::NAN } else { self.how.reduce(block) }
        };
        (0..observations).map(read).collect()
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

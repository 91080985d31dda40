//! What the search looks for, and what it reports.

use std::ops::Range;

/// What changed in a series.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// The mean took a lasting step.
    Level,
    /// The slope of the mean changed.
    Trend,
    /// The variance of the innovations changed.
    Variance,
    /// One value is an outlier, or the mean was off for a while and came back.
    Spike,
}

/// Which kinds of change are wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Kinds {
    /// Shifts in level.
    pub level: bool,
    /// Changes of slope.
    pub trend: bool,
    /// Changes in variance. They are allowed for even if they are not wanted.
    pub variance: bool,
    /// Spikes and temporary changes. Lone spikes are set aside even if they are not wanted.
    pub spike: bool,
}

impl Kinds {
    /// All four.
    pub const ALL: Self = Self { level: true, trend: true, variance: true, spike: true };

    /// The number of lasting kinds, which share alpha equally.
    pub(crate) fn n_lasting(self) -> usize {
        usize::from(self.level) + usize::from(self.trend) + usize::from(self.variance)
    }

    /// The share of alpha that shifts in level and changes of slope have together.
    pub(crate) fn share_of_means(self) -> f64 {
        let n_kinds = usize::from(self.level) + usize::from(self.trend);
        n_kinds.max(1) as f64 / self.n_lasting().max(1) as f64
    }
}

/// One change, in the units of the series.
#[derive(Debug, Clone)]
pub struct Shift {
    /// What changed.
    pub kind: Kind,
    /// The first observation that it affects.
    pub index: usize,
    /// The positions in a confidence set for `index`.
    pub dates: Range<usize>,
    /// The level, the slope or the innovations' deviation before it. For a spike it is the value
    /// that was to be expected.
    pub before: f64,
    /// The same after it. For a spike it is the value that was seen.
    pub after: f64,
    /// `after` less `before` or, for a variance, over it.
    pub magnitude: f64,
    /// The standard error of the magnitude, with the date taken as known.
    pub stderr: f64,
    /// The chance of as strong a change in an unchanged series.
    pub pvalue: f64,
    /// The number of observations that a spike affects.
    pub duration: Option<usize>,
    /// What a spike that fades is multiplied by at each observation.
    pub decay: Option<f64>,
}

impl Shift {
    /// A lasting change from one figure to another, whose standard error is still to be set.
    pub(crate) fn between(
        kind: Kind,
        index: usize,
        dates: Range<usize>,
        before: f64,
        after: f64,
        pvalue: f64,
    ) -> Self {
        let magnitude = after - before;
        Self {
            kind,
            index,
            dates,
            before,
            after,
            magnitude,
            stderr: f64::NAN,
            pvalue,
            duration: None,
            decay: None,
        }
    }
}

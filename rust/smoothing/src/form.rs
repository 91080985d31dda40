//! Which components a smoothing model has, and how they combine.

use std::fmt;

/// How a component combines with the level.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// It is added.
    Additive,
    /// It is a factor.
    Multiplicative,
}

/// The level by which a value is divided, to update a multiplicative season.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SeasonalDivisor {
    /// The level after the value, as in Winters' method and in statsmodels' `ETSModel`.
    UpdatedLevel,
    /// The level that was predicted, as in Hyndman's equations and statsmodels' `holtwinters`.
    PredictedLevel,
}

/// The form of a model, which is written as ETS(error, trend, season).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Form {
    /// Whether the errors have one size, or are in proportion to the prediction.
    pub error: Kind,
    /// The trend, if there is one.
    pub trend: Option<Kind>,
    /// Whether the trend dies away.
    pub is_damped: bool,
    /// The season, if there is one.
    pub season: Option<Kind>,
    /// The values in a seasonal cycle, or 0 without a season.
    pub period: usize,
    /// It matters only for a multiplicative season.
    pub divisor: SeasonalDivisor,
}

impl Form {
    /// ETS(A,N,N), or simple exponential smoothing.
    pub const SIMPLE: Self = Self {
        error: Kind::Additive,
        trend: None,
        is_damped: false,
        season: None,
        period: 0,
        divisor: SeasonalDivisor::UpdatedLevel,
    };

    /// The number of gains and first states that are estimated, and 1 for the variance. One
    /// seasonal state follows from the others.
    pub fn n_parameters(self) -> usize {
        let of_trend = if self.trend.is_some() { 2 + usize::from(self.is_damped) } else { 0 };
        let of_season = if self.season.is_some() { self.period } else { 0 };
        3 + of_trend + of_season
    }

    /// Whether any part is multiplicative, so that it suits positive values alone.
    pub fn needs_positive_values(self) -> bool {
        [Some(self.error), self.trend, self.season].contains(&Some(Kind::Multiplicative))
    }
}

impl fmt::Display for Form {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let letter = |kind: Option<Kind>| match kind {
            None => "N",
            Some(Kind::Additive) => "A",
            Some(Kind::Multiplicative) => "M",
        };
        let error = letter(Some(self.error));
        let damping = if self.is_damped { "d" } else { "" };
        write!(formatter, "ETS({error},{}{damping},{})", letter(self.trend), letter(self.season))
    }
}

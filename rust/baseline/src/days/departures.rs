//! Putting the departures of days on one scale of evidence, whatever their distribution.

use timegrain_numerics::robust::{moving_median, quantile};

/// The scale on either side of zero comes from the larger of two quantiles, by their shares in the
/// tail and their Gaussian values.
const NEAR_QUANTILE: (f64, f64) = (0.1, 1.281_551_6);
const FAR_QUANTILE: (f64, f64) = (0.05, 1.644_853_6);
/// The far one may lie among the special days, so it counts only up to this many times the near
/// one. Lognormal noise reaches 1.25.
const MOST_TAIL_RATIO: f64 = 1.4;
/// Departures are taken to follow Student's t with so many degrees of freedom.
const TAIL_DEGREES_OF_FREEDOM: f64 = 8.0;
/// One year's evidence is at most so many deviations, so that one or two events make no rule.
const MOST_EVIDENCE: f64 = 3.5;

/// How far each day lies from those around it.
pub(super) struct Departures {
    pub values: Vec<f64>,
    /// Counts and sales are skewed, so each side has a scale of its own.
    upper_scale: f64,
    lower_scale: f64,
}

impl Departures {
    /// From the median within so many days.
    pub fn from_median(means: &[f64], reach: usize, least_scale: f64) -> Self {
        let values = less_medians(means, reach);
        let scale = |sign: f64| {
            let mut signed: Vec<f64> = values.iter().map(|value| sign * value).collect();
            let [near, far] = [NEAR_QUANTILE, FAR_QUANTILE]
                .map(|(share, gaussian)| quantile(&mut signed, 1.0 - share) / gaussian);
            near.max(far.min(MOST_TAIL_RATIO * near)).max(least_scale)
        };
        Self { upper_scale: scale(1.0), lower_scale: scale(-1.0), values }
    }

    /// Those of other days, on the same scales.
    pub fn of_other_days(&self, means: &[f64], reach: usize) -> Self {
        Self { values: less_medians(means, reach), ..*self }
    }

    pub fn width(&self) -> f64 {
        self.upper_scale + self.lower_scale
    }

    /// Each departure as the Gaussian deviate that is as rare, by Wallace's approximation.
    pub fn scores(&self) -> Vec<f64> {
        let score = |&value: &f64| {
            let ratio = value / if value > 0.0 { self.upper_scale } else { self.lower_scale };
            let square =
                (TAIL_DEGREES_OF_FREEDOM - 0.5) * (ratio * ratio / TAIL_DEGREES_OF_FREEDOM).ln_1p();
            square.sqrt().min(MOST_EVIDENCE).copysign(value)
        };
        self.values.iter().map(score).collect()
    }
}

fn less_medians(means: &[f64], reach: usize) -> Vec<f64> {
    means.iter().zip(moving_median(means, reach)).map(|(mean, median)| mean - median).collect()
}

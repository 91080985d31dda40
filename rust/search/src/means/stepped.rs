//! Whether a long series is so plainly flat between its shifts that other forms need no trial.

use std::ops::Range;

use timegrain_numerics::distribution::Distribution;

use super::joint::Joint;
use super::penalties::{Penalties, level_information};
use crate::effect::Shape;
use crate::splits::{between_neighbours, segments};

/// Stationary noise is plainly so if it has as much information on its level as so many independent
/// values. With less, the likelihood may not tell it from a random walk.
const PLAINLY_STATIONARY: f64 = 200.0;
/// Stretches between shifts are plainly flat if the test of their slopes has a p-value above this.
const PLAINLY_FLAT: f64 = 0.02;

/// The stretches between the shifts of a regression.
pub(super) struct Stretches {
    /// The number of each shift among the effects, in time order.
    shifts: Vec<usize>,
    /// The first residual of each.
    splits: Vec<usize>,
}

impl Stretches {
    /// It is `None` unless the noise is plainly stationary and the stretches plainly flat, so that
    /// no form with a difference could win. Steps that stand in for wandering leave slopes.
    pub fn if_plainly_flat(joint: &Joint) -> Option<Self> {
        let residuals = &joint.state.residuals;
        let n = residuals.len();
        let is_differenced = joint.frame.form.order.differencing().degree() > 0;
        if is_differenced || level_information(joint) * (n as f64) < PLAINLY_STATIONARY {
            return None;
        }
        let stretches = Self::of(joint);
        let long_enough = segments(&stretches.splits, n).filter(|segment| segment.len() > 2);
        let gains: Vec<f64> = long_enough
            .map(|segment| {
                slope_score(&residuals[segment.clone()]).powi(2) / time_squares(&segment)
            })
            .collect();
        let statistic = gains.iter().sum::<f64>() / joint.variance();
        let pvalue = Distribution::ChiSquared(gains.len() as f64).survival(statistic);
        (pvalue > PLAINLY_FLAT).then_some(stretches)
    }

    fn of(joint: &Joint) -> Self {
        let effects = &joint.solution().effects;
        let mut shifts: Vec<usize> =
            (0..effects.len()).filter(|&i| effects[i].is_shift()).collect();
        shifts.sort_by_key(|&i| effects[i].position);
        let positions: Vec<usize> = joint.frame.design.layout.counted_positions().collect();
        let split = |&i: &usize| positions.partition_point(|&t| t < effects[i].position);
        Self { splits: shifts.iter().map(split).collect(), shifts }
    }

    /// Whether each shift beats a straight line across its two stretches by its penalty, so that no
    /// form with a slope could win.
    pub fn have_abrupt_edges(&self, joint: &Joint) -> bool {
        let residuals = &joint.state.residuals;
        let least_lead = Penalties::of(joint).least(Shape::Step) * joint.variance();
        self.shifts.iter().enumerate().all(|(k, &i)| {
            let interval = between_neighbours(&self.splits, k, residuals.len());
            let before = (self.splits[k] - interval.start) as f64;
            let after = (interval.end - self.splits[k]) as f64;
            // This is the height of a step in white noise that gains as much.
            let height = (joint.gain(i) * (1.0 / before + 1.0 / after)).sqrt();
            let of_step = 0.5 * before * after * height.copysign(joint.solution().sizes[i]);
            let score = slope_score(&residuals[interval.clone()]) + of_step;
            joint.gain(i) - score * score / time_squares(&interval) > least_lead
        })
    }
}

/// The sum of each residual times its distance from the middle.
fn slope_score(residuals: &[f64]) -> f64 {
    let middle = 0.5 * (residuals.len() as f64 - 1.0);
    residuals.iter().enumerate().map(|(i, residual)| (i as f64 - middle) * residual).sum()
}

/// The sum of the squares of those distances.
fn time_squares(span: &Range<usize>) -> f64 {
    let length = span.len() as f64;
    length * (length * length - 1.0) / 12.0
}

//! What is plain in a long series, and need not be tried again in other forms.

use std::ops::Range;

use timegrain_numerics::distribution::Distribution;

use super::joint::Joint;
use super::penalties::{Penalties, level_information};
use crate::effect::{Effect, Shape};
use crate::splits::{between_neighbours, segments};

/// Stationary noise is plainly so if it has as much information on its level as so many independent
/// values. With less, the likelihood may not tell it from a random walk.
const PLAINLY_STATIONARY: f64 = 200.0;
/// Stretches between shifts are plainly flat if the test of their slopes has a p-value above this.
/// It is also the share of flat series that go through the whole contest for nothing.
const PLAINLY_FLAT: f64 = 0.001;
/// One shift in so many may be short of abrupt. So few are small steps, and no slope in disguise.
const SHIFTS_PER_DOUBT: usize = 10;

/// The stretches between the shifts of a regression.
pub(super) struct Stretches<'j> {
    joint: &'j Joint<'j>,
    /// The number of each shift among the effects, in time order.
    shifts: Vec<usize>,
    /// The first residual of each.
    splits: Vec<usize>,
}

impl<'j> Stretches<'j> {
    pub fn of(joint: &'j Joint<'j>) -> Self {
        let effects = &joint.solution().effects;
        let mut shifts: Vec<usize> =
            (0..effects.len()).filter(|&i| effects[i].is_shift()).collect();
        shifts.sort_by_key(|&i| effects[i].position);
        let positions: Vec<usize> = joint.frame.design.layout.counted_positions().collect();
        let split = |&i: &usize| positions.partition_point(|&t| t < effects[i].position);
        Self { joint, splits: shifts.iter().map(split).collect(), shifts }
    }

    /// The shifts that beat a straight line across their two stretches by their penalty. Steps that
    /// stand in for a slope or for wandering do not.
    pub fn abrupt_shifts(&self) -> Vec<Effect> {
        let joint = self.joint;
        let residuals = &joint.state.residuals;
        let least_lead = Penalties::of(joint).least(Shape::Step) * joint.variance();
        let mut abrupt = Vec::new();
        for (k, &i) in self.shifts.iter().enumerate() {
            let interval = between_neighbours(&self.splits, k, residuals.len());
            let before = (self.splits[k] - interval.start) as f64;
            let after = (interval.end - self.splits[k]) as f64;
            // This is the height of a step in white noise that gains as much.
            let height = (joint.gain(i) * (1.0 / before + 1.0 / after)).sqrt();
            let of_step = 0.5 * before * after * height.copysign(joint.solution().sizes[i]);
            let score = slope_score(&residuals[interval.clone()]) + of_step;
            if joint.gain(i) - score * score / time_squares(&interval) > least_lead {
                abrupt.push(joint.solution().effects[i]);
            }
        }
        abrupt
    }

    /// Whether no other form could win, where so many of the shifts are abrupt.
    pub fn are_plainly_steps(&self, n_abrupt: usize) -> bool {
        let n = self.joint.state.residuals.len() as f64;
        self.shifts.len() - n_abrupt <= self.shifts.len() / SHIFTS_PER_DOUBT
            && self.joint.frame.form.order.differencing().degree() == 0
            && level_information(self.joint) * n >= PLAINLY_STATIONARY
            && self.pvalue_of_slopes() > PLAINLY_FLAT
    }

    fn pvalue_of_slopes(&self) -> f64 {
        let residuals = &self.joint.state.residuals;
        let gain = |span: Range<usize>| {
            slope_score(&residuals[span.clone()]).powi(2) / time_squares(&span)
        };
        let spans = segments(&self.splits, residuals.len()).filter(|span| span.len() > 2);
        let gains: Vec<f64> = spans.map(gain).collect();
        let statistic = gains.iter().sum::<f64>() / self.joint.variance();
        Distribution::ChiSquared(gains.len() as f64).survival(statistic)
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

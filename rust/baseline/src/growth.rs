//! Patterns that keep their shape and steadily grow or fade, as those of a growing series do
//! without a logarithm. This takes one coefficient, so it shows in fewer cycles than a drift.

use std::rc::Rc;

use timegrain_numerics::linear::subtract_multiple;

use crate::design::Design;
use crate::model::Model;
use crate::pattern::Pattern;
use crate::whitening::{MOST_AR_ORDER, Whitening};

/// In fewer cycles, a pattern that grows is hard to tell from a trend that bends.
const FEWEST_CYCLES: f64 = 2.75;
/// Growth must lower the deviance by this, the 0.1% point.
const LEAST_GAIN: f64 = 10.83;
/// The growth and the filter are estimated in turn so many times.
const ROUNDS: usize = 2;

/// The steady growth of a pattern.
pub(crate) struct Growth {
    /// The share of its mean size by which it grows over its range.
    pub share: f64,
    /// What that adds to each value of the sample.
    pub values: Vec<f64>,
}

/// The share of a pattern that is added to it at a value, for each unit of growth.
pub(crate) fn time_from_middle(pattern: &Pattern, position: usize) -> f64 {
    (position - pattern.range.start) as f64 / pattern.range.len() as f64 - 0.5
}

/// The growth of a pattern, if it is significant.
pub(crate) fn significant_growth(model: &Model, pattern: &Pattern) -> Option<Growth> {
    if pattern.n_cycles() < FEWEST_CYCLES {
        return None;
    }
    let mut column = vec![0.0; model.sample.len()];
    for t in pattern.range.clone() {
        column[t] = time_from_middle(pattern, t) * pattern.profile[pattern.slots.of_values[t]];
    }
    let residuals = model.cleaned_residuals();
    let root_weights = &model.design.root_weights;
    let without = Whitening::fit(&residuals, root_weights, MOST_AR_ORDER);
    let mut with = without;
    let mut growth = 0.0;
    for _ in 0..ROUNDS {
        let mut design = Design::new(with.whitening, Rc::clone(root_weights));
        design.push(column.clone());
        design.push(vec![1.0; column.len()]);
        growth = design.regress(&mut residuals.clone())[0];
        let mut rest = residuals.clone();
        subtract_multiple(&mut rest, growth, &column);
        with = Whitening::fit(&rest, root_weights, MOST_AR_ORDER);
    }
    let gain = (without.deviance - with.deviance) * (1.0 - model.leverage());
    column.iter_mut().for_each(|value| *value *= growth);
    (gain > LEAST_GAIN).then_some(Growth { share: growth, values: column })
}

//! The one figure by which all accounts of a series are compared.

use timegrain_arima::select::Form;

use super::frame::Frame;
use super::joint::Joint;
use super::penalties::{Penalties, discount};
use super::solution::Solution;

/// A coefficient of the noise pays AIC's price. At BIC's, steps stand in for weak persistence.
const COEFFICIENT_PRICE: f64 = 2.0;
/// One that stationary noise must have pays what it gains by chance, so that it does not tip the
/// contest to a difference.
const SPARE_COEFFICIENT_PRICE: f64 = 1.0;
/// A slope pays BIC's price less this, and at least the least. At BIC's, a step takes the place of
/// the study's weak trend too often, and at AIC's a trend takes that of many true steps.
const SLOPE_REBATE: f64 = 0.5;
const LEAST_SLOPE_PRICE: f64 = 3.0;
/// Beside lasting changes a drift pays this more, or else the study's strong trend gets false steps.
const DRIFT_SURCHARGE: f64 = 1.6;
/// A trend in stationary noise pays this more there, since with a step against it, it fits any
/// wave. At a drift's price, 0.08 of the study's most persistent series of 100 values get a change.
const TREND_SURCHARGE: f64 = 4.0;
/// A change counts as so many coefficients: its size and its date.
const COEFFICIENTS_PER_CHANGE: f64 = 2.0;
/// The noise's coefficients and the effects' sizes are fitted in turn, at most so many times.
const MOST_TURNS: usize = 4;
/// They have settled once a turn lowers the deviance by less than this.
const SETTLED_DEVIANCE: f64 = 0.2;

/// The deviance, plus a price for each coefficient, plus the penalty of each effect.
pub(super) fn criterion(joint: &Joint, penalties: &Penalties) -> f64 {
    let solution = joint.solution();
    let variance = joint.variance();
    let effects = (0..solution.effects.len()).map(|i| joint.claim(i));
    let spikes = solution.spikes.keys().map(|&t| joint.spike_claim(t));
    let of_effects: f64 = effects
        .chain(spikes)
        .map(|claim| penalties.penalty(joint, claim, &solution.effects, variance))
        .sum();
    joint.deviance() + form_penalty(joint.frame, solution) + of_effects
        - discount(solution.n_lasting())
}

/// Schwarz's criterion, in which the shifts in level are free. Each has passed its test, and a
/// season that fits no better would only hide them.
pub(super) fn bic(joint: &Joint) -> f64 {
    let Solution { params, effects, spikes, .. } = joint.solution();
    let n_changes = effects.iter().filter(|effect| !effect.is_shift()).count() + spikes.len();
    let n_coefficients = (params.len() + joint.frame.design.regressors.len()) as f64
        + COEFFICIENTS_PER_CHANGE * n_changes as f64;
    joint.deviance() + (joint.frame.problem.len() as f64).ln() * n_coefficients
}

fn form_penalty(frame: &Frame, solution: &Solution) -> f64 {
    let Form { order, has_mean, has_trend } = solution.form;
    let n_spare = if order.d == 0 { frame.form.order.p.saturating_sub(1) } else { 0 };
    let of_coefficients = COEFFICIENT_PRICE * (order.n_coefficients() - n_spare) as f64
        + SPARE_COEFFICIENT_PRICE * n_spare as f64;

    let has_slope = has_trend || (has_mean && order.d + order.seasonal_d > 0);
    let n = frame.design.n_innovations + order.differencing().degree();
    let slope_price = ((n as f64).ln() - SLOPE_REBATE).max(LEAST_SLOPE_PRICE);
    let of_slope = match (has_slope, solution.n_lasting()) {
        (false, _) => 0.0,
        (true, 0) => slope_price,
        (true, _) if has_trend => slope_price + TREND_SURCHARGE,
        (true, _) => slope_price + DRIFT_SURCHARGE,
    };
    of_coefficients + of_slope
}

/// Fits the noise and the effects of a regression together.
pub(super) fn settle(mut joint: Joint) -> Joint {
    let frame = joint.frame;
    for _ in 0..MOST_TURNS {
        let mut solution = joint.solution().clone();
        if frame.refit(&mut solution) < SETTLED_DEVIANCE {
            break;
        }
        joint = joint.rebuilt(&solution);
        if solution.effects.is_empty() && solution.spikes.is_empty() {
            break;
        }
    }
    joint
}

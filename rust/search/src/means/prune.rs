//! Dropping the effects that do not pay.

use timegrain_base::Result;

use super::criterion::{criterion, settle};
use super::joint::Joint;
use super::penalties::Penalties;
use super::solution::Solution;

/// An effect that gains less than this share of its penalty goes without a trial. It would gain
/// still less if the noise were fitted again.
const PLAINLY_WEAK: f64 = 0.8;
/// An effect that gains so many times its penalty is no accident of the baseline or of a volatile
/// stretch.
const CERTAIN: f64 = 2.5;
/// In a short series, where it may have made the noise look far less persistent, an effect must
/// gain so many times its penalty to be kept without a trial.
const BEYOND_DOUBT: f64 = 8.0;
/// The way back stops where the criterion has risen by this, since it seldom comes down again.
const HOPELESS_RISE: f64 = 40.0;
/// On that way, the noise is fitted again once the sum of squares has risen by this factor.
const STALE_FACTOR: f64 = 1.01;

/// Drops the weakest effect again and again, and returns the best regression on the way, with its
/// criterion. Effects can prop each other up by making the noise look less persistent, so it goes
/// on past the first loss.
pub(super) fn prune(joint: Joint) -> Result<Joint> {
    let mut best = settle(joint);
    let problem = best.frame.problem;
    let mut penalties = Penalties::of(&best);
    let n_effects = best.solution().effects.len();
    while let Some(weakest) = weakest_effect(&best, &penalties, PLAINLY_WEAK) {
        problem.runtime.check()?;
        best.remove(weakest);
        best.interpolate_spikes();
    }
    if best.solution().effects.len() < n_effects {
        best = settle(best);
        penalties = Penalties::of(&best);
    }
    best.state.solution.criterion = criterion(&best, &penalties);

    let strongest_tried = if problem.is_long() { CERTAIN } else { BEYOND_DOUBT };
    if weakest_effect(&best, &penalties, strongest_tried).is_none() {
        return Ok(best);
    }
    let mut trial = best.fork();
    let mut fitted_squares = trial.sum_of_squares();
    while let Some(weakest) = weakest_effect(&trial, &penalties, strongest_tried) {
        problem.runtime.check()?;
        trial.remove(weakest);
        trial.interpolate_spikes();
        if trial.sum_of_squares() > STALE_FACTOR * fitted_squares {
            trial = settle(trial);
            penalties = Penalties::of(&trial);
            fitted_squares = trial.sum_of_squares();
        }
        trial.state.solution.criterion = criterion(&trial, &penalties);
        let rise = trial.solution().criterion - best.solution().criterion;
        if rise < 0.0 {
            best = trial.fork();
        } else if rise > HOPELESS_RISE {
            break;
        }
    }
    Ok(best)
}

/// The part of a solution that is certain. The rest may be the work of a poor baseline or of a
/// volatile stretch, and would hide those if it were taken out before they are estimated.
pub(super) fn certain_part(joint: &Joint, penalties: &Penalties) -> Solution {
    if weakest_effect(joint, penalties, CERTAIN).is_none() {
        return joint.solution().clone();
    }
    let mut certain = joint.fork();
    while let Some(weakest) = weakest_effect(&certain, penalties, CERTAIN) {
        certain.remove(weakest);
    }
    settle(certain).into_solution()
}

/// The effect with the least strength, if that is below `limit`.
fn weakest_effect(joint: &Joint, penalties: &Penalties, limit: f64) -> Option<usize> {
    let strengths = (0..joint.solution().effects.len()).map(|i| (i, strength(joint, penalties, i)));
    let (weakest, least) = strengths.min_by(|a, b| a.1.total_cmp(&b.1))?;
    (least < limit).then_some(weakest)
}

/// What effect `i` gains, over its penalty.
fn strength(joint: &Joint, penalties: &Penalties, i: usize) -> f64 {
    let variance = joint.variance();
    let penalty = penalties.penalty(joint, joint.claim(i), &joint.solution().effects, variance);
    joint.gain(i) / variance / penalty
}

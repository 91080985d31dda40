//! The size, the date and the significance of each change in the final solution.

use std::ops::Range;

use timegrain_base::Result;

use super::criterion::settle;
use super::forms;
use super::joint::Joint;
use super::penalties::{Claim, Penalties, level_multiple};
use super::problem::Problem;
use super::solution::Solution;
use crate::effect::{Effect, Shape};
use crate::interval::date_interval;

/// The noise is fitted again without each effect, for its p-value, if the length times the square
/// of their number is at most this. In a longer series one effect hardly moves the fit.
const REFIT_BUDGET: usize = 200_000;

/// A date is sought within so many times the number of values that an effect's size rests on.
const DATE_REACH: f64 = 20.0;

/// One effect of the final solution.
#[derive(Debug, Clone)]
pub struct Estimate {
    /// Its shape and its start.
    pub effect: Effect,
    /// Its size in one fine step, on the transformed scale.
    pub size: f64,
    /// The standard error of that, with the date taken as known.
    pub stderr: f64,
    /// The positions in a confidence set for its start.
    pub dates: Range<usize>,
    /// The chance of as strong a change in an unchanged series, at any date.
    pub pvalue: f64,
    /// The number of values that its size rests on.
    pub(crate) support: f64,
}

/// All the effects of a solution, its spikes included.
pub(crate) struct Estimates {
    /// In time order.
    pub all: Vec<Estimate>,
    /// The variance of the innovations.
    pub variance: f64,
}

impl Estimates {
    /// # Errors
    ///
    /// Fails only if it is interrupted.
    pub fn of(problem: &Problem, solution: &Solution) -> Result<Self> {
        let frame = forms::frame_of(problem, solution.form)?;
        let mut joint = Joint::for_scanning(&frame, solution);
        let penalties = Penalties::of(&joint);
        let variance = joint.variance();
        let mut all: Vec<Estimate> =
            joint.solution().spikes.keys().map(|&t| spike(&joint, &penalties, t)).collect();
        for i in 0..joint.solution().effects.len() {
            problem.runtime.check()?;
            all.push(effect(&mut joint, &penalties, i));
        }
        all.sort_by_key(|estimate| estimate.effect.position);
        Ok(Self { all, variance })
    }
}

fn spike(joint: &Joint, penalties: &Penalties, t: usize) -> Estimate {
    let claim = joint.spike_claim(t);
    let size = joint.spike_size(t);
    let variance = penalties.yardstick.variance;
    let degrees = joint.frame.degrees_of_freedom(joint.solution());
    let squared_t = size * size * claim.information / variance;
    let ratio =
        degrees * (squared_t / penalties.inflation(joint, claim, variance) / degrees).ln_1p();
    Estimate {
        effect: claim.effect,
        size,
        stderr: stderr(joint, penalties, claim),
        dates: t..t + 1,
        pvalue: penalties
            .survival(joint.frame.problem, claim.effect, ratio)
            .min(joint.frame.problem.alpha),
        support: 1.0,
    }
}

fn effect(joint: &mut Joint, penalties: &Penalties, i: usize) -> Estimate {
    let frame = joint.frame;
    let problem = frame.problem;
    let claim = joint.claim(i);
    let effect = claim.effect;
    let size = joint.solution().sizes[i];
    let stderr = stderr(joint, penalties, claim);
    let variance = joint.variance();
    let inflation = penalties.inflation(joint, claim, variance);
    let deviance = joint.deviance();
    let n_effects = joint.solution().effects.len();
    let n_lasting = joint.solution().n_lasting();

    let with_effect = joint.state.clone();
    joint.remove(i);
    let dates = if effect.is_lasting() {
        dates(joint, claim, variance)
    } else {
        effect.position..effect.position + 1
    };
    let deviance_without = if problem.len() * n_effects * n_effects <= REFIT_BUDGET {
        settle(frame, joint.solution()).deviance()
    } else {
        joint.deviance()
    };
    joint.state = with_effect;

    let mut pvalue = penalties.survival(problem, effect, (deviance_without - deviance) / inflation);
    if effect.is_lasting() {
        pvalue *= problem.kinds.n_lasting() as f64 / level_multiple(n_lasting);
    }
    let support = claim.information / joint.spike_information.values[effect.position];
    Estimate { effect, size, stderr, dates, pvalue: pvalue.min(problem.alpha), support }
}

/// It allows for a volatile neighbourhood.
fn stderr(joint: &Joint, penalties: &Penalties, claim: Claim) -> f64 {
    let position = claim.effect.position;
    let variance = joint.variance();
    let support = claim.information / joint.spike_information.values[position];
    (variance * penalties.yardstick.inflation(variance, position, support) / claim.information)
        .sqrt()
}

/// A confidence set for the start of a step or a ramp, from a regression that lacks it. It lies
/// between the neighbours of the same shape.
fn dates(joint: &Joint, claim: Claim, variance: f64) -> Range<usize> {
    let effect = claim.effect;
    let problem = joint.frame.problem;
    let openings = joint.state.openings.as_ref().expect("the regression is for scanning");
    let room = problem.room_for(effect.shape);
    let rivals = || {
        let alike = joint
            .solution()
            .effects
            .iter()
            .filter(|other| other.is_lasting() && other.is_shift() == effect.is_shift());
        alike.map(|other| other.position)
    };
    let start = rivals().filter(|&t| t < effect.position).max().map_or(room.start, |t| t + 1);
    let end = rivals().filter(|&t| t > effect.position).min().unwrap_or(room.end);
    // In wandering noise, a far jump of about the same size is another event and no rival date.
    let support = claim.information / joint.spike_information.values[effect.position];
    let reach =
        problem.longest_hold().max((DATE_REACH * support).min(problem.len() as f64) as usize);
    let start = start.clamp(effect.position.saturating_sub(reach), effect.position);
    let window = start..end.clamp(effect.position + 1, effect.position + reach + 1);

    let scores = &joint.state.scores;
    let mut ramp_score = scores.of(Effect { shape: Shape::Ramp, position: window.end });
    let mut ratios = Vec::with_capacity(window.len());
    for t in window.clone().rev() {
        ramp_score += scores.steps[t];
        let gain = match effect.shape {
            _ if !problem.x.is_present(t) => 0.0,
            Shape::Ramp => openings.ramps.gain(t, ramp_score),
            Shape::Transition(length)
                if t.abs_diff(effect.position) > length || t + length > problem.len() =>
            {
                0.0
            }
            Shape::Transition(_) => {
                scores.of(Effect { position: t, ..effect }).powi(2) / claim.information
            }
            _ => openings.steps.gain(t, scores.steps[t]),
        };
        ratios.push(gain / variance);
    }
    ratios.reverse();
    let found = date_interval(&ratios, effect.position - window.start, problem.alpha);
    window.start + found.start..window.start + found.end
}

//! The size, the date and the significance of each change in the final solution.

use std::ops::Range;

use timegrain_base::Result;

use super::criterion::settle;
use super::joint::Joint;
use super::penalties::{Claim, Penalties};
use super::screen::Screen;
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
    pub(super) fn of(joint: Joint, penalties: &Penalties) -> Result<Self> {
        let mut joint =
            if joint.solution().effects.is_empty() { joint } else { joint.ready_to_scan() };
        let screen = Screen::new(&joint);
        let mut all: Vec<Estimate> =
            joint.solution().spikes.keys().map(|&t| spike(&joint, penalties, t)).collect();
        for i in 0..joint.solution().effects.len() {
            joint.frame.problem.runtime.check()?;
            all.push(effect(&mut joint, penalties, &screen, i));
        }
        all.sort_by_key(|estimate| estimate.effect.position);
        Ok(Self { all, variance: joint.variance() })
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

fn effect(joint: &mut Joint, penalties: &Penalties, screen: &Screen, i: usize) -> Estimate {
    let problem = joint.frame.problem;
    let claim = joint.claim(i);
    let effect = claim.effect;
    let n_effects = joint.solution().effects.len();
    let is_cheap = problem.len() * n_effects * n_effects <= REFIT_BUDGET && !problem.is_long();
    let ratio =
        if is_cheap { likelihood_ratio(joint, i) } else { joint.gain(i) / joint.variance() };
    let mut pvalue = penalties.survival(
        problem,
        effect,
        ratio / penalties.inflation(joint, claim, joint.variance()),
    );
    let mut dates = effect.position..effect.position + 1;
    if effect.is_lasting() {
        pvalue *= penalties.level_factor(joint.solution().n_lasting());
        let quick = if is_cheap { None } else { dates_from_moves(joint, screen, i) };
        dates = quick.unwrap_or_else(|| exact_dates(joint, i));
        if let Shape::Transition(_) = effect.shape {
            // Those dates take its length as known, and one value more or less fits about as well.
            dates = dates.start - 1..dates.end + 1;
        }
        if effect.shape == Shape::Step {
            dates = past_spikes(joint, dates);
        }
    }
    Estimate {
        effect,
        size: joint.solution().sizes[i],
        stderr: stderr(joint, penalties, claim),
        dates,
        pvalue: pvalue.min(problem.alpha),
        support: claim.information / joint.spike_information.values[effect.position],
    }
}

/// A step fits as well on the far side of a value that is set aside.
fn past_spikes(joint: &Joint, mut dates: Range<usize>) -> Range<usize> {
    let is_spike = |t: usize| joint.solution().spikes.contains_key(&t);
    while dates.start > 1 && is_spike(dates.start - 1) {
        dates.start -= 1;
    }
    while dates.end < joint.frame.problem.len() && is_spike(dates.end - 1) {
        dates.end += 1;
    }
    dates
}

/// That of effect `i`, with the noise fitted again without it.
fn likelihood_ratio(joint: &Joint, i: usize) -> f64 {
    let mut without = joint.fork();
    without.remove(i);
    settle(without).deviance() - joint.deviance()
}

/// A confidence set for the start of a step, if it lies well within the moves that are screened.
fn dates_from_moves(joint: &Joint, screen: &Screen, i: usize) -> Option<Range<usize>> {
    let moves = screen.moves(joint, i)?;
    let variance = joint.variance();
    let ratios: Vec<f64> = moves.losses.iter().map(|loss| -loss / variance).collect();
    let index = joint.solution().effects[i].position - moves.first;
    let found = date_interval(&ratios, index, joint.frame.problem.alpha);
    (2 * found.len() < ratios.len()).then(|| moves.first + found.start..moves.first + found.end)
}

/// A confidence set for the start of lasting effect `i`, with its size estimated at each date.
fn exact_dates(joint: &mut Joint, i: usize) -> Range<usize> {
    let claim = joint.claim(i);
    let variance = joint.variance();
    let with_effect = joint.state.clone();
    joint.remove(i);
    let dates = dates(joint, claim, variance);
    joint.state = with_effect;
    dates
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

//! The search within one form (Chen and Liu 1993): add the strongest effects, drop the weakest,
//! and try each of those that stay in other shapes and places.

use std::ops::Range;

use timegrain_base::Result;

use super::criterion::{criterion, scored, settle};
use super::frame::Frame;
use super::joint::Joint;
use super::penalties::Penalties;
use super::scan::Scanner;
use super::solution::Solution;
use crate::effect::{Effect, Shape};
use crate::knob;

/// A search stops at so many effects, lone spikes apart.
const MOST_EFFECTS: usize = 200;
/// Each effect must leave so many innovations.
const VALUES_PER_EFFECT: usize = 4;
/// The noise is fitted again once the sum of squares has fallen to this share.
const STALE_SHARE: f64 = 0.85;
/// That happens at most so many times.
const MOST_ROUNDS: usize = 30;
/// An effect that gains so many times its penalty is kept without a trial of the noise without it.
const BEYOND_DOUBT: f64 = 8.0;
/// One that gains so many times is no accident of the baseline or of a volatile stretch.
const CERTAIN: f64 = 2.5;
/// The way back stops where the criterion has risen by this, since it seldom comes down again.
const HOPELESS_RISE: f64 = 40.0;
/// A revision takes the spikes within so many values along.
const SPIKE_REACH: usize = 2;
/// It adds at most so many effects in place of those that it takes out.
const MOST_REPLACEMENTS: usize = 3;
/// All effects are revised if the length times their number is at most this. Beyond it the cost
/// would show, and only those with a close neighbour are.
const REVISION_BUDGET: usize = 200_000;

impl Frame<'_> {
    /// The most effects that a solution may have.
    pub fn most_effects(&self) -> usize {
        MOST_EFFECTS.min(self.design.n_innovations / VALUES_PER_EFFECT)
    }

    /// Whether steps, or ramps, are sought in this form.
    pub fn allows(&self, shape: Shape) -> bool {
        let problem = self.problem;
        match shape {
            Shape::Step | Shape::Transition(_) => problem.kinds.level,
            Shape::Ramp => {
                problem.kinds.trend && (self.is_sloped() || problem.request.order.is_some())
            }
            _ => problem.kinds.spike,
        }
    }
}

/// The best solution that is reached from `start`.
pub(super) fn explore(frame: &Frame, start: &Solution) -> Result<Solution> {
    let mut solution = Joint::new(frame, start).state.solution;
    frame.select_order(&mut solution);
    let grown = grow(frame, solution)?;
    prune(frame, &grown)
}

/// Adds effects and spikes for as long as they pay, and then one lasting effect that nearly does.
/// It may do so once the noise, which had absorbed it, is fitted again.
fn grow(frame: &Frame, mut solution: Solution) -> Result<Solution> {
    let everywhere = 0..frame.problem.len();
    let mut n_speculative = knob("SPEC", 1.0) as usize;
    for _ in 0..MOST_ROUNDS {
        let mut joint = Joint::for_scanning(frame, &solution);
        let scanner = Scanner::new(&joint);
        joint.restore(&scanner.weak_spikes(&joint));
        let first_squares = joint.sum_of_squares();
        let mut is_stale = false;
        while !is_stale && add_best(&mut joint, &scanner, &everywhere) {
            frame.problem.runtime.check()?;
            is_stale = joint.sum_of_squares() < STALE_SHARE * first_squares;
        }
        if !is_stale && n_speculative > 0 {
            n_speculative -= 1;
            is_stale = add_likeliest(&mut joint, &scanner, &[Shape::Step, Shape::Ramp]);
        }
        solution = joint.state.solution;
        if !is_stale {
            break;
        }
        frame.select_order(&mut solution);
    }
    Ok(solution)
}

/// Adds the best effect in `window`, or all the spikes that are better still, if that pays.
fn add_best(joint: &mut Joint, scanner: &Scanner, window: &Range<usize>) -> bool {
    let has_room = joint.solution().effects.len() < joint.frame.most_effects();
    let offer = if has_room { scanner.best_effect(joint, window) } else { None };
    let offer = offer.filter(|offer| offer.net_gain > 0.0);
    let spikes = scanner.new_spikes(joint, window, offer.map_or(0.0, |offer| offer.net_gain));
    let most_spikes = joint.frame.design.n_innovations / VALUES_PER_EFFECT;
    if !spikes.is_empty() && joint.solution().spikes.len() < most_spikes {
        joint.set_aside(&spikes);
        return true;
    }
    let is_added = offer.is_some_and(|offer| joint.add(offer.effect));
    if is_added {
        joint.interpolate_spikes();
    }
    is_added
}

/// Adds the best of these lasting shapes, whether or not it pays.
pub(super) fn add_likeliest(joint: &mut Joint, scanner: &Scanner, shapes: &[Shape]) -> bool {
    let everywhere = 0..joint.frame.problem.len();
    let offers = shapes.iter().filter_map(|&shape| scanner.best_lasting(joint, shape, &everywhere));
    let best = offers.max_by(|a, b| a.net_gain.total_cmp(&b.net_gain));
    joint.solution().effects.len() < joint.frame.most_effects()
        && best.is_some_and(|offer| joint.add(offer.effect))
}

/// Drops the weakest effect again and again, and returns the best solution on the way. Effects can
/// prop each other up by making the noise look less persistent, so it goes on past the first loss.
pub(super) fn prune(frame: &Frame, solution: &Solution) -> Result<Solution> {
    let mut joint = settle(frame, solution);
    let mut penalties = Penalties::of(&joint);
    let mut best = scored(&joint, &penalties);
    let mut fitted_squares = joint.sum_of_squares();
    while let Some((weakest, strength)) = weakest_effect(&joint, &penalties) {
        frame.problem.runtime.check()?;
        if strength > BEYOND_DOUBT {
            break;
        }
        joint.remove(weakest);
        joint.interpolate_spikes();
        if joint.sum_of_squares() > knob("REFIT", 1.01) * fitted_squares {
            joint = settle(frame, joint.solution());
            penalties = Penalties::of(&joint);
            fitted_squares = joint.sum_of_squares();
        }
        let smaller = scored(&joint, &penalties);
        if smaller.criterion < best.criterion {
            best = smaller;
        } else if smaller.criterion > best.criterion + HOPELESS_RISE {
            break;
        }
    }
    Ok(best)
}

/// The same solution without the effects that gain less than a few times their penalty.
pub(super) fn without_doubtful(frame: &Frame, solution: &Solution) -> Solution {
    let mut joint = Joint::new(frame, solution);
    let penalties = Penalties::of(&joint);
    let is_doubtful = |&(_, strength): &(usize, f64)| strength < knob("CERT", CERTAIN);
    while let Some((weakest, _)) = weakest_effect(&joint, &penalties).filter(is_doubtful) {
        joint.remove(weakest);
    }
    if joint.solution().effects.len() < solution.effects.len() {
        joint = settle(frame, joint.solution());
    }
    joint.state.solution
}

/// The effect that gains least for its penalty, and the ratio of the two.
fn weakest_effect(joint: &Joint, penalties: &Penalties) -> Option<(usize, f64)> {
    let effects = &joint.solution().effects;
    let variance = joint.variance();
    let strength = |i: usize| {
        joint.gain(i) / variance / penalties.penalty(joint, joint.claim(i), effects, variance)
    };
    (0..effects.len()).map(|i| (i, strength(i))).min_by(|a, b| a.1.total_cmp(&b.1))
}

/// Takes each effect and each pair of neighbours out, with the spikes beside them, and keeps what
/// the scan puts in their place if that is better. It also restores the spikes that no longer pay.
pub(super) fn revise(frame: &Frame, solution: &Solution) -> Result<Solution> {
    let mut joint = Joint::for_scanning(frame, solution);
    let scanner = Scanner::new(&joint);
    joint.restore(&scanner.weak_spikes(&joint));
    let mut least = criterion(&joint, &scanner.penalties);
    for span in spans_to_revise(&joint) {
        frame.problem.runtime.check()?;
        let before = joint.state.clone();
        refill(&mut joint, &scanner, &span);
        let after = criterion(&joint, &scanner.penalties);
        if after < least - 1e-6 {
            least = after;
        } else {
            joint.state = before;
        }
    }
    Ok(joint.state.solution)
}

/// The stretches that hold a pair of neighbouring changes, and then those that hold one.
fn spans_to_revise(joint: &Joint) -> Vec<Range<usize>> {
    let problem = joint.frame.problem;
    let Solution { effects, spikes, .. } = joint.solution();
    let is_cheap = |count: usize| problem.len() * count <= REVISION_BUDGET;
    let mut changes = effects.clone();
    if is_cheap(4 * (effects.len() + spikes.len())) {
        changes.extend(spikes.keys().map(|&t| Effect::spike(t)));
    }
    changes.sort_by_key(|effect| effect.position);

    let mut pairs = Vec::new();
    for pair in changes.windows(2) {
        let is_close = pair[1].position <= pair[0].extent().end + problem.longest_hold();
        let are_lasting = pair[0].is_lasting() && pair[1].is_lasting();
        if is_close || (are_lasting && is_cheap(effects.len())) {
            pairs.push(pair[0].position..pair[0].extent().end.max(pair[1].extent().end));
        }
    }
    let is_worth_it = |effect: &&Effect| {
        is_cheap(effects.len())
            || spikes.range(around(&effect.extent(), SPIKE_REACH)).next().is_some()
    };
    let singles = changes.iter().filter(is_worth_it).map(|effect| effect.extent());
    pairs.into_iter().chain(singles).collect()
}

fn around(span: &Range<usize>, reach: usize) -> Range<usize> {
    span.start.saturating_sub(reach)..span.end + reach
}

/// Takes out all that starts in `span`, and scans between the effects that remain on either side.
fn refill(joint: &mut Joint, scanner: &Scanner, span: &Range<usize>) {
    let starts_inside = |effect: &Effect| span.contains(&effect.position);
    while let Some(i) = joint.solution().effects.iter().position(starts_inside) {
        joint.remove(i);
    }
    let near = around(span, SPIKE_REACH);
    let spikes: Vec<usize> = joint.solution().spikes.range(near.clone()).map(|(&t, _)| t).collect();
    joint.restore(&spikes);
    joint.interpolate_spikes();

    let lasting = || {
        joint
            .solution()
            .effects
            .iter()
            .filter(|effect| effect.is_lasting())
            .map(|effect| effect.position)
    };
    let start = lasting().filter(|&position| position < near.start).max().unwrap_or(0);
    let end = lasting().filter(|&position| position >= near.end).min();
    let window = start..end.unwrap_or(joint.frame.problem.len());
    for _ in 0..MOST_REPLACEMENTS + spikes.len() {
        if !add_best(joint, scanner, &window) {
            break;
        }
    }
}

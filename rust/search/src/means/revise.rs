//! Trying the effects that were found in other shapes and places.

use std::ops::Range;

use timegrain_base::Result;

use super::criterion::criterion;
use super::grow::add_best;
use super::joint::Joint;
use super::scan::Scanner;
use super::solution::Solution;
use crate::effect::{Effect, Shape};

/// A revision takes the spikes within so many values along.
const SPIKE_REACH: usize = 2;
/// It adds at most so many effects in place of those that it takes out.
const MOST_REPLACEMENTS: usize = 3;
/// All changes are revised if the length times their number is at most this. Beyond it the cost
/// would show, and only those with a close neighbour are.
const REVISION_BUDGET: usize = 30_000;
/// A smaller fall in the criterion is rounding.
const LEAST_IMPROVEMENT: f64 = 1e-6;

/// Takes each effect and each pair of neighbours out, with the spikes beside them, and keeps what
/// the scan puts in their place if that is better. It also restores the spikes that no longer pay.
pub(super) fn revise(joint: Joint) -> Result<Joint> {
    let mut joint = joint.ready_to_scan();
    let scanner = Scanner::new(&joint);
    joint.restore(&scanner.weak_spikes(&joint));
    move_steps(&mut joint, &scanner);
    let mut least = criterion(&joint, &scanner.penalties);
    for span in spans_to_revise(&joint) {
        joint.frame.problem.runtime.check()?;
        let before = joint.state.clone();
        refill(&mut joint, &scanner, &span);
        let after = criterion(&joint, &scanner.penalties);
        if after < least - LEAST_IMPROVEMENT {
            least = after;
        } else {
            joint.state = before;
        }
    }
    Ok(joint)
}

/// Moves each step that would fit better nearby, and that will not be revised in full.
fn move_steps(joint: &mut Joint, scanner: &Scanner) {
    if is_cheap(joint, joint.solution().effects.len()) {
        return;
    }
    for i in (0..joint.solution().effects.len()).rev() {
        let step = joint.solution().effects[i];
        let Some(moves) = scanner.screen.moves(joint, i) else {
            continue;
        };
        let position = moves.best();
        if position != step.position {
            joint.remove(i);
            if !joint.add(Effect { shape: Shape::Step, position }) {
                joint.add(step);
            }
        }
    }
}

fn is_cheap(joint: &Joint, n_changes: usize) -> bool {
    joint.frame.problem.len() * n_changes <= REVISION_BUDGET
}

/// The stretches that hold a pair of neighbouring changes, and then those that hold one.
fn spans_to_revise(joint: &Joint) -> Vec<Range<usize>> {
    let Solution { effects, spikes, .. } = joint.solution();
    let revises_all = is_cheap(joint, effects.len());
    let mut without_spikes = effects.clone();
    without_spikes.sort_by_key(|effect| effect.position);
    let mut changes = without_spikes.clone();
    if is_cheap(joint, 2 * (effects.len() + spikes.len())) {
        changes.extend(spikes.keys().map(|&t| Effect::spike(t)));
    }
    changes.sort_by_key(|effect| effect.position);

    // Two effects are neighbours even if a spike lies between them.
    let parted =
        without_spikes.windows(2).filter(|pair| !changes.windows(2).any(|other| other == *pair));
    let mut pairs = Vec::new();
    for pair in changes.windows(2).chain(parted) {
        let is_close =
            pair[1].position <= pair[0].extent().end + joint.frame.problem.longest_hold();
        if is_close || (revises_all && pair[0].is_lasting() && pair[1].is_lasting()) {
            pairs.push(pair[0].position..pair[0].extent().end.max(pair[1].extent().end));
        }
    }
    let is_worth_it = |effect: &&Effect| {
        let has_spike = || spikes.range(around(&effect.extent(), SPIKE_REACH)).next().is_some();
        revises_all || effect.shape == Shape::Ramp || has_spike()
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

    let lasting = joint.solution().effects.iter().filter(|effect| effect.is_lasting());
    let starts = lasting.map(|effect| effect.position);
    let start = starts.clone().filter(|&position| position < near.start).max().unwrap_or(0);
    let end = starts.filter(|&position| position >= near.end).min();
    let window = start..end.unwrap_or(joint.frame.problem.len());
    for _ in 0..MOST_REPLACEMENTS + spikes.len() {
        if !add_best(joint, scanner, &window) {
            break;
        }
    }
}

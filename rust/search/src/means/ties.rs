//! Dating a step that has a spike on its edge.
//!
//! A value that is set aside fits as well on either side of a step, so the criterion cannot choose.
//! One that lies beyond both levels goes with the nearer, which makes it the smaller spike.

use super::joint::Joint;
use crate::effect::Shape;

/// The same fit, with each such spike on the side of the level that it is nearer to.
pub(super) fn break_ties(joint: Joint) -> Joint {
    let x = joint.frame.problem.x;
    let mut solution = joint.solution().clone();
    for i in 0..solution.effects.len() {
        let Some(position) = better_start(&joint, i) else {
            continue;
        };
        if solution.effects.iter().any(|effect| effect.position == position) {
            continue;
        }
        let step = &mut solution.effects[i];
        let crossed = position.min(step.position);
        let height = solution.sizes[i] * x.timing.grain(crossed).level_response();
        let gained = if position < step.position { height } else { -height };
        solution.spikes.entry(crossed).and_modify(|expected| *expected += gained);
        step.position = position;
    }
    if solution.effects == joint.solution().effects { joint } else { joint.rebuilt(&solution) }
}

/// Where effect `i` should start instead, if it is a step with such a spike on the wrong side.
fn better_start(joint: &Joint, i: usize) -> Option<usize> {
    let solution = joint.solution();
    let step = solution.effects[i];
    let in_steps = |t: usize| {
        solution.spikes.contains_key(&t).then(|| joint.spike_size(t) / solution.sizes[i])
    };
    let x = joint.frame.problem.x;
    let is_present = |&t: &usize| t < x.values.len() && x.is_present(t);
    if step.shape != Shape::Step {
        return None;
    }
    if in_steps(step.position).is_some_and(|size| size < -1.0) {
        return Some(step.position + 1).filter(is_present);
    }
    let before = step.position - 1;
    in_steps(before).is_some_and(|size| size > 1.0).then_some(before)
}

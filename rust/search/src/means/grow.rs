//! Adding the strongest effects, one after another (Chen and Liu 1993).

use std::ops::Range;

use timegrain_base::Result;

use super::joint::Joint;
use super::scan::Scanner;
use crate::effect::Shape;

/// The noise is fitted again once the sum of squares has fallen to this share.
const STALE_SHARE: f64 = 0.85;
/// That happens at most so many times.
const MOST_ROUNDS: usize = 30;

/// Adds effects and spikes for as long as they pay. In a short series it then adds one lasting
/// effect that nearly does, and may once the noise, which had absorbed it, is fitted again.
pub(super) fn grow(mut joint: Joint) -> Result<Joint> {
    let frame = joint.frame;
    let everywhere = 0..frame.problem.len();
    let mut may_speculate = !frame.problem.is_long();
    for _ in 0..MOST_ROUNDS {
        let scanner = Scanner::new(&joint);
        joint.restore(&scanner.weak_spikes(&joint));
        let first_squares = joint.sum_of_squares();
        let mut is_stale = false;
        while !is_stale && add_best(&mut joint, &scanner, &everywhere) {
            frame.problem.runtime.check()?;
            is_stale = joint.sum_of_squares() < STALE_SHARE * first_squares;
        }
        if !is_stale && may_speculate {
            may_speculate = false;
            is_stale = add_likeliest(&mut joint, &scanner, &[Shape::Step, Shape::Ramp]);
        }
        if !is_stale {
            break;
        }
        drop(scanner);
        let mut solution = joint.into_solution();
        frame.select_order(&mut solution);
        joint = Joint::for_scanning(frame, &solution);
    }
    Ok(joint)
}

/// Adds the best effect in `window`, or all the spikes that are better still, if that pays.
pub(super) fn add_best(joint: &mut Joint, scanner: &Scanner, window: &Range<usize>) -> bool {
    let offer = if joint.has_room() { scanner.best_effect(joint, window) } else { None };
    let offer = offer.filter(|offer| offer.net_gain > 0.0);
    let spikes = scanner.new_spikes(joint, window, offer.map_or(0.0, |offer| offer.net_gain));
    if !spikes.is_empty() && joint.solution().spikes.len() < joint.frame.most_spikes() {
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
    joint.has_room() && best.is_some_and(|offer| joint.add(offer.effect))
}

//! First guesses at many effects at once.
//!
//! Several changes together make a series look like a random walk, and then none is significant by
//! itself. So the search also starts from what would be found if the noise had no memory.

use std::ops::Range;

use timegrain_numerics::linear::dot;

use super::explore::add_likeliest;
use super::frame::Frame;
use super::joint::Joint;
use super::scan::Scanner;
use super::solution::Solution;
use crate::effect::{Effect, Shape};
use crate::knob;
use crate::splits::{Splitter, running_totals, segments};

/// A guessed step pays this, which is well under any real penalty, so that none is missed.
const SEED_PENALTY: f64 = 8.0;
/// So many bends and steps are guessed in a series with a slope.
const N_SLOPED_SEEDS: usize = 3;

/// The sum of squares about each segment's mean.
struct Means {
    totals: Vec<f64>,
}

impl Means {
    fn mean(&self, segment: &Range<usize>) -> f64 {
        (self.totals[segment.end] - self.totals[segment.start]) / segment.len() as f64
    }
}

impl Splitter for Means {
    fn len(&self) -> usize {
        self.totals.len() - 1
    }

    fn shortest(&self) -> usize {
        3
    }

    fn gain(&self, interval: &Range<usize>, split: usize) -> f64 {
        let n = interval.len() as f64;
        let n_before = (split - interval.start) as f64;
        let total = self.totals[interval.end] - self.totals[interval.start];
        let excess = n * (self.totals[split] - self.totals[interval.start]) - n_before * total;
        excess * excess / (n * n_before * (n - n_before))
    }
}

/// A start with the steps that best explain a series beside AR(1) noise, if there are any. The
/// frame must have no differences. The `spikes` of another solution are kept out of the way.
pub(super) fn with_steps(frame: &Frame, known: &Solution) -> Option<Solution> {
    let mut start = Solution { spikes: known.spikes.clone(), ..Solution::empty(frame.form) };
    let layout = &frame.design.layout;
    let column = frame.adjusted_sample(&start)?.values;
    let positions: Vec<usize> = layout.counted_positions().collect();
    let values: Vec<f64> =
        positions.iter().map(|&t| column[t] / layout.level_response(t)).collect();
    drop(column);

    let means = Means { totals: running_totals(values.iter().copied()) };
    let squared_differences: f64 = values.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum();
    let white_variance = 0.5 * squared_differences / values.len() as f64;
    let mut splits = means.seeded_splits(frame.most_effects(), SEED_PENALTY * white_variance);
    splits.truncate(best_count(&values, &means, &splits, squared_differences));
    splits.sort_unstable();
    means.relocate(&mut splits);

    let room = frame.problem.room_for(Shape::Step);
    let steps = splits.iter().map(|&i| positions[i]).filter(|position| room.contains(position));
    start.effects = steps.map(|position| Effect { shape: Shape::Step, position }).collect();
    start.sizes = vec![0.0; start.effects.len()];
    (!start.effects.is_empty()).then_some(start)
}

/// How many of the strongest splits to keep, by the deviance of an AR(1) about their means.
fn best_count(values: &[f64], means: &Means, splits: &[usize], squared_differences: f64) -> usize {
    let n = values.len();
    let total_squares: f64 = dot(values, values);
    let cost = |count: usize| {
        let mut sorted = splits[..count].to_vec();
        sorted.sort_unstable();
        let mut squares = total_squares;
        let mut differences = squared_differences;
        let mut previous_mean = 0.0;
        for segment in segments(&sorted, n) {
            let mean = means.mean(&segment);
            squares -= mean * mean * segment.len() as f64;
            if segment.start > 0 {
                let change = values[segment.start] - values[segment.start - 1];
                differences += (change - (mean - previous_mean)).powi(2) - change * change;
            }
            previous_mean = mean;
        }
        let squares = squares.max(f64::EPSILON * total_squares);
        let persistence = (1.0 - 0.5 * differences / squares).clamp(0.0, 1.0 - 1.0 / n as f64);
        n as f64 * (squares * (1.0 - persistence * persistence)).ln()
            + knob("SEED", SEED_PENALTY) * count as f64
    };
    let costs: Vec<f64> = (0..=splits.len()).map(cost).collect();
    (1..=splits.len()).min_by(|&i, &j| costs[i].total_cmp(&costs[j])).unwrap_or(0)
}

/// A start with the few lasting effects that fit best if the differences are white noise.
pub(super) fn with_bends(frame: &Frame, known: &Solution) -> Option<Solution> {
    let temporary = known.keeping(|effect| !effect.is_lasting());
    let start = Solution { form: frame.form, ..temporary.with_order(frame.form.order) };
    let mut joint = Joint::for_scanning(frame, &start);
    let shapes: &[Shape] =
        if frame.form.has_trend { &[Shape::Step, Shape::Ramp] } else { &[Shape::Ramp] };
    for _ in 0..N_SLOPED_SEEDS {
        let scanner = Scanner::new(&joint);
        if !add_likeliest(&mut joint, &scanner, shapes) {
            break;
        }
    }
    (joint.solution().n_lasting() > 0).then_some(joint.state.solution)
}

//! First guesses at many effects at once.
//!
//! Several changes together make a series look like a random walk, and then none is significant by
//! itself. So the search also starts from what would be found if the noise had no memory.

use std::ops::Range;

use timegrain_arima::sample::Sample;
use timegrain_numerics::linear::dot;

use super::frame::Frame;
use super::grow::add_likeliest;
use super::joint::Joint;
use super::kinks::Kinks;
use super::problem::{FEWEST_SLOPE_VALUES, Problem};
use super::scan::Scanner;
use super::solution::Solution;
use crate::effect::{Effect, Shape};
use crate::remainder::usual_move;
use crate::splits::{Splitter, running_totals, segments};

/// A guessed step pays this for each unit of the length's logarithm: 8 for 300 values. That is well
/// under its real penalty in a short series, so that none is missed.
const SEED_PENALTY: f64 = 1.4;
/// A value is set aside from the start if it is beyond both neighbours by so many deviations of
/// the differences between neighbours. In white noise that is 6 of its own, which is no accident.
const LONE_SPIKE: f64 = 4.0;
/// So many bends and steps are guessed in a series with a slope.
const N_SLOPED_SEEDS: usize = 3;
/// A broken line is guessed with at most so many bends. More would fit any wandering.
const MOST_KINKS: usize = 4;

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

/// The present values of an undifferenced series less a solution's changes, each as one fine step.
struct Levels {
    positions: Vec<usize>,
    values: Vec<f64>,
    /// Their unit.
    scale: f64,
}

impl Levels {
    fn of(frame: &Frame, solution: &Solution) -> Option<Self> {
        let layout = &frame.design.layout;
        let Sample { values: column, scale, .. } = frame.adjusted_sample(solution)?;
        let positions: Vec<usize> = layout.counted_positions().collect();
        let values = positions.iter().map(|&t| column[t] / layout.level_response(t)).collect();
        Some(Self { positions, values, scale })
    }
}

fn squared_differences(values: &[f64]) -> f64 {
    values.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum()
}

/// A start with no change but the plainest lone spikes, which would mislead the first fit.
pub(super) fn with_lone_spikes(frame: &Frame) -> Solution {
    let mut start = Solution::empty(frame.form);
    let Problem { x, texture, .. } = frame.problem;
    // Regressors, spans and seasons may all make a value stand out.
    if !x.regressors.is_empty()
        || !x.timing.is_fine()
        || frame.form.order.period > 1
        || !x.weights.is_empty()
    {
        return start;
    }
    let scale = usual_move(x.values).max(texture.resolution).max(2.0 * texture.least_scale);
    let limit = LONE_SPIKE * scale;
    for (t, triple) in x.values.windows(3).enumerate() {
        let rise = triple[1] - triple[0];
        let fall = triple[1] - triple[2];
        if rise * fall > 0.0 && rise.abs().min(fall.abs()) > limit && !start.spikes.contains_key(&t)
        {
            start.spikes.insert(t + 1, 0.5 * (triple[0] + triple[2]));
        }
    }
    start
}

/// A start with the steps that best explain a series beside AR(1) noise, if there are any. The
/// spikes of another solution are kept out of the way.
pub(super) fn with_steps(frame: &Frame, known: &Solution) -> Option<Solution> {
    if frame.form.order.differencing().degree() > 0 || !frame.allows(Shape::Step) {
        return None;
    }
    let mut start = Solution { spikes: known.spikes.clone(), ..Solution::empty(frame.form) };
    let Levels { positions, values, scale } = Levels::of(frame, &start)?;
    let means = Means { totals: running_totals(values.iter().copied()) };
    let squared_differences = squared_differences(&values);
    let white_variance = 0.5 * squared_differences / values.len() as f64;
    let mut splits =
        means.seeded_splits(frame.most_effects(), seed_penalty(values.len()) * white_variance);
    splits.truncate(best_count(&values, &means, &splits, squared_differences));
    splits.sort_unstable();
    means.relocate(&mut splits);

    let room = frame.problem.room_for(Shape::Step);
    let levels: Vec<f64> =
        segments(&splits, values.len()).map(|segment| means.mean(&segment)).collect();
    for (&split, pair) in splits.iter().zip(levels.windows(2)) {
        if room.contains(&positions[split]) {
            start.effects.push(Effect { shape: Shape::Step, position: positions[split] });
            start.sizes.push(scale * (pair[1] - pair[0]));
        }
    }
    (!start.effects.is_empty()).then_some(start)
}

fn seed_penalty(n: usize) -> f64 {
    SEED_PENALTY * (n as f64).ln()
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
            + seed_penalty(n) * count as f64
    };
    let costs: Vec<f64> = (0..=splits.len()).map(cost).collect();
    (1..=splits.len()).min_by(|&i, &j| costs[i].total_cmp(&costs[j])).unwrap_or(0)
}

/// A start with the changes of a solution, and the few more lasting effects that fit best if the
/// differences are white noise.
pub(super) fn with_bends(frame: &Frame, known: &Solution) -> Option<Solution> {
    if !frame.is_sloped() || frame.form.order.d >= 2 {
        return None;
    }
    let start = known.in_frame_of(frame.form);
    let mut joint = Joint::for_scanning(frame, &start);
    let shapes: &[Shape] =
        if frame.form.has_trend { &[Shape::Step, Shape::Ramp] } else { &[Shape::Ramp] };
    for _ in 0..N_SLOPED_SEEDS {
        let scanner = Scanner::new(&joint);
        if !add_likeliest(&mut joint, &scanner, shapes) {
            break;
        }
    }
    (joint.solution().n_lasting() > known.n_lasting()).then_some(joint.state.solution)
}

/// A start with the other changes of a solution and the bends of a broken line, if it has several.
/// A rise between two flat stretches has no one bend that pays.
pub(super) fn with_broken_line(frame: &Frame, known: &Solution) -> Option<Solution> {
    if frame.form.order.differencing().degree() > 0 || !frame.allows(Shape::Ramp) {
        return None;
    }
    let mut start = known.keeping(|effect| effect.shape != Shape::Ramp).in_frame_of(frame.form);
    let Levels { positions, values, .. } = Levels::of(frame, &start)?;
    let white_variance = 0.5 * squared_differences(&values) / values.len() as f64;
    // There are at least two, and each must pay for both.
    let least_gain = 2.0 * seed_penalty(values.len()) * white_variance;
    let splits = Kinks::new(&values, FEWEST_SLOPE_VALUES).strongest(MOST_KINKS, least_gain);
    if splits.len() < 2 || start.effects.len() + splits.len() > frame.most_effects() {
        return None;
    }
    for split in splits {
        start.effects.push(Effect { shape: Shape::Ramp, position: positions[split] });
        start.sizes.push(0.0);
    }
    Some(Joint::new(frame, &start).into_solution())
}

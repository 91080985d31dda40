//! Screening for the holds, the fades and the transitions that are worth an exact test.
//!
//! Far from the ends of an even series, the information on a shape does not depend on where it
//! starts, and follows from the inverse autocovariances of the noise. That ranks all of them in a
//! few passes.

use std::ops::Range;

use timegrain_statespace::{Filter, Layout};

use super::joint::Joint;
use super::penalties::{Claim, Penalties};
use super::solution::Solution;
use crate::effect::{Effect, Shape};
use crate::splits::running_totals;

/// The decays that a fade may have. Neighbours differ by less than 3% in what they explain.
pub(super) const DECAYS: [f64; 14] =
    [0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.88, 0.9, 0.93, 0.95, 0.97, 0.98];
/// The screen tries every third of them.
const DECAY_STRIDE: usize = 3;
/// A fade must have so many time constants before the series ends, or it cannot be seen to fade.
const LEAST_TIME_CONSTANTS: f64 = 1.5;
/// A fade is over after so many. On a slope, one that outlasts any hold looks like a step and a bend,
/// unless the series is seen to go on for as long again.
const FADING_TIME_CONSTANTS: f64 = 3.0;
/// The screen tries lengths that grow by this factor, at starts a quarter of the length apart.
const LENGTH_GROWTH: f64 = 1.4;
const STARTS_PER_LENGTH: usize = 4;
/// The inverse autocovariances are taken from a series with this much room on either side.
const MARGIN: usize = 100;

/// The information on each temporary shape, over that on a spike.
pub(super) struct Screen {
    /// Indexed by the length of a hold.
    holds: Vec<f64>,
    /// Indexed by the length of a transition: by how much its information falls short of the mean
    /// of that of the steps which make it up.
    shortfalls: Vec<f64>,
    /// The information on a step, if the noise is differenced. Otherwise that grows without bound.
    jump: Option<f64>,
    /// One for each of the [`DECAYS`].
    fades: Vec<f64>,
    /// The sums of the information on a spike, over the positions before each.
    totals: Vec<f64>,
}

/// An effect and what it is expected to lower the criterion by.
#[derive(Debug, Clone, Copy)]
pub(super) struct Offer {
    pub effect: Effect,
    pub net_gain: f64,
}

/// What it would add to the sum of squares to start a step at each of some positions.
pub(super) struct Moves {
    /// The first of them.
    pub first: usize,
    pub losses: Vec<f64>,
}

impl Moves {
    /// The position with the least loss.
    pub fn best(&self) -> usize {
        let least =
            (0..self.losses.len()).min_by(|&i, &j| self.losses[i].total_cmp(&self.losses[j]));
        self.first + least.unwrap_or(0)
    }
}

impl Screen {
    pub fn new(joint: &Joint) -> Self {
        let longest = joint.frame.problem.longest_hold().max(1);
        let correlations = inverse_autocorrelations(joint, longest + MARGIN);
        let mut holds = vec![0.0];
        let mut edge = 1.0;
        for length in 1..=longest {
            holds.push(holds[length - 1] + edge);
            edge += 2.0 * correlations[length];
        }
        // The difference between two steps is a hold.
        let shortfall = |length: usize| {
            let distances = (1..length).map(|lag| (length - lag) as f64 * holds[lag]);
            distances.sum::<f64>() / (length * length).max(1) as f64
        };
        let shortfalls = (0..=longest).map(shortfall).collect();
        let lagged =
            correlations.iter().enumerate().map(|(lag, correlation)| lag as f64 * correlation);
        let jump = (joint.frame.form.order.d > 0).then(|| -lagged.sum::<f64>());
        let fade = |&decay: &f64| {
            let weighted = correlations.iter().rev().fold(0.0, |total, c| c + decay * total);
            (2.0 * weighted - 1.0) / (1.0 - decay * decay)
        };
        let totals = running_totals(joint.spike_information.values.iter().copied());
        Self { holds, shortfalls, jump, fades: DECAYS.iter().map(fade).collect(), totals }
    }

    /// The moves of effect `i` to the positions nearby, if it is a step. A step that keeps its size
    /// and moves is the old one and a hold, so this takes no pass of the filter.
    pub fn moves(&self, joint: &Joint, i: usize) -> Option<Moves> {
        let Solution { effects, sizes, .. } = joint.solution();
        let Effect { shape: Shape::Step, position } = effects[i] else {
            return None;
        };
        let problem = joint.frame.problem;
        let others = effects.iter().filter(|other| other.is_shift() && other.position != position);
        let reach = others
            .map(|other| other.position.abs_diff(position) / 2)
            .fold(self.holds.len() - 1, usize::min);
        let room = problem.room_for(Shape::Step);
        let first = position.saturating_sub(reach).max(room.start).min(position);
        let end = (position + reach + 1).min(room.end).max(position + 1);
        let loss = |t: usize| {
            let length = t.abs_diff(position);
            let score = joint.state.scores.steps[t] - joint.state.scores.steps[position];
            let of_spikes = (self.totals[t] - self.totals[position]).abs() / length.max(1) as f64;
            let loss = sizes[i] * (sizes[i] * self.holds[length] * of_spikes - 2.0 * score);
            if problem.x.is_present(t) { loss } else { f64::INFINITY }
        };
        Some(Moves { first, losses: (first..end).map(loss).collect() })
    }

    /// The likeliest hold that starts in `window`. `edge` is where a step would fit best, which is
    /// one end of any hold in noise that wanders.
    pub fn best_hold(
        &self,
        judge: &Judge,
        window: &Range<usize>,
        edge: Option<usize>,
    ) -> Option<Offer> {
        let n = self.totals.len() - 1;
        let longest = self.holds.len() - 1;
        let mut best = Best::default();
        for length in grid_of_lengths(longest) {
            let stride = (length / STARTS_PER_LENGTH).max(1);
            let least = judge.penalties.least(Shape::Hold(length));
            for start in
                (window.start..window.end.min((n + 1).saturating_sub(length))).step_by(stride)
            {
                self.try_hold(judge, start..start + length, least, &mut best);
            }
        }
        let around = |edge: usize, best: &mut Best| {
            for length in 2..=longest {
                let least = judge.penalties.least(Shape::Hold(length));
                if edge + length <= n {
                    self.try_hold(judge, edge..edge + length, least, best);
                }
                if edge >= length {
                    self.try_hold(judge, edge - length..edge, least, best);
                }
            }
        };
        edge.into_iter().for_each(|edge| around(edge, &mut best));
        for _ in 0..2 {
            around(best.offer?.effect.position, &mut best);
            around(best.offer?.effect.extent().end, &mut best);
        }
        best.offer
    }

    #[inline(always)]
    fn try_hold(&self, judge: &Judge, span: Range<usize>, least_penalty: f64, best: &mut Best) {
        let length = span.len();
        let sums = &judge.joint.state.scores.steps;
        let score = sums[span.start] - sums[span.end];
        let spike_information = (self.totals[span.end] - self.totals[span.start]) / length as f64;
        let information = self.holds[length] * spike_information;
        if !best.could_be_beaten(score * score, information * judge.variance, least_penalty) {
            return;
        }
        let x = judge.joint.frame.problem.x;
        // A hold that reaches the end and lasts is a step.
        let is_step = span.end == x.values.len() && length > 2;
        if !is_step && x.is_present(span.start) && x.is_present(span.end - 1) {
            let effect = Effect { shape: Shape::Hold(length), position: span.start };
            best.consider(judge.offer(effect, score, information));
        }
    }

    /// The likeliest transition that starts in `window`, among a few lengths and starts.
    pub fn best_transition(&self, judge: &Judge, window: &Range<usize>) -> Option<Offer> {
        let joint = judge.joint;
        let problem = joint.frame.problem;
        let steps = &joint.state.openings.as_ref()?.steps;
        let room = problem.room_for(Shape::Step);
        let first = window.start.max(room.start);
        let longest = self.holds.len() - 1;
        let end = room.end.min(window.end + longest).max(first);
        let scores = running_totals(joint.state.scores.steps[first..end].iter().copied());
        let informations = running_totals(steps.values[first..end].iter().copied());

        let try_transition = |span: Range<usize>, least_penalty: f64, best: &mut Best| {
            let length = span.len() as f64;
            let mean_of =
                |totals: &[f64]| (totals[span.end - first] - totals[span.start - first]) / length;
            let score = mean_of(&scores);
            let of_steps = mean_of(&informations);
            let shortfall = self.shortfalls[span.len()];
            let information = match self.jump {
                Some(jump) => of_steps * (1.0 - shortfall / jump),
                None => {
                    let of_spikes = (self.totals[span.end] - self.totals[span.start]) / length;
                    (of_steps - shortfall * of_spikes).max(of_steps / length)
                }
            };
            if best.could_be_beaten(score * score, information * judge.variance, least_penalty)
                && information > steps.floor
                && problem.x.is_present(span.start)
            {
                let effect = Effect { shape: Shape::Transition(span.len()), position: span.start };
                best.consider(judge.offer(effect, score, information));
            }
        };
        let mut best = Best::default();
        for length in grid_of_lengths(longest) {
            let least = judge.penalties.least(Shape::Transition(length));
            let starts = first..window.end.min((end + 1).saturating_sub(length));
            for start in starts.step_by((length / STARTS_PER_LENGTH).max(1)) {
                try_transition(start..start + length, least, &mut best);
            }
        }
        for _ in 0..2 {
            for length in 2..=longest {
                let least = judge.penalties.least(Shape::Transition(length));
                let span = best.offer?.effect.extent();
                if span.start + length <= end {
                    try_transition(span.start..span.start + length, least, &mut best);
                }
                if span.end >= first + length {
                    try_transition(span.end - length..span.end, least, &mut best);
                }
            }
        }
        best.offer
    }

    /// The likeliest fade that starts in `window`, among a few decays.
    pub fn best_fade(&self, judge: &Judge, window: &Range<usize>) -> Option<Offer> {
        let joint = judge.joint;
        let mut best = Best::default();
        for (&decay, factor) in DECAYS.iter().zip(&self.fades).skip(1).step_by(DECAY_STRIDE) {
            let shape = Shape::Fade(decay);
            let least = judge.penalties.least(shape);
            let end = window.end.min(fade_room(joint, decay));
            if end <= window.start {
                continue;
            }
            let mut score = joint.state.scores.of(Effect { shape, position: end });
            for position in (window.start..end).rev() {
                score = joint.state.scores.spike(position) + decay * score;
                let information = factor * joint.spike_information.values[position];
                if best.could_be_beaten(score * score, information * judge.variance, least)
                    && joint.frame.problem.x.is_present(position)
                {
                    best.consider(judge.offer(Effect { shape, position }, score, information));
                }
            }
        }
        best.offer
    }
}

fn grid_of_lengths(longest: usize) -> impl Iterator<Item = usize> {
    let next = |&length: &usize| Some((length as f64 * LENGTH_GROWTH).ceil() as usize);
    std::iter::successors(Some(2), next).take_while(move |&length| length <= longest)
}

/// A fade with this decay may start before this position.
pub(super) fn fade_room(joint: &Joint, decay: f64) -> usize {
    let problem = joint.frame.problem;
    let time_constant = 1.0 / (1.0 - decay);
    if time_constant > problem.longest_hold() as f64 {
        return 0;
    }
    let is_slow = FADING_TIME_CONSTANTS * time_constant > problem.longest_hold() as f64;
    let n_time_constants = if is_slow && joint.frame.is_sloped() {
        2.0 * FADING_TIME_CONSTANTS
    } else {
        LEAST_TIME_CONSTANTS
    };
    problem.len().saturating_sub((n_time_constants * time_constant) as usize)
}

/// What turns an effect's score into an offer.
pub(super) struct Judge<'a> {
    pub joint: &'a Joint<'a>,
    pub penalties: &'a Penalties,
    /// The variance in which gains are measured.
    pub variance: f64,
}

impl Judge<'_> {
    pub fn offer(&self, effect: Effect, score: f64, information: f64) -> Offer {
        let claim = Claim { effect, is_rise: score > 0.0, information };
        let others = &self.joint.solution().effects;
        let penalty = self.penalties.penalty(self.joint, claim, others, self.variance);
        Offer { effect, net_gain: score * score / information / self.variance - penalty }
    }
}

/// The best offer so far.
#[derive(Default)]
pub(super) struct Best {
    pub offer: Option<Offer>,
}

impl Best {
    /// An offer that gains less than this share of its penalty is not worth a look.
    const LEAST_SHARE: f64 = 0.4;

    /// Whether a gain of `numerator / denominator` might be the best, if it pays the least penalty.
    #[inline(always)]
    pub fn could_be_beaten(&self, numerator: f64, denominator: f64, least_penalty: f64) -> bool {
        let bar = self.offer.map_or(0.0, |offer| offer.net_gain + least_penalty);
        denominator > 0.0 && numerator > denominator * bar.max(Self::LEAST_SHARE * least_penalty)
    }

    pub fn consider(&mut self, offer: Offer) {
        if self.offer.is_none_or(|best| offer.net_gain > best.net_gain) {
            self.offer = Some(offer);
        }
    }
}

/// The middle row of the noise's precision matrix from its diagonal on, over that entry.
fn inverse_autocorrelations(joint: &Joint, n_lags: usize) -> Vec<f64> {
    let differencing = joint.frame.form.order.differencing();
    let middle = n_lags + differencing.degree();
    let n_observations = 2 * middle + 1;
    let layout = Layout::Even { differencing, n_observations };
    let n_innovations = layout.n_innovations();
    let mut filter = Filter::<f64>::exact(&layout, &joint.solution().arma());

    let mut row = vec![0.0; n_observations];
    row[middle] = 1.0;
    let column = layout.column(row.clone());
    filter.whiten(&column, &mut row[n_observations - n_innovations..]);
    filter.pulse_scores(&mut row, n_innovations);
    row[middle..].iter().map(|entry| entry / row[middle]).collect()
}

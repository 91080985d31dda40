//! Finding the effect, or the spikes, that would lower the criterion most.

use std::ops::Range;

use super::joint::Joint;
use super::penalties::{Claim, Penalties};
use super::problem::Problem;
use super::screen::{Best, DECAYS, Judge, Offer, Screen, fade_room};
use crate::effect::{Effect, Shape};

/// A spike is taken only if it is the strongest within so many values. Its neighbours share its
/// residuals, and are judged once it is gone.
const SPIKE_REACH: usize = 3;
/// The screen misjudges a temporary change by less than this share of its gain, as a rule.
const SCREEN_ERROR: f64 = 0.25;
/// The robust variance is as precise as the plain one from this share of the values. With it,
/// Gaussian noise gives spikes at their nominal rate in the study of unchanged series.
const ROBUST_EFFICIENCY: f64 = 0.6;

/// Scans a regression, whose noise model must stay as it was when this was made.
pub(super) struct Scanner {
    pub penalties: Penalties,
    pub screen: Screen,
    /// The robust variance, raised for the error in its estimate.
    variance: f64,
}

impl Scanner {
    pub fn new(joint: &Joint) -> Self {
        let penalties = Penalties::of(joint);
        // A statistic over an estimated variance follows Student's t, whose quantile this gives.
        let degrees = ROBUST_EFFICIENCY * joint.frame.degrees_of_freedom(joint.solution());
        let exponent = (penalties.least(Shape::Hold(1)) / degrees).min(3.0);
        let variance = penalties.yardstick.variance * exponent.exp_m1() / exponent;
        Self { penalties, screen: Screen::new(joint), variance }
    }

    fn judge<'a>(&'a self, joint: &'a Joint) -> Judge<'a> {
        Judge { joint, penalties: &self.penalties, variance: self.variance }
    }

    /// The best effect but a spike that starts in `window`.
    pub fn best_effect(&self, joint: &mut Joint, window: &Range<usize>) -> Option<Offer> {
        let step = self.best_lasting(joint, Shape::Step, window);
        let ramp = self.best_lasting(joint, Shape::Ramp, window);
        let mut best = Best::default();
        step.into_iter().chain(ramp).for_each(|offer| best.consider(offer));
        let judge = self.judge(joint);
        let mut screened = Vec::new();
        if joint.frame.allows(Shape::Hold(2)) {
            let edge = step.map(|offer| offer.effect.position);
            screened.extend(self.screen.best_hold(&judge, window, edge));
            screened.extend(self.screen.best_fade(&judge, window));
        }
        if joint.frame.allows(Shape::Step) {
            screened.extend(self.screen.best_transition(&judge, window));
        }
        for screened in screened {
            let least_penalty = self.penalties.least(screened.effect.shape);
            let hoped = screened.net_gain + SCREEN_ERROR * (screened.net_gain + least_penalty);
            if hoped > best.offer.map_or(0.0, |offer| offer.net_gain.max(0.0)) {
                self.refined(joint, screened.effect)
                    .into_iter()
                    .for_each(|offer| best.consider(offer));
            }
        }
        best.offer
    }

    /// The best step or ramp that starts in `window`.
    pub fn best_lasting(
        &self,
        joint: &Joint,
        shape: Shape,
        window: &Range<usize>,
    ) -> Option<Offer> {
        let problem = joint.frame.problem;
        let openings = joint.state.openings.as_ref()?;
        let is_ramp = shape == Shape::Ramp;
        if !joint.frame.allows(shape) {
            return None;
        }
        let information = if is_ramp { &openings.ramps } else { &openings.steps };
        let room = problem.room_for(shape);
        let positions = room.start.max(window.start)..room.end.min(window.end);
        if positions.is_empty() {
            return None;
        }

        let judge = self.judge(joint);
        let least_penalty = self.penalties.least(shape);
        let scores = &joint.state.scores;
        let mut ramp_score = scores.of(Effect { shape, position: positions.end });
        let mut ratios = Vec::with_capacity(positions.len());
        for position in positions.clone().rev() {
            ramp_score += scores.steps[position];
            let score = if is_ramp { ramp_score } else { scores.steps[position] };
            ratios.push(information.gain(position, score) / self.variance);
        }
        ratios.reverse();

        // Starting from the highest gain leaves few others whose penalty must be worked out.
        let highest = (0..ratios.len()).max_by(|&i, &j| ratios[i].total_cmp(&ratios[j]))?;
        let mut best = Best::default();
        for i in [highest].into_iter().chain(0..ratios.len()) {
            let position = positions.start + i;
            if best.could_be_beaten(ratios[i], 1.0, least_penalty)
                && problem.x.is_present(position)
                && (!is_ramp || Problem::is_clear_of_ramps(position, &joint.solution().effects))
            {
                let information = information.values[position];
                let size_of_score = (ratios[i] * self.variance * information).sqrt();
                best.consider(judge.offer(Effect { shape, position }, size_of_score, information));
            }
        }
        best.offer
    }

    /// The exact offer of a temporary change. A fade's decay moves to the best one nearby.
    fn refined(&self, joint: &mut Joint, effect: Effect) -> Option<Offer> {
        let mut best = self.exact_offer(joint, effect)?;
        let Shape::Fade(decay) = effect.shape else {
            return Some(best);
        };
        let (faster, rest) = DECAYS.split_at(DECAYS.partition_point(|&other| other < decay));
        let slower: Vec<f64> = rest[1..].to_vec();
        for decays in [slower, faster.iter().rev().copied().collect()] {
            for decay in decays {
                let fits = effect.position < fade_room(joint, decay);
                let other = Effect { shape: Shape::Fade(decay), ..effect };
                match fits.then(|| self.exact_offer(joint, other)).flatten() {
                    Some(offer) if offer.net_gain > best.net_gain => best = offer,
                    _ => break,
                }
            }
        }
        Some(best)
    }

    fn exact_offer(&self, joint: &mut Joint, effect: Effect) -> Option<Offer> {
        let information = joint.information_on_new(effect)?;
        Some(self.judge(joint).offer(effect, joint.state.scores.of(effect), information))
    }

    /// The spikes in `window` that would each lower the criterion by more than `least_net_gain`.
    pub fn new_spikes(
        &self,
        joint: &Joint,
        window: &Range<usize>,
        least_net_gain: f64,
    ) -> Vec<usize> {
        let scores = &joint.state.scores;
        let information = &joint.spike_information;
        let gain = |t: usize| information.gain(t, scores.spike(t));
        let least_gain = (self.penalties.least(Shape::Hold(1)) + least_net_gain) * self.variance;
        let judge = self.judge(joint);
        let is_spike = |&t: &usize| {
            let neighbours =
                t.saturating_sub(SPIKE_REACH)..information.values.len().min(t + SPIKE_REACH + 1);
            gain(t) > least_gain
                && neighbours.into_iter().all(|other| gain(other) <= gain(t))
                && !joint.solution().spikes.contains_key(&t)
                && joint.frame.problem.x.is_present(t)
                && judge.offer(Effect::spike(t), scores.spike(t), information.values[t]).net_gain
                    > least_net_gain
        };
        window.clone().filter(is_spike).collect()
    }

    /// The spikes that were set aside, and no longer pay for themselves.
    pub fn weak_spikes(&self, joint: &Joint) -> Vec<usize> {
        let is_weak = |&t: &usize| {
            let information = joint.spike_information.values[t];
            let score = joint.spike_size(t) * information;
            self.judge(joint).offer(Effect::spike(t), score, information).net_gain < 0.0
        };
        joint.solution().spikes.keys().copied().filter(is_weak).collect()
    }
}

impl Joint<'_> {
    /// Effect `i` as the penalties take it.
    pub(super) fn claim(&self, i: usize) -> Claim {
        let solution = self.solution();
        Claim {
            effect: solution.effects[i],
            is_rise: solution.sizes[i] > 0.0,
            information: self.information(i),
        }
    }

    /// The spike at `t` as the penalties take it.
    pub(super) fn spike_claim(&self, t: usize) -> Claim {
        Claim {
            effect: Effect::spike(t),
            is_rise: self.spike_size(t) > 0.0,
            information: self.spike_information.values[t],
        }
    }
}

//! What each effect must add to the likelihood ratio.
//!
//! A penalty is the level that the strongest effect of its shape exceeds by chance, in a share of
//! unchanged series. It comes from the law of the maximum of a Gaussian process (Siegmund 1988),
//! so nothing is simulated.

use super::frame::Frame;
use super::joint::Joint;
use super::problem::{KNOWN_DATE_REACH, Problem};
use super::yardstick::Yardstick;
use crate::effect::{Effect, Shape};
use crate::law::{ScanLaw, shortness};

/// Lone spikes get this share of alpha. Holds and fades, whose penalties are higher, use the rest.
const SPIKE_SHARE: f64 = 0.5;
/// A hold pays a spike's penalty, twice the logarithm of its length, and this. In a random walk,
/// where each length is a new test, all holds together then pass a third as often as spikes do.
const HOLD_SURCHARGE: f64 = 4.0;
/// A fade pays a spike's penalty and this. A slow fade is much like a step, and at half of this it
/// would take the place of one true step in twenty.
const FADE_SURCHARGE: f64 = 8.0;
/// Two steps close together pay this more than a hold, or else they would be a cheap way to fit
/// one. The level after them must then plainly differ from that before.
const PAIR_SURCHARGE: f64 = 10.0;
/// The k-th lasting change is tested at k times the level, as in Benjamini and Hochberg's
/// procedure, up to this k. Later ones pay in full, or else a staircase could fit a random walk.
const LARGEST_DISCOUNT: usize = 2;
/// A ramp pays this more than its scan asks. Persistent noise bends far more often than its fitted
/// model says, and with this the study's unchanged series seldom get a ramp.
const RAMP_SURCHARGE: f64 = 9.0;
/// The scan's threshold already allows for where a step lies, so this much of [`shortness`] is given
/// back. It is about its mean over the dates.
const USUAL_SHORTNESS: f64 = 0.5;
/// Each coefficient of the mean biases the estimate of the noise's persistence downwards, which
/// inflates a lasting effect's ratio by about this over the length: 2 for each of the three
/// AR coefficients that stationary noise has (after Kendall 1954).
const PERSISTENCE_BIAS: f64 = 6.0;
/// At most so many lasting effects count among those coefficients. With more, a series that has
/// many true steps would lose them.
const MOST_BIASING_EFFECTS: usize = 2;

/// The law of one shape's scan, and its threshold.
#[derive(Debug, Clone)]
struct Scan {
    law: ScanLaw,
    threshold: f64,
}

impl Scan {
    fn new(law: ScanLaw, chance: f64) -> Self {
        Self { threshold: law.threshold(chance), law }
    }

    /// The chance of exceeding the threshold by so much.
    fn survival(&self, excess: f64) -> f64 {
        self.law.survival(self.threshold + excess)
    }
}

/// An effect, with what its penalty depends on.
#[derive(Debug, Clone, Copy)]
pub(super) struct Claim {
    pub effect: Effect,
    /// Whether its size is above zero.
    pub is_rise: bool,
    /// The information on its size.
    pub information: f64,
}

/// The penalties under one noise model.
pub(super) struct Penalties {
    spikes: Scan,
    steps: Scan,
    /// Of the steps at about the date of a change in variance, for which no search is needed.
    dated_steps: Scan,
    ramps: Scan,
    /// By how much estimating the noise and the baseline inflates a likelihood ratio.
    small_sample_factor: f64,
    /// The same for a lasting effect, which is sensitive to the estimate of the persistence.
    lasting_factor: f64,
    /// The share of alpha that lasting changes in the mean get.
    share_of_alpha: f64,
    longest_hold: usize,
    skewness: f64,
    pub yardstick: Yardstick,
}

impl Penalties {
    pub fn of(joint: &Joint) -> Self {
        let Frame { problem, design, form, .. } = joint.frame;
        let n = design.n_innovations;
        let chance = problem.alpha * problem.kinds.share_of_means();
        let n_differences = form.order.d + form.order.seasonal_d;
        let level = if n_differences == 0 { level_information(joint) } else { 0.0 };
        let steps = ScanLaw::of_steps(n, level);
        // A ramp's statistic is smoother than that of a step in white noise, until the second
        // difference makes it a spike.
        let ramps =
            if n_differences < 2 { ScanLaw::of_steps(n, 1.0) } else { ScanLaw::independent(n) };
        let n_coefficients = design.regressors.len() + joint.solution().params.len();
        let small_sample_factor = n as f64
            / n.saturating_sub(n_coefficients).max(1) as f64
            / (1.0 - problem.texture.leverage.min(0.5));
        let n_effects = joint.solution().n_lasting().clamp(1, MOST_BIASING_EFFECTS);
        let n_biasing = if n_differences == 0 { design.regressors.len() + n_effects } else { 0 };
        Self {
            spikes: Scan::new(ScanLaw::independent(n), SPIKE_SHARE * problem.alpha),
            steps: Scan::new(steps, chance),
            dated_steps: Scan::new(ScanLaw::independent(2 * KNOWN_DATE_REACH + 1), chance),
            ramps: Scan::new(ramps, chance),
            small_sample_factor,
            lasting_factor: 1.0 + PERSISTENCE_BIAS * n_biasing as f64 / n as f64,
            share_of_alpha: chance / problem.alpha,
            longest_hold: problem.longest_hold(),
            skewness: problem.texture.skewness,
            yardstick: Yardstick::of(joint),
        }
    }

    /// About the least that an effect of this shape pays.
    pub fn least(&self, shape: Shape) -> f64 {
        self.threshold(shape) * self.small_sample_factor
    }

    fn threshold(&self, shape: Shape) -> f64 {
        match shape {
            Shape::Step => self.steps.threshold,
            Shape::Transition(length) => {
                self.steps.threshold + 2.0 * (length as f64).ln() + HOLD_SURCHARGE
            }
            Shape::Ramp => self.ramps.threshold + RAMP_SURCHARGE,
            Shape::Hold(1) => self.spikes.threshold,
            Shape::Hold(length) => {
                self.spikes.threshold + 2.0 * (length as f64).ln() + HOLD_SURCHARGE
            }
            Shape::Fade(_) => self.spikes.threshold + FADE_SURCHARGE,
        }
    }

    /// What an effect pays beside the `others`, where gains are measured in this `variance`.
    pub fn penalty(&self, joint: &Joint, claim: Claim, others: &[Effect], variance: f64) -> f64 {
        let Effect { shape, position } = claim.effect;
        let mut threshold = self.threshold(shape);
        if claim.effect.is_shift() {
            threshold += self.placement_cost(joint.frame, position, others);
        }
        threshold * self.inflation(joint, claim, variance)
    }

    /// What a shift pays, or is spared, for where it lies.
    fn placement_cost(&self, frame: &Frame, position: usize, others: &[Effect]) -> f64 {
        let n = frame.problem.len();
        let starts = || others.iter().filter(|other| other.is_shift()).map(|other| other.position);
        let since = starts().filter(|&start| start < position).map(|start| position - start).min();
        let until = starts().filter(|&start| start > position).map(|start| start - position).min();
        let nearest = since.into_iter().chain(until).min();
        if let Some(distance) = nearest.filter(|&distance| distance <= self.longest_hold) {
            let pair = self.threshold(Shape::Hold(distance.max(2))) + PAIR_SURCHARGE;
            (0.5 * pair - self.steps.threshold).max(0.0)
        } else if frame.problem.is_known_date(position) {
            -self.search_cost()
        } else if frame.form.order.d == 0 {
            shortness(since.unwrap_or(position), until.unwrap_or(n - position), n) - USUAL_SHORTNESS
        } else {
            0.0
        }
    }

    /// The part of a step's penalty that is due to the search over all dates.
    fn search_cost(&self) -> f64 {
        (self.steps.threshold - self.dated_steps.threshold).max(0.0)
    }

    /// By how much the likelihood ratio of an effect overstates the evidence for it.
    pub fn inflation(&self, joint: &Joint, claim: Claim, variance: f64) -> f64 {
        let position = claim.effect.position;
        let spike_information = &joint.spike_information;
        let support =
            claim.information / spike_information.values[position].max(spike_information.floor);
        let by_volatility = self.yardstick.inflation(variance, position, support);
        let is_lasting = claim.effect.is_lasting();
        let by_skewness = self.skewness_inflation(claim, support);
        let factor = if is_lasting { self.lasting_factor } else { 1.0 };
        factor * self.small_sample_factor * by_volatility.max(by_skewness)
    }

    /// By how much the long upper tail of counts raises the threshold for a mean of so many.
    fn skewness_inflation(&self, claim: Claim, support: f64) -> f64 {
        if self.skewness == 0.0 {
            return 1.0;
        }
        // This is the Cornish-Fisher expansion of the upper quantile.
        let threshold = self.threshold(claim.effect.shape);
        let quantile =
            threshold.sqrt() + self.skewness / support.max(1.0).sqrt() * (threshold - 1.0) / 6.0;
        let rise = quantile * quantile - threshold;
        // A lasting effect may go either way, and its lower tail is as much thinner.
        let cost = match (claim.effect.is_lasting(), claim.is_rise) {
            (true, _) => rise + 2.0 * (0.5 + 0.5 * (-rise).exp()).ln(),
            (false, true) => rise,
            (false, false) => 0.0,
        };
        1.0 + cost / threshold
    }

    /// What turns that chance into a p-value for any lasting change, where so many were found.
    pub fn level_factor(&self, n_lasting: usize) -> f64 {
        1.0 / self.share_of_alpha / level_multiple(n_lasting)
    }

    /// The chance that an unchanged series has such an effect with so high a ratio. A shape that
    /// has a length or a decay counts as a step or a spike that exceeds its penalty by as much.
    pub fn survival(&self, problem: &Problem, effect: Effect, ratio: f64) -> f64 {
        let excess = ratio - self.threshold(effect.shape);
        let is_dated = effect.is_shift() && problem.is_known_date(effect.position);
        match effect.shape {
            Shape::Ramp => self.ramps.survival(excess),
            _ if is_dated => self.dated_steps.survival(excess + self.search_cost()),
            Shape::Step | Shape::Transition(_) => self.steps.survival(excess),
            Shape::Hold(_) | Shape::Fade(_) => self.spikes.survival(excess) / SPIKE_SHARE,
        }
    }
}

/// How many times the level at which the first is tested, the last of so many lasting changes is.
pub(super) fn level_multiple(n_lasting: usize) -> f64 {
    n_lasting.clamp(1, LARGEST_DISCOUNT) as f64
}

/// What is taken off the penalties of so many lasting changes together.
pub(super) fn discount(n_lasting: usize) -> f64 {
    (1..=n_lasting.min(LARGEST_DISCOUNT)).map(|k| 2.0 * level_multiple(k).ln()).sum()
}

/// The information that each value gives on the level of stationary noise, over that on a spike.
pub(super) fn level_information(joint: &Joint) -> f64 {
    let model = joint.solution().arma();
    let gain = (1.0 - model.ar.iter().sum::<f64>()) / (1.0 + model.ma.iter().sum::<f64>());
    let spike_information = 1.0 + model.ar.iter().map(|ar| ar * ar).sum::<f64>();
    (gain * gain / spike_information).min(1.0)
}

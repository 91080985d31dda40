//! Telling a spike from the edge of a step.
//!
//! A *patch* is a run of values that is too short to be a regime. It is a spike if it
//! lies far from its interpolation, and explains more than any step at or near its edges does.
//! Positions are counted among the observations that are present.

use std::ops::Range;

use timegrain_arima::sample::Sample;
use timegrain_numerics::linear::dot;
use timegrain_series::{Observed, Shape};
use timegrain_statespace::Arma;

use super::scale::Limits;
use crate::shifts::scan::ExactScan;
use crate::shifts::{SHORTEST_PLAIN_REGIME, SHORTEST_REGIME, shortest_regime};

/// A round takes only the patches that explain this share of what the strongest does. A spike's
/// echo one season away explains at most half as much as the spike.
const LEAST_SHARE_OF_STRONGEST: f64 = 0.55;
/// A step is *plain* if it explains this many times what a spike must, which chance never gives it.
/// Only then is it fitted beside the spikes, since a doubtful step would have the values that speak
/// against it set aside. At 1, the panel study's p-values below 0.001 came 2.6 times too often.
const PLAIN_STEP_FACTOR: f64 = 3.0;
/// A patch may belong to a step within so many positions. A step that lasts longer, and is high enough
/// for a patch of it to stand out, is plain.
const STEP_REACH: usize = 2 * SHORTEST_REGIME;
/// Beside a fitted step, a patch and a second step may be the same regressor. This lets the patch
/// win such a tie, whatever the rounding.
const TIE_TOLERANCE: f64 = 1e-6;
/// A round measures so many patches exactly, the strongest, at one pass of the filter each. That
/// costs about as much as the round's fit, and the others wait for a later round.
const MOST_REMEASURED: usize = 50;

/// The strongest effects in a series.
pub(super) enum Finding {
    /// No effect passes the limit.
    Nothing,
    /// A plain step starts at this observation, and explains as much as any spike.
    Step(usize),
    /// The largest spikes.
    Spikes {
        /// Their observations.
        positions: Vec<usize>,
        /// The share of the residual sum of squares that they explain.
        share: f64,
    },
}

/// A patch, and the fall in the residual sum of squares when it is fitted.
struct Patch {
    members: Range<usize>,
    rss_drop: f64,
}

/// The regressions on a pulse and on a step at each position.
pub(super) struct Evidence<'a> {
    sample: &'a Sample,
    model: &'a Arma,
    /// The observation at each position.
    observations: Vec<usize>,
    /// The score of a step at each position. That of a patch is the difference of two.
    step_scores: Vec<f64>,
    step_information: Vec<f64>,
    pulse_information: Vec<f64>,
    /// For each length from 1 on, the information of a patch over the sum of its pulses'.
    patch_factors: Vec<f64>,
    /// The positions at which a step leaves a whole regime on either side.
    lasting: Range<usize>,
    limits: Limits,
    rss: f64,
}

impl<'a> Evidence<'a> {
    /// Scans the sample of `x` under this model.
    pub fn gather(x: &Observed, sample: &'a Sample, model: &'a Arma) -> Self {
        let mut scan = ExactScan::new(&sample.design, Shape::Step);
        scan.set_model(model);
        let n = (0..x.values.len()).filter(|&t| x.is_present(t)).count();
        let patch_factors = patch_factors(x, &scan, n);
        let mut residuals = vec![0.0; sample.design.n_innovations];
        scan.regression.residuals(&sample.values, &mut residuals);
        let rss = dot(&residuals, &residuals);
        let limits = Limits::new(x, &sample.design.layout, residuals, n);

        let step_information = without_gaps(x, scan.trials.information.clone());
        scan.set_shape(Shape::Pulse);
        scan.scan(&sample.values);
        drop(scan.regression);
        let shortest = shortest_regime(n);
        Self {
            sample,
            model,
            observations: (0..x.values.len()).filter(|&t| x.is_present(t)).collect(),
            step_scores: sums_to_end(without_gaps(x, scan.trials.pulse_scores)),
            step_information,
            pulse_information: without_gaps(x, scan.trials.information),
            patch_factors,
            lasting: shortest..n + 1 - shortest,
            limits,
            rss,
        }
    }

    /// What a step at position `i` explains, or zero if either regime would be too short.
    fn step_drop(&self, i: usize) -> f64 {
        if self.lasting.contains(&i) || self.bounds_short_regime(i) {
            self.step_scores[i].powi(2) / self.step_information[i]
        } else {
            0.0
        }
    }

    /// Whether the few values between position `i` and the nearer end are each far out, which is when
    /// leaving out the first or the last of them loses as much as a spike explains.
    fn bounds_short_regime(&self, i: usize) -> bool {
        let regime = if i < self.lasting.start { 0..i } else { i..self.observations.len() };
        if regime.len() < SHORTEST_PLAIN_REGIME {
            return false;
        }
        let without_first = self.patch(regime.start + 1..regime.end).rss_drop;
        let without_last = self.patch(regime.start..regime.end - 1).rss_drop;
        self.limits.is_passed(self.patch(regime).rss_drop - without_first.max(without_last), i)
    }

    /// The largest spikes, or else a plain step if it is stronger and the caller `wants_step`.
    pub fn strongest(&self, wants_step: bool) -> Finding {
        let mut patches = self.spikes();
        if !self.sample.design.layout.is_even() {
            patches = self.remeasured(patches);
        }
        let largest_drop = patches.first().map_or(0.0, |patch| patch.rss_drop);
        let steps = (0..self.observations.len()).map(|i| (i, self.step_drop(i)));
        match steps.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((i, drop)) if wants_step && self.is_plain_step(i) && drop >= largest_drop => {
                Finding::Step(self.observations[i])
            }
            _ if patches.is_empty() => Finding::Nothing,
            _ => self.separate_spikes(&patches, LEAST_SHARE_OF_STRONGEST * largest_drop),
        }
    }

    /// The patches that explain `least_drop`, but for those beside a stronger one, whose neighbours
    /// look like spikes until it is replaced. The strongest patch must come first.
    fn separate_spikes(&self, patches: &[Patch], least_drop: f64) -> Finding {
        let n = self.observations.len();
        let reach = shortest_regime(n);
        let mut is_near_spike = vec![false; n];
        let mut positions = Vec::new();
        let mut share = 0.0;
        for Patch { members, rss_drop } in patches {
            if *rss_drop >= least_drop && !is_near_spike[members.clone()].contains(&true) {
                positions.extend(&self.observations[members.clone()]);
                share += rss_drop / self.rss;
                let near = members.start.saturating_sub(reach)..n.min(members.end + reach);
                is_near_spike[near].fill(true);
            }
        }
        Finding::Spikes { positions, share }
    }

    /// All the patches that are spikes, the strongest first. They may overlap.
    fn spikes(&self) -> Vec<Patch> {
        let n = self.observations.len();
        let mut spikes = Vec::new();
        for length in 1..=self.patch_factors.len() {
            let patches = (0..=n - length).map(|start| self.patch(start..start + length));
            spikes.extend(patches.filter(|patch| self.is_spike(patch)));
        }
        sort_by_strength(&mut spikes);
        spikes
    }

    /// Those of the `spikes` that remain so when measured exactly, the strongest first.
    ///
    /// Beside gaps, and with unequal weights or spans, the patch factors may be wrong several times
    /// over. A single value needs no factor.
    fn remeasured(&self, spikes: Vec<Patch>) -> Vec<Patch> {
        let (mut exact, runs): (Vec<_>, Vec<_>) =
            spikes.into_iter().partition(|patch| patch.members.len() == 1);
        if runs.is_empty() {
            return exact;
        }
        let mut scan = ExactScan::new(&self.sample.design, Shape::Pulse);
        scan.regression.set_model(self.model);
        for Patch { members, .. } in runs.into_iter().take(MOST_REMEASURED) {
            let information = patch_information(&scan, &self.observations[members.clone()]);
            let patch = Patch { rss_drop: self.score(&members).powi(2) / information, members };
            if self.is_spike(&patch) {
                exact.push(patch);
            }
        }
        sort_by_strength(&mut exact);
        exact
    }

    #[inline]
    fn is_spike(&self, patch: &Patch) -> bool {
        self.limits.is_passed(patch.rss_drop, patch.members.start) && !self.is_part_of_step(patch)
    }

    /// Whether the patch only belongs to a step that starts at one of its edges, or near them.
    fn is_part_of_step(&self, patch: &Patch) -> bool {
        let Range { start, end } = patch.members;
        let last = self.observations.len() - 1;
        let before = start.saturating_sub(STEP_REACH)..=start;
        let after = end..=last.min(end + STEP_REACH);
        before.chain(after).any(|i| self.is_explained_by_step(patch, i))
    }

    /// Whether a step at position `i` explains more than the patch.
    ///
    /// One value that is far out can carry a step by itself. It counts as a spike unless the step
    /// stands without it, or the noise is so persistent that any large innovation looks like a step.
    fn is_explained_by_step(&self, patch: &Patch, i: usize) -> bool {
        let Range { start, end } = patch.members;
        let lead = self.step_drop(i) - patch.rss_drop;
        let is_edge = i == start || i == end;
        lead > TIE_TOLERANCE * patch.rss_drop
            && (patch.members.len() > 1
                || self.limits.is_passed(lead, i)
                || is_edge && self.step_information[i] < self.pulse_information[i])
    }

    fn is_plain_step(&self, i: usize) -> bool {
        self.limits.is_passed(self.step_drop(i) / PLAIN_STEP_FACTOR, i)
    }

    /// A patch at either end of the series is a step, whose information is known exactly.
    #[inline]
    fn patch(&self, members: Range<usize>) -> Patch {
        let information = if members.end == self.observations.len() {
            self.step_information[members.start]
        } else if members.start == 0 {
            self.step_information[members.end]
        } else {
            let of_pulses: f64 = self.pulse_information[members.clone()].iter().sum();
            self.patch_factors[members.len() - 1] * of_pulses
        };
        Patch { rss_drop: self.score(&members).powi(2) / information, members }
    }

    #[inline]
    fn score(&self, members: &Range<usize>) -> f64 {
        self.step_scores[members.start] - self.step_scores.get(members.end).unwrap_or(&0.0)
    }
}

fn sort_by_strength(patches: &mut [Patch]) {
    patches.sort_by(|a, b| b.rss_drop.total_cmp(&a.rss_drop));
}

/// The squared length of a whitened patch at these observations.
fn patch_information(scan: &ExactScan<f64>, observations: &[usize]) -> f64 {
    let column = scan.pulses(observations, &vec![1.0; observations.len()]);
    let mut whitened = vec![0.0; scan.trials.design.n_innovations];
    scan.regression.filter.whiten(&column, &mut whitened);
    dot(&whitened, &whitened)
}

/// Of one value for each observation, those of the observations that are present.
fn without_gaps(x: &Observed, mut values: Vec<f64>) -> Vec<f64> {
    let mut is_present = (0..).map(|t| x.is_present(t));
    values.retain(|_| is_present.next() == Some(true));
    values
}

/// Adds to each value all those after it.
fn sums_to_end(mut values: Vec<f64>) -> Vec<f64> {
    let mut total = 0.0;
    for value in values.iter_mut().rev() {
        total += *value;
        *value = total;
    }
    values
}

/// For each length of a patch, its information over the sum of its pulses'.
///
/// In an even series that hardly depends on the position, so it is measured once, in the middle.
fn patch_factors(x: &Observed, scan: &ExactScan<f64>, n_present: usize) -> Vec<f64> {
    let present = (0..x.values.len()).filter(|&t| x.is_present(t));
    let longest = shortest_regime(n_present).saturating_sub(1).max(1);
    let middle: Vec<usize> = present.skip(n_present / 2).take(longest).collect();
    let information = |members: &[usize]| patch_information(scan, members);
    let mut factors = vec![1.0];
    let mut total = information(&middle[..1]);
    for length in 2..=longest {
        total += information(&middle[length - 1..length]);
        factors.push(information(&middle[..length]) / total);
    }
    factors
}

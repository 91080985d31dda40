//! Telling a spike from the edge of a step.
//!
//! A *patch* is a run of values that is too short to be a regime. It is a spike if it
//! lies far from its interpolation, and explains more than a step at either of its edges does.
//! Positions are counted among the observations that are present.

use std::ops::Range;

use timegrain_arima::sample::Sample;
use timegrain_numerics::linear::{dot, sum};
use timegrain_series::{Observed, Shape};

use super::scale::{local_scales, spike_limit};
use crate::shifts::scan::ExactScan;
use crate::shifts::{SHORTEST_PLAIN_REGIME, shortest_regime};

/// A round takes only the patches that explain this share of what the strongest does. A spike's
/// echo one season away explains at most half as much as the spike.
const LEAST_SHARE_OF_STRONGEST: f64 = 0.55;
/// A step is *plain* if it explains this many times what a spike must, which chance never gives it.
/// Only then is it fitted beside the spikes, since a doubtful step would have the values that speak
/// against it set aside. At 1, the panel study's p-values below 0.001 came 2.6 times too often.
const PLAIN_STEP_FACTOR: f64 = 3.0;
/// Beside a fitted step, a patch and a second step may be the same regressor. This lets the patch
/// win such a tie, whatever the rounding.
const TIE_TOLERANCE: f64 = 1e-6;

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
pub(super) struct Evidence {
    /// The observation at each position.
    observations: Vec<usize>,
    pulse_scores: Vec<f64>,
    pulse_information: Vec<f64>,
    step_information: Vec<f64>,
    /// What a step at each position explains, or zero if it would not last.
    step_drops: Vec<f64>,
    /// For each length from 1 on, the information of a patch over the sum of its pulses'.
    patch_factors: Vec<f64>,
    /// What an effect must explain at each position to pass the limit.
    least_drops: Vec<f64>,
    rss: f64,
}

impl Evidence {
    /// Scans the sample of `x`. The scan must hold the model, and be set to steps.
    pub fn gather(x: &Observed, sample: &Sample, scan: &mut ExactScan<f64>) -> Self {
        let observations: Vec<usize> = (0..x.values.len()).filter(|&t| x.is_present(t)).collect();
        let present = |values: &[f64]| observations.iter().map(|&t| values[t]).collect::<Vec<_>>();
        let step_information = present(&scan.trials.information);
        scan.set_shape(Shape::Pulse);
        let pulse_information = present(&scan.trials.information);
        let pulse_scores = scan.pulse_scores_at(&sample.values, &observations);

        let mut residuals = vec![0.0; sample.design.n_innovations];
        scan.regression.residuals(&sample.values, &mut residuals);
        let counted: Vec<usize> = sample.design.layout.counted_positions().collect();
        let scales = present(&local_scales(x, &residuals, &counted));
        let limit = spike_limit(observations.len());
        let mut evidence = Self {
            step_drops: lasting_step_drops(&pulse_scores, &step_information),
            patch_factors: patch_factors(scan, &observations),
            least_drops: scales.iter().map(|scale| (limit * scale).powi(2)).collect(),
            rss: dot(&residuals, &residuals),
            observations,
            pulse_scores,
            pulse_information,
            step_information,
        };
        evidence.admit_short_regimes();
        evidence
    }

    /// Lets a patch at either end count as a step if each of its values is far out, which is when
    /// leaving out its first or its last value loses as much as a spike explains.
    fn admit_short_regimes(&mut self) {
        let n = self.observations.len();
        for length in SHORTEST_PLAIN_REGIME..shortest_regime(n) {
            for (start, edge) in [(0, length), (n - length, n - length)] {
                let end = start + length;
                let whole = self.patch(start..end).rss_drop;
                let part =
                    self.patch(start + 1..end).rss_drop.max(self.patch(start..end - 1).rss_drop);
                if whole - part > self.least_drops[edge] {
                    self.step_drops[edge] = whole;
                }
            }
        }
    }

    /// The largest spikes, or else a plain step if it is stronger and the caller `wants_step`.
    pub fn strongest(&self, wants_step: bool) -> Finding {
        let mut patches = self.spikes();
        patches.sort_by(|a, b| b.rss_drop.total_cmp(&a.rss_drop));
        let largest_drop = patches.first().map_or(0.0, |patch| patch.rss_drop);
        let positions = 0..self.observations.len();
        let step = positions.max_by(|&a, &b| self.step_drops[a].total_cmp(&self.step_drops[b]));
        match step {
            Some(i)
                if wants_step && self.is_plain_step(i) && self.step_drops[i] >= largest_drop =>
            {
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

    /// All the patches that are spikes. They may overlap.
    fn spikes(&self) -> Vec<Patch> {
        let n = self.observations.len();
        let mut spikes = Vec::new();
        for length in 1..=self.patch_factors.len() {
            let patches = (0..=n - length).map(|start| self.patch(start..start + length));
            spikes.extend(patches.filter(|patch| self.is_spike(patch)));
        }
        spikes
    }

    fn is_spike(&self, patch: &Patch) -> bool {
        let Range { start, end } = patch.members;
        patch.rss_drop > self.least_drops[start]
            && !self.is_explained_by_step(patch, start)
            && !self.is_explained_by_step(patch, end)
    }

    /// Whether the patch is only the edge of a step that starts at position `i`.
    ///
    /// One value that is far out can carry a doubtful step by itself. It then counts as a spike,
    /// unless the noise is so persistent that any large innovation looks more like a step.
    fn is_explained_by_step(&self, patch: &Patch, i: usize) -> bool {
        let fits_better = |&drop: &f64| drop > patch.rss_drop * (1.0 + TIE_TOLERANCE);
        self.step_drops.get(i).is_some_and(fits_better)
            && (patch.members.len() > 1
                || self.is_plain_step(i)
                || self.step_information[i] < self.pulse_information[i])
    }

    fn is_plain_step(&self, i: usize) -> bool {
        self.step_drops[i] > PLAIN_STEP_FACTOR * self.least_drops[i]
    }

    /// A patch at either end of the series is a step, whose information is known exactly.
    fn patch(&self, members: Range<usize>) -> Patch {
        let information = if members.end == self.observations.len() {
            self.step_information[members.start]
        } else if members.start == 0 {
            self.step_information[members.end]
        } else {
            self.patch_factors[members.len() - 1] * sum(&self.pulse_information[members.clone()])
        };
        let score = sum(&self.pulse_scores[members.clone()]);
        Patch { members, rss_drop: score * score / information }
    }
}

/// What a step at each position explains, or zero if either regime would be too short.
fn lasting_step_drops(pulse_scores: &[f64], step_information: &[f64]) -> Vec<f64> {
    let n = pulse_scores.len();
    let shortest = shortest_regime(n);
    let mut drops = vec![0.0; n];
    let mut score = 0.0;
    for i in (shortest..n).rev() {
        score += pulse_scores[i];
        if i + shortest <= n {
            drops[i] = score * score / step_information[i];
        }
    }
    drops
}

/// For each length of a patch, its information over the sum of its pulses'.
///
/// That depends on the model and hardly on the position, so it is measured once, in the middle.
fn patch_factors(scan: &ExactScan<f64>, observations: &[usize]) -> Vec<f64> {
    let mut whitened = vec![0.0; scan.trials.design.n_innovations];
    let mut information = |members: &[usize]| -> f64 {
        let column = scan.pulses(members, &vec![1.0; members.len()]);
        scan.regression.filter.whiten(&column, &mut whitened);
        dot(&whitened, &whitened)
    };
    let middle = &observations[observations.len() / 2..];
    let mut factors = vec![1.0];
    let mut total = information(&middle[..1]);
    for length in 2..shortest_regime(observations.len()) {
        total += information(&middle[length - 1..length]);
        factors.push(information(&middle[..length]) / total);
    }
    factors
}

//! The set of changes in the mean with the best penalised likelihood, by local search: add one
//! or a pair, and drop, move or reshape each.

use std::ops::Range;

use super::SHAPES;
use crate::arima::fit::sample_for;
use crate::arima::refit::{COARSE_TOLERANCE, Refitter};
use crate::arima::regression::Regression;
use crate::arima::sample::Sample;
use crate::arima::select::Form;
use crate::error::require;
use crate::numerics::linear::dot;
use crate::series::{Effect, Observed, Shape};
use crate::shifts::profile::SHRINKAGES;
use crate::shifts::scan::{ExactScan, NOWHERE};
use crate::shifts::{Change, date_interval};
use crate::{Result, Runtime};

/// A move must gain this much, which is well above the refits' own tolerance.
const LEAST_GAIN: f64 = 0.05;
/// A change in trend needs so many observations on either side, or it is a spike or a step.
const RAMP_MARGIN: usize = 4;

/// The likelihood ratio that a change of each shape costs; `None` if it is not sought.
pub(super) type Penalties = [Option<f64>; 3];

#[derive(Debug, Clone)]
pub(super) struct Segmentation {
    /// In time order.
    pub effects: Vec<Effect>,
    pub point: Vec<f64>,
    /// Minus twice the log-likelihood, less a constant.
    deviance: f64,
    /// Each effect's size and standard error.
    sizes: Vec<(f64, f64)>,
}

impl Segmentation {
    /// Each effect's squared t-ratio.
    pub fn strengths(&self) -> impl Iterator<Item = f64> {
        self.sizes.iter().map(|(size, stderr)| (size / stderr).powi(2))
    }

    fn without(&self, index: usize) -> Vec<Effect> {
        [&self.effects[..index], &self.effects[index + 1..]].concat()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Segmenter<'a> {
    pub x: &'a Observed<'a>,
    pub form: Form,
    pub penalties: Penalties,
    /// The limit on changes.
    pub most: usize,
    pub runtime: &'a Runtime<'a>,
}

impl Segmenter<'_> {
    /// Where a shape may start. A step that moves only the first or the last value is a spike.
    pub fn positions(&self, shape: Shape) -> Range<usize> {
        let present = |&t: &usize| self.x.is_present(t);
        let (all, spikes) = (0..self.x.values.len(), usize::from(self.penalties[0].is_some()));
        let (head, tail) = match shape {
            Shape::Pulse => (0, 0),
            Shape::Step => (1 + spikes, spikes),
            Shape::Ramp => (RAMP_MARGIN, RAMP_MARGIN - 1),
        };
        let start = all.clone().filter(present).nth(head).unwrap_or(0);
        start..all.rev().filter(present).nth(tail).map_or(0, |last| last + 1).max(start)
    }

    fn sample(&self, effects: &[Effect]) -> Option<Sample> {
        sample_for(&self.x.with(self.form.trend, effects), self.form.order, self.form.has_mean, 3).ok()
    }

    fn penalty(&self, shape: Shape) -> f64 {
        self.penalties[shape as usize].unwrap_or(f64::INFINITY)
    }

    fn cost(&self, segmentation: &Segmentation) -> f64 {
        segmentation.deviance + segmentation.effects.iter().map(|effect| self.penalty(effect.shape)).sum::<f64>()
    }

    /// `None` if the effects are collinear, or too many for the series.
    pub fn fit(&self, mut effects: Vec<Effect>, start: &[f64]) -> Result<Option<Segmentation>> {
        self.runtime.check()?;
        effects.sort_by_key(|effect| (effect.position, effect.shape as usize));
        let Some(sample) = self.sample(&effects) else { return Ok(None) };
        let (order, columns, mut point) = (self.form.order, sample.columns(), start.to_vec());
        let mut refitter = Refitter::<f64>::new(order, &sample.design, COARSE_TOLERANCE);
        if !sample.exact {
            refitter.refit(&columns, &mut point);
            order.make_invertible(&mut point);
        }
        let likelihood = &mut refitter.likelihood;
        let loss = likelihood.at(order, &point, &columns);
        let mut sizes: Vec<_> = sample.original(&likelihood.coefficients()).into_iter().map(|size| (size, 0.0)).collect();
        for deviation in likelihood.coefficient_deviations() {
            sizes.iter_mut().zip(sample.original_change(&deviation)).for_each(|((_, stderr), part)| *stderr = part.hypot(*stderr));
        }
        let deviance = 2.0 * sample.design.errors as f64 * (if sample.exact { -1.0 } else { loss } + sample.scale.ln());
        let sizes = sizes.split_off(sizes.len() - effects.len());
        Ok(deviance.is_finite().then_some(Segmentation { effects, point, deviance, sizes }))
    }

    /// The best that the search reaches from any of these sets.
    pub fn best_from(&self, sets: &[&[Effect]], start: &[f64]) -> Result<Segmentation> {
        let mut best = self.fit(Vec::new(), start)?;
        for (i, &effects) in sets.iter().enumerate().filter(|&(i, set)| !sets[..i].contains(set)) {
            let mut point = start.to_vec();
            self.form.order.shrink(&mut point, if i == 0 || effects.is_empty() { 1.0 } else { 0.5 });
            if let Some(first) = self.fit(effects.to_vec(), &point)? {
                let found = self.improve(first)?;
                best = best.filter(|best| self.cost(best) <= self.cost(&found)).or(Some(found));
            }
        }
        require!(best.is_some(), "the fit runs into a unit root; raise d or lower the order");
        Ok(best.expect("checked above"))
    }

    /// Replaces `best` with the best of these sets, if that is better, and says whether it did.
    fn try_sets(&self, best: &mut Segmentation, sets: Vec<Vec<Effect>>) -> Result<bool> {
        let (start, mut improved) = (best.point.clone(), false);
        for effects in sets {
            if let Some(new) = self.fit(effects, &start)?.filter(|new| self.cost(new) < self.cost(best) - LEAST_GAIN) {
                (*best, improved) = (new, true);
            }
        }
        Ok(improved)
    }

    fn improve(&self, mut best: Segmentation) -> Result<Segmentation> {
        // The clearly weak go first, every other one at a time, which is much the quickest.
        loop {
            let mut dropped = false;
            let keep = |&(effect, strength): &(&Effect, f64)| {
                dropped = !dropped && strength < 0.25 * self.penalty(effect.shape);
                !dropped
            };
            let kept: Vec<Effect> = best.effects.iter().zip(best.strengths()).filter(keep).map(|pair| *pair.0).collect();
            if kept.len() == best.effects.len() || !self.try_sets(&mut best, vec![kept])? {
                break;
            }
        }
        loop {
            let mut changed = false;
            let mut ranked: Vec<_> = best.effects.iter().copied().zip(best.strengths()).collect();
            ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
            for (effect, _) in ranked {
                let Some(index) = best.effects.iter().position(|&own| own == effect) else { continue };
                let others = best.without(index);
                let moved = self.candidates(&others, &best.point, false).into_iter();
                let moved = moved.filter(|new| new[..] != [effect]).map(|new| [&others[..], &new].concat());
                changed |= self.try_sets(&mut best, moved.chain([others.clone()]).collect())?;
            }
            let before = best.effects.len();
            while best.effects.len() < self.most {
                let added = self.candidates(&best.effects, &best.point, true).into_iter();
                let sets = added.map(|new| [&best.effects[..], &new].concat()).collect();
                if !self.try_sets(&mut best, sets)? {
                    break;
                }
            }
            if !changed && best.effects.len() == before {
                return Ok(best);
            }
        }
    }

    /// What might be added to `effects`. With `wide`, that is the best of each shape and the best
    /// plateau, also under less persistent noise; otherwise the one best change.
    fn candidates(&self, effects: &[Effect], point: &[f64], wide: bool) -> Vec<Vec<Effect>> {
        let Some(sample) = self.sample(effects).filter(|sample| !sample.exact) else { return Vec::new() };
        let (order, n) = (self.form.order, sample.design.errors as f64);
        let (mut scan, mut found) = (ExactScan::<f64>::new(&sample.design, Shape::Step), Vec::new());
        for &shrinkage in &SHRINKAGES[..if wide && order.p + order.q > 0 { SHRINKAGES.len() } else { 1 }] {
            let mut point = point.to_vec();
            order.shrink(&mut point, shrinkage);
            scan.regression.set_model(&order.model(&point).arma());
            for (shape, _) in SHAPES.into_iter().filter(|&(shape, _)| self.penalty(shape).is_finite()) {
                scan.set_shape(shape);
                let (total, positions) = (scan.scan(&sample.values), self.positions(shape));
                let ratio = |gain: f64| -n * (-(gain / total).min(1.0 - 1e-15)).ln_1p();
                let trial = scan.trials.best(&positions);
                found.push((ratio(trial.gain()) / self.penalty(shape), vec![Effect { shape, position: trial.position as usize }]));
                if wide && shape == Shape::Step {
                    let (gain, ends) = plateau(&mut scan, positions);
                    found.push((0.5 * ratio(gain) / self.penalty(shape), ends.map(|position| Effect { shape, position }).to_vec()));
                }
            }
        }
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut candidates = Vec::new();
        for (_, new) in found.into_iter().take_while(|(promise, _)| *promise > 0.6) {
            if !candidates.contains(&new) && (wide || candidates.is_empty()) {
                candidates.push(new);
            }
        }
        candidates
    }

    /// Each standardised error, with its observation; none if the fit is exact.
    pub fn residuals(&self, segmentation: &Segmentation) -> Vec<(usize, f64)> {
        let Some(sample) = self.sample(&segmentation.effects).filter(|sample| !sample.exact) else { return Vec::new() };
        let (mut regression, mut errors) = (Regression::<f64>::new(&sample.design), vec![0.0; sample.design.errors]);
        regression.set_model(&self.form.order.model(&segmentation.point).arma());
        regression.residuals(&sample.values, &mut errors);
        sample.design.layout.positions().zip(errors).collect()
    }

    /// Each change, and the likelihood ratio for dropping it.
    pub fn describe(&self, best: &Segmentation, alpha: f64) -> Result<Vec<(Change, f64)>> {
        let describe = |(i, &Effect { shape, position: index }): (usize, &Effect)| {
            let (others, mut ratios) = (best.without(i), vec![f64::NAN; self.x.values.len()]);
            if let Some(sample) = self.sample(&others) {
                let mut scan = ExactScan::<f64>::new(&sample.design, shape);
                scan.set_model(&self.form.order.model(&best.point).arma());
                let (total, n) = (scan.scan(&sample.values), sample.design.errors as f64);
                let alike = others.iter().filter(|other| other.shape == shape).map(|other| other.position);
                let between = alike.fold(self.positions(shape), |range, other| {
                    if other < index { range.start.max(other + 1)..range.end } else { range.start..range.end.min(other) }
                });
                scan.trials.for_each(&between, |k, trial| {
                    if trial.information < 0.5 * NOWHERE {
                        ratios[k] = -n * (-(trial.gain() / total).min(1.0 - 1e-15)).ln_1p();
                    }
                });
            }
            let gain = if shape == Shape::Pulse { self.x.timing.grain(index).gain() } else { self.x.average_gain() };
            let ((size, stderr), interval) = (best.sizes[i], date_interval(ratios.iter().copied(), index, alpha));
            let ratio = self.fit(others, &best.point)?.map_or(f64::INFINITY, |rest| rest.deviance - best.deviance);
            Ok((Change { index, interval, magnitude: size * gain, stderr: stderr * gain }, ratio))
        };
        best.effects.iter().enumerate().map(describe).collect()
    }
}

/// The fall in the sum of squares from the best pair of opposite steps, and their positions,
/// for the series last scanned. Two such steps close together hide from a scan for one.
///
/// A plateau's information is taken to depend on its length alone, as it does inside a long and
/// evenly spaced series. Lengths grow by a quarter, so the search is O(n log n).
fn plateau(scan: &mut ExactScan<f64>, positions: Range<usize>) -> (f64, [usize; 2]) {
    let (design, mut sums) = (scan.trials.design, vec![0.0]);
    sums.extend(scan.trials.pulses.iter().scan(0.0, |sum, pulse| {
        *sum += pulse;
        Some(*sum)
    }));
    let [mut rise, mut fall] = [(); 2].map(|()| vec![0.0; design.layout.length()]);
    let (mut best, mut errors, mut length) = ((0.0, [positions.start; 2]), vec![0.0; design.errors], 2);
    while 2 * length < positions.len() {
        let middle = positions.start + (positions.len() - length) / 2;
        design.layout.shape(Shape::Step, middle as f64, &mut rise);
        design.layout.shape(Shape::Step, (middle + length) as f64, &mut fall);
        rise.iter_mut().zip(&fall).for_each(|(rise, fall)| *rise -= fall);
        scan.regression.filter.whiten(&rise, &mut errors);
        let information = dot::<f64, f64>(&errors, &errors) * (1.0 - length as f64 / sums.len() as f64);
        let open = |k: usize| scan.trials.information[k] < 0.5 * NOWHERE;
        for start in (positions.start..positions.end - length).filter(|_| information > 1e-9) {
            let gain = (sums[start + length] - sums[start]).powi(2) / information;
            if gain > best.0 && open(start) && open(start + length) {
                best = (gain, [start, start + length]);
            }
        }
        length += length.div_ceil(4);
    }
    best
}

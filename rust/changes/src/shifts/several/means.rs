//! The set of changes in the mean with the best penalised likelihood, by local search: add one
//! or a pair, and drop, move or reshape each.

use std::ops::Range;

use timegrain_arima::fit::sample_for;
use timegrain_arima::refit::{DRAW_TOLERANCE, Refitter};
use timegrain_arima::regression::Regression;
use timegrain_arima::sample::Sample;
use timegrain_arima::select::Form;
use timegrain_base::{Error, Result, Runtime};
use timegrain_series::{Effect, Observed, Shape};

use super::SHAPES;
use super::plateau::plateau;
use crate::shifts::profile::SHRINKAGES;
use crate::shifts::scan::{ExactScan, UNIDENTIFIED};
use crate::shifts::{Change, date_interval};

/// A move must gain this much, which is well above the refits' own tolerance.
const LEAST_GAIN: f64 = 0.1;
/// A change is worth a refit if it gains this share of its penalty without one.
const PROMISING: f64 = 0.6;
const LATER_SHARE: f64 = 0.8;
/// A change in trend needs so many observations on either side, or it is a spike or a step.
const RAMP_MARGIN: usize = 8;

/// The likelihood ratio that a change of each shape costs; `None` if it is not sought.
pub(super) type Penalties = [Option<f64>; 3];

/// About what a change must gain, before anything is calibrated.
pub(super) fn rough_penalty(x: &Observed) -> f64 {
    2.0 * (x.values.len() as f64).ln() + 3.0
}

/// The share of their penalties that so many changes pay as a set. A penalty is what the best
/// change seldom gains by chance; the third best and later ones gain less.
pub(super) fn discount(count: usize) -> f64 {
    let full = count.min(2) as f64;
    (full + LATER_SHARE * (count as f64 - full)) / count.max(1) as f64
}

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
    /// The point of the best fit without changes.
    pub null: &'a [f64],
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
        sample_for(
            &self.x.with_trend_and_effects(self.form.has_trend, effects),
            self.form.order,
            self.form.has_mean,
            3,
        )
        .ok()
    }

    fn penalty(&self, shape: Shape) -> f64 {
        // A spike costs well under two steps, which would otherwise stand in for it, and a ramp no less
        // than the step that it can resemble.
        match (shape, self.penalties[shape as usize], self.penalties[Shape::Step as usize]) {
            (Shape::Pulse, Some(own), Some(step)) => own.min(1.4 * step),
            (Shape::Ramp, Some(own), Some(step)) => own.max(step),
            (_, own, _) => own.unwrap_or(f64::INFINITY),
        }
    }

    /// The penalties of a set. Only its first change has the benefit of a penalty below the rough
    /// one, since among many changes more can be fitted by chance.
    fn penalties(&self, segmentation: &Segmentation) -> f64 {
        let own = || segmentation.effects.iter().map(|effect| self.penalty(effect.shape));
        let rough = rough_penalty(self.x);
        own().map(|penalty| penalty.max(rough)).sum::<f64>()
            - own().map(|penalty| rough - penalty).fold(0.0, f64::max)
    }

    fn cost(&self, segmentation: &Segmentation) -> f64 {
        segmentation.deviance + self.penalties(segmentation)
    }

    /// By how much a set beats having no change.
    pub fn margin(&self, segmentation: &Segmentation) -> Result<f64> {
        let none = self.fit(Vec::new(), self.null)?;
        let (count, order) = (segmentation.effects.len(), self.form.order);
        let n = self.x.values.len()
            - order.differencing().degree() * self.x.values.len() / self.x.n_steps();
        // Each change spends a size and a date, which in a short series inflates the ratio. The
        // draws allow for the first.
        let left = if count > 1 {
            1.0 - (2 * count + order.n_coefficients()) as f64 / n as f64
        } else {
            1.0
        };
        let gain = none.map_or(f64::INFINITY, |none| none.deviance - segmentation.deviance);
        Ok(gain * left - self.penalties(segmentation) * discount(count))
    }

    /// `None` if the effects are collinear, or too many for the series.
    pub fn fit(&self, mut effects: Vec<Effect>, start: &[f64]) -> Result<Option<Segmentation>> {
        self.runtime.check()?;
        effects.sort_by_key(|effect| (effect.position, effect.shape as usize));
        // Steps at neighbouring dates are a spike and a step.
        for i in (1..effects.len()).filter(|_| self.penalties[Shape::Pulse as usize].is_some()) {
            let (this, next) = (effects[i - 1], effects[i]);
            if this.shape == Shape::Step && next == (Effect { position: this.position + 1, ..this })
            {
                effects[i - 1].shape = Shape::Pulse;
            }
        }
        let Some(sample) = self.sample(&effects) else { return Ok(None) };
        let (order, columns, mut point) = (self.form.order, sample.columns(), start.to_vec());
        let mut refitter = Refitter::<f64>::new(order, &sample.design, DRAW_TOLERANCE);
        if !sample.is_exact_fit {
            refitter.refit(&columns, &mut point);
            order.make_invertible(&mut point);
        }
        let likelihood = &mut refitter.likelihood;
        let loss = likelihood.loss_at(order, &point, &columns);
        let mut sizes: Vec<_> = sample
            .original_beta(&likelihood.coefficients())
            .into_iter()
            .map(|size| (size, 0.0))
            .collect();
        for deviation in likelihood.coefficient_deviations() {
            sizes
                .iter_mut()
                .zip(sample.original_beta_change(&deviation))
                .for_each(|((_, stderr), part)| *stderr = part.hypot(*stderr));
        }
        let deviance = 2.0
            * sample.design.n_innovations as f64
            * (if sample.is_exact_fit { -1.0 } else { loss } + sample.scale.ln());
        let sizes = sizes.split_off(sizes.len() - effects.len());
        Ok(deviance.is_finite().then_some(Segmentation { effects, point, deviance, sizes }))
    }

    /// The best that the search reaches from any of these sets.
    pub fn best_from(&self, sets: &[&[Effect]], start: &[f64]) -> Result<Segmentation> {
        let mut best: Option<Segmentation> = None;
        for (i, &effects) in sets.iter().enumerate().filter(|&(i, set)| !sets[..i].contains(set)) {
            let mut point = if effects.is_empty() { self.null } else { start }.to_vec();
            self.form
                .order
                .shrink(&mut point, if i == 0 || effects.is_empty() { 1.0 } else { 0.5 });
            let Some(first) = self.fit(effects.to_vec(), &point)? else { continue };
            let found = self.improve(first)?;
            if self.margin(&found)? > LEAST_GAIN {
                best = best.filter(|best| self.cost(best) <= self.cost(&found)).or(Some(found));
            }
        }
        let best = if best.is_some() { best } else { self.fit(Vec::new(), self.null)? };
        best.ok_or_else(|| {
            Error::Input("the fit runs into a unit root; raise d or lower the order".into())
        })
    }

    /// Replaces `best` with the best of these sets, if that is better, and says whether it did.
    fn try_sets(&self, best: &mut Segmentation, sets: Vec<Vec<Effect>>) -> Result<bool> {
        let (start, mut improved) = (best.point.clone(), false);
        for effects in sets {
            if let Some(new) = self
                .fit(effects, &start)?
                .filter(|new| self.cost(new) < self.cost(best) - LEAST_GAIN)
            {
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
                dropped = !dropped && strength < 0.6 * self.penalty(effect.shape);
                !dropped
            };
            let kept: Vec<Effect> = best
                .effects
                .iter()
                .zip(best.strengths())
                .filter(keep)
                .map(|pair| *pair.0)
                .collect();
            if kept.len() == best.effects.len() || !self.try_sets(&mut best, vec![kept])? {
                break;
            }
        }
        // Many changes that fall well short together are wandering noise, and costly to refine.
        if best.effects.len() > 3 && self.margin(&best)? < -0.15 * self.penalties(&best) {
            return Ok(best);
        }
        loop {
            let mut changed = false;
            let mut ranked: Vec<_> = best.effects.iter().copied().zip(best.strengths()).collect();
            ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
            for (effect, strength) in ranked {
                let Some(index) = best.effects.iter().position(|&own| own == effect) else {
                    continue;
                };
                let others = best.without(index);
                let moved = self.candidates(&others, &best.point, false).into_iter();
                let moved =
                    moved.filter(|new| new[..] != [effect]).map(|new| [&others[..], &new].concat());
                // Two changes side by side may be one of another shape.
                let mut sets: Vec<_> = moved.collect();
                if strength < 4.0 * self.penalty(effect.shape) {
                    sets.push(others.clone());
                }
                let beside = |other: &Effect| other.position.abs_diff(effect.position) <= 2;
                if let Some(pair) =
                    others.iter().position(beside).filter(|_| self.penalties[0].is_some())
                {
                    let rest = [&others[..pair], &others[pair + 1..]].concat();
                    let merged = self.candidates(&rest, &best.point, false).into_iter();
                    sets.extend(merged.map(|new| [&rest[..], &new].concat()));
                }
                changed |= self.try_sets(&mut best, sets)?;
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
        let Some(sample) = self.sample(effects).filter(|sample| !sample.is_exact_fit) else {
            return Vec::new();
        };
        let (order, n) = (self.form.order, sample.design.n_innovations as f64);
        let (mut scan, mut found) =
            (ExactScan::<f64>::new(&sample.design, Shape::Step), Vec::new());
        let (shrinkages, mut present) =
            (if wide && order.p + order.q > 0 { SHRINKAGES.len() } else { 1 }, None);
        for &shrinkage in &SHRINKAGES[..shrinkages] {
            let mut point = point.to_vec();
            order.shrink(&mut point, shrinkage);
            scan.regression.set_model(&order.model(&point).arma());
            let log_determinant = scan.regression.filter.log_determinant();
            for (shape, _) in
                SHAPES.into_iter().filter(|&(shape, _)| self.penalty(shape).is_finite())
            {
                scan.set_shape(shape);
                let (total, positions) = (scan.scan(&sample.values), self.positions(shape));
                let deviance =
                    |gain: f64| n * (total - gain).max(1e-15 * total).ln() + log_determinant;
                let present = *present.get_or_insert(deviance(0.0));
                let mut offer = |gain: f64, positions: &[usize]| {
                    let (ratio, cost) =
                        (present - deviance(gain), self.penalty(shape) * positions.len() as f64);
                    if ratio > PROMISING * cost {
                        found.push((
                            ratio - cost,
                            positions.iter().map(|&position| Effect { shape, position }).collect(),
                        ));
                    }
                };
                let trial = scan.trials.best(&positions);
                offer(trial.rss_drop(), &[trial.position as usize]);
                if wide && shape == Shape::Step {
                    let (gain, ends) = plateau(&mut scan, positions);
                    offer(gain, &ends);
                }
            }
        }
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut candidates = Vec::new();
        for (_, new) in found {
            if !candidates.contains(&new) && candidates.len() < if wide { 3 } else { 1 } {
                candidates.push(new);
            }
        }
        candidates
    }

    /// Each standardised error, with its observation; none if the fit is exact.
    pub fn residuals(&self, segmentation: &Segmentation) -> Vec<(usize, f64)> {
        let Some(sample) = self.sample(&segmentation.effects).filter(|sample| !sample.is_exact_fit)
        else {
            return Vec::new();
        };
        let (mut regression, mut errors) =
            (Regression::<f64>::new(&sample.design), vec![0.0; sample.design.n_innovations]);
        regression.set_model(&self.form.order.model(&segmentation.point).arma());
        regression.residuals(&sample.values, &mut errors);
        sample.design.layout.counted_positions().zip(errors).collect()
    }

    /// Each change, and the likelihood ratio for dropping it.
    pub fn describe(&self, best: &Segmentation, alpha: f64) -> Result<Vec<(Change, f64)>> {
        let describe = |(i, &Effect { shape, position: index }): (usize, &Effect)| {
            let (others, mut ratios) = (best.without(i), vec![f64::NAN; self.x.values.len()]);
            if let Some(sample) = self.sample(&others) {
                let mut scan = ExactScan::<f64>::new(&sample.design, shape);
                scan.set_model(&self.form.order.model(&best.point).arma());
                let (total, n) = (scan.scan(&sample.values), sample.design.n_innovations as f64);
                let alike =
                    others.iter().filter(|other| other.shape == shape).map(|other| other.position);
                let between = alike.fold(self.positions(shape), |range, other| {
                    if other < index {
                        range.start.max(other + 1)..range.end
                    } else {
                        range.start..range.end.min(other)
                    }
                });
                scan.trials.for_each(&between, |k, trial| {
                    if trial.information < 0.5 * UNIDENTIFIED {
                        ratios[k] = -n * (-(trial.rss_drop() / total).min(1.0 - 1e-15)).ln_1p();
                    }
                });
            }
            let gain = if shape == Shape::Pulse {
                self.x.timing.grain(index).level_response()
            } else {
                self.x.mean_level_response()
            };
            let ((size, stderr), interval) =
                (best.sizes[i], date_interval(ratios.iter().copied(), index, alpha));
            let ratio = self
                .fit(others, &best.point)?
                .map_or(f64::INFINITY, |rest| rest.deviance - best.deviance);
            Ok((Change { index, interval, magnitude: size * gain, stderr: stderr * gain }, ratio))
        };
        best.effects.iter().enumerate().map(describe).collect()
    }
}

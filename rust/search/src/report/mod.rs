//! From effects on the transformed scale to changes in the units of the series.

mod events;
mod levels;
mod phases;

use std::ops::Range;

use timegrain_arima::select::Form;
use timegrain_baseline::Transform;
use timegrain_series::Observed;

use crate::effect::{Effect, Shape, heights};
use crate::means::{Estimate, Estimates, Solution};
use crate::stuck::StuckRun;
use crate::volatility::VarianceChange;
use crate::{Kind, Shift};
pub(crate) use events::Reversals;
use events::{Event, events};
use levels::Backdrop;
pub use phases::Phase;

/// A fade has ended once it is within the noise's deviation, or down to this share of its size.
const FADED_SHARE: f64 = 0.05;

/// The level that turns a slope or a deviation into the series' units is that of so many values on
/// either side.
const NEARBY: usize = 5;

/// Describes the changes in one series.
pub(crate) struct Reporter<'a> {
    x: &'a Observed<'a>,
    transform: Transform,
    estimates: &'a Estimates,
    weights: &'a [f64],
    backdrop: Backdrop,
    /// What a change of 1 in each fine step adds to a usual observation.
    usual_response: f64,
    /// The variance of the whole backdrop about its line.
    variance: f64,
}

impl<'a> Reporter<'a> {
    /// `remainder` is `x` on the scale of `transform`, less its baseline. `form` is that of its noise.
    pub fn new(
        x: &'a Observed<'a>,
        remainder: &'a Observed<'a>,
        transform: Transform,
        solution: &Solution,
        estimates: &'a Estimates,
        form: Form,
    ) -> Self {
        let weights = remainder.weights;
        let backdrop = Backdrop::new(remainder, solution.adjusted(remainder), form, weights);
        let variance = backdrop.variance(0..x.values.len());
        Self {
            x,
            transform,
            estimates,
            weights,
            backdrop,
            variance,
            usual_response: x.mean_level_response(),
        }
    }

    /// The shifts in level and trend, and the spikes.
    pub fn mean_changes(&self, reversals: Reversals) -> Vec<Shift> {
        let describe = |event: &Event| match event.members[0].effect.shape {
            Shape::Ramp => self.trend_change(&event.members),
            _ if event.is_level_shift() => self.level_shift(event),
            _ => self.temporary_change(event),
        };
        let changes = events(&self.estimates.all, reversals).into_iter().map(|x| describe(&x));
        if self.x.values.iter().any(|&value| value < 0.0) {
            return changes.collect();
        }
        changes.map(not_below_zero).collect()
    }

    /// A change in variance, as a change in the deviation in the units of the series.
    pub fn variance_change(&self, change: &VarianceChange) -> Shift {
        let unit = self.derivative(self.level(change.position, NEARBY));
        let magnitude = change.after / change.before;
        Shift {
            magnitude,
            stderr: magnitude * change.relative_stderr,
            ..Shift::between(
                Kind::Variance,
                change.position,
                change.dates.clone(),
                unit * change.before,
                unit * change.after,
                change.pvalue,
            )
        }
    }

    /// The fall to no variance where a run starts and the rise where it ends, unless at an end of
    /// the series.
    pub fn stuck_changes(&self, run: &StuckRun) -> Vec<Shift> {
        let deviation = self.estimates.variance.sqrt();
        let Range { start, end } = run.span;
        let next = (end..self.x.values.len()).find(|&t| self.x.is_present(t));
        let change = |position: usize, before: f64, after: f64| {
            let dates = position..position + 1;
            let relative_stderr = 0.0;
            let change = VarianceChange {
                position,
                dates,
                before,
                after,
                relative_stderr,
                pvalue: run.pvalue,
            };
            Shift {
                stderr: 0.0,
                magnitude: if after > 0.0 { f64::INFINITY } else { 0.0 },
                ..self.variance_change(&change)
            }
        };
        let fall = (0..start).any(|t| self.x.is_present(t)).then(|| change(start, deviation, 0.0));
        fall.into_iter().chain(next.map(|position| change(position, 0.0, deviation))).collect()
    }

    /// The series less its effects, in its own units.
    pub fn adjusted(&self) -> Vec<f64> {
        let mut values = self.sum_of_effects(|_| true);
        for (t, value) in values.iter_mut().enumerate() {
            let given = self.x.values[t];
            let effect = *value * self.x.timing.grain(t).level_response();
            *value = if effect == 0.0 {
                given
            } else {
                self.transform.invert(self.transform.apply(given) - effect)
            };
        }
        values
    }

    /// The level that the series keeps to in its own units, without its seasons and its lone
    /// spikes. It is `None` if the series wanders.
    pub fn fitted_level(&self) -> Option<Vec<f64>> {
        let line = self.backdrop.line?;
        let mut levels = self.sum_of_effects(|effect| effect.shape != Shape::Hold(1));
        for regime in self.regimes() {
            let variance = self.variance_for_mean(regime.clone());
            for t in regime {
                levels[t] = self
                    .transform
                    .invert_mean(line.at(t) + self.usual_response * levels[t], variance);
            }
        }
        Some(levels)
    }

    /// The phases of the series less its baseline and its temporary changes.
    pub fn phases(&self, shifts: &[Shift]) -> Vec<Phase> {
        let mut values = self.sum_of_effects(Effect::is_lasting);
        for (value, backdrop) in values.iter_mut().zip(&self.backdrop.values) {
            *value = self.transform.invert(backdrop + self.usual_response * *value);
        }
        let lasting = shifts.iter().filter(|shift| matches!(shift.kind, Kind::Level | Kind::Trend));
        let known: Vec<usize> = lasting.map(|shift| shift.index).collect();
        phases::phases(&values, self.x.weights, &known)
    }

    fn level_shift(&self, event: &Event) -> Shift {
        let start = event.start();
        let steps: Vec<&Estimate> = event.shifts().collect();
        let size = self.usual_response * steps.iter().map(|step| step.size).sum::<f64>();
        let own_part: f64 = steps.iter().map(|step| step.size * step.effect.at(start)).sum();
        let level =
            self.level(start, steps[0].support.round() as usize) - self.usual_response * own_part;

        let regimes = self.regimes();
        let regime_at =
            |t: usize| regimes.iter().find(|regime| regime.contains(&t)).cloned().unwrap_or(0..0);
        let last_start = steps[steps.len() - 1].effect.position;
        let before = self
            .transform
            .invert_mean(level, self.variance_for_mean(regime_at(steps[0].effect.position - 1)));
        let after =
            self.transform.invert_mean(level + size, self.variance_for_mean(regime_at(last_start)));

        let index = self.first_moved(event.members[0]);
        let first = steps.iter().map(|step| step.dates.start).fold(start, usize::min);
        let end = steps.iter().map(|step| step.dates.end).fold(index + 1, usize::max);
        let stderr = steps.iter().map(|step| step.stderr.powi(2)).sum::<f64>().sqrt();
        Shift {
            stderr: self.usual_response * stderr * self.derivative(level + 0.5 * size),
            ..Shift::between(Kind::Level, index, first..end, before, after, least_pvalue(&steps))
        }
    }

    /// The first observation that an effect has moved. Real transitions often start gently, so a
    /// value in the first half of one counts only once it has gone half as far as the straight line.
    fn first_moved(&self, estimate: &Estimate) -> usize {
        let Effect { shape: Shape::Transition(length), position } = estimate.effect else {
            return estimate.effect.position;
        };
        let last_before =
            self.backdrop.values[..position].iter().rev().find(|value| !value.is_nan());
        let Some(level_before) =
            self.backdrop.line.map(|line| line.at(position)).or(last_before.copied())
        else {
            return position;
        };
        let has_moved = |&t: &usize| {
            let fitted = self.usual_response * estimate.size * estimate.effect.at(t);
            (self.backdrop.values[t] - level_before + fitted) / fitted >= 0.5
        };
        (position..=position + length / 2).find(has_moved).unwrap_or(position)
    }

    /// A curve is dated at its flatter end, where the series starts to move or comes to rest.
    fn trend_change(&self, ramps: &[&Estimate]) -> Shift {
        let first = ramps[0];
        let last = ramps[ramps.len() - 1];
        let before = self.slope(first.effect.position, first.effect.position);
        let after = self.slope(last.effect.position, last.effect.position + 1);
        let dated = if after.abs() < before.abs() { last } else { first };
        let index = dated.effect.position;
        let dates = first.dates.start..last.dates.end;
        let unit = self.derivative(self.level(index, NEARBY));
        Shift {
            stderr: unit
                * self.usual_response
                * ramps.iter().map(|ramp| ramp.stderr).fold(0.0, f64::max),
            ..Shift::between(Kind::Trend, index, dates, before, after, least_pvalue(ramps))
        }
    }

    /// The slope at `t` in the units of the series, with the ramps that start before `end`.
    fn slope(&self, t: usize, end: usize) -> f64 {
        let is_counted =
            |other: &&Estimate| other.effect.shape == Shape::Ramp && other.effect.position < end;
        let of_ramps: f64 =
            self.estimates.all.iter().filter(is_counted).map(|ramp| ramp.size).sum();
        self.derivative(self.level(t, NEARBY))
            * (self.backdrop.slope(t) + self.usual_response * of_ramps)
    }

    /// A held change is measured over all its values, and any other at its peak.
    fn temporary_change(&self, event: &Event) -> Shift {
        let index = event.start();
        let measured = if event.members.len() == 1 {
            index..event.end()
        } else {
            event.peak()..event.peak() + 1
        };
        let is_fade_alone =
            event.members.iter().all(|member| matches!(member.effect.shape, Shape::Fade(_)));
        let mut before = 0.0;
        let mut after = 0.0;
        let mut size = 0.0;
        let mut count = 0.0;
        for t in measured.filter(|&t| self.x.is_present(t)) {
            let effect = event.height(t) * self.x.timing.grain(t).level_response();
            let value = if is_fade_alone { self.without_noise(t) } else { self.x.values[t] };
            before += self.transform.invert(self.transform.apply(value) - effect);
            after += value;
            size += event.height(t);
            count += 1.0;
        }

        let last = event
            .members
            .iter()
            .max_by_key(|member| self.end_of(member))
            .expect("an event has a member");
        let largest = event
            .members
            .iter()
            .max_by(|a, b| a.size.abs().total_cmp(&b.size.abs()))
            .unwrap_or(last);
        Shift {
            stderr: largest.stderr * ((after - before) / size).abs(),
            duration: Some(self.end_of(last) - index),
            decay: if let Shape::Fade(decay) = last.effect.shape { Some(decay) } else { None },
            ..Shift::between(
                Kind::Spike,
                index,
                index..index + 1,
                before / count,
                after / count,
                least_pvalue(&event.members),
            )
        }
    }

    /// The value at `t` less its departure from the line that stationary noise keeps to. A fade's
    /// size rests on many values, so the noise in its first would otherwise pass for its level.
    fn without_noise(&self, t: usize) -> f64 {
        let value = self.x.values[t];
        match self.backdrop.line.filter(|_| self.x.timing.is_fine()) {
            Some(line) => {
                let noise = self.backdrop.values[t] - line.at(t);
                self.transform.invert(self.transform.apply(value) - noise)
            }
            None => value,
        }
    }

    /// The first observation at which a temporary effect no longer shows.
    fn end_of(&self, estimate: &Estimate) -> usize {
        let Effect { shape: Shape::Fade(decay), position } = estimate.effect else {
            // A shift that ends a temporary change has done so at its last value.
            let end = estimate.effect.extent().end;
            return if estimate.effect.is_shift() { end - 1 } else { end };
        };
        let weight = self.weights.get(position).copied().unwrap_or(1.0);
        let share =
            ((self.estimates.variance / weight).sqrt() / estimate.size.abs()).max(FADED_SHARE);
        let length = (share.ln() / decay.ln()).ceil().max(2.0) as usize;
        self.x.values.len().min(position + length)
    }

    /// The level at `t` on the transformed scale, with the lasting effects.
    fn level(&self, t: usize, reach: usize) -> f64 {
        let lasting = self.estimates.all.iter().filter(|estimate| estimate.effect.is_lasting());
        let height: f64 = lasting.map(|estimate| estimate.size * estimate.effect.at(t)).sum();
        self.backdrop.level(t, reach.max(1)) + self.usual_response * height
    }

    /// What a small change at this level on the transformed scale is multiplied by.
    fn derivative(&self, level: f64) -> f64 {
        match self.transform {
            Transform::Identity => 1.0,
            Transform::Log => level.exp(),
            Transform::Sqrt => 2.0 * level.abs(),
        }
    }

    /// The variance that turns a regime's level into a mean. The logarithm's is the same in all
    /// regimes, so that a shift keeps its ratio. That of the root of a small count is not.
    fn variance_for_mean(&self, regime: Range<usize>) -> f64 {
        match self.transform {
            Transform::Identity => 0.0,
            Transform::Log => self.variance,
            Transform::Sqrt => self.backdrop.variance(regime),
        }
    }

    /// The stretches between the steps.
    fn regimes(&self) -> Vec<Range<usize>> {
        let steps = self.estimates.all.iter().filter(|estimate| estimate.effect.is_shift());
        let starts: Vec<usize> = steps.map(|step| step.effect.position).collect();
        crate::splits::segments(&starts, self.x.values.len()).collect()
    }

    fn sum_of_effects(&self, is_counted: impl Fn(Effect) -> bool) -> Vec<f64> {
        let counted = self.estimates.all.iter().filter(|estimate| is_counted(estimate.effect));
        let (effects, sizes): (Vec<_>, Vec<_>) =
            counted.map(|estimate| (estimate.effect, estimate.size)).unzip();
        heights(&effects, &sizes, self.x.values.len())
    }
}

/// A level near zero may be estimated below it, where a series with no negative value never was.
fn not_below_zero(shift: Shift) -> Shift {
    if shift.kind == Kind::Trend || shift.before * shift.after >= 0.0 {
        return shift;
    }
    let before = shift.before.max(0.0);
    let after = shift.after.max(0.0);
    Shift { before, after, magnitude: after - before, ..shift }
}

fn least_pvalue(estimates: &[&Estimate]) -> f64 {
    estimates.iter().map(|estimate| estimate.pvalue).fold(1.0, f64::min)
}

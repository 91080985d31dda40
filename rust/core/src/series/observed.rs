//! A series together with its timing and its regressors.

use std::borrow::Cow;
use std::iter::repeat_n;

use super::{Differencing, Effect, Timing};
use crate::Result;
use crate::error::require;

/// The most fine steps that a series may cover.
const MOST_STEPS: usize = 200_000_000;

#[derive(Debug, Clone)]
pub struct Regressor<'a> {
    pub name: String,
    /// One for each fine step.
    pub values: Cow<'a, [f64]>,
}

#[derive(Debug, Clone)]
pub struct Observed<'a> {
    /// NaN where missing.
    pub(crate) values: &'a [f64],
    pub(crate) timing: Timing,
    pub(crate) regressors: Vec<Regressor<'a>>,
    /// One over the relative variance of each observation's error; empty if that is constant.
    pub(crate) weights: &'a [f64],
    /// Whether the process is known to be zero before it starts.
    pub(crate) at_rest: bool,
}

impl<'a> Observed<'a> {
    pub fn new(values: &'a [f64], timing: Timing, regressors: Vec<Regressor<'a>>) -> Result<Self> {
        let (n, spans) = (values.len(), timing.spans.len());
        require!(
            spans == 1 || spans == n && n > 0,
            "span has length {spans}, but needs one value for each of the {n} observations"
        );
        let steps = timing.steps(n);
        require!(
            steps <= MOST_STEPS,
            "the series covers {steps} fine steps; the limit is {MOST_STEPS}"
        );
        for Regressor { name, values } in &regressors {
            require!(values.len() == steps, "{name} has {} rows, but needs {steps}", values.len());
        }
        Ok(Self { values, timing, regressors, weights: &[], at_rest: false })
    }

    /// Fine values without regressors.
    pub fn plain(values: &'a [f64]) -> Self {
        Self {
            values,
            timing: Timing::fine(),
            regressors: Vec::new(),
            weights: &[],
            at_rest: false,
        }
    }

    pub(crate) fn steps(&self) -> usize {
        self.timing.steps(self.values.len())
    }

    /// The observations in `range`.
    pub(crate) fn part(&self, range: std::ops::Range<usize>) -> Observed<'_> {
        let fine = self.timing.steps(range.start)..self.timing.steps(range.end);
        let mut timing = self.timing.clone();
        if timing.spans.len() > 1 {
            timing.spans = timing.spans[range.clone()].to_vec();
        }
        let regressors = self.regressors.iter().map(|Regressor { name, values }| Regressor {
            name: name.clone(),
            values: values[fine.clone()].into(),
        });
        let weights = self.weights.get(range.clone()).unwrap_or_default();
        Observed {
            values: &self.values[range],
            timing,
            regressors: regressors.collect(),
            weights,
            ..*self
        }
    }

    /// The same, with each observation taken for one fine step.
    pub(crate) fn at_own_grain(&self) -> Self {
        let regressors = self.regressors.iter().map(|Regressor { name, values }| Regressor {
            name: name.clone(),
            values: self.timing.observe(values, self.values.len()).into(),
        });
        Self { timing: Timing::fine(), regressors: regressors.collect(), ..*self }
    }

    /// The same, with a regressor for a linear trend if asked, and one for each effect.
    pub(crate) fn with(&self, trend: bool, effects: &[Effect]) -> Observed<'_> {
        let mut x = self.part(0..self.values.len());
        if trend {
            let values = (0..self.steps()).map(|t| t as f64).collect();
            x.regressors.push(Regressor { name: "trend".into(), values });
        }
        for &Effect { shape, position } in effects {
            let (at, times) =
                (|t: usize| shape.at(t as f64 + 1.0 - position as f64), 0..self.values.len());
            let values = match self.timing.spans[..] {
                [1] => times.map(at).collect(),
                _ => times.flat_map(|t| repeat_n(at(t), self.timing.grain(t).span)).collect(),
            };
            x.regressors.push(Regressor { name: format!("{shape:?} at {position}"), values });
        }
        x
    }

    pub(crate) fn is_complete(&self) -> bool {
        !self.values.iter().fold(false, |any, value| any | value.is_nan())
    }

    pub(crate) fn is_present(&self, t: usize) -> bool {
        !self.values[t].is_nan() && self.timing.grain(t).span > 0
    }

    /// What adding 1 to every fine step adds to the average observation.
    pub(crate) fn average_gain(&self) -> f64 {
        if let Some(grain) = self.timing.common_grain() {
            return grain.gain();
        }
        let present = (0..self.values.len()).filter(|&t| self.is_present(t));
        present.clone().map(|t| self.timing.grain(t).gain()).sum::<f64>() / present.count() as f64
    }

    /// The observations of a fine series whose differences are all 1.
    pub(crate) fn observe_drift(&self, differencing: &Differencing) -> Vec<f64> {
        let n = self.values.len();
        if differencing.lost() == 0 {
            return (0..n).map(|t| self.timing.grain(t).gain()).collect();
        }
        self.timing.observe(&differencing.drift(self.steps()), n)
    }

    /// The regressors' joint effect on each fine step.
    pub(crate) fn effect(&self, beta: &[f64]) -> Vec<f64> {
        let mut effect = vec![0.0; self.steps()];
        for (regressor, coefficient) in self.regressors.iter().zip(beta) {
            effect.iter_mut().zip(&*regressor.values).for_each(|(sum, x)| *sum += coefficient * x);
        }
        effect
    }
}

//! A series together with its timing and its regressors.

use std::borrow::Cow;
use std::iter::repeat_n;
use std::ops::Range;

use timegrain_base::{Result, require};

use super::{Differencing, Effect, Timing};

/// The most fine steps that a series may cover. One value for each then takes 1.6 GB.
const MAX_STEPS: usize = 200_000_000;

/// An explanatory variable, known at the fine grain.
#[derive(Debug, Clone)]
pub struct Regressor<'a> {
    /// The name by which error messages call it.
    pub name: String,
    /// One value for each fine step.
    pub values: Cow<'a, [f64]>,
}

/// The observations of a series, with the fine steps that each covers and any regressors.
///
/// # Examples
///
/// These are four quarterly totals of a monthly process, of which one is missing.
///
/// ```
/// use timegrain_series::{Grain, How, Observed, Timing};
///
/// let timing = Timing::from(Grain { span: 3, how: How::Sum });
/// assert_eq!(timing.n_steps(4), 12);
/// let x = Observed::new(&[30.0, 33.0, f64::NAN, 39.0], timing, Vec::new())?;
/// # Ok::<(), timegrain_base::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Observed<'a> {
    /// The observations, with NaN for those that are missing.
    pub values: &'a [f64],
    /// The grain of each observation.
    pub timing: Timing,
    /// The explanatory variables.
    pub regressors: Vec<Regressor<'a>>,
    /// One over the relative variance of each observation's error, or nothing if that is constant.
    pub weights: &'a [f64],
    /// Whether the variance that a low weight adds is noise in that one reading. Otherwise it is
    /// part of the innovation, which the process carries on.
    pub has_noisy_readings: bool,
    /// Whether the process is known to be zero before it starts.
    pub at_rest: bool,
}

impl<'a> Observed<'a> {
    /// Joins observations, which are NaN where missing, to their timing and their regressors.
    ///
    /// # Errors
    ///
    /// Fails if there is neither one span nor one for each observation, if the fine steps are too
    /// many, or if a regressor does not have one value for each of them.
    pub fn new(values: &'a [f64], timing: Timing, regressors: Vec<Regressor<'a>>) -> Result<Self> {
        let n = values.len();
        let n_spans = timing.spans.len();
        require!(
            n_spans == 1 || (n_spans == n && n > 0),
            "span has length {n_spans}, but needs one value for each of the {n} observations"
        );
        let n_steps = timing.n_steps(n);
        require!(
            n_steps <= MAX_STEPS,
            "the series covers {n_steps} fine steps; the limit is {MAX_STEPS}"
        );
        for regressor in &regressors {
            let n_rows = regressor.values.len();
            require!(
                n_rows == n_steps,
                "{} has {n_rows} rows, but needs {n_steps}",
                regressor.name
            );
        }
        Ok(Self {
            values,
            timing,
            regressors,
            weights: &[],
            has_noisy_readings: false,
            at_rest: false,
        })
    }

    /// Gives the observations these weights, or none if there are none.
    ///
    /// # Errors
    ///
    /// Fails unless there is one for each observation, and each is positive and finite.
    pub fn with_weights(self, weights: &'a [f64]) -> Result<Self> {
        let n = self.values.len();
        require!(
            weights.is_empty() || weights.len() == n,
            "weights has length {}, but needs one value for each of the {n} observations",
            weights.len()
        );
        require!(
            weights.iter().all(|weight| *weight > 0.0 && weight.is_finite()),
            "each weight must be positive and finite"
        );
        Ok(Self { weights, ..self })
    }

    /// Returns a series with one fine step to each observation, and no regressors.
    pub fn fine(values: &'a [f64]) -> Self {
        Self {
            values,
            timing: Timing::fine(),
            regressors: Vec::new(),
            weights: &[],
            has_noisy_readings: false,
            at_rest: false,
        }
    }

    /// Returns the number of fine steps that the series covers.
    pub fn n_steps(&self) -> usize {
        self.timing.n_steps(self.values.len())
    }

    /// Returns the observations in `range`, with their timing, regressors and weights.
    pub fn slice(&self, range: Range<usize>) -> Observed<'_> {
        let fine_range = self.timing.n_steps(range.start)..self.timing.n_steps(range.end);
        let mut timing = self.timing.clone();
        if timing.spans.len() > 1 {
            timing.spans = timing.spans[range.clone()].to_vec();
        }
        let regressors = self.regressors.iter().map(|Regressor { name, values }| Regressor {
            name: name.clone(),
            values: values[fine_range.clone()].into(),
        });
        Observed {
            values: &self.values[range.clone()],
            timing,
            regressors: regressors.collect(),
            weights: self.weights.get(range).unwrap_or_default(),
            has_noisy_readings: self.has_noisy_readings,
            at_rest: self.at_rest,
        }
    }

    /// Returns the series with each observation taken for one fine step. The regressors are
    /// aggregated to match.
    pub fn at_observed_grain(&self) -> Self {
        let regressors = self.regressors.iter().map(|Regressor { name, values }| Regressor {
            name: name.clone(),
            values: self.timing.observe(values, self.values.len()).into(),
        });
        Self { timing: Timing::fine(), regressors: regressors.collect(), ..*self }
    }

    /// Returns the series with more regressors: a linear trend if `trend` is set, and then one for
    /// each effect.
    pub fn with_trend_and_effects(&self, trend: bool, effects: &[Effect]) -> Observed<'_> {
        let mut x = self.slice(0..self.values.len());
        if trend {
            let values = (0..self.n_steps()).map(|step| step as f64).collect();
            x.regressors.push(Regressor { name: "trend".into(), values });
        }
        x.regressors.extend(effects.iter().map(|&effect| self.effect_regressor(effect)));
        x
    }

    /// Returns the regressor of a change. It is constant within each observation's span.
    fn effect_regressor(&self, Effect { shape, position }: Effect) -> Regressor<'static> {
        let value_at = |t: usize| shape.at(t as f64 + 1.0 - position as f64);
        let times = 0..self.values.len();
        let values = if self.timing.spans == [1] {
            times.map(value_at).collect()
        } else {
            times.flat_map(|t| repeat_n(value_at(t), self.timing.grain(t).span)).collect()
        };
        Regressor { name: format!("{shape:?} at {position}"), values }
    }

    /// Returns whether no observation is NaN.
    pub fn is_complete(&self) -> bool {
        // A fold that never stops early can be vectorised, which `any` cannot.
        !self.values.iter().fold(false, |has_gap, value| has_gap | value.is_nan())
    }

    /// Returns whether observation `t` has a value, and covers at least one fine step.
    pub fn is_present(&self, t: usize) -> bool {
        !self.values[t].is_nan() && self.timing.grain(t).span > 0
    }

    /// Returns what adding 1 to every fine step adds to an observation, on average over those
    /// that are present.
    pub fn mean_level_response(&self) -> f64 {
        if let Some(grain) = self.timing.common_grain() {
            return grain.level_response();
        }
        let present = (0..self.values.len()).filter(|&t| self.is_present(t));
        let total_gain: f64 = present.clone().map(|t| self.timing.grain(t).level_response()).sum();
        total_gain / present.count() as f64
    }

    /// Returns the observations of a fine series whose differences are all 1.
    pub fn observe_drift(&self, differencing: &Differencing) -> Vec<f64> {
        let n = self.values.len();
        if differencing.degree() == 0 {
            return (0..n).map(|t| self.timing.grain(t).level_response()).collect();
        }
        self.timing.observe(&differencing.drift(self.n_steps()), n)
    }

    /// Returns what the regressors, with coefficients `beta`, add to each fine step.
    pub fn regression_steps(&self, beta: &[f64]) -> Vec<f64> {
        let mut totals = vec![0.0; self.n_steps()];
        for (regressor, coefficient) in self.regressors.iter().zip(beta) {
            for (total, value) in totals.iter_mut().zip(regressor.values.iter()) {
                *total += coefficient * value;
            }
        }
        totals
    }

    /// Returns what the regressors, with coefficients `beta`, add to each observation.
    pub fn observe_effect(&self, beta: &[f64]) -> Vec<f64> {
        self.timing.observe(&self.regression_steps(beta), self.values.len())
    }
}

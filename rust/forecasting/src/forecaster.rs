//! The combination after its latest value: how it forecasts, and how it takes more values.

use timegrain_base::{Result, Runtime, require};
use timegrain_baseline::Transform;
use timegrain_numerics::distribution::Distribution;
use timegrain_numerics::linear::mean;
use timegrain_series::Observed;

use crate::changes::{Changes, Surprise, counted_size};
use crate::history::trusted_share;
use crate::model::Model;
use crate::roster::Method;
use crate::scale::Scale;
use crate::spread::{Outlook, Spread, scale_by_seasons};
use crate::totals::Dependence;
use crate::weights::{Vote, Votes, by_step};

/// A new value opens a change if ordinary noise would be so far off, on its side, this rarely.
const OUTLIER_CHANCE: f64 = 1e-5;
/// The variance of a smoothed rate, as a share of one demand's: alpha / (2 - alpha) at the slowest
/// usual alpha, about which the members' own variance counts apart.
const RATE_DOUBT: f64 = 0.025;
/// An error's persistence is the mean of so many psi weights, from lag 1.
const PERSISTENCE_LAGS: usize = 4;

/// One of the models that are combined.
#[derive(Debug, Clone)]
pub struct Member {
    /// What it does.
    pub method: Method,
    /// Its model and its state.
    pub model: Model,
    /// Its weight at each of the forecaster's horizons.
    pub weights: Vec<f64>,
}

/// A combination of models, with all that the past says of the future. Its size does not grow.
#[derive(Debug, Clone)]
pub struct Forecaster {
    /// The models, of which there is at least one.
    pub members: Vec<Member>,
    /// The horizons at which weights are given, from 1 upwards.
    pub horizons: Vec<f64>,
    /// The scale on which members run.
    pub scale: Scale,
    /// The coefficient of each regressor, on the baseline's scale.
    pub beta: Vec<f64>,
    /// The changes that go on into the forecasts.
    pub changes: Changes,
    /// What its errors have been.
    pub spread: Spread,
    /// Whether the series is demand that comes now and then, in which no value is an outlier.
    pub is_intermittent: bool,
}

/// Some rows that follow the latest value.
#[derive(Debug, Clone, Copy)]
pub struct Rows<'a> {
    /// Their values in the units of the series, their regressors and any weights.
    pub x: &'a Observed<'a>,
    /// What the baseline adds to each, on its scale.
    pub offsets: &'a [f64],
    /// The noise of each as a multiple of the usual one, or nothing if that is 1.
    pub deviations: &'a [f64],
}

impl Rows<'_> {
    fn deviation(&self, t: usize) -> f64 {
        self.deviations.get(t).copied().unwrap_or(1.0)
    }
}

/// Forecasts in the units of the series.
#[derive(Debug, Clone)]
pub struct Forecast {
    /// The point forecasts.
    pub mean: Vec<f64>,
    /// The scale of each one's error.
    pub stderr: Vec<f64>,
    /// How those errors go together.
    pub dependence: Dependence,
}

impl Forecaster {
    /// Forecasts these rows, whose values are ignored.
    ///
    /// # Errors
    ///
    /// Fails if the forecaster's parts do not belong together, or if the runtime interrupts it.
    pub fn forecast(&self, rows: Rows, runtime: &Runtime) -> Result<Forecast> {
        let known = self.known_parts(rows)?;
        let mut forecast = self.forecast_remainder(known.len(), rows.deviations, runtime)?;
        let changes = self.changes.heights(known.len());
        let open = match self.changes.open {
            Some(open) => open.mean(self.persistence()?),
            None => 0.0,
        };
        let transform = self.scale.transform;
        for (t, (mean, stderr)) in forecast.mean.iter_mut().zip(&mut forecast.stderr).enumerate() {
            let deviation = *stderr;
            *mean = transform.invert(*mean + known[t] + changes[t] + open);
            *stderr = match transform {
                Transform::Identity => deviation,
                Transform::Log => *mean * deviation,
                Transform::Sqrt => deviation * (4.0 * *mean + 2.0 * deviation * deviation).sqrt(),
            };
        }
        Ok(forecast)
    }

    /// Takes these rows, and keeps the members' parameters and weights as they are.
    ///
    /// A value far from its forecast is held back as an open change, until the next ones show
    /// whether it was a spike or a shift. Smaller shifts are followed once a CUSUM chart finds them.
    ///
    /// # Errors
    ///
    /// Fails if the forecaster's parts do not belong together, or if the runtime interrupts it.
    pub fn update(&mut self, rows: Rows, runtime: &Runtime) -> Result<()> {
        for (t, known) in self.known_parts(rows)?.into_iter().enumerate() {
            runtime.check()?;
            let value = rows.x.values[t];
            let remainder = self.scale.remainder_of(value, known);
            let prediction =
                self.votes(1, runtime)?(0).combined(self.spread.innovation_variance(0).sqrt());
            let trust = trusted_share(rows.x.weights.get(t).copied().unwrap_or(1.0));
            let error = trust * (remainder - self.changes.heights(1)[0] - prediction);
            let seen = prediction + self.take(error, value == 0.0, rows.deviation(t));
            if self.changes.open.is_none() {
                self.scale.least = self.scale.least.min(seen);
            }
            for member in &mut self.members {
                member.model.advance(&[self.scale.for_members(seen)], runtime)?;
            }
        }
        Ok(())
    }

    /// Takes one error, and returns the part of it that members are to see.
    fn take(&mut self, error: f64, is_zero: bool, deviation: f64) -> f64 {
        let stderr = self.spread.usual_stderr().max(self.scale.rounding()) * deviation;
        let limit = self.outlier_limit(error / deviation) * deviation;
        let ordinary_error = self.changes.take(Surprise { error, stderr, limit, is_zero });
        if !error.is_nan() {
            // An outlier raises the variance as the largest ordinary error would, so that the limit
            // follows a series that has turned volatile.
            let is_new_outlier = self.changes.open.is_some_and(|open| open.length == 1);
            let counted = if is_new_outlier { counted_size(error, limit) } else { ordinary_error };
            self.spread.take(counted / deviation);
            self.spread.n_searched += 1;
        }
        ordinary_error
    }

    /// The size beyond which a one-step error is an outlier. For an `error` that is plainly none it
    /// is that of Gaussian noise, which saves finding Student's quantile.
    pub(crate) fn outlier_limit(&self, error: f64) -> f64 {
        if self.is_intermittent {
            return f64::INFINITY;
        }
        let stderr = self.spread.innovation_variance(0).sqrt().max(self.scale.rounding());
        let limit = |law: Distribution| stderr * law.upper_quantile(OUTLIER_CHANCE);
        let gaussian = limit(Distribution::Normal);
        if error.abs() > gaussian {
            limit(Distribution::Student(self.spread.residual_df()))
        } else {
            gaussian
        }
    }

    /// What the baseline and the regressors add to each row.
    fn known_parts(&self, rows: Rows) -> Result<Vec<f64>> {
        let n_horizons = self.horizons.len();
        require!(
            n_horizons > 0
                && self.spread.log_ratios.len() == n_horizons
                && self.members.iter().all(|member| member.weights.len() == n_horizons)
                && rows.x.regressors.len() == self.beta.len()
                && rows.offsets.len() == rows.x.values.len(),
            "the parts of this forecaster do not belong together"
        );
        let regression = rows.x.regression_steps(&self.beta);
        Ok(rows.offsets.iter().zip(regression).map(|(offset, effect)| offset + effect).collect())
    }

    /// Forecasts on the baseline's scale, without the baseline, the regression and the changes.
    fn forecast_remainder(
        &self,
        steps: usize,
        deviations: &[f64],
        runtime: &Runtime,
    ) -> Result<Forecast> {
        let psi = self.psi_weights(steps)?;
        let mut noise = self.spread.noise_variances(&psi, &self.horizons);
        scale_by_seasons(&mut noise, &psi, deviations, runtime)?;
        let votes_at = self.votes(steps, runtime)?;
        let open_variance = match self.changes.open {
            Some(open) => open.variance(self.persistence()?),
            None => 0.0,
        };
        let mut mean = Vec::with_capacity(steps);
        let mut stderr = Vec::with_capacity(steps);
        let mut shared = Vec::with_capacity(steps);
        let mut carried = 0.0;
        for step in 0..steps {
            runtime.check()?;
            let votes = votes_at(step);
            mean.push(votes.combined(noise[step].sqrt()));
            // A rate has no slope to be wrong about.
            carried += if step == 0 || self.is_intermittent { 0.0 } else { psi[step] };
            let growth = (mean[step] - mean[0]) * (step + 1) as f64 / step.max(1) as f64;
            let rate_variance = if self.is_intermittent { RATE_DOUBT * noise[0] } else { 0.0 };
            let doubt = votes.variance() + open_variance + rate_variance;
            let outlook = Outlook { step, noise: noise[step], carried, growth, doubt };
            let variance = self.spread.variance(outlook, &self.changes);
            let total = variance.own + variance.shared;
            stderr.push(total.sqrt());
            shared.push(if total > 0.0 && total.is_finite() {
                variance.shared / total
            } else {
                0.0
            });
        }
        Ok(Forecast { mean, stderr, dependence: Dependence { psi, shared } })
    }

    /// Gives the members' forecasts of any of so many values, on the baseline's scale.
    fn votes(&self, steps: usize, runtime: &Runtime) -> Result<impl Fn(usize) -> Votes + use<>> {
        let forecasts = self.members.iter().map(|member| member.model.forecast(steps, runtime));
        let forecasts: Vec<Vec<f64>> = forecasts.collect::<Result<_>>()?;
        let weights = self.weights(steps);
        let scale = self.scale;
        Ok(move |step: usize| {
            Votes::new(forecasts.iter().zip(&weights).map(|(forecast, weights)| Vote {
                value: scale.for_baseline(forecast[step]),
                weight: weights[step],
            }))
        })
    }

    /// Each member's weight at each of so many steps.
    pub(crate) fn weights(&self, steps: usize) -> Vec<Vec<f64>> {
        self.members.iter().map(|member| by_step(&self.horizons, &member.weights, steps)).collect()
    }

    /// The weighted mean of the members' psi weights, at each of so many lags.
    pub(crate) fn psi_weights(&self, length: usize) -> Result<Vec<f64>> {
        let mut fine = Vec::new();
        for (member, weights) in self.members.iter().zip(self.weights(length)) {
            // The usual parameters for a rate say nothing of how this one moves.
            if member.method != Method::Rate {
                fine.extend(member.model.psi_weights(length)?.map(|psi| (psi, weights)));
            }
        }
        let at = |lag: usize| {
            Votes::new(
                fine.iter().map(|(psi, weights)| Vote { value: psi[lag], weight: weights[lag] }),
            )
            .mean()
        };
        Ok((0..length).map(at).collect())
    }

    /// The share of an ordinary error that lasts.
    fn persistence(&self) -> Result<f64> {
        Ok(mean(&self.psi_weights(PERSISTENCE_LAGS + 1)?[1..]).clamp(0.0, 1.0))
    }
}

//! The model of a series under the null hypothesis of no change, as a test needs it.

use timegrain_base::{Result, Runtime};
use timegrain_series::Observed;
use timegrain_statespace::{Arma, check_max_lag};

use super::fit::{SampleFit, fit_sample, sample_for};
use super::sample::{Design, Mean, Sample};
use super::search::Estimate;
use super::select::Form;
use super::{Arima, Request};

/// What the caller knows of the model of a series.
#[derive(Debug, Clone)]
pub enum Specification {
    /// The coefficients are known, at the fine grain.
    Model(Arima),
    /// The coefficients are to be estimated. Some of the orders may be known.
    Request(Request),
}

/// The noise model against which a change is measured, whether it was given or fitted.
#[derive(Debug, Clone)]
pub struct Noise {
    /// The model, in the units of the data and with an invertible moving average.
    pub model: Arima,
    /// The model of the differences, with its seasonal factors multiplied out.
    pub arma: Arma,
    /// The maximum of the likelihood, or `None` if the coefficients were given.
    pub estimate: Option<Estimate>,
    /// Whether a linear trend was fitted with the model.
    pub has_trend: bool,
}

impl Noise {
    /// About the bytes that one lane of a bootstrap holds: a filter that simulates this noise in a
    /// design, and one that analyses it.
    pub fn bootstrap_bytes(&self, design: &Design) -> usize {
        2 * design.filter_bytes(self.arma.ar.len().max(self.arma.ma.len()))
    }
}

/// What a test makes of the mean of a model that it is given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GivenMean {
    /// The mean is taken as known.
    Trusted,
    /// The mean is estimated afresh, unless the model is differenced and says there is no drift.
    Reestimated,
}

/// A series and its specification, in the form that is quickest to filter.
pub struct Simplified<'a> {
    /// The series.
    pub x: Observed<'a>,
    /// What is known of its model, at the grain that `x` now takes as the fine one.
    pub specification: Specification,
}

/// All that a test starts from.
pub struct SampleAndNoise {
    /// The series, standardised.
    pub sample: Sample,
    /// Its model if nothing changed.
    pub noise: Noise,
}

impl Specification {
    /// Returns the series and its specification in the form that is quickest to filter.
    ///
    /// A known model of a series with equal spans is aggregated, so that each observation is one
    /// step. Anything else is returned as it is.
    pub fn simplified<'a>(&self, x: &Observed<'a>) -> Result<Simplified<'a>> {
        if let Self::Model(model) = self
            && let Some(grain) = x.timing.common_grain()
            && grain.span > 1
        {
            let specification = Self::Model(model.aggregate(grain)?);
            return Ok(Simplified { x: x.at_observed_grain(), specification });
        }
        Ok(Simplified { x: x.clone(), specification: self.clone() })
    }
}

impl Noise {
    /// Returns the noise of a model whose coefficients were given.
    pub fn known(model: &Arima) -> Self {
        let model = model.invertible();
        Self { arma: model.arma(), model, estimate: None, has_trend: false }
    }
}

impl Arima {
    /// Returns what a test assumes of the mean when it is given this model.
    pub fn assumed_mean(&self, given_mean: GivenMean) -> Mean {
        let is_differenced = self.d + self.seasonal_d > 0;
        let rules_out_drift = is_differenced && self.mean == 0.0;
        if given_mean == GivenMean::Trusted || rules_out_drift {
            Mean::Known(self.mean)
        } else {
            Mean::Estimated
        }
    }
}

/// Returns the sample and the noise model for a test.
///
/// The test needs `n_spare` values beyond one for each coefficient. If the specification is a
/// model, `given_mean` says whether its mean is taken as known. If it is a request, `choose_form`
/// gives the form to fit.
///
/// # Errors
///
/// Fails if the series is too short or constant, or if the model cannot be fitted to it.
pub fn sample_and_noise(
    x: &Observed,
    specification: &Specification,
    given_mean: GivenMean,
    n_spare: usize,
    choose_form: impl FnOnce(&Request) -> Result<Form>,
    runtime: &Runtime,
) -> Result<SampleAndNoise> {
    match specification {
        Specification::Model(model) => {
            with_known_model(x, model, model.assumed_mean(given_mean), n_spare)
        }
        Specification::Request(request) => {
            with_fitted_model(x, choose_form(request)?, n_spare, runtime)
        }
    }
}

/// Returns the sample and the noise for a model whose coefficients are given.
fn with_known_model(
    x: &Observed,
    model: &Arima,
    mean: Mean,
    n_spare: usize,
) -> Result<SampleAndNoise> {
    let sample = Sample::new(x, model.differencing(), n_spare + 1, mean)?;
    // Only the general Kalman filter holds matrices that grow with the longest lag.
    if !sample.design.layout.is_even() {
        check_max_lag(model.order().max_lag())?;
    }
    Ok(SampleAndNoise { sample: sample.require_variation()?, noise: Noise::known(model) })
}

/// Fits a model of this form, and returns the sample and the noise.
fn with_fitted_model(
    x: &Observed,
    form: Form,
    n_spare: usize,
    runtime: &Runtime,
) -> Result<SampleAndNoise> {
    let x = x.with_trend_and_effects(form.has_trend, &[]);
    let sample = sample_for(&x, form.order, form.has_mean, n_spare)?.require_variation()?;
    let SampleFit { fit, estimate } = fit_sample(&sample, form.order, runtime)?;
    let noise = Noise {
        arma: fit.model.arma(),
        model: fit.model,
        estimate: Some(estimate),
        has_trend: form.has_trend,
    };
    Ok(SampleAndNoise { sample, noise })
}

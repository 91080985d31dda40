//! The model of a series under the null hypothesis of no change, as a test needs it.

use timegrain_base::{Result, Runtime};
use timegrain_series::Observed;
use timegrain_statespace::{Arma, check_reach};

use super::fit::{fit_sample, sample_for};
use super::sample::{Mean, Sample};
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
    pub trend: bool,
}

impl Specification {
    /// Returns the series and its specification in the form that is quickest to filter.
    ///
    /// A known model of a series with equal spans is aggregated, so that each observation is one
    /// step. Anything else is returned as it is.
    pub fn simplified<'a>(&self, x: &Observed<'a>) -> Result<(Observed<'a>, Self)> {
        if let Self::Model(model) = self
            && let Some(grain) = x.timing.common_grain()
            && grain.span > 1
        {
            return Ok((x.at_observed_grain(), Self::Model(model.aggregate(grain)?)));
        }
        Ok((x.clone(), self.clone()))
    }
}

impl Noise {
    /// Returns the noise of a model whose coefficients were given.
    pub fn known(model: &Arima) -> Self {
        let model = model.invertible();
        Self { arma: model.arma(), model, estimate: None, trend: false }
    }
}

impl Arima {
    /// Returns what a test assumes of the mean when it is given this model.
    ///
    /// The mean is estimated afresh, unless `trust_mean` is set or the model is differenced and
    /// says that there is no drift.
    pub fn assumed_mean(&self, trust_mean: bool) -> Mean {
        let is_differenced = self.d + self.seasonal_d > 0;
        let rules_out_drift = is_differenced && self.mean == 0.0;
        if trust_mean || rules_out_drift { Mean::Known(self.mean) } else { Mean::Estimated }
    }
}

/// Returns the sample and the noise model for a test.
///
/// The test needs `n_spare` values beyond one for each coefficient. If the specification is a
/// model, `trust_mean` says whether its mean is taken as known. If it is a request, `choose_form`
/// gives the form to fit.
///
/// # Errors
///
/// Fails if the series is too short or constant, or if the model cannot be fitted to it.
pub fn prepare(
    x: &Observed,
    specification: &Specification,
    trust_mean: bool,
    n_spare: usize,
    choose_form: impl FnOnce(&Request) -> Result<Form>,
    runtime: &Runtime,
) -> Result<(Sample, Noise)> {
    match specification {
        Specification::Model(model) => {
            prepare_known(x, model, model.assumed_mean(trust_mean), n_spare)
        }
        Specification::Request(request) => {
            prepare_fitted(x, choose_form(request)?, n_spare, runtime)
        }
    }
}

/// Returns the sample and the noise for a model whose coefficients are given.
fn prepare_known(
    x: &Observed,
    model: &Arima,
    mean: Mean,
    n_spare: usize,
) -> Result<(Sample, Noise)> {
    let sample = Sample::new(x, model.differencing(), n_spare + 1, mean)?;
    // Only the general Kalman filter holds matrices that grow with the longest lag.
    if !sample.design.layout.is_even() {
        check_reach(model.order().reach())?;
    }
    Ok((sample.varying()?, Noise::known(model)))
}

/// Fits a model of this form, and returns the sample and the noise.
fn prepare_fitted(
    x: &Observed,
    form: Form,
    n_spare: usize,
    runtime: &Runtime,
) -> Result<(Sample, Noise)> {
    let x = x.with(form.trend, &[]);
    let sample = sample_for(&x, form.order, form.has_mean, n_spare)?.varying()?;
    let (fit, estimate) = fit_sample(&sample, form.order, runtime)?;
    let noise = Noise {
        arma: fit.model.arma(),
        model: fit.model,
        estimate: Some(estimate),
        trend: form.trend,
    };
    Ok((sample, noise))
}

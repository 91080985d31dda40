//! The model of a series under "no change", as a test needs it.

use super::fit::{fit_sample, sample_for};
use super::sample::{Mean, Sample};
use super::search::Estimate;
use super::select::Form;
use super::{Arima, Request};
use crate::series::Observed;
use crate::statespace::{Arma, check_reach};
use crate::{Result, Runtime};

/// What is known of the model of a series.
#[derive(Debug, Clone)]
pub enum Specification {
    /// Its coefficients, at the fine grain.
    Model(Arima),
    /// Some of its orders, or none.
    Request(Request),
}

#[derive(Debug, Clone)]
pub(crate) struct Noise {
    /// In the units of the data, and invertible.
    pub model: Arima,
    pub arma: Arma,
    /// Absent if the coefficients were given.
    pub estimate: Option<Estimate>,
    /// Whether the series was given a linear trend.
    pub trend: bool,
}

impl Specification {
    /// The series and its specification in the form that is quickest to filter: a known model of
    /// equal spans is aggregated.
    pub(crate) fn simplified<'a>(&self, x: &Observed<'a>) -> Result<(Observed<'a>, Self)> {
        Ok(match (self, x.timing.common_grain()) {
            (Self::Model(model), Some(grain)) if grain.span > 1 => {
                (x.at_own_grain(), Self::Model(model.aggregate(grain)?))
            }
            _ => (x.clone(), self.clone()),
        })
    }
}

impl Noise {
    pub fn known(model: &Arima) -> Self {
        let model = model.invertible();
        Self { arma: model.arma(), model, estimate: None, trend: false }
    }
}

impl Arima {
    /// A given model's mean is estimated afresh, unless it is `trusted` or the model is
    /// differenced and says there is no drift.
    pub(crate) fn assumed_mean(&self, trusted: bool) -> Mean {
        let no_drift = self.d + self.seasonal_d > 0 && self.mean == 0.0;
        if trusted || no_drift { Mean::Known(self.mean) } else { Mean::Estimated }
    }
}

/// The sample and its noise for a test, which needs `spare` values beyond the coefficients.
/// `choose` gives the form if the specification is a request.
pub(crate) fn prepare(
    x: &Observed,
    specification: &Specification,
    trust_mean: bool,
    spare: usize,
    choose: impl FnOnce(&Request) -> Result<Form>,
    runtime: &Runtime,
) -> Result<(Sample, Noise)> {
    let form = match specification {
        Specification::Model(model) => {
            let sample =
                Sample::new(x, model.differencing(), spare + 1, model.assumed_mean(trust_mean))?;
            if !sample.design.layout.is_even() {
                check_reach(model.order().reach())?;
            }
            return Ok((sample.varying()?, Noise::known(model)));
        }
        Specification::Request(request) => choose(request)?,
    };
    let x = x.with(form.trend, &[]);
    let sample = sample_for(&x, form.order, form.has_mean, spare)?.varying()?;
    let (fit, estimate) = fit_sample(&sample, form.order, runtime)?;
    Ok((
        sample,
        Noise {
            arma: fit.model.arma(),
            model: fit.model,
            estimate: Some(estimate),
            trend: form.trend,
        },
    ))
}

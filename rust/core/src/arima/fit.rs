//! From a series and what the user knows of its model to a fitted model.

use super::estimate::{Estimate, estimate};
use super::likelihood::{Likelihood, loglike};
use super::sample::{Mean, Sample};
use super::select::select;
use super::{Arima, Arma, Order};
use crate::series::Differencing;
use crate::{Result, Runtime};

/// What is known of the model of a series.
#[derive(Debug, Clone)]
pub enum Specification {
    /// Its coefficients, at the grain of the data.
    Model(Arima),
    /// Its orders, and whether its differences have a mean.
    Order(Order, bool),
    /// Nothing.
    Automatic,
}

#[derive(Debug, Clone)]
pub struct Fit {
    pub model: Arima,
    pub has_mean: bool,
    pub loglike: f64,
    pub converged: bool,
}

/// Exact maximum likelihood. Without `order`, BIC selects it; without `mean`, only an
/// undifferenced series has one.
pub fn fit(x: &[f64], order: Option<Order>, mean: Option<bool>, runtime: &Runtime) -> Result<Fit> {
    let has_mean = |d| mean.unwrap_or(d == 0);
    let (order, has_mean) = match order {
        Some(order) => (order, has_mean(order.d)),
        None => select(x, &[0, 1, 2].map(|d| (d, has_mean(d))), &[], runtime)?,
    };
    Ok(fit_sample(&sample_for(x, order, has_mean, 1)?, order, runtime)?.0)
}

/// `spare` is how many values are needed beyond one for each coefficient.
pub(crate) fn sample_for(x: &[f64], order: Order, has_mean: bool, spare: usize) -> Result<Sample> {
    let least = order.size() + usize::from(has_mean) + spare;
    Sample::new(x, Differencing::new(order.d, 0, 0), least, Mean::estimated_if(has_mean))
}

fn fit_sample(sample: &Sample, order: Order, runtime: &Runtime) -> Result<(Fit, Estimate)> {
    let (columns, length) = (sample.columns(&[]), sample.design.length);
    let estimate = estimate(order, &columns, &[], runtime)?;
    let mut likelihood = Likelihood::<f64>::new(length);
    let loss = likelihood.at(order, &estimate.point, &columns);
    let offset = if sample.design.constant { likelihood.coefficients()[0] } else { 0.0 };
    let model = Arima {
        sigma2: likelihood.innovation_variance() * sample.scale.powi(2),
        mean: sample.centre + sample.scale * offset,
        ar: likelihood.model.ar,
        d: order.d,
        ma: likelihood.model.ma,
        ..Arima::default()
    };
    if !loss.is_finite() || model.validate().is_err() {
        let cause = "the fit runs into a unit root, as when the series is a smooth curve; raise d or lower p";
        return Err(crate::Error::Input(cause.into()));
    }
    let loglike = loglike(loss + sample.scale.ln(), length);
    Ok((
        Fit { model, has_mean: sample.design.constant, loglike, converged: estimate.converged },
        estimate,
    ))
}

/// The noise of a series under "no change".
#[derive(Debug, Clone)]
pub(crate) struct Noise {
    /// In the units of the data, and invertible.
    pub model: Arima,
    pub arma: Arma,
    /// Absent if the coefficients were given.
    pub estimate: Option<Estimate>,
}

impl Noise {
    pub fn known(model: &Arima) -> Self {
        let model = model.invertible();
        Self { arma: model.arma(), model, estimate: None }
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
/// `choose` gives the order and mean if the specification does not.
pub(crate) fn prepare(
    x: &[f64],
    specification: &Specification,
    trust_mean: bool,
    spare: usize,
    choose: impl FnOnce() -> Result<(Order, bool)>,
    runtime: &Runtime,
) -> Result<(Sample, Noise)> {
    let (order, has_mean) = match specification {
        Specification::Model(model) => {
            let sample =
                Sample::new(x, model.differencing(), spare + 1, model.assumed_mean(trust_mean))?;
            return Ok((sample, Noise::known(model)));
        }
        Specification::Order(order, has_mean) => (*order, *has_mean),
        Specification::Automatic => choose()?,
    };
    let sample = sample_for(x, order, has_mean, spare)?;
    let (fit, estimate) = fit_sample(&sample, order, runtime)?;
    Ok((sample, Noise { arma: fit.model.arma(), model: fit.model, estimate: Some(estimate) }))
}

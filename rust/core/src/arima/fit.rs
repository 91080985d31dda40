//! From a series to a fitted model.

use super::identification::{Identification, identify};
use super::likelihood::{Likelihood, loglike};
use super::sample::{Mean, Sample};
use super::search::{Estimate, Search};
use super::select::{Form, Request, select};
use super::{Arima, Order};
use crate::error::require;
use crate::series::Observed;
use crate::statespace::check_reach;
use crate::{Result, Runtime};

#[derive(Debug, Clone)]
pub struct Fit {
    /// At the fine grain, and invertible.
    pub model: Arima,
    pub has_mean: bool,
    /// The regressors' coefficients.
    pub beta: Vec<f64>,
    pub loglike: f64,
    /// The number of values in the likelihood.
    pub errors: usize,
    pub converged: bool,
    pub identification: Identification,
}

/// Exact maximum likelihood, with whatever the request leaves open selected.
pub fn fit(x: &Observed, request: &Request, runtime: &Runtime) -> Result<Fit> {
    let Form { order, has_mean, .. } = select(x, request, &request.forms(x), runtime)?;
    Ok(fit_sample(&sample_for(x, order, has_mean, 1)?, order, runtime)?.0)
}

/// `spare` is how many values are needed beyond one for each coefficient.
pub(crate) fn sample_for(
    x: &Observed,
    order: Order,
    has_mean: bool,
    spare: usize,
) -> Result<Sample> {
    check_reach(order.reach())?;
    Sample::new(x, order.differencing(), order.size() + spare, Mean::estimated_if(has_mean))
}

pub(crate) fn fit_sample(
    sample: &Sample,
    order: Order,
    runtime: &Runtime,
) -> Result<(Fit, Estimate)> {
    let (design, errors) = (&sample.design, sample.design.errors);
    let mut likelihood = Likelihood::<f64>::new(design);
    let (mut estimate, loss, variance);
    let mut identification = Identification::Unique;
    if sample.exact {
        // The likelihood has no maximum. The variance is put at the size of rounding.
        estimate = Estimate { order, point: vec![0.0; order.size()], loss: 0.0, converged: true };
        likelihood.at(order, &estimate.point, &sample.columns());
        (loss, variance) = (0.5 * (likelihood.log_determinant() / errors as f64 - 1.0), 1.0);
    } else {
        estimate = Search::new(sample, runtime).thorough(order)?;
        identification = identify(sample, &mut estimate);
        loss = likelihood.at(order, &estimate.point, &sample.columns());
        variance = likelihood.innovation_variance();
    }
    let mut beta = sample.original(&likelihood.coefficients());
    let model = Arima {
        sigma2: variance * sample.scale.powi(2),
        mean: if design.constant { beta.remove(0) } else { 0.0 },
        ..order.model(&estimate.point)
    };
    require!(
        loss.is_finite() && model.validate().is_ok(),
        "the fit runs into a unit root, as when the series is a smooth curve; raise d or lower p"
    );
    let loglike = loglike(loss + sample.scale.ln(), errors);
    let (has_mean, converged) = (design.constant, estimate.converged);
    Ok((Fit { model, has_mean, beta, loglike, errors, converged, identification }, estimate))
}

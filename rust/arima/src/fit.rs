//! From a series to a fitted model.

use timegrain_base::{Result, Runtime, require};
use timegrain_series::Observed;
use timegrain_statespace::check_max_lag;

use super::identification::{Identification, identify};
use super::likelihood::{Likelihood, loglike};
use super::sample::{Mean, Sample};
use super::search::{Estimate, Search};
use super::select::{Form, Request, select, select_for_forecasts};
use super::{Arima, Order};

/// A model fitted by exact maximum likelihood.
#[derive(Debug, Clone)]
pub struct Fit {
    /// The model at the fine grain, with an invertible moving average.
    pub model: Arima,
    /// Whether the model's mean was estimated. If not, it is 0.
    pub has_mean: bool,
    /// The coefficient of each regressor.
    pub beta: Vec<f64>,
    /// The Gaussian log-likelihood at the estimates.
    pub loglike: f64,
    /// The number of innovations in the likelihood: the observations that are present, less those
    /// that differencing uses up.
    pub n_innovations: usize,
    /// Whether the search ended at a maximum.
    pub converged: bool,
    /// Whether other models of the same order fit as well.
    pub identification: Identification,
}

/// Fits an ARIMA model by exact maximum likelihood, and selects by BIC whatever the request
/// leaves open. The model is that of the fine steps, however they were observed.
///
/// # Errors
///
/// Fails if the series is too short, if its regressors are collinear, if the fit runs into a unit
/// root, or if the runtime interrupts it.
///
/// # Examples
///
/// ```
/// use timegrain_arima::{Arima, Orders, Request, fit};
/// use timegrain_base::Runtime;
/// use timegrain_series::Observed;
///
/// let truth = Arima { ar: vec![0.6], sigma2: 1.0, ..Arima::default() };
/// let values = truth.simulate(2000, 0)?;
///
/// let request = Request { order: Some(Orders { p: 1, d: 0, q: 0 }), ..Request::default() };
/// let fitted = fit(&Observed::fine(&values), &request, &Runtime::single())?;
/// assert!((fitted.model.ar[0] - 0.6).abs() < 0.1);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub fn fit(x: &Observed, request: &Request, runtime: &Runtime) -> Result<Fit> {
    fit_form(x, select_for_forecasts(x, request, runtime)?, runtime)
}

/// Fits a model as [`fit`] does, but for the span of the data and not for forecasts. Its order is
/// selected by BIC alone, and it has a drift only on request.
///
/// # Errors
///
/// Fails where [`fit`] does.
pub fn fit_within(x: &Observed, request: &Request, runtime: &Runtime) -> Result<Fit> {
    fit_form(x, select(x, request, &request.forms(x), runtime)?, runtime)
}

fn fit_form(x: &Observed, form: Form, runtime: &Runtime) -> Result<Fit> {
    let sample = sample_for(x, form.order, form.has_mean, 1)?;
    Ok(fit_sample(&sample, form.order, runtime)?.fit)
}

/// Standardises a series for a model of this order. `n_spare` values must remain beyond one for
/// each coefficient. Unless `has_mean` is set, the mean is taken to be 0.
///
/// # Errors
///
/// Fails if the order's lags are too long for the filter, or if the series does not suit it.
pub fn sample_for(x: &Observed, order: Order, has_mean: bool, n_spare: usize) -> Result<Sample> {
    check_max_lag(order.max_lag())?;
    let mean = if has_mean { Mean::Estimated } else { Mean::Known(0.0) };
    Sample::new(x, order.differencing(), order.n_coefficients() + n_spare, mean)
}

/// One maximum of the likelihood, in two forms.
#[derive(Debug, Clone)]
pub struct SampleFit {
    /// The fit, in the units of the series.
    pub fit: Fit,
    /// The same maximum as unconstrained parameters.
    pub estimate: Estimate,
}

/// Fits a model of this order.
///
/// # Errors
///
/// Fails if the fit runs into a unit root, or if the runtime interrupts it.
pub fn fit_sample(sample: &Sample, order: Order, runtime: &Runtime) -> Result<SampleFit> {
    let design = &sample.design;
    let maximum = if sample.is_exact_fit {
        exact_fit(sample, order)
    } else {
        maximize(sample, order, runtime)?
    };

    let mut beta = sample.original_beta(&maximum.beta);
    let model = Arima {
        sigma2: maximum.innovation_variance * sample.scale.powi(2),
        mean: if design.has_mean { beta.remove(0) } else { 0.0 },
        ..order.model(&maximum.estimate.params)
    };
    require!(
        maximum.loss.is_finite() && model.validate().is_ok(),
        "the fit runs into a unit root, as when the series is a smooth curve; raise d or lower p"
    );
    let fit = Fit {
        model,
        has_mean: design.has_mean,
        beta,
        loglike: loglike(maximum.loss + sample.scale.ln(), design.n_innovations),
        n_innovations: design.n_innovations,
        converged: maximum.estimate.converged,
        identification: maximum.identification,
    };
    Ok(SampleFit { fit, estimate: maximum.estimate })
}

/// The likelihood's maximum, with the estimates that were concentrated out, in the sample's units.
struct Maximum {
    estimate: Estimate,
    identification: Identification,
    /// The loss without SIMD lanes, whose rounding may differ from the search's.
    loss: f64,
    innovation_variance: f64,
    /// The coefficients of the design's regressors.
    beta: Vec<f64>,
}

/// Searches for the global maximum of the likelihood.
fn maximize(sample: &Sample, order: Order, runtime: &Runtime) -> Result<Maximum> {
    let mut estimate = Search::new(sample, runtime).global_maximum(order)?;
    let identification = identify(sample, &mut estimate);
    let mut likelihood = Likelihood::<f64>::new(&sample.design);
    let loss = likelihood.loss_at(order, &estimate.params, &sample.columns());
    Ok(Maximum {
        estimate,
        identification,
        loss,
        innovation_variance: likelihood.innovation_variance(),
        beta: likelihood.coefficients(),
    })
}

/// Stands in for the maximum when the regression explains the series exactly, so that the
/// likelihood has none. The noise is taken to be white, and of the size of rounding.
fn exact_fit(sample: &Sample, order: Order) -> Maximum {
    let estimate =
        Estimate { order, params: vec![0.0; order.n_coefficients()], loss: 0.0, converged: true };
    let mut likelihood = Likelihood::<f64>::new(&sample.design);
    likelihood.loss_at(order, &estimate.params, &sample.columns());
    Maximum {
        estimate,
        identification: Identification::Unique,
        loss: 0.5 * (likelihood.log_determinant() / sample.design.n_innovations as f64 - 1.0),
        innovation_variance: 1.0,
        beta: likelihood.coefficients(),
    }
}

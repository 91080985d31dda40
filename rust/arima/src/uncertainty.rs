//! Standard errors from the observed information.
//!
//! The likelihood is concentrated, so only the ARMA coefficients are differentiated numerically.
//! Every other estimate has two sources of variance: what it would have if those coefficients were
//! known, and what it inherits from them, by the delta method.

use timegrain_base::{Result, Runtime};
use timegrain_numerics::curvature::{Evaluation, delta_method};
use timegrain_series::Observed;

use super::Arima;
use super::fit::sample_for;
use super::likelihood::Likelihood;
use super::sample::Sample;

/// Returns the standard errors of a model that was fitted to `x`.
///
/// They are those of the AR, seasonal AR, MA and seasonal MA coefficients, of the mean if
/// `has_mean` is set, of the regressors' coefficients, and of the innovation variance, in that
/// order. They are NaN unless the likelihood curves downwards in every direction.
///
/// # Errors
///
/// Fails if the series does not suit the model's order, or if the runtime interrupts it.
pub fn standard_errors(
    x: &Observed,
    model: &Arima,
    has_mean: bool,
    runtime: &Runtime,
) -> Result<Vec<f64>> {
    let order = model.order();
    let fitted_params = model.params();
    let sample = sample_for(x, order, has_mean, 1)?;
    let columns = sample.columns();
    if sample.is_exact_fit {
        return Ok(vec![f64::NAN; order.n_coefficients() + columns.len()]);
    }

    let mut likelihood = Likelihood::<f64>::new(&sample.design);
    likelihood.loss_at(order, &fitted_params, &columns);
    let mut variances = vec![0.0; order.n_coefficients()];
    variances.extend(variances_given_arma(&sample, &likelihood));

    let mut loss_and_estimates = |params: &[f64]| {
        let loss = likelihood.loss_at(order, params, &columns);
        let mut estimates = Vec::new();
        order.decode(params, &mut estimates);
        estimates.extend(sample.original_beta_change(&likelihood.coefficients()));
        estimates.push(likelihood.innovation_variance());
        Evaluation { loss, estimates }
    };
    let n_innovations = sample.design.n_innovations as f64;
    let inherited = delta_method(&mut loss_and_estimates, &fitted_params, n_innovations, runtime)?;

    let mut stderr: Vec<f64> =
        variances.iter().zip(inherited).map(|(given, more)| (given + more).sqrt()).collect();
    // The innovation variance stays in the sample's units until now, lest its square overflow.
    *stderr.last_mut().expect("the innovation variance comes last") *= sample.scale.powi(2);
    Ok(stderr)
}

/// Returns the variances that the regression coefficients, and then the innovation variance,
/// would have if the ARMA coefficients last evaluated were known.
fn variances_given_arma(sample: &Sample, likelihood: &Likelihood<f64>) -> Vec<f64> {
    let mut variances = vec![0.0; sample.design.regressors.len()];
    for deviation in likelihood.coefficient_deviations() {
        for (variance, change) in variances.iter_mut().zip(sample.original_beta_change(&deviation))
        {
            *variance += change * change;
        }
    }
    variances
        .push(2.0 * likelihood.innovation_variance().powi(2) / sample.design.n_innovations as f64);
    variances
}

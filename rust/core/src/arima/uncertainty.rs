//! Standard errors from the observed information.
//!
//! The likelihood is concentrated, so only the ARMA coefficients are differentiated numerically.
//! Each other estimate varies as it would with those fixed, and also as they carry it along.

use super::Arima;
use super::fit::sample_for;
use super::likelihood::Likelihood;
use crate::numerics::curvature::delta_method;
use crate::series::Observed;
use crate::{Result, Runtime};

/// For a model fitted to `x`: of its AR, seasonal AR, MA and seasonal MA coefficients, its mean
/// if it has one, the regressors' coefficients, and its variance. They are NaN where the
/// likelihood does not curve downwards in every direction.
pub fn standard_errors(
    x: &Observed,
    model: &Arima,
    has_mean: bool,
    runtime: &Runtime,
) -> Result<Vec<f64>> {
    let (order, centre) = (model.order(), model.point());
    let sample = sample_for(x, order, has_mean, 1)?;
    let (size, errors, columns) = (order.size(), sample.design.errors as f64, sample.columns());
    let mut likelihood = Likelihood::<f64>::new(&sample.design);
    likelihood.at(order, &centre, &columns);
    // The variance is in the sample's units until the end, lest its square overflow.
    let mut variances = vec![0.0; size + columns.len()];
    variances[size + columns.len() - 1] = 2.0 * likelihood.innovation_variance().powi(2) / errors;
    for deviation in likelihood.coefficient_deviations() {
        let changes = sample.original_change(&deviation);
        variances[size..].iter_mut().zip(changes).for_each(|(sum, change)| *sum += change * change);
    }
    if sample.exact {
        return Ok(vec![f64::NAN; variances.len()]);
    }

    let mut at = |point: &[f64]| {
        let (loss, mut estimates) = (likelihood.at(order, point, &columns), Vec::new());
        order.decode(point, &mut estimates);
        estimates.extend(sample.original_change(&likelihood.coefficients()));
        estimates.push(likelihood.innovation_variance());
        (loss, estimates)
    };
    let carried = delta_method(&mut at, &centre, errors, runtime)?;
    variances.iter_mut().zip(carried).for_each(|(own, carried)| *own = (*own + carried).sqrt());
    *variances.last_mut().expect("there is a variance") *= sample.scale.powi(2);
    Ok(variances)
}

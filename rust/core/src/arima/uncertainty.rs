//! Standard errors from the observed information.
//!
//! The likelihood is concentrated, so only the ARMA coefficients are differentiated numerically.
//! Each other estimate varies as it would with those fixed, and also as they carry it along.

use super::Arima;
use super::fit::sample_for;
use super::likelihood::Likelihood;
use crate::numerics::linear::{dot, factor, solve};
use crate::series::Observed;
use crate::{Result, Runtime};

const STEP: f64 = 1e-4;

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
    let loss = likelihood.at(order, &centre, &columns);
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

    let mut moved = |axes: &[usize], step: f64| {
        let (mut point, mut estimates) = (centre.clone(), Vec::new());
        axes.iter().for_each(|&axis| point[axis] += step);
        let rise = likelihood.at(order, &point, &columns) - loss;
        order.decode(&point, &mut estimates);
        estimates.extend(sample.original_change(&likelihood.coefficients()));
        estimates.push(likelihood.innovation_variance());
        (rise * errors / (STEP * STEP), estimates)
    };
    let (mut hessian, mut slopes) = (vec![0.0; size * size], vec![Vec::new(); variances.len()]);
    for i in 0..size {
        runtime.check()?;
        let ((up, above), (down, below)) = (moved(&[i], STEP), moved(&[i], -STEP));
        hessian[i * size + i] = up + down;
        for (k, slopes) in slopes.iter_mut().enumerate() {
            slopes.push((above[k] - below[k]) / (2.0 * STEP));
        }
        for j in 0..i {
            let both = moved(&[i, j], STEP).0 + moved(&[i, j], -STEP).0;
            hessian[i * size + j] = 0.5 * (both - up - down - hessian[j * size + j]);
        }
    }
    // Curvature below this is the finite differences' own rounding.
    factor(&mut hessian, size, |pivot, _| if pivot > 3e-7 * errors { pivot } else { f64::NAN });
    for (variance, slopes) in variances.iter_mut().zip(&slopes) {
        let mut solved = slopes.clone();
        solve(&hessian, &mut solved);
        *variance = (*variance + dot::<f64, f64>(slopes, &solved)).sqrt();
    }
    *variances.last_mut().expect("there is a variance") *= sample.scale.powi(2);
    Ok(variances)
}

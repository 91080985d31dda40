//! Whether the observations can tell a fine model from all others of its order.
//!
//! Aggregation and gaps can hide parts of a model. A series that is read at every second step,
//! for one, shows only the square of an AR(1) coefficient, and nothing of an MA(1) coefficient.

use timegrain_numerics::linear::{dot, subtract_multiple};

use super::Order;
use super::likelihood::Likelihood;
use super::regression::Regression;
use super::sample::Sample;
use super::search::Estimate;

/// A model and its mirror image differ if some parameter does by more than this.
const MIN_MIRROR_DISTANCE: f64 = 1e-4;
/// Two losses that differ by less than this are equal but for rounding.
const LOSS_TIE: f64 = 1e-11;

/// The step of the central differences that give the residuals' derivatives.
const DIFFERENCE_STEP: f64 = 1e-4;
/// A direction is flat if a unit step in it moves the residuals by less than this share of their
/// length.
const FLAT_SLOPE: f64 = 1e-5;

/// To look beside an estimate, each parameter is first multiplied by this.
const NEARBY_SHRINKAGE: f64 = 0.93;
/// Parameter i, counted from 1, is then moved away from zero by up to this over i.
const NEARBY_OFFSET: f64 = 0.2;
/// That move is divided by 1 + this times the parameter's square, so large parameters move little.
const NEARBY_DAMPING: f64 = 9.0;

/// How far the observations determine a fitted model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Identification {
    /// Neither the model's mirror image nor its neighbours fit as well.
    Unique,
    /// Changing the sign of every other fine value gives a model that fits as well.
    UpToSign,
    /// A whole family of models fits as well.
    Flat,
}

/// Returns how far the sample determines an estimate. Of two mirror images that fit equally well,
/// it leaves the estimate at the one with positive autocorrelation.
pub(super) fn identify(sample: &Sample, estimate: &mut Estimate) -> Identification {
    if sample.design.layout.is_even() || estimate.order.n_coefficients() == 0 {
        return Identification::Unique;
    }
    let has_tied_mirror = resolve_mirror_tie(sample, estimate);
    if has_flat_direction(sample, estimate) {
        Identification::Flat
    } else if has_tied_mirror {
        Identification::UpToSign
    } else {
        Identification::Unique
    }
}

/// Returns whether the estimate's mirror image is another model that fits as well. If so, the
/// estimate becomes the one of the two in which the first parameter that differs is positive.
fn resolve_mirror_tie(sample: &Sample, estimate: &mut Estimate) -> bool {
    let order = estimate.order;
    let params = &estimate.params;
    let mirror = mirror_image(order, params);
    let Some(first_difference) =
        (0..params.len()).find(|&i| (params[i] - mirror[i]).abs() > MIN_MIRROR_DISTANCE)
    else {
        return false;
    };

    let mut likelihood = Likelihood::<f64>::new(&sample.design);
    let columns = sample.columns();
    let loss_gap =
        likelihood.loss_at(order, &mirror, &columns) - likelihood.loss_at(order, params, &columns);
    let is_tied = loss_gap.abs() < LOSS_TIE;
    if is_tied && params[first_difference] < 0.0 {
        estimate.params = mirror;
    }
    is_tied
}

/// Returns the parameters of the process with the sign of every other value changed. Those at odd
/// lags are negated.
fn mirror_image(order: Order, params: &[f64]) -> Vec<f64> {
    let mut mirror = params.to_vec();
    let strides = [1, order.period, 1, order.period];
    for (part, stride) in order.parts().into_iter().zip(strides) {
        for (i, param) in mirror[part].iter_mut().enumerate() {
            let lag = (i + 1) * stride;
            if lag % 2 == 1 {
                *param = -*param;
            }
        }
    }
    mirror
}

/// Returns whether the residuals stand still in some direction of the parameters, which is so if
/// their derivatives are linearly dependent. Gram-Schmidt finds that out.
fn has_flat_direction(sample: &Sample, estimate: &Estimate) -> bool {
    let centre = nearby_params(&estimate.params);
    let mut regression = Regression::<f64>::new(&sample.design);
    let mut residuals_after = |axis: usize, step: f64| {
        let mut params = centre.clone();
        params[axis] += step;
        scaled_residuals(sample, &mut regression, estimate.order, &params)
    };

    let mut basis: Vec<Vec<f64>> = Vec::new();
    for axis in 0..centre.len() {
        let mut difference = residuals_after(axis, DIFFERENCE_STEP);
        let residual_length = euclidean_length(&difference);
        subtract_multiple(&mut difference, 1.0, &residuals_after(axis, -DIFFERENCE_STEP));
        for direction in &basis {
            let projection = dot(direction, &difference);
            subtract_multiple(&mut difference, projection, direction);
        }
        let length = euclidean_length(&difference);
        if length < FLAT_SLOPE * 2.0 * DIFFERENCE_STEP * residual_length {
            return true;
        }
        basis.push(difference.into_iter().map(|value| value / length).collect());
    }
    false
}

/// Returns parameters a little way from these, each moved by a different amount. The estimate
/// itself may be a turning point of the residuals even in a model that is identified.
fn nearby_params(params: &[f64]) -> Vec<f64> {
    let moved = |(i, &param): (usize, &f64)| {
        let offset = (NEARBY_OFFSET / (i + 1) as f64).copysign(param);
        NEARBY_SHRINKAGE * param + offset / (1.0 + NEARBY_DAMPING * param * param)
    };
    params.iter().enumerate().map(moved).collect()
}

/// Returns the residuals at `params`, scaled so that the likelihood depends only on the sum of
/// their squares.
fn scaled_residuals(
    sample: &Sample,
    regression: &mut Regression<f64>,
    order: Order,
    params: &[f64],
) -> Vec<f64> {
    let mut residuals = vec![0.0; sample.design.n_innovations];
    regression.set_model(&order.model(params).arma());
    regression.residuals(&sample.values, &mut residuals);
    let scale = (0.5 * regression.filter.log_determinant() / residuals.len() as f64).exp();
    for residual in &mut residuals {
        *residual *= scale;
    }
    residuals
}

fn euclidean_length(values: &[f64]) -> f64 {
    dot::<f64, f64>(values, values).sqrt()
}

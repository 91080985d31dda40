//! Whether the observations can tell a fine model from all others of its order.

use super::likelihood::Likelihood;
use super::regression::Regression;
use super::sample::Sample;
use super::search::Estimate;
use crate::numerics::linear::{dot, subtract_multiple};

const STEP: f64 = 1e-4;
/// A direction in which the errors move less than this, for a unit of the parameters, is flat.
const FLAT: f64 = 1e-5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Identification {
    Unique,
    /// Changing the sign of every other fine value gives a model that fits as well.
    UpToSign,
    /// A whole family of models fits as well.
    Flat,
}

/// Of two mirror images, it leaves the estimate at the one with positive autocorrelation.
pub(super) fn identify(sample: &Sample, estimate: &mut Estimate) -> Identification {
    let order = estimate.order;
    if sample.design.layout.is_even() || order.size() == 0 {
        return Identification::Unique;
    }
    let mut mirror = estimate.point.clone();
    for (part, stride) in order.parts().into_iter().zip([1, order.period, 1, order.period]) {
        let odd_lags = mirror[part].iter_mut().zip(1..).filter(|(_, i)| i * stride % 2 == 1);
        odd_lags.for_each(|(value, _)| *value = -*value);
    }
    let (mut likelihood, columns) = (Likelihood::<f64>::new(&sample.design), sample.columns());
    let gap =
        likelihood.at(order, &mirror, &columns) - likelihood.at(order, &estimate.point, &columns);
    let flipped =
        estimate.point.iter().zip(&mirror).find(|&(own, other)| (own - other).abs() > 1e-4);
    let tied = flipped.map(|(&own, _)| own).filter(|_| gap.abs() < 1e-11);
    if tied.is_some_and(|own| own < 0.0) {
        estimate.point = mirror;
    }
    match (is_flat(sample, estimate), tied) {
        (true, _) => Identification::Flat,
        (false, Some(_)) => Identification::UpToSign,
        (false, None) => Identification::Unique,
    }
}

/// Whether the errors, scaled so that their sum of squares is the likelihood, stand still in
/// some direction. It looks beside the estimate, which may itself be a turning point of theirs.
fn is_flat(sample: &Sample, Estimate { order, point, .. }: &Estimate) -> bool {
    let nearby = |(i, &value): (usize, &f64)| {
        0.93 * value + (0.2 / (i + 1) as f64).copysign(value) / (1.0 + 9.0 * value * value)
    };
    let centre: Vec<f64> = point.iter().enumerate().map(nearby).collect();
    let mut regression = Regression::<f64>::new(&sample.design);
    let mut errors_at = |axis: usize, step: f64| {
        let (mut point, mut errors) = (centre.clone(), vec![0.0; sample.design.errors]);
        point[axis] += step;
        regression.set_model(&order.model(&point).arma());
        regression.residuals(&sample.values, &mut errors);
        let scale = (0.5 * regression.filter.log_determinant() / errors.len() as f64).exp();
        errors.iter_mut().for_each(|error| *error *= scale);
        errors
    };
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for axis in 0..centre.len() {
        let mut slope = errors_at(axis, STEP);
        let size = dot::<f64, f64>(&slope, &slope).sqrt();
        subtract_multiple(&mut slope, 1.0, &errors_at(axis, -STEP));
        for other in &basis {
            let overlap = dot(other, &slope);
            subtract_multiple(&mut slope, overlap, other);
        }
        let length = dot::<f64, f64>(&slope, &slope).sqrt();
        if length < FLAT * 2.0 * STEP * size {
            return true;
        }
        basis.push(slope.into_iter().map(|value| value / length).collect());
    }
    false
}

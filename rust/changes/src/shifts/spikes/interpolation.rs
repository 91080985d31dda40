//! What the model expects at some observations, given all the others.
//!
//! The errors of those expectations are the coefficients of a regression on one pulse for each.
//! Conjugate gradients solve it with one scan an iteration, however many pulses there are.

use timegrain_arima::sample::Sample;
use timegrain_numerics::linear::{dot, subtract_multiple};
use timegrain_series::Shape;
use timegrain_statespace::Arma;

use crate::shifts::scan::ExactScan;

/// Pulses that lie apart hardly interact, so far fewer iterations are usual.
const MOST_ITERATIONS: usize = 30;
/// The iterations end once the squared scores have fallen to this share, which is near rounding.
const TOLERANCE: f64 = 1e-26;

/// By how much each of the observations at `positions` exceeds its interpolation, in the units of
/// the data.
pub(super) fn interpolation_errors(sample: &Sample, model: &Arma, positions: &[usize]) -> Vec<f64> {
    if positions.is_empty() {
        return Vec::new();
    }
    let mut scan = ExactScan::new(&sample.design, Shape::Step);
    scan.regression.set_model(model);
    let layout = &sample.design.layout;
    let mut heights = vec![0.0; positions.len()];
    let mut scores = scan.pulse_scores_at(&sample.values, positions);
    let mut direction = scores.clone();
    let mut squared_length: f64 = dot(&scores, &scores);
    let target = TOLERANCE * squared_length;
    for _ in 0..MOST_ITERATIONS {
        let response = scan.pulse_scores_at(&scan.pulses(positions, &direction), positions);
        let curvature: f64 = dot(&direction, &response);
        if !(squared_length > target && curvature > 0.0) {
            break;
        }
        let step_length = squared_length / curvature;
        subtract_multiple(&mut heights, -step_length, &direction);
        subtract_multiple(&mut scores, step_length, &response);
        let previous = std::mem::replace(&mut squared_length, dot(&scores, &scores));
        for (entry, score) in direction.iter_mut().zip(&scores) {
            *entry = score + squared_length / previous * *entry;
        }
    }
    let in_units = |(&t, height): (&usize, f64)| height * layout.level_response(t) * sample.scale;
    positions.iter().zip(heights).map(in_units).collect()
}

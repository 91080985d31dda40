//! The variances of maximum-likelihood estimates, from the curvature at the maximum.

use super::linear::{dot, factor, solve};
use crate::{Result, Runtime};

const STEP: f64 = 1e-4;
/// Curvature below this is the finite differences' own rounding.
const LEAST_CURVATURE: f64 = 3e-7;

/// Gives a point's loss, and the estimates that it stands for.
pub type Evaluate<'a> = dyn FnMut(&[f64]) -> (f64, Vec<f64>) + 'a;

/// The estimates' variances, where the loss is minus the log-likelihood over `count` and is least
/// at `centre`. They are NaN unless it curves upwards in every direction.
pub fn delta_method(
    evaluate: &mut Evaluate,
    centre: &[f64],
    count: f64,
    runtime: &Runtime,
) -> Result<Vec<f64>> {
    let (size, (least, estimates)) = (centre.len(), evaluate(centre));
    let mut moved = |axes: &[usize], step: f64| {
        let mut point = centre.to_vec();
        axes.iter().for_each(|&axis| point[axis] += step);
        let (loss, estimates) = evaluate(&point);
        ((loss - least) / (STEP * STEP), estimates)
    };
    let (mut hessian, mut slopes) = (vec![0.0; size * size], vec![Vec::new(); estimates.len()]);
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
    factor(&mut hessian, size, |pivot, _| if pivot > LEAST_CURVATURE { pivot } else { f64::NAN });
    let variance = |slopes: &Vec<f64>| {
        let mut solved = slopes.clone();
        solve(&hessian, &mut solved);
        dot::<f64, f64>(slopes, &solved) / count
    };
    Ok(slopes.iter().map(variance).collect())
}

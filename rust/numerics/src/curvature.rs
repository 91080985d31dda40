//! The variances of maximum-likelihood estimates, from the curvature at the maximum.

use timegrain_base::{Result, Runtime};

use super::linear::{dot, ldl_factor, ldl_solve};

/// The step of the finite differences. A longer one would add truncation error, and a shorter one
/// rounding error.
const STEP: f64 = 1e-4;

/// A curvature below this cannot be told from the rounding error of the finite differences.
const MIN_CURVATURE: f64 = 3e-7;

/// What some values of the optimiser's parameters give.
#[derive(Debug, Clone)]
pub struct Evaluation {
    /// The loss there.
    pub loss: f64,
    /// The estimates that the parameters stand for.
    pub estimates: Vec<f64>,
}

/// Maps the optimiser's parameters to the loss there, and to the estimates that they stand for.
pub type Evaluate<'a> = dyn FnMut(&[f64]) -> Evaluation + 'a;

/// The variance of each estimate, by the delta method.
///
/// The loss must be minus the log-likelihood divided by `n_observations`, and be least at the
/// parameters `optimum`. The variances are NaN unless it curves upwards in every direction there.
///
/// # Errors
///
/// Fails only if the caller interrupts it.
pub fn delta_method(
    evaluate: &mut Evaluate,
    optimum: &[f64],
    n_observations: f64,
    runtime: &Runtime,
) -> Result<Vec<f64>> {
    let Derivatives { mut hessian, jacobian } = differentiate(evaluate, optimum, runtime)?;
    let positive_or_nan = |pivot, _| if pivot > MIN_CURVATURE { pivot } else { f64::NAN };
    ldl_factor(&mut hessian, optimum.len(), positive_or_nan);

    let variance = |gradient: &Vec<f64>| {
        let mut solution = gradient.clone();
        ldl_solve(&hessian, &mut solution);
        dot::<f64, f64>(gradient, &solution) / n_observations
    };
    Ok(jacobian.iter().map(variance).collect())
}

/// Derivatives with respect to the parameters, at the optimum.
struct Derivatives {
    /// The lower triangle of the loss's Hessian, row-major.
    hessian: Vec<f64>,
    /// The gradient of each estimate.
    jacobian: Vec<Vec<f64>>,
}

/// The outcome of one small step away from the optimum.
struct Probe {
    /// The rise in the loss, over the squared step.
    scaled_rise: f64,
    /// The estimates after the step.
    estimates: Vec<f64>,
}

/// Measures the derivatives by central differences.
fn differentiate(
    evaluate: &mut Evaluate,
    optimum: &[f64],
    runtime: &Runtime,
) -> Result<Derivatives> {
    let size = optimum.len();
    let best = evaluate(optimum);
    let mut probe = |axes: &[usize], step: f64| {
        let mut params = optimum.to_vec();
        for &axis in axes {
            params[axis] += step;
        }
        let Evaluation { loss, estimates } = evaluate(&params);
        Probe { scaled_rise: (loss - best.loss) / (STEP * STEP), estimates }
    };

    let mut hessian = vec![0.0; size * size];
    let mut jacobian = vec![Vec::new(); best.estimates.len()];
    for i in 0..size {
        runtime.check()?;
        let forward = probe(&[i], STEP);
        let backward = probe(&[i], -STEP);
        hessian[i * size + i] = forward.scaled_rise + backward.scaled_rise;
        for (k, gradient) in jacobian.iter_mut().enumerate() {
            gradient.push((forward.estimates[k] - backward.estimates[k]) / (2.0 * STEP));
        }
        for j in 0..i {
            // Along the diagonal of axes i and j, the curvature is Hᵢᵢ + 2 Hᵢⱼ + Hⱼⱼ.
            let diagonal = probe(&[i, j], STEP).scaled_rise + probe(&[i, j], -STEP).scaled_rise;
            let without_i = diagonal - forward.scaled_rise - backward.scaled_rise;
            hessian[i * size + j] = 0.5 * (without_i - hessian[j * size + j]);
        }
    }
    Ok(Derivatives { hessian, jacobian })
}

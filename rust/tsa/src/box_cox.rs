//! The power of Box and Cox's (1964) transformation, by maximum likelihood.

use timegrain_base::{Result, Runtime, require};
use timegrain_numerics::linear::{max_abs, mean};

/// No power takes a value further than e to this from the geometric mean, so that squares are finite.
const MAX_EXPONENT: f64 = 300.0;
/// The first bracket reaches this far on either side of zero. It doubles until it holds the best.
const FIRST_REACH: f64 = 2.0;
/// The search stops once it has bracketed the power this closely.
const TOLERANCE: f64 = 1e-9;
/// The share of a bracket that each step of the golden section keeps.
const GOLDEN_SHARE: f64 = 0.618_033_988_749_895;

/// Returns the power under which the values are likeliest to be one normal sample.
///
/// # Errors
///
/// Fails unless the values are positive and vary, or if the runtime interrupts it.
pub fn best_power(values: &[f64], runtime: &Runtime) -> Result<f64> {
    require!(
        values.iter().all(|&value| value > 0.0),
        "a Box-Cox transformation needs positive values"
    );
    require!(
        values.iter().any(|&value| value != values[0]),
        "a Box-Cox power cannot be estimated from a constant series"
    );
    // Over their geometric mean the values need no Jacobian, and the best power has least variance.
    let mut logs: Vec<f64> = values.iter().map(|&value| libm::log(value)).collect();
    let centre = mean(&logs);
    logs.iter_mut().for_each(|log| *log -= centre);
    let variance = |power: f64| {
        runtime.check()?;
        let transform =
            |&log: &f64| if power == 0.0 { log } else { libm::expm1(power * log) / power };
        let transformed: Vec<f64> = logs.iter().map(transform).collect();
        let centre = mean(&transformed);
        Ok(transformed.iter().map(|value| (value - centre).powi(2)).sum::<f64>())
    };

    let limit = MAX_EXPONENT / max_abs(&logs);
    let mut reach = FIRST_REACH.min(limit);
    let at_zero = variance(0.0)?;
    while reach < limit && variance(reach)?.min(variance(-reach)?) < at_zero {
        reach = limit.min(2.0 * reach);
    }
    // `near` is the inner point nearer to `end`. The ends swap whenever the trial is the worse.
    let mut end = -reach;
    let mut far_end = reach;
    let mut near = far_end + GOLDEN_SHARE * (end - far_end);
    let mut at_near = variance(near)?;
    while (far_end - end).abs() > TOLERANCE * reach {
        let trial = end + GOLDEN_SHARE * (far_end - end);
        let at_trial = variance(trial)?;
        if at_trial < at_near {
            end = std::mem::replace(&mut near, trial);
            at_near = at_trial;
        } else {
            far_end = std::mem::replace(&mut end, trial);
        }
    }
    Ok(near)
}

//! From one set of periods to another that straddles it, by way of the fine series behind both.

use timegrain_arima::smooth::fine_readings;
use timegrain_base::{Result, Runtime, require};
use timegrain_series::{How, Observed, aggregate};
use timegrain_statespace::{Blocks, Reading};

use super::averaged::{Average, average};
use super::{Disaggregation, Method, Problem, check_sign};

/// Disaggregates `x`, and aggregates the fine series over the blocks between `bounds`, which run
/// from 0 to the number of fine steps. The result has a value and a standard error for each block.
///
/// The standard errors allow for the correlation of the fine values' errors, so a block that is a
/// whole number of observations has none.
///
/// # Errors
///
/// Fails as [`disaggregate`](super::disaggregate) does, or if the blocks do not cover the steps.
///
/// # Examples
///
/// ```
/// use timegrain_base::Runtime;
/// use timegrain_grains::disaggregation::{Method, regroup};
/// use timegrain_series::{How, Observed, Timing};
///
/// let timing = Timing { spans: vec![20, 40], how: How::Sum };
/// let bills = Observed::new(&[40.0, 80.0], timing, Vec::new())?;
/// let method = Method::Denton { proportional: false, differences: 1 };
/// let months = regroup(&bills, &[0, 31, 60], method, false, &Runtime::single())?.values;
///
/// assert!((months[0] - 62.0).abs() < 1e-9);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub fn regroup(
    x: &Observed,
    bounds: &[usize],
    method: Method,
    nonnegative: bool,
    runtime: &Runtime,
) -> Result<Disaggregation> {
    require!(
        bounds.first() == Some(&0)
            && bounds.last() == Some(&x.n_steps())
            && bounds.is_sorted_by(|earlier, later| earlier < later),
        "the blocks must be in order and cover the fine steps"
    );
    check_sign(x, nonnegative)?;
    let readings = fine_readings(x.values, &x.timing);
    let weights = step_weights(bounds, x.timing.how);
    let blocks = Blocks { bounds, weights: &weights };
    let Estimate { problem, hidden_means, stderr } = if let Method::Averaged { cycle } = method {
        let Average { problem, stderr } = average(x, cycle, &readings, &blocks, runtime)?;
        Estimate { problem, hidden_means: vec![0.0; readings.len()], stderr: Some(stderr) }
    } else {
        smooth(Problem::new(x, method, runtime)?, &readings, &blocks)
    };
    let fine = problem.solution(&readings, hidden_means, nonnegative, runtime)?;
    Ok(problem.into_result(aggregate(&fine, bounds, x.timing.how)?, stderr))
}

/// A problem's hidden series before any bound, with the standard error of each block.
struct Estimate {
    problem: Problem,
    hidden_means: Vec<f64>,
    stderr: Option<Vec<f64>>,
}

/// Smooths a problem. Those that have standard errors have one scale for all their steps.
fn smooth(problem: Problem, readings: &[Reading], blocks: &Blocks) -> Estimate {
    let smoothed = problem.hidden.smooth_blocks(&problem.hidden_readings(readings), blocks);
    let stderr = problem.standard_errors(&smoothed.variances);
    Estimate { problem, hidden_means: smoothed.means, stderr }
}

/// Returns the weight of each fine step in the value of its block.
fn step_weights(bounds: &[usize], how: How) -> Vec<f64> {
    let block_weights = |ends: &[usize]| {
        let span = ends[1] - ends[0];
        let weight = if how == How::Mean { 1.0 / span as f64 } else { 1.0 };
        (0..span).map(move |step| if how.reads(step, span) { weight } else { 0.0 })
    };
    bounds.windows(2).flat_map(block_weights).collect()
}

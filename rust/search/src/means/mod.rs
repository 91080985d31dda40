//! The changes in a series' mean, and the noise model beside them.
//!
//! Every account of the series is a [`Solution`], and the one with the least `criterion` wins the
//! `contest`. In each of the `forms`, the search starts from no change and from `seeds`. It adds
//! effects in `grow`, and drops them in `prune`. The leader's are tried again in `revise`.

mod contest;
mod criterion;
mod estimates;
mod forms;
mod frame;
mod grow;
mod joint;
mod kinks;
mod penalties;
mod precision;
mod problem;
mod prune;
mod revise;
mod scan;
mod screen;
mod seeds;
mod solution;
mod stepped;
mod ties;
mod yardstick;

use timegrain_base::Result;

pub use estimates::Estimate;
pub(crate) use estimates::Estimates;
pub(crate) use forms::plainest_form;
use penalties::Penalties;
use precision::Precision;
pub(crate) use problem::{Problem, Texture};
pub(crate) use solution::Solution;

/// The best account of a series' mean.
pub(crate) struct Means {
    /// The noise model and the changes.
    pub solution: Solution,
    /// The same with only the changes that are certain.
    pub certain: Solution,
    /// The size, the date and the significance of each change.
    pub estimates: Estimates,
    /// The solution's BIC with its shifts in level free, which compares it with a season.
    pub bic: f64,
    /// The number of innovations that the criterion's deviance rests on.
    pub n_counted: usize,
    /// Whether the search ended before its limit on changes.
    pub is_complete: bool,
}

/// Finds the changes in the mean. `earlier` is a solution of a problem much like this one.
///
/// # Errors
///
/// Fails if the series is too short, or if its regressors are collinear.
pub(crate) fn search(problem: &Problem, earlier: Option<&Solution>) -> Result<Means> {
    let frames = forms::frames(problem)?;
    let joint = ties::break_ties(contest::winner(&frames, earlier)?);
    let penalties = Penalties::of(&joint);
    Ok(Means {
        solution: joint.solution().clone(),
        certain: prune::certain_part(&joint, &penalties),
        bic: criterion::bic(&joint),
        n_counted: joint.frame.design.n_innovations - joint.frame.n_skipped,
        is_complete: joint.has_room() || joint.solution().effects.is_empty(),
        estimates: Estimates::of(joint, &penalties)?,
    })
}

/// The standardised one-step errors beside a solution, with NaN at spikes and where there is none.
pub(crate) fn residuals(problem: &Problem, solution: &Solution) -> Result<Vec<f64>> {
    let design = forms::frame_of(problem, solution.form)?.design;
    let counted = Precision::new(&design, &solution.arma()).residuals(solution.adjusted(problem.x));
    let mut residuals = vec![f64::NAN; problem.len()];
    for (t, residual) in design.layout.counted_positions().zip(counted) {
        residuals[t] = residual;
    }
    solution.spikes.keys().for_each(|&t| residuals[t] = f64::NAN);
    Ok(residuals)
}

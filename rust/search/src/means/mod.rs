//! The changes in a series' mean, and the noise model beside them.
//!
//! Every account of the series is a [`Solution`], and the one with the least `criterion` wins. Each
//! of the `forms` is explored from no change and from `seeds`. The winner's changes are then tried
//! in the other forms, and revised.

mod criterion;
mod estimates;
mod explore;
mod forms;
mod frame;
mod joint;
mod penalties;
mod precision;
mod problem;
mod scan;
mod seeds;
mod solution;
mod temporary;
mod yardstick;

use timegrain_base::Result;

use crate::effect::Shape;
use criterion::{scored, settle};
pub use estimates::Estimate;
pub(crate) use estimates::Estimates;
use explore::{explore, prune, revise, without_doubtful};
pub(crate) use forms::plainest_form;
use frame::Frame;
use penalties::Penalties;
use precision::Precision;
pub(crate) use problem::{Problem, Texture};
pub(crate) use solution::Solution;

/// The best solution is revised at most so many times.
const MOST_REVISIONS: usize = 3;

/// The best account of a series' mean.
pub(crate) struct Means {
    /// The noise model and the changes.
    pub solution: Solution,
    /// Whether the search ended before its limit on changes.
    pub is_complete: bool,
}

/// Finds the changes in the mean. `earlier` is a solution of a problem much like this one.
///
/// # Errors
///
/// Fails if the series is too short or constant, or if its regressors are collinear.
pub(crate) fn search(problem: &Problem, earlier: Option<&Solution>) -> Result<Means> {
    let frames = forms::frames(problem)?;
    let mut contest = Contest { frames: &frames, best: None };
    for frame in &frames {
        let unchanged = explore(frame, &Solution::empty(frame.form))?;
        let seeded = match (frame.form.order.differencing().degree(), frame.is_sloped()) {
            (0, false) if frame.allows(Shape::Step) => seeds::with_steps(frame, &unchanged),
            (_, true) if frame.form.order.d < 2 => seeds::with_bends(frame, &unchanged),
            _ => None,
        };
        contest.enter(frame, unchanged);
        if let Some(seeded) = seeded {
            contest.enter(frame, explore(frame, &seeded)?);
        }
    }
    if let Some(earlier) = earlier {
        contest.try_everywhere(&Solution { spikes: Default::default(), ..earlier.clone() })?;
    }
    for _ in 0..MOST_REVISIONS {
        let (frame, leader) = contest.leader();
        let revised = prune(frame, &revise(frame, &leader)?)?;
        // The revision also restores weak spikes, which stands even if the criterion rises.
        contest.best = Some((frame, revised.clone()));
        contest.try_everywhere(&revised)?;
        if contest.leader().1.effects == leader.effects {
            break;
        }
    }

    let (frame, solution) = contest.leader();
    let is_complete = solution.effects.len() < frame.most_effects().max(1);
    Ok(Means { solution, is_complete })
}

/// The part of a solution that is beyond doubt. The rest may be the work of a poor baseline or of
/// a volatile stretch, and would hide those if it were taken out before they are estimated.
pub(crate) fn certain_part(problem: &Problem, solution: &Solution) -> Result<Solution> {
    if solution.effects.is_empty() {
        return Ok(solution.clone());
    }
    Ok(without_doubtful(&forms::frame_of(problem, solution.form)?, solution))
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

/// The best solution so far, among those of all the frames.
struct Contest<'a> {
    frames: &'a [Frame<'a>],
    best: Option<(&'a Frame<'a>, Solution)>,
}

impl<'a> Contest<'a> {
    fn leader(&self) -> (&'a Frame<'a>, Solution) {
        self.best.clone().expect("the first frame's solution is always entered")
    }

    fn enter(&mut self, frame: &'a Frame<'a>, solution: Solution) {
        if crate::knob("DEBUG", 0.0) > 0.0 {
            let o = solution.form.order;
            let m = solution.arma();
            eprintln!(
                "{:.1} ({},{},{}) mean={} trend={} ar={:.2?} ma={:.2?} {:?} spikes={:?}",
                solution.criterion,
                o.p,
                o.d,
                o.q,
                solution.form.has_mean,
                solution.form.has_trend,
                m.ar,
                m.ma,
                solution
                    .effects
                    .iter()
                    .map(|e| format!("{:?}@{}", e.shape, e.position))
                    .collect::<Vec<_>>(),
                solution.spikes.keys().take(12).collect::<Vec<_>>()
            );
        }
        let is_better = |(_, best): &(&Frame, Solution)| {
            solution.criterion < best.criterion - 1e-9 && !hides_overdifferencing(frame, &solution)
        };
        if self.best.as_ref().is_none_or(is_better) {
            self.best = Some((frame, solution));
        }
    }

    /// Enters these changes in each frame, with the lasting ones and without them.
    fn try_everywhere(&mut self, solution: &Solution) -> Result<()> {
        if solution.effects.is_empty() && solution.spikes.is_empty() {
            return Ok(());
        }
        for frame in self.frames {
            let allowed = solution.keeping(|effect| frame.allows(effect.shape));
            let mut moved = Solution { form: frame.form, ..allowed.with_order(frame.form.order) };
            if moved.n_lasting() > 0 {
                let mut steady = moved.keeping(|effect| !effect.is_lasting());
                frame.select_order(&mut steady);
                let joint = settle(frame, &steady);
                self.enter(frame, scored(&joint, &Penalties::of(&joint)));
            }
            frame.select_order(&mut moved);
            self.enter(frame, prune(frame, &moved)?);
        }
        Ok(())
    }
}

/// Whether lasting changes rest on a moving average that undoes the form's difference. That is
/// stationary noise without the least AR order, which is judged in its own form.
fn hides_overdifferencing(frame: &Frame, solution: &Solution) -> bool {
    let ma_at_one = 1.0 + solution.form.order.model(&solution.params).ma.iter().sum::<f64>();
    solution.form.order.d == 1
        && solution.n_lasting() > 0
        && ma_at_one * (frame.design.n_innovations as f64) < crate::knob("OVER", 8.0)
}

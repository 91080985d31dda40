//! The contest between the forms of the noise.

use timegrain_base::Result;

use super::frame::Frame;
use super::grow::grow;
use super::joint::Joint;
use super::prune::prune;
use super::revise::revise;
use super::seeds;
use super::solution::Solution;
use super::stepped::Stretches;
use crate::effect::Effect;

/// The leader is revised at most so many times.
const MOST_REVISIONS: usize = 3;
/// A smaller lead in the criterion is rounding, and the plainer form keeps its place.
const LEAST_LEAD: f64 = 1e-9;
/// A moving average undoes a difference if its root is within this, over the length, of 1. Its
/// estimate lies that near for nearly all series that need no difference (Davis and Dunsmuir 1996).
const UNIT_ROOT_REACH: f64 = 8.0;

/// The best regression in any of the frames, of which the first is the plainest. `earlier` is a
/// solution of a problem much like this one.
pub(super) fn winner<'a>(frames: &'a [Frame<'a>], earlier: Option<&Solution>) -> Result<Joint<'a>> {
    let plainest = &frames[0];
    let is_long = plainest.problem.is_long();
    let unchanged = seeds::with_lone_spikes(plainest);
    let stepped = seeds::with_steps(plainest, &unchanged);
    let leader = explore(plainest, stepped.as_ref().unwrap_or(&unchanged))?;
    let mut abrupt = Vec::new();
    if is_long {
        let stretches = Stretches::of(&leader);
        abrupt = stretches.abrupt_shifts();
        if stretches.are_plainly_steps(abrupt.len()) {
            return prune(revise(leader)?);
        }
    }
    // Finding many shifts again, one by one, would take most of the time.
    let fresh = if abrupt.is_empty() {
        unchanged.clone()
    } else {
        leader.solution().keeping(|effect| abrupt.contains(&effect) || !effect.is_lasting())
    };

    let mut contest = Contest { frames, leader, abrupt, overdifferenced: None };
    if stepped.is_some() {
        contest.enter(explore(plainest, &fresh)?);
    }
    for frame in &frames[1..] {
        contest.try_frame(frame, &fresh)?;
    }
    contest.try_broken_line()?;
    if let Some(solution) = contest.overdifferenced.take() {
        contest.try_everywhere(&solution)?;
    }
    if let Some(earlier) = earlier {
        contest.try_everywhere(&Solution { spikes: unchanged.spikes, ..earlier.clone() })?;
    }
    contest.revised()
}

/// The best regression that is reached from `start`, whose sizes must be roughly right.
fn explore<'a>(frame: &'a Frame<'a>, start: &Solution) -> Result<Joint<'a>> {
    let mut solution = start.clone();
    frame.select_order(&mut solution);
    prune(grow(Joint::for_scanning(frame, &solution))?)
}

/// The best regression so far, among those of all the frames.
struct Contest<'a> {
    frames: &'a [Frame<'a>],
    leader: Joint<'a>,
    /// The shifts of a long series that every start includes.
    abrupt: Vec<Effect>,
    /// The last solution that would have led, had it not undone its difference.
    overdifferenced: Option<Solution>,
}

impl<'a> Contest<'a> {
    fn enter(&mut self, joint: Joint<'a>) {
        let lead = self.leader.solution().criterion - joint.solution().criterion;
        if lead > LEAST_LEAD {
            if hides_overdifferencing(&joint) {
                self.overdifferenced = Some(joint.into_solution());
            } else {
                self.leader = joint;
            }
        }
    }

    /// Enters what is reached in a frame from a `fresh` start, and from a few bends.
    fn try_frame(&mut self, frame: &'a Frame<'a>, fresh: &Solution) -> Result<()> {
        let mut known = self.leader.solution().clone();
        // In a long series a slope changes little of what is found, and the cost would show.
        if !(frame.problem.is_long() && frame.is_sloped()) {
            let found = explore(frame, &fresh.in_frame_of(frame.form))?;
            known = found.solution().clone();
            self.enter(found);
        }
        let undoubted =
            known.keeping(|effect| !effect.is_lasting() || self.abrupt.contains(&effect));
        if let Some(bent) = seeds::with_bends(frame, &undoubted) {
            self.enter(explore(frame, &bent)?);
        }
        Ok(())
    }

    /// Enters a broken line beside stationary noise, in place of the leader's wandering.
    fn try_broken_line(&mut self) -> Result<()> {
        let leader = self.leader.solution();
        if leader.form.order.d > 0
            && let Some(frame) = self.frames.iter().find(|frame| frame.form.has_trend)
            && let Some(start) = seeds::with_broken_line(frame, leader)
        {
            self.enter(explore(frame, &start)?);
        }
        Ok(())
    }

    /// Revises the leader and tries its changes in the other frames, until they stay as they are.
    fn revised(mut self) -> Result<Joint<'a>> {
        for round in 0..MOST_REVISIONS {
            let before = self.leader.solution().effects.clone();
            // The revision also restores weak spikes, which stands even if the criterion rises.
            self.leader = prune(revise(self.leader)?)?;
            let revised = self.leader.solution().clone();
            let is_same = |effects: &[Effect]| {
                effects.len() == before.len()
                    && effects.iter().all(|effect| before.contains(effect))
            };
            if round == 0 || !is_same(&revised.effects) {
                self.try_everywhere(&revised)?;
            }
            if is_same(&self.leader.solution().effects) {
                break;
            }
        }
        Ok(self.leader)
    }

    /// Enters these changes in each frame, with the lasting ones and without them.
    fn try_everywhere(&mut self, solution: &Solution) -> Result<()> {
        let is_unchanged = solution.effects.is_empty() && solution.spikes.is_empty();
        if is_unchanged && !self.leader.frame.problem.is_long() {
            return Ok(());
        }
        for frame in self.frames {
            let moved =
                solution.keeping(|effect| frame.allows(effect.shape)).in_frame_of(frame.form);
            let may_be_steady = moved.n_lasting() > 0 && self.abrupt.is_empty();
            let steady = may_be_steady.then(|| moved.keeping(|effect| !effect.is_lasting()));
            for mut start in steady.into_iter().chain([moved]) {
                frame.select_order(&mut start);
                self.enter(prune(Joint::new(frame, &start))?);
            }
        }
        Ok(())
    }
}

/// Whether lasting changes rest on a moving average that undoes the form's difference. That is
/// stationary noise without the least AR order, which is judged in its own form.
fn hides_overdifferencing(joint: &Joint) -> bool {
    let solution = joint.solution();
    let ma_at_one = 1.0 + solution.form.order.model(&solution.params).ma.iter().sum::<f64>();
    let n = joint.frame.design.n_innovations as f64;
    solution.form.order.d == 1 && solution.n_lasting() > 0 && ma_at_one * n < UNIT_ROOT_REACH
}

//! Telling each event once, however many effects it took to fit.

use crate::effect::Shape;
use crate::means::Estimate;

/// Steps the same way that start within so many values of each other are one move.
const TRANSITION_REACH: usize = 2;
/// A spike within so many values of an end of a temporary change is that change's peak.
const INNER_MARGIN: usize = 6;

/// So many bends the same way, one after another, are the chords of one smooth curve.
const FEWEST_BENDS_IN_CURVE: usize = 3;
/// A chord misses its curve by up to this share of its length times the bend at its ends.
const CHORD_ERROR: f64 = 0.25;

/// A shift undoes the one before if it leaves no more than this share of it, and if what is left is
/// within so many standard errors of zero or the series wanders anyway.
const UNDONE_SHARE: f64 = 0.25;
const UNDONE_ERRORS: f64 = 3.0;

/// When a shift and its reversal are one temporary change.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reversals {
    /// The most values between their starts. It is zero if temporary changes are not wanted.
    pub reach: usize,
    /// Whether the noise has a difference.
    pub wanders: bool,
}

/// Some effects that a reader would take for one thing.
pub(super) struct Event<'a> {
    /// In time order. They are ramps alone, or hold none.
    pub members: Vec<&'a Estimate>,
}

impl<'a> Event<'a> {
    /// The first observation that it moves.
    pub fn start(&self) -> usize {
        self.members[0].effect.position
    }

    /// The end of the observations in which its members start or are held.
    pub fn end(&self) -> usize {
        self.members.iter().map(|member| member.effect.extent().end).max().unwrap_or(0)
    }

    /// Its steps and transitions.
    pub fn shifts(&self) -> impl Iterator<Item = &'a Estimate> {
        self.members.iter().copied().filter(|member| member.effect.is_shift())
    }

    /// Whether it has shifts, and they all go the same way.
    pub fn is_level_shift(&self) -> bool {
        let rises = self.shifts().any(|shift| shift.size > 0.0);
        let falls = self.shifts().any(|shift| shift.size < 0.0);
        rises != falls
    }

    /// Whether the `next` shift in level takes this one back.
    fn is_undone_by(&self, next: &Event, reversals: Reversals) -> bool {
        let size: f64 = self.shifts().map(|shift| shift.size).sum();
        let both = || self.shifts().chain(next.shifts());
        let left: f64 = both().map(|shift| shift.size).sum();
        let stderr = both().map(|shift| shift.stderr.powi(2)).sum::<f64>().sqrt();
        self.is_level_shift()
            && next.start().abs_diff(self.start()) <= reversals.reach
            && left.abs() <= UNDONE_SHARE * size.abs()
            && (reversals.wanders || left.abs() <= UNDONE_ERRORS * stderr)
    }

    /// The sum of its effects at observation `t`.
    pub fn height(&self, t: usize) -> f64 {
        self.members.iter().map(|member| member.size * member.effect.at(t)).sum()
    }

    /// The observation at which that is furthest from zero.
    pub fn peak(&self) -> usize {
        let size = |t: &usize| self.height(*t).abs();
        (self.start()..self.end())
            .rev()
            .max_by(|a, b| size(a).total_cmp(&size(b)))
            .unwrap_or(self.start())
    }

    /// Whether it goes on for so long on both sides of `t` that a spike there is another event.
    fn surrounds(&self, t: usize) -> bool {
        self.start() + INNER_MARGIN <= t && t + INNER_MARGIN < self.end()
    }

    /// Whether these are the bends of a curve, and another effect only makes up for its chords.
    fn explains(&self, other: &Estimate) -> bool {
        let position = other.effect.position;
        let next = self.members.partition_point(|bend| bend.effect.position < position);
        if self.members.len() < FEWEST_BENDS_IN_CURVE
            || next == self.members.len()
            || other.effect.shape == Shape::Hold(1)
        {
            return false;
        }
        let end = self.members[next];
        let start = self.members[next.saturating_sub(1)];
        let length = if next == 0 {
            end.effect.position
        } else {
            end.effect.position - start.effect.position
        };
        let is_near = next > 0 || length <= self.members[1].effect.position - end.effect.position;
        is_near
            && other.size.abs() < CHORD_ERROR * length as f64 * start.size.abs().max(end.size.abs())
    }

    /// Whether a temporary event only softens this shift, by values between the two levels.
    fn is_softened_by(&self, temporary: &Event) -> bool {
        let size: f64 = self.shifts().map(|step| step.size).sum();
        let share = |t: usize| (self.height(t) + temporary.height(t)) / size;
        let touches = temporary.start() <= self.end() && temporary.end() >= self.start();
        touches && (temporary.start()..temporary.end()).all(|t| (0.0..=1.0).contains(&share(t)))
    }
}

/// Groups effects, which must be in time order.
pub(super) fn events(estimates: &[Estimate], reversals: Reversals) -> Vec<Event<'_>> {
    let mut shifts: Vec<Event> = Vec::new();
    let mut temporaries: Vec<Event> = Vec::new();
    let mut inner_spikes: Vec<Event> = Vec::new();
    let mut events = bends(estimates);
    let is_left = |estimate: &&Estimate| !events.iter().any(|curve| curve.explains(estimate));
    for estimate in estimates.iter().filter(is_left) {
        let position = estimate.effect.position;
        let (group, joins) = match estimate.effect.shape {
            Shape::Ramp => continue,
            Shape::Step | Shape::Transition(_) => {
                let last = shifts.last().and_then(|shift| shift.members.last());
                let joins = last.is_some_and(|last| {
                    position < last.effect.extent().end + TRANSITION_REACH
                        && last.size * estimate.size > 0.0
                });
                (&mut shifts, joins)
            }
            Shape::Hold(1) if temporaries.last().is_some_and(|last| last.surrounds(position)) => {
                (&mut inner_spikes, false)
            }
            Shape::Hold(_) | Shape::Fade(_) => {
                let joins = temporaries.last().is_some_and(|last| continues(last, estimate));
                (&mut temporaries, joins)
            }
        };
        match group.last_mut().filter(|_| joins) {
            Some(last) => last.members.push(estimate),
            None => group.push(Event { members: vec![estimate] }),
        }
    }
    for temporary in temporaries {
        match shifts.iter_mut().find(|shift| shift.is_softened_by(&temporary)) {
            Some(shift) => {
                shift.members.extend(temporary.members);
                shift.members.sort_by_key(|member| member.effect.position);
            }
            None => events.push(temporary),
        }
    }
    events.extend(with_reversals_joined(shifts, reversals));
    events.extend(inner_spikes);
    events
}

fn with_reversals_joined(shifts: Vec<Event>, reversals: Reversals) -> Vec<Event> {
    let mut joined: Vec<Event> = Vec::new();
    for shift in shifts {
        match joined.last_mut().filter(|last| last.is_undone_by(&shift, reversals)) {
            Some(last) => last.members.extend(shift.members),
            None => joined.push(shift),
        }
    }
    joined
}

/// An event for each ramp, or for each run of them that makes a curve.
fn bends(estimates: &[Estimate]) -> Vec<Event<'_>> {
    let ramps: Vec<&Estimate> =
        estimates.iter().filter(|estimate| estimate.effect.shape == Shape::Ramp).collect();
    let mut events = Vec::new();
    for run in ramps.chunk_by(|a, b| a.size * b.size > 0.0) {
        let size = if run.len() >= FEWEST_BENDS_IN_CURVE { run.len() } else { 1 };
        events.extend(run.chunks(size).map(|members| Event { members: members.to_vec() }));
    }
    events
}

/// Whether a temporary effect starts within an event, or keeps the series off on the same side.
fn continues(event: &Event, next: &Estimate) -> bool {
    let position = next.effect.position;
    let side = event.height(position.min(event.end() - 1));
    position < event.end()
        || (position == event.end() && side * (event.height(position) + next.size) > 0.0)
}

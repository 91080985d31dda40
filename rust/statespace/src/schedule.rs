//! What each observation is to the Kalman filter, whatever the model's coefficients.
//!
//! A differenced series is known only up to a solution of δ(B) z = 0. Each observation that pins
//! down one more such solution is used up, and the likelihood is that of the others, given those.

use std::collections::BTreeMap;

use timegrain_series::{Differencing, Grain, Observed, Timing, Unknowns};

use super::unknowns::{advance_and_read, choose_pivot, eliminate};

/// The number of recent spans whose indices are found without a search. A series seldom has more
/// distinct spans than this.
const SPAN_CACHE_SIZE: usize = 16;

/// The part that an observation plays in the likelihood.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It gives an innovation.
    Counted,
    /// It is used up in pinning down a solution, which has this index in [`Schedule::pinned`].
    Pinning(u32),
    /// It is missing, but it can be predicted.
    Missing,
    /// It is missing, and it depends on a solution that is not pinned down so far.
    Unknowable,
}

/// What the filter needs to know of one observation, besides its value.
#[derive(Debug, Clone, Copy)]
pub struct Step {
    /// The index of its grain in [`Schedule::grains`].
    pub grain_index: u32,
    /// The part that it plays in the likelihood.
    pub role: Role,
}

/// The grain and the role of each observation of a series.
#[derive(Debug, Clone)]
pub struct Schedule {
    /// The differencing δ(B) that makes the fine series stationary.
    pub differencing: Differencing,
    /// The distinct grains, in the order of their first use.
    pub grains: Vec<Grain>,
    /// The step of each observation.
    pub steps: Vec<Step>,
    /// Each solution as it stands after the observation that pins it, scaled to read 1 there.
    pub pinned: Unknowns,
    /// The solutions that are still not pinned down after the last observation.
    pub unknowns: Unknowns,
    /// What each innovation's precision is multiplied by. It is empty if the variance is constant.
    pub weights: Vec<f64>,
    /// Whether the weights are instead the precisions of the readings, so that a low one also
    /// lowers the Kalman gain.
    pub has_noisy_readings: bool,
    /// Whether the process and its disturbances are zero before the series starts.
    pub at_rest: bool,
}

impl Schedule {
    /// The schedule of `values`, in which NaN marks those that are missing.
    ///
    /// `unknowns` holds the solutions that are not pinned down before the first of them. The
    /// schedule has no weights, and is not at rest.
    pub fn new(
        differencing: Differencing,
        values: &[f64],
        timing: &Timing,
        unknowns: Unknowns,
    ) -> Self {
        let mut schedule = Self {
            differencing,
            grains: Vec::new(),
            steps: Vec::with_capacity(values.len()),
            pinned: Vec::new(),
            unknowns,
            weights: Vec::new(),
            has_noisy_readings: false,
            at_rest: false,
        };
        let mut grain_indices = GrainIndices::new();
        for (t, &value) in values.iter().enumerate() {
            let grain = timing.grain(t);
            let grain_index = grain_indices.find_or_push(grain, &mut schedule.grains);
            let role = schedule.assign_role(grain, value);
            schedule.steps.push(Step { grain_index, role });
        }
        schedule
    }

    /// The same schedule with the weights of `x`.
    pub fn weighted_as(self, x: &Observed) -> Self {
        Self { weights: x.weights.to_vec(), has_noisy_readings: x.has_noisy_readings, ..self }
    }

    /// The positions of the observations that give an innovation.
    pub(crate) fn counted_positions(&self) -> impl Iterator<Item = usize> {
        (0..self.steps.len()).filter(|&t| self.steps[t].role == Role::Counted)
    }

    /// What the precision of observation `t` is multiplied by.
    #[inline(always)]
    pub fn weight(&self, t: usize) -> f64 {
        self.weights.get(t).copied().unwrap_or(1.0)
    }

    /// What adding 1 to every fine step adds to observation `t`. It is zero if that is missing.
    #[inline(always)]
    pub(crate) fn level_response(&self, t: usize) -> f64 {
        let Step { grain_index, role } = self.steps[t];
        match role {
            Role::Counted | Role::Pinning(_) => self.grains[grain_index as usize].level_response(),
            Role::Missing | Role::Unknowable => 0.0,
        }
    }

    /// Carries the unknowns across the next observation, and returns its role.
    #[inline(always)]
    fn assign_role(&mut self, grain: Grain, value: f64) -> Role {
        if grain.span == 0 {
            return Role::Missing;
        }
        let is_missing = value.is_nan();
        if !self.unknowns.is_empty() {
            let readings = advance_and_read(&mut self.unknowns, &self.differencing, grain);
            if let Some(pivot) = choose_pivot(&readings) {
                if is_missing {
                    return Role::Unknowable;
                }
                let index = self.pinned.len() as u32;
                self.pinned.push(eliminate(&mut self.unknowns, readings, pivot, grain));
                return Role::Pinning(index);
            }
        }
        if is_missing { Role::Missing } else { Role::Counted }
    }
}

/// Numbers the distinct grains of one series, which differ only in their spans.
struct GrainIndices {
    by_span: BTreeMap<usize, u32>,
    /// The latest span that had each remainder, modulo the size of this cache.
    recent: [CachedSpan; SPAN_CACHE_SIZE],
}

/// A span, and the index of its grain.
#[derive(Clone, Copy)]
struct CachedSpan {
    span: usize,
    grain_index: u32,
}

impl GrainIndices {
    /// A numbering that has seen no grain yet.
    fn new() -> Self {
        let vacant = CachedSpan { span: usize::MAX, grain_index: 0 };
        Self { by_span: BTreeMap::new(), recent: [vacant; SPAN_CACHE_SIZE] }
    }

    /// The index of `grain` in `grains`, to which it is appended if it is new.
    #[inline(always)]
    fn find_or_push(&mut self, grain: Grain, grains: &mut Vec<Grain>) -> u32 {
        let cached = &mut self.recent[grain.span % SPAN_CACHE_SIZE];
        if cached.span != grain.span {
            cached.span = grain.span;
            cached.grain_index = *self.by_span.entry(grain.span).or_insert_with(|| {
                grains.push(grain);
                grains.len() as u32 - 1
            });
        }
        cached.grain_index
    }
}

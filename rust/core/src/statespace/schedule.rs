//! What each observation is to the filter, whatever the model's coefficients.
//!
//! Nothing is assumed of the values before a differenced series starts, so it is known only up
//! to a solution of δ(B) z = 0. Each observation that pins down one more such solution is used
//! up, and the likelihood is that of the others, given those.

use std::collections::BTreeMap;

use crate::series::{Differencing, Grain, How, Timing};

/// A reading below this share of a solution's size is rounding.
const ROUNDING: f64 = 1e-10;

/// The solutions of δ(B) z = 0 that are not yet pinned down, each as its last deg δ values.
pub type Unknowns = Vec<Vec<f64>>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// It gives a one-step error.
    Counted,
    /// It is used up, and pins down this entry of [`Schedule::pinned`].
    Pinning(u32),
    Missing,
    /// It is missing, and depends on a solution that is not pinned down so far.
    Unknowable,
}

#[derive(Debug, Clone)]
pub(crate) struct Schedule {
    pub differencing: Differencing,
    /// The distinct grains.
    pub grains: Vec<Grain>,
    /// Each observation's entry of `grains`, and its role.
    pub steps: Vec<(u32, Role)>,
    /// Each solution as it stands after the observation that pins it, scaled to read 1 there.
    pub pinned: Unknowns,
    /// Those left at the end.
    pub unknowns: Unknowns,
    /// What each error's precision is multiplied by; empty if the variance is constant.
    pub weights: Vec<f64>,
    /// Whether the process and its innovations are zero before it starts.
    pub at_rest: bool,
}

impl Differencing {
    /// All solutions, as at the start of a series.
    pub(crate) fn unknowns(&self) -> Unknowns {
        let lost = self.lost();
        (0..lost).map(|i| (0..lost).map(|j| f64::from(i == j)).collect()).collect()
    }
}

/// The greatest common divisor of whole numbers, or the largest size if they are not exact ones.
fn common_divisor(values: &[f64]) -> f64 {
    let largest = values.iter().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest));
    if largest > 2f64.powi(53) || values.iter().any(|value| value.fract() != 0.0) {
        return largest;
    }
    let euclid = |mut a: f64, value: &f64| {
        let mut b = value.abs();
        while b > 0.0 {
            (a, b) = (b, a % b);
        }
        a
    };
    values.iter().fold(0.0, euclid).max(1.0)
}

impl Schedule {
    /// For the values that are not NaN.
    pub fn new(
        differencing: Differencing,
        values: &[f64],
        timing: &Timing,
        unknowns: Unknowns,
    ) -> Self {
        let (grains, pinned, weights) = (Vec::new(), Vec::new(), Vec::new());
        let steps = Vec::with_capacity(values.len());
        let mut schedule =
            Self { differencing, grains, steps, pinned, unknowns, weights, at_rest: false };
        let (mut seen, mut recent) = (BTreeMap::new(), [(usize::MAX, 0); 16]);
        for (t, value) in values.iter().enumerate() {
            let grain = timing.grain(t);
            let (span, kind) = &mut recent[grain.span % 16];
            if *span != grain.span {
                *span = grain.span;
                *kind = *seen.entry(grain.span).or_insert_with(|| {
                    schedule.grains.push(grain);
                    schedule.grains.len() as u32 - 1
                });
            }
            let role = schedule.pass(grain, !value.is_nan());
            schedule.steps.push((*kind, role));
        }
        schedule
    }

    /// Carries the unknowns across one observation.
    #[inline(always)]
    fn pass(&mut self, grain: Grain, observed: bool) -> Role {
        if grain.span == 0 {
            return Role::Missing;
        }
        let plain = if observed { Role::Counted } else { Role::Missing };
        if self.unknowns.is_empty() {
            return plain;
        }
        let lost = self.differencing.lost();
        let read = |solution: &mut Vec<f64>| {
            self.differencing.continue_solution(solution, grain.span);
            let size = solution.iter().fold(0.0, |size, value| value.abs().max(size));
            let total = if grain.how == How::Mean { How::Sum } else { grain.how };
            let reading = total.reduce(&solution[lost..]);
            solution.drain(..grain.span);
            (reading, reading.abs() / (size * Grain { how: total, ..grain }.gain()))
        };
        let mut readings: Vec<(f64, f64)> = self.unknowns.iter_mut().map(read).collect();
        let clearest = (0..readings.len()).max_by(|&a, &b| readings[a].1.total_cmp(&readings[b].1));
        let Some(pivot) = clearest.filter(|&pivot| readings[pivot].1 > ROUNDING) else {
            return plain;
        };
        if !observed {
            return Role::Unknowable;
        }
        let (mut pinned, (scale, _)) = (self.unknowns.remove(pivot), readings.remove(pivot));
        // The unknowns stay whole numbers, since rounding in them would grow as a trend does.
        for (solution, (reading, _)) in
            self.unknowns.iter_mut().zip(readings).filter(|(_, read)| read.0 != 0.0)
        {
            solution
                .iter_mut()
                .zip(&pinned)
                .for_each(|(value, part)| *value = *value * scale - reading * part);
            let divisor = common_divisor(solution);
            solution.iter_mut().for_each(|value| *value /= divisor);
        }
        let scale = if grain.how == How::Mean { scale / grain.span as f64 } else { scale };
        pinned.iter_mut().for_each(|value| *value /= scale);
        self.pinned.push(pinned);
        Role::Pinning(self.pinned.len() as u32 - 1)
    }

    /// The positions of the observations that give an error.
    pub fn counted(&self) -> impl Iterator<Item = usize> {
        (0..self.steps.len()).filter(|&t| self.steps[t].1 == Role::Counted)
    }

    #[inline(always)]
    pub fn weight(&self, t: usize) -> f64 {
        self.weights.get(t).copied().unwrap_or(1.0)
    }

    /// What adding 1 to every fine step adds to observation `t`: nothing, if it is missing.
    #[inline(always)]
    pub fn gain(&self, t: usize) -> f64 {
        match self.steps[t] {
            (kind, Role::Counted | Role::Pinning(_)) => self.grains[kind as usize].gain(),
            _ => 0.0,
        }
    }
}

//! The likeliest hidden series that stays at or above a bound, by the primal-dual active-set
//! method.
//!
//! Each round holds at the bound every value that has crossed it, and releases every held value
//! whose Lagrange multiplier shows that it would rise. A held value is one more observation, so
//! each round is one run of the smoother.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

use timegrain_base::{Result, Runtime};
use timegrain_statespace::{LatentSeries, Reading};

use super::totals::observation_blocks;

/// After this many rounds values are no longer released. That forces an end, with a series that
/// keeps to the bound but may not be the likeliest.
const MAX_RELEASING_ROUNDS: usize = 500;

/// One observation, once some of its steps are held.
struct Block {
    /// The observation's fine steps.
    steps: Range<usize>,
    /// The last step that it reads and that is not held, where what remains of it is now observed.
    last_free_step: Option<usize>,
    is_missing: bool,
}

/// Returns the likeliest hidden series that agrees with the readings and is nowhere below
/// `lower_bounds`. `means` is the likeliest one without the bounds.
///
/// # Errors
///
/// Fails only if it is interrupted.
pub(super) fn at_least(
    hidden: &LatentSeries,
    readings: &[Reading],
    lower_bounds: &[f64],
    mut means: Vec<f64>,
    runtime: &Runtime,
) -> Result<Vec<f64>> {
    let n_steps = means.len();
    let mut is_held = vec![false; n_steps];
    let mut multipliers = vec![0.0; n_steps];
    let mut visited = HashSet::new();
    let mut has_cycled = false;
    let mut n_rounds = 0;
    loop {
        runtime.check()?;
        let may_release = n_rounds < MAX_RELEASING_ROUNDS;
        let should_hold = |t: usize| {
            if is_held[t] {
                !may_release || multipliers[t] >= 0.0
            } else {
                means[t] < lower_bounds[t]
            }
        };
        let proposed: Vec<bool> = (0..n_steps).map(should_hold).collect();
        let Some(last_change) = (0..n_steps).rfind(|&t| proposed[t] != is_held[t]) else {
            return Ok(means);
        };
        // Changing all at once can cycle. Changing only the last cannot, by Murty's rule.
        if has_cycled && may_release {
            is_held[last_change] = proposed[last_change];
        } else {
            is_held = proposed;
        }
        if !visited.insert(fingerprint(&is_held)) {
            has_cycled = true;
        }
        n_rounds += 1;

        let mut held_readings = readings.to_vec();
        let blocks: Vec<Block> = observation_blocks(readings)
            .map(|steps| hold_steps(&mut held_readings, steps, &is_held, lower_bounds))
            .collect();
        let smoothed = hidden.smooth(&held_readings);
        for block in &blocks {
            block.write_multipliers(readings, &smoothed.scores, &mut multipliers);
        }
        means = smoothed.means;
    }
}

/// Returns a hash of an active set that is the same in every run.
fn fingerprint(is_held: &[bool]) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(is_held)
}

/// Rewrites the readings of one observation. Each held step is observed by itself, at its bound,
/// and the free steps must make up the remainder.
fn hold_steps(
    readings: &mut [Reading],
    steps: Range<usize>,
    is_held: &[bool],
    lower_bounds: &[f64],
) -> Block {
    let mut remainder = std::mem::replace(&mut readings[steps.end - 1].value, f64::NAN);
    for t in steps.clone().filter(|&t| is_held[t]) {
        remainder -= readings[t].weight * lower_bounds[t];
        readings[t] =
            Reading { weight: 0.0, value: lower_bounds[t], is_fine_value: true, ..readings[t] };
    }
    let last_free_step = steps.clone().rfind(|&t| readings[t].weight != 0.0);
    if let Some(t) = last_free_step {
        readings[t].value = remainder;
    }
    Block { steps, last_free_step, is_missing: remainder.is_nan() }
}

impl Block {
    /// Writes the Lagrange multiplier of each step's bound: the slope of half the sum of squares
    /// as the step rises, and the free steps fall to keep the observation.
    ///
    /// `readings` are those from before any step was held, and `scores` are the smoother's.
    fn write_multipliers(&self, readings: &[Reading], scores: &[f64], multipliers: &mut [f64]) {
        for t in self.steps.clone() {
            multipliers[t] = match self.last_free_step {
                Some(free_step) => scores[t] - readings[t].weight * scores[free_step],
                // An observation of zero holds all its steps, and none of them can rise.
                None if !self.is_missing && readings[t].weight != 0.0 => 0.0,
                None => scores[t],
            };
        }
    }
}

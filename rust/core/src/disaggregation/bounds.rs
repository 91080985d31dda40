//! The likeliest hidden series that stays at or above a bound, by the primal-dual active-set
//! method: hold at the bound each value that crosses it, and release each that pulls away.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::blocks;
use crate::statespace::{Hidden, Reading};
use crate::{Result, Runtime};

/// After so many rounds values are no longer released, which forces an end.
const MOST_ROUNDS: usize = 500;

/// `means` is the solution without the bound.
pub(super) fn at_least(
    hidden: &Hidden,
    original: &[Reading],
    lower: &[f64],
    mut means: Vec<f64>,
    runtime: &Runtime,
) -> Result<Vec<f64>> {
    let (mut held, mut pulls) = (vec![false; means.len()], vec![0.0; means.len()]);
    let (mut seen, mut cycled, mut rounds) = (HashSet::new(), false, 0);
    loop {
        runtime.check()?;
        let releasing = rounds < MOST_ROUNDS;
        let next: Vec<bool> = (0..held.len())
            .map(|t| if held[t] { !releasing || pulls[t] >= 0.0 } else { means[t] < lower[t] })
            .collect();
        if next == held {
            return Ok(means);
        }
        // Changing all at once can cycle; changing only the last cannot (Murty).
        match (0..held.len()).rfind(|&t| next[t] != held[t]).filter(|_| cycled && releasing) {
            Some(t) => held[t] = next[t],
            None => held = next,
        }
        cycled |= !seen.insert(BuildHasherDefault::<DefaultHasher>::default().hash_one(&held));
        rounds += 1;

        // A held step is observed by itself, and its observation ends with its last free step.
        let (mut readings, mut ends) = (original.to_vec(), Vec::new());
        for block in blocks(original) {
            let mut total = std::mem::replace(&mut readings[block.end - 1].value, f64::NAN);
            for t in block.clone().filter(|&t| held[t]) {
                total -= original[t].weight * lower[t];
                readings[t] = Reading { weight: 0.0, value: lower[t], direct: true, ..readings[t] };
            }
            let end = block.clone().rfind(|&t| readings[t].weight != 0.0);
            end.inspect(|&end| readings[end].value = total);
            ends.push((block, end, total.is_nan()));
        }
        let smoothed = hidden.smooth(&readings);
        for (block, end, missing) in ends {
            for t in block {
                pulls[t] = match end {
                    Some(end) => smoothed.scores[t] - original[t].weight * smoothed.scores[end],
                    // An observation of zero holds all its steps.
                    None if !missing && original[t].weight != 0.0 => 0.0,
                    None => smoothed.scores[t],
                };
            }
        }
        means = smoothed.means;
    }
}

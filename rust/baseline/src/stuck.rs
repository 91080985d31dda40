//! Stretches in which a series is stuck at one value, as a broken sensor is.
//!
//! They say nothing of the seasons, so they are left out of the fit. No season shows in them
//! either, so each component is held there, and the remainder is as flat as the series.

use std::ops::Range;

/// A shorter run of equal values is left to the cleaning of outliers.
const SHORTEST_RUN: usize = 5;
/// The chance that ties as frequent as those elsewhere in the series make a run that is stuck.
const LEVEL: f64 = 1e-6;
/// A run is part of a pattern, as the nights of a solar panel are, if so many others have its
/// value and at least half its length.
const FEWEST_RECURRENCES: usize = 2;
/// If more than this share of a series is stuck, being so is what is normal.
const MOST_STUCK_SHARE: f64 = 0.5;
/// Only the longest so many runs are judged, which bounds the cost.
const MOST_RUNS: usize = 100;

/// The stuck stretches. The first value of each is the last true reading.
pub(crate) fn stretches(values: &[f64]) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut n_ties = 0;
    let mut start = 0;
    for run in values.chunk_by(|a, b| a == b) {
        n_ties += run.len() - 1;
        if 2 * run.len() >= SHORTEST_RUN {
            runs.push(start..start + run.len());
        }
        start += run.len();
    }
    runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
    runs.truncate(MOST_RUNS);

    let n = values.iter().filter(|value| !value.is_nan()).count();
    let is_stuck = |run: &&Range<usize>| {
        let tied_share = (n_ties + 2 - run.len()) as f64 / (n + 1 - run.len()) as f64;
        let is_alike = |other: &&Range<usize>| {
            values[other.start] == values[run.start] && 2 * other.len() >= run.len()
        };
        run.len() >= SHORTEST_RUN
            && n as f64 * tied_share.powf((run.len() - 1) as f64) < LEVEL
            && runs.iter().filter(is_alike).count() <= FEWEST_RECURRENCES
    };
    let stuck: Vec<Range<usize>> = runs.iter().filter(is_stuck).cloned().collect();
    let n_stuck: usize = stuck.iter().map(Range::len).sum();
    if n_stuck as f64 > MOST_STUCK_SHARE * n as f64 { Vec::new() } else { stuck }
}

/// Holds a component at its first value in each stretch.
pub(crate) fn hold(values: &mut [f64], stretches: &[Range<usize>]) {
    for stretch in stretches {
        let first = values[stretch.start];
        values[stretch.clone()].fill(first);
    }
}

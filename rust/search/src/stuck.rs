//! Stretches in which a noisy series repeats one value, as a stuck sensor's does.

use std::ops::Range;

/// A shorter run is no lasting change.
const SHORTEST_RUN: usize = 10;
/// A series with more long runs than this has them as a habit, as solar power has nights.
const MOST_RUNS: usize = 4;
/// A series is noisy if its slope changes at so many values. Fewer are the edges of a few events.
const FEWEST_KINKS: usize = 14;
/// Changes of slope below this share of a value are floating-point error.
const ROUNDING_SHARE: f64 = 1e-12;
/// Ties cluster in persistent series, so a run's chance is taken as that of one of this share of
/// its length.
const CLUSTERING_ALLOWANCE: f64 = 0.5;

/// A run of equal values that is too long for chance.
#[derive(Debug, Clone)]
pub(crate) struct StuckRun {
    /// Its positions.
    pub span: Range<usize>,
    /// The chance of so long a run, given the series' other ties.
    pub pvalue: f64,
}

/// Whether the values are more than a few straight pieces.
pub(crate) fn is_noisy(values: &[f64]) -> bool {
    let present = || values.iter().filter(|value| !value.is_nan());
    let triples = present().zip(present().skip(1)).zip(present().skip(2));
    let mut kinks =
        triples.filter(|((a, b), c)| (*a - 2.0 * *b + *c).abs() > ROUNDING_SHARE * b.abs());
    kinks.nth(FEWEST_KINKS - 1).is_some()
}

/// The stuck runs at level `alpha`, in time order.
///
/// The lengths of ordinary runs of ties are about exponential. Each of the longest runs is judged
/// against the mean length of those that are shorter.
pub(crate) fn stuck_runs(values: &[f64], alpha: f64) -> Vec<StuckRun> {
    let mut runs = runs_of_ties(values);
    runs.sort_by_key(|run| std::cmp::Reverse(run.n_repeats));
    let chance = |rank: usize| {
        let shorter = &runs[rank + 1..];
        // One imagined tie stands in where there are none.
        let n_repeats = 1 + shorter.iter().map(|run| run.n_repeats).sum::<usize>();
        let mean_repeats = n_repeats as f64 / (1 + shorter.len()) as f64;
        let exponent = CLUSTERING_ALLOWANCE * runs[rank].n_repeats as f64 / mean_repeats;
        runs.len() as f64 * (-exponent).exp()
    };
    let is_stuck =
        |&rank: &usize| runs[rank].n_repeats + 1 >= SHORTEST_RUN && chance(rank) <= alpha;
    let Some(last) =
        (0..runs.len().min(MOST_RUNS)).rev().find(is_stuck).filter(|_| is_noisy(values))
    else {
        return Vec::new();
    };
    let pvalue = chance(last);
    let mut stuck: Vec<StuckRun> =
        runs[..=last].iter().map(|run| StuckRun { span: run.span.clone(), pvalue }).collect();
    stuck.sort_by_key(|run| run.span.start);
    stuck
}

struct Run {
    span: Range<usize>,
    n_repeats: usize,
}

/// The runs of two or more equal values. A gap does not end one.
fn runs_of_ties(values: &[f64]) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    let mut previous: Option<usize> = None;
    for t in (0..values.len()).filter(|&t| !values[t].is_nan()) {
        if let Some(before) = previous.filter(|&before| values[before] == values[t]) {
            match runs.last_mut().filter(|run| run.span.end == before + 1) {
                Some(run) => {
                    run.span.end = t + 1;
                    run.n_repeats += 1;
                }
                None => runs.push(Run { span: before..t + 1, n_repeats: 1 }),
            }
        }
        previous = Some(t);
    }
    runs
}

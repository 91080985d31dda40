//! Seeded binary segmentation (Kovács, Bühlmann, Li and Munk 2023).
//!
//! Two opposite changes hide from one scan of a whole series, so the best split is sought in each
//! of many overlapping intervals, of all lengths.

use std::collections::BTreeSet;
use std::ops::Range;

use timegrain_base::interruption::checkpoint;

/// An interval is tried at so many splits, and the best of those that are taken is then refined.
const SPLITS_PER_INTERVAL: usize = 8;

/// A rule for what it gains to split an interval in two.
pub(crate) trait Splitter {
    /// The number of values.
    fn len(&self) -> usize;

    /// The fewest values on either side of a split.
    fn shortest(&self) -> usize;

    /// What is gained by starting a new segment at `split`.
    fn gain(&self, interval: &Range<usize>, split: usize) -> f64;

    /// The best of every `stride`-th split among `splits`.
    fn best_among(
        &self,
        interval: &Range<usize>,
        splits: Range<usize>,
        stride: usize,
    ) -> Option<Split> {
        let first = splits.start.max(interval.start + self.shortest());
        let end = splits.end.min((interval.end + 1).saturating_sub(self.shortest()));
        let split_at = |position: usize| Split { position, gain: self.gain(interval, position) };
        (first..end).step_by(stride).map(split_at).max_by(|a, b| a.gain.total_cmp(&b.gain))
    }

    /// The best split of an interval.
    fn best_split(&self, interval: &Range<usize>) -> Option<Split> {
        self.best_among(interval, interval.clone(), 1)
    }

    /// Up to `most` splits that gain over `least_gain`, the strongest first. An interval's best
    /// split is taken unless a stronger one lies inside it.
    fn seeded_splits(&self, most: usize, least_gain: f64) -> Vec<usize> {
        let n = self.len();
        let mut found: Vec<(Split, Range<usize>)> = Vec::new();
        let mut length = n;
        while length >= 2 * self.shortest() {
            checkpoint(n);
            let stride = (length / SPLITS_PER_INTERVAL).max(self.shortest() / 2).max(1);
            for start in (0..n - length).step_by(length / 2).chain([n - length]) {
                let interval = start..start + length;
                let split = self.best_among(&interval, interval.clone(), stride);
                found.extend(
                    split.filter(|split| split.gain > least_gain).map(|split| (split, interval)),
                );
            }
            length = length * 3 / 5;
        }
        found.sort_unstable_by(|a, b| b.0.gain.total_cmp(&a.0.gain));

        let mut taken = BTreeSet::new();
        let mut in_order = Vec::new();
        for (_, interval) in found {
            if in_order.len() == most {
                break;
            }
            if taken.range(interval.start + 1..interval.end).next().is_none()
                && let Some(Split { position, .. }) = self.best_split(&interval)
            {
                taken.insert(position);
                in_order.push(position);
            }
        }
        in_order
    }

    /// Moves each of these sorted splits to the best place between its neighbours.
    fn relocate(&self, splits: &mut [usize]) {
        for i in 0..splits.len() {
            if let Some(split) = self.best_split(&between_neighbours(splits, i, self.len())) {
                splits[i] = split.position;
            }
        }
    }
}

/// Where a new segment starts, and what that gains.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Split {
    pub position: usize,
    pub gain: f64,
}

/// The two segments that meet at split `i`, as one interval.
pub(crate) fn between_neighbours(splits: &[usize], i: usize, n: usize) -> Range<usize> {
    let start = if i == 0 { 0 } else { splits[i - 1] };
    start..splits.get(i + 1).copied().unwrap_or(n)
}

/// The segments that these sorted splits make of `n` values.
pub(crate) fn segments(splits: &[usize], n: usize) -> impl Iterator<Item = Range<usize>> {
    let starts = [0].into_iter().chain(splits.iter().copied());
    starts.zip(splits.iter().copied().chain([n])).map(|(start, end)| start..end)
}

/// The sums of the first 0, 1, 2, ... values.
pub(crate) fn running_totals(values: impl ExactSizeIterator<Item = f64>) -> Vec<f64> {
    let mut totals = Vec::with_capacity(values.len() + 1);
    let mut total = 0.0;
    totals.push(total);
    for value in values {
        total += value;
        totals.push(total);
    }
    totals
}

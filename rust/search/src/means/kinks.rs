//! Where a broken line through a series would bend, if the noise had no memory.

use std::ops::Range;

use crate::splits::{Splitter, between_neighbours, running_totals};

/// The kinks are moved in turn so many times, since each one's best place depends on the next.
const RELOCATIONS: usize = 2;

/// The sum of squares that a change of slope explains, beside a straight line (Baranowski, Chen
/// and Fryzlewicz 2019).
pub(super) struct Kinks {
    totals: Vec<f64>,
    /// The running totals of each value times its position.
    moments: Vec<f64>,
    shortest: usize,
}

impl Kinks {
    /// A slope must hold for `shortest` values.
    pub fn new(values: &[f64], shortest: usize) -> Self {
        let products = values.iter().enumerate().map(|(t, value)| t as f64 * value);
        let totals = running_totals(values.iter().copied());
        Self { totals, moments: running_totals(products), shortest }
    }

    /// Up to `most` kinks that each gain `least_gain` between their neighbours, in order.
    pub fn strongest(&self, most: usize, least_gain: f64) -> Vec<usize> {
        let mut splits = self.seeded_splits(2 * most, least_gain);
        splits.sort_unstable();
        loop {
            (0..RELOCATIONS).for_each(|_| self.relocate(&mut splits));
            let gain = |i: usize| self.gain(&between_neighbours(&splits, i, self.len()), splits[i]);
            let weakest = (0..splits.len()).min_by(|&i, &j| gain(i).total_cmp(&gain(j)));
            match weakest {
                Some(i) if splits.len() > most || gain(i) < least_gain => splits.remove(i),
                _ => return splits,
            };
        }
    }

    /// The sum of each value in `span` times its distance from `origin`.
    fn moment(&self, span: Range<usize>, origin: f64) -> f64 {
        let total = self.totals[span.end] - self.totals[span.start];
        self.moments[span.end] - self.moments[span.start] - origin * total
    }
}

impl Splitter for Kinks {
    fn len(&self) -> usize {
        self.totals.len() - 1
    }

    fn shortest(&self) -> usize {
        self.shortest
    }

    fn gain(&self, interval: &Range<usize>, split: usize) -> f64 {
        let n = interval.len() as f64;
        let middle = 0.5 * (interval.start + interval.end - 1) as f64;
        let time_squares = n * (n * n - 1.0) / 12.0;
        let mean = (self.totals[interval.end] - self.totals[interval.start]) / n;
        let slope = self.moment(interval.clone(), middle) / time_squares;

        // Both sides count the knot, which is the last value of the old slope.
        let knot = (split - 1) as f64;
        let before = (split - interval.start) as f64;
        let after = n - before + 1.0;
        let ramp_total = 0.5 * after * (after - 1.0);
        let ramp_moment = ramp_total * ((2.0 * after - 1.0) / 3.0 + knot - middle);
        let score =
            self.moment(split..interval.end, knot) - mean * ramp_total - slope * ramp_moment;
        let pairs = before * (before - 1.0) * after * (after - 1.0);
        let information = pairs * (2.0 * before * after - n + 1.0) / (72.0 * time_squares);
        score * score / information
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn less_line(values: &[f64]) -> Vec<f64> {
        let n = values.len() as f64;
        let time = |t: usize| t as f64 - 0.5 * (n - 1.0);
        let mean = values.iter().sum::<f64>() / n;
        let product: f64 = values.iter().enumerate().map(|(t, value)| time(t) * value).sum();
        let slope = product / (0..values.len()).map(|t| time(t).powi(2)).sum::<f64>();
        values.iter().enumerate().map(|(t, value)| value - mean - slope * time(t)).collect()
    }

    #[test]
    fn a_gain_is_that_of_regressing_on_a_ramp_beside_a_line() {
        let values: Vec<f64> = (0..40).map(|t| f64::from(t * t).sin() + f64::from(t)).collect();
        let kinks = Kinks::new(&values, 3);
        for split in 10..32 {
            let ramp: Vec<f64> =
                (7..35).map(|t: usize| (t + 1).saturating_sub(split) as f64).collect();
            let ramp = less_line(&ramp);
            let score: f64 = ramp.iter().zip(&values[7..35]).map(|(r, value)| r * value).sum();
            let expected = score * score / ramp.iter().map(|r| r * r).sum::<f64>();
            assert!((kinks.gain(&(7..35), split) - expected).abs() < 1e-9);
        }
    }

    #[test]
    fn both_ends_of_a_rise_are_found() {
        let values: Vec<f64> = (0..240).map(|t: i32| f64::from((t - 80).clamp(0, 80))).collect();
        assert_eq!(Kinks::new(&values, 5).strongest(4, 50.0), [81, 161]);
    }
}

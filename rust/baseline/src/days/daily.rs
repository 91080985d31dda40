//! Residuals taken to one value a day, or a week if the rows are weeks.

use crate::clock::Clock;

/// The mean of some residuals on each date that has any.
pub(super) struct Daily {
    /// The dates, in order.
    pub days: Vec<i64>,
    pub means: Vec<f64>,
}

impl Daily {
    /// From the residuals at these rows.
    pub fn new(rows: &[usize], residuals: &[f64], clock: &Clock) -> Self {
        let mut days = Vec::new();
        let mut means = Vec::new();
        let mut start = 0;
        for same_day in rows.chunk_by(|&a, &b| clock.day(a) >= clock.day(b)) {
            let end = start + same_day.len();
            days.push(clock.day(same_day[0]));
            means.push(residuals[start..end].iter().sum::<f64>() / same_day.len() as f64);
            start = end;
        }
        Self { days, means }
    }

    /// The position of the entry that covers a day, if each covers `n_dates` from its own.
    pub fn position(&self, day: i64, n_dates: i64) -> Option<usize> {
        let position = self.days.partition_point(|&own| own <= day).checked_sub(1)?;
        (day < self.days[position] + n_dates).then_some(position)
    }

    /// The mean of the `reach` entries before `end` and the `reach` from `start` on.
    pub fn mean_around(&self, end: usize, start: usize, reach: usize) -> f64 {
        let before = &self.means[end.saturating_sub(reach)..end];
        let after = &self.means[start..self.means.len().min(start + reach)];
        before.iter().chain(after).sum::<f64>() / (before.len() + after.len()).max(1) as f64
    }
}

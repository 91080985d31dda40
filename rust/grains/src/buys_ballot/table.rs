//! The layout of a series in rows of cycles and columns of seasons.

use super::{Options, SlopeMethod};

/// The shape of a Buys-Ballot table. Times count from 1, and positions and seasons from 0.
pub(super) struct Table {
    /// The number of values.
    pub n: usize,
    /// The number of columns.
    pub period: usize,
    /// The number of values, from the first, that the trend is fitted to.
    pub n_trend_values: usize,
    /// The mean time of those values.
    pub middle_time: f64,
    /// The time at which each column's mean is compared with the trend.
    pub column_times: Vec<f64>,
}

impl Table {
    /// Lays out `n` values.
    pub fn new(n: usize, options: Options) -> Self {
        let period = options.period;
        let n_trend_values = if options.keep_incomplete_row { n } else { n - n % period };
        let middle_time = 0.5 * (n_trend_values + 1) as f64;
        // The paper takes each column to be centred as it would be in a full table.
        let is_taken_as_full =
            options.keep_incomplete_row && options.slope != SlopeMethod::LeastSquares;
        let column_time = |season: usize| {
            if is_taken_as_full {
                middle_time + season as f64 - 0.5 * (period - 1) as f64
            } else {
                (season + 1) as f64 + 0.5 * (column_length(n, period, season) - 1.0) * period as f64
            }
        };
        let column_times = (0..period).map(column_time).collect();
        Self { n, period, n_trend_values, middle_time, column_times }
    }

    /// Returns the number of values in a season's column.
    pub fn column_length(&self, season: usize) -> f64 {
        column_length(self.n, self.period, season)
    }

    /// Returns the mean of a season's column, when `values` are laid out in the table.
    pub fn column_mean(&self, values: &[f64], season: usize) -> f64 {
        values[season..].iter().step_by(self.period).sum::<f64>() / self.column_length(season)
    }

    /// Returns the mean of every column, when `values` are laid out in the table.
    pub fn column_means(&self, values: &[f64]) -> Vec<f64> {
        (0..self.period).map(|season| self.column_mean(values, season)).collect()
    }

    /// Subtracts from each value the mean of its column.
    pub fn centre_columns(&self, values: &mut [f64]) {
        let means = self.column_means(values);
        for (value, mean) in values.iter_mut().zip(means.iter().cycle()) {
            *value -= mean;
        }
    }
}

/// Returns how many of `n` values fall in a season.
fn column_length(n: usize, period: usize, season: usize) -> f64 {
    (n - season).div_ceil(period) as f64
}

//! The linear trend. Every estimate of its slope is a weighted sum of the values.

use timegrain_numerics::linear::mean;

use super::SlopeMethod;
use super::table::Table;

/// A line through the mean of the values that it was fitted to.
pub(super) struct Trend {
    /// The mean of those values.
    mean: f64,
    /// The mean of their times.
    middle_time: f64,
    /// The rise in one step.
    pub slope: f64,
    /// The weight of each slope between consecutive rows. Least squares has none.
    pub row_weights: Vec<f64>,
    /// The weight of each value of the series in the slope.
    pub value_weights: Vec<f64>,
}

impl Trend {
    /// Fits the trend of a series that is laid out in `table`.
    pub fn fit(x: &[f64], table: &Table, method: SlopeMethod) -> Self {
        let n_used = table.n_trend_values;
        let row_weights = row_weights(method, n_used.div_ceil(table.period));
        let mut value_weights = if method == SlopeMethod::LeastSquares {
            least_squares_weights(n_used)
        } else {
            weights_through_rows(&row_weights, n_used, table.period)
        };
        value_weights.resize(table.n, 0.0);

        let mean = mean(&x[..n_used]);
        let slope =
            x.iter().zip(&value_weights).map(|(value, weight)| (value - mean) * weight).sum();
        Self { mean, middle_time: table.middle_time, slope, row_weights, value_weights }
    }

    /// Returns the trend at a time, where the first value is at time 1.
    pub fn at(&self, time: f64) -> f64 {
        self.mean + self.slope * (time - self.middle_time)
    }
}

/// Returns the weights of the slopes between `n_rows` consecutive rows.
fn row_weights(method: SlopeMethod, n_rows: usize) -> Vec<f64> {
    let m = n_rows as f64;
    match method {
        SlopeMethod::Blue => {
            let weight = |i: f64| 6.0 * i * (m - i) / (m * (m * m - 1.0));
            (1..n_rows).map(|i| weight(i as f64)).collect()
        }
        SlopeMethod::Chain => vec![1.0 / (m - 1.0); n_rows - 1],
        SlopeMethod::Fixed => {
            // The slope from the first row to the one i later is the mean of the first i slopes,
            // so each slope's weight holds the tail of a harmonic series.
            let mut weights = vec![0.0; n_rows - 1];
            let mut harmonic_tail = 0.0;
            for i in (1..n_rows).rev() {
                harmonic_tail += 1.0 / i as f64;
                weights[i - 1] = harmonic_tail / (m - 1.0);
            }
            weights
        }
        SlopeMethod::LeastSquares => Vec::new(),
    }
}

/// Returns the weight of each of `n_values` values in their least-squares slope on time.
fn least_squares_weights(n_values: usize) -> Vec<f64> {
    let n = n_values as f64;
    (0..n_values).map(|t| 12.0 * (t as f64 - 0.5 * (n - 1.0)) / (n * (n * n - 1.0))).collect()
}

/// Returns the weight of each of `n_values` values in a weighted mean of the slopes between rows.
/// A row's mean raises the slope that ends at it, and lowers the one that starts from it.
fn weights_through_rows(row_weights: &[f64], n_values: usize, period: usize) -> Vec<f64> {
    let weight = |t: usize| {
        let row = t / period;
        let incoming = if row > 0 { row_weights[row - 1] } else { 0.0 };
        let outgoing = row_weights.get(row).copied().unwrap_or(0.0);
        let row_length = period.min(n_values - row * period);
        (incoming - outgoing) / (period * row_length) as f64
    };
    (0..n_values).map(weight).collect()
}

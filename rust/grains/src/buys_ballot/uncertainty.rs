//! The standard errors of the trend and of the forecasts.
//!
//! Under white noise, the variance of a weighted sum of the values is the noise's variance times
//! the sum of the squared weights. That sum is called a *variance factor* here.

use timegrain_numerics::linear::{dot, subtract_multiple, sum};

use super::Seasonal;
use super::table::Table;
use super::trend::Trend;

/// The standard errors of a decomposition.
pub(super) struct StandardErrors {
    /// That of the trend's intercept.
    pub intercept: f64,
    /// That of the trend's slope.
    pub slope: f64,
    /// That of each forecast, the future noise included.
    pub forecasts: Vec<f64>,
}

/// Returns the variance of the noise around the fitted values.
///
/// What the estimates miss of the seasons and of the slope is no part of the noise, so least
/// squares first takes both out of the residuals.
pub(super) fn noise_variance(x: &[f64], fitted: &[f64], table: &Table) -> f64 {
    let mut residuals: Vec<f64> = x.iter().zip(fitted).map(|(value, fit)| value - fit).collect();
    let mut times: Vec<f64> = (0..table.n).map(|t| t as f64).collect();
    table.centre_columns(&mut residuals);
    table.centre_columns(&mut times);
    let missed_slope = dot::<f64, f64>(&residuals, &times) / dot::<f64, f64>(&times, &times);
    subtract_multiple(&mut residuals, missed_slope, &times);

    let degrees_of_freedom = table.n - table.period - 1;
    dot::<f64, f64>(&residuals, &residuals) / degrees_of_freedom as f64
}

/// Returns the standard errors of the trend and of `n_forecasts` forecasts.
///
/// A forecast is its column's mean, plus a level correction that all forecasts share, plus the
/// slope times a distance. Its variance has a term for each of the three, and for each pair.
pub(super) fn standard_errors(
    table: &Table,
    trend: &Trend,
    seasonal: &Seasonal,
    noise_variance: f64,
    n_forecasts: usize,
) -> StandardErrors {
    let level_weights = level_correction_weights(table);
    let slope_weights = &trend.value_weights;
    let level_factor: f64 = dot(&level_weights, &level_weights);
    let slope_factor: f64 = dot(slope_weights, slope_weights);
    let level_with_slope: f64 = dot(&level_weights, slope_weights);
    let column_with_level = table.column_means(&level_weights);
    let column_with_slope = table.column_means(slope_weights);
    let middle_time = table.middle_time;
    let time_offset = sum(&table.column_times) / table.period as f64 - middle_time;

    let forecast_stderr = |t: usize| {
        let season = t % table.period;
        let distance = ((t + 1) as f64 - table.column_times[season] + time_offset)
            * seasonal.trend_multiplier(season);
        let others_with_slope = level_with_slope + column_with_slope[season];
        let forecast_factor = 1.0 / table.column_length(season)
            + level_factor
            + 2.0 * column_with_level[season]
            + distance * (distance * slope_factor + 2.0 * others_with_slope);
        (noise_variance * (1.0 + forecast_factor)).sqrt()
    };
    let intercept_factor =
        1.0 / table.n_trend_values as f64 + middle_time * middle_time * slope_factor;
    StandardErrors {
        intercept: (noise_variance * intercept_factor).sqrt(),
        slope: (noise_variance * slope_factor).sqrt(),
        forecasts: (table.n..table.n + n_forecasts).map(forecast_stderr).collect(),
    }
}

/// Returns each value's weight in the level correction: the mean behind the trend, less the mean of
/// the column means. The weights are zero in a full table.
fn level_correction_weights(table: &Table) -> Vec<f64> {
    let n_used = table.n_trend_values;
    let weight = |t: usize| {
        let in_trend_mean = if t < n_used { 1.0 / n_used as f64 } else { 0.0 };
        let in_column_means = 1.0 / (table.period as f64 * table.column_length(t % table.period));
        in_trend_mean - in_column_means
    };
    (0..table.n).map(weight).collect()
}

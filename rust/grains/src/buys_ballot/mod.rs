//! A linear trend and fixed seasonal effects, from the Buys-Ballot table (Iwueze, Nwogu and
//! Ajaraogu 2011).
//!
//! The table lays a series out with a row for each cycle and a column for each season. The row
//! means give the trend, and the column means, compared with the trend, give the seasonal effects.

mod table;
mod trend;
mod uncertainty;

use timegrain_base::{Result, require};
use timegrain_numerics::linear::{max_abs, mean};

use table::Table;
use trend::Trend;
use uncertainty::{noise_variance, standard_errors};

/// Values must be smaller than this, so that the sum of their squares does not overflow.
const MAX_MAGNITUDE: f64 = 1e140;

/// How the trend's slope is estimated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SlopeMethod {
    /// The best linear unbiased mean of the slopes between consecutive rows.
    Blue,
    /// The simple mean of the slopes between consecutive rows.
    Chain,
    /// The mean of the slopes from the first row, as a fixed base, to each later one.
    Fixed,
    /// The least-squares slope of the values on time.
    LeastSquares,
}

/// The choices in a Buys-Ballot decomposition.
#[derive(Debug, Clone, Copy)]
pub struct Options {
    /// The number of seasons in a cycle, at least 2.
    pub period: usize,
    /// How the trend's slope is estimated.
    pub slope: SlopeMethod,
    /// Whether the seasonal effects multiply the trend. If not, they are added to it.
    pub multiplicative: bool,
    /// Whether a short last row counts as a full one, as it does in the paper, which biases the
    /// result. If not, that row is left out of the trend.
    pub keep_incomplete_row: bool,
}

/// A decomposition whose trend at time t = 1, 2, ... is `intercept + slope * t`.
#[derive(Debug, Clone)]
pub struct BuysBallot {
    /// The trend at time 0, one step before the first value.
    pub intercept: f64,
    /// The trend's rise in one step.
    pub slope: f64,
    /// The effect of each season, from that of the first value. They average 0 if they are
    /// additive, and 1 if they are multiplicative.
    pub seasonal: Vec<f64>,
    /// The weight of each slope between consecutive rows. Least squares has none.
    pub weights: Vec<f64>,
    /// The standard error of the intercept.
    pub intercept_stderr: f64,
    /// The standard error of the slope.
    pub slope_stderr: f64,
    /// The fitted value at each time of the series, followed by the forecasts.
    pub fitted: Vec<f64>,
    /// The standard error of each forecast.
    pub forecast_stderr: Vec<f64>,
}

/// Splits a series with no gaps into a linear trend and fixed seasonal effects, and forecasts
/// `n_forecasts` further values. The standard errors take the remainder to be white noise.
///
/// # Errors
///
/// Fails if the series has fewer than two cycles, or values too large to square. Multiplicative
/// effects also need a positive trend, and no negative value.
///
/// # Examples
///
/// ```
/// use timegrain_grains::buys_ballot::{Options, SlopeMethod, buys_ballot};
///
/// let slope = SlopeMethod::Blue;
/// let options = Options { period: 2, slope, multiplicative: false, keep_incomplete_row: false };
/// let result = buys_ballot(&[1.0, 4.0, 3.0, 6.0, 5.0, 8.0], options, 1)?;
/// assert!((result.slope - 1.0).abs() < 1e-12);
/// assert!((result.fitted[6] - 7.0).abs() < 1e-12);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub fn buys_ballot(x: &[f64], options: Options, n_forecasts: usize) -> Result<BuysBallot> {
    let n = x.len();
    let period = options.period;
    require!(
        period >= 2 && n >= 2 * period,
        "the series is too short: it has {n} values, and needs two cycles of {period}"
    );
    require!(
        max_abs(x) < MAX_MAGNITUDE,
        "the values are too extreme for a variance; rescale the series"
    );
    let table = Table::new(n, options);
    let trend = Trend::fit(x, &table, options.slope);
    let seasonal = if options.multiplicative {
        Seasonal::multiplicative(x, &table, &trend)?
    } else {
        Seasonal::additive(x, &table, &trend)
    };
    let fitted_value = |t: usize| seasonal.apply(t % period, trend.at((t + 1) as f64));
    let fitted: Vec<f64> = (0..n + n_forecasts).map(fitted_value).collect();

    let variance = noise_variance(x, &fitted, &table);
    let stderr = standard_errors(&table, &trend, &seasonal, variance, n_forecasts);
    Ok(BuysBallot {
        intercept: trend.at(0.0),
        slope: trend.slope,
        seasonal: seasonal.effects,
        weights: trend.row_weights,
        intercept_stderr: stderr.intercept,
        slope_stderr: stderr.slope,
        fitted,
        forecast_stderr: stderr.forecasts,
    })
}

/// The effect of each season on the trend.
struct Seasonal {
    effects: Vec<f64>,
    is_multiplicative: bool,
}

impl Seasonal {
    /// Takes each column's mean less the trend, and centres those on 0.
    fn additive(x: &[f64], table: &Table, trend: &Trend) -> Self {
        let gap = |season| table.column_mean(x, season) - trend.at(table.column_times[season]);
        let gaps: Vec<f64> = (0..table.period).map(gap).collect();
        let mean_gap = mean(&gaps);
        Self { effects: gaps.iter().map(|gap| gap - mean_gap).collect(), is_multiplicative: false }
    }

    /// Takes each column's mean over the trend, and scales those to average 1.
    fn multiplicative(x: &[f64], table: &Table, trend: &Trend) -> Result<Self> {
        require!(
            x.iter().all(|&value| value >= 0.0)
                && table.column_times.iter().all(|&time| trend.at(time) > 0.0),
            "kind=\"multiplicative\" needs values that are not negative, and a positive trend"
        );
        let ratio = |season| table.column_mean(x, season) / trend.at(table.column_times[season]);
        let ratios: Vec<f64> = (0..table.period).map(ratio).collect();
        let mean_ratio = mean(&ratios);
        let effects = ratios.iter().map(|ratio| ratio / mean_ratio).collect();
        Ok(Self { effects, is_multiplicative: true })
    }

    /// Returns the fitted value in a season where the trend is at `level`.
    fn apply(&self, season: usize, level: f64) -> f64 {
        let effect = self.effects[season];
        if self.is_multiplicative { level * effect } else { level + effect }
    }

    /// Returns the factor by which a season multiplies the trend.
    fn trend_multiplier(&self, season: usize) -> f64 {
        if self.is_multiplicative { self.effects[season] } else { 1.0 }
    }
}

//! How far the combination's forecasts may be off.
//!
//! The variance at a horizon is the sum of these, on the baseline's scale:
//!
//! - the errors still to come, by the members' psi weights, scaled as the replay bore out;
//! - spikes and level shifts, as often and as large as so far;
//! - the error in the estimated slope, and the chance that growth does not go on;
//! - the members' disagreement, which stands for the choice of model;
//! - the doubt about a departure in the latest values.
//!
//! The last three are each one error that all horizons share. The constants were set together, by
//! the interval score on M3 and by the coverage of simulated ARIMA series.

use timegrain_base::{Result, Runtime};

use crate::changes::Changes;
use crate::roster::FEWEST_TO_ESTIMATE;
use crate::weights::{Band, by_step};

/// The parameters that the combination is charged for, in its variance and its degrees of freedom.
const N_PARAMETERS: f64 = 2.0;
/// The degrees of freedom with no error of estimation, which allow for a variance that wanders.
const TAIL_DF: f64 = 15.0;
/// The recent variance remembers about so many errors.
const RECENT_MEMORY: f64 = 10.0;
/// The usual variance remembers this share of the history that was fitted, and no fewer errors.
const USUAL_MEMORY_SHARE: f64 = 0.25;
/// The recent variance has this weight at the first step, and half of that so many steps later.
const RECENT_WEIGHT: f64 = 0.8;
const RECENT_REACH: f64 = 30.0;
/// The slope's variance is this multiple of that of a random walk's mean step, since slopes change.
const SLOPE_DOUBT: f64 = 2.0;
/// The standard error of growth, as a share of the growth that is forecast.
const GROWTH_DOUBT: f64 = 0.33;
/// Level shifts count by this share, since most forecasts meet none.
const SHIFT_SHARE: f64 = 0.5;
/// Innovations further back than this count as of the usual size, which bounds the cost.
const SEASONAL_LAGS: usize = 1_000;

/// A mean in which each value counts less than the next.
#[derive(Debug, Clone, Copy)]
pub struct FadingMean {
    /// The mean, or 0 before any value.
    pub mean: f64,
    /// The sum of the weights so far.
    pub weight: f64,
    /// The number of values over which a weight falls by a factor of e.
    pub memory: f64,
}

impl FadingMean {
    fn new(memory: f64) -> Self {
        Self { mean: 0.0, weight: 0.0, memory }
    }

    fn take(&mut self, value: f64) {
        self.weight = 1.0 + self.weight * (-1.0 / self.memory).exp();
        self.mean += (value - self.mean) / self.weight;
    }
}

/// What the combination's errors have been.
#[derive(Debug, Clone)]
pub struct Spread {
    /// The mean squared one-step error of late.
    pub recent: FadingMean,
    /// The same over a longer time.
    pub usual: FadingMean,
    /// The number of errors so far.
    pub count: usize,
    /// The number of parameters that were fitted to them.
    pub n_parameters: f64,
    /// What the variance is multiplied by, since the baseline and any regression were estimated.
    pub widening: f64,
    /// The number of values in which changes were sought.
    pub n_searched: usize,
    /// For each band, the logarithm of the replay's variance over the one that psi weights imply.
    pub log_ratios: Vec<f64>,
}

/// What is known of one forecast, beside the spread.
pub(crate) struct Outlook {
    /// The horizon, counted from 0.
    pub step: usize,
    /// The variance of the errors to come, from [`Spread::noise_variances`].
    pub noise: f64,
    /// The sum of the psi weights from lag 1 to `step`.
    pub carried: f64,
    /// How far the forecast has moved by then.
    pub growth: f64,
    /// The variance of the members' forecasts, and that of any open change.
    pub doubt: f64,
}

/// The two parts of a forecast's variance.
pub(crate) struct Variance {
    /// From the errors to come.
    pub own: f64,
    /// From errors that all horizons share.
    pub shared: f64,
}

impl Spread {
    /// From the one-step errors of `n_values`, with NaN where there is none. `leverage` is the
    /// share of the values that the baseline and the regression used up.
    pub(crate) fn new(
        errors: &[f64],
        n_values: usize,
        leverage: f64,
        is_intermittent: bool,
    ) -> Self {
        let usual_memory = (USUAL_MEMORY_SHARE * errors.len() as f64).max(RECENT_MEMORY);
        // A run of zeros is no sign that the next order will be small.
        let memory = |own: f64| if is_intermittent { errors.len() as f64 } else { own };
        let mut spread = Self {
            recent: FadingMean::new(memory(RECENT_MEMORY)),
            usual: FadingMean::new(memory(usual_memory)),
            count: 0,
            n_parameters: if n_values < FEWEST_TO_ESTIMATE { 0.0 } else { N_PARAMETERS },
            widening: 1.0 + leverage,
            n_searched: n_values,
            log_ratios: Vec::new(),
        };
        errors.iter().filter(|error| !error.is_nan()).for_each(|&error| spread.take(error));
        spread
    }

    /// Sets the ratios from the combination's mean squared error in each band. Each is drawn
    /// towards 1 as if by one more forecast.
    pub(crate) fn calibrate(&mut self, bands: &[Band], losses: &[f64], psi: &[f64]) {
        let implied = cumulative_squares(psi);
        let ratio = |i: usize| {
            let steps = bands[i].steps.clone();
            losses[i] * steps.len() as f64 / implied[steps].iter().sum::<f64>()
        };
        let log_ratio = |(i, band): (usize, &Band)| {
            // A slope that the members lack raises the variance by at most the horizon's square.
            let limit = 2.0 * band.centre.ln();
            let measured = (ratio(i) / ratio(0)).ln().clamp(-limit, limit);
            let trust = band.n_independent / (band.n_independent + 1.0);
            if measured.is_finite() { trust * measured } else { 0.0 }
        };
        self.log_ratios = bands.iter().enumerate().map(log_ratio).collect();
    }

    /// Takes one more error.
    pub(crate) fn take(&mut self, error: f64) {
        self.recent.take(error * error);
        self.usual.take(error * error);
        self.count += 1;
    }

    /// The degrees of freedom of the errors' Student distribution.
    pub fn df(&self) -> f64 {
        1.0 / (1.0 / self.residual_df() + 1.0 / TAIL_DF)
    }

    /// The errors so far, less the parameters.
    pub(crate) fn residual_df(&self) -> f64 {
        (self.count as f64 - self.n_parameters).max(1.0)
    }

    /// The size of one-step errors over the longer time, or infinity if none has been seen.
    pub(crate) fn usual_stderr(&self) -> f64 {
        (self.usual.mean * self.estimation_factor()).sqrt().min(f64::INFINITY)
    }

    /// What a mean square is multiplied by, since the errors are those of estimates.
    fn estimation_factor(&self) -> f64 {
        if self.count == 0 {
            return f64::INFINITY;
        }
        self.widening * (self.count as f64 + self.n_parameters) / self.residual_df()
    }

    /// The variance of the innovations up to this step, or infinity if no error has been seen.
    pub(crate) fn innovation_variance(&self, step: usize) -> f64 {
        let recent_weight = RECENT_WEIGHT * RECENT_REACH / (RECENT_REACH + step as f64);
        let mean_square = self.usual.mean + recent_weight * (self.recent.mean - self.usual.mean);
        // The minimum turns the NaN of zero times infinity into infinity.
        (mean_square * self.estimation_factor()).min(f64::INFINITY)
    }

    /// The variance of the errors to come at each step, from the psi weights and the bands' centres.
    pub(crate) fn noise_variances(&self, psi: &[f64], centres: &[f64]) -> Vec<f64> {
        let log_ratios = by_step(centres, &self.log_ratios, psi.len());
        let implied = cumulative_squares(psi);
        let at =
            |step: usize| self.innovation_variance(step) * implied[step] * log_ratios[step].exp();
        (0..psi.len()).map(at).collect()
    }

    /// The variance of one forecast.
    pub(crate) fn variance(&self, outlook: Outlook, changes: &Changes) -> Variance {
        let Outlook { step, noise, carried, growth, doubt } = outlook;
        let shifts = SHIFT_SHARE * changes.shift_squares * (step + 1) as f64;
        let own = noise + (shifts + changes.spike_squares) / self.n_searched as f64;
        let slope_variance = SLOPE_DOUBT * self.innovation_variance(step) / (self.count + 1) as f64;
        let slope = if carried == 0.0 { 0.0 } else { slope_variance * carried * carried };
        Variance { own, shared: slope + (GROWTH_DOUBT * growth).powi(2) + doubt }
    }
}

/// Allows in the variances for innovations whose size is these multiples of the usual one. A noisy
/// day thus widens its own interval, and not the doubt about the level that it starts from.
pub(crate) fn scale_by_seasons(
    variances: &mut [f64],
    psi: &[f64],
    deviations: &[f64],
    runtime: &Runtime,
) -> Result<()> {
    let implied = cumulative_squares(psi);
    for (step, variance) in variances.iter_mut().enumerate().take(deviations.len()) {
        runtime.check()?;
        let latest_first = deviations[..=step].iter().rev().take(SEASONAL_LAGS);
        let excess =
            |(deviation, weight): (&f64, &f64)| (deviation * deviation - 1.0) * weight * weight;
        *variance *= 1.0 + latest_first.zip(psi).map(excess).sum::<f64>() / implied[step];
    }
    Ok(())
}

/// The sum of the squared weights up to each lag.
pub(crate) fn cumulative_squares(psi: &[f64]) -> Vec<f64> {
    let add = |total: &mut f64, weight: &f64| {
        *total += weight * weight;
        Some(*total)
    };
    psi.iter().scan(0.0, add).collect()
}

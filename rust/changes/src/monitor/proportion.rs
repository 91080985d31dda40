//! Whether the errors of a positive series grow in proportion to its level.
//!
//! If they do, growth alone would pass for a change in variance. The two scales are compared by
//! their likelihoods as values come. Until the level has moved they agree, and once it has, the
//! evidence for the right one grows faster than any chart.

/// A forecast counts as at least this share of the history's typical one.
const LEAST_RATIO: f64 = 0.1;
/// The proportional scale is taken once its log-likelihood leads by AIC's price for a parameter.
const AIC_PENALTY: f64 = 1.0;

/// The sums from which the two likelihoods follow.
#[derive(Debug, Clone, Copy, Default)]
pub struct Proportion {
    /// The geometric mean of the history's forecasts.
    pub typical_level: f64,
    /// The number of errors.
    pub count: f64,
    /// The sum of their squares.
    pub squares: f64,
    /// The same, with each error divided by its forecast's ratio to the typical level.
    pub relative_squares: f64,
    /// The sum of the logarithms of those ratios.
    pub log_ratios: f64,
    /// What the latest error was divided by.
    pub latest_deviation: f64,
}

impl Proportion {
    /// From the history's one-step errors and their forecasts; `None` unless those are positive.
    pub(super) fn of(errors: &[f64], forecasts: &[f64]) -> Option<Self> {
        let pairs = || errors.iter().zip(forecasts).filter(|(error, _)| !error.is_nan());
        let logarithms: f64 = pairs().map(|(_, forecast)| forecast.ln()).sum();
        let typical_level = (logarithms / pairs().count() as f64).exp();
        if !typical_level.is_normal() {
            return None;
        }
        let mut proportion = Self { typical_level, latest_deviation: 1.0, ..Self::default() };
        pairs().for_each(|(&error, &forecast)| proportion.learn(error, forecast));
        Some(proportion)
    }

    #[inline(always)]
    fn ratio(&self, forecast: f64) -> f64 {
        (forecast / self.typical_level).max(LEAST_RATIO)
    }

    /// The standard deviation of the error of this forecast, as a multiple of the usual one.
    #[inline(always)]
    pub(super) fn deviation(&self, forecast: f64) -> f64 {
        let lead = 0.5 * self.count * (self.squares / self.relative_squares).ln() - self.log_ratios;
        if lead > AIC_PENALTY { self.ratio(forecast) } else { 1.0 }
    }

    /// Adds an error, with its forecast.
    #[inline(always)]
    pub(super) fn learn(&mut self, error: f64, forecast: f64) {
        let ratio = self.ratio(forecast);
        self.count += 1.0;
        self.squares += error * error;
        self.relative_squares += (error / ratio).powi(2);
        self.log_ratios += ratio.ln();
    }
}

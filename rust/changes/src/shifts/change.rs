//! What a test reports: the change that it found, and a confidence interval for the date.

use timegrain_arima::Arima;
use timegrain_arima::noise::Noise;
use timegrain_montecarlo::Tails;
use timegrain_series::date_shortfall;

/// The ends of a confidence set for the date of a change.
#[derive(Debug, Clone, Copy)]
pub struct DateInterval {
    /// The earliest position in the set.
    pub first: usize,
    /// The latest position in the set.
    pub last: usize,
}

/// Where a change lies, and how large it is.
#[derive(Debug, Clone, Copy)]
pub struct Change {
    /// The first observation of the new regime.
    pub index: usize,
    /// A confidence interval for `index`.
    pub interval: DateInterval,
    /// The size of the change in the units of the data. For a change in variance, it is the
    /// standard deviation after the change divided by the one before.
    pub magnitude: f64,
    /// The standard error of the magnitude, with the date taken as known.
    pub stderr: f64,
}

impl Change {
    /// The same change, with each position `i` replaced by `positions[i]`.
    pub(super) fn at_positions(self, positions: &[usize]) -> Self {
        let DateInterval { first, last } = self.interval;
        let interval = DateInterval { first: positions[first], last: positions[last] };
        Self { index: positions[self.index], interval, ..self }
    }
}

/// The strongest change in a series, and the null distribution of its statistic.
#[derive(Debug, Clone)]
pub struct Shift {
    /// The test statistic, which is the absolute value of `path` at the change.
    pub statistic: f64,
    /// The date and the size of the change.
    pub change: Change,
    /// The signed statistic for a change that starts at each observation. It is NaN where no
    /// change was sought or none can start.
    pub path: Vec<f64>,
    /// The model under the null hypothesis of no change, if the test needed one.
    pub model: Option<Arima>,
    /// Whether that model also has a linear trend.
    pub trend: bool,
    /// Whether the fit of that model converged. It is true if nothing was fitted.
    pub converged: bool,
    /// The statistic of each series simulated without a change.
    pub draws: Vec<f64>,
    /// Whether the innovations of those series had tails that fall as a power.
    pub heavy_tails: bool,
}

impl Shift {
    /// Gathers the parts of a test's result.
    pub(super) fn new(
        path: Vec<f64>,
        change: Change,
        noise: Option<Noise>,
        draws: Vec<f64>,
        tails: &Tails,
    ) -> Self {
        let estimate = noise.as_ref().and_then(|noise| noise.estimate.as_ref());
        Self {
            statistic: path[change.index].abs(),
            change,
            path,
            trend: noise.as_ref().is_some_and(|noise| noise.has_trend),
            converged: estimate.is_none_or(|estimate| estimate.converged),
            model: noise.map(|noise| noise.model),
            draws,
            heavy_tails: tails.are_heavy(),
        }
    }
}

/// The first and the last position whose likelihood ratio is near the largest. The interval is
/// widened to hold `index` if need be.
pub(super) fn date_interval(
    likelihood_ratios: impl Iterator<Item = f64> + Clone,
    index: usize,
    alpha: f64,
) -> DateInterval {
    let largest = likelihood_ratios.clone().fold(f64::NEG_INFINITY, f64::max);
    let cutoff = largest - date_shortfall(alpha);
    let mut first = index;
    let mut last = index;
    for (position, ratio) in likelihood_ratios.enumerate() {
        if ratio >= cutoff {
            first = first.min(position);
            last = last.max(position);
        }
    }
    DateInterval { first, last }
}

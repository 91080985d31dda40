//! The scale on which a series' seasons add up and its noise has one size.

use timegrain_arima::Order;
use timegrain_arima::fit::sample_for;
use timegrain_arima::search::Search;
use timegrain_base::{Result, Runtime, require};
use timegrain_numerics::linear::{dot, max_abs, mean};
use timegrain_series::Observed;

use crate::clock::Step;
use crate::model::Model;

/// Monthly and quarterly series mostly move by percentages, so X-13 takes their logarithm unless
/// its AICc is worse by this much. Any other series must gain as much by it, which is AIC's price
/// for the power of a Box-Cox transform.
const LOGARITHM_MARGIN: f64 = 2.0;
/// Between values within this ratio, the logarithm departs from a line by about 1% of its range.
const NEARLY_LINEAR_RATIO: f64 = 1.1;
/// X-13 fits the airline model to no fewer years than this.
const FEWEST_AIRLINE_CYCLES: usize = 3;
/// A variance in proportion to the level must lower the deviance by this, the 0.1% point for
/// Gaussian noise, to earn a square root. Counts have heavier tails, so the true level is higher.
const ROOT_MARGIN: f64 = 10.83;
/// In that model a variance is at least this share of the mean one, since a level may be zero.
const LEAST_VARIANCE_SHARE: f64 = 0.1;

/// A function that is applied to a series before anything is fitted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Transform {
    /// None.
    Identity,
    /// The natural logarithm, for a series that moves by percentages.
    Log,
    /// The square root, for counts.
    Sqrt,
}

/// What the caller says of the transform.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    /// It is chosen from the data.
    Auto,
    /// It is this one.
    Given(Transform),
}

impl Transform {
    /// A value on the new scale.
    pub fn apply(self, value: f64) -> f64 {
        match self {
            Self::Identity => value,
            Self::Log => value.ln(),
            Self::Sqrt => value.sqrt(),
        }
    }

    /// The value in the units of the series that this one stands for.
    pub fn invert(self, value: f64) -> f64 {
        match self {
            Self::Identity => value,
            Self::Log => value.exp(),
            // The comparison keeps NaN, which `max` would not.
            Self::Sqrt if value < 0.0 => 0.0,
            Self::Sqrt => value * value,
        }
    }

    /// The mean in the units of the series, of a Gaussian with this mean and variance on the new
    /// scale.
    pub fn invert_mean(self, mean: f64, variance: f64) -> f64 {
        match self {
            Self::Identity => mean,
            Self::Log => (mean + 0.5 * variance).exp(),
            Self::Sqrt => self.invert(mean) + variance,
        }
    }

    /// A series on the new scale. NaN stays NaN.
    ///
    /// # Errors
    ///
    /// Fails if a value is outside the transform's domain.
    pub fn apply_to_all(self, values: &[f64]) -> Result<Vec<f64>> {
        for (position, &value) in values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
            require!(
                self != Self::Log || value > 0.0,
                "the logarithm needs values above zero, but position {position} holds {value}; \
                 use transform=\"sqrt\" for counts with zeros, or transform=None"
            );
            require!(
                self != Self::Sqrt || value >= 0.0,
                "the square root needs values of zero or more, but position {position} holds the \
                 negative value {value}; use transform=None"
            );
        }
        Ok(values.iter().map(|&value| self.apply(value)).collect())
    }
}

/// Whether the logarithm of these positive values is worth a fit. Months and quarters always get
/// one, so that their choice is X-13's.
pub(crate) fn logarithm_matters(values: &[f64], step: Step) -> bool {
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    matches!(step, Step::Months(_)) || max_abs(values) / least > NEARLY_LINEAR_RATIO
}

/// Whether the logarithms of a series are likelier than its values, given a model of each.
pub(crate) fn prefers_logarithm(plain: &Model, logged: &Model) -> bool {
    let jacobian = 2.0 * (logged.sample.len() - 1) as f64 * mean(&despiked_values(logged));
    plain.aic() - logged.aic() - jacobian > LOGARITHM_MARGIN
}

/// The same for months or quarters, by the airline model, if that can be fitted.
pub(crate) fn airline_prefers_logarithm(
    x: &Observed,
    logged: &Model,
    period: usize,
) -> Option<bool> {
    let mut logarithms = vec![f64::NAN; x.values.len()];
    for (&row, logarithm) in logged.sample.rows.iter().zip(despiked_values(logged)) {
        // The choice does not depend on the unit, and a mean of zero keeps the exponentials finite.
        logarithms[row] = logarithm - logged.sample.centre;
    }
    airline_gain(x, &logarithms, period).map(|gain| gain > -LOGARITHM_MARGIN)
}

/// A model's values on the scale of its transform. A spike's own size says nothing of that scale.
fn despiked_values(model: &Model) -> Vec<f64> {
    let mut values = model.sample.values.clone();
    model.outliers.subtract_spikes_from(&mut values);
    values.iter().map(|value| model.sample.centre + model.sample.unit * value).collect()
}

/// By how much the logarithm lowers the deviance of the airline model, as X-13 measures it.
fn airline_gain(x: &Observed, logarithms: &[f64], period: usize) -> Option<f64> {
    if logarithms.len() < FEWEST_AIRLINE_CYCLES * period {
        return None;
    }
    let order = Order { d: 1, q: 1, seasonal_d: 1, seasonal_q: 1, period, ..Order::default() };
    let fit = |values: &[f64]| {
        let sample =
            sample_for(&Observed { values, ..x.slice(0..values.len()) }, order, false, 1).ok()?;
        let estimate = Search::new(&sample, &Runtime::single()).coarse_maximum(order, None).ok()?;
        let deviance =
            2.0 * sample.design.n_innovations as f64 * (estimate.loss + sample.scale.ln());
        (!sample.is_exact_fit).then_some((deviance, sample.design.layout))
    };
    let values: Vec<f64> = logarithms.iter().map(|logarithm| logarithm.exp()).collect();
    let (plain_deviance, layout) = fit(&values)?;
    let (log_deviance, _) = fit(logarithms)?;
    let jacobian = 2.0 * layout.counted_positions().map(|t| logarithms[t]).sum::<f64>();
    Some(plain_deviance - log_deviance - jacobian)
}

/// Whether the variance of a series with zeros grows with its level, as that of counts does.
pub(crate) fn prefers_square_root(model: &Model) -> bool {
    let sample = model.sample;
    let errors = model.innovations();
    let mut despiked = sample.values.clone();
    model.outliers.subtract_spikes_from(&mut despiked);
    let mean_level = sample.centre / sample.unit;
    let relative_variance = |t: usize| {
        let predicted = despiked[t] - errors[t] / model.design.root_weights[t];
        (1.0 + predicted / mean_level).max(LEAST_VARIANCE_SHARE)
    };
    let mut sum_of_squares = 0.0;
    let mut log_determinant = 0.0;
    for (t, error) in errors.iter().enumerate() {
        sum_of_squares += error * error / relative_variance(t);
        log_determinant += relative_variance(t).ln();
    }
    let ratio = dot::<f64, f64>(&errors, &errors) / sum_of_squares;
    errors.len() as f64 * ratio.ln() - log_determinant > ROOT_MARGIN
}

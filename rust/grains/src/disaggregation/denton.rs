//! Denton's method, which minimises the squared differences of the fine series' gap from an
//! indicator, or of its ratio to it.
//!
//! That sum of squares is the likelihood of integrated white noise. In Cholette's form, which is
//! used here, nothing is assumed of the values before the first.

use timegrain_arima::smooth::homogeneous_solutions;
use timegrain_base::{Error, Result, require};
use timegrain_numerics::linear::max_abs;
use timegrain_series::{Differencing, Observed};
use timegrain_statespace::{Arma, LatentSeries};

use super::Problem;

/// The hidden series' unit is at least this share of the indicator's size, so that the indicator
/// does not overflow in that unit when the observations are tiny.
const MIN_UNIT_SHARE: f64 = 1e-20;
/// The unit is at least this, so that it is positive even if all the data are zero.
const MIN_UNIT: f64 = 1e-150;

/// States the problem whose hidden series is the gap between the fine series and the indicator.
pub(super) fn additive(x: &Observed, n_differences: usize) -> Result<Problem> {
    let indicator = checked_indicator(x, n_differences)?;
    let scales = vec![hidden_unit(x, &indicator); indicator.len()];
    let hidden = integrated_white_noise(n_differences, indicator.len());
    Ok(Problem { hidden, offsets: indicator, scales, estimates: None })
}

/// States the problem whose hidden series is the ratio of the fine series to the indicator.
pub(super) fn proportional(x: &Observed, n_differences: usize) -> Result<Problem> {
    let indicator = checked_indicator(x, n_differences)?;
    if let Some(row) = indicator.iter().position(|&value| value == 0.0) {
        return Err(Error::Input(format!(
            "the indicator is zero at row {row}, where no ratio to it exists; \
             use criterion=\"additive\""
        )));
    }
    let n_steps = indicator.len();
    let ratio = hidden_unit(x, &indicator) / max_abs(&indicator);
    let scales = indicator.iter().map(|value| value * ratio).collect();
    // Differences do not see a constant ratio, so the indicator's unit cannot matter to them.
    let offsets = if n_differences == 0 { indicator } else { vec![0.0; n_steps] };
    let hidden = integrated_white_noise(n_differences, n_steps);
    Ok(Problem { hidden, offsets, scales, estimates: None })
}

/// Checks that the method suits the series, and returns its indicator, or ones if it has none.
fn checked_indicator(x: &Observed, n_differences: usize) -> Result<Vec<f64>> {
    require!(
        x.regressors.len() <= 1,
        "Denton's method follows one indicator, not {}",
        x.regressors.len()
    );
    let n_present = (0..x.values.len()).filter(|&t| x.is_present(t)).count();
    let n_needed = n_differences.max(1);
    require!(
        n_present >= n_needed,
        "the series is too short: Denton's method needs at least {n_needed} values"
    );
    Ok(match x.regressors.first() {
        Some(indicator) => indicator.values.to_vec(),
        None => vec![1.0; x.n_steps()],
    })
}

/// Returns the unit in which the hidden series is of about unit size.
fn hidden_unit(x: &Observed, indicator: &[f64]) -> f64 {
    max_abs(x.values).max(max_abs(indicator) * MIN_UNIT_SHARE).max(MIN_UNIT)
}

/// Returns the process whose differences of this order are white noise, from an unknown start.
fn integrated_white_noise(n_differences: usize, n_steps: usize) -> LatentSeries {
    let differencing = Differencing::new(n_differences, 0, 0);
    let regressors = homogeneous_solutions(&differencing, n_steps);
    LatentSeries { model: Arma::WHITE, differencing, at_rest: true, regressors }
}

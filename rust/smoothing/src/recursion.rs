//! The smoothing equations, in their error-correction form.
//!
//! With e the value less its prediction, and q that error without any multiplicative season:
//!
//! ```text
//! level  = predicted level + alpha q
//! trend  = damped trend + beta q       (over the earlier level, if it is multiplicative)
//! season = season + gamma e            (over a level, if it is multiplicative)
//! ```
//!
//! They are the same for additive and multiplicative errors, which differ in their likelihood.

use timegrain_base::real::Real;
use timegrain_base::vectorized;
use timegrain_numerics::elementary::{exp, ln};

use crate::form::{Form, Kind, SeasonalDivisor};

/// The smoothing parameters. Those of absent components are ignored.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gains<V = f64> {
    /// The share of an error that goes to the level.
    pub alpha: V,
    /// The share that goes to the trend. Holt's own parameter is this over `alpha`.
    pub beta: V,
    /// The share that goes to the season.
    pub gamma: V,
    /// What a damped trend is multiplied by at each step.
    pub phi: V,
}

/// All that the past says of the future.
#[derive(Debug, Clone, PartialEq)]
pub struct State<V = f64> {
    /// The level at the last value.
    pub level: V,
    /// The growth in one step: a difference, or a ratio if it is multiplicative. Without a trend
    /// it is 0.
    pub trend: V,
    /// The seasonal effect of each of the next values, for one cycle.
    pub seasons: Vec<V>,
}

/// Moves the state over the values, and writes the prediction of each from those before it.
pub(crate) fn smooth<V: Real>(
    form: Form,
    gains: Gains<V>,
    state: &mut State<V>,
    values: &[f64],
    predictions: &mut [V],
) {
    vectorized!(V, {
        let mut level = state.level;
        let mut trend = state.trend;
        let mut slot = 0;
        for (&value, prediction) in values.iter().zip(predictions) {
            let damped = damped_trend(form, gains.phi, trend);
            let predicted_level = match form.trend {
                Some(Kind::Multiplicative) => level * damped,
                _ => level + damped,
            };
            *prediction = match form.season {
                None => predicted_level,
                Some(Kind::Additive) => predicted_level + state.seasons[slot],
                Some(Kind::Multiplicative) => predicted_level * state.seasons[slot],
            };

            let error = if value.is_nan() { V::zero() } else { V::of(value) - *prediction };
            let adjusted_error = match form.season {
                // The reciprocal does not wait for the level, as a quotient would.
                Some(Kind::Multiplicative) => error * (V::one() / state.seasons[slot]),
                _ => error,
            };
            trend = match form.trend {
                None => damped,
                Some(Kind::Additive) => damped.plus_product(gains.beta, adjusted_error),
                Some(Kind::Multiplicative) => {
                    damped.plus_product(gains.beta, adjusted_error / level)
                }
            };
            level = predicted_level.plus_product(gains.alpha, adjusted_error);

            if let Some(kind) = form.season {
                let seasonal_error = match (kind, form.divisor) {
                    (Kind::Additive, _) => error,
                    _ if value.is_nan() => error,
                    (_, SeasonalDivisor::UpdatedLevel) => error / level,
                    (_, SeasonalDivisor::PredictedLevel) => error / predicted_level,
                };
                state.seasons[slot] = state.seasons[slot].plus_product(gains.gamma, seasonal_error);
                slot = if slot + 1 == form.period { 0 } else { slot + 1 };
            }
        }
        state.level = level;
        state.trend = trend;
        state.seasons.rotate_left(slot);
    })
}

#[inline(always)]
fn damped_trend<V: Real>(form: Form, phi: V, trend: V) -> V {
    match form.trend {
        Some(Kind::Additive) if form.is_damped => phi * trend,
        Some(Kind::Multiplicative) if form.is_damped => exp(phi * ln(trend)),
        _ => trend,
    }
}

//! Running the members over the history, and forecasting from many origins on the way.
//!
//! The parameters are those of the whole history, and only the states are as they were.

use timegrain_base::{Result, Runtime};

use crate::forecaster::Member;
use crate::scale::Scale;

/// The most origins. The errors of more would mostly overlap.
const MOST_ORIGINS: usize = 100;
/// The origins leave out this share of the history, in which the states still settle.
const SETTLING_SHARE: f64 = 0.25;
/// Forecasts reach over this share of the history, and no further than the longest horizon.
const HORIZON_SHARE: f64 = 0.25;
const LONGEST_HORIZON: usize = 512;

/// The members' forecasts from one point of the history.
pub(crate) struct Origin {
    /// The position of the first value that is forecast.
    pub position: usize,
    /// Each member's forecasts, up to the horizon or to the end of the history.
    pub forecasts: Vec<Vec<f64>>,
}

/// What the members would have said, on the baseline's scale.
pub(crate) struct Replay {
    /// Each member's prediction of each value from those before it.
    pub predictions: Vec<Vec<f64>>,
    pub origins: Vec<Origin>,
    /// The most steps that are forecast.
    pub horizon: usize,
}

/// Moves the members from before the first value to after the last.
pub(crate) fn replay(
    members: &mut [Member],
    values: &[f64],
    scale: Scale,
    runtime: &Runtime,
) -> Result<Replay> {
    let n = values.len();
    let horizon = ((HORIZON_SHARE * n as f64) as usize).clamp(1, LONGEST_HORIZON);
    let for_baseline = |values: Vec<f64>| values.into_iter().map(|value| scale.for_baseline(value));
    let mut predictions = vec![Vec::with_capacity(n); members.len()];
    let mut origins = Vec::new();
    let mut done = 0;
    for position in origin_positions(n).chain([n]) {
        runtime.check()?;
        let mut forecasts = Vec::new();
        for (Member { model, .. }, predictions) in members.iter_mut().zip(&mut predictions) {
            predictions.extend(for_baseline(model.advance(&values[done..position], runtime)?));
            if position < n {
                forecasts.push(
                    for_baseline(model.forecast(horizon.min(n - position), runtime)?).collect(),
                );
            }
        }
        if position < n {
            origins.push(Origin { position, forecasts });
        }
        done = position;
    }
    Ok(Replay { predictions, origins, horizon })
}

/// Evenly spread positions. Where not all are taken, the strides vary, and so meet every season.
fn origin_positions(n: usize) -> impl Iterator<Item = usize> {
    let first = ((SETTLING_SHARE * n as f64) as usize).max(1);
    let range = n.saturating_sub(first);
    let count = range.min(MOST_ORIGINS);
    (0..count).map(move |i| {
        let start = first + i * range / count;
        let stride = first + (i + 1) * range / count - start;
        start + i * i % stride
    })
}

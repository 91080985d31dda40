//! How a series is laid out for the filter.

use timegrain_base::real::Real;
use timegrain_base::{Result, vectorized};
use timegrain_series::{Differencing, Observed, Shape};

use super::kalman::check_max_lag;
use super::schedule::Schedule;

/// The arrangement of a series' observations, which decides the filter that it needs.
///
/// A *column* is a series, or a regressor, in the form that this filter takes.
#[derive(Debug, Clone)]
pub enum Layout {
    /// Fine values with none missing, given by their differencing and their number. A column holds
    /// their differences.
    Even {
        /// The differencing that makes the series stationary.
        differencing: Differencing,
        /// The number of values before differencing.
        n_observations: usize,
    },
    /// Any other series. A column holds the observations, with zero for those that are missing.
    Uneven(Schedule),
}

impl Layout {
    /// The layout of `x`, for a model with this differencing.
    ///
    /// # Errors
    ///
    /// Fails if `x` needs the Kalman filter, and the differencing has too long a lag for it.
    pub fn new(differencing: Differencing, x: &Observed) -> Result<Self> {
        let is_even = x.timing.is_fine() && x.is_complete() && x.weights.is_empty() && !x.at_rest;
        if is_even {
            return Ok(Self::Even { differencing, n_observations: x.values.len() });
        }
        check_max_lag(differencing.degree())?;
        let unknowns = if x.at_rest { Vec::new() } else { differencing.unknowns() };
        let schedule = Schedule::new(differencing, x.values, &x.timing, unknowns);
        Ok(Self::Uneven(Schedule { at_rest: x.at_rest, ..schedule.weighted_as(x) }))
    }

    /// The differencing that makes the fine series stationary.
    pub fn differencing(&self) -> &Differencing {
        match self {
            Self::Even { differencing, .. } => differencing,
            Self::Uneven(schedule) => &schedule.differencing,
        }
    }

    /// Whether the series takes the fast path for evenly spaced data.
    pub fn is_even(&self) -> bool {
        matches!(self, Self::Even { .. })
    }

    /// The number of observations, missing ones included.
    pub fn n_observations(&self) -> usize {
        match self {
            Self::Even { n_observations, .. } => *n_observations,
            Self::Uneven(schedule) => schedule.steps.len(),
        }
    }

    /// The length of a column.
    pub fn column_length(&self) -> usize {
        match self {
            Self::Even { differencing, n_observations } => {
                n_observations.saturating_sub(differencing.degree())
            }
            Self::Uneven(schedule) => schedule.steps.len(),
        }
    }

    /// The number of innovations, which leaves out the observations that are missing and those
    /// that differencing uses up.
    pub fn n_innovations(&self) -> usize {
        match self {
            Self::Even { .. } => self.column_length(),
            Self::Uneven(schedule) => schedule.counted_positions().count(),
        }
    }

    /// The position among the observations of each innovation, in order.
    pub fn counted_positions(&self) -> Box<dyn Iterator<Item = usize> + '_> {
        match self {
            Self::Even { differencing, n_observations } => {
                Box::new(differencing.degree()..*n_observations)
            }
            Self::Uneven(schedule) => Box::new(schedule.counted_positions()),
        }
    }

    /// What adding 1 to every fine step adds to observation `t`. It is zero if that is missing.
    #[inline(always)]
    pub fn level_response(&self, t: usize) -> f64 {
        match self {
            Self::Even { .. } => 1.0,
            Self::Uneven(schedule) => schedule.level_response(t),
        }
    }

    /// Turns one value for each observation into a column.
    pub fn column(&self, mut values: Vec<f64>) -> Vec<f64> {
        match self {
            Self::Even { differencing, .. } => differencing.apply(&mut values),
            Self::Uneven(schedule) => {
                let level = removable_level(schedule, &values);
                for (t, value) in values.iter_mut().enumerate() {
                    let response = schedule.level_response(t);
                    *value = if response > 0.0 { *value - level * response } else { 0.0 };
                }
            }
        }
        values
    }

    /// Writes the column of a shape in the fine series that starts at observation `position`.
    /// Each lane may have a position of its own.
    pub fn shape<V: Real>(&self, shape: Shape, position: V, column: &mut [V]) {
        match self {
            Self::Even { differencing, .. } => differencing.shape(shape, position, column),
            Self::Uneven(schedule) => vectorized!(V, {
                for (t, value) in column.iter_mut().enumerate() {
                    let height = shape.at(V::of(t as f64 + 1.0) - position);
                    *value = V::of(schedule.level_response(t)) * height;
                }
            }),
        }
    }
}

/// The fine level at the first observation if differencing ignores the level, and otherwise zero.
/// The filter keeps more digits once that level is subtracted.
fn removable_level(schedule: &Schedule, values: &[f64]) -> f64 {
    if schedule.differencing.degree() == 0 || schedule.at_rest {
        return 0.0;
    }
    let first_observed = (0..values.len()).find(|&t| schedule.level_response(t) > 0.0);
    first_observed.map_or(0.0, |t| values[t] / schedule.level_response(t))
}

//! How a series is laid out for the filter.

use super::kalman::check_reach;
use super::schedule::Schedule;
use crate::Result;
use crate::numerics::real::{Real, vectorized};
use crate::series::{Differencing, Observed, Shape};

/// A *column* is a series in the form that the filter takes.
#[derive(Debug, Clone)]
pub(crate) enum Layout {
    /// So many fine values, none missing. A column holds their differences.
    Even(Differencing, usize),
    /// Anything else. A column holds the observations, and zero for those that are missing.
    Uneven(Schedule),
}

impl Layout {
    pub fn new(differencing: Differencing, x: &Observed) -> Result<Self> {
        if x.timing.is_fine() && x.is_complete() && x.weights.is_empty() && !x.at_rest {
            return Ok(Self::Even(differencing, x.values.len()));
        }
        check_reach(differencing.lost())?;
        let unknowns = if x.at_rest { Vec::new() } else { differencing.unknowns() };
        let schedule = Schedule::new(differencing, x.values, &x.timing, unknowns);
        Ok(Self::Uneven(Schedule { weights: x.weights.to_vec(), at_rest: x.at_rest, ..schedule }))
    }

    pub fn differencing(&self) -> &Differencing {
        match self {
            Self::Even(differencing, _) | Self::Uneven(Schedule { differencing, .. }) => {
                differencing
            }
        }
    }

    pub fn is_even(&self) -> bool {
        matches!(self, Self::Even(..))
    }

    pub fn observations(&self) -> usize {
        match self {
            Self::Even(_, observations) => *observations,
            Self::Uneven(schedule) => schedule.steps.len(),
        }
    }

    /// Of a column.
    pub fn length(&self) -> usize {
        self.observations().saturating_sub(if self.is_even() {
            self.differencing().lost()
        } else {
            0
        })
    }

    /// The number of one-step errors.
    pub fn errors(&self) -> usize {
        match self {
            Self::Even(..) => self.length(),
            Self::Uneven(schedule) => schedule.counted().count(),
        }
    }

    /// The observation of each error.
    pub fn positions(&self) -> Box<dyn Iterator<Item = usize> + '_> {
        match self {
            Self::Even(differencing, observations) => Box::new(differencing.lost()..*observations),
            Self::Uneven(schedule) => Box::new(schedule.counted()),
        }
    }

    /// What adding 1 to every fine step adds to an observation: nothing, if it is missing.
    #[inline(always)]
    pub fn gain(&self, t: usize) -> f64 {
        match self {
            Self::Even(..) => 1.0,
            Self::Uneven(schedule) => schedule.gain(t),
        }
    }

    /// The column of these observations.
    pub fn column(&self, mut values: Vec<f64>) -> Vec<f64> {
        match self {
            Self::Even(differencing, _) => differencing.apply(&mut values),
            Self::Uneven(schedule) => {
                // Differencing ignores the level, and the filter keeps more digits without it.
                let first = (0..values.len()).find(|&t| schedule.gain(t) > 0.0);
                let first = first.filter(|_| schedule.differencing.lost() > 0 && !schedule.at_rest);
                let level = first.map_or(0.0, |t| values[t] / schedule.gain(t));
                for (t, value) in values.iter_mut().enumerate() {
                    let gain = schedule.gain(t);
                    *value = if gain > 0.0 { *value - level * gain } else { 0.0 };
                }
            }
        }
        values
    }

    /// Writes the column of a shape in the fine series, from observation `position` on.
    pub fn shape<V: Real>(&self, shape: Shape, position: V, column: &mut [V]) {
        match self {
            Self::Even(differencing, _) => differencing.shape(shape, position, column),
            Self::Uneven(schedule) => vectorized!(V, {
                for (t, value) in column.iter_mut().enumerate() {
                    *value = V::of(schedule.gain(t)) * shape.at(V::of(t as f64 + 1.0) - position);
                }
            }),
        }
    }
}

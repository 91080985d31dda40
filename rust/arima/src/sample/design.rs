//! What a series has in common with the series that are simulated in its likeness.

use timegrain_base::real::Real;
use timegrain_base::{InstructionSet, Result, Runtime, require, vectorized};
use timegrain_numerics::linear::mean;
use timegrain_series::{Differencing, Shape};
use timegrain_statespace::Layout;

use super::Mean;

/// Past this lag, the Kalman filter's matrices are too large to hold one in each lane.
const MAX_LAG_IN_LANES: usize = 200;
/// The gains of an even layout are stored until they settle, which takes about so many steps for
/// each lag if an MA root is as large as 0.9.
const STEPS_TO_SETTLE: usize = 200;
/// Beside the regressors, a filter works on the series and its residuals.
const WORKING_COLUMNS: usize = 2;

/// Everything about a series but its values: its timing, its differencing and its regressors.
#[derive(Debug, Clone)]
pub struct Design {
    /// How the observations are laid out for the filter.
    pub layout: Layout,
    /// The number of innovations, or one-step errors, in the likelihood.
    pub n_innovations: usize,
    /// Columns that are orthonormal under white noise. The mean's, if there is one, is first; in
    /// an even layout it is a single value that stands for the whole column.
    pub regressors: Vec<Vec<f64>>,
    /// Whether the mean of the differenced series is estimated.
    pub has_mean: bool,
}

impl Design {
    /// Returns the design of a layout, which must leave at least `min_innovations` innovations.
    pub(super) fn new(layout: Layout, min_innovations: usize, has_mean: bool) -> Result<Self> {
        let n_innovations = layout.n_innovations();
        let present = (0..layout.n_observations()).filter(|&t| layout.level_response(t) > 0.0);
        require!(
            n_innovations >= min_innovations,
            "the series is too short: it has {} values, and this model needs at least {}",
            present.count(),
            layout.differencing().degree() + min_innovations
        );
        let regressors = if has_mean && layout.is_even() { vec![vec![1.0]] } else { Vec::new() };
        Ok(Self { layout, n_innovations, regressors, has_mean })
    }

    /// Returns the design of `n` fine values with no gaps, and no regressor but perhaps the mean.
    ///
    /// # Errors
    ///
    /// Fails if fewer than `min_innovations` values remain after differencing.
    pub fn even(
        differencing: Differencing,
        n: usize,
        min_innovations: usize,
        mean: Mean,
    ) -> Result<Self> {
        Self::new(
            Layout::Even { differencing, n_observations: n },
            min_innovations,
            mean == Mean::Estimated,
        )
    }

    /// Returns the number of observations, the missing ones included.
    pub fn n_observations(&self) -> usize {
        self.layout.n_observations()
    }

    /// Returns the mean of the distinct spans, in fine steps. A span of 0 counts as 1.
    pub(crate) fn typical_span(&self) -> f64 {
        let Layout::Uneven(schedule) = &self.layout else {
            return 1.0;
        };
        let total: usize = schedule.grains.iter().map(|grain| grain.span.max(1)).sum();
        total as f64 / schedule.grains.len() as f64
    }

    /// Returns the instruction set to filter with: the runtime's, unless the filter is too large
    /// to hold one in each lane.
    pub fn instructions(&self, runtime: &Runtime) -> InstructionSet {
        let has_long_lags = self.layout.differencing().degree() > MAX_LAG_IN_LANES;
        if has_long_lags && !self.layout.is_even() {
            InstructionSet::SCALAR
        } else {
            runtime.instructions
        }
    }

    /// Returns about the bytes that one lane of a filter holds, with the columns that pass through
    /// it, where the ARMA model's longest lag is `arma_lag`.
    pub fn filter_bytes(&self, arma_lag: usize) -> usize {
        let length = self.layout.column_length();
        let n_gains = if self.layout.is_even() {
            length.min(STEPS_TO_SETTLE * arma_lag) * (arma_lag + 1)
        } else {
            let state_size = arma_lag + self.layout.differencing().degree() + 1;
            (length + state_size) * state_size
        };
        (n_gains + length * (WORKING_COLUMNS + self.regressors.len())) * size_of::<f64>()
    }

    /// Writes the column of a shape that starts at observation `position`. If the mean is
    /// estimated, the column is roughly centred, which keeps it apart from the mean's.
    pub fn shape<V: Real>(&self, shape: Shape, position: V, column: &mut Vec<V>) {
        vectorized!(V, {
            column.resize(self.layout.column_length(), V::zero());
            self.layout.shape(shape, position, column);
            // An uneven column is not differenced, so a drift in it is not a constant.
            let mean_is_level = self.layout.is_even() || self.layout.differencing().degree() == 0;
            if self.has_mean && mean_is_level {
                let gains = (0..column.len()).map(|t| self.layout.level_response(t));
                let centre = mean(column) * V::of(column.len() as f64 / gains.clone().sum::<f64>());
                for (value, gain) in column.iter_mut().zip(gains) {
                    *value = value.minus_product(centre, V::of(gain));
                }
            }
        })
    }
}

//! A series as the kernels take it: differenced, centred and of unit size, so that no result
//! depends on its units.

use crate::Result;
use crate::error::require;
use crate::numerics::linear::{dot, mean};
use crate::numerics::real::{Real, vectorized};
use crate::series::Differencing;

/// What a series and its simulated likenesses have in common.
#[derive(Debug, Clone)]
pub(crate) struct Design {
    pub differencing: Differencing,
    /// The number of differences.
    pub length: usize,
    /// Of the differenced series; the constant, if there is one, is first.
    pub regressors: Vec<Vec<f64>>,
    pub constant: bool,
}

/// What is assumed about the mean of the differenced series.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Mean {
    Known(f64),
    Estimated,
}

impl Mean {
    pub fn estimated_if(condition: bool) -> Self {
        if condition { Self::Estimated } else { Self::Known(0.0) }
    }
}

impl Design {
    /// For `observations` values, of which `least` must remain after differencing.
    pub fn new(
        differencing: Differencing,
        observations: usize,
        least: usize,
        mean: Mean,
    ) -> Result<Self> {
        let needed = differencing.lost() + least;
        require!(
            observations >= needed,
            "the series is too short: it has {observations} values, and this model needs at least {needed}"
        );
        let constant = mean == Mean::Estimated;
        let regressors = if constant { vec![vec![1.0]] } else { Vec::new() };
        Ok(Self { length: observations - differencing.lost(), differencing, regressors, constant })
    }

    pub fn observations(&self) -> usize {
        self.length + self.differencing.lost()
    }

    /// Sets the regressor of a unit step at `position`, centred if there is a constant.
    pub fn step<V: Real>(&self, position: V, step: &mut Vec<V>) {
        vectorized!(V, {
            step.resize(self.length, V::zero());
            self.differencing.step(position, step);
            if self.constant {
                let centre = mean(step);
                for value in step {
                    *value -= centre;
                }
            }
        })
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Sample {
    pub design: Design,
    /// `(differences - centre) / scale`.
    pub values: Vec<f64>,
    pub centre: f64,
    pub scale: f64,
}

pub(crate) fn largest_size(values: &[f64]) -> f64 {
    values
        .iter()
        .fold(0.0, |largest, value| if value.abs() > largest { value.abs() } else { largest })
}

impl Sample {
    pub fn new(x: &[f64], differencing: Differencing, least: usize, assumed: Mean) -> Result<Self> {
        let design = Design::new(differencing, x.len(), least, assumed)?;
        require!(
            x.iter().any(|&value| value != x[0]),
            "the series is constant, so there is no variation to model"
        );
        let size =
            largest_size(x).max(if let Mean::Known(mean) = assumed { mean.abs() } else { 0.0 });
        require!(
            (1e-140..=1e140).contains(&size),
            "the values reach {size:e}, too extreme for a variance; rescale the series"
        );
        let mut values = x.to_vec();
        design.differencing.apply(&mut values);
        let centre = match assumed {
            Mean::Known(mean) => mean,
            Mean::Estimated => {
                let first = mean(&values);
                first + values.iter().map(|value| value - first).sum::<f64>() / values.len() as f64
            }
        };
        values.iter_mut().for_each(|value| *value -= centre);
        let scale = (dot::<f64, f64>(&values, &values) / values.len() as f64).sqrt();
        require!(
            scale > 2.0 * f64::EPSILON * size,
            "the series is constant{}, up to rounding, so there is no variation to model",
            if design.differencing.lost() > 0 { " once differenced" } else { "" }
        );
        values.iter_mut().for_each(|value| *value /= scale);
        Ok(Self { design, values, centre, scale })
    }

    /// The regressors, then `more`, then the series.
    pub fn columns<'a>(&'a self, more: &[&'a [f64]]) -> Vec<&'a [f64]> {
        let regressors = self.design.regressors.iter().map(Vec::as_slice);
        regressors.chain(more.iter().copied()).chain([self.values.as_slice()]).collect()
    }
}

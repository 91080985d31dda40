//! What the filter and the smoother make of a latent series and of each regressor apart, for a
//! caller that has its own way to weigh the regressors.

use timegrain_numerics::extended::{Extended, Scalar};

use super::latent::{Blocks, LatentSeries, Reading, observe};
use super::smoother::Smoother;

/// The observations and the regressors with their correlation taken out.
pub struct Whitened {
    /// The residuals of each regressor, and then those of the observations.
    pub columns: Vec<Vec<f64>>,
    /// The logarithm of the determinant of the observations' covariance matrix.
    pub log_determinant: f64,
}

/// The smoother's estimates, were every regressor's coefficient known to be zero.
pub struct SmoothedParts {
    /// The mean of each fine value.
    pub means: Vec<f64>,
    /// The variance of each block's total.
    pub block_variances: Vec<f64>,
    /// What one unit of each regressor's coefficient adds to the means.
    pub effects: Vec<Vec<f64>>,
}

impl LatentSeries {
    /// Filters the observations and each regressor.
    pub fn whiten(&self, readings: &[Reading]) -> Whitened {
        if self.model.needs_extended_precision() {
            self.whiten_in::<Extended>(readings)
        } else {
            self.whiten_in::<f64>(readings)
        }
    }

    /// Smooths the observations and each regressor.
    pub fn smooth_parts(&self, readings: &[Reading], blocks: &Blocks) -> SmoothedParts {
        if self.model.needs_extended_precision() {
            self.smooth_parts_in::<Extended>(readings, blocks)
        } else {
            self.smooth_parts_in::<f64>(readings, blocks)
        }
    }

    fn whiten_in<F: Scalar>(&self, readings: &[Reading]) -> Whitened {
        let mut smoother = Smoother::<F>::new(self, readings, &[]);
        let observed = self.regressors.iter().map(|regressor| observe(regressor, readings));
        let columns = observed.chain([values_of(readings)]);
        Whitened {
            columns: columns.map(|column| smoother.residuals(&column)).collect(),
            log_determinant: smoother.log_determinant(),
        }
    }

    fn smooth_parts_in<F: Scalar>(&self, readings: &[Reading], blocks: &Blocks) -> SmoothedParts {
        let mut smoother = Smoother::<F>::new(self, readings, &[]);
        let effect = |regressor: &Vec<f64>| {
            let smoothed = smoother.smooth(&observe(regressor, readings)).means;
            regressor.iter().zip(smoothed).map(|(value, smoothed)| value - smoothed).collect()
        };
        SmoothedParts {
            effects: self.regressors.iter().map(effect).collect(),
            means: smoother.smooth(&values_of(readings)).means,
            block_variances: smoother.block_variances(blocks),
        }
    }
}

fn values_of(readings: &[Reading]) -> Vec<f64> {
    readings.iter().map(|reading| reading.value).collect()
}

//! Generalised least squares on a few regressors, under one filter for the noise.

use std::rc::Rc;

use timegrain_base::{InstructionSet, autovectorized};
use timegrain_numerics::linear::{dot, subtract_multiple};

use crate::whitening::Whitening;

/// A column is collinear with earlier ones if they leave it less than this share of its length.
const LEAST_NEW_SHARE: f64 = 1e-7;

/// Some regressors, whitened and made orthonormal.
#[derive(Debug, Clone)]
pub(crate) struct Design {
    pub whitening: Whitening,
    /// Those of the sample, lowered after its gaps.
    pub root_weights: Rc<[f64]>,
    basis: Vec<BasisColumn>,
    n_regressors: usize,
}

/// A whitened regressor, orthonormal to those before it.
#[derive(Debug, Clone)]
struct BasisColumn {
    values: Vec<f64>,
    /// How much of each original regressor it holds.
    loadings: Vec<f64>,
}

impl Design {
    /// One without regressors.
    pub fn new(whitening: Whitening, root_weights: Rc<[f64]>) -> Self {
        Self { whitening, root_weights, basis: Vec::new(), n_regressors: 0 }
    }

    /// Adds a regressor. One that the others explain gets a coefficient of zero.
    pub fn push(&mut self, mut column: Vec<f64>) {
        let mut loadings = vec![0.0; self.n_regressors];
        loadings.push(1.0);
        self.n_regressors += 1;
        self.whitening.apply(&mut column, &self.root_weights);
        let full_length = dot::<f64, f64>(&column, &column).sqrt();
        subtract_multiple(&mut loadings, 1.0, &self.project_out(&mut column));
        let length = dot::<f64, f64>(&column, &column).sqrt();
        if length > LEAST_NEW_SHARE * full_length {
            let factor = length.recip();
            column.iter_mut().chain(&mut loadings).for_each(|value| *value *= factor);
            self.basis.push(BasisColumn { values: column, loadings });
        }
    }

    /// Replaces a series by the innovations of its residuals, and returns the coefficients.
    pub fn regress(&self, values: &mut [f64]) -> Vec<f64> {
        self.whitening.apply(values, &self.root_weights);
        self.project_out(values)
    }

    /// The same for a series that is whitened already.
    pub fn project_out(&self, innovations: &mut [f64]) -> Vec<f64> {
        let mut coefficients = vec![0.0; self.n_regressors];
        autovectorized!(InstructionSet::fastest(), {
            for column in &self.basis {
                let size: f64 = dot(&column.values, innovations);
                subtract_multiple(innovations, size, &column.values);
                subtract_multiple(&mut coefficients, -size, &column.loadings);
            }
        });
        coefficients
    }

    /// The product of some innovations with a whitened pulse at each value. Its dot product with
    /// any regressor is that regressor's score.
    pub fn gradient(&self, innovations: &[f64]) -> Vec<f64> {
        let mut gradient = innovations.to_vec();
        self.whitening.apply_transposed(&mut gradient, &self.root_weights);
        gradient
    }

    /// The orthonormal columns.
    pub fn basis(&self) -> impl Iterator<Item = &[f64]> {
        self.basis.iter().map(|column| &column.values[..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn anscombes_first_set_has_its_published_line() {
        let x = [10.0, 8.0, 13.0, 9.0, 11.0, 14.0, 6.0, 4.0, 12.0, 7.0, 5.0];
        let mut y = [8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68];
        let mut design = Design::new(Whitening::NONE, vec![1.0; 11].into());
        design.push(vec![1.0; 11]);
        design.push(x.to_vec());
        design.push(x.iter().map(|value| 2.0 * value - 1.0).collect());
        let coefficients = design.regress(&mut y);
        assert!((coefficients[0] - 3.0).abs() < 1e-3);
        assert!((coefficients[1] - 0.5).abs() < 1e-3);
        assert_eq!(coefficients[2], 0.0, "the third column adds nothing");
        assert!((dot::<f64, f64>(&y, &y) - 13.76).abs() < 0.01);
    }
}

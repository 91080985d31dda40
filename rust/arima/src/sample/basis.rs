//! Making the regressors orthonormal under white noise, by Gram-Schmidt.
//!
//! Each column remembers how it was combined from the original regressors, so that coefficients
//! can be translated back, and so that a collinear regressor can be named.

use timegrain_base::{Error, Result, require};
use timegrain_numerics::linear::{dot, max_abs, mean, subtract_multiple};
use timegrain_series::{Observed, Regressor};
use timegrain_statespace::{Arma, Filter, Layout};

use super::{Design, MIN_SCALE};

/// A regressor is collinear if the earlier ones leave no more than this share of its variation.
const COLLINEAR_SHARE: f64 = 1e-7;
/// This much of a regressor of about unit size is rounding, however little it varies.
const COLLINEAR_FLOOR: f64 = 1e-14;
/// A regressor that contributes no more than this to a collinearity is left out of the message.
const NEGLIGIBLE_CONTRIBUTION: f64 = 1e-9;

/// A regressor or the series, on its way to being orthogonal to the columns before it.
pub(super) struct Column {
    /// The values, in the form that the filter takes.
    pub values: Vec<f64>,
    /// The innovations under white noise, or nothing where they are the values themselves.
    pub whitened: Vec<f64>,
    /// How much of each original regressor the column holds.
    pub loadings: Vec<f64>,
}

impl Column {
    /// Returns the innovations under white noise.
    fn innovations(&self) -> &[f64] {
        if self.whitened.is_empty() { &self.values } else { &self.whitened }
    }

    /// Returns the root mean square of the innovations.
    pub fn root_mean_square(&self) -> f64 {
        let innovations = self.innovations();
        (dot::<f64, f64>(innovations, innovations) / innovations.len() as f64).sqrt()
    }

    /// Divides the column by `divisor`.
    pub fn divide(&mut self, divisor: f64) {
        for part in [&mut self.values, &mut self.whitened, &mut self.loadings] {
            for value in part {
                *value /= divisor;
            }
        }
    }

    /// Subtracts the projection on each of these columns, whose root mean squares are 1.
    pub fn project_out(&mut self, basis: &[Self]) {
        for other in basis {
            // One pass leaves rounding behind, which the second removes.
            for _ in 0..2 {
                self.subtract_projection(other);
            }
        }
    }

    /// Subtracts the projection on one column, whose root mean square is 1.
    fn subtract_projection(&mut self, other: &Self) {
        let coefficient;
        if let [constant] = other.values[..] {
            coefficient = mean(&self.values) * constant;
            for value in &mut self.values {
                *value -= coefficient * constant;
            }
        } else {
            let innovations = self.innovations();
            coefficient =
                dot::<f64, f64>(innovations, other.innovations()) / innovations.len() as f64;
            subtract_multiple(&mut self.values, coefficient, &other.values);
            subtract_multiple(&mut self.whitened, coefficient, &other.whitened);
        }
        subtract_multiple(&mut self.loadings, coefficient, &other.loadings);
    }
}

/// Returns the power of two that brings values of this magnitude to about unit size, as the
/// filter wants them. A power of two loses no digit.
pub(super) fn normalizing_factor(magnitude: f64) -> f64 {
    let exponent = -magnitude.max(MIN_SCALE).log2();
    2f64.powi(exponent as i32)
}

/// Builds the columns of one series and of its regressors.
pub(super) struct ColumnBuilder<'a> {
    x: &'a Observed<'a>,
    design: &'a Design,
    /// The number of regressors, the mean included.
    n_regressors: usize,
    /// An even layout needs no filter, since its columns are already differenced.
    white_noise_filter: Option<Filter<'a, f64>>,
}

impl<'a> ColumnBuilder<'a> {
    /// Prepares for a series that has `n_regressors` regressors, the mean included.
    pub fn new(x: &'a Observed<'a>, design: &'a Design, n_regressors: usize) -> Self {
        let layout = &design.layout;
        let white_noise_filter = (!layout.is_even()).then(|| Filter::exact(layout, &Arma::WHITE));
        Self { x, design, n_regressors, white_noise_filter }
    }

    /// Returns the orthonormal columns of the mean, if it is estimated, and of the regressors.
    ///
    /// # Errors
    ///
    /// Fails if the observations do not determine the coefficient of one of them.
    pub fn orthonormal_basis(&self) -> Result<Vec<Column>> {
        let mut basis = Vec::new();
        let mut magnitudes = Vec::new();
        if self.design.has_mean {
            basis.push(self.mean_column()?);
            magnitudes.push(1.0);
        }
        let n_mean_columns = basis.len();

        for Regressor { values, .. } in &self.x.regressors {
            let observed = self.x.timing.observe(values, self.x.values.len());
            let magnitude = max_abs(&observed).max(f64::MIN_POSITIVE);
            magnitudes.push(magnitude);
            let laid_out = self.design.layout.column(observed);
            let mut column = self.regressor_column(laid_out, basis.len(), magnitude);

            column.project_out(&basis[..n_mean_columns]);
            let variation = column.root_mean_square();
            column.project_out(&basis[n_mean_columns..]);
            let unexplained = column.root_mean_square();
            if unexplained <= COLLINEAR_SHARE * variation + COLLINEAR_FLOOR {
                return Err(self.collinearity_error(&column.loadings, &magnitudes));
            }
            column.divide(unexplained);
            basis.push(column);
        }
        Ok(basis)
    }

    /// Returns the column of the series less a known mean, multiplied by `factor`.
    pub fn series_column(&self, known_mean: f64, factor: f64) -> Column {
        let layout = &self.design.layout;
        let mut values = layout.column(self.x.values.to_vec());
        if known_mean != 0.0 {
            if layout.is_even() {
                for value in &mut values {
                    *value -= known_mean;
                }
            } else {
                subtract_multiple(&mut values, known_mean, &self.unit_mean_values());
            }
        }
        self.scaled_column(values, factor)
    }

    /// Returns the mean's column, with a root mean square of 1.
    fn mean_column(&self) -> Result<Column> {
        let mut column = self.regressor_column(self.unit_mean_values(), 0, 1.0);
        let size = column.root_mean_square();
        require!(size > 0.0, "the observations say nothing of the mean; leave it out");
        column.divide(size);
        Ok(column)
    }

    /// Returns what a mean of 1 adds to a column. In an even layout one value stands for all.
    fn unit_mean_values(&self) -> Vec<f64> {
        let layout = &self.design.layout;
        match layout {
            Layout::Even { .. } => vec![1.0],
            Layout::Uneven(_) => layout.column(self.x.observe_drift(layout.differencing())),
        }
    }

    /// Returns the column of the regressor numbered `index`, brought to about unit size.
    fn regressor_column(&self, values: Vec<f64>, index: usize, magnitude: f64) -> Column {
        let factor = normalizing_factor(magnitude);
        let mut column = self.scaled_column(values, factor);
        column.loadings[index] = factor;
        column
    }

    /// Returns the column of these values times `factor`, with loadings of zero.
    fn scaled_column(&self, mut values: Vec<f64>, factor: f64) -> Column {
        for value in &mut values {
            *value *= factor;
        }
        let mut whitened = Vec::new();
        if let Some(filter) = &self.white_noise_filter {
            whitened.resize(self.design.n_innovations, 0.0);
            filter.whiten(&values, &mut whitened);
        }
        Column { values, whitened, loadings: vec![0.0; self.n_regressors] }
    }

    /// Names the regressors in a combination that comes to nothing. `magnitudes` has an entry for
    /// each regressor so far, of which the last is the one to drop.
    fn collinearity_error(&self, loadings: &[f64], magnitudes: &[f64]) -> Error {
        let mut names = Vec::new();
        if self.design.has_mean {
            names.push("the mean".to_string());
        }
        names.extend(self.x.regressors.iter().map(|regressor| format!("'{}'", regressor.name)));

        let last = magnitudes.len() - 1;
        let involved: Vec<&str> = (0..last)
            .filter(|&i| (loadings[i] * magnitudes[i]).abs() > NEGLIGIBLE_CONTRIBUTION)
            .map(|i| names[i].as_str())
            .collect();
        let cause = if involved.is_empty() {
            "is zero wherever the series is observed".to_string()
        } else {
            format!("is collinear with {}", involved.join(" and "))
        };
        let is_differenced = self.design.layout.differencing().degree() > 0 && !self.x.at_rest;
        let qualifier = if is_differenced { ", once differenced" } else { "" };
        Error::Input(format!("regressor {} {cause}{qualifier}; drop it", names[last]))
    }
}

//! A series as the kernels take it: laid out for the filter, less its least-squares regression
//! and of unit size, so that no result depends on its units.

mod basis;
mod design;

use std::ops::RangeInclusive;

use timegrain_numerics::linear::max_abs;

use basis::{ColumnBuilder, normalizing_factor};
pub use design::Design;

use timegrain_base::{Result, require};
use timegrain_numerics::linear::subtract_multiple;
use timegrain_series::{Differencing, Observed};
use timegrain_statespace::Layout;

/// The smallest scale that a sample is given. Its square is still a normal number.
const MIN_SCALE: f64 = 1e-150;
/// The magnitudes of a series for which its variance neither overflows nor underflows.
const USABLE_MAGNITUDES: RangeInclusive<f64> = 1e-140..=1e140;
/// Residuals of no more than this share of the series' magnitude are only rounding.
const ROUNDING_SHARE: f64 = 4.0 * f64::EPSILON;

/// What is assumed about the mean of the differenced fine series.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Mean {
    /// It has this value.
    Known(f64),
    /// It is estimated along with the regressors' coefficients.
    Estimated,
}

/// A standardised series, with what is needed to return estimates to its units.
#[derive(Debug, Clone)]
pub struct Sample {
    /// The layout and the orthonormal regressors.
    pub design: Design,
    /// The series' column less its least-squares regression, divided by `scale`.
    pub values: Vec<f64>,
    /// The root mean square of the least-squares residuals, in the units of the series. It is
    /// never less than the size of rounding.
    pub scale: f64,
    /// Whether the regression left nothing but rounding. `values` is then zero.
    pub is_exact_fit: bool,
    /// The innovations of `values` under white noise, or nothing where they are the same.
    whitened: Vec<f64>,
    /// The original coefficients of the regression that was taken out, the mean first.
    least_squares_beta: Vec<f64>,
    /// For each of the design's regressors, how much of each original one it holds.
    loadings: Vec<Vec<f64>>,
}

impl Sample {
    /// Standardises a series. After differencing, `n_spare` values, and at least one, must remain
    /// beyond one for each regressor.
    ///
    /// # Errors
    ///
    /// Fails if the series is too short, if its values are too large or too small to square, or
    /// if its regressors are collinear.
    pub fn new(
        x: &Observed,
        differencing: Differencing,
        n_spare: usize,
        mean: Mean,
    ) -> Result<Self> {
        let has_mean = mean == Mean::Estimated;
        let n_regressors = if has_mean { x.regressors.len() + 1 } else { x.regressors.len() };
        let layout = Layout::new(differencing, x)?;
        let mut design = Design::new(layout, n_regressors + n_spare.max(1), has_mean)?;
        let known_mean = match mean {
            Mean::Known(value) => value,
            Mean::Estimated => 0.0,
        };
        let magnitude = usable_magnitude(x.values, known_mean)?;
        let factor = normalizing_factor(magnitude);

        let builder = ColumnBuilder::new(x, &design, n_regressors);
        let basis = builder.orthonormal_basis()?;
        let mut series = builder.series_column(known_mean, factor);
        series.project_out(&basis);
        // Subtracting from zero, unlike negating, never gives a negative zero.
        let coefficient =
            |loading: &f64| if magnitude > 0.0 { (0.0 - loading) / factor } else { 0.0 };
        let least_squares_beta = series.loadings.iter().map(coefficient).collect();

        let rounding = (ROUNDING_SHARE * magnitude).max(MIN_SCALE);
        let residual_size = series.root_mean_square();
        let exact = residual_size / factor <= rounding;
        series.divide(if exact { f64::INFINITY } else { residual_size });

        let (regressors, loadings) =
            basis.into_iter().map(|column| (column.values, column.loadings)).unzip();
        design.regressors = regressors;
        Ok(Self {
            design,
            values: series.values,
            scale: rounding.max(residual_size / factor),
            is_exact_fit: exact,
            whitened: series.whitened,
            least_squares_beta,
            loadings,
        })
    }

    /// Returns the sample if it has any variation to test.
    ///
    /// # Errors
    ///
    /// Fails if the differencing and the regression explain the series exactly.
    pub fn require_variation(self) -> Result<Self> {
        let design = &self.design;
        let is_differenced = design.layout.differencing().degree() > 0;
        let n_mean_columns = if design.has_mean { 1 } else { 0 };
        let has_regressors = design.regressors.len() > n_mean_columns;
        require!(
            !self.is_exact_fit,
            "the series is constant{}{}, so there is no variation to test",
            if is_differenced { " once differenced" } else { "" },
            if has_regressors { " apart from its regressors" } else { "" }
        );
        Ok(self)
    }

    /// Returns the regressors followed by the series, as the likelihood takes them.
    pub fn columns(&self) -> Vec<&[f64]> {
        self.design.regressors.iter().chain([&self.values]).map(Vec::as_slice).collect()
    }

    /// Returns the innovations that the series would have if its differences were white noise.
    pub(crate) fn white_noise_innovations(&self) -> &[f64] {
        if self.whitened.is_empty() { &self.values } else { &self.whitened }
    }

    /// Translates a change in the coefficients of the design's regressors into the change in the
    /// original coefficients.
    pub fn original_beta_change(&self, beta: &[f64]) -> Vec<f64> {
        let mut change = vec![0.0; self.loadings.len()];
        for (loadings, coefficient) in self.loadings.iter().zip(beta) {
            subtract_multiple(&mut change, -self.scale * coefficient, loadings);
        }
        change
    }

    /// Translates coefficients of the design's regressors into the original ones: the mean, if it
    /// is estimated, and then one for each regressor of the series.
    pub fn original_beta(&self, beta: &[f64]) -> Vec<f64> {
        let beta = if self.is_exact_fit { &[] } else { beta };
        let changes = self.original_beta_change(beta);
        changes.iter().zip(&self.least_squares_beta).map(|(change, base)| change + base).collect()
    }
}

/// Returns the largest absolute value of a series and its known mean, if it can be squared.
fn usable_magnitude(values: &[f64], known_mean: f64) -> Result<f64> {
    let magnitude = max_abs(values).max(known_mean.abs());
    require!(
        magnitude == 0.0 || USABLE_MAGNITUDES.contains(&magnitude),
        "the values reach {magnitude:e}, too extreme for a variance; rescale the series"
    );
    Ok(magnitude)
}

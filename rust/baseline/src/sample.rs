//! The rows that a baseline is estimated from, with the gaps closed up.

use std::rc::Rc;

use timegrain_numerics::linear::{max_abs, mean};
use timegrain_series::Observed;

use crate::gaps::GapClasses;
use crate::scale::Transform;
use crate::values::Values;

/// The noise is taken as at least this share of the series' range, so that a series without any
/// has a finite likelihood, and its rounding errors are no outliers.
pub(crate) const LEAST_NOISE: f64 = 1e-9;

/// The ordinary values of a series, centred and of unit range.
#[derive(Debug, Clone)]
pub(crate) struct Sample {
    /// The row of each value.
    pub rows: Vec<usize>,
    pub values: Vec<f64>,
    /// The square root of each value's weight. Their geometric mean is 1.
    pub root_weights: Rc<[f64]>,
    /// Where the values lie from the gaps, if there are any.
    pub gaps: Option<GapClasses>,
    /// The regressors at those rows.
    pub regressors: Vec<Vec<f64>>,
    /// What 1 in `values` is on the scale of the series.
    pub unit: f64,
    /// What 0 in `values` is on the scale of the series.
    pub centre: f64,
    /// What a small rise in the series adds to a typical value, for each unit of relative rise.
    pub elasticity: f64,
    /// No outlier is judged against a smaller scale than this.
    pub least_scale: f64,
}

impl Sample {
    /// Takes the rows of `x` that are present. Its values have been through this transform.
    pub fn new(x: &Observed, transform: Transform) -> Self {
        let rows: Vec<usize> = (0..x.values.len()).filter(|&t| !x.values[t].is_nan()).collect();
        let at_rows = |column: &[f64]| rows.iter().map(|&t| column[t]).collect::<Vec<f64>>();

        let mut values = at_rows(x.values);
        let least_scale = Values::least_outlier_scale(&values);
        let centre = mean(&values);
        values.iter_mut().for_each(|value| *value -= centre);
        // A constant series differs from its mean by rounding error, which must stay small.
        let unit = max_abs(&values).max(1e-4 * centre.abs()).max(f64::MIN_POSITIVE);
        values.iter_mut().for_each(|value| *value /= unit);

        let mut root_weights = vec![1.0; rows.len()];
        if !x.weights.is_empty() {
            let logarithms: Vec<f64> = rows.iter().map(|&t| x.weights[t].ln()).collect();
            let typical = mean(&logarithms);
            root_weights = logarithms.iter().map(|value| (0.5 * (value - typical)).exp()).collect();
        }
        let regressors = x.regressors.iter().map(|regressor| at_rows(&regressor.values)).collect();
        let least_scale = (least_scale / unit).max(LEAST_NOISE);
        let elasticity = match transform {
            Transform::Identity => centre / unit,
            Transform::Log => 1.0 / unit,
            Transform::Sqrt => 0.5 * centre / unit,
        };
        let gaps = GapClasses::new(&rows);
        Self {
            rows,
            values,
            root_weights: root_weights.into(),
            gaps,
            regressors,
            unit,
            centre,
            elasticity,
            least_scale,
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The rows from the first value to the last, gaps included.
    pub fn extent(&self) -> usize {
        match (self.rows.first(), self.rows.last()) {
            (Some(first), Some(last)) => last + 1 - first,
            _ => 0,
        }
    }

    /// The positions of the values that lie so many rows before and after that at `position`.
    pub fn echoes(&self, position: usize, lag: usize) -> impl Iterator<Item = usize> {
        let row = self.rows[position];
        let rows = [row.wrapping_sub(lag), row + lag];
        rows.into_iter().filter_map(|row| self.position_of(row))
    }

    /// The position of a row's value, if it has one.
    fn position_of(&self, row: usize) -> Option<usize> {
        if self.gaps.is_some() {
            return self.rows.binary_search(&row).ok();
        }
        row.checked_sub(self.rows[0]).filter(|&position| position < self.len())
    }

    /// The entries of a full-length column that belong to the sample's rows.
    pub fn at_rows<T: Copy>(&self, column: &[T]) -> Vec<T> {
        self.rows.iter().map(|&t| column[t]).collect()
    }
}

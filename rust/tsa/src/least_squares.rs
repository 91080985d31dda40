//! Least squares on columns that are stretches of a few series, without building their matrix.
//!
//! The triangular factor comes from the Cholesky decomposition of the cross products where that
//! is accurate, and otherwise from Householder reflections, which are slower.

use std::ops::Range;

use timegrain_base::{Result, Runtime, autovectorized, require};
use timegrain_numerics::linear::subtract_multiple;

use super::scaling::{Scaled, require_finite};
use crate::sliding::long_dot;

/// The most columns that a regression may have. Its memory grows as their square.
pub(crate) const MOST_COLUMNS: usize = 5_000;
/// Cross products are accurate enough while the earlier columns leave each column at least this
/// share of its sum of squares.
const LEAST_RELATIVE_PIVOT: f64 = 1e-4;
/// The series have unit size and the cross products are rounded on that scale, so a pivot must
/// also exceed this.
const LEAST_ABSOLUTE_PIVOT: f64 = 1e-7;
/// A column is collinear with the earlier ones if its pivot is below this share of its largest
/// entry in the triangle.
const COLLINEARITY_TOLERANCE: f64 = 1e-12;
/// Numbers of these sizes can be squared without overflow or underflow.
const SQUARABLE_SIZES: Range<f64> = 1e-150..1e150;
/// Reflections take this many rows at a time, so that they work within the cache.
const ROWS_PER_BLOCK: usize = 256;
/// A block of a column with a smaller sum of squares than this counts as zeros.
const NEGLIGIBLE_SUM_OF_SQUARES: f64 = 1e-200;
/// An interruption is allowed once in this many columns.
const COLUMNS_PER_CHECK: usize = 64;

/// A column of a regression, which is a stretch of one series.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Column {
    /// The index of the series.
    pub series: usize,
    /// The position in that series of the column's first value.
    pub start: usize,
}

/// The upper triangular `R` with `RᵀR = XᵀX`, stored by rows. `X` has `n_rows` rows and these
/// `columns`.
///
/// If the last column is a response, `R` holds its regression on each leading set of the others.
///
/// # Errors
///
/// It fails if there are too many columns, if a column runs past the end of its series, or if the
/// data or the results are not finite.
pub fn triangular_factor(
    series: &[&[f64]],
    columns: &[Column],
    n_rows: usize,
    runtime: &Runtime,
) -> Result<Vec<f64>> {
    check_columns(series, columns, n_rows)?;
    let n_columns = columns.len();

    // Beside a constant, the other series may be centred, which changes only the first row of R.
    let first_source = columns[0].series;
    let has_constant = is_nonzero_constant(series[first_source]);
    let mut scaled = Vec::new();
    for (source, values) in series.iter().enumerate() {
        let centre = has_constant && source != first_source;
        scaled.push(autovectorized!(runtime.instructions, Scaled::new(values, centre))?);
    }
    let column_values: Vec<&[f64]> = columns
        .iter()
        .map(|column| &scaled[column.series].values[column.start..column.start + n_rows])
        .collect();

    let mut factor = cross_products(&column_values, columns, runtime)?;
    let is_accurate = autovectorized!(runtime.instructions, cholesky(&mut factor, n_columns));
    if !is_accurate {
        factor = householder(&column_values, runtime)?;
    }

    // The means and the units are put back.
    let entry_per_mean = if has_constant { factor[0] / column_values[0][0] } else { 0.0 };
    for (j, column) in columns.iter().enumerate() {
        factor[j] += scaled[column.series].mean * entry_per_mean;
        for i in 0..=j {
            factor[i * n_columns + j] *= scaled[column.series].unit;
        }
    }
    require_finite(factor)
}

fn check_columns(series: &[&[f64]], columns: &[Column], n_rows: usize) -> Result<()> {
    let n_columns = columns.len();
    require!(
        n_columns <= MOST_COLUMNS,
        "the regression has {n_columns} columns; the limit is {MOST_COLUMNS}"
    );
    let fits = |column: &Column| column.start + n_rows <= series[column.series].len();
    require!(
        n_columns > 0 && n_rows > 0 && columns.iter().all(fits),
        "the series is too short for this regression"
    );
    Ok(())
}

fn is_nonzero_constant(values: &[f64]) -> bool {
    values[0] != 0.0 && values.iter().all(|&value| value == values[0])
}

/// The inverse of the first `size` rows and columns of an upper triangular matrix, stored by rows.
/// It is `None` if those columns are collinear.
///
/// # Errors
///
/// It fails if any column is too large or too small to be squared.
pub fn invert_triangle(
    triangle: &[f64],
    size: usize,
    runtime: &Runtime,
) -> Result<Option<Vec<f64>>> {
    let n_columns = triangle.len().isqrt();
    let largest_in_column =
        |j: usize| (0..=j).map(|i| triangle[i * n_columns + j].abs()).fold(0.0, f64::max);
    let column_scales: Vec<f64> = (0..n_columns).map(largest_in_column).collect();
    require!(
        column_scales.iter().all(|scale| *scale == 0.0 || SQUARABLE_SIZES.contains(scale)),
        "the data are too large or too small to be squared; rescale them"
    );
    let mut inverse = vec![0.0; size * size];
    for i in (0..size).rev() {
        let pivot = triangle[i * n_columns + i];
        if pivot <= COLLINEARITY_TOLERANCE * column_scales[i] {
            return Ok(None);
        }
        if i % COLUMNS_PER_CHECK == COLUMNS_PER_CHECK - 1 {
            runtime.check()?;
        }
        let (row, later_rows) = inverse[i * size..].split_at_mut(size);
        row[i] = 1.0 / pivot;
        for (j, later_row) in (i + 1..size).zip(later_rows.chunks(size)) {
            subtract_multiple(&mut row[j..], triangle[i * n_columns + j] / pivot, &later_row[j..]);
        }
    }
    Ok(Some(inverse))
}

/// The upper triangle of `XᵀX`.
///
/// Moving two columns by a step changes their product only at its ends, so the lags of a series
/// cost one pass each.
fn cross_products(values: &[&[f64]], columns: &[Column], runtime: &Runtime) -> Result<Vec<f64>> {
    let n_columns = columns.len();
    let last_row = values[0].len() - 1;
    // For each column, this finds an earlier one that starts one step later in the same series.
    let find_successor = |j: usize| {
        let successor = Column { start: columns[j].start + 1, ..columns[j] };
        columns[..j].iter().position(|&other| other == successor)
    };
    let successors: Vec<Option<usize>> = (0..n_columns).map(find_successor).collect();
    let mut products = vec![0.0; n_columns * n_columns];
    for j in 0..n_columns {
        runtime.check()?;
        for i in 0..=j {
            products[i * n_columns + j] = match (successors[i], successors[j]) {
                (Some(a), Some(b)) => {
                    let shifted_product = products[a.min(b) * n_columns + a.max(b)];
                    shifted_product + values[i][0] * values[j][0]
                        - values[a][last_row] * values[b][last_row]
                }
                _ => autovectorized!(runtime.instructions, long_dot(values[i], values[j])),
            };
        }
    }
    Ok(products)
}

/// Replaces the upper triangle of a matrix with its Cholesky factor. It gives up and returns false
/// if a pivot is too small for the factor to be accurate.
#[inline(always)]
fn cholesky(matrix: &mut [f64], size: usize) -> bool {
    let least_pivots: Vec<f64> = (0..size)
        .map(|i| (LEAST_RELATIVE_PIVOT * matrix[i * size + i]).max(LEAST_ABSOLUTE_PIVOT))
        .collect();
    for i in 0..size {
        let (row, later_rows) = matrix[i * size..].split_at_mut(size);
        if row[i] <= least_pivots[i] {
            return false;
        }
        let root = row[i].sqrt();
        for entry in &mut row[i..] {
            *entry /= root;
        }
        for (j, later_row) in (i + 1..size).zip(later_rows.chunks_mut(size)) {
            let multiple = row[j];
            for (entry, above) in later_row[j..].iter_mut().zip(&row[j..]) {
                *entry -= multiple * above;
            }
        }
    }
    true
}

/// The triangular factor by Householder's method, which folds in a block of rows at a time.
fn householder(values: &[&[f64]], runtime: &Runtime) -> Result<Vec<f64>> {
    let n_columns = values.len();
    let n_rows = values[0].len();
    let mut factor = vec![0.0; n_columns * n_columns];
    let mut block = Vec::new();
    for start in (0..n_rows).step_by(ROWS_PER_BLOCK) {
        let height = ROWS_PER_BLOCK.min(n_rows - start);
        block.clear();
        for column in values {
            block.extend_from_slice(&column[start..start + height]);
        }
        for (j, row) in factor.chunks_mut(n_columns).enumerate() {
            if j % COLUMNS_PER_CHECK == 0 {
                runtime.check()?;
            }
            let (column, later_columns) = block[j * height..].split_at_mut(height);
            autovectorized!(
                runtime.instructions,
                reflect_into_row(&mut row[j..], column, later_columns)
            );
        }
    }
    Ok(factor)
}

/// Applies the reflection that folds one `column` of a block into the diagonal of the factor.
/// `row` starts at that diagonal entry, and `later_columns` holds the rest of the block.
#[inline(always)]
fn reflect_into_row(row: &mut [f64], column: &[f64], later_columns: &mut [f64]) {
    let sum_of_squares = long_dot(column, column);
    if sum_of_squares > NEGLIGIBLE_SUM_OF_SQUARES {
        let norm = (row[0] * row[0] + sum_of_squares).sqrt();
        // The Householder vector is this entry followed by the column.
        let head = row[0] + norm;
        for (entry, other) in row[1..].iter_mut().zip(later_columns.chunks_mut(column.len())) {
            let multiple = (head * *entry + long_dot(column, other)) / (norm * head);
            *entry = multiple * head - *entry;
            for (value, direction) in other.iter_mut().zip(column) {
                *value -= multiple * direction;
            }
        }
        row[0] = norm;
    }
}

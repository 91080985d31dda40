//! Least squares on columns that are stretches of a few series, with no matrix of them built.

use super::standardized;
use crate::error::require;
use crate::numerics::linear::subtract_multiple;
use crate::numerics::sliding::{long_dot, widely};
use crate::{Result, Runtime};

pub const MOST_COLUMNS: usize = 5_000;
/// Cross products serve while every column has this share of its square to itself.
const LEAST_PIVOT: f64 = 1e-4;
/// Reflections take so many rows at a time.
const BLOCK: usize = 256;

/// Which series a column comes from, and where in it the column starts.
pub type Column = (usize, usize);

/// The upper triangular `R` with `RᵀR = XᵀX`, by rows. If `X` ends in a response, `R` holds its
/// regression on each leading set of the other columns.
pub fn triangle(
    series: &[&[f64]],
    columns: &[Column],
    rows: usize,
    runtime: &Runtime,
) -> Result<Vec<f64>> {
    let size = columns.len();
    require!(
        size <= MOST_COLUMNS,
        "the regression has {size} columns; the limit is {MOST_COLUMNS}"
    );
    require!(
        size > 0 && rows > 0 && columns.iter().all(|&(i, start)| start + rows <= series[i].len()),
        "the series is too short for this regression"
    );
    // Beside a constant the other series may be centred, which changes only the first row.
    let (first, lead) = (columns[0].0, series[columns[0].0]);
    let constant = lead[0] != 0.0 && lead.iter().all(|&value| value == lead[0]);
    let mut scaled = Vec::new();
    for (i, values) in series.iter().enumerate() {
        scaled.push(widely!(runtime.instructions, standardized(values, constant && i != first))?);
    }
    let values: Vec<&[f64]> =
        columns.iter().map(|&(i, start)| &scaled[i].0[start..start + rows]).collect();
    let mut factor = cross_products(&values, columns, runtime)?;
    if !widely!(runtime.instructions, cholesky(&mut factor, size)) {
        factor = reflections(&values, runtime)?;
    }
    let per_mean = if constant { factor[0] / values[0][0] } else { 0.0 };
    for (j, &(i, _)) in columns.iter().enumerate() {
        let (_, unit, mean) = scaled[i];
        factor[j] += mean * per_mean;
        (0..=j).for_each(|row| factor[row * size + j] *= unit);
    }
    super::finite(factor)
}

/// The inverse of the triangle's first `count` rows and columns; `None` if they are collinear.
pub fn invert(triangle: &[f64], count: usize, runtime: &Runtime) -> Result<Option<Vec<f64>>> {
    let size = triangle.len().isqrt();
    let largest: Vec<f64> = (0..size)
        .map(|j| (0..=j).map(|i| triangle[i * size + j].abs()).fold(0.0, f64::max))
        .collect();
    require!(
        largest.iter().all(|&size| size == 0.0 || (1e-150..1e150).contains(&size)),
        "the data are too large or too small to be squared; rescale them"
    );
    let mut inverse = vec![0.0; count * count];
    for i in (0..count).rev() {
        let pivot = triangle[i * size + i];
        if pivot <= 1e-12 * largest[i] {
            return Ok(None);
        } else if i % 64 == 63 {
            runtime.check()?;
        }
        let (row, later) = inverse[i * count..].split_at_mut(count);
        row[i] = 1.0 / pivot;
        for (j, later) in (i + 1..count).zip(later.chunks(count)) {
            subtract_multiple(&mut row[j..], triangle[i * size + j] / pivot, &later[j..]);
        }
    }
    Ok(Some(inverse))
}

/// The upper triangle of `XᵀX`. Moving two columns by a step changes their product at its ends
/// only, so the lags of a series cost one pass each.
fn cross_products(values: &[&[f64]], columns: &[Column], runtime: &Runtime) -> Result<Vec<f64>> {
    let (size, last) = (columns.len(), values[0].len() - 1);
    let later: Vec<Option<usize>> = (0..size)
        .map(|j| columns[..j].iter().position(|&other| other == (columns[j].0, columns[j].1 + 1)))
        .collect();
    let mut products = vec![0.0; size * size];
    for j in 0..size {
        runtime.check()?;
        for i in 0..=j {
            products[i * size + j] = match (later[i], later[j]) {
                (Some(a), Some(b)) => {
                    products[a.min(b) * size + a.max(b)] + values[i][0] * values[j][0]
                        - values[a][last] * values[b][last]
                }
                _ => widely!(runtime.instructions, long_dot(values[i], values[j])),
            };
        }
    }
    Ok(products)
}

/// Whether the factor, formed in place, is accurate.
#[inline(always)]
fn cholesky(matrix: &mut [f64], size: usize) -> bool {
    // The series have unit size, and rounding in the products is on that scale.
    let floors: Vec<f64> =
        (0..size).map(|i| (LEAST_PIVOT * matrix[i * size + i]).max(1e-7)).collect();
    for i in 0..size {
        let (row, rest) = matrix[i * size..].split_at_mut(size);
        if row[i] <= floors[i] {
            return false;
        }
        let root = row[i].sqrt();
        row[i..].iter_mut().for_each(|entry| *entry /= root);
        for (j, below) in (i + 1..size).zip(rest.chunks_mut(size)) {
            below[j..].iter_mut().zip(&row[j..]).for_each(|(entry, r)| *entry -= row[j] * r);
        }
    }
    true
}

/// Householder's factorisation, which folds in a block of rows at a time.
fn reflections(values: &[&[f64]], runtime: &Runtime) -> Result<Vec<f64>> {
    let (size, rows) = (values.len(), values[0].len());
    let (mut factor, mut block) = (vec![0.0; size * size], Vec::new());
    for start in (0..rows).step_by(BLOCK) {
        let height = BLOCK.min(rows - start);
        block.clear();
        values.iter().for_each(|column| block.extend_from_slice(&column[start..start + height]));
        for (j, row) in factor.chunks_mut(size).enumerate() {
            if j % 64 == 0 {
                runtime.check()?;
            }
            widely!(runtime.instructions, {
                let (column, rest) = block[j * height..].split_at_mut(height);
                let squares = long_dot(column, column);
                if squares > 1e-200 {
                    let norm = (row[j] * row[j] + squares).sqrt();
                    let head = row[j] + norm;
                    for (entry, other) in row[j + 1..].iter_mut().zip(rest.chunks_mut(height)) {
                        let multiple = (head * *entry + long_dot(column, other)) / (norm * head);
                        *entry = multiple * head - *entry;
                        other.iter_mut().zip(&*column).for_each(|(x, v)| *x -= multiple * v);
                    }
                    row[j] = norm;
                }
            });
        }
    }
    Ok(factor)
}

//! Seasonal-trend decomposition by loess.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timegrain_tsa::stl::{Loess, Stl};

use crate::convert::{Input, Output};
use crate::runtime::run;

/// Read from the attributes of a `Smoother`.
#[derive(FromPyObject)]
pub struct Smoother {
    length: usize,
    degree: usize,
    jump: usize,
}

/// The parts of a series, and the robustness weights.
#[derive(IntoPyObject)]
pub struct StlRecord<'py> {
    seasonal: Output<'py>,
    trend: Output<'py>,
    weights: Output<'py>,
}

/// Decomposes `x` with the seasonal, the trend and the low-pass smoother.
#[pyfunction]
pub fn stl(
    x: Input<'_>,
    period: usize,
    smoothers: [Smoother; 3],
    n_inner: usize,
    n_outer: usize,
) -> PyResult<StlRecord<'_>> {
    let py = x.py();
    let x = x.as_slice()?;
    let [seasonal, trend, low_pass] = smoothers.map(|Smoother { length, degree, jump }| Loess {
        length,
        is_linear: degree > 0,
        jump,
    });
    let stl = Stl { period, seasonal, trend, low_pass, n_inner, n_outer };
    let parts = run(py, |runtime| stl.decompose(x, runtime))?;
    Ok(StlRecord {
        seasonal: parts.seasonal.into_pyarray(py),
        trend: parts.trend.into_pyarray(py),
        weights: parts.weights.into_pyarray(py),
    })
}

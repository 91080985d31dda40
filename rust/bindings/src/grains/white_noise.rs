//! The spectral test for white noise.

use pyo3::prelude::*;
use timegrain_grains::spectral;

use crate::convert::{Input, Output, run_to_array};
use crate::runtime::run;

/// The scaled distance of the cumulative spectrum from flat, at `grid + 1` frequencies.
#[pyfunction]
pub fn cumulative_spectrum(x: Input<'_>, grid: usize) -> PyResult<Output<'_>> {
    let values = x.as_slice()?;
    run_to_array(x.py(), |_| spectral::cumulative_spectrum(values, grid))
}

/// The largest such distance, and its verdict.
#[derive(IntoPyObject)]
pub struct WhiteNoiseRecord {
    statistic: f64,
    pvalue: f64,
    critical_value: f64,
}

/// Tests at every frequency, or at those of the `grid`.
#[pyfunction]
pub fn white_noise_test(
    x: Input<'_>,
    grid: Option<usize>,
    alpha: f64,
) -> PyResult<WhiteNoiseRecord> {
    let values = x.as_slice()?;
    let test = run(x.py(), |_| spectral::white_noise_test(values, grid, alpha))?;
    Ok(WhiteNoiseRecord {
        statistic: test.statistic,
        pvalue: test.pvalue,
        critical_value: test.critical_value,
    })
}

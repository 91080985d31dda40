//! Null distributions and power.

use pyo3::prelude::*;
use timegrain_core::Runtime;
use timegrain_core::arima::Arima;
use timegrain_core::montecarlo::{self, Simulation, Study};
use timegrain_core::series::Grain;
use timegrain_core::shifts::{LevelMethod, VarianceMethod};

use crate::convert::{Output, grain, level_method, model, run_to_array, variance_method};
use crate::runtime::run;

/// `(model, n, (span, how), reps, seed)`.
#[derive(FromPyObject)]
pub struct Setting(
    #[pyo3(from_py_with = model)] Arima,
    usize,
    #[pyo3(from_py_with = grain)] Grain,
    usize,
    u64,
);

impl Setting {
    fn study<'a>(&'a self, runtime: &'a Runtime) -> Study<'a> {
        let &Self(ref model, observations, grain, reps, seed) = self;
        Study { model, observations, grain, simulation: Simulation { reps, seed }, runtime }
    }
}

#[pyfunction]
pub fn level_null(
    py: Python<'_>,
    setting: Setting,
    #[pyo3(from_py_with = level_method)] method: LevelMethod,
) -> PyResult<Output<'_>> {
    run_to_array(py, |runtime| setting.study(runtime).level_null(method))
}

#[pyfunction]
pub fn level_power(
    py: Python<'_>,
    setting: Setting,
    #[pyo3(from_py_with = level_method)] method: LevelMethod,
    position: usize,
    magnitude: f64,
    alpha: f64,
) -> PyResult<f64> {
    run(py, |runtime| setting.study(runtime).level_power(method, position, magnitude, alpha))
}

#[pyfunction]
pub fn variance_null(
    py: Python<'_>,
    setting: Setting,
    #[pyo3(from_py_with = variance_method)] method: VarianceMethod,
    modified: bool,
) -> PyResult<Output<'_>> {
    run_to_array(py, |runtime| setting.study(runtime).variance_null(method, modified))
}

#[pyfunction]
pub fn variance_power(
    py: Python<'_>,
    setting: Setting,
    #[pyo3(from_py_with = variance_method)] method: VarianceMethod,
    modified: bool,
    position: usize,
    ratio: f64,
    alpha: f64,
) -> PyResult<f64> {
    run(py, |runtime| {
        setting.study(runtime).variance_power(method, modified, position, ratio, alpha)
    })
}

#[pyfunction]
pub fn bridge_sup(py: Python<'_>, steps: usize, reps: usize, seed: u64) -> PyResult<Output<'_>> {
    run_to_array(py, |runtime| montecarlo::bridge_sup(steps, Simulation { reps, seed }, runtime))
}

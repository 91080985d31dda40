//! Null distributions and power.

use pyo3::prelude::*;
use timegrain_arima::Arima;
use timegrain_base::Runtime;
use timegrain_changes::shifts::{LevelMethod, VarianceMethod};
use timegrain_changes::studies::{Squares, Study};
use timegrain_montecarlo as montecarlo;
use timegrain_montecarlo::Simulation;
use timegrain_series::Grain;

use crate::convert::{Output, grain, level_method, model, run_to_array, variance_method};
use crate::runtime::run;

/// The series that a study simulates.
#[derive(FromPyObject)]
pub struct Design {
    #[pyo3(from_py_with = model)]
    model: Arima,
    n: usize,
    #[pyo3(from_py_with = grain)]
    grain: Grain,
    reps: usize,
    seed: u64,
}

impl Design {
    fn study<'a>(&'a self, runtime: &'a Runtime) -> Study<'a> {
        Study {
            model: &self.model,
            n_observations: self.n,
            grain: self.grain,
            simulation: Simulation { reps: self.reps, seed: self.seed },
            runtime,
        }
    }
}

/// Draws of the level statistic on series without a shift.
#[pyfunction]
pub fn level_null(
    py: Python<'_>,
    design: Design,
    #[pyo3(from_py_with = level_method)] method: LevelMethod,
) -> PyResult<Output<'_>> {
    run_to_array(py, |runtime| design.study(runtime).level_null(method))
}

/// The share of series with a shift at `position` in which the level test rejects.
#[pyfunction]
pub fn level_power(
    py: Python<'_>,
    design: Design,
    #[pyo3(from_py_with = level_method)] method: LevelMethod,
    position: usize,
    magnitude: f64,
    alpha: f64,
) -> PyResult<f64> {
    run(py, |runtime| design.study(runtime).level_power(method, position, magnitude, alpha))
}

/// The squares that the modified statistic accumulates, or those that the ordinary one does.
fn squares(modified: bool) -> Squares {
    if modified { Squares::OfFineValues } else { Squares::OfAggregates }
}

/// Draws of the variance statistic on series without a change.
#[pyfunction]
pub fn variance_null(
    py: Python<'_>,
    design: Design,
    #[pyo3(from_py_with = variance_method)] method: VarianceMethod,
    modified: bool,
) -> PyResult<Output<'_>> {
    run_to_array(py, |runtime| design.study(runtime).variance_null(method, squares(modified)))
}

/// The share of series with a change at `position` in which the variance test rejects.
#[pyfunction]
pub fn variance_power(
    py: Python<'_>,
    design: Design,
    #[pyo3(from_py_with = variance_method)] method: VarianceMethod,
    modified: bool,
    position: usize,
    ratio: f64,
    alpha: f64,
) -> PyResult<f64> {
    run(py, |runtime| {
        design.study(runtime).variance_power(method, squares(modified), position, ratio, alpha)
    })
}

/// Draws of the largest absolute value of a Brownian bridge that is seen at so many `steps`.
#[pyfunction]
pub fn bridge_sup(py: Python<'_>, steps: usize, reps: usize, seed: u64) -> PyResult<Output<'_>> {
    run_to_array(py, |runtime| montecarlo::bridge_sup(steps, Simulation { reps, seed }, runtime))
}

//! Many series in one call.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;
use timegrain_core::arima::{Request, Specification};
use timegrain_core::montecarlo::Simulation;
use timegrain_core::panel::{Finding, Outcomes, Panel};
use timegrain_core::series::Timing;

use crate::convert::{Input, Output, request, specification, timing};
use crate::runtime::run;

type Sizes<'py> = PyReadonlyArray1<'py, usize>;

/// `(values, bounds, periods, timing)`.
#[derive(FromPyObject)]
pub struct Batch<'py>(Input<'py>, Sizes<'py>, Sizes<'py>, #[pyo3(from_py_with = timing)] Timing);

impl Batch<'_> {
    fn panel(&self) -> PyResult<Panel<'_>> {
        let (values, bounds, periods) =
            (self.0.as_slice()?, self.1.as_slice()?, self.2.as_slice()?);
        Ok(Panel { values, bounds, periods, timing: self.3.clone() })
    }
}

/// A row of figures for each series, NaN if it failed; and each one's error.
type Table<'py> = (Output<'py>, Vec<Option<String>>);

fn table<T>(
    py: Python<'_>,
    outcomes: Outcomes<T>,
    width: usize,
    row: impl Fn(T) -> Vec<f64>,
) -> Table<'_> {
    let (mut figures, mut errors) = (Vec::with_capacity(outcomes.len() * width), Vec::new());
    for outcome in outcomes {
        errors.push(outcome.map(|found| figures.extend(row(found))).err());
        figures.resize(errors.len() * width, f64::NAN);
    }
    (figures.into_pyarray(py), errors)
}

/// For each test wanted: the statistic, the p-value, the index and the magnitude.
#[pyfunction]
pub fn scan_panel<'py>(
    batch: Batch<'py>,
    #[pyo3(from_py_with = specification)] specification: Specification,
    wanted: [bool; 2],
    trim: f64,
    reps: usize,
    seed: u64,
) -> PyResult<Table<'py>> {
    let (py, panel, simulation) = (batch.0.py(), batch.panel()?, Simulation { reps, seed });
    let outcomes =
        run(py, |runtime| panel.scan(&specification, wanted, trim, simulation, runtime))?;
    let figures = |found: Finding| {
        [found.statistic, found.pvalue, found.change.index as f64, found.change.magnitude]
    };
    let width = 4 * wanted.iter().filter(|&&wanted| wanted).count();
    Ok(table(py, outcomes, width, |tests| tests.into_iter().flatten().flat_map(figures).collect()))
}

/// The means, then their standard errors.
#[pyfunction]
pub fn forecast_panel<'py>(
    batch: Batch<'py>,
    #[pyo3(from_py_with = request)] request: Request,
    steps: usize,
) -> PyResult<Table<'py>> {
    let (py, panel) = (batch.0.py(), batch.panel()?);
    let outcomes = run(py, |runtime| panel.forecast(&request, steps, runtime))?;
    Ok(table(py, outcomes, 2 * steps, |found| [found.mean, found.stderr].concat()))
}

//! Taking data to a coarser or a finer grain.

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;
use timegrain_arima::Request;
use timegrain_grains::disaggregation;
use timegrain_grains::disaggregation::Method;
use timegrain_grains::sharing;
use timegrain_series as series;
use timegrain_series::How;

use crate::convert::{Data, Input, Model, Output, Sizes, how, request, run_to_array, unknown};
use crate::runtime::run;

/// One value for each block of `x` between consecutive `bounds`.
#[pyfunction]
pub fn aggregate<'py>(
    x: Input<'py>,
    bounds: Sizes<'py>,
    #[pyo3(from_py_with = how)] how: How,
) -> PyResult<Output<'py>> {
    let values = x.as_slice()?;
    let bounds = bounds.as_slice()?;
    run_to_array(x.py(), |_| series::aggregate(values, bounds, how))
}

/// The value of each unit, and the share of it that the periods cover.
#[derive(IntoPyObject)]
pub struct SharedRecord<'py> {
    values: Output<'py>,
    coverage: Output<'py>,
}

/// Shares the values of the periods from `starts` to `ends` among the units between `edges`.
#[pyfunction]
pub fn share<'py>(
    x: Input<'py>,
    starts: PyReadonlyArray1<'py, i64>,
    ends: PyReadonlyArray1<'py, i64>,
    edges: PyReadonlyArray1<'py, i64>,
    #[pyo3(from_py_with = how)] how: How,
) -> PyResult<SharedRecord<'py>> {
    let py = x.py();
    let periods = sharing::Periods {
        values: x.as_slice()?,
        starts: starts.as_slice()?,
        ends: ends.as_slice()?,
    };
    let edges = edges.as_slice()?;
    let shared = run(py, |_| sharing::share(&periods, edges, how))?;
    Ok(SharedRecord {
        values: shared.values.into_pyarray(py),
        coverage: shared.coverage.into_pyarray(py),
    })
}

/// The options of every method of disaggregation. Each method reads its own.
#[derive(FromPyObject)]
pub struct DisaggregationOptions {
    method: String,
    rho: Option<f64>,
    proportional: bool,
    differences: usize,
    #[pyo3(from_py_with = request)]
    request: Request,
    nonnegative: bool,
    cycle: usize,
}

impl DisaggregationOptions {
    fn method(&self) -> PyResult<Method> {
        match self.method.as_str() {
            "chow-lin" => Ok(Method::ChowLin(self.rho)),
            "litterman" => Ok(Method::Litterman(self.rho)),
            "fernandez" => Ok(Method::Fernandez),
            "denton" => Ok(Method::Denton {
                proportional: self.proportional,
                differences: self.differences,
            }),
            "arima" => Ok(Method::Arima(self.request)),
            "averaged" => Ok(Method::Averaged { cycle: self.cycle }),
            other => unknown(other),
        }
    }
}

/// The fine series, and the estimates behind it.
#[derive(IntoPyObject)]
pub struct DisaggregationRecord<'py> {
    values: Output<'py>,
    stderr: Option<Output<'py>>,
    beta: Output<'py>,
    rho: Option<f64>,
    model: Option<Model>,
    converged: bool,
}

/// Estimates the fine series behind `x`, whose regressors are the indicators. With `bounds`, it
/// is aggregated over the blocks between them.
#[pyfunction]
pub fn disaggregate<'py>(
    x: Data<'py>,
    options: DisaggregationOptions,
    bounds: Option<Vec<usize>>,
) -> PyResult<DisaggregationRecord<'py>> {
    let py = x.py();
    let method = options.method()?;
    let fine = x.run(|x, runtime| match &bounds {
        Some(bounds) => disaggregation::regroup(x, bounds, method, options.nonnegative, runtime),
        None => disaggregation::disaggregate(x, method, options.nonnegative, runtime),
    })?;
    Ok(DisaggregationRecord {
        values: fine.values.into_pyarray(py),
        stderr: fine.stderr.map(|stderr| stderr.into_pyarray(py)),
        beta: fine.beta.into_pyarray(py),
        rho: fine.rho,
        model: fine.model.map(Model::from),
        converged: fine.converged,
    })
}

//! Taking data to a coarser or a finer grain.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use timegrain_arima::Request;
use timegrain_grains::disaggregation;
use timegrain_grains::disaggregation::Method;
use timegrain_series as series;
use timegrain_series::How;

use crate::convert::{Data, Input, Model, Output, Sizes, how, request, run_to_array, unknown};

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

/// Estimates the fine series behind `x`, whose regressors are the indicators.
#[pyfunction]
pub fn disaggregate(
    x: Data<'_>,
    options: DisaggregationOptions,
) -> PyResult<DisaggregationRecord<'_>> {
    let py = x.py();
    let method = options.method()?;
    let fine =
        x.run(|x, runtime| disaggregation::disaggregate(x, method, options.nonnegative, runtime))?;
    Ok(DisaggregationRecord {
        values: fine.values.into_pyarray(py),
        stderr: fine.stderr.map(|stderr| stderr.into_pyarray(py)),
        beta: fine.beta.into_pyarray(py),
        rho: fine.rho,
        model: fine.model.map(Model::from),
        converged: fine.converged,
    })
}

//! The search for several changes.

use pyo3::prelude::*;
use timegrain_arima::Request;
use timegrain_changes::shifts;
use timegrain_changes::shifts::{Calibration, ChangeKind};

use super::single::ChangeRecord;
use crate::convert::{Data, calibration, request};

const KINDS: [ChangeKind; 4] =
    [ChangeKind::Level, ChangeKind::Trend, ChangeKind::Variance, ChangeKind::Spike];

/// What Python calls a kind of change.
pub fn kind_name(kind: ChangeKind) -> &'static str {
    match kind {
        ChangeKind::Level => "level",
        ChangeKind::Trend => "trend",
        ChangeKind::Variance => "variance",
        ChangeKind::Spike => "spike",
    }
}

/// One of the changes found.
#[derive(IntoPyObject)]
pub struct ShiftRecord {
    kind: &'static str,
    change: ChangeRecord,
    pvalue: f64,
}

/// The fields of a `Request` for the model that the search ended with.
#[derive(IntoPyObject)]
pub struct RequestRecord {
    order: [usize; 3],
    seasonal_order: [usize; 3],
    period: usize,
    mean: bool,
}

/// The changes and the noise model. The list is `complete` unless the search met its limit.
#[derive(IntoPyObject)]
pub struct SearchRecord {
    shifts: Vec<ShiftRecord>,
    request: RequestRecord,
    trend: bool,
    complete: bool,
}

/// Finds the changes of the named `kinds`.
#[pyfunction]
pub fn find_shifts(
    x: Data<'_>,
    #[pyo3(from_py_with = request)] request: Request,
    kinds: Vec<String>,
    #[pyo3(from_py_with = calibration)] calibration: Calibration,
) -> PyResult<SearchRecord> {
    let is_wanted = |kind: &ChangeKind| kinds.iter().any(|name| name == kind_name(*kind));
    let kinds: Vec<ChangeKind> = KINDS.into_iter().filter(is_wanted).collect();
    let set = x.run(|x, runtime| shifts::find_shifts(x, &request, &kinds, calibration, runtime))?;
    let shifts = set.shifts.iter().map(|shift| ShiftRecord {
        kind: kind_name(shift.kind),
        change: shift.change.into(),
        pvalue: shift.pvalue,
    });
    let order = set.order;
    Ok(SearchRecord {
        shifts: shifts.collect(),
        request: RequestRecord {
            order: [order.p, order.d, order.q],
            seasonal_order: [order.seasonal_p, order.seasonal_d, order.seasonal_q],
            period: order.period,
            mean: set.has_mean,
        },
        trend: set.trend,
        complete: set.complete,
    })
}

//! The stages of a search, from a series to its changes.

use timegrain_arima::Request;
use timegrain_arima::select::Form;
use timegrain_base::{Result, Runtime, require};
use timegrain_baseline::{Clock, Decomposition, Options, ValueKind};
use timegrain_series::Observed;

use crate::effect::Shape;
use crate::means::{Estimate, Means, plainest_form};
use crate::passes::{Pass, Search};
use crate::remainder::with_values;
use crate::report::{Phase, Reporter, Reversals};
use crate::shift::{Kind, Kinds, Shift};
use crate::stuck::stuck_runs;
use crate::volatility::VarianceChange;

/// What the caller says of a search.
#[derive(Debug, Clone, Copy)]
pub struct Query<'a> {
    /// The times of the series' rows.
    pub clock: &'a Clock<'a>,
    /// What is given of the baseline.
    pub baseline: Options<'a>,
    /// What is given of the noise model. It has a period only if the baseline takes no season.
    pub request: Request,
    /// The kinds of change that are wanted.
    pub kinds: Kinds,
    /// The chance of reporting a lasting change in a series that has none.
    pub alpha: f64,
}

/// All that happened in a series.
#[derive(Debug, Clone)]
pub struct Findings {
    /// The changes, in time order.
    pub shifts: Vec<Shift>,
    /// The straight stretches that describe the series.
    pub phases: Vec<Phase>,
    /// What is normal for the series. Its remainder holds the effects.
    pub decomposition: Decomposition,
    /// The effects that make up the changes in the mean, in time order.
    pub effects: Vec<Estimate>,
    /// The form of the noise beside them.
    pub form: Form,
    /// The series less those effects.
    pub adjusted: Vec<f64>,
    /// The level that the series keeps to, unless it wanders.
    pub level: Option<Vec<f64>>,
    /// Whether the search ended before its limit on changes.
    pub is_complete: bool,
}

/// Finds any number of changes of the wanted kinds, with a baseline and a model of the noise.
///
/// # Errors
///
/// Fails if the series is too short or constant, if its regressors are collinear, or if the
/// baseline's options do not suit it.
///
/// # Examples
///
/// ```
/// use timegrain_arima::{Arima, Request};
/// use timegrain_base::Runtime;
/// use timegrain_baseline::{Clock, Options};
/// use timegrain_search::{Kind, Kinds, Query, find_shifts};
/// use timegrain_series::Observed;
///
/// let mut values = Arima { ar: vec![0.3], sigma2: 1.0, ..Arima::default() }.simulate(200, 0)?;
/// values[120..].iter_mut().for_each(|value| *value += 6.0);
///
/// let clock = Clock::undated(200);
/// let baseline = Options::default();
/// let query = Query { clock: &clock, baseline, request: Request::default(), kinds: Kinds::ALL, alpha: 0.05 };
/// let found = find_shifts(&Observed::fine(&values), &query, &Runtime::single())?;
/// assert_eq!((found.shifts[0].kind, found.shifts[0].index), (Kind::Level, 120));
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub fn find_shifts(x: &Observed, query: &Query, runtime: &Runtime) -> Result<Findings> {
    let mut present = x.values.iter().filter(|value| !value.is_nan());
    let first = present.next();
    require!(
        x.values.len() < 4 || present.any(|value| Some(value) != first),
        "the series is constant, so there is no variation to test"
    );
    let search = Search { x, query, stuck: stuck_runs(x.values, query.chance()), runtime };
    let (pass, regimes) = search.run()?;
    findings(&search, pass, &regimes)
}

impl Query<'_> {
    /// The share of alpha that each lasting kind gets.
    pub(crate) fn chance(&self) -> f64 {
        self.alpha / self.kinds.n_lasting().max(1) as f64
    }
}

fn findings(search: &Search, mut pass: Pass, regimes: &[VarianceChange]) -> Result<Findings> {
    let kinds = search.query.kinds;
    if !kinds.spike {
        pass.means.estimates.all.retain(|estimate| estimate.effect.shape != Shape::Hold(1));
    }
    let Pass { setting, means: Means { solution, estimates, .. } } = &pass;
    let series = search.series(setting);
    let transform = setting.remainder.decomposition.baseline.transform;
    let form = noise_form(search, &series, &pass)?;
    let reporter = Reporter::new(search.x, &series, transform, solution, estimates, form);

    let reach = if kinds.spike { search.problem(&series, setting).longest_hold() } else { 0 };
    let mut shifts = reporter.mean_changes(Reversals { reach, wanders: solution.form.order.d > 0 });
    if kinds.variance {
        shifts.extend(variance_shifts(search, &pass, regimes, &reporter, &shifts));
    }
    shifts.sort_by_key(|shift| (shift.index, shift.kind));
    Ok(Findings {
        phases: reporter.phases(&shifts),
        adjusted: reporter.adjusted(),
        level: reporter.fitted_level(),
        form,
        effects: pass.means.estimates.all,
        is_complete: pass.means.is_complete,
        decomposition: pass.setting.remainder.decomposition,
        shifts,
    })
}

/// The changes in variance that are not part of one in the mean.
fn variance_shifts(
    search: &Search,
    pass: &Pass,
    regimes: &[VarianceChange],
    reporter: &Reporter,
    mean_changes: &[Shift],
) -> Vec<Shift> {
    let kind_of_values = pass.setting.remainder.decomposition.baseline.values.kind;
    let are_counts = matches!(kind_of_values, ValueKind::Counts | ValueKind::Sparse);
    let n_kinds = search.query.kinds.n_lasting() as f64;
    let regimes = regimes.iter().map(|change| reporter.variance_change(change));
    let stuck = search.stuck.iter().flat_map(|run| reporter.stuck_changes(run));
    regimes
        .chain(stuck)
        .filter(|change| !is_told_already(change, mean_changes, are_counts))
        .map(|change| Shift { pvalue: change.pvalue * n_kinds, ..change })
        .collect()
}

/// That of the series less its baseline and its changes. A difference takes the place of any curves.
fn noise_form(search: &Search, series: &Observed, pass: &Pass) -> Result<Form> {
    if search.query.request.order.is_some() {
        return Ok(pass.means.solution.form);
    }
    let adjusted = pass.means.solution.adjusted(series);
    let x = Observed { weights: series.weights, ..with_values(search.x, &adjusted) };
    plainest_form(&search.problem(&x, &pass.setting))
}

/// Whether a change in variance is part of one in the mean: it lies within a temporary change, or
/// it is the variance of counts following their level.
fn is_told_already(change: &Shift, mean_changes: &[Shift], are_counts: bool) -> bool {
    mean_changes.iter().any(|shift| match shift.duration {
        Some(duration) => {
            duration > 1
                && (shift.index..=shift.index + duration).contains(&change.index)
                && (change.before == 0.0 || change.after == 0.0)
        }
        None => {
            let overlaps =
                shift.dates.start < change.dates.end && change.dates.start < shift.dates.end;
            let same_way = (shift.after > shift.before) == (change.after > change.before);
            are_counts && shift.kind == Kind::Level && overlaps && same_way
        }
    })
}

//! A series without its baseline, its changes and its regression, which is what members learn from.

use timegrain_arima::{self as arima, Request};
use timegrain_base::{Error, Result, Runtime};
use timegrain_baseline::{Clock, Decomposition, Options, Scale, Transform, Values, decompose};
use timegrain_search::{Estimate, Kinds, Query, Shift, find_shifts};
use timegrain_series::{Observed, Regressor};

use crate::model::{add_multiple, mean_of_present};
use crate::roster::FEWEST_TO_ESTIMATE;

/// Changes are sought in so many of the latest values. Older ones hardly move a forecast, and a
/// year of half-hours takes the search thirty times as long as all the rest.
const LONGEST_SEARCH: usize = 2_000;
/// The chance of a false lasting change, as in `find_shifts`.
const ALPHA: f64 = 0.05;
/// Frequent zeros are intermittent demand if at least this share of the variance is noise from one
/// value to the next. Otherwise they are nights, closed days, or the time before a launch.
const LEAST_INTERMITTENT_NOISE: f64 = 0.5;

/// What the caller says of a series.
#[derive(Debug, Clone, Copy)]
pub struct Setting<'a> {
    /// The times of its rows.
    pub clock: &'a Clock<'a>,
    /// What is given of the baseline, which takes every season out.
    pub baseline: Options<'a>,
    /// The period that members may follow if the baseline finds no season, or 0.
    pub period: usize,
}

/// What is normal for a series, and what happened in it.
pub(crate) struct Account {
    pub decomposition: Decomposition,
    pub shifts: Vec<Shift>,
    pub effects: Vec<Estimate>,
}

impl Account {
    /// A series that cannot be searched, being short or constant, has no changes.
    pub fn of(
        x: &Observed,
        setting: &Setting,
        seeks_changes: bool,
        runtime: &Runtime,
    ) -> Result<Self> {
        let mut options = setting.baseline;
        // The square of a mean root is far below the mean of values that are mostly zero.
        if options.scale == Scale::Auto && Values::of(x.values).zero_share >= Values::SPARSE_SHARE {
            options.scale = Scale::Given(Transform::Identity);
        }
        let n_present = x.values.iter().filter(|value| !value.is_nan()).count();
        let seeks_changes = seeks_changes && n_present >= FEWEST_TO_ESTIMATE;
        let is_long = x.values.len() > LONGEST_SEARCH;
        if seeks_changes
            && !is_long
            && let Some(account) = search(x, setting.clock, options, runtime)?
        {
            return Ok(account);
        }
        let decomposition = decompose(x, setting.clock, &options)?;
        let mut account = Self { decomposition, shifts: Vec::new(), effects: Vec::new() };
        if seeks_changes && is_long {
            account.search_latest(x, runtime)?;
        }
        Ok(account)
    }

    /// Searches the end of the series less its baseline.
    fn search_latest(&mut self, x: &Observed, runtime: &Runtime) -> Result<()> {
        let Decomposition { baseline, remainder, weights, .. } = &self.decomposition;
        let first = remainder.len() - LONGEST_SEARCH;
        let adjusted: Vec<f64> =
            remainder.iter().map(|&value| baseline.transform.invert(value)).collect();
        let whole = Observed { values: &adjusted, weights, ..x.clone() };
        let mut latest = whole.slice(first..adjusted.len());
        latest
            .regressors
            .retain(|Regressor { values, .. }| values.iter().any(|&value| value != values[0]));
        let scale = Scale::Given(baseline.transform);
        let options = Options { scale, periods: Some(&[]), learns: false, ..Options::default() };
        let Some(found) = search(&latest, &Clock::undated(LONGEST_SEARCH), options, runtime)?
        else {
            return Ok(());
        };
        self.shifts = found.shifts;
        self.effects = found.effects;
        for shift in &mut self.shifts {
            shift.index += first;
            shift.dates = shift.dates.start + first..shift.dates.end + first;
        }
        self.effects.iter_mut().for_each(|estimate| estimate.effect.position += first);
        Ok(())
    }

    /// Whether the values are demand that comes now and then.
    pub fn is_intermittent(&self, values: &[f64]) -> bool {
        let Decomposition { baseline, remainder, .. } = &self.decomposition;
        let mean = mean_of_present(values.iter().copied());
        let variance = mean_of_present(values.iter().map(|value| (value - mean).powi(2)));
        let moves = remainder.windows(2).map(|pair| (pair[1] - pair[0]).powi(2));
        baseline.transform == Transform::Identity
            && baseline.values.zero_share >= Values::SPARSE_SHARE
            && !values.iter().any(|&value| value < 0.0)
            && mean_of_present(moves) / 2.0 > LEAST_INTERMITTENT_NOISE * variance
    }
}

fn search(
    x: &Observed,
    clock: &Clock,
    baseline: Options,
    runtime: &Runtime,
) -> Result<Option<Account>> {
    let query =
        Query { clock, baseline, request: Request::default(), kinds: Kinds::ALL, alpha: ALPHA };
    match find_shifts(x, &query, runtime) {
        Ok(found) => Ok(Some(Account {
            decomposition: found.decomposition,
            shifts: found.shifts,
            effects: found.effects,
        })),
        Err(Error::Input(_)) => Ok(None),
        Err(error) => Err(error),
    }
}

/// Takes the regressors' effects out of the values, and returns their coefficients. It also draws
/// each value of low weight towards its prediction, since the members take no weights.
///
/// Both come from a regression with ARIMA errors.
pub(crate) fn regress(values: &mut [f64], x: &Observed, runtime: &Runtime) -> Result<Vec<f64>> {
    let n_present = values.iter().filter(|value| !value.is_nan()).count();
    if x.regressors.is_empty() && (x.weights.is_empty() || n_present < FEWEST_TO_ESTIMATE) {
        return Ok(Vec::new());
    }
    let series = Observed { values, ..x.clone() };
    let fit = arima::fit(&series, &Request::default(), runtime)?;
    let predictions = fit.model.predict(None, &series, &fit.beta, runtime)?.prediction.mean;
    for ((value, prediction), &weight) in values.iter_mut().zip(predictions).zip(x.weights) {
        if !prediction.is_nan() {
            *value = prediction + trusted_share(weight) * (*value - prediction);
        }
    }
    add_multiple(values, -1.0, &x.regression_steps(&fit.beta));
    Ok(fit.beta)
}

/// The share of its error that leaves a value with no more than the typical noise.
pub(crate) fn trusted_share(weight: f64) -> f64 {
    weight.min(1.0).sqrt()
}

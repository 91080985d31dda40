//! From a series to its baseline and its remainder.

use timegrain_base::{Result, require};
use timegrain_numerics::linear::subtract_multiple;
use timegrain_series::Observed;

use crate::baseline::{Baseline, Component, Reason, UnusedSeason, combined_weights};
use crate::clock::{Clock, Step};
use crate::cycle::Cycle;
use crate::days::Holiday;
use crate::scale::{Scale, Transform};
use crate::seasons::{self, Candidates};
use crate::stages::{FEWEST_VALUES, Stages};
use crate::values::Values;

/// What the caller says of the baseline. The rest is chosen.
#[derive(Debug, Clone, Copy)]
pub struct Options<'a> {
    /// The transform, or that it is to be chosen.
    pub scale: Scale,
    /// The periods to try, in rows and each at least 2. `None` tries those that the dates suggest
    /// or, without dates, that the data show.
    pub periods: Option<&'a [f64]>,
    /// The holidays in the years of the series.
    pub holidays: &'a [Holiday],
    /// Whether to look for calendar effects, recurring days and seasons in the variance.
    pub learns: bool,
    /// A lone season of whole rows is left in the series if its period is at most this, and the
    /// series is long enough for a seasonal ARIMA model to take it. 0 takes every season out.
    pub longest_left_in: usize,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self { scale: Scale::Auto, periods: None, holidays: &[], learns: true, longest_left_in: 0 }
    }
}

/// A series split into what is normal and the rest.
#[derive(Debug, Clone)]
pub struct Decomposition {
    /// What is normal.
    pub baseline: Baseline,
    /// Its parts at each row, gaps included. Here the patterns drift and break as they did.
    pub components: Vec<Component>,
    /// The transformed series less the baseline's [offsets](Baseline::offsets).
    pub remainder: Vec<f64>,
    /// The series' own weights times the [baseline's](Baseline::weights), or nothing if neither
    /// has any.
    pub weights: Vec<f64>,
}

/// Estimates what is normal for a series. The clock has a row for each of its values, and its
/// weights must be positive wherever it has a value.
///
/// A model finer than the observations has no baseline, since a transform does not commute with a
/// sum, and the seasons are then the fine model's.
///
/// # Errors
///
/// Fails if a given transform does not suit the values, if a period is longer than the series, or
/// if a transform, a period or holidays are given for a model finer than the observations.
///
/// # Examples
///
/// ```
/// use timegrain_baseline::{Clock, Options, Transform, decompose};
/// use timegrain_series::Observed;
///
/// let value = |t: i32| f64::from(t % 7) + 0.02 * f64::from(t) + 0.1 * f64::from(t * t).sin();
/// let values: Vec<f64> = (0..140).map(|t| value(t).exp()).collect();
/// let found = decompose(&Observed::fine(&values), &Clock::undated(140), &Options::default())?;
/// assert_eq!(found.baseline.transform, Transform::Log);
/// assert_eq!(found.baseline.seasons[0].period, 7.0);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub fn decompose(x: &Observed, clock: &Clock, options: &Options) -> Result<Decomposition> {
    check(x, clock, options)?;
    let values = Values::of(x.values);
    let transform = match options.scale {
        Scale::Given(transform) => transform,
        Scale::Auto => Transform::Identity,
    };
    let transformed = transform.apply_to_all(x.values)?;
    let candidates = candidates(x.values, clock, options);
    let n_present = x.values.iter().filter(|value| !value.is_nan()).count();
    let has_nothing_to_try = candidates.cycles.is_empty()
        && !candidates.seeks_periods
        && !(options.learns && clock.step != Step::Row)
        && options.holidays.is_empty()
        && options.scale != Scale::Auto;
    if has_nothing_to_try || !x.timing.is_fine() {
        return Ok(Decomposition::without_components(
            Baseline::plain(transform, values),
            transformed,
            x,
        ));
    }
    if n_present < FEWEST_VALUES + x.regressors.len() {
        let too_short = |&cycle: &Cycle| UnusedSeason {
            cycle,
            period: cycle.period(clock.step),
            reason: Reason::TooShort,
        };
        let baseline = Baseline {
            unused: candidates.cycles.iter().map(too_short).collect(),
            ..Baseline::plain(transform, values)
        };
        return Ok(Decomposition::without_components(baseline, transformed, x));
    }

    Stages::new(x, options, candidates, values).run(transform, transformed)
}

fn check(x: &Observed, clock: &Clock, options: &Options) -> Result<()> {
    let n = x.values.len();
    require!(
        clock.rows.len() == n && (clock.step == Step::Row || clock.local_times.len() == n),
        "the clock needs a time for each of the {n} values"
    );
    let periods = options.periods.unwrap_or_default();
    for &period in periods {
        require!(period >= 2.0, "a period must be at least 2, not {period}");
        require!(
            period <= n as f64,
            "the period {period} is longer than the series, which has {n} values; \
             a season must be seen twice, so drop that period or pass more data"
        );
    }
    let is_transformed = matches!(options.scale, Scale::Given(Transform::Log | Transform::Sqrt));
    require!(
        x.timing.is_fine()
            || (!is_transformed && periods.is_empty() && options.holidays.is_empty()),
        "a model finer than the data takes no transform, no holidays and only one whole period, \
         since those do not commute with a sum; drop span, or drop them"
    );
    require!(
        options.holidays.is_empty() || clock.step != Step::Row,
        "holidays need a series whose dates follow a calendar; give it a date index"
    );
    Ok(())
}

fn candidates<'a>(values: &[f64], clock: &'a Clock<'a>, options: &Options<'a>) -> Candidates<'a> {
    let step = clock.step;
    let n_rows = clock.rows.len();
    let mut cycles = match options.periods {
        Some(periods) => periods.iter().map(|&period| Cycle::meant_by(period, step)).collect(),
        None => seasons::suggested_cycles(step, n_rows),
    };
    cycles.sort_by(|a, b| a.period(step).total_cmp(&b.period(step)));
    cycles.dedup();
    // Months and years suggest all the seasons that they have. Finer dates may suggest none that
    // the series is long enough to show.
    let dates_say_nothing = !matches!(step, Step::Months(_))
        && !cycles.iter().any(|&cycle| seasons::is_seen_twice(cycle, step, n_rows));
    let seeks_periods =
        options.periods.is_none() && dates_say_nothing && step.days().is_none_or(|days| days < 1.0);
    let is_present = |value: &f64| !value.is_nan();
    let first = values.iter().position(is_present).unwrap_or(0);
    let end = values.iter().rposition(is_present).map_or(0, |last| last + 1);
    Candidates {
        clock,
        cycles,
        extent: end - first,
        seeks_periods,
        tries_calendar: options.learns,
        holidays: options.holidays,
    }
}

impl Decomposition {
    fn without_components(baseline: Baseline, remainder: Vec<f64>, x: &Observed) -> Self {
        Self { baseline, components: Vec::new(), remainder, weights: x.weights.to_vec() }
    }

    /// Takes the components out of the transformed values of `x`.
    pub(crate) fn of(
        baseline: Baseline,
        components: Vec<Component>,
        mut remainder: Vec<f64>,
        x: &Observed,
        clock: &Clock,
        holidays: &[Holiday],
    ) -> Self {
        if !components.is_empty() {
            let offsets = baseline.offsets(&components, remainder.len());
            subtract_multiple(&mut remainder, 1.0, &offsets);
        }
        let weights = combined_weights(baseline.weights(clock, holidays), x.weights);
        Self { baseline, components, remainder, weights }
    }
}

//! From a series to its baseline and its remainder.

use std::ops::Range;

use timegrain_base::{Result, require};
use timegrain_fourier::Planner;
use timegrain_numerics::linear::subtract_multiple;
use timegrain_series::Observed;

use crate::baseline::{Baseline, Component, Reason, Season, Source, UnusedSeason};
use crate::calendar::CalendarEffect;
use crate::clock::{Clock, Step, WORKING_DAYS, weekday};
use crate::cycle::Cycle;
use crate::days::{self, Holiday, Rule};
use crate::model::Model;
use crate::sample::Sample;
use crate::scale::{Scale, Transform, prefers_logarithm, prefers_square_root};
use crate::seasons::{self, Candidates, Choice};
use crate::values::Values;
use crate::{stuck, variance};

/// Nothing is estimated from fewer values than two years of quarters.
const FEWEST_VALUES: usize = 8;
/// A seasonal ARIMA model is selected only from so many values beyond two cycles.
const SPARE_SEASONAL_VALUES: usize = 8;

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
    let candidates = candidates(clock, options);
    let n_present = x.values.iter().filter(|value| !value.is_nan()).count();
    let has_nothing_to_try = candidates.cycles.is_empty()
        && !candidates.seeks_periods
        && !(options.learns && clock.step != Step::Row)
        && options.holidays.is_empty()
        && options.scale != Scale::Auto;
    if has_nothing_to_try || !x.timing.is_fine() {
        return Ok(Decomposition::of(
            Baseline::plain(transform, values),
            Vec::new(),
            transformed,
            x,
            clock,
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
        return Ok(Decomposition::of(baseline, Vec::new(), transformed, x, clock));
    }

    let mut stages = Stages {
        x,
        clock,
        options,
        candidates,
        values,
        planner: Planner::default(),
        lead: 0,
        stuck: stuck::stretches(x.values),
    };
    if !options.holidays.is_empty() {
        stages.lead = days::holiday_lead(&Sample::new(x, |_| true), clock, options.holidays);
    }
    let plain =
        stages.scaled(transform, transformed, days::holiday_rules(options.holidays, clock.step));
    stages.choose_scale(&plain)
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

fn candidates<'a>(clock: &'a Clock<'a>, options: &Options<'a>) -> Candidates<'a> {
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
    Candidates {
        clock,
        cycles,
        seeks_periods,
        tries_calendar: options.learns,
        holidays: options.holidays,
    }
}

impl Decomposition {
    /// Takes the components out of the transformed values of `x`.
    fn of(
        baseline: Baseline,
        components: Vec<Component>,
        mut remainder: Vec<f64>,
        x: &Observed,
        clock: &Clock,
    ) -> Self {
        if !components.is_empty() {
            let offsets = baseline.offsets(&components, remainder.len());
            subtract_multiple(&mut remainder, 1.0, &offsets);
        }
        let mut weights = baseline.weights(clock);
        if weights.is_empty() {
            weights = x.weights.to_vec();
        } else {
            weights.iter_mut().zip(x.weights).for_each(|(weight, given)| *weight *= given);
        }
        Self { baseline, components, remainder, weights }
    }
}

/// The series on one scale, with its special days set aside.
struct Scaled {
    transform: Transform,
    values: Vec<f64>,
    rules: Vec<Rule>,
    /// The rule that falls on each row.
    matches: Vec<Option<usize>>,
    sample: Sample,
}

/// What the stages of one decomposition share.
struct Stages<'a> {
    x: &'a Observed<'a>,
    clock: &'a Clock<'a>,
    options: &'a Options<'a>,
    candidates: Candidates<'a>,
    values: Values,
    planner: Planner,
    /// The days before its date that a row covers.
    lead: i64,
    stuck: Vec<Range<usize>>,
}

impl Stages<'_> {
    fn scaled(&self, transform: Transform, values: Vec<f64>, mut rules: Vec<Rule>) -> Scaled {
        let x = Observed { values: &values, ..self.x.slice(0..values.len()) };
        let mut matches =
            days::matching_rules(&rules, self.clock, self.options.holidays, self.lead);
        let mut is_ordinary: Vec<bool> = matches.iter().map(Option::is_none).collect();
        for stretch in &self.stuck {
            is_ordinary[stretch.clone()].fill(false);
            matches[stretch.clone()].fill(None);
        }
        let mut sample = Sample::new(&x, |t| is_ordinary[t]);
        if sample.len() < FEWEST_VALUES + x.regressors.len() {
            // Days are special only beside enough ordinary ones.
            rules.clear();
            matches.fill(None);
            sample = Sample::new(&x, |_| true);
        }
        Scaled { transform, values, rules, matches, sample }
    }

    fn fit<'s>(&mut self, scaled: &'s Scaled) -> Choice<'s> {
        seasons::choose(&scaled.sample, &self.candidates, &mut self.planner)
    }

    /// Goes on with a logarithm or a square root if that is open and suits the series better.
    fn choose_scale(&mut self, plain: &Scaled) -> Result<Decomposition> {
        let choice = self.fit(plain);
        let least = self.x.values.iter().copied().fold(f64::INFINITY, f64::min);
        let rival = match self.options.scale {
            Scale::Auto if least > 0.0 => Transform::Log,
            Scale::Auto if least == 0.0 && prefers_square_root(&choice.model) => Transform::Sqrt,
            _ => return Ok(self.learn_days(plain, choice)),
        };
        let scaled = self.scaled(rival, rival.apply_to_all(self.x.values)?, plain.rules.clone());
        let rival_choice = self.fit(&scaled);
        let periods = self.candidates.cycles.iter().map(|cycle| cycle.period(self.clock.step));
        let found_periods = rival_choice.model.patterns.iter().map(|pattern| pattern.slots.period);
        let months_or_quarters =
            periods.chain(found_periods).find(|&period| period == 12.0 || period == 4.0);
        let period = months_or_quarters.map(|period| period as usize);
        if rival == Transform::Sqrt
            || prefers_logarithm(self.x, &choice.model, &rival_choice.model, period)
        {
            Ok(self.learn_days(&scaled, rival_choice))
        } else {
            Ok(self.learn_days(plain, choice))
        }
    }

    /// Goes on without the days that recur, if there are any.
    fn learn_days(&mut self, scaled: &Scaled, mut choice: Choice) -> Decomposition {
        seasons::allow_for_change(&mut choice.model, &mut self.planner);
        let Some(n_dates) = self.clock.step.dates_in_row().filter(|_| self.options.learns) else {
            return self.finish(scaled, choice);
        };
        let mut model = choice.model.clone();
        if n_dates == 1 {
            for pattern in
                model.patterns.iter_mut().filter(|pattern| pattern.slots.cycle == Cycle::Year)
            {
                pattern.profile.fill(0.0);
            }
        }
        let learnt =
            days::recurring_rules(&scaled.sample, &model.residuals(), self.clock, self.lead);
        if learnt.is_empty() {
            return self.finish(scaled, choice);
        }
        let rules = [&scaled.rules[..], &learnt].concat();
        let without_days = self.scaled(scaled.transform, scaled.values.clone(), rules);
        let mut choice = self.fit(&without_days);
        seasons::allow_for_change(&mut choice.model, &mut self.planner);
        self.finish(&without_days, choice)
    }

    /// Gathers the baseline, and measures the special days against the rest of it.
    fn finish(&mut self, scaled: &Scaled, Choice { model, unused }: Choice) -> Decomposition {
        let Self { x, clock, options, .. } = *self;
        let unit = scaled.sample.unit;
        let mut baseline = Baseline { unused, ..Baseline::plain(scaled.transform, self.values) };
        let mut components = Vec::new();
        let mut cycles: Vec<Cycle> =
            model.patterns.iter().map(|pattern| pattern.slots.cycle).collect();
        cycles.dedup();
        for (i, &cycle) in cycles.iter().enumerate() {
            let (season, values) = season_through_time(&model, cycle, clock);
            baseline.seasons.push(season);
            components.push(Component { source: Source::Season(i), values });
        }
        let mut coefficients =
            model.calendar_coefficients().iter().map(|coefficient| unit * coefficient);
        for term in &model.calendar {
            let coefficients = coefficients.by_ref().take(term.columns.len()).collect();
            let effect =
                CalendarEffect { kind: term.kind, coefficients, centres: term.centres.clone() };
            components.push(Component {
                source: Source::Calendar(term.kind),
                values: effect.values(clock, options.holidays),
            });
            baseline.calendar.push(effect);
        }

        if !scaled.rules.is_empty() {
            let mut residuals = scaled.values.clone();
            subtract_multiple(&mut residuals, 1.0, &baseline.offsets(&components, x.values.len()));
            subtract_multiple(
                &mut residuals,
                unit,
                &x.regression_steps(model.regressor_coefficients()),
            );
            self.stuck.iter().for_each(|stretch| residuals[stretch.clone()].fill(f64::NAN));
            baseline.special_days =
                days::measure(&scaled.rules, &scaled.matches, &residuals, clock, self.lead);
            components.extend(baseline.special_days.components(clock, options.holidays));
        }
        if options.learns {
            let tried =
                if self.candidates.seeks_periods { &cycles } else { &self.candidates.cycles };
            baseline.variance_seasons = variance::seasons(&model, tried, clock, &mut self.planner);
        }
        components.iter_mut().for_each(|component| stuck::hold(&mut component.values, &self.stuck));
        baseline.leverage = model.leverage();
        if let [season] = &mut baseline.seasons[..]
            && self.suits_seasonal_arima(season)
        {
            season.is_left_in = true;
            baseline.leverage =
                model.calendar_coefficients().len() as f64 / scaled.sample.len() as f64;
        }
        Decomposition::of(baseline, components, scaled.values.clone(), x, clock)
    }

    /// Whether a season is short, is seen often enough, and keeps to the rows.
    fn suits_seasonal_arima(&self, season: &Season) -> bool {
        let n_rows = self.clock.rows.len();
        let period = season.period as usize;
        let slots = season.cycle.slots(self.clock);
        let keeps_to_rows = || match self.clock.step {
            Step::BusinessDay => (1..n_rows).all(|t| {
                let previous = self.clock.day(t - 1);
                let gap = if weekday(previous) + 1 == WORKING_DAYS { 3 } else { 1 };
                self.clock.day(t) == previous + gap
            }),
            _ => (period..n_rows).all(|t| slots[t] == slots[t - period]),
        };
        season.cycle.is_whole(self.clock.step)
            && period <= self.options.longest_left_in
            && n_rows >= 2 * period + SPARE_SEASONAL_VALUES
            && keeps_to_rows()
    }
}

/// A cycle's season with its latest pattern, and its effect at each row of the series.
fn season_through_time(model: &Model, cycle: Cycle, clock: &Clock) -> (Season, Vec<f64>) {
    let sample = model.sample;
    let own_slots = cycle.slots(clock);
    let mut values = vec![0.0; own_slots.len()];
    let mut breaks = Vec::new();
    let mut latest = None;
    for (index, pattern) in
        model.patterns.iter().enumerate().filter(|(_, pattern)| pattern.slots.cycle == cycle)
    {
        let slots = &pattern.slots;
        let first_row = if pattern.range.start == 0 { 0 } else { sample.rows[pattern.range.start] };
        let end_row = sample.rows.get(pattern.range.end).copied().unwrap_or(values.len());
        breaks.extend(latest.is_some().then_some(first_row));

        // A row without a value takes the drift that its slot had last.
        let drift = model.drifts.iter().find(|drift| drift.pattern == index);
        let mut departures = vec![0.0; slots.n_coarse()];
        let mut next = pattern.range.start;
        for row in first_row..end_row {
            let slot = slots.of_cycle[own_slots[row]];
            if let Some(drift) = drift.filter(|_| sample.rows.get(next) == Some(&row)) {
                departures[slots.coarse(slot)] = drift.values[next];
                next += 1;
            }
            values[row] = sample.unit * (pattern.profile[slot] + departures[slots.coarse(slot)]);
        }
        let mut season = Season { drifts: drift.is_some(), ..Season::fixed(pattern, sample.unit) };
        for (effect, &slot) in season.profile.iter_mut().zip(&slots.of_cycle) {
            *effect += sample.unit * departures[slots.coarse(slot)];
        }
        latest = Some(season);
    }
    (Season { breaks, ..latest.expect("the cycle has a pattern") }, values)
}

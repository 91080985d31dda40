//! The order in which the scale, the seasons and the special days are decided.

use std::ops::Range;

use timegrain_base::Result;
use timegrain_fourier::Planner;
use timegrain_numerics::linear::subtract_multiple;
use timegrain_series::Observed;

use crate::baseline::{Baseline, Component, Season};
use crate::clock::{Clock, Step, WORKING_DAYS, weekday};
use crate::cycle::Cycle;
use crate::days::{self, Recurring};
use crate::decompose::{Decomposition, Options};
use crate::model::Model;
use crate::sample::Sample;
use crate::scale::{self, Scale, Transform};
use crate::seasons::{self, Candidates, Choice};
use crate::values::Values;
use crate::{components, stuck, variance};

/// Nothing is estimated from fewer values than two years of quarters.
pub(crate) const FEWEST_VALUES: usize = 8;
/// A seasonal ARIMA model is selected only from so many values beyond two cycles.
const SPARE_SEASONAL_VALUES: usize = 8;

/// The series on one scale, with its special days set aside.
struct Scaled {
    transform: Transform,
    values: Vec<f64>,
    /// The rules include those of the holidays, and end with those of the stretches.
    special: Recurring,
    /// The rule that falls on each row, or nothing if there are no rules.
    matches: Vec<Option<usize>>,
    sample: Sample,
}

/// What the stages of one decomposition share.
pub(crate) struct Stages<'a> {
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

impl<'a> Stages<'a> {
    pub fn new(
        x: &'a Observed,
        options: &'a Options,
        candidates: Candidates<'a>,
        values: Values,
    ) -> Self {
        let clock = candidates.clock;
        let lead = days::holiday_lead(x, clock, options.holidays);
        let stuck = stuck::stretches(x.values);
        Self { x, clock, options, candidates, values, planner: Planner::default(), lead, stuck }
    }

    /// Goes on from the values under this transform, or under a better one if that is open.
    pub fn run(mut self, transform: Transform, transformed: Vec<f64>) -> Result<Decomposition> {
        let least = self.x.values.iter().copied().fold(f64::INFINITY, f64::min);
        if self.options.scale == Scale::Auto
            && least > 0.0
            && scale::logarithm_matters(self.x.values, self.clock.step)
        {
            return self.choose_logarithm(transformed);
        }
        let plain = self.without_holidays(transform, transformed);
        // A pattern that grows with the level would leave its largest errors where the level is low,
        // so the square root is judged only once the seasons may change.
        let choice = self.fit_changing(&plain);
        if self.options.scale == Scale::Auto
            && least == 0.0
            && scale::prefers_square_root(&choice.model)
        {
            let roots = self
                .without_holidays(Transform::Sqrt, Transform::Sqrt.apply_to_all(self.x.values)?);
            let choice = self.fit_changing(&roots);
            return Ok(self.learn_days(&roots, choice));
        }
        Ok(self.learn_days(&plain, choice))
    }

    /// Goes on with the values, which are positive, or with their logarithms.
    fn choose_logarithm(&mut self, values: Vec<f64>) -> Result<Decomposition> {
        let logged = self.without_holidays(Transform::Log, Transform::Log.apply_to_all(&values)?);
        let log_choice = self.fit(&logged);
        let suggested = self.candidates.cycles.iter().map(|cycle| cycle.period(self.clock.step));
        let found = log_choice.model.patterns.iter().map(|pattern| pattern.slots.period);
        let months_or_quarters =
            suggested.chain(found).find(|&period| period == 12.0 || period == 4.0);
        let verdict = months_or_quarters.and_then(|period| {
            scale::airline_prefers_logarithm(self.x, &log_choice.model, period as usize)
        });
        if verdict == Some(true) {
            return Ok(self.go_on_with(&logged, log_choice));
        }
        let plain = self.without_holidays(Transform::Identity, values);
        let choice = self.fit(&plain);
        if verdict.is_none() && scale::prefers_logarithm(&choice.model, &log_choice.model) {
            Ok(self.go_on_with(&logged, log_choice))
        } else {
            Ok(self.go_on_with(&plain, choice))
        }
    }

    /// Goes on from a choice whose patterns are still fixed.
    fn go_on_with(&mut self, scaled: &Scaled, mut choice: Choice) -> Decomposition {
        seasons::allow_for_change(&mut choice.model, &mut self.planner);
        self.learn_days(scaled, choice)
    }

    /// Goes on without the days that recur, if there are any.
    fn learn_days(&mut self, scaled: &Scaled, choice: Choice) -> Decomposition {
        let Some(n_dates) = self.clock.step.dates_in_row().filter(|_| self.options.learns) else {
            return self.finish(scaled, choice);
        };
        let residuals =
            if n_dates == 1 { with_yearly_season(&choice.model) } else { choice.model.residuals() };
        let mut special = days::recurring(&scaled.sample, &residuals, self.clock, self.lead);
        if special.rules.is_empty() && special.stretches.is_empty() {
            return self.finish(scaled, choice);
        }
        special.stretches.iter_mut().for_each(|stretch| stretch.size *= scaled.sample.unit);
        special.rules = [&scaled.special.rules[..], &special.rules].concat();
        let without_days = self.scaled(scaled.transform, scaled.values.clone(), special);
        let choice = self.fit_changing(&without_days);
        self.finish(&without_days, choice)
    }

    /// Gathers the baseline, and measures the special days against the rest of it.
    fn finish(&mut self, scaled: &Scaled, Choice { model, unused }: Choice) -> Decomposition {
        let Self { x, clock, options, .. } = *self;
        let mut baseline = Baseline { unused, ..Baseline::plain(scaled.transform, self.values) };
        let mut components = Vec::new();
        components::add_seasons(&model, clock, &mut baseline, &mut components);
        components::add_calendar(&model, clock, options.holidays, &mut baseline, &mut components);
        if !scaled.special.rules.is_empty() {
            let residuals = self.residuals_at_all_rows(scaled, &model, &baseline, &components);
            baseline.special_days =
                days::measure(&scaled.special, &scaled.matches, &residuals, clock, self.lead);
            components.extend(baseline.special_days.components(clock, options.holidays));
        }
        components.iter_mut().for_each(|component| stuck::hold(&mut component.values, &self.stuck));
        if options.learns {
            let found: Vec<Cycle> = baseline.seasons.iter().map(|season| season.cycle).collect();
            let tried =
                if self.candidates.seeks_periods { &found } else { &self.candidates.cycles };
            baseline.variance_seasons = variance::seasons(&model, tried, clock, &mut self.planner);
        }
        baseline.leverage = model.leverage();
        if let [season] = &mut baseline.seasons[..]
            && self.suits_seasonal_arima(season)
        {
            season.is_left_in = true;
            baseline.leverage =
                model.calendar_coefficients().len() as f64 / scaled.sample.len() as f64;
        }
        Decomposition::of(baseline, components, scaled.values.clone(), x, clock, options.holidays)
    }

    fn fit<'s>(&mut self, scaled: &'s Scaled) -> Choice<'s> {
        seasons::choose(&scaled.sample, &self.candidates, &mut self.planner)
    }

    /// The same, with patterns that may break, grow and drift.
    fn fit_changing<'s>(&mut self, scaled: &'s Scaled) -> Choice<'s> {
        let mut choice = self.fit(scaled);
        seasons::allow_for_change(&mut choice.model, &mut self.planner);
        choice
    }

    fn without_holidays(&self, transform: Transform, values: Vec<f64>) -> Scaled {
        let rules = days::holiday_rules(self.options.holidays, self.clock.step);
        self.scaled(transform, values, Recurring { rules, stretches: Vec::new() })
    }

    /// Leaves the special days and the stuck values out of the sample. The days of a stretch stay
    /// in it, less its size, since a yearly pattern could not be fitted across so long a gap.
    fn scaled(&self, transform: Transform, values: Vec<f64>, mut special: Recurring) -> Scaled {
        let mut sizes = vec![f64::NAN; special.rules.len()];
        for stretch in &special.stretches {
            special.rules.extend(&stretch.rules);
            sizes.resize(special.rules.len(), stretch.size);
        }
        let mut ordinary = values.clone();
        let mut matches = Vec::new();
        if !special.rules.is_empty() {
            matches =
                days::matching_rules(&special.rules, self.clock, self.options.holidays, self.lead);
            for (value, matched) in ordinary.iter_mut().zip(&matches) {
                *value -= matched.map_or(0.0, |rule| sizes[rule]);
            }
        }
        self.stuck.iter().for_each(|stretch| ordinary[stretch.clone()].fill(f64::NAN));
        let sample_of = |values: &[f64]| {
            Sample::new(&Observed { values, ..self.x.slice(0..values.len()) }, transform)
        };
        let mut sample = sample_of(&ordinary);
        if sample.len() < FEWEST_VALUES + self.x.regressors.len() {
            // Days are special only beside enough ordinary ones.
            special = Recurring::default();
            sample = sample_of(&values);
        }
        Scaled { transform, values, special, matches, sample }
    }

    /// The transformed series less these components and the regressors' effects, unless it is stuck.
    fn residuals_at_all_rows(
        &self,
        scaled: &Scaled,
        model: &Model,
        baseline: &Baseline,
        components: &[Component],
    ) -> Vec<f64> {
        let mut residuals = scaled.values.clone();
        subtract_multiple(&mut residuals, 1.0, &baseline.offsets(components, scaled.values.len()));
        let effects = self.x.regression_steps(model.regressor_coefficients());
        subtract_multiple(&mut residuals, scaled.sample.unit, &effects);
        self.stuck.iter().for_each(|stretch| residuals[stretch.clone()].fill(f64::NAN));
        residuals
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

/// The model's residuals with any yearly season put back.
fn with_yearly_season(model: &Model) -> Vec<f64> {
    let mut model = model.clone();
    let is_yearly: Vec<bool> =
        model.patterns.iter().map(|x| x.slots.cycle == Cycle::Year).collect();
    model.drifts.retain(|drift| !is_yearly[drift.pattern]);
    model.patterns.retain(|pattern| pattern.slots.cycle != Cycle::Year);
    model.residuals()
}

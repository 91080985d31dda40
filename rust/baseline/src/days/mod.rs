//! Holidays, and the days that recur each year.
//!
//! Their rows are left out while the seasons are fitted. The effect of each is then its mean
//! departure from the ordinary days around it.

mod daily;
mod departures;
mod effects;
mod learn;
mod rule;
mod stretch;

use std::collections::HashMap;

use chrono::Datelike;

use crate::baseline::{Component, Source};
use crate::clock::{Clock, DAY, Step, WORKING_DAYS, date, weekday};

pub(crate) use effects::measure;
pub(crate) use learn::{Recurring, holiday_lead, recurring};
pub use rule::{Anchor, Rule};

/// A date on which the caller knows the series to be out of the ordinary.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Holiday {
    /// The days from the start of 1970.
    pub day: i64,
    /// The number that it shares with the same holiday in other years.
    pub name: usize,
}

/// A holiday or a recurring day, with its effect.
#[derive(Debug, Clone)]
pub struct SpecialDay {
    /// When it falls.
    pub rule: Rule,
    /// Its effect on the transformed scale in each of the equal parts of the day, which is one
    /// part unless a day has several rows.
    pub profile: Vec<f64>,
}

/// All the special days of a series.
#[derive(Debug, Clone)]
pub struct SpecialDays {
    /// Where two fall on one row, the earlier in this list counts.
    pub days: Vec<SpecialDay>,
    /// The effect on a Saturday or a Sunday, over that on a working day, of a day that may be either.
    pub weekend_share: f64,
    /// The variance of the noise on a special day, over that on an ordinary one.
    pub variance_ratio: f64,
    /// The days before its date that a row covers: 6 for weeks that are labelled by their ends.
    pub lead: i64,
}

impl Default for SpecialDays {
    fn default() -> Self {
        Self { days: Vec::new(), weekend_share: 1.0, variance_ratio: 1.0, lead: 0 }
    }
}

impl SpecialDays {
    /// A component for the holidays and one for the recurring days, if there are any.
    pub(crate) fn components(&self, clock: &Clock, holidays: &[Holiday]) -> Vec<Component> {
        let rules: Vec<Rule> = self.days.iter().map(|day| day.rule).collect();
        let matches = matching_rules(&rules, clock, holidays, self.lead);
        let source_of =
            |rule: &Rule| if rule.is_holiday() { Source::Holidays } else { Source::RecurringDays };
        let component = |source: Source| {
            let effect =
                |(t, matched): (usize, &Option<usize>)| match matched.map(|i| &self.days[i]) {
                    Some(day) if source_of(&day.rule) == source => {
                        let is_muted = day.rule.moves_through_week() && is_weekend(clock, t);
                        let share = if is_muted { self.weekend_share } else { 1.0 };
                        share * day.profile.get(part_of_day(clock, t)).copied().unwrap_or(0.0)
                    }
                    _ => 0.0,
                };
            Component { source, values: matches.iter().enumerate().map(effect).collect() }
        };
        let is_used = |source: &Source| rules.iter().any(|rule| source_of(rule) == *source);
        [Source::Holidays, Source::RecurringDays]
            .into_iter()
            .filter(is_used)
            .map(component)
            .collect()
    }

    /// One over the relative variance of the noise at each row, or nothing if it is the same at all.
    pub(crate) fn weights(&self, clock: &Clock, holidays: &[Holiday]) -> Vec<f64> {
        if self.variance_ratio == 1.0 {
            return Vec::new();
        }
        let rules: Vec<Rule> = self.days.iter().map(|day| day.rule).collect();
        let weight = |matched: Option<usize>| matched.map_or(1.0, |_| self.variance_ratio.recip());
        matching_rules(&rules, clock, holidays, self.lead).into_iter().map(weight).collect()
    }
}

/// A rule for each name among the holidays, and a last one for the names that later years may add.
pub(crate) fn holiday_rules(holidays: &[Holiday], step: Step) -> Vec<Rule> {
    if holidays.is_empty() || step.dates_in_row().is_none() {
        return Vec::new();
    }
    let mut names: Vec<usize> = holidays.iter().map(|holiday| holiday.name).collect();
    names.sort_unstable();
    names.dedup();
    let anchors = names.into_iter().map(Anchor::Holiday).chain([Anchor::AnyHoliday]);
    anchors.map(|anchor| Rule { anchor, offset: 0 }).collect()
}

/// For each row, the position of the first rule that falls on it.
pub(crate) fn matching_rules(
    rules: &[Rule],
    clock: &Clock,
    holidays: &[Holiday],
    lead: i64,
) -> Vec<Option<usize>> {
    let n = clock.rows.len();
    let Some(n_dates) = clock.step.dates_in_row().filter(|_| n > 0 && !rules.is_empty()) else {
        return vec![None; n];
    };
    let years = date(clock.day(0)).year() - 1..=date(clock.day(n - 1)).year() + 1;
    let mut rule_on_day = HashMap::new();
    for (i, rule) in rules.iter().enumerate() {
        for day in rule.days(years.clone(), holidays) {
            rule_on_day.entry(day).or_insert(i);
        }
    }
    let first_rule = |t: usize| {
        let first_day = clock.day(t) - lead;
        (first_day..first_day + n_dates).filter_map(|day| rule_on_day.get(&day).copied()).min()
    };
    (0..n).map(first_rule).collect()
}

/// The number of rows in a day, and at least 1.
fn parts_in_day(step: Step) -> usize {
    match step {
        Step::Elapsed(length) => (DAY / length).max(1) as usize,
        _ => 1,
    }
}

/// Which of those row `t` is.
fn part_of_day(clock: &Clock, t: usize) -> usize {
    let elapsed = clock.local_times[t].rem_euclid(DAY) as f64 + 0.5;
    (elapsed / DAY as f64 * parts_in_day(clock.step) as f64) as usize
}

/// Whether row `t` lies within a Saturday or a Sunday.
fn is_weekend(clock: &Clock, t: usize) -> bool {
    clock.step.dates_in_row() == Some(1) && weekday(clock.day(t)) >= WORKING_DAYS
}

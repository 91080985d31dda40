//! What the calendar does to monthly and quarterly totals: their length, their weekdays and Easter.
//!
//! The regressors are those of X-13ARIMA-SEATS. It keeps each on its AICc, which noise passes one
//! time in six, so here each must pass a test.

use std::ops::Range;

use chrono::Datelike;
use timegrain_fourier::Planner;

use crate::clock::{Clock, Step, WORKING_DAYS, date, easter, weekday};
use crate::cycle::Cycle;
use crate::days::Holiday;
use crate::model::Model;
use crate::seasons::Candidates;

/// The level of each test. With the seasons', the six of them stay within one in twenty.
const LEVEL: f64 = 0.002;
/// In fewer rows than this, one or two odd values would decide a test.
const FEWEST_ROWS: usize = 20;
/// A total is about proportional to its days: the effect is between these multiples of that.
const PROPORTIONAL_SHARES: Range<f64> = 0.5..1.5;
/// The days before Easter Sunday over which its effect may be spread.
const EASTER_WINDOWS: [usize; 3] = [1, 8, 15];

/// A way in which the calendar may move a total.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CalendarKind {
    /// The days in the period. Beside a yearly season, that leaves only the leap day.
    Length,
    /// The working days, less five halves of the Saturdays and Sundays.
    WorkingDays,
    /// For each day from Monday to Saturday, its number less that of the Sundays.
    TradingDays,
    /// The period's share of so many days before Easter Sunday.
    Easter(usize),
    /// The number of the given holidays in the period.
    Holidays,
}

/// An effect of the calendar, as it was estimated.
#[derive(Debug, Clone)]
pub struct CalendarEffect {
    /// What it counts.
    pub kind: CalendarKind,
    /// The coefficient of each of its regressors.
    pub coefficients: Vec<f64>,
    /// For each regressor, its usual value in each period of the year. The effect is that of the
    /// departure from it.
    pub centres: Vec<Vec<f64>>,
}

/// An effect's centred regressors at the rows of a sample.
#[derive(Debug, Clone)]
pub(crate) struct CalendarTerm {
    pub kind: CalendarKind,
    pub columns: Vec<Vec<f64>>,
    pub centres: Vec<Vec<f64>>,
}

impl CalendarKind {
    /// The regressors of the period that covers these days.
    fn regressors(self, days: Range<i64>, holidays: &[Holiday]) -> Vec<f64> {
        let mut counts = [0.0; 7];
        days.clone().for_each(|day| counts[weekday(day)] += 1.0);
        let (working, weekend) = counts.split_at(WORKING_DAYS);
        match self {
            Self::Length => vec![counts.iter().sum()],
            Self::WorkingDays => {
                vec![working.iter().sum::<f64>() - 2.5 * weekend.iter().sum::<f64>()]
            }
            Self::TradingDays => counts[..6].iter().map(|count| count - counts[6]).collect(),
            Self::Easter(window) => {
                let sunday = easter(date(days.end - 1).year()).unwrap_or(0);
                let inside = (sunday - window as i64..sunday).filter(|day| days.contains(day));
                vec![inside.count() as f64 / window as f64]
            }
            Self::Holidays => {
                vec![holidays.iter().filter(|holiday| days.contains(&holiday.day)).count() as f64]
            }
        }
    }

    /// The regressors of each row of a monthly or quarterly clock.
    fn rows(self, clock: &Clock, holidays: &[Holiday]) -> Vec<Vec<f64>> {
        let Step::Months(n_months) = clock.step else { return Vec::new() };
        (0..clock.rows.len())
            .map(|t| self.regressors(clock.days_of_months(t, n_months), holidays))
            .collect()
    }
}

impl CalendarEffect {
    /// The effect at each row.
    pub(crate) fn values(&self, clock: &Clock, holidays: &[Holiday]) -> Vec<f64> {
        let effect = |(regressors, slot): (Vec<f64>, usize)| {
            let term = |i: usize| self.coefficients[i] * (regressors[i] - self.centres[i][slot]);
            (0..regressors.len()).map(term).sum()
        };
        self.kind
            .rows(clock, holidays)
            .into_iter()
            .zip(Cycle::Year.slots(clock))
            .map(effect)
            .collect()
    }
}

impl CalendarTerm {
    /// Beside a season, the regressors are centred in each period of the year.
    fn new(kind: CalendarKind, model: &Model, clock: &Clock, holidays: &[Holiday]) -> Self {
        let rows = kind.rows(clock, holidays);
        let slots = Cycle::Year.slots(clock);
        let is_seasonal = !model.patterns.is_empty();
        let centre = |i: usize, slot: usize| {
            let alike = (0..rows.len()).filter(|&t| slots[t] == slot || !is_seasonal);
            alike.clone().map(|t| rows[t][i]).sum::<f64>() / alike.count().max(1) as f64
        };
        let n_slots = Cycle::Year.n_slots(clock.step);
        let centres: Vec<Vec<f64>> = (0..rows[0].len())
            .map(|i| (0..n_slots).map(|slot| centre(i, slot)).collect())
            .collect();
        let column = |i: usize| {
            model.sample.rows.iter().map(|&t| rows[t][i] - centres[i][slots[t]]).collect()
        };
        Self { kind, columns: (0..centres.len()).map(column).collect(), centres }
    }
}

/// Whether the rows are months, quarters or other parts of a year, and are enough.
fn has_calendar_effects(clock: &Clock) -> bool {
    matches!(clock.step, Step::Months(count) if count < 12 && 12 % count == 0)
        && clock.rows.len() >= FEWEST_ROWS
}

/// Adds the effect of length if it is significant. This is first tried before any season, so that
/// it does not pass for one.
///
/// Only months without a season show it in every row. A season of quarters easily imitates it, and
/// beside any season only the leap days show it, so there it must also be of a likely size. That
/// size then guards against outliers, and one leap day may be proof.
pub(crate) fn try_length(model: &mut Model, clock: &Clock, planner: &mut Planner) {
    if !has_calendar_effects(clock) {
        return;
    }
    let term = CalendarTerm::new(CalendarKind::Length, model, clock, &[]);
    let is_seasonal = !model.patterns.is_empty();
    let innovations =
        if is_seasonal { model.spiky_innovations() } else { model.clipped_innovations() };
    if model.pvalue_of_columns(&term.columns, innovations) > LEVEL {
        return;
    }
    let mut larger = model.clone();
    add(&mut larger, term, planner);
    let coefficient = larger.calendar_coefficients()[model.calendar_coefficients().len()];
    let proportional = model.sample.elasticity / clock.step.days().unwrap_or(1.0);
    let shows_in_every_row = clock.step == Step::Months(1) && !is_seasonal;
    if shows_in_every_row || PROPORTIONAL_SHARES.contains(&(coefficient / proportional)) {
        *model = larger;
    }
}

/// Adds each effect that is significant beside the model's seasons.
pub(crate) fn try_effects(model: &mut Model, candidates: &Candidates, planner: &mut Planner) {
    let Candidates { clock, holidays, .. } = *candidates;
    if !has_calendar_effects(clock) {
        return;
    }
    if !model.patterns.is_empty() && !model.calendar.is_empty() {
        model.calendar.clear();
        model.set_filter(model.design.whitening);
        model.fit_means(planner);
        model.fit_noise();
    }
    if !holidays.is_empty() {
        add_best(model, &[CalendarKind::Holidays], clock, holidays, planner);
    }
    if candidates.tries_calendar {
        let lacks_length = model.calendar.iter().all(|term| term.kind != CalendarKind::Length);
        add_best(
            model,
            &[CalendarKind::WorkingDays, CalendarKind::TradingDays],
            clock,
            &[],
            planner,
        );
        add_best(model, &EASTER_WINDOWS.map(CalendarKind::Easter), clock, &[], planner);
        if lacks_length {
            try_length(model, clock, planner);
        }
    }
}

/// Adds the best of some rival effects by AIC, if any is significant.
fn add_best(
    model: &mut Model,
    rivals: &[CalendarKind],
    clock: &Clock,
    holidays: &[Holiday],
    planner: &mut Planner,
) {
    let terms = rivals.iter().map(|&kind| CalendarTerm::new(kind, model, clock, holidays));
    let terms: Vec<CalendarTerm> = terms.collect();
    let clipped = model.clipped_innovations();
    if terms.iter().all(|term| model.pvalue_of_columns(&term.columns, clipped.clone()) > LEVEL) {
        return;
    }
    // Clipping flattens a large effect, so the test cannot tell which rival has its shape.
    let with_term = |term: CalendarTerm| {
        let mut larger = model.clone();
        add(&mut larger, term, planner);
        larger
    };
    let fits = terms.into_iter().map(with_term);
    *model = fits.min_by(|a, b| a.aic().total_cmp(&b.aic())).expect("there are rivals");
}

fn add(model: &mut Model, term: CalendarTerm, planner: &mut Planner) {
    // The effect of an early Easter may have passed for an outlier.
    model.outliers = model.outliers.without_spikes().into();
    model.calendar.push(term);
    model.set_filter(model.design.whitening);
    model.fit_means(planner);
    model.clean();
    model.fit_noise();
    model.fit_means(planner);
    model.fit_noise();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clock::day_of;

    fn month(year: i32, month: u32) -> Range<i64> {
        day_of(year, month, 1).unwrap()..day_of(year, month + 1, 1).unwrap()
    }

    #[test]
    fn the_regressors_count_the_days_of_a_printed_calendar() {
        // March 2024 had five Fridays, Saturdays and Sundays.
        let march = |kind: CalendarKind| kind.regressors(month(2024, 3), &[]);
        assert_eq!(march(CalendarKind::TradingDays), [-1.0, -1.0, -1.0, -1.0, 0.0, 0.0]);
        assert_eq!(march(CalendarKind::WorkingDays), [21.0 - 2.5 * 10.0]);
        assert_eq!(CalendarKind::Length.regressors(month(2024, 2), &[]), [29.0]);
        // Easter Sunday 2021 was 4 April, so five of the eight days before it were in March.
        assert_eq!(CalendarKind::Easter(8).regressors(month(2021, 3), &[]), [5.0 / 8.0]);
        assert_eq!(CalendarKind::Easter(8).regressors(month(2021, 4), &[]), [3.0 / 8.0]);
    }
}

//! The cycles that a season may follow, and where in one each row falls.
//!
//! A cycle is cut into *slots*, such as the hours of a day, and a season has one effect for each.

use chrono::Datelike;

use crate::clock::{Clock, DAY, DAYS_IN_YEAR, EPOCH_WEEKDAY, Step, WORKING_DAYS, date, weekday};

/// A year of days or weeks has a slot for each date but 29 February.
pub(crate) const YEAR_SLOTS: usize = 365;
/// With several rows in a day, the year has up to so many slots for each date, and follows the sun.
/// So many rows would show the jolts of a pattern that moved only at midnight, or halted on a leap day.
const MOST_PARTS_IN_DATE: i64 = 24;
/// The Gregorian calendar's mean year, which has 146,097 days in 400.
const MEAN_YEAR: i64 = 146_097 * (DAY / 400);
/// The ordinal of 29 February in a leap year, counted from 0.
const LEAP_DAY: usize = 59;
/// A yearly pattern shows nothing finer than a week. Finer features are special days.
const MOST_YEARLY_HARMONICS: usize = 26;
/// A cycle that holds no whole number of rows gets at least so many slots, which keeps a sinusoid
/// within a third of a percent of its curve.
const FEWEST_FRACTIONAL_SLOTS: usize = 1024;
/// The working days in a year, from those of a stock exchange to those without any holiday.
const WORKING_YEAR: std::ops::RangeInclusive<f64> = 250.0..=262.0;

/// What a season repeats with.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cycle {
    /// The hour on the local clock.
    Hour,
    /// The day on the local clock.
    Day,
    /// The week on the local clock.
    Week,
    /// The calendar year.
    Year,
    /// So many rows, whatever their dates.
    Rows(f64),
}

impl Cycle {
    /// The natural cycles that hold at least two rows, shortest first.
    pub(crate) fn natural(step: Step) -> Vec<Self> {
        let cycles: &[Self] = match step {
            Step::Row => &[],
            Step::Months(count) if 12 % count == 0 => &[Self::Year],
            Step::Months(_) => &[],
            Step::BusinessDay => &[Self::Week, Self::Year],
            Step::Elapsed(_) => &[Self::Hour, Self::Day, Self::Week, Self::Year],
        };
        cycles.iter().copied().filter(|cycle| cycle.period(step) >= 2.0).collect()
    }

    /// The cycle that a user means by a period of so many rows. A year need not be exact.
    pub(crate) fn meant_by(period: f64, step: Step) -> Self {
        let is_meant = |cycle: &Self| {
            let error = (cycle.period(step) - period).abs();
            match (cycle, step) {
                (Self::Year, Step::BusinessDay) => WORKING_YEAR.contains(&period),
                (Self::Year, Step::Elapsed(length)) => {
                    error < (DAY as f64 / length as f64).max(0.5)
                }
                _ => error < 1e-9 * period,
            }
        };
        Self::natural(step).into_iter().find(is_meant).unwrap_or(Self::Rows(period))
    }

    /// The mean number of rows in the cycle.
    pub fn period(self, step: Step) -> f64 {
        match (self, step) {
            (Self::Rows(period), _) => period,
            (Self::Year, Step::Months(count)) => 12.0 / count as f64,
            (Self::Year, _) => DAYS_IN_YEAR / step.days().unwrap_or(1.0),
            (_, Step::Elapsed(length)) => self.microseconds() as f64 / length as f64,
            _ => WORKING_DAYS as f64,
        }
    }

    /// The length of an hour, a day or a week.
    fn microseconds(self) -> i64 {
        match self {
            Self::Hour => DAY / 24,
            Self::Day => DAY,
            _ => 7 * DAY,
        }
    }

    /// Whether each cycle has one row in each slot.
    pub(crate) fn is_whole(self, step: Step) -> bool {
        self.period(step).fract() == 0.0 && (self != Self::Year || matches!(step, Step::Months(_)))
    }

    /// The number of slots.
    pub(crate) fn n_slots(self, step: Step) -> usize {
        let period = self.period(step);
        if self.is_whole(step) {
            period as usize
        } else if self == Self::Year {
            YEAR_SLOTS * parts_in_date(step)
        } else {
            (2 * period as usize).next_power_of_two().max(FEWEST_FRACTIONAL_SLOTS)
        }
    }

    /// The number of harmonics that a pattern may have.
    pub(crate) fn n_harmonics(self, step: Step) -> usize {
        let below_nyquist = (0.5 * self.period(step)) as usize;
        if self == Self::Year { below_nyquist.min(MOST_YEARLY_HARMONICS) } else { below_nyquist }
    }

    /// The slot of each row.
    pub(crate) fn slots(self, clock: &Clock) -> Vec<usize> {
        let n_slots = self.n_slots(clock.step);
        let slot = |t: usize| match (self, clock.step) {
            (Self::Rows(period), _) => {
                let phase = ((clock.rows.start + t) as f64 % period) / period;
                (phase * n_slots as f64).round() as usize % n_slots
            }
            (Self::Year, Step::Months(count)) => date(clock.day(t)).month0() as usize / count,
            (Self::Year, _) if n_slots == YEAR_SLOTS => slot_in_year(clock.day(t)),
            (Self::Year, _) => {
                let phase = clock.local_times[t].rem_euclid(MEAN_YEAR) as f64 / MEAN_YEAR as f64;
                (phase * n_slots as f64) as usize % n_slots
            }
            (_, Step::BusinessDay) => weekday(clock.day(t)).min(WORKING_DAYS - 1),
            _ => {
                let length = self.microseconds();
                let since_monday = clock.local_times[t].wrapping_add(EPOCH_WEEKDAY * DAY);
                let elapsed = since_monday.rem_euclid(length) as f64;
                // The half keeps rounding from moving a time into the slot before its own.
                ((elapsed + 0.5) / length as f64 * n_slots as f64) as usize % n_slots
            }
        };
        (0..clock.rows.len()).map(slot).collect()
    }
}

/// The slots that a year has for each date.
fn parts_in_date(step: Step) -> usize {
    match step {
        Step::Elapsed(length) => (DAY / length).clamp(1, MOST_PARTS_IN_DATE) as usize,
        _ => 1,
    }
}

/// The slot of a day in a year of dates. 29 February shares that of the day before.
pub(crate) fn slot_in_year(day: i64) -> usize {
    let date = date(day);
    let ordinal = date.ordinal0() as usize;
    if date.leap_year() && ordinal >= LEAP_DAY { ordinal - 1 } else { ordinal }
}

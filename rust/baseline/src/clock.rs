//! When each row of a series falls, on the local clock.

use std::ops::Range;

use chrono::{Datelike, NaiveDate};

/// The microseconds in a day.
pub const DAY: i64 = 86_400_000_000;
/// The mean length of a year, in days.
pub(crate) const DAYS_IN_YEAR: f64 = 365.25;
/// 1 January 1970 was a Thursday, and weeks run from Monday.
pub(crate) const EPOCH_WEEKDAY: i64 = 3;
/// The days of a week from Monday to Friday.
pub(crate) const WORKING_DAYS: usize = 5;
/// A date this late in its month labels the period that ends with that month.
const FIRST_END_DAY: u32 = 25;

/// How far apart the rows lie.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// The rows have no dates, or dates that keep to no calendar.
    Row,
    /// So many calendar months.
    Months(usize),
    /// So many microseconds, which may be whole days or weeks.
    Elapsed(i64),
    /// Monday to Friday, with any holidays absent.
    BusinessDay,
}

/// The times of some consecutive rows of a series, gaps included.
#[derive(Debug, Clone)]
pub struct Clock<'a> {
    /// How far apart the rows lie.
    pub step: Step,
    /// The rows' positions in the whole series. Those of a forecast follow those of its history.
    pub rows: Range<usize>,
    /// What the local clock shows at each row, in microseconds from the start of 1970. It is
    /// ignored if the step is [`Step::Row`].
    pub local_times: &'a [i64],
}

impl Step {
    /// The mean length in days, if the rows have dates.
    pub(crate) fn days(self) -> Option<f64> {
        match self {
            Self::Row => None,
            Self::Months(count) => Some(count as f64 * DAYS_IN_YEAR / 12.0),
            Self::Elapsed(length) => Some(length as f64 / DAY as f64),
            Self::BusinessDay => Some(7.0 / WORKING_DAYS as f64),
        }
    }

    /// The dates that one row covers, if rows are counted in days and cover a week at most.
    pub(crate) fn dates_in_row(self) -> Option<i64> {
        match self {
            Self::BusinessDay => Some(1),
            Self::Elapsed(length) if length <= 7 * DAY => Some((length / DAY).max(1)),
            _ => None,
        }
    }
}

impl Clock<'_> {
    /// The clock of so many rows without dates.
    pub fn undated(length: usize) -> Self {
        Self { step: Step::Row, rows: 0..length, local_times: &[] }
    }

    /// The days from the start of 1970 to the date of row `t`.
    pub(crate) fn day(&self, t: usize) -> i64 {
        self.local_times[t].div_euclid(DAY)
    }

    /// The days that row `t` covers, if each row covers so many months.
    pub(crate) fn days_of_months(&self, t: usize, n_months: usize) -> Range<i64> {
        let date = date(self.day(t));
        let n_months = n_months as i32;
        let month = 12 * date.year() + date.month0() as i32;
        let labels_end = date.day() >= FIRST_END_DAY || (month + 1) % n_months == 0;
        let first_month = if labels_end { month + 1 - n_months } else { month };
        let start = |month: i32| {
            day_of(month.div_euclid(12), month.rem_euclid(12) as u32 + 1, 1).unwrap_or(0)
        };
        start(first_month)..start(first_month + n_months)
    }
}

/// The date so many days from the start of 1970. Beyond 262,000 years it is that first day.
pub(crate) fn date(day: i64) -> NaiveDate {
    i32::try_from(day).ok().and_then(NaiveDate::from_epoch_days).unwrap_or_default()
}

/// The days from the start of 1970 to a date, if there is such a date.
pub(crate) fn day_of(year: i32, month: u32, day: u32) -> Option<i64> {
    NaiveDate::from_ymd_opt(year, month, day).map(|date| i64::from(date.to_epoch_days()))
}

/// The day of the week, from 0 for Monday.
pub(crate) fn weekday(day: i64) -> usize {
    (day + EPOCH_WEEKDAY).rem_euclid(7) as usize
}

/// Western Easter Sunday, by Gauss's rule in Lichtenberg's form.
pub(crate) fn easter(year: i32) -> Option<i64> {
    let last_of_february = day_of(year, 3, 1)? - 1;
    let year = i64::from(year);
    let century = year.div_euclid(100);
    let skipped_leap_days = (3 * century + 3).div_euclid(4);
    let lunar_shift = 15 + skipped_leap_days - (8 * century + 13).div_euclid(25);
    let golden_number = year.rem_euclid(19);
    let moon_age = (19 * golden_number + lunar_shift).rem_euclid(30);
    let correction = (moon_age + golden_number / 11) / 29;
    let full_moon = last_of_february + 21 + moon_age - correction;
    let days_since_sunday = (weekday(full_moon) as i64 + 1) % 7;
    Some(full_moon + 7 - days_since_sunday)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn easter_falls_on_its_published_dates() {
        let known = [(1818, 3, 22), (1943, 4, 25), (1954, 4, 18), (1981, 4, 19), (2024, 3, 31)];
        for (year, month, day) in known {
            assert_eq!(easter(year), day_of(year, month, day));
        }
    }

    #[test]
    fn a_quarter_is_the_same_under_its_first_and_its_last_day() {
        let start = day_of(2024, 1, 1).unwrap();
        let end = day_of(2024, 4, 1).unwrap();
        let local_times = [start * DAY, (end - 1) * DAY];
        let clock = Clock { step: Step::Months(3), rows: 0..2, local_times: &local_times };
        assert_eq!(clock.days_of_months(0, 3), start..end);
        assert_eq!(clock.days_of_months(1, 3), start..end);
    }
}

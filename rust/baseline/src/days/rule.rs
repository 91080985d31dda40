//! The ways in which a day may recur each year.

use std::ops::RangeInclusive;

use chrono::Datelike;

use super::Holiday;
use crate::clock::{date, day_of, easter, weekday};

/// Any year without a leap day.
const COMMON_YEAR: i32 = 2001;

/// A day that each year has, or that the caller names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    /// A fixed date.
    Date {
        /// From 1 for January.
        month: u32,
        /// The day of that month.
        day: u32,
    },
    /// Such as the fourth Thursday of November.
    Weekday {
        /// From 1 for January.
        month: u32,
        /// From 0 for Monday.
        weekday: usize,
        /// From 1 to 4, or [`Anchor::LAST`].
        ordinal: u32,
    },
    /// Western Easter Sunday.
    Easter,
    /// The holidays with this name.
    Holiday(usize),
    /// Any of the holidays.
    AnyHoliday,
}

/// The day so many days after an anchor.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Rule {
    /// What it is counted from.
    pub anchor: Anchor,
    /// The days after the anchor, or before it if negative.
    pub offset: i64,
}

impl Anchor {
    /// The ordinal of the last such weekday in its month.
    pub const LAST: u32 = 5;

    /// Its day in a year, if it has one there that follows from the calendar alone.
    fn day_in(self, year: i32) -> Option<i64> {
        match self {
            Self::Date { month, day } => day_of(year, month, day),
            Self::Weekday { month, weekday: wanted, ordinal } => {
                let earliest = if ordinal == Self::LAST {
                    day_of(year + (month / 12) as i32, month % 12 + 1, 1)? - 7
                } else {
                    day_of(year, month, 7 * ordinal.checked_sub(1)? + 1)?
                };
                Some(earliest + ((wanted + 7 - weekday(earliest)) % 7) as i64)
            }
            Self::Easter => easter(year),
            Self::Holiday(_) | Self::AnyHoliday => None,
        }
    }
}

impl Rule {
    /// Whether the caller gave its dates.
    pub fn is_holiday(&self) -> bool {
        matches!(self.anchor, Anchor::Holiday(_) | Anchor::AnyHoliday)
    }

    /// Whether it may fall on a working day in one year, and at a weekend in another.
    pub(super) fn moves_through_week(&self) -> bool {
        !matches!(self.anchor, Anchor::Weekday { .. } | Anchor::Easter)
    }

    /// The rule for the day so many days later. That of a fixed date is another fixed date.
    pub(super) fn later_by(self, n_days: i64) -> Self {
        if let Anchor::Date { .. } = self.anchor
            && let Some(day) = self.anchor.day_in(COMMON_YEAR)
        {
            let later = date(day + n_days);
            return Self {
                anchor: Anchor::Date { month: later.month(), day: later.day() },
                ..self
            };
        }
        Self { offset: self.offset + n_days, ..self }
    }

    /// Its days in these years, or all its days if it is a holiday.
    pub(super) fn days(&self, years: RangeInclusive<i32>, holidays: &[Holiday]) -> Vec<i64> {
        match self.anchor {
            Anchor::AnyHoliday => holidays.iter().map(|holiday| holiday.day).collect(),
            Anchor::Holiday(name) => holidays
                .iter()
                .filter(|holiday| holiday.name == name)
                .map(|holiday| holiday.day)
                .collect(),
            anchor => {
                years.filter_map(|year| anchor.day_in(year)).map(|day| day + self.offset).collect()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn moving_days_fall_on_their_published_dates() {
        let thanksgiving = Anchor::Weekday { month: 11, weekday: 3, ordinal: 4 };
        let memorial_day = Anchor::Weekday { month: 5, weekday: 0, ordinal: Anchor::LAST };
        let last_sunday = Anchor::Weekday { month: 12, weekday: 6, ordinal: Anchor::LAST };
        assert_eq!(thanksgiving.day_in(2018), day_of(2018, 11, 22));
        assert_eq!(thanksgiving.day_in(2024), day_of(2024, 11, 28));
        assert_eq!(memorial_day.day_in(2021), day_of(2021, 5, 31));
        assert_eq!(last_sunday.day_in(2023), day_of(2023, 12, 31));
    }
}

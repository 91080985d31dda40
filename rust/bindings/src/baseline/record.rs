//! A baseline as plain values. Python keeps and stores this form, so its names are part of the
//! stored format.

use pyo3::prelude::*;
use timegrain_baseline::{
    Anchor, Baseline, CalendarEffect, CalendarKind, Cycle, Reason, Rule, Season, SpecialDay,
    SpecialDays, Transform, UnusedSeason, ValueKind, Values,
};

use crate::convert::unknown;

const VALUE_KINDS: [(ValueKind, &str); 4] = [
    (ValueKind::Continuous, "continuous"),
    (ValueKind::Counts, "counts"),
    (ValueKind::Sparse, "sparse"),
    (ValueKind::Rounded, "rounded"),
];
const REASONS: [(Reason, &str); 2] =
    [(Reason::TooShort, "too short"), (Reason::NotShown, "not shown")];
const NATURAL_CYCLES: [(Cycle, &str); 4] =
    [(Cycle::Hour, "hour"), (Cycle::Day, "day"), (Cycle::Week, "week"), (Cycle::Year, "year")];

/// The fields of a [`Baseline`].
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct BaselineRecord {
    transform: Option<String>,
    seasons: Vec<SeasonRecord>,
    variance_seasons: Vec<SeasonRecord>,
    calendar: Vec<CalendarRecord>,
    special_days: Vec<SpecialDayRecord>,
    weekend_share: f64,
    special_variance_ratio: f64,
    lead: i64,
    values: String,
    zero_share: f64,
    resolution: f64,
    unused: Vec<UnusedRecord>,
    leverage: f64,
}

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
struct SeasonRecord {
    cycle: String,
    period: f64,
    profile: Vec<f64>,
    drifts: bool,
    breaks: Vec<usize>,
    is_left_in: bool,
}

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
struct UnusedRecord {
    cycle: String,
    period: f64,
    reason: String,
}

/// `window` is the number of days before Easter, and 0 for the other kinds.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
struct CalendarRecord {
    kind: String,
    window: usize,
    coefficients: Vec<f64>,
    centres: Vec<Vec<f64>>,
}

/// The fields that an anchor does not have are 0.
#[derive(Default, FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
struct SpecialDayRecord {
    anchor: String,
    month: u32,
    day: u32,
    weekday: usize,
    ordinal: u32,
    name: usize,
    offset: i64,
    profile: Vec<f64>,
}

/// Reads "log", "sqrt" or `None`.
pub fn transform(name: Option<&str>) -> PyResult<Transform> {
    match name {
        None => Ok(Transform::Identity),
        Some("log") => Ok(Transform::Log),
        Some("sqrt") => Ok(Transform::Sqrt),
        Some(other) => unknown(other),
    }
}

/// What Python calls a transform.
pub fn transform_name(transform: Transform) -> Option<String> {
    match transform {
        Transform::Identity => None,
        Transform::Log => Some("log".into()),
        Transform::Sqrt => Some("sqrt".into()),
    }
}

/// What Python calls an effect of the calendar.
pub fn calendar_name(kind: CalendarKind) -> &'static str {
    match kind {
        CalendarKind::Length => "length",
        CalendarKind::WorkingDays => "working days",
        CalendarKind::TradingDays => "trading days",
        CalendarKind::Easter(_) => "easter",
        CalendarKind::Holidays => "holidays",
    }
}

/// The name that a table gives to a value, or "rows" for the one cycle that none lists.
fn name_of<T: PartialEq>(value: T, table: &[(T, &str)]) -> String {
    table.iter().find(|(own, _)| *own == value).map_or("rows", |(_, name)| name).into()
}

fn named<T: Copy>(name: &str, table: &[(T, &str)]) -> PyResult<T> {
    table
        .iter()
        .find(|(_, own)| *own == name)
        .map_or_else(|| unknown(name), |(value, _)| Ok(*value))
}

fn cycle(name: &str, period: f64) -> PyResult<Cycle> {
    if name == "rows" && period >= 2.0 {
        Ok(Cycle::Rows(period))
    } else {
        named(name, &NATURAL_CYCLES)
    }
}

fn converted<A, B: From<A>>(items: Vec<A>) -> Vec<B> {
    items.into_iter().map(B::from).collect()
}

fn checked<A, B: TryFrom<A, Error = PyErr>>(items: Vec<A>) -> PyResult<Vec<B>> {
    items.into_iter().map(B::try_from).collect()
}

impl From<Baseline> for BaselineRecord {
    fn from(baseline: Baseline) -> Self {
        Self {
            transform: transform_name(baseline.transform),
            seasons: converted(baseline.seasons),
            variance_seasons: converted(baseline.variance_seasons),
            calendar: converted(baseline.calendar),
            special_days: converted(baseline.special_days.days),
            weekend_share: baseline.special_days.weekend_share,
            special_variance_ratio: baseline.special_days.variance_ratio,
            lead: baseline.special_days.lead,
            values: name_of(baseline.values.kind, &VALUE_KINDS),
            zero_share: baseline.values.zero_share,
            resolution: baseline.values.resolution,
            unused: converted(baseline.unused),
            leverage: baseline.leverage,
        }
    }
}

impl TryFrom<BaselineRecord> for Baseline {
    type Error = PyErr;

    fn try_from(record: BaselineRecord) -> PyResult<Self> {
        Ok(Self {
            transform: transform(record.transform.as_deref())?,
            seasons: checked(record.seasons)?,
            variance_seasons: checked(record.variance_seasons)?,
            calendar: checked(record.calendar)?,
            special_days: SpecialDays {
                days: checked(record.special_days)?,
                weekend_share: record.weekend_share,
                variance_ratio: record.special_variance_ratio,
                lead: record.lead,
            },
            values: Values {
                kind: named(&record.values, &VALUE_KINDS)?,
                zero_share: record.zero_share,
                resolution: record.resolution,
            },
            unused: checked(record.unused)?,
            leverage: record.leverage,
        })
    }
}

impl From<Season> for SeasonRecord {
    fn from(Season { cycle, period, profile, drifts, breaks, is_left_in }: Season) -> Self {
        Self { cycle: name_of(cycle, &NATURAL_CYCLES), period, profile, drifts, breaks, is_left_in }
    }
}

impl TryFrom<SeasonRecord> for Season {
    type Error = PyErr;

    fn try_from(record: SeasonRecord) -> PyResult<Self> {
        let SeasonRecord { cycle: name, period, profile, drifts, breaks, is_left_in } = record;
        Ok(Self { cycle: cycle(&name, period)?, period, profile, drifts, breaks, is_left_in })
    }
}

impl From<UnusedSeason> for UnusedRecord {
    fn from(UnusedSeason { cycle, period, reason }: UnusedSeason) -> Self {
        Self { cycle: name_of(cycle, &NATURAL_CYCLES), period, reason: name_of(reason, &REASONS) }
    }
}

impl TryFrom<UnusedRecord> for UnusedSeason {
    type Error = PyErr;

    fn try_from(UnusedRecord { cycle: name, period, reason }: UnusedRecord) -> PyResult<Self> {
        Ok(Self { cycle: cycle(&name, period)?, period, reason: named(&reason, &REASONS)? })
    }
}

impl From<CalendarEffect> for CalendarRecord {
    fn from(CalendarEffect { kind, coefficients, centres }: CalendarEffect) -> Self {
        let window = if let CalendarKind::Easter(window) = kind { window } else { 0 };
        Self { kind: calendar_name(kind).into(), window, coefficients, centres }
    }
}

impl TryFrom<CalendarRecord> for CalendarEffect {
    type Error = PyErr;

    fn try_from(
        CalendarRecord { kind, window, coefficients, centres }: CalendarRecord,
    ) -> PyResult<Self> {
        let kinds = [
            CalendarKind::Length,
            CalendarKind::WorkingDays,
            CalendarKind::TradingDays,
            CalendarKind::Easter(window),
            CalendarKind::Holidays,
        ];
        let kind = named(&kind, &kinds.map(|kind| (kind, calendar_name(kind))))?;
        Ok(Self { kind, coefficients, centres })
    }
}

impl From<SpecialDay> for SpecialDayRecord {
    fn from(SpecialDay { rule: Rule { anchor, offset }, profile }: SpecialDay) -> Self {
        let with_anchor =
            |anchor: &str| Self { anchor: anchor.into(), offset, profile, ..Self::default() };
        match anchor {
            Anchor::Date { month, day } => Self { month, day, ..with_anchor("date") },
            Anchor::Weekday { month, weekday, ordinal } => {
                Self { month, weekday, ordinal, ..with_anchor("weekday") }
            }
            Anchor::Easter => with_anchor("easter"),
            Anchor::Holiday(name) => Self { name, ..with_anchor("holiday") },
            Anchor::AnyHoliday => with_anchor("any holiday"),
        }
    }
}

impl TryFrom<SpecialDayRecord> for SpecialDay {
    type Error = PyErr;

    fn try_from(record: SpecialDayRecord) -> PyResult<Self> {
        let SpecialDayRecord { anchor, month, day, weekday, ordinal, name, offset, profile } =
            record;
        let anchor = match anchor.as_str() {
            "date" => Anchor::Date { month, day },
            "weekday" => Anchor::Weekday { month, weekday, ordinal },
            "easter" => Anchor::Easter,
            "holiday" => Anchor::Holiday(name),
            "any holiday" => Anchor::AnyHoliday,
            other => return unknown(other),
        };
        Ok(Self { rule: Rule { anchor, offset }, profile })
    }
}

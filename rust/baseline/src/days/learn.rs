//! Learning which days recur: those that stand out in the same direction in most years.

use std::ops::RangeInclusive;

use chrono::Datelike;
use timegrain_numerics::robust::{moving_median, quantile};

use super::daily::Daily;
use super::{Anchor, Holiday, Rule};
use crate::clock::{Clock, date};
use crate::sample::Sample;

/// A day is measured from the median within each of these reaches. The wide one shows a stretch of
/// up to a fortnight, and the narrow one a single day in a series that wanders.
const WIDE_REACH: usize = 17;
const NARROW_REACH: usize = 3;
/// The narrow reach is tried too if its departures are less than this share of the wide one's.
const WANDERING_SHARE: f64 = 0.6;
/// The scale on either side of zero comes from the larger of two quantiles, by their shares in the
/// tail and their Gaussian values.
const NEAR_QUANTILE: (f64, f64) = (0.1, 1.281_551_6);
const FAR_QUANTILE: (f64, f64) = (0.05, 1.644_853_6);
/// The far one may lie among the special days, so it counts only up to this many times the near
/// one. Lognormal noise reaches 1.25.
const MOST_TAIL_RATIO: f64 = 1.4;
/// Departures are taken to follow Student's t with so many degrees of freedom.
const TAIL_DEGREES_OF_FREEDOM: f64 = 8.0;
/// One year's evidence is at most so many deviations, so that one or two events make no rule.
const MOST_EVIDENCE: f64 = 3.5;
/// The evidence that the first rule needs: the 1% point for the best of a thousand.
const FIRST_THRESHOLD: f64 = 4.4;
/// What later rules need. A series with one special day has others, and chance passes one rule in
/// 5,000 at this.
const LATER_THRESHOLD: f64 = 3.7;
/// What the day beside a special day needs, the two-sided 0.5% point.
const NEIGHBOUR_THRESHOLD: f64 = 2.8;
/// In a few years, several rules fit the same days. Such ties go first to the feasts, then to fixed
/// dates, by this much evidence for each rank.
const PREFERENCE: f64 = 0.15;
/// From Carnival Monday to Corpus Christi.
const EASTER_OFFSETS: RangeInclusive<i64> = -48..=60;
const THANKSGIVING: Anchor = Anchor::Weekday { month: 11, weekday: 3, ordinal: 4 };
/// Good Friday to Easter Monday, and Thanksgiving to the Monday after it.
const FEASTS: [(Anchor, RangeInclusive<i64>); 2] =
    [(Anchor::Easter, -2..=1), (THANKSGIVING, 0..=4)];

/// A search among the standardised departures of each day.
struct Search<'a> {
    daily: &'a Daily,
    n_dates: i64,
    lead: i64,
    years: RangeInclusive<i32>,
    scores: Vec<f64>,
    is_taken: Vec<bool>,
    rules: Vec<Rule>,
}

/// The rules that the residuals of a sample bear out. For days, those must still hold any yearly
/// season, which would smear a sharp peak; for weeks, it has the fixed dates already.
pub(crate) fn recurring_rules(
    sample: &Sample,
    residuals: &[f64],
    clock: &Clock,
    lead: i64,
) -> Vec<Rule> {
    let Some(n_dates) = clock.step.dates_in_row() else { return Vec::new() };
    let daily = Daily::new(&sample.rows, residuals, clock);
    let (first_day, last_day) = (daily.days[0], daily.days[daily.days.len() - 1]);
    if last_day - first_day < 365 {
        return Vec::new();
    }
    let mut search = Search {
        daily: &daily,
        n_dates,
        lead,
        years: date(first_day).year() - 1..=date(last_day).year(),
        scores: Vec::new(),
        is_taken: vec![false; daily.days.len()],
        rules: Vec::new(),
    };
    let least_scale = sample.least_scale * (daily.days.len() as f64 / sample.len() as f64).sqrt();
    let candidates = candidates(n_dates);
    let narrow = Departures::new(&daily, NARROW_REACH, least_scale);
    if n_dates == 1 {
        let wide = Departures::new(&daily, WIDE_REACH, least_scale);
        search.run(&wide, &candidates);
        if narrow.width() > WANDERING_SHARE * wide.width() {
            return search.rules;
        }
    }
    search.run(&narrow, &candidates);
    search.rules
}

/// The days before its date that a row covers. Weeks are labelled by their first day or by their
/// last, and the holidays stand out more under the right reading.
pub(crate) fn holiday_lead(sample: &Sample, clock: &Clock, holidays: &[Holiday]) -> i64 {
    let Some(n_dates) = clock.step.dates_in_row().filter(|&n| n > 1 && !holidays.is_empty()) else {
        return 0;
    };
    let daily = Daily::new(&sample.rows, &sample.values, clock);
    let scores = Departures::new(&daily, NARROW_REACH, sample.least_scale).scores();
    let evidence = |lead: i64| {
        let positions =
            holidays.iter().filter_map(|holiday| daily.position(holiday.day + lead, n_dates));
        positions.map(|position| scores[position].powi(2)).sum::<f64>()
    };
    if evidence(n_dates - 1) > evidence(0) { n_dates - 1 } else { 0 }
}

/// The rules to try, each with its rank in a tie.
fn candidates(n_dates: i64) -> Vec<(Rule, f64)> {
    let mut candidates = Vec::new();
    for (anchor, offsets) in FEASTS {
        candidates.extend(offsets.map(|offset| (Rule { anchor, offset }, 2.0)));
    }
    candidates.extend(EASTER_OFFSETS.map(|offset| (Rule { anchor: Anchor::Easter, offset }, 0.0)));
    for month in (1..=12).filter(|_| n_dates == 1) {
        let dates = (1..=31).map(|day| Anchor::Date { month, day });
        candidates.extend(dates.map(|anchor| (Rule { anchor, offset: 0 }, 1.0)));
        for ordinal in 1..=Anchor::LAST {
            let weekdays = (0..7).map(|weekday| Anchor::Weekday { month, weekday, ordinal });
            candidates.extend(weekdays.map(|anchor| (Rule { anchor, offset: 0 }, 0.0)));
        }
    }
    candidates
}

/// How far each day lies from those around it.
struct Departures {
    values: Vec<f64>,
    /// Counts and sales are skewed, so each side has a scale of its own.
    upper_scale: f64,
    lower_scale: f64,
}

impl Departures {
    fn new(daily: &Daily, reach: usize, least_scale: f64) -> Self {
        let medians = moving_median(&daily.means, reach);
        let values: Vec<f64> =
            daily.means.iter().zip(medians).map(|(mean, median)| mean - median).collect();
        let scale = |sign: f64| {
            let mut signed: Vec<f64> = values.iter().map(|value| sign * value).collect();
            let [near, far] = [NEAR_QUANTILE, FAR_QUANTILE]
                .map(|(share, gaussian)| quantile(&mut signed, 1.0 - share) / gaussian);
            near.max(far.min(MOST_TAIL_RATIO * near)).max(least_scale)
        };
        Self { upper_scale: scale(1.0), lower_scale: scale(-1.0), values }
    }

    fn width(&self) -> f64 {
        self.upper_scale + self.lower_scale
    }

    /// Each departure as the Gaussian deviate that is as rare, by Wallace's approximation.
    fn scores(&self) -> Vec<f64> {
        let score = |&value: &f64| {
            let ratio = value / if value > 0.0 { self.upper_scale } else { self.lower_scale };
            let square =
                (TAIL_DEGREES_OF_FREEDOM - 0.5) * (ratio * ratio / TAIL_DEGREES_OF_FREEDOM).ln_1p();
            square.sqrt().min(MOST_EVIDENCE).copysign(value)
        };
        self.values.iter().map(score).collect()
    }
}

impl Search<'_> {
    /// Takes the best rule, and then the best on the days that remain, until none is good enough.
    fn run(&mut self, departures: &Departures, candidates: &[(Rule, f64)]) {
        self.scores = departures.scores();
        let with_positions =
            candidates.iter().map(|&(rule, rank)| (rule, rank, self.positions(rule)));
        let promising: Vec<_> = with_positions
            .filter(|(_, _, positions)| self.evidence(positions) > LATER_THRESHOLD)
            .collect();
        loop {
            let threshold = if self.rules.is_empty() { FIRST_THRESHOLD } else { LATER_THRESHOLD };
            let best = promising
                .iter()
                .map(|(rule, rank, positions)| (*rule, *rank, self.evidence(positions)))
                .filter(|&(_, _, evidence)| evidence > threshold)
                .max_by(|a, b| (a.2 + PREFERENCE * a.1).total_cmp(&(b.2 + PREFERENCE * b.1)));
            let Some((rule, ..)) = best else { break };
            self.take(rule);
        }
        let mut next = 0;
        while let Some(&rule) = self.rules.get(next) {
            for step in [-self.n_dates, self.n_dates] {
                let neighbour = rule.later_by(step);
                if self.evidence(&self.positions(neighbour)) > NEIGHBOUR_THRESHOLD {
                    self.take(neighbour);
                }
            }
            next += 1;
        }
    }

    fn take(&mut self, rule: Rule) {
        for position in self.positions(rule) {
            self.is_taken[position] = true;
        }
        self.rules.push(rule);
    }

    /// The entries on which a rule falls.
    fn positions(&self, rule: Rule) -> Vec<usize> {
        let days = rule.days(self.years.clone(), &[]);
        days.into_iter()
            .filter_map(|day| self.daily.position(day + self.lead, self.n_dates))
            .collect()
    }

    /// The size of the standardised sum of the scores that no earlier rule has taken.
    fn evidence(&self, positions: &[usize]) -> f64 {
        let free = positions.iter().filter(|&&position| !self.is_taken[position]);
        let count = free.clone().count();
        if count < 2 {
            return 0.0;
        }
        free.map(|&position| self.scores[position]).sum::<f64>().abs() / (count as f64).sqrt()
    }
}

//! Learning which days recur: those that stand out in the same direction in most years.

use std::ops::RangeInclusive;

use chrono::Datelike;
use timegrain_numerics::distribution::Distribution;
use timegrain_series::Observed;

use super::daily::Daily;
use super::departures::Departures;
use super::stretch::{Stretch, recurring_stretches};
use super::{Anchor, Holiday, Rule};
use crate::clock::{Clock, WORKING_DAYS, date, weekday};
use crate::cycle::YEAR_SLOTS;
use crate::sample::Sample;
use crate::scale::Transform;

/// A day is measured from the median within each of these reaches. The wide one shows a stretch of
/// up to a fortnight, and the narrow one a single day in a series that wanders.
const WIDE_REACH: usize = 17;
const NARROW_REACH: usize = 3;
/// The narrow reach is tried too if its departures are less than this share of the wide one's.
const WANDERING_SHARE: f64 = 0.6;
/// The evidence that the first rule needs: the 1% point for the best of a thousand.
const FIRST_THRESHOLD: f64 = 4.4;
/// What it needs by ranks, unless there are so many rules. A day that is the most extreme of two
/// years in both just passes.
const RANK_THRESHOLD: f64 = 4.3;
const MANY_RULES: usize = 4;
/// What later rules need. A series with one special day has others, and chance passes one rule in
/// 5,000 at this.
const LATER_THRESHOLD: f64 = 3.7;
/// What the day beside a special day needs, the two-sided 0.5% point.
const NEIGHBOUR_THRESHOLD: f64 = 2.8;
/// In a few years, several rules fit the same days. Such ties go first to the feasts, then to fixed
/// dates, by this much evidence for each rank.
const PREFERENCE: f64 = 0.15;
/// The evidence of the working days alone is lowered by this, for being a second try.
const WORKING_DAYS_PRICE: f64 = 0.1;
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

/// What recurs each year.
#[derive(Default)]
pub(crate) struct Recurring {
    /// The days that are special by themselves.
    pub rules: Vec<Rule>,
    pub stretches: Vec<Stretch>,
}

/// What the residuals of a sample bear out. For days, those must still hold any yearly season,
/// which would smear a sharp peak; for weeks, it has the fixed dates already.
pub(crate) fn recurring(sample: &Sample, residuals: &[f64], clock: &Clock, lead: i64) -> Recurring {
    let Some(n_dates) = clock.step.dates_in_row() else { return Recurring::default() };
    let mut daily = Daily::new(&sample.rows, residuals, clock);
    let first_day = daily.days[0];
    let last_day = daily.days[daily.days.len() - 1];
    if last_day - first_day < YEAR_SLOTS as i64 {
        return Recurring::default();
    }
    let years = date(first_day).year() - 1..=date(last_day).year();
    let least_scale = sample.least_scale * (daily.days.len() as f64 / sample.len() as f64).sqrt();
    let stretches =
        if n_dates == 1 { recurring_stretches(&daily, least_scale) } else { Vec::new() };
    for Stretch { rules, size } in &stretches {
        let days = rules.iter().flat_map(|rule| rule.days(years.clone(), &[]));
        let positions: Vec<usize> = days.filter_map(|day| daily.position(day, 1)).collect();
        positions.into_iter().for_each(|position| daily.means[position] -= size);
    }
    if n_dates == 1 {
        daily.remove_broad_year(WIDE_REACH);
    }

    let candidates = candidates(n_dates);
    let narrow = Departures::from_median(&daily.means, NARROW_REACH, least_scale);
    let mut search = Search {
        daily: &daily,
        n_dates,
        lead,
        years,
        scores: Vec::new(),
        is_taken: vec![false; daily.days.len()],
        rules: Vec::new(),
    };
    let mut wanders = true;
    if n_dates == 1 {
        let wide = Departures::from_median(&daily.means, WIDE_REACH, least_scale);
        search.run(&wide, &candidates);
        search.widen_stretches(&wide);
        wanders = narrow.width() <= WANDERING_SHARE * wide.width();
    }
    if wanders {
        search.run(&narrow, &candidates);
    }
    Recurring { rules: search.rules, stretches }
}

/// The days before its date that a row covers. Weeks are labelled by their first day or by their
/// last, and the holidays stand out more under the right reading.
pub(crate) fn holiday_lead(x: &Observed, clock: &Clock, holidays: &[Holiday]) -> i64 {
    let Some(n_dates) = clock.step.dates_in_row().filter(|&n| n > 1 && !holidays.is_empty()) else {
        return 0;
    };
    let sample = Sample::new(x, Transform::Identity);
    let daily = Daily::new(&sample.rows, &sample.values, clock);
    let scores = Departures::from_median(&daily.means, NARROW_REACH, sample.least_scale).scores();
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

impl Search<'_> {
    /// Takes the best rule, and then the best on the days that remain, until none is good enough.
    fn run(&mut self, departures: &Departures, candidates: &[(Rule, f64)]) {
        let is_first_run = self.rules.is_empty();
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
            // A stretch is taken whole, before a rule of another kind can pick days out of it.
            self.take(rule);
            self.take_neighbours(self.rules.len() - 1, LATER_THRESHOLD);
        }
        if is_first_run && !self.is_borne_out_by_ranks(&departures.values) {
            self.rules.clear();
            self.is_taken.fill(false);
        }
        self.take_neighbours(0, NEIGHBOUR_THRESHOLD);
    }

    /// A long stretch lifts the median that its own days are measured from, and hides its lower
    /// end. So the days beside those that are taken are measured again, from ordinary days alone.
    fn widen_stretches(&mut self, wide: &Departures) {
        if self.rules.is_empty() {
            return;
        }
        let ordinary: Vec<usize> = (0..self.scores.len()).filter(|&i| !self.is_taken[i]).collect();
        let means: Vec<f64> = ordinary.iter().map(|&i| self.daily.means[i]).collect();
        let scores = wide.of_other_days(&means, WIDE_REACH).scores();
        ordinary.into_iter().zip(scores).for_each(|(i, score)| self.scores[i] = score);
        self.take_neighbours(0, NEIGHBOUR_THRESHOLD);
    }

    /// Takes the days beside the rules from the `first` on that stand out too, and those beside them.
    fn take_neighbours(&mut self, first: usize, threshold: f64) {
        let mut next = first;
        while let Some(&rule) = self.rules.get(next) {
            for step in [-self.n_dates, self.n_dates] {
                let neighbour = rule.later_by(step);
                if self.evidence(&self.positions(neighbour)) > threshold {
                    self.take(neighbour);
                }
            }
            next += 1;
        }
    }

    /// Whether the rules are many, or one stands out by its ranks among the ordinary days too. That
    /// holds for noise with any tail, where the scores assume one.
    fn is_borne_out_by_ranks(&self, departures: &[f64]) -> bool {
        let ordinary = || departures.iter().zip(&self.is_taken).filter(|(_, taken)| !**taken);
        let normal_score = |position: usize| {
            let n_above = ordinary().filter(|(other, _)| **other > departures[position]).count();
            let n_tied = ordinary().filter(|(other, _)| **other == departures[position]).count();
            let rank = n_above as f64 + 0.5 * (n_tied + 1) as f64;
            Distribution::Normal.upper_quantile(rank / (ordinary().count() + 1) as f64)
        };
        let stands_out = |&rule: &Rule| {
            self.best_sum(self.positions(rule).into_iter(), normal_score) > RANK_THRESHOLD
        };
        self.rules.len() >= MANY_RULES || self.rules.iter().any(stands_out)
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

    /// That of the scores which no earlier rule has taken.
    fn evidence(&self, positions: &[usize]) -> f64 {
        let free = positions.iter().copied().filter(|&position| !self.is_taken[position]);
        self.best_sum(free, |position| self.scores[position])
    }

    /// The size of the standardised sum of some entries' scores. A holiday on a fixed date may do
    /// nothing at a weekend, so the working days are also taken alone.
    fn best_sum(
        &self,
        positions: impl Iterator<Item = usize> + Clone,
        score: impl Fn(usize) -> f64,
    ) -> f64 {
        let is_working_day = |&position: &usize| weekday(self.daily.days[position]) < WORKING_DAYS;
        let on_working_days =
            standardised_sum(positions.clone().filter(is_working_day).map(&score));
        standardised_sum(positions.map(&score)).max(on_working_days - WORKING_DAYS_PRICE)
    }
}

/// One score alone shows nothing to recur.
fn standardised_sum(scores: impl Iterator<Item = f64>) -> f64 {
    let (count, total) = scores.fold((0, 0.0), |(count, total), score| (count + 1, total + score));
    if count < 2 { 0.0 } else { total.abs() / f64::from(count).sqrt() }
}

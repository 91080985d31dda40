//! What is normal for a series, in a form that goes on past its end.

use crate::calendar::{CalendarEffect, CalendarKind};
use crate::clock::Clock;
use crate::cycle::Cycle;
use crate::days::{Holiday, SpecialDays};
use crate::pattern::Pattern;
use crate::scale::Transform;
use crate::values::Values;
use crate::variance;

/// A season, with its latest pattern.
#[derive(Debug, Clone)]
pub struct Season {
    /// What it repeats with.
    pub cycle: Cycle,
    /// The mean number of rows in that cycle.
    pub period: f64,
    /// The effect in each of the equal parts of the cycle, on the transformed scale. Hours, days
    /// and years start where the clock starts them, weeks on Monday, and others at the first row.
    pub profile: Vec<f64>,
    /// Whether the pattern changed gradually.
    pub drifts: bool,
    /// The rows at which it changed at once.
    pub breaks: Vec<usize>,
    /// Whether the season is left in the series, for a seasonal ARIMA model to describe.
    pub is_left_in: bool,
}

/// Why a season is not used.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// The series covers fewer than two cycles.
    TooShort,
    /// The noise explains the series as well without it.
    NotShown,
}

/// A season that was asked for, or that the dates suggest, and that is not used.
#[derive(Debug, Clone, Copy)]
pub struct UnusedSeason {
    /// What it would repeat with.
    pub cycle: Cycle,
    /// The mean number of rows in that cycle.
    pub period: f64,
    /// Why it is not used.
    pub reason: Reason,
}

/// What gives rise to a component.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// The season at this position among the baseline's.
    Season(usize),
    /// An effect of the calendar on monthly or quarterly totals.
    Calendar(CalendarKind),
    /// The holidays that were given.
    Holidays,
    /// The days that were found to recur each year.
    RecurringDays,
}

/// One part of what is normal, at each of some rows.
#[derive(Debug, Clone)]
pub struct Component {
    /// What gives rise to it.
    pub source: Source,
    /// Its effect on the transformed scale.
    pub values: Vec<f64>,
}

/// What is normal for a series. Its size does not grow with the series' length.
#[derive(Debug, Clone)]
pub struct Baseline {
    /// The scale on which the components add up.
    pub transform: Transform,
    /// The seasons of the mean, shortest first.
    pub seasons: Vec<Season>,
    /// The seasons of the noise. Their sum, plus 1, is the square root of its relative deviation.
    pub variance_seasons: Vec<Season>,
    /// The effects of the calendar on monthly or quarterly totals.
    pub calendar: Vec<CalendarEffect>,
    /// The holidays and the days that recur.
    pub special_days: SpecialDays,
    /// How discrete the series is.
    pub values: Values,
    /// The seasons that were tried and left out.
    pub unused: Vec<UnusedSeason>,
    /// The effective number of coefficients that were taken out, over that of the values. The
    /// remainder's variance understates the noise's by this share, and a forecast's error exceeds
    /// the noise by as much.
    pub leverage: f64,
}

impl Season {
    /// The season that has this one pattern, of which 1 is `unit` on the series' scale.
    pub(crate) fn fixed(pattern: &Pattern, unit: f64) -> Self {
        let slots = &pattern.slots;
        Self {
            cycle: slots.cycle,
            period: slots.period,
            profile: slots.of_cycle.iter().map(|&slot| unit * pattern.profile[slot]).collect(),
            drifts: false,
            breaks: Vec::new(),
            is_left_in: false,
        }
    }

    /// The latest pattern at each row.
    pub(crate) fn values(&self, clock: &Clock) -> Vec<f64> {
        let effect = |slot: usize| self.profile.get(slot).copied().unwrap_or(0.0);
        self.cycle.slots(clock).into_iter().map(effect).collect()
    }
}

impl Baseline {
    /// The baseline that only transforms a series.
    pub fn plain(transform: Transform, values: Values) -> Self {
        Self {
            transform,
            seasons: Vec::new(),
            variance_seasons: Vec::new(),
            calendar: Vec::new(),
            special_days: SpecialDays::default(),
            values,
            unused: Vec::new(),
            leverage: 0.0,
        }
    }

    /// The components at later rows, where each season keeps its latest pattern. The clock must
    /// have the step of the series, and the holidays their numbering.
    pub fn components(&self, clock: &Clock, holidays: &[Holiday]) -> Vec<Component> {
        let seasons = self.seasons.iter().enumerate().map(|(i, season)| Component {
            source: Source::Season(i),
            values: season.values(clock),
        });
        let calendar = self.calendar.iter().map(|effect| Component {
            source: Source::Calendar(effect.kind),
            values: effect.values(clock, holidays),
        });
        seasons.chain(calendar).chain(self.special_days.components(clock, holidays)).collect()
    }

    /// What is taken out of each of `n_rows` transformed values: the sum of these components, but
    /// for a season that is left in.
    pub fn offsets(&self, components: &[Component], n_rows: usize) -> Vec<f64> {
        let mut offsets = vec![0.0; n_rows];
        for Component { source, values } in components {
            if !matches!(*source, Source::Season(i) if self.seasons[i].is_left_in) {
                offsets.iter_mut().zip(values).for_each(|(offset, value)| *offset += value);
            }
        }
        offsets
    }

    /// One over the relative variance of the noise at each row, or nothing if that is the same in
    /// all seasons and on special days.
    pub fn weights(&self, clock: &Clock, holidays: &[Holiday]) -> Vec<f64> {
        let seasonal = variance::weights(&self.variance_seasons, clock);
        combined_weights(seasonal, &self.special_days.weights(clock, holidays))
    }
}

/// The products of two sets of weights, of which an empty one stands for ones.
pub(crate) fn combined_weights(mut weights: Vec<f64>, others: &[f64]) -> Vec<f64> {
    if weights.is_empty() {
        return others.to_vec();
    }
    weights.iter_mut().zip(others).for_each(|(weight, other)| *weight *= other);
    weights
}

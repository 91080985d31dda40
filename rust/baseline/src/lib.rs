//! What is normal for a series: its scale, its seasons, its calendar and its special days.
//!
//! [`decompose`] estimates a [`Baseline`], and splits the series into components and a remainder.
//! The remainder keeps the level, the trend, the regressors' effects and every change.
//!
//! The estimate is a robust regression whose errors may wander:
//!
//! 1. `values` tells counts and rounded readings from continuous ones.
//! 2. `scale` chooses the transform, by fitting the series on each scale.
//! 3. `seasons` tests each cycle that the `clock` suggests or the `periodogram` shows. A season is a
//!    `pattern` of harmonics in a `model`, whose errors go through `whitening` and `cleaning`.
//!    A long pattern may have sharp `edges` too.
//! 4. `calendar` tests the effects of a month's length, its weekdays and Easter.
//! 5. `drift` lets each pattern change, gradually or at once.
//! 6. `days` learns the days that recur each year, and measures those and the holidays.
//! 7. `variance` looks for seasons in the size of the errors.

mod bands;
mod baseline;
mod breaks;
mod calendar;
mod cleaning;
mod clock;
mod components;
mod concentration;
mod cycle;
mod days;
mod decompose;
mod design;
mod detail;
mod drift;
mod edges;
mod events;
mod evidence;
mod found;
mod frequency;
mod gaps;
mod growth;
mod model;
mod pattern;
mod periodogram;
mod precision;
mod sample;
mod scale;
mod seasons;
mod slots;
mod stages;
mod stuck;
mod values;
mod variance;
mod whitening;

pub use baseline::{Baseline, Component, Reason, Season, Source, UnusedSeason};
pub use calendar::{CalendarEffect, CalendarKind};
pub use clock::{Clock, DAY, Step};
pub use cycle::Cycle;
pub use days::{Anchor, Holiday, Rule, SpecialDay, SpecialDays};
pub use decompose::{Decomposition, Options, decompose};
pub use precision::unweighted_share;
pub use scale::{Scale, Transform};
pub use values::{ValueKind, Values};

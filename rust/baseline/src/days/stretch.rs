//! Learning the stretches of weeks that start and end on the same dates each year, as a summer
//! closure does. A yearly pattern would smear their edges.

use chrono::Datelike;
use timegrain_numerics::linear::mean;
use timegrain_numerics::robust::moving_median;

use super::daily::Daily;
use super::departures::Departures;
use super::{Anchor, Rule};
use crate::clock::date;
use crate::cycle::{YEAR_SLOTS, slot_in_year};

/// An edge is the mean of so many days less that of as many before them.
const EDGE_WIDTH: usize = 4;
/// It is judged against the median of those within so many days, which is what a steep season gives.
/// A true edge moves under a third of them.
const SLOPE_REACH: usize = 3 * EDGE_WIDTH;
/// The days of a stretch. A shorter one is learnt day by day, and a longer one is a season.
const LENGTHS: std::ops::RangeInclusive<usize> = 12..=125;
/// The evidence that each of the two edges needs: for both, the 0.1% point for the best of all pairs.
const THRESHOLD: f64 = 4.0;
/// The smaller edge is at least this share of the larger.
const LEAST_EDGE_SHARE: f64 = 0.5;
/// Any year without a leap day, as the days from the start of 1970 to its first.
const COMMON_YEAR_START: i64 = 0;

/// Consecutive dates with about one effect.
#[derive(Debug, Clone)]
pub(crate) struct Stretch {
    /// One for each date.
    pub rules: Vec<Rule>,
    /// The mean size of its edges, in the units of the residuals.
    pub size: f64,
}

/// What happens at the start of one date, over all the years.
#[derive(Clone, Copy, Default)]
struct Edge {
    size: f64,
    /// The standardised sum of the years' scores.
    evidence: f64,
}

/// The stretches that these residuals bear out, none of which overlap.
pub(super) fn recurring_stretches(daily: &Daily, least_scale: f64) -> Vec<Stretch> {
    let edges = edges(daily, least_scale);
    let is_sharpest = |&slot: &usize| {
        let around =
            (0..=2 * EDGE_WIDTH).map(|i| (slot + YEAR_SLOTS + i - EDGE_WIDTH) % YEAR_SLOTS);
        edges[slot].evidence.abs() > THRESHOLD
            && around.into_iter().all(|other| edges[other].size / edges[slot].size <= 1.0)
    };
    let sharp: Vec<usize> = (0..YEAR_SLOTS).filter(is_sharpest).collect();

    let length = |first: usize, end: usize| (end + YEAR_SLOTS - first) % YEAR_SLOTS;
    let mut pairs: Vec<[usize; 2]> =
        (0..sharp.len()).map(|i| [sharp[i], sharp[(i + 1) % sharp.len()]]).collect();
    pairs.sort_by_key(|&[first, end]| length(first, end));
    let mut used = Vec::new();
    let mut stretches = Vec::new();
    for [first, end] in pairs {
        let ratio = -edges[first].size / edges[end].size;
        let edges_match = ratio.min(ratio.recip()) >= LEAST_EDGE_SHARE;
        if !edges_match || used.contains(&first) || used.contains(&end) {
            continue;
        }
        used.extend([first, end]);
        if LENGTHS.contains(&length(first, end)) {
            let size = 0.5 * (edges[first].size - edges[end].size);
            stretches.push(Stretch { rules: date_rules(first, length(first, end)), size });
        }
    }
    stretches
}

/// The edge at each slot of the year.
fn edges(daily: &Daily, least_scale: f64) -> Vec<Edge> {
    // A median keeps the edges, and takes out the single days.
    let values = moving_median(&daily.means, 1);
    let difference = |days: &[f64]| mean(&days[EDGE_WIDTH..]) - mean(&days[..EDGE_WIDTH]);
    let differences: Vec<f64> = values.windows(2 * EDGE_WIDTH).map(difference).collect();
    let departures = Departures::from_median(&differences, SLOPE_REACH, least_scale);
    let mut edges = vec![Edge::default(); YEAR_SLOTS];
    let mut counts = vec![0.0; YEAR_SLOTS];
    for (i, (size, score)) in differences.iter().zip(departures.scores()).enumerate() {
        // After a weekend without rows, the edge may lie at any date since the last row.
        for day in daily.days[i + EDGE_WIDTH - 1] + 1..=daily.days[i + EDGE_WIDTH] {
            let slot = slot_in_year(day);
            edges[slot].size += size;
            edges[slot].evidence += score;
            counts[slot] += 1.0;
        }
    }
    for (edge, count) in edges.iter_mut().zip(counts) {
        edge.size /= f64::max(count, 1.0);
        edge.evidence /= f64::max(count, 1.0).sqrt();
    }
    edges
}

/// The rules for so many dates from a slot of the year, and for a leap day among them.
fn date_rules(first_slot: usize, length: usize) -> Vec<Rule> {
    let mut rules = Vec::new();
    for slot in first_slot..first_slot + length {
        let date = date(COMMON_YEAR_START + slot as i64);
        rules.push(Rule {
            anchor: Anchor::Date { month: date.month(), day: date.day() },
            offset: 0,
        });
        if (date.month(), date.day()) == (2, 28) {
            rules.push(Rule { anchor: Anchor::Date { month: 2, day: 29 }, offset: 0 });
        }
    }
    rules
}

//! Robust estimates of a standard deviation, in lanes.

use timegrain_base::real::{Real, lane_of};
use timegrain_base::vectorized;

use super::linear::{dot, mean};

/// One over the normal distribution's upper quartile, to four digits. It makes the median absolute
/// deviation estimate the standard deviation of normal data.
const MAD_TO_DEVIATION: f64 = 1.483;

/// [`trimmed_deviation`] drops one value in this many.
const TRIM_ONE_IN: usize = 20;

// The constants below steer the search for a threshold. They affect its speed, and not the order
// statistics that come of it.

/// The search gives up after this many passes over the values, and leaves the rest to selection.
const MAX_PASSES: usize = 12;

/// A new threshold lies at least this share of the way along the bracket, so that the bracket
/// always narrows.
const MIN_SHARE: f64 = 0.02;

/// A new threshold lies at most this share of the way along the bracket, for the same reason.
const MAX_SHARE: f64 = 0.98;

/// The end of the bracket that stays has its weight multiplied by this, which keeps the search from
/// creeping up on the answer from one side.
const STALE_END_WEIGHT: f64 = 0.7;

/// The median absolute deviation from the median, scaled to estimate a normal standard deviation.
///
/// `scratch` is overwritten. Passing the same one again saves an allocation.
pub fn median_absolute_deviation<V: Real>(values: &[V], scratch: &mut Vec<V>) -> V {
    vectorized!(V, {
        let centre = median(values);
        absolute_deviations(values, centre, scratch);
        V::of(MAD_TO_DEVIATION) * median(scratch)
    })
}

/// The sample standard deviation without the `floor(n / 20)` values that are largest in size.
///
/// Values that tie with the largest one kept are kept too. `scratch` is overwritten.
pub fn trimmed_deviation<V: Real>(values: &[V], scratch: &mut Vec<V>) -> V {
    vectorized!(V, {
        absolute_deviations(values, V::zero(), scratch);
        let n_trimmed = values.len() / TRIM_ONE_IN;
        let largest_kept = order_statistics(scratch, values.len() - n_trimmed).at_rank;

        let mut count = V::zero();
        let mut sum = V::zero();
        let mut sum_of_squares = V::zero();
        for &value in values {
            let kept = largest_kept.if_less(value.abs(), V::zero(), V::one());
            count += kept;
            sum = sum.plus_product(kept, value);
            sum_of_squares = sum_of_squares.plus_product(kept * value, value);
        }
        ((sum_of_squares - sum * sum / count) / (count - V::one())).sqrt()
    })
}

/// Writes the distance of each value from `centre`.
#[inline(always)]
fn absolute_deviations<V: Real>(values: &[V], centre: V, deviations: &mut Vec<V>) {
    deviations.resize(values.len(), V::zero());
    for (deviation, &value) in deviations.iter_mut().zip(values) {
        *deviation = (value - centre).abs();
    }
}

/// The middle value, or the mean of the middle two.
#[inline(always)]
fn median<V: Real>(values: &[V]) -> V {
    let middle = order_statistics(values, values.len().div_ceil(2));
    if values.len() % 2 == 1 { middle.at_rank } else { V::of(0.5) * (middle.at_rank + middle.next) }
}

/// Two values that are neighbours in sorted order.
struct OrderStatistics<V> {
    /// The value with the rank asked for.
    at_rank: V,
    /// The value with the next rank, or infinity if there is none.
    next: V,
}

/// The values with ranks `rank` and `rank + 1`, where the smallest has rank 1.
///
/// Lanes cannot partition, but they count quickly. So this searches for a threshold with exactly
/// `rank` values below it, and falls back on selection in the lanes where it finds none.
fn order_statistics<V: Real>(values: &[V], rank: usize) -> OrderStatistics<V> {
    vectorized!(V, {
        let Search { threshold, failed } = if V::LANES > 1 {
            search_threshold(values, rank)
        } else {
            Search { threshold: V::zero(), failed: V::one() }
        };

        let mut at_rank = V::of(f64::NEG_INFINITY);
        let mut next = V::of(f64::INFINITY);
        for &value in values {
            at_rank = at_rank.at_least(value.if_less(threshold, value, V::of(f64::NEG_INFINITY)));
            next = next.at_most(value.if_less(threshold, V::of(f64::INFINITY), value));
        }

        for lane in (0..V::LANES).filter(|&lane| failed.lanes()[lane] > 0.0) {
            let mut lane_values = lane_of(values, lane);
            let (_, selected, larger) =
                lane_values.select_nth_unstable_by(rank - 1, f64::total_cmp);
            at_rank.lanes_mut()[lane] = *selected;
            next.lanes_mut()[lane] = larger.iter().copied().fold(f64::INFINITY, f64::min);
        }
        OrderStatistics { at_rank, next }
    })
}

/// The outcome of [`search_threshold`].
struct Search<V> {
    /// The last threshold tried.
    threshold: V,
    /// Flags the lanes where it has too many values below it, or too few.
    failed: V,
}

/// One end of the interval in which a threshold is sought.
struct BracketEnd<V> {
    position: V,
    /// The number of values below `position` less the number wanted, guessed or weighted down.
    excess: V,
}

/// Seeks a threshold with exactly `rank` values below it, by the method of false position.
#[inline(always)]
fn search_threshold<V: Real>(values: &[V], rank: usize) -> Search<V> {
    let length = V::of(values.len() as f64);
    let rank = V::of(rank as f64);
    let centre = mean(values);
    let variance = dot::<V, V>(values, values) / length - centre * centre;
    let two_deviations = V::of(2.0) * variance.sqrt();

    // The first guess is that the values lie from two deviations below their mean to four above.
    let mut low = BracketEnd { position: centre - two_deviations, excess: -rank };
    let mut high =
        BracketEnd { position: centre + two_deviations + two_deviations, excess: length - rank };
    let mut threshold = centre;
    let mut searching = V::one();
    for _ in 0..MAX_PASSES {
        let share = low.excess / (low.excess - high.excess);
        let share = share.at_least(V::of(MIN_SHARE)).at_most(V::of(MAX_SHARE));
        let candidate = low.position.plus_product(share, high.position - low.position);
        threshold = searching.choose(candidate, threshold);

        let mut excess = -rank;
        for &value in values {
            excess += value.below(threshold);
        }
        searching = V::zero().below(excess.abs());
        if !searching.any() {
            break;
        }

        let too_low = excess.below(V::zero());
        low.position = too_low.choose(threshold, low.position);
        low.excess = too_low.choose(excess, low.excess * V::of(STALE_END_WEIGHT));
        high.position = too_low.choose(high.position, threshold);
        high.excess = too_low.choose(high.excess * V::of(STALE_END_WEIGHT), excess);
    }
    Search { threshold, failed: searching }
}

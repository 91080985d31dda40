//! Robust estimates of a standard deviation, in lanes.

use super::linear::{dot, mean};
use super::real::{Real, lane_of, vectorized};

/// 1.483 times the median absolute deviation from the median.
pub fn median_absolute_deviation<V: Real>(values: &[V], scratch: &mut Vec<V>) -> V {
    vectorized!(V, {
        let centre = median(values);
        absolute_deviations(values, centre, scratch);
        V::of(1.483) * median(scratch)
    })
}

/// The sample standard deviation without the `floor(n / 20)` values largest in size. Values
/// that tie with the largest one kept are kept too.
pub fn trimmed_deviation<V: Real>(values: &[V], scratch: &mut Vec<V>) -> V {
    vectorized!(V, {
        absolute_deviations(values, V::zero(), scratch);
        let (cut, _) = neighbours(scratch, values.len() - values.len() / 20);
        let (mut count, mut total, mut squares) = (V::zero(), V::zero(), V::zero());
        for &value in values {
            let kept = cut.if_less(value.abs(), V::zero(), V::one());
            count += kept;
            total = total.plus_product(kept, value);
            squares = squares.plus_product(kept * value, value);
        }
        ((squares - total * total / count) / (count - V::one())).sqrt()
    })
}

#[inline(always)]
fn absolute_deviations<V: Real>(values: &[V], centre: V, deviations: &mut Vec<V>) {
    deviations.resize(values.len(), V::zero());
    for (deviation, &value) in deviations.iter_mut().zip(values) {
        *deviation = (value - centre).abs();
    }
}

#[inline(always)]
fn median<V: Real>(values: &[V]) -> V {
    let (lower, upper) = neighbours(values, values.len().div_ceil(2));
    if values.len() % 2 == 1 { lower } else { V::of(0.5) * (lower + upper) }
}

/// The largest of the `rank` smallest values, and the smallest of the rest.
///
/// Lanes cannot partition, but they count quickly. So search for a threshold with exactly
/// `rank` values below it, and fall back on selection where ties leave none.
fn neighbours<V: Real>(values: &[V], rank: usize) -> (V, V) {
    vectorized!(V, {
        let (threshold, missed) =
            if V::LANES > 1 { separate(values, rank) } else { (V::zero(), V::one()) };
        let (mut lower, mut upper) = (V::of(f64::NEG_INFINITY), V::of(f64::INFINITY));
        for &value in values {
            lower = lower.at_least(value.if_less(threshold, value, V::of(f64::NEG_INFINITY)));
            upper = upper.at_most(value.if_less(threshold, V::of(f64::INFINITY), value));
        }
        for lane in (0..V::LANES).filter(|&lane| missed.lanes()[lane] > 0.0) {
            let mut column = lane_of(values, lane);
            let (_, last, rest) = column.select_nth_unstable_by(rank - 1, f64::total_cmp);
            lower.lanes_mut()[lane] = *last;
            upper.lanes_mut()[lane] = rest.iter().copied().fold(f64::INFINITY, f64::min);
        }
        (lower, upper)
    })
}

/// A threshold with `rank` values below it, and a flag on the lanes where none was found.
#[inline(always)]
fn separate<V: Real>(values: &[V], rank: usize) -> (V, V) {
    let (length, rank) = (V::of(values.len() as f64), V::of(rank as f64));
    let centre = mean(values);
    let reach = V::of(2.0) * (dot::<V, V>(values, values) / length - centre * centre).sqrt();
    // Each end of the bracket, with its count of values below less `rank`; first guesses.
    let (mut low, mut low_excess) = (centre - reach, -rank);
    let (mut high, mut high_excess) = (centre + reach + reach, length - rank);
    let (mut threshold, mut searching) = (centre, V::one());
    for _ in 0..12 {
        let share =
            (low_excess / (low_excess - high_excess)).at_least(V::of(0.02)).at_most(V::of(0.98));
        threshold = searching.choose(low.plus_product(share, high - low), threshold);
        let mut excess = -rank;
        for &value in values {
            excess += value.below(threshold);
        }
        searching = V::zero().below(excess.abs());
        if !searching.any() {
            break;
        }
        // The end that stays is given less weight, lest the search creep up from one side.
        let short = excess.below(V::zero());
        (low, low_excess) =
            (short.choose(threshold, low), short.choose(excess, low_excess * V::of(0.7)));
        (high, high_excess) =
            (short.choose(high, threshold), short.choose(high_excess * V::of(0.7), excess));
    }
    (threshold, searching)
}

//! Aggregating periods that straddle the new units, as weeks straddle months.
//!
//! Each value is taken to hold evenly throughout its period.

use timegrain_base::{Result, require};
use timegrain_series::How;

/// Values of periods that are in order and do not overlap. Time is counted in any whole ticks.
pub struct Periods<'a> {
    /// The value of each period, or NaN.
    pub values: &'a [f64],
    /// The first tick of each.
    pub starts: &'a [i64],
    /// The tick after the last of each.
    pub ends: &'a [i64],
}

/// What falls in each unit.
pub struct Shared {
    /// Its total or its mean. That is NaN if no period reaches it, or one whose value is NaN.
    pub values: Vec<f64>,
    /// The share of its ticks that lie in a period.
    pub coverage: Vec<f64>,
}

/// Returns the total or the mean of each unit between consecutive `edges`, in which each period
/// counts for the ticks that it has there.
///
/// # Errors
///
/// Fails unless `how` is a sum or a mean and each period and unit has a length, or if a total
/// overflows.
///
/// # Examples
///
/// ```
/// use timegrain_grains::sharing::{Periods, share};
/// use timegrain_series::How;
///
/// let weeks = Periods { values: &[70.0, 140.0], starts: &[0, 7], ends: &[7, 14] };
/// assert_eq!(share(&weeks, &[0, 10, 14], How::Sum)?.values, [130.0, 80.0]);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub fn share(periods: &Periods, edges: &[i64], how: How) -> Result<Shared> {
    let Periods { values, starts, ends } = *periods;
    require!(matches!(how, How::Sum | How::Mean), "only sums and means can be shared");
    require!(
        starts.len() == values.len()
            && ends.len() == values.len()
            && starts.iter().zip(ends).all(|(start, end)| start < end)
            && edges.is_sorted_by(|earlier, later| earlier < later),
        "each period and each unit must end after it starts"
    );
    let mut shared = Shared { values: Vec::new(), coverage: Vec::new() };
    let mut first = 0;
    for unit in edges.windows(2) {
        while first < values.len() && ends[first] <= unit[0] {
            first += 1;
        }
        let inside = (first..values.len()).take_while(|&t| starts[t] < unit[1]);
        let overlap = |t: usize| (ends[t].min(unit[1]) - starts[t].max(unit[0])) as f64;
        let covered: f64 = inside.clone().map(overlap).sum();
        let whole = |t: usize| if how == How::Sum { (ends[t] - starts[t]) as f64 } else { covered };
        let value: f64 = inside.map(|t| part_of(values[t], overlap(t), whole(t))).sum();
        require!(!value.is_infinite(), "the totals of x overflow; rescale x");
        shared.values.push(if covered > 0.0 { value } else { f64::NAN });
        shared.coverage.push(covered / (unit[1] - unit[0]) as f64);
    }
    Ok(shared)
}

/// Returns `part / whole` of a value. All of it is exactly the value, and 3/7 of 70 exactly 30.
fn part_of(value: f64, part: f64, whole: f64) -> f64 {
    if part == whole { value } else { value / whole * part }
}

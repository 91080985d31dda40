//! Measures of centre and spread that a few outliers do not move, overall and in moving windows.

/// The median absolute value of a standard Gaussian variable.
pub const GAUSSIAN_MEDIAN_SIZE: f64 = 0.674_489_75;
/// Values beyond so many standard deviations are trimmed or clipped. Three keeps nine tenths of the
/// efficiency of the plain standard deviation.
pub const CUTOFF: f64 = 3.0;
/// The variance of a standard Gaussian variable, given that it lies within the cutoff.
const TRIMMED_VARIANCE: f64 = 0.973_337;
/// The variance of a standard Gaussian variable that is clipped at the cutoff.
const CLIPPED_VARIANCE: f64 = 0.995_007;
/// A local scale can grow by a factor of the cutoff in each round, so to 81 times the overall one.
const ROUNDS: usize = 4;

/// The value below which this share of the values lies, or NaN if there are none. It reorders them.
pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    if values.is_empty() {
        return f64::NAN;
    }
    let position = share * (values.len() - 1) as f64;
    let fraction = position.fract();
    let (_, &mut below, larger) = values.select_nth_unstable_by(position as usize, f64::total_cmp);
    if fraction == 0.0 {
        return below;
    }
    let above = larger.iter().copied().fold(f64::INFINITY, f64::min);
    below + fraction * (above - below)
}

/// The median, or NaN if there are no values.
pub fn median(values: &[f64]) -> f64 {
    quantile(&mut values.to_vec(), 0.5)
}

/// The standard deviation about zero of all but the outliers. It is zero if most values are.
///
/// # Examples
///
/// ```
/// let deviation = timegrain_numerics::robust::deviation(&[1.0, -1.0, 1.0, -1.0, 500.0]);
/// assert!((deviation - 1.0).abs() < 0.02);
/// ```
pub fn deviation(values: &[f64]) -> f64 {
    if values.is_empty() {
        return 0.0;
    }
    let mut sizes: Vec<f64> = values.iter().map(|value| value.abs()).collect();
    let mut scale = quantile(&mut sizes, 0.5) / GAUSSIAN_MEDIAN_SIZE;
    for _ in 0..ROUNDS {
        scale = trimmed_variance(&sizes, scale).sqrt();
    }
    scale
}

/// The variance about zero of the values within [`CUTOFF`] times `scale`, or NaN if there are none.
/// It allows for the tails that this cuts from a Gaussian law.
pub fn trimmed_variance(values: &[f64], scale: f64) -> f64 {
    let mut sum_of_squares = 0.0;
    let mut count = 0.0;
    for value in values.iter().filter(|value| value.abs() <= CUTOFF * scale) {
        sum_of_squares += value * value;
        count += 1.0;
    }
    sum_of_squares / count / TRIMMED_VARIANCE
}

/// The standard deviation about zero within `reach` positions of each value, or `least` if that is
/// more. A lone outlier hardly raises it, while a volatile stretch does.
pub fn local_deviations(values: &[f64], reach: usize, least: f64) -> Vec<f64> {
    let least_variance = least * least;
    let mut variances = vec![least_variance; values.len()];
    for _ in 0..ROUNDS {
        let mut is_clipped = false;
        for (variance, value) in variances.iter_mut().zip(values) {
            let limit = CUTOFF * CUTOFF * *variance;
            is_clipped |= value * value > limit;
            *variance = (value * value).min(limit) / CLIPPED_VARIANCE;
        }
        variances = moving_average(&variances, 2 * reach + 1);
        for variance in &mut variances {
            *variance = variance.max(least_variance);
        }
        if !is_clipped {
            break;
        }
    }
    variances.into_iter().map(f64::sqrt).collect()
}

/// The mean of the `width` values around each. Near an end, the window stays inside the series.
/// An even width is centred by giving half a weight to one more value on either side.
pub fn moving_average(values: &[f64], width: usize) -> Vec<f64> {
    let n = values.len();
    let width = width.clamp(1, n.max(1));
    let mut totals = Vec::with_capacity(n + 1);
    let mut total = 0.0;
    totals.push(total);
    for value in values {
        total += value;
        totals.push(total);
    }
    let window_total = |start: usize| {
        let start = start.min(n - width);
        totals[start + width] - totals[start]
    };
    let factor = 0.5 / width as f64;
    let average = |t: usize| {
        let earlier = window_total(t.saturating_sub(width / 2));
        let later = window_total(t.saturating_sub((width - 1) / 2));
        factor * (earlier + later)
    };
    // Away from the ends no window is moved, and that loop has no branches.
    let margin = (width / 2).min(n);
    let mut averages: Vec<f64> = Vec::with_capacity(n);
    averages.extend((0..margin).map(average));
    let shift = 1 - width % 2;
    let inner = |totals: &[f64]| {
        factor * ((totals[width] - totals[0]) + (totals[width + shift] - totals[shift]))
    };
    averages.extend(totals.windows(width + shift + 1).map(inner));
    averages.extend((averages.len()..n).map(average));
    averages
}

/// The median of the values within `reach` positions of each. Near an end, the window stays inside
/// the series.
pub fn moving_median(values: &[f64], reach: usize) -> Vec<f64> {
    let n = values.len();
    let width = 2 * reach + 1;
    if n <= width {
        return vec![median(values); n];
    }
    if reach == 2 {
        let mut medians = Vec::with_capacity(n);
        medians.resize(reach, median_of_five(values));
        medians.extend(values.windows(width).map(median_of_five));
        medians.resize(n, median_of_five(&values[n - width..]));
        return medians;
    }
    let mut sorted = values[..width].to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let mut medians = vec![sorted[reach]; reach + 1];
    for (&leaving, &entering) in values.iter().zip(&values[width..]) {
        // The new value takes the old one's place, and then moves to its own.
        let mut place = sorted.iter().filter(|&&value| value < leaving).count();
        while place + 1 < width && sorted[place + 1] < entering {
            sorted[place] = sorted[place + 1];
            place += 1;
        }
        while place > 0 && sorted[place - 1] > entering {
            sorted[place] = sorted[place - 1];
            place -= 1;
        }
        sorted[place] = entering;
        medians.push(sorted[reach]);
    }
    medians.resize(n, sorted[reach]);
    medians
}

/// The median of the first five values, without a branch.
#[inline(always)]
fn median_of_five(values: &[f64]) -> f64 {
    let smaller = |a: f64, b: f64| if a < b { a } else { b };
    let larger = |a: f64, b: f64| if a < b { b } else { a };
    // The least and the greatest of the first four cannot be the median.
    let low = larger(smaller(values[0], values[1]), smaller(values[2], values[3]));
    let high = smaller(larger(values[0], values[1]), larger(values[2], values[3]));
    larger(smaller(low, high), smaller(larger(low, high), values[4]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Purpose, Streams};

    fn gaussian(n: usize) -> Vec<f64> {
        let mut values = vec![0.0; n];
        Streams::<f64>::new(0, Purpose::Series, 0).fill_normal(&mut values);
        values
    }

    #[test]
    fn a_moving_median_is_the_median_of_each_window() {
        let values: Vec<f64> = gaussian(200).iter().map(|value| (3.0 * value).round()).collect();
        for reach in [0, 1, 2, 17] {
            for (t, &found) in moving_median(&values, reach).iter().enumerate() {
                let start = t.saturating_sub(reach).min(values.len() - 2 * reach - 1);
                assert_eq!(found, median(&values[start..=start + 2 * reach]));
            }
        }
    }

    #[test]
    fn a_moving_average_removes_a_cycle_and_keeps_a_line() {
        for width in [4, 7] {
            let cycle = |t: usize| (t % width) as f64 - 0.5 * (width - 1) as f64;
            let values: Vec<f64> = (0..40).map(|t| t as f64 + cycle(t)).collect();
            let averages = moving_average(&values, width);
            assert!((width..40 - width).all(|t| (averages[t] - t as f64).abs() < 1e-12));
        }
    }

    #[test]
    fn a_local_deviation_follows_a_burst_but_not_a_spike() {
        let mut values = gaussian(20_000);
        assert!((deviation(&values) - 1.0).abs() < 0.02);
        values[500] = 1e6;
        values[1000..1200].iter_mut().for_each(|value| *value *= 10.0);
        let local = local_deviations(&values, 20, 1.0);
        assert!(local[500] < 1.5 && local[1100] > 7.0);
    }
}

//! A first guess at many steps at once. Together they make a series look like a random walk, and
//! then none is significant by itself.

use timegrain_arima::fit::{fit_sample, sample_for};
use timegrain_arima::select::Form;
use timegrain_base::interruption::checkpoint;
use timegrain_base::{Result, Runtime};
use timegrain_numerics::linear::{dot, mean, subtract_multiple};
use timegrain_series::{Effect, Observed, Shape};

const MOST_STEPS: usize = 60;
/// A step must lower the sum of squares by this many long-run variances of the noise.
const THRESHOLD: f64 = 8.0;

pub(super) fn steps(x: &Observed, form: &Form, runtime: &Runtime) -> Result<Vec<Effect>> {
    let positions: Vec<usize> = (0..x.values.len()).filter(|&t| x.is_present(t)).collect();
    let values = levels(x, form, &positions, runtime)?;
    let splits = splits(&values, MOST_STEPS.min(values.len() / 8));
    let mut count = splits.len();
    let places = |count: usize| {
        let mut places: Vec<usize> = splits[..count].iter().map(|split| split.1).collect();
        places.sort_unstable();
        places
    };
    // Fewer steps leave more persistent noise, which in turn supports fewer steps.
    for _ in 0..3 {
        let (mut residuals, mut start) = (values.clone(), 0);
        for end in places(count).into_iter().chain([values.len()]) {
            let level = mean(&values[start..end]);
            residuals[start..end].iter_mut().for_each(|value| *value -= level);
            start = end;
        }
        let squares: f64 = dot(&residuals, &residuals);
        let persistence = (dot::<f64, f64>(&residuals, &residuals[1..]) / squares).max(0.0);
        let long_run = squares / values.len() as f64 * (1.0 + persistence) / (1.0 - persistence);
        count = splits[..count]
            .iter()
            .take_while(|split| split.0 > THRESHOLD * long_run + 1e-20)
            .count();
    }
    Ok(places(count)
        .into_iter()
        .map(|i| Effect { shape: Shape::Step, position: positions[i] })
        .collect())
}

/// The values at `positions` as levels of one fine step, less their regression and their
/// seasonal means, and of unit size.
fn levels(x: &Observed, form: &Form, positions: &[usize], runtime: &Runtime) -> Result<Vec<f64>> {
    let mut all = x.values.to_vec();
    if !x.regressors.is_empty() {
        let sample = sample_for(
            &x.with_trend_and_effects(form.has_trend, &[]),
            form.order,
            form.has_mean,
            1,
        )?;
        let effect = x.regression_steps(&fit_sample(&sample, form.order, runtime)?.fit.beta);
        subtract_multiple(&mut all, 1.0, &x.timing.observe(&effect, x.values.len()));
    }
    let mut values: Vec<f64> =
        positions.iter().map(|&t| all[t] / x.timing.grain(t).level_response()).collect();
    let order = form.order;
    let span = x
        .timing
        .common_grain()
        .filter(|_| order.seasonal_p + order.seasonal_d + order.seasonal_q > 0);
    let period = span.map_or(1, |grain| (order.period / grain.span).max(1));
    let mut seasons = vec![(0.0, 0.0); period];
    for (&t, value) in positions.iter().zip(&values) {
        seasons[t % period] = (seasons[t % period].0 + value, seasons[t % period].1 + 1.0);
    }
    positions
        .iter()
        .zip(&mut values)
        .for_each(|(&t, value)| *value -= seasons[t % period].0 / seasons[t % period].1);
    let size =
        (dot::<f64, f64>(&values, &values) / values.len() as f64).sqrt().max(f64::MIN_POSITIVE);
    Ok(values.iter().map(|value| value / size).collect())
}

/// Up to `most` splits with their gains, strongest first, by seeded binary segmentation: the best
/// split of each of O(n) overlapping intervals is taken unless an earlier one lies inside it.
fn splits(values: &[f64], most: usize) -> Vec<(f64, usize)> {
    let (n, mut sums) = (values.len(), vec![0.0]);
    values.iter().for_each(|value| sums.push(sums[sums.len() - 1] + value));
    let (mut intervals, mut length) = (Vec::new(), n);
    while length >= 4 {
        for start in (0..n - length).step_by(length / 3).chain([n - length]) {
            checkpoint(4 * length);
            let level = (sums[start + length] - sums[start]) / length as f64;
            let gain = |before: usize| {
                let excess = sums[start + before] - sums[start] - level * before as f64;
                (
                    excess * excess * length as f64 / (before * (length - before)) as f64,
                    start + before,
                )
            };
            intervals.extend(
                (2..length - 1)
                    .map(gain)
                    .max_by(|a, b| a.0.total_cmp(&b.0))
                    .map(|best| (best, start, start + length)),
            );
        }
        length = length * 2 / 3;
    }
    intervals.sort_unstable_by(|a, b| {
        checkpoint(1);
        b.0.0.total_cmp(&a.0.0)
    });
    let mut taken: Vec<(f64, usize)> = Vec::new();
    for (best, start, end) in intervals {
        if taken.len() < most && taken.iter().all(|&(_, split)| split <= start || split >= end) {
            taken.push(best);
        }
    }
    taken
}

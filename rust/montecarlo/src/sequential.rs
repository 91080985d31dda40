//! P-values from draws that stop once the verdict is clear.

use super::verdict::{count_exceedances, pvalue};

/// Drawing stops when this many draws have reached the statistic (Besag and Clifford 1991).
const EXCEEDANCES_TO_STOP: usize = 10;
/// A p-value is clearly below a level if, at that level, so few draws would reach the statistic with
/// at most this chance. With none, that takes five times the draws that the level needs.
const RISK_OF_STOPPING: f64 = 0.0068;
/// The far tail is extrapolated from this many of the largest draws. More would fix its scale
/// better, but would reach into the body of the distribution.
const TAIL_DRAWS: usize = 50;
/// With fewer draws than this, the largest are too great a share of them to count as a tail.
const LEAST_DRAWS_TO_EXTRAPOLATE: usize = 10 * TAIL_DRAWS;

/// When drawing may stop before all the replications are made.
#[derive(Debug, Clone, Copy)]
pub struct Stopping {
    /// The observed statistic. Drawing stops once enough draws have reached it.
    pub statistic: f64,
    /// The number of draws that are made in any case.
    pub least_draws: usize,
    /// If given, drawing also stops once the p-value is clearly below this level.
    pub alpha: Option<f64>,
}

impl Stopping {
    /// Whether drawing stops after `n_draws`, of which so many `exceedances` reached the statistic.
    pub(super) fn is_reached(&self, n_draws: usize, exceedances: usize) -> bool {
        if exceedances >= EXCEEDANCES_TO_STOP {
            return n_draws >= self.least_draws;
        }
        // The statistic counts as one draw more.
        let expected = |alpha: f64| alpha * (n_draws + 1) as f64;
        self.alpha
            .is_some_and(|alpha| poisson_cdf(exceedances, expected(alpha)) <= RISK_OF_STOPPING)
    }
}

/// The chance that a Poisson variable with this mean is at most `count`.
fn poisson_cdf(count: usize, mean: f64) -> f64 {
    let mut term = (-mean).exp();
    let mut total = term;
    for k in 1..=count {
        term *= mean / k as f64;
        total += term;
    }
    total
}

/// The p-value of `statistic`, from draws that either stopped early or ran out first.
///
/// If they ran out, the p-value is extrapolated from the largest draws. The squared statistic is
/// then given an exponential tail or, if the noise has `heavy_tails`, a power law.
pub fn sequential_pvalue(statistic: f64, draws: &[f64], heavy_tails: bool) -> f64 {
    let mut exceedances = (0..draws.len()).filter(|&i| draws[i] >= statistic);
    if let Some(last) = exceedances.nth(EXCEEDANCES_TO_STOP - 1) {
        return EXCEEDANCES_TO_STOP as f64 / (last + 1) as f64;
    }
    let counted = pvalue(count_exceedances(statistic, draws), draws.len());
    if draws.len() < LEAST_DRAWS_TO_EXTRAPOLATE {
        return counted;
    }
    let extrapolated = extrapolated_pvalue(statistic, draws, heavy_tails);
    if extrapolated.is_nan() { counted } else { extrapolated.max(f64::MIN_POSITIVE) }
}

/// The chance that a further draw reaches `statistic`, if the excesses of the largest draws over
/// the next one are exponential.
fn extrapolated_pvalue(statistic: f64, draws: &[f64], heavy_tails: bool) -> f64 {
    let mut ranked = draws.to_vec();
    let (tail, &mut threshold, _) =
        ranked.select_nth_unstable_by(TAIL_DRAWS, |a, b| b.total_cmp(a));
    let excess = |value: f64| {
        if heavy_tails { (value / threshold).ln() } else { value * value - threshold * threshold }
    };
    let total_excess: f64 = tail.iter().map(|&draw| excess(draw)).sum();
    // This is the chance for a draw within the tail, whatever the scale of the exponential.
    let within_tail = (1.0 + excess(statistic) / total_excess).powi(-(TAIL_DRAWS as i32));
    within_tail * (TAIL_DRAWS + 1) as f64 / (draws.len() + 1) as f64
}

//! P-values from draws that stop once the verdict is clear.

use super::verdict::{count_exceedances, pvalue};

/// Drawing stops when this many draws have reached the statistic (Besag and Clifford 1991).
const EXCEEDANCES_TO_STOP: usize = 10;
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
    /// Drawing also stops after so many draws, if none of them has reached the statistic.
    pub enough_without_exceedance: Option<usize>,
}

impl Stopping {
    /// Whether drawing stops after `n_draws`, of which so many `exceedances` reached the statistic.
    pub(super) fn is_reached(&self, n_draws: usize, exceedances: usize) -> bool {
        if exceedances == 0 {
            self.enough_without_exceedance == Some(n_draws)
        } else {
            exceedances >= EXCEEDANCES_TO_STOP && n_draws >= self.least_draws
        }
    }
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

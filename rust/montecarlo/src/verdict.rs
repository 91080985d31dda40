//! Monte Carlo p-values and critical values, from a fixed number of draws.

/// A statistic judged against its simulated null distribution.
///
/// # Examples
///
/// ```
/// use timegrain_montecarlo::Verdict;
///
/// let draws: Vec<f64> = (1..=99).map(f64::from).collect();
/// let verdict = Verdict::new(98.5, &draws, 0.05).expect("there are draws");
/// assert_eq!(verdict.pvalue, 0.02);
/// assert_eq!(verdict.critical_value, 95.0);
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Verdict {
    /// The share of the draws that reach the statistic, with the statistic counted as a draw.
    pub pvalue: f64,
    /// The statistic exceeds this exactly when `pvalue <= alpha`. It is infinite if the draws are
    /// too few for that to happen.
    pub critical_value: f64,
}

impl Verdict {
    /// Judges `statistic` at the significance level `alpha`. It gives `None` without draws.
    pub fn new(statistic: f64, draws: &[f64], alpha: f64) -> Option<Self> {
        if draws.is_empty() {
            return None;
        }
        Some(Self {
            pvalue: pvalue(count_exceedances(statistic, draws), draws.len()),
            critical_value: critical_value(draws, alpha),
        })
    }
}

/// The number of draws at or above `statistic`.
pub(super) fn count_exceedances(statistic: f64, draws: &[f64]) -> usize {
    draws.iter().filter(|&&draw| draw >= statistic).count()
}

/// The p-value of a statistic that so many of `reps` draws have reached.
pub(super) fn pvalue(exceedances: usize, reps: usize) -> f64 {
    (1 + exceedances) as f64 / (1 + reps) as f64
}

/// The value that a statistic must exceed to have a p-value of at most `alpha`. It is infinite if
/// the draws are too few to give so small a p-value.
pub fn critical_value(draws: &[f64], alpha: f64) -> f64 {
    let reps = draws.len();
    let significant_counts = (0..reps).take_while(|&count| pvalue(count, reps) <= alpha);
    let Some(most_exceedances) = significant_counts.last() else {
        return f64::INFINITY;
    };
    let mut ranked = draws.to_vec();
    let (_, &mut critical_value, _) =
        ranked.select_nth_unstable_by(reps - 1 - most_exceedances, f64::total_cmp);
    critical_value
}

//! P-values from draws that stop once a statistic is plainly unremarkable.

/// Drawing stops when so many draws have reached the statistic (Besag and Clifford 1991).
pub(super) const ENOUGH: usize = 10;
/// The far tail is extrapolated from so many of the largest draws.
const TAIL: usize = 50;

/// For draws that stopped early, or that ran out first. In the latter case the squared statistic
/// is given an exponential tail or, if the noise has `heavy_tails`, a power law.
pub fn sequential_pvalue(statistic: f64, draws: &[f64], heavy_tails: bool) -> f64 {
    let above = draws.iter().filter(|&&draw| draw >= statistic).count();
    if above >= ENOUGH {
        return above as f64 / draws.len() as f64;
    }
    let (counted, mut sorted) = ((above + 1) as f64 / (draws.len() + 1) as f64, draws.to_vec());
    if draws.len() < 10 * TAIL {
        return counted;
    }
    let (top, &mut base, _) = sorted.select_nth_unstable_by(TAIL, |a, b| b.total_cmp(a));
    let excess = |x: f64| if heavy_tails { (x / base).ln() } else { x * x - base * base };
    // The chance of a further exponential value exceeding it, whatever the unknown scale.
    let beyond = (1.0 + excess(statistic) / top.iter().map(|&x| excess(x)).sum::<f64>())
        .powi(-(TAIL as i32));
    let pvalue = beyond * (TAIL + 1) as f64 / (draws.len() + 1) as f64;
    if pvalue.is_nan() { counted } else { pvalue.max(f64::MIN_POSITIVE) }
}

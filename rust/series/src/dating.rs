//! How surely a change is dated.

/// By how much the likelihood ratio at the true date may fall short of the largest, but for a
/// chance of `alpha`.
///
/// The shortfall is about the larger of two exponential variables of mean 2, one for each side
/// (Siegmund 1988).
pub fn date_shortfall(alpha: f64) -> f64 {
    -2.0 * (-(1.0 - alpha).sqrt()).ln_1p()
}

//! The innovations algorithm of Brockwell and Davis (1991), proposition 5.2.2.

use timegrain_base::{Result, Runtime, require};

/// Returns, for each of `n` values, a row with the weights of the latest innovations in its
/// prediction, and then the variance of its own innovation. The autocovariances start at lag 0, and
/// later ones are zero, so a row is as long as they are.
///
/// # Errors
///
/// Fails if no process has these autocovariances, or if the runtime interrupts it.
pub fn weights(autocovariances: &[f64], n: usize, runtime: &Runtime) -> Result<Vec<f64>> {
    require!(!autocovariances.is_empty(), "there must be a variance");
    let width = autocovariances.len();
    let n_lags = width - 1;
    let mut rows = vec![0.0; n * width];
    // The covariance of the present value with the innovation at each lag from 1.
    let mut covariances = vec![0.0; n_lags];
    for t in 0..n {
        runtime.check()?;
        let (earlier, later) = rows.split_at_mut(t * width);
        let reach = n_lags.min(t);
        let mut variance = autocovariances[0];
        for lag in (1..=reach).rev() {
            let row = &earlier[(t - lag) * width..][..width];
            let shared: f64 = row.iter().zip(&covariances[lag..reach]).map(|(a, b)| a * b).sum();
            let covariance = autocovariances[lag] - shared;
            covariances[lag - 1] = covariance;
            later[lag - 1] = covariance / row[n_lags];
            variance -= later[lag - 1] * covariance;
        }
        require!(
            variance > 0.0 && variance.is_finite(),
            "no process has these autocovariances: value {t} would have no variance of its own"
        );
        later[n_lags] = variance;
    }
    Ok(rows)
}

/// Returns the innovations of the values, given a row of `n_lags` weights for each.
///
/// # Errors
///
/// Fails if the weights do not suit the values.
pub fn filter(values: &[f64], weights: &[f64], n_lags: usize) -> Result<Vec<f64>> {
    require!(weights.len() == values.len() * n_lags, "each value needs a row of weights");
    let mut innovations: Vec<f64> = Vec::with_capacity(values.len());
    for (t, value) in values.iter().enumerate() {
        let row = &weights[t * n_lags..][..n_lags];
        let prediction: f64 = row.iter().zip(innovations.iter().rev()).map(|(a, b)| a * b).sum();
        innovations.push(value - prediction);
    }
    Ok(innovations)
}

//! How far a series bears out its weights.

use timegrain_base::Result;
use timegrain_series::Observed;

use crate::clock::Clock;
use crate::decompose::{Options, decompose};
use crate::model::Model;
use crate::sample::Sample;
use crate::stages::FEWEST_VALUES;

/// The share of the noise at weight 1 that the weights of a series do not explain.
///
/// The seasons, the special days and the regressors would pass for such noise, so they are first
/// taken out by a fit without weights.
///
/// # Errors
///
/// Fails where [`decompose`] does.
pub fn unweighted_share(x: &Observed, clock: &Clock, options: &Options) -> Result<f64> {
    let whole = || x.slice(0..x.values.len());
    let unweighted = Observed { weights: &[], ..whole() };
    let found = decompose(&unweighted, clock, &Options { longest_left_in: 0, ..*options })?;
    let mut noise = found.remainder;
    if !x.regressors.is_empty() {
        let remainder = Observed { values: &noise, weights: &[], ..whole() };
        let sample = Sample::new(&remainder, found.baseline.transform);
        if sample.len() >= FEWEST_VALUES + x.regressors.len() {
            let residuals = Model::plain(&sample).residuals();
            sample.rows.iter().zip(residuals).for_each(|(&row, residual)| noise[row] = residual);
        }
    }
    Ok(timegrain_series::unweighted_share(&noise, x.weights))
}

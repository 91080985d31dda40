//! The standard errors of totals of forecasts, whose errors go together.

use timegrain_base::{Result, Runtime, require};
use timegrain_numerics::linear::dot;

use crate::model::add_multiple;
use crate::spread::cumulative_squares;

/// How the errors of consecutive forecasts go together.
///
/// Each has two parts. One is a moving average of the innovations to come. The other is a multiple
/// of one error that all share, such as that of an estimated slope.
#[derive(Debug, Clone)]
pub struct Dependence {
    /// The weights of that moving average, from lag 0.
    pub psi: Vec<f64>,
    /// The share of each forecast's variance that is of the second part.
    pub shared: Vec<f64>,
}

/// A weighted sum of consecutive forecasts.
#[derive(Debug, Clone)]
pub struct Block {
    /// The position of the first.
    pub start: usize,
    /// The weight of each.
    pub weights: Vec<f64>,
}

impl Dependence {
    /// Returns the standard error of each block, from those of the forecasts.
    ///
    /// # Errors
    ///
    /// Fails if a block reaches beyond the forecasts, or if the runtime interrupts it.
    ///
    /// # Examples
    ///
    /// The first two errors of a random walk add up to twice one innovation, and once the next.
    ///
    /// ```
    /// use timegrain_base::Runtime;
    /// use timegrain_forecasting::{Block, Dependence};
    ///
    /// let walk = Dependence { psi: vec![1.0, 1.0], shared: vec![0.0, 0.0] };
    /// let both = Block { start: 0, weights: vec![1.0, 1.0] };
    /// let stderr = walk.stderr_of(&[both], &[1.0, 2f64.sqrt()], &Runtime::single())?;
    /// assert!((stderr[0] - 5f64.sqrt()).abs() < 1e-12);
    /// # Ok::<(), timegrain_base::Error>(())
    /// ```
    pub fn stderr_of(
        &self,
        blocks: &[Block],
        stderr: &[f64],
        runtime: &Runtime,
    ) -> Result<Vec<f64>> {
        let n = stderr.len();
        require!(
            self.psi.len() == n
                && self.shared.len() == n
                && blocks.iter().all(|block| block.start + block.weights.len() <= n),
            "the totals reach beyond the forecasts"
        );
        let implied = cumulative_squares(&self.psi);
        let reversed: Vec<f64> = self.psi.iter().rev().copied().collect();
        let of_block = |block: &Block| {
            // What each innovation adds to the total, and what the shared error does.
            let mut loadings = vec![0.0; block.start + block.weights.len()];
            let mut shared_loading = 0.0;
            for (t, &weight) in
                (block.start..).zip(&block.weights).filter(|(_, weight)| **weight != 0.0)
            {
                runtime.check()?;
                if stderr[t].is_infinite() {
                    return Ok(f64::INFINITY);
                }
                let scale = weight * stderr[t];
                let own = ((1.0 - self.shared[t]) / implied[t]).sqrt();
                add_multiple(&mut loadings, scale * own, &reversed[n - 1 - t..]);
                shared_loading += scale * self.shared[t].sqrt();
            }
            Ok(dot::<f64, f64>(&loadings, &loadings).sqrt().hypot(shared_loading))
        };
        blocks.iter().map(of_block).collect()
    }
}

//! Climbing from several starts: a coarse race between them, and a fine climb from the winner.

use timegrain_base::Result;
use timegrain_numerics::multistart::minimize;
use timegrain_numerics::optimize::{Descent, InitialHessian, Settings};

use super::{Estimate, SHORT_SERIES, Search};
use crate::Order;
use crate::params::{MAX_AR_PARAM, is_on_boundary};
use crate::refit::{COARSE_TOLERANCE, FINE_TOLERANCE, descent_settings};

/// Starts are compared on at most this many innovations, which bounds the cost of a long series.
const MAX_RACE_LENGTH: usize = 5_000;
/// A race runs over this many seasonal cycles, if that is more than [`MAX_RACE_LENGTH`].
const RACE_CYCLES: usize = 30;
/// A start is abandoned only if it is this far behind in log-likelihood.
const RACE_MARGIN: f64 = 1.0;
/// The margin in a short series, where following a start costs less.
const SHORT_RACE_MARGIN: f64 = 4.0;

/// Polishing climbs at most this many times.
const MAX_POLISH_CLIMBS: usize = 5;
/// A climb that ends within this many iterations began at the maximum, and is the last.
const SETTLED_ITERATIONS: usize = 4;
/// A climb that gains less log-likelihood than this is the last.
const SETTLED_IMPROVEMENT: f64 = 1e-6;

/// AR parameters on the boundary are multiplied by this, to compare the likelihood further in.
const BOUNDARY_RETREAT: f64 = 0.95;
/// If that retreat costs this much log-likelihood, the climb was still rising when it was stopped.
const MAX_RETREAT_COST: f64 = 0.05;

/// A vector of parameters with its loss.
struct Scored {
    params: Vec<f64>,
    loss: f64,
}

impl Search<'_> {
    /// Returns the number of innovations on which starts are compared.
    pub(super) fn race_length(&self, order: Order) -> usize {
        self.n_innovations().min(MAX_RACE_LENGTH.max(RACE_CYCLES * order.period))
    }

    /// Climbs coarsely from every start at once, and returns the climb that ends highest.
    pub(super) fn race_starts(
        &mut self,
        order: Order,
        starts: &[Vec<f64>],
    ) -> Result<Descent<f64>> {
        let length = self.race_length(order);
        let settings = Settings {
            initial_hessian: InitialHessian::Identity,
            ..descent_settings(order, length, COARSE_TOLERANCE)
        };
        let margin = if length < SHORT_SERIES { SHORT_RACE_MARGIN } else { RACE_MARGIN };
        let mut batch_loss =
            |batch: &[f64], losses: &mut _| (self.batch_loss)(order, length, batch, losses);
        minimize(&mut batch_loss, starts, settings, margin / length as f64)
    }

    /// Sorts vectors of parameters from best to worst, by their loss on the first `length`
    /// innovations.
    pub(super) fn rank(
        &mut self,
        order: Order,
        length: usize,
        candidates: Vec<Vec<f64>>,
    ) -> Result<Vec<Vec<f64>>> {
        if candidates.len() == 1 {
            return Ok(candidates);
        }
        let mut losses = Vec::new();
        (self.batch_loss)(order, length, &candidates.concat(), &mut losses)?;
        // The minimum turns NaN into infinity, so that an undefined likelihood sorts last.
        let score = |(params, loss): (_, f64)| Scored { params, loss: loss.min(f64::INFINITY) };
        let mut ranked: Vec<Scored> = candidates.into_iter().zip(losses).map(score).collect();
        ranked.sort_by(|a, b| a.loss.total_cmp(&b.loss));
        Ok(ranked.into_iter().map(|scored| scored.params).collect())
    }

    /// Climbs to full precision from the best of the finalists, on the whole series.
    pub(super) fn polish(&mut self, order: Order, finalists: Vec<Vec<f64>>) -> Result<Estimate> {
        let length = self.n_innovations();
        let start = self.rank(order, length, finalists)?.swap_remove(0);
        let mut best = Estimate { order, params: start, loss: f64::INFINITY, converged: false };
        let settings = descent_settings(order, length, FINE_TOLERANCE);
        let mut batch_loss =
            |batch: &[f64], losses: &mut _| (self.batch_loss)(order, length, batch, losses);

        // Each climb measures the curvature afresh, in case the one before stalled on a ridge.
        for _ in 0..MAX_POLISH_CLIMBS {
            order.make_invertible(&mut best.params);
            let descent =
                minimize(&mut batch_loss, std::slice::from_ref(&best.params), settings, 0.0)?;
            let improvement = (best.loss - descent.value) * length as f64;
            best.converged = descent.active == 0.0 || improvement < COARSE_TOLERANCE;
            best.params = descent.params;
            best.loss = descent.value;
            if descent.n_iterations <= SETTLED_ITERATIONS || improvement < SETTLED_IMPROVEMENT {
                break;
            }
        }
        order.make_invertible(&mut best.params);

        // A climb towards a unit root is stopped by the boundary, whether or not it has levelled.
        if is_on_boundary(&best.params[..order.ar_size()]) {
            best.converged &= self.retreat_cost(&best)? < MAX_RETREAT_COST;
        }
        Ok(best)
    }

    /// Returns the log-likelihood that is lost by moving the AR parameters in from the boundary.
    fn retreat_cost(&mut self, estimate: &Estimate) -> Result<f64> {
        let length = self.n_innovations();
        let mut params = estimate.params.clone();
        for param in &mut params[..estimate.order.ar_size()] {
            *param = BOUNDARY_RETREAT * param.clamp(-MAX_AR_PARAM, MAX_AR_PARAM);
        }
        let mut losses = Vec::new();
        (self.batch_loss)(estimate.order, length, &params, &mut losses)?;
        Ok((losses[0] - estimate.loss) * length as f64)
    }
}

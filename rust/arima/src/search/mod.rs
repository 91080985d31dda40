//! Maximising the likelihood globally, for one series. Trial parameters fill the lanes.
//!
//! Each order starts from the maxima of the orders just below it, so a larger order never ends
//! lower. Rival maxima mostly hold an AR factor and an MA factor that nearly cancel close to
//! the unit circle, so smaller maxima with such a pair added are starts too.
//!
//! This module holds the strategy. `starts` proposes where to climb from, and `climb` races the
//! starts against each other and polishes the winner.

mod climb;
mod starts;

use timegrain_base::lanes::LaneJob;
use timegrain_base::real::Real;
use timegrain_base::{Result, Runtime};
use timegrain_numerics::multistart::evaluate_in_lanes;

use super::Order;
use super::likelihood::Likelihood;
use super::refit::{FINE_TOLERANCE, Refitter};
use super::sample::Sample;

/// A maximum this far behind the best in log-likelihood is no base for a start. A larger gap
/// would try more starts, and take longer.
const MAX_LOGLIKE_GAP: f64 = 25.0;
/// A series with fewer innovations than this has more rival maxima, and cheaper trials.
const SHORT_SERIES: usize = 300;
/// A single climb is trusted only if it ends with every parameter below this, which is a partial
/// autocorrelation of 0.9993. Nearer a unit root, the full search runs.
const MAX_TRUSTED_PARAM: f64 = 4.0;

/// The best maximum of the likelihood that was found for one order.
#[derive(Debug, Clone)]
pub struct Estimate {
    /// The orders of the model.
    pub order: Order,
    /// The unconstrained parameters at the maximum, with invertible MA parts.
    pub params: Vec<f64>,
    /// The loss at the maximum: minus the log-likelihood per innovation, less a constant.
    pub loss: f64,
    /// Whether the climb ended at a maximum, and not at a limit on its steps or its parameters.
    pub converged: bool,
}

impl Estimate {
    /// Returns the parameters as those of another order.
    fn embedded_in(&self, order: Order) -> Vec<f64> {
        order.embed(self.order, &self.params)
    }
}

/// Writes the loss of each of several vectors of parameters. Its arguments are the order, the
/// number of innovations that count, the vectors laid end to end, and the output.
type BatchLoss<'a> = Box<dyn FnMut(Order, usize, &[f64], &mut Vec<f64>) -> Result<()> + 'a>;

/// Makes a [`BatchLoss`] for one lane width, so that the search itself need not be generic.
struct BatchLossJob<'a> {
    sample: &'a Sample,
    runtime: &'a Runtime<'a>,
}

impl<'a> LaneJob for BatchLossJob<'a> {
    type Output = BatchLoss<'a>;

    fn run<V: Real>(self) -> BatchLoss<'a> {
        let Self { sample, runtime } = self;
        let mut likelihood = Likelihood::<V>::new(&sample.design);
        let columns = sample.columns();
        Box::new(move |order, n_innovations, batch, losses| {
            likelihood.n_innovations = n_innovations;
            let mut loss = |params: &[V]| likelihood.loss_at(order, params, &columns);
            evaluate_in_lanes(&mut loss, order.n_coefficients(), batch, losses, runtime)
        })
    }
}

/// The search for the maxima of one sample's likelihood, at any number of orders.
pub struct Search<'a> {
    sample: &'a Sample,
    batch_loss: BatchLoss<'a>,
    /// The results of [`Self::global_maximum`] so far, from which larger orders start.
    maxima: Vec<Estimate>,
}

impl<'a> Search<'a> {
    /// Prepares to search, with the widest lanes that suit the sample.
    pub fn new(sample: &'a Sample, runtime: &'a Runtime<'a>) -> Self {
        // The orders are not yet known, but a long lag comes with a seasonal difference as a rule.
        let bytes = sample.design.filter_bytes(sample.design.layout.differencing().degree());
        let instructions = sample.design.instructions(runtime).within_memory(bytes);
        let batch_loss = instructions.run(BatchLossJob { sample, runtime });
        Self { sample, batch_loss, maxima: Vec::new() }
    }

    /// Returns the best maximum that the full search finds. It fits the smaller orders on the way.
    ///
    /// # Errors
    ///
    /// Fails only if it is interrupted.
    pub(crate) fn global_maximum(&mut self, order: Order) -> Result<Estimate> {
        if let Some(known) = self.maxima.iter().find(|estimate| estimate.order == order) {
            return Ok(known.clone());
        }
        let is_trusted = |estimate: &Estimate| {
            estimate.converged
                && estimate.params.iter().all(|param| param.abs() < MAX_TRUSTED_PARAM)
        };
        let estimate = match self.unique_maximum(order).filter(is_trusted) {
            Some(estimate) => estimate,
            None => {
                let best = self.best_from_nested_orders(order)?;
                self.challenge_with_rivals(best)?
            }
        };
        self.maxima.push(estimate.clone());
        Ok(estimate)
    }

    /// Returns a coarse estimate from a few starts, which is enough to compare orders.
    /// `neighbour`, an estimate of a similar order, gives one of the starts.
    ///
    /// # Errors
    ///
    /// Fails only if it is interrupted.
    pub fn coarse_maximum(
        &mut self,
        order: Order,
        neighbour: Option<&Estimate>,
    ) -> Result<Estimate> {
        if let Some(estimate) = self.unique_maximum(order) {
            return Ok(estimate);
        }
        let mut starts = vec![self.moment_start(order)];
        starts.push(match neighbour {
            Some(neighbour) => neighbour.embedded_in(order),
            None => vec![0.0; order.n_coefficients()],
        });
        starts.extend(self.persistent_start(order));

        let winner = self.race_starts(order, &starts)?;
        let mut params = winner.params;
        order.make_invertible(&mut params);
        Ok(Estimate { order, params, loss: winner.value, converged: true })
    }

    /// Climbs from one start if the likelihood has only one maximum, and else returns `None`.
    fn unique_maximum(&self, order: Order) -> Option<Estimate> {
        let design = &self.sample.design;
        if order.n_coefficients() > 0 && !design.has_moments(order) {
            return None;
        }
        let start = self.moment_start(order);
        let mut refitter = Refitter::new(order, design, FINE_TOLERANCE);
        let descent = refitter.climb(&self.sample.columns(), &start);
        let converged = descent.active == 0.0;
        Some(Estimate { order, params: descent.params, loss: descent.value, converged })
    }

    /// Returns the best maximum that is reached from those of the orders just below, and from the
    /// starts that need none.
    fn best_from_nested_orders(&mut self, order: Order) -> Result<Estimate> {
        let nested = self.nested_maxima(order)?;
        let best_loss = nested.iter().map(|estimate| estimate.loss).fold(f64::INFINITY, f64::min);
        let max_loss = self.max_base_loss(best_loss);
        let mut starts: Vec<Vec<f64>> = nested
            .iter()
            .filter(|estimate| estimate.loss < max_loss)
            .map(|estimate| estimate.embedded_in(order))
            .collect();
        starts.extend(self.general_starts(order));

        let mut finalists = vec![self.race_starts(order, &starts)?.params];
        // The winner on part of a series may lose to a nested maximum on the whole of it.
        if self.race_length(order) < self.n_innovations() {
            finalists.extend(nested.iter().map(|estimate| estimate.embedded_in(order)));
        }
        self.polish(order, finalists)
    }

    /// Races `best` against starts with roots near the unit circle, and returns the winner.
    fn challenge_with_rivals(&mut self, best: Estimate) -> Result<Estimate> {
        let order = best.order;
        let mut starts = self.rival_starts(order, self.max_base_loss(best.loss))?;
        if starts.is_empty() {
            return Ok(best);
        }
        starts.insert(0, best.params.clone());
        let winner = self.race_starts(order, &starts)?.params;
        if winner == best.params {
            return Ok(best);
        }
        self.polish(order, vec![best.params, winner])
    }

    /// Returns the loss below which a smaller maximum is still worth starting from.
    fn max_base_loss(&self, best_loss: f64) -> f64 {
        best_loss + MAX_LOGLIKE_GAP / self.n_innovations() as f64
    }

    /// Returns the number of innovations in the whole sample.
    fn n_innovations(&self) -> usize {
        self.sample.design.n_innovations
    }
}

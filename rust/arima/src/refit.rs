//! Maximising the likelihood locally, for a different series in each lane.
//!
//! A bootstrap refits thousands of simulated series, each from a start that is already close, so
//! it climbs to the nearest maximum and does not search for others.

use timegrain_base::real::{Real, copy_where};
use timegrain_base::vectorized;
use timegrain_numerics::optimize::{Descent, InitialHessian, Settings};
use timegrain_statespace::Arma;

use super::Order;
use super::likelihood::Likelihood;
use super::sample::Design;
use super::start::first_estimate;

/// The log-likelihood that may be left unclaimed in a result that the user sees.
pub const FINE_TOLERANCE: f64 = 1e-9;
/// The log-likelihood that may be left unclaimed by a trial start, which only needs to be ranked.
pub(crate) const COARSE_TOLERANCE: f64 = 1e-3;
/// The log-likelihood that may be left unclaimed in a simulated draw. It moves a critical value
/// far less than chance does.
pub const DRAW_TOLERANCE: f64 = 1e-2;

/// The loss is per observation, and rounding blurs it below about this.
const LOSS_RESOLUTION: f64 = 1e-13;
/// A climb to a tolerance finer than [`COARSE_TOLERANCE`] may take this many iterations.
const FINE_ITERATIONS: usize = 300;
/// Any other climb may take this many, which bounds the time that one slow lane holds up the rest.
const COARSE_ITERATIONS: usize = 25;
/// Every climb may take this many further iterations for each coefficient.
const ITERATIONS_PER_COEFFICIENT: usize = 12;
/// Below this determinant of the AR part's precision matrix, the model is so near a unit root
/// that the moments cancel.
const MIN_DETERMINANT_FOR_MOMENTS: f64 = 1e-5;

/// Returns the optimiser's settings for a climb that may leave `tolerance` of the log-likelihood
/// of `n_innovations` innovations unclaimed.
pub(super) fn descent_settings(order: Order, n_innovations: usize, tolerance: f64) -> Settings {
    let base_iterations =
        if tolerance < COARSE_TOLERANCE { FINE_ITERATIONS } else { COARSE_ITERATIONS };
    Settings {
        tolerance: (tolerance / n_innovations as f64).max(LOSS_RESOLUTION),
        max_iterations: base_iterations + ITERATIONS_PER_COEFFICIENT * order.n_coefficients(),
        initial_hessian: InitialHessian::Measured,
    }
}

impl Design {
    /// Returns whether the likelihood is a function of a few sums of lagged products, as it is for
    /// a pure autoregression on evenly spaced data. It then has one maximum.
    pub fn has_moments(&self, order: Order) -> bool {
        self.layout.is_even()
            && order.n_coefficients() == order.p
            && self.n_innovations >= 2 * order.p
    }
}

/// Refits a model of one order to series that share a design.
pub struct Refitter<'a, V> {
    /// The orders of the model.
    pub order: Order,
    /// The likelihood that is climbed. Its last evaluation need not have been at the maximum.
    pub likelihood: Likelihood<'a, V>,
    design: &'a Design,
    settings: Settings,
    /// The inverse Hessian at the end of the last [`Self::refit`], or nothing before the first.
    inverse_hessian: Vec<V>,
}

impl<'a, V: Real> Refitter<'a, V> {
    /// Prepares for climbs that may leave `tolerance` of the log-likelihood unclaimed.
    #[inline(never)]
    pub fn new(order: Order, design: &'a Design, tolerance: f64) -> Self {
        Self {
            order,
            likelihood: Likelihood::new(design),
            design,
            settings: descent_settings(order, design.n_innovations, tolerance),
            inverse_hessian: Vec::new(),
        }
    }

    /// Climbs from `start` to the nearest maximum.
    pub(super) fn climb(&mut self, columns: &[&[V]], start: &[V]) -> Descent<V> {
        let order = self.order;
        let likelihood = &mut self.likelihood;
        let mut start = start.to_vec();
        if self.design.has_moments(order) {
            likelihood.measure_moments(order, columns);
            let descent = Descent::new(&start, self.settings)
                .run(&mut |params| likelihood.at_moments(order, params));
            let determinant = likelihood.set_params(order, &descent.params);
            if !determinant.below(V::of(MIN_DETERMINANT_FOR_MOMENTS)).any() {
                return descent;
            }
            // Some lane is near a unit root, so the filter has to finish the climb.
            start = descent.params;
        }
        Descent::new(&start, self.settings)
            .run(&mut |params| likelihood.loss_at(order, params, columns))
    }

    /// Moves `params` to the nearest maximum, and returns the loss there.
    ///
    /// On evenly spaced data it starts instead from an estimate made from the series, if that is
    /// likelier. The series, which is the last column, must be roughly centred.
    pub fn refit(&mut self, columns: &[&[V]], params: &mut [V]) -> V {
        vectorized!(V, {
            if self.design.layout.is_even() && !self.design.has_moments(self.order) {
                let estimate = first_estimate(self.order, columns[columns.len() - 1]);
                let given_loss = self.likelihood.loss_at(self.order, params, columns);
                let estimate_loss = self.likelihood.loss_at(self.order, &estimate, columns);
                copy_where(estimate_loss.below(given_loss), &estimate, params);
            }
            let descent = self.climb(columns, params);
            params.copy_from_slice(&descent.params);
            self.inverse_hessian = descent.inverse_hessian;
            descent.value
        })
    }

    /// Moves `params` to the nearest maximum of a likelihood much like that of the last
    /// [`Self::refit`], and returns the loss there. It reuses that curvature, which saves
    /// measuring it again.
    #[inline(never)]
    pub fn refit_similar(&mut self, columns: &[&[V]], params: &mut [V]) -> V {
        if self.inverse_hessian.is_empty() || self.design.has_moments(self.order) {
            return self.refit(columns, params);
        }
        let mut descent = Descent::new(
            params,
            Settings { initial_hessian: InitialHessian::Identity, ..self.settings },
        );
        descent.inverse_hessian.clone_from(&self.inverse_hessian);
        let descent = descent.run(&mut |trial| self.likelihood.loss_at(self.order, trial, columns));
        params.copy_from_slice(&descent.params);
        descent.value
    }

    /// Returns the model that `params` stand for, which also becomes the likelihood's.
    pub fn decode(&mut self, params: &[V]) -> &Arma<V> {
        self.likelihood.set_params(self.order, params);
        &self.likelihood.model
    }
}

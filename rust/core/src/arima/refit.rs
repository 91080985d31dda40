//! Maximising the likelihood locally, for a different series in each lane.

use super::Order;
use super::likelihood::Likelihood;
use super::sample::Design;
use super::start::first_estimate;
use crate::numerics::optimize::{Descent, Settings};
use crate::numerics::real::{Real, copy_where, vectorized};
use crate::statespace::Arma;

/// Log-likelihood that may be left unclaimed in a result that the user sees.
pub(crate) const FINE_TOLERANCE: f64 = 1e-9;
/// The same in a trial start, which only needs to be ranked.
pub(crate) const COARSE_TOLERANCE: f64 = 1e-3;
/// The same in a simulated draw. It moves a critical value far less than chance does.
pub(crate) const DRAW_TOLERANCE: f64 = 1e-2;

pub(super) fn settings(order: Order, errors: usize, tolerance: f64) -> Settings {
    let iterations = (if tolerance < COARSE_TOLERANCE { 300 } else { 25 }) + 12 * order.size();
    // The loss is per observation, and rounding blurs it below about 1e-13.
    Settings { tolerance: (tolerance / errors as f64).max(1e-13), iterations, near: true }
}

impl Design {
    /// Whether the likelihood is a function of a few moments. It then has one maximum.
    pub(crate) fn has_moments(&self, order: Order) -> bool {
        self.layout.is_even() && order.size() == order.p && self.errors >= 2 * order.p
    }
}

pub(crate) struct Refitter<'a, V> {
    pub order: Order,
    pub likelihood: Likelihood<'a, V>,
    design: &'a Design,
    settings: Settings,
    /// The inverse Hessian at the last refit.
    curvature: Vec<V>,
}

impl<'a, V: Real> Refitter<'a, V> {
    pub fn new(order: Order, design: &'a Design, tolerance: f64) -> Self {
        let settings = settings(order, design.errors, tolerance);
        Self { order, likelihood: Likelihood::new(design), design, settings, curvature: Vec::new() }
    }

    /// Climbs from `start` to the nearest maximum.
    pub(super) fn climb(&mut self, columns: &[&[V]], start: &[V]) -> Descent<V> {
        let (order, settings, likelihood) = (self.order, self.settings, &mut self.likelihood);
        let mut start = start.to_vec();
        if self.design.has_moments(order) {
            likelihood.measure(order, columns);
            let descent = Descent::new(&start, settings)
                .run(&mut |point| likelihood.at_moments(order, point));
            // Near a unit root the moments cancel, and the filter has to finish the climb.
            if !likelihood.set_point(order, &descent.point).below(V::of(1e-5)).any() {
                return descent;
            }
            start = descent.point;
        }
        Descent::new(&start, settings).run(&mut |point| likelihood.at(order, point, columns))
    }

    /// Climbs from `point` or from an estimate made from the series, whichever is higher, and
    /// returns the loss. The series, the last column, must be about centred.
    pub fn refit(&mut self, columns: &[&[V]], point: &mut [V]) -> V {
        vectorized!(V, {
            if self.design.layout.is_even() && !self.design.has_moments(self.order) {
                let estimate = first_estimate(self.order, columns[columns.len() - 1]);
                let given = self.likelihood.at(self.order, point, columns);
                let better = self.likelihood.at(self.order, &estimate, columns).below(given);
                copy_where(better, &estimate, point);
            }
            let descent = self.climb(columns, point);
            point.copy_from_slice(&descent.point);
            self.curvature = descent.inverse_hessian;
            descent.value
        })
    }

    /// Climbs from `point` on a likelihood much like that of the last [`Self::refit`], whose
    /// curvature saves measuring its own.
    pub fn refit_similar(&mut self, columns: &[&[V]], point: &mut [V]) -> V {
        if self.curvature.is_empty() || self.design.has_moments(self.order) {
            return self.refit(columns, point);
        }
        let mut descent = Descent::new(point, Settings { near: false, ..self.settings });
        descent.inverse_hessian.clone_from(&self.curvature);
        let descent = descent.run(&mut |point| self.likelihood.at(self.order, point, columns));
        point.copy_from_slice(&descent.point);
        descent.value
    }

    pub fn decode(&mut self, point: &[V]) -> &Arma<V> {
        self.likelihood.set_point(self.order, point);
        &self.likelihood.model
    }
}

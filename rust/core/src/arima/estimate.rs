//! Maximising the likelihood: locally in each lane, and globally for one series.

use super::likelihood::Likelihood;
use super::model::invertible;
use super::start::{hannan_rissanen, scattered};
use super::{Arma, Order};
use crate::numerics::lanes::LaneJob;
use crate::numerics::optimize::{Minimizer, Minimum, Settings};
use crate::numerics::real::{Real, copy_where, lane_of, vectorized};
use crate::{Result, Runtime};

/// Log-likelihood that may be left unclaimed in a result that the user sees.
pub(crate) const FINE_TOLERANCE: f64 = 1e-9;
/// The same in a simulated draw or a trial start, which only need to be ranked.
pub(crate) const COARSE_TOLERANCE: f64 = 1e-3;
const STARTS: usize = 16;
/// The trial starts are compared on at most this many values.
const LONGEST_TRIAL: usize = 5_000;

pub(crate) struct Estimator<V> {
    pub order: Order,
    pub likelihood: Likelihood<V>,
    length: usize,
    settings: Settings,
    minimizer: Minimizer<V>,
}

impl<V: Real> Estimator<V> {
    pub fn new(order: Order, length: usize, tolerance: f64) -> Self {
        let iterations = (if tolerance < COARSE_TOLERANCE { 200 } else { 20 }) + 10 * order.size();
        // The loss is per observation, and rounding blurs it below about 1e-13.
        let settings =
            Settings { tolerance: (tolerance / length as f64).max(1e-13), iterations, near: true };
        Self {
            order,
            likelihood: Likelihood::new(length),
            length,
            settings,
            minimizer: Minimizer::new(),
        }
    }

    /// Climbs from `point` to the nearest maximum.
    fn climb<T: Copy + Into<V>>(&mut self, columns: &[&[T]], point: &mut [V]) -> Minimum<V> {
        let Self { order, likelihood, minimizer, settings, length } = self;
        if order.q == 0 && *length >= 2 * order.p {
            likelihood.measure(*order, columns);
            let minimum = minimizer.minimize(
                &mut |point| likelihood.at_moments(*order, point),
                point,
                *settings,
            );
            // Near a unit root the moments cancel, and the filter has to finish the climb.
            if !likelihood.set_point(*order, point).below(V::of(1e-5)).any() {
                return minimum;
            }
        }
        minimizer.minimize(&mut |point| likelihood.at(*order, point, columns), point, *settings)
    }

    /// Climbs from `point` or from an estimate made from the series, whichever is higher.
    /// The series, the last column, must be about centred.
    pub fn refit(&mut self, columns: &[&[V]], point: &mut [V]) -> Minimum<V> {
        vectorized!(V, {
            if self.order.q > 0 {
                let estimate = hannan_rissanen(self.order, columns[columns.len() - 1]);
                let given = self.likelihood.at(self.order, point, columns);
                let better = self.likelihood.at(self.order, &estimate, columns).below(given);
                copy_where(better, &estimate, point);
            }
            self.climb(columns, point)
        })
    }

    pub fn decode(&mut self, point: &[V]) -> &Arma<V> {
        self.likelihood.set_point(self.order, point);
        &self.likelihood.model
    }
}

/// The best maximum found for one series.
#[derive(Debug, Clone)]
pub(crate) struct Estimate {
    pub order: Order,
    /// With an invertible MA part.
    pub point: Vec<f64>,
    pub converged: bool,
}

/// Climbs from many starts side by side, then polishes the best. `hints` are tried as starts.
pub(crate) fn estimate(
    order: Order,
    columns: &[&[f64]],
    hints: &[Vec<f64>],
    runtime: &Runtime,
) -> Result<Estimate> {
    runtime.check()?;
    let series = columns[columns.len() - 1];
    let mut point = hannan_rissanen(order, series);
    let mut estimator = Estimator::new(order, series.len(), FINE_TOLERANCE);
    let minimum = if order.q == 0 {
        estimator.climb(columns, &mut point)
    } else {
        let given = [point, vec![0.0; order.size()]].into_iter().chain(hints.iter().cloned());
        let starts: Vec<Vec<f64>> =
            given.chain((0..).map(|index| scattered(order, index))).take(STARTS).collect();
        point = runtime.instructions.run(Trials { order, columns, starts: &starts });
        runtime.check()?;
        let mut minimum = Minimum { value: f64::NAN, unfinished: 1.0 };
        // The second climb measures the curvature afresh, in case the first stalled on a ridge.
        for _ in 0..2 {
            let ma = invertible(&point[order.p..]).0;
            point[order.p..].copy_from_slice(&ma);
            minimum = estimator.refit(columns, &mut point);
        }
        minimum
    };
    let ma = invertible(&point[order.p..]).0;
    point[order.p..].copy_from_slice(&ma);
    Ok(Estimate { order, point, converged: minimum.unfinished == 0.0 })
}

struct Trials<'a> {
    order: Order,
    columns: &'a [&'a [f64]],
    starts: &'a [Vec<f64>],
}

impl LaneJob for Trials<'_> {
    type Output = Vec<f64>;

    fn run<V: Real>(self) -> Vec<f64> {
        let length = self.columns[self.columns.len() - 1].len().min(LONGEST_TRIAL);
        let mut estimator = Estimator::<V>::new(self.order, length, COARSE_TOLERANCE);
        estimator.settings.near = false;
        let (mut best, mut least_loss) = (self.starts[0].clone(), f64::INFINITY);
        for starts in self.starts.chunks(V::LANES) {
            let coordinate = |axis: usize| V::from_lanes(|lane| starts[lane % starts.len()][axis]);
            let mut point: Vec<V> = (0..self.order.size()).map(coordinate).collect();
            let minimum = estimator.climb(self.columns, &mut point);
            for (lane, &loss) in minimum.value.lanes().iter().enumerate() {
                if loss < least_loss {
                    (best, least_loss) = (lane_of(&point, lane), loss);
                }
            }
        }
        best
    }
}

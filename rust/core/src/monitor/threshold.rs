//! The alarm threshold, from simulating the history, its fit and the horizon together.

use super::charts::{Baseline, CHARTS, DELAY, Watch, advance};
use crate::arima::Arima;
use crate::arima::noise::Noise;
use crate::arima::refit::{DRAW_TOLERANCE, Refitter};
use crate::arima::regression::Regression;
use crate::arima::sample::Design;
use crate::montecarlo::{Experiment, Tails, critical_value};
use crate::numerics::polynomial::{multiply, with_leading_one};
use crate::numerics::random::{Purpose, Streams};
use crate::numerics::real::{Real, broadcast, lane_of, vectorized};
use crate::series::Grain;
use crate::shifts::Calibration;
use crate::statespace::{Arma, Filter};
use crate::{InstructionSet, Result, Runtime};

/// At most so many values of the history's errors, and of the horizon, are simulated.
const LONGEST_HISTORY: usize = 2_000;
const LONGEST_HORIZON: usize = 10_000;
/// Beyond that the threshold rises by this for each factor e, where 1 would do under the right
/// model; and the limit grows as this power, as under Student's t with four degrees of freedom.
const RISE: f64 = 2.0;
const GROWTH: f64 = 0.25;
/// The share of false alarms that one huge error may raise by itself.
const LONE_SHARE: f64 = 0.2;

pub(super) struct Rehearsal<'a> {
    pub design: &'a Design,
    pub noise: &'a Noise,
    pub grain: Grain,
    /// The ARMA part of the observations' own model.
    pub observed: Arma,
    pub tails: Tails,
    pub watch: Watch,
    pub horizon: usize,
    /// The largest error that raises no alarm by itself, once that is known.
    pub limit: Option<f64>,
}

/// The noise with its first partial autocorrelation raised by a standard error. False alarms come
/// from fits that understate the persistence, which would also understate how far a fit can err.
pub(super) fn more_persistent(noise: &Noise, errors: usize) -> Noise {
    let mut noise = noise.clone();
    if let Some(estimate) = noise.estimate.as_mut().filter(|estimate| estimate.order.p > 0) {
        estimate.point[0] += (estimate.point[0].cosh() / (errors as f64).sqrt()).min(0.3);
        noise.model = estimate.order.model(&estimate.point);
        noise.arma = noise.model.arma();
    }
    noise
}

impl Rehearsal<'_> {
    /// The threshold for the sums, and the limit for one error.
    pub fn thresholds(mut self, calibration: Calibration, runtime: &Runtime) -> Result<(f64, f64)> {
        let Calibration { alpha, simulation, .. } = calibration;
        let limit =
            critical_value(&simulation.run(&self, Purpose::Null, runtime)?, LONE_SHARE * alpha);
        self.limit = Some(limit);
        let threshold = critical_value(&simulation.run(&self, Purpose::Null, runtime)?, alpha);
        let beyond = (self.horizon as f64 / LONGEST_HORIZON as f64).max(1.0);
        Ok((threshold + RISE * beyond.ln(), limit * beyond.powf(GROWTH)))
    }

    /// The two polynomials whose ratio turns the true innovations into the errors of a fit.
    fn mismatch(&self, fitted: &Arima) -> [Vec<f64>; 2] {
        let own = fitted.invertible().aggregate(self.grain).map(|model| model.arma());
        let (truth, own) = (&self.observed, own.as_ref().unwrap_or(&self.observed));
        [(own, truth), (truth, own)].map(|(a, b)| {
            multiply(&with_leading_one(&a.ar, -1.0), &with_leading_one(&b.ma, 1.0), 1)
        })
    }

    /// The largest error that these innovations give through the `mismatch`; or, once there is a
    /// limit, the largest sum, which is infinite if an error passes the limit.
    fn watch<V: Real>(&self, values: &mut [V], [above, below]: &[Vec<V>; 2]) -> V {
        vectorized!(V, {
            let (mut baseline, mut sums) = (Baseline::<V>::empty(), [V::zero(); CHARTS]);
            let mut waiting = [V::zero(); DELAY];
            let (mut highest, mut largest) = (V::zero(), V::zero());
            for t in 0..values.len() {
                let (mut value, mut error) = (values[t], V::zero());
                for lag in 1..below.len().min(t + 1) {
                    value = value.minus_product(below[lag], values[t - lag]);
                }
                values[t] = value;
                for lag in 0..above.len().min(t + 1) {
                    error = error.plus_product(above[lag], values[t - lag]);
                }
                let earlier = std::mem::replace(&mut waiting[t % DELAY], error);
                if t < self.history() {
                    baseline.add(error, 1.0);
                    continue;
                } else if t >= self.history() + DELAY {
                    baseline.add(earlier, 1.0);
                }
                let standardized = (error - baseline.mean) / baseline.deviation();
                highest = highest.at_least(advance(&mut sums, self.watch, standardized));
                largest = largest.at_least(standardized.abs());
            }
            self.limit.map_or(largest, |limit| {
                V::of(limit).if_less(largest, V::of(f64::INFINITY), highest)
            })
        })
    }

    #[inline(always)]
    fn history(&self) -> usize {
        self.design.errors.min(LONGEST_HISTORY)
    }
}

impl Experiment for Rehearsal<'_> {
    fn length(&self) -> usize {
        self.design.layout.length() + self.horizon.min(LONGEST_HORIZON)
    }

    fn instructions(&self, runtime: &Runtime) -> InstructionSet {
        self.design.instructions(runtime)
    }

    fn worker<V: Real>(&self) -> impl FnMut(&mut Streams<V>) -> V {
        let source = Filter::<V>::exact(&self.design.layout, &self.noise.arma);
        let regression = Regression::<V>::new(self.design);
        let estimate = self.noise.estimate.as_ref().filter(|estimate| estimate.order.size() > 0);
        let mut refit =
            estimate.map(|own| (Refitter::new(own.order, self.design, DRAW_TOLERANCE), own));
        let mut history = vec![V::zero(); self.design.layout.length()];
        let mut values = vec![V::zero(); self.history() + self.horizon.min(LONGEST_HORIZON)];
        move |streams| {
            self.tails.fill(streams, &mut values);
            let mut mismatch = [vec![V::one()], vec![V::one()]];
            // The fit hardly moves the largest error, so the limit is found without it.
            if let Some((refitter, estimate)) = refit.as_mut().filter(|_| self.limit.is_some()) {
                self.tails.fill(streams, &mut history);
                source.colour(&mut history);
                let mut point = broadcast(&estimate.point);
                refitter.refit(&regression.columns(&[&history]), &mut point);
                for lane in 0..V::LANES {
                    let own = self.mismatch(&estimate.order.model(&lane_of(&point, lane)));
                    for (all, own) in mismatch.iter_mut().zip(own) {
                        all.resize(all.len().max(own.len()), V::zero());
                        all.iter_mut().zip(own).for_each(|(all, own)| all.lanes_mut()[lane] = own);
                    }
                }
            }
            self.watch(&mut values, &mismatch)
        }
    }
}

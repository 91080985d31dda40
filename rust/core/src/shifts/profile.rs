//! The likelihood ratio for a step at an unknown position.
//!
//! With estimated coefficients the search alternates between scanning all positions and
//! refitting at the best. A shift makes a series look more persistent than it is and so hides
//! from the coefficients fitted without it; the search therefore also starts from white noise
//! and from coefficients in between.

use std::ops::Range;

use super::steps::{ExactScan, Step};
use crate::arima::estimate::Estimator;
use crate::arima::likelihood::{Likelihood, loss};
use crate::arima::sample::{Design, Mean, Sample};
use crate::arima::{Arma, Noise};
use crate::numerics::elementary::ln;
use crate::numerics::real::{Real, broadcast, copy_where, vectorized};
use crate::series::Differencing;

/// The first scans use the no-shift parameters times each of these.
const SHRINKAGES: [f64; 3] = [1.0, 0.0, 0.5];
const MOST_ROUNDS: usize = 8;
/// A step that explains all but this share of the sum of squares fits to rounding.
const PERFECT_FIT: f64 = 1e-28;

pub(super) struct Profile<'a, V> {
    noise: &'a Noise,
    positions: Range<usize>,
    scan: ExactScan<'a, V>,
    estimator: Option<Estimator<V>>,
    step: Vec<V>,
    adjusted: Vec<V>,
}

/// The best that a search found.
struct Found<V> {
    step: Step<V>,
    loss: V,
    point: Vec<V>,
}

impl<'a, V: Real> Profile<'a, V> {
    pub fn new(
        design: &'a Design,
        noise: &'a Noise,
        positions: Range<usize>,
        tolerance: f64,
    ) -> Self {
        let mut scan = ExactScan::new(design);
        let estimator = noise
            .estimate
            .as_ref()
            .map(|estimate| Estimator::new(estimate.order, design.length, tolerance));
        let estimator = estimator.filter(|estimator| estimator.order.size() > 0);
        if estimator.is_none() {
            scan.set_model(&noise.arma.broadcast());
        }
        Self { noise, positions, scan, estimator, step: Vec::new(), adjusted: Vec::new() }
    }

    /// The square root of the largest likelihood ratio.
    pub fn statistic(&mut self, series: &[V]) -> V {
        vectorized!(V, {
            let log_ratio = if let (Some(estimator), Some(estimate)) =
                (&mut self.estimator, &self.noise.estimate)
            {
                let mut point = broadcast(&estimate.point);
                let null =
                    estimator.refit(&self.scan.regression.columns(&[series]), &mut point).value;
                V::of(2.0) * (null - self.search(series, &point, &mut |_, _| ()).loss)
            } else {
                let sum_of_squares = self.scan.scan(series);
                let share = self.scan.steps.best(&self.positions).gain() / sum_of_squares;
                -ln((V::one() - share).at_least(V::of(PERFECT_FIT)))
            };
            (log_ratio * V::of(series.len() as f64)).at_least(V::zero()).sqrt()
        })
    }

    /// Sets the step's regressor, and the series less the step. Fitting the remainder of the
    /// step to that series keeps every digit, however large the step.
    #[inline(always)]
    fn remove(&mut self, series: &[V], step: Step<V>) {
        self.scan.steps.design.step(step.position, &mut self.step);
        self.adjusted.resize(series.len(), V::zero());
        let size = step.size();
        for ((adjusted, &value), &unit) in self.adjusted.iter_mut().zip(series).zip(&self.step) {
            *adjusted = value.minus_product(size, unit);
        }
    }

    /// `on_scan` sees every scan that is made, with its sum of squares.
    fn search(
        &mut self,
        series: &[V],
        null: &[V],
        on_scan: &mut dyn FnMut(&ExactScan<V>, V),
    ) -> Found<V> {
        vectorized!(V, {
            let mut estimator =
                self.estimator.take().expect("only estimated coefficients need a search");
            let mut scan_at = |this: &mut Self, estimator: &mut Estimator<V>, point: &[V]| {
                this.scan.set_model(estimator.decode(point));
                let sum_of_squares = this.scan.scan(series);
                on_scan(&this.scan, sum_of_squares);
                this.scan.steps.best(&this.positions)
            };
            let nothing = Step {
                position: V::of(self.positions.start as f64),
                score: V::zero(),
                information: V::one(),
            };
            let mut best =
                Found { step: nothing, loss: V::of(f64::INFINITY), point: null.to_vec() };
            let (mut tried, mut point) = (Vec::<V>::new(), null.to_vec());
            for round in 0..MOST_ROUNDS {
                // After the fixed starts, only the best so far is followed.
                match SHRINKAGES.get(round) {
                    Some(&shrinkage) => {
                        point.iter_mut().zip(null).for_each(|(p, &n)| *p = n * V::of(shrinkage))
                    }
                    None => point.copy_from_slice(&best.point),
                }
                let step = scan_at(self, &mut estimator, &point);
                let mut fresh = V::one();
                for &position in &tried {
                    fresh *= V::zero().below((position - step.position).abs());
                }
                if !fresh.any() {
                    if round >= SHRINKAGES.len() {
                        break;
                    }
                    continue;
                }
                tried.push(step.position);
                self.remove(series, step);
                point.copy_from_slice(if round < SHRINKAGES.len() { null } else { &best.point });
                let columns = self.scan.regression.columns(&[&self.step, &self.adjusted]);
                let loss = estimator.refit(&columns, &mut point).value;
                let better = fresh * loss.below(best.loss);
                best.loss = better.choose(loss, best.loss);
                best.step = Step {
                    position: better.choose(step.position, best.step.position),
                    score: better.choose(step.score, best.step.score),
                    information: better.choose(step.information, best.step.information),
                };
                copy_where(better, &point, &mut best.point);
            }
            self.estimator = Some(estimator);
            best
        })
    }
}

impl Profile<'_, f64> {
    /// The position and size of the best step, and the signed root of the likelihood ratio at
    /// every position. With estimated coefficients that ratio is exact at the best position;
    /// elsewhere it is the largest among the coefficients that the search visited.
    pub fn examine(&mut self, series: &[f64]) -> (usize, f64, Vec<f64>) {
        let (length, positions) = (series.len(), self.positions.clone());
        let mut likelihood = Likelihood::<f64>::new(length);
        likelihood.model = self.noise.arma.clone();
        let null = likelihood.evaluate(&self.scan.regression.columns(&[series]));
        let root = |loss: f64| {
            (length as f64 * (2.0 * (null - loss)).clamp(0.0, -PERFECT_FIT.ln())).sqrt()
        };

        let mut path = vec![f64::NAN; self.scan.steps.design.observations()];
        path[positions.clone()].fill(0.0);
        let mut raise_path = |scan: &ExactScan<f64>, sum_of_squares: f64| {
            let without = loss(sum_of_squares, scan.regression.filter.log_determinant(), length);
            scan.steps.for_each(&positions, |k, step| {
                let value = root(
                    without + 0.5 * (-step.gain() / sum_of_squares).max(f64::EPSILON - 1.0).ln_1p(),
                );
                if value > path[k].abs() {
                    path[k] = value.copysign(step.score);
                }
            });
        };
        let step = match (&self.noise.estimate, self.estimator.is_some()) {
            (Some(estimate), true) => {
                let found = self.search(series, &estimate.point, &mut raise_path);
                likelihood.set_point(estimate.order, &found.point);
                found.step
            }
            _ => {
                let sum_of_squares = self.scan.scan(series);
                raise_path(&self.scan, sum_of_squares);
                self.scan.steps.best(&positions)
            }
        };

        self.remove(series, step);
        let statistic =
            root(likelihood.evaluate(&self.scan.regression.columns(&[&self.step, &self.adjusted])));
        let size = step.size() + likelihood.coefficients().last().expect("the step is a regressor");
        let index = step.position as usize;
        path[positions].iter_mut().for_each(|value| *value = value.clamp(-statistic, statistic));
        path[index] = statistic.copysign(size);
        (index, size, path)
    }
}

/// Where a step would lie if the series were white noise, and if it were a random walk.
pub(super) fn plain_positions(x: &[f64]) -> Vec<usize> {
    let samples = [0, 1]
        .map(|d| Sample::new(x, Differencing::new(d, 0, 0), super::SPARE_VALUES, Mean::Estimated));
    let position = |sample: &Sample| {
        let mut scan = ExactScan::<f64>::new(&sample.design);
        scan.set_model(&Arma::default());
        scan.scan(&sample.values);
        scan.steps.best(&(1..x.len())).position as usize
    };
    let mut positions: Vec<usize> = samples.iter().flatten().map(position).collect();
    positions.dedup();
    positions
}

//! The likelihood ratio for a change at an unknown position.
//!
//! With estimated coefficients the search alternates between scanning all positions and
//! refitting at the best. A shift makes a series look more persistent than it is and so hides
//! from the coefficients fitted without it; the search therefore also starts from coefficients
//! with less persistence.

use std::ops::Range;

use super::level::Finding;
use super::scan::{ExactScan, NOWHERE, Trial};
use crate::arima::likelihood::{Likelihood, loss};
use crate::arima::noise::Noise;
use crate::arima::refit::Refitter;
use crate::arima::sample::Design;
use crate::numerics::elementary::ln;
use crate::numerics::linear::subtract_multiple;
use crate::numerics::real::{Real, broadcast, copy_where, vectorized};
use crate::series::Shape;

/// The first scans use the no-shift parameters times each of these.
pub(super) const SHRINKAGES: [f64; 3] = [1.0, 0.0, 0.5];
const MOST_ROUNDS: usize = 8;
/// A step that explains all but this share of the sum of squares fits to rounding.
const PERFECT_FIT: f64 = 1e-28;

pub(super) struct Profile<'a, V> {
    noise: &'a Noise,
    positions: Range<usize>,
    scan: ExactScan<'a, V>,
    refitter: Option<Refitter<'a, V>>,
    column: Vec<V>,
    adjusted: Vec<V>,
}

/// The best that a search found.
struct Found<V> {
    trial: Trial<V>,
    loss: V,
    point: Vec<V>,
}

impl<V: Real> Found<V> {
    /// Takes the other's lanes where they are flagged and lower.
    #[inline(always)]
    fn improve(&mut self, other: &Self, flag: V) {
        let (better, own) = (flag * other.loss.below(self.loss), self.trial);
        self.loss = better.choose(other.loss, self.loss);
        self.trial = Trial {
            position: better.choose(other.trial.position, own.position),
            score: better.choose(other.trial.score, own.score),
            information: better.choose(other.trial.information, own.information),
        };
        copy_where(better, &other.point, &mut self.point);
    }
}

impl<'a, V: Real> Profile<'a, V> {
    pub fn new(
        design: &'a Design,
        noise: &'a Noise,
        shape: Shape,
        positions: Range<usize>,
        tolerance: f64,
    ) -> Self {
        let mut scan = ExactScan::new(design, shape);
        let estimate = noise.estimate.as_ref().filter(|estimate| estimate.order.size() > 0);
        let refitter = estimate.map(|estimate| Refitter::new(estimate.order, design, tolerance));
        if refitter.is_none() {
            scan.set_model(&noise.arma.broadcast());
        }
        Self { noise, positions, scan, refitter, column: Vec::new(), adjusted: Vec::new() }
    }

    /// The square root of the largest likelihood ratio.
    pub fn statistic(&mut self, series: &[V]) -> V {
        vectorized!(V, {
            let log_ratio = if let (Some(refitter), Some(estimate)) =
                (&mut self.refitter, &self.noise.estimate)
            {
                let mut point = broadcast(&estimate.point);
                let null = refitter.refit(&self.scan.regression.columns(&[series]), &mut point);
                V::of(2.0) * (null - self.search(series, &point, &mut |_, _| ()).loss)
            } else {
                let sum_of_squares = self.scan.scan(series);
                let share = self.scan.trials.best(&self.positions).gain() / sum_of_squares;
                -ln((V::one() - share).at_least(V::of(PERFECT_FIT)))
            };
            (log_ratio * V::of(self.scan.trials.design.errors as f64)).at_least(V::zero()).sqrt()
        })
    }

    /// Sets the trial's regressor, and the series less its effect. Fitting the remainder of the
    /// effect to that series keeps every digit, however large it is.
    #[inline(always)]
    fn remove(&mut self, series: &[V], trial: Trial<V>) {
        self.scan.trials.design.shape(self.scan.trials.shape, trial.position, &mut self.column);
        series.clone_into(&mut self.adjusted);
        subtract_multiple(&mut self.adjusted, trial.size(), &self.column);
    }

    /// `on_scan` sees every scan that is made, with its sum of squares.
    fn search(
        &mut self,
        series: &[V],
        null: &[V],
        on_scan: &mut dyn FnMut(&ExactScan<V>, V),
    ) -> Found<V> {
        vectorized!(V, {
            let mut refitter =
                self.refitter.take().expect("only estimated coefficients need a search");
            let design = self.scan.trials.design;
            let mut scan_at = |this: &mut Self, refitter: &mut Refitter<V>, point: Vec<V>| {
                this.scan.set_model(refitter.decode(&point));
                let sum_of_squares = this.scan.scan(series);
                on_scan(&this.scan, sum_of_squares);
                vectorized!(V, {
                    let trial = this.scan.trials.best(&this.positions);
                    let rest =
                        (sum_of_squares - trial.gain()).at_least(V::of(1e-16) * sum_of_squares);
                    let loss =
                        loss(rest, this.scan.regression.filter.log_determinant(), design.errors);
                    Found { trial, loss, point }
                })
            };
            let mut starts = Vec::new();
            for shrinkage in SHRINKAGES {
                let mut point = null.to_vec();
                refitter.order.shrink(&mut point, shrinkage);
                starts.push(scan_at(self, &mut refitter, point));
            }
            // Where refits are costly, only the best start is followed.
            while starts.len() > 1 && !design.has_moments(refitter.order) {
                let other = starts.remove(1);
                starts[0].improve(&other, V::one());
            }
            let trial = Trial::nothing(self.positions.start);
            let mut best = Found { trial, loss: V::of(f64::INFINITY), point: null.to_vec() };
            let (mut tried, mut starts) = (Vec::<V>::new(), starts.into_iter());
            for _ in 0..MOST_ROUNDS {
                let start = starts.next();
                let following = start.is_none();
                let mut found =
                    start.unwrap_or_else(|| scan_at(self, &mut refitter, best.point.clone()));
                let mut fresh = V::one();
                for &position in &tried {
                    fresh *= V::zero().below((position - found.trial.position).abs());
                }
                if fresh.any() {
                    tried.push(found.trial.position);
                    self.remove(series, found.trial);
                    let columns = self.scan.regression.columns(&[&self.column, &self.adjusted]);
                    found.loss = refitter.refit_similar(&columns, &mut found.point);
                    best.improve(&found, fresh);
                } else if following {
                    break;
                }
            }
            self.refitter = Some(refitter);
            best
        })
    }
}

impl Profile<'_, f64> {
    /// The best change, and the signed root of the likelihood ratio at every position. With
    /// estimated coefficients that ratio is exact at the best position; elsewhere it is the
    /// largest among the coefficients that the search visited.
    pub fn examine(mut self, series: &[f64]) -> Finding {
        let (design, positions) = (self.scan.trials.design, self.positions.clone());
        let mut likelihood = Likelihood::<f64>::new(design);
        likelihood.model = self.noise.arma.clone();
        let null = likelihood.evaluate(&self.scan.regression.columns(&[series]));
        let root = |loss: f64| {
            (design.errors as f64 * (2.0 * (null - loss)).clamp(0.0, -PERFECT_FIT.ln())).sqrt()
        };

        let mut path = vec![f64::NAN; design.observations()];
        let mut raise_path = |scan: &ExactScan<f64>, sum_of_squares: f64| {
            let without =
                loss(sum_of_squares, scan.regression.filter.log_determinant(), design.errors);
            scan.trials.for_each(&positions, |k, trial| {
                let share = (trial.gain() / sum_of_squares).min(1.0 - f64::EPSILON);
                let value = root(without + 0.5 * (-share).ln_1p());
                if trial.information < 0.5 * NOWHERE && (value > path[k].abs() || path[k].is_nan())
                {
                    path[k] = value.copysign(trial.score);
                }
            });
        };
        let trial = match (&self.noise.estimate, self.refitter.is_some()) {
            (Some(estimate), true) => {
                let found = self.search(series, &estimate.point, &mut raise_path);
                likelihood.set_point(estimate.order, &found.point);
                found.trial
            }
            _ => {
                let sum_of_squares = self.scan.scan(series);
                raise_path(&self.scan, sum_of_squares);
                self.scan.trials.best(&positions)
            }
        };

        self.remove(series, trial);
        let Self { scan: ExactScan { mut regression, trials }, column, mut adjusted, .. } = self;
        let statistic = root(likelihood.evaluate(&regression.columns(&[&column, &adjusted])));
        let last = design.regressors.len();
        let (rest, stderr) =
            (likelihood.coefficients()[last], likelihood.coefficient_deviations()[last][last]);
        let (index, size) = (trial.position as usize, trial.size() + rest);
        path[positions].iter_mut().for_each(|value| *value = value.clamp(-statistic, statistic));
        if !path[index].is_nan() {
            path[index] = statistic.copysign(size);
        }
        let mut residuals = trials.pulses;
        residuals.truncate(design.errors);
        subtract_multiple(&mut adjusted, rest, &column);
        regression.set_model(&likelihood.model);
        regression.residuals(&adjusted, &mut residuals);
        Finding { index, size, stderr, path, residuals }
    }
}

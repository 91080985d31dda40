//! The classic level-shift statistic (Tsay 1988): the t-ratio of a step in the π-filtered
//! series, with the mean and the regression taken as known and zeros before the sample.

use std::ops::Range;

use super::level::Finding;
use super::scan::{NOWHERE, Trials};
use crate::Result;
use crate::arima::likelihood::Likelihood;
use crate::arima::noise::Noise;
use crate::arima::refit::{DRAW_TOLERANCE, Refitter};
use crate::arima::sample::Design;
use crate::error::require;
use crate::numerics::real::{Real, broadcast, lane_of, vectorized};
use crate::numerics::scale::{median_absolute_deviation, trimmed_deviation};
use crate::series::Shape;
use crate::statespace::{Filter, entry};

/// Where the errors' standard deviation comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    Mad,
    Trimmed,
    Model,
}

pub(super) struct Classic<'a, V> {
    noise: &'a Noise,
    scale: Scale,
    positions: Range<usize>,
    filter: Filter<'a, V>,
    trials: Trials<'a, V>,
    regressors: Vec<Vec<V>>,
    likelihood: Likelihood<'a, V>,
    scratch: Vec<V>,
}

impl<'a, V: Real> Classic<'a, V> {
    pub fn new(
        design: &'a Design,
        noise: &'a Noise,
        scale: Scale,
        positions: Range<usize>,
    ) -> Self {
        let (mut filter, mut trials) =
            (Filter::conditional(&design.layout), Trials::new(design, Shape::Step));
        let mut likelihood = Likelihood::new(design);
        likelihood.model = noise.arma.broadcast();
        filter.set_model(&likelihood.model);
        trials.inform(&mut filter, &[]);
        let regressors = design.regressors.iter().map(|column| broadcast(column)).collect();
        Self {
            noise,
            scale,
            positions,
            filter,
            trials,
            regressors,
            likelihood,
            scratch: Vec::new(),
        }
    }

    /// Takes the regression out of the series and scores the steps. It returns the errors'
    /// standard deviation, given the model's if that is known.
    fn scan(&mut self, series: &mut [V], known_deviation: V) -> V {
        vectorized!(V, {
            if !self.regressors.is_empty() || self.noise.estimate.is_some() {
                let columns: Vec<&[V]> =
                    self.regressors.iter().map(Vec::as_slice).chain([&*series]).collect();
                self.likelihood.evaluate(&columns);
                for (regressor, coefficient) in
                    self.regressors.iter().zip(self.likelihood.coefficients())
                {
                    for (t, value) in series.iter_mut().enumerate() {
                        *value = value.minus_product(coefficient, entry(regressor, t));
                    }
                }
            }
            let errors = self.trials.whitened();
            self.filter.whiten(series, errors);
            let deviation = match self.scale {
                Scale::Mad => median_absolute_deviation(errors, &mut self.scratch),
                Scale::Trimmed => trimmed_deviation(errors, &mut self.scratch),
                Scale::Model if self.noise.estimate.is_none() => known_deviation,
                Scale::Model => self.likelihood.innovation_variance().sqrt(),
            };
            self.trials.score(&mut self.filter);
            deviation
        })
    }

    /// The statistic of a series simulated with innovation variance 1.
    pub fn statistic(&mut self, series: &mut [V]) -> V {
        vectorized!(V, {
            self.refit(series);
            let deviation = self.scan(series, V::one());
            self.trials.best(&self.positions).gain().sqrt() / deviation
        })
    }

    /// Estimates the model, if the observed series' was.
    fn refit(&mut self, series: &[V]) {
        let Some(estimate) = &self.noise.estimate else { return };
        let (order, mut point) = (estimate.order, broadcast::<V>(&estimate.point));
        let columns: Vec<&[V]> =
            self.regressors.iter().map(Vec::as_slice).chain([series]).collect();
        Refitter::new(order, self.trials.design, DRAW_TOLERANCE).refit(&columns, &mut point);
        for lane in 0..V::LANES {
            let mut own = lane_of(&point, lane);
            order.make_invertible(&mut own);
            point.iter_mut().zip(own).for_each(|(all, value)| all.lanes_mut()[lane] = value);
        }
        self.likelihood.set_point(order, &point);
        self.filter.set_model(&self.likelihood.model);
        self.trials.inform(&mut self.filter, &[]);
    }
}

impl Classic<'_, f64> {
    /// The best step, and every t-ratio.
    pub fn examine(mut self, series: &mut [f64], known_deviation: f64) -> Result<Finding> {
        let deviation = self.scan(series, known_deviation);
        require!(
            self.scale == Scale::Model || deviation > 1e-12,
            "most of the errors are equal, so their robust scale is zero; use scale=\"model\" or method=\"profile\""
        );
        let mut path = vec![f64::NAN; self.trials.design.observations()];
        self.trials.for_each(&self.positions, |k, trial| {
            if trial.information < NOWHERE {
                path[k] = trial.score / (trial.information.sqrt() * deviation);
            }
        });
        let best = self.trials.best(&self.positions);
        let (index, stderr) = (best.position as usize, deviation / best.information.sqrt());
        Ok(Finding { index, size: best.size(), stderr, path, residuals: Vec::new() })
    }
}

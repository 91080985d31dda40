//! The classic level-shift statistic (Tsay 1988): the t-ratio of a step in the π-filtered
//! series, with the mean taken as known and zeros before the sample.

use std::ops::Range;

use super::steps::Steps;
use crate::Result;
use crate::arima::estimate::{COARSE_TOLERANCE, Estimator};
use crate::arima::filter::Filter;
use crate::arima::sample::Design;
use crate::arima::{Arma, Noise, invertible};
use crate::error::require;
use crate::numerics::linear::dot;
use crate::numerics::real::{Real, broadcast, lane_of, vectorized};
use crate::numerics::scale::{median_absolute_deviation, trimmed_deviation};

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
    filter: Filter<V>,
    steps: Steps<'a, V>,
    estimator: Option<Estimator<V>>,
    scratch: Vec<V>,
}

impl<'a, V: Real> Classic<'a, V> {
    pub fn new(
        design: &'a Design,
        noise: &'a Noise,
        scale: Scale,
        positions: Range<usize>,
    ) -> Self {
        let estimator = noise
            .estimate
            .as_ref()
            .map(|estimate| Estimator::new(estimate.order, design.length, COARSE_TOLERANCE));
        let (filter, steps) = (Filter::new(), Steps::new(design));
        let mut classic =
            Self { noise, scale, positions, filter, steps, estimator, scratch: Vec::new() };
        classic.set_model(&noise.arma.broadcast());
        classic
    }

    fn set_model(&mut self, model: &Arma<V>) {
        vectorized!(V, {
            self.filter.set_conditional(model);
            let design = self.steps.design;
            let (lost, n) = (design.differencing.lost(), design.observations());
            self.scratch.resize(design.length, V::zero());
            // A step among the values that differencing uses up has a response of its own;
            // all later ones have the same response, cut short.
            for k in lost.min(1)..=lost {
                design.differencing.step(V::of(k as f64), &mut self.scratch);
                let response = self.steps.whitened();
                self.filter.whiten(&self.scratch, response);
                self.steps.information[k] = dot(response, response);
            }
            let mut energy = V::zero();
            for k in (lost..n).rev() {
                let response = self.steps.whitened()[n - 1 - k];
                energy = energy.plus_product(response, response);
                self.steps.information[k] = energy;
            }
        })
    }

    /// Scores the steps in a series of mean zero, and returns the errors' standard deviation.
    fn scan(&mut self, series: &[V], model_deviation: V) -> V {
        let errors = self.steps.whitened();
        self.filter.whiten(series, errors);
        let deviation = match self.scale {
            Scale::Mad => median_absolute_deviation(errors, &mut self.scratch),
            Scale::Trimmed => trimmed_deviation(errors, &mut self.scratch),
            Scale::Model => model_deviation,
        };
        self.steps.score(&self.filter);
        deviation
    }

    /// The statistic of a series simulated with mean 0 and innovation variance 1.
    pub fn statistic(&mut self, series: &mut [V]) -> V {
        vectorized!(V, {
            let deviation = self.refit(series).unwrap_or(V::one());
            let deviation = self.scan(series, deviation);
            self.steps.best(&self.positions).gain().sqrt() / deviation
        })
    }

    /// Estimates the model if the observed series' was, takes the mean out of the series, and
    /// returns the innovations' standard deviation.
    #[inline(always)]
    fn refit(&mut self, series: &mut [V]) -> Option<V> {
        let (estimator, estimate) = (self.estimator.as_mut()?, self.noise.estimate.as_ref()?);
        let (order, one) = (estimate.order, [V::one()]);
        let columns = &[&one[..], series][usize::from(!self.steps.design.constant)..];
        let mut point = broadcast(&estimate.point);
        estimator.refit(columns, &mut point);
        for lane in 0..V::LANES {
            let (ma, _) = invertible(&lane_of(&point[order.p..], lane));
            point[order.p..]
                .iter_mut()
                .zip(ma)
                .for_each(|(all, value)| all.lanes_mut()[lane] = value);
        }
        let likelihood = &mut estimator.likelihood;
        likelihood.at(order, &point, columns);
        if let Some(&mean) = likelihood.coefficients().first() {
            for value in series {
                *value -= mean;
            }
        }
        let (model, deviation) =
            (likelihood.model.clone(), likelihood.innovation_variance().sqrt());
        self.set_model(&model);
        Some(deviation)
    }
}

impl Classic<'_, f64> {
    /// The position and size of the best step in a series of mean zero, and every t-ratio.
    pub fn examine(
        &mut self,
        series: &[f64],
        model_deviation: f64,
    ) -> Result<(usize, f64, Vec<f64>)> {
        let deviation = self.scan(series, model_deviation);
        require!(
            self.scale == Scale::Model || deviation > 1e-12,
            "most of the errors are equal, so their robust scale is zero; use scale=\"model\" or method=\"profile\""
        );
        let mut path = vec![f64::NAN; self.steps.design.observations()];
        self.steps.for_each(&self.positions, |k, step| {
            path[k] = step.score / (step.information.sqrt() * deviation)
        });
        let best = self.steps.best(&self.positions);
        Ok((best.position as usize, best.size(), path))
    }
}

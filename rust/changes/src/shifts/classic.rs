//! The classic level-shift statistic of Tsay (1988).
//!
//! It is the t-ratio of a step in the π-filtered series. The mean and the regression are taken as
//! known, and the values before the sample as zeros.

use std::ops::Range;

use timegrain_arima::likelihood::Likelihood;
use timegrain_arima::noise::Noise;
use timegrain_arima::refit::{DRAW_TOLERANCE, Refitter};
use timegrain_arima::sample::Design;
use timegrain_base::real::{Real, broadcast, lane_of};
use timegrain_base::{Result, require, vectorized};
use timegrain_numerics::scale::{median_absolute_deviation, trimmed_deviation};
use timegrain_series::Shape;
use timegrain_statespace::{Filter, value_or_last};

use super::level::StepEstimate;
use super::scan::{Trials, UNIDENTIFIED};

/// The series is scaled to unit size, so a robust scale below this is only rounding error.
const LEAST_ROBUST_SCALE: f64 = 1e-12;

/// How the classic test estimates the standard deviation of the innovations.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    /// The median absolute deviation of the residuals, scaled to suit Gaussian ones.
    Mad,
    /// The standard deviation of the residuals without the largest 5%.
    Trimmed,
    /// The standard deviation that the model gives, or that was estimated with it.
    Model,
}

/// The classic search for a step, with its working memory.
pub(super) struct Classic<'a, V> {
    noise: &'a Noise,
    scale: Scale,
    /// Where a step may start.
    positions: Range<usize>,
    /// The π-filter, which starts from zeros.
    filter: Filter<'a, V>,
    trials: Trials<'a, V>,
    /// The design's regressors, repeated in every lane.
    regressors: Vec<Vec<V>>,
    likelihood: Likelihood<'a, V>,
    /// Working memory for the robust scales.
    scratch: Vec<V>,
}

impl<'a, V: Real> Classic<'a, V> {
    /// Prepares to search `positions` for a step under this model of the noise.
    pub fn new(
        design: &'a Design,
        noise: &'a Noise,
        scale: Scale,
        positions: Range<usize>,
    ) -> Self {
        let mut filter = Filter::conditional(&design.layout);
        let mut trials = Trials::new(design, Shape::Step);
        let mut likelihood = Likelihood::new(design);
        likelihood.model = noise.arma.broadcast();
        filter.set_model(&likelihood.model);
        trials.set_information(&mut filter, &[]);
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

    /// The largest absolute t-ratio of a series that was simulated with innovation variance 1.
    /// It overwrites the series.
    pub fn statistic(&mut self, series: &mut [V]) -> V {
        vectorized!(V, {
            self.refit(series);
            let sigma = self.scan(series, V::one());
            self.trials.best(&self.positions).rss_drop().sqrt() / sigma
        })
    }

    /// Takes the regression out of the series and scores a step at every position.
    ///
    /// It returns the standard deviation of the innovations. `known_sigma` is the model's, and is
    /// used only if the model was given.
    fn scan(&mut self, series: &mut [V], known_sigma: V) -> V {
        vectorized!(V, {
            if !self.regressors.is_empty() || self.noise.estimate.is_some() {
                self.remove_regression(series);
            }
            let residuals = self.trials.whitened();
            self.filter.whiten(series, residuals);
            let sigma = match self.scale {
                Scale::Mad => median_absolute_deviation(residuals, &mut self.scratch),
                Scale::Trimmed => trimmed_deviation(residuals, &mut self.scratch),
                Scale::Model if self.noise.estimate.is_none() => known_sigma,
                Scale::Model => self.likelihood.innovation_variance().sqrt(),
            };
            self.trials.set_scores(&mut self.filter);
            sigma
        })
    }

    /// Estimates the regression and the innovation variance, and subtracts the regression.
    #[inline(always)]
    fn remove_regression(&mut self, series: &mut [V]) {
        self.likelihood.loss(&regression_columns(&self.regressors, series));
        for (regressor, coefficient) in self.regressors.iter().zip(self.likelihood.coefficients()) {
            for (t, value) in series.iter_mut().enumerate() {
                *value = value.minus_product(coefficient, value_or_last(regressor, t));
            }
        }
    }

    /// Estimates the model of a simulated series, if that of the observed series was estimated.
    fn refit(&mut self, series: &[V]) {
        let Some(estimate) = &self.noise.estimate else { return };
        let order = estimate.order;
        let mut params = broadcast::<V>(&estimate.params);
        let columns = regression_columns(&self.regressors, series);
        Refitter::new(order, self.trials.design, DRAW_TOLERANCE).refit(&columns, &mut params);
        // The π-filter is stable only if the MA part is invertible.
        for lane in 0..V::LANES {
            let mut lane_params = lane_of(&params, lane);
            order.make_invertible(&mut lane_params);
            for (param, value) in params.iter_mut().zip(lane_params) {
                param.lanes_mut()[lane] = value;
            }
        }
        self.likelihood.set_params(order, &params);
        self.filter.set_model(&self.likelihood.model);
        self.trials.set_information(&mut self.filter, &[]);
    }
}

/// The regressors followed by the series, which is how a likelihood takes them.
#[inline(always)]
fn regression_columns<'a, V>(regressors: &'a [Vec<V>], series: &'a [V]) -> Vec<&'a [V]> {
    regressors.iter().map(Vec::as_slice).chain([series]).collect()
}

impl Classic<'_, f64> {
    /// The best step in the observed series, and the t-ratio at every position. It overwrites the
    /// series. `known_sigma` is the model's innovation standard deviation in the series' units.
    pub fn estimate_step(mut self, series: &mut [f64], known_sigma: f64) -> Result<StepEstimate> {
        let sigma = self.scan(series, known_sigma);
        require!(
            self.scale == Scale::Model || sigma > LEAST_ROBUST_SCALE,
            "most of the errors are equal, so their robust scale is zero; use scale=\"model\" or method=\"profile\""
        );
        let mut path = vec![f64::NAN; self.trials.design.n_observations()];
        self.trials.for_each(&self.positions, |k, trial| {
            if trial.information < UNIDENTIFIED {
                path[k] = trial.score / (trial.information.sqrt() * sigma);
            }
        });
        let best = self.trials.best(&self.positions);
        Ok(StepEstimate {
            index: best.position as usize,
            magnitude: best.magnitude(),
            stderr: sigma / best.information.sqrt(),
            path,
            fit: None,
        })
    }
}

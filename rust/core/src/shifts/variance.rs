//! The test for one change in variance.

use super::cusum::{Blocks, VarianceMethod};
use super::{FORMS, SPARE_VALUES, Shift};
use crate::arima::estimate::{COARSE_TOLERANCE, Estimator};
use crate::arima::filter::Filter;
use crate::arima::regression::Regression;
use crate::arima::sample::{Design, Mean, largest_size};
use crate::arima::select::select;
use crate::arima::{Arima, Noise, Specification, prepare};
use crate::error::require;
use crate::montecarlo::{Experiment, Simulation};
use crate::numerics::linear::sum;
use crate::numerics::random::{Purpose, Streams};
use crate::numerics::real::{Real, broadcast};
use crate::series::Differencing;
use crate::{Result, Runtime};

/// Tests the squared one-step errors of `x`, summed in blocks of `span`. A span above 1 gives
/// Lee's modified statistic, with one position for each block.
pub fn variance_shift(
    x: &[f64],
    specification: &Specification,
    span: usize,
    method: VarianceMethod,
    simulation: Simulation,
    runtime: &Runtime,
) -> Result<Shift> {
    require!(
        span > 0 && x.len().is_multiple_of(span),
        "the fine series must hold a whole number of spans"
    );
    let trust_mean = method == VarianceMethod::Classic;
    let (sample, noise) = prepare(
        x,
        specification,
        trust_mean,
        SPARE_VALUES,
        || select(x, &FORMS, &[], runtime),
        runtime,
    )?;
    let experiment = VarianceExperiment::new(&sample.design, &noise, span, method)?;
    let mut regression = Regression::<f64>::new(&sample.design);
    regression.set_model(&noise.arma);
    let mut errors = vec![0.0; sample.design.length];
    regression.residuals(&sample.values, &mut errors);
    let (path, index, ratio) =
        experiment.examine(experiment.blocks.square(&mut errors), x.len() / span)?;
    let draws = simulation.run(&experiment, Purpose::Null, runtime)?;
    Ok(Shift::new(path, index, ratio, Some(noise), draws))
}

/// The modified test, from each observation's sum of `span` squared fine errors.
pub fn variance_shift_from_squares(
    squares: &[f64],
    span: usize,
    method: VarianceMethod,
    simulation: Simulation,
    runtime: &Runtime,
) -> Result<Shift> {
    let design = Design::new(
        Differencing::new(0, 0, 0),
        squares.len().saturating_mul(span),
        0,
        Mean::Known(0.0),
    )?;
    let noise = Noise::known(&Arima { sigma2: 1.0, ..Arima::default() });
    let experiment = VarianceExperiment::new(&design, &noise, span, method)?;
    let size = largest_size(squares).max(f64::MIN_POSITIVE);
    let mut scaled: Vec<f64> = squares.iter().map(|square| square / size).collect();
    let (path, index, ratio) = experiment.examine(&mut scaled, squares.len())?;
    let draws = simulation.run(&experiment, Purpose::Null, runtime)?;
    Ok(Shift::new(path, index, ratio, None, draws))
}

/// The variance statistic on series simulated without a change.
pub(crate) struct VarianceExperiment<'a> {
    design: &'a Design,
    noise: &'a Noise,
    blocks: Blocks,
    method: VarianceMethod,
}

impl<'a> VarianceExperiment<'a> {
    pub fn new(
        design: &'a Design,
        noise: &'a Noise,
        span: usize,
        method: VarianceMethod,
    ) -> Result<Self> {
        let blocks = Blocks { errors: design.length, span };
        require!(
            blocks.count() >= SPARE_VALUES,
            "the series is too short: the test needs at least {SPARE_VALUES} observations after differencing"
        );
        Ok(Self { design, noise, blocks, method })
    }

    /// The path over `observations` positions, the strongest, and the ratio of standard deviations.
    fn examine(&self, squares: &mut [f64], observations: usize) -> Result<(Vec<f64>, usize, f64)> {
        let (blocks, original) = (self.blocks, squares.to_vec());
        let factor = blocks.accumulate(squares, self.method);
        let inner = &squares[..squares.len() - 1];
        let largest = largest_size(inner);
        require!(
            largest > 1e-12 * sum(&original) / original.len() as f64,
            "the squared errors are constant, so there is no variation in them to test"
        );
        let split = 1 + inner.iter().position(|value| value.abs() == largest).unwrap_or(0);
        let mut path = vec![f64::NAN; observations - inner.len()];
        path.extend(inner.iter().map(|value| value * factor));
        let before = blocks.errors_before(split) as f64;
        let variances = (
            sum(&original[..split]) / before,
            sum(&original[split..]) / (blocks.errors as f64 - before),
        );
        Ok((path, observations - squares.len() + split, (variances.1 / variances.0).sqrt()))
    }

    /// Gives the statistic of a differenced series, treated as the observed one was.
    pub fn procedure<V: Real>(&self) -> impl FnMut(&[V]) -> V {
        let length = self.design.length;
        let mut regression = Regression::<V>::new(self.design);
        regression.set_model(&self.noise.arma.broadcast());
        let estimate = self.noise.estimate.as_ref().filter(|estimate| estimate.order.size() > 0);
        let mut refit = estimate.map(|estimate| {
            (Estimator::new(estimate.order, length, COARSE_TOLERANCE), &estimate.point)
        });
        let mut errors = vec![V::zero(); length];
        move |series| {
            if let Some((estimator, start)) = &mut refit {
                let mut point = broadcast(start);
                estimator.refit(&regression.columns(&[series]), &mut point);
                regression.set_model(estimator.decode(&point));
            }
            regression.residuals(series, &mut errors);
            self.blocks.statistic(self.blocks.square(&mut errors), self.method)
        }
    }
}

impl Experiment for VarianceExperiment<'_> {
    fn length(&self) -> usize {
        self.design.length
    }

    fn worker<V: Real>(&self) -> impl FnMut(&mut Streams<V>) -> V {
        let source = Filter::<V>::exact(&self.noise.arma, self.design.length);
        let (mut series, mut procedure) = (vec![V::zero(); self.design.length], self.procedure());
        move |streams| {
            streams.fill_normal(&mut series);
            source.colour(&mut series);
            procedure(&series)
        }
    }
}

//! The test for one change in variance.

use super::cusum::{Blocks, VarianceMethod};
use super::form::forms;
use super::regimes::{describe, variances};
use super::{Calibration, Change, SPARE_VALUES, Shift};
use crate::arima::noise::{Noise, prepare};
use crate::arima::refit::{DRAW_TOLERANCE, Refitter};
use crate::arima::regression::Regression;
use crate::arima::sample::{Design, largest_size};
use crate::arima::select::select;
use crate::arima::{Arima, Specification};
use crate::error::require;
use crate::montecarlo::{Experiment, Tails};
use crate::numerics::linear::sum;
use crate::numerics::random::Streams;
use crate::numerics::real::{Real, broadcast};
use crate::series::{Differencing, Observed, Timing};
use crate::statespace::Filter;
use crate::{InstructionSet, Result, Runtime};

/// Tests the squared one-step errors of `x`. With `coarse`, a number of coarser observations of
/// `x` and their timing, it sums them over each of those, which is Lee's modified statistic.
pub fn variance_shift(
    x: &Observed,
    specification: &Specification,
    coarse: Option<(usize, &Timing)>,
    method: VarianceMethod,
    calibration @ Calibration { alpha, simulation, .. }: Calibration,
    runtime: &Runtime,
) -> Result<Shift> {
    let ((x, specification), fine) = (specification.simplified(x)?, Timing::fine());
    let (observations, timing) = coarse.unwrap_or((x.values.len(), &fine));
    require!(timing.steps(observations) == x.values.len(), "the spans must cover the fine series");
    let classic = method == VarianceMethod::Classic;
    let choose = |request: &_| select(&x, request, &forms(&x, request), runtime);
    let (sample, noise) = prepare(&x, &specification, classic, SPARE_VALUES, choose, runtime)?;
    let design = &sample.design;
    let (blocks, mut positions) = Blocks::new(&design.layout, timing)?;
    if positions.is_empty() {
        positions.extend(design.layout.positions());
    }
    let mut errors = vec![0.0; design.errors];
    let mut regression = Regression::<f64>::new(design);
    regression.set_model(&noise.arma);
    regression.residuals(&sample.values, &mut errors);
    drop(regression);
    let mut residuals = if classic || simulation.reps == 0 { Vec::new() } else { errors.clone() };
    let squares = blocks.square(&mut errors);
    let (path, split, change) = examine(squares, &blocks, &positions, observations, method, alpha)?;

    let mut tails = Tails::GAUSSIAN;
    if !residuals.is_empty() {
        // A change in variance would pass for heavy tails.
        let (before, after) = residuals.split_at_mut(blocks.errors_before(split));
        for (part, variance) in [before, after].into_iter().zip(variances(squares, &blocks, split))
        {
            part.iter_mut().for_each(|error| *error /= variance.sqrt().max(f64::MIN_POSITIVE));
        }
        tails = Tails::fitted(&residuals);
    }
    let experiment = VarianceExperiment { design, noise: &noise, blocks: &blocks, method, tails };
    let draws = calibration.draws(&experiment, path[change.index].abs(), runtime)?;
    let tails = experiment.tails;
    Ok(Shift::new(path, change, Some(noise), draws, &tails))
}

/// The modified test, from each observation's sum of squared fine errors.
pub fn variance_shift_from_squares(
    squares: &Observed,
    method: VarianceMethod,
    calibration: Calibration,
    runtime: &Runtime,
) -> Result<Shift> {
    let n = squares.values.len();
    let positions: Vec<usize> = (0..n).filter(|&t| squares.is_present(t)).collect();
    let spans = positions.iter().map(|&t| squares.timing.grain(t).span).collect();
    let timing = Timing { spans, ..squares.timing };
    let design = Design::even(Differencing::new(0, 0, 0), timing.steps(positions.len()), 0, false)?;
    let (blocks, _) = Blocks::new(&design.layout, &timing)?;
    let size = largest_size(squares.values).max(f64::MIN_POSITIVE);
    let scaled: Vec<f64> = positions.iter().map(|&t| squares.values[t] / size).collect();
    let (path, _, change) = examine(&scaled, &blocks, &positions, n, method, calibration.alpha)?;
    let (noise, tails) =
        (&Noise::known(&Arima { sigma2: 1.0, ..Arima::default() }), Tails::GAUSSIAN);
    let experiment = VarianceExperiment { design: &design, noise, blocks: &blocks, method, tails };
    let draws = calibration.draws(&experiment, path[change.index].abs(), runtime)?;
    Ok(Shift::new(path, change, None, draws, &experiment.tails))
}

/// The path over all observations, the first block of the new regime, and the change.
/// `positions` holds each block's observation.
fn examine(
    squares: &[f64],
    blocks: &Blocks,
    positions: &[usize],
    observations: usize,
    method: VarianceMethod,
    alpha: f64,
) -> Result<(Vec<f64>, usize, Change)> {
    let mut cumulative = squares.to_vec();
    let factor = blocks.accumulate(&mut cumulative, method);
    cumulative.pop();
    let largest = largest_size(&cumulative);
    require!(
        largest > 1e-12 * sum(squares) / squares.len() as f64,
        "the squared errors are constant, so there is no variation in them to test"
    );
    let split = 1 + cumulative.iter().position(|value| value.abs() == largest).unwrap_or(0);
    let mut path = vec![f64::NAN; observations];
    positions[1..].iter().zip(cumulative).for_each(|(&t, value)| path[t] = value * factor);
    Ok((path, split, describe(squares, blocks, split, alpha).placed(positions)))
}

impl Change {
    /// With each position replaced by that entry of `positions`.
    pub(super) fn placed(self, positions: &[usize]) -> Self {
        let interval = (positions[self.interval.0], positions[self.interval.1]);
        Self { index: positions[self.index], interval, ..self }
    }
}

/// The variance statistic on series simulated without a change.
pub(crate) struct VarianceExperiment<'a> {
    pub design: &'a Design,
    pub noise: &'a Noise,
    pub blocks: &'a Blocks,
    pub method: VarianceMethod,
    pub tails: Tails,
}

impl VarianceExperiment<'_> {
    /// Gives the statistic of a column, treated as the observed one was.
    pub fn procedure<V: Real>(&self) -> impl FnMut(&[V]) -> V {
        let mut regression = Regression::<V>::new(self.design);
        regression.set_model(&self.noise.arma.broadcast());
        let estimate = self.noise.estimate.as_ref().filter(|estimate| estimate.order.size() > 0);
        let mut refit = estimate.map(|estimate| {
            (Refitter::new(estimate.order, self.design, DRAW_TOLERANCE), &estimate.point)
        });
        let mut errors = vec![V::zero(); self.design.errors];
        move |series| {
            if let Some((refitter, start)) = &mut refit {
                let mut point = broadcast(start);
                refitter.refit(&regression.columns(&[series]), &mut point);
                regression.set_model(refitter.decode(&point));
            }
            regression.residuals(series, &mut errors);
            self.blocks.statistic(self.blocks.square(&mut errors), self.method)
        }
    }
}

impl Experiment for VarianceExperiment<'_> {
    fn length(&self) -> usize {
        self.design.layout.length()
    }

    fn instructions(&self, runtime: &Runtime) -> InstructionSet {
        self.design.instructions(runtime)
    }

    fn worker<V: Real>(&self) -> impl FnMut(&mut Streams<V>) -> V {
        let source = Filter::<V>::exact(&self.design.layout, &self.noise.arma);
        let (mut series, mut procedure) = (vec![V::zero(); self.length()], self.procedure());
        move |streams| {
            self.tails.fill(streams, &mut series);
            source.colour(&mut series);
            procedure(&series)
        }
    }
}

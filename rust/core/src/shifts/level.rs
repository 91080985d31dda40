//! The test for one shift in level.

use std::ops::Range;

use super::classic::{Classic, Scale};
use super::form::{cautious, choose_form};
use super::profile::Profile;
use super::{Calibration, Change, SPARE_VALUES, Shift, date_interval};
use crate::arima::Specification;
use crate::arima::noise::{Noise, prepare};
use crate::arima::refit::{DRAW_TOLERANCE, FINE_TOLERANCE};
use crate::arima::sample::Design;
use crate::error::require;
use crate::montecarlo::{Experiment, Tails};
use crate::numerics::linear::subtract_multiple;
use crate::numerics::random::Streams;
use crate::numerics::real::{Real, vectorized};
use crate::series::{Observed, Shape};
use crate::statespace::Filter;
use crate::{InstructionSet, Result, Runtime};

/// A regime shorter than this rests on one or two values.
const LONE: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LevelMethod {
    Profile,
    Classic(Scale),
}

/// The best step in a sample, in its units.
pub(super) struct Finding {
    pub index: usize,
    pub size: f64,
    pub stderr: f64,
    pub path: Vec<f64>,
    /// The standardised errors with the step fitted; empty if the method assumes Gaussian ones.
    pub residuals: Vec<f64>,
}

/// Tests for a step that starts at one of `positions`, and repeats the test on series
/// simulated from the model without a step.
pub fn level_shift(
    x: &Observed,
    specification: &Specification,
    method: LevelMethod,
    positions: Range<usize>,
    calibration @ Calibration { alpha, simulation, .. }: Calibration,
    runtime: &Runtime,
) -> Result<Shift> {
    let ((x, specification), trust_mean) =
        (specification.simplified(x)?, method != LevelMethod::Profile);
    let choose = |request: &_| choose_form(&x, request, runtime);
    let (mut sample, noise) =
        prepare(&x, &specification, trust_mean, SPARE_VALUES, choose, runtime)?;
    let first = (0..x.values.len()).find(|&t| x.is_present(t)).unwrap_or(0);
    let positions = positions.start.max(first + 1)..positions.end.min(x.values.len());
    let nowhere = "no shift can be told apart at the positions searched: they are the first \
                   value, or missing, or a regressor already steps there";
    require!(!positions.is_empty(), "{nowhere}");
    let design = &sample.design;
    let Finding { index, size, stderr, path, residuals } = match method {
        LevelMethod::Profile => {
            Profile::new(design, &noise, Shape::Step, positions.clone(), FINE_TOLERANCE)
                .examine(&sample.values)
        }
        LevelMethod::Classic(scale) => Classic::new(design, &noise, scale, positions.clone())
            .examine(&mut sample.values, noise.model.sigma2.sqrt() / sample.scale)?,
    };
    require!(!path[index].is_nan(), "{nowhere}");
    // A step at the very end may be one outlier, which the residuals no longer show.
    let lone = index < first + LONE || index + LONE > x.values.len();
    let tails = match (residuals.is_empty() || simulation.reps == 0, lone) {
        (true, _) => Tails::GAUSSIAN,
        (false, true) => Tails::plausible(&residuals),
        (false, false) => Tails::fitted(&residuals),
    };
    let cautious = cautious(&noise, &specification, x.values.len()).filter(|_| !trust_mean);
    let experiment = LevelExperiment {
        design,
        noise: cautious.as_ref().unwrap_or(&noise),
        method,
        shape: Shape::Step,
        positions,
        tails,
        shift: None,
    };
    let draws = calibration.draws(&experiment, path[index].abs(), runtime)?;
    let (unit, interval) =
        (sample.scale * x.average_gain(), date_interval(path.iter().map(|x| x * x), index, alpha));
    let change = Change { index, interval, magnitude: size * unit, stderr: stderr * unit };
    let tails = experiment.tails;
    Ok(Shift::new(path, change, Some(noise), draws, &tails))
}

/// The statistic for a change in the mean, on simulated series.
pub(crate) struct LevelExperiment<'a> {
    pub design: &'a Design,
    pub noise: &'a Noise,
    pub method: LevelMethod,
    /// What the profile method looks for.
    pub shape: Shape,
    pub positions: Range<usize>,
    pub tails: Tails,
    /// A step to add: its position, and its size in innovation standard deviations.
    pub shift: Option<(usize, f64)>,
}

enum Procedure<'a, V> {
    Profile(Profile<'a, V>),
    Classic(Classic<'a, V>),
}

impl Experiment for LevelExperiment<'_> {
    fn length(&self) -> usize {
        self.design.layout.length()
    }

    fn instructions(&self, runtime: &Runtime) -> InstructionSet {
        self.design.instructions(runtime)
    }

    fn worker<V: Real>(&self) -> impl FnMut(&mut Streams<V>) -> V {
        let (design, positions) = (self.design, self.positions.clone());
        let source = Filter::<V>::exact(&design.layout, &self.noise.arma);
        let mut series = vec![V::zero(); self.length()];
        let shift = self.shift.map(|(position, size)| {
            let mut step = series.clone();
            design.layout.shape(Shape::Step, V::of(position as f64), &mut step);
            (step, size)
        });
        let mut procedure = match self.method {
            LevelMethod::Profile => Procedure::Profile(Profile::new(
                design,
                self.noise,
                self.shape,
                positions,
                DRAW_TOLERANCE,
            )),
            LevelMethod::Classic(scale) => {
                Procedure::Classic(Classic::new(design, self.noise, scale, positions))
            }
        };
        move |streams| {
            self.tails.fill(streams, &mut series);
            source.colour(&mut series);
            if let Some((step, size)) = &shift {
                vectorized!(V, subtract_multiple(&mut series, V::of(-size), step));
            }
            match &mut procedure {
                Procedure::Profile(profile) => profile.statistic(&series),
                Procedure::Classic(classic) => classic.statistic(&mut series),
            }
        }
    }
}

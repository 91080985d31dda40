//! The test for one shift in level.

use std::ops::Range;

use super::classic::{Classic, Scale};
use super::profile::{Profile, plain_positions};
use super::{FORMS, SPARE_VALUES, Shift};
use crate::arima::estimate::{COARSE_TOLERANCE, FINE_TOLERANCE};
use crate::arima::filter::Filter;
use crate::arima::sample::Design;
use crate::arima::select::{select, selection_window};
use crate::arima::{Noise, Order, Specification, prepare};
use crate::error::require;
use crate::montecarlo::{Experiment, Simulation};
use crate::numerics::linear::subtract_multiple;
use crate::numerics::random::{Purpose, Streams};
use crate::numerics::real::{Real, vectorized};
use crate::{Result, Runtime};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LevelMethod {
    Profile,
    Classic(Scale),
}

/// Tests for a step that starts at one of `positions`, and repeats the test on series
/// simulated from the model without a step.
pub fn level_shift(
    x: &[f64],
    specification: &Specification,
    method: LevelMethod,
    positions: Range<usize>,
    simulation: Simulation,
    runtime: &Runtime,
) -> Result<Shift> {
    let trust_mean = method != LevelMethod::Profile;
    let (mut sample, noise) =
        prepare(x, specification, trust_mean, SPARE_VALUES, || choose_order(x, runtime), runtime)?;
    require!(
        0 < positions.start && positions.start < positions.end && positions.end <= x.len(),
        "no position is left to search; a shift can start at positions 1 to {}",
        x.len() - 1
    );
    let design = &sample.design;
    let (index, size, path) = match method {
        LevelMethod::Profile => {
            Profile::new(design, &noise, positions.clone(), FINE_TOLERANCE).examine(&sample.values)
        }
        LevelMethod::Classic(scale) => {
            let offset = (noise.model.mean - sample.centre) / sample.scale;
            sample.values.iter_mut().for_each(|value| *value -= offset);
            let deviation = noise.model.sigma2.sqrt() / sample.scale;
            Classic::new(design, &noise, scale, positions.clone())
                .examine(&sample.values, deviation)?
        }
    };
    let experiment = LevelExperiment { design, noise: &noise, method, positions, shift: None };
    let draws = simulation.run(&experiment, Purpose::Null, runtime)?;
    Ok(Shift::new(path, index, size * sample.scale, Some(noise), draws))
}

/// The order by BIC among models with and without a step, so that a step is not mistaken for
/// persistence. An undifferenced model keeps one AR coefficient even if BIC would drop it,
/// since a step can equally stand in for real persistence.
fn choose_order(x: &[f64], runtime: &Runtime) -> Result<(Order, bool)> {
    let x = selection_window(x);
    let (mut order, has_mean) = select(x, &FORMS, &plain_positions(x), runtime)?;
    if order == Order::default() {
        order.p = 1;
    }
    Ok((order, has_mean))
}

/// The level statistic on simulated series.
pub(crate) struct LevelExperiment<'a> {
    pub design: &'a Design,
    pub noise: &'a Noise,
    pub method: LevelMethod,
    pub positions: Range<usize>,
    /// A step to add: its position, and its size in innovation standard deviations.
    pub shift: Option<(usize, f64)>,
}

enum Procedure<'a, V> {
    Profile(Profile<'a, V>),
    Classic(Classic<'a, V>),
}

impl Experiment for LevelExperiment<'_> {
    fn length(&self) -> usize {
        self.design.length
    }

    fn worker<V: Real>(&self) -> impl FnMut(&mut Streams<V>) -> V {
        let (design, positions) = (self.design, self.positions.clone());
        let source = Filter::<V>::exact(&self.noise.arma, design.length);
        let mut series = vec![V::zero(); design.length];
        let shift = self.shift.map(|(position, size)| {
            let mut step = series.clone();
            design.differencing.step(V::of(position as f64), &mut step);
            (step, size)
        });
        let mut procedure = match self.method {
            LevelMethod::Profile => {
                Procedure::Profile(Profile::new(design, self.noise, positions, COARSE_TOLERANCE))
            }
            LevelMethod::Classic(scale) => {
                Procedure::Classic(Classic::new(design, self.noise, scale, positions))
            }
        };
        move |streams| {
            streams.fill_normal(&mut series);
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

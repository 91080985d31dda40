//! Null distributions and power under a known model.

use super::Tails;
use super::driver::check_length;
use super::driver::{Experiment, Simulation, critical_value};
use crate::arima::Arima;
use crate::arima::noise::Noise;
use crate::arima::sample::{Design, Mean};
use crate::error::require;
use crate::numerics::linear::sum;
use crate::numerics::random::{Purpose, Streams};
use crate::numerics::real::{Real, vectorized};
use crate::series::{Grain, Shape};
use crate::shifts::cusum::Blocks;
use crate::shifts::level::LevelExperiment;
use crate::shifts::variance::VarianceExperiment;
use crate::shifts::{LevelMethod, SPARE_VALUES, VarianceMethod};
use crate::statespace::EvenFilter;
use crate::{Result, Runtime};

/// `observations` values of a known fine model, seen at some grain.
#[derive(Clone, Copy)]
pub struct Study<'a> {
    pub model: &'a Arima,
    pub observations: usize,
    pub grain: Grain,
    pub simulation: Simulation,
    pub runtime: &'a Runtime<'a>,
}

impl Study<'_> {
    pub fn level_null(&self, method: LevelMethod) -> Result<Vec<f64>> {
        self.level_draws(method, None)
    }

    /// The chance of detecting a step of `magnitude` per fine step at observation `position`.
    pub fn level_power(
        &self,
        method: LevelMethod,
        position: usize,
        magnitude: f64,
        alpha: f64,
    ) -> Result<f64> {
        power(
            &self.level_null(method)?,
            &self.level_draws(method, Some((position, magnitude)))?,
            alpha,
        )
    }

    pub fn variance_null(&self, method: VarianceMethod, modified: bool) -> Result<Vec<f64>> {
        self.variance_draws(method, modified, None)
    }

    /// The chance of detecting that the fine innovations' standard deviation is multiplied by
    /// `ratio` from observation `position` on.
    pub fn variance_power(
        &self,
        method: VarianceMethod,
        modified: bool,
        position: usize,
        ratio: f64,
        alpha: f64,
    ) -> Result<f64> {
        power(
            &self.variance_null(method, modified)?,
            &self.variance_draws(method, modified, Some((position, ratio)))?,
            alpha,
        )
    }

    fn level_draws(&self, method: LevelMethod, shift: Option<(usize, f64)>) -> Result<Vec<f64>> {
        let model = self.model.aggregate(self.grain)?;
        let (design, noise) = known(&model, self.observations, method != LevelMethod::Profile)?;
        let purpose = if shift.is_some() { Purpose::Alternative } else { Purpose::Null };
        let shift = shift.map(|(position, size)| {
            (position, size * self.grain.gain() / noise.model.sigma2.sqrt())
        });
        require!(
            shift.is_none_or(|(_, size)| size.abs() < 1e50),
            "magnitude is over 1e50 standard deviations"
        );
        let experiment = LevelExperiment {
            design: &design,
            noise: &noise,
            method,
            positions: 1..self.observations,
            shape: Shape::Step,
            tails: Tails::GAUSSIAN,
            shift,
        };
        self.simulation.run(&experiment, purpose, self.runtime)
    }

    fn variance_draws(
        &self,
        method: VarianceMethod,
        modified: bool,
        change: Option<(usize, f64)>,
    ) -> Result<Vec<f64>> {
        let (span, trust_mean) = (self.grain.span, method == VarianceMethod::Classic);
        check_length(self.observations.saturating_mul(if modified || change.is_some() {
            span
        } else {
            1
        }))?;
        let (design, noise) = if modified {
            known(self.model, self.observations.saturating_mul(span), trust_mean)?
        } else {
            known(&self.model.aggregate(self.grain)?, self.observations, trust_mean)?
        };
        let grain = Grain { span: if modified { span } else { 1 }, ..self.grain };
        let (blocks, _) = Blocks::new(&design.layout, &grain.into())?;
        let test = VarianceExperiment {
            design: &design,
            noise: &noise,
            blocks: &blocks,
            method,
            tails: Tails::GAUSSIAN,
        };
        let Some((position, ratio)) = change else {
            return self.simulation.run(&test, Purpose::Null, self.runtime);
        };
        let coarse = (!modified && span > 1).then_some(&design);
        self.simulation.run(
            &VarianceChange { study: self, test, coarse, position, ratio },
            Purpose::Alternative,
            self.runtime,
        )
    }
}

fn known(model: &Arima, observations: usize, trust_mean: bool) -> Result<(Design, Noise)> {
    let design = Design::even(
        model.differencing(),
        observations,
        SPARE_VALUES + 1,
        model.assumed_mean(trust_mean) == Mean::Estimated,
    )?;
    Ok((design, Noise::known(model)))
}

fn power(null: &[f64], alternative: &[f64], alpha: f64) -> Result<f64> {
    let critical_value = critical_value(null, alpha);
    require!(
        critical_value.is_finite(),
        "reps={} is too few to reject at alpha={alpha}; raise reps",
        null.len()
    );
    Ok(alternative.iter().filter(|&&draw| draw > critical_value).count() as f64
        / alternative.len() as f64)
}

/// The variance statistic on fine series whose innovations change in size.
struct VarianceChange<'a> {
    study: &'a Study<'a>,
    test: VarianceExperiment<'a>,
    /// The design of the aggregates, if they are what is tested.
    coarse: Option<&'a Design>,
    position: usize,
    ratio: f64,
}

impl Experiment for VarianceChange<'_> {
    fn length(&self) -> usize {
        self.study.observations.saturating_mul(self.study.grain.span)
    }

    fn worker<V: Real>(&self) -> impl FnMut(&mut Streams<V>) -> V {
        let Study { model, grain, .. } = *self.study;
        let (source, differencing) =
            (EvenFilter::<V>::exact(&model.arma(), self.length()), model.differencing());
        let (mut fine, mut aggregates) = (vec![V::zero(); self.length()], Vec::new());
        let mut procedure = self.test.procedure();
        move |streams| {
            vectorized!(V, {
                streams.fill_normal(&mut fine);
                for innovation in &mut fine[self.position * grain.span..] {
                    *innovation *= V::of(self.ratio);
                }
                let Some(design) = self.coarse else {
                    let differences = &mut fine[differencing.lost()..];
                    source.colour(differences);
                    return procedure(differences);
                };
                source.colour(&mut fine);
                differencing.integrate(&mut fine);
                aggregates.clear();
                for block in fine.chunks(grain.span) {
                    aggregates.push(grain.how.reduce(block));
                }
                design.layout.differencing().apply(&mut aggregates);
                procedure(&aggregates)
            })
        }
    }
}

/// Draws of the largest absolute value of a Brownian bridge seen at `steps` equal steps.
pub fn bridge_sup(steps: usize, simulation: Simulation, runtime: &Runtime) -> Result<Vec<f64>> {
    require!(steps >= 2, "steps must be at least 2");
    simulation.run(&Bridge(steps), Purpose::Null, runtime)
}

struct Bridge(usize);

impl Experiment for Bridge {
    fn length(&self) -> usize {
        self.0
    }

    fn worker<V: Real>(&self) -> impl FnMut(&mut Streams<V>) -> V {
        let (mut increments, steps) = (vec![V::zero(); self.0], self.0 as f64);
        move |streams| {
            vectorized!(V, {
                streams.fill_normal(&mut increments);
                let drift = sum(&increments) / V::of(steps);
                let (mut bridge, mut largest) = (V::zero(), V::zero());
                for &increment in &increments {
                    bridge += increment - drift;
                    largest = largest.at_least(bridge.abs());
                }
                largest / V::of(steps.sqrt())
            })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::InstructionSet;
    use crate::series::How;

    /// Unlike the Python tests, this reaches the portable lanes on x86-64.
    #[test]
    fn every_instruction_set_gives_the_scalar_draws() {
        let model = &Arima { ar: vec![0.6], ma: vec![0.3], sigma2: 1.0, ..Arima::default() };
        let draws = |instructions| {
            let runtime = &Runtime { instructions, ..Runtime::single() };
            let (grain, simulation) =
                (Grain { span: 1, how: How::Sum }, Simulation { reps: 21, seed: 1 });
            let study = Study { model, observations: 51, grain, simulation, runtime };
            study.level_null(LevelMethod::Profile).unwrap()
        };
        let scalar = draws(InstructionSet::SCALAR);
        for instructions in InstructionSet::available() {
            for (draw, expected) in draws(instructions).iter().zip(&scalar) {
                assert!((draw - expected).abs() < 1e-10, "{}", instructions.name());
            }
        }
    }
}

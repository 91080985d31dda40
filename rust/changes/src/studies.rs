//! The null distributions and the power of the tests, under a known model.

use timegrain_arima::Arima;
use timegrain_arima::noise::{GivenMean, Noise};
use timegrain_arima::sample::Design;
use timegrain_base::real::Real;
use timegrain_base::{Result, Runtime, require, vectorized};
use timegrain_montecarlo::{Experiment, Simulation, Tails, check_length, critical_value};
use timegrain_numerics::random::{Purpose, Streams};
use timegrain_series::{Grain, Shape};
use timegrain_statespace::EvenFilter;

use crate::shifts::cusum::Grouping;
use crate::shifts::level::{AddedStep, LevelExperiment};
use crate::shifts::variance::VarianceExperiment;
use crate::shifts::{LevelMethod, SPARE_VALUES, VarianceMethod};

/// The largest step that may be simulated, in standard deviations. It keeps the products of
/// squares in a scan well within the range of a double.
const LARGEST_STEP: f64 = 1e50;

/// The residuals whose squares the variance test accumulates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Squares {
    /// Those of the aggregated series, one for each observation.
    OfAggregates,
    /// Those of the fine series, summed within each observation. This is Lee's modified statistic.
    OfFineValues,
}

/// A simulation study of series that follow a known fine model and are observed at some grain.
///
/// # Examples
///
/// ```
/// use timegrain_arima::Arima;
/// use timegrain_base::Runtime;
/// use timegrain_changes::shifts::LevelMethod;
/// use timegrain_changes::studies::Study;
/// use timegrain_montecarlo::Simulation;
/// use timegrain_series::{Grain, How};
///
/// let study = Study {
///     model: &Arima { ar: vec![0.5], sigma2: 1.0, ..Arima::default() },
///     n_observations: 40,
///     grain: Grain { span: 3, how: How::Sum },
///     simulation: Simulation { reps: 99, seed: 0 },
///     runtime: &Runtime::single(),
/// };
/// assert!(study.level_power(LevelMethod::Profile, 20, 5.0, 0.05)? > 0.9);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Study<'a> {
    /// The model at the fine grain. The tests take its coefficients as known.
    pub model: &'a Arima,
    /// The number of observations in each series.
    pub n_observations: usize,
    /// How fine values are aggregated into one observation.
    pub grain: Grain,
    /// The number of replications, and their seed.
    pub simulation: Simulation,
    /// The threads and the instruction set to use.
    pub runtime: &'a Runtime<'a>,
}

/// The change that a study of power puts into each series.
#[derive(Clone, Copy)]
struct Alternative {
    /// The first observation of the new regime.
    position: usize,
    /// The step in level per fine step, or the factor on the innovations' standard deviation.
    magnitude: f64,
}

impl Study<'_> {
    /// Draws of the statistic for a shift in level, from series without one.
    pub fn level_null(&self, method: LevelMethod) -> Result<Vec<f64>> {
        self.level_draws(method, None)
    }

    /// The chance that a test at the significance level `alpha` detects a step of `magnitude` per
    /// fine step, which starts at observation `position`.
    pub fn level_power(
        &self,
        method: LevelMethod,
        position: usize,
        magnitude: f64,
        alpha: f64,
    ) -> Result<f64> {
        let null_draws = self.level_null(method)?;
        let alternative = Alternative { position, magnitude };
        let alternative_draws = self.level_draws(method, Some(alternative))?;
        power(&null_draws, &alternative_draws, alpha)
    }

    /// Draws of the statistic for a change in variance, from series without one.
    pub fn variance_null(&self, method: VarianceMethod, squares: Squares) -> Result<Vec<f64>> {
        self.variance_draws(method, squares, None)
    }

    /// The chance that a test at the significance level `alpha` detects that the standard
    /// deviation of the fine innovations is multiplied by `ratio` from observation `position` on.
    pub fn variance_power(
        &self,
        method: VarianceMethod,
        squares: Squares,
        position: usize,
        ratio: f64,
        alpha: f64,
    ) -> Result<f64> {
        let null_draws = self.variance_null(method, squares)?;
        let alternative = Alternative { position, magnitude: ratio };
        let alternative_draws = self.variance_draws(method, squares, Some(alternative))?;
        power(&null_draws, &alternative_draws, alpha)
    }

    fn level_draws(
        &self,
        method: LevelMethod,
        alternative: Option<Alternative>,
    ) -> Result<Vec<f64>> {
        let model = self.model.aggregate(self.grain)?;
        let design = even_design(&model, self.n_observations, method.given_mean())?;
        let noise = Noise::known(&model);
        let added_step = alternative.map(|Alternative { position, magnitude }| AddedStep {
            position,
            magnitude: magnitude * self.grain.level_response() / noise.model.sigma2.sqrt(),
        });
        require!(
            added_step.is_none_or(|step| step.magnitude.abs() < LARGEST_STEP),
            "magnitude is over 1e50 standard deviations"
        );
        let experiment = LevelExperiment {
            design: &design,
            noise: &noise,
            method,
            positions: 1..self.n_observations,
            shape: Shape::Step,
            tails: Tails::GAUSSIAN,
            added_step,
        };
        let purpose = if alternative.is_some() { Purpose::Alternative } else { Purpose::Null };
        self.simulation.run(&experiment, purpose, self.runtime)
    }

    fn variance_draws(
        &self,
        method: VarianceMethod,
        squares: Squares,
        alternative: Option<Alternative>,
    ) -> Result<Vec<f64>> {
        let is_modified = squares == Squares::OfFineValues;
        let simulates_fine_values = is_modified || alternative.is_some();
        check_length(if simulates_fine_values { self.fine_length() } else { self.n_observations })?;

        let tested_model =
            if is_modified { self.model } else { &self.model.aggregate(self.grain)? };
        let block_length = if is_modified { self.grain.span } else { 1 };
        let tested_length = self.n_observations.saturating_mul(block_length);
        let design = even_design(tested_model, tested_length, method.given_mean())?;
        let noise = Noise::known(tested_model);
        let block_grain = Grain { span: block_length, ..self.grain };
        let blocks = Grouping::new(&design.layout, &block_grain.into())?.blocks;
        let test = VarianceExperiment {
            design: &design,
            noise: &noise,
            blocks: &blocks,
            method,
            tails: Tails::GAUSSIAN,
        };

        let Some(alternative) = alternative else {
            return self.simulation.run(&test, Purpose::Null, self.runtime);
        };
        let tests_aggregates = !is_modified && self.grain.span > 1;
        let experiment = VarianceChange { study: self, test, tests_aggregates, alternative };
        self.simulation.run(&experiment, Purpose::Alternative, self.runtime)
    }

    /// The number of fine values behind one series.
    fn fine_length(&self) -> usize {
        self.n_observations.saturating_mul(self.grain.span)
    }
}

/// The design of a series without gaps or regressors that follows a known model.
fn even_design(model: &Arima, length: usize, given_mean: GivenMean) -> Result<Design> {
    Design::even(model.differencing(), length, SPARE_VALUES + 1, model.assumed_mean(given_mean))
}

/// The share of the draws under the alternative that the test rejects.
fn power(null_draws: &[f64], alternative_draws: &[f64], alpha: f64) -> Result<f64> {
    let critical_value = critical_value(null_draws, alpha);
    require!(
        critical_value.is_finite(),
        "reps={} is too few to reject at alpha={alpha}; raise reps",
        null_draws.len()
    );
    let rejections = alternative_draws.iter().filter(|&&draw| draw > critical_value).count();
    Ok(rejections as f64 / alternative_draws.len() as f64)
}

/// The statistic for a change in variance, computed on series whose fine innovations do change.
struct VarianceChange<'a> {
    study: &'a Study<'a>,
    test: VarianceExperiment<'a>,
    /// Whether the test sees the aggregates instead of the fine values.
    tests_aggregates: bool,
    alternative: Alternative,
}

impl Experiment for VarianceChange<'_> {
    fn length(&self) -> usize {
        self.study.fine_length()
    }

    fn worker<V: Real>(&self) -> impl FnMut(&mut Streams<V>) -> V {
        let Study { model, grain, .. } = *self.study;
        let Alternative { position, magnitude } = self.alternative;
        let generator = EvenFilter::<V>::exact(&model.arma(), self.length());
        let differencing = model.differencing();
        let mut fine = vec![V::zero(); self.length()];
        let mut aggregates = Vec::new();
        let mut procedure = self.test.procedure();
        move |streams| {
            vectorized!(V, {
                streams.fill_normal(&mut fine);
                for innovation in &mut fine[position * grain.span..] {
                    *innovation *= V::of(magnitude);
                }
                if !self.tests_aggregates {
                    let differences = &mut fine[differencing.degree()..];
                    generator.colour(differences);
                    return procedure(differences);
                }
                generator.colour(&mut fine);
                differencing.integrate(&mut fine);
                aggregates.clear();
                for block in fine.chunks(grain.span) {
                    aggregates.push(grain.how.reduce(block));
                }
                self.test.design.layout.differencing().apply(&mut aggregates);
                procedure(&aggregates)
            })
        }
    }
}

#[cfg(test)]
mod tests {
    use timegrain_base::InstructionSet;
    use timegrain_series::How;

    use super::*;

    fn arma_null_draws(instructions: InstructionSet) -> Vec<f64> {
        let study = Study {
            model: &Arima { ar: vec![0.6], ma: vec![0.3], sigma2: 1.0, ..Arima::default() },
            n_observations: 51,
            grain: Grain { span: 1, how: How::Sum },
            simulation: Simulation { reps: 21, seed: 1 },
            runtime: &Runtime { instructions, ..Runtime::single() },
        };
        study.level_null(LevelMethod::Profile).unwrap()
    }

    /// Unlike the Python tests, this reaches the portable lanes on x86-64.
    #[test]
    fn every_instruction_set_gives_the_scalar_draws() {
        let scalar_draws = arma_null_draws(InstructionSet::SCALAR);
        for instructions in InstructionSet::available() {
            for (draw, expected) in arma_null_draws(instructions).iter().zip(&scalar_draws) {
                assert!((draw - expected).abs() < 1e-10, "{}", instructions.name());
            }
        }
    }
}

//! The test for one shift in level at an unknown date.

use std::ops::Range;

use timegrain_arima::noise::{GivenMean, Noise, SampleAndNoise, sample_and_noise};
use timegrain_arima::refit::{DRAW_TOLERANCE, FINE_TOLERANCE};
use timegrain_arima::sample::{Design, Sample};
use timegrain_arima::select::Form;
use timegrain_arima::{Simplified, Specification};
use timegrain_base::real::Real;
use timegrain_base::{InstructionSet, Result, Runtime, require, vectorized};
use timegrain_montecarlo::{Experiment, Tails};
use timegrain_numerics::linear::subtract_multiple;
use timegrain_numerics::random::Streams;
use timegrain_series::{Observed, Shape};
use timegrain_statespace::Filter;

use super::classic::{Classic, Scale};
use super::form::choose_form;
use super::innovations::{FitWithChange, tails_without_spikes};
use super::profile::Profile;
use super::spikes::{NullWithoutSpikes, fit_without_spikes};
use super::stand_in::even_design;
use super::{
    Calibration, Change, DateInterval, ROUNDING_SHARE, SHORTEST_PLAIN_REGIME, SPARE_VALUES, Shift,
    date_interval, lasting_positions,
};

/// This keeps rounding error from lifting a whole number of trimmed values to the next one.
const TRIM_TOLERANCE: f64 = 1e-9;

const NO_POSITION: &str = "no shift can be told apart at the positions searched: they are the \
                           first value, or missing, or a regressor already steps there";

/// The statistic by which a shift in level is tested.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LevelMethod {
    /// The root of the likelihood ratio, with the mean and any unknown coefficients estimated
    /// both with and without the step.
    Profile,
    /// Tsay's t-ratio, which takes the mean as known, with this estimate of the scale.
    Classic(Scale),
}

impl LevelMethod {
    /// What this method makes of the mean of a given model.
    pub(crate) fn given_mean(self) -> GivenMean {
        match self {
            Self::Profile => GivenMean::Reestimated,
            Self::Classic(_) => GivenMean::Trusted,
        }
    }
}

/// The best step in a sample, in the sample's units.
pub(super) struct StepEstimate {
    /// The first observation at the new level.
    pub index: usize,
    /// The height of the step.
    pub magnitude: f64,
    /// The standard error of the height, with the date taken as known.
    pub stderr: f64,
    /// The signed statistic at each observation, or NaN.
    pub path: Vec<f64>,
    /// The noise beside the step, or `None` if the method assumes Gaussian innovations.
    pub fit: Option<FitWithChange>,
}

/// The positions at which a step leaves at least the share `trim` of the values on either side.
pub fn trimmed_positions(length: usize, trim: f64) -> Range<usize> {
    let margin = ((trim * length as f64 - TRIM_TOLERANCE).ceil() as usize).max(1);
    margin..(length + 1).saturating_sub(margin)
}

/// Tests for a step that starts at one of `positions`, and repeats the test on series simulated
/// from the model without a step.
///
/// With the profile method and estimated coefficients, spikes are set aside first, and the step
/// must last for several values unless only one position is given.
///
/// # Errors
///
/// It fails if the series is too short or constant, if its model cannot be fitted, or if no step
/// can be identified at any of the positions.
///
/// # Examples
///
/// ```
/// use timegrain_arima::{Arima, Specification};
/// use timegrain_base::Runtime;
/// use timegrain_changes::shifts::{Calibration, EarlyStop, LevelMethod, level_shift};
/// use timegrain_montecarlo::Simulation;
/// use timegrain_series::Observed;
///
/// let level = |t: i32| if t < 30 { 0.0 } else { 5.0 };
/// let values: Vec<f64> = (0..60).map(|t| level(t) + f64::from(t * t).sin()).collect();
/// let white_noise = Specification::Model(Arima { sigma2: 1.0, ..Arima::default() });
/// let simulation = Simulation { reps: 99, seed: 0 };
/// let calibration = Calibration { alpha: 0.05, simulation, early_stop: EarlyStop::Never };
///
/// let x = Observed::fine(&values);
/// let runtime = Runtime::single();
/// let shift = level_shift(&x, &white_noise, LevelMethod::Profile, 1..60, calibration, &runtime)?;
/// assert_eq!(shift.change.index, 30);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub fn level_shift(
    x: &Observed,
    specification: &Specification,
    method: LevelMethod,
    positions: Range<usize>,
    calibration: Calibration,
    runtime: &Runtime,
) -> Result<Shift> {
    if let (Specification::Request(request), LevelMethod::Profile) = (specification, method) {
        let choose = |x: &Observed| choose_form(x, request, runtime);
        return test_without_spikes(x, &choose, None, positions, calibration, runtime);
    }
    let Simplified { x, specification } = specification.simplified(x)?;
    let choose = |request: &_| choose_form(&x, request, runtime);
    let null =
        sample_and_noise(&x, &specification, method.given_mean(), SPARE_VALUES, choose, runtime)?;
    let extent = extent(&x);
    let positions = overlap(&positions, &(extent.start + 1..extent.end));
    let tails = |_: &Design, fit: &FitWithChange, index| tails_with_spikes(fit, index, extent);
    let draws = Draws { design: None, fit_tails: tails };
    test_step(&x, null, method, positions, draws, calibration, runtime)
}

/// The profile test of [`level_shift`] for a model of this `form`, whose coefficients are estimated.
/// For a long series with weights or a few gaps, it draws series that have neither.
///
/// # Errors
///
/// It fails as [`level_shift`] does.
pub fn level_shift_in_form(
    x: &Observed,
    form: Form,
    positions: Range<usize>,
    calibration: Calibration,
    runtime: &Runtime,
) -> Result<Shift> {
    test_without_spikes(x, &|_| Ok(form), even_design(x, form), positions, calibration, runtime)
}

/// The profile test with estimated coefficients. Its draws have the `stand_in` design, if given.
fn test_without_spikes(
    x: &Observed,
    choose_form: &dyn Fn(&Observed) -> Result<Form>,
    stand_in: Option<Design>,
    positions: Range<usize>,
    calibration: Calibration,
    runtime: &Runtime,
) -> Result<Shift> {
    let extent = extent(x);
    let lasting = lasting_positions(x);
    let is_dated = positions.len() == 1;
    let short_step = (is_dated && !lasting.contains(&positions.start)).then_some(positions.start);
    let NullWithoutSpikes { null, step, is_flat } =
        fit_without_spikes(x, short_step, choose_form, runtime)?;
    let allowed = match step {
        Some(position) => lasting.start.min(position)..lasting.end.max(position + 1),
        None => lasting,
    };
    let positions = overlap(&overlap(&positions, &allowed), &(extent.start + 1..extent.end));
    let tails = |design: &Design, fit: &FitWithChange, index| {
        tails_without_spikes(x, design, fit, Some(index))
    };
    let draws = Draws { design: stand_in, fit_tails: tails };
    let shift = test_step(x, null, LevelMethod::Profile, positions, draws, calibration, runtime)?;
    Ok(if is_flat { without_step(shift) } else { shift })
}

/// The result for a series that is constant but for one spike. No step explains anything there.
fn without_step(mut shift: Shift) -> Shift {
    let mut sought = (0..shift.path.len()).filter(|&t| !shift.path[t].is_nan());
    let first = sought.next().unwrap_or(shift.change.index);
    let last = sought.next_back().unwrap_or(first);
    for root in shift.path.iter_mut().filter(|root| !root.is_nan()) {
        *root = 0.0;
    }
    let interval = DateInterval { first, last };
    let change = Change { index: first, interval, magnitude: 0.0, stderr: 0.0 };
    Shift { statistic: 0.0, change, ..shift }
}

/// What the simulated series are like.
struct Draws<F> {
    /// Their design, unless it is the sample's.
    design: Option<Design>,
    /// Gives the law of their innovations from the sample's design, the fit with the step, and the
    /// step's position.
    fit_tails: F,
}

/// Finds the best step, and calibrates it.
fn test_step(
    x: &Observed,
    null: SampleAndNoise,
    method: LevelMethod,
    positions: Range<usize>,
    Draws { design, fit_tails }: Draws<impl FnOnce(&Design, &FitWithChange, usize) -> Tails>,
    calibration: Calibration,
    runtime: &Runtime,
) -> Result<Shift> {
    let SampleAndNoise { mut sample, noise } = null;
    let step = estimate_step(&mut sample, &noise, method, positions.clone())?;
    let tails = match &step.fit {
        Some(fit) if calibration.simulation.reps > 0 => fit_tails(&sample.design, fit, step.index),
        _ => Tails::GAUSSIAN,
    };
    let experiment = LevelExperiment {
        design: design.as_ref().unwrap_or(&sample.design),
        noise: &noise,
        method,
        shape: Shape::Step,
        positions,
        tails,
        added_step: None,
    };
    let draws = calibration.null_draws(&experiment, step.path[step.index].abs(), runtime)?;
    let change = step.to_change(sample.scale * x.mean_level_response(), calibration.alpha);
    let tails = experiment.tails;
    Ok(Shift::new(step.path, change, Some(noise), draws, &tails))
}

/// The positions from the first value that is present to the end of the series.
fn extent(x: &Observed) -> Range<usize> {
    let n = x.values.len();
    (0..n).find(|&t| x.is_present(t)).unwrap_or(0)..n
}

/// The positions that lie in both ranges.
fn overlap(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    a.start.max(b.start)..a.end.min(b.end)
}

/// The best step in the observed sample. The classic method overwrites the sample's values.
fn estimate_step(
    sample: &mut Sample,
    noise: &Noise,
    method: LevelMethod,
    positions: Range<usize>,
) -> Result<StepEstimate> {
    require!(!positions.is_empty(), "{NO_POSITION}");
    let design = &sample.design;
    let step = match method {
        LevelMethod::Profile => Profile::new(design, noise, Shape::Step, positions, FINE_TOLERANCE)
            .estimate_step(&sample.values),
        LevelMethod::Classic(scale) => {
            let known_sigma = noise.model.sigma2.sqrt() / sample.scale;
            Classic::new(design, noise, scale, positions)
                .estimate_step(&mut sample.values, known_sigma)?
        }
    };
    require!(!step.path[step.index].is_nan(), "{NO_POSITION}");
    Ok(step)
}

/// The law of the draws' innovations under a given model, whose test keeps its spikes. The best step
/// starts at `index`.
fn tails_with_spikes(fit: &FitWithChange, index: usize, extent: Range<usize>) -> Tails {
    // A step at either end may really be one outlier, which the residuals no longer show.
    let is_at_an_end =
        index < extent.start + SHORTEST_PLAIN_REGIME || index + SHORTEST_PLAIN_REGIME > extent.end;
    if is_at_an_end { Tails::plausible(&fit.residuals) } else { Tails::fitted(&fit.residuals) }
}

impl StepEstimate {
    /// The step in the units of the data, of which `unit` make one unit of the sample.
    fn to_change(&self, unit: f64, alpha: f64) -> Change {
        let likelihood_ratios = self.path.iter().map(|root| root * root);
        let is_exact = self.stderr < ROUNDING_SHARE * self.magnitude.abs();
        Change {
            index: self.index,
            interval: date_interval(likelihood_ratios, self.index, alpha),
            magnitude: self.magnitude * unit,
            stderr: if is_exact { 0.0 } else { self.stderr * unit },
        }
    }
}

/// The statistic for a change in the mean, computed on simulated series.
pub(crate) struct LevelExperiment<'a> {
    /// The timing and the regressors of each series.
    pub design: &'a Design,
    /// The model that generates the series. If it was estimated, each series is refitted.
    pub noise: &'a Noise,
    /// The statistic to compute.
    pub method: LevelMethod,
    /// The shape that the profile method looks for. The classic one always looks for a step.
    pub shape: Shape,
    /// The positions at which a change is sought.
    pub positions: Range<usize>,
    /// The distribution of the innovations.
    pub tails: Tails,
    /// A step to add to each series, for a study of power.
    pub added_step: Option<AddedStep>,
}

/// A true step in a simulated series.
#[derive(Debug, Clone, Copy)]
pub(crate) struct AddedStep {
    /// The first observation at the new level.
    pub position: usize,
    /// The height of the step, in standard deviations of the innovations.
    pub magnitude: f64,
}

/// The search that a [`LevelMethod`] stands for.
enum Procedure<'a, V> {
    Profile(Profile<'a, V>),
    Classic(Classic<'a, V>),
}

impl LevelExperiment<'_> {
    /// The search that each simulated series goes through.
    #[inline(always)]
    fn procedure<V: Real>(&self) -> Procedure<'_, V> {
        let Self { design, noise, shape, .. } = *self;
        let positions = self.positions.clone();
        match self.method {
            LevelMethod::Profile => {
                Procedure::Profile(Profile::new(design, noise, shape, positions, DRAW_TOLERANCE))
            }
            LevelMethod::Classic(scale) => {
                Procedure::Classic(Classic::new(design, noise, scale, positions))
            }
        }
    }
}

impl Experiment for LevelExperiment<'_> {
    fn length(&self) -> usize {
        self.design.layout.column_length()
    }

    fn instructions(&self, runtime: &Runtime) -> InstructionSet {
        self.design.instructions(runtime)
    }

    fn bytes_per_lane(&self) -> usize {
        self.noise.bootstrap_bytes(self.design)
    }

    fn worker<V: Real>(&self) -> impl FnMut(&mut Streams<V>) -> V {
        let layout = &self.design.layout;
        let generator = Filter::<V>::exact(layout, &self.noise.arma);
        let mut series = vec![V::zero(); self.length()];
        let mut unit_step = Vec::new();
        if let Some(step) = self.added_step {
            unit_step.clone_from(&series);
            layout.shape(Shape::Step, V::of(step.position as f64), &mut unit_step);
        }
        let mut procedure = self.procedure();
        move |streams| {
            self.tails.fill(streams, &mut series);
            generator.colour(&mut series);
            if let Some(step) = self.added_step {
                vectorized!(V, subtract_multiple(&mut series, V::of(-step.magnitude), &unit_step));
            }
            match &mut procedure {
                Procedure::Profile(profile) => profile.statistic(&series),
                Procedure::Classic(classic) => classic.statistic(&mut series),
            }
        }
    }
}

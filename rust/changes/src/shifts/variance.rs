//! The test for one change in variance at an unknown date.

use timegrain_arima::noise::{Noise, SampleAndNoise, sample_and_noise};
use timegrain_arima::refit::{DRAW_TOLERANCE, Refitter};
use timegrain_arima::regression::Regression;
use timegrain_arima::sample::{Design, Mean, Sample};
use timegrain_arima::select::{Form, select};
use timegrain_arima::{Arima, Simplified, Specification};
use timegrain_base::real::{Real, broadcast};
use timegrain_base::{InstructionSet, Result, Runtime, require};
use timegrain_montecarlo::{Experiment, Tails};
use timegrain_numerics::linear::{max_abs, sum};
use timegrain_numerics::random::Streams;
use timegrain_series::{Differencing, Observed, Timing};
use timegrain_statespace::Filter;

use super::cusum::{Blocks, Grouping, VarianceMethod};
use super::form::forms;
use super::innovations::{FitWithChange, tails_without_spikes};
use super::regimes::{RegimeVariances, describe_change};
use super::spikes::fit_without_spikes;
use super::stand_in::even_design;
use super::{Calibration, Change, SPARE_VALUES, Shift};

/// A CUSUM that stays below this share of the mean square is only rounding error.
const LEAST_CUSUM: f64 = 1e-12;

/// Observations that aggregate a fine series.
#[derive(Debug, Clone, Copy)]
pub struct CoarseObservations<'a> {
    /// How many there are.
    pub count: usize,
    /// The fine steps that each of them covers.
    pub timing: &'a Timing,
}

/// Tests the squared one-step residuals of `x` for a change in variance, and repeats the test on
/// series simulated without one.
///
/// Given `coarse` observations of `x`, it sums the squares over each of them, which gives Lee's
/// modified statistic. With the robust method and estimated coefficients, spikes are set aside first.
///
/// # Errors
///
/// It fails if the series is too short, if its model cannot be fitted, if the coarse spans do not
/// cover it, or if the squared residuals are constant.
///
/// # Examples
///
/// ```
/// use timegrain_arima::{Arima, Specification};
/// use timegrain_base::Runtime;
/// use timegrain_changes::shifts::{Calibration, EarlyStop, VarianceMethod, variance_shift};
/// use timegrain_montecarlo::Simulation;
/// use timegrain_series::Observed;
///
/// let sigma = |t: i32| if t < 50 { 1.0 } else { 6.0 };
/// let values: Vec<f64> = (0..100).map(|t| sigma(t) * f64::from(t * t).sin()).collect();
/// let white_noise = Specification::Model(Arima { sigma2: 1.0, ..Arima::default() });
/// let simulation = Simulation { reps: 99, seed: 0 };
/// let calibration = Calibration { alpha: 0.05, simulation, early_stop: EarlyStop::Never };
///
/// let x = Observed::fine(&values);
/// let method = VarianceMethod::Robust;
/// let shift = variance_shift(&x, &white_noise, None, method, calibration, &Runtime::single())?;
/// assert!(shift.change.magnitude > 2.0);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub fn variance_shift(
    x: &Observed,
    specification: &Specification,
    coarse: Option<CoarseObservations>,
    method: VarianceMethod,
    calibration: Calibration,
    runtime: &Runtime,
) -> Result<Shift> {
    let Simplified { x, specification } = specification.simplified(x)?;
    if let Some(CoarseObservations { count, timing }) = coarse {
        require!(timing.n_steps(count) == x.values.len(), "the spans must cover the fine series");
    }
    let null = match (&specification, method) {
        (Specification::Request(request), VarianceMethod::Robust) => {
            let choose = |x: &Observed| select(x, request, &forms(x, request), runtime);
            fit_without_spikes(&x, None, &choose, runtime)?.null
        }
        _ => {
            let choose = |request: &_| select(&x, request, &forms(&x, request), runtime);
            let given_mean = method.given_mean();
            sample_and_noise(&x, &specification, given_mean, SPARE_VALUES, choose, runtime)?
        }
    };
    test_squares(&x, null, None, coarse, method, calibration, runtime)
}

/// The robust test of [`variance_shift`] for a model of this `form`, whose coefficients are
/// estimated. For a long series with weights or a few gaps, it draws series that have neither.
///
/// # Errors
///
/// It fails as [`variance_shift`] does.
pub fn variance_shift_in_form(
    x: &Observed,
    form: Form,
    calibration: Calibration,
    runtime: &Runtime,
) -> Result<Shift> {
    let null = fit_without_spikes(x, None, &|_| Ok(form), runtime)?.null;
    test_squares(x, null, even_design(x, form), None, VarianceMethod::Robust, calibration, runtime)
}

/// Finds the peak of the CUSUM of the squared residuals, and calibrates it. The draws have the
/// `stand_in` design, if one is given.
fn test_squares(
    x: &Observed,
    null: SampleAndNoise,
    stand_in: Option<Design>,
    coarse: Option<CoarseObservations>,
    method: VarianceMethod,
    calibration: Calibration,
    runtime: &Runtime,
) -> Result<Shift> {
    let SampleAndNoise { sample, noise } = null;
    let fine = Timing::fine();
    let CoarseObservations { count: n_observations, timing } =
        coarse.unwrap_or(CoarseObservations { count: x.values.len(), timing: &fine });
    let design = &sample.design;
    let Grouping { blocks, observations: mut positions } = Grouping::new(&design.layout, timing)?;
    if positions.is_empty() {
        positions.extend(design.layout.counted_positions());
    }

    let mut residuals = standardized_residuals(&sample, &noise);
    let fits_tails = method == VarianceMethod::Robust && calibration.simulation.reps > 0;
    let unsquared = fits_tails.then(|| residuals.clone());
    let squares = blocks.sums_of_squares(&mut residuals);
    let peak =
        CusumPeak::find(squares, &blocks, &positions, n_observations, method, calibration.alpha)?;
    let tails = match unsquared.map(|values| within_regimes(values, squares, &blocks, peak.split)) {
        Some(residuals) if noise.estimate.is_some() => tails_without_spikes(
            x,
            design,
            &FitWithChange { arma: noise.arma.clone(), residuals },
            None,
        ),
        Some(residuals) => Tails::fitted(&residuals),
        None => Tails::GAUSSIAN,
    };

    let (design, blocks) = match &stand_in {
        Some(even) => (even, Blocks::single(even.n_innovations)),
        None => (design, blocks),
    };
    let experiment = VarianceExperiment { design, noise: &noise, blocks: &blocks, method, tails };
    let draws = calibration.null_draws(&experiment, peak.statistic(), runtime)?;
    let tails = experiment.tails;
    Ok(Shift::new(peak.path, peak.change, Some(noise), draws, &tails))
}

/// Lee's modified test, given each observation's sum of squared fine residuals.
///
/// The draws take the fine residuals to be independent and Gaussian.
///
/// # Errors
///
/// It fails if there are too few observations, or if the squares do not vary.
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
    let design = Design::even(
        Differencing::new(0, 0, 0),
        timing.n_steps(positions.len()),
        0,
        Mean::Known(0.0),
    )?;
    let blocks = Grouping::new(&design.layout, &timing)?.blocks;

    let largest = max_abs(squares.values).max(f64::MIN_POSITIVE);
    let scaled: Vec<f64> = positions.iter().map(|&t| squares.values[t] / largest).collect();
    let peak = CusumPeak::find(&scaled, &blocks, &positions, n, method, calibration.alpha)?;

    let white_noise = Noise::known(&Arima { sigma2: 1.0, ..Arima::default() });
    let experiment = VarianceExperiment {
        design: &design,
        noise: &white_noise,
        blocks: &blocks,
        method,
        tails: Tails::GAUSSIAN,
    };
    let draws = calibration.null_draws(&experiment, peak.statistic(), runtime)?;
    Ok(Shift::new(peak.path, peak.change, None, draws, &experiment.tails))
}

/// The one-step residuals of the sample, scaled to have equal variances under the model.
fn standardized_residuals(sample: &Sample, noise: &Noise) -> Vec<f64> {
    let mut residuals = vec![0.0; sample.design.n_innovations];
    let mut regression = Regression::<f64>::new(&sample.design);
    regression.set_model(&noise.arma);
    regression.residuals(&sample.values, &mut residuals);
    residuals
}

/// The residuals with each regime scaled to unit variance. Without that scaling,
/// a change in variance would be mistaken for heavy tails.
fn within_regimes(
    mut residuals: Vec<f64>,
    squares: &[f64],
    blocks: &Blocks,
    split: usize,
) -> Vec<f64> {
    let variances = RegimeVariances::new(squares, blocks, split);
    let (before, after) = residuals.split_at_mut(blocks.innovations_before(split));
    for (regime, variance) in [(before, variances.before), (after, variances.after)] {
        let sigma = variance.sqrt().max(f64::MIN_POSITIVE);
        for residual in regime {
            *residual /= sigma;
        }
    }
    residuals
}

/// The observed CUSUM of squares, and the change at its largest absolute value.
struct CusumPeak {
    /// The scaled CUSUM before each observation, or NaN.
    path: Vec<f64>,
    /// The first block of the new regime.
    split: usize,
    /// The change, with its positions counted in observations.
    change: Change,
}

impl CusumPeak {
    /// `squares` holds each block's sum of squares, and `positions` holds its observation.
    fn find(
        squares: &[f64],
        blocks: &Blocks,
        positions: &[usize],
        n_observations: usize,
        method: VarianceMethod,
        alpha: f64,
    ) -> Result<Self> {
        let mut cusum = squares.to_vec();
        let factor = blocks.accumulate(&mut cusum, method);
        // The last sum is zero by construction, and no regime follows it.
        cusum.pop();
        let largest = max_abs(&cusum);
        require!(
            largest > LEAST_CUSUM * sum(squares) / squares.len() as f64,
            "the squared errors are constant, so there is no variation in them to test"
        );
        let split = 1 + cusum.iter().position(|value| value.abs() == largest).unwrap_or(0);
        let mut path = vec![f64::NAN; n_observations];
        for (&t, value) in positions[1..].iter().zip(cusum) {
            path[t] = value * factor;
        }
        let change = describe_change(squares, blocks, split, alpha).at_positions(positions);
        Ok(Self { path, split, change })
    }

    fn statistic(&self) -> f64 {
        self.path[self.change.index].abs()
    }
}

/// The statistic for a change in variance, computed on series simulated without one.
pub(crate) struct VarianceExperiment<'a> {
    /// The timing and the regressors of each series.
    pub design: &'a Design,
    /// The model that generates the series. If it was estimated, each series is refitted.
    pub noise: &'a Noise,
    /// The grouping of the residuals into observations.
    pub blocks: &'a Blocks,
    /// The statistic to compute.
    pub method: VarianceMethod,
    /// The distribution of the innovations.
    pub tails: Tails,
}

impl VarianceExperiment<'_> {
    /// A function that gives the statistic of a series, which it treats as the observed one was.
    pub fn procedure<V: Real>(&self) -> impl FnMut(&[V]) -> V {
        let mut regression = Regression::<V>::new(self.design);
        regression.set_model(&self.noise.arma.broadcast());
        let estimate =
            self.noise.estimate.as_ref().filter(|estimate| estimate.order.n_coefficients() > 0);
        let mut refitter =
            estimate.map(|estimate| Refitter::new(estimate.order, self.design, DRAW_TOLERANCE));
        let mut residuals = vec![V::zero(); self.design.n_innovations];
        move |series| {
            if let Some(estimate) = estimate
                && let Some(refitter) = &mut refitter
            {
                let mut params = broadcast(&estimate.params);
                refitter.refit(&regression.columns(&[series]), &mut params);
                regression.set_model(refitter.decode(&params));
            }
            regression.residuals(series, &mut residuals);
            let squares = self.blocks.sums_of_squares(&mut residuals);
            self.blocks.statistic(squares, self.method)
        }
    }
}

impl Experiment for VarianceExperiment<'_> {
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
        let generator = Filter::<V>::exact(&self.design.layout, &self.noise.arma);
        let mut series = vec![V::zero(); self.length()];
        let mut procedure = self.procedure();
        move |streams| {
            self.tails.fill(streams, &mut series);
            generator.colour(&mut series);
            procedure(&series)
        }
    }
}

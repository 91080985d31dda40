//! Chow and Lin's regression, averaged over what totals cannot tell about the steps inside them.
//!
//! The errors are an AR(1), plus white noise, plus a random effect for each place in a cycle such
//! as the week. Totals say little of the last two, yet those make most of the error of a total that
//! straddles them. So nothing is picked: each model on a grid counts by its restricted likelihood,
//! with the innovation variance integrated out, and their disagreement joins the variance.

use timegrain_base::{Result, Runtime};
use timegrain_numerics::distribution::Distribution;
use timegrain_numerics::linear::{dot, ldl_factor, ldl_solve, subtract_multiple};
use timegrain_series::{Differencing, How, Observed};
use timegrain_statespace::{Arma, Blocks, LatentSeries, Reading, Whitened};

use super::Problem;
use super::regression::{Ar1Errors, standardization, with_ar1};

/// The AR(1)'s memory, -1 / ln ρ, takes this many values, evenly spaced in their logarithm from
/// one fine step to the length of the series.
const N_MEMORIES: usize = 8;
/// What the white noise adds to the variance of the change between two observations, over what the
/// AR(1) adds. The ratios run a decade apart from negligible to dominant.
const NOISE_RATIOS: [f64; 5] = [0.001, 0.01, 0.1, 1.0, 10.0];
/// The variance of one place's effect on an observation, over that of an observation's innovation.
/// The first stands for no cycle, which is as likely beforehand as all the others together.
const CYCLE_RATIOS: [f64; 6] = [1e-9, 1e-3, 0.01, 0.1, 1.0, 10.0];
/// A model with less than this share of the best one's weight is not smoothed.
const NEGLIGIBLE_WEIGHT: f64 = 1e-3;
/// The standard errors are widened until the normal interval with this upper tail is Student's.
const UPPER_TAIL: f64 = 0.025;
/// A pivot or a sum of squares is at least this share of what it was before the regression.
const ROUNDING: f64 = 1e-14;

/// The averaged estimate.
pub(super) struct Average {
    /// The problem whose offsets are the estimate, and whose hidden series moves it within each
    /// observation, as it must if a bound is to be kept.
    pub problem: Problem,
    /// The standard error of each block's total.
    pub stderr: Vec<f64>,
}

/// One model of the errors, with its regressions for each variance of the cycle.
struct Candidate {
    model: Arma,
    fits: Vec<Fit>,
}

/// The regression under one model of the errors and one variance of the cycle.
struct Fit {
    log_weight: f64,
    coefficients: Vec<f64>,
    /// The L D Lᵀ factors of the coefficients' precision matrix, for unit innovation variance.
    factors: Vec<f64>,
    innovation_variance: f64,
}

/// Weighted sums over the fits.
struct Sums {
    weight: f64,
    rho: f64,
    coefficients: Vec<f64>,
    means: Vec<f64>,
    /// For each block, the mean of its total over the fits so far.
    block_means: Vec<f64>,
    /// The squared deviations from those means.
    between: Vec<f64>,
    /// The variances under each fit.
    within: Vec<f64>,
}

/// Estimates the fine series, whose steps have a cycle of this length, or 0 for none.
pub(super) fn average(
    x: &Observed,
    cycle: usize,
    readings: &[Reading],
    blocks: &Blocks,
    runtime: &Runtime,
) -> Result<Average> {
    // The regression with white errors checks the data, and brings them to unit size.
    let mut problem = with_ar1(x, Ar1Errors::Stationary(Some(0.0)), runtime)?;
    let readings = problem.hidden_readings(readings);
    let n_fixed = problem.hidden.regressors.len();
    let mut hidden = LatentSeries {
        model: Arma::WHITE,
        differencing: Differencing::new(0, 0, 0),
        at_rest: false,
        regressors: std::mem::take(&mut problem.hidden.regressors),
    };
    hidden.regressors.extend((0..cycle).map(|place| place_in_cycle(place, cycle, readings.len())));

    let mut candidates = Vec::new();
    for model in error_models(x) {
        runtime.check()?;
        hidden.model = model.clone();
        candidates.push(Candidate { model, fits: regressions(&hidden.whiten(&readings), n_fixed) });
    }
    let best = candidates.iter().max_by(|a, b| a.log_weight().total_cmp(&b.log_weight()));
    let best = best.expect("the grid is not empty");
    let mut sums = Sums::new(hidden.regressors.len(), readings.len(), blocks.bounds.len() - 1);
    for candidate in &candidates {
        runtime.check()?;
        if candidate.log_weight() - best.log_weight() >= NEGLIGIBLE_WEIGHT.ln() {
            hidden.model = candidate.model.clone();
            sums.add(candidate, best.log_weight(), &hidden, &readings, blocks);
        }
    }

    let unit = problem.scales[0];
    let n_present = (0..x.values.len()).filter(|&t| x.is_present(t)).count();
    let stderr = sums.standard_errors(n_present - n_fixed).map(|stderr| stderr * unit).collect();
    subtract_multiple(&mut problem.offsets, -unit / sums.weight, &sums.means);
    problem.hidden.model = best.model.clone();
    if let Some(estimates) = &mut problem.estimates {
        estimates.rho = Some(sums.rho / sums.weight);
        estimates.beta[0] += sums.coefficients[0] * unit / sums.weight;
        for (i, indicator) in x.regressors.iter().enumerate() {
            let (centre, size) = standardization(&indicator.values);
            let change = sums.coefficients[i + 1] * unit / sums.weight / size;
            estimates.beta[i + 1] += change;
            estimates.beta[0] -= change * centre;
        }
    }
    Ok(Average { problem, stderr })
}

/// Returns the regressor of one place in the cycle, which adds up to zero over a whole cycle.
fn place_in_cycle(place: usize, cycle: usize, n_steps: usize) -> Vec<f64> {
    let share = 1.0 / cycle as f64;
    (0..n_steps).map(|t| if t % cycle == place { 1.0 - share } else { -share }).collect()
}

/// Returns each AR(1) plus white noise on the grid, as the ARMA(1, 1) that it is.
fn error_models(x: &Observed) -> Vec<Arma> {
    let n_steps = x.n_steps() as f64;
    let spans: Vec<usize> =
        (0..x.values.len()).filter(|&t| x.is_present(t)).map(|t| x.timing.grain(t).span).collect();
    let span = spans.iter().sum::<usize>() / spans.len();
    let mut models = Vec::new();
    for i in 0..N_MEMORIES {
        let memory = libm::pow(n_steps, i as f64 / (N_MEMORIES - 1) as f64);
        let rho = libm::exp(-1.0 / memory);
        let equal_noise = noise_of_equal_effect(rho, span, x.timing.how);
        models.extend(NOISE_RATIOS.map(|ratio| ar1_plus_noise(rho, ratio * equal_noise)));
    }
    models
}

/// Returns the variance of white noise that changes observations of this span as much, from one to
/// the next, as an AR(1) with unit innovations does.
fn noise_of_equal_effect(rho: f64, span: usize, how: How) -> f64 {
    let length = span as f64;
    let decay = 1.0 - libm::pow(rho, length);
    let variance = 1.0 / (1.0 - rho * rho);
    if matches!(how, How::Last | How::First) {
        return variance * decay;
    }
    let total_variance =
        length * (1.0 + rho) / (1.0 - rho) - 2.0 * rho * decay / (1.0 - rho).powi(2);
    let covariance_with_next = rho * (decay / (1.0 - rho)).powi(2);
    variance * (total_variance - covariance_with_next) / length
}

fn ar1_plus_noise(rho: f64, noise_variance: f64) -> Arma {
    let correlation = -noise_variance * rho / (1.0 + noise_variance * (1.0 + rho * rho));
    let root = (1.0 - 4.0 * correlation * correlation).max(0.0).sqrt();
    Arma { ar: vec![rho], ma: vec![2.0 * correlation / (1.0 + root)] }
}

/// Returns a regression for each variance of the cycle, whose columns follow the `n_fixed` others.
fn regressions(whitened: &Whitened, n_fixed: usize) -> Vec<Fit> {
    let (series, regressors) = whitened.columns.split_last().expect("the series is a column");
    let size = regressors.len();
    let product = |a: &Vec<f64>, b: &Vec<f64>| dot::<f64, f64>(a, b);
    let gram: Vec<f64> =
        regressors.iter().flat_map(|a| regressors.iter().map(|b| product(a, b))).collect();
    let moments: Vec<f64> = regressors.iter().map(|column| product(column, series)).collect();
    let total_squares = product(series, series);
    let degrees_of_freedom = (series.len() - n_fixed) as f64;
    let typical_variance = libm::exp(whitened.log_determinant / series.len() as f64);

    let fit = |ratio: &f64| {
        let cycle_variance = ratio * typical_variance;
        let mut factors = gram.clone();
        for i in n_fixed..size {
            factors[i * size + i] += 1.0 / cycle_variance;
        }
        ldl_factor(&mut factors, size, |pivot, diagonal| pivot.max(ROUNDING * diagonal));
        let mut coefficients = moments.clone();
        ldl_solve(&factors, &mut coefficients);
        let squares = total_squares - product(&coefficients, &moments);
        let squares = squares.max(ROUNDING * total_squares).max(f64::MIN_POSITIVE);
        let log_pivots: f64 = (0..size).map(|i| libm::log(factors[i * size + i])).sum();
        let deviance = whitened.log_determinant
            + log_pivots
            + (size - n_fixed) as f64 * libm::log(cycle_variance)
            + degrees_of_freedom * libm::log(squares);
        let innovation_variance = squares / degrees_of_freedom;
        Fit { log_weight: -0.5 * deviance, coefficients, factors, innovation_variance }
    };
    let n_ratios = if size > n_fixed { CYCLE_RATIOS.len() } else { 1 };
    let mut fits: Vec<Fit> = CYCLE_RATIOS[..n_ratios].iter().map(fit).collect();
    fits[0].log_weight += libm::log((CYCLE_RATIOS.len() - 1) as f64);
    fits
}

impl Candidate {
    /// Returns that of its likeliest fit.
    fn log_weight(&self) -> f64 {
        self.fits.iter().map(|fit| fit.log_weight).fold(f64::NEG_INFINITY, f64::max)
    }
}

impl Sums {
    fn new(n_regressors: usize, n_steps: usize, n_blocks: usize) -> Self {
        Self {
            weight: 0.0,
            rho: 0.0,
            coefficients: vec![0.0; n_regressors],
            means: vec![0.0; n_steps],
            block_means: vec![0.0; n_blocks],
            between: vec![0.0; n_blocks],
            within: vec![0.0; n_blocks],
        }
    }

    /// Adds each fit of a candidate, whose model `hidden` holds.
    fn add(
        &mut self,
        candidate: &Candidate,
        best_log_weight: f64,
        hidden: &LatentSeries,
        readings: &[Reading],
        blocks: &Blocks,
    ) {
        let parts = hidden.smooth_parts(readings, blocks);
        let totals: Vec<f64> = blocks.totals(&parts.means).collect();
        let effects: Vec<Vec<f64>> =
            parts.effects.iter().map(|effect| blocks.totals(effect).collect()).collect();
        let mut candidate_weight = 0.0;
        let mut coefficients = vec![0.0; effects.len()];
        let mut loadings = vec![0.0; effects.len()];
        let mut solved = vec![0.0; effects.len()];
        for fit in &candidate.fits {
            let weight = libm::exp(fit.log_weight - best_log_weight);
            if weight < NEGLIGIBLE_WEIGHT * NEGLIGIBLE_WEIGHT {
                continue;
            }
            candidate_weight += weight;
            self.weight += weight;
            subtract_multiple(&mut coefficients, -weight, &fit.coefficients);
            for (block, total) in totals.iter().enumerate() {
                for (loading, effect) in loadings.iter_mut().zip(&effects) {
                    *loading = effect[block];
                }
                solved.copy_from_slice(&loadings);
                ldl_solve(&fit.factors, &mut solved);
                let variance = parts.block_variances[block] + dot::<f64, f64>(&loadings, &solved);
                self.within[block] += weight * fit.innovation_variance * variance;

                // West's update of a weighted mean and its squared deviations.
                let mean = total + dot::<f64, f64>(&loadings, &fit.coefficients);
                let deviation = mean - self.block_means[block];
                self.block_means[block] += deviation * weight / self.weight;
                self.between[block] += weight * deviation * (mean - self.block_means[block]);
            }
        }
        self.rho += candidate_weight * candidate.model.ar[0];
        subtract_multiple(&mut self.coefficients, -1.0, &coefficients);
        subtract_multiple(&mut self.means, -candidate_weight, &parts.means);
        for (effect, coefficient) in parts.effects.iter().zip(coefficients) {
            subtract_multiple(&mut self.means, -coefficient, effect);
        }
    }

    /// Returns the standard error of each block's total.
    fn standard_errors(&self, degrees_of_freedom: usize) -> impl Iterator<Item = f64> {
        let student = Distribution::Student(degrees_of_freedom as f64).upper_quantile(UPPER_TAIL);
        let widening = (student / Distribution::Normal.upper_quantile(UPPER_TAIL)).powi(2);
        let variances = self.within.iter().zip(&self.between);
        variances.map(move |(within, between)| {
            ((widening * within + between) / self.weight).max(0.0).sqrt()
        })
    }
}

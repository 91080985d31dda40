//! The methods that regress on the indicators, with errors that follow an ARIMA model.

use timegrain_arima::fit::fit_within;
use timegrain_arima::likelihood::Likelihood;
use timegrain_arima::sample::{Mean, Sample};
use timegrain_arima::smooth::homogeneous_solutions;
use timegrain_arima::{Arima, Request};
use timegrain_base::{Result, Runtime};
use timegrain_numerics::linear::{max_abs, mean};
use timegrain_series::{Observed, Regressor};
use timegrain_statespace::LatentSeries;

use super::{Estimates, Problem};

/// ρ is estimated between 0 and this, which keeps it short of a unit root.
const MAX_RHO: f64 = 0.999;
/// The grid for ρ has this many intervals. Each costs one evaluation of the likelihood.
const N_GRID_INTERVALS: usize = 20;
/// A larger ρ on the grid must lower the loss by more than this, so that a flat likelihood gives 0.
const MIN_GRID_IMPROVEMENT: f64 = 1e-13;
/// A trial of the golden section must lower the loss by more than this, which is rounding.
const MIN_SECTION_IMPROVEMENT: f64 = 1e-15;
/// The golden section stops once it has bracketed ρ this closely.
const RHO_TOLERANCE: f64 = 1e-8;
/// A trial goes this share of the way into the longer side of the bracket. It is 2 less the golden
/// ratio, to three digits.
const GOLDEN_SHARE: f64 = 0.382;

/// The errors of a classical regression method, which follow an ARIMA(1, d, 0) model.
#[derive(Clone, Copy)]
pub(super) enum Ar1Errors {
    /// The errors follow an AR(1) with this ρ, or with one to estimate (Chow and Lin).
    Stationary(Option<f64>),
    /// Their differences follow an AR(1) with this ρ, or with one to estimate (Litterman).
    Integrated(Option<f64>),
    /// Their differences are white noise (Fernández).
    RandomWalk,
}

impl Ar1Errors {
    fn n_differences(self) -> usize {
        match self {
            Self::Stationary(_) => 0,
            Self::Integrated(_) | Self::RandomWalk => 1,
        }
    }

    /// Returns ρ, unless it is to be estimated.
    fn given_rho(self) -> Option<f64> {
        match self {
            Self::Stationary(rho) | Self::Integrated(rho) => rho,
            Self::RandomWalk => Some(0.0),
        }
    }
}

/// Regresses on a constant and the indicators by generalised least squares, and states the problem.
pub(super) fn with_ar1(x: &Observed, errors: Ar1Errors, runtime: &Runtime) -> Result<Problem> {
    let mut x = x.clone();
    x.at_rest = errors.n_differences() > 0;
    let constant = Regressor { name: "constant".into(), values: vec![1.0; x.n_steps()].into() };
    x.regressors.insert(0, constant);

    let Ar1Fit { model, beta } = generalized_least_squares(&x, errors, runtime)?;
    let rho = match errors {
        Ar1Errors::Stationary(_) | Ar1Errors::Integrated(_) => Some(model.ar[0]),
        Ar1Errors::RandomWalk => None,
    };
    let estimates = Estimates { beta, rho, model: None, converged: true };
    Ok(state_problem(&x, &model, Vec::new(), estimates))
}

/// Fits a regression on the indicators with ARIMA errors, and states the problem.
pub(super) fn with_arima(x: &Observed, request: &Request, runtime: &Runtime) -> Result<Problem> {
    let fit = fit_within(x, request, runtime)?;
    let differencing = fit.model.differencing();
    let mut model_regressors = homogeneous_solutions(&differencing, x.n_steps());
    if fit.has_mean {
        model_regressors.push(differencing.drift(x.n_steps()));
    }
    let estimates = Estimates {
        beta: fit.beta,
        rho: None,
        model: Some(fit.model.clone()),
        converged: fit.converged,
    };
    Ok(state_problem(x, &fit.model, model_regressors, estimates))
}

/// States the problem whose hidden series is the regression's standardised errors.
///
/// `regressors` holds those that the model brings with it. The indicators join them, so that the
/// smoother's standard errors allow for every coefficient being estimated.
fn state_problem(
    x: &Observed,
    model: &Arima,
    mut regressors: Vec<Vec<f64>>,
    estimates: Estimates,
) -> Problem {
    for Regressor { values, .. } in &x.regressors {
        // Centring keeps a regressor apart from the constant that comes before it.
        let (centre, size) =
            if regressors.is_empty() { (0.0, max_abs(values)) } else { standardization(values) };
        regressors.push(values.iter().map(|value| (value - centre) / size).collect());
    }
    let differencing = model.differencing();
    Problem {
        hidden: LatentSeries { model: model.arma(), differencing, at_rest: x.at_rest, regressors },
        offsets: model.deterministic_steps(x, &estimates.beta),
        scales: vec![model.sigma2.sqrt(); x.n_steps()],
        estimates: Some(estimates),
    }
}

/// Returns a regressor's mean, and its largest distance from that.
pub(super) fn standardization(values: &[f64]) -> (f64, f64) {
    let centre = mean(values);
    (centre, values.iter().fold(0.0, |size, value| (value - centre).abs().max(size)))
}

/// A regression with ARIMA(1, d, 0) errors.
struct Ar1Fit {
    /// The errors' model, with an unbiased innovation variance.
    model: Arima,
    /// The regression's coefficients.
    beta: Vec<f64>,
}

/// Fits the regression, and ρ by maximum likelihood unless it is given.
fn generalized_least_squares(x: &Observed, errors: Ar1Errors, runtime: &Runtime) -> Result<Ar1Fit> {
    let mut model = Arima { d: errors.n_differences(), ..Arima::default() };
    let sample = Sample::new(x, model.differencing(), 1, Mean::Known(0.0))?;
    let columns = sample.columns();
    let mut likelihood = Likelihood::<f64>::new(&sample.design);
    let mut loss = |rho: f64| {
        runtime.check()?;
        likelihood.model.ar = vec![rho];
        Ok(likelihood.loss(&columns))
    };
    let rho = match errors.given_rho() {
        Some(rho) => rho,
        None if sample.is_exact_fit => 0.0,
        None => estimate_rho(&mut loss)?,
    };
    // The coefficients and the variance are those of the likelihood's last evaluation.
    loss(rho)?;

    let beta = sample.original_beta(&likelihood.coefficients());
    let variance = if sample.is_exact_fit { 1.0 } else { likelihood.innovation_variance() };
    let n_innovations = sample.design.n_innovations as f64;
    let degrees_of_freedom = n_innovations - beta.len() as f64;
    model.ar = vec![rho];
    model.sigma2 = variance * sample.scale.powi(2) * n_innovations / degrees_of_freedom;
    Ok(Ar1Fit { model, beta })
}

/// The loss as a function of ρ. It fails only if it is interrupted.
type RhoLoss<'a> = dyn FnMut(f64) -> Result<f64> + 'a;

/// An interval that holds a minimum of the loss, with the best ρ in it so far.
struct Bracket {
    low: f64,
    high: f64,
    best: f64,
    best_loss: f64,
}

/// Returns the ρ from 0 to [`MAX_RHO`] whose loss is least.
fn estimate_rho(loss: &mut RhoLoss) -> Result<f64> {
    let bracket = search_grid(loss)?;
    Ok(golden_section(loss, bracket)?.min(MAX_RHO))
}

/// Brackets the best ρ on a grid that is even in atanh ρ, and so finer near 1.
fn search_grid(loss: &mut RhoLoss) -> Result<Bracket> {
    let grid_rho = |i: usize| {
        (MAX_RHO.atanh() * i.min(N_GRID_INTERVALS) as f64 / N_GRID_INTERVALS as f64).tanh()
    };
    let mut best_index = 0;
    let mut best_loss = loss(0.0)?;
    for i in 1..=N_GRID_INTERVALS {
        let trial_loss = loss(grid_rho(i))?;
        if trial_loss < best_loss - MIN_GRID_IMPROVEMENT {
            best_index = i;
            best_loss = trial_loss;
        }
    }
    Ok(Bracket {
        low: grid_rho(best_index.saturating_sub(1)),
        high: grid_rho(best_index + 1),
        best: grid_rho(best_index),
        best_loss,
    })
}

/// Narrows a bracket by golden-section search, and returns the best ρ.
fn golden_section(loss: &mut RhoLoss, bracket: Bracket) -> Result<f64> {
    let Bracket { mut low, mut high, mut best, mut best_loss } = bracket;
    while high - low > RHO_TOLERANCE {
        let far_end = if best - low > high - best { low } else { high };
        let trial = best + GOLDEN_SHARE * (far_end - best);
        let trial_loss = loss(trial)?;

        // The worse of the two inner values becomes an end of the bracket.
        let mut worse = trial;
        if trial_loss < best_loss - MIN_SECTION_IMPROVEMENT {
            worse = best;
            best = trial;
            best_loss = trial_loss;
        }
        if worse < best {
            low = worse;
        } else {
            high = worse;
        }
    }
    Ok(best)
}

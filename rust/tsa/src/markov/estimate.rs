//! Maximum likelihood for a switching regression: a few EM steps from each of several starts,
//! and then a race of quasi-Newton descents.

use timegrain_base::real::Real;
use timegrain_base::{Result, Runtime, require};
use timegrain_numerics::multistart::minimize;
use timegrain_numerics::optimize::{Descent, InitialHessian, Settings};

use super::coordinates::Coordinates;
use super::{Regimes, Regression, lanes};
use crate::scaling::largest_magnitude;

/// Residuals below this share of the largest response are only rounding error.
const LEAST_RELATIVE_RESIDUAL: f64 = 1e-14;
/// The pooled variance must exceed this, so that the variances of the regimes do not underflow.
const LEAST_POOLED_VARIANCE: f64 = 1e-290;
/// The descents from the starts stop at this tolerance in log-likelihood. It need only rank them.
const COARSE_TOLERANCE: f64 = 1e-4;
/// The winner is then refined to this tolerance in log-likelihood.
const FINE_TOLERANCE: f64 = 1e-10;
/// Rounding leaves no finer tolerance than this in the loss per observation.
const LEAST_LOSS_TOLERANCE: f64 = 1e-14;
/// A descent may be abandoned once it is this far behind the best in log-likelihood.
const RACE_MARGIN: f64 = 3.0;
/// A move that is less likely than this may really be impossible.
const RARE_TRANSITION: f64 = 1e-3;
/// The probability that stands for an impossible move.
const IMPOSSIBLE_TRANSITION: f64 = 1e-12;
/// The first start takes this many further EM steps before it lends its numbering to the result.
const NUMBERING_EM_STEPS: usize = 5;

/// Where the search for the maximum starts, and how long it goes on.
pub struct Search<'a> {
    /// One or more lists of parameters to start from, laid end to end. The fitted regimes are
    /// numbered to match those that the first list leads to.
    pub starts: &'a [f64],
    /// The number of parameters in each list.
    pub n_params: usize,
    /// Whether to add starts that split the observations in several plausible ways.
    pub explore: bool,
    /// The number of EM steps that are taken from each start.
    pub em_steps: usize,
    /// The most quasi-Newton iterations in each descent.
    pub iterations: usize,
}

/// The highest maximum of the likelihood that a search found.
#[derive(Debug, Clone)]
pub struct Fit {
    /// The parameters there.
    pub parameters: Vec<f64>,
    /// Whether the search converged.
    pub converged: bool,
}

/// Maximises the likelihood.
///
/// A maximum at which a regime's variance has collapsed is avoided if any start leads elsewhere,
/// and never counts as converged.
///
/// # Errors
///
/// It fails if the regressors are collinear or fit the response exactly, if a start is not valid,
/// or if the likelihood is not finite at any start.
pub fn fit(model: &Regression, search: &Search, runtime: &Runtime) -> Result<Fit> {
    let pooled = model.pooled_fit();
    check_pooled_variance(pooled.regimes.variances[0], model.y)?;
    let mut starts = Vec::new();
    for parameters in search.starts.chunks(search.n_params) {
        starts.push(model.unpack_checked(parameters)?);
    }
    if search.explore {
        starts.extend(model.exploratory_starts(&pooled.regimes));
    }
    for start in &mut starts {
        *start = model.em(start.clone(), search.em_steps, runtime)?;
    }

    let coordinates = Coordinates::new(model, &pooled);
    let optimizer = Optimizer { model, coordinates, search, runtime };
    let winner = optimizer.best_descent(&starts)?;
    let refined = optimizer.refine(&winner)?;
    require!(refined.value.is_finite(), "the likelihood is not finite at any start");

    let regimes = model.rule_out_rare_moves(optimizer.regimes_at(&refined));
    let reference = model.em(starts.swap_remove(0), NUMBERING_EM_STEPS, runtime)?;
    let regimes = model.renumber(&regimes, &model.match_regimes(&regimes, &reference));
    let either_stopped = !winner.active.any() || !refined.active.any();
    let converged = either_stopped && !regimes.has_collapsed();
    Ok(Fit { parameters: model.pack(&regimes), converged })
}

/// Refuses a regression whose pooled fit leaves no residuals in which to tell regimes apart.
fn check_pooled_variance(variance: f64, y: &[f64]) -> Result<()> {
    require!(
        variance.is_finite(),
        "the regressors are collinear, or the data too large; drop a regressor or rescale"
    );
    let rounding_variance = (LEAST_RELATIVE_RESIDUAL * largest_magnitude(y)).powi(2);
    require!(
        variance > rounding_variance.max(LEAST_POOLED_VARIANCE),
        "endog is constant or fitted exactly, so there are no regimes to tell apart"
    );
    Ok(())
}

/// Quasi-Newton descents on minus the log-likelihood per observation.
struct Optimizer<'a> {
    model: &'a Regression<'a>,
    coordinates: Coordinates,
    search: &'a Search<'a>,
    runtime: &'a Runtime<'a>,
}

impl Optimizer<'_> {
    /// The coarse descent that ends lowest, with preference for those that collapse no regime.
    fn best_descent(&self, starts: &[Regimes]) -> Result<Descent<f64>> {
        let n = self.model.y.len() as f64;
        let iterations = self.search.iterations;
        let settings = Settings {
            tolerance: COARSE_TOLERANCE / n,
            max_iterations: iterations,
            initial_hessian: InitialHessian::Identity,
        };
        let starts: Vec<Vec<f64>> =
            starts.iter().map(|start| self.coordinates.encode(&self.model.pack(start))).collect();
        let winner = self.race(&starts, settings, RACE_MARGIN / n)?;
        if !self.regimes_at(&winner).has_collapsed() {
            return Ok(winner);
        }
        // The collapsing descent made the race abandon the others, so each now runs alone.
        let mut uncollapsed = Vec::new();
        for start in starts.chunks(1) {
            let descent = self.race(start, settings, 0.0)?;
            if !self.regimes_at(&descent).has_collapsed() {
                uncollapsed.push(descent);
            }
        }
        Ok(uncollapsed.into_iter().min_by(|a, b| a.value.total_cmp(&b.value)).unwrap_or(winner))
    }

    /// Continues a coarse descent to the fine tolerance.
    fn refine(&self, descent: &Descent<f64>) -> Result<Descent<f64>> {
        let n = self.model.y.len() as f64;
        let tolerance = (FINE_TOLERANCE / n).max(LEAST_LOSS_TOLERANCE);
        let settings = Settings {
            tolerance,
            max_iterations: self.search.iterations,
            initial_hessian: InitialHessian::Measured,
        };
        self.race(std::slice::from_ref(&descent.params), settings, 0.0)
    }

    fn race(&self, starts: &[Vec<f64>], settings: Settings, margin: f64) -> Result<Descent<f64>> {
        let Self { model, ref coordinates, search, runtime } = *self;
        let n = model.y.len() as f64;
        // Without this term the loss would depend on the units of the response.
        let log_sigma = 0.5 * coordinates.pooled_variance.ln();
        let mut batch = |trials: &[f64], losses: &mut Vec<f64>| {
            let loglikes =
                lanes::loglikes(model, Some(coordinates), trials, search.n_params, runtime)?;
            *losses = loglikes.into_iter().map(|loglike| -loglike / n - log_sigma).collect();
            Ok(())
        };
        minimize(&mut batch, starts, settings, margin)
    }

    /// The regimes at which a descent ended.
    fn regimes_at(&self, descent: &Descent<f64>) -> Regimes {
        self.model.unpack(&self.coordinates.decode(&descent.params))
    }
}

/// How closely a fitted regime coincides in time with one of the reference's.
struct Agreement {
    fitted: usize,
    reference: usize,
    /// n times the covariance of their smoothed probabilities.
    covariance: f64,
}

impl Regression<'_> {
    /// Makes each rare move impossible if that raises the likelihood. A descent in the log-odds
    /// never quite reaches that boundary.
    fn rule_out_rare_moves(&self, mut regimes: Regimes) -> Regimes {
        let k = self.n_regimes;
        for i in 0..k * k {
            if regimes.transition[i] < RARE_TRANSITION {
                let mut trial = regimes.clone();
                trial.transition[i] = IMPOSSIBLE_TRANSITION;
                let row_total = 1.0 + IMPOSSIBLE_TRANSITION - regimes.transition[i];
                let from = i / k;
                for probability in &mut trial.transition[from * k..][..k] {
                    *probability /= row_total;
                }
                if self.loglike(&trial) > self.loglike(&regimes) {
                    regimes = trial;
                }
            }
        }
        regimes
    }

    /// For each regime of `reference`, the `fitted` regime that coincides with it. The pairs that
    /// agree best are matched first.
    fn match_regimes(&self, fitted: &Regimes, reference: &Regimes) -> Vec<usize> {
        let k = self.n_regimes;
        let n = self.y.len() as f64;
        let fitted_probabilities = self.smooth(fitted).smoothed;
        let reference_probabilities = self.smooth(reference).smoothed;
        let mut agreements = Vec::new();
        for fitted in 0..k {
            for reference in 0..k {
                let a = fitted_probabilities[fitted..].iter().step_by(k);
                let b = reference_probabilities[reference..].iter().step_by(k);
                let products: f64 = a.clone().zip(b.clone()).map(|(a, b)| a * b).sum();
                let covariance = products - a.sum::<f64>() * b.sum::<f64>() / n;
                agreements.push(Agreement { fitted, reference, covariance });
            }
        }
        agreements.sort_by(|a, b| b.covariance.total_cmp(&a.covariance));

        let mut matches = vec![None; k];
        for Agreement { fitted, reference, .. } in agreements {
            if matches[reference].is_none() && !matches.contains(&Some(fitted)) {
                matches[reference] = Some(fitted);
            }
        }
        matches.into_iter().flatten().collect()
    }

    /// The same regimes, with regime `old_numbers[i]` in place `i`.
    fn renumber(&self, regimes: &Regimes, old_numbers: &[usize]) -> Regimes {
        let k = self.n_regimes;
        let n_regressors = self.n_regressors();
        let mut transition = Vec::new();
        let mut coefficients = Vec::new();
        let mut variances = Vec::new();
        for &from in old_numbers {
            transition.extend(old_numbers.iter().map(|&to| regimes.transition[from * k + to]));
            coefficients.extend(&regimes.coefficients[from * n_regressors..][..n_regressors]);
            variances.push(regimes.variances[from]);
        }
        Regimes { transition, coefficients, variances }
    }
}

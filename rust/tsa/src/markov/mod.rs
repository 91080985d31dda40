//! Regressions whose coefficients and variance follow a hidden Markov chain (Hamilton 1989).
//!
//! A list of *parameters* holds three parts in turn. First come the probabilities of moving to
//! each regime but the last, from each regime, with the origin varying fastest. Then come the
//! distinct coefficients of each regressor, and then the distinct variances.

mod coordinates;
mod em;
mod estimate;
mod filter;
mod lanes;
mod starts;

pub use estimate::{Fit, Search, fit};
pub use filter::Inference;

use timegrain_base::real::Real;
use timegrain_base::{Result, Runtime, require};

use super::scaling::require_finite;

/// No move is taken as less likely than this, so that the chain has one stationary distribution
/// and products of likelihoods do not underflow.
const LEAST_TRANSITION: f64 = 1e-30;
/// A probability that is negative by less than this is put down to rounding.
const PROBABILITY_TOLERANCE: f64 = 1e-12;

/// The data and the structure of a Markov-switching regression.
#[derive(Debug, Clone)]
pub struct Regression<'a> {
    /// The response.
    pub y: &'a [f64],
    /// The regressors, with a row for each observation.
    pub x: &'a [f64],
    /// The number of regimes.
    pub n_regimes: usize,
    /// For each regressor, whether its coefficient differs between regimes.
    pub switching: &'a [bool],
    /// Whether the variance differs between regimes.
    pub switching_variance: bool,
}

/// All that defines the regimes, with any shared values repeated for each.
#[derive(Debug, Clone)]
struct Regimes<V = f64> {
    /// Row `i` holds the probabilities of moving from regime `i` to each.
    transition: Vec<V>,
    /// Row `i` holds the coefficients of regime `i`.
    coefficients: Vec<V>,
    /// The variance of each regime's innovations.
    variances: Vec<V>,
}

impl Regression<'_> {
    /// The log-likelihood of each observation and the probabilities of the regimes, under these
    /// parameters. The smoothed probabilities are found only if `smooth` is set.
    ///
    /// # Errors
    ///
    /// It fails if the parameters are not valid, or if the likelihood is not finite.
    pub fn infer(&self, parameters: &[f64], smooth: bool) -> Result<Inference> {
        let regimes = self.unpack_checked(parameters)?;
        let mut inference = if smooth { self.smooth(&regimes) } else { self.filter(&regimes) };
        inference.loglikes = require_finite(inference.loglikes)?;
        Ok(inference)
    }

    /// The log-likelihood of each of several lists of `n_params` parameters, laid end to end.
    ///
    /// # Errors
    ///
    /// It fails if any list of parameters is not valid.
    pub fn loglikes(&self, lists: &[f64], n_params: usize, runtime: &Runtime) -> Result<Vec<f64>> {
        for parameters in lists.chunks(n_params) {
            self.unpack_checked(parameters)?;
        }
        lanes::loglikes(self, None, lists, n_params, runtime)
    }

    fn n_regressors(&self) -> usize {
        self.switching.len()
    }

    /// The number of parameters that define the transition matrix.
    fn n_transition_params(&self) -> usize {
        self.n_regimes * (self.n_regimes - 1)
    }

    /// The number of coefficients, with a shared one counted once.
    fn n_distinct_coefficients(&self) -> usize {
        self.switching.iter().map(|&switches| if switches { self.n_regimes } else { 1 }).sum()
    }

    /// The index of each coefficient among the distinct ones, with a row for each regime.
    fn coefficient_indices(&self) -> Vec<usize> {
        let n_regressors = self.n_regressors();
        let mut indices = vec![0; self.n_regimes * n_regressors];
        let mut first = 0;
        for (j, &switches) in self.switching.iter().enumerate() {
            for regime in 0..self.n_regimes {
                indices[regime * n_regressors + j] = if switches { first + regime } else { first };
            }
            first += if switches { self.n_regimes } else { 1 };
        }
        indices
    }

    /// The regimes that a list of parameters defines.
    #[inline(always)]
    fn unpack<V: Real>(&self, parameters: &[V]) -> Regimes<V> {
        let k = self.n_regimes;
        let (probabilities, rest) = parameters.split_at(self.n_transition_params());
        let (coefficients, variances) = rest.split_at(self.n_distinct_coefficients());
        let mut transition = vec![V::one(); k * k];
        for (i, &probability) in probabilities.iter().enumerate() {
            let from = i % k;
            let to = i / k;
            transition[from * k + to] = probability;
            transition[from * k + k - 1] -= probability;
        }
        Regimes {
            transition,
            coefficients: self.coefficient_indices().iter().map(|&i| coefficients[i]).collect(),
            variances: variances.iter().copied().cycle().take(k).collect(),
        }
    }

    /// The regimes that a caller's parameters define, if they are valid.
    fn unpack_checked(&self, parameters: &[f64]) -> Result<Regimes> {
        let mut regimes = self.unpack(parameters);
        require!(
            regimes.transition.iter().all(|&probability| probability > -PROBABILITY_TOLERANCE),
            "the transition probabilities from each regime must lie between 0 and 1, as must their sum"
        );
        require!(
            regimes.variances.iter().all(|&variance| variance > 0.0),
            "the variances must be positive"
        );
        for probability in &mut regimes.transition {
            *probability = probability.max(LEAST_TRANSITION);
        }
        Ok(regimes)
    }

    /// The list of parameters that defines these regimes.
    fn pack(&self, regimes: &Regimes) -> Vec<f64> {
        let k = self.n_regimes;
        let mut parameters = Vec::new();
        for to in 0..k - 1 {
            parameters.extend((0..k).map(|from| regimes.transition[from * k + to]));
        }
        parameters.extend(self.distinct_coefficients(regimes));
        let n_variances = if self.switching_variance { k } else { 1 };
        parameters.extend(&regimes.variances[..n_variances]);
        parameters
    }

    /// The coefficients of these regimes, with a shared one listed once.
    fn distinct_coefficients(&self, regimes: &Regimes) -> Vec<f64> {
        let mut distinct = vec![0.0; self.n_distinct_coefficients()];
        for (i, &coefficient) in self.coefficient_indices().into_iter().zip(&regimes.coefficients) {
            distinct[i] = coefficient;
        }
        distinct
    }

    /// The residual of observation `t` under the coefficients of one regime.
    #[inline(always)]
    fn residual<V: Real>(&self, regimes: &Regimes<V>, regime: usize, t: usize) -> V {
        let n_regressors = self.n_regressors();
        let coefficients = &regimes.coefficients[regime * n_regressors..][..n_regressors];
        let mut residual = V::of(self.y[t]);
        for (&coefficient, &x) in coefficients.iter().zip(&self.x[t * n_regressors..]) {
            residual = residual.minus_product(coefficient, V::of(x));
        }
        residual
    }
}

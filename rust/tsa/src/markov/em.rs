//! The EM algorithm for a switching regression.
//!
//! Throughout, `probabilities` has a row for each observation and a column for each regime, and
//! `moves` holds the number of moves from each regime, by row, to each.

use timegrain_base::{Result, Runtime};
use timegrain_numerics::linear::{ldl_factor, ldl_solve};

use super::{Regimes, Regression};
use crate::scaling::largest_magnitude;

/// A regime with a smaller share of the largest variance has collapsed onto a few values, where
/// the likelihood grows without limit.
const LEAST_VARIANCE_SHARE: f64 = 1e-6;
/// A regressor is collinear with the earlier ones if they leave it less than this share of its sum
/// of squares.
const COLLINEARITY_TOLERANCE: f64 = 1e-13;
/// This is added to each count of moves, so that no move becomes impossible.
const PSEUDO_COUNT: f64 = 1e-6;

/// The result of one maximisation step.
pub(super) struct Maximization {
    /// The best regimes. Their coefficients are NaN if the regressors are collinear.
    pub regimes: Regimes,
    /// The factors `L D Lᵀ` of the weighted mean cross products of the regressors.
    pub factors: Vec<f64>,
}

impl Regimes {
    /// Whether some regime's variance has all but vanished.
    pub(super) fn has_collapsed(&self) -> bool {
        let largest = largest_magnitude(&self.variances);
        self.variances.iter().any(|&variance| variance < LEAST_VARIANCE_SHARE * largest)
    }
}

impl Regression<'_> {
    /// The regimes after so many EM `steps`. It stops before a step that would collapse a regime.
    pub(super) fn em(
        &self,
        mut regimes: Regimes,
        steps: usize,
        runtime: &Runtime,
    ) -> Result<Regimes> {
        for _ in 0..steps {
            runtime.check()?;
            let inference = self.smooth(&regimes);
            let next = self
                .maximize(&inference.smoothed, &inference.expected_moves, &regimes.variances)
                .regimes;
            if !next.variances.iter().all(|&variance| variance > 0.0) || next.has_collapsed() {
                break;
            }
            regimes = next;
        }
        Ok(regimes)
    }

    /// Ordinary least squares, in the form of regimes that are all alike.
    pub(super) fn pooled_fit(&self) -> Maximization {
        let k = self.n_regimes;
        let probabilities = vec![1.0 / k as f64; self.y.len() * k];
        self.maximize(&probabilities, &vec![1.0; k * k], &vec![1.0; k])
    }

    /// The regimes that best suit these probabilities and moves, by weighted least squares. The
    /// current `variances` weight the regimes in any coefficient that they share.
    pub(super) fn maximize(
        &self,
        probabilities: &[f64],
        moves: &[f64],
        variances: &[f64],
    ) -> Maximization {
        let NormalEquations { mut matrix, mut right_side } =
            self.normal_equations(probabilities, variances);
        ldl_factor(&mut matrix, right_side.len(), |pivot, diagonal| {
            if pivot > COLLINEARITY_TOLERANCE * diagonal { pivot } else { f64::NAN }
        });
        ldl_solve(&matrix, &mut right_side);
        let distinct_coefficients = right_side;

        let indices = self.coefficient_indices();
        let mut regimes = Regimes {
            transition: moves.chunks(self.n_regimes).flat_map(transition_row).collect(),
            coefficients: indices.iter().map(|&i| distinct_coefficients[i]).collect(),
            variances: Vec::new(),
        };
        regimes.variances = self.residual_variances(&regimes, probabilities);
        Maximization { regimes, factors: matrix }
    }

    fn normal_equations(&self, probabilities: &[f64], variances: &[f64]) -> NormalEquations {
        let n_regressors = self.n_regressors();
        let size = self.n_distinct_coefficients();
        let all_indices = self.coefficient_indices();
        let x = |t: usize, j: usize| self.x[t * n_regressors + j];
        let mut matrix = vec![0.0; size * size];
        let mut right_side = vec![0.0; size];
        for regime in 0..self.n_regimes {
            let indices = &all_indices[regime * n_regressors..];
            let divisor = variances[regime] * self.y.len() as f64;
            for i in 0..n_regressors {
                let with_y = self.weighted_sum(probabilities, regime, &|t| x(t, i) * self.y[t]);
                right_side[indices[i]] += with_y / divisor;
                for j in 0..=i {
                    let with_x = self.weighted_sum(probabilities, regime, &|t| x(t, i) * x(t, j));
                    matrix[indices[i] * size + indices[j]] += with_x / divisor;
                }
            }
        }
        NormalEquations { matrix, right_side }
    }

    /// The weighted mean squared residual of each regime, or of all if they share a variance.
    fn residual_variances(&self, regimes: &Regimes, probabilities: &[f64]) -> Vec<f64> {
        let k = self.n_regimes;
        let rss = |regime: usize| {
            self.weighted_sum(probabilities, regime, &|t| self.residual(regimes, regime, t).powi(2))
        };
        if self.switching_variance {
            let expected_count = |regime| self.weighted_sum(probabilities, regime, &|_| 1.0);
            (0..k).map(|regime| rss(regime) / expected_count(regime)).collect()
        } else {
            vec![(0..k).map(rss).sum::<f64>() / self.y.len() as f64; k]
        }
    }

    /// The sum of `term` over the observations, each weighted by the probability of `regime`.
    #[inline(always)]
    fn weighted_sum(
        &self,
        probabilities: &[f64],
        regime: usize,
        term: &dyn Fn(usize) -> f64,
    ) -> f64 {
        let weights = probabilities[regime..].iter().step_by(self.n_regimes);
        weights.enumerate().map(|(t, weight)| weight * term(t)).sum()
    }
}

/// The equations of weighted least squares for the distinct coefficients.
struct NormalEquations {
    /// The lower triangle of the weighted mean cross products of the regressors.
    matrix: Vec<f64>,
    /// The weighted mean products of each regressor with the response.
    right_side: Vec<f64>,
}

/// The probabilities of moving from one regime, given the counts of its moves.
fn transition_row(counts: &[f64]) -> Vec<f64> {
    let total: f64 = counts.iter().map(|count| count + PSEUDO_COUNT).sum();
    counts.iter().map(|count| (count + PSEUDO_COUNT) / total).collect()
}

//! Starts for the search, which split the observations among the regimes in several plausible ways.
//!
//! Each way gives every observation a *score*, and cuts the scores at their quantiles.

use super::{Regimes, Regression};

/// At most this many switching regressors give scores of their own. Each adds two starts.
const MOST_SCORED_REGRESSORS: usize = 3;
/// A local score sums the scores up to this many observations away on either side.
const NEIGHBOURHOOD_RADIUS: usize = 4;
/// Regimes are often of unequal size, so one score is also cut at equal shares raised to each of
/// these powers.
const SKEWS: [f64; 4] = [0.2, 0.45, 1.9, 3.0];
/// The score that is cut unequally. It is that of the first thing that switches, taken in each
/// observation alone.
const SKEWED_SCORE: usize = 3;
/// The probability that an observation gives to the regime that its score falls in.
const ASSIGNED_PROBABILITY: f64 = 0.98;
/// The rest is shared among all the regimes, so that each can estimate every coefficient.
const SHARED_PROBABILITY: f64 = 0.02;

impl Regression<'_> {
    /// Starts that need no guess from the caller, given the `pooled` fit by least squares.
    pub(super) fn exploratory_starts(&self, pooled: &Regimes) -> Vec<Regimes> {
        let all_scores = self.splitting_scores(pooled);
        let mut starts: Vec<Regimes> =
            all_scores.iter().map(|scores| self.split_by(scores, 1.0)).collect();
        starts.extend(SKEWS.map(|skew| self.split_by(&all_scores[SKEWED_SCORE], skew)));
        starts
    }

    /// The scores whose quantiles might tell the regimes apart. They are, in turn: time itself, a
    /// score for regimes that alternate, and for each thing that switches, its score in each
    /// neighbourhood and then in each observation alone.
    fn splitting_scores(&self, pooled: &Regimes) -> Vec<Vec<f64>> {
        let n = self.y.len();
        let n_regressors = self.n_regressors();
        let residuals: Vec<f64> = (0..n).map(|t| self.residual(pooled, 0, t)).collect();
        let mut pointwise: Vec<Vec<f64>> = Vec::new();
        for j in (0..n_regressors).filter(|&j| self.switching[j]).take(MOST_SCORED_REGRESSORS) {
            pointwise.push((0..n).map(|t| residuals[t] * self.x[t * n_regressors + j]).collect());
        }
        if self.switching_variance {
            pointwise.push(residuals.iter().map(|residual| residual.abs()).collect());
        }

        let times = (0..n).map(|t| t as f64).collect();
        let mut all_scores = vec![times];
        if let Some(scores) = pointwise.first() {
            all_scores.push(local_sums(scores, -1.0));
        }
        for scores in pointwise {
            all_scores.push(local_sums(&scores, 1.0));
            all_scores.push(scores);
        }
        all_scores
    }

    /// The regimes that fit the observations when those are grouped by their scores. The groups
    /// end at the quantiles 1/k, 2/k and so on, with each of those shares raised to `skew`.
    fn split_by(&self, scores: &[f64], skew: f64) -> Regimes {
        let k = self.n_regimes;
        let n = scores.len();
        let mut ranked = scores.to_vec();
        let mut cuts = Vec::new();
        for i in 1..k {
            let rank = ((i as f64 / k as f64).powf(skew) * n as f64) as usize;
            let (_, &mut cut, _) = ranked.select_nth_unstable_by(rank, f64::total_cmp);
            cuts.push(cut);
        }

        let mut probabilities = vec![SHARED_PROBABILITY / k as f64; n * k];
        let mut moves = vec![1.0; k * k];
        let mut previous_regime = 0;
        for (t, score) in scores.iter().enumerate() {
            let regime = cuts.partition_point(|cut| cut <= score);
            probabilities[t * k + regime] += ASSIGNED_PROBABILITY;
            moves[previous_regime * k + regime] += 1.0;
            previous_regime = regime;
        }
        self.maximize(&probabilities, &moves, &vec![1.0; k]).regimes
    }
}

/// The sum of the scores around each observation. Those at an odd distance from it are multiplied
/// by `odd_weight`.
fn local_sums(scores: &[f64], odd_weight: f64) -> Vec<f64> {
    let sum_around = |t: usize| {
        let start = t.saturating_sub(NEIGHBOURHOOD_RADIUS);
        let end = scores.len().min(t + NEIGHBOURHOOD_RADIUS + 1);
        let weight = |s: usize| if s.abs_diff(t).is_multiple_of(2) { 1.0 } else { odd_weight };
        (start..end).map(|s| scores[s] * weight(s)).sum()
    };
    (0..scores.len()).map(sum_around).collect()
}

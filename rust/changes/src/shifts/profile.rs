//! The profile likelihood ratio for a change at an unknown position.
//!
//! With estimated coefficients, the search alternates between scanning all positions and
//! refitting at the best one. A shift makes a series look more persistent than it is, and so hides
//! from the coefficients that were fitted without it. The search therefore also starts from
//! coefficients with less persistence.

use std::ops::Range;

use timegrain_arima::likelihood::{Likelihood, loss};
use timegrain_arima::noise::Noise;
use timegrain_arima::refit::Refitter;
use timegrain_arima::sample::Design;
use timegrain_base::real::{Real, broadcast, copy_where};
use timegrain_base::vectorized;
use timegrain_numerics::elementary::ln;
use timegrain_numerics::linear::subtract_multiple;
use timegrain_series::Shape;

use super::innovations::FitWithChange;
use super::level::StepEstimate;
use super::scan::{ExactScan, Trial, UNIDENTIFIED};

/// The first scans use the parameters fitted without a change, multiplied by each of these.
pub(super) const SHRINKAGES: [f64; 3] = [1.0, 0.0, 0.5];
/// The search refits at most this often. More rounds cost time in every replication.
const MOST_ROUNDS: usize = 8;
/// A change that leaves only this share of the residual sum of squares fits to rounding error.
const PERFECT_FIT: f64 = 1e-28;
/// A scan finds the residual sum of squares with a change by subtraction, which cannot resolve a
/// smaller share of the sum without it than this.
const SCAN_RESOLUTION: f64 = 1e-16;

/// The search for the likeliest change of one shape, with its working memory.
pub(super) struct Profile<'a, V> {
    noise: &'a Noise,
    /// Where a change may start.
    positions: Range<usize>,
    scan: ExactScan<'a, V>,
    /// It is absent if the model has no coefficients to estimate.
    refitter: Option<Refitter<'a, V>>,
    /// The regressor of the change that was removed last.
    change_regressor: Vec<V>,
    /// The series without that change.
    adjusted: Vec<V>,
}

/// A change together with the parameters of the noise beside it.
struct ChangeFit<V> {
    trial: Trial<V>,
    /// Minus the log-likelihood per innovation, up to a constant.
    loss: V,
    params: Vec<V>,
}

/// A function that is shown each scan, with the residual sum of squares without a change.
type ScanObserver<'a, V> = dyn FnMut(&ExactScan<V>, V) + 'a;

impl<V: Real> ChangeFit<V> {
    /// Takes the other fit in the lanes where `eligible` is set and its loss is lower.
    #[inline(always)]
    fn keep_better(&mut self, other: &Self, eligible: V) {
        let better = eligible * other.loss.below(self.loss);
        self.loss = better.choose(other.loss, self.loss);
        self.trial = Trial {
            position: better.choose(other.trial.position, self.trial.position),
            score: better.choose(other.trial.score, self.trial.score),
            information: better.choose(other.trial.information, self.trial.information),
        };
        copy_where(better, &other.params, &mut self.params);
    }
}

impl<'a, V: Real> Profile<'a, V> {
    /// Prepares to search `positions` for a `shape`. Refits stop at this `tolerance`.
    pub fn new(
        design: &'a Design,
        noise: &'a Noise,
        shape: Shape,
        positions: Range<usize>,
        tolerance: f64,
    ) -> Self {
        let mut scan = ExactScan::new(design, shape);
        let estimate =
            noise.estimate.as_ref().filter(|estimate| estimate.order.n_coefficients() > 0);
        let refitter = estimate.map(|estimate| Refitter::new(estimate.order, design, tolerance));
        if refitter.is_none() {
            scan.set_model(&noise.arma.broadcast());
        }
        Self {
            noise,
            positions,
            scan,
            refitter,
            change_regressor: Vec::new(),
            adjusted: Vec::new(),
        }
    }

    /// The square root of the largest likelihood ratio of a simulated series.
    pub fn statistic(&mut self, series: &[V]) -> V {
        vectorized!(V, {
            let ratio_per_innovation = if let Some(refitter) = &mut self.refitter
                && let Some(estimate) = &self.noise.estimate
            {
                let mut params = broadcast(&estimate.params);
                let columns = self.scan.regression.columns(&[series]);
                let null_loss = refitter.refit(&columns, &mut params);
                let best = self.search(series, &params, &mut |_, _| ());
                V::of(2.0) * (null_loss - best.loss)
            } else {
                let rss = self.scan.scan(series);
                let explained = self.scan.trials.best(&self.positions).rss_drop() / rss;
                -ln((V::one() - explained).at_least(V::of(PERFECT_FIT)))
            };
            let n_innovations = V::of(self.scan.trials.design.n_innovations as f64);
            (ratio_per_innovation * n_innovations).at_least(V::zero()).sqrt()
        })
    }

    /// The best change and parameters, when the coefficients are estimated.
    ///
    /// Each round refits at the position that one scan proposed. The first rounds take the
    /// starting fits, and later ones scan under the best parameters so far, until that proposes
    /// no new position in any lane.
    fn search(
        &mut self,
        series: &[V],
        null_params: &[V],
        on_scan: &mut ScanObserver<V>,
    ) -> ChangeFit<V> {
        vectorized!(V, {
            let mut refitter =
                self.refitter.take().expect("only estimated coefficients need a search");
            let mut starts =
                self.starting_fits(series, null_params, &mut refitter, on_scan).into_iter();
            let mut best = ChangeFit {
                trial: Trial::without_effect(self.positions.start),
                loss: V::of(f64::INFINITY),
                params: null_params.to_vec(),
            };
            let mut tried_positions = Vec::<V>::new();
            for _ in 0..MOST_ROUNDS {
                let start = starts.next();
                let past_the_starts = start.is_none();
                let mut proposal = match start {
                    Some(start) => start,
                    None => self.scan_under(series, best.params.clone(), &mut refitter, on_scan),
                };
                let untried = differs_from_all(proposal.trial.position, &tried_positions);
                if untried.any() {
                    tried_positions.push(proposal.trial.position);
                    self.remove_change(series, proposal.trial);
                    let columns =
                        self.scan.regression.columns(&[&self.change_regressor, &self.adjusted]);
                    proposal.loss = refitter.refit_similar(&columns, &mut proposal.params);
                    best.keep_better(&proposal, untried);
                } else if past_the_starts {
                    break;
                }
            }
            self.refitter = Some(refitter);
            best
        })
    }

    /// The best change under each shrinkage of the null parameters. Where refits are costly, only
    /// the best of those is kept.
    #[inline(always)]
    fn starting_fits(
        &mut self,
        series: &[V],
        null_params: &[V],
        refitter: &mut Refitter<V>,
        on_scan: &mut ScanObserver<V>,
    ) -> Vec<ChangeFit<V>> {
        let mut starts = Vec::new();
        for shrinkage in SHRINKAGES {
            let mut params = null_params.to_vec();
            refitter.order.shrink(&mut params, shrinkage);
            starts.push(self.scan_under(series, params, refitter, on_scan));
        }
        while starts.len() > 1 && !self.scan.trials.design.has_moments(refitter.order) {
            let other = starts.remove(1);
            starts[0].keep_better(&other, V::one());
        }
        starts
    }

    /// The best change while the parameters are held at `params`.
    fn scan_under(
        &mut self,
        series: &[V],
        params: Vec<V>,
        refitter: &mut Refitter<V>,
        on_scan: &mut ScanObserver<V>,
    ) -> ChangeFit<V> {
        self.scan.set_model(refitter.decode(&params));
        let rss = self.scan.scan(series);
        on_scan(&self.scan, rss);
        vectorized!(V, {
            let trial = self.scan.trials.best(&self.positions);
            let rss_with_change = (rss - trial.rss_drop()).at_least(V::of(SCAN_RESOLUTION) * rss);
            let log_determinant = self.scan.regression.filter.log_determinant();
            let loss =
                loss(rss_with_change, log_determinant, self.scan.trials.design.n_innovations);
            ChangeFit { trial, loss, params }
        })
    }

    /// Sets the trial's regressor, and the series less the trial's effect. Fitting only the
    /// remainder of the effect to that series keeps every digit, however large the effect is.
    #[inline(always)]
    fn remove_change(&mut self, series: &[V], trial: Trial<V>) {
        let trials = &self.scan.trials;
        trials.design.shape(trials.shape, trial.position, &mut self.change_regressor);
        series.clone_into(&mut self.adjusted);
        subtract_multiple(&mut self.adjusted, trial.magnitude(), &self.change_regressor);
    }
}

/// The flag for the lanes in which `position` is none of `others`.
#[inline(always)]
fn differs_from_all<V: Real>(position: V, others: &[V]) -> V {
    let mut differs = V::one();
    for &other in others {
        differs *= V::zero().below((other - position).abs());
    }
    differs
}

impl Profile<'_, f64> {
    /// The best change in the observed series, and the signed root of the likelihood ratio at
    /// every position.
    ///
    /// With estimated coefficients, that ratio is exact at the best position. Elsewhere it is the
    /// largest among the coefficients that the search visited.
    pub fn estimate_step(mut self, series: &[f64]) -> StepEstimate {
        let design = self.scan.trials.design;
        let mut likelihood = Likelihood::<f64>::new(design);
        likelihood.model = self.noise.arma.clone();
        let mut path = RatioPath {
            values: vec![f64::NAN; design.n_observations()],
            positions: self.positions.clone(),
            null_loss: likelihood.loss(&self.scan.regression.columns(&[series])),
            n_innovations: design.n_innovations,
        };
        let trial = self.locate(series, &mut likelihood, &mut path);

        self.remove_change(series, trial);
        let columns = self.scan.regression.columns(&[&self.change_regressor, &self.adjusted]);
        let statistic = path.root_ratio(likelihood.loss(&columns));
        let change_column = design.regressors.len();
        let remainder = likelihood.coefficients()[change_column];
        let stderr = likelihood.coefficient_deviations()[change_column][change_column];
        let index = trial.position as usize;
        let magnitude = trial.magnitude() + remainder;
        path.set_peak(index, statistic, magnitude);
        let residuals = self.into_residuals(remainder, &likelihood);
        let fit = Some(FitWithChange { arma: likelihood.model, residuals });
        StepEstimate { index, magnitude, stderr, path: path.values, fit }
    }

    /// Finds the best change, leaves the model beside it in `likelihood`, and fills in `path`.
    fn locate(
        &mut self,
        series: &[f64],
        likelihood: &mut Likelihood<f64>,
        path: &mut RatioPath,
    ) -> Trial<f64> {
        if let Some(estimate) = &self.noise.estimate
            && self.refitter.is_some()
        {
            let best =
                self.search(series, &estimate.params, &mut |scan, rss| path.raise(scan, rss));
            likelihood.set_params(estimate.order, &best.params);
            best.trial
        } else {
            let rss = self.scan.scan(series);
            path.raise(&self.scan, rss);
            self.scan.trials.best(&self.positions)
        }
    }

    /// The standardised residuals of the adjusted series, once the `remainder` of the change has
    /// been removed as well. They reuse the memory of the scores.
    fn into_residuals(mut self, remainder: f64, likelihood: &Likelihood<f64>) -> Vec<f64> {
        let ExactScan { mut regression, trials } = self.scan;
        let mut residuals = trials.pulse_scores;
        residuals.truncate(trials.design.n_innovations);
        subtract_multiple(&mut self.adjusted, remainder, &self.change_regressor);
        regression.set_model(&likelihood.model);
        regression.residuals(&self.adjusted, &mut residuals);
        residuals
    }
}

/// The signed root of the largest likelihood ratio seen so far at each position.
struct RatioPath {
    /// One value for each observation, which is NaN until a scan identifies a change there.
    values: Vec<f64>,
    positions: Range<usize>,
    /// The loss of the fit without a change.
    null_loss: f64,
    n_innovations: usize,
}

impl RatioPath {
    /// The square root of the likelihood ratio of a fit with this loss.
    fn root_ratio(&self, loss: f64) -> f64 {
        let ratio_per_innovation = (2.0 * (self.null_loss - loss)).clamp(0.0, -PERFECT_FIT.ln());
        (self.n_innovations as f64 * ratio_per_innovation).sqrt()
    }

    /// Takes the ratios of this scan wherever they are the largest so far.
    fn raise(&mut self, scan: &ExactScan<f64>, rss: f64) {
        let log_determinant = scan.regression.filter.log_determinant();
        let loss_without_change = loss(rss, log_determinant, self.n_innovations);
        scan.trials.for_each(&self.positions.clone(), |k, trial| {
            let explained = (trial.rss_drop() / rss).min(1.0 - f64::EPSILON);
            let root = self.root_ratio(loss_without_change + 0.5 * (-explained).ln_1p());
            let identified = trial.information < 0.5 * UNIDENTIFIED;
            if identified && (root > self.values[k].abs() || self.values[k].is_nan()) {
                self.values[k] = root.copysign(trial.score);
            }
        });
    }

    /// Puts the exact `statistic` at `index`, with the sign of `magnitude`, and lets no other
    /// position exceed it.
    fn set_peak(&mut self, index: usize, statistic: f64, magnitude: f64) {
        for value in &mut self.values[self.positions.clone()] {
            *value = value.clamp(-statistic, statistic);
        }
        if !self.values[index].is_nan() {
            self.values[index] = statistic.copysign(magnitude);
        }
    }
}

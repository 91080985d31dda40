//! Maximum likelihood for an autoregression that is sampled after hidden spans.
//!
//! The optimiser's parameters are, in turn: the inverse hyperbolic tangents of the partial
//! autocorrelations, the mean, the logarithm of the innovations' standard deviation, and for each
//! regime the log-odds of moving to each other one against staying.

use std::f64::consts::TAU;

use timegrain_arima::sample::{Mean, Sample};
use timegrain_arima::search::Search;
use timegrain_arima::{Arima, Order};
use timegrain_base::lanes::LaneJob;
use timegrain_base::real::Real;
use timegrain_base::{Result, Runtime, require, vectorized};
use timegrain_numerics::curvature::{Evaluation, delta_method};
use timegrain_numerics::elementary::exp;
use timegrain_numerics::linear::sum;
use timegrain_numerics::multistart::{evaluate_in_lanes, maximize_likelihood};
use timegrain_numerics::optimize::Descent;
use timegrain_series::Observed;

use super::kim::KimFilter;
use super::switching::Switching;

/// The likelihood is flat in the log-odds, so their parameters are multiplied by this.
const ODDS_SCALE: f64 = 4.0;
/// The log-odds are held within this, so that no move becomes impossible.
const LARGEST_LOG_ODDS: f64 = 20.0;
/// Beyond these log-odds a probability counts as 0 or 1, and has no standard error.
const BOUNDARY_LOG_ODDS: f64 = 6.0;
/// The logarithm of the standardised innovation variance is held within this.
const LARGEST_LOG_VARIANCE: f64 = 60.0;
/// A start's first partial autocorrelation is held within this.
const LARGEST_START_PARTIAL: f64 = 0.999;
/// Each start is tried with each of these added to the first regime's parameters for leaving, and
/// taken from the other regimes'. That makes the first regime the commoner one, or the rarer.
const START_TILTS: [f64; 2] = [-0.2, 0.2];

/// A model of hidden spans fitted to a series.
#[derive(Debug, Clone)]
pub struct SwitchingFit {
    /// The estimated model.
    pub switching: Switching,
    /// The standard errors of the AR coefficients, the mean, the innovation variance and the
    /// transition matrix, in turn. They are NaN where the likelihood gives none.
    pub stderr: Vec<f64>,
    /// The log-likelihood.
    pub loglike: f64,
    /// The mean of the spans in the long run.
    pub mean_span: f64,
    /// A row for each observation, with the probability of each span given the values up to it.
    pub filtered: Vec<f64>,
    /// A row for each observation, with the probability of each span given all the values.
    pub smoothed: Vec<f64>,
    /// Whether the optimiser converged.
    pub converged: bool,
}

/// Fits an AR(`p`) that is observed after one of these `spans` each time, by maximum likelihood.
/// Missing values of `x` are NaN.
///
/// # Errors
///
/// It fails without an AR coefficient or a second span, if the series is too short or constant,
/// or if the fit runs into a unit root.
pub fn fit_switching(
    x: &[f64],
    p: usize,
    spans: &[usize],
    runtime: &Runtime,
) -> Result<SwitchingFit> {
    let order = Order { p, ..Order::default() };
    let n_regimes = spans.len();
    require!(
        p > 0 && n_regimes > 1,
        "it takes an autoregression and two spans for the spans to show"
    );
    let n_params = p + 2 + n_regimes * (n_regimes - 1);
    let sample = Sample::new(&Observed::fine(x), order.differencing(), n_params, Mean::Estimated)?
        .require_variation()?;
    let centre = sample.original_beta(&[])[0];
    let scale = sample.scale;
    let n_present = sample.design.n_innovations as f64;
    let series: Vec<f64> = x.iter().map(|value| (value - centre) / scale).collect();
    let objective = Objective { series: &series, n_present, order, spans, centre, scale };

    let unit_span_params = Search::new(&sample, runtime).coarse_maximum(order, None)?.params;
    let starts = starting_params(&unit_span_params, spans);
    let best = runtime.instructions.run(Minimization { objective, starts: &starts, runtime })?;
    require!(
        best.value.is_finite(),
        "the fit runs into a unit root; difference the series or lower the order"
    );
    let mut params = best.params;
    choose_sign(&mut params[..p], spans);

    let switching = objective.model(&params);
    let stderr = objective.standard_errors(&params, runtime)?;
    let filtered = switching.filtered_probabilities(x);
    Ok(SwitchingFit {
        stderr,
        loglike: -n_present * (best.value + scale.ln() + 0.5 * TAU.ln()),
        mean_span: switching.mean_span(),
        smoothed: switching.smoothed_probabilities(&filtered),
        filtered,
        switching,
        converged: best.active == 0.0,
    })
}

/// A guess at how the fine model differs from the autoregression fitted to the observations.
struct Guess {
    /// The span over which the observed first partial autocorrelation is taken to have decayed.
    span: f64,
    /// The sign of the fine partial autocorrelation, relative to the observed one.
    sign: f64,
    /// The parameter of the odds of leaving each regime.
    leaving: f64,
}

/// The starts of the optimiser, given the parameters of an ordinary autoregression. That
/// autoregression is right if the span is always 1, and has too little persistence otherwise.
fn starting_params(unit_span_params: &[f64], spans: &[usize]) -> Vec<Vec<f64>> {
    let n_regimes = spans.len();
    let average_span = spans.iter().sum::<usize>() as f64 / n_regimes as f64;
    let guesses = [
        Guess { span: average_span, sign: 1.0, leaving: -0.5 },
        Guess { span: average_span, sign: 1.0, leaving: 0.1 },
        Guess { span: 1.0, sign: 1.0, leaving: -0.3 },
        Guess { span: average_span, sign: -1.0, leaving: -0.3 },
    ];
    let observed = unit_span_params[0];
    let mut starts = Vec::new();
    for Guess { span, sign, leaving } in guesses {
        let fine_partial = sign * observed.signum() * observed.tanh().abs().powf(1.0 / span);
        for tilt in START_TILTS {
            let mut params = unit_span_params.to_vec();
            params[0] = fine_partial.clamp(-LARGEST_START_PARTIAL, LARGEST_START_PARTIAL).atanh();
            // These give the process the mean and the variance of the standardised series.
            let mean = 0.0;
            let log_sigma = -params.iter().map(|param| param.cosh().ln()).sum::<f64>();
            params.extend([mean, log_sigma]);
            for i in 0..n_regimes * (n_regimes - 1) {
                let leaves_first_regime = i < n_regimes - 1;
                params.push(if leaves_first_regime { leaving + tilt } else { leaving - tilt });
            }
            starts.push(params);
        }
    }
    starts
}

/// If every span is even, changing the signs of the odd lags leaves the likelihood as it is. This
/// then chooses the signs that make the first lag positive.
fn choose_sign(ar_params: &mut [f64], spans: &[usize]) {
    if spans.iter().all(|span| span % 2 == 0) && ar_params[0] < 0.0 {
        for param in ar_params.iter_mut().step_by(2) {
            *param = -*param;
        }
    }
}

/// The loss of a model of hidden spans on one series.
#[derive(Clone, Copy)]
struct Objective<'a> {
    /// The series less `centre`, divided by `scale`.
    series: &'a [f64],
    /// The number of values that are not missing.
    n_present: f64,
    order: Order,
    spans: &'a [usize],
    centre: f64,
    scale: f64,
}

impl Objective<'_> {
    /// The place of the mean, both among the parameters and among the coefficients.
    #[inline(always)]
    fn mean_index(&self) -> usize {
        self.order.p
    }

    /// The place of the innovation variance, or of its parameter.
    #[inline(always)]
    fn variance_index(&self) -> usize {
        self.order.p + 1
    }

    /// The place where the transition matrix starts, or its parameters do.
    #[inline(always)]
    fn transition_index(&self) -> usize {
        self.order.p + 2
    }

    /// The coefficients that these parameters stand for, in one list: the AR coefficients, the
    /// mean, the innovation variance and the transition matrix.
    #[inline(always)]
    fn decode<V: Real>(&self, params: &[V]) -> Vec<V> {
        let mut coefficients = Vec::new();
        self.order.decode(&params[..self.order.p], &mut coefficients);
        let log_sigma = params[self.variance_index()];
        let variance = exp((log_sigma + log_sigma).within(LARGEST_LOG_VARIANCE));
        coefficients.extend([params[self.mean_index()], variance]);

        let rows = params[self.transition_index()..].chunks_exact(self.spans.len() - 1);
        for (regime, row_params) in rows.enumerate() {
            let row_start = coefficients.len();
            for &param in row_params {
                coefficients.push(exp((V::of(ODDS_SCALE) * param).within(LARGEST_LOG_ODDS)));
            }
            coefficients.insert(row_start + regime, V::one());
            let total_odds = sum(&coefficients[row_start..]);
            for odds in &mut coefficients[row_start..] {
                *odds = *odds / total_odds;
            }
        }
        coefficients
    }

    /// Minus the log-likelihood per value of the standardised series, less ln √(2π).
    fn loss<V: Real>(&self, params: &[V]) -> V {
        vectorized!(V, {
            let coefficients = self.decode(params);
            let ar = &coefficients[..self.order.p];
            let mean = coefficients[self.mean_index()];
            let variance = coefficients[self.variance_index()];
            let transition = &coefficients[self.transition_index()..];
            let mut filter = KimFilter::new(ar, variance, self.spans, transition);
            let is_complete = self.n_present == self.series.len() as f64;
            filter.loglike(self.series, mean, is_complete) / V::of(-self.n_present)
        })
    }

    /// The model that these parameters stand for, in the units of the data.
    fn model(&self, params: &[f64]) -> Switching {
        let coefficients = self.decode(params);
        Switching {
            model: Arima {
                ar: coefficients[..self.order.p].to_vec(),
                mean: self.centre + self.scale * coefficients[self.mean_index()],
                sigma2: coefficients[self.variance_index()] * self.scale * self.scale,
                ..Arima::default()
            },
            spans: self.spans.to_vec(),
            transition: coefficients[self.transition_index()..].to_vec(),
        }
    }

    /// The standard errors of the coefficients in the units of the data, from the curvature of the
    /// loss at its minimum. Log-odds on the boundary are held fixed.
    fn standard_errors(&self, best_params: &[f64], runtime: &Runtime) -> Result<Vec<f64>> {
        let is_free = |&i: &usize| {
            i < self.transition_index() || ODDS_SCALE * best_params[i].abs() < BOUNDARY_LOG_ODDS
        };
        let free_indices: Vec<usize> = (0..best_params.len()).filter(is_free).collect();
        let mut evaluate = |free_params: &[f64]| {
            let mut params = best_params.to_vec();
            for (&i, &value) in free_indices.iter().zip(free_params) {
                params[i] = value;
            }
            Evaluation { loss: self.loss(&params), estimates: self.decode(&params) }
        };
        let best_free_params: Vec<f64> = free_indices.iter().map(|&i| best_params[i]).collect();
        let variances = delta_method(&mut evaluate, &best_free_params, self.n_present, runtime)?;

        let root = |&variance: &f64| if variance > 0.0 { variance.sqrt() } else { f64::NAN };
        let mut stderr: Vec<f64> = variances.iter().map(root).collect();
        stderr[self.mean_index()] *= self.scale;
        stderr[self.variance_index()] = stderr[self.variance_index()] * self.scale * self.scale;
        Ok(stderr)
    }
}

/// The search for the least loss, with trial parameters side by side in lanes.
struct Minimization<'a> {
    objective: Objective<'a>,
    starts: &'a [Vec<f64>],
    runtime: &'a Runtime<'a>,
}

impl LaneJob for Minimization<'_> {
    type Output = Result<Descent<f64>>;

    fn run<V: Real>(self) -> Self::Output {
        let Self { objective, starts, runtime } = self;
        let n_params = starts[0].len();
        let mut batch = |trials: &[f64], losses: &mut _| {
            evaluate_in_lanes::<V>(
                &mut |params| objective.loss(params),
                n_params,
                trials,
                losses,
                runtime,
            )
        };
        maximize_likelihood(&mut batch, starts, objective.n_present)
    }
}

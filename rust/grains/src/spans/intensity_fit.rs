//! Maximum likelihood for the autoregressive conditional intensity model.
//!
//! The optimiser's parameters are, in turn: the long-run log-intensity, the inverse hyperbolic
//! tangents of the partial autocorrelations behind α, then β, and δ if there is an x. They are
//! centred and scaled so that the loss has about unit curvature in each.

use timegrain_base::{Result, Runtime, require};
use timegrain_numerics::curvature::{Evaluation, delta_method};
use timegrain_numerics::linear::mean;
use timegrain_numerics::multistart::maximize_likelihood;
use timegrain_numerics::polynomial::partials_to_coefficients;

use super::intensity::Intensity;

/// The number of spans that are needed beyond one for each parameter.
const SPARE_VALUES: usize = 5;
/// An x whose standard deviation is below this share of its mean is constant up to rounding.
const LEAST_RELATIVE_DEVIATION: f64 = 1e-14;
/// The parameters of α are held within this, which keeps each partial autocorrelation 3e-8 away
/// from ±1.
const LARGEST_PERSISTENCE_PARAM: f64 = 9.0;
/// The parameters of β and δ are multiplied by this, so the optimiser moves them more gently than
/// the level. A persistent intensity amplifies their effect.
const SLOPE_SCALE: f64 = 0.3;
/// The first parameter of α starts from each of these: no persistence, some, much, and negative.
const PERSISTENCE_STARTS: [f64; 4] = [0.0, 0.7, 1.8, -0.7];

/// An intensity model fitted to observed spans.
#[derive(Debug, Clone)]
pub struct IntensityFit {
    /// The estimated coefficients.
    pub model: Intensity,
    /// The standard errors of ω, α, β and, if there is an x, δ.
    pub stderr: Vec<f64>,
    /// The Poisson log-likelihood.
    pub loglike: f64,
    /// The expected value of each span, given the earlier ones.
    pub intensity: Vec<f64>,
    /// Whether the optimiser converged.
    pub converged: bool,
}

/// Fits an intensity model to `spans` by maximum likelihood.
///
/// The model has `p` coefficients α and `q` coefficients β. `x` holds a covariate for each span, or
/// is empty.
///
/// # Errors
///
/// It fails if the spans are too few or constant, if x is constant, or if the order has an α but
/// nothing that moves the intensity.
///
/// # Examples
///
/// ```
/// use timegrain_base::Runtime;
/// use timegrain_grains::spans::fit_intensity;
///
/// let spans = [2.0, 4.0, 3.0, 1.0, 5.0, 3.0, 2.0, 4.0];
/// let fit = fit_intensity(&spans, &[], 0, 0, &Runtime::single())?;
/// assert!((fit.model.omega.exp() - 3.0).abs() < 1e-3);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub fn fit_intensity(
    spans: &[f64],
    x: &[f64],
    p: usize,
    q: usize,
    runtime: &Runtime,
) -> Result<IntensityFit> {
    let objective = Objective::new(spans, x, p, q)?;
    let n = spans.len() as f64;

    let mut batch = |trials: &[f64], losses: &mut Vec<f64>| {
        let loss = |params| objective.loss(&objective.decode(params));
        *losses = trials.chunks(objective.n_params).map(loss).collect();
        runtime.check()
    };
    let starts = PERSISTENCE_STARTS.map(|persistence| objective.start(persistence));
    let best = maximize_likelihood(&mut batch, &starts, n)?;
    let stderr = objective.standard_errors(&best.params, runtime)?;

    let model = objective.decode(&best.params);
    let mut intensity = Vec::new();
    let mut loglike = 0.0;
    model.filter(spans, x, |span, log_intensity| {
        intensity.push(log_intensity.exp());
        loglike += span * log_intensity - log_intensity.exp() - libm::lgamma(span + 1.0);
    });
    Ok(IntensityFit { model, stderr, loglike, intensity, converged: best.active == 0.0 })
}

/// The mean and the standard deviation of some values.
#[derive(Clone, Copy)]
struct Moments {
    mean: f64,
    deviation: f64,
}

impl Moments {
    fn of(values: &[f64]) -> Self {
        let mean = mean(values);
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        Self { mean, deviation: (squares / values.len() as f64).sqrt() }
    }
}

/// The loss of an intensity model on some data, and the parameters in which it is minimised.
struct Objective<'a> {
    spans: &'a [f64],
    x: &'a [f64],
    /// The number of coefficients α.
    p: usize,
    /// The number of coefficients β.
    q: usize,
    n_params: usize,
    span_moments: Moments,
    x_moments: Moments,
}

impl<'a> Objective<'a> {
    fn new(spans: &'a [f64], x: &'a [f64], p: usize, q: usize) -> Result<Self> {
        let n_slopes = if x.is_empty() { q } else { q + 1 };
        let n_params = 1 + p + n_slopes;
        require!(
            spans.len() >= n_params + SPARE_VALUES,
            "spans is too short: this order needs at least {} values",
            n_params + SPARE_VALUES
        );
        require!(
            p == 0 || n_slopes > 0,
            "with no past span and no x, nothing moves the intensity; use order (0, 0)"
        );
        let span_moments = Moments::of(spans);
        let x_moments =
            if x.is_empty() { Moments { mean: 0.0, deviation: 1.0 } } else { Moments::of(x) };
        require!(
            span_moments.deviation > 0.0,
            "the spans are constant, so there is no intensity to model"
        );
        require!(
            x_moments.deviation > LEAST_RELATIVE_DEVIATION * x_moments.mean.abs()
                && x_moments.deviation.is_finite(),
            "x is constant or too extreme; drop or rescale it"
        );
        Ok(Self { spans, x, p, q, n_params, span_moments, x_moments })
    }

    /// The parameters of a constant intensity at the mean span, with this first parameter of α.
    fn start(&self, persistence: f64) -> Vec<f64> {
        let mut params = vec![0.0; self.n_params];
        if self.p > 0 {
            params[1] = persistence;
        }
        params
    }

    /// The model that these parameters stand for.
    fn decode(&self, params: &[f64]) -> Intensity {
        let Self { p, q, span_moments, x_moments, .. } = *self;
        // One span tells the log-intensity to within about this.
        let unit = span_moments.mean.sqrt().recip();
        let partial =
            |param: &f64| param.clamp(-LARGEST_PERSISTENCE_PARAM, LARGEST_PERSISTENCE_PARAM).tanh();
        let slope = |param: &f64, moments: Moments| SLOPE_SCALE * unit * param / moments.deviation;

        let mut alpha: Vec<f64> = params[1..=p].iter().map(partial).collect();
        partials_to_coefficients(&mut alpha);
        let beta: Vec<f64> =
            params[1 + p..][..q].iter().map(|param| slope(param, span_moments)).collect();
        let delta = params.get(1 + p + q).map_or(0.0, |param| slope(param, x_moments));
        let long_run_level = span_moments.mean.ln() + unit * params[0];
        let omega = (1.0 - alpha.iter().sum::<f64>()) * long_run_level
            - span_moments.mean * beta.iter().sum::<f64>()
            - delta * x_moments.mean;
        Intensity { omega, alpha, beta, delta }
    }

    /// Minus the log-likelihood per span. It is measured from that of a constant intensity, which
    /// keeps its digits when the spans are large.
    fn loss(&self, model: &Intensity) -> f64 {
        let mean_span = self.span_moments.mean;
        let log_mean_span = mean_span.ln();
        let mut total = 0.0;
        model.filter(self.spans, self.x, |span, log_intensity| {
            total += (log_intensity.exp() - mean_span) - span * (log_intensity - log_mean_span);
        });
        total / self.spans.len() as f64
    }

    /// The standard errors of the coefficients, from the curvature of the loss at its minimum.
    fn standard_errors(&self, best_params: &[f64], runtime: &Runtime) -> Result<Vec<f64>> {
        let mut evaluate = |params: &[f64]| {
            let model = self.decode(params);
            let mut coefficients =
                [&[model.omega][..], &model.alpha, &model.beta, &[model.delta]].concat();
            coefficients.truncate(self.n_params);
            Evaluation { loss: self.loss(&model), estimates: coefficients }
        };
        let variances = delta_method(&mut evaluate, best_params, self.spans.len() as f64, runtime)?;
        Ok(variances.into_iter().map(f64::sqrt).collect())
    }
}

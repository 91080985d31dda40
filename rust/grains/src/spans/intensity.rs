//! The autoregressive conditional intensity model, and its forecasts. Each span k is Poisson with
//! mean λ, where
//!
//! ```text
//! ln λ[t] = ω + Σ α[i] ln λ[t-1-i] + Σ β[j] k[t-1-j] + δ x[t-1].
//! ```
//!
//! Before the sample, λ and k equal the mean of the spans, and x equals its own mean.

use rand_distr::{Distribution, Poisson};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;
use timegrain_base::interruption::checkpoint;
use timegrain_base::{Result, Runtime};
use timegrain_montecarlo::Simulation;
use timegrain_numerics::linear::{mean, short_dot};

/// The feedback of large spans can make a simulated path explode, so its intensity is held below
/// this multiple of the largest span seen.
const INTENSITY_CEILING: f64 = 10.0;
/// A simulated log-intensity is held above this, so that the intensity does not underflow to zero.
const LEAST_LOG_INTENSITY: f64 = -700.0;
/// The recursion allows an interruption once in this many spans.
const SPANS_PER_CHECKPOINT: usize = 1024;
/// That many spans cost about this many operations.
const WORK_PER_CHECKPOINT: usize = 1 << 14;

/// The coefficients of an autoregressive conditional intensity model.
#[derive(Debug, Clone)]
pub struct Intensity {
    /// The intercept of the log-intensity.
    pub omega: f64,
    /// The coefficients of the past log-intensities, from lag 1.
    pub alpha: Vec<f64>,
    /// The coefficients of the past spans, from lag 1.
    pub beta: Vec<f64>,
    /// The coefficient of the previous x, which is zero if there is no x.
    pub delta: f64,
}

/// A forecast of spans. Each field has one value for each step ahead.
#[derive(Debug, Clone, Default)]
pub struct SpanForecast {
    /// The expected span.
    pub mean: Vec<f64>,
    /// The standard deviation of the span about that.
    pub stderr: Vec<f64>,
    /// The lower end of the prediction interval.
    pub lower: Vec<f64>,
    /// The upper end of the prediction interval.
    pub upper: Vec<f64>,
}

/// The past values on which the next intensity depends.
#[derive(Clone)]
pub(super) struct Lags {
    /// The latest log-intensities, newest first.
    log_intensities: Vec<f64>,
    /// The latest spans, newest first.
    spans: Vec<f64>,
    /// The latest value of x.
    x: f64,
}

impl Lags {
    fn push(&mut self, log_intensity: f64, span: f64, x: f64) {
        shift_in(&mut self.log_intensities, log_intensity);
        shift_in(&mut self.spans, span);
        self.x = x;
    }
}

/// Puts `newest` at the front of `values`, and drops the last.
fn shift_in(values: &mut [f64], newest: f64) {
    let mut carried = newest;
    for value in values {
        std::mem::swap(value, &mut carried);
    }
}

impl Intensity {
    fn next_log_intensity(&self, lags: &Lags) -> f64 {
        self.omega
            + short_dot(&self.alpha, &lags.log_intensities)
            + short_dot(&self.beta, &lags.spans)
            + self.delta * lags.x
    }

    /// Calls `visit` with each span and its log-intensity, and returns the lags after the last.
    /// `x` may be empty.
    pub(super) fn filter(&self, spans: &[f64], x: &[f64], mut visit: impl FnMut(f64, f64)) -> Lags {
        let mean_span = mean(spans);
        let mut lags = Lags {
            log_intensities: vec![mean_span.ln(); self.alpha.len()],
            spans: vec![mean_span; self.beta.len()],
            x: if x.is_empty() { 0.0 } else { mean(x) },
        };
        for (t, &span) in spans.iter().enumerate() {
            if t % SPANS_PER_CHECKPOINT == 0 {
                checkpoint(WORK_PER_CHECKPOINT);
            }
            let log_intensity = self.next_log_intensity(&lags);
            visit(span, log_intensity);
            lags.push(log_intensity, span, x.get(t).copied().unwrap_or(0.0));
        }
        lags
    }

    /// Forecasts the spans that follow the observed `spans`, by simulation.
    ///
    /// `past_x` holds the x of each observed span, or is empty. `future_x` holds x for each step
    /// ahead, and so sets their number. The intervals miss with a chance of `alpha`.
    ///
    /// # Errors
    ///
    /// It fails only if it is interrupted.
    pub fn forecast(
        &self,
        spans: &[f64],
        past_x: &[f64],
        future_x: &[f64],
        alpha: f64,
        simulation: Simulation,
        runtime: &Runtime,
    ) -> Result<SpanForecast> {
        let largest_span = spans.iter().copied().fold(1.0, f64::max);
        let log_ceiling = (INTENSITY_CEILING * largest_span).ln();
        let mut paths = vec![self.filter(spans, past_x, |_, _| ()); simulation.reps];
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(simulation.seed);
        let mut forecast = SpanForecast::default();
        for &x in future_x {
            runtime.check()?;
            let mut intensities = Vec::with_capacity(paths.len());
            let mut draws = Vec::with_capacity(paths.len());
            for lags in &mut paths {
                let log_intensity =
                    self.next_log_intensity(lags).clamp(LEAST_LOG_INTENSITY, log_ceiling);
                let intensity = log_intensity.exp();
                let span = Poisson::new(intensity).map_or(0.0, |poisson| poisson.sample(&mut rng));
                lags.push(log_intensity, span, x);
                intensities.push(intensity);
                draws.push(span);
            }
            forecast.push_step(&intensities, draws, alpha);
        }
        Ok(forecast)
    }
}

impl SpanForecast {
    /// Adds one step ahead, given the intensity and the span of each simulated path.
    fn push_step(&mut self, intensities: &[f64], mut draws: Vec<f64>, alpha: f64) {
        let reps = draws.len();
        let expected = mean(intensities);
        let squares: f64 = intensities.iter().map(|value| (value - expected).powi(2)).sum();
        self.mean.push(expected);
        // The variance of a Poisson mixture is the intensity's mean plus its variance.
        self.stderr.push((expected + squares / reps as f64).sqrt());

        draws.sort_by(f64::total_cmp);
        let n_in_each_tail = (0.5 * alpha * reps as f64) as usize;
        self.lower.push(draws[n_in_each_tail]);
        self.upper.push(draws[reps - 1 - n_in_each_tail]);
    }
}

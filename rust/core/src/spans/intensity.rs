//! The autoregressive conditional intensity model. Each span k is Poisson, with
//!
//!   ln λ[t] = ω + Σ α[i] ln λ[t-1-i] + Σ β[j] k[t-1-j] + δ x[t-1].
//!
//! Before the sample, λ and k are at the spans' mean, and x at its own.

use crate::interruption::checkpoint;
use rand_distr::{Distribution, Poisson};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

use crate::error::require;
use crate::montecarlo::Simulation;
use crate::numerics::curvature::delta_method;
use crate::numerics::linear::{inner, mean};
use crate::numerics::polynomial::partials_to_coefficients;
use crate::numerics::race::maximize_likelihood;
use crate::{Result, Runtime};

/// The feedback of large spans can make a simulated path explode; it is held at this multiple
/// of the largest span seen.
const CEILING: f64 = 10.0;

#[derive(Debug, Clone)]
pub struct Intensity {
    pub omega: f64,
    pub alpha: Vec<f64>,
    pub beta: Vec<f64>,
    /// Zero without x.
    pub delta: f64,
}

#[derive(Debug, Clone)]
pub struct IntensityFit {
    pub model: Intensity,
    /// Of ω, α, β and, with x, δ.
    pub stderr: Vec<f64>,
    pub loglike: f64,
    pub intensity: Vec<f64>,
    pub converged: bool,
}

#[derive(Debug, Clone, Default)]
pub struct SpanForecast {
    pub mean: Vec<f64>,
    pub stderr: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

/// The latest logarithms of the intensity and the latest spans, newest first, and the last x.
#[derive(Clone)]
struct Memory(Vec<f64>, Vec<f64>, f64);

impl Memory {
    fn push(&mut self, logarithm: f64, span: f64, x: f64) {
        for (values, new) in [(&mut self.0, logarithm), (&mut self.1, span)] {
            values.iter_mut().fold(new, |newer, slot| std::mem::replace(slot, newer));
        }
        self.2 = x;
    }
}

impl Intensity {
    fn next(&self, Memory(logarithms, spans, x): &Memory) -> f64 {
        self.omega + inner(&self.alpha, logarithms) + inner(&self.beta, spans) + self.delta * x
    }

    /// Visits each span with the logarithm of its intensity. `x` may be empty.
    fn run(&self, spans: &[f64], x: &[f64], mut visit: impl FnMut(f64, f64)) -> Memory {
        let (usual, centre) = (mean(spans), if x.is_empty() { 0.0 } else { mean(x) });
        let mut memory =
            Memory(vec![usual.ln(); self.alpha.len()], vec![usual; self.beta.len()], centre);
        for (t, &span) in spans.iter().enumerate() {
            if t % 1024 == 0 {
                checkpoint(1 << 14);
            }
            let logarithm = self.next(&memory);
            visit(span, logarithm);
            memory.push(logarithm, span, x.get(t).copied().unwrap_or(0.0));
        }
        memory
    }

    /// The spans after these, by simulation; `future` holds x at each.
    pub fn forecast(
        &self,
        (spans, x): (&[f64], &[f64]),
        future: &[f64],
        alpha: f64,
        Simulation { reps, seed }: Simulation,
        runtime: &Runtime,
    ) -> Result<SpanForecast> {
        let ceiling = (CEILING * spans.iter().copied().fold(1.0, f64::max)).ln();
        let mut paths = vec![self.run(spans, x, |_, _| ()); reps];
        let (mut rng, mut forecast) =
            (Xoshiro256PlusPlus::seed_from_u64(seed), SpanForecast::default());
        for &x in future {
            runtime.check()?;
            let mut step = |memory: &mut Memory| {
                let logarithm = self.next(memory).clamp(-700.0, ceiling);
                let span = Poisson::new(logarithm.exp()).map_or(0.0, |law| law.sample(&mut rng));
                memory.push(logarithm, span, x);
                (logarithm.exp(), span)
            };
            let (intensities, mut draws): (Vec<f64>, Vec<f64>) =
                paths.iter_mut().map(&mut step).unzip();
            let centre = mean(&intensities);
            let spread = intensities.iter().map(|value| (value - centre).powi(2)).sum::<f64>();
            draws.sort_by(f64::total_cmp);
            let tail = (0.5 * alpha * reps as f64) as usize;
            forecast.mean.push(centre);
            forecast.stderr.push((centre + spread / reps as f64).sqrt());
            forecast.lower.push(draws[tail]);
            forecast.upper.push(draws[reps - 1 - tail]);
        }
        Ok(forecast)
    }
}

/// Maximum likelihood with `p` coefficients α and `q` coefficients β. `x` may be empty.
pub fn fit_intensity(
    spans: &[f64],
    x: &[f64],
    (p, q): (usize, usize),
    runtime: &Runtime,
) -> Result<IntensityFit> {
    let size = 1 + p + q + usize::from(!x.is_empty());
    require!(
        spans.len() >= size + 5,
        "spans is too short: this order needs at least {} values",
        size + 5
    );
    require!(
        p == 0 || size > 1 + p,
        "with no past span and no x, nothing moves the intensity; use order (0, 0)"
    );
    let moments = |values: &[f64]| {
        let centre = mean(values);
        (
            centre,
            (values.iter().map(|x| (x - centre).powi(2)).sum::<f64>() / values.len() as f64).sqrt(),
        )
    };
    let ((usual, spread), (centre, scale)) =
        (moments(spans), if x.is_empty() { (0.0, 1.0) } else { moments(x) });
    require!(spread > 0.0, "the spans are constant, so there is no intensity to model");
    require!(
        scale > 1e-14 * centre.abs() && scale.is_finite(),
        "x is constant or too extreme; drop or rescale it"
    );
    // Centred and scaled, so that the loss has about unit curvature.
    let unit = usual.sqrt().recip();
    let decode = |point: &[f64]| {
        let mut alpha: Vec<f64> = point[1..=p].iter().map(|x| x.clamp(-9.0, 9.0).tanh()).collect();
        partials_to_coefficients(&mut alpha);
        let beta: Vec<f64> = point[1 + p..][..q].iter().map(|x| 0.3 * unit * x / spread).collect();
        let delta = point.get(1 + p + q).map_or(0.0, |x| 0.3 * unit * x / scale);
        let level = (1.0 - alpha.iter().sum::<f64>()) * (usual.ln() + unit * point[0]);
        Intensity {
            omega: level - usual * beta.iter().sum::<f64>() - delta * centre,
            alpha,
            beta,
            delta,
        }
    };
    let (count, reference) = (spans.len() as f64, usual.ln());
    let loss = |model: &Intensity| {
        let mut total = 0.0;
        model.run(spans, x, |span, logarithm| {
            total += (logarithm.exp() - usual) - span * (logarithm - reference)
        });
        total / count
    };
    let start = |persistence: f64| {
        let mut point = vec![0.0; size];
        point[1..].iter_mut().take(p.min(1)).for_each(|x| *x = persistence);
        point
    };
    let mut batch = |points: &[f64], values: &mut Vec<f64>| {
        *values = points.chunks(size).map(|point| loss(&decode(point))).collect();
        runtime.check()
    };
    let best = maximize_likelihood(&mut batch, &[0.0, 0.7, 1.8, -0.7].map(start), count)?;
    let mut evaluate = |point: &[f64]| {
        let model = decode(point);
        (
            loss(&model),
            [&[model.omega][..], &model.alpha, &model.beta, &[model.delta]].concat()[..size]
                .to_vec(),
        )
    };
    let stderr = delta_method(&mut evaluate, &best.point, count, runtime)?
        .into_iter()
        .map(f64::sqrt)
        .collect();
    let (model, mut intensity, mut loglike) = (decode(&best.point), Vec::new(), 0.0);
    model.run(spans, x, |span, logarithm| {
        intensity.push(logarithm.exp());
        loglike += span * logarithm - logarithm.exp() - libm::lgamma(span + 1.0);
    });
    Ok(IntensityFit { model, stderr, loglike, intensity, converged: best.active == 0.0 })
}

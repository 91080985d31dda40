//! An autoregression sampled after spans that follow a hidden Markov chain.
//!
//! A point holds the AR parameters as in [`Order`], the mean, the logarithm of the innovations'
//! standard deviation, and for each regime the log-odds of each other against staying.

use std::f64::consts::TAU;

use super::kim::{Kim, stationary};
use crate::arima::sample::{Mean, Sample};
use crate::arima::search::Search;
use crate::arima::{Arima, Order, Prediction};
use crate::error::require;
use crate::numerics::curvature::delta_method;
use crate::numerics::elementary::exp;
use crate::numerics::lanes::LaneJob;
use crate::numerics::linear::sum;
use crate::numerics::optimize::Descent;
use crate::numerics::race::{in_lanes, maximize_likelihood};
use crate::numerics::real::{Real, vectorized};
use crate::series::Observed;
use crate::{Result, Runtime};

/// The likelihood is flat in the odds, so their parameters are stretched by this.
const ODDS_SCALE: f64 = 4.0;
const LARGEST_LOG_ODDS: f64 = 20.0;
/// Beyond these log-odds a chance is at its bound, and has no standard error.
const BOUNDARY: f64 = 6.0;

#[derive(Debug, Clone)]
pub struct Switching {
    pub model: Arima,
    pub spans: Vec<usize>,
    /// The chance of going from each span, by row, to each.
    pub transition: Vec<f64>,
}

#[derive(Debug, Clone)]
pub struct SwitchingFit {
    pub switching: Switching,
    /// Of the AR coefficients, the mean, the variance and the transition matrix.
    pub stderr: Vec<f64>,
    pub loglike: f64,
    pub mean_span: f64,
    /// For each observation, the chance of each span given the values up to it, and given all.
    pub filtered: Vec<f64>,
    pub smoothed: Vec<f64>,
    pub converged: bool,
}

#[derive(Clone, Copy)]
struct Problem<'a> {
    /// Standardised.
    series: &'a [f64],
    count: f64,
    order: Order,
    spans: &'a [usize],
}

impl Problem<'_> {
    /// The AR coefficients, the mean, the variance and the transition matrix, in one list.
    #[inline(always)]
    fn decode<V: Real>(&self, point: &[V]) -> Vec<V> {
        let (p, regimes, mut values) = (self.order.p, self.spans.len(), Vec::new());
        self.order.decode(&point[..p], &mut values);
        values.extend([point[p], exp((point[p + 1] + point[p + 1]).within(60.0))]);
        for (stay, odds) in point[p + 2..].chunks_exact(regimes - 1).enumerate() {
            let start = values.len();
            for &odds in odds {
                values.push(exp((V::of(ODDS_SCALE) * odds).within(LARGEST_LOG_ODDS)));
            }
            values.insert(start + stay, V::one());
            let total = sum(&values[start..]);
            for chance in &mut values[start..] {
                *chance = *chance / total;
            }
        }
        values
    }

    fn loss<V: Real>(&self, point: &[V]) -> V {
        vectorized!(V, {
            let (values, p) = (self.decode(point), self.order.p);
            let mut filter = Kim::new(&values[..p], values[p + 1], self.spans, &values[p + 2..]);
            filter.total(self.series, values[p], self.count == self.series.len() as f64)
                / V::of(-self.count)
        })
    }
}

struct Maximum<'a>(Problem<'a>, &'a [Vec<f64>], &'a Runtime<'a>);

impl LaneJob for Maximum<'_> {
    type Output = Result<Descent<f64>>;

    fn run<V: Real>(self) -> Self::Output {
        let Self(problem, starts, runtime) = self;
        let mut batch = |points: &[f64], values: &mut _| {
            in_lanes::<V>(
                &mut |point| problem.loss(point),
                starts[0].len(),
                points,
                values,
                runtime,
            )
        };
        maximize_likelihood(&mut batch, starts, problem.count)
    }
}

/// Maximum likelihood for an AR(p), from values that are NaN where missing.
pub fn fit_switching(
    x: &[f64],
    p: usize,
    spans: &[usize],
    runtime: &Runtime,
) -> Result<SwitchingFit> {
    let (order, regimes) = (Order { p, ..Order::default() }, spans.len());
    require!(
        p > 0 && regimes > 1,
        "it takes an autoregression and two spans for the spans to show"
    );
    let spare = p + 2 + regimes * (regimes - 1);
    let sample = Sample::new(&Observed::plain(x), order.differencing(), spare, Mean::Estimated)?
        .varying()?;
    let (centre, scale, count) =
        (sample.original(&[])[0], sample.scale, sample.design.errors as f64);
    let series: Vec<f64> = x.iter().map(|value| (value - centre) / scale).collect();
    let problem = Problem { series: &series, count, order, spans };

    // The plain autoregression is right if the span is always 1, and too weak otherwise.
    let plain = Search::new(&sample, runtime).quick(order, None)?.point;
    let (mut starts, middle) = (Vec::new(), spans.iter().sum::<usize>() as f64 / regimes as f64);
    for (root, sign, odds) in
        [(middle, 1.0, -0.5), (middle, 1.0, 0.1), (1.0, 1.0, -0.3), (middle, -1.0, -0.3)]
    {
        for tilt in [-0.2, 0.2] {
            let mut point = plain.clone();
            point[0] = (sign * plain[0].signum() * plain[0].tanh().abs().powf(1.0 / root))
                .clamp(-0.999, 0.999)
                .atanh();
            point.extend([0.0, -point.iter().map(|x| x.cosh().ln()).sum::<f64>()]);
            point.extend(
                (0..regimes * (regimes - 1))
                    .map(|i| odds + if i < regimes - 1 { tilt } else { -tilt }),
            );
            starts.push(point);
        }
    }
    let Descent { mut point, value, active, .. } =
        runtime.instructions.run(Maximum(problem, &starts, runtime))?;
    require!(
        value.is_finite(),
        "the fit runs into a unit root; difference the series or lower the order"
    );
    if spans.iter().all(|span| span % 2 == 0) && point[0] < 0.0 {
        point[..p].iter_mut().step_by(2).for_each(|partial| *partial = -*partial);
    }

    let free: Vec<usize> =
        (0..point.len()).filter(|&i| i < p + 2 || ODDS_SCALE * point[i].abs() < BOUNDARY).collect();
    let mut evaluate = |moved: &[f64]| {
        let mut point = point.clone();
        free.iter().zip(moved).for_each(|(&i, &value)| point[i] = value);
        (problem.loss(&point), problem.decode(&point))
    };
    let variances = delta_method(
        &mut evaluate,
        &free.iter().map(|&i| point[i]).collect::<Vec<_>>(),
        count,
        runtime,
    )?;
    let mut stderr: Vec<f64> =
        variances.iter().map(|&v| if v > 0.0 { v.sqrt() } else { f64::NAN }).collect();
    (stderr[p], stderr[p + 1]) = (stderr[p] * scale, stderr[p + 1] * scale * scale);

    let values = problem.decode(&point);
    let (mean, sigma2) = (centre + scale * values[p], values[p + 1] * scale * scale);
    let model = Arima { ar: values[..p].to_vec(), mean, sigma2, ..Arima::default() };
    let switching =
        Switching { model, spans: spans.to_vec(), transition: values[p + 2..].to_vec() };
    let mut filtered = Vec::new();
    switching.run(x, 0, |filter| filtered.extend_from_slice(&filter.chances));
    let long_run = stationary(&switching.transition);
    Ok(SwitchingFit {
        stderr,
        loglike: -count * (value + scale.ln() + 0.5 * TAU.ln()),
        mean_span: long_run.iter().zip(spans).map(|(chance, &span)| chance * span as f64).sum(),
        smoothed: switching.smooth(&filtered),
        filtered,
        switching,
        converged: active == 0.0,
    })
}

impl Switching {
    /// Shows the filter, in units of the innovations, after each value and so many missing ones.
    fn run(&self, x: &[f64], further: usize, mut visit: impl FnMut(&Kim<f64>)) {
        let mut filter = Kim::new(&self.model.ar, 1.0, &self.spans, &self.transition);
        for value in x.iter().chain(std::iter::repeat_n(&f64::NAN, further)) {
            filter.step(
                (!value.is_nan()).then(|| (value - self.model.mean) / self.model.sigma2.sqrt()),
            );
            visit(&filter);
        }
    }

    /// Kim's smoother, which is exact for an AR(1) without gaps.
    fn smooth(&self, filtered: &[f64]) -> Vec<f64> {
        let (regimes, mut smoothed) = (self.spans.len(), filtered.to_vec());
        for start in (0..filtered.len() - regimes).step_by(regimes).rev() {
            let (now, later) = smoothed[start..].split_at_mut(regimes);
            now.fill(0.0);
            for new in 0..regimes {
                let joint =
                    |old: usize| filtered[start + old] * self.transition[old * regimes + new];
                let predicted: f64 = (0..regimes).map(joint).sum();
                (0..regimes).for_each(|old| now[old] += later[new] * joint(old) / predicted);
            }
        }
        smoothed
    }

    /// The next observations after `x`, averaged over their spans.
    pub fn forecast(&self, x: &[f64], steps: usize) -> Prediction {
        let (mut seen, deviation) = (0, self.model.sigma2.sqrt());
        let mut prediction = Prediction { mean: Vec::new(), stderr: Vec::new() };
        self.run(x, steps, |filter| {
            seen += 1;
            if seen > x.len() {
                let (mean, variance) = filter.latest();
                prediction.mean.push(self.model.mean + deviation * mean);
                prediction.stderr.push(deviation * variance.sqrt());
            }
        });
        prediction
    }
}

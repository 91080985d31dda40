//! The search for the likelihood's maximum.

use timegrain_base::lanes::LaneJob;
use timegrain_base::real::Real;
use timegrain_base::{Error, Result, Runtime, require, vectorized};
use timegrain_numerics::elementary::{atanh, tanh};
use timegrain_numerics::multistart::{evaluate_in_lanes, maximize_likelihood};
use timegrain_numerics::polynomial::{coefficients_to_partials, partials_to_coefficients};
use timegrain_series::Observed;
use timegrain_statespace::check_max_lag;

use super::Specification;
use super::exact::ExactSample;
use super::wide::WideSample;

/// A start's partial autocorrelations are brought within this of zero, where the likelihood still
/// has a slope in their coordinates.
const MAX_START_PARTIAL: f64 = 0.995;
/// The further starts have a first AR and a first MA coefficient of about these sizes. They reach
/// the peaks at which an AR root and an MA root nearly cancel.
const FURTHER_STARTS: [(f64, f64); 3] = [(0.1, 0.1), (0.8, -0.6), (-0.8, 0.6)];
/// The variance at a start is refined this often. It enters the gains only through the start's width.
const N_VARIANCE_ROUNDS: usize = 2;

/// A model fitted by maximum likelihood.
#[derive(Debug, Clone)]
pub struct Estimates {
    /// The coefficients of the four polynomials.
    pub coefficients: Vec<f64>,
    /// Those of the trend's columns, and then of the other regressors.
    pub beta: Vec<f64>,
    /// The variance of the disturbances.
    pub sigma2: f64,
    /// Whether the search ended at a maximum.
    pub converged: bool,
}

/// What is concentrated out of the likelihood.
pub(super) struct Regression {
    pub beta: Vec<f64>,
    pub sigma2: f64,
}

/// Fits the model to a series whose first `n_trend_columns` regressors are the trend's. The search
/// begins at each of the `starts`, which hold coefficients, and at some of its own.
///
/// # Errors
///
/// Fails if the series is too short, if the likelihood is finite at no start, or if the runtime
/// interrupts it.
pub fn fit(
    specification: &Specification,
    x: &Observed,
    n_trend_columns: usize,
    starts: &[Vec<f64>],
    runtime: &Runtime,
) -> Result<Estimates> {
    require!(
        n_trend_columns <= x.regressors.len()
            && starts.iter().all(|start| start.len() == specification.n_coefficients()),
        "the starts and the trend must suit the model"
    );
    // While wide states still count, the likelihood has a spike wherever a coefficient of zero hides
    // one. Further starts would find that, and not the peak that the data support.
    let has_spikes =
        specification.start.is_some_and(|start| start.n_burned < specification.n_states());
    let n_further = if has_spikes && !starts.is_empty() { 0 } else { usize::MAX };
    let further = further_starts(specification).into_iter().take(n_further);
    let starts = starts.iter().cloned().chain(further);
    let starts: Vec<Vec<f64>> = starts.map(|start| encode(specification, start)).collect();
    let estimates = match specification.start {
        Some(start) => {
            let sample = WideSample::new(specification, start, x, n_trend_columns)?;
            fit_wide(specification, sample, starts, runtime)?
        }
        None => {
            let lags = specification.polynomials.iter().filter_map(|each| each.lags.last());
            check_max_lag(lags.sum())?;
            let sample = ExactSample::new(specification, x, n_trend_columns)?;
            fit_exact(specification, &sample, &starts, runtime)?
        }
    };
    let is_finite = |estimates: &Estimates| {
        estimates.sigma2.is_normal() && estimates.beta.iter().all(|value| value.is_finite())
    };
    estimates.filter(is_finite).ok_or_else(|| {
        Error::Input(
            "the likelihood is finite at no start; rescale the data, or lower the order".into(),
        )
    })
}

fn fit_exact(
    specification: &Specification,
    sample: &ExactSample,
    starts: &[Vec<f64>],
    runtime: &Runtime,
) -> Result<Option<Estimates>> {
    let mut coefficients = Vec::new();
    let mut converged = true;
    if specification.n_coefficients() > 0 {
        let mut batch = |points: &[f64], losses: &mut Vec<f64>| {
            let mut loss = |point: &[f64]| {
                sample.evaluate(&decode(specification, point)).map_or(f64::NAN, |(loss, _)| loss)
            };
            evaluate_in_lanes(&mut loss, specification.n_coefficients(), points, losses, runtime)
        };
        let descent = maximize_likelihood(&mut batch, starts, sample.n_counted() as f64)?;
        coefficients = decode(specification, &descent.params);
        converged = !descent.active.any();
    }
    let evaluation = sample.evaluate(&coefficients);
    Ok(evaluation.map(|(_, Regression { beta, sigma2 })| Estimates {
        coefficients,
        beta,
        sigma2,
        converged,
    }))
}

/// The points of this search end in the logarithm of the disturbances' standard deviation.
fn fit_wide(
    specification: &Specification,
    mut sample: WideSample,
    mut starts: Vec<Vec<f64>>,
    runtime: &Runtime,
) -> Result<Option<Estimates>> {
    let beta = sample.evaluate(&decode(specification, &starts[0]), 0.0).beta;
    if beta.iter().all(|value| value.is_finite()) {
        sample.centre = beta;
    }
    for start in &mut starts {
        let coefficients = decode(specification, start);
        let mut log_deviation = 0.0;
        for _ in 0..N_VARIANCE_ROUNDS {
            let mean_square = sample.evaluate(&coefficients, log_deviation).mean_square;
            log_deviation = 0.5 * libm::log(mean_square.max(f64::MIN_POSITIVE));
        }
        start.push(log_deviation);
    }
    let mut batch = |points: &[f64], losses: &mut Vec<f64>| {
        runtime.instructions.run(WideJob {
            specification,
            sample: &sample,
            points,
            losses,
            runtime,
        })
    };
    let descent = maximize_likelihood(&mut batch, &starts, sample.n_counted as f64)?;
    let (&log_deviation, point) = descent.params.split_last().expect("it ends in the deviation");
    let coefficients = decode(specification, point);
    let Regression { beta, sigma2 } = sample.regression(&coefficients, log_deviation);
    let converged = !descent.active.any();
    Ok(descent.value.is_finite().then_some(Estimates { coefficients, beta, sigma2, converged }))
}

/// The losses of some points, ready to run with any type of lanes.
struct WideJob<'a> {
    specification: &'a Specification,
    sample: &'a WideSample<'a>,
    points: &'a [f64],
    losses: &'a mut Vec<f64>,
    runtime: &'a Runtime<'a>,
}

impl LaneJob for WideJob<'_> {
    type Output = Result<()>;

    fn run<V: Real>(self) -> Result<()> {
        let Self { specification, sample, points, losses, runtime } = self;
        let size = specification.n_coefficients();
        let mut loss =
            |point: &[V]| sample.evaluate(&decode(specification, &point[..size]), point[size]).loss;
        evaluate_in_lanes(&mut loss, size + 1, points, losses, runtime)
    }
}

/// Returns coefficients that do not depend on the data.
fn further_starts(specification: &Specification) -> Vec<Vec<f64>> {
    let [ar, ma, ..] = &specification.polynomials;
    let is_mixed = !ar.lags.is_empty() && !ma.lags.is_empty();
    let start = |&(first_ar, first_ma): &(f64, f64)| {
        let mut coefficients = vec![0.0; specification.n_coefficients()];
        if is_mixed {
            coefficients[0] = first_ar;
            coefficients[ar.lags.len()] = first_ma;
        }
        coefficients
    };
    FURTHER_STARTS[..if is_mixed { FURTHER_STARTS.len() } else { 1 }].iter().map(start).collect()
}

/// Returns the coefficients at a point of the search.
///
/// A constrained polynomial is given by its partial autocorrelations. Those of an AR part never
/// reach ±1. Those of an MA part do, and turn back, since its maximum often lies there.
fn decode<V: Real>(specification: &Specification, point: &[V]) -> Vec<V> {
    vectorized!(V, {
        let mut coefficients = point.to_vec();
        let mut remaining = coefficients.as_mut_slice();
        for (i, polynomial) in specification.polynomials.iter().enumerate() {
            let values = remaining.split_off_mut(..polynomial.lags.len()).expect("they suffice");
            if !polynomial.is_constrained {
                continue;
            }
            let is_ar = i % 2 == 0;
            for value in values.iter_mut() {
                let turning = *value / V::one().plus_product(V::of(0.25) * *value, *value);
                *value = if is_ar { tanh(*value) } else { turning };
            }
            partials_to_coefficients(values);
            if !is_ar {
                for value in values {
                    *value = -*value;
                }
            }
        }
        coefficients
    })
}

/// Returns the point of the search that is nearest to these coefficients.
fn encode(specification: &Specification, mut coefficients: Vec<f64>) -> Vec<f64> {
    let mut remaining = coefficients.as_mut_slice();
    for (i, polynomial) in specification.polynomials.iter().enumerate() {
        let values = remaining.split_off_mut(..polynomial.lags.len()).expect("they suffice");
        if !polynomial.is_constrained {
            continue;
        }
        let is_ar = i % 2 == 0;
        if !is_ar {
            values.iter_mut().for_each(|value| *value = -*value);
        }
        coefficients_to_partials(values, |partial| partial.within(MAX_START_PARTIAL));
        for value in values {
            let turning = 2.0 * *value / (1.0 + (1.0 - *value * *value).sqrt());
            *value = if is_ar { atanh(*value) } else { turning };
        }
    }
    coefficients
}

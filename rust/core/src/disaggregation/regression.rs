//! The methods that regress on the indicators, with errors that follow an ARIMA model.

use super::{Disaggregation, Method, Problem};
use crate::arima::likelihood::Likelihood;
use crate::arima::sample::{Mean, Sample};
use crate::arima::{Arima, fit};
use crate::numerics::linear::{mean, subtract_multiple};
use crate::series::{Observed, Regressor};
use crate::statespace::Hidden;
use crate::{Result, Runtime};

const LARGEST_RHO: f64 = 0.999;
const GRID_POINTS: usize = 20;

pub(super) fn prepare(
    x: &Observed,
    method: Method,
    runtime: &Runtime,
) -> Result<(Problem, Disaggregation)> {
    let (steps, mut x) = (x.steps(), x.clone());
    let mut result = Disaggregation {
        values: Vec::new(),
        stderr: Some(Vec::new()),
        beta: Vec::new(),
        rho: None,
        model: None,
        converged: true,
    };
    let (model, mut regressors);
    if let Method::Arima(request) = method {
        let fit = fit(&x, &request, runtime)?;
        regressors = fit.model.differencing().solutions(steps);
        regressors.extend(fit.has_mean.then(|| fit.model.differencing().drift(steps)));
        (model, result.beta, result.converged) = (fit.model, fit.beta, fit.converged);
        result.model = Some(model.clone());
    } else {
        let (d, rho) = match method {
            Method::ChowLin(rho) => (0, rho),
            Method::Litterman(rho) => (1, rho),
            _ => (1, Some(0.0)),
        };
        x.at_rest = d > 0;
        x.regressors
            .insert(0, Regressor { name: "constant".into(), values: vec![1.0; steps].into() });
        (model, result.beta) = generalized_least_squares(&x, d, rho, runtime)?;
        result.rho = (!matches!(method, Method::Fernandez)).then(|| model.ar[0]);
        regressors = Vec::new();
    }

    let (differencing, mut known) = (model.differencing(), x.effect(&result.beta));
    subtract_multiple(&mut known, -model.mean, &differencing.drift(steps));
    for Regressor { values, .. } in &x.regressors {
        // Centred where an earlier regressor is constant, which keeps them apart.
        let centre = if regressors.is_empty() { 0.0 } else { mean(values) };
        let size = values.iter().fold(0.0, |size, value| (value - centre).abs().max(size));
        regressors.push(values.iter().map(|value| (value - centre) / size).collect());
    }
    let hidden = Hidden { model: model.arma(), differencing, at_rest: x.at_rest, regressors };
    Ok((Problem { hidden, known, factors: vec![model.sigma2.sqrt(); steps] }, result))
}

/// The errors' ARIMA(1, d, 0) model, with an unbiased variance, and the regression's coefficients.
fn generalized_least_squares(
    x: &Observed,
    d: usize,
    rho: Option<f64>,
    runtime: &Runtime,
) -> Result<(Arima, Vec<f64>)> {
    let mut model = Arima { d, ..Arima::default() };
    let sample = Sample::new(x, model.differencing(), 1, Mean::Known(0.0))?;
    let (mut likelihood, columns) = (Likelihood::<f64>::new(&sample.design), sample.columns());
    let mut loss = |rho: f64| {
        likelihood.model.ar = vec![rho];
        runtime.check().map(|()| likelihood.evaluate(&columns))
    };
    let rho = match rho {
        None if !sample.exact => least(&mut loss)?,
        _ => rho.unwrap_or(0.0),
    };
    loss(rho)?;
    let (errors, beta) = (sample.design.errors as f64, sample.original(&likelihood.coefficients()));
    let variance = if sample.exact { 1.0 } else { likelihood.innovation_variance() };
    (model.ar, model.sigma2) =
        (vec![rho], variance * sample.scale.powi(2) * errors / (errors - beta.len() as f64));
    Ok((model, beta))
}

/// Where a loss is least from 0 to [`LARGEST_RHO`]: on a grid that is finer near 1, and then by
/// golden section.
fn least(loss: &mut dyn FnMut(f64) -> Result<f64>) -> Result<f64> {
    let at =
        |i: usize| (LARGEST_RHO.atanh() * i.min(GRID_POINTS) as f64 / GRID_POINTS as f64).tanh();
    let (mut index, mut lowest) = (0, loss(0.0)?);
    for i in 1..=GRID_POINTS {
        let value = loss(at(i))?;
        if value < lowest - 1e-13 {
            (index, lowest) = (i, value);
        }
    }
    let (mut low, mut best, mut high) = (at(index.saturating_sub(1)), at(index), at(index + 1));
    while high - low > 1e-8 {
        let far = if best - low > high - best { low } else { high };
        let trial = best + 0.382 * (far - best);
        let value = loss(trial)?;
        let lower = value < lowest - 1e-15;
        let dropped = if lower { std::mem::replace(&mut best, trial) } else { trial };
        lowest = if lower { value } else { lowest };
        if dropped < best { low = dropped } else { high = dropped }
    }
    Ok(best.min(LARGEST_RHO))
}

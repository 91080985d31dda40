//! Which members a series gets, and their estimation.

use std::f64::consts::TAU;

use timegrain_arima::{self as arima, Arima, Orders, Request};
use timegrain_base::{Error, Result, Runtime, require};
use timegrain_series::Observed;
use timegrain_smoothing::{Ets, Fit, Form, Gains, Kind, State, fit_forms, fit_theta};

use crate::forecaster::Member;
use crate::model::{Coarse, Model, WeightedEts, mean_of_present};

/// With fewer values than this nothing is estimated, since a fit would mostly follow the noise.
pub(crate) const FEWEST_TO_ESTIMATE: usize = 8;
/// Theta starts with this weight, where others have 1. It is the best member on M3's short series.
const THETA_WEIGHT: f64 = 1.5;
/// The drifting level's MA coefficient is multiplied by n / (n + this), for n values. Beside a
/// drift its estimate is biased towards -1, which is a fixed line. It was set on M3.
const MA_SHRINKAGE: f64 = 20.0;
/// A smoothing model's weight falls by a factor of e for so many points of AICc. Akaike's own
/// weights have 2, and on M3 they trust the best too much.
const AICC_PER_E: f64 = 4.0;
/// A smoothing model with less than this share of the best one's weight is dropped.
const NEGLIGIBLE_WEIGHT: f64 = 0.02;
/// Relative errors with a smaller variance are rounding.
const LEAST_RELATIVE_VARIANCE: f64 = 1e-20;
/// Smoothing tries a season up to this period. Its cost grows with the square of that.
const LONGEST_SMOOTHED_PERIOD: usize = 24;
/// The airline model is fitted from so many cycles, as in X-13.
const FEWEST_AIRLINE_CYCLES: usize = 3;
/// The coarse grain is the coarsest that leaves so many blocks, up to the longest span.
const FEWEST_BLOCKS: usize = 30;
const LONGEST_SPAN: usize = 24;
/// The smoothing parameters that are usual for intermittent demand (Syntetos and Boylan 2005).
const INTERMITTENT_ALPHAS: [f64; 3] = [0.05, 0.1, 0.2];

/// What a member does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// The dynamic optimised Theta method.
    Theta,
    /// Exponential smoothing, averaged over its forms.
    Smoothing,
    /// The ARIMA model that BIC selects.
    Arima,
    /// A wandering level with a steady drift.
    Drift,
    /// The airline model, which follows what the baseline leaves of a season.
    Airline,
    /// Exponential smoothing at a coarser grain.
    Coarse,
    /// The mean of all values so far.
    Mean,
    /// The latest value.
    Naive,
    /// Simple smoothing of intermittent demand, with the usual parameters.
    Rate,
}

impl Method {
    /// Its weight before the replay.
    pub(crate) fn first_weight(self) -> f64 {
        if self == Self::Theta { THETA_WEIGHT } else { 1.0 }
    }
}

/// What the roster knows of a series, beside its values.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Traits {
    /// The period of the season that members may follow, or 0.
    pub period: usize,
    /// Whether seasons were estimated and taken out.
    pub is_seasonally_adjusted: bool,
    /// Whether the series is zero much of the time.
    pub is_intermittent: bool,
}

/// Fits the members that suit the values, and leaves each before the first, with no weights. A
/// method that cannot follow them is left out.
pub(crate) fn roster(
    values: &[f64],
    traits: Traits,
    left_out: &[Method],
    runtime: &Runtime,
) -> Result<Vec<Member>> {
    use Method::*;

    let n_present = values.iter().filter(|value| !value.is_nan()).count();
    let methods: &[Method] = if n_present < FEWEST_TO_ESTIMATE {
        &[Mean, Naive, Drift]
    } else if traits.is_intermittent {
        &[Rate, Smoothing, Coarse]
    } else {
        &[Theta, Smoothing, Arima, Drift, Airline, Coarse]
    };
    let fitter = Fitter { values, n_present, traits, runtime };
    let mut members = Vec::new();
    for &method in methods.iter().filter(|method| !left_out.contains(method)) {
        match fitter.fit(method) {
            Ok(model) => {
                members.extend(model.map(|model| Member { method, model, weights: Vec::new() }))
            }
            Err(Error::Input(_)) => {}
            Err(error) => return Err(error),
        }
    }
    require!(!members.is_empty(), "no model can follow this series");
    Ok(members)
}

struct Fitter<'a> {
    values: &'a [f64],
    n_present: usize,
    traits: Traits,
    runtime: &'a Runtime<'a>,
}

impl Fitter<'_> {
    fn fit(&self, method: Method) -> Result<Option<Model>> {
        let Traits { period, is_seasonally_adjusted, .. } = self.traits;
        let once = Orders { p: 0, d: 1, q: 1 };
        Ok(Some(match method {
            Method::Theta => {
                let fit = fit_theta(self.values, None, self.runtime)?;
                Model::Theta(fit.model, fit.start)
            }
            Method::Smoothing => self.smoothing(
                self.values,
                if period <= LONGEST_SMOOTHED_PERIOD { period } else { 0 },
            )?,
            Method::Arima => Model::Arima(
                self.arima(Request { is_seasonally_adjusted, ..Request::default() })?,
                None,
            ),
            Method::Drift if self.n_present < 3 => return Ok(None),
            Method::Drift if self.n_present < FEWEST_TO_ESTIMATE => drifting_level(0.0),
            Method::Drift => {
                let request = Request { order: Some(once), mean: Some(true), ..Request::default() };
                let n = self.n_present as f64;
                drifting_level(self.arima(request)?.ma[0].min(0.0) * n / (n + MA_SHRINKAGE))
            }
            Method::Airline if period < 2 || self.n_present < FEWEST_AIRLINE_CYCLES * period => {
                return Ok(None);
            }
            Method::Airline => {
                let request = Request {
                    order: Some(once),
                    seasonal_order: Some(once),
                    period,
                    ..Request::default()
                };
                Model::Arima(self.arima(request)?, None)
            }
            Method::Coarse => return self.coarse(),
            Method::Mean => differenced(1, vec![-1.0]),
            Method::Naive => differenced(1, Vec::new()),
            Method::Rate => self.rate(),
        }))
    }

    fn arima(&self, request: Request) -> Result<Arima> {
        Ok(arima::fit(&Observed::fine(self.values), &request, self.runtime)?.model)
    }

    fn smoothing(&self, values: &[f64], period: usize) -> Result<Model> {
        let mut fits = fit_forms(values, period, self.runtime)?;
        if self.traits.is_intermittent {
            // The errors are so skewed that a few sales pass for a trend.
            fits.retain(|fit| fit.model.form.trend.is_none());
        }
        let criteria: Vec<f64> =
            fits.iter().map(|fit| criterion(fit, values)).collect::<Result<_>>()?;
        let best = criteria.iter().copied().fold(f64::INFINITY, f64::min);
        let mut parts = Vec::new();
        for (fit, criterion) in fits.into_iter().zip(criteria) {
            let weight =
                if criterion == best { 1.0 } else { ((best - criterion) / AICC_PER_E).exp() };
            if weight > NEGLIGIBLE_WEIGHT {
                parts.push(WeightedEts { weight, model: fit.model, state: fit.start });
            }
        }
        let total: f64 = parts.iter().map(|part| part.weight).sum();
        parts.iter_mut().for_each(|part| part.weight /= total);
        Ok(Model::Smoothing(parts))
    }

    fn coarse(&self) -> Result<Option<Model>> {
        let span = (self.n_present / FEWEST_BLOCKS).min(LONGEST_SPAN);
        if span < 2 {
            return Ok(None);
        }
        let blocks = self.values.rchunks_exact(span).rev();
        let means: Vec<f64> = blocks.map(|block| mean_of_present(block.iter().copied())).collect();
        Ok(Some(Model::Coarse(Coarse::new(self.smoothing(&means, 0)?, span))))
    }

    fn rate(&self) -> Model {
        let part = |alpha: f64| {
            let memory = (1.0 / alpha) as usize;
            let early = self.values.iter().copied().filter(|value| !value.is_nan()).take(memory);
            let gains = Gains { alpha, beta: 0.0, gamma: 0.0, phi: 1.0 };
            WeightedEts {
                weight: 1.0 / INTERMITTENT_ALPHAS.len() as f64,
                model: Ets { form: Form::SIMPLE, gains },
                state: State { level: mean_of_present(early), trend: 0.0, seasons: Vec::new() },
            }
        };
        Model::Smoothing(INTERMITTENT_ALPHAS.map(part).into())
    }
}

/// A fit's AICc, with multiplicative errors taken as lognormal.
///
/// Large relative errors are skewed. Their Gaussian likelihood then gains by predicting too high,
/// and finds an upward trend where there is none: 2% a day in Melbourne's temperatures.
fn criterion(fit: &Fit, values: &[f64]) -> Result<f64> {
    if fit.model.form.error == Kind::Additive {
        return Ok(fit.aicc());
    }
    let predictions = fit.model.filter(&fit.start, values)?.predictions;
    let squares = values.iter().zip(predictions).map(|(value, mean)| (value / mean).ln().powi(2));
    let variance = mean_of_present(squares).max(LEAST_RELATIVE_VARIANCE);
    let log_level = mean_of_present(values.iter().map(|value| value.ln()));
    let loglike = -(fit.n_values as f64) * (0.5 * ((TAU * variance).ln() + 1.0) + log_level);
    Ok(Fit { loglike, ..fit.clone() }.aicc())
}

/// The ARIMA(0,1,1) model with this coefficient and a drift. One more difference on either side
/// removes the drift, which the filter then estimates afresh with each value.
fn drifting_level(ma: f64) -> Model {
    differenced(2, vec![ma - 1.0, -ma])
}

fn differenced(d: usize, ma: Vec<f64>) -> Model {
    Model::Arima(Arima { d, ma, sigma2: 1.0, ..Arima::default() }, None)
}

//! From a series to its forecaster.

use timegrain_base::{Result, Runtime, require};
use timegrain_baseline::{Baseline, Decomposition};
use timegrain_numerics::linear::max_abs;
use timegrain_search::Shift;
use timegrain_series::Observed;

use crate::changes::{Changes, keep_distinct, start_of_present_slope, take_out};
use crate::forecaster::{Forecaster, Member};
use crate::history::{Account, Setting, regress};
use crate::model::mean_of_present;
use crate::replay::{Origin, Replay, replay};
use crate::roster::{FEWEST_TO_ESTIMATE, Method, Traits, roster};
use crate::scale::Scale;
use crate::spread::Spread;
use crate::weights::{Band, Vote, Votes, bands, normalized, posterior_weights};

/// Members learn from so many of the latest values that are present, which bounds the cost.
const LONGEST_HISTORY: usize = 5_000;
/// The variances of larger values overflow, and those of values below one over this vanish.
const GREATEST_SIZE: f64 = 1e145;
/// Members follow what is left of a season up to this period, which is a day of half-hours.
const LONGEST_PERIOD: f64 = 48.0;

/// The parts of the method that are used. A study leaves each out in turn.
#[derive(Debug, Clone, Default)]
pub struct Parts {
    /// The members that are left out.
    pub left_out: Vec<Method>,
    /// Whether changes go unsought.
    pub ignores_changes: bool,
    /// Whether members keep their first weights, whatever the replay shows.
    pub ignores_replay: bool,
}

/// A forecaster, with what it found in its history.
#[derive(Debug, Clone)]
pub struct Fitted {
    /// The combination after the last value.
    pub forecaster: Forecaster,
    /// What is normal for the series.
    pub decomposition: Decomposition,
    /// Its changes, in time order.
    pub shifts: Vec<Shift>,
}

/// Fits a combination of models to a series of fine values.
///
/// # Errors
///
/// Fails if no value is present, if the baseline's options or the regressors do not suit the
/// series, or if the runtime interrupts it.
///
/// # Examples
///
/// ```
/// use timegrain_base::Runtime;
/// use timegrain_baseline::{Clock, Options};
/// use timegrain_forecasting::{Parts, Rows, Setting, fit};
/// use timegrain_series::Observed;
///
/// let values: Vec<f64> = (0..60).map(|t| f64::from(t - 30) + f64::from(t * t).sin()).collect();
/// let setting = Setting { clock: &Clock::undated(60), baseline: Options::default(), period: 0 };
/// let runtime = Runtime::single();
/// let fitted = fit(&Observed::fine(&values), &setting, &Parts::default(), &runtime)?;
///
/// let next = Rows { x: &Observed::fine(&[f64::NAN]), offsets: &[0.0], deviations: &[] };
/// assert!((fitted.forecaster.forecast(next, &runtime)?.mean[0] - 30.0).abs() < 1.0);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub fn fit(x: &Observed, setting: &Setting, parts: &Parts, runtime: &Runtime) -> Result<Fitted> {
    let n_present = x.values.iter().filter(|value| !value.is_nan()).count();
    require!(n_present > 0, "x has no value to forecast from");
    let size = max_abs(x.values);
    require!(
        size == 0.0 || (1.0 / GREATEST_SIZE..=GREATEST_SIZE).contains(&size),
        "x is of the size {size:.0e}, whose square a double cannot hold; rescale it"
    );
    let mut account = Account::of(x, setting, !parts.ignores_changes, runtime)?;
    let is_intermittent = account.is_intermittent(x.values);
    if is_intermittent {
        // A large order is part of the demand, and without it the rate would be too low.
        account.effects.retain(|estimate| estimate.effect.is_shift());
    }
    let Account { decomposition, shifts, mut effects } = account;
    keep_distinct(&mut effects, &decomposition.remainder);
    let baseline = &decomposition.baseline;

    let mut values = decomposition.remainder.clone();
    take_out(&effects, &mut values);
    let beta = regress(&mut values, x, runtime)?;
    let first = first_learnt(&values, start_of_present_slope(&effects, values.len()));
    let values = &values[first..];

    let scale = Scale::of(baseline.transform, values);
    let traits = Traits {
        period: period_of(baseline, setting),
        is_seasonally_adjusted: !baseline.seasons.is_empty(),
        is_intermittent,
    };
    let for_members: Vec<f64> = values.iter().map(|&value| scale.for_members(value)).collect();
    let mut members = roster(&for_members, traits, &parts.left_out, runtime)?;
    let replay = replay(&mut members, &for_members, scale, runtime)?;
    let bands = bands(&replay, values.len());
    weigh(&mut members, &bands, &replay, values, parts);

    let mut errors = one_step_errors(&members, &replay, values);
    let deviations = seasonal_deviations(&decomposition, x);
    errors.iter_mut().zip(deviations.iter().skip(first)).for_each(|(error, by)| *error /= by);
    let leverage = baseline.leverage + 2.0 * beta.len() as f64 / n_present as f64;
    let spread = Spread::new(&errors, n_present, leverage, is_intermittent);
    let horizons = bands.iter().map(|band| band.centre).collect();
    let changes = Changes::default();
    let mut forecaster =
        Forecaster { members, horizons, scale, beta, changes, spread, is_intermittent };
    forecaster.changes =
        Changes::after(&effects, x.values, forecaster.outlier_limit(f64::INFINITY));
    calibrate(&mut forecaster, &bands, &replay, values)?;
    Ok(Fitted { forecaster, decomposition, shifts })
}

/// The first value that members see. It is present, and is not before `earliest` unless none is.
fn first_learnt(values: &[f64], earliest: usize) -> usize {
    let present = (0..values.len()).rev().filter(|&t| !values[t].is_nan());
    let kept =
        present.take(LONGEST_HISTORY).enumerate().take_while(|&(i, t)| i == 0 || t >= earliest);
    kept.last().map_or(0, |(_, t)| t)
}

/// The period of the shortest season, if it is a short and whole one.
fn period_of(baseline: &Baseline, setting: &Setting) -> usize {
    match baseline.seasons.first() {
        None => setting.period,
        Some(season) if season.period.fract() == 0.0 && season.period <= LONGEST_PERIOD => {
            season.period as usize
        }
        Some(_) => 0,
    }
}

/// The noise of each value as a multiple of the usual one, by the baseline alone.
fn seasonal_deviations(decomposition: &Decomposition, x: &Observed) -> Vec<f64> {
    let own_weight = |t: usize| x.weights.get(t).copied().unwrap_or(1.0);
    let variance = |(t, weight): (usize, &f64)| own_weight(t) / weight;
    let variances: Vec<f64> = decomposition.weights.iter().enumerate().map(variance).collect();
    let usual = mean_of_present(variances.iter().copied());
    variances.iter().map(|variance| (variance / usual).sqrt()).collect()
}

fn weigh(members: &mut [Member], bands: &[Band], replay: &Replay, values: &[f64], parts: &Parts) {
    let priors: Vec<f64> = members.iter().map(|member| member.method.first_weight()).collect();
    let is_short = values.iter().filter(|value| !value.is_nan()).count() < FEWEST_TO_ESTIMATE;
    for band in bands {
        let weights = if parts.ignores_replay {
            normalized(priors.clone())
        } else if is_short {
            posterior_weights(replay, values)
        } else {
            band.weights(&priors, replay, values)
        };
        members.iter_mut().zip(weights).for_each(|(member, weight)| member.weights.push(weight));
    }
}

/// The combination's error for each value. The first has none, since nothing comes before it.
fn one_step_errors(members: &[Member], replay: &Replay, values: &[f64]) -> Vec<f64> {
    let error = |t: usize| {
        let pairs = members.iter().zip(&replay.predictions);
        let votes = pairs.map(|(member, own)| Vote { value: own[t], weight: member.weights[0] });
        if t == 0 { f64::NAN } else { values[t] - Votes::new(votes).mean() }
    };
    (0..values.len()).map(error).collect()
}

/// Compares the combination's errors in the replay with those that its psi weights imply.
fn calibrate(
    forecaster: &mut Forecaster,
    bands: &[Band],
    replay: &Replay,
    values: &[f64],
) -> Result<()> {
    let weights = forecaster.weights(replay.horizon);
    let combined = |origin: &Origin| -> Vec<f64> {
        let at = |step: usize| {
            origin
                .forecasts
                .iter()
                .zip(&weights)
                .map(|(own, weights)| own[step] * weights[step])
                .sum()
        };
        (0..origin.forecasts[0].len()).map(at).collect()
    };
    let forecasts: Vec<Vec<f64>> = replay.origins.iter().map(combined).collect();
    let loss = |band: &Band| {
        let pairs = replay.origins.iter().zip(&forecasts);
        mean_of_present(pairs.map(|(origin, forecasts)| band.loss(origin, forecasts, values)))
    };
    let losses: Vec<f64> = bands.iter().map(loss).collect();
    let psi = forecaster.psi_weights(replay.horizon)?;
    forecaster.spread.calibrate(bands, &losses, &psi);
    Ok(())
}

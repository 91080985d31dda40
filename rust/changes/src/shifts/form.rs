//! Choosing a test's model in a way that a shift does not mislead.
//!
//! Forms compete by BIC with and without a step, lest a step be taken for a unit root or a trend.
//! The draws do not repeat that choice, so each rival to plain stationary noise pays a penalty. The
//! three were set together, on other seeds of the series of `automatic_level` and `automatic_power`.

use timegrain_arima::fit::sample_for;
use timegrain_arima::select::{Candidate, Form, select_among, selection_window};
use timegrain_arima::{Order, Request};
use timegrain_base::{Result, Runtime};
use timegrain_series::{Effect, Observed, Shape};
use timegrain_statespace::Arma;

use super::scan::ExactScan;
use super::{SPARE_VALUES, lasting_positions};

/// What a step adds to BIC for its date, beyond the ln n of any coefficient. With less, a chance
/// step stands in for real persistence: at 3, up to 0.11 of short unchanged series were rejected.
const STEP_PENALTY: f64 = 13.0;
/// What each difference adds. It equals a step's, so that neither is favoured as the cause of a
/// level that moves.
const DIFFERENCE_PENALTY: f64 = STEP_PENALTY;
/// What a trend adds. Its distance below a step's trades power against weak trends: with none, 0.45
/// of those were taken for steps, and at 5 the power fell by up to 0.07.
const TREND_PENALTY: f64 = 9.5;
/// An undifferenced model has at least this many coefficients. BIC drops those that describe slow
/// wandering, which is what a step must be told from.
const LEAST_COEFFICIENTS: usize = 3;
/// A short series gets only one of those coefficients for so many values.
const VALUES_PER_COEFFICIENT: usize = 10;
/// The AR(1) coefficients under which a step is sought for an undifferenced form: none, and about as
/// much as leaves a step distinct from a unit root.
const TRIAL_PERSISTENCES: [f64; 2] = [0.0, 0.75];
/// The parameter of a seasonal MA term whose pattern changes slowly.
const STEADY_SEASONS: f64 = -0.9;

/// The forms that a request allows. Where it leaves the order open, they may hold a linear trend.
pub(crate) fn forms(x: &Observed, request: &Request) -> Vec<Form> {
    let with_trend = |form: Form| match form.order.d + form.order.seasonal_d {
        _ if request.order.is_some() => None,
        0 => Some(Form { has_trend: true, ..form }),
        1 => Some(Form { has_mean: true, ..form }),
        _ => None,
    };
    request.forms(x).into_iter().flat_map(|form| [Some(form), with_trend(form)]).flatten().collect()
}

/// The form in which to test for a step, with the orders that the request leaves open filled in.
pub(super) fn choose_form(x: &Observed, request: &Request, runtime: &Runtime) -> Result<Form> {
    let x = selection_window(x, request.period);
    let forms = forms(&x, request);
    if forms.len() == 1 && request.order.is_some() {
        return Ok(forms[0]);
    }
    let step_penalty = (x.values.len() as f64).ln() + STEP_PENALTY;
    let steps: Vec<Vec<Effect>> = forms.iter().map(|form| likely_steps(&x, form)).collect();
    let mut candidates = Vec::new();
    for (&form, steps) in forms.iter().zip(&steps) {
        candidates.push(Candidate { form, effects: &[], bic_penalty: form_penalty(&form) });
        let bic_penalty = form_penalty(&form) + step_penalty;
        candidates.extend(steps.chunks(1).map(|effects| Candidate { form, effects, bic_penalty }));
    }
    let mut form = select_among(&x, request, &candidates, runtime)?.form;
    if request.order.is_none() && form.order.d == 0 {
        let least = (x.values.len() / VALUES_PER_COEFFICIENT).clamp(1, LEAST_COEFFICIENTS);
        form.order.p = form.order.p.max(least.saturating_sub(form.order.q));
    }
    Ok(form)
}

/// What a form adds to BIC for its ordinary differences, or else for its trend.
fn form_penalty(form: &Form) -> f64 {
    // The mean of seasonal differences is a trend too.
    let has_trend = form.has_trend || form.has_mean && form.order.seasonal_d > 0;
    match form.order.d {
        0 if has_trend => TREND_PENALTY,
        d => DIFFERENCE_PENALTY * d as f64,
    }
}

/// Where a step would lie in this form if the noise had no persistence, and if it had much.
fn likely_steps(x: &Observed, form: &Form) -> Vec<Effect> {
    let order = Order { p: 0, q: 0, ..form.order };
    let Ok(sample) = sample_for(
        &x.with_trend_and_effects(form.has_trend, &[]),
        order,
        form.has_mean,
        SPARE_VALUES,
    ) else {
        return Vec::new();
    };
    let mut scan = ExactScan::<f64>::new(&sample.design, Shape::Step);
    let persistences: &[f64] = if order.d == 0 { &TRIAL_PERSISTENCES } else { &[0.0] };
    let step = |&persistence: &f64| {
        scan.set_model(&Arma { ar: vec![persistence], ..plain_model(form) });
        scan.scan(&sample.values);
        Effect {
            shape: Shape::Step,
            position: scan.trials.best(&lasting_positions(x)).position as usize,
        }
    };
    let mut steps: Vec<Effect> = persistences.iter().map(step).collect();
    steps.dedup();
    steps
}

/// A model of this form that needs no fitting: white noise, with seasons that change slowly.
fn plain_model(form: &Form) -> Arma {
    let order =
        Order { p: 0, seasonal_p: 0, q: 0, seasonal_q: form.order.seasonal_d.min(1), ..form.order };
    order.model(&vec![STEADY_SEASONS; order.n_coefficients()]).arma()
}

//! Choosing a test's model in a way that a shift does not mislead.
//!
//! Forms compete with and without a step, lest a step be taken for a unit root or for a trend.

use timegrain_arima::fit::{fit_sample, sample_for};
use timegrain_arima::noise::Noise;
use timegrain_arima::select::{Candidate, Form, select_among, selection_window};
use timegrain_arima::{Order, Request, Specification};
use timegrain_base::{Error, Result, Runtime};
use timegrain_series::{Effect, Observed, Shape};
use timegrain_statespace::Arma;

use super::SPARE_VALUES;
use super::scan::ExactScan;

/// What a step adds to BIC, beyond the logarithm of the length that any coefficient adds.
const STEP_HANDICAP: f64 = 2.0;
/// What each difference adds. A test loses most of its power to a needless difference, while an
/// autoregression near a unit root stands in for a needed one at little cost.
const DIFFERENCE_HANDICAP: f64 = 8.0;
/// What a trend adds, since a step and persistent noise can both pass for one.
const TREND_HANDICAP: f64 = 3.0;
/// What a step adds besides in a form with a trend or a difference, lest a series be tested in
/// whichever form makes its step look best. A short series pays it twice.
const SECOND_HANDICAP: f64 = 5.0;
/// A trend with a lower likelihood ratio is no rival to a step.
const DOUBTFUL_TREND: f64 = 15.0;
/// A series shorter than this loses much power to each needless coefficient.
const SHORT: usize = 100;
/// The AR(1) coefficient towards which a short series' draws lean, without and with a seasonal
/// difference. The latter is less, since the choice of differencing is cautious already.
const USUAL_PERSISTENCE: [f64; 2] = [0.7, 0.4];
/// What an ordinary difference is given back in a short series with a seasonal one. Too few
/// seasons remain there to tell wandering from a step, so a step must be plain to be preferred.
const SEASONAL_RELIEF: f64 = 18.0;

/// The size of an inverse root beyond which it counts as lying on the unit circle.
const LARGEST_MA_ROOT: f64 = 0.9;

/// The forms that a request allows. Where it leaves the order open, they may hold a linear trend.
pub(super) fn forms(x: &Observed, request: &Request) -> Vec<Form> {
    let with_trend = |form: Form| match form.order.d + form.order.seasonal_d {
        _ if request.order.is_some() => None,
        0 => Some(Form { has_trend: true, ..form }),
        1 => Some(Form { has_mean: true, ..form }),
        _ => None,
    };
    request.forms(x).into_iter().flat_map(|form| [Some(form), with_trend(form)]).flatten().collect()
}

/// What the tests for changes need to know of a [`Form`].
pub(super) trait FormForShifts {
    /// Whether a straight line in the series makes no difference to it.
    fn is_sloped(&self) -> bool;

    /// What this form adds to BIC for its ordinary differences and its trend.
    fn bic_penalty(&self) -> f64;

    /// An undifferenced model gets more AR coefficients than BIC would give it. A shift can stand
    /// in for real persistence, and the draws do not repeat the selection.
    fn with_minimum_ar_order(self, request: &Request, length: usize) -> Self;

    /// A model of this form that needs no fitting: the ordinary part is white noise, and a
    /// seasonal pattern all but fixed.
    fn plain_model(&self) -> Arma;
}

impl FormForShifts for Form {
    fn is_sloped(&self) -> bool {
        self.has_trend || self.order.d + self.order.seasonal_d + usize::from(self.has_mean) >= 2
    }

    fn bic_penalty(&self) -> f64 {
        DIFFERENCE_HANDICAP * self.order.d as f64 + TREND_HANDICAP * f64::from(self.has_trend)
    }

    fn with_minimum_ar_order(mut self, request: &Request, length: usize) -> Self {
        let Order { p, d, q, .. } = self.order;
        let least: usize = if length < SHORT && p + q < 2 { 2 } else { 3 };
        if request.order.is_none() && d == 0 {
            self.order.p = p.max(least.min(length / 10).max(1).saturating_sub(q));
            // A seasonal difference leaves a short series too little to show slow wandering.
            if self.order.seasonal_d > 0 && (40..SHORT).contains(&length) {
                self.order.q = q.max(1);
                self.order.seasonal_q =
                    self.order.seasonal_q.max(usize::from(request.seasonal_order.is_none()));
            }
        }
        self
    }

    fn plain_model(&self) -> Arma {
        let order = Order {
            p: 0,
            seasonal_p: 0,
            q: 0,
            seasonal_q: self.order.seasonal_d.min(1),
            ..self.order
        };
        order.model(&vec![-0.9; order.n_coefficients()]).arma()
    }
}

/// The noise to draw from for a short series of selected order, if it is not the fitted one.
///
/// A series that wandered by chance into the look of a step seems less persistent than it is, and
/// one with a true step seems more so. The fitted persistence thus lowers the critical value for
/// false alarms and raises it for true ones, so the draws follow it only half-way.
pub(super) fn shrunk_bootstrap_model(
    noise: &Noise,
    specification: &Specification,
    length: usize,
) -> Option<Noise> {
    let (Specification::Request(request), Some(estimate)) = (specification, &noise.estimate) else {
        return None;
    };
    let (order, mut point) = (estimate.order, estimate.params.clone());
    if request.order.is_some() || length >= SHORT || order.d > 0 || order.p == 0 {
        return None;
    }
    let ar = order.ar_part();
    let ma = order.ma_part();
    let usual = USUAL_PERSISTENCE[usize::from(order.seasonal_d > 0)];
    for i in ar {
        point[i] = (0.5 * (point[i].tanh() + if i == 0 { usual } else { 0.0 })).atanh();
    }
    point[ma].iter_mut().for_each(|coefficient| *coefficient *= 0.5);
    Some(Noise { arma: order.model(&point).arma(), ..noise.clone() })
}

/// The form of a series that is taken to have no change, with a drift for any trend.
///
/// The caller is expected to fit the form to `x`, which reports a form that cannot be fitted.
pub(crate) fn choose_steady_form(
    x: &Observed,
    request: &Request,
    runtime: &Runtime,
) -> Result<Form> {
    let length = x.values.len();
    let x = selection_window(x, request.period);
    let steady = forms(&x, request).into_iter().filter(|form| !form.has_trend);
    let candidates: Vec<_> = steady
        .map(|form| Candidate { form, effects: &[], bic_penalty: form.bic_penalty() })
        .collect();
    let mut form = select_among(&x, request, &candidates, runtime)?.form;
    let Order { p, d, q, .. } = form.order;
    if request.order.is_none() && d == 0 {
        let sample = sample_for(&x, form.order, form.has_mean, 1)?;
        // A pure autoregression stands whatever its fit shows, so that fit could only fail. Given
        // the same values and enough of them, the caller's fit fails in the same way.
        if p > 0 && q == 0 && x.values.len() == length && sample.design.n_innovations >= SHORT {
            return Ok(form);
        }
        // White noise or a short MA may be an autoregression that BIC missed. An MA root on the
        // unit circle is most often chance. Either denies the series its memory.
        let fit = fit_sample(&sample, form.order, runtime)?.fit;
        if p == 0 && q <= 2 || !fit.model.has_ma_roots_within(LARGEST_MA_ROOT) {
            (form.order.p, form.order.q) = ((q + 1).max(p).min(3), 0);
        }
    }
    Ok(form)
}

/// The form in which to test for a step, with the orders that the request leaves open filled in.
pub(super) fn choose_form(x: &Observed, request: &Request, runtime: &Runtime) -> Result<Form> {
    let x = selection_window(x, request.period);
    let forms = forms(&x, request);
    if forms.len() == 1 && request.order.is_some() {
        return Ok(forms[0]);
    }
    let step_handicap = (x.values.len() as f64).ln() + STEP_HANDICAP;
    let steps: Vec<Vec<Effect>> = forms.iter().map(|form| likely_steps(&x, form)).collect();
    let mut candidates = Vec::new();
    for (&form, steps) in forms.iter().zip(&steps) {
        let relieved = form.order.d > 0 && form.order.seasonal_d > 0 && x.values.len() < SHORT;
        let own = form.bic_penalty() - SEASONAL_RELIEF * f64::from(relieved);
        candidates.push(Candidate { form, effects: &[], bic_penalty: own });
        let second = SECOND_HANDICAP * if x.values.len() < SHORT { 2.0 } else { 1.0 };
        let besides = if form.is_sloped() || form.order.d > 0 {
            second
        } else {
            lead_over_trend(&x, &form, request, runtime)?
        };
        let handicap = own + step_handicap + besides;
        candidates.extend(steps.chunks(1).map(|effects| Candidate {
            form,
            effects,
            bic_penalty: handicap,
        }));
    }
    Ok(select_among(&x, request, &candidates, runtime)?
        .form
        .with_minimum_ar_order(request, x.values.len()))
}

/// How much better than a trend a step must fit, in a form that has none. The better a trend
/// fits, the better does the step that mimics it, and the more a true step would stand out.
fn lead_over_trend(x: &Observed, form: &Form, request: &Request, runtime: &Runtime) -> Result<f64> {
    // A short series cannot tell the two apart, and would only lose power.
    if request.order.is_some() || x.values.len() < SHORT {
        return Ok(0.0);
    }
    let order =
        Order { p: 1, seasonal_p: 0, q: 0, seasonal_q: form.order.seasonal_d.min(1), ..form.order };
    let mut loglikes = Vec::new();
    for sloped in [false, true] {
        let (trend, has_mean) = (sloped && form.has_mean, sloped || form.has_mean);
        match sample_for(&x.with_trend_and_effects(trend, &[]), order, has_mean, SPARE_VALUES)
            .and_then(|sample| fit_sample(&sample, order, runtime))
        {
            Ok(fitted) => loglikes.push(fitted.fit.loglike),
            Err(Error::Input(_)) => return Ok(0.0),
            Err(other) => return Err(other),
        }
    }
    Ok((0.8 * (2.0 * (loglikes[1] - loglikes[0]) - DOUBTFUL_TREND)).clamp(0.0, 8.0))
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
    let persistences: &[f64] = if order.d == 0 { &[0.0, 0.75] } else { &[0.0] };
    let step = |&persistence: &f64| {
        scan.set_model(&Arma { ar: vec![persistence], ..form.plain_model() });
        scan.scan(&sample.values);
        Effect {
            shape: Shape::Step,
            position: scan.trials.best(&(1..x.values.len())).position as usize,
        }
    };
    let mut steps: Vec<Effect> = persistences.iter().map(step).collect();
    steps.dedup();
    steps
}

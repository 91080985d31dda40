//! The forms that the noise may take, and the orders that are tried in each.

use timegrain_arima::Order;
use timegrain_arima::select::{Form, select};
use timegrain_base::Result;

use super::frame::Frame;
use super::joint::Joint;
use super::problem::Problem;
use super::solution::Solution;

/// Stationary noise gets at least so many AR coefficients, whatever BIC says. With fewer, steps
/// stand in for the slow wandering that the model lacks.
const LEAST_AR_ORDER: usize = 3;
/// A short series gets one of those for each so many values, and at least one.
const VALUES_PER_AR_COEFFICIENT: usize = 30;
/// The longer autoregression, for the cycles and the echoes of finely sampled series.
const LONG_AR_ORDER: usize = 8;

/// The orders of the plainest model are chosen from the last so many values, which bounds the cost.
const SELECTION_LENGTH: usize = 3_000;

/// A frame for each form that suits the series, the plainest first.
///
/// # Errors
///
/// Fails if none does, with the reason that the plainest does not.
pub(super) fn frames<'a>(problem: &'a Problem<'a>) -> Result<Vec<Frame<'a>>> {
    frames_with_orders(problem, |order| identifiable(orders(order, problem.len()), problem))
}

/// The form to report and to forecast with, for a series from which the changes are taken out.
///
/// The search favours stationary noise, in which changes show best, and gives it spare
/// coefficients. Here every form pays BIC's price.
pub(crate) fn plainest_form(problem: &Problem) -> Result<Form> {
    let n = problem.len();
    let is_whole = problem.x.values[n.saturating_sub(SELECTION_LENGTH)..]
        .iter()
        .filter(|value| !value.is_nan())
        .count()
        < SELECTION_LENGTH / 2;
    let latest = problem.x.slice(if is_whole { 0 } else { n.saturating_sub(SELECTION_LENGTH) }..n);
    let windowed = Problem { x: &latest, ..*problem };
    let orders = |order: Order| identifiable(plain_orders(order), problem);
    let frames =
        frames_with_orders(&windowed, orders).or_else(|_| frames_with_orders(problem, orders))?;
    let fitted = |frame: &Frame| {
        let mut solution = Solution::empty(frame.form);
        frame.select_order(&mut solution);
        let Form { order, .. } = solution.form;
        let n_coefficients = order.n_coefficients() + frame.design.regressors.len() + order.d / 2;
        let log_n = (frame.problem.len() as f64).ln();
        if frame.adjusted_sample(&solution).is_none() {
            // It fits exactly, so the first form that does is taken.
            return (solution.form, f64::NEG_INFINITY);
        }
        (solution.form, Joint::new(frame, &solution).deviance() + log_n * n_coefficients as f64)
    };
    let mut forms: Vec<(Form, f64)> = frames.iter().map(fitted).collect();
    forms.sort_by(|a, b| a.1.total_cmp(&b.1));
    Ok(forms[0].0)
}

fn frames_with_orders<'a>(
    problem: &'a Problem<'a>,
    orders: impl Fn(Order) -> Vec<Order>,
) -> Result<Vec<Frame<'a>>> {
    let request = problem.request;
    let given = request.forms(problem.x);
    let has_open_seasons =
        given.iter().any(|form| form.order.seasonal_d != given[0].order.seasonal_d);
    let seasonal = if has_open_seasons {
        select(problem.x, request, &given, problem.runtime)?
    } else {
        given[0]
    };
    if request.order.is_some() {
        let most_lost = seasonal.order.differencing().degree();
        return Ok(vec![Frame::new(problem, seasonal, vec![seasonal.order], most_lost)?]);
    }

    let most_differences = 2 - seasonal.order.seasonal_d.min(1);
    let most_lost = Order { d: most_differences, ..seasonal.order }.differencing().degree();
    let mut frames = Vec::new();
    for d in 0..=most_differences {
        let order = Order { d, ..seasonal.order };
        let n_differences = d + order.seasonal_d;
        let level = Form { order, has_mean: n_differences == 0, has_trend: false };
        let sloped = match n_differences {
            0 => Some(Form { has_trend: true, ..level }),
            1 => Some(Form { has_mean: true, ..level }),
            _ => None,
        };
        for form in [level].into_iter().chain(sloped) {
            match Frame::new(problem, form, orders(order), most_lost) {
                Ok(frame) => frames.push(frame),
                Err(error) if frames.is_empty() => return Err(error),
                Err(_) => {}
            }
        }
    }
    Ok(frames)
}

/// The orders to try with this differencing and these seasonal orders, the simplest first.
fn orders(order: Order, length: usize) -> Vec<Order> {
    let least_ar =
        (length / VALUES_PER_AR_COEFFICIENT).clamp(usize::from(length >= 8), LEAST_AR_ORDER);
    let ar_and_ma: &[(usize, usize)] = match order.d {
        0 => &[(least_ar, 0), (least_ar + 1, 0), (LONG_AR_ORDER, 0)],
        1 => &[(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (LONG_AR_ORDER, 0), (LONG_AR_ORDER, 1)],
        _ => &[(0, 1), (0, 2), (2, 0)],
    };
    ar_and_ma.iter().map(|&(p, q)| Order { p, q, ..order }).collect()
}

/// The same for the plainest model.
fn plain_orders(order: Order) -> Vec<Order> {
    let ar_and_ma =
        [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (3, 0), (2, 1), (LONG_AR_ORDER, 0)];
    ar_and_ma.iter().map(|&(p, q)| Order { p, q, ..order }).collect()
}

/// Without the long autoregressions if the series is an aggregate, which hardly identifies them.
fn identifiable(mut orders: Vec<Order>, problem: &Problem) -> Vec<Order> {
    if !problem.x.timing.is_fine() {
        orders.retain(|order| order.p <= LEAST_AR_ORDER);
    }
    orders
}

/// The frame of one form that was chosen.
pub(super) fn frame_of<'a>(problem: &'a Problem<'a>, form: Form) -> Result<Frame<'a>> {
    Frame::new(problem, form, vec![form.order], form.order.differencing().degree())
}

//! Choosing the differencing and the orders by BIC.
//!
//! Each candidate differencing is first tried with a few small orders. The best one is kept, and
//! is then tried with the larger orders too.
//!
//! Likelihoods with different differencing describe different numbers of values. To compare
//! them, each is made conditional on all the values that any of them uses up.

mod family;

use timegrain_base::{Result, Runtime};
use timegrain_series::{Effect, Observed};

use super::Order;
use super::fit::sample_for;
use super::sample::Sample;
use family::{Criterion, Family, OpenOrders};

/// The orders of a long series are chosen from this many values, which bounds the cost.
const MAX_SELECTION_LENGTH: usize = 5_000;
/// Selection looks at this many seasonal cycles, if that is more than [`MAX_SELECTION_LENGTH`].
const SELECTION_CYCLES: usize = 30;
/// Any candidate but the first needs this many values beyond one for each coefficient.
const N_SPARE_VALUES: usize = 5;
/// Seasonal orders are selected only if the series has this many fine steps beyond two cycles.
const N_SPARE_SEASONAL_STEPS: usize = 8;
/// The most ordinary differences that are tried, or one fewer beside a seasonal difference.
const MAX_DIFFERENCES: usize = 2;

/// The three orders of a model's ordinary part, or of its seasonal part.
#[derive(Debug, Clone, Copy, Default)]
pub struct Orders {
    /// The number of AR coefficients.
    pub p: usize,
    /// The number of differences.
    pub d: usize,
    /// The number of MA coefficients.
    pub q: usize,
}

/// What the caller gives of a model's form. The rest is selected, so the default selects all of a
/// model without seasons.
#[derive(Debug, Clone, Copy, Default)]
pub struct Request {
    /// The orders (p, d, q), or `None` to select them.
    pub order: Option<Orders>,
    /// The seasonal orders (P, D, Q), or `None` to select them.
    pub seasonal_order: Option<Orders>,
    /// The number of fine steps in a seasonal cycle. Below 2 there are no seasons.
    pub period: usize,
    /// Whether to estimate the mean of the differenced series. With `None` it is estimated only
    /// if the model has no differences.
    pub mean: Option<bool>,
    /// Whether seasons were estimated and taken out. That leaves dips in the spectrum, which the
    /// selected model must not take for unit roots of its MA part.
    pub is_seasonally_adjusted: bool,
}

/// A model's orders and its deterministic part.
#[derive(Debug, Clone, Copy)]
pub struct Form {
    /// The orders of the model.
    pub order: Order,
    /// Whether the mean of the differenced series is estimated.
    pub has_mean: bool,
    /// Whether a linear trend is among the regressors.
    pub has_trend: bool,
}

/// A form that competes in selection, with the changes that are fitted beside it.
#[derive(Debug, Clone, Copy)]
pub struct Candidate<'a> {
    /// The differencing, the deterministic part, and the orders to try first.
    pub form: Form,
    /// The changes in the mean, each of which is a regressor.
    pub effects: &'a [Effect],
    /// A penalty that is added to the BIC, which does not itself count the effects.
    pub bic_penalty: f64,
}

impl Request {
    /// Returns whether the seasonal orders are open, and the series is long enough to choose them.
    fn selects_seasonal_order(&self, x: &Observed) -> bool {
        self.seasonal_order.is_none()
            && self.period >= 2
            && x.n_steps() >= 2 * self.period + N_SPARE_SEASONAL_STEPS
    }

    /// Returns a form for each differencing that the request allows, the least first. Each has
    /// the orders that were given, and zeros for the others.
    pub fn forms(&self, x: &Observed) -> Vec<Form> {
        let Orders { p, d: min_d, q } = self.order.unwrap_or_default();
        let Orders { p: seasonal_p, d: min_seasonal_d, q: seasonal_q } =
            self.seasonal_order.unwrap_or_default();
        let max_seasonal_d =
            if self.selects_seasonal_order(x) { min_seasonal_d + 1 } else { min_seasonal_d };

        let mut forms = Vec::new();
        for seasonal_d in min_seasonal_d..=max_seasonal_d {
            let max_d = if self.order.is_some() {
                min_d
            } else if seasonal_d > 0 {
                MAX_DIFFERENCES - 1
            } else {
                MAX_DIFFERENCES
            };
            for d in min_d..=max_d {
                let order =
                    Order { p, d, q, seasonal_p, seasonal_d, seasonal_q, period: self.period };
                let has_mean = self.mean.unwrap_or(d + seasonal_d == 0);
                forms.push(Form { order, has_mean, has_trend: false });
            }
        }
        forms
    }

    /// Returns those forms, and one with a drift beside a single ordinary difference.
    fn forms_with_drifts(&self, x: &Observed) -> Vec<Form> {
        let forms = self.forms(x);
        let is_open = self.order.is_none() && self.mean.is_none();
        let drifting = forms
            .iter()
            .filter(|form| is_open && form.order.d == 1 && form.order.seasonal_d == 0)
            .map(|&form| Form { has_mean: true, ..form });
        forms.iter().copied().chain(drifting).collect()
    }
}

/// Returns the part of a series that selection looks at. That is all of a short series. In a long
/// one it begins just before the series first moves.
pub fn selection_window<'a>(x: &'a Observed, period: usize) -> Observed<'a> {
    let n = x.values.len();
    let max_length = MAX_SELECTION_LENGTH.max(SELECTION_CYCLES * period);
    let n_flat =
        x.values.windows(2).take_while(|pair| pair[0] == pair[1] || pair[0].is_nan()).count();
    let start = n_flat.min(n.saturating_sub(max_length));
    x.slice(start..n.min(start + max_length))
}

/// Returns the best of the forms, with the orders that the request leaves open filled in. It
/// looks only at the [`selection_window`].
///
/// # Errors
///
/// Fails if none of several forms suits the series, with the reason that the first does not.
pub fn select(x: &Observed, request: &Request, forms: &[Form], runtime: &Runtime) -> Result<Form> {
    select_form(x, request, forms, Criterion::Bic, runtime)
}

/// Returns the form that is best for forecasts. It may have a drift, which is preferred to a
/// second difference.
pub(crate) fn select_for_forecasts(
    x: &Observed,
    request: &Request,
    runtime: &Runtime,
) -> Result<Form> {
    let criterion = if request.order.is_none() { Criterion::Forecasting } else { Criterion::Bic };
    select_form(x, request, &request.forms_with_drifts(x), criterion, runtime)
}

fn select_form(
    x: &Observed,
    request: &Request,
    forms: &[Form],
    criterion: Criterion,
    runtime: &Runtime,
) -> Result<Form> {
    let window = selection_window(x, request.period);
    let candidates: Vec<_> =
        forms.iter().map(|&form| Candidate { form, effects: &[], bic_penalty: 0.0 }).collect();
    Ok(select_candidate(&window, request, &candidates, criterion, runtime)?.form)
}

/// Returns the best candidate, with the orders that the request leaves open filled in. A
/// candidate that explains the series exactly wins at once.
///
/// # Errors
///
/// Fails if no candidate suits the series, with the reason that the first does not. A lone
/// candidate with no order left open is returned unchecked.
pub fn select_among<'a>(
    x: &Observed,
    request: &Request,
    candidates: &[Candidate<'a>],
    runtime: &Runtime,
) -> Result<Candidate<'a>> {
    select_candidate(x, request, candidates, Criterion::Bic, runtime)
}

fn select_candidate<'a>(
    x: &Observed,
    request: &Request,
    candidates: &[Candidate<'a>],
    criterion: Criterion,
    runtime: &Runtime,
) -> Result<Candidate<'a>> {
    let open = OpenOrders {
        ordinary: request.order.is_none(),
        seasonal: request.selects_seasonal_order(x),
        is_seasonally_adjusted: request.is_seasonally_adjusted,
    };
    if candidates.len() == 1 && !open.ordinary && !open.seasonal {
        return Ok(candidates[0]);
    }

    let mut entrants = Vec::new();
    let mut first_error = None;
    for &candidate in candidates {
        let Form { order, has_mean, has_trend } = candidate.form;
        let n_spare = if entrants.is_empty() { 1 } else { N_SPARE_VALUES };
        let with_effects = x.with_trend_and_effects(has_trend, candidate.effects);
        match sample_for(&with_effects, order, has_mean, n_spare) {
            Ok(sample) if sample.is_exact_fit => return Ok(candidate),
            Ok(sample) => entrants.push(Entrant { candidate, sample }),
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    if entrants.is_empty() {
        return Err(first_error.expect("there is at least one candidate"));
    }
    best_entrant(&entrants, x.values.len(), open, criterion, runtime)
}

/// A candidate that suits the series, with the series standardised for it.
struct Entrant<'a> {
    candidate: Candidate<'a>,
    sample: Sample,
}

/// Compares the entrants at small orders, and returns the winner at its best order.
fn best_entrant<'a>(
    entrants: &[Entrant<'a>],
    n_observations: usize,
    open: OpenOrders,
    criterion: Criterion,
    runtime: &Runtime,
) -> Result<Candidate<'a>> {
    let is_shared = shared_observations(entrants, n_observations);
    let mut families = Vec::new();
    for Entrant { candidate, sample } in entrants {
        let mut family = Family::new(*candidate, sample, &is_shared, criterion, runtime);
        family.try_small_orders(open)?;
        families.push(family);
    }
    let mut winner = families
        .into_iter()
        .min_by(|a, b| a.best_bic().total_cmp(&b.best_bic()))
        .expect("there is at least one entrant");
    winner.try_all_orders(open)?;
    Ok(winner.best_candidate())
}

/// Returns, for each observation, whether it gives an innovation under every entrant.
fn shared_observations(entrants: &[Entrant], n_observations: usize) -> Vec<bool> {
    let mut counts = vec![0; n_observations];
    for entrant in entrants {
        entrant.sample.design.layout.counted_positions().for_each(|t| counts[t] += 1);
    }
    counts.iter().map(|&count| count == entrants.len()).collect()
}

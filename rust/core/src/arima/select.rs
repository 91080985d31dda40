//! Choosing the differencing and the orders by BIC.
//!
//! Likelihoods with different differencing describe different numbers of values. To compare
//! them, each is made conditional on all the values that any of them uses up.

use std::f64::consts::TAU;

use super::Order;
use super::fit::sample_for;
use super::regression::Regression;
use super::sample::Sample;
use super::search::{Estimate, Search};
use crate::numerics::linear::dot;
use crate::series::{Effect, Observed};
use crate::statespace::check_reach;
use crate::{Result, Runtime};

/// The orders of a longer series are chosen from its first so many values, or seasons.
const LONGEST_SELECTION: usize = 5_000;
const SELECTION_SEASONS: usize = 30;
/// Values that any candidate but the first needs beyond one for each coefficient.
const SPARE_VALUES: usize = 5;
/// The orders (p, q) on which the differencing is chosen.
const SMALL_ORDERS: [(usize, usize); 5] = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1)];
/// The further orders tried with the differencing chosen.
const LARGER_ORDERS: [(usize, usize); 13] = [
    (0, 2),
    (3, 0),
    (2, 1),
    (1, 2),
    (0, 3),
    (4, 0),
    (3, 1),
    (2, 2),
    (1, 3),
    (5, 0),
    (4, 1),
    (3, 2),
    (2, 3),
];
/// The seasonal orders (P, Q) tried.
const SEASONAL_ORDERS: [(usize, usize); 6] = [(0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (0, 2)];

/// What is given of a model's form; the rest is selected.
#[derive(Debug, Clone, Copy, Default)]
pub struct Request {
    /// (p, d, q).
    pub order: Option<[usize; 3]>,
    /// (P, D, Q).
    pub seasonal_order: Option<[usize; 3]>,
    /// In fine steps; below 2 there are no seasons.
    pub period: usize,
    pub mean: Option<bool>,
}

/// A model's orders and its deterministic part.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Form {
    pub order: Order,
    pub has_mean: bool,
    /// Whether it has a linear trend among its regressors.
    pub trend: bool,
}

impl Request {
    fn seasonal_choices(&self, x: &Observed) -> bool {
        self.seasonal_order.is_none() && self.period >= 2 && x.steps() >= 2 * self.period + 8
    }

    /// Each differencing allowed, least first, with the given orders or else zeros.
    pub(crate) fn forms(&self, x: &Observed) -> Vec<Form> {
        let [p, given_d, q] = self.order.unwrap_or_default();
        let [seasonal_p, given, seasonal_q] = self.seasonal_order.unwrap_or_default();
        let mut forms = Vec::new();
        for seasonal_d in given..=given + usize::from(self.seasonal_choices(x)) {
            let most = if self.order.is_some() { given_d } else { 2 - seasonal_d.min(1) };
            for d in given_d..=most {
                let order =
                    Order { p, d, q, seasonal_p, seasonal_d, seasonal_q, period: self.period };
                let has_mean = self.mean.unwrap_or(d + seasonal_d == 0);
                forms.push(Form { order, has_mean, trend: false });
            }
        }
        forms
    }
}

/// The values that selection looks at: they begin just before the series first moves.
pub(crate) fn selection_window<'a>(x: &'a Observed, period: usize) -> Observed<'a> {
    let (values, most) = (x.values, LONGEST_SELECTION.max(SELECTION_SEASONS * period));
    let flat = values.windows(2).take_while(|pair| pair[0] == pair[1] || pair[0].is_nan()).count();
    let start = flat.min(values.len().saturating_sub(most));
    x.part(start..values.len().min(start + most))
}

/// The best of the forms, with the orders that the request leaves open filled in.
pub(crate) fn select(
    x: &Observed,
    request: &Request,
    forms: &[Form],
    runtime: &Runtime,
) -> Result<Form> {
    let x = selection_window(x, request.period);
    let candidates: Vec<_> =
        forms.iter().map(|&form| Candidate { form, effects: &[], handicap: 0.0 }).collect();
    Ok(select_among(&x, request, &candidates, runtime)?.form)
}

/// A form with some changes in it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Candidate<'a> {
    pub form: Form,
    pub effects: &'a [Effect],
    /// What is added to its BIC, which does not count the effects.
    pub handicap: f64,
}

/// The best candidate, with the orders that the request leaves open filled in.
pub(crate) fn select_among<'a>(
    x: &Observed,
    request: &Request,
    candidates: &[Candidate<'a>],
    runtime: &Runtime,
) -> Result<Candidate<'a>> {
    let seasonal = request.seasonal_choices(x);
    if candidates.len() == 1 && request.order.is_some() && !seasonal {
        return Ok(candidates[0]);
    }
    let (mut samples, mut first_error) = (Vec::new(), None);
    for (index, candidate) in candidates.iter().enumerate() {
        let (Form { order, has_mean, trend }, spare) =
            (candidate.form, if samples.is_empty() { 1 } else { SPARE_VALUES });
        match sample_for(&x.with(trend, candidate.effects), order, has_mean, spare) {
            Ok(sample) if sample.exact => return Ok(*candidate),
            Ok(sample) => samples.push((index, sample)),
            Err(error) => _ = first_error.get_or_insert(error),
        }
    }
    let mut counted = vec![0; x.values.len()];
    samples
        .iter()
        .flat_map(|(.., sample)| sample.design.layout.positions())
        .for_each(|t| counted[t] += 1);
    let shared: Vec<bool> = counted.iter().map(|&count| count == samples.len()).collect();

    let mut families = Vec::new();
    for &(index, ref sample) in &samples {
        let candidate = candidates[index];
        let (search, mut order) = (Search::new(sample, runtime), candidate.form.order);
        let mut family =
            Family { index, candidate, sample, shared: &shared, search, fitted: Vec::new() };
        if seasonal && order.seasonal_d > 0 {
            order.seasonal_q = 1;
        }
        family.try_order(order)?;
        if request.order.is_none() {
            family.try_ordinary(&SMALL_ORDERS)?;
        }
        if seasonal {
            family.try_seasonal(&SEASONAL_ORDERS[..4])?;
        }
        families.push(family);
    }
    let Some(mut family) = families.into_iter().min_by(|a, b| a.best().1.total_cmp(&b.best().1))
    else {
        return Err(first_error.expect("there is at least one form"));
    };
    if request.order.is_none() {
        family.try_ordinary(&SMALL_ORDERS)?;
        family.try_ordinary(&LARGER_ORDERS)?;
    }
    if seasonal {
        family.try_seasonal(&SEASONAL_ORDERS)?;
    }
    let mut chosen = candidates[family.index];
    chosen.form.order = family.best().0.order;
    Ok(chosen)
}

/// The models that share a differencing, a deterministic part and some effects.
struct Family<'a> {
    index: usize,
    candidate: Candidate<'a>,
    sample: &'a Sample,
    /// Whether each observation has an error in every family.
    shared: &'a [bool],
    search: Search<'a>,
    /// Each estimate with its BIC.
    fitted: Vec<(Estimate, f64)>,
}

impl Family<'_> {
    fn best(&self) -> &(Estimate, f64) {
        self.fitted.iter().min_by(|a, b| a.1.total_cmp(&b.1)).expect("one order is always fitted")
    }

    fn try_ordinary(&mut self, orders: &[(usize, usize)]) -> Result<()> {
        // Beside a fitted change, an undifferenced MA part is drawn to a unit root, under which
        // any change looks certain.
        let plain = self.candidate.effects.is_empty() || self.candidate.form.order.d > 0;
        let mut allowed = orders.iter().filter(|&&(_, q)| plain || q == 0);
        allowed.try_for_each(|&(p, q)| self.try_order(Order { p, q, ..self.best().0.order }))
    }

    fn try_seasonal(&mut self, orders: &[(usize, usize)]) -> Result<()> {
        orders.iter().try_for_each(|&(seasonal_p, seasonal_q)| {
            self.try_order(Order { seasonal_p, seasonal_q, ..self.best().0.order })
        })
    }

    fn try_order(&mut self, order: Order) -> Result<()> {
        let design = &self.sample.design;
        // A short series cannot support many coefficients, nor long lags.
        let too_large = 5 * (order.size() + 1) > design.errors
            || 2 * order.reach()
                > (design.observations() as f64 * design.typical_span()) as usize + order.period
            || check_reach(order.reach()).is_err();
        if !self.fitted.is_empty() && too_large
            || self.fitted.iter().any(|(known, _)| known.order == order)
        {
            return Ok(());
        }
        let neighbour = (!self.fitted.is_empty()).then(|| self.best().0.clone());
        let estimate = self.search.quick(order, neighbour.as_ref())?;
        let bic = self.bic(&estimate).min(f64::INFINITY);
        self.fitted.push((estimate, bic));
        Ok(())
    }

    fn bic(&self, Estimate { order, point, .. }: &Estimate) -> f64 {
        let Sample { design, values, scale, .. } = self.sample;
        let (mut regression, mut errors) =
            (Regression::<f64>::new(design), vec![0.0; design.errors]);
        regression.set_model(&order.model(point).arma());
        regression.residuals(values, &mut errors);
        let variance = dot::<f64, f64>(&errors, &errors) / design.errors as f64;
        let (mut deviance, mut count) =
            (regression.filter.log_determinant() + design.errors as f64, design.errors as f64);
        for (t, error) in design.layout.positions().zip(&errors).filter(|&(t, _)| !self.shared[t]) {
            deviance -= error * error / variance - 2.0 * regression.filter.root_precision(t).ln();
            count -= 1.0;
        }
        deviance += count * ((TAU * variance).ln() + 2.0 * scale.ln());
        let parameters =
            (order.size() + design.regressors.len() - self.candidate.effects.len()) as f64;
        deviance + self.candidate.handicap + parameters * count.max(3.0).ln()
    }
}

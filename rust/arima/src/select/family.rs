//! Trying ARMA orders for one candidate, and scoring each by BIC.

use std::f64::consts::TAU;

use timegrain_base::{Result, Runtime};
use timegrain_numerics::linear::dot;
use timegrain_numerics::polynomial::coefficients_to_partials;
use timegrain_statespace::check_max_lag;

use super::Candidate;
use crate::regression::Regression;
use crate::sample::Sample;
use crate::search::{Estimate, Search};
use crate::{Arima, Order};

/// The numbers of AR and MA coefficients, either ordinary or seasonal.
#[derive(Clone, Copy)]
struct ArmaOrder {
    p: usize,
    q: usize,
}

/// The ordinary orders on which the differencing is chosen.
const SMALL_ORDERS: [ArmaOrder; 5] = [
    ArmaOrder { p: 0, q: 0 },
    ArmaOrder { p: 1, q: 0 },
    ArmaOrder { p: 0, q: 1 },
    ArmaOrder { p: 2, q: 0 },
    ArmaOrder { p: 1, q: 1 },
];
/// With one difference, this is an AR(2) about a level that wanders. Adjusted hours and minutes are
/// often that, and without it the AR(2) about a fixed mean wins, and forecasts a return to that mean.
const CYCLE_ABOUT_LEVEL: ArmaOrder = ArmaOrder { p: 2, q: 1 };
/// The other orders with q ≤ 3 and p + q ≤ 5, which are tried once the differencing is chosen.
const LARGER_ORDERS: [ArmaOrder; 13] = [
    ArmaOrder { p: 0, q: 2 },
    ArmaOrder { p: 3, q: 0 },
    ArmaOrder { p: 2, q: 1 },
    ArmaOrder { p: 1, q: 2 },
    ArmaOrder { p: 0, q: 3 },
    ArmaOrder { p: 4, q: 0 },
    ArmaOrder { p: 3, q: 1 },
    ArmaOrder { p: 2, q: 2 },
    ArmaOrder { p: 1, q: 3 },
    ArmaOrder { p: 5, q: 0 },
    ArmaOrder { p: 4, q: 1 },
    ArmaOrder { p: 3, q: 2 },
    ArmaOrder { p: 2, q: 3 },
];
/// The seasonal orders on which the differencing is chosen.
const SMALL_SEASONAL_ORDERS: [ArmaOrder; 4] = [
    ArmaOrder { p: 0, q: 0 },
    ArmaOrder { p: 1, q: 0 },
    ArmaOrder { p: 0, q: 1 },
    ArmaOrder { p: 1, q: 1 },
];
/// The other seasonal orders with P + Q ≤ 2, which are tried once the differencing is chosen.
const LARGER_SEASONAL_ORDERS: [ArmaOrder; 2] = [ArmaOrder { p: 2, q: 0 }, ArmaOrder { p: 0, q: 2 }];

/// An order is tried only if there are this many innovations for each of its coefficients, and
/// for the variance.
const INNOVATIONS_PER_PARAMETER: usize = 5;
/// The BIC's penalty takes the sample size as at least this, so that a parameter always costs
/// more than 1.
const MIN_PENALTY_SAMPLE_SIZE: f64 = 3.0;

/// A partial autocorrelation within this over the sample size of 1 or -1 is as good as a unit root,
/// since the filter would not forget its start within the series.
const UNIT_ROOT_MARGIN: f64 = 2.0;

/// What a model for forecasts pays if its slope wanders, and so carries the latest one on. Errors on
/// the yearly M3 series fall as this rises to 16, and are nearly level beyond. It costs a short
/// series whose slope does wander up to a seventh in error.
const WANDERING_SLOPE_PENALTY: f64 = 16.0;
/// A slope wanders if an innovation still adds more than this share of itself to each step, so many
/// steps later, as under an AR coefficient above 0.8 for the differences. Without this rule such a
/// model would take the second difference's place.
const GREATEST_KEPT_SLOPE: f64 = 0.4;
const SLOPE_LAG: usize = 4;

/// How orders are scored.
#[derive(Clone, Copy)]
pub(super) enum Criterion {
    /// By BIC.
    Bic,
    /// By BIC, with more to pay for what forecasts badly.
    Forecasting,
}

/// Which orders selection may choose.
#[derive(Clone, Copy)]
pub(super) struct OpenOrders {
    /// Whether p and q are open.
    pub ordinary: bool,
    /// Whether P and Q are open.
    pub seasonal: bool,
    /// Whether seasons were taken out. The MA part may then have no unit root, other than one that
    /// undoes a difference.
    pub is_seasonally_adjusted: bool,
}

/// An order that has been tried.
struct Fitted {
    estimate: Estimate,
    bic: f64,
}

/// The models that share a candidate's differencing, deterministic part and effects.
pub(super) struct Family<'a, 'effects> {
    candidate: Candidate<'effects>,
    sample: &'a Sample,
    /// Whether each observation gives an innovation in every family.
    is_shared: &'a [bool],
    criterion: Criterion,
    search: Search<'a>,
    fitted: Vec<Fitted>,
}

impl<'a, 'effects> Family<'a, 'effects> {
    /// Starts a family with no order tried. Its BIC counts the observations that `is_shared` marks.
    pub fn new(
        candidate: Candidate<'effects>,
        sample: &'a Sample,
        is_shared: &'a [bool],
        criterion: Criterion,
        runtime: &'a Runtime<'a>,
    ) -> Self {
        let search = Search::new(sample, runtime);
        Self { candidate, sample, is_shared, criterion, search, fitted: Vec::new() }
    }

    /// Tries the candidate's order, and then the small orders on which families are compared.
    pub fn try_small_orders(&mut self, open: OpenOrders) -> Result<()> {
        let mut first_order = self.candidate.form.order;
        // A stable seasonal pattern needs a seasonal MA term to offset its seasonal difference.
        if open.seasonal && first_order.seasonal_d > 0 {
            first_order.seasonal_q = 1;
        }
        self.try_order(first_order)?;
        if open.ordinary {
            self.try_ordinary(&SMALL_ORDERS, open)?;
            if open.is_seasonally_adjusted && first_order.d == 1 {
                self.try_ordinary(&[CYCLE_ABOUT_LEVEL], open)?;
            }
        }
        if open.seasonal {
            self.try_seasonal(&SMALL_SEASONAL_ORDERS)?;
        }
        Ok(())
    }

    /// Tries every ordinary order beside the best seasonal one so far, and then the reverse.
    pub fn try_all_orders(&mut self, open: OpenOrders) -> Result<()> {
        if open.ordinary {
            self.try_ordinary(&SMALL_ORDERS, open)?;
            self.try_ordinary(&LARGER_ORDERS, open)?;
        }
        if open.seasonal {
            self.try_seasonal(&SMALL_SEASONAL_ORDERS)?;
            self.try_seasonal(&LARGER_SEASONAL_ORDERS)?;
        }
        Ok(())
    }

    /// Returns the lowest BIC so far.
    pub fn best_bic(&self) -> f64 {
        self.best().bic
    }

    /// Returns the candidate with the best order so far.
    pub fn best_candidate(&self) -> Candidate<'effects> {
        let mut candidate = self.candidate;
        candidate.form.order = self.best_order();
        candidate
    }

    fn best(&self) -> &Fitted {
        self.fitted.iter().min_by(|a, b| a.bic.total_cmp(&b.bic)).expect("an order has been tried")
    }

    fn best_order(&self) -> Order {
        self.best().estimate.order
    }

    /// Tries each of these ordinary orders beside the best seasonal one.
    fn try_ordinary(&mut self, orders: &[ArmaOrder], open: OpenOrders) -> Result<()> {
        // Beside a fitted change, an undifferenced MA part is drawn to a unit root, under which
        // any change looks significant.
        let allows_ma = self.candidate.effects.is_empty() || self.candidate.form.order.d > 0;
        for &ArmaOrder { p, q } in orders {
            if allows_ma || q == 0 {
                self.try_order(Order { p, q, ..self.best_order() })?;
            }
            if open.is_seasonally_adjusted
                && let Some(latest) = self.fitted.last_mut()
                && has_ma_unit_root(&latest.estimate, self.sample.design.n_innovations)
            {
                latest.bic = f64::INFINITY;
            }
        }
        Ok(())
    }

    /// Tries each of these seasonal orders beside the best ordinary one.
    fn try_seasonal(&mut self, orders: &[ArmaOrder]) -> Result<()> {
        for &ArmaOrder { p, q } in orders {
            self.try_order(Order { seasonal_p: p, seasonal_q: q, ..self.best_order() })?;
        }
        Ok(())
    }

    /// Fits and scores an order, unless it has been tried or is too large. The first order is
    /// always fitted.
    fn try_order(&mut self, order: Order) -> Result<()> {
        let mut neighbour = None;
        if !self.fitted.is_empty() {
            let is_tried = self.fitted.iter().any(|fitted| fitted.estimate.order == order);
            if is_tried || self.is_too_large(order) {
                return Ok(());
            }
            neighbour = Some(self.best().estimate.clone());
        }
        let estimate = self.search.coarse_maximum(order, neighbour.as_ref())?;
        // The minimum turns NaN into infinity, so that an undefined likelihood never wins.
        let bic = self.bic(&estimate).min(f64::INFINITY);
        self.fitted.push(Fitted { estimate, bic });
        Ok(())
    }

    /// Returns whether an order has more coefficients or longer lags than the series can support.
    fn is_too_large(&self, order: Order) -> bool {
        let design = &self.sample.design;
        let n_steps = (design.n_observations() as f64 * design.typical_span()) as usize;
        INNOVATIONS_PER_PARAMETER * (order.n_coefficients() + 1) > design.n_innovations
            || 2 * order.max_lag() > n_steps + order.period
            || check_max_lag(order.max_lag()).is_err()
    }

    /// Returns the BIC of the shared observations given the others, with the candidate's penalty.
    fn bic(&self, estimate: &Estimate) -> f64 {
        let Sample { design, values, scale, .. } = self.sample;
        let mut regression = Regression::<f64>::new(design);
        let mut residuals = vec![0.0; design.n_innovations];
        regression.set_model(&estimate.order.model(&estimate.params).arma());
        regression.residuals(values, &mut residuals);
        let variance = dot::<f64, f64>(&residuals, &residuals) / design.n_innovations as f64;

        // Start from the deviance of all the innovations, and take out those that are not shared.
        let mut deviance = regression.filter.log_determinant() + design.n_innovations as f64;
        let mut n_shared = design.n_innovations as f64;
        for (t, residual) in design.layout.counted_positions().zip(&residuals) {
            if !self.is_shared[t] {
                let log_precision = 2.0 * regression.filter.root_precision(t).ln();
                deviance -= residual * residual / variance - log_precision;
                n_shared -= 1.0;
            }
        }
        deviance += n_shared * ((TAU * variance).ln() + 2.0 * scale.ln());

        let n_parameters = estimate.order.n_coefficients() + design.regressors.len()
            - self.candidate.effects.len();
        let size_penalty = n_parameters as f64 * n_shared.max(MIN_PENALTY_SAMPLE_SIZE).ln();
        let bic = deviance + self.candidate.bic_penalty + size_penalty;
        match self.criterion {
            Criterion::Bic => bic,
            Criterion::Forecasting => bic + forecasting_penalty(estimate, n_parameters, n_shared),
        }
    }
}

/// Returns AICc's correction for a short series, and any penalty for a slope that wanders.
fn forecasting_penalty(estimate: &Estimate, n_parameters: usize, n_values: f64) -> f64 {
    let with_variance = (n_parameters + 1) as f64;
    let spare = (n_values - with_variance - 1.0).max(1.0);
    let correction = 2.0 * with_variance * (with_variance + 1.0) / spare;
    if has_wandering_slope(estimate) { correction + WANDERING_SLOPE_PENALTY } else { correction }
}

/// Returns whether there is a second ordinary difference, or an ARMA part that stands in for one.
fn has_wandering_slope(estimate: &Estimate) -> bool {
    let Arima { ar, d, ma, .. } = estimate.order.model(&estimate.params).invertible();
    let psi = Arima { ar, d, ma, ..Arima::default() }.psi_weights(SLOPE_LAG + 1);
    d > 1 || psi.is_ok_and(|psi| psi[SLOPE_LAG] - psi[SLOPE_LAG - 1] > GREATEST_KEPT_SLOPE)
}

/// Returns whether the ordinary MA part has a unit root, other than one that undoes a difference.
fn has_ma_unit_root(estimate: &Estimate, n_innovations: usize) -> bool {
    let limit = 1.0 - UNIT_ROOT_MARGIN / n_innovations as f64;
    let model = estimate.order.model(&estimate.params).invertible();
    let mut partials: Vec<f64> = model.ma.iter().map(|coefficient| -coefficient).collect();
    coefficients_to_partials(&mut partials, |partial| partial);
    // A first partial of 1 is a root at frequency zero.
    let undoes_difference = |lag: usize, partial: f64| lag == 1 && partial > 0.0 && model.d > 0;
    (1..)
        .zip(partials)
        .any(|(lag, partial)| partial.abs() > limit && !undoes_difference(lag, partial))
}

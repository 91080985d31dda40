//! One differencing and one deterministic part, within which noise models are fitted.

use timegrain_arima::Order;
use timegrain_arima::fit::sample_for;
use timegrain_arima::likelihood::Likelihood;
use timegrain_arima::refit::{DRAW_TOLERANCE, Refitter};
use timegrain_arima::regression::Regression;
use timegrain_arima::sample::{Design, Sample};
use timegrain_arima::select::Form;
use timegrain_base::Result;
use timegrain_numerics::linear::dot;
use timegrain_series::Observed;
use timegrain_statespace::EvenFilter;

use super::precision::Precision;
use super::problem::Problem;
use super::solution::Solution;
use crate::effect::Shape;

/// So many values must remain beyond one for each coefficient of the noise and the regression.
pub(super) const SPARE_VALUES: usize = 3;

/// A search stops at so many effects, lone spikes apart.
const MOST_EFFECTS: usize = 200;
/// Each effect, and each spike, must leave so many innovations.
const VALUES_PER_EFFECT: usize = 4;
/// A larger order is tried only if the residuals' portmanteau statistic over so many lags, times
/// the margin, would pay for its coefficients.
const PORTMANTEAU_LAGS: usize = 8;
const PORTMANTEAU_MARGIN: f64 = 1.3;

/// A problem laid out for the filter of one form.
pub(super) struct Frame<'a> {
    pub problem: &'a Problem<'a>,
    /// The form, with the simplest of `orders`.
    pub form: Form,
    /// The orders that its noise may have. They share its differencing.
    orders: Vec<Order>,
    pub design: Design,
    /// The first innovations, which a form with more differences would not have.
    pub n_skipped: usize,
}

impl<'a> Frame<'a> {
    /// `most_lost` is the most values that any rival form loses to differencing.
    ///
    /// # Errors
    ///
    /// Fails if the series is too short for the first of the orders, or its regressors collinear.
    pub fn new(
        problem: &'a Problem<'a>,
        form: Form,
        mut orders: Vec<Order>,
        most_lost: usize,
    ) -> Result<Self> {
        let form = Form { order: orders[0], ..form };
        let design = sample(problem.x, form)?.design;
        let n_free = design.n_innovations - design.regressors.len();
        orders.retain(|order| *order == form.order || 4 * order.n_coefficients() <= n_free);
        let n_skipped =
            (most_lost - form.order.differencing().degree()).min(design.n_innovations - 1);
        Ok(Self { problem, form, orders, design, n_skipped })
    }

    /// Whether a straight line makes no difference to it. If one does, a ramp would stand in for it.
    pub fn is_sloped(&self) -> bool {
        let Form { order, has_mean, has_trend } = self.form;
        has_trend || order.d + order.seasonal_d + usize::from(has_mean) >= 2
    }

    /// The most effects that a solution may have.
    pub fn most_effects(&self) -> usize {
        MOST_EFFECTS.min(self.most_spikes())
    }

    /// The number of spikes beyond which no more are sought.
    pub fn most_spikes(&self) -> usize {
        self.design.n_innovations / VALUES_PER_EFFECT
    }

    /// Whether effects of this shape are sought in this form.
    pub fn allows(&self, shape: Shape) -> bool {
        let Problem { kinds, request, .. } = self.problem;
        match shape {
            Shape::Step | Shape::Transition(_) => kinds.level,
            Shape::Ramp => kinds.trend && (self.is_sloped() || request.order.is_some()),
            Shape::Hold(_) | Shape::Fade(_) => kinds.spike,
        }
    }

    /// The innovations, less one for each coefficient of a solution.
    pub fn degrees_of_freedom(&self, solution: &Solution) -> f64 {
        let n_coefficients =
            self.design.regressors.len() + solution.params.len() + solution.effects.len();
        self.design.n_innovations.saturating_sub(n_coefficients).max(1) as f64
    }

    /// The adjusted series as the likelihood takes it, unless it has no noise.
    pub fn adjusted_sample(&self, solution: &Solution) -> Option<Sample> {
        let values = solution.adjusted(self.problem.x);
        let x = Observed { values: &values, ..self.problem.x.slice(0..values.len()) };
        let sample = sample(&x, self.form).ok()?;
        self.has_noise(&sample).then_some(sample)
    }

    /// The series to which the noise's coefficients are fitted, unless there is no noise.
    ///
    /// Gaps and weights rule out the filter's fast path, and a fit takes hundreds of passes. So the
    /// residuals under the present coefficients are coloured again, as an even series with neither.
    /// Fitting that moves the coefficients until the residuals are uncorrelated.
    fn noise_sample(&self, solution: &Solution) -> Option<Sample> {
        let x = self.problem.x;
        if self.design.layout.is_even() || !x.timing.is_fine() {
            return self.adjusted_sample(solution);
        }
        let model = solution.arma();
        let mut values = Precision::new(&self.design, &model).residuals(solution.adjusted(x));
        EvenFilter::exact(&model, values.len()).colour(&mut values);
        let sample = sample_for(&Observed::fine(&values), Order::default(), false, 1).ok()?;
        self.has_noise(&sample).then_some(sample)
    }

    fn has_noise(&self, sample: &Sample) -> bool {
        !sample.is_exact_fit && sample.scale > self.problem.texture.rounding
    }

    /// Moves the noise's coefficients to the nearest maximum, with the effects held as they are.
    /// Returns by how much that lowers the deviance.
    pub fn refit(&self, solution: &mut Solution) -> f64 {
        let Some(sample) = self.noise_sample(solution) else {
            let is_white = solution.params.iter().all(|&param| param == 0.0);
            solution.params.fill(0.0);
            return if is_white { 0.0 } else { f64::INFINITY };
        };
        let order = solution.form.order;
        let before = Likelihood::<f64>::new(&sample.design).loss_at(
            order,
            &solution.params,
            &sample.columns(),
        );
        let after = climb(&sample, order, &mut solution.params);
        2.0 * sample.design.n_innovations as f64 * (before - after).max(0.0)
    }

    /// Chooses the noise's order by BIC and fits it, with the effects held as they are.
    pub fn select_order(&self, solution: &mut Solution) {
        let Some(sample) = self.noise_sample(solution) else {
            *solution = solution.in_frame_of(self.form);
            return;
        };
        let n = sample.design.n_innovations as f64;
        let first_order = solution.form.order;
        let first_params = solution.params.clone();
        let mut least_bic = f64::INFINITY;
        let mut most_gain = f64::INFINITY;
        for &order in &self.orders {
            let n_more = order.n_coefficients().saturating_sub(solution.params.len());
            if n.ln() * n_more as f64 > most_gain {
                continue;
            }
            let mut params = if order == first_order {
                first_params.clone()
            } else {
                with_moving_average(order, solution)
            };
            let bic = 2.0 * n * climb(&sample, order, &mut params) + n.ln() * params.len() as f64;
            if bic < least_bic {
                least_bic = bic;
                solution.form.order = order;
                solution.params = params;
                most_gain = PORTMANTEAU_MARGIN * portmanteau(&sample, solution);
            }
        }
    }
}

/// A start for this order, with the moving average that a solution has.
fn with_moving_average(order: Order, solution: &Solution) -> Vec<f64> {
    let mut params = order.embed(solution.form.order, &solution.params);
    params[order.ar_part()].fill(0.0);
    params
}

/// Box and Pierce's statistic of the residuals, which is about the most that further coefficients
/// could lower the deviance by.
fn portmanteau(sample: &Sample, solution: &Solution) -> f64 {
    let mut regression = Regression::<f64>::new(&sample.design);
    regression.set_model(&solution.arma());
    let mut residuals = vec![0.0; sample.design.n_innovations];
    regression.residuals(&sample.values, &mut residuals);
    let product = |lag: usize| dot::<f64, f64>(&residuals, &residuals[lag.min(residuals.len())..]);
    let squared_products: f64 = (1..=PORTMANTEAU_LAGS).map(|lag| product(lag).powi(2)).sum();
    residuals.len() as f64 * squared_products / product(0).powi(2)
}

fn sample(x: &Observed, form: Form) -> Result<Sample> {
    sample_for(
        &x.with_trend_and_effects(form.has_trend, &[]),
        form.order,
        form.has_mean,
        SPARE_VALUES,
    )
}

/// Returns the loss at the maximum. If the climb fails, the parameters stay and it is infinite.
fn climb(sample: &Sample, order: Order, params: &mut [f64]) -> f64 {
    let mut refitter = Refitter::<f64>::new(order, &sample.design, DRAW_TOLERANCE);
    if params.is_empty() {
        return refitter.likelihood.loss_at(order, params, &sample.columns());
    }
    let mut moved = params.to_vec();
    let loss = refitter.refit(&sample.columns(), &mut moved);
    if !loss.is_finite() || order.model(&moved).validate().is_err() {
        return f64::INFINITY;
    }
    order.make_invertible(&mut moved);
    params.copy_from_slice(&moved);
    loss
}

//! Choosing the orders by BIC.
//!
//! Likelihoods with different d describe different numbers of values. To compare them, each is
//! made conditional on the first two observations.

use std::f64::consts::TAU;

use super::Order;
use super::estimate::{Estimate, estimate};
use super::filter::{Filter, entry};
use super::fit::sample_for;
use super::likelihood::{Likelihood, loglike};
use super::sample::Sample;
use crate::numerics::linear::{dot, subtract_multiple};
use crate::{Result, Runtime};

const MOST_DIFFERENCES: usize = 2;
/// The orders of a longer series are chosen from its first so many values.
const LONGEST_SELECTION: usize = 20_000;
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
/// What a step counts for in BIC: its size and its date.
const STEP_PARAMETERS: f64 = 2.0;

/// The models that share a differencing, a mean and perhaps a step.
struct Family {
    d: usize,
    sample: Sample,
    step: Option<Vec<f64>>,
    /// Each estimate with its BIC.
    fitted: Vec<(Estimate, f64)>,
}

/// The best order, and whether it has a mean. `forms` lists the pairs of d and mean to try;
/// each is tried without a step and with one at each of `steps`.
pub(crate) fn select(
    x: &[f64],
    forms: &[(usize, bool)],
    steps: &[usize],
    runtime: &Runtime,
) -> Result<(Order, bool)> {
    let x = selection_window(x);
    let (mut families, mut first_error) = (Vec::new(), None);
    for &(d, has_mean) in forms {
        match sample_for(x, Order { p: 0, d, q: 0 }, has_mean, 1 + MOST_DIFFERENCES - d) {
            Ok(sample) => {
                for step in [None].into_iter().chain(steps.iter().map(Some)) {
                    let mut family = Family::new(d, sample.clone(), step.copied());
                    family.try_orders(&SMALL_ORDERS, runtime)?;
                    families.push(family);
                }
            }
            Err(error) => _ = first_error.get_or_insert(error),
        }
    }
    let Some(mut family) = families.into_iter().min_by(|a, b| a.best().1.total_cmp(&b.best().1))
    else {
        return Err(first_error.expect("there is at least one form"));
    };
    family.try_orders(&LARGER_ORDERS, runtime)?;
    Ok((family.best().0.order, family.sample.design.constant))
}

/// The values that selection looks at: they begin just before the series first moves.
pub(crate) fn selection_window(x: &[f64]) -> &[f64] {
    let flat = x.windows(2).take_while(|pair| pair[0] == pair[1]).count();
    let rest = &x[flat.min(x.len().saturating_sub(LONGEST_SELECTION))..];
    &rest[..rest.len().min(LONGEST_SELECTION)]
}

impl Family {
    fn new(d: usize, mut sample: Sample, position: Option<usize>) -> Self {
        let step = position.map(|position| {
            let mut step = Vec::new();
            sample.design.step(position as f64, &mut step);
            // Starting points are estimated from the series, which must not hold the step.
            let size = dot::<f64, f64>(&step, &sample.values) / dot::<f64, f64>(&step, &step);
            subtract_multiple(&mut sample.values, size, &step);
            step
        });
        Self { d, sample, step, fitted: Vec::new() }
    }

    fn best(&self) -> &(Estimate, f64) {
        self.fitted.iter().min_by(|a, b| a.1.total_cmp(&b.1)).expect("white noise is always fitted")
    }

    fn try_orders(&mut self, orders: &[(usize, usize)], runtime: &Runtime) -> Result<()> {
        let columns = self.sample.columns(self.step.as_deref().as_slice());
        for &(p, q) in orders {
            // A short series cannot support many coefficients.
            if p + q > 0 && 5 * (p + q + 1) > self.sample.design.length {
                continue;
            }
            let order = Order { p, d: self.d, q };
            let nested =
                self.fitted.iter().rev().filter_map(|(smaller, _)| smaller.embedded_in(order));
            let estimate = estimate(order, &columns, &nested.take(2).collect::<Vec<_>>(), runtime)?;
            let bic = self.bic(&estimate, &columns);
            self.fitted.push((estimate, if bic.is_nan() { f64::INFINITY } else { bic }));
        }
        Ok(())
    }

    fn bic(&self, estimate: &Estimate, columns: &[&[f64]]) -> f64 {
        let Sample { design, values, scale, .. } = &self.sample;
        let mut likelihood = Likelihood::<f64>::new(design.length);
        let whole = loglike(
            likelihood.at(estimate.order, &estimate.point, columns) + scale.ln(),
            design.length,
        );

        let given = MOST_DIFFERENCES - self.d;
        let mut head = values[..given].to_vec();
        for (column, coefficient) in columns.iter().zip(likelihood.coefficients()) {
            (0..given).for_each(|t| head[t] -= coefficient * entry(column, t));
        }
        let (filter, mut errors) =
            (Filter::<f64>::exact(&likelihood.model, given), vec![0.0; given]);
        filter.whiten(&head, &mut errors);
        let variance = likelihood.innovation_variance();
        let log_density = |(t, error): (usize, &f64)| {
            (filter.root_precision(t) / scale).ln()
                - 0.5 * ((TAU * variance).ln() + error * error / variance)
        };
        let conditional = whole - errors.iter().enumerate().map(log_density).sum::<f64>();

        let step = if self.step.is_some() { STEP_PARAMETERS } else { 0.0 };
        let parameters = (estimate.order.size() + design.regressors.len()) as f64 + step;
        parameters * ((design.length - given) as f64).ln() - 2.0 * conditional
    }
}

impl Estimate {
    /// This estimate as a point of a larger order, if it is one.
    fn embedded_in(&self, order: Order) -> Option<Vec<f64>> {
        let (ar, ma) = self.point.split_at(self.order.p);
        (ar.len() <= order.p && ma.len() <= order.q).then(|| {
            let mut point = vec![0.0; order.size()];
            point[..ar.len()].copy_from_slice(ar);
            point[order.p..][..ma.len()].copy_from_slice(ma);
            point
        })
    }
}

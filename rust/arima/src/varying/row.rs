//! The AR coefficients of one observation, given its span and those before it.
//!
//! They form the combination of observations that the fine AR polynomial φ divides. That is the
//! combination which comes to zero for every solution of φ(B) z = 0.

use timegrain_base::real::{Field, broadcast};
use timegrain_numerics::extended::{Extended, rounded};
use timegrain_numerics::linear::{short_dot, subtract_multiple};
use timegrain_numerics::polynomial::{divide, multiply};
use timegrain_series::How;

/// An earlier observation adds nothing if the more recent ones leave no more than this share of it.
const DEPENDENT_SHARE: f64 = 2e-15;
/// There is no AR row if the earlier observations leave more than this share of the last one.
const MAX_UNEXPLAINED_SHARE: f64 = 1e-10;
/// A vector this short counts as zero, as when a solution underflows over a long span.
const NEGLIGIBLE_LENGTH: f64 = 1e-100;

/// One observation's AR part, and the moving average that it leaves.
pub(super) struct ArRow {
    /// The coefficients of the earlier observations, from lag 1.
    pub coefficients: Vec<f64>,
    /// The weights that remain on the fine innovations, from the newest back.
    pub innovation_weights: Vec<f64>,
}

/// A linear combination of the observations in a run.
struct Combination {
    /// Its value for a solution of the AR equation, in terms of that solution's first values.
    response: Vec<Extended>,
    /// The coefficient of each observation, from the latest back.
    coefficients: Vec<Extended>,
}

/// Returns the AR row of the last of these spans, or `None` if it has none. The fine polynomials
/// run from degree 0 up, and there is one span for each term of `fine_ar`.
pub(super) fn ar_row(
    fine_ar: &[Extended],
    fine_ma: &[f64],
    spans: &[usize],
    how: How,
) -> Option<ArRow> {
    let combination = vanishing_combination(observe_solutions(fine_ar, spans, how))?;
    let quotient = divide_combination(&combination, fine_ar, spans, how);
    let innovation_weights = multiply(&quotient, &broadcast(fine_ma), 1);
    Some(ArRow {
        // Subtracting from zero, unlike negating, never gives a negative zero.
        coefficients: combination[1..].iter().map(|term| 0.0 - term.high).collect(),
        innovation_weights: rounded(&innovation_weights),
    })
}

/// Returns the weight that an observation gives to one step of its span.
fn step_weight(how: How, step: usize, span: usize) -> Extended {
    let numerator = if how.reads(step, span) { 1.0 } else { 0.0 };
    let denominator = if how == How::Mean { span as f64 } else { 1.0 };
    Extended::of(numerator) / Extended::of(denominator)
}

/// Returns the vector of this length that is 1 at `index` and 0 elsewhere.
fn unit_vector(length: usize, index: usize) -> Vec<Extended> {
    (0..length).map(|i| Extended::of(if i == index { 1.0 } else { 0.0 })).collect()
}

/// Returns each span's observation of a solution of the AR equation, in terms of that solution's
/// first values.
fn observe_solutions(fine_ar: &[Extended], spans: &[usize], how: How) -> Vec<Vec<Extended>> {
    let degree = fine_ar.len() - 1;
    if degree == 0 {
        return vec![Vec::new(); spans.len()];
    }
    let mut fine_value = unit_vector(degree, 0);
    let mut responses = Vec::new();
    for &span in spans {
        let mut response = vec![Extended::zero(); degree];
        for step in 0..span {
            subtract_multiple(&mut response, -step_weight(how, step, span), &fine_value);
            // Move on one step. The AR equation rewrites the term that passes the first values.
            let carried = std::mem::replace(&mut fine_value[degree - 1], Extended::zero());
            fine_value.rotate_right(1);
            for (entry, &term) in fine_value.iter_mut().rev().zip(&fine_ar[1..]) {
                *entry -= term * carried;
            }
        }
        responses.push(response);
    }
    responses
}

/// Returns the coefficients, from the latest observation back, of a combination whose response is
/// zero and whose first coefficient is 1. Returns `None` if there is none.
fn vanishing_combination(mut responses: Vec<Vec<Extended>>) -> Option<Vec<Extended>> {
    let n_lags = responses.len() - 1;
    let mut observation_at = |lag: usize| Combination {
        response: std::mem::take(&mut responses[n_lags - lag]),
        coefficients: unit_vector(n_lags + 1, lag),
    };

    // Gram-Schmidt runs from the most recent lag back, so that a shorter row is preferred.
    let mut basis = Vec::new();
    for lag in 1..=n_lags {
        let mut earlier = observation_at(lag);
        let full_length = earlier.length();
        earlier.project_out(&basis);
        if earlier.length() > DEPENDENT_SHARE * full_length + NEGLIGIBLE_LENGTH {
            basis.push(earlier);
        }
    }

    let mut latest = observation_at(0);
    let full_length = latest.length();
    latest.project_out(&basis);
    if latest.length() > MAX_UNEXPLAINED_SHARE * full_length + NEGLIGIBLE_LENGTH {
        return None;
    }
    Some(latest.coefficients)
}

impl Combination {
    /// Returns the Euclidean length of the response.
    fn length(&self) -> f64 {
        short_dot(&self.response, &self.response).high.sqrt()
    }

    /// Subtracts the projection on an orthogonal basis. A second pass removes the rounding that
    /// the first leaves behind.
    fn project_out(&mut self, basis: &[Self]) {
        for other in basis.iter().chain(basis) {
            let projection = short_dot(&self.response, &other.response)
                / short_dot(&other.response, &other.response);
            subtract_multiple(&mut self.response, projection, &other.response);
            subtract_multiple(&mut self.coefficients, projection, &other.coefficients);
        }
    }
}

/// Writes a combination of observations as a polynomial in the fine steps, and returns its
/// quotient by the fine AR polynomial.
fn divide_combination(
    combination: &[Extended],
    fine_ar: &[Extended],
    spans: &[usize],
    how: How,
) -> Vec<Extended> {
    let mut polynomial = Vec::new();
    for (&span, &coefficient) in spans.iter().rev().zip(combination) {
        polynomial.extend((0..span).rev().map(|step| coefficient * step_weight(how, step, span)));
    }
    while polynomial.last().is_some_and(|last| last.is_zero()) {
        polynomial.pop();
    }

    // A coefficient that has underflowed leaves a polynomial shorter than its quotient.
    let degree = fine_ar.len() - 1;
    let has_underflowed = degree > 0 && combination[1..].iter().all(|term| term.is_zero());
    let quotient_length = if has_underflowed {
        spans[degree] + spans[degree - 1]
    } else {
        polynomial.len().saturating_sub(degree).max(1)
    };
    divide(&polynomial, fine_ar, 1, quotient_length)
}

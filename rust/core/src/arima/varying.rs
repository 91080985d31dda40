//! The ARMA model, with coefficients that vary in time, of a process seen over unequal spans
//! (Jordà and Marcellino, Propositions 1 and 2).

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::Arima;
use crate::error::require;
use crate::numerics::extended::{Extended, rounded};
use crate::numerics::linear::{inner, subtract_multiple};
use crate::numerics::polynomial::{divide, multiply, trimmed};
use crate::numerics::real::{Field, broadcast};
use crate::series::{How, Timing};
use crate::{Error, Result, Runtime};

/// An observation that earlier ones explain up to this share adds nothing to them.
const DEPENDENT: f64 = 2e-15;
/// The share of an observation that earlier ones may leave unexplained.
const UNEXPLAINED: f64 = 1e-10;
const MOST_WORK: f64 = 2e10;

/// x[t] = Σ ar[t][i] x[t-1-i] + e[t] + Σ ma[t][j] e[t-1-j], where e[t] has variance `sigma2[t]`.
/// Each row of `ar` and `ma` is NaN if its past is too short, or its span is 0.
#[derive(Debug, Clone)]
pub struct VaryingArma {
    pub ar: Vec<Vec<f64>>,
    pub ma: Vec<Vec<f64>>,
    pub sigma2: Vec<f64>,
}

/// An AR row, and the weights that it leaves on the fine innovations, from the newest back.
struct Row {
    ar: Vec<f64>,
    weights: Vec<f64>,
}

impl Arima {
    /// The AR rows include the differencing, which no longer factors out.
    pub fn aggregate_uneven(&self, timing: &Timing, runtime: &Runtime) -> Result<VaryingArma> {
        let (ar, ma) = (self.integrated_ar_polynomial(), self.ma_polynomial());
        let (fine, order): (Vec<Extended>, _) = (broadcast(trimmed(&ar)), ar.len() - 1);
        let kept: Vec<usize> = (0..timing.spans.len()).filter(|&t| timing.spans[t] > 0).collect();
        let spans: Vec<usize> = kept.iter().map(|&t| timing.spans[t]).collect();
        let work =
            (spans.iter().sum::<usize>() * fine.len()) as f64 * (fine.len() + ma.len()) as f64;
        require!(work <= MOST_WORK, "the spans are too many or too long for a model of this order");
        let mut known = HashMap::new();
        for (t, window) in spans.windows(fine.len()).enumerate() {
            runtime.check()?;
            if let Entry::Vacant(entry) = known.entry(window) {
                entry.insert(row(&fine, trimmed(&ma), window, timing.how).ok_or_else(|| {
                    Error::Input(format!(
                        "the system for observation {} is singular: with spans {window:?}, no \
                         combination of the {} before it removes the AR part",
                        kept[t + fine.len() - 1],
                        fine.len() - 1
                    ))
                })?);
            }
        }
        let rows: Vec<&Row> = spans.windows(fine.len()).map(|window| &known[window]).collect();
        let (ma, variances) = innovations(&rows, spans.get(fine.len() - 1..).unwrap_or_default());

        let (n, width) = (timing.spans.len(), ma.iter().map(Vec::len).max().unwrap_or(0));
        let blank = |width| vec![vec![f64::NAN; width]; n];
        let mut model =
            VaryingArma { ar: blank(order), ma: blank(width), sigma2: vec![f64::NAN; n] };
        for (i, &t) in kept.iter().skip(fine.len() - 1).enumerate() {
            for (target, source) in [(&mut model.ar[t], &rows[i].ar), (&mut model.ma[t], &ma[i])] {
                target.fill(0.0);
                target[..source.len()].copy_from_slice(source);
            }
            model.sigma2[t] = self.sigma2 * variances[i];
        }
        Ok(model)
    }
}

/// The row for the last of these spans: the combination of observations that the fine AR
/// polynomial divides. `None` if there is none.
fn row(fine: &[Extended], ma: &[f64], spans: &[usize], how: How) -> Option<Row> {
    let order = fine.len() - 1;
    let weight = |step: usize, span: usize| {
        Extended::of(f64::from(how.reads(step, span)))
            / Extended::of(if how == How::Mean { span as f64 } else { 1.0 })
    };
    // Each observation of a solution of the AR equation, in terms of its first values.
    let mut value: Vec<Extended> = (0..order).map(|i| Extended::of(f64::from(i == 0))).collect();
    let mut readings = Vec::new();
    for &span in spans {
        let mut reading = vec![Extended::zero(); order];
        for step in (0..span).take_while(|_| order > 0) {
            subtract_multiple(&mut reading, -weight(step, span), &value);
            let last = std::mem::replace(&mut value[order - 1], Extended::zero());
            value.rotate_right(1);
            value.iter_mut().rev().zip(&fine[1..]).for_each(|(entry, &c)| *entry -= c * last);
        }
        readings.push(reading);
    }

    // Gram-Schmidt from the latest back, so that a shorter row is preferred.
    let mut basis: Vec<(Vec<Extended>, Vec<Extended>)> = Vec::new();
    let mut combination = Vec::new();
    for lag in (1..=order).chain([0]) {
        let mut reading = std::mem::take(&mut readings[order - lag]);
        combination = (0..=order).map(|i| Extended::of(f64::from(i == lag))).collect();
        let before = inner(&reading, &reading).high.sqrt();
        for (other, other_combination) in basis.iter().chain(&basis) {
            let share = inner(&reading, other) / inner(other, other);
            subtract_multiple(&mut reading, share, other);
            subtract_multiple(&mut combination, share, other_combination);
        }
        let after = inner(&reading, &reading).high.sqrt();
        if lag == 0 && after > UNEXPLAINED * before + 1e-100 {
            return None;
        } else if after > DEPENDENT * before + 1e-100 {
            basis.push((reading, combination.clone()));
        }
    }

    let mut polynomial = Vec::new();
    for (&span, &amount) in spans.iter().rev().zip(&combination) {
        polynomial.extend((0..span).rev().map(|step| amount * weight(step, span)));
    }
    while polynomial.pop_if(|last| last.is_zero()).is_some() {}
    // A coefficient that has underflowed leaves a polynomial shorter than its quotient.
    let underflowed = combination[1..].iter().all(|c| c.is_zero()) && order > 0;
    let length = if underflowed {
        spans[order] + spans[order - 1]
    } else {
        polynomial.len().saturating_sub(order).max(1)
    };
    let weights = multiply(&divide(&polynomial, fine, 1, length), &broadcast(ma), 1);
    Some(Row {
        ar: combination[1..].iter().map(|c| 0.0 - c.high).collect(),
        weights: rounded(&weights),
    })
}

/// The innovations algorithm: each row's MA coefficients and error variance.
fn innovations(rows: &[&Row], spans: &[usize]) -> (Vec<Vec<f64>>, Vec<f64>) {
    let (mut ma, mut variances) = (Vec::<Vec<f64>>::new(), Vec::<f64>::new());
    for (t, row) in rows.iter().enumerate() {
        let (mut covariances, mut offset) = (Vec::new(), 0);
        for earlier in (0..=t).rev() {
            let Some(own) = row.weights.get(offset..) else { break };
            covariances
                .push(own.iter().zip(&rows[earlier].weights).map(|(a, b)| a * b).sum::<f64>());
            offset += spans[earlier];
        }
        let covariances = trimmed(&covariances);
        let (mut own, mut variance) = (covariances[1..].to_vec(), covariances[0]);
        for j in (0..own.len()).rev() {
            let earlier = t - 1 - j;
            for (i, coefficient) in ma[earlier].iter().enumerate().take(own.len() - j - 1) {
                own[j] -= coefficient * own[j + 1 + i] * variances[earlier - 1 - i];
            }
            own[j] /= variances[earlier];
            variance -= own[j] * own[j] * variances[earlier];
        }
        ma.push(own);
        variances.push(variance);
    }
    (ma, variances)
}

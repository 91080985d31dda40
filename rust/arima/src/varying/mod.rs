//! The ARMA model, with coefficients that vary in time, of a process seen over unequal spans
//! (Jordà and Marcellino, Propositions 1 and 2).
//!
//! Each observation's AR coefficients depend only on its span and the few before it; `row` finds
//! them. They leave a moving average of the fine innovations, which the innovations algorithm
//! rewrites in terms of the observations' one-step errors.

mod row;

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use timegrain_base::real::broadcast;
use timegrain_base::{Error, Result, Runtime, require};
use timegrain_numerics::extended::Extended;
use timegrain_numerics::polynomial::without_trailing_zeros;
use timegrain_series::Timing;

use super::Arima;
use row::{ArRow, ar_row};

/// The most operations in extended precision that a call may need, which bounds its time.
const MAX_WORK: f64 = 2e10;

/// An ARMA model whose coefficients differ from one observation to the next.
///
/// ```text
/// x[t] = Σ ar[t][i] x[t-1-i] + e[t] + Σ ma[t][j] e[t-1-j]
/// ```
///
/// Observations with a span of 0 are passed over by the lags. Their entries are NaN, as are those
/// of observations whose past is too short.
#[derive(Debug, Clone)]
pub struct VaryingArma {
    /// Each observation's AR coefficients, from lag 1.
    pub ar: Vec<Vec<f64>>,
    /// Each observation's MA coefficients, from lag 1, padded with zeros to one length.
    pub ma: Vec<Vec<f64>>,
    /// The variance of each observation's one-step error `e[t]`.
    pub sigma2: Vec<f64>,
}

/// One observation's MA part.
struct MaRow {
    /// The coefficients of the earlier one-step errors, from lag 1.
    coefficients: Vec<f64>,
    /// The variance of the one-step error, for fine innovations of unit variance.
    variance: f64,
}

impl Arima {
    /// Returns the model of this process when it is observed with the spans of `timing`, one for
    /// each observation. The AR rows include the differencing, which no longer factors out.
    ///
    /// # Errors
    ///
    /// Fails if the work is too great, if no AR row exists for some run of spans, or if the
    /// runtime interrupts it.
    pub fn aggregate_uneven(&self, timing: &Timing, runtime: &Runtime) -> Result<VaryingArma> {
        let ar_polynomial = self.integrated_ar_polynomial();
        let ma_polynomial = self.ma_polynomial();
        let fine_ar: Vec<Extended> = broadcast(without_trailing_zeros(&ar_polynomial));
        let n_lags = fine_ar.len() - 1;
        let n = timing.spans.len();
        let positions: Vec<usize> = (0..n).filter(|&t| timing.spans[t] > 0).collect();
        let spans: Vec<usize> = positions.iter().map(|&t| timing.spans[t]).collect();
        let n_steps: usize = spans.iter().sum();
        let work = (n_steps * fine_ar.len()) as f64 * (fine_ar.len() + ma_polynomial.len()) as f64;
        require!(work <= MAX_WORK, "the spans are too many or too long for a model of this order");

        // Runs of spans recur, so the row of each distinct run is solved once.
        let mut solved = HashMap::new();
        for (first, window) in spans.windows(n_lags + 1).enumerate() {
            runtime.check()?;
            if let Entry::Vacant(entry) = solved.entry(window) {
                let row =
                    ar_row(&fine_ar, without_trailing_zeros(&ma_polynomial), window, timing.how);
                entry.insert(row.ok_or_else(|| singular_error(positions[first + n_lags], window))?);
            }
        }
        let ar_rows: Vec<&ArRow> =
            spans.windows(n_lags + 1).map(|window| &solved[window]).collect();
        let ma_rows = innovations_algorithm(&ar_rows, spans.get(n_lags..).unwrap_or_default());

        let ma_width = ma_rows.iter().map(|row| row.coefficients.len()).max().unwrap_or(0);
        let mut model = VaryingArma::undefined(n, ar_polynomial.len() - 1, ma_width);
        for (i, &t) in positions.iter().skip(n_lags).enumerate() {
            copy_padded(&ar_rows[i].coefficients, &mut model.ar[t]);
            copy_padded(&ma_rows[i].coefficients, &mut model.ma[t]);
            model.sigma2[t] = self.sigma2 * ma_rows[i].variance;
        }
        Ok(model)
    }
}

impl VaryingArma {
    /// Returns a model of `n` observations in which every entry is NaN.
    fn undefined(n: usize, ar_width: usize, ma_width: usize) -> Self {
        Self {
            ar: vec![vec![f64::NAN; ar_width]; n],
            ma: vec![vec![f64::NAN; ma_width]; n],
            sigma2: vec![f64::NAN; n],
        }
    }
}

/// Copies `source` to the start of `target`, and fills the rest with zeros.
fn copy_padded(source: &[f64], target: &mut [f64]) {
    target.fill(0.0);
    target[..source.len()].copy_from_slice(source);
}

/// Explains that the observation at `position`, which ends this run of spans, has no AR row.
fn singular_error(position: usize, spans: &[usize]) -> Error {
    let n_lags = spans.len() - 1;
    Error::Input(format!(
        "the system for observation {position} is singular: with spans {spans:?}, no \
         combination of the {n_lags} before it removes the AR part"
    ))
}

/// Returns the MA part of each observation, given its AR row and its span.
fn innovations_algorithm(ar_rows: &[&ArRow], spans: &[usize]) -> Vec<MaRow> {
    let mut ma_rows: Vec<MaRow> = Vec::new();
    for t in 0..ar_rows.len() {
        let covariances = covariances_with_earlier(ar_rows, spans, t);
        let covariances = without_trailing_zeros(&covariances);
        let mut coefficients = covariances[1..].to_vec();
        let mut variance = covariances[0];
        for j in (0..coefficients.len()).rev() {
            let earlier = t - 1 - j;
            let earlier_row = &ma_rows[earlier];
            let n_longer_lags = coefficients.len() - j - 1;
            for (i, earlier_term) in earlier_row.coefficients.iter().enumerate().take(n_longer_lags)
            {
                coefficients[j] -=
                    earlier_term * coefficients[j + 1 + i] * ma_rows[earlier - 1 - i].variance;
            }
            coefficients[j] /= earlier_row.variance;
            variance -= coefficients[j] * coefficients[j] * earlier_row.variance;
        }
        ma_rows.push(MaRow { coefficients, variance });
    }
    ma_rows
}

/// Returns the covariances of what AR row `t` leaves with what it and each earlier row leave, for
/// as far back as they share fine innovations.
fn covariances_with_earlier(ar_rows: &[&ArRow], spans: &[usize], t: usize) -> Vec<f64> {
    let mut covariances = Vec::new();
    let mut steps_back = 0;
    for earlier in (0..=t).rev() {
        let Some(weights) = ar_rows[t].innovation_weights.get(steps_back..) else {
            break;
        };
        let earlier_weights = &ar_rows[earlier].innovation_weights;
        covariances.push(weights.iter().zip(earlier_weights).map(|(a, b)| a * b).sum::<f64>());
        steps_back += spans[earlier];
    }
    covariances
}

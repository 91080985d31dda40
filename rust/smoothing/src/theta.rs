//! The dynamic optimised Theta method (Fiorucci, Pellegrini, Louzada, Petropoulos and Koehler 2016).
//!
//! It is simple smoothing with a drift, which is a share of the slope of the least-squares line
//! through all the values so far. After t values, with that line's intercept A and slope B,
//!
//! ```text
//! prediction = level + share [(1 - alpha)^t A + (1 - (1 - alpha)^(t + 1)) B / alpha]
//! ```
//!
//! The share is 1 - 1 / theta, so the classical method's theta of 2 carries half the slope on.

use timegrain_base::real::Real;
use timegrain_base::{Result, Runtime, require, vectorized};

use crate::fit::{Precision, unit_of};
use crate::marquardt::{Parameter, Problem, minimize};

/// The range of alpha, which is the authors'.
const LEAST_ALPHA: f64 = 0.1;
const GREATEST_ALPHA: f64 = 0.99;
/// A line through fewer values is too wild for its errors to count in the fit.
const N_WARMING_VALUES: usize = 3;
/// Below this, (1 - alpha)^t is taken as zero, which keeps it from becoming subnormal and slow.
const FORGOTTEN: f64 = 1e-100;

/// The method's parameters.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Theta<V = f64> {
    /// The share of an error that goes to the level.
    pub alpha: V,
    /// The share of the line's slope that forecasts carry on.
    pub share: V,
}

/// All that the past says of the future.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ThetaState<V = f64> {
    /// The number of values so far, gaps included.
    pub count: usize,
    /// Their smoothed level.
    pub level: V,
    /// Their mean.
    pub mean: V,
    /// The slope of their least-squares line.
    pub slope: V,
    /// (1 - alpha) to the power of `count`.
    pub memory: V,
}

impl<V: Real> ThetaState<V> {
    /// The state before any value, at which the first is predicted to be `prediction`. The line
    /// is flat at `first_value`.
    #[inline(always)]
    pub fn before(first_value: f64, prediction: V, model: Theta<V>) -> Self {
        let mean = V::of(first_value);
        let level = prediction.minus_product(model.share, mean);
        Self { count: 0, level, mean, slope: V::zero(), memory: V::one() }
    }
}

impl<V: Real> Theta<V> {
    /// Moves the state over the values, and writes the prediction of each from those before it.
    /// Gaps at the end therefore give forecasts.
    pub fn filter(self, state: &mut ThetaState<V>, values: &[f64], predictions: &mut [V]) {
        vectorized!(V, {
            let kept = V::one() - self.alpha;
            let per_alpha = V::one() / self.alpha;
            let ThetaState { mut count, mut level, mut mean, mut slope, mut memory } = *state;
            for (&value, prediction) in values.iter().zip(predictions) {
                let intercept = mean.minus_product(V::of((count + 1) as f64 / 2.0), slope);
                let next_memory = memory.if_less(V::of(FORGOTTEN), V::zero(), memory * kept);
                let lag = (V::one() - next_memory) * per_alpha;
                *prediction = level.plus_product(self.share, memory * intercept + lag * slope);

                let value = if value.is_nan() { *prediction } else { V::of(value) };
                count += 1;
                let t = count as f64;
                let departure = value - mean;
                if count > 1 {
                    let kept_slope = V::of((t - 2.0) / (t + 1.0)) * slope;
                    slope = kept_slope.plus_product(V::of(6.0 / (t * (t + 1.0))), departure);
                }
                mean = mean.plus_product(V::of(1.0 / t), departure);
                level = level.plus_product(self.alpha, value - level);
                memory = next_memory;
            }
            *state = ThetaState { count, level, mean, slope, memory };
        })
    }
}

/// The method fitted by least squares.
#[derive(Debug, Clone, Copy)]
pub struct ThetaFit {
    /// The estimates.
    pub model: Theta,
    /// The state before the first value.
    pub start: ThetaState,
}

/// Fits the method to a series that has no season. `share` fixes that parameter.
///
/// # Errors
///
/// Fails if no value is present, or if the runtime interrupts it.
///
/// # Examples
///
/// ```
/// use timegrain_base::Runtime;
/// use timegrain_smoothing::fit_theta;
///
/// let mut values: Vec<f64> = (0..30).map(f64::from).collect();
/// let fitted = fit_theta(&values, None, &Runtime::single())?;
/// values.push(f64::NAN);
/// let mut predictions = [0.0; 31];
/// fitted.model.filter(&mut fitted.start.clone(), &values, &mut predictions);
/// assert!((predictions[30] - 30.0).abs() < 0.01);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub fn fit_theta(values: &[f64], share: Option<f64>, runtime: &Runtime) -> Result<ThetaFit> {
    let first_value = values.iter().copied().find(|value| !value.is_nan()).unwrap_or(f64::NAN);
    require!(!first_value.is_nan(), "the series has no value to fit the Theta method to");
    let unit = unit_of(values);
    let errors = Errors {
        values: values.iter().map(|value| value / unit).collect(),
        first_value: first_value / unit,
    };
    let lowest = values.iter().copied().fold(f64::INFINITY, f64::min);
    let highest = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let parameters = [
        Parameter::within(0.5, LEAST_ALPHA, GREATEST_ALPHA),
        Parameter::within(0.5, share.unwrap_or(0.0), share.unwrap_or(1.0)),
        // The errors that count hardly depend on the first prediction, which would stray.
        Parameter::within(errors.first_value, lowest / unit, highest / unit),
    ];
    let stopping = Precision::Forecasting.stopping(values.len());
    let params = minimize(&errors, &parameters, stopping, runtime)?.params;
    let model = Theta { alpha: params[0], share: params[1] };
    Ok(ThetaFit { model, start: ThetaState::before(first_value, params[2] * unit, model) })
}

/// The one-step errors at alpha, the share and the first prediction.
struct Errors {
    values: Vec<f64>,
    first_value: f64,
}

impl Problem for Errors {
    fn n_residuals(&self) -> usize {
        self.values.len()
    }

    fn residuals<V: Real>(&self, params: &[V], residuals: &mut [V]) {
        vectorized!(V, {
            let model = Theta { alpha: params[0], share: params[1] };
            let mut state = ThetaState::before(self.first_value, params[2], model);
            model.filter(&mut state, &self.values, residuals);
            for (t, (&value, residual)) in self.values.iter().zip(residuals).enumerate() {
                let counts = t >= N_WARMING_VALUES && !value.is_nan();
                *residual = if counts { V::of(value) - *residual } else { V::zero() };
            }
        })
    }
}

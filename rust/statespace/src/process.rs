//! An ARIMA process in state-space form.
//!
//! The state holds the forecasts of the next r fine values from the infinite past, where
//! r = max(deg φδ, deg θ), and then one more entry: the *reading* of the span just crossed.
//! Matrices are square and row-major, and only their lower triangle is kept.

use timegrain_base::real::{Field, broadcast};
use timegrain_base::vectorized;
use timegrain_numerics::polynomial::{divide, multiply};
use timegrain_series::{Differencing, Grain, How, Term};

use super::Arma;
use super::generators::Generators;
use super::kernels::MAX_UNROLLED;
use super::transition::Transition;

/// The process φ(B) δ(B) x = θ(B) e, at its fine grain.
pub(super) struct Process<F> {
    /// The number r of forecasts in the state, which is at least 1.
    pub n_forecasts: usize,
    /// The polynomial φ(B) δ(B), from its leading 1.
    ar_polynomial: Vec<F>,
    /// The polynomial θ(B), from its leading 1.
    ma_polynomial: Vec<F>,
}

impl<F: Field> Process<F> {
    /// The process whose differences follow `model`.
    pub fn new(model: &Arma<F>, differencing: &Differencing) -> Self {
        vectorized!(F, {
            let differences: Vec<F> = broadcast(&differencing.polynomial());
            let ar_polynomial = multiply(&lag_polynomial(&model.ar, -1.0), &differences, 1);
            let ma_polynomial = lag_polynomial(&model.ma, 1.0);
            let n_forecasts = (ar_polynomial.len() - 1).max(model.ma.len()).max(1);
            Self { n_forecasts, ar_polynomial, ma_polynomial }
        })
    }

    /// The state's covariance matrix if the differences are stationary and the series was zero so
    /// far. The arguments must be those that the process was made from.
    #[inline(always)]
    pub fn initial_covariance(&self, model: &Arma<F>, differencing: &Differencing) -> Vec<F> {
        let mut covariance = self.stationary_covariance(model);
        let width = self.n_forecasts + 1;
        // Undo the differencing along the rows, and then down the columns.
        for (along, across) in [(1, width), (width, 1)] {
            for t in 0..self.n_forecasts {
                let terms = differencing.terms().iter().take_while(|term| term.lag <= t);
                for &Term { lag, coefficient } in terms {
                    for line in 0..self.n_forecasts {
                        let index = line * across + t * along;
                        let earlier = covariance[index - lag * along];
                        covariance[index] =
                            covariance[index].minus_product(F::of(coefficient), earlier);
                    }
                }
            }
        }
        covariance
    }

    /// The move of the state across one observation of this grain.
    #[inline(always)]
    pub fn transition(&self, grain: Grain) -> Transition<F> {
        let Grain { span, how } = grain;
        let size = self.n_forecasts;
        let is_small = size <= MAX_UNROLLED;
        let step_weight = F::of(if how == How::Mean { 1.0 / span as f64 } else { 1.0 });
        let noise = self.noise_covariance(grain, step_weight);
        let mut transition = Transition::new(size + 1, span, noise);

        // `forecast` holds the weights on the old state of the forecast at each horizon in turn.
        // Those inside the span make the reading, and those after it make the new state.
        let mut forecast = vec![F::zero(); size];
        let mut reading = vec![F::zero(); size];
        forecast[0] = F::one();
        for horizon in 0..span + size {
            if horizon < span && how.reads(horizon, span) {
                for (total, &weight) in reading.iter_mut().zip(&forecast) {
                    *total = total.plus_product(step_weight, weight);
                }
            }
            if horizon >= span && is_small {
                transition.dense.extend_from_slice(&forecast);
            }
            if horizon >= span.max(size) {
                transition.push_mixed_row(&forecast);
            }
            self.extend_horizon(&mut forecast);
        }
        transition.push_mixed_row(&reading);
        if is_small {
            transition.dense.extend_from_slice(&reading);
        }
        transition
    }

    /// The covariance matrix of the forecasts of the differences, with both its triangles.
    #[inline(always)]
    fn stationary_covariance(&self, model: &Arma<F>) -> Vec<F> {
        let size = self.n_forecasts;
        let width = size + 1;
        let mut generators = Generators::default();
        generators.start(model.ar.iter().copied(), model.ma.iter().copied());
        let autocovariances = generators.autocovariances(&model.ar, size);
        let psi = divide(&self.ma_polynomial, &lag_polynomial(&model.ar, -1.0), 1, size);

        // A forecast lacks the disturbances still to come, one more at each horizon.
        let mut covariance = vec![F::zero(); width * width];
        for lag in 0..size {
            let mut value = autocovariances[lag];
            for j in 0..size - lag {
                value = value.minus_product(psi[j], psi[j + lag]);
                covariance[(j + lag) * width + j] = value;
                covariance[j * width + j + lag] = value;
            }
        }
        covariance
    }

    /// The covariance matrix of what the disturbances inside one span add to the state.
    /// `step_weight` is the weight of each fine step in a sum or a mean.
    #[inline(always)]
    fn noise_covariance(&self, Grain { span, how }: Grain, step_weight: F) -> Vec<F> {
        let size = self.n_forecasts;
        let width = size + 1;
        let psi = divide(&self.ma_polynomial, &self.ar_polynomial, 1, span + size);
        let mut noise = vec![F::zero(); width * width];
        // `loading` holds the state's response to each disturbance in turn, from the last back.
        let mut loading = vec![F::zero(); width];
        for age in 0..span {
            loading[..size].copy_from_slice(&psi[age + 1..][..size]);
            loading[size] = match how {
                How::Sum | How::Mean => loading[size].plus_product(step_weight, psi[age]),
                How::Last => psi[age],
                How::First if age + 1 == span => F::one(),
                How::First => F::zero(),
            };
            for i in 0..width {
                for j in 0..=i {
                    noise[i * width + j] =
                        noise[i * width + j].plus_product(loading[i], loading[j]);
                }
            }
        }
        noise
    }

    /// Turns the weights on the state of one forecast into those of the forecast a step further.
    #[inline(always)]
    fn extend_horizon(&self, weights: &mut [F]) {
        let last = self.n_forecasts - 1;
        let last_weight = weights[last];
        weights.copy_within(..last, 1);
        weights[0] = F::zero();
        // The forecast just beyond the state follows from the others by the autoregression.
        for (weight, &coefficient) in weights.iter_mut().rev().zip(&self.ar_polynomial[1..]) {
            *weight = weight.minus_product(coefficient, last_weight);
        }
    }
}

/// The polynomial `1 + sign * (c[0] B + c[1] B² + ...)`, for coefficients `c` that may be lanes.
#[inline(always)]
fn lag_polynomial<F: Field>(coefficients: &[F], sign: f64) -> Vec<F> {
    let mut terms = vec![F::one(); coefficients.len() + 1];
    for (term, &coefficient) in terms[1..].iter_mut().zip(coefficients) {
        *term = F::of(sign) * coefficient;
    }
    terms
}

//! The model that a process follows once it is aggregated (Lee 2016, chapter 2).
//!
//! For a span m, let S(B) = 1 + B + ... + B^(m-1), and let Φ be the shortest polynomial for which
//! φ(B) divides Φ(B^m). Then Φ is the aggregate's AR polynomial. What remains of a sum is a moving
//! average of the fine innovations, with the *link weights* θ(B) S(B)^(d+1) Φ(B^m) / φ(B). Its
//! autocovariances at multiples of m are those of the aggregate's MA part.
//!
//! Everything runs in extended precision and no root is ever computed, since repeated roots
//! can be found to only a fraction of the working digits.

mod roots;

use timegrain_base::real::{Field, broadcast};
use timegrain_base::{Error, Result, require};
use timegrain_numerics::extended::{Extended, rounded};
use timegrain_numerics::polynomial::{
    divide, lag_product, multiply, multiply_by_ones, with_leading_one, without_trailing_zeros,
};
use timegrain_numerics::spectral_factor::{MovingAverage, factor_autocovariances};
use timegrain_series::{Grain, How};

use super::Arima;
use super::model::{AR_SIGN, ar_coefficients, require_finite};
use roots::raise_roots;

/// The most link weights that are computed, which bounds the memory.
const MAX_LINK_WEIGHTS: usize = 50_000_000;
/// A trailing autocovariance below this share of the variance is rounding in extended precision,
/// and does not add to the MA order.
const NEGLIGIBLE_AUTOCORRELATION: f64 = 1e-28;

/// What aggregation does to each factor of a model. Polynomials run from degree 0 up.
struct Link {
    /// The weights of the fine innovations in the aggregate's MA part.
    weights: Vec<Extended>,
    /// The aggregate's ordinary AR polynomial.
    ar: Vec<Extended>,
    /// The aggregate's seasonal AR polynomial.
    seasonal_ar: Vec<Extended>,
    /// The aggregate's seasonal period, in observations.
    period: usize,
    /// The number of fine seasonal cycles in one of the aggregate's.
    n_cycles: usize,
}

impl Arima {
    /// Returns the finite polynomial that links the fine innovations to the aggregate's MA part,
    /// from degree 0 up.
    ///
    /// # Errors
    ///
    /// Fails if the span is 0, or if the weights are too many or overflow.
    pub fn link_weights(&self, grain: Grain) -> Result<Vec<f64>> {
        let weights = rounded(&self.link(grain)?.weights);
        require_finite(&weights, "the link weights")?;
        Ok(weights)
    }

    /// Returns the model of the series once it is aggregated to `grain`. Its MA part is multiplied
    /// out, and so is its seasonal part when the span is a multiple of the period.
    ///
    /// # Errors
    ///
    /// Fails if the span is 0 or too long, or if double precision cannot hold the result.
    ///
    /// # Examples
    ///
    /// Every second value of an AR(1) follows an AR(1) with the square of its coefficient.
    ///
    /// ```
    /// use timegrain_arima::Arima;
    /// use timegrain_series::{Grain, How};
    ///
    /// let fine = Arima { ar: vec![0.5], sigma2: 1.0, ..Arima::default() };
    /// let coarse = fine.aggregate(Grain { span: 2, how: How::Last })?;
    /// assert!((coarse.ar[0] - 0.25).abs() < 1e-12);
    /// assert!((coarse.sigma2 - 1.25).abs() < 1e-12);
    /// # Ok::<(), timegrain_base::Error>(())
    /// ```
    pub fn aggregate(&self, grain: Grain) -> Result<Self> {
        if grain.span == 1 {
            return Ok(self.clone());
        }
        let link = self.link(grain)?;
        let autocovariances = ma_autocovariances(&link.weights, grain.span)?;
        let MovingAverage { polynomial: ma_polynomial, noise_variance: variance_ratio } =
            factor_autocovariances(&autocovariances);
        let drift_growth = (grain.span as f64).powi(self.d as i32)
            * (link.n_cycles as f64).powi(self.seasonal_d as i32);
        let aggregate = Self {
            ma: rounded(&ma_polynomial[1..]),
            sigma2: self.sigma2 * variance_ratio.high,
            mean: self.mean * drift_growth * grain.level_response(),
            ..self.aggregate_ar_side(&link)
        };
        require_finite(&[aggregate.sigma2, aggregate.mean], "the aggregate's variance or mean")?;
        if aggregate.validate().is_err() {
            let message = "the aggregate's AR roots are too near 1 for double precision; \
                           express them through d";
            return Err(Error::Input(message.into()));
        }
        Ok(aggregate)
    }

    /// Returns a model that has the aggregate's AR parts, differences and period, and nothing else.
    fn aggregate_ar_side(&self, link: &Link) -> Self {
        // At a period of 1, seasonal lags are ordinary ones.
        if link.period == 1 {
            return Self {
                ar: ar_coefficients(&rounded(&multiply(&link.ar, &link.seasonal_ar, 1))),
                d: self.d + self.seasonal_d,
                ..Self::default()
            };
        }
        let seasonal_ar = ar_coefficients(&rounded(&link.seasonal_ar));
        let is_seasonal = self.seasonal_d + seasonal_ar.len() > 0;
        Self {
            ar: ar_coefficients(&rounded(&link.ar)),
            d: self.d,
            seasonal_ar,
            seasonal_d: self.seasonal_d,
            period: if is_seasonal { link.period } else { 0 },
            ..Self::default()
        }
    }

    /// Returns the aggregate's AR polynomials and the link weights.
    fn link(&self, Grain { span, how }: Grain) -> Result<Link> {
        require!(span >= 1, "span must be at least 1");
        let period = self.period.max(1);
        let common_divisor = greatest_common_divisor(span, period);
        let n_cycles = span / common_divisor;
        let seasonal_degree = (self.seasonal_ar.len() + self.seasonal_d).saturating_mul(period);
        let n_weights = span
            .saturating_mul(self.ar.len() + self.d + 1)
            .saturating_add(n_cycles.saturating_mul(seasonal_degree));
        require!(
            n_weights <= MAX_LINK_WEIGHTS,
            "span={span} needs over {MAX_LINK_WEIGHTS} link weights; aggregate in stages"
        );

        let mut weights: Vec<Extended> = broadcast(without_trailing_zeros(&self.ma_polynomial()));
        let ar = aggregate_ar_factor(&self.ar, span, 1, &mut weights);
        let seasonal_ar = aggregate_ar_factor(&self.seasonal_ar, n_cycles, period, &mut weights);
        // Each difference brings a factor S(B), and so does adding up a span.
        let n_moving_sums = match how {
            How::Sum | How::Mean => self.d + 1,
            How::Last | How::First => self.d,
        };
        for _ in 0..n_moving_sums {
            weights = multiply_by_ones(&weights, span, 1);
        }
        for _ in 0..self.seasonal_d {
            weights = multiply_by_ones(&weights, n_cycles, period);
        }
        if how == How::Mean {
            for weight in &mut weights {
                *weight = *weight / Extended::of(span as f64);
            }
        }
        Ok(Link { weights, ar, seasonal_ar, period: period / common_divisor, n_cycles })
    }
}

/// Returns the polynomial Φ whose inverse roots are those of an AR factor φ raised to `power`, and
/// multiplies `weights` by Φ(B^(power stride)) / φ(B^stride).
fn aggregate_ar_factor(
    coefficients: &[f64],
    power: usize,
    stride: usize,
    weights: &mut Vec<Extended>,
) -> Vec<Extended> {
    let fine: Vec<Extended> = with_leading_one(without_trailing_zeros(coefficients), AR_SIGN);
    let coarse = raise_roots(&fine, power);
    let product = multiply(weights, &coarse, power * stride);
    let quotient_length = product.len() - (fine.len() - 1) * stride;
    *weights = divide(&product, &fine, stride, quotient_length);
    coarse
}

/// Returns the autocovariances of the aggregate's MA part, for fine innovations of unit variance,
/// up to the last that is not negligible.
fn ma_autocovariances(link_weights: &[Extended], span: usize) -> Result<Vec<Extended>> {
    let lags = (0..link_weights.len()).step_by(span);
    let mut autocovariances: Vec<Extended> =
        lags.map(|lag| lag_product(link_weights, lag)).collect();
    let as_doubles = rounded(&autocovariances);
    require_finite(&as_doubles, "the aggregate's autocovariances")?;
    let negligible = NEGLIGIBLE_AUTOCORRELATION * as_doubles[0];
    while autocovariances.last().is_some_and(|last| last.high.abs() < negligible) {
        autocovariances.pop();
    }
    Ok(autocovariances)
}

fn greatest_common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

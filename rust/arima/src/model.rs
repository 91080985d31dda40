//! A model with known coefficients, and what follows from it directly.

use std::f64::consts::TAU;

use timegrain_base::real::broadcast;
use timegrain_base::{Result, require};
use timegrain_numerics::extended::{Extended, rounded};
use timegrain_numerics::polynomial::{
    coefficients_to_partials, divide, lag_product, multiply, power_transfer, with_leading_one,
    without_trailing_zeros,
};
use timegrain_numerics::random::{Purpose, Streams};
use timegrain_numerics::spectral_factor::factor_autocovariances;
use timegrain_series::Differencing;
use timegrain_statespace::{Arma, EvenFilter, Generators};

/// The sign with which AR coefficients enter their polynomial.
pub(super) const AR_SIGN: f64 = -1.0;
/// The sign with which MA coefficients enter their polynomial.
pub(super) const MA_SIGN: f64 = 1.0;

/// A seasonal ARIMA model with known coefficients.
///
/// ```text
/// φ(B) Φ(B^period) (δ(B) x - mean) = θ(B) Θ(B^period) a
///
/// φ(B) = 1 - ar[0] B - ar[1] B² - ...
/// θ(B) = 1 + ma[0] B + ma[1] B² + ...
/// δ(B) = (1 - B)^d (1 - B^period)^seasonal_d
/// ```
///
/// B is the backshift operator, and the innovations `a` are white noise.
///
/// # Examples
///
/// ```
/// use timegrain_arima::Arima;
///
/// let model = Arima { ar: vec![0.5], sigma2: 1.0, ..Arima::default() };
/// model.validate()?;
/// assert_eq!(model.psi_weights(3)?, [1.0, 0.5, 0.25]);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Arima {
    /// The coefficients of φ, from lag 1.
    pub ar: Vec<f64>,
    /// The number of ordinary differences.
    pub d: usize,
    /// The coefficients of θ, from lag 1.
    pub ma: Vec<f64>,
    /// The coefficients of Φ, signed like `ar`.
    pub seasonal_ar: Vec<f64>,
    /// The number of seasonal differences.
    pub seasonal_d: usize,
    /// The coefficients of Θ, signed like `ma`.
    pub seasonal_ma: Vec<f64>,
    /// The number of steps in a seasonal cycle. It may be 0 if there is no seasonal part.
    pub period: usize,
    /// The variance of the innovations.
    pub sigma2: f64,
    /// The mean of the differenced series. It is a drift if the model has differences.
    pub mean: f64,
}

impl Arima {
    /// Checks that the AR parts are stationary, and that a seasonal model has a period.
    ///
    /// # Errors
    ///
    /// Fails with a message that names the part at fault.
    pub fn validate(&self) -> Result<()> {
        require!(
            !self.order().is_seasonal() || self.period >= 2,
            "a seasonal model needs period of at least 2"
        );
        require_stationary(&self.ar, "ar", "d")?;
        require_stationary(&self.seasonal_ar, "seasonal_ar", "seasonal_d")
    }

    /// Returns whether the inverse roots of the ordinary MA part all lie within `radius` of 0.
    pub fn has_ma_roots_within(&self, radius: f64) -> bool {
        let scaled: Vec<f64> = (self.ma.iter().zip(1..))
            .map(|(coefficient, lag)| coefficient / radius.powi(lag))
            .collect();
        is_stable(&scaled, MA_SIGN)
    }

    /// Returns the operator δ that takes the ordinary and the seasonal differences.
    pub fn differencing(&self) -> Differencing {
        Differencing::new(self.d, self.seasonal_d, self.period)
    }

    /// Returns φ(B) Φ(B^period), from degree 0 up.
    fn ar_polynomial(&self) -> Vec<f64> {
        let ordinary = with_leading_one(&self.ar, AR_SIGN);
        let seasonal = with_leading_one(&self.seasonal_ar, AR_SIGN);
        multiply(&ordinary, &seasonal, self.period)
    }

    /// Returns θ(B) Θ(B^period), from degree 0 up.
    pub(super) fn ma_polynomial(&self) -> Vec<f64> {
        let ordinary = with_leading_one(&self.ma, MA_SIGN);
        let seasonal = with_leading_one(&self.seasonal_ma, MA_SIGN);
        multiply(&ordinary, &seasonal, self.period)
    }

    /// Returns φ(B) Φ(B^period) δ(B), from degree 0 up.
    pub(super) fn integrated_ar_polynomial(&self) -> Vec<f64> {
        multiply(&self.ar_polynomial(), &self.differencing().polynomial(), 1)
    }

    /// Returns the model of the differences, with its seasonal factors multiplied out.
    pub fn arma(&self) -> Arma {
        Arma {
            ar: ar_coefficients(&self.ar_polynomial()),
            ma: without_trailing_zeros(&self.ma_polynomial()[1..]).to_vec(),
        }
    }

    /// Returns the same process, written with an invertible moving average.
    pub fn invertible(&self) -> Self {
        let ordinary = invertible_ma(&self.ma);
        let seasonal = invertible_ma(&self.seasonal_ma);
        Self {
            ma: ordinary.coefficients,
            seasonal_ma: seasonal.coefficients,
            sigma2: self.sigma2 * ordinary.variance_ratio * seasonal.variance_ratio,
            ..self.clone()
        }
    }

    /// Returns the first `n` coefficients of θ / (φ δ): the response to one unit innovation.
    ///
    /// # Errors
    ///
    /// Fails if a weight overflows.
    pub fn psi_weights(&self, n: usize) -> Result<Vec<f64>> {
        let weights = divide(&self.ma_polynomial(), &self.integrated_ar_polynomial(), 1, n);
        require_finite(&weights, "the psi weights")?;
        Ok(weights)
    }

    /// Returns the first `n` coefficients of φ δ / θ: the filter that recovers the innovations.
    ///
    /// # Errors
    ///
    /// Fails if a weight overflows, as the weights of a model that is not invertible soon do.
    pub fn pi_weights(&self, n: usize) -> Result<Vec<f64>> {
        let weights = divide(&self.integrated_ar_polynomial(), &self.ma_polynomial(), 1, n);
        require_finite(&weights, "the pi weights of a model that is not invertible")?;
        Ok(weights)
    }

    /// Returns the autocovariances of the differenced series at lags `0..n`.
    ///
    /// # Errors
    ///
    /// Fails if an autocovariance overflows.
    pub fn autocovariances(&self, n: usize) -> Result<Vec<f64>> {
        let Arma { ar, ma } = self.arma();
        let mut generators = Generators::<Extended>::default();
        generators.start(broadcast(&ar).into_iter(), broadcast(&ma).into_iter());
        let for_unit_variance = generators.autocovariances(&broadcast(&ar), n);
        let autocovariances: Vec<f64> =
            for_unit_variance.into_iter().map(|value| value.high * self.sigma2).collect();
        require_finite(&autocovariances, "the autocovariances")?;
        Ok(autocovariances)
    }

    /// Returns the spectral density of the differenced series at frequencies in radians a step.
    /// Its integral over [-π, π] is the variance.
    ///
    /// # Errors
    ///
    /// Fails if a density overflows.
    pub fn spectrum(&self, frequencies: &[f64]) -> Result<Vec<f64>> {
        let ar = self.ar_polynomial();
        let ma = self.ma_polynomial();
        let density = |&frequency| {
            self.sigma2 / TAU * power_transfer(&ma, frequency) / power_transfer(&ar, frequency)
        };
        let densities: Vec<f64> = frequencies.iter().map(density).collect();
        require_finite(&densities, "the spectral densities")?;
        Ok(densities)
    }

    /// Draws a Gaussian series of `n` values, fixed by `seed`. Its differences are stationary from
    /// the first value on, and are integrated from zero.
    ///
    /// # Errors
    ///
    /// Fails if a value overflows.
    pub fn simulate(&self, n: usize, seed: u64) -> Result<Vec<f64>> {
        let mut values = vec![0.0; n];
        Streams::new(seed, Purpose::Series, 0).fill_normal(&mut values);
        EvenFilter::exact(&self.arma(), n).colour(&mut values);
        let sigma = self.sigma2.sqrt();
        for value in &mut values {
            *value = self.mean + sigma * *value;
        }
        self.differencing().integrate(&mut values);
        require_finite(&values, "the simulated values")?;
        Ok(values)
    }
}

/// An invertible moving average that stands in for one with the same autocovariances.
pub(super) struct InvertibleMa {
    /// The MA coefficients, from lag 1.
    pub coefficients: Vec<f64>,
    /// The new innovation variance over the old one.
    pub variance_ratio: f64,
}

/// Returns the invertible moving average that has the same autocovariances as `ma`.
pub(super) fn invertible_ma(ma: &[f64]) -> InvertibleMa {
    if is_stable(ma, MA_SIGN) {
        return InvertibleMa { coefficients: ma.to_vec(), variance_ratio: 1.0 };
    }
    let polynomial: Vec<Extended> = with_leading_one(ma, MA_SIGN);
    let autocovariances: Vec<Extended> =
        (0..=ma.len()).map(|lag| lag_product(&polynomial, lag)).collect();
    let invertible = factor_autocovariances(&autocovariances);
    InvertibleMa {
        coefficients: rounded(&invertible.polynomial[1..]),
        variance_ratio: invertible.noise_variance.high,
    }
}

/// Returns the AR coefficients of a polynomial that starts with 1, without trailing zeros.
pub(super) fn ar_coefficients(polynomial: &[f64]) -> Vec<f64> {
    without_trailing_zeros(&polynomial[1..]).iter().map(|term| -term).collect()
}

/// Returns whether `1 + sign (c[0] B + c[1] B² + ...)` has all its roots outside the unit circle,
/// where `c` holds the coefficients.
fn is_stable(coefficients: &[f64], sign: f64) -> bool {
    let mut partials: Vec<Extended> = with_leading_one(coefficients, -sign).split_off(1);
    coefficients_to_partials(&mut partials, |partial| partial);
    partials.iter().all(|partial| partial.high.abs() < 1.0)
}

/// Fails unless the AR part called `name` is stationary. The message points the user to the
/// argument called `differences_name`.
fn require_stationary(ar: &[f64], name: &str, differences_name: &str) -> Result<()> {
    require!(
        is_stable(ar, AR_SIGN),
        "{name} is not stationary: a root lies on or inside the unit circle; \
         express a unit root through {differences_name}"
    );
    Ok(())
}

/// Fails unless all the values are finite. `description` names them in the message.
pub(super) fn require_finite(values: &[f64], description: &str) -> Result<()> {
    require!(
        values.iter().all(|value| value.is_finite()),
        "{description} overflow double precision; use smaller numbers or fewer terms"
    );
    Ok(())
}

//! A model with known parameters, and what follows from it directly.

use std::f64::consts::TAU;

use crate::error::require;
use crate::numerics::extended::{Extended, rounded};
use crate::numerics::factor::factor_autocovariances;
use crate::numerics::polynomial::{
    coefficients_to_partials, divide, lag_product, multiply, squared_gain, trimmed,
    with_leading_one,
};
use crate::numerics::random::{Purpose, Streams};
use crate::numerics::real::broadcast;
use crate::series::Differencing;
use crate::statespace::{Arma, EvenFilter, Generators};
use crate::{Error, Result};

/// φ(B) Φ(B^period) (δ(B) x - mean) = θ(B) Θ(B^period) a, where φ(B) = 1 - ar[0] B - ...,
/// θ(B) = 1 + ma[0] B + ..., δ is the differencing, and `a` has variance `sigma2`.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Arima {
    pub ar: Vec<f64>,
    pub d: usize,
    pub ma: Vec<f64>,
    pub seasonal_ar: Vec<f64>,
    pub seasonal_d: usize,
    pub seasonal_ma: Vec<f64>,
    pub period: usize,
    pub sigma2: f64,
    pub mean: f64,
}

/// Whether 1 + sign (c[0] B + c[1] B² + ...) has all its roots outside the unit circle.
fn is_stable(coefficients: &[f64], sign: f64) -> bool {
    let mut partials: Vec<Extended> = with_leading_one(coefficients, -sign).split_off(1);
    coefficients_to_partials(&mut partials, |partial| partial);
    partials.iter().all(|partial| partial.high.abs() < 1.0)
}

/// The invertible MA coefficients with the same autocorrelations, and the factor by which the
/// innovation variance grows.
pub(crate) fn invertible(ma: &[f64]) -> (Vec<f64>, f64) {
    if is_stable(ma, 1.0) {
        return (ma.to_vec(), 1.0);
    }
    let polynomial: Vec<Extended> = with_leading_one(ma, 1.0);
    let autocovariances: Vec<Extended> =
        (0..=ma.len()).map(|lag| lag_product(&polynomial, lag)).collect();
    let (factor, variance) = factor_autocovariances(&autocovariances);
    (rounded(&factor[1..]), variance.high)
}

impl Arima {
    pub fn validate(&self) -> Result<()> {
        let seasonal = self.seasonal_d + self.seasonal_ar.len() + self.seasonal_ma.len() > 0;
        require!(!seasonal || self.period >= 2, "a seasonal model needs period of at least 2");
        for (name, coefficients, remedy) in
            [("ar", &self.ar, "d"), ("seasonal_ar", &self.seasonal_ar, "seasonal_d")]
        {
            require!(
                is_stable(coefficients, -1.0),
                "{name} is not stationary: a root lies on or inside the unit circle; \
                 express a unit root through {remedy}"
            );
        }
        Ok(())
    }

    /// Whether the ordinary MA part's inverse roots are all smaller than this.
    pub(crate) fn has_ma_roots_within(&self, size: f64) -> bool {
        let scaled: Vec<f64> = self.ma.iter().zip(1..).map(|(c, lag)| c / size.powi(lag)).collect();
        is_stable(&scaled, 1.0)
    }

    pub(crate) fn differencing(&self) -> Differencing {
        Differencing::new(self.d, self.seasonal_d, self.period)
    }

    fn ar_polynomial(&self) -> Vec<f64> {
        multiply(
            &with_leading_one(&self.ar, -1.0),
            &with_leading_one(&self.seasonal_ar, -1.0),
            self.period,
        )
    }

    pub(crate) fn ma_polynomial(&self) -> Vec<f64> {
        multiply(
            &with_leading_one(&self.ma, 1.0),
            &with_leading_one(&self.seasonal_ma, 1.0),
            self.period,
        )
    }

    pub(super) fn integrated_ar_polynomial(&self) -> Vec<f64> {
        multiply(&self.ar_polynomial(), &self.differencing().polynomial(), 1)
    }

    pub(crate) fn arma(&self) -> Arma {
        let ar = trimmed(&self.ar_polynomial()[1..]).iter().map(|c| -c).collect();
        Arma { ar, ma: trimmed(&self.ma_polynomial()[1..]).to_vec() }
    }

    /// The same process, written with an invertible moving average.
    pub(crate) fn invertible(&self) -> Self {
        let ((ma, growth), (seasonal_ma, seasonal_growth)) =
            (invertible(&self.ma), invertible(&self.seasonal_ma));
        Self { ma, seasonal_ma, sigma2: self.sigma2 * growth * seasonal_growth, ..self.clone() }
    }

    /// The first `n` coefficients of θ / (φ δ).
    pub fn psi_weights(&self, n: usize) -> Result<Vec<f64>> {
        finite(
            divide(&self.ma_polynomial(), &self.integrated_ar_polynomial(), 1, n),
            "the psi weights",
        )
    }

    /// The first `n` coefficients of φ δ / θ.
    pub fn pi_weights(&self, n: usize) -> Result<Vec<f64>> {
        let weights = divide(&self.integrated_ar_polynomial(), &self.ma_polynomial(), 1, n);
        finite(weights, "the pi weights of a model that is not invertible")
    }

    /// The autocovariances of the differenced series at lags `0..n`.
    pub fn autocovariances(&self, n: usize) -> Result<Vec<f64>> {
        let Arma { ar, ma } = self.arma();
        let mut generators = Generators::<Extended>::default();
        generators.start(broadcast(&ar).into_iter(), broadcast(&ma).into_iter());
        let values = generators.autocovariances(&broadcast(&ar), n);
        finite(values.into_iter().map(|c| c.high * self.sigma2).collect(), "the autocovariances")
    }

    /// The spectral density of the differenced series, whose integral over [-π, π] is its variance.
    pub fn spectrum(&self, frequencies: &[f64]) -> Result<Vec<f64>> {
        let (ar, ma) = (self.ar_polynomial(), self.ma_polynomial());
        let density = |&frequency| {
            self.sigma2 / TAU * squared_gain(&ma, frequency) / squared_gain(&ar, frequency)
        };
        finite(frequencies.iter().map(density).collect(), "the spectral densities")
    }

    /// A series whose differences are exactly stationary, integrated from zero.
    pub fn simulate(&self, n: usize, seed: u64) -> Result<Vec<f64>> {
        let mut values = vec![0.0; n];
        Streams::new(seed, Purpose::Series, 0).fill_normal(&mut values);
        EvenFilter::exact(&self.arma(), n).colour(&mut values);
        let deviation = self.sigma2.sqrt();
        values.iter_mut().for_each(|value| *value = self.mean + deviation * *value);
        self.differencing().integrate(&mut values);
        finite(values, "the simulated values")
    }
}

pub(crate) fn finite(values: Vec<f64>, what: &str) -> Result<Vec<f64>> {
    if values.iter().all(|value| value.is_finite()) {
        return Ok(values);
    }
    Err(Error::Input(format!(
        "{what} overflow double precision; use smaller numbers or fewer terms"
    )))
}

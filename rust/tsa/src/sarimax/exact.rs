//! The exact likelihood of a stationary model, whose trend depends on its coefficients.

use timegrain_arima::likelihood::Likelihood;
use timegrain_arima::sample::{Mean, Sample};
use timegrain_base::Result;
use timegrain_numerics::polynomial::coefficients_to_partials;
use timegrain_series::Observed;
use timegrain_statespace::Arma;

use super::Specification;
use super::fit::Regression;

/// A partial autocorrelation must stay this far inside ±1, as the predictions need it to.
const STATIONARY_MARGIN: f64 = 1e-9;

/// A series whose first `n_trend_columns` regressors are the trend's.
pub(super) struct ExactSample<'a> {
    specification: &'a Specification,
    x: &'a Observed<'a>,
    n_trend_columns: usize,
    /// The standardised series under white noise. Without a trend it serves every model.
    white: Sample,
}

impl<'a> ExactSample<'a> {
    pub fn new(
        specification: &'a Specification,
        x: &'a Observed<'a>,
        n_trend_columns: usize,
    ) -> Result<Self> {
        let white = sample_under(specification, x, n_trend_columns, &Arma::WHITE)?;
        Ok(Self { specification, x, n_trend_columns, white })
    }

    /// Returns the number of values in the likelihood.
    pub fn n_counted(&self) -> usize {
        self.white.design.n_innovations
    }

    /// Returns minus the log-likelihood for each counted value, less a constant, and the best
    /// regression. There is none unless the model is stationary.
    pub fn evaluate(&self, coefficients: &[f64]) -> Option<(f64, Regression)> {
        let model = self.specification.arma(coefficients);
        let mut partials = model.ar.clone();
        coefficients_to_partials(&mut partials, |partial| partial);
        if !partials.iter().all(|partial| partial.abs() < 1.0 - STATIONARY_MARGIN) {
            return None;
        }
        let own_sample = (self.n_trend_columns > 0 && !model.ar.is_empty())
            .then(|| sample_under(self.specification, self.x, self.n_trend_columns, &model))
            .transpose()
            .ok()?;
        let sample = own_sample.as_ref().unwrap_or(&self.white);
        let mut likelihood = Likelihood::<f64>::new(&sample.design);
        likelihood.model = model;
        let loss = likelihood.loss(&sample.columns()) + libm::log(sample.scale / self.white.scale);
        let variance = if sample.is_exact_fit { 1.0 } else { likelihood.innovation_variance() };
        let beta = sample.original_beta(&likelihood.coefficients());
        Some((loss, Regression { beta, sigma2: variance * sample.scale.powi(2) }))
    }
}

/// Standardises the series, with each column of the trend replaced by its path under the model.
fn sample_under(
    specification: &Specification,
    x: &Observed,
    n_trend_columns: usize,
    model: &Arma,
) -> Result<Sample> {
    let mut x = x.clone();
    for regressor in &mut x.regressors[..n_trend_columns] {
        regressor.values = specification.path_under(model, &regressor.values).into();
    }
    let n_spare = specification.n_coefficients() + 1;
    Sample::new(&x, specification.differencing(), n_spare, Mean::Known(0.0))
}

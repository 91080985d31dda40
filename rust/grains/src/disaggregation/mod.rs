//! Temporal disaggregation: a fine series that adds up to given observations and follows given
//! indicators.
//!
//! Every method is the Kalman smoother of a small model. Denton's penalty on differences, for one,
//! is the likelihood of a random walk. `denton` and `regression` each state their methods as such
//! a problem, and this module solves it.

mod averaged;
mod bounds;
mod denton;
mod regression;
mod regroup;
mod totals;

use timegrain_arima::smooth::fine_readings;
use timegrain_arima::{Arima, Request};
use timegrain_base::{Error, Result, Runtime, require};
use timegrain_series::Observed;
use timegrain_statespace::{LatentSeries, Reading, without_floor};

use regression::Ar1Errors;
pub use regroup::regroup;
use totals::{observation_blocks, restore_totals};

/// A method of temporal disaggregation.
#[derive(Debug, Clone, Copy)]
pub enum Method {
    /// Chow and Lin's regression with AR(1) errors. It holds their coefficient ρ, or `None` to
    /// estimate it.
    ChowLin(Option<f64>),
    /// Litterman's regression with ARIMA(1, 1, 0) errors that start from zero. It holds their
    /// coefficient ρ, or `None` to estimate it.
    Litterman(Option<f64>),
    /// Fernández's regression with errors that follow a random walk from zero.
    Fernandez,
    /// Denton's method in Cholette's form, which keeps the movements of one indicator.
    Denton {
        /// Whether the ratio of the fine series to the indicator is kept smooth, and not the gap
        /// between them.
        proportional: bool,
        /// The order of the differences whose squares are minimised.
        differences: usize,
    },
    /// A regression whose errors follow an ARIMA model, which is fitted as requested.
    Arima(Request),
    /// Chow and Lin's regression, averaged over ρ and over how much white noise joins its errors.
    Averaged {
        /// The fine steps in a cycle whose places have random effects, such as a week's; or 0.
        cycle: usize,
    },
}

/// A fine series, and the estimates behind it.
#[derive(Debug, Clone)]
pub struct Disaggregation {
    /// One value for each fine step.
    pub values: Vec<f64>,
    /// The standard error of each value, which ignores any bound. Denton's method has none.
    pub stderr: Option<Vec<f64>>,
    /// The constant's coefficient and then the indicators'. An ARIMA model holds its mean itself,
    /// so it has only the indicators'. Denton's method has none.
    pub beta: Vec<f64>,
    /// The errors' AR coefficient, for the methods of Chow and Lin and of Litterman.
    pub rho: Option<f64>,
    /// The errors' fitted model, for [`Method::Arima`].
    pub model: Option<Arima>,
    /// Whether the fit of that model converged. It is `true` for the other methods.
    pub converged: bool,
}

/// A method restated for the smoother. At each step the fine series is `offset + scale * hidden`.
struct Problem {
    hidden: LatentSeries,
    offsets: Vec<f64>,
    scales: Vec<f64>,
    /// What was estimated in stating the problem. Denton's method has no statistical model.
    estimates: Option<Estimates>,
}

/// What a regression method estimates. Each field becomes that of [`Disaggregation`].
struct Estimates {
    beta: Vec<f64>,
    rho: Option<f64>,
    model: Option<Arima>,
    converged: bool,
}

/// Returns the fine series that agrees with the observations of `x` and follows its regressors,
/// which are the indicators. Missing observations at either end extend the series.
///
/// With `nonnegative`, it is the likeliest such series that has no value below zero.
///
/// # Errors
///
/// Fails if the series is too short, if the indicators do not suit the method, if `nonnegative`
/// cannot be met, if a value overflows, or if the runtime interrupts it.
///
/// # Examples
///
/// ```
/// use timegrain_base::Runtime;
/// use timegrain_grains::disaggregation::{Method, disaggregate};
/// use timegrain_series::{Grain, How, Observed};
///
/// let quarterly = Grain { span: 3, how: How::Sum };
/// let x = Observed::new(&[30.0, 36.0, 48.0], quarterly.into(), Vec::new())?;
/// let method = Method::Denton { proportional: false, differences: 1 };
/// let monthly = disaggregate(&x, method, false, &Runtime::single())?.values;
///
/// assert_eq!(monthly.len(), 9);
/// assert!((monthly[..3].iter().sum::<f64>() - 30.0).abs() < 1e-9);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub fn disaggregate(
    x: &Observed,
    method: Method,
    nonnegative: bool,
    runtime: &Runtime,
) -> Result<Disaggregation> {
    if matches!(method, Method::Averaged { .. }) {
        return regroup(x, &Vec::from_iter(0..=x.n_steps()), method, nonnegative, runtime);
    }
    check_sign(x, nonnegative)?;
    let problem = Problem::new(x, method, runtime)?;
    let readings = fine_readings(x.values, &x.timing);
    let smoothed = problem.hidden.smooth(&problem.hidden_readings(&readings));
    let stderr = problem.standard_errors(&smoothed.variances);
    let values = problem.solution(&readings, smoothed.means, nonnegative, runtime)?;
    Ok(problem.into_result(values, stderr))
}

/// Fails if the fine values are to be `nonnegative`, and an observation is negative.
fn check_sign(x: &Observed, nonnegative: bool) -> Result<()> {
    if nonnegative && let Some(value) = x.values.iter().find(|&&value| value < 0.0) {
        return Err(Error::Input(format!(
            "x holds {value}, which values that are not negative cannot add up to"
        )));
    }
    Ok(())
}

impl Problem {
    /// Estimates what the method leaves open, and states it for the smoother.
    fn new(x: &Observed, method: Method, runtime: &Runtime) -> Result<Self> {
        match method {
            Method::ChowLin(rho) => regression::with_ar1(x, Ar1Errors::Stationary(rho), runtime),
            Method::Litterman(rho) => regression::with_ar1(x, Ar1Errors::Integrated(rho), runtime),
            Method::Fernandez => regression::with_ar1(x, Ar1Errors::RandomWalk, runtime),
            Method::Arima(request) => regression::with_arima(x, &request, runtime),
            Method::Averaged { .. } => unreachable!("an average is no one problem"),
            Method::Denton { proportional: true, differences } => {
                denton::proportional(x, differences)
            }
            Method::Denton { proportional: false, differences } => denton::additive(x, differences),
        }
    }

    /// Returns the fine series that agrees with the readings, given the smoothed hidden one.
    fn solution(
        &self,
        readings: &[Reading],
        hidden_means: Vec<f64>,
        nonnegative: bool,
        runtime: &Runtime,
    ) -> Result<Vec<f64>> {
        let mut values = if nonnegative {
            self.nonnegative_values(&self.hidden_readings(readings), hidden_means, runtime)?
        } else {
            self.fine_values(&hidden_means)
        };
        restore_totals(&mut values, readings);
        require!(
            values.iter().all(|value| value.is_finite()),
            "the fine values overflow; rescale x or the indicators"
        );
        Ok(values)
    }

    /// Joins the values and their standard errors to the estimates behind them.
    fn into_result(self, values: Vec<f64>, stderr: Option<Vec<f64>>) -> Disaggregation {
        let no_estimates = Estimates { beta: Vec::new(), rho: None, model: None, converged: true };
        let Estimates { beta, rho, model, converged } = self.estimates.unwrap_or(no_estimates);
        Disaggregation { values, stderr, beta, rho, model, converged }
    }

    /// Restates readings of the fine series as readings of the hidden one.
    fn hidden_readings(&self, fine_readings: &[Reading]) -> Vec<Reading> {
        let mut readings = fine_readings.to_vec();
        for block in observation_blocks(fine_readings) {
            let last = block.end - 1;
            for t in block.clone() {
                readings[last].value -= fine_readings[t].weight * self.offsets[t];
                readings[t].weight *= self.scales[t];
            }
            // The smoother wants weights of about unit size.
            let max_weight = block.clone().map(|t| readings[t].weight.abs()).fold(0.0, f64::max);
            readings[last].value /= max_weight;
            for reading in &mut readings[block] {
                reading.weight /= max_weight;
            }
        }
        readings
    }

    /// Returns the fine series for these values of the hidden one.
    fn fine_values(&self, hidden_values: &[f64]) -> Vec<f64> {
        let fine_value =
            |(t, &hidden): (usize, &f64)| self.offsets[t] + self.scales[t] * without_floor(hidden);
        hidden_values.iter().enumerate().map(fine_value).collect()
    }

    /// Returns the standard errors of the fine series, if the method has a statistical model.
    fn standard_errors(&self, hidden_variances: &[f64]) -> Option<Vec<f64>> {
        let pairs = hidden_variances.iter().zip(&self.scales);
        let stderr = pairs.map(|(variance, scale)| variance.sqrt() * scale);
        self.estimates.is_some().then(|| stderr.collect())
    }

    /// Returns the likeliest fine series with no value below zero. `unbounded` is the hidden series
    /// that is likeliest without that bound.
    fn nonnegative_values(
        &self,
        hidden_readings: &[Reading],
        unbounded: Vec<f64>,
        runtime: &Runtime,
    ) -> Result<Vec<f64>> {
        require!(
            self.scales.iter().all(|&scale| scale > 0.0),
            "nonnegative needs a positive indicator"
        );
        let lower_bounds: Vec<f64> =
            self.offsets.iter().zip(&self.scales).map(|(offset, scale)| -offset / scale).collect();
        let bounded =
            bounds::at_least(&self.hidden, hidden_readings, &lower_bounds, unbounded, runtime)?;

        // A value on its bound is exactly zero, whatever rounding makes of it.
        let mut values = self.fine_values(&bounded);
        for (t, value) in values.iter_mut().enumerate() {
            if bounded[t] <= lower_bounds[t] || *value < 0.0 {
                *value = 0.0;
            }
        }
        Ok(values)
    }
}

//! Estimating the gains and the first state by maximum likelihood.
//!
//! The likelihood depends only on a sum of squares. For additive errors it is theirs. For
//! multiplicative ones it is that of the relative errors times the predictions' geometric mean.

use timegrain_base::real::Real;
use timegrain_base::{Result, Runtime, require, vectorized};
use timegrain_numerics::elementary::{exp, ln};
use timegrain_numerics::linear::{max_abs, sum};

use crate::ets::Ets;
use crate::form::{Form, Kind};
use crate::marquardt::{Minimum, Parameter, Problem, Stopping, minimize};
use crate::recursion::{Gains, State, smooth};
use crate::start::first_state;

/// Each gain stays this far inside its range, as in statsmodels and in R's forecast.
const GAIN_MARGIN: f64 = 1e-4;
/// Their range of the damping too. Beyond it a damped trend is hard to tell from none, or from one
/// that is not damped.
const LEAST_PHI: f64 = 0.8;
const GREATEST_PHI: f64 = 0.98;
/// The likelihood often has one peak where the level moves slowly, and another where it follows
/// each value. The search starts near both.
const FIRST_ALPHAS: [f64; 2] = [0.2, 0.8];
/// The trend's and the season's gains start at this share of their range.
const FIRST_SHARE: f64 = 0.05;
const FIRST_PHI: f64 = 0.95;
/// The first seasonal states of a longer cycle keep their starting values. A round of the search
/// costs the square of their number.
const LONGEST_ESTIMATED_PERIOD: usize = 60;
/// So many predictions are multiplied before a logarithm is taken, which cannot overflow.
const FACTORS_PER_LOGARITHM: usize = 8;
/// Errors below this share of the largest value are rounding. The floor keeps the likelihoods of
/// exact fits finite and equal, so that the simplest wins.
const ROUNDING: f64 = 1e-10;

/// How closely the maximum is sought.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    /// Until a round gains under 0.01 in log-likelihood, which no forecast shows.
    Forecasting,
    /// Until a round gains under 1e-7.
    Full,
}

impl Precision {
    pub(crate) fn stopping(self, n_values: usize) -> Stopping {
        let tolerance = |least_gain: f64| 2.0 * least_gain / n_values as f64;
        match self {
            Self::Forecasting => Stopping { tolerance: tolerance(0.01), max_rounds: 40 },
            Self::Full => Stopping { tolerance: tolerance(1e-7), max_rounds: 500 },
        }
    }
}

/// A model fitted by maximum likelihood.
#[derive(Debug, Clone)]
pub struct Fit {
    /// The estimates of the gains.
    pub model: Ets,
    /// The state before the first value.
    pub start: State,
    /// The Gaussian log-likelihood.
    pub loglike: f64,
    /// The number of values that are present.
    pub n_values: usize,
    /// Whether the search ended at a maximum.
    pub converged: bool,
}

impl Fit {
    /// Akaike's criterion, corrected for short series. It is infinite if they are too short.
    pub fn aicc(&self) -> f64 {
        let n_parameters = self.model.form.n_parameters() as f64;
        let n = self.n_values as f64;
        -2.0 * self.loglike + 2.0 * n_parameters * n / (n - n_parameters - 1.0).max(0.0)
    }
}

/// Fits a model of this form.
///
/// # Errors
///
/// Fails if the series is too short for the form, or not positive where the form needs that, or if
/// the runtime interrupts it.
///
/// # Examples
///
/// ```
/// use timegrain_base::Runtime;
/// use timegrain_smoothing::{Form, Kind, Precision, fit};
///
/// let values: Vec<f64> = (0..40).map(|t| 2.0 * f64::from(t) + f64::from(t * t).sin()).collect();
/// let form = Form { trend: Some(Kind::Additive), ..Form::SIMPLE };
/// let fitted = fit(&values, form, Precision::Full, &Runtime::single())?;
/// assert!((fitted.start.trend - 2.0).abs() < 0.05);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub fn fit(values: &[f64], form: Form, precision: Precision, runtime: &Runtime) -> Result<Fit> {
    let likelihood = Likelihood::new(values, form)?;
    let minimum = likelihood.search(precision, runtime)?;
    require!(minimum.sum_of_squares.is_finite(), "{form} cannot follow this series");
    Ok(likelihood.fit_at(&minimum))
}

/// The residuals whose sum of squares gives a form's likelihood.
///
/// The parameters are alpha and the level; for a trend, beta over alpha, the trend and any phi; and
/// for a season, gamma over 1 - alpha and all seasonal states but the last.
#[derive(Clone)]
pub(crate) struct Likelihood {
    form: Form,
    /// The series over `unit`.
    values: Vec<f64>,
    unit: f64,
    n_present: usize,
    first_state: State,
    /// The upper bound of beta over alpha.
    pub greatest_trend_share: f64,
}

impl Likelihood {
    pub fn new(values: &[f64], form: Form) -> Result<Self> {
        let n_present = values.iter().filter(|value| !value.is_nan()).count();
        require!(
            n_present >= form.period.max(1),
            "the series has {n_present} values, which is too few for {form}"
        );
        require!(form.season.is_none() || form.period >= 2, "a season needs a period of 2 or more");
        require!(
            !form.needs_positive_values() || !values.iter().any(|&value| value <= 0.0),
            "{form} needs values above zero; choose additive components"
        );
        let unit = unit_of(values);
        let values: Vec<f64> = values.iter().map(|value| value / unit).collect();
        Ok(Self {
            form,
            first_state: first_state(&values, form),
            values,
            unit,
            n_present,
            greatest_trend_share: 1.0 - GAIN_MARGIN,
        })
    }

    /// The same components with errors of this kind. The parameters keep their meaning.
    pub fn with_error(self, error: Kind) -> Self {
        Self { form: Form { error, ..self.form }, ..self }
    }

    /// Returns the best of the minima that the usual starts lead to.
    pub fn search(&self, precision: Precision, runtime: &Runtime) -> Result<Minimum> {
        let stopping = precision.stopping(self.n_present);
        let [slow, fast] =
            FIRST_ALPHAS.map(|alpha| minimize(self, &self.parameters(alpha), stopping, runtime));
        Ok(std::cmp::min_by(slow?, fast?, |a, b| a.sum_of_squares.total_cmp(&b.sum_of_squares)))
    }

    /// Descends from a minimum of a like problem.
    pub fn refine(
        &self,
        near: &Minimum,
        precision: Precision,
        runtime: &Runtime,
    ) -> Result<Minimum> {
        let mut parameters = self.parameters(FIRST_ALPHAS[0]);
        for (parameter, &start) in parameters.iter_mut().zip(&near.params) {
            parameter.start = start;
        }
        minimize(self, &parameters, precision.stopping(self.n_present), runtime)
    }

    /// Returns the fit in the units of the series.
    pub fn fit_at(&self, minimum: &Minimum) -> Fit {
        let (gains, mut start) = self.unpack(&minimum.params);
        start.level *= self.unit;
        if self.form.trend == Some(Kind::Additive) {
            start.trend *= self.unit;
        }
        if self.form.season == Some(Kind::Additive) {
            start.seasons.iter_mut().for_each(|effect| *effect *= self.unit);
        }
        let n = self.n_present as f64;
        let variance = (minimum.sum_of_squares / n).max(ROUNDING * ROUNDING);
        let log_variance = (std::f64::consts::TAU * variance).ln() + 2.0 * self.unit.ln();
        Fit {
            model: Ets { form: self.form, gains },
            start,
            loglike: -0.5 * n * (log_variance + 1.0),
            n_values: self.n_present,
            converged: minimum.converged,
        }
    }

    fn parameters(&self, alpha: f64) -> Vec<Parameter> {
        let gain = |start| Parameter::within(start, GAIN_MARGIN, 1.0 - GAIN_MARGIN);
        let State { level, trend, seasons } = &self.first_state;
        let mut parameters = vec![gain(alpha), Parameter::free(*level)];
        if self.form.trend.is_some() {
            let share = Parameter::within(FIRST_SHARE, GAIN_MARGIN, self.greatest_trend_share);
            parameters.extend([share, Parameter::free(*trend)]);
        }
        if self.form.is_damped {
            parameters.push(Parameter::within(FIRST_PHI, LEAST_PHI, GREATEST_PHI));
        }
        if self.form.season.is_some() {
            parameters.push(gain(FIRST_SHARE));
            if self.form.period <= LONGEST_ESTIMATED_PERIOD {
                parameters
                    .extend(seasons[..self.form.period - 1].iter().copied().map(Parameter::free));
            }
        }
        parameters
    }

    #[inline(always)]
    fn unpack<V: Real>(&self, params: &[V]) -> (Gains<V>, State<V>) {
        let form = self.form;
        let mut params = params.iter().copied();
        let mut next = || params.next().expect("there is a value for each parameter");
        let mut gains = Gains { alpha: next(), beta: V::zero(), gamma: V::zero(), phi: V::one() };
        let mut state = State { level: next(), trend: V::zero(), seasons: Vec::new() };
        if form.trend.is_some() {
            gains.beta = gains.alpha * next();
            state.trend = next();
        }
        if form.is_damped {
            gains.phi = next();
        }
        if let Some(kind) = form.season {
            gains.gamma = (V::one() - gains.alpha) * next();
            state.seasons.extend(params);
            if state.seasons.is_empty() {
                state.seasons.extend(self.first_state.seasons.iter().map(|&effect| V::of(effect)));
            } else {
                let total = if kind == Kind::Additive { 0.0 } else { form.period as f64 };
                state.seasons.push(V::of(total) - sum(&state.seasons));
            }
        }
        (gains, state)
    }

    /// The geometric mean of the predictions of present values. It is NaN unless all are positive.
    #[inline(always)]
    fn geometric_mean<V: Real>(&self, predictions: &[V]) -> V {
        let mut log_total = V::zero();
        let values = self.values.chunks(FACTORS_PER_LOGARITHM);
        for (values, predictions) in values.zip(predictions.chunks(FACTORS_PER_LOGARITHM)) {
            let mut product = V::one();
            for (value, prediction) in values.iter().zip(predictions) {
                if !value.is_nan() {
                    product *= prediction.at_least(V::zero());
                }
            }
            log_total += ln(product);
        }
        // Adding zero times the total carries a NaN past the exponential.
        exp(log_total * V::of(1.0 / self.n_present as f64)).plus_product(V::zero(), log_total)
    }
}

impl Problem for Likelihood {
    fn n_residuals(&self) -> usize {
        self.values.len()
    }

    fn residuals<V: Real>(&self, params: &[V], residuals: &mut [V]) {
        vectorized!(V, {
            let (gains, mut state) = self.unpack(params);
            smooth(self.form, gains, &mut state, &self.values, residuals);
            let is_relative = self.form.error == Kind::Multiplicative;
            let typical = if is_relative { self.geometric_mean(residuals) } else { V::one() };
            for (&value, residual) in self.values.iter().zip(residuals) {
                let prediction = *residual;
                *residual = if value.is_nan() {
                    V::zero()
                } else if is_relative {
                    (V::of(value) - prediction) * (typical / prediction)
                } else {
                    V::of(value) - prediction
                };
            }
        })
    }
}

/// The largest size of the values, or 1 if all are zero. In this unit the states are of order one.
pub(crate) fn unit_of(values: &[f64]) -> f64 {
    let largest = max_abs(values);
    if largest > 0.0 { largest } else { 1.0 }
}

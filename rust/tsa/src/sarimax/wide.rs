//! The likelihood and the predictions of a model with a wide start.

use timegrain_arima::Prediction;
use timegrain_base::real::{Real, broadcast};
use timegrain_base::{Result, require, vectorized};
use timegrain_numerics::elementary::{exp, ln};
use timegrain_numerics::linear::{ldl_factor, ldl_solve, max_abs, subtract_multiple};
use timegrain_numerics::polynomial::{divide, multiply};
use timegrain_series::{Differencing, Observed};
use timegrain_statespace::{Arma, StartedFilter};

use super::fit::Regression;
use super::{Specification, WideStart, ar_polynomial, negated};

/// The longest state. Its covariance matrix takes 0.5 GB in the widest lanes.
const MAX_STATE_SIZE: usize = 2000;
/// A pivot of the Gram matrix is at least this share of its diagonal entry, which is rounding.
const PIVOT_FLOOR: f64 = 1e-14;
/// The innovations' deviation is at least this share of the size of the series, which is rounding.
const MIN_DEVIATION: f64 = 1e-14;
/// This many variances are multiplied together for each logarithm. They are at least 1, and their
/// product cannot overflow unless the start is 1e75 times wider than the innovations.
const VARIANCES_PER_LOGARITHM: usize = 4;

/// A series and its regressors, brought to about unit size.
pub(super) struct WideSample<'a> {
    specification: &'a Specification,
    start: WideStart,
    /// The series over `unit`, with zero where it is missing.
    series: Vec<f64>,
    is_missing: Vec<bool>,
    /// The trend's columns and then the regressors, each over its size.
    columns: Vec<Vec<f64>>,
    sizes: Vec<f64>,
    n_trend_columns: usize,
    /// Coefficients of the columns that are taken off the series first, so that its sum of squares
    /// is no small difference of large ones.
    pub centre: Vec<f64>,
    unit: f64,
    /// The number of values in the likelihood.
    pub n_counted: usize,
}

/// One evaluation of the likelihood.
pub(super) struct Evaluation<V> {
    /// Minus the log-likelihood for each counted value, less a constant.
    pub loss: V,
    /// The mean square of the standardised innovations, were the disturbances' variance 1.
    pub mean_square: V,
    /// What the best coefficients of the columns add to the sample's `centre`.
    pub beta: Vec<V>,
}

impl<'a> WideSample<'a> {
    /// The first `n_trend_columns` regressors of `x` are the trend's.
    pub fn new(
        specification: &'a Specification,
        start: WideStart,
        x: &Observed,
        n_trend_columns: usize,
    ) -> Result<Self> {
        check_size(specification)?;
        let is_missing: Vec<bool> = x.values.iter().map(|value| value.is_nan()).collect();
        let n_counted = is_missing.iter().skip(start.n_burned).filter(|&&missing| !missing).count();
        require!(
            n_counted > specification.n_coefficients() + x.regressors.len(),
            "the series is too short: only {n_counted} of its values count in the likelihood"
        );
        let unit = nonzero(max_abs(x.values));
        let scaled = |value: &f64| if value.is_nan() { 0.0 } else { value / unit };
        let sizes: Vec<f64> =
            x.regressors.iter().map(|each| nonzero(max_abs(&each.values))).collect();
        let columns = x.regressors.iter().zip(&sizes);
        Ok(Self {
            specification,
            start,
            series: x.values.iter().map(scaled).collect(),
            is_missing,
            columns: columns
                .map(|(each, size)| each.values.iter().map(|value| value / size).collect())
                .collect(),
            centre: vec![0.0; sizes.len()],
            sizes,
            n_trend_columns,
            unit,
            n_counted,
        })
    }

    /// Takes the likelihood at these coefficients and this logarithm of the disturbances' standard
    /// deviation, with the regression concentrated out.
    pub fn evaluate<V: Real>(&self, coefficients: &[V], log_deviation: V) -> Evaluation<V> {
        vectorized!(V, {
            let model = self.specification.arma(coefficients);
            let log_deviation = log_deviation.at_least(V::of(MIN_DEVIATION.ln()));
            let precision = exp(V::of(-2.0) * log_deviation);
            let width = V::of(self.start.variance / self.unit / self.unit) * precision;
            let mut columns = self.columns_under(&model);
            let mut filter = started_filter(self.specification, self.start, &model, width);
            let variances = filter.innovations(&mut columns, &self.is_missing);

            let size = columns.len();
            let mut gram = vec![V::zero(); size * size];
            let mut log_determinant = V::zero();
            let mut product = V::one();
            for t in self.start.n_burned..variances.len() {
                if t % VARIANCES_PER_LOGARITHM == 0 {
                    log_determinant += ln(product);
                    product = V::one();
                }
                if self.is_missing[t] {
                    continue;
                }
                product *= variances[t];
                let weight = V::one() / variances[t];
                for i in 0..size {
                    let weighted = columns[i][t] * weight;
                    for j in 0..=i {
                        gram[i * size + j] =
                            gram[i * size + j].plus_product(weighted, columns[j][t]);
                    }
                }
            }
            log_determinant += ln(product);

            let (beta, squares) = least_squares(&gram, size);
            let per_value = V::of(1.0 / self.n_counted as f64);
            let mean_square = squares * per_value;
            let deviance = log_determinant * per_value + mean_square * precision;
            Evaluation { loss: log_deviation + V::of(0.5) * deviance, mean_square, beta }
        })
    }

    /// Returns the regression in the units of the series.
    pub fn regression(&self, coefficients: &[f64], log_deviation: f64) -> Regression {
        let Evaluation { beta, .. } = self.evaluate(coefficients, log_deviation);
        let original = |i: usize| (self.centre[i] + beta[i]) * self.unit / self.sizes[i];
        let deviation = libm::exp(log_deviation).max(MIN_DEVIATION) * self.unit;
        Regression { beta: (0..beta.len()).map(original).collect(), sigma2: deviation * deviation }
    }

    /// Returns the regressors, with the trend's columns as their paths, and then the series.
    #[inline(always)]
    fn columns_under<V: Real>(&self, model: &Arma<V>) -> Vec<Vec<V>> {
        let mut series: Vec<V> = broadcast(&self.series);
        let mut columns = Vec::new();
        for (i, values) in self.columns.iter().enumerate() {
            let is_trend = i < self.n_trend_columns;
            let column = if is_trend {
                self.specification.path_under(model, values)
            } else {
                broadcast(values)
            };
            subtract_multiple(&mut series, V::of(self.centre[i]), &column);
            columns.push(column);
        }
        columns.push(series);
        columns
    }
}

/// Returns the prediction of each value of a series without regressors from those before it. NaN
/// stands for an unknown value.
///
/// # Errors
///
/// Fails unless the model has a wide start and a positive variance, or if its lags are too long.
pub fn predict(
    specification: &Specification,
    coefficients: &[f64],
    sigma2: f64,
    series: &[f64],
) -> Result<Prediction> {
    check_size(specification)?;
    require!(sigma2 > 0.0, "sigma2 must be positive, not {sigma2}");
    require!(specification.start.is_some(), "the model must have a wide start");
    let start = specification.start.expect("it was just required");
    let is_missing: Vec<bool> = series.iter().map(|value| value.is_nan()).collect();
    let known: Vec<f64> = series.iter().map(|&x| if x.is_nan() { 0.0 } else { x }).collect();
    let mut columns = [known.clone()];
    let model = specification.arma(coefficients);
    let mut filter = started_filter(specification, start, &model, start.variance / sigma2);
    let variances = filter.innovations(&mut columns, &is_missing);
    Ok(Prediction {
        mean: known.iter().zip(&columns[0]).map(|(value, error)| value - error).collect(),
        stderr: variances.iter().map(|variance| (variance * sigma2).sqrt()).collect(),
    })
}

fn check_size(specification: &Specification) -> Result<()> {
    let lags: usize = specification.polynomials.iter().filter_map(|each| each.lags.last()).sum();
    let size = lags + specification.d + specification.seasonal_d * specification.period;
    require!(
        size <= MAX_STATE_SIZE,
        "the lags add up to {size}, and the limit is {MAX_STATE_SIZE} without enforce_stationarity"
    );
    Ok(())
}

fn nonzero(size: f64) -> f64 {
    if size > 0.0 { size } else { 1.0 }
}

/// Returns the filter of the undifferenced series, whose start is `width` times as variable as a
/// disturbance.
#[inline(always)]
fn started_filter<V: Real>(
    specification: &Specification,
    start: WideStart,
    model: &Arma<V>,
    width: V,
) -> StartedFilter<V> {
    let ar = ar_polynomial(model);
    let whole_ar = multiply(&ar, &broadcast(&specification.differencing().polynomial()), 1);
    let n_arma_states = model.ar.len().max(model.ma.len() + 1);
    let size = n_arma_states.max(whole_ar.len() - 1);

    // Each loading is φ(B) δ(B) times the path that one entry of the user's state gives.
    let mut loadings: Vec<Vec<V>> = Vec::new();
    for level in level_polynomials(specification) {
        loadings.push(multiply(&broadcast(&level), &ar, 1));
    }
    for entry in 0..n_arma_states {
        let mut unit = vec![V::zero(); n_arma_states];
        unit[entry] = V::one();
        loadings.push(if start.is_hamilton { hamilton_loading(model, &ar, entry) } else { unit });
    }
    for loading in &mut loadings {
        loading.resize(size, V::zero());
    }
    let whole = Arma { ar: negated(&whole_ar[1..]), ma: model.ma.clone() };
    StartedFilter::new(&whole, &loadings, width)
}

/// Returns δ(B) times the path of each level in the state: the last value and its differences, and
/// then a season of values for each seasonal difference.
fn level_polynomials(specification: &Specification) -> Vec<Vec<f64>> {
    let Specification { d, seasonal_d, period, .. } = *specification;
    let mut levels: Vec<Vec<f64>> =
        (0..d).map(|fewer| Differencing::new(fewer, seasonal_d, period).polynomial()).collect();
    for fewer in 0..seasonal_d {
        let remaining = Differencing::new(0, fewer, period).polynomial();
        levels.extend((0..period).map(|delay| [vec![0.0; delay], remaining.clone()].concat()));
    }
    levels
}

/// Returns the loading of the autoregression's value that lies so many steps before the first.
#[inline(always)]
fn hamilton_loading<V: Real>(model: &Arma<V>, ar: &[V], n_earlier: usize) -> Vec<V> {
    let size = model.ar.len().max(model.ma.len() + 1);
    // The autoregression is 1 there, zero up to the first step, and follows its recursion after.
    let mut inputs = ar[..ar.len().min(n_earlier + 1)].to_vec();
    inputs.resize(n_earlier + size, V::zero());
    let mut ma = vec![V::one()];
    ma.extend_from_slice(&model.ma);
    let path = multiply(&divide(&inputs, ar, 1, inputs.len()), &ma, 1);
    let mut loading = multiply(&path[n_earlier..n_earlier + size], ar, 1);
    loading.truncate(size);
    loading
}

/// Returns the coefficients and the residual sum of squares of the last column on the others,
/// given the lower triangle of their Gram matrix.
#[inline(always)]
fn least_squares<V: Real>(gram: &[V], size: usize) -> (Vec<V>, V) {
    let n_regressors = size - 1;
    let mut factors = Vec::new();
    for i in 0..n_regressors {
        factors.extend_from_slice(&gram[i * size..][..n_regressors]);
    }
    ldl_factor(
        &mut factors,
        n_regressors,
        #[inline(always)]
        |pivot, diagonal| pivot.at_least(V::of(PIVOT_FLOOR) * diagonal + V::of(f64::MIN_POSITIVE)),
    );
    let moments = &gram[n_regressors * size..];
    let mut beta = moments[..n_regressors].to_vec();
    ldl_solve(&factors, &mut beta);
    let mut squares = moments[n_regressors];
    for i in 0..n_regressors {
        squares = squares.minus_product(beta[i], moments[i]);
    }
    (beta, squares.at_least(V::of(PIVOT_FLOOR) * moments[n_regressors]))
}

//! The regression of a sample on seasonal patterns and regressors, fitted by backfitting.

use timegrain_base::interruption::checkpoint;
use timegrain_fourier::Planner;
use timegrain_numerics::distribution::Distribution;
use timegrain_numerics::linear::{dot, subtract_multiple};

use crate::calendar::CalendarTerm;
use crate::cleaning::Outliers;
use crate::drift::Drift;
use crate::pattern::Pattern;
use crate::sample::{LEAST_NOISE, Sample};
use crate::whitening::{MOST_AR_ORDER, Whitening};

/// Backfitting ends when a sweep changes the deviance by less than this, or after so many sweeps.
const TOLERANCE: f64 = 0.1;
const MOST_SWEEPS: usize = 40;
/// A column is collinear with earlier ones if they leave it less than this share of its length.
const LEAST_NEW_SHARE: f64 = 1e-7;
/// The level and the trend, which every model has.
const N_FIXED_COLUMNS: usize = 2;
/// The mean leverage is taken as at most this, that of a season seen only twice.
const MOST_LEVERAGE: f64 = 0.5;

/// A score test clips the innovations at so many deviations, Huber's 99% efficient cutoff, and
/// measures that deviation again so many times.
const CLIPPING_CUTOFF: f64 = 2.0;
const CLIPPING_ROUNDS: usize = 3;

/// The whitened residuals of a model, with its regressors projected out.
pub(crate) struct Innovations<'a> {
    pub values: Vec<f64>,
    pub whitening: Whitening,
    pub root_weights: &'a [f64],
    basis: Vec<BasisColumn>,
}

/// A whitened regressor, orthonormal to those before it.
struct BasisColumn {
    values: Vec<f64>,
    /// How much of each original regressor it holds.
    loadings: Vec<f64>,
}

impl Innovations<'_> {
    /// Treats another column as the residuals were treated.
    pub fn whiten(&self, column: &mut [f64]) {
        self.whitening.apply(column, self.root_weights);
        for basis_column in &self.basis {
            subtract_multiple(column, dot(&basis_column.values, column), &basis_column.values);
        }
    }

    pub fn sum_of_squares(&self) -> f64 {
        dot::<f64, f64>(&self.values, &self.values) + self.values.len() as f64 * LEAST_NOISE.powi(2)
    }

    /// Projects out one more regressor, the last of `coefficients`, and updates those.
    fn regress_on(&mut self, mut column: Vec<f64>, coefficients: &mut Vec<f64>) {
        let mut loadings = vec![0.0; coefficients.len()];
        loadings.push(1.0);
        coefficients.push(0.0);
        self.whitening.apply(&mut column, self.root_weights);
        let full_length = dot::<f64, f64>(&column, &column).sqrt();
        for earlier in &self.basis {
            let overlap = dot(&earlier.values, &column);
            subtract_multiple(&mut column, overlap, &earlier.values);
            subtract_multiple(&mut loadings[..earlier.loadings.len()], overlap, &earlier.loadings);
        }
        let length = dot::<f64, f64>(&column, &column).sqrt();
        if length > LEAST_NEW_SHARE * full_length {
            column.iter_mut().chain(&mut loadings).for_each(|value| *value /= length);
            let size = dot(&column, &self.values);
            subtract_multiple(&mut self.values, size, &column);
            subtract_multiple(coefficients, -size, &loadings);
            self.basis.push(BasisColumn { values: column, loadings });
        }
    }
}

/// A baseline while it is being estimated.
#[derive(Debug, Clone)]
pub(crate) struct Model<'a> {
    pub sample: &'a Sample,
    pub patterns: Vec<Pattern>,
    pub drifts: Vec<Drift>,
    pub calendar: Vec<CalendarTerm>,
    pub outliers: Outliers,
    pub whitening: Whitening,
    /// That of the cleaned residuals, at the last [`Self::fit_noise`].
    pub deviance: f64,
    /// The same under the best filter of any order, without a penalty.
    least_deviance: f64,
    /// The coefficients of the level, the trend, the sample's regressors and the calendar's.
    coefficients: Vec<f64>,
}

impl<'a> Model<'a> {
    /// The fit of the level, the trend and the sample's regressors.
    pub fn plain(sample: &'a Sample, planner: &mut Planner) -> Self {
        let mut model = Self {
            sample,
            patterns: Vec::new(),
            drifts: Vec::new(),
            calendar: Vec::new(),
            outliers: Outliers::none(sample.len()),
            whitening: Whitening::NEUTRAL,
            deviance: 0.0,
            least_deviance: 0.0,
            coefficients: Vec::new(),
        };
        model.fit_means(planner);
        model.clean();
        model.fit_means(planner);
        model.fit_noise();
        model
    }

    /// Fits the patterns and the regressors under the present filter.
    pub fn fit_means(&mut self, planner: &mut Planner) {
        if !self.patterns.is_empty() {
            let (mut innovations, _) = self.regression();
            for _ in 0..MOST_SWEEPS {
                checkpoint(20 * self.sample.len());
                let variance = innovations.sum_of_squares() / self.residual_degrees_of_freedom();
                let improve =
                    |pattern: &mut Pattern| pattern.improve(&mut innovations, variance, planner);
                if self.patterns.iter_mut().map(improve).sum::<f64>() < TOLERANCE * variance {
                    break;
                }
            }
        }
        (_, self.coefficients) = self.regression();
    }

    /// Fits the filter to the cleaned residuals.
    pub fn fit_noise(&mut self) {
        let fit =
            Whitening::fit(&self.cleaned_residuals(), &self.sample.root_weights, MOST_AR_ORDER);
        self.whitening = fit.whitening;
        self.deviance = fit.deviance;
        self.least_deviance = fit.least_deviance;
    }

    /// Finds the outliers anew.
    pub fn clean(&mut self) {
        self.outliers =
            Outliers::find(&self.residuals(), self.sample, &self.lags(), self.leverage());
    }

    /// The periods of the patterns, in whole rows.
    pub fn lags(&self) -> Vec<usize> {
        self.patterns.iter().map(|pattern| pattern.slots.period.round() as usize).collect()
    }

    /// The sample less all that is fitted.
    pub fn residuals(&self) -> Vec<f64> {
        let mut residuals = self.without_seasons();
        for (column, &coefficient) in self.columns().zip(&self.coefficients) {
            subtract_multiple(&mut residuals, coefficient, &column);
        }
        residuals
    }

    /// The residuals less the outliers.
    pub fn cleaned_residuals(&self) -> Vec<f64> {
        self.without_outliers(self.residuals())
    }

    /// The innovations of the cleaned residuals.
    pub fn innovations(&self) -> Innovations<'a> {
        self.regression().0
    }

    /// The coefficients of the sample's regressors.
    pub fn regressor_coefficients(&self) -> &[f64] {
        &self.coefficients[N_FIXED_COLUMNS..][..self.sample.regressors.len()]
    }

    /// The coefficients of the calendar's columns, in order.
    pub fn calendar_coefficients(&self) -> &[f64] {
        &self.coefficients[N_FIXED_COLUMNS + self.sample.regressors.len()..]
    }

    /// The effective number of coefficients in the seasons and the calendar.
    pub fn effective_size(&self) -> f64 {
        let patterns: f64 = self.patterns.iter().map(Pattern::effective_size).sum();
        let drifts: f64 = self.drifts.iter().map(|drift| drift.effective_size).sum();
        let calendar: usize = self.calendar.iter().map(|term| term.columns.len()).sum();
        patterns + drifts + calendar as f64
    }

    /// The mean share of a value that the fit takes from the value itself.
    pub fn leverage(&self) -> f64 {
        (self.effective_size() / self.sample.len() as f64).min(MOST_LEVERAGE)
    }

    pub fn residual_degrees_of_freedom(&self) -> f64 {
        let n_columns = N_FIXED_COLUMNS + self.sample.regressors.len();
        (self.sample.len() as f64 - n_columns as f64 - self.effective_size()).max(1.0)
    }

    /// The chance that noise would let `size` more coefficients lower the deviance of `smaller` to
    /// this model's. It is the F test that the likelihood ratio amounts to in white noise.
    ///
    /// The smaller model gets its best filter for free, since noise that swings can pass for a
    /// season that is seen only a few times.
    pub fn pvalue_against(&self, smaller: &Self, size: f64) -> f64 {
        let n = self.sample.len();
        let gain = smaller.least_deviance - (self.deviance - self.whitening.penalty(n));
        smaller.f_test((gain / n as f64).exp_m1(), size)
    }

    /// The p-value of the score test for more regressors. It sees the spikes, which may be their
    /// effect, but clipped, so that one or two of them prove nothing.
    pub fn pvalue_of_columns(&self, columns: &[Vec<f64>]) -> f64 {
        let mut with_spikes = self.clone();
        with_spikes.outliers = Outliers::none(self.sample.len());
        let (mut innovations, mut coefficients) = with_spikes.regression();
        let n = innovations.values.len() as f64;
        for _ in 0..CLIPPING_ROUNDS {
            let limit = CLIPPING_CUTOFF * (innovations.sum_of_squares() / n).sqrt();
            innovations.values.iter_mut().for_each(|error| *error = error.clamp(-limit, limit));
        }
        let total = innovations.sum_of_squares();
        for column in columns {
            innovations.regress_on(column.clone(), &mut coefficients);
        }
        self.f_test(total / innovations.sum_of_squares() - 1.0, columns.len() as f64)
    }

    /// The p-value of `size` more coefficients that explain `ratio` times what they leave.
    fn f_test(&self, ratio: f64, size: f64) -> f64 {
        let denominator_df = self.residual_degrees_of_freedom() - size;
        if size == 0.0 || denominator_df < 1.0 {
            return 1.0;
        }
        Distribution::Fisher { numerator_df: size, denominator_df }
            .survival(ratio * denominator_df / size)
    }

    /// The innovations of the cleaned series less its seasons, and the regressors' coefficients.
    fn regression(&self) -> (Innovations<'a>, Vec<f64>) {
        let root_weights = &self.sample.root_weights;
        let mut values = self.without_outliers(self.without_seasons());
        self.whitening.apply(&mut values, root_weights);
        let mut innovations =
            Innovations { values, whitening: self.whitening, root_weights, basis: Vec::new() };
        let mut coefficients = Vec::new();
        for column in self.columns() {
            innovations.regress_on(column, &mut coefficients);
        }
        (innovations, coefficients)
    }

    fn columns(&self) -> impl Iterator<Item = Vec<f64>> {
        let level = vec![1.0; self.sample.len()];
        let trend = self.sample.rows.iter().map(|&row| row as f64).collect();
        let calendar = self.calendar.iter().flat_map(|term| &term.columns);
        [level, trend].into_iter().chain(self.sample.regressors.iter().chain(calendar).cloned())
    }

    fn without_seasons(&self) -> Vec<f64> {
        let mut values = self.sample.values.clone();
        for pattern in &self.patterns {
            pattern.subtract_from(&mut values);
        }
        for drift in &self.drifts {
            subtract_multiple(&mut values, 1.0, &drift.values);
        }
        values
    }

    fn without_outliers(&self, mut values: Vec<f64>) -> Vec<f64> {
        subtract_multiple(&mut values, 1.0, &self.outliers.spikes);
        subtract_multiple(&mut values, 1.0, &self.outliers.jumps);
        values
    }
}

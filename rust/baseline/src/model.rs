//! The regression of a sample on seasonal patterns and regressors, fitted by backfitting.

use std::ops::Range;
use std::rc::Rc;

use timegrain_base::interruption::checkpoint;
use timegrain_fourier::Planner;
use timegrain_numerics::distribution::Distribution;
use timegrain_numerics::linear::{dot, subtract_multiple};

use crate::calendar::CalendarTerm;
use crate::cleaning::Outliers;
use crate::design::Design;
use crate::drift::Drift;
use crate::events::{self, Event};
use crate::pattern::Pattern;
use crate::sample::{LEAST_NOISE, Sample};
use crate::whitening::Whitening;

/// Backfitting ends when a sweep changes the deviance by less than this, or after so many sweeps.
const TOLERANCE: f64 = 0.3;
const MOST_SWEEPS: usize = 40;
/// The level and the trend, which every model has.
const N_FIXED_COLUMNS: usize = 2;
/// The mean leverage is taken as at most this, that of a season seen only twice.
const MOST_LEVERAGE: f64 = 0.5;
/// Each coefficient of the filter needs so many degrees of freedom. With fewer, it would imitate
/// a season or its absence.
const VALUES_PER_COEFFICIENT: f64 = 12.0;

/// A score test clips the innovations at so many deviations, Huber's 99% efficient cutoff, and
/// measures that deviation again so many times.
const CLIPPING_CUTOFF: f64 = 2.0;
const CLIPPING_ROUNDS: usize = 3;

/// A baseline while it is being estimated. A change to its calendar or its events takes effect at
/// the next [`Self::set_filter`].
#[derive(Debug, Clone)]
pub(crate) struct Model<'a> {
    pub sample: &'a Sample,
    pub patterns: Vec<Pattern>,
    pub drifts: Vec<Drift>,
    pub calendar: Vec<CalendarTerm>,
    pub events: Vec<Event>,
    pub outliers: Rc<Outliers>,
    pub design: Rc<Design>,
    /// That of the cleaned residuals, at the last [`Self::fit_noise`].
    pub deviance: f64,
    /// Those of the level, the trend, the sample's regressors, the calendar's and the events.
    coefficients: Vec<f64>,
}

/// The sum of squares of some innovations, which is never zero.
pub(crate) fn sum_of_squares(innovations: &[f64]) -> f64 {
    dot::<f64, f64>(innovations, innovations) + innovations.len() as f64 * LEAST_NOISE.powi(2)
}

impl<'a> Model<'a> {
    /// The fit of the level, the trend and the sample's regressors.
    pub fn plain(sample: &'a Sample) -> Self {
        let mut model = Self {
            sample,
            patterns: Vec::new(),
            drifts: Vec::new(),
            calendar: Vec::new(),
            events: Vec::new(),
            outliers: Rc::default(),
            design: Rc::new(Design::new(Whitening::NEUTRAL, Rc::clone(&sample.root_weights))),
            deviance: 0.0,
            coefficients: Vec::new(),
        };
        // Neither the outliers nor the filter depend on the level and the trend, but they do on
        // the other regressors and on how far the series moves in its gaps.
        let needs_first_fit = !sample.regressors.is_empty() || sample.gaps.is_some();
        if needs_first_fit {
            model.set_filter(Whitening::NEUTRAL);
            model.fit_regressors();
            model.fit_noise();
        }
        model.clean();
        if needs_first_fit {
            model.fit_regressors();
        }
        model.fit_noise();
        model.fit_regressors();
        model
    }

    /// Whitens the regressors with this filter.
    pub fn set_filter(&mut self, whitening: Whitening) {
        self.set_design(whitening, Rc::clone(&self.design.root_weights));
    }

    /// Fits the patterns and the regressors under the present filter.
    pub fn fit_means(&mut self, planner: &mut Planner) {
        self.fit_patterns(0..self.patterns.len(), planner);
    }

    /// The same, with all but these patterns held as they are.
    pub fn fit_patterns(&mut self, indices: Range<usize>, planner: &mut Planner) {
        if !indices.is_empty() {
            let mut innovations = self.innovations();
            for _ in 0..MOST_SWEEPS {
                checkpoint(20 * self.sample.len());
                let mut change = 0.0;
                for pattern in &mut self.patterns[indices.clone()] {
                    change += pattern.improve(&mut innovations, &self.design, planner);
                }
                if change < TOLERANCE * self.variance(&innovations) {
                    break;
                }
            }
        }
        self.fit_regressors();
    }

    /// Fits the filter to the cleaned residuals, and the weights after any gaps.
    pub fn fit_noise(&mut self) {
        let residuals = self.cleaned_residuals();
        let most_order = (self.residual_degrees_of_freedom() / VALUES_PER_COEFFICIENT) as usize;
        let mut root_weights = Rc::clone(&self.design.root_weights);
        let fit = Whitening::fit(&residuals, &root_weights, most_order);
        self.deviance = fit.deviance;
        if let Some(gaps) = &self.sample.gaps {
            let given = &self.sample.root_weights;
            let ratios = root_weights.iter().zip(given.iter()).map(|(used, given)| used / given);
            self.deviance -= 2.0 * ratios.filter(|&ratio| ratio != 1.0).map(f64::ln).sum::<f64>();
            let mut errors: Vec<f64> = residuals.iter().map(|x| x - residuals[0]).collect();
            fit.whitening.smoothing().apply(&mut errors, given);
            let factors = gaps.root_weights(&errors);
            root_weights = factors.iter().zip(given.iter()).map(|(a, b)| a * b).collect();
        }
        self.set_design(fit.whitening, root_weights);
    }

    /// Finds the outliers anew.
    pub fn clean(&mut self) {
        self.outliers = Rc::new(Outliers::find(&self.residuals(), self));
    }

    /// The periods of the patterns, in whole rows. One that is not whole gives two, as a year of
    /// days has 365 or 366.
    pub fn lags(&self) -> Vec<usize> {
        let periods = self.patterns.iter().map(|pattern| pattern.slots.period);
        let mut lags: Vec<usize> =
            periods.flat_map(|period| [period.floor() as usize, period.ceil() as usize]).collect();
        lags.dedup();
        lags
    }

    /// The sample less its seasons, its trend and its regressors' effects. It keeps the outliers
    /// and the events.
    pub fn residuals(&self) -> Vec<f64> {
        let mut residuals = self.without_seasons();
        let [level, slope, others @ ..] = &self.coefficients[..] else { return residuals };
        for (residual, &row) in residuals.iter_mut().zip(&self.sample.rows) {
            *residual -= level + slope * row as f64;
        }
        for (column, &coefficient) in self.known_columns().zip(others) {
            subtract_multiple(&mut residuals, coefficient, column);
        }
        residuals
    }

    /// The residuals less the outliers and the events.
    pub fn cleaned_residuals(&self) -> Vec<f64> {
        let mut residuals = self.residuals();
        self.outliers.subtract_from(&mut residuals);
        let sizes = self.coefficients.iter().skip(N_FIXED_COLUMNS + self.known_columns().count());
        for (event, &size) in self.events.iter().zip(sizes) {
            subtract_multiple(&mut residuals, size, &event.column);
        }
        residuals
    }

    /// The innovations of the cleaned residuals.
    pub fn innovations(&self) -> Vec<f64> {
        let mut values = self.without_seasons();
        self.outliers.subtract_from(&mut values);
        self.design.regress(&mut values);
        values
    }

    /// The same with the spikes left in.
    pub fn spiky_innovations(&self) -> Vec<f64> {
        let mut values = self.without_seasons();
        self.outliers.subtract_jumps_from(&mut values);
        self.design.regress(&mut values);
        values
    }

    /// The variance of the noise, given the model's innovations.
    pub fn variance(&self, innovations: &[f64]) -> f64 {
        sum_of_squares(innovations) / self.residual_degrees_of_freedom()
    }

    /// The coefficients of the sample's regressors.
    pub fn regressor_coefficients(&self) -> &[f64] {
        &self.coefficients[N_FIXED_COLUMNS..][..self.sample.regressors.len()]
    }

    /// The coefficients of the calendar's columns, in order.
    pub fn calendar_coefficients(&self) -> &[f64] {
        let end = self.coefficients.len() - self.events.len();
        &self.coefficients[N_FIXED_COLUMNS + self.sample.regressors.len()..end]
    }

    /// The effective number of coefficients in the seasons and the calendar.
    pub fn effective_size(&self) -> f64 {
        let patterns: f64 = self.patterns.iter().map(Pattern::effective_size).sum();
        let drifts: f64 = self.drifts.iter().map(|drift| drift.effective_size).sum();
        let calendar: usize = self.calendar.iter().map(|term| term.columns.len()).sum();
        patterns + drifts + calendar as f64
    }

    /// AIC in the units that the sample had, with a bounded price for each outlier. It does not
    /// count drifts.
    pub fn aic(&self) -> f64 {
        let patterns: f64 = self.patterns.iter().map(Pattern::effective_size).sum();
        let n_coefficients = patterns + self.calendar_coefficients().len() as f64;
        let unit_deviance = 2.0 * (self.sample.len() - 1) as f64 * self.sample.unit.ln();
        self.deviance
            + unit_deviance
            + self.outliers.deviance()
            + events::deviance(self)
            + 2.0 * n_coefficients
    }

    /// The mean share of a value that the fit takes from the value itself.
    pub fn leverage(&self) -> f64 {
        (self.effective_size() / self.sample.len() as f64).min(MOST_LEVERAGE)
    }

    pub fn residual_degrees_of_freedom(&self) -> f64 {
        let n_columns = N_FIXED_COLUMNS + self.sample.regressors.len() + self.events.len();
        (self.sample.len() as f64 - n_columns as f64 - self.effective_size()).max(1.0)
    }

    /// The innovations with the spikes in, since those may be a regressor's effect, but clipped, so
    /// that one or two of them prove nothing.
    pub fn clipped_innovations(&self) -> Vec<f64> {
        let mut innovations = self.spiky_innovations();
        let n = innovations.len() as f64;
        for _ in 0..CLIPPING_ROUNDS {
            let limit = CLIPPING_CUTOFF * (sum_of_squares(&innovations) / n).sqrt();
            innovations.iter_mut().for_each(|error| *error = error.max(-limit).min(limit));
        }
        innovations
    }

    /// The p-value of the score test for more regressors, given some form of the innovations.
    pub fn pvalue_of_columns(&self, columns: &[Vec<f64>], mut innovations: Vec<f64>) -> f64 {
        let numerator_df = columns.len() as f64;
        let denominator_df = self.residual_degrees_of_freedom() - numerator_df;
        if denominator_df < 1.0 {
            return 1.0;
        }
        self.design.project_out(&mut innovations);
        let total = sum_of_squares(&innovations);
        let mut larger = Design::clone(&self.design);
        columns.iter().for_each(|column| larger.push(column.clone()));
        larger.project_out(&mut innovations);
        let ratio = total / sum_of_squares(&innovations) - 1.0;
        Distribution::Fisher { numerator_df, denominator_df }
            .survival(ratio * denominator_df / numerator_df)
    }

    fn fit_regressors(&mut self) {
        let mut values = self.without_seasons();
        self.outliers.subtract_from(&mut values);
        self.coefficients = self.design.regress(&mut values);
    }

    fn set_design(&mut self, whitening: Whitening, root_weights: Rc<[f64]>) {
        let mut design = Design::new(whitening, root_weights);
        self.columns().for_each(|column| design.push(column));
        self.design = Rc::new(design);
    }

    /// The sample's regressors and the calendar's.
    fn known_columns(&self) -> impl Iterator<Item = &Vec<f64>> {
        self.sample.regressors.iter().chain(self.calendar.iter().flat_map(|term| &term.columns))
    }

    fn columns(&self) -> impl Iterator<Item = Vec<f64>> {
        let n = self.sample.len();
        let level = vec![1.0; n];
        let trend = self.sample.rows.iter().map(|&row| row as f64).collect();
        let events = self.events.iter().map(|event| event.column.to_vec());
        [level, trend].into_iter().chain(self.known_columns().cloned()).chain(events)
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
}

//! Searching a series under one baseline, and again under a better one.

use timegrain_base::{Result, Runtime};
use timegrain_baseline::{Decomposition, Options};
use timegrain_series::{Observed, Regressor};

use crate::Query;
use crate::effect::heights;
use crate::means::{self, Means, Problem, Solution};
use crate::remainder::{Remainder, with_values};
use crate::stuck::StuckRun;
use crate::volatility::{VarianceChange, regime_weights, variance_changes};

/// What the passes of one search share.
pub(crate) struct Search<'a> {
    pub x: &'a Observed<'a>,
    pub query: &'a Query<'a>,
    pub stuck: Vec<StuckRun>,
    pub runtime: &'a Runtime<'a>,
}

/// The series as one pass sees it.
pub(crate) struct Setting<'a> {
    pub remainder: Remainder<'a>,
    /// Regressors beside the series' own.
    pub curves: Vec<Regressor<'static>>,
    values: Vec<f64>,
    weights: Vec<f64>,
    /// Where the regimes of the weights start.
    known_dates: Vec<usize>,
}

/// One search for changes in the mean.
pub(crate) struct Pass<'a> {
    pub setting: Setting<'a>,
    pub means: Means,
}

impl Pass<'_> {
    /// Whether the baseline and the changes leave nothing but rounding error.
    pub fn is_exact(&self) -> bool {
        self.means.estimates.variance <= self.setting.remainder.texture.rounding.powi(2)
    }
}

impl<'a> Search<'a> {
    /// The last pass, and the changes in variance beside it.
    pub fn run(&self) -> Result<(Pass<'a>, Vec<VarianceChange>)> {
        let first = self.pass_with(self.query.baseline)?;
        self.second_pass(self.best_of_rivals(first)?)
    }

    /// The series that a pass searches.
    pub fn series<'s>(&'s self, setting: &'s Setting) -> Observed<'s> {
        let mut series =
            Observed { weights: &setting.weights, ..with_values(self.x, &setting.values) };
        series.regressors.extend(setting.curves.iter().cloned());
        series
    }

    /// What is sought in that series.
    pub fn problem<'s>(&'s self, series: &'s Observed<'s>, setting: &'s Setting) -> Problem<'s> {
        Problem {
            x: series,
            request: &self.query.request,
            kinds: self.query.kinds,
            alpha: self.query.alpha,
            texture: setting.remainder.texture,
            variance_changes: &setting.known_dates,
            runtime: self.runtime,
        }
    }

    pub fn setting(
        &self,
        remainder: Remainder<'a>,
        curves: Vec<Regressor<'static>>,
        regimes: &[VarianceChange],
    ) -> Setting<'a> {
        Setting {
            values: remainder.values(self.x, &self.stuck),
            weights: remainder.weights(regime_weights(regimes, self.x.values.len())),
            known_dates: regimes.iter().map(|change| change.position).collect(),
            remainder,
            curves,
        }
    }

    pub fn pass(&self, setting: Setting<'a>, earlier: Option<&Solution>) -> Result<Pass<'a>> {
        let series = self.series(&setting);
        let means = means::search(&self.problem(&series, &setting), earlier)?;
        Ok(Pass { setting, means })
    }

    /// A first pass, under a new baseline.
    pub fn pass_with(&self, options: Options<'a>) -> Result<Pass<'a>> {
        let remainder = Remainder::new(self.x, self.query.clock, options, &self.stuck)?;
        self.pass(self.setting(remainder, Vec::new(), &[]), None)
    }

    pub fn variance_changes(
        &self,
        setting: &Setting,
        solution: &Solution,
    ) -> Result<Vec<VarianceChange>> {
        let series = self.series(setting);
        let mut residuals = means::residuals(&self.problem(&series, setting), solution)?;
        // The regimes are sought afresh, so their weights are taken off the residuals.
        let own_weights = setting.remainder.weights(Vec::new());
        for (t, (residual, weight)) in residuals.iter_mut().zip(&setting.weights).enumerate() {
            *residual *= (own_weights.get(t).unwrap_or(&1.0) / weight).sqrt();
        }
        self.stuck.iter().for_each(|run| residuals[run.span.clone()].fill(f64::NAN));
        let texture = setting.remainder.texture;
        Ok(variance_changes(&residuals, texture, self.query.chance(), self.query.alpha))
    }

    /// Searches again if the changes may have bent the baseline, or the variance has regimes.
    fn second_pass(&self, first: Pass<'a>) -> Result<(Pass<'a>, Vec<VarianceChange>)> {
        let certain = &first.means.certain;
        let regimes = self.variance_changes(&first.setting, certain)?;
        let Solution { effects, sizes, .. } = certain;
        let old_remainder = &first.setting.remainder;
        let mut new_remainder = None;
        if !effects.is_empty() && self.x.timing.is_fine() {
            let changes = heights(effects, sizes, self.x.values.len());
            let remainder =
                old_remainder.without_changes(self.x, self.query.clock, &self.stuck, &changes)?;
            new_remainder =
                (has_parts(&remainder) || has_parts(old_remainder)).then_some(remainder);
        }
        if new_remainder.is_none() && regimes.is_empty() {
            return Ok((first, regimes));
        }
        let Setting { remainder, curves, values, weights, .. } = first.setting;
        drop((values, weights));
        let setting = self.setting(new_remainder.unwrap_or(remainder), curves, &regimes);
        let second = self.pass(setting, Some(&first.means.solution))?;
        let regimes = self.variance_changes(&second.setting, &second.means.solution)?;
        Ok((second, regimes))
    }
}

/// Whether a baseline differs from one row to the next.
fn has_parts(remainder: &Remainder) -> bool {
    let Decomposition { components, baseline, .. } = &remainder.decomposition;
    !components.is_empty() || !baseline.variance_seasons.is_empty()
}

//! Searching a series under one baseline, and again under a better one.

use timegrain_base::{Error, Result, Runtime};
use timegrain_baseline::{Decomposition, Options, Scale, Transform};
use timegrain_series::{Observed, Regressor};

use crate::Query;
use crate::effect::heights;
use crate::means::{self, Means, Problem, Solution};
use crate::remainder::{Remainder, with_values};
use crate::rivals::{DoubtfulSeasons, other_scale, partial_season};
use crate::stuck::StuckRun;
use crate::volatility::{VarianceChange, regime_weights, variance_changes};

/// Each regressor of a partial season pays AIC's price, since the dates gave its period.
const CURVE_PRICE: f64 = 2.0;
/// The scale that the baseline chose gives way only to one that leads by AIC's price for a power.
const SCALE_PRICE: f64 = 2.0;
/// If its variance is steady, the lead must be very strong evidence (Kass and Raftery 1995).
const STEADY_SCALE_PRICE: f64 = 10.0;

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
        let mut pass = self.pass_with(self.query.baseline)?;
        pass = self.or_untransformed(pass)?;
        pass = self.or_on_other_scale(pass)?;
        pass = self.or_without_seasons(pass)?;
        pass = self.or_with_partial_season(pass)?;
        self.second_pass(pass)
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

    fn setting(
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

    fn pass(&self, setting: Setting<'a>, earlier: Option<&Solution>) -> Result<Pass<'a>> {
        let series = self.series(&setting);
        let means = means::search(&self.problem(&series, &setting), earlier)?;
        Ok(Pass { setting, means })
    }

    /// A first pass, under a new baseline.
    fn pass_with(&self, options: Options<'a>) -> Result<Pass<'a>> {
        let remainder = Remainder::new(self.x, self.query.clock, options, &self.stuck)?;
        self.pass(self.setting(remainder, Vec::new(), &[]), None)
    }

    fn variance_changes(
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

    /// Does without the transform if the series is as free of noise on its own scale, where a few
    /// exact steps gave the baseline nothing to choose by.
    fn or_untransformed(&self, pass: Pass<'a>) -> Result<Pass<'a>> {
        let is_transformed =
            pass.setting.remainder.decomposition.baseline.transform != Transform::Identity;
        if self.query.baseline.scale != Scale::Auto || !is_transformed || !pass.is_exact() {
            return Ok(pass);
        }
        let rival = self.pass_with(Options {
            scale: Scale::Given(Transform::Identity),
            ..self.query.baseline
        })?;
        let is_as_plain = rival.means.estimates.all.len() <= pass.means.estimates.all.len();
        Ok(if rival.is_exact() && is_as_plain { rival } else { pass })
    }

    /// Takes the other scale if that fits better. The baseline chose before the changes were known,
    /// and a deep dip speaks against the logarithm.
    fn or_on_other_scale(&self, pass: Pass<'a>) -> Result<Pass<'a>> {
        let baseline = &pass.setting.remainder.decomposition.baseline;
        let Some(transform) = other_scale(baseline, &self.query.baseline, self.x) else {
            return Ok(pass);
        };
        if self.problem(self.x, &pass.setting).is_long() {
            return Ok(pass);
        }
        let is_steady = self.variance_changes(&pass.setting, &pass.means.certain)?.is_empty();
        let price = if is_steady { STEADY_SCALE_PRICE } else { SCALE_PRICE };
        let options = Options { scale: Scale::Given(transform), ..self.query.baseline };
        let rival = self.pass_with(options)?;
        let lead = self.criterion_on_own_scale(&pass) - self.criterion_on_own_scale(&rival);
        Ok(if lead > price { rival } else { pass })
    }

    /// A pass's criterion with AIC's price for its baseline, as a density of the series itself.
    fn criterion_on_own_scale(&self, pass: &Pass) -> f64 {
        let baseline = &pass.setting.remainder.decomposition.baseline;
        let present = || self.x.values.iter().filter(|value| !value.is_nan());
        let n = present().count() as f64;
        let jacobian = if baseline.transform == Transform::Log {
            let mean_logarithm = present().map(|value| value.ln()).sum::<f64>() / n;
            2.0 * pass.means.n_counted as f64 * mean_logarithm
        } else {
            0.0
        };
        pass.means.solution.criterion + 2.0 * baseline.leverage * n + jacobian
    }

    /// Takes lasting changes in place of a doubtful season, if they fit better.
    fn or_without_seasons(&self, pass: Pass<'a>) -> Result<Pass<'a>> {
        let n = self.x.values.len();
        let baseline = &pass.setting.remainder.decomposition.baseline;
        let Some(seasons) = DoubtfulSeasons::of(baseline, &self.query.baseline, n) else {
            return Ok(pass);
        };
        let options = Options {
            periods: Some(&[]),
            scale: Scale::Given(baseline.transform),
            ..self.query.baseline
        };
        let rival = self.pass_with(options)?;
        Ok(if seasons.give_way(&pass.means, &rival.means) { rival } else { pass })
    }

    /// Takes a part of a season in place of lasting changes, if it fits better.
    fn or_with_partial_season(&self, pass: Pass<'a>) -> Result<Pass<'a>> {
        let remainder = &pass.setting.remainder;
        let curves = partial_season(&remainder.decomposition.baseline, self.x.values.len());
        if curves.is_empty() || pass.means.solution.n_lasting() == 0 {
            return Ok(pass);
        }
        let price_of_curves = CURVE_PRICE * curves.len() as f64;
        match self.pass(self.setting(remainder.clone(), curves, &[]), Some(&pass.means.solution)) {
            Ok(rival)
                if rival.means.solution.criterion + price_of_curves
                    < pass.means.solution.criterion =>
            {
                Ok(rival)
            }
            Err(Error::Interrupted) => Err(Error::Interrupted),
            // The series may be too short for the curves, or hold them as regressors already.
            _ => Ok(pass),
        }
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

//! Other accounts of what is normal, which the baseline alone cannot rule out.

use std::f64::consts::TAU;

use timegrain_base::{Error, Result};
use timegrain_baseline::{Baseline, Cycle, Options, Reason, Scale, Transform, ValueKind};
use timegrain_series::{Observed, Regressor};

use crate::means::Means;
use crate::passes::{Pass, Search};

/// A cycle that the dates suggest may bend a series that covers this share of it. A shorter
/// stretch of it is as good as straight.
const LEAST_SHARE_OF_CYCLE: f64 = 0.2;
/// An estimated frequency costs as much BIC as so many other coefficients, since its error shrinks
/// with the cube of the root of the length.
const FREQUENCY_PRICE: f64 = 3.0;
/// A period that only the data suggest may be a few events that happen to be evenly spaced, unless
/// it is seen so many times. After that, only a shift in each cycle can take its place.
const CONVINCING_CYCLES: f64 = 6.0;
/// Each regressor of a partial season pays AIC's price, since the dates gave its period.
const CURVE_PRICE: f64 = 2.0;
/// The scale that the baseline chose gives way only to one that leads by AIC's price for a power.
const SCALE_PRICE: f64 = 2.0;
/// If its variance is steady, the lead must be very strong evidence (Kass and Raftery 1995).
const STEADY_SCALE_PRICE: f64 = 10.0;
/// One event seldom sways the choice of scale in a longer steady series, and a second search of it
/// would double the time.
const LONGEST_SWAYED: usize = 500;

impl<'a> Search<'a> {
    /// This pass, or one under another baseline that fits better.
    pub fn best_of_rivals(&self, mut pass: Pass<'a>) -> Result<Pass<'a>> {
        pass = self.or_untransformed(pass)?;
        pass = self.or_on_other_scale(pass)?;
        pass = self.or_without_seasons(pass)?;
        self.or_with_partial_season(pass)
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
        if is_steady && self.x.values.len() > LONGEST_SWAYED {
            return Ok(pass);
        }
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
}

/// Regressors for the shortest season that the series is too short to estimate, such as the year in
/// ten months of days. They are one harmonic, or two if a whole cycle is seen.
fn partial_season(baseline: &Baseline, n: usize) -> Vec<Regressor<'static>> {
    let too_short = baseline.unused.iter().filter(|season| season.reason == Reason::TooShort);
    let shortest = too_short.map(|season| season.period).min_by(f64::total_cmp);
    let Some(period) = shortest.filter(|period| n as f64 >= LEAST_SHARE_OF_CYCLE * period) else {
        return Vec::new();
    };
    let n_harmonics = if n as f64 >= period && period > 4.0 { 2 } else { 1 };
    let mut regressors = Vec::new();
    for harmonic in 1..=n_harmonics {
        let frequency = TAU * f64::from(harmonic) / period;
        for wave in [f64::sin, f64::cos] {
            let values = (0..n).map(|t| wave(frequency * t as f64)).collect();
            regressors.push(Regressor { name: format!("harmonic {harmonic}"), values });
        }
    }
    regressors
}

/// Seasons that nobody named, and that may be evenly spaced changes.
struct DoubtfulSeasons {
    /// What they add to BIC.
    price: f64,
    /// The number of times that the shortest is seen.
    n_cycles: f64,
}

impl DoubtfulSeasons {
    /// It is `None` unless all the seasons are such, and longer than the number of their cycles.
    fn of(baseline: &Baseline, options: &Options, n: usize) -> Option<Self> {
        let n = n as f64;
        let period = baseline.seasons.iter().map(|season| season.period).min_by(f64::total_cmp)?;
        let are_unnamed = options.periods.is_none()
            && baseline.seasons.iter().all(|season| matches!(season.cycle, Cycle::Rows(_)));
        let price = n.ln() * (baseline.leverage * n + FREQUENCY_PRICE);
        (are_unnamed && period > n / period).then_some(Self { price, n_cycles: n / period })
    }

    /// Whether the account `without` them is better than the one `beside` them.
    fn give_way(&self, beside: &Means, without: &Means) -> bool {
        let effects = &without.solution.effects;
        let n_shifts = effects.iter().filter(|effect| effect.is_shift()).count() as f64;
        let could_replace = if self.n_cycles < CONVINCING_CYCLES {
            !effects.is_empty()
        } else {
            n_shifts + 2.0 > self.n_cycles
        };
        could_replace && without.bic < beside.bic + self.price
    }
}

/// The other of the plain and the logarithmic scale, if the choice was open and is possible.
fn other_scale(baseline: &Baseline, options: &Options, x: &Observed) -> Option<Transform> {
    let is_positive = || x.values.iter().all(|value| value.is_nan() || *value > 0.0);
    let is_open = options.scale == Scale::Auto && baseline.values.kind == ValueKind::Continuous;
    match baseline.transform {
        Transform::Log if is_open => Some(Transform::Identity),
        Transform::Identity if is_open && x.timing.is_fine() && is_positive() => {
            Some(Transform::Log)
        }
        _ => None,
    }
}

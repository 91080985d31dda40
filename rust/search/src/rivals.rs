//! Other accounts of what is normal, which the baseline alone cannot rule out.

use std::f64::consts::TAU;

use timegrain_baseline::{Baseline, Cycle, Options, Reason, Scale, Transform, ValueKind};
use timegrain_series::{Observed, Regressor};

use crate::means::Means;

/// A cycle that the dates suggest may bend a series that covers this share of it. A shorter
/// stretch of it is as good as straight.
const LEAST_SHARE_OF_CYCLE: f64 = 0.2;
/// An estimated frequency costs as much BIC as so many other coefficients, since its error shrinks
/// with the cube of the root of the length.
const FREQUENCY_PRICE: f64 = 3.0;
/// A period that only the data suggest may be a few events that happen to be evenly spaced, unless
/// it is seen so many times. After that, only a shift in each cycle can take its place.
const CONVINCING_CYCLES: f64 = 6.0;

/// Regressors for the shortest season that the series is too short to estimate, such as the year in
/// ten months of days. They are one harmonic, or two if a whole cycle is seen.
pub(crate) fn partial_season(baseline: &Baseline, n: usize) -> Vec<Regressor<'static>> {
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
pub(crate) struct DoubtfulSeasons {
    /// What they add to BIC.
    price: f64,
    /// The number of times that the shortest is seen.
    n_cycles: f64,
}

impl DoubtfulSeasons {
    /// It is `None` unless all the seasons are such, and longer than the number of their cycles.
    pub fn of(baseline: &Baseline, options: &Options, n: usize) -> Option<Self> {
        let n = n as f64;
        let period = baseline.seasons.iter().map(|season| season.period).min_by(f64::total_cmp)?;
        let are_unnamed = options.periods.is_none()
            && baseline.seasons.iter().all(|season| matches!(season.cycle, Cycle::Rows(_)));
        let price = n.ln() * (baseline.leverage * n + FREQUENCY_PRICE);
        (are_unnamed && period > n / period).then_some(Self { price, n_cycles: n / period })
    }

    /// Whether the account `without` them is better than the one `beside` them.
    pub fn give_way(&self, beside: &Means, without: &Means) -> bool {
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
pub(crate) fn other_scale(
    baseline: &Baseline,
    options: &Options,
    x: &Observed,
) -> Option<Transform> {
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

//! Other accounts of what is normal, which the baseline alone cannot rule out.

use std::f64::consts::TAU;

use timegrain_baseline::{Baseline, Cycle, Options, Reason, Scale, Transform, ValueKind};
use timegrain_series::{Observed, Regressor};

use crate::means::COEFFICIENTS_PER_CHANGE;

/// A cycle that the dates suggest may bend a series that covers this share of it. A shorter
/// stretch of it is as good as straight.
const LEAST_SHARE_OF_CYCLE: f64 = 0.2;
/// An estimated frequency costs as much BIC as so many other coefficients, since its error shrinks
/// with the cube of the root of the length.
const FREQUENCY_PRICE: f64 = 3.0;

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

/// The BIC price of seasons that may be evenly spaced shifts. Those are periods that nobody named,
/// and that cost more than a shift in each of their cycles would.
pub(crate) fn price_of_doubtful_seasons(
    baseline: &Baseline,
    options: &Options,
    n: usize,
) -> Option<f64> {
    let n = n as f64;
    let n_coefficients = baseline.leverage * n + FREQUENCY_PRICE;
    let is_doubtful = |cycle: Cycle, period: f64| {
        let n_shifts = n / period - 1.0;
        matches!(cycle, Cycle::Rows(_)) && COEFFICIENTS_PER_CHANGE * n_shifts < n_coefficients
    };
    let are_doubtful = options.periods.is_none()
        && !baseline.seasons.is_empty()
        && baseline.seasons.iter().all(|season| is_doubtful(season.cycle, season.period));
    are_doubtful.then(|| n.ln() * n_coefficients)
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

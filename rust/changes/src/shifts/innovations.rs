//! The innovations of the series that calibrate a test which sets spikes aside.
//!
//! Searching each draw for spikes would cost more than its test. So an innovation that would be
//! taken for a spike is clipped, which leaves more of it than the search would.

use timegrain_arima::sample::Design;
use timegrain_montecarlo::Tails;
use timegrain_series::{Observed, Shape};
use timegrain_statespace::Arma;

use super::lasting_positions;
use super::scan::ExactScan;
use super::spikes::spike_limit;

/// A series is discrete if it has fewer distinct values than this share of its length.
const DISCRETE_SHARE: f64 = 0.5;
/// The mean of so many values still shows their tails. In the study of panels with Student's t(5)
/// noise, half of the p-values below 0.001 come from steps so near an end.
const SHORT_REGIME: usize = 20;
/// In a short series, a regime is short if it has at most one in so many of the values.
const SHORT_PARTS: usize = 8;

/// The noise of a series once its likeliest change is allowed for.
pub(super) struct FitWithChange {
    /// The model of the differences.
    pub arma: Arma,
    /// The standardised residuals.
    pub residuals: Vec<f64>,
}

/// The law of the innovations of series that are like `x` without its spikes.
///
/// A discrete series draws from its own residuals, unless a large one would pass for a step: then
/// the largest, which the fitted step has absorbed, could never be matched. A `step` near an
/// end may have absorbed some large values too, so the tails are then taken as heavier.
pub(super) fn tails_without_spikes(
    x: &Observed,
    design: &Design,
    fit: &FitWithChange,
    step: Option<usize>,
) -> Tails {
    let n = x.values.len();
    let is_short =
        step.is_some_and(|index| index.min(n - index) <= SHORT_REGIME.min(n / SHORT_PARTS));
    let smooth = if is_short { Tails::heaviest_likely } else { Tails::fitted };
    let limits = || clipping_limits(x, design, &fit.arma);
    if !is_discrete(x) {
        smooth(&fit.residuals).clipped(limits)
    } else if limits().iter().all(|limit| limit.is_finite()) {
        Tails::resampled(&fit.residuals)
    } else {
        smooth(&fit.residuals)
    }
}

/// For each innovation of a draw, the standard deviations beyond which it would be set aside.
///
/// Where the noise is so persistent that a step fits a large innovation better than a pulse does,
/// that innovation is no spike, and has no limit. So it is throughout a random walk.
fn clipping_limits(x: &Observed, design: &Design, arma: &Arma) -> Vec<f64> {
    let mut scan = ExactScan::<f64>::new(design, Shape::Step);
    scan.set_model(arma);
    let step_information = scan.trials.information.clone();
    scan.set_shape(Shape::Pulse);
    let pulse_information = &scan.trials.information;

    let lasting = lasting_positions(x);
    // Each shape explains the innovation's square divided by its own information.
    let passes_for_step = |t| lasting.contains(&t) && step_information[t] < pulse_information[t];
    let limit = spike_limit(design.n_innovations);
    let n = design.n_observations();
    let drawn = n - design.layout.column_length()..n;
    drawn.map(|t| if passes_for_step(t) { f64::INFINITY } else { limit }).collect()
}

/// Whether the values are counts or coarsely rounded, so that no smooth law describes them.
pub(crate) fn is_discrete(x: &Observed) -> bool {
    let mut values: Vec<f64> = x.values.iter().copied().filter(|value| !value.is_nan()).collect();
    let n_values = values.len();
    values.sort_unstable_by(f64::total_cmp);
    values.dedup();
    (values.len() as f64) < DISCRETE_SHARE * n_values as f64
}

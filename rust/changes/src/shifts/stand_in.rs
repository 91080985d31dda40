//! An evenly spaced series on which a test may draw, in place of one with weights or a few gaps.
//!
//! Its refits take the filter's fast path. In a long series the law of either statistic hardly
//! depends on how the information is spread, since that only changes the clock of its limit.

use timegrain_arima::fit::sample_for;
use timegrain_arima::sample::Design;
use timegrain_arima::select::Form;
use timegrain_series::Observed;

use super::SPARE_VALUES;

/// A shorter series is quick as it is.
const SHORTEST: usize = 500;
/// At most one value in so many may be missing.
const VALUES_PER_GAP: usize = 10;

/// The design of `x` in this form without its weights and gaps, if it has any and that will do.
pub(super) fn even_design(x: &Observed, form: Form) -> Option<Design> {
    let n = x.values.len();
    let n_gaps = (0..n).filter(|&t| !x.is_present(t)).count();
    let is_uneven = n_gaps > 0 || !x.weights.is_empty();
    if !is_uneven || !x.timing.is_fine() || n < SHORTEST || n_gaps * VALUES_PER_GAP > n {
        return None;
    }
    let filled: Vec<f64> =
        x.values.iter().map(|&value| if value.is_nan() { 0.0 } else { value }).collect();
    let even = Observed { values: &filled, weights: &[], ..x.slice(0..n) };
    let with_trend = even.with_trend_and_effects(form.has_trend, &[]);
    let sample = sample_for(&with_trend, form.order, form.has_mean, SPARE_VALUES).ok()?;
    Some(sample.design)
}

#[cfg(test)]
mod tests {
    use timegrain_arima::{Arima, Order, Orders, Request, Specification};
    use timegrain_base::Runtime;
    use timegrain_montecarlo::Simulation;

    use super::*;
    use crate::shifts::{Calibration, EarlyStop, LevelMethod, level_shift, level_shift_in_form};

    #[test]
    fn draws_without_weights_and_gaps_exceed_the_exact_critical_value_as_often() {
        let model = Arima { ar: vec![0.5], sigma2: 1.0, ..Arima::default() };
        let mut values = model.simulate(SHORTEST, 0).unwrap();
        values.iter_mut().step_by(23).for_each(|value| *value = f64::NAN);
        let weights: Vec<f64> = (0..SHORTEST).map(|t| if t % 7 < 2 { 0.5 } else { 1.2 }).collect();
        let x = Observed::fine(&values).with_weights(&weights).unwrap();
        let order = Order { p: 1, ..Order::default() };
        let form = Form { order, has_mean: true, has_trend: false };
        assert!(even_design(&x, form).is_some());

        let simulation = Simulation { reps: 1_000, seed: 0 };
        let calibration = Calibration { alpha: 0.05, simulation, early_stop: EarlyStop::Never };
        let runtime = Runtime::single();
        let request = Request { order: Some(Orders { p: 1, d: 0, q: 0 }), ..Request::default() };
        let exact = Specification::Request(request);
        let exact =
            level_shift(&x, &exact, LevelMethod::Profile, 1..SHORTEST, calibration, &runtime);
        let mut exact = exact.unwrap().draws;
        exact.sort_by(f64::total_cmp);
        let even = level_shift_in_form(&x, form, 1..SHORTEST, calibration, &runtime).unwrap().draws;
        let n_beyond = even.iter().filter(|&&draw| draw > exact[950]).count();
        assert!((28..=72).contains(&n_beyond), "{n_beyond}");
    }
}

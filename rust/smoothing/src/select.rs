//! Choosing a form by AICc (Hyndman and Khandakar 2008).

use timegrain_base::{Result, Runtime};

use crate::fit::{Fit, Likelihood, Precision};
use crate::form::{Form, Kind};

/// A form is tried only if there are this many values beyond its parameters. With fewer, its AICc
/// is mostly the correction.
const N_SPARE_VALUES: usize = 3;
/// Beta is at most this share of alpha. A short series' likelihood often prefers the very latest
/// slope, and the bound lowers the error on the yearly M3 series by 4%.
const GREATEST_TREND_SHARE: f64 = 0.2;

/// Fits each usual form that suits the series, and returns the fits from the lowest AICc up.
///
/// A period below 2 means no season. Multiplicative trends are left out, and so is a multiplicative
/// season beside additive errors, since their forecasts can explode. Simple smoothing is always
/// among the fits.
///
/// # Errors
///
/// Fails if no value is present, or if the runtime interrupts it.
pub fn fit_forms(values: &[f64], period: usize, runtime: &Runtime) -> Result<Vec<Fit>> {
    let n_present = values.iter().filter(|value| !value.is_nan()).count();
    let is_positive = !values.iter().any(|&value| value <= 0.0);
    let suits = |form: &Form| {
        let is_supported = form.n_parameters() + N_SPARE_VALUES <= n_present;
        let has_two_cycles = form.season.is_none() || (period >= 2 && 2 * period <= n_present);
        let has_right_sign = is_positive || !form.needs_positive_values();
        *form == Form::SIMPLE || (is_supported && has_two_cycles && has_right_sign)
    };
    let precision = Precision::Forecasting;
    let mut fits = Vec::new();
    for form in components(period).filter(suits) {
        let mut likelihood = Likelihood::new(values, form)?;
        likelihood.greatest_trend_share = GREATEST_TREND_SHARE;
        let minimum = likelihood.search(precision, runtime)?;
        fits.push(likelihood.fit_at(&minimum));
        if is_positive && form.error == Kind::Additive {
            let relative = likelihood.with_error(Kind::Multiplicative);
            fits.push(relative.fit_at(&relative.refine(&minimum, precision, runtime)?));
        }
    }
    fits.retain(|fit| fit.loglike.is_finite() || fit.model.form == Form::SIMPLE);
    fits.sort_by(|a, b| a.aicc().total_cmp(&b.aicc()));
    Ok(fits)
}

/// Returns the fit with the lowest AICc among those of [`fit_forms`].
///
/// # Errors
///
/// Fails if no value is present, or if the runtime interrupts it.
pub fn select(values: &[f64], period: usize, runtime: &Runtime) -> Result<Fit> {
    Ok(fit_forms(values, period, runtime)?.swap_remove(0))
}

/// Each trend with each season, under the first kind of error that may go with them.
fn components(period: usize) -> impl Iterator<Item = Form> {
    let straight = Form { trend: Some(Kind::Additive), ..Form::SIMPLE };
    let damped = Form { is_damped: true, ..straight };
    [Form::SIMPLE, straight, damped].into_iter().flat_map(move |form| {
        let seasonal = |kind| Form { error: kind, season: Some(kind), period, ..form };
        [form, seasonal(Kind::Additive), seasonal(Kind::Multiplicative)]
    })
}

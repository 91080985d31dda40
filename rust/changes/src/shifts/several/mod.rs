//! Several changes of several kinds, found together.
//!
//! Each change in the mean must raise the likelihood by more than the strongest of its kind does
//! in all but a share of simulated series. The kinds divide `alpha` equally among them.

mod means;
mod plateau;
mod seeds;
mod thresholds;
mod variances;

use timegrain_arima::fit::{fit_sample, sample_for};
use timegrain_arima::select::{Candidate, Form, select, select_among};
use timegrain_arima::{Order, Request};
use timegrain_base::{Result, Runtime};
use timegrain_montecarlo::Verdict;
use timegrain_series::{Effect, Observed, Shape};

use super::form::forms;
use super::{Calibration, Change, SPARE_VALUES};
use crate::shifts::form::FormForShifts;
use means::{Penalties, Segmentation, Segmenter, discount, rough_penalty};
use thresholds::Thresholds;
use variances::Volatility;

/// The form is chosen before anything is calibrated, with this many changes added at most.
const ROUGH_ADDITIONS: usize = 8;
const MOST_CHANGES: usize = 100;
/// A change with a squared t-ratio above this owes nothing to heavy tails or to volatility.
const BEYOND_DOUBT: f64 = 49.0;

/// What changed in a series.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ChangeKind {
    /// The mean took a lasting step.
    Level,
    /// The slope of the mean changed.
    Trend,
    /// The variance of the innovations changed.
    Variance,
    /// One value is an outlier.
    Spike,
}

const SHAPES: [(Shape, ChangeKind); 3] = [
    (Shape::Pulse, ChangeKind::Spike),
    (Shape::Step, ChangeKind::Level),
    (Shape::Ramp, ChangeKind::Trend),
];

/// One significant change among several.
#[derive(Debug, Clone, Copy)]
pub struct DetectedShift {
    /// What changed.
    pub kind: ChangeKind,
    /// The date and the size of the change.
    pub change: Change,
    /// The p-value, adjusted for the search over dates and over kinds.
    pub pvalue: f64,
}

/// All the significant changes in a series, and the form of the model beside them.
#[derive(Debug, Clone)]
pub struct ShiftSet {
    /// The changes, in time order.
    pub shifts: Vec<DetectedShift>,
    /// The orders of the model.
    pub order: Order,
    /// Whether the model has a mean, which is a drift if the model is differenced.
    pub has_mean: bool,
    /// Whether the model has a linear trend among its regressors.
    pub trend: bool,
    /// Whether the search ended before its limit on changes.
    pub complete: bool,
}

/// Finds any number of changes of the given `kinds`, together with a model of the noise. Whatever
/// `request` leaves open of that model is selected.
///
/// # Errors
///
/// It fails if the series is too short or constant, or if no model can be fitted to it.
pub fn find_shifts(
    x: &Observed,
    request: &Request,
    kinds: &[ChangeKind],
    calibration: Calibration,
    runtime: &Runtime,
) -> Result<ShiftSet> {
    let forms = forms(x, request);
    let plain = select(x, request, &forms, runtime)?;
    let errors = sample_for(
        &x.with_trend_and_effects(plain.has_trend, &[]),
        plain.order,
        plain.has_mean,
        SPARE_VALUES,
    )?
    .require_variation()?
    .design
    .n_innovations;
    let penalty = rough_penalty(x);
    let rough: Penalties = SHAPES.map(|(_, kind)| kinds.contains(&kind).then_some(penalty));
    let seeds = if kinds.contains(&ChangeKind::Level) {
        seeds::steps(x, &plain, runtime)?
    } else {
        Vec::new()
    };
    let (form, effects) =
        choose_form(x, request, &forms, plain, (&seeds, rough, penalty), runtime)?;

    let (alpha, share) = (calibration.alpha, calibration.alpha / kinds.len() as f64);
    let sample = sample_for(
        &x.with_trend_and_effects(form.has_trend, &[]),
        form.order,
        form.has_mean,
        SPARE_VALUES,
    )?;
    let null = fit_sample(&sample, form.order, runtime)?.estimate;
    let unweighted = Segmenter {
        x,
        form,
        null: &null.params,
        penalties: allowed(rough, &form, request),
        most: effects.len() + ROUGH_ADDITIONS,
        runtime,
    };
    let mut best = unweighted.best_from(&[&effects], &null.params)?;
    let volatility = kinds
        .contains(&ChangeKind::Variance)
        .then(|| {
            Volatility::new(sample.design.n_innovations, share, calibration.simulation, runtime)
        })
        .transpose()?;
    let regimes_after = |best: &Segmentation| match &volatility {
        Some(volatility) => volatility.regimes(&unweighted.residuals(best), x.values.len(), alpha),
        None => Default::default(),
    };
    // In a volatile stretch, doubtful changes would soak up the very variance that explains them.
    let certain =
        best.effects.iter().zip(best.strengths()).filter(|&(_, strength)| strength > BEYOND_DOUBT);
    let certain = unweighted.fit(certain.map(|(&effect, _)| effect).collect(), &best.point)?;
    let (regimes, weights) = regimes_after(certain.as_ref().unwrap_or(&best));
    let weighted = Observed { weights: &weights, ..x.clone() };
    let mut segmenter = Segmenter { x: &weighted, ..unweighted };
    if !regimes.is_empty() {
        best = segmenter.best_from(&[&best.effects, &seeds], &best.point)?;
    }

    segmenter.most = MOST_CHANGES.min(errors / 4);
    let mut thresholds = Thresholds::new(&sample.design, &null, share, calibration.simulation);
    best = thresholds.settle(&mut segmenter, best, &seeds)?;

    let (mut shifts, later_weights) = regimes_after(&best);
    let reweighted = Observed { weights: &later_weights, ..x.clone() };
    segmenter.x = &reweighted;
    if !best.effects.is_empty() && later_weights != weights {
        best = segmenter.best_from(&[&best.effects], &best.point)?;
    }
    for (effect, (change, ratio)) in best.effects.iter().zip(segmenter.describe(&best, alpha)?) {
        let i = effect.shape as usize;
        let pvalue = Verdict::new(ratio.max(0.0).sqrt(), &thresholds.draws[i], share)
            .map_or(1.0, |verdict| verdict.pvalue);
        if pvalue <= share {
            shifts.push(DetectedShift { kind: SHAPES[i].1, change, pvalue });
        }
    }
    shifts.iter_mut().for_each(|found| found.pvalue = (found.pvalue * kinds.len() as f64).min(1.0));
    shifts.sort_by_key(|found| (found.change.index, found.kind as usize));
    let Form { order, has_mean, has_trend: trend } =
        if shifts.iter().all(|found| found.kind == ChangeKind::Variance) { plain } else { form };
    Ok(ShiftSet {
        shifts,
        order,
        has_mean,
        trend,
        complete: best.effects.len() < segmenter.most.max(1),
    })
}

/// Where a form could have had a trend and has none, no change in trend is sought: it would
/// stand in for the trend itself.
fn allowed([pulse, step, ramp]: Penalties, form: &Form, request: &Request) -> Penalties {
    [pulse, step, ramp.filter(|_| form.is_sloped() || request.order.is_some())]
}

/// The best form and changes by BIC, where each change costs a rough penalty. Changes are sought
/// under the form chosen without any, and under stationary forms, which they may have hidden.
fn choose_form(
    x: &Observed,
    request: &Request,
    forms: &[Form],
    plain: Form,
    (seeds, penalties, penalty): (&[Effect], Penalties, f64),
    runtime: &Runtime,
) -> Result<(Form, Vec<Effect>)> {
    let mut searched = vec![plain.with_minimum_ar_order(request, x.values.len())];
    for form in forms.iter().filter(|form| request.order.is_none() && form.order.d == 0) {
        let order = Order { p: 1, d: 0, q: 0, ..plain.order };
        if form.order.seasonal_d == order.seasonal_d
            && (order, form.has_mean, form.has_trend)
                != (searched[0].order, plain.has_mean, plain.has_trend)
        {
            searched.push(Form { order, ..*form });
        }
    }
    if request.order.is_none() && plain.order.d == 1 && !plain.is_sloped() {
        searched.push(Form { has_mean: true, ..plain });
    }
    let mut sets = vec![Vec::new()];
    for form in searched {
        let Ok(sample) = sample_for(
            &x.with_trend_and_effects(form.has_trend, &[]),
            form.order,
            form.has_mean,
            SPARE_VALUES,
        ) else {
            continue;
        };
        let point = fit_sample(&sample, form.order, runtime)?.estimate.params;
        let segmenter = Segmenter {
            x,
            form,
            null: &point,
            penalties: allowed(penalties, &form, request),
            most: seeds.len() + ROUGH_ADDITIONS,
            runtime,
        };
        let effects = segmenter.best_from(&[&[], seeds], &point)?.effects;
        if !sets.contains(&effects) {
            sets.push(effects);
        }
    }
    if sets.len() == 1 {
        return Ok((plain.with_minimum_ar_order(request, x.values.len()), Vec::new()));
    }
    let mut candidates = Vec::new();
    for effects in &sets {
        let handicap = penalty * effects.len() as f64 * discount(effects.len());
        let bends = effects.iter().any(|effect| effect.shape == Shape::Ramp);
        let fitting =
            forms.iter().filter(|form| !bends || allowed(penalties, form, request)[2].is_some());
        candidates.extend(fitting.map(|&form| Candidate {
            form,
            effects,
            bic_penalty: handicap + form.bic_penalty(),
        }));
    }
    let chosen = select_among(x, request, &candidates, runtime)?;
    Ok((chosen.form.with_minimum_ar_order(request, x.values.len()), chosen.effects.to_vec()))
}

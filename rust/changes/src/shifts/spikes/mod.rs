//! Setting spikes aside, so that they neither pass for a change nor hide one.
//!
//! The search follows Chen and Liu (1993): fit the model, take out the strongest effects, and
//! repeat. A spike is replaced by what the model expects there, given all the other values, which
//! keeps an evenly spaced series on the fast path.

mod interpolation;
mod patches;
mod scale;

use std::borrow::Cow;
use std::collections::BTreeSet;

use timegrain_arima::fit::sample_for;
use timegrain_arima::noise::{GivenMean, SampleAndNoise, sample_and_noise};
use timegrain_arima::refit::{DRAW_TOLERANCE, Refitter};
use timegrain_arima::sample::Sample;
use timegrain_arima::select::Form;
use timegrain_arima::{Order, Request, Specification};
use timegrain_base::{Result, Runtime};
use timegrain_series::{Effect, Observed, Shape};
use timegrain_statespace::Arma;

use super::{SPARE_VALUES, shortest_regime};
use interpolation::interpolation_errors;
use patches::{Evidence, Finding};
pub(super) use scale::spike_limit;

/// The search ends after this many rounds, which bounds its cost. Each round takes all the spikes
/// of about the largest size, so a few rounds are usual.
const MOST_ROUNDS: usize = 40;
/// Spikes that made up this share of the residual sum of squares may have decided the form, so it
/// is chosen again before any smaller ones are judged. A lower share would only cost time.
const MISLEADING_SHARE: f64 = 0.25;

/// A series with its spikes replaced, and its model if nothing changed.
pub(super) struct NullWithoutSpikes {
    /// The series and the model.
    pub null: SampleAndNoise,
    /// Where the step starts that was fitted beside the spikes, if any. It may lie too near an end
    /// to be sought otherwise.
    pub step: Option<usize>,
    /// Whether the series is constant but for one spike.
    pub is_flat: bool,
}

/// Sets the spikes of `x` aside, and fits a model of the form that `choose_form` gives for the rest.
///
/// If a step is known to start at `known_step`, the values beyond it are no spikes, however few.
/// A series that has no noise but its spikes keeps them, since there is nothing else to fit.
pub(super) fn fit_without_spikes(
    x: &Observed,
    known_step: Option<usize>,
    choose_form: &dyn Fn(&Observed) -> Result<Form>,
    runtime: &Runtime,
) -> Result<NullWithoutSpikes> {
    let first_form = choose_form(x)?;
    let mut search = Search::new(x, known_step);
    search.run(first_form, choose_form, runtime)?;

    let mut tested = x.clone();
    let mut form = first_form;
    let is_rest_constant = search.is_rest_constant();
    if !search.spikes.is_empty() && !is_rest_constant {
        let cleaned_form = choose_form(&search.cleaned())?;
        if search.sample(cleaned_form, None).is_some() {
            tested = search.cleaned();
            form = cleaned_form;
        }
    }
    let estimated = Specification::Request(Request::default());
    let given_mean = GivenMean::Reestimated;
    let null =
        sample_and_noise(&tested, &estimated, given_mean, SPARE_VALUES, |_| Ok(form), runtime)?;
    let is_flat = is_rest_constant && search.has_one_spike();
    Ok(NullWithoutSpikes { null, step: search.step, is_flat })
}

/// What the search has found so far.
struct Search<'a> {
    x: &'a Observed<'a>,
    /// The observations, with each spike replaced by its latest interpolation.
    values: Cow<'a, [f64]>,
    /// The positions of the spikes.
    spikes: BTreeSet<usize>,
    /// Where a step starts that is fitted beside them. Without it, the values of a short regime
    /// would all pass for spikes.
    step: Option<usize>,
}

impl<'a> Search<'a> {
    fn new(x: &'a Observed<'a>, step: Option<usize>) -> Self {
        Self { x, values: Cow::Borrowed(x.values), spikes: BTreeSet::new(), step }
    }

    /// Takes out spikes until none is left, starting with a model of this `form`.
    fn run(
        &mut self,
        mut form: Form,
        choose_form: &dyn Fn(&Observed) -> Result<Form>,
        runtime: &Runtime,
    ) -> Result<()> {
        let known_step = self.step;
        for _ in 0..MOST_ROUNDS {
            runtime.check()?;
            match self.round(form) {
                Finding::Nothing => break,
                Finding::Step(position) => self.step = Some(position),
                Finding::Spikes { .. } if self.is_rest_constant() => break,
                Finding::Spikes { share, .. } if share > MISLEADING_SHARE => {
                    form = choose_form(&self.cleaned())?;
                    self.step = known_step;
                }
                Finding::Spikes { .. } => {}
            }
        }
        Ok(())
    }

    /// Whether all the values but the spikes are equal.
    fn is_rest_constant(&self) -> bool {
        let is_kept = |t: &usize| self.x.is_present(*t) && !self.spikes.contains(t);
        let mut rest = (0..self.values.len()).filter(is_kept).map(|t| self.x.values[t]);
        let first = rest.next();
        rest.all(|value| Some(value) == first)
    }

    /// Whether there are spikes, and they lie so close together that they cannot make a regime.
    fn has_one_spike(&self) -> bool {
        let ends = self.spikes.first().zip(self.spikes.last());
        ends.is_some_and(|(first, last)| last - first + 1 < shortest_regime(self.values.len()))
    }

    fn cleaned(&self) -> Observed<'_> {
        Observed { values: &self.values, ..self.x.clone() }
    }

    /// The cleaned series less a `step`, unless the form does not suit it or leaves no noise.
    fn sample(&self, form: Form, step: Option<usize>) -> Option<Sample> {
        let effect = step.map(|position| Effect { shape: Shape::Step, position });
        let cleaned = self.cleaned();
        let x = cleaned.with_trend_and_effects(form.has_trend, effect.as_slice());
        let sample = sample_for(&x, form.order, form.has_mean, SPARE_VALUES).ok()?;
        (!sample.is_exact_fit).then_some(sample)
    }

    /// Fits the form, looks for the strongest effects, and interpolates all the spikes anew.
    fn round(&mut self, form: Form) -> Finding {
        let Some(sample) = self.sample(form, self.step) else {
            return Finding::Nothing;
        };
        let model = rough_fit(&sample, form.order);
        let finding = Evidence::gather(self.x, &sample, &model).strongest(self.step.is_none());
        if let Finding::Spikes { positions, .. } = &finding {
            self.spikes.extend(positions);
        }
        let spikes: Vec<usize> = self.spikes.iter().copied().collect();
        for (t, error) in spikes.iter().zip(interpolation_errors(&sample, &model, &spikes)) {
            self.values.to_mut()[*t] -= error;
        }
        finding
    }
}

/// The model at the nearest maximum of the likelihood, which is good enough to judge spikes by.
fn rough_fit(sample: &Sample, order: Order) -> Arma {
    let mut params = vec![0.0; order.n_coefficients()];
    if !params.is_empty() {
        let mut refitter = Refitter::<f64>::new(order, &sample.design, DRAW_TOLERANCE);
        refitter.refit(&sample.columns(), &mut params);
    }
    order.model(&params).arma()
}

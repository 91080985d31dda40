//! One account of a series: a noise model, some effects, and the spikes that are set aside.

use std::collections::BTreeMap;

use timegrain_arima::select::Form;
use timegrain_series::Observed;
use timegrain_statespace::Arma;

use crate::effect::{Effect, heights};

/// A noise model and the changes in the mean that are fitted beside it.
#[derive(Debug, Clone)]
pub(crate) struct Solution {
    /// The form of the noise.
    pub form: Form,
    /// Its coefficients, unconstrained.
    pub params: Vec<f64>,
    /// The changes that move more than one value, in no order.
    pub effects: Vec<Effect>,
    /// The size of each, in one fine step.
    pub sizes: Vec<f64>,
    /// The position of each spike, and the value that the model expects in its place.
    pub spikes: BTreeMap<usize, f64>,
    /// The deviance plus the penalties. Lower is better, and NaN is not yet known.
    pub criterion: f64,
}

impl Solution {
    /// No changes, and coefficients of zero.
    pub fn empty(form: Form) -> Self {
        Self {
            form,
            params: vec![0.0; form.order.n_coefficients()],
            effects: Vec::new(),
            sizes: Vec::new(),
            spikes: BTreeMap::new(),
            criterion: f64::NAN,
        }
    }

    /// The same changes beside noise of another form, with coefficients of zero.
    pub fn in_frame_of(&self, form: Form) -> Self {
        Self { form, params: vec![0.0; form.order.n_coefficients()], ..self.clone() }
    }

    /// The same, with only some of its effects.
    pub fn keeping(&self, is_kept: impl Fn(Effect) -> bool) -> Self {
        let pairs = self.effects.iter().copied().zip(self.sizes.iter().copied());
        let (effects, sizes) = pairs.filter(|&(effect, _)| is_kept(effect)).unzip();
        Self { effects, sizes, ..self.clone() }
    }

    /// The stationary part of the noise model.
    pub fn arma(&self) -> Arma {
        self.form.order.model(&self.params).arma()
    }

    /// The number of steps and ramps.
    pub fn n_lasting(&self) -> usize {
        self.effects.iter().filter(|effect| effect.is_lasting()).count()
    }

    /// The observations with the spikes replaced and the effects taken out.
    pub fn adjusted(&self, x: &Observed) -> Vec<f64> {
        let mut values = x.values.to_vec();
        for (&t, &replacement) in &self.spikes {
            values[t] = replacement;
        }
        if self.effects.is_empty() {
            return values;
        }
        let heights = heights(&self.effects, &self.sizes, values.len());
        if x.timing.is_fine() {
            values.iter_mut().zip(heights).for_each(|(value, height)| *value -= height);
        } else {
            for (t, value) in values.iter_mut().enumerate() {
                *value -= heights[t] * x.timing.grain(t).level_response();
            }
        }
        values
    }
}

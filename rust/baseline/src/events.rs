//! Steps, turns of the trend and fading pulses, which a season that is seen few times would absorb.
//!
//! They are regressors while the seasons are fitted, and stay in the remainder. Each is found as in
//! Chen and Liu (1993), by its score at every date.

use std::rc::Rc;

use timegrain_fourier::Planner;
use timegrain_numerics::linear::subtract_multiple;

use crate::concentration;
use crate::model::Model;
use crate::seasons::evidence;
use crate::whitening::LEAST_LEVEL;

/// A season that is seen more often than this takes so little of an event that none is sought.
const MOST_CYCLES: f64 = 30.0;
/// This bounds the cost. Later events are smaller, and the filter allows for them.
const MOST_EVENTS: usize = 6;
/// An event must lower the deviance by 2 ln n and this, which white noise does once in a hundred.
const EXTRA_PENALTY: f64 = 7.0;
/// The filter has adapted to an event that is not yet fitted, and hides part of it. So one is tried
/// if its score promises this share of the penalty.
const PROMISING_SHARE: f64 = 0.5;
/// A pulse fades by a factor of e in one of these shares of a cycle.
const FADING_TIMES: [f64; 2] = [1.0 / 24.0, 1.0 / 6.0];
/// An event belongs to the season if one with this share of its score lies a period away.
const ECHO_SHARE: f64 = 0.5;
/// A regressor that the others leave less than this share of its information is not tried.
const LEAST_NEW_SHARE: f64 = 1e-4;

/// What an event does to the values from its own on.
#[derive(Debug, Clone, Copy)]
enum Shape {
    /// It adds an amount that falls by this factor at each value. A factor of 1 makes a step.
    Fading(f64),
    /// It adds an amount that grows evenly.
    Ramp,
}

/// A change that is no part of what is normal.
#[derive(Debug, Clone)]
pub(crate) struct Event {
    /// Its regressor.
    pub column: Rc<[f64]>,
}

impl Shape {
    /// Replaces pulses by the sum of the events that start with them. Run backwards, it replaces a
    /// series by its product with the event at each position.
    fn accumulate<'a>(self, values: impl Iterator<Item = &'a mut f64>) {
        let mut slope = 0.0;
        let mut total = 0.0;
        match self {
            Self::Ramp => values.for_each(|value| {
                slope += *value;
                total += slope;
                *value = total;
            }),
            Self::Fading(decay) => values.for_each(|value| {
                total = decay * total + (*value + LEAST_LEVEL);
                *value = total;
            }),
        }
    }

    /// The regressor of an event that starts at this position among `n` values.
    fn column(self, position: usize, n: usize) -> Vec<f64> {
        let mut column = vec![0.0; n];
        column[position] = 1.0;
        self.accumulate(column[position..].iter_mut());
        column
    }
}

/// Adds the events that show beside the pattern at this index, strongest first, and fits it again.
pub(crate) fn add(model: &mut Model, index: usize, planner: &mut Planner) {
    if model.patterns[index].n_cycles() > MOST_CYCLES {
        return;
    }
    let n = model.sample.len() as f64;
    let concentration = concentration::in_cycle(&model.patterns[index], &model.innovations());
    let penalty = penalty(model) * concentration;
    while model.events.len() < MOST_EVENTS {
        // By least squares, two cycles cannot tell a rise in one from a fall in the other.
        let mut shrunk = model.clone();
        shrunk.patterns[index].shrink(evidence(model, index, planner).shrinkages, planner);
        let Some(event) = strongest(&shrunk, index, PROMISING_SHARE * penalty) else { break };
        let mut larger = model.clone();
        larger.events.push(event);
        larger.set_filter(model.design.whitening);
        for _ in 0..2 {
            larger.fit_patterns(index..index + 1, planner);
            larger.fit_noise();
        }
        let gain = (model.deviance - larger.deviance) * larger.residual_degrees_of_freedom() / n;
        if gain < penalty {
            break;
        }
        *model = larger;
        model.fit_patterns(index..index + 1, planner);
    }
}

/// What the model's events add to its deviance.
pub(crate) fn deviance(model: &Model) -> f64 {
    model.events.len() as f64 * penalty(model)
}

fn penalty(model: &Model) -> f64 {
    2.0 * (model.sample.len() as f64).ln() + EXTRA_PENALTY
}

/// The event with the largest squared t-ratio, if that is above `least`.
fn strongest(model: &Model, index: usize, least: f64) -> Option<Event> {
    let pattern = &model.patterns[index];
    let innovations = model.innovations();
    // The pattern has taken one cycle's share of each event's information.
    let variance = model.variance(&innovations) * (1.0 - 1.0 / pattern.n_cycles().max(2.0));
    let gradient = model.design.gradient(&innovations);
    let basis: Vec<Vec<f64>> = model.design.basis().map(|x| model.design.gradient(x)).collect();
    let times = FADING_TIMES.iter().map(|share| share * pattern.slots.values_per_cycle);
    let fading = times.filter(|&time| time > 1.0).map(|time| Shape::Fading((-1.0 / time).exp()));

    let lag = pattern.slots.period.round() as usize;
    let mut best = None;
    let mut largest = (least * variance).sqrt();
    for shape in [Shape::Fading(1.0), Shape::Ramp].into_iter().chain(fading) {
        let scores = standardised_scores(shape, model, &gradient, &basis);
        for (position, score) in scores.iter().enumerate() {
            let is_echo = |echo: usize| scores[echo] / score > ECHO_SHARE;
            if score.abs() > largest && !model.sample.echoes(position, lag).any(is_echo) {
                largest = score.abs();
                best = Some((shape, position));
            }
        }
    }
    best.map(|(shape, position)| Event { column: shape.column(position, innovations.len()).into() })
}

/// The score of an event at each position, over the root of its information. `gradient` is that of
/// the innovations, and `basis` has those of the model's orthonormal regressors.
fn standardised_scores(
    shape: Shape,
    model: &Model,
    gradient: &[f64],
    basis: &[Vec<f64>],
) -> Vec<f64> {
    let n = gradient.len();
    let products = |gradient: &[f64]| {
        let mut products = gradient.to_vec();
        shape.accumulate(products.iter_mut().rev());
        products
    };
    let mut response = shape.column(0, n);
    model.design.whitening.apply(&mut response, &vec![1.0; n]);
    let mut total = 0.0;
    let mut full_information = vec![0.0; n];
    for (t, value) in (0..n).rev().zip(response) {
        total += value * value;
        full_information[t] = total * model.sample.root_weights[t].max(1.0).powi(2);
    }
    let mut information = full_information.clone();
    for column in basis {
        let mut overlaps = products(column);
        overlaps.iter_mut().for_each(|overlap| *overlap *= *overlap);
        subtract_multiple(&mut information, 1.0, &overlaps);
    }
    let mut scores = products(gradient);
    for t in 0..n {
        let is_new = information[t] > LEAST_NEW_SHARE * full_information[t];
        scores[t] = if is_new { scores[t] / information[t].sqrt() } else { 0.0 };
    }
    scores
}

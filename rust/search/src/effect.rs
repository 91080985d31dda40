//! The shapes that a change in the mean can take, and their inner products with a series.

use std::ops::Range;

use timegrain_numerics::linear::{mean, sum};

/// A fade is followed until this share of it is left, which is below a double's rounding.
const FADED_SHARE: f64 = 1e-17;

/// How a change in the mean goes on after it starts, for a size of 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    /// 1, 1, 1, ... to the end: a shift in level.
    Step,
    /// A rise to 1 in so many equal parts, and then 1 to the end: a shift that takes a while.
    Transition(usize),
    /// 1, 2, 3, ... to the end: a change in slope.
    Ramp,
    /// 1 for so many values, and then 0. A spike is a hold of one value.
    Hold(usize),
    /// 1, and then so many times the value before.
    Fade(f64),
}

/// A change in the mean: a shape, and where it starts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Effect {
    /// How it goes on.
    pub shape: Shape,
    /// The first observation that it moves.
    pub position: usize,
}

impl Effect {
    /// The effect of one outlying value.
    pub(crate) fn spike(position: usize) -> Self {
        Self { shape: Shape::Hold(1), position }
    }

    /// Whether it goes on to the end of the series.
    pub(crate) fn is_lasting(self) -> bool {
        self.is_shift() || self.shape == Shape::Ramp
    }

    /// Whether it moves the level for good.
    pub fn is_shift(self) -> bool {
        matches!(self.shape, Shape::Step | Shape::Transition(_))
    }

    /// Its height at observation `t`.
    pub fn at(self, t: usize) -> f64 {
        let Some(age) = t.checked_sub(self.position) else {
            return 0.0;
        };
        match self.shape {
            Shape::Step => 1.0,
            Shape::Transition(length) => (age + 1).min(length) as f64 / length as f64,
            Shape::Ramp => (age + 1) as f64,
            Shape::Hold(length) if age < length => 1.0,
            Shape::Hold(_) => 0.0,
            Shape::Fade(decay) => decay.powf(age as f64),
        }
    }

    /// The observations in which it starts, and in which it is held or makes its transition.
    pub(crate) fn extent(self) -> Range<usize> {
        match self.shape {
            Shape::Hold(length) | Shape::Transition(length) => {
                self.position..self.position + length
            }
            _ => self.position..self.position + 1,
        }
    }
}

/// The heights of a fade, for as long as they matter.
fn fading(decay: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(1.0), move |height| Some(height * decay))
        .take_while(|&height| height > FADED_SHARE)
}

/// The sum of effects with these sizes, at each of `n` observations.
pub(crate) fn heights(effects: &[Effect], sizes: &[f64], n: usize) -> Vec<f64> {
    let mut heights = vec![0.0; n];
    let pairs = || effects.iter().zip(sizes);
    if effects.iter().any(|effect| effect.shape == Shape::Ramp) {
        for (effect, size) in pairs().filter(|(effect, _)| effect.shape == Shape::Ramp) {
            heights[effect.position] += size;
        }
        accumulate(&mut heights);
    }
    for (effect, size) in pairs().filter(|(effect, _)| effect.is_shift()) {
        let extent = effect.extent();
        let part = size / extent.len() as f64;
        heights[extent].iter_mut().for_each(|jump| *jump += part);
    }
    accumulate(&mut heights);
    for (effect, size) in pairs() {
        let later = heights[effect.position..].iter_mut();
        match effect.shape {
            Shape::Hold(length) => later.take(length).for_each(|height| *height += size),
            Shape::Fade(decay) => {
                later.zip(fading(decay)).for_each(|(height, share)| *height += size * share);
            }
            Shape::Step | Shape::Transition(_) | Shape::Ramp => {}
        }
    }
    heights
}

/// Replaces each value by the sum up to it.
fn accumulate(values: &mut [f64]) {
    let mut total = 0.0;
    for value in values {
        total += *value;
        *value = total;
    }
}

/// A vector with an entry for each observation, kept as its sums from each one to the end. That
/// makes its inner product with an effect cheap.
#[derive(Debug, Clone, Default)]
pub(crate) struct Scores {
    /// The inner product with a step at each observation, and then a zero.
    pub steps: Vec<f64>,
}

impl Scores {
    /// Takes the inner products with a spike at each observation.
    pub fn new(mut spikes: Vec<f64>) -> Self {
        let mut total = 0.0;
        for score in spikes.iter_mut().rev() {
            total += *score;
            *score = total;
        }
        spikes.push(0.0);
        Self { steps: spikes }
    }

    /// The inner product with a spike.
    #[inline(always)]
    pub fn spike(&self, t: usize) -> f64 {
        self.steps[t] - self.steps[t + 1]
    }

    /// The inner product with any effect.
    pub fn of(&self, Effect { shape, position }: Effect) -> f64 {
        let n = self.steps.len() - 1;
        match shape {
            Shape::Step => self.steps[position],
            Shape::Transition(length) => mean(&self.steps[position..position + length]),
            Shape::Ramp => sum(&self.steps[position..]),
            Shape::Hold(length) => self.steps[position] - self.steps[n.min(position + length)],
            Shape::Fade(decay) => {
                (position..n).zip(fading(decay)).map(|(t, share)| share * self.spike(t)).sum()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_and_inner_products_follow_the_shapes() {
        let shapes = [
            Shape::Step,
            Shape::Ramp,
            Shape::Hold(4),
            Shape::Fade(0.7),
            Shape::Hold(40),
            Shape::Transition(3),
        ];
        let effects: Vec<Effect> =
            (0..6).map(|i| Effect { shape: shapes[i], position: 20 - 3 * i }).collect();
        let sizes = [2.0, -0.5, 3.0, 7.0, 1.0, -4.0];
        for (t, height) in heights(&effects, &sizes, 30).into_iter().enumerate() {
            let expected: f64 = effects.iter().zip(sizes).map(|(e, size)| size * e.at(t)).sum();
            assert!((height - expected).abs() < 1e-12);
        }

        let values: Vec<f64> = (0..30).map(|t| f64::from(t * t).sin()).collect();
        let scores = Scores::new(values.clone());
        for effect in effects {
            let expected: f64 = (0..30).map(|t| values[t] * effect.at(t)).sum();
            assert!((scores.of(effect) - expected).abs() < 1e-12);
        }
    }
}

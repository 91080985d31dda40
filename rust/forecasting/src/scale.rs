//! Between the baseline's scale, on which members are compared, and the one on which they run.
//!
//! Members run in the units of the series, less its seasons. A trend is then a straight line, where
//! on a logarithmic scale it would be compound growth, which real series seldom keep up.

use timegrain_baseline::Transform;

/// A series whose range is below this share of its size is measured from its least value, which
/// keeps the digits that the fits need.
const NARROW_RANGE: f64 = 1e-3;
/// The fits of a series with no noise are off by less than this share of its size.
const ROUNDING: f64 = 1e-9;
/// Under a logarithm, a later zero counts as this share of the least value. That is a spike by any
/// measure, and if zeros go on, the forecasts fall to nearly nothing.
const ZERO_SHARE: f64 = 0.01;

/// How the values that members see follow from those on the baseline's scale.
#[derive(Debug, Clone, Copy)]
pub struct Scale {
    /// The baseline's transform, which is undone.
    pub transform: Transform,
    /// What is then subtracted.
    pub origin: f64,
    /// The least value so far, on the baseline's scale.
    pub least: f64,
}

impl Scale {
    /// The scale for these values.
    pub(crate) fn of(transform: Transform, values: &[f64]) -> Self {
        let least = values.iter().copied().fold(f64::INFINITY, f64::min);
        let greatest = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let plain = Self { transform, origin: 0.0, least };
        let low = plain.for_members(least);
        let range = plain.for_members(greatest) - low;
        Self { origin: if range < NARROW_RANGE * low.abs() { low } else { 0.0 }, ..plain }
    }

    /// The size of an error that is only rounding, on the baseline's scale.
    pub(crate) fn rounding(self) -> f64 {
        ROUNDING * self.least.abs()
    }

    /// A value of the series on the baseline's scale, less the `known` part. Under a logarithm, a
    /// zero stands for a small share of the least value.
    pub(crate) fn remainder_of(self, value: f64, known: f64) -> f64 {
        if self.transform == Transform::Log && value == 0.0 {
            return self.least + ZERO_SHARE.ln();
        }
        self.transform.apply(value) - known
    }

    /// A root keeps its sign, since taking a season out of a zero leaves a negative one.
    pub(crate) fn for_members(self, value: f64) -> f64 {
        let in_units = match self.transform {
            Transform::Identity => value,
            Transform::Log => value.exp(),
            Transform::Sqrt => value * value.abs(),
        };
        in_units - self.origin
    }

    /// Under a logarithm, a fall below the least value so far goes on as a hyperbola, and so never
    /// reaches zero.
    pub(crate) fn for_baseline(self, value: f64) -> f64 {
        let in_units = value + self.origin;
        match self.transform {
            Transform::Identity => in_units,
            Transform::Log if in_units < self.least.exp() => {
                self.least - (2.0 - in_units / self.least.exp()).ln()
            }
            Transform::Log => in_units.ln(),
            Transform::Sqrt => in_units.abs().sqrt().copysign(in_units),
        }
    }
}

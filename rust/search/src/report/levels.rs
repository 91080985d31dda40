//! Where a series stands and how fast it moves, apart from its changes and its noise.

use std::ops::Range;

use timegrain_arima::select::Form;
use timegrain_series::Observed;

/// A series with two differences has a new slope at each value, so it is taken from so many on
/// either side.
const SLOPE_REACH: usize = 5;

/// A shift that rests on fewer values is one in slowly wandering noise, which may be far from its
/// line at the time.
const FEWEST_FOR_LINE: usize = 3;

/// The series less its baseline and its effects, as if each value had the usual span.
pub(super) struct Backdrop {
    /// NaN where there is no value.
    pub values: Vec<f64>,
    /// The line that stationary noise keeps to.
    pub line: Option<Line>,
    form: Form,
}

/// A straight line over the observations.
#[derive(Debug, Clone, Copy)]
pub(super) struct Line {
    intercept: f64,
    slope: f64,
}

impl Line {
    pub fn at(self, t: usize) -> f64 {
        self.intercept + self.slope * t as f64
    }
}

impl Backdrop {
    pub fn new(x: &Observed, mut adjusted: Vec<f64>, form: Form, weights: &[f64]) -> Self {
        if !x.timing.is_fine() {
            let usual = x.mean_level_response();
            for (t, value) in adjusted.iter_mut().enumerate() {
                *value *= if x.is_present(t) {
                    usual / x.timing.grain(t).level_response()
                } else {
                    f64::NAN
                };
            }
        }
        let is_sloped = form.has_trend || (form.has_mean && form.order.seasonal_d > 0);
        let line = (form.order.d == 0).then(|| least_squares_line(&adjusted, weights, is_sloped));
        Self { values: adjusted, line, form }
    }

    /// The level at `t`, for a change whose size rests on so many values on either side. Unless
    /// they are many and the series keeps to a line, it is their mean.
    pub fn level(&self, t: usize, reach: usize) -> f64 {
        if let Some(line) = self.line.filter(|_| reach >= FEWEST_FOR_LINE) {
            return line.at(t);
        }
        let is_present = |value: &&f64| !value.is_nan();
        let earlier = self.values[..t].iter().rev().filter(is_present).take(reach);
        let later = self.values[t..].iter().filter(is_present).take(reach);
        let near: Vec<f64> = earlier.chain(later).copied().collect();
        near.iter().sum::<f64>() / near.len() as f64
    }

    /// The rise for each observation at `t`.
    pub fn slope(&self, t: usize) -> f64 {
        if let Some(line) = self.line {
            return line.slope;
        }
        let n = self.values.len();
        let has_one_slope = self.form.order.d + self.form.order.seasonal_d < 2;
        let window = if has_one_slope {
            0..n
        } else {
            t.saturating_sub(SLOPE_REACH)..n.min(t + SLOPE_REACH)
        };
        let mut present = window.filter(|&t| !self.values[t].is_nan());
        match (present.next(), present.next_back()) {
            (Some(first), Some(last)) => {
                (self.values[last] - self.values[first]) / (last - first) as f64
            }
            _ => 0.0,
        }
    }

    /// The variance about the line in a span, or zero if the series wanders.
    pub fn variance(&self, span: Range<usize>) -> f64 {
        let Some(line) = self.line else {
            return 0.0;
        };
        let squares = || {
            span.clone()
                .map(|t| (self.values[t] - line.at(t)).powi(2))
                .filter(|square| !square.is_nan())
        };
        squares().sum::<f64>() / squares().count().max(1) as f64
    }
}

fn least_squares_line(values: &[f64], weights: &[f64], is_sloped: bool) -> Line {
    let weight = |t: usize| weights.get(t).copied().unwrap_or(1.0);
    let present = || (0..values.len()).filter(|&t| !values[t].is_nan());
    let total = |term: &dyn Fn(usize) -> f64| present().map(|t| weight(t) * term(t)).sum::<f64>();
    let total_weight = total(&|_| 1.0);
    let mean = total(&|t| values[t]) / total_weight;
    if !is_sloped {
        return Line { intercept: mean, slope: 0.0 };
    }
    let mean_time = total(&|t| t as f64) / total_weight;
    let covariance = total(&|t| (t as f64 - mean_time) * (values[t] - mean));
    let slope = covariance / total(&|t| (t as f64 - mean_time).powi(2));
    Line { intercept: mean - slope * mean_time, slope }
}

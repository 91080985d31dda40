//! The changes that members are spared, and how each goes on into the forecasts.
//!
//! Members see the history as if it had always been at its present level, and had no spikes. So a
//! shift is followed at once, and neither a shift nor a spike is taken for a trend.

use timegrain_search::{Estimate, Shape};

use crate::model::mean_of_present;

/// A departure that has held for so many values is a level shift.
const LASTING_LENGTH: usize = 3;
/// The variance of a lasting change's further course, as a share of its square. On M3, a break at
/// the end of a series often goes on.
const FURTHER_CHANGE: f64 = 0.1;
/// However steady a series, a departure may last by this chance.
const LEAST_CHANCE: f64 = 0.02;
/// A change counts towards later variances as at least this share of its size, which gives a series
/// that had no noise some.
const LEAST_COUNTED_SHARE: f64 = 0.1;
/// Page's chart for a shift of one standard error. With this threshold, Gaussian noise sets off one
/// of the two sides about once in 10,000 values, and a shift of three does so in four.
const CUSUM_REFERENCE: f64 = 0.5;
const CUSUM_THRESHOLD: f64 = 8.0;
/// Wandering is measured over one of so many equal stretches of the series, up to the longest. A
/// short series thus keeps all its effects, each of which would bend its slope.
const WANDERING_STRETCHES: usize = 40;
const LONGEST_WANDERING: usize = 100;
/// A change is distinct beyond so many standard deviations of that wandering: the usual 5% point.
const DISTINCT_SIZE: f64 = 2.0;
/// A fade is dropped once its height is this share of its first.
const FADED: f64 = 1e-12;
/// Members keep so many values and this share of the series, even if the slope changed later than
/// that. In a year of half-hours, the days before Christmas are no new trend.
const FEWEST_AFTER_BEND: usize = 12;
const LEAST_SHARE_AFTER_BEND: f64 = 0.1;

/// A temporary change that is still dying away.
#[derive(Debug, Clone, Copy)]
pub struct Fade {
    /// Its height at the next value.
    pub height: f64,
    /// What that is multiplied by at each step.
    pub decay: f64,
}

/// A departure in the latest values, which may be a spike or the start of a shift.
#[derive(Debug, Clone, Copy)]
pub struct OpenChange {
    /// Its height.
    pub size: f64,
    /// The values that it has held for.
    pub length: usize,
    /// Whether the latest is exactly zero, which mostly means closed or not yet reported.
    pub is_zero: bool,
}

impl OpenChange {
    /// The chance that it lasts, in a series whose ordinary errors last by the share `persistence`.
    /// In a random walk a jump is a shift, and in white noise it is a spike until it is repeated.
    fn chance_of_lasting(self, persistence: f64) -> f64 {
        let at_first = if self.is_zero { 0.0 } else { persistence.powi(2) };
        1.0 - (1.0 - at_first.max(LEAST_CHANCE)) / self.length.pow(2) as f64
    }

    /// The mean of what it adds to each forecast.
    pub(crate) fn mean(self, persistence: f64) -> f64 {
        self.chance_of_lasting(persistence) * self.size
    }

    /// The variance of that.
    pub(crate) fn variance(self, persistence: f64) -> f64 {
        let chance = self.chance_of_lasting(persistence);
        chance * (1.0 - chance + FURTHER_CHANGE) * self.size.powi(2)
    }
}

/// One side of a CUSUM chart of the errors. It finds the shifts that are too small to be outliers,
/// which members that were fitted to a steady level would never follow.
#[derive(Debug, Clone, Copy, Default)]
pub struct Cusum {
    /// The statistic, in standard errors.
    pub score: f64,
    /// The sum of the errors since it was zero.
    pub total: f64,
    /// Their number.
    pub length: usize,
}

impl Cusum {
    /// Takes an error, and its size in standard errors towards this side. Returns the mean error of
    /// the run if that passes the threshold.
    fn take(&mut self, error: f64, standardized: f64) -> Option<f64> {
        let score = self.score + standardized - CUSUM_REFERENCE;
        let run = Self { score, total: self.total + error, length: self.length + 1 };
        *self = if score > 0.0 && score <= CUSUM_THRESHOLD { run } else { Self::default() };
        (score > CUSUM_THRESHOLD).then(|| run.total / run.length as f64)
    }
}

/// A new value's error, from a prediction that has the settled changes but not an open one.
#[derive(Clone, Copy)]
pub(crate) struct Surprise {
    pub error: f64,
    /// The usual size of such errors.
    pub stderr: f64,
    /// The size beyond which one is an outlier.
    pub limit: f64,
    /// Whether the value is exactly zero.
    pub is_zero: bool,
}

/// What the changes so far add to later values, on the baseline's scale.
#[derive(Debug, Clone, Default)]
pub struct Changes {
    /// The sum of the level shifts that members have been spared since they were fitted.
    pub offset: f64,
    /// The temporary changes that have not died away.
    pub fades: Vec<Fade>,
    /// Any departure whose course is not yet known.
    pub open: Option<OpenChange>,
    /// The chart for a rise since members were fitted.
    pub rise: Cusum,
    /// The chart for a fall.
    pub fall: Cusum,
    /// The sum of the level shifts' squares, each of its counted size.
    pub shift_squares: f64,
    /// The same of the temporary changes, over all their values.
    pub spike_squares: f64,
}

/// Drops each effect of several values that is no larger than the series' own wandering.
///
/// In hourly demand a sharp move is a shift to the search, though the series drifts back days later.
/// Taken out, it would move for good the level that members return to. Left in, they follow it.
pub(crate) fn keep_distinct(effects: &mut Vec<Estimate>, values: &[f64]) {
    let mut cleaned = values.to_vec();
    take_out(effects, &mut cleaned);
    let variance_of_moves = |lag: usize| {
        let moves = || cleaned.iter().zip(&cleaned[lag..]).map(|(before, after)| after - before);
        let mean = mean_of_present(moves());
        mean_of_present(moves().map(|step| (step - mean).powi(2)))
    };
    let lag = (values.len() / WANDERING_STRETCHES).clamp(1, LONGEST_WANDERING);
    let wandering = (variance_of_moves(lag) - variance_of_moves(1)).max(0.0).sqrt();
    effects.retain(|estimate| match estimate.effect.shape {
        Shape::Ramp => true,
        Shape::Hold(length) if length < LASTING_LENGTH => true,
        _ => estimate.size.abs() > DISTINCT_SIZE * wandering,
    });
}

/// Takes these effects out of the values, and leaves them at their present level. A change of slope
/// is left in.
pub(crate) fn take_out(effects: &[Estimate], values: &mut [f64]) {
    for &Estimate { effect, size, .. } in effects.iter().filter(|x| x.effect.shape != Shape::Ramp) {
        let final_height = if effect.is_shift() { 1.0 } else { 0.0 };
        for (t, value) in values.iter_mut().enumerate() {
            *value -= size * (effect.at(t) - final_height);
        }
    }
}

/// The position from which members learn, among `n` values: that of the latest change of slope.
pub(crate) fn start_of_present_slope(effects: &[Estimate], n: usize) -> usize {
    let bends = effects.iter().filter(|estimate| estimate.effect.shape == Shape::Ramp);
    let latest = bends.map(|estimate| estimate.effect.position).max().unwrap_or(0);
    let fewest = FEWEST_AFTER_BEND.max((LEAST_SHARE_AFTER_BEND * n as f64) as usize);
    latest.saturating_sub(1).min(n.saturating_sub(fewest))
}

/// The size by which a change counts towards later variances. It is cut to that of the least
/// outlier, since one vast event does not move the quantiles that intervals are made of.
pub(crate) fn counted_size(size: f64, limit: f64) -> f64 {
    size.abs().min(limit.max(LEAST_COUNTED_SHARE * size.abs()))
}

impl Changes {
    /// What goes on of these effects in a series, whose errors are outliers beyond `limit`.
    pub(crate) fn after(effects: &[Estimate], series: &[f64], limit: f64) -> Self {
        let n = series.len();
        let last = series.iter().rposition(|value| !value.is_nan()).unwrap_or(0);
        let mut changes = Self::default();
        for &Estimate { effect, size, .. } in effects {
            let square = counted_size(size, limit).powi(2);
            match effect.shape {
                Shape::Ramp => {}
                Shape::Step | Shape::Transition(_) => changes.shift_squares += square,
                Shape::Hold(length) if effect.position + length > last => {
                    changes.open(OpenChange { size, length, is_zero: series[last] == 0.0 }, limit);
                }
                Shape::Hold(length) => changes.spike_squares += square * length as f64,
                Shape::Fade(decay) => {
                    changes.spike_squares += square / (1.0 - decay * decay);
                    if effect.at(n) > FADED {
                        changes.fades.push(Fade { height: size * effect.at(n), decay });
                    }
                }
            }
        }
        changes
    }

    /// What the settled changes add to each of so many next values.
    pub(crate) fn heights(&self, steps: usize) -> Vec<f64> {
        let mut heights = vec![self.offset; steps];
        for fade in &self.fades {
            for (step, height) in heights.iter_mut().enumerate() {
                *height += fade.height * fade.decay.powf(step as f64);
            }
        }
        heights
    }

    /// Moves past one value, and returns the part of its error that members are to see. Both are
    /// NaN for a gap.
    pub(crate) fn take(&mut self, surprise: Surprise) -> f64 {
        let Surprise { error, stderr, limit, is_zero } = surprise;
        self.fades.iter_mut().for_each(|fade| fade.height *= fade.decay);
        if error.is_nan() {
            return error;
        }
        if let Some(OpenChange { size, length, .. }) = self.open.take() {
            if (error - size).abs() < error.abs() {
                let size = size + (error - size) / (length + 1) as f64;
                self.open(OpenChange { size, length: length + 1, is_zero }, limit);
                return error - size;
            }
            self.spike_squares += counted_size(size, limit).powi(2) * length as f64;
        }
        if error.abs() > limit {
            self.open(OpenChange { size: error, length: 1, is_zero }, limit);
            return 0.0;
        }
        let rise = self.rise.take(error, error / stderr);
        let fall = self.fall.take(error, -error / stderr);
        let shift = rise.or(fall).unwrap_or(0.0);
        self.shift_by(shift, limit);
        error - shift
    }

    fn open(&mut self, change: OpenChange, limit: f64) {
        if change.length >= LASTING_LENGTH {
            self.shift_by(change.size, limit);
        } else {
            let earlier = self.open.map_or(0.0, |open| open.size);
            self.open = Some(OpenChange { size: earlier + change.size, ..change });
        }
    }

    fn shift_by(&mut self, size: f64, limit: f64) {
        self.offset += size;
        self.shift_squares += counted_size(size, limit).powi(2);
    }
}

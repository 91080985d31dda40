//! How members are weighted at each horizon, and how their forecasts become one.
//!
//! Equal weights are hard to beat in a short series (Smith and Wallis 2009). So a member loses
//! weight only as far as the replay shows, beyond chance, that it is worse than the best.

use std::ops::Range;

use crate::model::mean_of_present;
use crate::replay::{Origin, Replay};

/// The evidence against a member counts by n / (n + this), for n values. The replay uses parameters
/// from the whole history, and so flatters a member that has many. It was set on M3.
const HALF_TRUST_LENGTH: f64 = 200.0;
/// A forecast counts as no further than so many standard errors from the centre of them all. That
/// gives a median where members disagree, and a mean where they agree. It was set on M3, where
/// yearly series favour the one and monthly series the other.
const CLIPPING: f64 = 0.4;
/// The centre is the mean of this middle share of the weight. A median would jump from one member
/// to another.
const CENTRAL_SHARE: f64 = 0.3;

/// Some consecutive horizons, whose errors are judged together.
pub(crate) struct Band {
    /// The steps, counted from 0.
    pub steps: Range<usize>,
    /// The middle horizon, counted from 1.
    pub centre: f64,
    /// The number of forecasts this far ahead that fit into the replay without overlapping.
    pub n_independent: f64,
}

/// The bands of a replay of `n` values. Each reaches twice as far as the one before.
pub(crate) fn bands(replay: &Replay, n: usize) -> Vec<Band> {
    let covered = replay.origins.first().map_or(0, |origin| n - origin.position);
    let mut bands = Vec::new();
    let mut start = 0;
    while start < replay.horizon {
        let end = (2 * start).clamp(1, replay.horizon);
        let centre = (start + 1 + end) as f64 / 2.0;
        let n_independent = (covered as f64 / centre).min(replay.origins.len() as f64);
        bands.push(Band { steps: start..end, centre, n_independent });
        start = end;
    }
    bands
}

impl Band {
    /// The mean squared error in this band of forecasts from an origin. It is NaN if they do not
    /// reach the band.
    pub fn loss(&self, origin: &Origin, forecasts: &[f64], values: &[f64]) -> f64 {
        let pairs = forecasts.iter().zip(&values[origin.position..]);
        let within = pairs.take(self.steps.end).skip(self.steps.start);
        mean_of_present(within.map(|(forecast, value)| (value - forecast).powi(2)))
    }

    /// The members' weights in this band, from their `priors`. Each falls with the square of its
    /// Diebold-Mariano statistic against the best member.
    pub fn weights(&self, priors: &[f64], replay: &Replay, values: &[f64]) -> Vec<f64> {
        let losses_of = |member: usize| -> Vec<f64> {
            let loss = |origin: &Origin| self.loss(origin, &origin.forecasts[member], values);
            replay.origins.iter().map(loss).collect()
        };
        let losses: Vec<Vec<f64>> = (0..priors.len()).map(losses_of).collect();
        // The minimum turns NaN into infinity.
        let mean_loss = |losses: &[f64]| mean_of_present(losses.iter().copied()).min(f64::INFINITY);
        let best = losses.iter().min_by(|a, b| mean_loss(a).total_cmp(&mean_loss(b)));
        let best = best.expect("there is a member");
        let trust = values.len() as f64 / (values.len() as f64 + HALF_TRUST_LENGTH);
        let weight = |(prior, own): (&f64, &Vec<f64>)| {
            let excess = || own.iter().zip(best).map(|(own, best)| own - best);
            let mean = mean_of_present(excess());
            let deviation = mean_of_present(excess().map(|excess| (excess - mean).powi(2))).sqrt();
            // So few origins cannot show an excess to be any steadier than this.
            let deviation =
                deviation.max(mean / excess().filter(|excess| !excess.is_nan()).count() as f64);
            let statistic = if deviation > 0.0 { mean / deviation } else { 0.0 };
            prior * (-0.5 * trust * self.n_independent * statistic * statistic).exp()
        };
        normalized(priors.iter().zip(&losses).map(weight).collect())
    }
}

/// The posterior chance of each member that has no estimates, from its one-step errors. Each is
/// taken as Gaussian, with an unknown variance.
pub(crate) fn posterior_weights(replay: &Replay, values: &[f64]) -> Vec<f64> {
    let is_shared =
        |&t: &usize| replay.predictions.iter().all(|own| !(own[t] - values[t]).is_nan());
    let shared: Vec<usize> = (0..values.len()).filter(is_shared).collect();
    let squares = |own: &Vec<f64>| shared.iter().map(|&t| (values[t] - own[t]).powi(2)).sum();
    let sums: Vec<f64> = replay.predictions.iter().map(squares).collect();
    let least = sums.iter().copied().fold(f64::INFINITY, f64::min);
    let weight =
        |&sum: &f64| if sum > least { (least / sum).powf(shared.len() as f64 / 2.0) } else { 1.0 };
    normalized(sums.iter().map(weight).collect())
}

/// The weights, scaled to add up to 1.
pub(crate) fn normalized(mut weights: Vec<f64>) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    weights
}

/// Returns a figure for each of so many steps, from those at the bands' centres. It is linear in
/// the horizon's logarithm between them, and level beyond.
pub(crate) fn by_step(centres: &[f64], figures: &[f64], steps: usize) -> Vec<f64> {
    let at = |step: usize| {
        let horizon = (step + 1) as f64;
        let next = centres.partition_point(|&centre| centre <= horizon).max(1);
        let Some(&later) = centres.get(next) else {
            return figures[next - 1];
        };
        let share = (horizon / centres[next - 1]).ln() / (later / centres[next - 1]).ln();
        figures[next - 1] + share * (figures[next] - figures[next - 1])
    };
    (0..steps).map(at).collect()
}

/// One member's forecast of one value.
#[derive(Clone, Copy)]
pub(crate) struct Vote {
    pub value: f64,
    pub weight: f64,
}

/// The members' forecasts of one value, without any that is not finite.
pub(crate) struct Votes(Vec<Vote>);

impl Votes {
    pub fn new(votes: impl Iterator<Item = Vote>) -> Self {
        let mut votes: Vec<Vote> = votes.filter(|vote| vote.value.is_finite()).collect();
        // The floor keeps a member of no weight at hand, in case it is the only one left.
        votes.iter_mut().for_each(|vote| vote.weight = vote.weight.max(f64::MIN_POSITIVE));
        let total: f64 = votes.iter().map(|vote| vote.weight).sum();
        votes.iter_mut().for_each(|vote| vote.weight /= total);
        votes.sort_by(|a, b| a.value.total_cmp(&b.value));
        Self(votes)
    }

    /// The weighted mean, or NaN if there is no vote.
    pub fn mean(&self) -> f64 {
        let Some(lowest) = self.0.first() else {
            return f64::NAN;
        };
        lowest.value + self.expectation(|value| value - lowest.value)
    }

    /// The weighted variance.
    pub fn variance(&self) -> f64 {
        let mean = self.mean();
        self.expectation(|value| (value - mean).powi(2))
    }

    /// The winsorised mean, for a value whose forecast has this standard error.
    pub fn combined(&self, stderr: f64) -> f64 {
        let centre = self.centre();
        let reach = CLIPPING * stderr;
        centre + self.expectation(|value| (value - centre).max(-reach).min(reach))
    }

    fn centre(&self) -> f64 {
        let mean = self.mean();
        let central =
            |share: f64| share.clamp(0.5 - CENTRAL_SHARE / 2.0, 0.5 + CENTRAL_SHARE / 2.0);
        let mut below = 0.0;
        let mut total = 0.0;
        for vote in &self.0 {
            total += (central(below + vote.weight) - central(below)) * (vote.value - mean);
            below += vote.weight;
        }
        mean + total / CENTRAL_SHARE
    }

    fn expectation(&self, function: impl Fn(f64) -> f64) -> f64 {
        self.0.iter().map(|vote| vote.weight * function(vote.value)).sum()
    }
}

//! How much of the noise the weights of a series leave unexplained.
//!
//! A rate's variance falls with the visits behind it, but not to zero, since the rate itself varies.
//! Weights that ignore this overdispersion trust the busiest values far too much.

/// The shares that are tried are 1 and these many steps below it, down to about a thousandth.
const N_SHARES: i32 = 20;
/// The ratio of one such share to the one above it.
const SHARE_RATIO: f64 = 0.7;
/// A value is compared with the weighted mean of so many on either side. Fewer would make that mean
/// too rough to show the noise of a busy value, and more would let a trend pass for noise.
const REACH: usize = 6;
/// Fewer comparisons than this say nothing of the share.
const FEWEST_VALUES: usize = 20;
/// More would only cost time, so a longer series is sampled evenly.
const MOST_VALUES: usize = 2_000;

/// A series with the weight of each value.
#[derive(Clone, Copy)]
struct Weighted<'a> {
    values: &'a [f64],
    weights: &'a [f64],
}

/// How far a value lies from its neighbours, and the relative variance of that distance.
struct Departure {
    distance: f64,
    variance: f64,
}

/// The likeliest share `s` for which the noise of a value of weight `w` has a variance in proportion
/// to `s + (1 - s) / w`.
///
/// The noise is read from each value's distance from its neighbours, which a change of level hardly
/// touches, but a season does. The likelihood is Laplace's, so that a spike counts for little.
///
/// # Examples
///
/// ```
/// use timegrain_series::unweighted_share;
///
/// let weights: Vec<f64> = (0..400).map(|t| if t % 20 < 10 { 0.1 } else { 10.0 }).collect();
/// let equal: Vec<f64> = (0..400).map(|t| f64::from(t * t).sin()).collect();
/// let unequal: Vec<f64> = equal.iter().zip(&weights).map(|(x, w)| x / w.sqrt()).collect();
/// assert!(unweighted_share(&equal, &weights) > 0.5);
/// assert!(unweighted_share(&unequal, &weights) < 0.1);
/// ```
pub fn unweighted_share(values: &[f64], weights: &[f64]) -> f64 {
    if weights.len() != values.len() {
        return 0.0;
    }
    let x = Weighted { values, weights };
    if x.departures(1.0).count() < FEWEST_VALUES {
        return 0.0;
    }

    let mut best_share = 0.0;
    let mut least_deviance = x.deviance(0.0);
    for share in (0..=N_SHARES).map(|step| SHARE_RATIO.powi(step)) {
        let deviance = x.deviance(share);
        if deviance < least_deviance {
            best_share = share;
            least_deviance = deviance;
        }
    }
    best_share
}

impl Weighted<'_> {
    /// Minus twice the log-likelihood of the departures at their best scale, but for a constant.
    fn deviance(self, share: f64) -> f64 {
        let mut count = 0.0;
        let mut total_distance = 0.0;
        let mut total_log_variance = 0.0;
        for Departure { distance, variance } in self.departures(share) {
            count += 1.0;
            total_distance += distance / variance.sqrt();
            total_log_variance += variance.ln();
        }
        2.0 * count * f64::ln(total_distance) + total_log_variance
    }

    fn departures(self, share: f64) -> impl Iterator<Item = Departure> {
        let length = self.values.len();
        let variance = move |t: usize| share + (1.0 - share) / self.weights[t];
        let is_present = move |&t: &usize| t < length && !self.values[t].is_nan();
        let departure = move |t: usize| {
            let neighbours = (1..=REACH).flat_map(|k| [t.wrapping_sub(k), t + k]);
            let mut precision = 0.0;
            let mut total = 0.0;
            for neighbour in neighbours.filter(is_present) {
                precision += variance(neighbour).recip();
                total += (self.values[neighbour] - self.values[t]) / variance(neighbour);
            }
            (precision > 0.0).then(|| Departure {
                distance: f64::abs(total / precision),
                variance: variance(t) + f64::recip(precision),
            })
        };
        let stride = length.div_ceil(MOST_VALUES).max(1);
        (0..length).step_by(stride).filter(is_present).filter_map(departure)
    }
}

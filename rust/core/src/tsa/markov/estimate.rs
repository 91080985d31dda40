//! Maximum likelihood for a switching regression: a few EM steps from each of several starts,
//! then a race of quasi-Newton descents.

use super::{Regimes, Regression};
use crate::error::require;
use crate::numerics::elementary::exp;
use crate::numerics::lanes::LaneJob;
use crate::numerics::linear::{factor, solve};
use crate::numerics::optimize::{Descent, Settings};
use crate::numerics::race::{in_lanes, race};
use crate::numerics::real::{Real, vectorized};
use crate::{Result, Runtime};

/// Log-odds and log-variances are held within this.
const BOUND: f64 = 25.0;
/// A regime with a smaller share of the largest variance has collapsed onto a few values, where
/// the likelihood grows without limit.
const COLLAPSED: f64 = 1e-6;

pub struct Search<'a> {
    /// Parameters to start from, end to end. The regimes are numbered as the first start tends to.
    pub starts: &'a [f64],
    pub size: usize,
    /// Whether to add starts that split the observations in several plausible ways.
    pub explore: bool,
    pub em_steps: usize,
    pub iterations: usize,
}

/// Turns the optimiser's point, whose entries are free and of about unit size, into parameters.
pub(super) struct Coordinates {
    regimes: usize,
    /// The coefficients at the origin, and the factors of their cross products.
    centre: Vec<f64>,
    factors: Vec<f64>,
    variance: f64,
}

/// The parameters at the highest maximum found, and whether the descent converged.
pub fn fit(model: &Regression, search: &Search, runtime: &Runtime) -> Result<(Vec<f64>, bool)> {
    let (k, n) = (model.regimes, model.y.len());
    let (pooled, factors) =
        model.maximize(&vec![1.0 / k as f64; n * k], &vec![1.0; k * k], &vec![1.0; k]);
    let variance = pooled.variances[0];
    require!(
        variance.is_finite(),
        "the regressors are collinear, or the data too large; drop a regressor or rescale"
    );
    require!(
        variance > (1e-14 * super::super::peak(model.y)).powi(2).max(1e-290),
        "endog is constant or fitted exactly, so there are no regimes to tell apart"
    );
    let centre = model.pack(&pooled)[k * (k - 1)..][..model.places().1].to_vec();
    let coordinates = Coordinates { regimes: k, centre, factors, variance };
    let mut starts: Vec<Regimes> = search
        .starts
        .chunks(search.size)
        .map(|start| model.checked(start))
        .collect::<Result<_>>()?;
    if search.explore {
        let splits = model.splits(&pooled);
        starts.extend(splits.iter().map(|scores| model.split(scores, 1.0)));
        // Regimes are often of unequal size.
        starts.extend([0.2, 0.45, 1.9, 3.0].map(|skew| model.split(&splits[3], skew)));
    }
    let mut points = Vec::new();
    for start in &mut starts {
        *start = model.em(start.clone(), search.em_steps, runtime)?;
        points.push(coordinates.encode(&model.pack(start)));
    }
    let mut batch = |points: &[f64], values: &mut Vec<f64>| {
        *values = evaluate(model, Some(&coordinates), points, search.size, runtime)?;
        values.iter_mut().for_each(|value| *value = -*value / n as f64 - 0.5 * variance.ln());
        Ok(())
    };
    let coarse =
        Settings { tolerance: 1e-4 / n as f64, iterations: search.iterations, near: false };
    let fine = Settings { tolerance: (1e-10 / n as f64).max(1e-14), near: true, ..coarse };
    let regimes = |descent: &Descent<f64>| model.unpack(&coordinates.decode(&descent.point));
    let mut best = race(&mut batch, &points, coarse, 3.0 / n as f64)?;
    if has_collapsed(&regimes(&best)) {
        let mut sound = Vec::new();
        for point in points.chunks(1) {
            sound.push(race(&mut batch, point, coarse, 0.0)?);
        }
        sound.retain(|descent| !has_collapsed(&regimes(descent)));
        best = sound.into_iter().min_by(|a, b| a.value.total_cmp(&b.value)).unwrap_or(best);
    }
    let reached = !best.active.any();
    let best = race(&mut batch, &[best.point], fine, 0.0)?;
    require!(best.value.is_finite(), "the likelihood is not finite at any start");
    let found = model.numbered_like(
        model.on_boundary(regimes(&best)),
        &model.em(starts.swap_remove(0), 5, runtime)?,
    );
    Ok((model.pack(&found), (reached || !best.active.any()) && !has_collapsed(&found)))
}

fn has_collapsed(regimes: &Regimes) -> bool {
    let largest = super::super::peak(&regimes.variances);
    regimes.variances.iter().any(|&variance| variance < COLLAPSED * largest)
}

impl Regression<'_> {
    fn em(&self, mut regimes: Regimes, steps: usize, runtime: &Runtime) -> Result<Regimes> {
        for _ in 0..steps {
            runtime.check()?;
            let found = self.run(&regimes, true);
            let (next, _) = self.maximize(&found.smoothed, &found.moves, &regimes.variances);
            if !next.variances.iter().all(|&variance| variance > 0.0) || has_collapsed(&next) {
                break;
            }
            regimes = next;
        }
        Ok(regimes)
    }

    /// The regimes that best suit these chances and counts of moves, by weighted least squares,
    /// and the factors of the mean cross products.
    fn maximize(&self, chances: &[f64], moves: &[f64], variances: &[f64]) -> (Regimes, Vec<f64>) {
        let (k, width, (places, count)) = (self.regimes, self.width(), self.places());
        let (mut products, mut distinct) = (vec![0.0; count * count], vec![0.0; count]);
        let weighted = |regime: usize, term: &dyn Fn(usize) -> f64| {
            chances[regime..]
                .iter()
                .step_by(k)
                .enumerate()
                .map(|(t, chance)| chance * term(t))
                .sum::<f64>()
        };
        for regime in 0..k {
            let (places, scale) =
                (&places[regime * width..], variances[regime] * self.y.len() as f64);
            for i in 0..width {
                distinct[places[i]] +=
                    weighted(regime, &|t| self.x[t * width + i] * self.y[t]) / scale;
                for j in 0..=i {
                    products[places[i] * count + places[j]] +=
                        weighted(regime, &|t| self.x[t * width + i] * self.x[t * width + j])
                            / scale;
                }
            }
        }
        factor(
            &mut products,
            count,
            |pivot, whole| if pivot > 1e-13 * whole { pivot } else { f64::NAN },
        );
        solve(&products, &mut distinct);
        let row = |moves: &[f64]| {
            let total: f64 = moves.iter().map(|count| count + 1e-6).sum();
            moves.iter().map(|count| (count + 1e-6) / total).collect::<Vec<_>>()
        };
        let mut regimes = Regimes {
            transition: moves.chunks(k).flat_map(row).collect(),
            coefficients: places.iter().map(|&i| distinct[i]).collect(),
            variances: Vec::new(),
        };
        let squares: Vec<f64> =
            (0..k).map(|i| weighted(i, &|t| self.error(&regimes, i, t).powi(2))).collect();
        regimes.variances = match self.switching_variance {
            true => (0..k).map(|i| squares[i] / weighted(i, &|_| 1.0)).collect(),
            false => vec![squares.iter().sum::<f64>() / self.y.len() as f64; k],
        };
        (regimes, products)
    }

    /// Scores whose quantiles might tell the regimes apart: whatever may switch, in each
    /// observation and in its neighbourhood, and time itself.
    fn splits(&self, pooled: &Regimes) -> Vec<Vec<f64>> {
        let (n, width) = (self.y.len(), self.width());
        let errors: Vec<f64> = (0..n).map(|t| self.error(pooled, 0, t)).collect();
        let mut raw: Vec<Vec<f64>> = (0..width)
            .filter(|&j| self.switching[j])
            .take(3)
            .map(|j| (0..n).map(|t| errors[t] * self.x[t * width + j]).collect())
            .collect();
        raw.extend(self.switching_variance.then(|| errors.iter().map(|e| e.abs()).collect()));
        let local = |scores: &[f64], sign: f64| {
            let near =
                |t: usize| (t.saturating_sub(4)..n.min(t + 5)).map(move |s| (s, (s + t) % 2));
            (0..n).map(|t| near(t).map(|(s, odd)| scores[s] * [1.0, sign][odd]).sum()).collect()
        };
        let mut splits = vec![(0..n).map(|t| t as f64).collect()];
        splits.extend(raw.first().map(|scores| local(scores, -1.0)));
        splits.extend(raw.into_iter().flat_map(|scores| [local(&scores, 1.0), scores]));
        splits
    }

    /// Regimes that hold equal shares of the scores, once the shares' ends are raised to `skew`.
    fn split(&self, scores: &[f64], skew: f64) -> Regimes {
        let (k, n, mut sorted) = (self.regimes, scores.len(), scores.to_vec());
        let cuts: Vec<f64> = (1..k)
            .map(|i| {
                *sorted
                    .select_nth_unstable_by(
                        ((i as f64 / k as f64).powf(skew) * n as f64) as usize,
                        f64::total_cmp,
                    )
                    .1
            })
            .collect();
        let (mut chances, mut moves, mut last) =
            (vec![0.02 / k as f64; n * k], vec![1.0; k * k], 0);
        for (t, score) in scores.iter().enumerate() {
            let regime = cuts.partition_point(|cut| cut <= score);
            chances[t * k + regime] += 0.98;
            moves[last * k + regime] += 1.0;
            last = regime;
        }
        self.maximize(&chances, &moves, &vec![1.0; k]).0
    }

    /// With each rare move ruled out if that is likelier, since log-odds never quite get there.
    fn on_boundary(&self, mut regimes: Regimes) -> Regimes {
        let k = self.regimes;
        for i in 0..k * k {
            if regimes.transition[i] < 1e-3 {
                let (mut trial, rest) = (regimes.clone(), 1.0 + 1e-12 - regimes.transition[i]);
                trial.transition[i] = 1e-12;
                trial.transition[i / k * k..][..k].iter_mut().for_each(|chance| *chance /= rest);
                regimes =
                    if self.loglike(&trial) > self.loglike(&regimes) { trial } else { regimes };
            }
        }
        regimes
    }

    /// The same regimes, each given the number of the reference's that it most coincides with.
    fn numbered_like(&self, found: Regimes, reference: &Regimes) -> Regimes {
        let (k, width, n) = (self.regimes, self.width(), self.y.len() as f64);
        let [ours, theirs] = [&found, reference].map(|regimes| self.run(regimes, true).smoothed);
        let agreement = |&(i, j): &(usize, usize)| {
            let (a, b) = (ours[i..].iter().step_by(k), theirs[j..].iter().step_by(k));
            a.clone().zip(b.clone()).map(|(a, b)| a * b).sum::<f64>()
                - a.sum::<f64>() * b.sum::<f64>() / n
        };
        let mut pairs: Vec<_> =
            (0..k * k).map(|i| (i / k, i % k)).map(|pair| (agreement(&pair), pair)).collect();
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut order = vec![k; k];
        for (_, (own, number)) in pairs {
            if order[number] == k && !order.contains(&own) {
                order[number] = own;
            }
        }
        Regimes {
            transition: (0..k * k)
                .map(|i| found.transition[order[i / k] * k + order[i % k]])
                .collect(),
            coefficients: order
                .iter()
                .flat_map(|i| &found.coefficients[i * width..][..width])
                .copied()
                .collect(),
            variances: order.iter().map(|&i| found.variances[i]).collect(),
        }
    }
}

impl Coordinates {
    fn encode(&self, parameters: &[f64]) -> Vec<f64> {
        let (k, count) = (self.regimes, self.centre.len());
        let (chances, rest) = parameters.split_at(k * (k - 1));
        let last = |i: usize| (1.0 - chances[i % k..].iter().step_by(k).sum::<f64>()).max(1e-6);
        let odds = chances.iter().enumerate().map(|(i, chance)| (chance.max(1e-6) / last(i)).ln());
        let coefficient = |i: usize| {
            let others =
                (i + 1..count).map(|j| self.factors[j * count + i] * (rest[j] - self.centre[j]));
            (rest[i] - self.centre[i] + others.sum::<f64>()) / self.unit(i)
        };
        let variances = rest[count..].iter().map(|variance| (variance / self.variance).ln());
        odds.chain((0..count).map(coefficient)).chain(variances).collect()
    }

    fn unit(&self, i: usize) -> f64 {
        (self.variance / self.factors[i * self.centre.len() + i]).sqrt()
    }

    fn decode<V: Real>(&self, point: &[V]) -> Vec<V> {
        vectorized!(V, {
            let (k, count, mut parameters) = (self.regimes, self.centre.len(), point.to_vec());
            let (chances, rest) = parameters.split_at_mut(k * (k - 1));
            for from in 0..k {
                let mut total = V::one();
                for chance in chances[from..].iter_mut().step_by(k) {
                    *chance = exp(chance.within(BOUND));
                    total += *chance;
                }
                for chance in chances[from..].iter_mut().step_by(k) {
                    *chance = *chance / total;
                }
            }
            for i in (0..count).rev() {
                rest[i] *= V::of(self.unit(i));
                for j in i + 1..count {
                    rest[i] = rest[i].minus_product(V::of(self.factors[j * count + i]), rest[j]);
                }
            }
            for (i, value) in rest.iter_mut().enumerate() {
                *value = match self.centre.get(i) {
                    Some(&centre) => *value + V::of(centre),
                    None => exp(value.within(BOUND)) * V::of(self.variance),
                };
            }
            parameters
        })
    }
}

/// The log-likelihood at each point, in these coordinates if there are any.
pub(super) fn evaluate(
    model: &Regression,
    coordinates: Option<&Coordinates>,
    points: &[f64],
    size: usize,
    runtime: &Runtime,
) -> Result<Vec<f64>> {
    struct Job<'a>(&'a Regression<'a>, Option<&'a Coordinates>, &'a [f64], usize, &'a Runtime<'a>);

    impl LaneJob for Job<'_> {
        type Output = Result<Vec<f64>>;

        fn run<V: Real>(self) -> Self::Output {
            let (Self(model, coordinates, points, size, runtime), mut values) = (self, Vec::new());
            let mut loglike = |point: &[V]| {
                let parameters =
                    coordinates.map_or_else(|| point.to_vec(), |own| own.decode(point));
                let mut regimes = model.unpack(&parameters);
                regimes
                    .transition
                    .iter_mut()
                    .for_each(|chance| *chance = chance.at_least(V::of(1e-30)));
                model.loglike(&regimes)
            };
            in_lanes(&mut loglike, size, points, &mut values, runtime)?;
            Ok(values)
        }
    }

    runtime.instructions.run(Job(model, coordinates, points, size, runtime))
}

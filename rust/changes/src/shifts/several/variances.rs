//! Several changes in variance, by the iterated search of Inclán and Tiao.
//!
//! Its statistic here cumulates absolute errors, whose tails are lighter than the squares', and
//! is scaled by their long-run variance. The range of the cumulative sum counts too, since a
//! burst moves it both ways.

use timegrain_base::real::Real;
use timegrain_base::{Result, Runtime, vectorized};
use timegrain_montecarlo::{Experiment, Simulation, Verdict, critical_value};
use timegrain_numerics::linear::{mean, sum};
use timegrain_numerics::random::{Purpose, Streams};

use super::{ChangeKind, DetectedShift};
use crate::shifts::cusum::{Blocks, long_run_sum_of_squares};
use crate::shifts::regimes::{describe_change, likelihood_ratios};

const SHORTEST_REGIME: usize = 5;
const LEAST_RATIO: f64 = 4.0;
/// The range's 99% point is about the largest absolute value's over this.
const RANGE_WEIGHT: f64 = 0.82;
/// A change itself looks like clustering, so the allowance for clusters is at most this many
/// times what the regimes show within them.
const CLUSTER_CAP: f64 = 2.5;
/// No regime's weight is more than this many times another's.
const WEIGHT_RANGE: f64 = 1e4;

/// The statistic of absolute errors. `sums` is working room of the same length.
fn statistic<V: Real>(sizes: &[V], sums: &mut [V]) -> V {
    vectorized!(V, {
        let (n, centre) = (V::of(sizes.len() as f64), mean(sizes));
        let [mut running, mut squares, mut high, mut low, mut high_at, mut low_at, mut count] =
            [V::zero(); 7];
        for (&size, entry) in sizes.iter().zip(&mut *sums) {
            (running, count) = (running + size - centre, count + V::one());
            squares = squares.plus_product(size - centre, size - centre);
            (high_at, low_at) =
                (high.if_less(running, count, high_at), running.if_less(low, count, low_at));
            (high, low, *entry) = (high.at_least(running), low.at_most(running), running);
        }
        let clustering = long_run_sum_of_squares(sums) / squares;

        let (first, last) = (high_at.at_most(low_at), high_at.at_least(low_at));
        let excess = low_at.if_less(high_at, high - low, low - high);
        let floor = V::of(1e-12) * centre;
        let inside = V::one() / (centre + excess / (last - first)).at_least(floor);
        let outside =
            V::one() / (centre - excess / (n - last + first).at_least(V::one())).at_least(floor);
        let [mut running, mut within, mut position] = [V::zero(), V::of(1e-30), V::zero()];
        for (&size, entry) in sizes.iter().zip(&mut *sums) {
            let relative = size
                * position.if_less(first, outside, position.if_less(last, inside, outside))
                - V::one();
            (running, position) = (running + relative, position + V::one());
            (within, *entry) = (within.plus_product(relative, relative), running);
        }
        let cap =
            V::of(CLUSTER_CAP) * (long_run_sum_of_squares(sums) / within).at_least(V::of(0.75));
        let largest = high.at_least(-low).at_least(V::of(RANGE_WEIGHT) * (high - low));
        largest / (squares * clustering.at_most(cap)).sqrt()
    })
}

struct Noise(usize);

impl Experiment for Noise {
    fn length(&self) -> usize {
        self.0
    }

    fn worker<V: Real>(&self) -> impl FnMut(&mut Streams<V>) -> V {
        let [mut sizes, mut sums] = [(); 2].map(|()| vec![V::zero(); self.0]);
        move |streams| {
            streams.fill_normal(&mut sizes);
            vectorized!(
                V,
                for size in &mut sizes {
                    *size = size.abs();
                }
            );
            statistic(&sizes, &mut sums)
        }
    }
}

pub(super) struct Volatility {
    draws: Vec<f64>,
    critical_value: f64,
}

impl Volatility {
    pub fn new(
        errors: usize,
        alpha: f64,
        simulation: Simulation,
        runtime: &Runtime,
    ) -> Result<Self> {
        let draws = simulation.run(&Noise(errors), Purpose::Null, runtime)?;
        Ok(Self { critical_value: critical_value(&draws, alpha), draws })
    }

    /// The changes among these errors and their observations, and a weight for each observation
    /// that evens them out; none if there is no change.
    pub fn regimes(
        &self,
        residuals: &[(usize, f64)],
        observations: usize,
        alpha: f64,
    ) -> (Vec<DetectedShift>, Vec<f64>) {
        let (positions, sizes): (Vec<usize>, Vec<f64>) =
            residuals.iter().map(|&(t, error)| (t, error.abs())).unzip();
        let squares: Vec<f64> = sizes.iter().map(|size| size * size).collect();
        // A stretch far quieter than the whole is a run of equal values, with rounding in it.
        let quiet = mean(&squares) / WEIGHT_RANGE;
        let test = |start: usize, end: usize| {
            if end < start + 2 * SHORTEST_REGIME || mean(&squares[start..end]) < quiet {
                return (0.0, start);
            }
            let ratios = likelihood_ratios(&squares[start..end], &Blocks::single(end - start));
            let split = (SHORTEST_REGIME..=end - start - SHORTEST_REGIME)
                .max_by(|&a, &b| ratios[a].total_cmp(&ratios[b]));
            // Nearly equal errors can drift enough for the statistic, which has no scale of its own.
            if split.is_none_or(|split| ratios[split] < LEAST_RATIO) {
                return (0.0, start);
            }
            (
                statistic(&sizes[start..end], &mut vec![0.0; end - start]).max(0.0),
                start + split.unwrap_or(0),
            )
        };

        let (mut edges, mut next) = (vec![0, sizes.len()], 0);
        while next + 1 < edges.len() {
            match test(edges[next], edges[next + 1]) {
                (value, split) if value > self.critical_value => edges.insert(next + 1, split),
                _ => next += 1,
            }
        }
        // Each change is dated and tested again between its neighbours, and the weakest dropped.
        while edges.len() > 2 {
            for i in 1..edges.len() - 1 {
                let (_, split) = test(edges[i - 1], edges[i + 1]);
                edges[i] = if split > edges[i - 1] { split } else { edges[i] };
            }
            let values = (1..edges.len() - 1).map(|i| (test(edges[i - 1], edges[i + 1]).0, i));
            match values.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((value, i)) if value <= self.critical_value => _ = edges.remove(i),
                _ => break,
            }
        }

        let found = |edges: &[usize]| {
            let (start, end) = (edges[0], edges[2]);
            let change = describe_change(
                &squares[start..end],
                &Blocks::single(end - start),
                edges[1] - start,
                alpha,
            );
            let pvalue = Verdict::new(test(start, end).0, &self.draws, alpha)
                .map_or(1.0, |verdict| verdict.pvalue);
            DetectedShift {
                kind: ChangeKind::Variance,
                change: change.at_positions(&positions[start..]),
                pvalue,
            }
        };
        let mut weights = Vec::new();
        for ends in edges.windows(2).filter(|_| edges.len() > 2) {
            let variance =
                (sum(&squares[ends[0]..ends[1]]) / (ends[1] - ends[0]) as f64).max(quiet);
            weights.resize(
                positions.get(ends[1]).map_or(observations, |&t| t),
                quiet * WEIGHT_RANGE / variance,
            );
        }
        (edges.windows(3).map(found).collect(), weights)
    }
}

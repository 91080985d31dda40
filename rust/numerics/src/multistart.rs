//! Multi-start minimisation: descents from several starts on one function, run side by side so
//! that their trial points can be evaluated in batches.

use timegrain_base::real::Real;
use timegrain_base::{Result, Runtime};

use super::optimize::{Descent, InitialHessian, Settings};

/// Evaluates a function at many points. It receives their parameters laid end to end, and replaces
/// the contents of the vector with one value for each point.
pub type Batch<'a> = dyn FnMut(&[f64], &mut Vec<f64>) -> Result<()> + 'a;

/// A descent that comes this near a lower one in every parameter is taken to be bound for the same
/// minimum, and is dropped. A wider radius would save time, but could merge distinct minima.
const BASIN_RADIUS: f64 = 0.05;

/// A descent is not dropped for being slow until it has had more than this many iterations.
const GRACE_ITERATIONS: usize = 4;

/// After that, it is dropped if this many steps at its present pace would still leave it behind.
/// More steps would keep more slow starters, at the cost of evaluating them.
const LOOKAHEAD_STEPS: f64 = 20.0;

/// The search among the starts stops when a step would add less than this to the log-likelihood.
const COARSE_TOLERANCE: f64 = 1e-3;

/// The limit on iterations for each start.
const COARSE_ITERATIONS: usize = 200;

/// A start is behind if its log-likelihood trails the best by more than this.
const LOGLIKE_MARGIN: f64 = 3.0;

/// The refinement of the winner stops when a step would add less than this to the log-likelihood.
const FINE_TOLERANCE: f64 = 1e-8;

/// The limit on iterations for that refinement.
const FINE_ITERATIONS: usize = 500;

/// The tolerance on the loss is at least this, since rounding allows a long series no less.
const MIN_LOSS_TOLERANCE: f64 = 1e-13;

/// Does the work of a [`Batch`] with a function that evaluates one point in each lane.
///
/// `points` holds `n_params` parameters for each point, and `values` receives one value for each.
///
/// # Errors
///
/// Fails only if the caller interrupts it.
pub fn evaluate_in_lanes<V: Real>(
    function: &mut dyn FnMut(&[V]) -> V,
    n_params: usize,
    points: &[f64],
    values: &mut Vec<f64>,
    runtime: &Runtime,
) -> Result<()> {
    values.clear();
    let mut packed_params = vec![V::zero(); n_params];
    for group in points.chunks(n_params * V::LANES) {
        runtime.check()?;
        // Spare lanes repeat the last point.
        let last_point = &group[group.len() - n_params..];
        let padded_group = group.chunks_exact(n_params).chain(std::iter::repeat(last_point));
        for (lane, params) in padded_group.take(V::LANES).enumerate() {
            for (packed, &param) in packed_params.iter_mut().zip(params) {
                packed.lanes_mut()[lane] = param;
            }
        }
        let n_points = group.len() / n_params;
        values.extend_from_slice(&function(&packed_params).lanes()[..n_points]);
    }
    Ok(())
}

/// Maximises a likelihood by a coarse search from each start, and a fine one from the winner.
///
/// `batch` must give minus the log-likelihood divided by `n_observations`.
///
/// # Errors
///
/// Passes on any error of `batch`.
pub fn maximize_likelihood(
    batch: &mut Batch,
    starts: &[Vec<f64>],
    n_observations: f64,
) -> Result<Descent<f64>> {
    let coarse = Settings {
        tolerance: COARSE_TOLERANCE / n_observations,
        max_iterations: COARSE_ITERATIONS,
        initial_hessian: InitialHessian::Identity,
    };
    let winner = minimize(batch, starts, coarse, LOGLIKE_MARGIN / n_observations)?;

    let fine = Settings {
        tolerance: (FINE_TOLERANCE / n_observations).max(MIN_LOSS_TOLERANCE),
        max_iterations: FINE_ITERATIONS,
        initial_hessian: InitialHessian::Measured,
    };
    minimize(batch, &[winner.params], fine, 0.0)
}

/// Descends from each start, and returns the descent that ends lowest.
///
/// A descent is abandoned if it joins a lower one, or if it is too slow to come within `margin`
/// of the lowest value so far.
///
/// # Errors
///
/// Passes on any error of `batch`.
///
/// # Panics
///
/// Panics if there is no start.
pub fn minimize(
    batch: &mut Batch,
    starts: &[Vec<f64>],
    settings: Settings,
    margin: f64,
) -> Result<Descent<f64>> {
    let mut descents: Vec<_> = starts.iter().map(|start| Descent::new(start, settings)).collect();
    let mut running: Vec<usize> = (0..descents.len()).collect();
    let mut round = Round::default();
    while !running.is_empty() {
        round.run(batch, &mut descents, &running)?;
        let lowest = descents.iter().map(value_or_infinity).fold(f64::INFINITY, f64::min);
        running.retain(|&index| {
            !descents[index].finished()
                && !is_too_slow(&descents[index], lowest + margin)
                && !follows_another(&descents, index)
        });
    }
    let lower =
        |a: &Descent<f64>, b: &Descent<f64>| value_or_infinity(a).total_cmp(&value_or_infinity(b));
    Ok(descents.into_iter().min_by(lower).expect("there is a start"))
}

/// The buffers for one iteration of all the running descents.
#[derive(Default)]
struct Round {
    /// The points that the descents ask for, laid end to end.
    points: Vec<f64>,
    /// The number of points that each descent asks for.
    counts: Vec<usize>,
    /// The function's value at each point.
    values: Vec<f64>,
}

impl Round {
    /// Takes one iteration of the descents whose indices are `running`, with one call of `batch`.
    fn run(
        &mut self,
        batch: &mut Batch,
        descents: &mut [Descent<f64>],
        running: &[usize],
    ) -> Result<()> {
        self.points.clear();
        self.counts.clear();
        for &index in running {
            let mut count = 0;
            descents[index].ask(&mut |params| {
                self.points.extend_from_slice(params);
                count += 1;
            });
            self.counts.push(count);
        }

        batch(&self.points, &mut self.values)?;

        let mut first = 0;
        for (&index, &count) in running.iter().zip(&self.counts) {
            descents[index].tell(&self.values[first..][..count]);
            first += count;
        }
        Ok(())
    }
}

/// The descent's value, with infinity in place of NaN so that an undefined value ranks last.
fn value_or_infinity(descent: &Descent<f64>) -> f64 {
    descent.value.min(f64::INFINITY)
}

/// Whether the descent has shown its pace, and would stay above `target` at that pace.
fn is_too_slow(descent: &Descent<f64>, target: f64) -> bool {
    let projected_value = descent.value - LOOKAHEAD_STEPS * descent.predicted_decrease();
    descent.n_iterations > GRACE_ITERATIONS && projected_value > target
}

/// Whether the descent at `index` is in the basin of a lower one. Of equals, the earlier one leads.
fn follows_another(descents: &[Descent<f64>], index: usize) -> bool {
    let descent = &descents[index];
    descents.iter().enumerate().any(|(other_index, other)| {
        let is_ahead =
            other.value < descent.value || (other.value == descent.value && other_index < index);
        let mut pairs = other.params.iter().zip(&descent.params);
        is_ahead && pairs.all(|(a, b)| (a - b).abs() < BASIN_RADIUS)
    })
}

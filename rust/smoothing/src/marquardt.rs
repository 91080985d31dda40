//! Least squares within bounds, by the method of Levenberg and Marquardt.
//!
//! Each round evaluates the residuals at a point and at its neighbours along each axis, side by
//! side in lanes. It then solves for the steps of several dampings at once, and takes the best.
//! Smoothing parameters often end on a bound, where a parameter is held while the slope presses it.

use timegrain_base::lanes::LaneJob;
use timegrain_base::real::Real;
use timegrain_base::{Result, Runtime, vectorized};
use timegrain_numerics::linear::{dot, ldl_factor, ldl_solve};

/// The step of the forward differences, for parameters of order one.
const DIFFERENCE_STEP: f64 = 1e-7;
/// The multiples of its diagonal that are added to the normal equations. They run from a full
/// Gauss-Newton step to a short one along the gradient.
const DAMPINGS: [f64; 8] = [1e-9, 1e-3, 1e-2, 0.1, 0.4, 1.5, 8.0, 100.0];
/// If no step helps, all dampings are multiplied by this for one more try.
const HEAVIER_DAMPING: f64 = 1e3;
/// A parameter whose derivative has a squared length below this has no effect, and is held.
const LEAST_CURVATURE: f64 = 1e-14;

/// A sum of squares that is to be minimised.
pub trait Problem {
    /// The number of residuals.
    fn n_residuals(&self) -> usize;

    /// Writes the residuals at these parameters. Any is NaN in a lane where they are undefined.
    fn residuals<V: Real>(&self, params: &[V], residuals: &mut [V]);
}

/// Where a parameter starts, and its range. Equal bounds fix it.
#[derive(Debug, Clone, Copy)]
pub struct Parameter {
    /// The first value, within the bounds.
    pub start: f64,
    /// The least value.
    pub lower: f64,
    /// The greatest value.
    pub upper: f64,
}

impl Parameter {
    /// A parameter with no bounds.
    pub fn free(start: f64) -> Self {
        Self { start, lower: f64::NEG_INFINITY, upper: f64::INFINITY }
    }

    /// A parameter between these bounds, to which its start is moved if need be.
    pub fn within(start: f64, lower: f64, upper: f64) -> Self {
        Self { start: start.clamp(lower, upper), lower, upper }
    }
}

/// When a minimisation stops.
#[derive(Debug, Clone, Copy)]
pub struct Stopping {
    /// It stops once a round lowers the sum of squares by less than this share.
    pub tolerance: f64,
    /// The most rounds.
    pub max_rounds: usize,
}

/// The end of a minimisation.
#[derive(Debug, Clone)]
pub struct Minimum {
    /// The best parameters found.
    pub params: Vec<f64>,
    /// The sum of squares there. It is infinite if the start is undefined.
    pub sum_of_squares: f64,
    /// Whether it stopped before its limit on rounds.
    pub converged: bool,
}

/// Descends from the parameters' starts to a minimum of the problem's sum of squares.
///
/// # Errors
///
/// Fails only if it is interrupted.
pub fn minimize<P: Problem>(
    problem: &P,
    parameters: &[Parameter],
    stopping: Stopping,
    runtime: &Runtime,
) -> Result<Minimum> {
    runtime.instructions.run(Job { problem, parameters, stopping, runtime })
}

struct Job<'a, P> {
    problem: &'a P,
    parameters: &'a [Parameter],
    stopping: Stopping,
    runtime: &'a Runtime<'a>,
}

impl<P: Problem> LaneJob for Job<'_, P> {
    type Output = Result<Minimum>;

    fn run<V: Real>(self) -> Result<Minimum> {
        let evaluate =
            |params: &[V], residuals: &mut [V]| self.problem.residuals(params, residuals);
        Descent::new(&evaluate, self.parameters, self.problem.n_residuals())
            .run(self.stopping, self.runtime)
    }
}

/// A point, with its sum of squares.
struct Trial {
    params: Vec<f64>,
    sum_of_squares: f64,
}

struct Descent<'a, V> {
    evaluate: &'a dyn Fn(&[V], &mut [V]),
    parameters: &'a [Parameter],
    params: Vec<f64>,
    /// The residuals and then their derivative along each axis, with a lane for each of those.
    columns: Vec<Vec<V>>,
    /// The inner products of those columns, row by row. Only the lower triangle is kept.
    products: Vec<f64>,
}

impl<'a, V: Real> Descent<'a, V> {
    fn new(
        evaluate: &'a dyn Fn(&[V], &mut [V]),
        parameters: &'a [Parameter],
        n_residuals: usize,
    ) -> Self {
        let n_columns = parameters.len() + 1;
        Self {
            evaluate,
            parameters,
            params: parameters.iter().map(|parameter| parameter.start).collect(),
            columns: vec![vec![V::zero(); n_residuals]; n_columns.div_ceil(V::LANES)],
            products: vec![0.0; n_columns * n_columns],
        }
    }

    fn run(mut self, stopping: Stopping, runtime: &Runtime) -> Result<Minimum> {
        let mut sum_of_squares = f64::INFINITY;
        let mut converged = false;
        for _ in 0..stopping.max_rounds {
            runtime.check()?;
            self.differentiate();
            self.multiply_columns();
            // The minimum turns NaN into infinity.
            sum_of_squares = self.product(0, 0).min(f64::INFINITY);
            let better = self
                .best_step(1.0, sum_of_squares)
                .or_else(|| self.best_step(HEAVIER_DAMPING, sum_of_squares));
            let Some(trial) = better else {
                converged = sum_of_squares.is_finite();
                break;
            };
            converged = trial.sum_of_squares > (1.0 - stopping.tolerance) * sum_of_squares;
            self.params = trial.params;
            sum_of_squares = trial.sum_of_squares;
            if converged {
                break;
            }
        }
        Ok(Minimum { params: self.params, sum_of_squares, converged })
    }

    /// The inner product of two columns, of which the first is not the earlier.
    fn product(&self, row: usize, column: usize) -> f64 {
        self.products[row * (self.params.len() + 1) + column]
    }

    /// Fills the columns at the present point.
    fn differentiate(&mut self) {
        vectorized!(V, {
            for (group, residuals) in self.columns.iter_mut().enumerate() {
                let mut params: Vec<V> = self.params.iter().map(|&param| V::of(param)).collect();
                for (axis, param) in params.iter_mut().enumerate() {
                    if (axis + 1) / V::LANES == group {
                        param.lanes_mut()[(axis + 1) % V::LANES] += DIFFERENCE_STEP;
                    }
                }
                (self.evaluate)(&params, residuals);
            }
            let is_first = V::from_lanes(|lane| if lane == 0 { 1.0 } else { 0.0 });
            let scale = V::of(1.0 / DIFFERENCE_STEP);
            let (first, later) =
                self.columns.split_first_mut().expect("the residuals are a column");
            for (t, residuals) in first.iter_mut().enumerate() {
                let centre = V::of(residuals.lanes()[0]);
                *residuals = is_first.choose(centre, (*residuals - centre) * scale);
                for group in later.iter_mut() {
                    group[t] = (group[t] - centre) * scale;
                }
            }
        })
    }

    fn multiply_columns(&mut self) {
        vectorized!(V, {
            let n_columns = self.params.len() + 1;
            for (row, products) in self.products.chunks_exact_mut(n_columns).enumerate() {
                let own_group = &self.columns[row / V::LANES];
                let lane = row % V::LANES;
                for (group, slots) in self.columns.iter().zip(products[..=row].chunks_mut(V::LANES))
                {
                    let mut total = V::zero();
                    for (own, &others) in own_group.iter().zip(group) {
                        total = total.plus_product(V::of(own.lanes()[lane]), others);
                    }
                    slots.copy_from_slice(&total.lanes()[..slots.len()]);
                }
            }
        })
    }

    /// The axes that have an effect, and that the slope does not press against a bound.
    fn free_axes(&self) -> Vec<usize> {
        let is_free = |&axis: &usize| {
            let Parameter { lower, upper, .. } = self.parameters[axis];
            let param = self.params[axis];
            let slope = self.product(axis + 1, 0);
            let is_pressed = (param <= lower && slope >= 0.0) || (param >= upper && slope <= 0.0);
            !is_pressed && self.product(axis + 1, axis + 1) > LEAST_CURVATURE
        };
        (0..self.params.len()).filter(is_free).collect()
    }

    /// Tries the step of each damping times `factor`. Returns the best, if it beats `to_beat`.
    fn best_step(&mut self, factor: f64, to_beat: f64) -> Option<Trial> {
        vectorized!(V, {
            let axes = self.free_axes();
            let mut best = Trial { params: Vec::new(), sum_of_squares: to_beat };
            for dampings in DAMPINGS.chunks(V::LANES) {
                let damping = V::from_lanes(|lane| factor * dampings[lane % dampings.len()]);
                let points = self.points_after_step(&axes, damping);
                let residuals = &mut self.columns[0];
                (self.evaluate)(&points, residuals);
                let sums: V = dot(residuals, residuals);
                for (lane, &sum_of_squares) in sums.lanes().iter().enumerate() {
                    if sum_of_squares < best.sum_of_squares {
                        let params = points.iter().map(|param| param.lanes()[lane]).collect();
                        best = Trial { params, sum_of_squares };
                    }
                }
            }
            (best.sum_of_squares < to_beat).then_some(best)
        })
    }

    /// Solves the damped normal equations on these axes, and cuts each step off at its bounds.
    #[inline(always)]
    fn points_after_step(&self, axes: &[usize], damping: V) -> Vec<V> {
        let size = axes.len();
        let mut matrix = vec![V::zero(); size * size];
        let mut step = vec![V::zero(); size];
        for (i, &axis) in axes.iter().enumerate() {
            for (j, &other) in axes[..=i].iter().enumerate() {
                matrix[i * size + j] = V::of(self.product(axis + 1, other + 1));
            }
            matrix[i * size + i] *= V::one() + damping;
            step[i] = V::of(-self.product(axis + 1, 0));
        }
        ldl_factor(
            &mut matrix,
            size,
            #[inline(always)]
            |pivot, _| pivot,
        );
        ldl_solve(&matrix, &mut step);

        let mut points: Vec<V> = self.params.iter().map(|&param| V::of(param)).collect();
        for (&axis, &change) in axes.iter().zip(&step) {
            let Parameter { lower, upper, .. } = self.parameters[axis];
            points[axis] = (points[axis] + change).at_least(V::of(lower)).at_most(V::of(upper));
        }
        points
    }
}

#[cfg(test)]
mod tests {
    use timegrain_base::InstructionSet;

    use super::*;

    /// Rosenbrock's valley, whose minimum is at (1, 1).
    struct Valley;

    impl Problem for Valley {
        fn n_residuals(&self) -> usize {
            2
        }

        fn residuals<V: Real>(&self, params: &[V], residuals: &mut [V]) {
            residuals[0] = V::one() - params[0];
            residuals[1] = V::of(10.0) * (params[1] - params[0] * params[0]);
        }
    }

    #[test]
    fn finds_the_minimum_with_and_without_a_bound() {
        let stopping = Stopping { tolerance: 1e-12, max_rounds: 200 };
        for instructions in InstructionSet::available() {
            let runtime = Runtime { instructions, ..Runtime::single() };
            for upper in [1.0, 0.5] {
                let parameters = [Parameter::within(-1.2, -5.0, upper), Parameter::free(1.0)];
                let minimum = minimize(&Valley, &parameters, stopping, &runtime).unwrap();
                assert!((minimum.params[0] - upper).abs() < 1e-5, "{minimum:?}");
                assert!((minimum.params[1] - upper * upper).abs() < 1e-5, "{minimum:?}");
            }
        }
    }
}

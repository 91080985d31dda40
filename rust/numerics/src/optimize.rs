//! A quasi-Newton (BFGS) descent on finite differences, for one small problem in each lane.
//!
//! It expects parameters and curvature of order one, and NaN where the function is undefined.
//! It asks for points and is told their values, so a caller may evaluate them as it likes.

use timegrain_base::real::{Real, copy_where, reset};
use timegrain_base::vectorized;

use super::linear::{dot, ldl_factor, ldl_solve};

/// The step of the forward differences that give the gradient. A longer one would add truncation
/// error, and a shorter one rounding error.
const GRADIENT_STEP: f64 = 2e-7;

/// The step of the differences that give the first Hessian. It is longer, since second differences
/// magnify rounding more.
const HESSIAN_STEP: f64 = 1e-4;

/// No pivot of the first Hessian is smaller than this, which keeps its inverse bounded.
const MIN_PIVOT: f64 = 1e-5;

/// No parameter moves further than this in one step.
const MAX_STEP: f64 = 1.0;

/// Armijo's condition: a step is accepted if it achieves this share of the decrease that the
/// gradient predicts.
const SUFFICIENT_DECREASE: f64 = 1e-4;

/// A step that is predicted to lower the function by no more than this is lost in rounding.
const MIN_DECREASE: f64 = 1e-15;

/// BFGS divides by the curvature along a step, so it updates only where that exceeds this.
const MIN_STEP_CURVATURE: f64 = 1e-18;

/// Where the function is concave, BFGS has no update. The inverse Hessian is multiplied by this
/// instead, so that longer steps cross the region sooner.
const CONCAVE_STRETCH: f64 = 2.0;

/// A rejected step keeps at least this share of its length, so that one wild value cannot stall
/// the descent.
const MIN_BACKTRACK: f64 = 0.1;

/// A rejected step keeps at most this share of its length, so that the line search makes progress.
const MAX_BACKTRACK: f64 = 0.5;

/// The Hessian that a [`Descent`] starts from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum InitialHessian {
    /// The identity matrix, which costs nothing.
    Identity,
    /// The one that finite differences give, which is worth its cost near a minimum.
    Measured,
}

/// How a [`Descent`] starts, and when it stops.
#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// The descent stops when the next step is predicted to lower the function by less than this.
    pub tolerance: f64,
    /// The most steps to try, rejected ones included.
    pub max_iterations: usize,
    /// The Hessian to start from.
    pub initial_hessian: InitialHessian,
}

/// The state of a BFGS minimisation, with an independent problem in each lane.
///
/// Call [`Self::run`], or alternate [`Self::ask`] and [`Self::tell`] until [`Self::finished`].
///
/// # Examples
///
/// ```
/// use timegrain_numerics::optimize::{Descent, InitialHessian, Settings};
///
/// let initial_hessian = InitialHessian::Identity;
/// let settings = Settings { tolerance: 1e-12, max_iterations: 100, initial_hessian };
/// let descent = Descent::new(&[0.0], settings).run(&mut |x: &[f64]| (x[0] - 3.0).powi(2));
/// assert!((descent.params[0] - 3.0).abs() < 1e-5);
/// ```
pub struct Descent<V> {
    /// The parameters with the lowest value so far.
    pub params: Vec<V>,
    /// The function's value there. It is NaN before the first evaluation.
    pub value: V,
    /// Flags the lanes that have not reached a minimum.
    pub active: V,
    /// The number of calls of [`Self::tell`] so far.
    pub n_iterations: usize,
    /// The estimate of the Hessian's inverse, whole and row-major. It starts as the identity, and
    /// a caller who knows better may replace it, unless [`InitialHessian::Measured`] is set.
    pub inverse_hessian: Vec<V>,
    settings: Settings,
    /// The gradient at `params`.
    gradient: Vec<V>,
    /// The quasi-Newton step from `params`.
    direction: Vec<V>,
    /// The function's derivative along `direction`.
    slope: V,
    /// The length of the step from `params` to `trial`, in units of `direction`.
    step_length: V,
    /// The parameters to evaluate next.
    trial: Vec<V>,
    scratch: Vec<V>,
}

impl<V: Real> Descent<V> {
    /// A descent that will begin at the parameters `start`.
    #[inline(never)]
    pub fn new(start: &[V], settings: Settings) -> Self {
        let size = start.len();
        let mut inverse_hessian = vec![V::zero(); size * size];
        for i in 0..size {
            inverse_hessian[i * size + i] = V::one();
        }
        Self {
            params: start.to_vec(),
            value: V::of(f64::NAN),
            active: V::one(),
            n_iterations: 0,
            inverse_hessian,
            settings,
            gradient: vec![V::zero(); size],
            direction: vec![V::zero(); size],
            slope: V::zero(),
            step_length: V::zero(),
            trial: start.to_vec(),
            scratch: Vec::new(),
        }
    }

    /// Descends to a minimum of `function`, or until the iterations run out.
    #[inline(never)]
    pub fn run(mut self, function: &mut dyn FnMut(&[V]) -> V) -> Self {
        let mut values = Vec::new();
        while !self.finished() {
            values.clear();
            self.ask(&mut |params| values.push(function(params)));
            self.tell(&values);
        }
        self
    }

    /// Whether every lane has reached a minimum, or the iterations have run out.
    pub fn finished(&self) -> bool {
        !self.active.any() || self.n_iterations > self.settings.max_iterations
    }

    /// How much a full quasi-Newton step would lower the function, if it were quadratic.
    pub(crate) fn predicted_decrease(&self) -> V {
        V::of(-0.5) * self.slope
    }

    /// Calls `visit` with each point whose value is needed next: the trial point, and then its
    /// neighbours for the finite differences.
    pub fn ask(&mut self, visit: &mut dyn FnMut(&[V])) {
        vectorized!(V, {
            visit(&self.trial);
            for i in 0..self.trial.len() {
                if self.n_iterations == 0
                    && self.settings.initial_hessian == InitialHessian::Measured
                {
                    self.visit_neighbour(visit, &[i], HESSIAN_STEP);
                    self.visit_neighbour(visit, &[i], -HESSIAN_STEP);
                    for j in 0..i {
                        self.visit_neighbour(visit, &[i, j], HESSIAN_STEP);
                    }
                } else {
                    self.visit_neighbour(visit, &[i], GRADIENT_STEP);
                }
            }
        })
    }

    /// Takes the values of the points last asked for, in their order, and chooses the next trial.
    pub fn tell(&mut self, values: &[V]) {
        vectorized!(V, {
            let accepted = if self.n_iterations > 0 {
                self.accept_or_backtrack(values)
            } else {
                self.initialize(values);
                V::one()
            };
            self.n_iterations += 1;
            self.choose_step(accepted);
            self.choose_trial();
        })
    }

    /// Visits the trial point moved by `step` along each of the `axes`.
    #[inline(always)]
    fn visit_neighbour(&mut self, visit: &mut dyn FnMut(&[V]), axes: &[usize], step: f64) {
        self.scratch.clone_from(&self.trial);
        for &axis in axes {
            self.scratch[axis] += V::of(step);
        }
        visit(&self.scratch);
    }

    /// Sets the value and the derivatives at the start.
    #[inline(always)]
    fn initialize(&mut self, values: &[V]) {
        self.value = values[0];
        if self.settings.initial_hessian == InitialHessian::Measured {
            self.measure_hessian(values);
            self.invert_hessian();
        } else {
            for i in 0..self.params.len() {
                self.gradient[i] = forward_difference(values, i);
            }
        }
    }

    /// Sets the gradient by central differences, and writes the Hessian into `scratch`.
    #[inline(always)]
    fn measure_hessian(&mut self, values: &[V]) {
        let size = self.params.len();
        let scale = V::of(HESSIAN_STEP.powi(-2));
        let centre = values[0];
        let hessian = &mut self.scratch;
        // The direction is not yet in use, so its room holds the rise along each axis.
        let forward_rises = &mut self.direction;
        reset(hessian, size * size);

        // Axis i has a step forwards, a step backwards, and a joint step with each earlier axis.
        let mut next = 1;
        for i in 0..size {
            let forward_rise = values[next] - centre;
            let backward_rise = values[next + 1] - centre;
            self.gradient[i] = (forward_rise - backward_rise) * V::of(0.5 / HESSIAN_STEP);
            hessian[i * size + i] = (forward_rise + backward_rise) * scale;
            forward_rises[i] = forward_rise;
            for j in 0..i {
                let joint_rise = values[next + 2 + j] - centre;
                hessian[i * size + j] = (joint_rise - forward_rise - forward_rises[j]) * scale;
            }
            next += 2 + i;
        }
    }

    /// Makes the Hessian in `scratch` positive definite, and inverts it.
    #[inline(always)]
    fn invert_hessian(&mut self) {
        let size = self.params.len();
        ldl_factor(
            &mut self.scratch,
            size,
            #[inline(always)]
            |pivot, _| pivot.abs().at_least(V::of(MIN_PIVOT)),
        );
        // The rows are still those of the identity.
        for row in self.inverse_hessian.chunks_exact_mut(size.max(1)) {
            ldl_solve(&self.scratch, row);
        }
    }

    /// Moves to the trial point in the lanes where it gives a sufficient decrease, and returns a
    /// flag on those. In the other lanes it shortens the step.
    #[inline(always)]
    fn accept_or_backtrack(&mut self, values: &[V]) -> V {
        let trial_value = values[0];
        let actual_change = trial_value - self.value;
        let linear_change = self.step_length * self.slope;
        let sufficient = actual_change.below(V::of(SUFFICIENT_DECREASE) * linear_change);
        let accepted = self.active * sufficient;
        copy_where(accepted, &self.trial, &mut self.params);
        self.value = accepted.choose(trial_value, self.value);
        self.update_derivatives(values, accepted);

        // Aim for the minimum of the parabola through the two values and the slope. The selection
        // turns a NaN into the shortest step. An accepted step's length is set afresh later.
        let share = linear_change / (V::of(2.0) * (linear_change - actual_change));
        let share = V::of(MIN_BACKTRACK).if_less(share, share, V::of(MIN_BACKTRACK));
        self.step_length *= share.at_most(V::of(MAX_BACKTRACK));
        accepted
    }

    /// Takes the new gradient, and makes the BFGS update, in the lanes whose step was `accepted`.
    ///
    /// With H the inverse Hessian, s the step and y the change in the gradient, the update adds
    /// (1 + yᵀHy / sᵀy) ssᵀ / sᵀy and subtracts (s (Hy)ᵀ + Hy sᵀ) / sᵀy.
    #[inline(always)]
    fn update_derivatives(&mut self, values: &[V], accepted: V) {
        let size = self.params.len();
        // These three buffers are all written afresh before they are next read.
        let s = &mut self.direction;
        let y = &mut self.scratch;
        let hy = &mut self.trial;
        for i in 0..size {
            let trial_gradient = forward_difference(values, i);
            s[i] *= self.step_length;
            y[i] = trial_gradient - self.gradient[i];
            self.gradient[i] = accepted.choose(trial_gradient, self.gradient[i]);
        }
        for i in 0..size {
            hy[i] = dot(&self.inverse_hessian[i * size..][..size], y);
        }

        let curvature: V = dot(s, y);
        let convex = accepted * V::of(MIN_STEP_CURVATURE).below(curvature);
        let reciprocal = V::one() / curvature;
        let weight = reciprocal * V::one().plus_product(reciprocal, dot(y, hy));
        let stretch = accepted.choose(V::of(CONCAVE_STRETCH), V::one());
        for i in 0..size {
            for j in 0..size {
                let old = self.inverse_hessian[i * size + j];
                let cross = (s[i] * hy[j]).plus_product(hy[i], s[j]);
                let new = old.plus_product(weight * s[i], s[j]).minus_product(reciprocal, cross);
                self.inverse_hessian[i * size + j] = convex.choose(new, old * stretch);
            }
        }
    }

    /// Sets the direction and its slope. Lanes whose last step was `accepted` start a new line
    /// search, with the longest step allowed.
    #[inline(always)]
    fn choose_step(&mut self, accepted: V) {
        let size = self.params.len();
        let mut largest_move = V::of(MAX_STEP);
        for i in 0..size {
            let row = &self.inverse_hessian[i * size..][..size];
            self.direction[i] = -dot::<V, V>(row, &self.gradient);
            largest_move = largest_move.at_least(self.direction[i].abs());
        }
        self.slope = dot(&self.direction, &self.gradient);
        self.step_length = accepted.choose(V::of(MAX_STEP) / largest_move, self.step_length);
    }

    /// Retires the lanes that have converged, and sets the trial point of the others.
    #[inline(always)]
    fn choose_trial(&mut self) {
        let above_tolerance = self.slope.below(V::of(-2.0 * self.settings.tolerance));
        // Where backtracking has left no useful step, the minimum is as sharp as rounding allows.
        let above_rounding = (self.step_length * self.slope).below(V::of(-MIN_DECREASE));
        self.active *= above_tolerance * above_rounding;
        for i in 0..self.params.len() {
            let moved = self.params[i].plus_product(self.step_length, self.direction[i]);
            self.trial[i] = self.active.choose(moved, self.params[i]);
        }
    }
}

/// The derivative along `axis`, from the value at a point followed by those at its neighbours.
#[inline(always)]
fn forward_difference<V: Real>(values: &[V], axis: usize) -> V {
    (values[axis + 1] - values[0]) * V::of(1.0 / GRADIENT_STEP)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A curved, narrow valley whose minimum is at (1, 1).
    fn rosenbrock(x: &[f64]) -> f64 {
        (1.0 - x[0]).powi(2) + 100.0 * (x[1] - x[0] * x[0]).powi(2)
    }

    #[test]
    fn finds_the_minimum_of_rosenbrocks_valley() {
        for initial_hessian in [InitialHessian::Identity, InitialHessian::Measured] {
            let settings = Settings { tolerance: 1e-12, max_iterations: 200, initial_hessian };
            let descent = Descent::new(&[-1.2, 1.0], settings).run(&mut rosenbrock);
            assert_eq!(descent.active, 0.0);
            assert!(descent.params.iter().all(|x| (x - 1.0).abs() < 1e-3), "{:?}", descent.params);
        }
    }
}

//! A quasi-Newton (BFGS) minimiser that solves one small problem in each lane.
//!
//! It expects parameters and curvature of order one, and NaN where the function is undefined.

use super::linear::{dot, factor, solve};
use super::real::{Real, copy_where, reset, vectorized};

const GRADIENT_STEP: f64 = 2e-7;
const CURVATURE_STEP: f64 = 1e-4;
const LEAST_CURVATURE: f64 = 1e-5;
/// No parameter moves further than this in one step.
const LONGEST_STEP: f64 = 1.0;

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// Stop when the next step promises to gain less than this.
    pub tolerance: f64,
    pub iterations: usize,
    /// Whether the start is near enough to a minimum for its curvature to be worth measuring.
    pub near: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Minimum<V> {
    pub value: V,
    /// Flags the lanes that ran out of iterations.
    pub unfinished: V,
}

/// The minimiser's working memory, kept between problems.
pub struct Minimizer<V> {
    gradient: Vec<V>,
    previous_gradient: Vec<V>,
    direction: Vec<V>,
    trial: Vec<V>,
    hessian: Vec<V>,
    inverse_hessian: Vec<V>,
}

impl<V: Real> Minimizer<V> {
    pub fn new() -> Self {
        Self {
            gradient: Vec::new(),
            previous_gradient: Vec::new(),
            direction: Vec::new(),
            trial: Vec::new(),
            hessian: Vec::new(),
            inverse_hessian: Vec::new(),
        }
    }

    /// Moves `point` downhill to a minimum of `function`.
    pub fn minimize(
        &mut self,
        function: &mut dyn FnMut(&[V]) -> V,
        point: &mut [V],
        settings: Settings,
    ) -> Minimum<V> {
        vectorized!(V, {
            let size = point.len();
            for vector in [
                &mut self.gradient,
                &mut self.previous_gradient,
                &mut self.direction,
                &mut self.trial,
            ] {
                reset(vector, size);
            }
            reset(&mut self.inverse_hessian, size * size);
            for i in 0..size {
                self.inverse_hessian[i * size + i] = V::one();
            }
            let mut value = function(point);
            if settings.near {
                self.measure_curvature(function, point, value);
            } else {
                self.measure_gradient(function, point, value);
            }
            let mut active = V::one();
            for _ in 0..settings.iterations {
                let slope = self.set_direction();
                active *= slope.below(V::of(-2.0 * settings.tolerance));
                if !active.any() {
                    break;
                }
                let length = self.search_line(function, point, &mut value, slope, active);
                // Where no step helps, the minimum is as sharp as rounding allows.
                active *= V::zero().below(length);
                std::mem::swap(&mut self.gradient, &mut self.previous_gradient);
                self.measure_gradient(function, point, value);
                self.update_inverse_hessian(length, active);
            }
            Minimum { value, unfinished: active }
        })
    }

    #[inline(always)]
    fn measure_gradient(&mut self, function: &mut dyn FnMut(&[V]) -> V, point: &[V], value: V) {
        for i in 0..point.len() {
            let moved = self.evaluate_moved(function, point, &[i], GRADIENT_STEP);
            self.gradient[i] = (moved - value) * V::of(1.0 / GRADIENT_STEP);
        }
    }

    /// Sets the gradient, and the inverse of the Hessian made positive definite.
    #[inline(always)]
    fn measure_curvature(&mut self, function: &mut dyn FnMut(&[V]) -> V, point: &[V], value: V) {
        let (size, scale) = (point.len(), V::of(CURVATURE_STEP.powi(-2)));
        reset(&mut self.hessian, size * size);
        for i in 0..size {
            let rise = self.evaluate_moved(function, point, &[i], CURVATURE_STEP) - value;
            let fall = self.evaluate_moved(function, point, &[i], -CURVATURE_STEP) - value;
            self.gradient[i] = (rise - fall) * V::of(0.5 / CURVATURE_STEP);
            self.hessian[i * size + i] = (rise + fall) * scale;
            self.direction[i] = rise;
            for j in 0..i {
                let both = self.evaluate_moved(function, point, &[i, j], CURVATURE_STEP) - value;
                self.hessian[i * size + j] = (both - rise - self.direction[j]) * scale;
            }
        }
        factor(
            &mut self.hessian,
            size,
            #[inline(always)]
            |pivot, _| pivot.abs().at_least(V::of(LEAST_CURVATURE)),
        );
        for row in self.inverse_hessian.chunks_exact_mut(size.max(1)) {
            solve(&self.hessian, row);
        }
    }

    #[inline(always)]
    fn evaluate_moved(
        &mut self,
        function: &mut dyn FnMut(&[V]) -> V,
        point: &[V],
        axes: &[usize],
        step: f64,
    ) -> V {
        self.trial.copy_from_slice(point);
        for &axis in axes {
            self.trial[axis] += V::of(step);
        }
        function(&self.trial)
    }

    /// Sets the quasi-Newton direction and returns the slope along it.
    #[inline(always)]
    fn set_direction(&mut self) -> V {
        let size = self.gradient.len();
        for i in 0..size {
            self.direction[i] =
                -dot::<V, V>(&self.inverse_hessian[i * size..][..size], &self.gradient);
        }
        dot(&self.direction, &self.gradient)
    }

    /// Backtracks to a sufficient decrease, moves there, and returns the step's length: zero
    /// in lanes that did not move.
    #[inline(always)]
    fn search_line(
        &mut self,
        function: &mut dyn FnMut(&[V]) -> V,
        point: &mut [V],
        value: &mut V,
        slope: V,
        active: V,
    ) -> V {
        let mut longest = V::of(LONGEST_STEP);
        for &component in &self.direction {
            longest = longest.at_least(component.abs());
        }
        let (mut length, mut taken, mut searching) =
            (V::of(LONGEST_STEP) / longest, V::zero(), active);
        while searching.any() {
            for i in 0..point.len() {
                self.trial[i] =
                    searching.choose(point[i].plus_product(length, self.direction[i]), point[i]);
            }
            let trial_value = function(&self.trial);
            let (change, expected) = (trial_value - *value, length * slope);
            let accepted = searching * change.below(V::of(1e-4) * expected);
            copy_where(accepted, &self.trial, point);
            *value = accepted.choose(trial_value, *value);
            taken = accepted.choose(length, taken);
            // The minimum of the parabola through what is known, but at least a tenth.
            let shrink = expected / (V::of(2.0) * (expected - change));
            length *= V::of(0.1).if_less(shrink, shrink, V::of(0.1)).at_most(V::of(0.5));
            searching = (searching - accepted) * (length * slope).below(V::of(-1e-15));
        }
        taken
    }

    #[inline(always)]
    fn update_inverse_hessian(&mut self, length: V, active: V) {
        let size = self.gradient.len();
        let (step, change, image) =
            (&mut self.direction, &mut self.previous_gradient, &mut self.trial);
        for i in 0..size {
            step[i] *= length;
            change[i] = self.gradient[i] - change[i];
        }
        for i in 0..size {
            image[i] = dot(&self.inverse_hessian[i * size..][..size], change);
        }
        let curvature: V = dot(step, change);
        let convex = active * V::of(1e-18).below(curvature);
        let reciprocal = V::one() / curvature;
        let weight = reciprocal * V::one().plus_product(reciprocal, dot(change, image));
        // On concave ground BFGS has no update; longer steps cross it sooner.
        let stretch = active.choose(V::of(2.0), V::one());
        for i in 0..size {
            for j in 0..size {
                let old = self.inverse_hessian[i * size + j];
                let cross = (step[i] * image[j]).plus_product(image[i], step[j]);
                let new =
                    old.plus_product(weight * step[i], step[j]).minus_product(reciprocal, cross);
                self.inverse_hessian[i * size + j] = convex.choose(new, old * stretch);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_minimum_of_rosenbrocks_valley() {
        for near in [false, true] {
            let mut valley =
                |x: &[f64]| (1.0 - x[0]).powi(2) + 100.0 * (x[1] - x[0] * x[0]).powi(2);
            let mut point = [-1.2, 1.0];
            let settings = Settings { tolerance: 1e-12, iterations: 200, near };
            let minimum = Minimizer::new().minimize(&mut valley, &mut point, settings);
            assert_eq!(minimum.unfinished, 0.0);
            assert!(point.iter().all(|x| (x - 1.0).abs() < 1e-3), "{point:?}");
        }
    }
}

//! A quasi-Newton (BFGS) descent on finite differences, for one small problem in each lane.
//!
//! It expects parameters and curvature of order one, and NaN where the function is undefined.
//! It asks for points and is told their values, so a caller may evaluate them as it likes.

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

pub struct Descent<V> {
    /// The lowest point so far, and its value.
    pub point: Vec<V>,
    pub value: V,
    /// Flags the lanes that have not reached a minimum.
    pub active: V,
    pub iteration: usize,
    settings: Settings,
    gradient: Vec<V>,
    pub inverse_hessian: Vec<V>,
    direction: Vec<V>,
    slope: V,
    /// Of the step from `point` to `trial`, in units of `direction`.
    length: V,
    trial: Vec<V>,
    scratch: Vec<V>,
}

impl<V: Real> Descent<V> {
    pub fn new(start: &[V], settings: Settings) -> Self {
        let size = start.len();
        let mut inverse_hessian = vec![V::zero(); size * size];
        inverse_hessian.iter_mut().step_by(size + 1).for_each(|entry| *entry = V::one());
        Self {
            point: start.to_vec(),
            value: V::of(f64::NAN),
            active: V::one(),
            iteration: 0,
            settings,
            gradient: vec![V::zero(); size],
            inverse_hessian,
            direction: vec![V::zero(); size],
            slope: V::zero(),
            length: V::zero(),
            trial: start.to_vec(),
            scratch: Vec::new(),
        }
    }

    /// Descends to a minimum of `function`.
    pub fn run(self, function: &mut dyn FnMut(&[V]) -> V) -> Self {
        let (mut descent, mut values) = (self, Vec::new());
        while !descent.finished() {
            values.clear();
            descent.ask(&mut |point| values.push(function(point)));
            descent.tell(&values);
        }
        descent
    }

    pub fn finished(&self) -> bool {
        !self.active.any() || self.iteration > self.settings.iterations
    }

    /// What the next step is expected to gain.
    pub fn promise(&self) -> V {
        V::of(-0.5) * self.slope
    }

    /// Visits the points whose values are needed next.
    pub fn ask(&mut self, visit: &mut dyn FnMut(&[V])) {
        vectorized!(V, {
            visit(&self.trial);
            for i in 0..self.trial.len() {
                if self.iteration > 0 || !self.settings.near {
                    self.visit_moved(visit, &[i], GRADIENT_STEP);
                    continue;
                }
                self.visit_moved(visit, &[i], CURVATURE_STEP);
                self.visit_moved(visit, &[i], -CURVATURE_STEP);
                for j in 0..i {
                    self.visit_moved(visit, &[i, j], CURVATURE_STEP);
                }
            }
        })
    }

    #[inline(always)]
    fn visit_moved(&mut self, visit: &mut dyn FnMut(&[V]), axes: &[usize], step: f64) {
        self.scratch.clone_from(&self.trial);
        for &axis in axes {
            self.scratch[axis] += V::of(step);
        }
        visit(&self.scratch);
    }

    /// Takes the values of the points last asked for, in their order.
    pub fn tell(&mut self, values: &[V]) {
        vectorized!(V, {
            let moved =
                if self.iteration > 0 { self.move_if_lower(values) } else { self.begin(values) };
            self.iteration += 1;
            let (size, mut longest) = (self.point.len(), V::of(LONGEST_STEP));
            for i in 0..size {
                self.direction[i] =
                    -dot::<V, V>(&self.inverse_hessian[i * size..][..size], &self.gradient);
                longest = longest.at_least(self.direction[i].abs());
            }
            self.slope = dot(&self.direction, &self.gradient);
            self.length = moved.choose(V::of(LONGEST_STEP) / longest, self.length);
            // Where no step helps, the minimum is as sharp as rounding allows.
            self.active *= self.slope.below(V::of(-2.0 * self.settings.tolerance))
                * (self.length * self.slope).below(V::of(-1e-15));
            for i in 0..size {
                let next = self.point[i].plus_product(self.length, self.direction[i]);
                self.trial[i] = self.active.choose(next, self.point[i]);
            }
        })
    }

    /// Sets the gradient and, if it was measured, the Hessian's inverse made positive definite.
    #[inline(always)]
    fn begin(&mut self, values: &[V]) -> V {
        let (size, scale) = (self.point.len(), V::of(CURVATURE_STEP.powi(-2)));
        self.value = values[0];
        if !self.settings.near {
            for i in 0..size {
                self.gradient[i] = (values[i + 1] - values[0]) * V::of(1.0 / GRADIENT_STEP);
            }
            return V::one();
        }
        let (hessian, rises, mut next) = (&mut self.scratch, &mut self.direction, 1);
        reset(hessian, size * size);
        for i in 0..size {
            let (rise, fall) = (values[next] - values[0], values[next + 1] - values[0]);
            self.gradient[i] = (rise - fall) * V::of(0.5 / CURVATURE_STEP);
            hessian[i * size + i] = (rise + fall) * scale;
            rises[i] = rise;
            for j in 0..i {
                hessian[i * size + j] =
                    (values[next + 2 + j] - values[0] - rise - rises[j]) * scale;
            }
            next += 2 + i;
        }
        factor(
            hessian,
            size,
            #[inline(always)]
            |pivot, _| pivot.abs().at_least(V::of(LEAST_CURVATURE)),
        );
        for row in self.inverse_hessian.chunks_exact_mut(size.max(1)) {
            solve(hessian, row);
        }
        V::one()
    }

    /// Moves to the trial point where it gives a sufficient decrease, and flags those lanes.
    /// In the others it shortens the step.
    #[inline(always)]
    fn move_if_lower(&mut self, values: &[V]) -> V {
        let size = self.point.len();
        let (fall, expected) = (values[0] - self.value, self.length * self.slope);
        let moved = self.active * fall.below(V::of(1e-4) * expected);
        copy_where(moved, &self.trial, &mut self.point);
        self.value = moved.choose(values[0], self.value);

        let (step, change, image) = (&mut self.direction, &mut self.scratch, &mut self.trial);
        for i in 0..size {
            let gradient = (values[i + 1] - values[0]) * V::of(1.0 / GRADIENT_STEP);
            step[i] *= self.length;
            change[i] = gradient - self.gradient[i];
            self.gradient[i] = moved.choose(gradient, self.gradient[i]);
        }
        for i in 0..size {
            image[i] = dot(&self.inverse_hessian[i * size..][..size], change);
        }
        let curvature: V = dot(step, change);
        let convex = moved * V::of(1e-18).below(curvature);
        let reciprocal = V::one() / curvature;
        let weight = reciprocal * V::one().plus_product(reciprocal, dot(change, image));
        // On concave ground BFGS has no update; longer steps cross it sooner.
        let stretch = moved.choose(V::of(2.0), V::one());
        for i in 0..size {
            for j in 0..size {
                let old = self.inverse_hessian[i * size + j];
                let cross = (step[i] * image[j]).plus_product(image[i], step[j]);
                let new =
                    old.plus_product(weight * step[i], step[j]).minus_product(reciprocal, cross);
                self.inverse_hessian[i * size + j] = convex.choose(new, old * stretch);
            }
        }
        // The minimum of the parabola through what is known, but at least a tenth.
        let shrink = expected / (V::of(2.0) * (expected - fall));
        self.length *= V::of(0.1).if_less(shrink, shrink, V::of(0.1)).at_most(V::of(0.5));
        moved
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
            let settings = Settings { tolerance: 1e-12, iterations: 200, near };
            let Descent { point, active, .. } =
                Descent::new(&[-1.2, 1.0], settings).run(&mut valley);
            assert_eq!(active, 0.0);
            assert!(point.iter().all(|x| (x - 1.0).abs() < 1e-3), "{point:?}");
        }
    }
}

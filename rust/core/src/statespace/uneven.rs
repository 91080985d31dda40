//! Passes over a series with gaps or spans. A column has an entry for each observation, missing
//! or not, while errors exist only for those that are counted.

use super::Arma;
use super::even::add_outer_product;
use super::kalman::{Information, Kalman, correct};
use super::schedule::{Role, Schedule};
use super::transition::Transition;
use crate::numerics::elementary::ln;
use crate::numerics::linear::inner;
use crate::numerics::real::{Real, reset, vectorized};
use crate::series::Shape;

pub(crate) struct UnevenFilter<'a, V> {
    pub schedule: &'a Schedule,
    transitions: Vec<Transition<V>>,
    /// For each observation, its error's root precision and then the gain.
    rows: Vec<V>,
    width: usize,
    pub log_determinant: V,
}

/// A sum of the logarithms of precisions, several to a logarithm.
struct LogSum<V> {
    total: V,
    product: V,
    count: usize,
}

impl<V: Real> LogSum<V> {
    #[inline(always)]
    fn new() -> Self {
        Self { total: V::zero(), product: V::one(), count: 0 }
    }

    #[inline(always)]
    fn add(&mut self, precision: V) {
        self.product *= precision.at_least(V::zero());
        self.count += 1;
        if self.count.is_multiple_of(4) {
            (self.total, self.product) = (self.total(), V::one());
        }
    }

    #[inline(always)]
    fn total(&self) -> V {
        self.total + ln(self.product)
    }
}

impl<'a, V: Real> UnevenFilter<'a, V> {
    pub fn new(schedule: &'a Schedule) -> Self {
        let (transitions, rows) = (Vec::new(), Vec::new());
        Self { schedule, transitions, rows, width: 0, log_determinant: V::zero() }
    }

    /// Sets the lower triangle of Xᵀ Σ⁻¹ X for the columns X, up to the `count`-th error.
    pub fn gram<T: Copy + Into<V>>(
        &mut self,
        model: &Arma<V>,
        columns: &[&[T]],
        count: usize,
        gram: &mut Vec<V>,
    ) {
        vectorized!(V, {
            let (mut kalman, mut logs) = (Kalman::new(model, self.schedule), LogSum::new());
            let width = kalman.width();
            let [mut states, mut predicted, mut errors] =
                [width * columns.len(), width, columns.len()].map(|size| vec![V::zero(); size]);
            reset(gram, columns.len().pow(2));
            for (t, &step) in self.schedule.steps.iter().enumerate() {
                let precision = kalman.step(self.schedule, step) * V::of(self.schedule.weight(t));
                for (i, state) in states.chunks_exact_mut(width).enumerate() {
                    errors[i] =
                        columns[i][t].into() - kalman.predict(step.0, state, &mut predicted);
                    kalman.correct(&predicted, errors[i], state);
                }
                if step.1 == Role::Counted {
                    add_outer_product(gram, &errors, precision);
                    logs.add(precision);
                    if logs.count == count {
                        break;
                    }
                }
            }
            self.log_determinant = -logs.total();
        })
    }

    pub fn set_model(&mut self, model: &Arma<V>) {
        vectorized!(V, {
            let (mut kalman, mut logs) = (Kalman::new(model, self.schedule), LogSum::new());
            self.rows.clear();
            for (t, &step) in self.schedule.steps.iter().enumerate() {
                let precision = kalman.step(self.schedule, step) * V::of(self.schedule.weight(t));
                self.rows.push(precision.sqrt());
                self.rows.extend_from_slice(&kalman.gain);
                if step.1 == Role::Counted {
                    logs.add(precision);
                }
            }
            (self.width, self.log_determinant) = (kalman.width(), -logs.total());
            self.transitions = kalman.transitions;
        })
    }

    #[inline(always)]
    fn step(&self, t: usize) -> (&Transition<V>, bool, V, &[V]) {
        let ((kind, role), row) = (self.schedule.steps[t], &self.rows[t * (self.width + 1)..]);
        (&self.transitions[kind as usize], role == Role::Counted, row[0], &row[1..=self.width])
    }

    pub fn root_precision(&self, t: usize) -> V {
        self.step(t).2
    }

    pub fn whiten(&self, column: &[V], whitened: &mut [V]) {
        vectorized!(V, {
            let [mut state, mut predicted] = [(); 2].map(|()| vec![V::zero(); self.width]);
            let mut next = 0;
            for (t, &value) in column.iter().enumerate() {
                let (transition, counted, root, gain) = self.step(t);
                transition.apply(&state, &mut predicted);
                let error = value - predicted[self.width - 1];
                correct(gain, &predicted, error, &mut state);
                if counted {
                    whitened[next] = error * root;
                    next += 1;
                }
            }
        })
    }

    /// Turns the white noise at the counted positions into a series, in place.
    pub fn colour(&self, values: &mut [V]) {
        vectorized!(V, {
            let [mut state, mut predicted] = [(); 2].map(|()| vec![V::zero(); self.width]);
            for (t, value) in values.iter_mut().enumerate() {
                let (transition, counted, root, gain) = self.step(t);
                transition.apply(&state, &mut predicted);
                let error = if counted { *value / root } else { V::zero() };
                *value = predicted[self.width - 1] + error;
                correct(gain, &predicted, error, &mut state);
            }
        })
    }

    /// The transpose of [`Self::whiten`].
    pub fn smooth(&self, whitened: &[V], column: &mut [V]) {
        vectorized!(V, {
            let [mut later, mut earlier] = [(); 2].map(|()| vec![V::zero(); self.width]);
            let mut next = whitened.len();
            for (t, value) in column.iter_mut().enumerate().rev() {
                let (transition, counted, root, gain) = self.step(t);
                *value = inner(gain, &later);
                if counted {
                    next -= 1;
                    *value = value.plus_product(whitened[next], root);
                }
                later[self.width - 1] -= *value;
                transition.apply_transposed(&later, &mut earlier);
                std::mem::swap(&mut later, &mut earlier);
            }
        })
    }

    /// Writes sᵀ Σ⁻¹ s for the shape s that starts at each observation (de Jong and Penzer).
    ///
    /// From any time on, a step's sum of squares is aᵀ N a + 2 bᵀ a + c in the filter's state a
    /// there. That state is zero where the step starts, which leaves c. A ramp is a step of its
    /// present height plus a *rest* that starts one later, with terms of its own and a cross term.
    pub fn information(&self, shape: Shape, information: &mut [V]) {
        vectorized!(V, {
            let (mut quadratic, last) = (Information::new(self.width), self.width - 1);
            let [mut linear, mut rest_linear, mut scratch] =
                [(); 3].map(|()| vec![V::zero(); self.width]);
            let [mut step, mut cross, mut ramp] = [V::zero(); 3];
            for (t, output) in information.iter_mut().enumerate().rev() {
                let (transition, _, root, gain) = self.step(t);
                let (size, overlap) = (V::of(self.schedule.gain(t)), inner(&linear, gain));
                if shape == Shape::Ramp {
                    correct(&linear, &rest_linear, V::one(), &mut scratch);
                    let overlap = inner(&scratch, gain);
                    cross += step.plus_product(size, overlap);
                    scratch[last] -= overlap;
                    transition.apply_transposed(&scratch, &mut rest_linear);
                }
                let pulse = size * quadratic.retreat(transition, gain, root * root);
                step = step.plus_product(size, pulse + overlap + overlap);
                ramp += step + cross + cross;
                correct(&quadratic.image, &linear, size, &mut scratch);
                scratch[last] -= pulse + overlap;
                transition.apply_transposed(&scratch, &mut linear);
                *output = match shape {
                    Shape::Pulse => size * pulse,
                    Shape::Step => step,
                    Shape::Ramp => ramp,
                };
            }
        })
    }
}

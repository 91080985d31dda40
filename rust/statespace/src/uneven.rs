//! Passes over a series with gaps or spans. A column has an entry for each observation, missing
//! or not, while residuals exist only for those that are counted.

use timegrain_base::real::{Real, reset};
use timegrain_base::vectorized;
use timegrain_numerics::elementary::ln;
use timegrain_numerics::linear::short_dot;
use timegrain_series::Shape;

use super::Arma;
use super::information::Information;
use super::kalman::Kalman;
use super::kernels::{add_outer_product, add_scaled};
use super::schedule::{Role, Schedule, Step};
use super::transition::Transition;

/// So many precisions are multiplied before a logarithm is taken. More would save logarithms, and
/// bring the product nearer to underflow.
const PRECISIONS_PER_LOGARITHM: usize = 4;

/// The Kalman filter over a whole [`Schedule`], with one model in each lane.
pub struct UnevenFilter<'a, V> {
    /// The grain and the role of each observation.
    pub schedule: &'a Schedule,
    /// The logarithm of the determinant of Σ for the last model.
    pub log_determinant: V,
    /// The transition across each of the schedule's grains.
    transitions: Vec<Transition<V>>,
    /// For each observation, its innovation's root precision and then the Kalman gain.
    rows: Vec<V>,
    /// The number of entries in a state.
    width: usize,
}

/// What the filter has kept for one observation.
struct StoredStep<'a, V> {
    transition: &'a Transition<V>,
    /// Whether the observation has a residual.
    is_counted: bool,
    /// One over its innovation's standard deviation, or zero unless it is counted.
    root_precision: V,
    kalman_gain: &'a [V],
}

impl<'a, V: Real> UnevenFilter<'a, V> {
    /// A filter that has no model yet.
    pub fn new(schedule: &'a Schedule) -> Self {
        Self {
            schedule,
            log_determinant: V::zero(),
            transitions: Vec::new(),
            rows: Vec::new(),
            width: 0,
        }
    }

    /// Sets the lower triangle of Xᵀ Σ⁻¹ X, over the first `n_innovations` innovations of the
    /// columns X. It keeps no gains.
    pub(crate) fn gram<T: Copy + Into<V>>(
        &mut self,
        model: &Arma<V>,
        columns: &[&[T]],
        n_innovations: usize,
        gram: &mut Vec<V>,
    ) {
        vectorized!(V, {
            let mut kalman = Kalman::new(model, self.schedule);
            let mut log_precisions = LogSum::new();
            let width = kalman.width();
            let mut states = vec![V::zero(); width * columns.len()];
            let mut predicted = vec![V::zero(); width];
            let mut innovations = vec![V::zero(); columns.len()];
            reset(gram, columns.len().pow(2));
            for (t, &step) in self.schedule.steps.iter().enumerate() {
                let Step { grain_index, role } = step;
                let precision = kalman.weighted_step(self.schedule, step, t);
                for (i, state) in states.chunks_exact_mut(width).enumerate() {
                    let value: V = columns[i][t].into();
                    innovations[i] = value - kalman.predict(grain_index, state, &mut predicted);
                    kalman.correct(&predicted, innovations[i], state);
                }
                if role == Role::Counted {
                    add_outer_product(gram, &innovations, precision);
                    log_precisions.add(precision);
                    if log_precisions.count == n_innovations {
                        break;
                    }
                }
            }
            self.log_determinant = -log_precisions.total();
        })
    }

    /// Computes and keeps the gains of `model`, for the passes below to use.
    pub(crate) fn set_model(&mut self, model: &Arma<V>) {
        vectorized!(V, {
            let mut kalman = Kalman::new(model, self.schedule);
            let mut log_precisions = LogSum::new();
            self.rows.clear();
            for (t, &step) in self.schedule.steps.iter().enumerate() {
                let role = step.role;
                let precision = kalman.weighted_step(self.schedule, step, t);
                self.rows.push(precision.sqrt());
                self.rows.extend_from_slice(&kalman.kalman_gain);
                if role == Role::Counted {
                    log_precisions.add(precision);
                }
            }
            self.log_determinant = -log_precisions.total();
            self.width = kalman.width();
            self.transitions = kalman.transitions;
        })
    }

    /// One over the standard deviation of the innovation of observation `t`, or zero unless that is
    /// counted.
    pub(crate) fn root_precision(&self, t: usize) -> V {
        self.step(t).root_precision
    }

    /// Writes the column's residuals, one for each counted observation.
    pub fn whiten(&self, column: &[V], residuals: &mut [V]) {
        vectorized!(V, {
            let mut state = vec![V::zero(); self.width];
            let mut predicted = vec![V::zero(); self.width];
            let mut n_written = 0;
            for (t, &value) in column.iter().enumerate() {
                let step = self.step(t);
                step.transition.apply(&state, &mut predicted);
                let innovation = value - predicted[self.width - 1];
                add_scaled(&predicted, innovation, step.kalman_gain, &mut state);
                if step.is_counted {
                    residuals[n_written] = innovation * step.root_precision;
                    n_written += 1;
                }
            }
        })
    }

    /// Turns the white noise at the counted positions into a column that follows the model, in
    /// place. The other positions receive their predictions.
    pub(crate) fn colour(&self, values: &mut [V]) {
        vectorized!(V, {
            let mut state = vec![V::zero(); self.width];
            let mut predicted = vec![V::zero(); self.width];
            for (t, value) in values.iter_mut().enumerate() {
                let step = self.step(t);
                step.transition.apply(&state, &mut predicted);
                let innovation =
                    if step.is_counted { *value / step.root_precision } else { V::zero() };
                *value = predicted[self.width - 1] + innovation;
                add_scaled(&predicted, innovation, step.kalman_gain, &mut state);
            }
        })
    }

    /// Applies the transpose of [`Self::whiten`], which turns the residuals of a column y into
    /// Σ⁻¹ y.
    pub(crate) fn whiten_transposed(&self, residuals: &[V], column: &mut [V]) {
        vectorized!(V, {
            let mut adjoint = vec![V::zero(); self.width];
            let mut earlier_adjoint = vec![V::zero(); self.width];
            let mut n_unread = residuals.len();
            for (t, value) in column.iter_mut().enumerate().rev() {
                let step = self.step(t);
                *value = short_dot(step.kalman_gain, &adjoint);
                if step.is_counted {
                    n_unread -= 1;
                    *value = value.plus_product(residuals[n_unread], step.root_precision);
                }
                adjoint[self.width - 1] -= *value;
                step.transition.apply_transposed(&adjoint, &mut earlier_adjoint);
                std::mem::swap(&mut adjoint, &mut earlier_adjoint);
            }
        })
    }

    /// Writes sᵀ Σ⁻¹ s for the shape s that starts at each observation (de Jong and Penzer).
    ///
    /// From any time on, the sum of the squared residuals of a level shift is aᵀ N a + 2 bᵀ a + c,
    /// where a is the filter's state at that time. The state is zero where the shift starts, which
    /// leaves c. A ramp is a level shift plus a ramp that starts one later, so it has a linear term
    /// and a constant of its own, and a cross term with the shift.
    pub(crate) fn information(&self, shape: Shape, information: &mut [V]) {
        vectorized!(V, {
            let last = self.width - 1;
            let mut quadratic = Information::new(self.width);
            let mut shift_linear = vec![V::zero(); self.width];
            let mut ramp_linear = vec![V::zero(); self.width];
            let mut scratch = vec![V::zero(); self.width];
            let mut shift_constant = V::zero();
            let mut ramp_constant = V::zero();
            let mut cross_term = V::zero();
            for (t, output) in information.iter_mut().enumerate().rev() {
                let StoredStep { transition, root_precision, kalman_gain, .. } = self.step(t);
                let response = V::of(self.schedule.level_response(t));
                let shift_overlap = short_dot(&shift_linear, kalman_gain);
                if shape == Shape::Ramp {
                    add_scaled(&ramp_linear, V::one(), &shift_linear, &mut scratch);
                    let ramp_overlap = short_dot(&scratch, kalman_gain);
                    cross_term += shift_constant.plus_product(response, ramp_overlap);
                    scratch[last] -= ramp_overlap;
                    transition.apply_transposed(&scratch, &mut ramp_linear);
                }

                let precision = root_precision * root_precision;
                let pulse = response * quadratic.step_back(transition, kalman_gain, precision);
                shift_constant =
                    shift_constant.plus_product(response, pulse + shift_overlap + shift_overlap);
                ramp_constant += shift_constant + cross_term + cross_term;
                add_scaled(&shift_linear, response, &quadratic.matrix_times_gain, &mut scratch);
                scratch[last] -= pulse + shift_overlap;
                transition.apply_transposed(&scratch, &mut shift_linear);

                *output = match shape {
                    Shape::Pulse => response * pulse,
                    Shape::Step => shift_constant,
                    Shape::Ramp => ramp_constant,
                };
            }
        })
    }

    /// What [`Self::set_model`] kept for observation `t`.
    #[inline(always)]
    fn step(&self, t: usize) -> StoredStep<'_, V> {
        let Step { grain_index, role } = self.schedule.steps[t];
        let row = &self.rows[t * (self.width + 1)..];
        StoredStep {
            transition: &self.transitions[grain_index as usize],
            is_counted: role == Role::Counted,
            root_precision: row[0],
            kalman_gain: &row[1..=self.width],
        }
    }
}

/// A sum of the logarithms of precisions, which takes one logarithm for several of them.
struct LogSum<V> {
    /// The sum of the logarithms taken so far.
    logarithms: V,
    /// The product of the precisions added since the last logarithm.
    pending_product: V,
    /// The number of precisions added.
    count: usize,
}

impl<V: Real> LogSum<V> {
    /// The empty sum.
    #[inline(always)]
    fn new() -> Self {
        Self { logarithms: V::zero(), pending_product: V::one(), count: 0 }
    }

    /// Adds the logarithm of a precision. One that is not positive makes the sum NaN.
    #[inline(always)]
    fn add(&mut self, precision: V) {
        self.pending_product *= precision.at_least(V::zero());
        self.count += 1;
        if self.count.is_multiple_of(PRECISIONS_PER_LOGARITHM) {
            self.logarithms = self.total();
            self.pending_product = V::one();
        }
    }

    /// The sum so far.
    #[inline(always)]
    fn total(&self) -> V {
        self.logarithms + ln(self.pending_product)
    }
}

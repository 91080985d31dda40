//! The Kalman filter's covariance recursion, for disturbances of unit variance.
//!
//! The recursion does not depend on the data, so one [`Kalman`] can serve the states of several
//! columns. Matrices are square and row-major, and only their lower triangle is kept.

use timegrain_base::interruption::checkpoint_if_large;
use timegrain_base::real::Field;
use timegrain_base::{Result, require, vectorized};

use super::Arma;
use super::kernels::{MAX_UNROLLED, add_scaled, symmetric_entry, unrolled};
use super::process::Process;
use super::schedule::{Role, Schedule, Step};
use super::transition::Transition;

/// The longest lag that a model may have. The filter holds matrices with that many rows, so its
/// memory and its time for each step grow with the square of this.
const MAX_LAG: usize = 2_000;

/// The noise of a reading that pins an unknown enters the covariance whole, and later cancels. A
/// lower weight than this would leave too few digits then.
const LEAST_PINNING_WEIGHT: f64 = 1e-8;

/// Checks that the Kalman filter can hold a model whose longest lag is `lag`.
///
/// # Errors
///
/// Fails, with advice for the user, if the lag is too long.
pub fn check_max_lag(lag: usize) -> Result<()> {
    require!(
        lag <= MAX_LAG,
        "the model reaches lag {lag}, and fits, forecasts, gaps and spans allow {MAX_LAG}; \
         model a long season with regressors"
    );
    Ok(())
}

/// The part of the Kalman filter that does not depend on the data.
///
/// For each observation, call [`Self::step`] once, and then [`Self::predict`] and
/// [`Self::correct`] on each state.
#[derive(Clone)]
pub struct Kalman<F> {
    /// The covariance matrix of the state's error, after the last step.
    pub covariance: Vec<F>,
    /// The transition across each of the schedule's grains.
    pub(super) transitions: Vec<Transition<F>>,
    /// What the last step adds to the state for each unit of its innovation.
    pub(super) kalman_gain: Vec<F>,
    /// The covariance of the predicted state with the last step's innovation. The last entry is
    /// the innovation's own variance.
    cross_covariance: Vec<F>,
    /// The mixed rows of the transition, each times the covariance matrix.
    mixed_products: Vec<F>,
}

impl<F: Field> Kalman<F> {
    /// The filter at the start of a series.
    pub fn new(model: &Arma<F>, schedule: &Schedule) -> Self {
        vectorized!(F, {
            let process = Process::new(model, &schedule.differencing);
            let mut covariance = process.initial_covariance(model, &schedule.differencing);
            if schedule.at_rest {
                covariance.fill(F::zero());
            }
            Self::with_covariance(&process, schedule, covariance)
        })
    }

    /// The filter that goes on from the [`Self::covariance`] that an earlier one ended with.
    pub fn resume(model: &Arma<F>, schedule: &Schedule, covariance: Vec<F>) -> Self {
        Self::with_covariance(&Process::new(model, &schedule.differencing), schedule, covariance)
    }

    /// Builds the transitions, and the room that the steps need.
    fn with_covariance(process: &Process<F>, schedule: &Schedule, covariance: Vec<F>) -> Self {
        vectorized!(F, {
            let width = process.n_forecasts + 1;
            let mut transitions = Vec::new();
            let mut most_mixed_rows = 0;
            for &grain in &schedule.grains {
                let transition = process.transition(grain);
                most_mixed_rows = most_mixed_rows.max(width - transition.n_shift_rows());
                transitions.push(transition);
            }
            Self {
                covariance,
                transitions,
                kalman_gain: vec![F::zero(); width],
                cross_covariance: vec![F::zero(); width],
                mixed_products: vec![F::zero(); most_mixed_rows * width],
            }
        })
    }

    /// The number of entries in a state: the forecasts, and then the reading.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.kalman_gain.len()
    }

    /// The variance of the last step's innovation.
    #[inline(always)]
    pub fn variance(&self) -> F {
        self.cross_covariance[self.width() - 1]
    }

    /// Moves the covariance and the gain across one observation, given as an entry of
    /// [`Schedule::steps`]. Returns its innovation's precision, or zero unless it is counted.
    #[inline(always)]
    pub fn step(&mut self, schedule: &Schedule, Step { grain_index, role }: Step) -> F {
        let grain_index = grain_index as usize;
        if self.transitions[grain_index].dense.is_empty() || matches!(role, Role::Pinning(_)) {
            return self.sparse_step(schedule, grain_index, role);
        }
        let mut precision = F::zero();
        unrolled(
            self.width() - 1,
            #[inline(always)]
            |size| precision = self.dense_step(size, grain_index, role),
        );
        precision
    }

    /// Does [`Self::step`] for observation `t`, and allows for its weight.
    #[inline(always)]
    pub fn weighted_step(&mut self, schedule: &Schedule, step: Step, t: usize) -> F {
        let precision = self.step(schedule, step);
        let weight = schedule.weight(t);
        if !schedule.has_noisy_readings {
            return precision * F::of(weight);
        }
        let excess = self.excess_variance(step, weight);
        if weight < 1.0 {
            self.add_reading_noise(step.role, excess);
        } else {
            // The reading was taken as exact already, so the gain stays as it is.
            let last = self.width() - 1;
            self.cross_covariance[last] += excess;
        }
        precision_if_counted(step.role, self.variance())
    }

    /// What a reading's weight adds to its variance: the part that is new in its step is divided
    /// by the weight.
    #[inline(always)]
    pub fn excess_variance(&self, Step { grain_index, role }: Step, weight: f64) -> F {
        let width = self.width();
        let least = if matches!(role, Role::Pinning(_)) { LEAST_PINNING_WEIGHT } else { 0.0 };
        let new_variance = self.transitions[grain_index as usize].noise[width * width - 1];
        new_variance * F::of(1.0 / weight.max(least) - 1.0)
    }

    /// Amends the last step for observation noise of this variance.
    pub(super) fn add_reading_noise(&mut self, role: Role, noise: F) {
        vectorized!(F, {
            let width = self.width();
            let variance = self.variance() + noise;
            let share = if role == Role::Counted { self.variance() / variance } else { F::one() };
            for i in 0..width {
                let lost = self.kalman_gain[i] * share * noise;
                for j in 0..=i {
                    let entry = &mut self.covariance[i * width + j];
                    *entry = entry.plus_product(lost, self.kalman_gain[j]);
                }
            }
            for gain in &mut self.kalman_gain {
                *gain *= share;
            }
            self.cross_covariance[width - 1] = variance;
        })
    }

    /// Moves `state` across an observation of this grain into `predicted`, and returns the
    /// prediction of that observation.
    #[inline(always)]
    pub fn predict(&self, grain_index: u32, state: &[F], predicted: &mut [F]) -> F {
        self.transitions[grain_index as usize].apply(state, predicted);
        predicted[predicted.len() - 1]
    }

    /// Writes into `state` the `predicted` one, corrected by the last step's innovation.
    #[inline(always)]
    pub fn correct(&self, predicted: &[F], innovation: F, state: &mut [F]) {
        add_scaled(predicted, innovation, &self.kalman_gain, state);
    }

    /// The step for a state of `size` forecasts, few enough to work on in registers.
    #[inline(always)]
    fn dense_step(&mut self, size: usize, grain_index: usize, role: Role) -> F {
        let width = size + 1;
        let transition = &self.transitions[grain_index];
        let matrix = &transition.dense[..width * size];
        let noise = &transition.noise[..width * width];
        let covariance = &mut self.covariance[..width * width];

        // The predicted covariance is T P Tᵀ + Q, for the transition T and its noise Q.
        let mut predicted = [[F::zero(); MAX_UNROLLED + 1]; MAX_UNROLLED + 1];
        for i in 0..width {
            for j in 0..i + 1 {
                predicted[i][j] = noise[i * width + j];
            }
            for k in 0..size {
                let mut product = matrix[i * size] * covariance[k * width];
                for l in 1..size {
                    let entry = symmetric_entry(covariance, width, l, k);
                    product = product.plus_product(matrix[i * size + l], entry);
                }
                for j in 0..i + 1 {
                    predicted[i][j] = predicted[i][j].plus_product(product, matrix[j * size + k]);
                }
            }
        }

        // The observation is the state's last entry, so the last row gives the gain.
        let precision = precision_if_counted(role, predicted[size][size]);
        let kalman_gain = &mut self.kalman_gain[..width];
        let cross_covariance = &mut self.cross_covariance[..width];
        for i in 0..width {
            kalman_gain[i] = predicted[size][i] * precision;
            cross_covariance[i] = predicted[size][i];
            for j in 0..i + 1 {
                covariance[i * width + j] =
                    predicted[i][j].minus_product(kalman_gain[i], predicted[size][j]);
            }
        }
        precision
    }

    /// The step for a state of any size, which skips the zeros of the transition.
    fn sparse_step(&mut self, schedule: &Schedule, grain_index: usize, role: Role) -> F {
        vectorized!(F, {
            let Self { covariance, transitions, kalman_gain, cross_covariance, mixed_products } =
                self;
            let transition = &transitions[grain_index];
            let width = transition.width;
            checkpoint_if_large(width * width);

            multiply_mixed_rows(transition, covariance, mixed_products);
            predict_cross_covariance(transition, mixed_products, cross_covariance);
            let precision = precision_if_counted(role, cross_covariance[width - 1]);
            for (entry, &cross) in kalman_gain.iter_mut().zip(&*cross_covariance) {
                *entry = cross * precision;
            }
            if let Role::Pinning(index) = role {
                set_pinning_gain(schedule, index as usize, kalman_gain);
            }

            update_covariance(
                transition,
                mixed_products,
                kalman_gain,
                cross_covariance,
                covariance,
            );
            if let Role::Pinning(_) = role {
                complete_joseph_form(kalman_gain, cross_covariance, covariance);
            }
            precision
        })
    }
}

/// One over the innovation's variance if the observation is counted, and otherwise zero.
#[inline(always)]
fn precision_if_counted<F: Field>(role: Role, variance: F) -> F {
    if role == Role::Counted { F::one() / variance } else { F::zero() }
}

/// Writes each mixed row of the transition times the covariance matrix.
#[inline(always)]
fn multiply_mixed_rows<F: Field>(transition: &Transition<F>, covariance: &[F], products: &mut [F]) {
    let width = transition.width;
    for (product, row) in products.chunks_exact_mut(width).zip(transition.mixed_rows()) {
        for (j, entry) in product.iter_mut().enumerate() {
            let mut total = F::zero();
            for term in row {
                let covariance = symmetric_entry(covariance, width, term.column, j);
                total = total.plus_product(term.weight, covariance);
            }
            *entry = total;
        }
    }
}

/// Writes the last row of the predicted covariance matrix, which belongs to the observation.
#[inline(always)]
fn predict_cross_covariance<F: Field>(
    transition: &Transition<F>,
    mixed_products: &[F],
    cross_covariance: &mut [F],
) {
    let width = transition.width;
    let last = width - 1;
    let last_product = &mixed_products[(last - transition.n_shift_rows()) * width..][..width];
    transition.apply_sparse(last_product, cross_covariance);
    for (entry, &noise) in cross_covariance.iter_mut().zip(&transition.noise[last * width..]) {
        *entry += noise;
    }
}

/// Sets the gain of an observation that pins down an unknown. All of its innovation is put down to
/// that solution, so the gain is the solution's continuation.
#[inline(always)]
fn set_pinning_gain<F: Field>(schedule: &Schedule, index: usize, kalman_gain: &mut [F]) {
    let n_forecasts = kalman_gain.len() - 1;
    let mut solution = schedule.pinned[index].clone();
    schedule.differencing.continue_solution(&mut solution, n_forecasts);
    let continuation = &solution[solution.len() - n_forecasts..];
    for (entry, &value) in kalman_gain.iter_mut().zip(continuation) {
        *entry = F::of(value);
    }
    kalman_gain[n_forecasts] = F::one();
}

/// Replaces the covariance matrix P with T P Tᵀ + Q - k cᵀ, for the transition T, its noise Q, the
/// gain k and the cross covariance c.
///
/// It works in place, since a shift row reads only later rows, and a mixed row only its product.
#[inline(always)]
fn update_covariance<F: Field>(
    transition: &Transition<F>,
    mixed_products: &[F],
    kalman_gain: &[F],
    cross_covariance: &[F],
    covariance: &mut [F],
) {
    let width = transition.width;
    let span = transition.span;
    let n_shift_rows = transition.n_shift_rows();
    for i in 0..width {
        let (rows_so_far, later_rows) = covariance.split_at_mut((i + 1) * width);
        let row = &mut rows_so_far[i * width..];
        let noise_and_cross = transition.noise[i * width..][..=i].iter().zip(cross_covariance);
        if i >= n_shift_rows {
            transition.apply_sparse(&mixed_products[(i - n_shift_rows) * width..][..width], row);
            for (entry, (&noise, &cross)) in row.iter_mut().zip(noise_and_cross) {
                *entry = (*entry + noise).minus_product(kalman_gain[i], cross);
            }
        } else if span > 0 {
            let source = &later_rows[(span - 1) * width + span..];
            for ((entry, &old), (&noise, &cross)) in row.iter_mut().zip(source).zip(noise_and_cross)
            {
                *entry = (old + noise).minus_product(kalman_gain[i], cross);
            }
        }
    }
}

/// Adds the terms of Joseph's form of the update that vanish only for the optimal gain.
#[inline(always)]
fn complete_joseph_form<F: Field>(kalman_gain: &[F], cross_covariance: &[F], covariance: &mut [F]) {
    let width = kalman_gain.len();
    let variance = cross_covariance[width - 1];
    for i in 0..width {
        let excess = cross_covariance[i].minus_product(kalman_gain[i], variance);
        for j in 0..=i {
            covariance[i * width + j] =
                covariance[i * width + j].minus_product(excess, kalman_gain[j]);
        }
    }
}

//! The Kalman filter's covariance recursion, forwards, and its information recursion, backwards.
//! Innovations have unit variance.

use super::Arma;
use super::even::{SMALL, unrolled};
use super::schedule::{Role, Schedule};
use super::transition::{Process, Transition, symmetric};
use crate::Result;
use crate::error::require;
use crate::interruption::checkpoint_if_large;
use crate::numerics::linear::inner;
use crate::numerics::real::Field;

/// The filter holds matrices with as many rows as the model's longest lag.
const LONGEST_REACH: usize = 2_000;

pub(crate) fn check_reach(lag: usize) -> Result<()> {
    require!(
        lag <= LONGEST_REACH,
        "the model reaches lag {lag}, and fits, forecasts, gaps and spans allow {LONGEST_REACH}; \
         model a long season with regressors"
    );
    Ok(())
}

pub(crate) struct Kalman<F> {
    pub(super) transitions: Vec<Transition<F>>,
    /// Of the state's error, after the last step.
    pub covariance: Vec<F>,
    /// What the last step adds to the state for each unit of its error.
    pub gain: Vec<F>,
    /// The covariance of the state with the last step's error, whose variance comes last.
    with_error: Vec<F>,
    /// The mixed rows of the transition, times the covariance.
    products: Vec<F>,
}

impl<F: Field> Kalman<F> {
    /// At the start of a series.
    #[inline(always)]
    pub fn new(model: &Arma<F>, schedule: &Schedule) -> Self {
        let process = Process::new(model, &schedule.differencing);
        let mut covariance = process.initial_covariance(model, &schedule.differencing);
        if schedule.at_rest {
            covariance.fill(F::zero());
        }
        Self::with(&process, schedule, covariance)
    }

    /// Where an earlier filter left off.
    pub fn resume(model: &Arma<F>, schedule: &Schedule, covariance: Vec<F>) -> Self {
        Self::with(&Process::new(model, &schedule.differencing), schedule, covariance)
    }

    #[inline(always)]
    fn with(process: &Process<F>, schedule: &Schedule, covariance: Vec<F>) -> Self {
        let (mut transitions, width) = (Vec::new(), process.size + 1);
        for &grain in &schedule.grains {
            transitions.push(process.transition(grain));
        }
        let mixed = transitions.iter().map(|transition| width - transition.shifted()).max();
        let (gain, products) =
            (vec![F::zero(); width], vec![F::zero(); mixed.unwrap_or(0) * width]);
        Self { transitions, covariance, with_error: gain.clone(), gain, products }
    }

    /// The size of the state, with the reading.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.gain.len()
    }

    /// Of the last step's error.
    #[inline(always)]
    pub fn variance(&self) -> F {
        self.with_error[self.width() - 1]
    }

    /// Crosses one observation, and returns its error's precision: zero unless it is counted.
    #[inline(always)]
    pub fn step(&mut self, schedule: &Schedule, (kind, role): (u32, Role)) -> F {
        if self.transitions[kind as usize].dense.is_empty() || matches!(role, Role::Pinning(_)) {
            return self.sparse_step(schedule, kind, role);
        }
        let mut precision = F::zero();
        unrolled(
            self.width() - 1,
            #[inline(always)]
            |size| precision = self.dense_step(size, kind, role == Role::Counted),
        );
        precision
    }

    /// The step for a small state, in registers.
    #[inline(always)]
    fn dense_step(&mut self, size: usize, kind: u32, counted: bool) -> F {
        let (transition, width) = (&self.transitions[kind as usize], size + 1);
        let (dense, noise) =
            (&transition.dense[..width * size], &transition.noise[..width * width]);
        let covariance = &mut self.covariance[..width * width];
        let mut joint = [[F::zero(); SMALL + 1]; SMALL + 1];
        for i in 0..width {
            for j in 0..i + 1 {
                joint[i][j] = noise[i * width + j];
            }
            for k in 0..size {
                let mut product = dense[i * size] * covariance[k * width];
                for l in 1..size {
                    product = product
                        .plus_product(dense[i * size + l], symmetric(covariance, width, l, k));
                }
                for j in 0..i + 1 {
                    joint[i][j] = joint[i][j].plus_product(product, dense[j * size + k]);
                }
            }
        }
        let precision = if counted { F::one() / joint[size][size] } else { F::zero() };
        let (gain, with_error) = (&mut self.gain[..width], &mut self.with_error[..width]);
        for i in 0..width {
            (gain[i], with_error[i]) = (joint[size][i] * precision, joint[size][i]);
            for j in 0..i + 1 {
                covariance[i * width + j] = joint[i][j].minus_product(gain[i], joint[size][j]);
            }
        }
        precision
    }

    #[inline(always)]
    fn sparse_step(&mut self, schedule: &Schedule, kind: u32, role: Role) -> F {
        let Self { transitions, covariance, gain, with_error, products } = self;
        let transition = &transitions[kind as usize];
        let (width, shifted, span) = (transition.width, transition.shifted(), transition.span);
        let last = width - 1;
        checkpoint_if_large(width * width);
        for (product, row) in products.chunks_exact_mut(width).zip(transition.mixed()) {
            for (j, entry) in product.iter_mut().enumerate() {
                let mut total = F::zero();
                for &(column, weight) in row {
                    total = total.plus_product(weight, symmetric(covariance, width, column, j));
                }
                *entry = total;
            }
        }
        transition.apply_sparse(&products[(last - shifted) * width..][..width], with_error);
        for (entry, &noise) in with_error.iter_mut().zip(&transition.noise[last * width..]) {
            *entry += noise;
        }

        let precision = if role == Role::Counted { F::one() / with_error[last] } else { F::zero() };
        for (entry, &with_error) in gain.iter_mut().zip(&*with_error) {
            *entry = with_error * precision;
        }
        if let Role::Pinning(index) = role {
            let mut solution = schedule.pinned[index as usize].clone();
            schedule.differencing.continue_solution(&mut solution, last);
            for (entry, &value) in gain.iter_mut().zip(&solution[solution.len() - last..]) {
                *entry = F::of(value);
            }
            gain[last] = F::one();
        }

        for i in 0..width {
            let (before, after) = covariance.split_at_mut((i + 1) * width);
            let (row, noise) = (&mut before[i * width..], &transition.noise[i * width..][..=i]);
            let terms = noise.iter().zip(&*with_error);
            if i < shifted && span == 0 {
                continue;
            } else if i < shifted {
                let old = &after[(span - 1) * width + span..];
                for ((entry, &old), (&noise, &with_error)) in row.iter_mut().zip(old).zip(terms) {
                    *entry = (old + noise).minus_product(gain[i], with_error);
                }
            } else {
                transition.apply_sparse(&products[(i - shifted) * width..][..width], row);
                for (entry, (&noise, &with_error)) in row.iter_mut().zip(terms) {
                    *entry = (*entry + noise).minus_product(gain[i], with_error);
                }
            }
        }
        // A gain that is not the optimal one leaves the rest of Joseph's formula.
        if let Role::Pinning(_) = role {
            for i in 0..width {
                let excess = with_error[i].minus_product(gain[i], with_error[last]);
                for j in 0..=i {
                    covariance[i * width + j] =
                        covariance[i * width + j].minus_product(excess, gain[j]);
                }
            }
        }
        precision
    }

    /// Moves a state across the last step, and returns the prediction of its value.
    #[inline(always)]
    pub fn predict(&self, kind: u32, old: &[F], new: &mut [F]) -> F {
        self.transitions[kind as usize].apply(old, new);
        new[new.len() - 1]
    }

    /// Lets a predicted state learn from the last step's error.
    #[inline(always)]
    pub fn correct(&self, predicted: &[F], error: F, state: &mut [F]) {
        correct(&self.gain, predicted, error, state);
    }
}

#[inline(always)]
pub(super) fn correct<F: Field>(gain: &[F], predicted: &[F], error: F, state: &mut [F]) {
    for ((entry, &predicted), &gain) in state.iter_mut().zip(predicted).zip(gain) {
        *entry = predicted.plus_product(gain, error);
    }
}

/// The sum of squares of all later standardised errors, as a quadratic form in the state.
pub(super) struct Information<F> {
    /// Kept whole, unlike the other matrices.
    pub matrix: Vec<F>,
    /// The matrix after the step last retreated over, times its gain.
    pub image: Vec<F>,
    scratch: Vec<F>,
}

impl<F: Field> Information<F> {
    #[inline(always)]
    pub fn new(width: usize) -> Self {
        let matrix = vec![F::zero(); width * width];
        Self { scratch: matrix.clone(), matrix, image: vec![F::zero(); width] }
    }

    /// Moves back over one step, and returns the information on a pulse in its value.
    #[inline(always)]
    pub fn retreat(&mut self, transition: &Transition<F>, gain: &[F], precision: F) -> F {
        let Self { matrix, image, scratch } = self;
        let (width, last) = (gain.len(), gain.len() - 1);
        checkpoint_if_large(4 * width * width);
        for (entry, row) in image.iter_mut().zip(matrix.chunks_exact(width)) {
            *entry = inner(row, gain);
        }
        let pulse = precision + inner(image, gain);
        for j in 0..width {
            matrix[last * width + j] -= image[j];
            matrix[j * width + last] -= image[j];
        }
        matrix[width * width - 1] += pulse;
        for _ in 0..2 {
            for (row, result) in matrix.chunks_exact(width).zip(scratch.chunks_exact_mut(width)) {
                transition.apply_transposed(row, result);
            }
            for i in 0..width {
                for j in 0..width {
                    matrix[i * width + j] = scratch[j * width + i];
                }
            }
        }
        pulse
    }
}

//! The process in state-space form, and its move across one observation's span.
//!
//! The state holds the forecasts of the next r fine values from the infinite past, where
//! r = max(deg φδ, deg θ), and then one more entry: the *reading* of the span just crossed.
//! Matrices are square and row-major, and only their lower triangle is kept.

use super::even::{FLOOR, SMALL, unrolled};
use super::gains::Generators;
use super::{Arma, Reading};
use crate::numerics::polynomial::{divide, multiply};
use crate::numerics::real::{Field, broadcast};
use crate::series::{Differencing, Grain, How};

#[inline(always)]
pub(super) fn symmetric<F: Copy>(matrix: &[F], width: usize, i: usize, j: usize) -> F {
    matrix[i.max(j) * width + i.min(j)]
}

pub(super) struct Process<F> {
    /// r.
    pub size: usize,
    /// φδ and θ, from their leading 1.
    ar: Vec<F>,
    ma: Vec<F>,
}

#[inline(always)]
fn polynomial<F: Field>(coefficients: &[F], sign: f64) -> Vec<F> {
    let mut terms = vec![F::one(); coefficients.len() + 1];
    for (term, &coefficient) in terms[1..].iter_mut().zip(coefficients) {
        *term = F::of(sign) * coefficient;
    }
    terms
}

impl<F: Field> Process<F> {
    #[inline(always)]
    pub fn new(model: &Arma<F>, differencing: &Differencing) -> Self {
        let differences: Vec<F> = broadcast(&differencing.polynomial());
        let ar = multiply(&polynomial(&model.ar, -1.0), &differences, 1);
        Self { size: (ar.len() - 1).max(model.ma.len()).max(1), ar, ma: polynomial(&model.ma, 1.0) }
    }

    /// The state's covariance if the differences are stationary and the series was zero so far.
    #[inline(always)]
    pub fn initial_covariance(&self, model: &Arma<F>, differencing: &Differencing) -> Vec<F> {
        let (size, width) = (self.size, self.size + 1);
        let mut generators = Generators::default();
        generators.start(model.ar.iter().copied(), model.ma.iter().copied());
        let autocovariances = generators.autocovariances(&model.ar, size);
        let psi = divide(&self.ma, &polynomial(&model.ar, -1.0), 1, size);
        let mut covariance = vec![F::zero(); width * width];
        for lag in 0..size {
            let mut value = autocovariances[lag];
            for j in 0..size - lag {
                value = value.minus_product(psi[j], psi[j + lag]);
                (covariance[(j + lag) * width + j], covariance[j * width + j + lag]) =
                    (value, value);
            }
        }
        // Integrate along the rows, then down the columns.
        for (along, across) in [(1, width), (width, 1)] {
            for t in 0..size {
                for &(lag, c) in differencing.terms().iter().take_while(|term| term.0 <= t) {
                    for line in 0..size {
                        let here = line * across + t * along;
                        covariance[here] = covariance[here]
                            .minus_product(F::of(c), covariance[here - lag * along]);
                    }
                }
            }
        }
        covariance
    }

    /// Turns the weights on the state of one forecast into those of the next.
    #[inline(always)]
    fn look_further(&self, weights: &mut [F]) {
        let last = weights[self.size - 1];
        weights.copy_within(..self.size - 1, 1);
        weights[0] = F::zero();
        for (weight, &coefficient) in weights.iter_mut().rev().zip(&self.ar[1..]) {
            *weight = weight.minus_product(coefficient, last);
        }
    }

    #[inline(always)]
    pub fn transition(&self, Grain { span, how }: Grain) -> Transition<F> {
        let (size, width) = (self.size, self.size + 1);
        let share = F::of(if how == How::Mean { 1.0 / span as f64 } else { 1.0 });
        let psi = divide(&self.ma, &self.ar, 1, span + size);
        let (mut noise, mut loading) = (vec![F::zero(); width * width], vec![F::zero(); width]);
        // Each innovation of the span, from the last back.
        for age in 0..span {
            loading[..size].copy_from_slice(&psi[age + 1..][..size]);
            loading[size] = match how {
                How::Sum | How::Mean => loading[size].plus_product(share, psi[age]),
                How::Last => psi[age],
                How::First => F::of(f64::from(age + 1 == span)),
            };
            for i in 0..width {
                for j in 0..=i {
                    noise[i * width + j] =
                        noise[i * width + j].plus_product(loading[i], loading[j]);
                }
            }
        }

        let mut transition = Transition {
            width,
            span,
            terms: Vec::new(),
            starts: vec![0],
            noise,
            dense: Vec::new(),
        };
        let (mut weights, mut reading) = (vec![F::zero(); size], vec![F::zero(); size]);
        weights[0] = F::one();
        for ahead in 0..span + size {
            if ahead < span && how.reads(ahead, span) {
                for (total, &weight) in reading.iter_mut().zip(&weights) {
                    *total = total.plus_product(share, weight);
                }
            }
            if ahead >= span && size <= SMALL {
                transition.dense.extend_from_slice(&weights);
            }
            if ahead >= span.max(size) {
                transition.push_row(&weights);
            }
            self.look_further(&mut weights);
        }
        transition.push_row(&reading);
        if size <= SMALL {
            transition.dense.extend_from_slice(&reading);
        }
        transition
    }
}

/// The new state is a matrix times the old one, plus noise. The matrix's first rows merely shift
/// the forecasts by the span; the others are *mixed*, and are kept without their zeros.
pub(super) struct Transition<F> {
    pub width: usize,
    pub span: usize,
    terms: Vec<(usize, F)>,
    starts: Vec<usize>,
    pub noise: Vec<F>,
    /// If there are at most [`SMALL`] forecasts, the whole matrix without its last column, which
    /// is zero; otherwise empty.
    pub dense: Vec<F>,
}

impl<F: Field> Transition<F> {
    #[inline(always)]
    fn push_row(&mut self, weights: &[F]) {
        for (column, &weight) in weights.iter().enumerate() {
            if !weight.is_zero() {
                self.terms.push((column, weight));
            }
        }
        self.starts.push(self.terms.len());
    }

    /// The number of rows that merely shift.
    #[inline(always)]
    pub fn shifted(&self) -> usize {
        self.width + 1 - self.starts.len()
    }

    /// The columns and weights of each mixed row.
    #[inline(always)]
    pub fn mixed(&self) -> impl Iterator<Item = &[(usize, F)]> {
        self.starts.windows(2).map(|ends| &self.terms[ends[0]..ends[1]])
    }

    /// For a span of one step, whose usual noise is `unit`: makes the reading a running total.
    pub fn set_reading(&mut self, unit: &[F], reading: &Reading) {
        let (weight, carried) = (F::of(reading.weight), F::of(f64::from(!reading.opens)));
        let (last, row) = (self.width - 1, self.starts.len() - 2);
        self.dense.clear();
        self.terms.truncate(self.starts[row]);
        self.terms.extend([(0, weight), (last, carried)]);
        self.starts[row + 1] = self.terms.len();
        for j in last * self.width..unit.len() {
            self.noise[j] = weight * unit[j];
        }
        self.noise[unit.len() - 1] *= weight;
    }

    #[inline(always)]
    pub fn apply(&self, old: &[F], new: &mut [F]) {
        if self.dense.is_empty() {
            return self.apply_sparse(old, new);
        }
        unrolled(
            self.width - 1,
            #[inline(always)]
            |size| {
                let (dense, old, new) =
                    (&self.dense[..size * (size + 1)], &old[..size], &mut new[..=size]);
                for i in 0..=size {
                    let mut total = F::of(FLOOR);
                    for j in 0..size {
                        total = total.plus_product(dense[i * size + j], old[j]);
                    }
                    new[i] = total;
                }
            },
        )
    }

    #[inline(always)]
    pub fn apply_sparse(&self, old: &[F], new: &mut [F]) {
        let (shifted, mixed) = new.split_at_mut(self.shifted());
        for (j, entry) in shifted.iter_mut().enumerate() {
            *entry = old[j + self.span];
        }
        for (entry, row) in mixed.iter_mut().zip(self.mixed()) {
            let mut total = F::of(FLOOR);
            for &(column, weight) in row {
                total = total.plus_product(weight, old[column]);
            }
            *entry = total;
        }
    }

    #[inline(always)]
    pub fn apply_transposed(&self, new: &[F], old: &mut [F]) {
        let (shifted, mixed) = new.split_at(self.shifted());
        old.fill(F::of(FLOOR));
        for (j, &entry) in shifted.iter().enumerate() {
            old[j + self.span] = entry;
        }
        for (&entry, row) in mixed.iter().zip(self.mixed()) {
            for &(column, weight) in row {
                old[column] = old[column].plus_product(weight, entry);
            }
        }
    }
}

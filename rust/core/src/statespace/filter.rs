//! The filter for either layout. Σ is the covariance matrix of a column.

use super::Arma;
use super::even::EvenFilter;
use super::layout::Layout;
use super::uneven::UnevenFilter;
use crate::numerics::linear::dot;
use crate::numerics::real::{Real, vectorized};
use crate::series::{Differencing, Shape};

pub(crate) enum Filter<'a, V> {
    Even { filter: EvenFilter<V>, differencing: &'a Differencing, length: usize, exact: bool },
    Uneven { filter: UnevenFilter<'a, V>, scratch: Vec<V> },
}

impl<'a, V: Real> Filter<'a, V> {
    pub fn new(layout: &'a Layout) -> Self {
        match layout {
            Layout::Even(differencing, _) => Self::Even {
                filter: EvenFilter::new(),
                differencing,
                length: layout.length(),
                exact: true,
            },
            Layout::Uneven(schedule) => {
                Self::Uneven { filter: UnevenFilter::new(schedule), scratch: Vec::new() }
            }
        }
    }

    pub fn exact(layout: &'a Layout, model: &Arma) -> Self {
        let mut filter = Self::new(layout);
        filter.set_model(&model.broadcast());
        filter
    }

    /// On evenly spaced data, it will take all before the sample as zero; models must then be
    /// invertible. Other data have no such shortcut, and are filtered exactly.
    pub fn conditional(layout: &'a Layout) -> Self {
        let mut filter = Self::new(layout);
        if let Self::Even { exact, .. } = &mut filter {
            *exact = false;
        }
        filter
    }

    pub fn set_model(&mut self, model: &Arma<V>) {
        match self {
            Self::Even { filter, length, exact: true, .. } => filter.set_exact(model, *length),
            Self::Even { filter, .. } => filter.set_conditional(model),
            Self::Uneven { filter, .. } => filter.set_model(model),
        }
    }

    /// Sets the lower triangle of Xᵀ Σ⁻¹ X for the first `errors` errors of the columns X. It
    /// sets the determinant too, but leaves the filter without a model.
    pub fn gram<T: Copy + Into<V>>(
        &mut self,
        model: &Arma<V>,
        columns: &[&[T]],
        errors: usize,
        gram: &mut Vec<V>,
    ) {
        match self {
            Self::Even { filter, .. } => filter.gram(model, columns, errors, gram),
            Self::Uneven { filter, .. } => filter.gram(model, columns, errors, gram),
        }
    }

    pub fn log_determinant(&self) -> V {
        match self {
            Self::Even { filter, .. } => filter.log_determinant(),
            Self::Uneven { filter, .. } => filter.log_determinant,
        }
    }

    /// One over the standard deviation of the error of a counted observation.
    pub fn root_precision(&self, position: usize) -> V {
        match self {
            Self::Even { filter, differencing, .. } => {
                filter.root_precision(position - differencing.lost())
            }
            Self::Uneven { filter, .. } => filter.root_precision(position),
        }
    }

    /// Writes the column's one-step errors over their standard deviations.
    pub fn whiten(&self, column: &[V], errors: &mut [V]) {
        match self {
            Self::Even { filter, .. } => filter.whiten(column, errors),
            Self::Uneven { filter, .. } => filter.whiten(column, errors),
        }
    }

    /// Turns a column of white noise into one that follows the model.
    pub fn colour(&self, column: &mut [V]) {
        match self {
            Self::Even { filter, .. } => filter.colour(column),
            Self::Uneven { filter, .. } => filter.colour(column),
        }
    }

    /// `values` has room for each observation, and ends with the `errors` of a whitened column
    /// y. It receives sᵀ Σ⁻¹ y for the pulse s at each observation.
    pub fn pulse_scores(&mut self, values: &mut [V], errors: usize) {
        let start = values.len() - errors;
        match self {
            Self::Even { filter, differencing, .. } => {
                values[..start].fill(V::zero());
                filter.smooth(&mut values[start..]);
                differencing.transpose(values);
            }
            Self::Uneven { filter, scratch } => vectorized!(V, {
                scratch.clear();
                scratch.extend_from_slice(&values[start..]);
                filter.smooth(scratch, values);
                for (t, value) in values.iter_mut().enumerate() {
                    *value *= V::of(filter.schedule.gain(t));
                }
            }),
        }
    }

    /// Writes sᵀ Σ⁻¹ s for the shape s that starts at each observation. `scratch` is as long.
    pub fn information(&mut self, shape: Shape, information: &mut [V], scratch: &mut [V]) {
        let n = information.len();
        vectorized!(V, {
            match *self {
                Self::Uneven { ref filter, .. } => filter.information(shape, information),
                // The inverse of a Toeplitz matrix is fixed by its last column (Gohberg and
                // Semencul), so each shape's information follows from the next one's.
                Self::Even { length, exact: true, .. } => {
                    scratch.fill(V::zero());
                    scratch[n - 1] = V::one();
                    self.pulse_scores(scratch, length);
                    let (mut sums, mut total) = ([[V::zero(); 2]; 2], V::zero());
                    for k in (0..n).rev() {
                        let mirrored = if k + 1 < n { scratch[n - 2 - k] } else { V::zero() };
                        let tail = shape.overlap(&mut sums[0], scratch[k]);
                        let head = shape.overlap(&mut sums[1], mirrored);
                        total = total.plus_product(tail - head, tail + head);
                        information[k] = total;
                    }
                }
                // A shape among the values that differencing uses up has a response of its own;
                // all later ones have the same response, cut short.
                Self::Even { ref filter, differencing, length, .. } => {
                    let (early, later) = information.split_at_mut(n - length);
                    let response = &mut scratch[..length];
                    for k in 0..=early.len() {
                        differencing.shape(shape, V::of(k as f64), later);
                        filter.whiten(later, response);
                        if let Some(entry) = early.get_mut(k) {
                            *entry = dot(response, response);
                        }
                    }
                    let mut energy = V::zero();
                    for (entry, &value) in later.iter_mut().rev().zip(&*response) {
                        energy = energy.plus_product(value, value);
                        *entry = energy;
                    }
                }
            }
        })
    }
}

//! One filter for either layout. Σ is the covariance matrix of a column.

use timegrain_base::real::Real;
use timegrain_base::vectorized;
use timegrain_numerics::linear::dot;
use timegrain_series::{Differencing, RunningSums, Shape};

use super::Arma;
use super::even::EvenFilter;
use super::layout::Layout;
use super::uneven::UnevenFilter;

/// What the filter of an even layout assumes of the time before the sample.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Presample {
    /// The process follows its stationary distribution, which gives the exact likelihood.
    Stationary,
    /// All values and disturbances are zero, which gives the conditional likelihood.
    Zero,
}

/// The filter for the columns of a [`Layout`], with one model in each lane.
///
/// # Examples
///
/// ```
/// use timegrain_series::Differencing;
/// use timegrain_statespace::{Arma, Filter, Layout};
///
/// let layout = Layout::Even { differencing: Differencing::new(0, 0, 0), n_observations: 3 };
/// let filter = Filter::<f64>::exact(&layout, &Arma { ar: vec![0.5], ma: vec![] });
/// let mut residuals = [0.0; 3];
/// filter.whiten(&[2.0, 3.0, 1.0], &mut residuals);
/// assert!((residuals[1] - (3.0 - 0.5 * 2.0)).abs() < 1e-12);
/// ```
pub enum Filter<'a, V> {
    /// The fast path, for [`Layout::Even`].
    Even {
        /// The filter of the differences.
        filter: EvenFilter<V>,
        /// The differencing that makes a column of the observations.
        differencing: &'a Differencing,
        /// The length of a column.
        length: usize,
        /// What is assumed of the time before the sample.
        presample: Presample,
    },
    /// The Kalman filter, for [`Layout::Uneven`].
    Uneven {
        /// The filter of the observations.
        filter: UnevenFilter<'a, V>,
        /// Room for a copy of the residuals.
        scratch: Vec<V>,
    },
}

impl<'a, V: Real> Filter<'a, V> {
    /// An exact filter that has no model yet.
    pub fn new(layout: &'a Layout) -> Self {
        Self::with_presample(layout, Presample::Stationary)
    }

    /// An exact filter with the same model in every lane.
    #[inline(never)]
    pub fn exact(layout: &'a Layout, model: &Arma) -> Self {
        let mut filter = Self::new(layout);
        filter.set_model(&model.broadcast());
        filter
    }

    /// A conditional filter that has no model yet.
    ///
    /// On evenly spaced data it takes everything before the sample as zero, so its models must be
    /// invertible. Other data have no such shortcut, and are filtered exactly.
    pub fn conditional(layout: &'a Layout) -> Self {
        Self::with_presample(layout, Presample::Zero)
    }

    /// A filter that has no model yet. An uneven layout ignores `presample`.
    #[inline(never)]
    fn with_presample(layout: &'a Layout, presample: Presample) -> Self {
        match layout {
            Layout::Even { differencing, .. } => Self::Even {
                filter: EvenFilter::new(),
                differencing,
                length: layout.column_length(),
                presample,
            },
            Layout::Uneven(schedule) => {
                Self::Uneven { filter: UnevenFilter::new(schedule), scratch: Vec::new() }
            }
        }
    }

    /// Computes and keeps the gains of `model`, for all later passes to use.
    #[inline(never)]
    pub fn set_model(&mut self, model: &Arma<V>) {
        match self {
            Self::Even { filter, length, presample, .. } => match presample {
                Presample::Stationary => filter.set_exact(model, *length),
                Presample::Zero => filter.set_conditional(model),
            },
            Self::Uneven { filter, .. } => filter.set_model(model),
        }
    }

    /// Sets the lower triangle of Xᵀ Σ⁻¹ X, over the first `n_innovations` innovations of the
    /// columns X.
    ///
    /// It sets [`Self::log_determinant`] too. It keeps no gains, so call [`Self::set_model`] before
    /// any other pass.
    pub fn gram<T: Copy + Into<V>>(
        &mut self,
        model: &Arma<V>,
        columns: &[&[T]],
        n_innovations: usize,
        gram: &mut Vec<V>,
    ) {
        match self {
            Self::Even { filter, .. } => filter.gram(model, columns, n_innovations, gram),
            Self::Uneven { filter, .. } => filter.gram(model, columns, n_innovations, gram),
        }
    }

    /// The logarithm of the determinant of Σ for the last model. It is NaN in the lanes where Σ is
    /// not positive definite.
    pub fn log_determinant(&self) -> V {
        match self {
            Self::Even { filter, .. } => filter.log_determinant(),
            Self::Uneven { filter, .. } => filter.log_determinant,
        }
    }

    /// One over the standard deviation of the innovation of the observation at `position`, which
    /// must be one of [`Layout::counted_positions`].
    pub fn root_precision(&self, position: usize) -> V {
        match self {
            Self::Even { filter, differencing, .. } => {
                filter.root_precision(position - differencing.degree())
            }
            Self::Uneven { filter, .. } => filter.root_precision(position),
        }
    }

    /// Writes the column's residuals, which are its innovations over their standard deviations.
    pub fn whiten(&self, column: &[V], residuals: &mut [V]) {
        match self {
            Self::Even { filter, .. } => filter.whiten(column, residuals),
            Self::Uneven { filter, .. } => filter.whiten(column, residuals),
        }
    }

    /// Turns a column of white noise into one that follows the model, in place.
    pub fn colour(&self, column: &mut [V]) {
        match self {
            Self::Even { filter, .. } => filter.colour(column),
            Self::Uneven { filter, .. } => filter.colour(column),
        }
    }

    /// Turns the residuals of a column y into the score sᵀ Σ⁻¹ y of a pulse s at each observation.
    ///
    /// `values` has an entry for each observation. On entry, its last `n_innovations` are the
    /// residuals.
    pub fn pulse_scores(&mut self, values: &mut [V], n_innovations: usize) {
        let first_residual = values.len() - n_innovations;
        match self {
            Self::Even { filter, differencing, .. } => {
                values[..first_residual].fill(V::zero());
                filter.whiten_transposed(&mut values[first_residual..]);
                differencing.transpose(values);
            }
            Self::Uneven { filter, scratch } => vectorized!(V, {
                scratch.clear();
                scratch.extend_from_slice(&values[first_residual..]);
                filter.whiten_transposed(scratch, values);
                for (t, value) in values.iter_mut().enumerate() {
                    *value *= V::of(filter.schedule.level_response(t));
                }
            }),
        }
    }

    /// Writes the information sᵀ Σ⁻¹ s of the shape s that starts at each observation.
    ///
    /// `scratch` must be as long as `information`, and is overwritten.
    pub fn information(&mut self, shape: Shape, information: &mut [V], scratch: &mut [V]) {
        vectorized!(V, {
            match *self {
                Self::Uneven { ref filter, .. } => filter.information(shape, information),
                Self::Even { length, presample: Presample::Stationary, .. } => {
                    scratch.fill(V::zero());
                    scratch[information.len() - 1] = V::one();
                    self.pulse_scores(scratch, length);
                    toeplitz_information(shape, scratch, information);
                }
                Self::Even { ref filter, differencing, length, presample: Presample::Zero } => {
                    let response = &mut scratch[..length];
                    conditional_information(filter, differencing, shape, information, response);
                }
            }
        })
    }
}

/// The information of each shape under an exact even filter, given the pulse scores of a unit
/// residual at the last time.
///
/// The inverse of a Toeplitz matrix is fixed by its last column (the formula of Gohberg and
/// Semencul), so each shape's information follows from the next one's.
#[inline(always)]
fn toeplitz_information<V: Real>(shape: Shape, last_scores: &[V], information: &mut [V]) {
    let n = information.len();
    let mut tail_sums = RunningSums::zero();
    let mut head_sums = RunningSums::zero();
    let mut total = V::zero();
    for k in (0..n).rev() {
        let mirrored_score = if k + 1 < n { last_scores[n - 2 - k] } else { V::zero() };
        let tail = shape.accumulate_inner_product(&mut tail_sums, last_scores[k]);
        let head = shape.accumulate_inner_product(&mut head_sums, mirrored_score);
        total = total.plus_product(tail - head, tail + head);
        information[k] = total;
    }
}

/// The information of each shape under a conditional filter, which is the sum of the squares of
/// its residuals. `response` has the length of a column, and is overwritten.
#[inline(always)]
fn conditional_information<V: Real>(
    filter: &EvenFilter<V>,
    differencing: &Differencing,
    shape: Shape,
    information: &mut [V],
    response: &mut [V],
) {
    let n_lost = information.len() - response.len();
    let (early, later) = information.split_at_mut(n_lost);

    // A shape that starts among the values that differencing uses up has a response of its own.
    // Until its turn comes, `later` serves as room for the shape's column.
    for position in 0..=n_lost {
        differencing.shape(shape, V::of(position as f64), later);
        filter.whiten(later, response);
        if let Some(entry) = early.get_mut(position) {
            *entry = dot(response, response);
        }
    }

    // All later shapes have the response that was computed last, cut short where the series ends.
    let mut sum_of_squares = V::zero();
    for (entry, &residual) in later.iter_mut().rev().zip(&*response) {
        sum_of_squares = sum_of_squares.plus_product(residual, residual);
        *entry = sum_of_squares;
    }
}

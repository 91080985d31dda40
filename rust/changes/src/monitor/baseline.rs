//! The running mean and variance against which a monitor measures each forecast error.

use timegrain_base::real::Real;

/// The variance that is assumed of errors that have stopped varying, to avoid dividing by zero.
const LEAST_VARIANCE: f64 = 1e-20;

/// The moments of the forecast errors so far, kept by Welford's recursion.
#[derive(Debug, Clone, Copy)]
pub struct Baseline<V = f64> {
    /// The number of errors.
    pub count: f64,
    /// Their mean.
    pub mean: V,
    /// The sum of their squared deviations from that mean.
    pub sum_of_squares: V,
}

impl<V: Real> Baseline<V> {
    /// A baseline that has seen no errors.
    #[inline(always)]
    pub(crate) fn empty() -> Self {
        Self { count: 0.0, mean: V::zero(), sum_of_squares: V::zero() }
    }

    /// The standard deviation of the next error about the mean, which is itself uncertain.
    #[inline(always)]
    pub(crate) fn predictive_deviation(&self) -> V {
        let factor = (self.count + 1.0) / (self.count * (self.count - 1.0));
        (self.sum_of_squares * V::of(factor)).at_least(V::of(LEAST_VARIANCE)).sqrt()
    }

    /// How many predictive standard deviations a new error lies above the mean.
    #[inline(always)]
    pub(crate) fn standardize(&self, error: V) -> V {
        (error - self.mean) / self.predictive_deviation()
    }

    /// Adds an error.
    #[inline(always)]
    pub(crate) fn add(&mut self, error: V) {
        self.add_weighted(error, 1.0);
    }

    /// Takes out an error that was added before.
    #[inline(always)]
    pub(crate) fn remove(&mut self, error: V) {
        self.add_weighted(error, -1.0);
    }

    #[inline(always)]
    fn add_weighted(&mut self, error: V, weight: f64) {
        let weighted_deviation = (error - self.mean) * V::of(weight);
        self.count += weight;
        self.mean = self.mean.plus_product(weighted_deviation, V::of(1.0 / self.count));
        self.sum_of_squares =
            self.sum_of_squares.plus_product(weighted_deviation, error - self.mean);
    }
}

impl Baseline {
    /// The baseline of the residuals of a fit with `n_coefficients`.
    ///
    /// The coefficients were fitted to these residuals and will do worse on new values, so the
    /// variance is raised by the factor of the final prediction error.
    pub(super) fn from_residuals(residuals: &[f64], n_coefficients: usize) -> Self {
        let mut baseline = Self::empty();
        for &residual in residuals {
            baseline.add(residual);
        }
        let n_coefficients = n_coefficients as f64;
        baseline.sum_of_squares *=
            (baseline.count + n_coefficients) / (baseline.count - n_coefficients);
        baseline
    }

    /// Whether the errors so far are all but equal.
    pub(crate) fn is_flat(&self) -> bool {
        self.sum_of_squares <= LEAST_VARIANCE * self.count
    }
}

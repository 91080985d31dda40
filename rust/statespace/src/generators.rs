//! The generators of Schur's algorithm (the Chandrasekhar recursions) for a stationary ARMA model.
//!
//! Two short polynomials stand for the whole covariance matrix. At the start they give the
//! autocovariances, and each step then gives one more column of its Cholesky factor, in O(r) with
//! r = max(p, q).

use timegrain_base::real::{Field, reset};
use timegrain_numerics::polynomial::lag_product;
use timegrain_numerics::spectral_factor::solve_symmetric;

use super::Arma;

/// Past this variance of the series, in units of the disturbances', a filter's first steps cancel
/// too many digits for double precision. A lower limit would take the slow path more often.
pub(super) const LARGE_VARIANCE: f64 = 1e4;

/// The numerators, over φ(B), of the two series that generate the covariance matrix's Cholesky
/// factor.
pub struct Generators<F> {
    /// A leading 1, and then the Kalman gain. At the start, dividing this by φ(B) gives the
    /// autocorrelations.
    pub(super) forward: Vec<F>,
    /// Its first entry is the next partial autocorrelation. It tends to zero as the gains settle.
    pub(super) backward: Vec<F>,
    /// The variance of the series.
    pub(super) variance: F,
    /// The precision of the next innovation.
    pub(super) precision: F,
    scratch: Vec<F>,
}

impl<F: Field> Default for Generators<F> {
    fn default() -> Self {
        Self {
            forward: Vec::new(),
            backward: Vec::new(),
            variance: F::one(),
            precision: F::one(),
            scratch: Vec::new(),
        }
    }
}

impl<F: Field> Generators<F> {
    /// Sets the generators for the first value of a series with these AR and MA coefficients.
    #[inline(always)]
    pub fn start(
        &mut self,
        ar: impl ExactSizeIterator<Item = F> + Clone,
        ma: impl ExactSizeIterator<Item = F>,
    ) {
        let size = ar.len().max(ma.len()).max(1);

        // Write θ(B) into `scratch`, and its autocovariances into `forward`.
        self.scratch.clear();
        self.scratch.push(F::one());
        self.scratch.extend(ma);
        reset(&mut self.forward, size + 1);
        for lag in 0..self.scratch.len() {
            self.forward[lag] = lag_product(&self.scratch, lag);
        }

        // Turn `forward` into the polynomial N for which N / φ is the series' autocovariances from
        // lag 0 on, with the first of them halved.
        self.scratch.truncate(1);
        for coefficient in ar.clone() {
            self.scratch.push(-coefficient);
        }
        solve_symmetric(&mut self.scratch, &mut self.forward);
        self.variance = self.forward[0] + self.forward[0];
        self.precision = F::one() / self.variance;

        // The generators are N / variance with φ / 2 added, and with it subtracted.
        reset(&mut self.backward, size + 1);
        self.forward[0] = F::one();
        for j in 0..size {
            self.forward[j + 1] *= self.precision;
            self.backward[j] = self.forward[j + 1];
        }
        for (j, coefficient) in ar.enumerate() {
            self.forward[j + 1] = self.forward[j + 1].minus_product(F::of(0.5), coefficient);
            self.backward[j] = self.backward[j].plus_product(F::of(0.5), coefficient);
        }
    }

    /// The autocovariances at lags `0..n_lags`, for disturbances of unit variance.
    ///
    /// Call it right after [`Self::start`], with the same AR coefficients.
    #[inline(always)]
    pub fn autocovariances(&self, ar: &[F], n_lags: usize) -> Vec<F> {
        let mut values = vec![F::zero(); n_lags];
        for lag in 0..n_lags {
            let mut value = self.forward.get(lag).map_or(F::zero(), |&term| term * self.variance);
            for (&coefficient, &earlier) in ar.iter().zip(values[..lag].iter().rev()) {
                value = value.plus_product(coefficient, earlier);
            }
            values[lag] = value;
        }
        values
    }
}

impl Arma {
    /// Whether a filter's first steps would lose too many digits in double precision.
    pub fn needs_extended_precision(&self) -> bool {
        let mut generators = Generators::default();
        generators.start(self.ar.iter().copied(), self.ma.iter().copied());
        !(0.0..LARGE_VARIANCE).contains(&generators.variance)
    }
}

/// How a step computes 1 / (1 - x²) for its partial autocorrelation x.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reciprocal {
    /// By a division, which suits any x.
    Division,
    /// As 1 + x² + x⁴ + x⁶, which is quicker but needs a small x.
    Series,
}

/// Takes one step of Schur's algorithm. `forward` comes without its leading 1.
#[inline(always)]
pub(super) fn schur_step<F: Field>(
    forward: &mut [F],
    backward: &mut [F],
    precision: &mut F,
    reciprocal: Reciprocal,
) {
    let size = forward.len();
    let partial = backward[0];
    let precision_ratio = match reciprocal {
        Reciprocal::Division => F::one() / F::one().minus_product(partial, partial),
        Reciprocal::Series => {
            let square = partial * partial;
            let two_terms = F::one().plus_product(partial, partial);
            two_terms.plus_product(square * square, two_terms)
        }
    };
    *precision *= precision_ratio;

    let backward = &mut backward[..size];
    for j in 1..size {
        let forward_term = forward[j - 1];
        let backward_term = backward[j];
        forward[j - 1] = forward_term.minus_product(partial, backward_term) * precision_ratio;
        backward[j - 1] = backward_term.minus_product(partial, forward_term) * precision_ratio;
    }
    forward[size - 1] *= precision_ratio;
    backward[size - 1] = -partial * forward[size - 1];
}

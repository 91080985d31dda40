//! The distributions of test statistics. Tails are computed directly, so that small probabilities
//! keep their digits.

use std::f64::consts::SQRT_2;

use statrs::function::beta::checked_beta_reg;
use statrs::function::erf::erfc_inv;
use statrs::function::gamma::checked_gamma_ur;

use super::special::invert_decreasing;

/// A positive statistic below this counts as zero, which the incomplete gamma function refuses.
const NEARLY_ZERO: f64 = 1e-300;

/// A statistic above this counts as infinite, which the incomplete gamma function refuses too.
const NEARLY_INFINITE: f64 = 1e300;

/// A quantile is sought among the numbers whose natural logarithm is at most this in size.
const MAX_LOG_QUANTILE: f64 = 300.0;

/// The distribution of a test statistic.
///
/// # Examples
///
/// ```
/// use timegrain_numerics::distribution::Distribution;
///
/// let critical_value = Distribution::ChiSquared(1.0).upper_quantile(0.05);
/// assert!((critical_value - 3.841).abs() < 1e-3);
/// assert!((Distribution::Normal.survival(critical_value.sqrt()) - 0.025).abs() < 1e-9);
/// ```
#[derive(Debug, Clone, Copy)]
pub enum Distribution {
    /// The standard normal distribution.
    Normal,
    /// Student's t distribution, with its degrees of freedom.
    Student(f64),
    /// The chi-squared distribution, with its degrees of freedom.
    ChiSquared(f64),
    /// The F distribution.
    Fisher {
        /// The degrees of freedom of the numerator.
        numerator_df: f64,
        /// The degrees of freedom of the denominator.
        denominator_df: f64,
    },
}

impl Distribution {
    /// The probability of exceeding `x`. It is NaN unless the degrees of freedom are positive.
    pub fn survival(self, x: f64) -> f64 {
        match self {
            Self::Normal => 0.5 * libm::erfc(x / SQRT_2),
            Self::Student(df) => {
                let squared = Self::Fisher { numerator_df: 1.0, denominator_df: df };
                let tail = 0.5 * squared.survival(x * x);
                if x < 0.0 { 1.0 - tail } else { tail }
            }
            Self::ChiSquared(df)
            | Self::Fisher { numerator_df: df, .. }
            | Self::Fisher { denominator_df: df, .. }
                if df <= 0.0 || df.is_nan() || x.is_nan() =>
            {
                f64::NAN
            }
            _ if x < NEARLY_ZERO => 1.0,
            _ if x > NEARLY_INFINITE => 0.0,
            Self::ChiSquared(df) => checked_gamma_ur(0.5 * df, 0.5 * x).unwrap_or(f64::NAN),
            Self::Fisher { numerator_df, denominator_df } => {
                fisher_survival(numerator_df, denominator_df, x)
            }
        }
    }

    /// The value that is exceeded with this probability. It is NaN unless the degrees of freedom
    /// are positive.
    pub fn upper_quantile(self, probability: f64) -> f64 {
        if self.survival(1.0).is_nan() {
            return f64::NAN;
        }
        match self {
            Self::Normal => SQRT_2 * erfc_inv(2.0 * probability),
            Self::Student(_) if probability > 0.5 => -self.upper_quantile(1.0 - probability),
            _ => {
                let survival = |log_x: f64| self.survival(log_x.exp());
                invert_decreasing(survival, probability, -MAX_LOG_QUANTILE, MAX_LOG_QUANTILE).exp()
            }
        }
    }
}

/// The upper tail of the F distribution at a positive `x`, by the incomplete beta function.
fn fisher_survival(numerator_df: f64, denominator_df: f64, x: f64) -> f64 {
    let a = 0.5 * numerator_df;
    let b = 0.5 * denominator_df;
    let total = denominator_df + numerator_df * x;
    if x < 1.0 {
        checked_beta_reg(a, b, numerator_df * x / total).map_or(f64::NAN, |cdf| 1.0 - cdf)
    } else {
        checked_beta_reg(b, a, denominator_df / total).unwrap_or(f64::NAN)
    }
}

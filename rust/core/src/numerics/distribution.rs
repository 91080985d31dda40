//! The laws of test statistics. Tails are computed directly, so small chances keep their digits.

use std::f64::consts::SQRT_2;

use statrs::function::beta::checked_beta_reg;
use statrs::function::erf::erfc_inv;
use statrs::function::gamma::checked_gamma_ur;

use super::special::invert_decreasing;

/// Each holds its degrees of freedom.
#[derive(Debug, Clone, Copy)]
pub enum Distribution {
    Normal,
    Student(f64),
    ChiSquared(f64),
    Fisher(f64, f64),
}

impl Distribution {
    /// The chance of exceeding `x`; NaN unless the degrees of freedom are positive.
    pub fn survival(self, x: f64) -> f64 {
        match self {
            Self::Normal => 0.5 * libm::erfc(x / SQRT_2),
            Self::Student(freedom) => {
                let tail = 0.5 * Self::Fisher(1.0, freedom).survival(x * x);
                if x < 0.0 { 1.0 - tail } else { tail }
            }
            Self::ChiSquared(a) | Self::Fisher(a, _) | Self::Fisher(_, a)
                if a <= 0.0 || a.is_nan() || x.is_nan() =>
            {
                f64::NAN
            }
            _ if x < 1e-300 => 1.0,
            _ if x > 1e300 => 0.0,
            Self::ChiSquared(freedom) => {
                checked_gamma_ur(0.5 * freedom, 0.5 * x).unwrap_or(f64::NAN)
            }
            Self::Fisher(above, below) => {
                let (a, b, total) = (0.5 * above, 0.5 * below, below + above * x);
                if x < 1.0 {
                    checked_beta_reg(a, b, above * x / total).map_or(f64::NAN, |rest| 1.0 - rest)
                } else {
                    checked_beta_reg(b, a, below / total).unwrap_or(f64::NAN)
                }
            }
        }
    }

    /// The value that is exceeded with this chance.
    pub fn upper_quantile(self, chance: f64) -> f64 {
        match self {
            _ if self.survival(1.0).is_nan() => f64::NAN,
            Self::Normal => SQRT_2 * erfc_inv(2.0 * chance),
            Self::Student(_) if chance > 0.5 => -self.upper_quantile(1.0 - chance),
            _ => invert_decreasing(|log| self.survival(log.exp()), chance, -300.0, 300.0).exp(),
        }
    }
}

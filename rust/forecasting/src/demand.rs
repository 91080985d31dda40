//! The distribution of demand: zero with some chance, and otherwise gamma.

use timegrain_numerics::distribution::Distribution;

/// Above this shape a gamma distribution is taken as normal, from which its quantiles then differ
/// by about 1% of its deviation.
const NEARLY_NORMAL_SHAPE: f64 = 1e4;

/// What is known of a value that may be zero, beside its mean and its deviation.
#[derive(Debug, Clone, Copy)]
pub struct Demand {
    /// The chance of a zero is exp(-this times the mean), as if orders came at random.
    pub orders_per_unit: f64,
    /// Whether the values are whole numbers.
    pub is_whole: bool,
}

impl Demand {
    /// Returns the value that is not exceeded with this probability.
    ///
    /// # Examples
    ///
    /// ```
    /// use timegrain_forecasting::Demand;
    ///
    /// let poisson = Demand { orders_per_unit: 1.0, is_whole: true };
    /// assert_eq!(poisson.quantile(2.0, 2f64.sqrt(), 0.1), 0.0);
    /// assert_eq!(poisson.quantile(2.0, 2f64.sqrt(), 0.975), 5.0);
    /// ```
    pub fn quantile(self, mean: f64, deviation: f64, probability: f64) -> f64 {
        if mean <= 0.0 {
            return 0.0;
        }
        if deviation.is_infinite() {
            return if probability < 0.5 { 0.0 } else { f64::INFINITY };
        }
        let relative_square = 1.0 + (deviation / mean).powi(2);
        // More zeros than the second bound would give more variance than there is.
        let zero_chance = (-self.orders_per_unit * mean).exp().min(1.0 - 1.0 / relative_square);
        if probability <= zero_chance {
            return 0.0;
        }
        let order_chance = 1.0 - zero_chance;
        let shape = 1.0 / (relative_square * order_chance - 1.0).max(0.0);
        let tail = (1.0 - probability) / order_chance;
        let relative = if shape > NEARLY_NORMAL_SHAPE {
            1.0 + Distribution::Normal.upper_quantile(tail) / shape.sqrt()
        } else {
            Distribution::ChiSquared(2.0 * shape).upper_quantile(tail) / (2.0 * shape)
        };
        let size = relative * mean / order_chance;
        if self.is_whole { size.round() } else { size }
    }
}

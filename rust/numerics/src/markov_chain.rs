//! The stationary distribution of a finite Markov chain.

use timegrain_base::real::Real;

use crate::linear::sum;

/// How a sum of products is rounded. The two ways differ in the last bit in SIMD lanes, so a
/// model must keep to one for its fits to be reproducible.
#[derive(Debug, Clone, Copy)]
pub enum Rounding {
    /// Each multiplication is fused with its addition where the hardware can.
    Fused,
    /// Each product is rounded before it is added.
    Separate,
}

impl Rounding {
    /// `total + a * b`.
    #[inline(always)]
    fn add_product<V: Real>(self, total: V, a: V, b: V) -> V {
        match self {
            Self::Fused => total.plus_product(a, b),
            Self::Separate => total + a * b,
        }
    }
}

/// The long-run probability of each state of an irreducible chain.
///
/// Row `i` of `transition` holds the probabilities of moving from state `i` to each state. The
/// method is the elimination of Grassmann, Taksar and Heyman. It never subtracts, so it stays
/// accurate when some moves are very rare.
#[inline(always)]
pub fn stationary_distribution<V: Real>(
    transition: &[V],
    n_states: usize,
    rounding: Rounding,
) -> Vec<V> {
    // Each pass removes the last state, and leaves the chain as it is seen in the others alone.
    let mut matrix = transition.to_vec();
    for last in (1..n_states).rev() {
        let leaving = sum(&matrix[last * n_states..][..last]);
        for i in 0..last {
            let visits = matrix[i * n_states + last] / leaving;
            matrix[i * n_states + last] = visits;
            for j in 0..last {
                let direct = matrix[i * n_states + j];
                let onward = matrix[last * n_states + j];
                matrix[i * n_states + j] = rounding.add_product(direct, visits, onward);
            }
        }
    }
    // The states are then put back in turn, each with its probability relative to the first.
    let mut probabilities = vec![V::one(); n_states];
    for j in 1..n_states {
        let mut inflow = V::zero();
        for i in 0..j {
            inflow = rounding.add_product(inflow, probabilities[i], matrix[i * n_states + j]);
        }
        probabilities[j] = inflow;
    }
    let total = sum(&probabilities);
    for probability in &mut probabilities {
        *probability = *probability / total;
    }
    probabilities
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_step_leaves_the_stationary_distribution_unchanged() {
        let transition = [0.7, 0.2, 0.1, 0.3, 0.3, 0.4, 0.05, 0.15, 0.8];
        for rounding in [Rounding::Fused, Rounding::Separate] {
            let probabilities = stationary_distribution::<f64>(&transition, 3, rounding);
            assert!((probabilities.iter().sum::<f64>() - 1.0).abs() < 1e-15);
            for to in 0..3 {
                let inflow: f64 = (0..3).map(|i| probabilities[i] * transition[i * 3 + to]).sum();
                assert!((inflow - probabilities[to]).abs() < 1e-15);
            }
        }
    }
}

//! Normal random numbers, one independent stream per lane.
//!
//! A stream is fixed by the seed, its purpose and the replication's number, so a draw does not
//! depend on which thread or lane computes it. The bits are xoshiro256++, stepped here because
//! no crate steps it in lanes; a test holds it to `rand_xoshiro`.

use std::f64::consts::FRAC_PI_2;

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::elementary::{exp, ln_positive, sin_cos};
use super::real::{Real, vectorized};

/// What the numbers are for. Keeping these apart means that a series simulated with some seed
/// never turns up among the draws that test it with the same seed.
#[derive(Debug, Clone, Copy)]
pub enum Purpose {
    Series,
    Null,
    Alternative,
}

pub struct Streams<V> {
    state: [V; 4],
}

impl<V: Real> Streams<V> {
    /// The streams of replications `first`, `first + 1`, ..., one per lane.
    pub fn new(seed: u64, purpose: Purpose, first: usize) -> Self {
        let hash = |value: u64| SplitMix64::seed_from_u64(value).next_u64();
        let family = hash(hash(seed) ^ purpose as u64);
        let mut state = [V::zero(); 4];
        for lane in 0..V::LANES {
            let mut words = SplitMix64::seed_from_u64(hash(family ^ (first + lane) as u64));
            for word in &mut state {
                word.lanes_mut()[lane] = f64::from_bits(words.next_u64());
            }
        }
        Self { state }
    }

    /// Fills `values` with standard normal draws (Box-Muller).
    pub fn fill_normal(&mut self, values: &mut [V]) {
        vectorized!(V, {
            let mut state = self.state;
            let (pairs, rest) = values.as_chunks_mut::<2>();
            // Bits first: two short loops overlap better in the CPU than one long one.
            for chunk in pairs.chunks_mut(32) {
                for pair in chunk.iter_mut() {
                    *pair = [next_bits(&mut state), next_bits(&mut state)];
                }
                for pair in chunk {
                    *pair = normal_pair(*pair);
                }
            }
            if let [last] = rest {
                *last = normal_pair([next_bits(&mut state), next_bits(&mut state)])[0];
            }
            self.state = state;
        })
    }

    /// Uniform on [0, 1).
    #[inline(always)]
    pub fn uniform(&mut self) -> V {
        one_to_two(next_bits(&mut self.state)) - V::one()
    }

    /// Fills `values` with draws of Student's t, given one over its degrees of freedom (Bailey's
    /// form of Box-Muller). The two draws of a pair are not independent, so one is dropped.
    pub fn fill_student(&mut self, heaviness: V, values: &mut [V]) {
        vectorized!(V, {
            let heaviness = heaviness.at_least(V::of(1e-6));
            let (mut state, degrees) = (self.state, V::one() / heaviness);
            for value in values {
                let growth = exp(heaviness * squared_radius(next_bits(&mut state))) - V::one();
                *value =
                    on_circle((degrees * growth).at_least(V::zero()).sqrt(), next_bits(&mut state))
                        [0];
            }
            self.state = state;
        })
    }
}

#[inline(always)]
fn rotate_left<V: Real>(bits: V, count: u32) -> V {
    bits.shift_left(count).or(bits.shift_right(64 - count))
}

#[inline(always)]
fn next_bits<V: Real>(s: &mut [V; 4]) -> V {
    let result = rotate_left(s[0].wrapping_add(s[3]), 23).wrapping_add(s[0]);
    let shifted = s[1].shift_left(17);
    s[2] = s[2].xor(s[0]);
    s[3] = s[3].xor(s[1]);
    s[1] = s[1].xor(s[2]);
    s[0] = s[0].xor(s[3]);
    s[2] = s[2].xor(shifted);
    s[3] = rotate_left(s[3], 45);
    result
}

/// Uniform on [1, 2), from the upper 52 bits.
#[inline(always)]
fn one_to_two<V: Real>(bits: V) -> V {
    bits.shift_right(12).or(V::one())
}

#[inline(always)]
fn normal_pair<V: Real>([radial, angular]: [V; 2]) -> [V; 2] {
    on_circle(squared_radius(radial).sqrt(), angular)
}

/// Chi-squared with two degrees of freedom.
#[inline(always)]
fn squared_radius<V: Real>(bits: V) -> V {
    V::of(-2.0) * ln_positive(V::of(2.0) - one_to_two(bits))
}

#[inline(always)]
fn on_circle<V: Real>(radius: V, angular: V) -> [V; 2] {
    // Doubling an angle in [-π/4, π/4) covers a half circle; a spare bit picks which half.
    let (sine, cosine) = sin_cos((one_to_two(angular) - V::of(1.5)) * V::of(FRAC_PI_2));
    let radius = radius.xor(angular.shift_left(63));
    [radius * (cosine * cosine).minus_product(sine, sine), radius * (sine + sine) * cosine]
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn bits_are_xoshiro256_plus_plus() {
        let mut state = Streams::<f64>::new(7, Purpose::Null, 3).state;
        let mut reference =
            Xoshiro256PlusPlus::from_seed(bytemuck::cast(state.map(f64::to_le_bytes)));
        for _ in 0..1000 {
            assert_eq!(next_bits(&mut state).to_bits(), reference.next_u64());
        }
    }
}

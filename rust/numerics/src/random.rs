//! Random numbers, with one independent stream in each lane.
//!
//! A stream is fixed by the seed, its purpose and the replication's number, so a draw does not
//! depend on which thread or lane computes it. The bits come from xoshiro256++, which is stepped
//! here because no crate steps it in lanes. A test checks it against `rand_xoshiro`.

use std::f64::consts::FRAC_PI_2;

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use timegrain_base::real::Real;
use timegrain_base::vectorized;

use super::elementary::{MANTISSA_BITS, exp, ln_positive, sin_cos};

/// Normal draws are made this many pairs at a time, first the bits and then their transformation,
/// because two short loops overlap better in the CPU than one long one.
const PAIRS_PER_CHUNK: usize = 32;

/// One over the degrees of freedom of Student's t is raised to at least this, so that a caller may
/// pass zero for a distribution that is as good as normal.
const MIN_INVERSE_DF: f64 = 1e-6;

/// The position of a double's sign bit.
const SIGN_BIT: u32 = u64::BITS - 1;

/// What the numbers are for.
///
/// Each purpose has its own streams, so a series simulated with some seed never turns up among the
/// draws that test it with the same seed. Reordering the variants would change every stream.
#[derive(Debug, Clone, Copy)]
pub enum Purpose {
    /// A series that the user asks to have simulated.
    Series,
    /// Replications under a test's null hypothesis.
    Null,
    /// Replications under an alternative, which measure a test's power.
    Alternative,
}

/// The random streams of consecutive replications, one in each lane.
///
/// # Examples
///
/// ```
/// use timegrain_numerics::random::{Purpose, Streams};
///
/// let mut draws = vec![0.0; 10_000];
/// Streams::<f64>::new(42, Purpose::Series, 0).fill_normal(&mut draws);
/// assert!((draws.iter().sum::<f64>() / 10_000.0).abs() < 0.05);
/// ```
pub struct Streams<V> {
    /// The four 64-bit words of xoshiro256++, held as the bits of doubles.
    state: [V; 4],
}

impl<V: Real> Streams<V> {
    /// The streams of the replications numbered `first_replication` and up.
    #[inline(never)]
    pub fn new(seed: u64, purpose: Purpose, first_replication: usize) -> Self {
        let family = hash(hash(seed) ^ purpose as u64);
        let mut state = [V::zero(); 4];
        for lane in 0..V::LANES {
            let replication = (first_replication + lane) as u64;
            let mut seeder = SplitMix64::seed_from_u64(hash(family ^ replication));
            for word in &mut state {
                word.lanes_mut()[lane] = f64::from_bits(seeder.next_u64());
            }
        }
        Self { state }
    }

    /// A uniform draw from [0, 1).
    #[inline(always)]
    pub fn uniform(&mut self) -> V {
        one_to_two(next_bits(&mut self.state)) - V::one()
    }

    /// Fills `values` with standard normal draws, by the Box-Muller transform.
    pub fn fill_normal(&mut self, values: &mut [V]) {
        vectorized!(V, {
            // A local copy of the state can stay in registers.
            let mut state = self.state;
            let (pairs, unpaired) = values.as_chunks_mut::<2>();
            for chunk in pairs.chunks_mut(PAIRS_PER_CHUNK) {
                for pair in chunk.iter_mut() {
                    *pair = [next_bits(&mut state), next_bits(&mut state)];
                }
                for pair in chunk {
                    let [radius_bits, angle_bits] = *pair;
                    *pair = normal_pair(radius_bits, angle_bits);
                }
            }
            if let [last] = unpaired {
                let radius_bits = next_bits(&mut state);
                let angle_bits = next_bits(&mut state);
                let [draw, _] = normal_pair(radius_bits, angle_bits);
                *last = draw;
            }
            self.state = state;
        })
    }

    /// Fills `values` with draws of Student's t, by Bailey's form of the Box-Muller transform.
    ///
    /// `inverse_df` is one over the degrees of freedom, so larger values give heavier tails.
    pub fn fill_student(&mut self, inverse_df: V, values: &mut [V]) {
        vectorized!(V, {
            let inverse_df = inverse_df.at_least(V::of(MIN_INVERSE_DF));
            let df = V::one() / inverse_df;
            let mut state = self.state;
            for value in values {
                let chi_squared = squared_normal_radius(next_bits(&mut state));
                let squared_radius = df * (exp(inverse_df * chi_squared) - V::one());
                let radius = squared_radius.at_least(V::zero()).sqrt();
                // The two coordinates are not independent, so the second is dropped.
                let [draw, _] = point_on_circle(radius, next_bits(&mut state));
                *value = draw;
            }
            self.state = state;
        })
    }
}

/// Scrambles a number, so that neighbouring seeds give unrelated streams.
fn hash(value: u64) -> u64 {
    SplitMix64::seed_from_u64(value).next_u64()
}

/// Rotates the 64 bits of each lane to the left.
#[inline(always)]
fn rotate_left<V: Real>(bits: V, count: u32) -> V {
    bits.shift_left(count).or(bits.shift_right(u64::BITS - count))
}

/// Takes one step of xoshiro256++, whose definition gives the shifts, and returns 64 random bits.
#[inline(always)]
fn next_bits<V: Real>(state: &mut [V; 4]) -> V {
    let bits = rotate_left(state[0].wrapping_add(state[3]), 23).wrapping_add(state[0]);
    let shifted = state[1].shift_left(17);
    state[2] = state[2].xor(state[0]);
    state[3] = state[3].xor(state[1]);
    state[1] = state[1].xor(state[2]);
    state[0] = state[0].xor(state[3]);
    state[2] = state[2].xor(shifted);
    state[3] = rotate_left(state[3], 45);
    bits
}

/// A uniform draw from [1, 2), whose mantissa is the upper 52 of the random bits.
#[inline(always)]
fn one_to_two<V: Real>(bits: V) -> V {
    bits.shift_right(u64::BITS - MANTISSA_BITS).or(V::one())
}

/// Two independent standard normal draws.
#[inline(always)]
fn normal_pair<V: Real>(radius_bits: V, angle_bits: V) -> [V; 2] {
    point_on_circle(squared_normal_radius(radius_bits).sqrt(), angle_bits)
}

/// The squared length of a pair of normal draws, which is chi-squared with two degrees of freedom.
#[inline(always)]
fn squared_normal_radius<V: Real>(bits: V) -> V {
    let positive_uniform = V::of(2.0) - one_to_two(bits);
    V::of(-2.0) * ln_positive(positive_uniform)
}

/// The two coordinates of a uniform draw from the circle with this radius.
#[inline(always)]
fn point_on_circle<V: Real>(radius: V, angle_bits: V) -> [V; 2] {
    // Doubling an angle in [-π/4, π/4) covers half the circle, and the lowest bit picks which half.
    let half_angle = (one_to_two(angle_bits) - V::of(1.5)) * V::of(FRAC_PI_2);
    let (sine, cosine) = sin_cos(half_angle);
    let signed_radius = radius.xor(angle_bits.shift_left(SIGN_BIT));
    let x = signed_radius * (cosine * cosine).minus_product(sine, sine);
    let y = signed_radius * (sine + sine) * cosine;
    [x, y]
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn bits_are_xoshiro256_plus_plus() {
        let mut state = Streams::<f64>::new(7, Purpose::Null, 3).state;
        let state_bytes = state.map(f64::to_le_bytes).concat().try_into().unwrap();
        let mut reference = Xoshiro256PlusPlus::from_seed(state_bytes);
        for _ in 0..1000 {
            assert_eq!(next_bits(&mut state).to_bits(), reference.next_u64());
        }
    }
}

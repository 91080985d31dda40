//! Raising the roots of a polynomial to a power, without computing them.
//!
//! Let φ be the polynomial, and take all polynomials in x modulo φ with its coefficients reversed.
//! Then x behaves as any inverse root of φ does, and z = x^power as that root's power. The first
//! linear relation among 1, z, z², ... is therefore the polynomial whose roots are those powers.

use timegrain_base::real::{Field, broadcast};
use timegrain_numerics::extended::Extended;
use timegrain_numerics::linear::{short_dot, subtract_multiple};
use timegrain_numerics::polynomial::multiply;

/// A power of z depends on the lower ones if they leave no more than this share of it. Powers of
/// roots that agree to the rounding of the coefficients thus count as one root.
const DEPENDENT_SHARE: f64 = 2e-15;
/// A remainder this short counts as zero, as when the powers of the roots underflow.
const NEGLIGIBLE_LENGTH: f64 = 1e-100;

/// A polynomial in z, with its value modulo the reversed φ.
struct Combination {
    /// The value, as the coefficients of 1, x, x², ....
    remainder: Vec<Extended>,
    /// The coefficients of 1, z, z², ....
    coefficients: Vec<Extended>,
}

/// Returns the shortest Φ for which φ(B) divides Φ(B^power), where φ is `polynomial`. Both start
/// with 1.
///
/// The inverse roots of Φ are those of φ raised to that power. Those that then coincide are
/// merged, which is known as hidden periodicity.
pub(super) fn raise_roots(polynomial: &[Extended], power: usize) -> Vec<Extended> {
    let degree = polynomial.len() - 1;
    if degree == 0 || power == 1 {
        return polynomial.to_vec();
    }
    let one = multiply_modulo(&[Extended::one()], &[Extended::one()], polynomial);
    let z = power_of_x(&one, power, polynomial);

    // Gram-Schmidt makes the powers of z orthonormal, until one of them leaves no remainder.
    let mut basis = vec![Combination { remainder: one, coefficients: vec![Extended::one()] }];
    loop {
        let last = &basis[basis.len() - 1];
        let mut next = Combination {
            remainder: multiply_modulo(&last.remainder, &z, polynomial),
            coefficients: [&[Extended::zero()], &last.coefficients[..]].concat(),
        };
        let full_length = next.length();
        next.project_out(&basis);
        let unexplained = next.length();
        if basis.len() == degree || unexplained <= DEPENDENT_SHARE * full_length + NEGLIGIBLE_LENGTH
        {
            let leading = next.coefficients[basis.len()];
            return next.coefficients.iter().rev().map(|&term| term / leading).collect();
        }
        next.divide(unexplained);
        basis.push(next);
    }
}

impl Combination {
    /// Returns the Euclidean length of the remainder.
    fn length(&self) -> f64 {
        short_dot(&self.remainder, &self.remainder).high.sqrt()
    }

    /// Subtracts the projection on an orthonormal basis. A second pass removes the rounding that
    /// the first leaves behind.
    fn project_out(&mut self, basis: &[Self]) {
        for other in basis.iter().chain(basis) {
            let projection = short_dot(&self.remainder, &other.remainder);
            subtract_multiple(&mut self.remainder, projection, &other.remainder);
            subtract_multiple(&mut self.coefficients, projection, &other.coefficients);
        }
    }

    fn divide(&mut self, divisor: f64) {
        for value in self.remainder.iter_mut().chain(&mut self.coefficients) {
            *value = *value / Extended::of(divisor);
        }
    }
}

/// Returns `a` times `b`, modulo the reversed `modulus`.
fn multiply_modulo(a: &[Extended], b: &[Extended], modulus: &[Extended]) -> Vec<Extended> {
    let degree = modulus.len() - 1;
    let mut product = multiply(a, b, 1);
    for top in (degree..product.len()).rev() {
        for j in 1..=degree {
            product[top - j] = product[top - j].minus_product(product[top], modulus[j]);
        }
    }
    product.resize(degree, Extended::zero());
    product
}

/// Returns x^power modulo the reversed `modulus`, by repeated squaring from the remainder `one`.
fn power_of_x(one: &[Extended], power: usize, modulus: &[Extended]) -> Vec<Extended> {
    let x: Vec<Extended> = broadcast(&[0.0, 1.0]);
    let mut result = one.to_vec();
    for bit in (0..=power.ilog2()).rev() {
        result = multiply_modulo(&result, &result, modulus);
        if (power >> bit) & 1 == 1 {
            result = multiply_modulo(&result, &x, modulus);
        }
    }
    result
}

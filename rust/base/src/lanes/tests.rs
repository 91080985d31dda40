//! Each operation of each lane type that this CPU can run, held to plain doubles bit for bit.

use super::{InstructionSet, LaneJob};
use crate::real::{Bits, Real};

/// Values whose products round, with both zeros, a subnormal number and an infinity among them.
const VALUES: [f64; 17] = [
    0.1,
    -0.3,
    1.0 / 3.0,
    7.7,
    -1e10,
    0.0,
    -0.0,
    1e-310,
    f64::INFINITY,
    2.0,
    2.0,
    -5.5,
    1e300,
    f64::NAN,
    0.7,
    -0.9,
    123.456,
];

/// Checks that an operation on three operands gives in each lane what `expected` gives.
fn check<V: Real>(name: &str, actual: fn(V, V, V) -> V, expected: fn(f64, f64, f64) -> f64) {
    for offset in 0..VALUES.len() {
        let operand =
            |stride| V::from_lanes(|lane| VALUES[(stride * offset + lane) % VALUES.len()]);
        let a = operand(1);
        let b = operand(2);
        let c = operand(5);
        let result = actual(a, b, c);
        for (lane, &value) in result.lanes().iter().enumerate() {
            let wanted = expected(a.lanes()[lane], b.lanes()[lane], c.lanes()[lane]);
            let agree = value.to_bits() == wanted.to_bits() || (value.is_nan() && wanted.is_nan());
            assert!(agree, "{name} in lane {lane} of {}: {value} for {wanted}", V::LANES);
        }
    }
}

/// The checks of all operations.
struct Checks;

impl LaneJob for Checks {
    type Output = ();

    fn run<V: Real>(self) {
        /// Checks an expression that reads the same for lanes and for doubles.
        macro_rules! check_alike {
            ($operation:expr) => {
                check::<V>(stringify!($operation), $operation, $operation)
            };
        }
        check_alike!(|a, b, _| a + b);
        check_alike!(|a, b, _| a - b);
        check_alike!(|a, b, _| a * b);
        check_alike!(|a, b, _| a / b);
        check_alike!(|a, _, _| -a);
        check_alike!(|a, _, _| a.sqrt());
        check_alike!(|a, b, c| a.if_less(b, c, a));
        check_alike!(|a, b, _| a.and(b));
        check_alike!(|a, b, _| a.or(b));
        check_alike!(|a, b, _| a.xor(b));
        check_alike!(|a, b, _| a.wrapping_add(b));
        check_alike!(|a, _, _| a.shift_left(17));
        check_alike!(|a, _, _| a.shift_right(12));
        if V::FUSED {
            check("plus_product", V::plus_product, |sum, a, b| a.mul_add(b, sum));
            check("minus_product", V::minus_product, |sum, a, b| (-a).mul_add(b, sum));
        } else {
            check("plus_product", V::plus_product, |sum, a, b| sum + a * b);
            check("minus_product", V::minus_product, |sum, a, b| sum - a * b);
        }

        let mut value = V::of(-0.0);
        assert!(value.is_zero() && !value.any());
        value.lanes_mut()[V::LANES - 1] = 1.0;
        assert!(!value.is_zero() && value.any());
    }
}

#[test]
fn lanes_agree_with_doubles() {
    for instructions in InstructionSet::available() {
        instructions.run(Checks);
    }
}

//! Lanes of plain doubles, which the compiler packs into the registers that every CPU of the
//! target has, such as NEON's.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::real::{Bits, Field, Real};

/// Four doubles, each of which gives the same bits as a lone `f64`.
#[derive(Clone, Copy)]
pub(super) struct Portable {
    values: [f64; 4],
}

/// Applies a function of doubles to each lane of its operands. Any arguments after a semicolon
/// are the same in every lane.
macro_rules! in_each_lane {
    ($function:expr, $($operand:expr),+ $(; $shared:expr)?) => {
        Self {
            values: [
                $function($($operand.values[0]),+ $(, $shared)?),
                $function($($operand.values[1]),+ $(, $shared)?),
                $function($($operand.values[2]),+ $(, $shared)?),
                $function($($operand.values[3]),+ $(, $shared)?),
            ],
        }
    };
}

/// Implements an arithmetic operator with that of `f64`.
macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl $trait for Portable {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                in_each_lane!(<f64 as $trait>::$method, self, other)
            }
        }
    };
}
operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);
crate::assign_operators!([] Portable);

impl Neg for Portable {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        in_each_lane!(f64::neg, self)
    }
}

impl From<f64> for Portable {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self::of(value)
    }
}

impl Field for Portable {
    #[inline(never)]
    fn enter<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn of(value: f64) -> Self {
        Self { values: [value; 4] }
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.values == [0.0; 4]
    }
}

impl Bits for Portable {
    #[inline(always)]
    fn with_bits(bits: u64) -> Self {
        Self::of(f64::from_bits(bits))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        in_each_lane!(Bits::and, self, other)
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        in_each_lane!(Bits::or, self, other)
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        in_each_lane!(Bits::xor, self, other)
    }

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        in_each_lane!(Bits::wrapping_add, self, other)
    }

    #[inline(always)]
    fn shift_left(self, count: u32) -> Self {
        in_each_lane!(Bits::shift_left, self; count)
    }

    #[inline(always)]
    fn shift_right(self, count: u32) -> Self {
        in_each_lane!(Bits::shift_right, self; count)
    }
}

impl Real for Portable {
    const LANES: usize = 4;
    const FUSED: bool = false;

    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        &self.values
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f64] {
        &mut self.values
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        in_each_lane!(f64::sqrt, self)
    }

    #[inline(always)]
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
        in_each_lane!(Real::if_less, self, bound, then, otherwise)
    }
}

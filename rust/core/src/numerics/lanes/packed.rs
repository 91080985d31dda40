//! The lane type: doubles packed into SIMD registers, with the arithmetic of [`Real`].

use std::ops::{Add, Div, Mul, Neg, Sub};

use pulp::Simd;

use super::backend::Backend;
use crate::numerics::real::{Bits, Field, Real, assign_operators};

/// As many doubles as fit in `K` registers of the instruction set `B`.
#[derive(Clone, Copy)]
pub(super) struct Lanes<B: Backend, const K: usize> {
    registers: [B::f64s; K],
    /// This takes no room, but gives the struct the alignment of a register.
    _alignment: [B::Alignment; 0],
}

/// Makes lanes of the type of `$template`, whose register `$i` is `$value`. Inside `$value`,
/// `$simd` is the instruction set's token.
macro_rules! map_registers {
    ($template:expr, |$simd:ident, $i:ident| $value:expr) => {{
        let $simd = B::token();
        let mut result = $template;
        for $i in 0..K {
            result.registers[$i] = $value;
        }
        result
    }};
}

/// Implements a binary operator by applying one instruction to each pair of registers.
macro_rules! operator {
    ($trait:ident, $method:ident, $instruction:ident) => {
        impl<B: Backend, const K: usize> $trait for Lanes<B, K> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                map_registers!(self, |simd, i| simd
                    .$instruction(self.registers[i], other.registers[i]))
            }
        }
    };
}
operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);
assign_operators!([B: Backend, const K: usize] Lanes<B, K>);

impl<B: Backend, const K: usize> Neg for Lanes<B, K> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        // Negative zero has only its sign bit set.
        self.xor(Self::of(-0.0))
    }
}

impl<B: Backend, const K: usize> From<f64> for Lanes<B, K> {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self::of(value)
    }
}

impl<B: Backend, const K: usize> Field for Lanes<B, K> {
    #[inline(always)]
    fn of(value: f64) -> Self {
        Self { registers: [B::token().splat_f64s(value); K], _alignment: [] }
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        // A fold has no early exit, so it compiles to a comparison of whole registers.
        self.lanes().iter().fold(true, |all, &x| all & (x == 0.0))
    }

    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        map_registers!(self, |simd, i| simd.mul_add_e_f64s(
            a.registers[i],
            b.registers[i],
            self.registers[i]
        ))
    }

    #[inline(always)]
    fn minus_product(self, a: Self, b: Self) -> Self {
        map_registers!(self, |simd, i| simd.negate_mul_add_e_f64s(
            a.registers[i],
            b.registers[i],
            self.registers[i]
        ))
    }
}

impl<B: Backend, const K: usize> Lanes<B, K> {
    /// The bits of one register, as unsigned integers.
    #[inline(always)]
    fn bits(self, register: usize) -> B::u64s {
        bytemuck::cast(self.registers[register])
    }
}

impl<B: Backend, const K: usize> Bits for Lanes<B, K> {
    #[inline(always)]
    fn with_bits(bits: u64) -> Self {
        Self::of(f64::from_bits(bits))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        map_registers!(self, |simd, i| simd.and_f64s(self.registers[i], other.registers[i]))
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        map_registers!(self, |simd, i| simd.or_f64s(self.registers[i], other.registers[i]))
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        map_registers!(self, |simd, i| simd.xor_f64s(self.registers[i], other.registers[i]))
    }

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        map_registers!(self, |simd, i| bytemuck::cast(simd.add_u64s(self.bits(i), other.bits(i))))
    }

    #[inline(always)]
    fn shift_left(self, count: u32) -> Self {
        map_registers!(self, |_simd, i| bytemuck::cast(B::shift_left(self.bits(i), count)))
    }

    #[inline(always)]
    fn shift_right(self, count: u32) -> Self {
        map_registers!(self, |_simd, i| bytemuck::cast(B::shift_right(self.bits(i), count)))
    }
}

impl<B: Backend, const K: usize> Real for Lanes<B, K> {
    const LANES: usize = K * B::F64_LANES;
    const FUSED: bool = B::FUSED;

    #[inline(always)]
    fn enter<T>(work: impl FnOnce() -> T) -> T {
        /// A closure in the form that `pulp` compiles for an instruction set.
        struct Work<F> {
            closure: F,
        }

        impl<T, F: FnOnce() -> T> pulp::WithSimd for Work<F> {
            type Output = T;

            #[inline(always)]
            fn with_simd<S: Simd>(self, _: S) -> T {
                (self.closure)()
            }
        }

        B::token().vectorize(Work { closure: work })
    }

    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        bytemuck::cast_slice(&self.registers)
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f64] {
        bytemuck::cast_slice_mut(&mut self.registers)
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        map_registers!(self, |simd, i| simd.sqrt_f64s(self.registers[i]))
    }

    #[inline(always)]
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
        map_registers!(self, |simd, i| {
            let less = simd.less_than_f64s(self.registers[i], bound.registers[i]);
            simd.select_f64s(less, then.registers[i], otherwise.registers[i])
        })
    }
}

//! Lanes in the registers of AVX2 and AVX-512.
//!
//! They call the processor's intrinsics directly. Every operation is pasted into the kernels
//! thousands of times, so each layer of a portable SIMD library would be paid for at every build.
//!
//! # Safety
//!
//! These types may be used only on a CPU that has their instructions. No other crate can name
//! them, and they reach generic code only through [`super::InstructionSet::run`], which has
//! checked the CPU. That check is what makes each `unsafe` block below sound.

use std::arch::x86_64::*;
use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::assign_operators;
use crate::real::{Bits, Field, Real};

/// Applies an intrinsic to the low registers of its operands, and to their high registers.
macro_rules! on_both {
    ($intrinsic:expr, $($operand:expr),+) => {
        // SAFETY: the CPU has been checked, as the module's header explains.
        unsafe { Self { low: $intrinsic($($operand.low),+), high: $intrinsic($($operand.high),+) } }
    };
}

/// Implements an arithmetic operator with an intrinsic.
macro_rules! operator {
    ($name:ident, $trait:ident, $method:ident, $intrinsic:ident) => {
        impl $trait for $name {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                on_both!($intrinsic, self, other)
            }
        }
    };
}

/// Defines a type of lanes from its registers, the CPU features it needs, and its intrinsics.
macro_rules! lanes {
    (
        $(#[$documentation:meta])*
        $name:ident {
            register: $register:ty,
            integer_register: $integers:ty,
            features: [$($feature:tt),+],
            splat: $splat:ident,
            add: $add:ident,
            subtract: $subtract:ident,
            multiply: $multiply:ident,
            divide: $divide:ident,
            plus_product: $plus_product:ident,
            minus_product: $minus_product:ident,
            sqrt: $sqrt:ident,
            if_less: $if_less:ident,
            and: $and:ident,
            or: $or:ident,
            xor: $xor:ident,
            splat_integer: $splat_integer:ident,
            add_integers: $add_integers:ident,
            shift_left: $shift_left:ident,
            shift_right: $shift_right:ident,
        }
    ) => {
        $(#[$documentation])*
        #[derive(Clone, Copy)]
        #[repr(C)]
        pub(super) struct $name {
            low: $register,
            high: $register,
        }

        impl $name {
            /// Whether this CPU has the instructions.
            pub(super) fn is_available() -> bool {
                $(is_x86_feature_detected!($feature))&&+
            }

            /// Runs `work`, which is compiled into this function with the instructions enabled.
            #[inline(never)]
            $(#[target_feature(enable = $feature)])+
            fn with_instructions<T>(work: impl FnOnce() -> T) -> T {
                work()
            }

            /// The same bits, as registers of integers.
            #[inline(always)]
            fn to_integers(self) -> [$integers; 2] {
                // SAFETY: the types have one size, and any bits are valid in both.
                unsafe { std::mem::transmute::<Self, [$integers; 2]>(self) }
            }

            /// The inverse of [`Self::to_integers`].
            #[inline(always)]
            fn from_integers(integers: [$integers; 2]) -> Self {
                // SAFETY: the types have one size, and any bits are valid in both.
                unsafe { std::mem::transmute::<[$integers; 2], Self>(integers) }
            }
        }

        operator!($name, Add, add, $add);
        operator!($name, Sub, sub, $subtract);
        operator!($name, Mul, mul, $multiply);
        operator!($name, Div, div, $divide);
        assign_operators!([] $name);

        impl Neg for $name {
            type Output = Self;

            #[inline(always)]
            fn neg(self) -> Self {
                self.xor(Self::of(-0.0))
            }
        }

        impl From<f64> for $name {
            #[inline(always)]
            fn from(value: f64) -> Self {
                Self::of(value)
            }
        }

        impl Field for $name {
            #[inline(always)]
            fn enter<T>(work: impl FnOnce() -> T) -> T {
                // SAFETY: the CPU has been checked.
                unsafe { Self::with_instructions(work) }
            }

            #[inline(always)]
            fn of(value: f64) -> Self {
                // SAFETY: the CPU has been checked.
                let register = unsafe { $splat(value) };
                Self { low: register, high: register }
            }

            #[inline(always)]
            fn is_zero(self) -> bool {
                self.lanes().iter().fold(true, |all, &x| all & (x == 0.0))
            }

            #[inline(always)]
            fn plus_product(self, a: Self, b: Self) -> Self {
                on_both!($plus_product, a, b, self)
            }

            #[inline(always)]
            fn minus_product(self, a: Self, b: Self) -> Self {
                on_both!($minus_product, a, b, self)
            }
        }

        impl Bits for $name {
            #[inline(always)]
            fn with_bits(bits: u64) -> Self {
                Self::of(f64::from_bits(bits))
            }

            #[inline(always)]
            fn and(self, other: Self) -> Self {
                on_both!($and, self, other)
            }

            #[inline(always)]
            fn or(self, other: Self) -> Self {
                on_both!($or, self, other)
            }

            #[inline(always)]
            fn xor(self, other: Self) -> Self {
                on_both!($xor, self, other)
            }

            #[inline(always)]
            fn wrapping_add(self, other: Self) -> Self {
                let [low, high] = self.to_integers();
                let [other_low, other_high] = other.to_integers();
                // SAFETY: the CPU has been checked.
                Self::from_integers(unsafe {
                    [$add_integers(low, other_low), $add_integers(high, other_high)]
                })
            }

            #[inline(always)]
            fn shift_left(self, count: u32) -> Self {
                let [low, high] = self.to_integers();
                // SAFETY: the CPU has been checked.
                Self::from_integers(unsafe {
                    let counts = $splat_integer(count.into());
                    [$shift_left(low, counts), $shift_left(high, counts)]
                })
            }

            #[inline(always)]
            fn shift_right(self, count: u32) -> Self {
                let [low, high] = self.to_integers();
                // SAFETY: the CPU has been checked.
                Self::from_integers(unsafe {
                    let counts = $splat_integer(count.into());
                    [$shift_right(low, counts), $shift_right(high, counts)]
                })
            }
        }

        impl Real for $name {
            const LANES: usize = size_of::<Self>() / size_of::<f64>();
            const FUSED: bool = true;

            #[inline(always)]
            fn lanes(&self) -> &[f64] {
                // SAFETY: the two registers are `LANES` doubles, with no padding between them.
                unsafe { &*(self as *const Self as *const [f64; Self::LANES]) }
            }

            #[inline(always)]
            fn lanes_mut(&mut self) -> &mut [f64] {
                // SAFETY: the two registers are `LANES` doubles, with no padding between them.
                unsafe { &mut *(self as *mut Self as *mut [f64; Self::LANES]) }
            }

            #[inline(always)]
            fn sqrt(self) -> Self {
                on_both!($sqrt, self)
            }

            #[inline(always)]
            fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
                on_both!($if_less, self, bound, then, otherwise)
            }
        }
    };
}

lanes! {
    /// Eight doubles in two AVX2 registers.
    Avx2 {
        register: __m256d,
        integer_register: __m256i,
        features: ["avx2", "fma", "bmi1", "bmi2", "lzcnt", "popcnt"],
        splat: _mm256_set1_pd,
        add: _mm256_add_pd,
        subtract: _mm256_sub_pd,
        multiply: _mm256_mul_pd,
        divide: _mm256_div_pd,
        plus_product: _mm256_fmadd_pd,
        minus_product: _mm256_fnmadd_pd,
        sqrt: _mm256_sqrt_pd,
        if_less: if_less_256,
        and: _mm256_and_pd,
        or: _mm256_or_pd,
        xor: _mm256_xor_pd,
        splat_integer: _mm256_set1_epi64x,
        add_integers: _mm256_add_epi64,
        shift_left: _mm256_sllv_epi64,
        shift_right: _mm256_srlv_epi64,
    }
}

lanes! {
    /// Sixteen doubles in two AVX-512 registers.
    Avx512 {
        register: __m512d,
        integer_register: __m512i,
        features: [
            "avx2", "fma", "bmi1", "bmi2", "lzcnt", "popcnt",
            "avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"
        ],
        splat: _mm512_set1_pd,
        add: _mm512_add_pd,
        subtract: _mm512_sub_pd,
        multiply: _mm512_mul_pd,
        divide: _mm512_div_pd,
        plus_product: _mm512_fmadd_pd,
        minus_product: _mm512_fnmadd_pd,
        sqrt: _mm512_sqrt_pd,
        if_less: if_less_512,
        and: _mm512_and_pd,
        or: _mm512_or_pd,
        xor: _mm512_xor_pd,
        splat_integer: _mm512_set1_epi64,
        add_integers: _mm512_add_epi64,
        shift_left: _mm512_sllv_epi64,
        shift_right: _mm512_srlv_epi64,
    }
}

/// `then` where `value < bound`, else (NaN included) `otherwise`.
#[inline]
#[target_feature(enable = "avx")]
fn if_less_256(value: __m256d, bound: __m256d, then: __m256d, otherwise: __m256d) -> __m256d {
    _mm256_blendv_pd(otherwise, then, _mm256_cmp_pd::<_CMP_LT_OQ>(value, bound))
}

/// `then` where `value < bound`, else (NaN included) `otherwise`.
#[inline]
#[target_feature(enable = "avx512f")]
fn if_less_512(value: __m512d, bound: __m512d, then: __m512d, otherwise: __m512d) -> __m512d {
    _mm512_mask_blend_pd(_mm512_cmp_pd_mask::<_CMP_LT_OQ>(value, bound), otherwise, then)
}

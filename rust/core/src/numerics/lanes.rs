//! SIMD lanes, and the choice of instruction set at run time.

use std::ops::{Add, Div, Mul, Neg, Sub};

use pulp::Simd;

use super::real::{Bits, Field, Real, assign_operators};

/// An instruction set. The private field keeps callers from naming one the CPU lacks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct InstructionSet(Level);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Level {
    Scalar,
    /// Built on x86-64 only to be tested, since nearly every such CPU has AVX2.
    #[cfg(any(test, not(target_arch = "x86_64")))]
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

/// Work that can run at any lane width.
pub trait LaneJob {
    type Output;
    fn run<V: Real>(self) -> Self::Output;
}

impl InstructionSet {
    /// One value at a time.
    pub const SCALAR: Self = Self(Level::Scalar);

    /// What this CPU can run, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let levels = [
            Some(Level::Scalar),
            #[cfg(any(test, not(target_arch = "x86_64")))]
            Some(Level::Portable),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(|_| Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V4::try_new().map(|_| Level::Avx512),
        ];
        levels.into_iter().flatten().map(Self)
    }

    pub fn fastest() -> Self {
        Self::available().last().unwrap_or(Self::SCALAR)
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            Level::Scalar => "scalar",
            #[cfg(any(test, not(target_arch = "x86_64")))]
            Level::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => "avx512",
        }
    }

    /// Two registers per value: the recursions are bound by latency, which a second
    /// independent chain hides.
    pub(crate) fn run<J: LaneJob>(self, job: J) -> J::Output {
        match self.0 {
            Level::Scalar => job.run::<f64>(),
            #[cfg(any(test, not(target_arch = "x86_64")))]
            Level::Portable => job.run::<Lanes<pulp::Scalar, 4>>(),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => job.run::<Lanes<pulp::x86::V3, 2>>(),
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => job.run::<Lanes<pulp::x86::V4, 2>>(),
        }
    }
}

/// What `pulp::Simd` lacks.
trait Backend: Simd {
    /// A type aligned as a register is, so that no load straddles two cache lines.
    type Alignment: Copy + Send + Sync;
    const FUSED: bool;
    fn token() -> Self;
    fn shift_left(bits: Self::u64s, count: u32) -> Self::u64s;
    fn shift_right(bits: Self::u64s, count: u32) -> Self::u64s;
}

/// Plain doubles, which the compiler packs into the baseline's registers (SSE2, NEON).
#[cfg(any(test, not(target_arch = "x86_64")))]
impl Backend for pulp::Scalar {
    type Alignment = f64;
    const FUSED: bool = false;

    #[inline(always)]
    fn token() -> Self {
        Self::new()
    }

    #[inline(always)]
    fn shift_left(bits: u64, count: u32) -> u64 {
        bits << count
    }

    #[inline(always)]
    fn shift_right(bits: u64, count: u32) -> u64 {
        bits >> count
    }
}

macro_rules! x86_backend {
    ($token:ident, $register:ident, $left:ident, $right:ident) => {
        #[cfg(target_arch = "x86_64")]
        impl Backend for pulp::x86::$token {
            type Alignment = std::arch::x86_64::$register;
            const FUSED: bool = true;

            #[inline(always)]
            fn token() -> Self {
                // SAFETY: `Lanes` is private and is instantiated only by `InstructionSet::run`,
                // whose level comes from `available`, which has checked the CPU.
                unsafe { Self::new_unchecked() }
            }

            #[inline(always)]
            fn shift_left(bits: Self::u64s, count: u32) -> Self::u64s {
                Self::token().$left(bits, Self::token().splat_u64s(count.into()))
            }

            #[inline(always)]
            fn shift_right(bits: Self::u64s, count: u32) -> Self::u64s {
                Self::token().$right(bits, Self::token().splat_u64s(count.into()))
            }
        }
    };
}
x86_backend!(V3, __m256d, shl_dyn_u64x4, shr_dyn_u64x4);
x86_backend!(V4, __m512d, shl_dyn_u64x8, shr_dyn_u64x8);

#[derive(Clone, Copy)]
struct Lanes<B: Backend, const REGISTERS: usize>([B::f64s; REGISTERS], [B::Alignment; 0]);

/// Applies `$value` to each register `$i`, with `$simd` as the instruction set.
macro_rules! each {
    ($template:expr, |$simd:ident, $i:ident| $value:expr) => {{
        let $simd = B::token();
        let mut result = $template;
        for $i in 0..K {
            result.0[$i] = $value;
        }
        result
    }};
}

macro_rules! operator {
    ($trait:ident, $method:ident, $instruction:ident) => {
        impl<B: Backend, const K: usize> $trait for Lanes<B, K> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each!(self, |simd, i| simd.$instruction(self.0[i], other.0[i]))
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
        Self([B::token().splat_f64s(value); K], [])
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.lanes().iter().fold(true, |all, &x| all & (x == 0.0))
    }

    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        each!(self, |simd, i| simd.mul_add_e_f64s(a.0[i], b.0[i], self.0[i]))
    }

    #[inline(always)]
    fn minus_product(self, a: Self, b: Self) -> Self {
        each!(self, |simd, i| simd.negate_mul_add_e_f64s(a.0[i], b.0[i], self.0[i]))
    }
}

impl<B: Backend, const K: usize> Lanes<B, K> {
    #[inline(always)]
    fn bits(self, register: usize) -> B::u64s {
        bytemuck::cast(self.0[register])
    }
}

impl<B: Backend, const K: usize> Bits for Lanes<B, K> {
    #[inline(always)]
    fn with_bits(bits: u64) -> Self {
        Self::of(f64::from_bits(bits))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        each!(self, |simd, i| simd.and_f64s(self.0[i], other.0[i]))
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        each!(self, |simd, i| simd.or_f64s(self.0[i], other.0[i]))
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        each!(self, |simd, i| simd.xor_f64s(self.0[i], other.0[i]))
    }

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        each!(self, |simd, i| bytemuck::cast(simd.add_u64s(self.bits(i), other.bits(i))))
    }

    #[inline(always)]
    fn shift_left(self, count: u32) -> Self {
        each!(self, |_simd, i| bytemuck::cast(B::shift_left(self.bits(i), count)))
    }

    #[inline(always)]
    fn shift_right(self, count: u32) -> Self {
        each!(self, |_simd, i| bytemuck::cast(B::shift_right(self.bits(i), count)))
    }
}

impl<B: Backend, const K: usize> Real for Lanes<B, K> {
    const LANES: usize = K * B::F64_LANES;
    const FUSED: bool = B::FUSED;

    #[inline(always)]
    fn enter<T>(work: impl FnOnce() -> T) -> T {
        struct Work<F>(F);
        impl<T, F: FnOnce() -> T> pulp::WithSimd for Work<F> {
            type Output = T;

            #[inline(always)]
            fn with_simd<S: Simd>(self, _: S) -> T {
                self.0()
            }
        }
        B::token().vectorize(Work(work))
    }

    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        bytemuck::cast_slice(&self.0)
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f64] {
        bytemuck::cast_slice_mut(&mut self.0)
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        each!(self, |simd, i| simd.sqrt_f64s(self.0[i]))
    }

    #[inline(always)]
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
        each!(self, |simd, i| {
            let less = simd.less_than_f64s(self.0[i], bound.0[i]);
            simd.select_f64s(less, then.0[i], otherwise.0[i])
        })
    }
}

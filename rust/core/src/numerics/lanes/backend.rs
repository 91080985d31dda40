//! What each instruction set must supply beyond the operations of `pulp`.

use pulp::Simd;

/// An instruction set of `pulp`, with the few things that [`Simd`] lacks.
pub(super) trait Backend: Simd {
    /// A type aligned as a register is, so that no load straddles two cache lines.
    type Alignment: Copy + Send + Sync;

    /// Whether a multiplication and an addition together round once.
    const FUSED: bool;

    /// The value through which `pulp` gives access to the instructions.
    fn token() -> Self;

    /// Shifts the bits of each lane to the left, filling with zeros.
    fn shift_left(bits: Self::u64s, count: u32) -> Self::u64s;

    /// Shifts the bits of each lane to the right, filling with zeros.
    fn shift_right(bits: Self::u64s, count: u32) -> Self::u64s;
}

/// This backend works on plain doubles, which the compiler packs into the baseline's registers
/// (SSE2 or NEON).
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

/// Implements [`Backend`] for an x86 token, given its register type and its two shift methods.
macro_rules! x86_backend {
    ($token:ident, $register:ident, $shift_left:ident, $shift_right:ident) => {
        #[cfg(target_arch = "x86_64")]
        impl Backend for pulp::x86::$token {
            type Alignment = std::arch::x86_64::$register;
            const FUSED: bool = true;

            #[inline(always)]
            fn token() -> Self {
                // SAFETY: only `Lanes` calls this. It is private to `lanes`, and is instantiated
                // only by `InstructionSet::run`, whose level comes from `available`, which has
                // checked the CPU.
                unsafe { Self::new_unchecked() }
            }

            #[inline(always)]
            fn shift_left(bits: Self::u64s, count: u32) -> Self::u64s {
                Self::token().$shift_left(bits, Self::token().splat_u64s(count.into()))
            }

            #[inline(always)]
            fn shift_right(bits: Self::u64s, count: u32) -> Self::u64s {
                Self::token().$shift_right(bits, Self::token().splat_u64s(count.into()))
            }
        }
    };
}
x86_backend!(V3, __m256d, shl_dyn_u64x4, shr_dyn_u64x4);
x86_backend!(V4, __m512d, shl_dyn_u64x8, shr_dyn_u64x8);

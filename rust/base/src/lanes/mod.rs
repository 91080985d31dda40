//! SIMD lanes, and the choice of instruction set at run time.
//!
//! A kernel is written once, generic over [`Real`], as a [`LaneJob`]. [`InstructionSet::run`] then
//! calls it with the lane type that suits the CPU. Nothing else can name those types, so no code
//! runs instructions that the CPU lacks.

#[cfg(any(test, feature = "portable", not(target_arch = "x86_64")))]
mod portable;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

use super::real::Real;

/// An instruction set that this CPU supports.
///
/// # Examples
///
/// ```
/// use timegrain_base::InstructionSet;
///
/// let names: Vec<&str> = InstructionSet::available().map(InstructionSet::name).collect();
/// assert_eq!(names.first(), Some(&"scalar"));
/// assert_eq!(names.last(), Some(&InstructionSet::fastest().name()));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct InstructionSet {
    /// This is private, which keeps callers from naming a set that the CPU lacks.
    level: Level,
}

/// The instruction sets that the kernels are compiled for, slowest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Level {
    /// One double at a time.
    Scalar,
    /// Four doubles in the baseline's registers. On x86-64 it is built only to be tested, since
    /// nearly every such CPU has AVX2.
    #[cfg(any(test, feature = "portable", not(target_arch = "x86_64")))]
    Portable,
    /// Registers of four doubles, with fused multiply-add.
    #[cfg(target_arch = "x86_64")]
    Avx2,
    /// Registers of eight doubles, with fused multiply-add.
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

/// Work that can run at any lane width.
pub trait LaneJob {
    /// What the work returns, whatever the lane width.
    type Output;

    /// Does the work with `V` as the lane type.
    fn run<V: Real>(self) -> Self::Output;
}

impl InstructionSet {
    /// The set that works on one value at a time, which every CPU supports.
    pub const SCALAR: Self = Self { level: Level::Scalar };

    /// The instruction sets that this CPU supports, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let levels = [
            Some(Level::Scalar),
            #[cfg(any(test, feature = "portable", not(target_arch = "x86_64")))]
            Some(Level::Portable),
            #[cfg(target_arch = "x86_64")]
            x86::Avx2::is_available().then_some(Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            x86::Avx512::is_available().then_some(Level::Avx512),
        ];
        levels.into_iter().flatten().map(|level| Self { level })
    }

    /// The fastest instruction set that this CPU supports.
    pub fn fastest() -> Self {
        Self::available().last().unwrap_or(Self::SCALAR)
    }

    /// The set's name: `scalar`, `portable`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        match self.level {
            Level::Scalar => "scalar",
            #[cfg(any(test, feature = "portable", not(target_arch = "x86_64")))]
            Level::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => "avx512",
        }
    }

    /// The number of lanes of this instruction set's lane type.
    pub fn n_lanes(self) -> usize {
        struct CountLanes;

        impl LaneJob for CountLanes {
            type Output = usize;

            fn run<V: Real>(self) -> usize {
                V::LANES
            }
        }

        self.run(CountLanes)
    }

    /// Runs `job` with this instruction set's lane type.
    ///
    /// The AVX types span two registers, because the recursions are bound by latency, which a
    /// second independent chain of operations hides.
    pub fn run<J: LaneJob>(self, job: J) -> J::Output {
        match self.level {
            Level::Scalar => job.run::<f64>(),
            #[cfg(any(test, feature = "portable", not(target_arch = "x86_64")))]
            Level::Portable => job.run::<portable::Portable>(),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => job.run::<x86::Avx2>(),
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => job.run::<x86::Avx512>(),
        }
    }

    /// Runs `work` compiled for this instruction set. Write it as [`crate::autovectorized!`].
    #[inline(always)]
    pub fn autovectorized<T>(self, work: impl FnOnce() -> T) -> T {
        self.run(Autovectorized { work })
    }
}

/// A job on plain doubles, which uses the lane type only to enable its instructions.
struct Autovectorized<F> {
    work: F,
}

impl<T, F: FnOnce() -> T> LaneJob for Autovectorized<F> {
    type Output = T;

    #[inline(always)]
    fn run<V: Real>(self) -> T {
        V::enter(self.work)
    }
}

/// Evaluates `$body` compiled for the [`InstructionSet`] `$instructions`, so that the compiler can
/// vectorise its loops over plain doubles.
#[macro_export]
macro_rules! autovectorized {
    ($instructions:expr, $body:expr) => {
        $instructions.autovectorized(
            #[inline(always)]
            || $body,
        )
    };
}

/// Compiles functions that are generic over lanes in this crate, for every instruction set.
///
/// A generic function is compiled in the crate that first gives it a concrete type. Left to itself,
/// a kernel would therefore be compiled in each crate that calls it, and again after every edit
/// there. But the compiler links to a function that is never inlined, as the body of a
/// [`crate::vectorized!`] is, if a lower crate has already compiled it.
///
/// So each crate lists here the generic functions that the crates above it call. What those call in
/// turn need not be listed. A missing entry changes no result, and only slows the build.
///
/// # Examples
///
/// ```
/// use timegrain_base::real::Real;
/// use timegrain_base::{compile_kernels, vectorized};
///
/// pub fn hypotenuse<V: Real>(a: V, b: V) -> V {
///     vectorized!(V, (a * a).plus_product(b, b).sqrt())
/// }
///
/// compile_kernels!(V: hypotenuse::<V>);
///
/// assert_eq!(hypotenuse(3.0, 4.0), 5.0);
/// ```
#[macro_export]
macro_rules! compile_kernels {
    ($real:ident: $($kernel:expr),+ $(,)?) => {
        const _: () = {
            struct Kernels;

            impl $crate::lanes::LaneJob for Kernels {
                type Output = ();

                fn run<$real: $crate::real::Real>(self) {
                    $(std::hint::black_box($kernel as *const ());)+
                }
            }

            // Nothing calls this. To take a function's address is enough to have it compiled.
            #[used]
            static KERNELS: fn($crate::InstructionSet) = |instructions| instructions.run(Kernels);
        };
    };
}

//! General numerical tools that know nothing of time series.
//!
//! - Arithmetic on one value or in SIMD lanes: [`extended`], [`elementary`].
//! - Vectors and matrices: [`linear`].
//! - Polynomials: [`polynomial`], [`spectral_factor`].
//! - Minimisation: [`optimize`], [`multistart`], [`curvature`].
//! - Probability and statistics: [`random`], [`distribution`], [`special`], [`scale`],
//!   [`robust`], [`markov_chain`].

mod compiled;
pub mod curvature;
pub mod distribution;
pub mod elementary;
pub mod extended;
pub mod linear;
pub mod markov_chain;
pub mod multistart;
pub mod optimize;
pub mod polynomial;
pub mod random;
pub mod robust;
pub mod scale;
pub mod special;
pub mod spectral_factor;

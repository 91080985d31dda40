//! General numerical tools that know nothing of time series.
//!
//! - Arithmetic on one value or in SIMD lanes: [`real`], [`lanes`], [`extended`], [`elementary`].
//! - Vectors and matrices: [`linear`], [`sliding`], [`fourier`].
//! - Polynomials: [`polynomial`], [`factor`].
//! - Minimisation: [`optimize`], [`race`], [`curvature`].
//! - Probability and statistics: [`random`], [`distribution`], [`special`], [`scale`].

pub mod curvature;
pub mod distribution;
pub mod elementary;
pub mod extended;
pub mod factor;
pub mod fourier;
pub mod lanes;
pub mod linear;
pub mod optimize;
pub mod polynomial;
pub mod race;
pub mod random;
pub mod real;
pub mod scale;
pub mod sliding;
pub mod special;

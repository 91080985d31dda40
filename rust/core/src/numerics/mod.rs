//! General numerical tools that know nothing of time series.

pub mod curvature;
pub mod distribution;
pub mod elementary;
pub mod extended;
pub mod factor;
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

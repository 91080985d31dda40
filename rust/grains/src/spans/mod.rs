//! Models in which the span between two observations is random (Jordà and Marcellino).
//!
//! [`fit_intensity`] models spans that are observed. [`fit_switching`] infers spans that are
//! hidden, from the autoregression that they sample.

mod intensity;
mod intensity_fit;
mod kim;
mod switching;
mod switching_fit;

pub use intensity::{Intensity, SpanForecast};
pub use intensity_fit::{IntensityFit, fit_intensity};
pub use switching::Switching;
pub use switching_fit::{SwitchingFit, fit_switching};

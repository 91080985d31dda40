//! Models of spans that are random: observed ones, and hidden ones (Jordà and Marcellino).

mod intensity;
mod kim;
mod switching;

pub use intensity::{Intensity, IntensityFit, SpanForecast, fit_intensity};
pub use switching::{Switching, SwitchingFit, fit_switching};

//! The numerics of timegrain: ARIMA models across time grains, and tests for changes in level
//! and variance that are calibrated by simulation.
//!
//! Slices go in; structs and one [`Error`] come out. Series must be finite unless a function
//! says otherwise.

pub mod arima;
pub mod buys_ballot;
pub mod diagnostics;
pub mod disaggregation;
mod error;
mod interruption;
pub mod monitor;
pub mod montecarlo;
mod numerics;
pub mod panel;
mod runtime;
pub mod series;
pub mod shifts;
pub mod spans;
pub mod spectral;
mod statespace;
pub mod tsa;

pub use error::{Error, Result};
pub use numerics::lanes::InstructionSet;
pub use runtime::Runtime;

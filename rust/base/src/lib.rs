//! What every other crate of timegrain stands on: the one [`Error`], the [`Runtime`] that grants
//! threads and can interrupt, and the arithmetic in SIMD lanes that kernels are written in.
//!
//! In all the crates, slices go in, and structs or an [`Error`] come out. Series must be finite
//! unless a function says otherwise. None of them knows of Python.

mod error;
pub mod interruption;
pub mod lanes;
pub mod memory;
mod outcomes;
pub mod real;
mod runtime;

pub use error::{Error, Result};
pub use lanes::InstructionSet;
pub use outcomes::Outcome;
pub use runtime::{Progress, Runtime};

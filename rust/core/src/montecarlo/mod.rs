//! Simulation: the one driver, and the null distributions and power of the tests.

mod driver;
mod sequential;
mod studies;
mod tails;

pub(crate) use driver::Experiment;
pub(crate) use driver::critical_value;
pub use driver::{Simulation, Verdict};
pub(crate) use sequential::sequential_pvalue;
pub use studies::{Study, bridge_sup};
pub(crate) use tails::Tails;

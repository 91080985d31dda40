//! Monte Carlo simulation: the one driver, the p-values that its draws give, and studies of the
//! tests' null distributions and power.

mod bridge;
mod driver;
mod sequential;
mod studies;
mod tails;
mod verdict;

pub use bridge::bridge_sup;
pub(crate) use driver::Experiment;
pub use driver::Simulation;
pub(crate) use sequential::sequential_pvalue;
pub use studies::Study;
pub(crate) use tails::Tails;
pub use verdict::Verdict;
pub(crate) use verdict::critical_value;

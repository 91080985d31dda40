//! Monte Carlo simulation: the one driver, and the p-values that its draws give.
//!
//! An [`Experiment`] says how to simulate a statistic in each lane. A [`Simulation`] runs it across
//! threads, and a [`Verdict`] judges an observed statistic against the draws.

mod bridge;
mod compiled;
mod driver;
mod sequential;
mod tails;
mod verdict;

pub use bridge::bridge_sup;
pub use driver::{Experiment, Simulation, check_length};
pub use sequential::{Stopping, sequential_pvalue};
pub use tails::Tails;
pub use verdict::{Verdict, critical_value};

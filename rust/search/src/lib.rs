//! The search for all that happened in a series.
//!
//! [`find_shifts`] takes a series through these stages:
//!
//! 1. `stuck` finds the runs in which it repeats one value, and `remainder` takes its baseline out.
//! 2. `means` finds the spikes, the temporary changes, the steps and the bends, together with a
//!    model of the noise. Each is an `effect`, and pays a penalty from the `law` of its scan.
//! 3. `volatility` finds the changes in the variance of what is left.
//! 4. If either found something, the baseline is estimated again and both are repeated.
//! 5. `report` tells each event once, in the units of the series, and draws its phases.

mod effect;
mod find;
mod interval;
mod law;
mod means;
mod passes;
mod remainder;
mod report;
mod rivals;
mod shift;
mod significance;
mod splits;
mod stuck;
mod volatility;

pub use effect::{Effect, Shape};
pub use find::{Findings, Query, find_shifts};
pub use means::Estimate;
pub use report::Phase;
pub use shift::{Kind, Kinds, Shift};
pub use significance::{Significance, significance};

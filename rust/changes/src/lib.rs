//! Change points: whether a series changed, when, and by how much.
//!
//! | Module | Job |
//! |---|---|
//! | [`shifts`] | Tests for one change, and the search for several, in a whole series |
//! | [`monitor`] | Alarms on values as they arrive |
//! | [`panel`] | Tests and forecasts for many series at once |
//! | [`studies`] | The tests' null distributions and power, by simulation |

pub mod monitor;
pub mod panel;
pub mod shifts;
pub mod studies;

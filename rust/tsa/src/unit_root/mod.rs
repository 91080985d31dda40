//! The statistics of two tests about unit roots. The null hypothesis of Dickey and Fuller's is a
//! unit root, and that of the KPSS test is stationarity.

mod dickey_fuller;
mod kpss;

pub use dickey_fuller::{DickeyFuller, LagRule, dickey_fuller};
pub use kpss::{Kpss, kpss};

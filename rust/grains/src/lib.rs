//! Series across time grains.
//!
//! | Module | Question |
//! |---|---|
//! | [`disaggregation`] | What were the fine values behind these totals? |
//! | [`sharing`] | What falls in each month, if the weeks straddle the months? |
//! | [`spectral`] | Does the series look like white noise at this grain? |
//! | [`buys_ballot`] | What are its trend and its seasons, period by period? |
//! | [`spans`] | What if the time between its observations is random? |

pub mod buys_ballot;
pub mod disaggregation;
pub mod sharing;
pub mod spans;
pub mod spectral;

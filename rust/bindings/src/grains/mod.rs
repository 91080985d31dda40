//! Moving between grains.

pub mod buys_ballot;
pub mod data;
pub mod spans;
pub mod white_noise;

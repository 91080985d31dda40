//! The fine steps of each observation, and making them add up to it.

use std::ops::Range;

use timegrain_arima::smooth::WORK_PER_READING;
use timegrain_base::interruption::checkpoint;
use timegrain_statespace::Reading;

/// Returns the range of each observation's fine steps.
pub(super) fn observation_blocks(readings: &[Reading]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    readings.chunk_by(|_, next| !next.starts_observation).map(move |block| {
        checkpoint(WORK_PER_READING * block.len());
        let start = end;
        end += block.len();
        start..end
    })
}

/// Corrects the fine values for the rounding by which they miss each observation.
pub(super) fn restore_totals(values: &mut [f64], readings: &[Reading]) {
    for block in observation_blocks(readings) {
        let observation = readings[block.end - 1].value;
        if !observation.is_nan() {
            restore_total(&mut values[block.clone()], &readings[block], observation);
        }
    }
}

/// Shares what one observation's steps miss of it among them, in proportion to their size, so
/// that a value of zero stays zero unless all are.
fn restore_total(values: &mut [f64], readings: &[Reading], observation: f64) {
    let terms = values.iter().zip(readings).map(|(value, reading)| value * reading.weight);
    let shortfall = observation - terms.clone().sum::<f64>();
    let total_size: f64 = terms.map(f64::abs).sum();
    let total_weight: f64 = readings.iter().map(|reading| reading.weight).sum();
    // This holds for an observation of zero whose steps are positive only by rounding.
    let cancels_all = shortfall == -total_size;

    for (value, reading) in values.iter_mut().zip(readings) {
        if reading.weight > 0.0 {
            *value += if cancels_all {
                -value.abs()
            } else if total_size > 0.0 {
                shortfall * (value.abs() / total_size)
            } else {
                shortfall / total_weight
            };
        }
    }
}

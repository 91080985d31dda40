//! The search for two opposite steps close together, which hide from a scan for one.

use std::ops::Range;

use timegrain_numerics::linear::dot;
use timegrain_series::Shape;

use crate::shifts::scan::{ExactScan, UNIDENTIFIED};

/// The fall in the sum of squares from the best pair of opposite steps, and their positions,
/// for the series last scanned.
///
/// A plateau's information is taken to depend on its length alone, as it does inside a long and
/// evenly spaced series. Lengths grow by a quarter, so the search is O(n log n).
pub(super) fn plateau(scan: &mut ExactScan<f64>, positions: Range<usize>) -> (f64, [usize; 2]) {
    let (design, mut sums) = (scan.trials.design, vec![0.0]);
    sums.extend(scan.trials.pulse_scores.iter().scan(0.0, |sum, pulse| {
        *sum += pulse;
        Some(*sum)
    }));
    let [mut rise, mut fall] = [(); 2].map(|()| vec![0.0; design.layout.column_length()]);
    let (mut best, mut errors, mut length) =
        ((0.0, [positions.start; 2]), vec![0.0; design.n_innovations], 2);
    while 2 * length < positions.len() {
        let middle = positions.start + (positions.len() - length) / 2;
        design.layout.shape(Shape::Step, middle as f64, &mut rise);
        design.layout.shape(Shape::Step, (middle + length) as f64, &mut fall);
        rise.iter_mut().zip(&fall).for_each(|(rise, fall)| *rise -= fall);
        scan.regression.filter.whiten(&rise, &mut errors);
        let information =
            dot::<f64, f64>(&errors, &errors) * (1.0 - length as f64 / sums.len() as f64);
        let open = |k: usize| scan.trials.information[k] < 0.5 * UNIDENTIFIED;
        for start in (positions.start..positions.end - length).filter(|_| information > 1e-9) {
            let gain = (sums[start + length] - sums[start]).powi(2) / information;
            if gain > best.0 && open(start) && open(start + length) {
                best = (gain, [start, start + length]);
            }
        }
        length += length.div_ceil(4);
    }
    best
}

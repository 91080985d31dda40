//! Linear filters: the three that extract business cycles, moving sums, and recursions.

use std::f64::consts::{PI, TAU};

use timegrain_base::{Result, Runtime, autovectorized};

use super::scaling::require_finite;
use crate::sliding::slide;

/// The Hodrick-Prescott factors have converged once three rows agree to this relative precision.
const CONVERGENCE_TOLERANCE: f64 = 1e-15;
/// Room is reserved for this many rows of those factors. More are added if they converge slowly.
const RESERVED_ROWS: usize = 512;
/// Sines are found by repeated rotation, which drifts, so they are computed afresh this often.
const ROTATIONS_PER_RESTART: usize = 256;
/// A recursion allows an interruption after about this many multiplications.
const WORK_PER_CHECK: usize = 1 << 20;

/// The two parts into which a filter splits a series.
#[derive(Debug, Clone)]
pub struct Decomposition {
    /// The part that the filter passes.
    pub cycle: Vec<f64>,
    /// The rest.
    pub trend: Vec<f64>,
}

/// The periods that a band-pass filter passes, in observations.
#[derive(Debug, Clone, Copy)]
pub struct Band {
    /// Faster cycles than this are stopped.
    pub shortest_period: f64,
    /// Slower cycles than this are stopped.
    pub longest_period: f64,
}

/// The cycle and the trend of Hodrick and Prescott, for the penalty λ = `smoothing`.
///
/// With `K` the second difference, the cycle is `Kᵀ (I / λ + K Kᵀ)⁻¹ K x`. That matrix has five
/// constant diagonals, so the rows of its factors converge, and only the first few are stored.
///
/// # Errors
///
/// It fails if the data or the results are not finite.
///
/// # Examples
///
/// ```
/// use timegrain_base::Runtime;
/// use timegrain_tsa::filters::{Decomposition, hodrick_prescott};
///
/// let line = [1.0, 2.0, 3.0, 4.0, 5.0];
/// let Decomposition { cycle, trend } = hodrick_prescott(&line, 1600.0, &Runtime::single())?;
/// assert_eq!(cycle, [0.0; 5]);
/// assert_eq!(trend, line);
/// # Ok::<(), timegrain_base::Error>(())
/// ```
pub fn hodrick_prescott(x: &[f64], smoothing: f64, runtime: &Runtime) -> Result<Decomposition> {
    let mut cycle = vec![0.0; x.len()];
    // Each row of K Kᵀ is 1, -4, 6, -4, 1.
    let diagonal = 6.0 + 1.0 / smoothing;
    if x.len() > 2 && diagonal.is_finite() {
        let factors = substitute_forward(x, diagonal, &mut cycle);
        substitute_backward(&factors, &mut cycle);
    }
    autovectorized!(runtime.instructions, {
        let mut trend = x.to_vec();
        subtract(&mut trend, &cycle);
        Ok(Decomposition { cycle, trend: require_finite(trend)? })
    })
}

/// One row of `D Lᵀ`, where the Hodrick-Prescott matrix is `L D Lᵀ`.
#[derive(Clone, Copy, Default)]
struct FactorRow {
    /// The reciprocal of the entry of D. It is also the entry of L two places below the diagonal.
    inverse_pivot: f64,
    /// The entry of L just below the diagonal.
    subdiagonal: f64,
}

impl FactorRow {
    /// Whether this row equals the two before it, up to rounding.
    fn repeats(self, previous: Self, second_previous: Self) -> bool {
        let agree = |new: f64, old: f64, older: f64| {
            (new - older).abs() + (new - old).abs() < CONVERGENCE_TOLERANCE * new.abs()
        };
        agree(self.inverse_pivot, previous.inverse_pivot, second_previous.inverse_pivot)
            && agree(self.subdiagonal, previous.subdiagonal, second_previous.subdiagonal)
    }
}

/// Factors the matrix and writes `L⁻¹ K x` into the start of `solution`. It returns the rows of
/// the factors up to the one that all later rows repeat.
fn substitute_forward(x: &[f64], diagonal: f64, solution: &mut [f64]) -> Vec<FactorRow> {
    let mut rows = Vec::with_capacity(x.len().min(RESERVED_ROWS));
    let mut row = FactorRow::default();
    let mut previous_row = FactorRow::default();
    let mut off_diagonal = 0.0;
    let mut latest = 0.0;
    let mut second_latest = 0.0;
    let mut substitute = |window: &[f64], row: FactorRow, previous_row: FactorRow| {
        let second_difference = (window[0] - window[1]) - (window[1] - window[2]);
        let value = second_difference
            - previous_row.inverse_pivot * second_latest
            - row.subdiagonal * latest;
        second_latest = latest;
        latest = value;
        value
    };
    for (entry, window) in solution.iter_mut().zip(x.windows(3)) {
        *entry = substitute(window, row, previous_row);
        let pivot = diagonal - previous_row.inverse_pivot - off_diagonal * row.subdiagonal;
        let inverse_pivot = 1.0 / pivot;
        off_diagonal = -4.0 - row.subdiagonal;
        let next_row = FactorRow { inverse_pivot, subdiagonal: off_diagonal * inverse_pivot };
        let has_converged = next_row.repeats(row, previous_row);
        previous_row = row;
        row = next_row;
        rows.push(row);
        if has_converged {
            break;
        }
    }
    // The rest has a loop of its own, which calls nothing and so keeps its values in registers.
    for (entry, window) in solution[rows.len()..].iter_mut().zip(x[rows.len()..].windows(3)) {
        *entry = substitute(window, row, previous_row);
    }
    rows
}

/// Multiplies the result of [`substitute_forward`] by `Kᵀ (D Lᵀ)⁻¹` in place, giving the cycle.
fn substitute_backward(rows: &[FactorRow], cycle: &mut [f64]) {
    let limit_row = rows[rows.len() - 1];
    let mut latest = 0.0;
    let mut second_latest = 0.0;
    for t in (0..cycle.len() - 2).rev() {
        let row = rows.get(t).copied().unwrap_or(limit_row);
        let value = row.inverse_pivot * (cycle[t] - second_latest) - row.subdiagonal * latest;
        cycle[t + 2] = (value - latest) - (latest - second_latest);
        second_latest = latest;
        latest = value;
    }
    cycle[0] = latest;
    cycle[1] = second_latest - 2.0 * latest;
}

/// The sine and the cosine of a frequency times each lag in turn.
struct Oscillator {
    frequency: f64,
    step_sine: f64,
    step_cosine: f64,
    sine: f64,
    cosine: f64,
}

impl Oscillator {
    /// An oscillator at lag 0.
    fn new(period: f64) -> Self {
        let frequency = TAU / period;
        let (step_sine, step_cosine) = frequency.sin_cos();
        Self { frequency, step_sine, step_cosine, sine: 0.0, cosine: 1.0 }
    }

    /// Moves on to `lag`, which must be the next one.
    #[inline(always)]
    fn advance_to(&mut self, lag: usize) {
        if lag.is_multiple_of(ROTATIONS_PER_RESTART) {
            (self.sine, self.cosine) = (self.frequency * lag as f64).sin_cos();
        } else {
            let sine = self.sine * self.step_cosine + self.cosine * self.step_sine;
            self.cosine = self.cosine * self.step_cosine - self.sine * self.step_sine;
            self.sine = sine;
        }
    }
}

/// The weights of the ideal filter that passes this band, at the lags from `-max_lag` to `max_lag`.
fn ideal_band_pass(band: Band, max_lag: usize) -> Vec<f64> {
    let mut fast = Oscillator::new(band.shortest_period);
    let mut slow = Oscillator::new(band.longest_period);
    let central_weight = (fast.frequency - slow.frequency) / PI;
    let mut weights = vec![central_weight; 2 * max_lag + 1];
    for lag in 1..=max_lag {
        fast.advance_to(lag);
        slow.advance_to(lag);
        let weight = (fast.sine - slow.sine) / (PI * lag as f64);
        weights[max_lag + lag] = weight;
        weights[max_lag - lag] = weight;
    }
    weights
}

/// The cycle of Baxter and King, which lacks `max_lag` values at each end.
///
/// The ideal weights are cut off beyond `max_lag`, and shifted to add up to zero.
///
/// # Errors
///
/// It fails if the data or the results are not finite.
pub fn baxter_king(x: &[f64], band: Band, max_lag: usize, runtime: &Runtime) -> Result<Vec<f64>> {
    let mut weights = ideal_band_pass(band, max_lag);
    let mean_weight = weights.iter().sum::<f64>() / weights.len() as f64;
    for weight in &mut weights {
        *weight -= mean_weight;
    }
    moving_sum(x, &weights, runtime)
}

/// The cycle and the trend of Christiano and Fitzgerald.
///
/// The ideal filter is applied to the series as continued by its first and its last value. With
/// `drift`, the slope of the line through those two values is removed first.
///
/// # Errors
///
/// It fails if the data or the results are not finite.
pub fn christiano_fitzgerald(
    x: &[f64],
    band: Band,
    drift: bool,
    runtime: &Runtime,
) -> Result<Decomposition> {
    let last = x.len() - 1;
    let slope = if drift { (x[last] - x[0]) / last as f64 } else { 0.0 };
    let mut trend: Vec<f64> =
        x.iter().enumerate().map(|(t, value)| value - slope * t as f64).collect();

    // The weights add up to zero, so measuring from the first value disposes of the past.
    let deviations: Vec<f64> = trend[..last].iter().map(|value| value - x[0]).collect();
    let weights = ideal_band_pass(band, last);
    // This runs from the last position to the first.
    let mut cycle = slide(&weights, &deviations, last + 1, runtime.instructions);
    // The last value stands for the whole future, so it takes the sum of all the further weights.
    let last_deviation = trend[last] - x[0];
    let mut future_weight = 0.5 * weights[last];
    for (value, weight) in cycle.iter_mut().zip(&weights[last..]) {
        *value += last_deviation * future_weight;
        future_weight -= weight;
    }
    cycle.reverse();
    subtract(&mut trend, &cycle);
    Ok(Decomposition { cycle, trend: require_finite(trend)? })
}

#[inline(always)]
fn subtract(values: &mut [f64], amounts: &[f64]) {
    for (value, amount) in values.iter_mut().zip(amounts) {
        *value -= amount;
    }
}

/// `Σ weights[j] x[t + j]`, for each t at which the window lies within the series.
///
/// # Errors
///
/// It fails if the data or the results are not finite.
pub fn moving_sum(x: &[f64], weights: &[f64], runtime: &Runtime) -> Result<Vec<f64>> {
    let n_windows = (x.len() + 1).saturating_sub(weights.len());
    let sums = slide(x, weights, n_windows, runtime.instructions);
    autovectorized!(runtime.instructions, require_finite(sums))
}

/// Runs a vector autoregression in place: it adds `Σ coefficients[j] y[t - 1 - j]` to each row
/// `y[t]` of `values` in turn.
///
/// A row has `width` values, and those before `first_row` are left as they are. Each coefficient
/// is a square matrix stored by rows. The rows before the first count as zeros.
///
/// # Errors
///
/// It fails if the data or the results are not finite.
pub fn recursive_filter(
    mut values: Vec<f64>,
    coefficients: &[f64],
    width: usize,
    first_row: usize,
    runtime: &Runtime,
) -> Result<Vec<f64>> {
    let rows_per_check = WORK_PER_CHECK / coefficients.len().max(1) + 1;
    for t in first_row..values.len() / width {
        if t % rows_per_check == 0 {
            runtime.check()?;
        }
        let (past, current) = values.split_at_mut(t * width);
        for (matrix, lagged) in coefficients.chunks(width * width).zip(past.rchunks(width)) {
            for (value, matrix_row) in current.iter_mut().zip(matrix.chunks(width)) {
                *value += matrix_row.iter().zip(lagged).map(|(a, y)| a * y).sum::<f64>();
            }
        }
    }
    require_finite(values)
}

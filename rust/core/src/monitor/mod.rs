//! Watching a series, one value at a time, for the moment that its model stops describing it.

mod charts;
mod stream;
mod threshold;

pub use charts::{Baseline, CHARTS, Watch};
use charts::{DELAY, advance};
use stream::Stream;
use threshold::{Rehearsal, more_persistent};

use crate::arima::noise::prepare;
use crate::arima::{Arima, Request, Specification, State};
use crate::error::require;
use crate::montecarlo::Tails;
use crate::series::{Grain, Observed};
use crate::shifts::form::choose_steady_form;
use crate::shifts::{Calibration, Kind};
use crate::{Error, Result, Runtime};

/// A change is dated among so many of the latest errors.
pub const WINDOW: usize = 256;
/// After an alarm, so many errors go to learning the new regime.
const RELEARNING: f64 = 50.0;
/// Values that the history needs beyond one for each coefficient.
const SPARE_VALUES: usize = 15;
/// A shift in level can fit a short stretch more closely than a variance can, by about this.
const LEVEL_HANDICAP: f64 = 2.0;

/// What stays fixed.
#[derive(Debug, Clone)]
pub struct Rule {
    /// At the fine grain.
    pub model: Arima,
    pub grain: Grain,
    pub watch: Watch,
    /// For the sums, and for one standardised error.
    pub thresholds: (f64, f64),
}

/// What changes with each value, besides the filter's state.
#[derive(Debug, Clone)]
pub struct Memory {
    /// The position of the next value, and the first since the baseline was last learnt afresh.
    pub position: usize,
    pub since: usize,
    /// The errors that the baseline needs before an alarm can be raised.
    pub needed: f64,
    pub baseline: Baseline,
    pub sums: [f64; CHARTS],
    /// The error at each position, modulo the window.
    pub recent: [f64; WINDOW],
}

impl Memory {
    #[inline(always)]
    fn learn(&mut self, position: usize) {
        let error = self.recent[position % WINDOW];
        if !error.is_nan() {
            self.baseline.add(error, 1.0);
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Alarm {
    pub kind: Kind,
    pub index: usize,
    pub detected_at: usize,
    /// In the units of the data; for variance, the standard deviation after over before.
    pub magnitude: f64,
}

pub struct Monitor {
    pub rule: Rule,
    pub memory: Memory,
    stream: Stream,
    /// What a unit step adds to the standardised errors from its start.
    signature: Vec<f64>,
}

impl Monitor {
    /// Fits the history, and sets the threshold for `horizon` further values.
    pub fn new(
        history: &Observed,
        request: &Request,
        watch: Watch,
        horizon: usize,
        calibration: Calibration,
        runtime: &Runtime,
    ) -> Result<Self> {
        let uneven = || Error::Input("span must be one integer, the same for all values".into());
        let grain = history.timing.common_grain().ok_or_else(uneven)?;
        let choose = |request: &_| choose_steady_form(history, request, runtime);
        let specification = Specification::Request(*request);
        let (sample, noise) =
            prepare(history, &specification, false, SPARE_VALUES, choose, runtime)?;
        let (filtered, state) = noise.model.update(None, history, &[], runtime)?;
        let errors: Vec<f64> =
            filtered.standardized().into_iter().filter(|e| !e.is_nan()).collect();
        let feared = more_persistent(&noise, errors.len());
        let thresholds = Rehearsal {
            design: &sample.design,
            noise: &feared,
            grain,
            observed: feared.model.aggregate(grain)?.arma(),
            tails: Tails::plausible(&errors),
            watch,
            horizon,
            limit: None,
        }
        .thresholds(calibration, runtime)?;
        let mut baseline = Baseline::empty();
        errors.iter().for_each(|&error| baseline.add(error, 1.0));
        // The coefficients were fitted to these errors, and will do worse on new ones.
        let count = noise.model.order().size() as f64;
        baseline.squares *= (baseline.count + count) / (baseline.count - count);
        let (position, sums, recent) = (history.values.len(), [0.0; CHARTS], [0.0; WINDOW]);
        let memory = Memory { position, since: position, needed: 0.0, baseline, sums, recent };
        Self::resume(Rule { model: noise.model, grain, watch, thresholds }, memory, state, runtime)
    }

    pub fn resume(rule: Rule, memory: Memory, state: State, runtime: &Runtime) -> Result<Self> {
        let observed = rule.model.aggregate(rule.grain)?;
        let (mut signature, mut total) = (observed.pi_weights(WINDOW)?, 0.0);
        for weight in &mut signature {
            total += *weight;
            *weight = total / observed.sigma2.sqrt();
        }
        let stream = Stream::new(&rule.model, rule.grain, state, runtime)?;
        require!(memory.since <= memory.position, "the state does not belong to a monitor");
        Ok(Self { rule, memory, stream, signature })
    }

    pub fn state(&self) -> State {
        let (mean, covariance) = (self.stream.state.clone(), self.stream.kalman.covariance.clone());
        State { mean, covariance, unknowns: Vec::new() }
    }

    /// NaN is a gap. An error leaves the monitor as it was.
    #[inline]
    pub fn update(&mut self, value: f64) -> Result<Option<Alarm>> {
        let (error, memory) = (self.stream.pass(value)?, &mut self.memory);
        if memory.position >= memory.since + DELAY {
            memory.learn(memory.position - DELAY);
        }
        memory.recent[memory.position % WINDOW] = error;
        memory.position += 1;
        if error.is_nan() {
            return Ok(None);
        }
        let standardized = (error - memory.baseline.mean) / memory.baseline.deviation();
        if memory.baseline.count < memory.needed
            || memory.baseline.is_flat() && standardized.abs() < 1.0
        {
            memory.learn(memory.position - 1);
            memory.since = memory.position;
        } else if advance(&mut memory.sums, self.rule.watch, standardized) > self.rule.thresholds.0
            || standardized.abs() > self.rule.thresholds.1
        {
            return Ok(Some(self.raise()));
        }
        Ok(None)
    }

    /// The likeliest change that ends with the last error.
    #[cold]
    fn raise(&mut self) -> Alarm {
        let (memory, watch) = (&mut self.memory, self.rule.watch);
        let detected_at = memory.position - 1;
        (memory.since.max(memory.position.saturating_sub(DELAY))..detected_at)
            .for_each(|t| memory.learn(t));
        let first = memory.since.max(memory.position.saturating_sub(WINDOW));
        let errors: Vec<f64> =
            (first..memory.position).map(|t| memory.recent[t % WINDOW]).collect();
        let mut best = (
            f64::NEG_INFINITY,
            Alarm { kind: Kind::Level, index: detected_at, detected_at, magnitude: 0.0 },
        );
        for start in (0..errors.len()).rev().filter(|&start| !errors[start].is_nan()) {
            if start + 1 < errors.len() {
                memory.baseline.add(errors[start], -1.0);
            }
            let (mean, deviation) = (memory.baseline.mean, memory.baseline.deviation());
            let (mut score, mut information, mut squares, mut count) = (0.0, 0.0, 0.0, 0.0);
            for (error, weight) in
                errors[start..].iter().zip(&self.signature).filter(|(e, _)| !e.is_nan())
            {
                let (error, weight) = ((error - mean) / deviation, weight / self.signature[0]);
                (score, information) = (score + weight * error, information + weight * weight);
                (squares, count) = (squares + error * error, count + 1.0);
            }
            let (size, ratio) = (score / information, (squares / count).clamp(1e-300, 1e300));
            for (wanted, kind, gain, magnitude) in [
                (
                    watch.level,
                    Kind::Level,
                    score * size - LEVEL_HANDICAP,
                    size * deviation / self.signature[0],
                ),
                // A lone error near zero says little of the variance, however small it is.
                (
                    watch.variance,
                    Kind::Variance,
                    count * (ratio - 1.0 - (ratio + 0.1 / count).ln()),
                    ratio.sqrt(),
                ),
            ] {
                if wanted && gain > best.0 {
                    best = (gain, Alarm { kind, index: first + start, detected_at, magnitude });
                }
            }
        }
        (memory.baseline, memory.sums) = (Baseline::empty(), [0.0; CHARTS]);
        (memory.needed, memory.since) = (RELEARNING, memory.position);
        best.1
    }
}

//! The same work on each of many series, spread over threads. One that fails harms no other.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::arima::{Prediction, Request, Specification, fit};
use crate::montecarlo::{Simulation, sequential_pvalue};
use crate::series::{Observed, Timing};
use crate::shifts::{
    Calibration, Change, LevelMethod, Shift, VarianceMethod, level_shift, variance_shift,
};
use crate::{Error, Result, Runtime};

pub struct Panel<'a> {
    /// The series end to end, with NaN for gaps, and where each starts and the last ends.
    pub values: &'a [f64],
    pub bounds: &'a [usize],
    /// Each one's season, in fine steps. It replaces the request's.
    pub periods: &'a [usize],
    pub timing: Timing,
}

#[derive(Debug, Clone, Copy)]
pub struct Finding {
    pub statistic: f64,
    pub pvalue: f64,
    pub change: Change,
}

/// Each series' result, or why it has none.
pub type Outcomes<T> = Vec<std::result::Result<T, String>>;

impl Panel<'_> {
    fn each<T: Send>(
        &self,
        runtime: &Runtime,
        work: impl Fn(&Observed, usize, &Runtime) -> Result<T> + Sync,
    ) -> Result<Outcomes<T>> {
        let (count, alone) =
            (self.periods.len(), Runtime { threads: 1, progress: &|_, _| (), ..*runtime });
        let mut outcomes: Outcomes<T> = (0..count).map(|_| Err(String::new())).collect();
        let run = |(i, outcome): (usize, &mut std::result::Result<T, String>)| {
            let values = &self.values[self.bounds[i]..self.bounds[i + 1]];
            let attempt = || {
                work(
                    &Observed::new(values, self.timing.clone(), Vec::new())?,
                    self.periods[i],
                    &alone,
                )
            };
            *outcome = catch_unwind(AssertUnwindSafe(attempt))
                .unwrap_or_else(|_| Err(Error::Input("internal error, please report it".into())))
                .map_err(|error| error.to_string());
            (runtime.progress)(1, count);
        };
        runtime.for_each(outcomes.iter_mut().enumerate(), 100 * self.values.len(), || run)?;
        runtime.check()?;
        Ok(outcomes)
    }

    /// The level test and the variance test, each if it is `wanted`. `trim` is the share of each
    /// end where no level shift is sought.
    pub fn scan(
        &self,
        specification: &Specification,
        wanted: [bool; 2],
        trim: f64,
        Simulation { reps, seed }: Simulation,
        runtime: &Runtime,
    ) -> Result<Outcomes<[Option<Finding>; 2]>> {
        self.each(runtime, |x, period, runtime| {
            let specification = match specification {
                Specification::Request(request) => {
                    Specification::Request(Request { period, ..*request })
                }
                model => model.clone(),
            };
            // With shared draws, the chance error of the simulation would not average out.
            let simulation = Simulation { reps, seed: fingerprint(x.values, seed) };
            let calibration = Calibration { alpha: 0.05, simulation, sequential: true };
            let margin = ((trim * x.values.len() as f64 - 1e-9).ceil() as usize).max(1);
            let positions = margin..(x.values.len() + 1).saturating_sub(margin);
            let level = || {
                level_shift(
                    x,
                    &specification,
                    LevelMethod::Profile,
                    positions,
                    calibration,
                    runtime,
                )
            };
            let variance = || {
                variance_shift(
                    x,
                    &specification,
                    None,
                    VarianceMethod::Robust,
                    calibration,
                    runtime,
                )
            };
            let finding = |Shift { statistic, change, draws, heavy_tails, .. }| Finding {
                statistic,
                pvalue: sequential_pvalue(statistic, &draws, heavy_tails),
                change,
            };
            Ok([
                wanted[0].then(level).transpose()?.map(finding),
                wanted[1].then(variance).transpose()?.map(finding),
            ])
        })
    }

    pub fn forecast(
        &self,
        request: &Request,
        steps: usize,
        runtime: &Runtime,
    ) -> Result<Outcomes<Prediction>> {
        self.each(runtime, |x, period, runtime| {
            let model = fit(x, &Request { period, ..*request }, runtime)?.model;
            let ((_, state), gaps) = (model.update(None, x, &[], runtime)?, vec![f64::NAN; steps]);
            let future = Observed::new(&gaps, self.timing.clone(), Vec::new())?;
            Ok(model.predict(Some(&state), &future, &[], runtime)?.0)
        })
    }
}

/// A seed that depends on the values, and on nothing else about the series.
fn fingerprint(values: &[f64], seed: u64) -> u64 {
    let present = values.iter().filter(|value| !value.is_nan());
    present.fold(seed, |mixed, value| {
        (mixed.rotate_left(26) ^ value.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}

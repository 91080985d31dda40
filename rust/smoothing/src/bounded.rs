//! Fitting a model whose every parameter has bounds of the caller's, which may also fix it.
//!
//! The parameters are alpha, beta, gamma and phi; then the first level and trend; and then the
//! seasonal effect of each of the first values.

use timegrain_base::lanes::LaneJob;
use timegrain_base::real::Real;
use timegrain_base::{Result, Runtime, require, vectorized};
use timegrain_numerics::elementary::{exp, ln};
use timegrain_numerics::multistart::evaluate_in_lanes;

use crate::fit::unit_of;
use crate::form::{Form, Kind};
use crate::marquardt::{Minimum, Parameter, Problem, Stopping, minimize};
use crate::recursion::{Gains, State, smooth};

/// The parameters before the seasonal effects.
const N_LEADING: usize = 6;
/// The position of the first level among the parameters. The gains lie before it.
const LEVEL: usize = 4;
/// The grid of starts, as shares of the ranges of alpha, beta and gamma.
const GRID: [&[f64]; 3] =
    [&[0.02, 0.1, 0.3, 0.55, 0.8, 0.97], &[0.02, 0.3, 0.8], &[0.02, 0.3, 0.8]];
/// A further start, which reaches the minima at which the trend or the season is all but fixed.
const STEADY_START: [f64; 3] = [0.25, 0.0, 0.0];
/// And one for the minima at which they follow the data as closely as they may.
const LIVELY_START: [f64; 3] = [0.6, 1.0, 1.0];
/// Longer series go without that start, which costs a quarter of the time. Such minima were seen in
/// series of under fifty values.
const LIVELY_LENGTH: usize = 500;
/// Each start descends this far, which is enough to tell which will end lowest.
const ROUGH: Stopping = Stopping { tolerance: 1e-4, max_rounds: 25 };
/// The lowest then descends this far.
const FINE: Stopping = Stopping { tolerance: 1e-11, max_rounds: 500 };
/// This many predictions are multiplied together for each logarithm.
const FACTORS_PER_LOGARITHM: usize = 8;

/// How the bounds of beta and gamma depend on alpha.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Coupling {
    /// They do not.
    None,
    /// Beta is also at most alpha, or gamma at most 1 - alpha.
    Capped,
    /// The bounds and the start are those of beta / alpha, or of gamma / (1 - alpha).
    Relative,
}

/// A model's form, with the start and the range of each parameter.
#[derive(Debug, Clone)]
pub struct Bounded {
    /// The components.
    pub form: Form,
    /// Each parameter, in the order that the module gives. Equal bounds fix it.
    pub parameters: Vec<Parameter>,
    /// Those of beta and of gamma.
    pub couplings: [Coupling; 2],
    /// Whether beta is Holt's own, which alpha multiplies to give the trend's gain.
    pub is_holts_beta: bool,
}

impl Bounded {
    /// Returns the parameters of greatest likelihood for values without gaps, and whether the
    /// search converged. With `searches_grid` it also starts from gains of its own.
    ///
    /// # Errors
    ///
    /// Fails if the parameters do not suit the form, if the likelihood is finite at no start, or if
    /// the runtime interrupts it.
    pub fn fit(
        &self,
        values: &[f64],
        searches_grid: bool,
        runtime: &Runtime,
    ) -> Result<(Vec<f64>, bool)> {
        require!(
            self.parameters.len() == N_LEADING + self.form.period
                && (self.form.period > 0) == self.form.season.is_some()
                && self
                    .parameters
                    .iter()
                    .all(|each| each.lower <= each.upper && each.start.is_finite()),
            "each parameter needs a finite start, and bounds that are in order"
        );
        let problem = Scaled::new(self, values);
        let mut starts = vec![problem.free.iter().map(|&i| problem.coordinates[i].start).collect()];
        if problem.free.is_empty() {
            return Ok((problem.original(&[]), true));
        }
        if searches_grid {
            starts.push(runtime.instructions.run(GridSearch { problem: &problem, runtime })?);
            if problem.free.iter().any(|&i| i == 1 || i == 2) {
                starts.push(problem.with_gains(STEADY_START));
                if values.len() <= LIVELY_LENGTH {
                    starts.push(problem.with_gains(LIVELY_START));
                }
            }
        }
        let descend = |start: &[f64], stopping| {
            let bounds = problem.free.iter().map(|&i| problem.coordinates[i]);
            let parameters =
                bounds.zip(start).map(|(each, &at)| Parameter::within(at, each.lower, each.upper));
            minimize(&problem, &parameters.collect::<Vec<_>>(), stopping, runtime)
        };
        let rough =
            starts.iter().map(|start| descend(start, ROUGH)).collect::<Result<Vec<Minimum>>>()?;
        let best = rough.iter().min_by(|a, b| a.sum_of_squares.total_cmp(&b.sum_of_squares));
        let minimum = descend(&best.expect("there is a start").params, FINE)?;
        require!(
            minimum.sum_of_squares.is_finite(),
            "the smoothing breaks down from every start; use additive components, or other first states"
        );
        Ok((problem.original(&minimum.params), minimum.converged))
    }
}

/// The problem in coordinates of order one.
struct Scaled<'a> {
    model: &'a Bounded,
    values: Vec<f64>,
    /// The unit of each parameter.
    units: Vec<f64>,
    /// Each parameter in its unit. A capped one is its share of the way between its bounds.
    coordinates: Vec<Parameter>,
    /// The positions of those that are not fixed.
    free: Vec<usize>,
}

impl<'a> Scaled<'a> {
    fn new(model: &'a Bounded, values: &[f64]) -> Self {
        let unit = unit_of(values);
        let unit_if_added = |kind| if kind == Some(Kind::Additive) { unit } else { 1.0 };
        let mut units = vec![1.0, 1.0, 1.0, 1.0, unit, unit_if_added(model.form.trend)];
        units.resize(model.parameters.len(), unit_if_added(model.form.season));
        let scaled = |(each, unit): (&Parameter, &f64)| {
            Parameter::within(each.start / unit, each.lower / unit, each.upper / unit)
        };
        let mut coordinates: Vec<Parameter> =
            model.parameters.iter().zip(&units).map(scaled).collect();
        let alpha = coordinates[0].start;
        for (i, cap) in [(1, alpha), (2, 1.0 - alpha)] {
            if model.couplings[i - 1] == Coupling::Capped {
                let Parameter { start, lower, upper } = coordinates[i];
                let share = (start - lower) / (upper.min(cap) - lower).max(f64::MIN_POSITIVE);
                coordinates[i] = Parameter::within(share, 0.0, 1.0);
            }
        }
        let free =
            (0..units.len()).filter(|&i| coordinates[i].lower < coordinates[i].upper).collect();
        let values = values.iter().map(|value| value / unit).collect();
        Self { model, values, units, coordinates, free }
    }

    /// Returns the start with alpha, beta and gamma at these shares of their ranges.
    fn with_gains(&self, shares: [f64; 3]) -> Vec<f64> {
        let at = |&i: &usize| {
            let Parameter { start, lower, upper } = self.coordinates[i];
            shares.get(i).map_or(start, |share| lower + share * (upper - lower))
        };
        self.free.iter().map(at).collect()
    }

    /// Returns every parameter in its unit, given the free coordinates.
    #[inline(always)]
    fn decode<V: Real>(&self, point: &[V]) -> Vec<V> {
        let mut params = Vec::with_capacity(self.coordinates.len());
        for coordinate in &self.coordinates {
            params.push(V::of(coordinate.start));
        }
        for (&i, &value) in self.free.iter().zip(point) {
            params[i] = value;
        }
        for (i, cap) in [(1, params[0]), (2, V::one() - params[0])] {
            let lower = V::of(self.model.parameters[i].lower);
            let upper = V::of(self.model.parameters[i].upper);
            params[i] = match self.model.couplings[i - 1] {
                Coupling::None => params[i],
                Coupling::Capped => {
                    lower + params[i] * (cap.at_most(upper).at_least(lower) - lower)
                }
                Coupling::Relative => params[i] * cap,
            };
        }
        params
    }

    /// Returns every parameter in the units of the series. Those that are fixed are unchanged.
    fn original(&self, point: &[f64]) -> Vec<f64> {
        let mut params = self.decode(point);
        for i in LEVEL..params.len() {
            let Parameter { lower, upper, .. } = self.model.parameters[i];
            params[i] = (params[i] * self.units[i]).clamp(lower, upper);
        }
        params
    }
}

impl Problem for Scaled<'_> {
    fn n_residuals(&self) -> usize {
        self.values.len()
    }

    fn residuals<V: Real>(&self, point: &[V], residuals: &mut [V]) {
        vectorized!(V, {
            let params = self.decode(point);
            let alpha = params[0];
            let beta = if self.model.is_holts_beta { alpha * params[1] } else { params[1] };
            let gains = Gains { alpha, beta, gamma: params[2], phi: params[3] };
            let seasons = params[N_LEADING..].to_vec();
            let mut state = State { level: params[LEVEL], trend: params[LEVEL + 1], seasons };
            smooth(self.model.form, gains, &mut state, &self.values, residuals);
            if self.model.form.error == Kind::Additive {
                for (&value, residual) in self.values.iter().zip(residuals) {
                    *residual = V::of(value) - *residual;
                }
                return;
            }
            // Relative errors times the predictions' geometric mean have the likelihood's minimum.
            let mut log_total = V::zero();
            for predictions in residuals.chunks(FACTORS_PER_LOGARITHM) {
                let mut product = V::one();
                for prediction in predictions {
                    product *= prediction.abs();
                }
                log_total += ln(product);
            }
            let mean_log = log_total * V::of(1.0 / self.values.len() as f64);
            // Adding zero times the logarithm carries a NaN past the exponential.
            let typical = exp(mean_log).plus_product(V::zero(), mean_log);
            for (&value, residual) in self.values.iter().zip(residuals) {
                *residual = (V::of(value) - *residual) * (typical / *residual);
            }
        })
    }
}

/// The search for the best gains on the grid, ready to run with any type of lanes.
struct GridSearch<'a> {
    problem: &'a Scaled<'a>,
    runtime: &'a Runtime<'a>,
}

impl LaneJob for GridSearch<'_> {
    type Output = Result<Vec<f64>>;

    fn run<V: Real>(self) -> Result<Vec<f64>> {
        let Self { problem, runtime } = self;
        let axis = |i: usize| if problem.free.contains(&i) { GRID[i] } else { &GRID[i][..1] };
        let mut points = Vec::new();
        for &alpha in axis(0) {
            for &beta in axis(1) {
                for &gamma in axis(2) {
                    points.extend(problem.with_gains([alpha, beta, gamma]));
                }
            }
        }
        let mut residuals = vec![V::zero(); problem.values.len()];
        let mut sum_of_squares = |point: &[V]| {
            problem.residuals(point, &mut residuals);
            vectorized!(V, {
                let mut total = V::zero();
                for &residual in &residuals {
                    total = total.plus_product(residual, residual);
                }
                total
            })
        };
        let size = problem.free.len();
        let mut sums = Vec::new();
        evaluate_in_lanes(&mut sum_of_squares, size, &points, &mut sums, runtime)?;
        let defined = (0..sums.len()).filter(|&i| !sums[i].is_nan());
        let best = defined.min_by(|&a, &b| sums[a].total_cmp(&sums[b])).unwrap_or(0);
        Ok(points[best * size..][..size].to_vec())
    }
}

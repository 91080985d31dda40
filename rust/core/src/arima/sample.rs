//! A series as the kernels take it: laid out for the filter, less its least-squares regression
//! and of unit size, so that no result depends on its units.

use crate::error::require;
use crate::numerics::linear::{dot, mean, subtract_multiple};
use crate::numerics::real::{Real, vectorized};
use crate::series::{Differencing, Observed, Shape};
use crate::statespace::{Arma, Filter, Layout};
use crate::{Error, InstructionSet, Result, Runtime};

/// The square of this is still a normal number.
const LEAST_SCALE: f64 = 1e-150;
/// Past this lag, the Kalman filter's matrices are too large to hold one in each lane.
const LONGEST_REACH_IN_LANES: usize = 200;

/// What a series and its simulated likenesses have in common.
#[derive(Debug, Clone)]
pub(crate) struct Design {
    pub layout: Layout,
    /// The number of one-step errors.
    pub errors: usize,
    /// Columns that are orthonormal under white noise; the mean's, if there is one, is first.
    pub regressors: Vec<Vec<f64>>,
    pub constant: bool,
}

/// What is assumed about the mean of the differenced fine series.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Mean {
    Known(f64),
    Estimated,
}

impl Mean {
    pub fn estimated_if(condition: bool) -> Self {
        if condition { Self::Estimated } else { Self::Known(0.0) }
    }
}

impl Design {
    /// At least `least` observations must remain after differencing.
    fn new(layout: Layout, least: usize, constant: bool) -> Result<Self> {
        let errors = layout.errors();
        let present = (0..layout.observations()).filter(|&t| layout.gain(t) > 0.0);
        require!(
            errors >= least,
            "the series is too short: it has {} values, and this model needs at least {}",
            present.count(),
            layout.differencing().lost() + least
        );
        let regressors = if constant && layout.is_even() { vec![vec![1.0]] } else { Vec::new() };
        Ok(Self { layout, errors, regressors, constant })
    }

    pub fn even(
        differencing: Differencing,
        n: usize,
        least: usize,
        constant: bool,
    ) -> Result<Self> {
        Self::new(Layout::Even(differencing, n), least, constant)
    }

    pub fn observations(&self) -> usize {
        self.layout.observations()
    }

    pub fn typical_span(&self) -> f64 {
        let Layout::Uneven(schedule) = &self.layout else { return 1.0 };
        let spans = schedule.grains.iter().map(|grain| grain.span.max(1));
        spans.sum::<usize>() as f64 / schedule.grains.len() as f64
    }

    pub fn instructions(&self, runtime: &Runtime) -> InstructionSet {
        let large = self.layout.differencing().lost() > LONGEST_REACH_IN_LANES;
        if large && !self.layout.is_even() { InstructionSet::SCALAR } else { runtime.instructions }
    }

    /// Sets the column of a shape that starts at `position`, about centred if there is a constant.
    pub fn shape<V: Real>(&self, shape: Shape, position: V, column: &mut Vec<V>) {
        vectorized!(V, {
            column.resize(self.layout.length(), V::zero());
            self.layout.shape(shape, position, column);
            if self.constant && (self.layout.is_even() || self.layout.differencing().lost() == 0) {
                let gains = (0..column.len()).map(|t| self.layout.gain(t));
                let centre = mean(column) * V::of(column.len() as f64 / gains.clone().sum::<f64>());
                for (value, gain) in column.iter_mut().zip(gains) {
                    *value = value.minus_product(centre, V::of(gain));
                }
            }
        })
    }
}

pub(crate) fn largest_size(values: &[f64]) -> f64 {
    values
        .iter()
        .fold(0.0, |largest, value| if value.abs() > largest { value.abs() } else { largest })
}

/// A column on its way to being orthogonal to the earlier ones.
struct Column {
    values: Vec<f64>,
    /// Under white noise; empty where they are the values themselves.
    errors: Vec<f64>,
    /// How much of each original regressor it holds.
    recipe: Vec<f64>,
}

impl Column {
    fn errors(&self) -> &[f64] {
        if self.errors.is_empty() { &self.values } else { &self.errors }
    }

    fn size(&self) -> f64 {
        (dot::<f64, f64>(self.errors(), self.errors()) / self.errors().len() as f64).sqrt()
    }

    fn divide(&mut self, divisor: f64) {
        for part in [&mut self.values, &mut self.errors, &mut self.recipe] {
            part.iter_mut().for_each(|value| *value /= divisor);
        }
    }

    /// Takes out a column of unit size; twice, since once leaves rounding behind.
    fn remove(&mut self, other: &Self) {
        for _ in 0..2 {
            let share = if let [unit] = other.values[..] {
                let share = mean(&self.values) * unit;
                self.values.iter_mut().for_each(|value| *value -= share * unit);
                share
            } else {
                let share =
                    dot::<f64, f64>(self.errors(), other.errors()) / self.errors().len() as f64;
                subtract_multiple(&mut self.values, share, &other.values);
                subtract_multiple(&mut self.errors, share, &other.errors);
                share
            };
            subtract_multiple(&mut self.recipe, share, &other.recipe);
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Sample {
    pub design: Design,
    /// The series' column less its regression, over `scale`.
    pub values: Vec<f64>,
    pub scale: f64,
    /// Whether the regression left nothing but rounding. `values` is then zero.
    pub exact: bool,
    errors: Vec<f64>,
    /// The original coefficients of the regression that was taken out, the mean first.
    offsets: Vec<f64>,
    /// How much of each original regressor each of the design's holds.
    recipes: Vec<Vec<f64>>,
}

impl Sample {
    /// `spare` values must remain beyond one for each regressor.
    pub fn new(x: &Observed, differencing: Differencing, spare: usize, mean: Mean) -> Result<Self> {
        let (constant, n) = (mean == Mean::Estimated, x.values.len());
        let count = usize::from(constant) + x.regressors.len();
        let layout = Layout::new(differencing, x)?;
        let mut design = Design::new(layout, count + spare.max(1), constant)?;
        let layout = &design.layout;
        let known = if let Mean::Known(mean) = mean { mean } else { 0.0 };
        let size = largest_size(x.values).max(known.abs());
        require!(
            size == 0.0 || (1e-140..=1e140).contains(&size),
            "the values reach {size:e}, too extreme for a variance; rescale the series"
        );

        let plain = (!layout.is_even()).then(|| Filter::<f64>::exact(layout, &Arma::WHITE));
        let column = |mut values: Vec<f64>, regressor: usize, size: f64| {
            // The filter wants values of about unit size, and a power of two loses no digit.
            let factor = 2f64.powi(-size.max(LEAST_SCALE).log2() as i32);
            values.iter_mut().for_each(|value| *value *= factor);
            let mut errors = Vec::new();
            if let Some(filter) = &plain {
                errors.resize(design.errors, 0.0);
                filter.whiten(&values, &mut errors);
            }
            let recipe = (0..count).map(|i| if i == regressor { factor } else { 0.0 }).collect();
            (Column { values, errors, recipe }, factor)
        };
        let unit_mean = || match layout {
            Layout::Even(..) => vec![1.0],
            Layout::Uneven(_) => layout.column(x.observe_drift(layout.differencing())),
        };
        let mut basis: Vec<Column> = Vec::new();
        if constant {
            basis.push(column(unit_mean(), 0, 1.0).0);
            let size = basis[0].size();
            require!(size > 0.0, "the observations say nothing of the mean; leave it out");
            basis[0].divide(size);
        }
        let mut sizes = vec![1.0; basis.len()];
        for regressor in &x.regressors {
            let observed = x.timing.observe(&regressor.values, n);
            sizes.push(largest_size(&observed).max(f64::MIN_POSITIVE));
            let (mut new, _) = column(layout.column(observed), basis.len(), sizes[basis.len()]);
            let (mean, others) = basis.split_at(usize::from(constant));
            mean.iter().for_each(|mean| new.remove(mean));
            let before = new.size();
            others.iter().for_each(|other| new.remove(other));
            let after = new.size();
            if after <= 1e-7 * before + 1e-14 {
                let shares = new.recipe.iter().zip(&sizes).map(|(amount, size)| amount * size);
                return Err(collinear(x, constant, layout, &shares.collect::<Vec<_>>()));
            }
            new.divide(after);
            basis.push(new);
        }

        let mut values = layout.column(x.values.to_vec());
        match (known, layout.is_even()) {
            (0.0, _) => {}
            (_, true) => values.iter_mut().for_each(|value| *value -= known),
            (_, false) => subtract_multiple(&mut values, known, &unit_mean()),
        }
        let (mut series, factor) = column(values, count, size);
        basis.iter().for_each(|regressor| series.remove(regressor));
        let (floor, spread) = ((4.0 * f64::EPSILON * size).max(LEAST_SCALE), series.size());
        let (exact, scale) = (spread / factor <= floor, floor.max(spread / factor));
        let offset = |amount: &f64| if size > 0.0 { (0.0 - amount) / factor } else { 0.0 };
        let offsets = series.recipe.iter().map(offset).collect();
        series.divide(if exact { f64::INFINITY } else { spread });
        let (regressors, recipes) = basis.into_iter().map(|new| (new.values, new.recipe)).unzip();
        design.regressors = regressors;
        Ok(Self {
            design,
            values: series.values,
            scale,
            exact,
            errors: series.errors,
            offsets,
            recipes,
        })
    }

    /// Refuses a series that leaves nothing to test.
    pub fn varying(self) -> Result<Self> {
        let Design { layout, regressors, constant, .. } = &self.design;
        require!(
            !self.exact,
            "the series is constant{}{}, so there is no variation to test",
            if layout.differencing().lost() > 0 { " once differenced" } else { "" },
            if regressors.len() > usize::from(*constant) {
                " apart from its regressors"
            } else {
                ""
            }
        );
        Ok(self)
    }

    /// The regressors and then the series.
    pub fn columns(&self) -> Vec<&[f64]> {
        self.design.regressors.iter().chain([&self.values]).map(Vec::as_slice).collect()
    }

    /// The series' errors if its differences were white noise.
    pub fn plain_errors(&self) -> &[f64] {
        if self.errors.is_empty() { &self.values } else { &self.errors }
    }

    /// What a change in the design's coefficients is in the original ones.
    pub fn original_change(&self, beta: &[f64]) -> Vec<f64> {
        let mut change = vec![0.0; self.recipes.len()];
        for (recipe, coefficient) in self.recipes.iter().zip(beta) {
            subtract_multiple(&mut change, -self.scale * coefficient, recipe);
        }
        change
    }

    /// The mean, if it is estimated, and the regressors' coefficients, for these of the design.
    pub fn original(&self, beta: &[f64]) -> Vec<f64> {
        let beta = if self.exact { &[] } else { beta };
        self.original_change(beta).iter().zip(&self.offsets).map(|(a, b)| a + b).collect()
    }
}

/// `shares` holds a combination of the mean and the regressors so far that comes to nothing.
fn collinear(x: &Observed, constant: bool, layout: &Layout, shares: &[f64]) -> Error {
    let regressors = x.regressors.iter().map(|regressor| format!("'{}'", regressor.name));
    let names: Vec<String> =
        constant.then(|| "the mean".into()).into_iter().chain(regressors).collect();
    let last = shares.len() - 1;
    let others: Vec<&str> =
        (0..last).filter(|&i| shares[i].abs() > 1e-9).map(|i| names[i].as_str()).collect();
    let cause = match others.is_empty() {
        true => "is zero wherever the series is observed".into(),
        false => format!("is collinear with {}", others.join(" and ")),
    };
    let differenced =
        if layout.differencing().lost() > 0 && !x.at_rest { ", once differenced" } else { "" };
    Error::Input(format!("regressor {} {cause}{differenced}; drop it", names[last]))
}

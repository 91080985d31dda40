//! Maximising the likelihood globally, for one series. Trial points fill the lanes.
//!
//! Each order starts from the maxima of the orders just below it, so a larger order never ends
//! lower. Rival maxima mostly hold an AR factor and an MA factor that nearly cancel close to
//! the unit circle, so smaller maxima with such a pair added are starts too.

use std::f64::consts::PI;

use super::likelihood::Likelihood;
use super::order::{LARGEST_PARAMETER, Order, is_at_the_edge};
use super::refit::{COARSE_TOLERANCE, FINE_TOLERANCE, Refitter, settings};
use super::sample::{Design, Sample};
use super::start::{first_estimate, scattered, with_factors};
use crate::numerics::lanes::LaneJob;
use crate::numerics::optimize::{Descent, Settings};
use crate::numerics::race::{in_lanes, race};
use crate::numerics::real::Real;
use crate::{Result, Runtime};

/// Starts are compared on at most so many values, or so many seasons.
const LONGEST_TRIAL: usize = 5_000;
const TRIAL_SEASONS: usize = 30;
/// An order with more orders than this below it starts from one of half its size instead.
const MOST_NESTED: usize = 150;
/// A trial start is abandoned only if it is this far behind in log-likelihood.
const MARGIN: f64 = 1.0;
/// A smaller maximum this far behind is no base for a start.
const HOPELESS: f64 = 25.0;
/// A series shorter than this has more rival maxima, and cheaper trials.
const SHORT: usize = 300;
/// Pairs of complex roots are tried at this many frequencies, and so many of them followed.
const FREQUENCIES: usize = 25;
const FOLLOWED: usize = 4;

/// The best maximum found for one order.
#[derive(Debug, Clone)]
pub(crate) struct Estimate {
    pub order: Order,
    /// With invertible MA parts.
    pub point: Vec<f64>,
    pub loss: f64,
    pub converged: bool,
}

/// Gives the losses of an order's points, laid end to end, on the first so many errors.
type Losses<'a> = Box<dyn FnMut(Order, usize, &[f64], &mut Vec<f64>) -> Result<()> + 'a>;

struct InLanes<'a>(&'a Sample, &'a Runtime<'a>);

impl<'a> LaneJob for InLanes<'a> {
    type Output = Losses<'a>;

    fn run<V: Real>(self) -> Losses<'a> {
        let Self(sample, runtime) = self;
        let (mut likelihood, columns) = (Likelihood::<V>::new(&sample.design), sample.columns());
        Box::new(move |order, errors, points, losses| {
            likelihood.errors = errors;
            let mut loss = |point: &[V]| likelihood.at(order, point, &columns);
            in_lanes(&mut loss, order.size(), points, losses, runtime)
        })
    }
}

pub(crate) struct Search<'a> {
    sample: &'a Sample,
    losses: Losses<'a>,
    found: Vec<Estimate>,
}

impl<'a> Search<'a> {
    pub fn new(sample: &'a Sample, runtime: &'a Runtime<'a>) -> Self {
        let instructions = sample.design.instructions(runtime);
        Self { sample, losses: instructions.run(InLanes(sample, runtime)), found: Vec::new() }
    }

    pub fn thorough(&mut self, order: Order) -> Result<Estimate> {
        if let Some(known) = self.found.iter().find(|estimate| estimate.order == order) {
            return Ok(known.clone());
        }
        let estimate = match self.directly(order) {
            Some(estimate)
                if estimate.converged && estimate.point.iter().all(|x| x.abs() < 4.0) =>
            {
                estimate
            }
            _ => self.climb_from_many(order)?,
        };
        self.found.push(estimate.clone());
        Ok(estimate)
    }

    fn climb_from_many(&mut self, order: Order) -> Result<Estimate> {
        let (nested, errors) = (self.nested(order)?, self.sample.design.errors);
        let embedded = |estimate: &Estimate| order.embed(estimate.order, &estimate.point);
        let least = nested.iter().map(|estimate| estimate.loss).fold(f64::INFINITY, f64::min);
        let hopeful =
            nested.iter().filter(|estimate| estimate.loss < least + HOPELESS / errors as f64);
        let starts = [hopeful.map(embedded).collect(), self.general_starts(order)].concat();
        let mut finalists = vec![self.trial(order, &starts)?.point];
        if self.trial_length(order) < errors {
            finalists.extend(nested.iter().map(embedded));
        }
        let best = self.polish(order, finalists)?;

        let mut starts = self.rivals(order, best.loss + HOPELESS / errors as f64)?;
        if starts.is_empty() {
            return Ok(best);
        }
        starts.insert(0, best.point.clone());
        let rival = self.trial(order, &starts)?.point;
        if rival == best.point { Ok(best) } else { self.polish(order, vec![best.point, rival]) }
    }

    /// A rough estimate from few starts, for comparing orders.
    pub fn quick(&mut self, order: Order, neighbour: Option<&Estimate>) -> Result<Estimate> {
        if let Some(estimate) = self.directly(order) {
            return Ok(estimate);
        }
        let mut starts = vec![first_estimate(order, self.sample.plain_errors())];
        starts.push(match neighbour {
            Some(neighbour) => order.embed(neighbour.order, &neighbour.point),
            None => vec![0.0; order.size()],
        });
        starts.extend(self.slow_start(order));
        let Descent { mut point, value, .. } = self.trial(order, &starts)?;
        order.make_invertible(&mut point);
        Ok(Estimate { order, point, loss: value, converged: true })
    }

    /// The estimate, if there is only one maximum to find.
    fn directly(&self, order: Order) -> Option<Estimate> {
        let design: &Design = &self.sample.design;
        (order.size() == 0 || design.has_moments(order)).then(|| {
            let start = first_estimate(order, self.sample.plain_errors());
            let Descent { point, value, active, .. } =
                Refitter::new(order, design, FINE_TOLERANCE).climb(&self.sample.columns(), &start);
            Estimate { order, point, loss: value, converged: active == 0.0 }
        })
    }

    /// The maximum with so many fewer coefficients in each part, if there are as many.
    fn smaller(&mut self, order: Order, fewer: [usize; 4]) -> Result<Option<Estimate>> {
        let counts = order.counts();
        if (0..4).any(|i| counts[i] < fewer[i]) || is_large(order) {
            return Ok(None);
        }
        self.thorough(order.with_counts([0, 1, 2, 3].map(|i| counts[i] - fewer[i]))).map(Some)
    }

    fn nested(&mut self, order: Order) -> Result<Vec<Estimate>> {
        let mut smaller = Vec::new();
        if is_large(order) {
            smaller.push(self.thorough(order.with_counts(order.counts().map(|count| count / 2)))?);
        }
        for part in 0..4 {
            smaller.extend(self.smaller(order, [0, 1, 2, 3].map(|i| usize::from(i == part)))?);
        }
        Ok(smaller)
    }

    /// A fine process must be persistent for long spans to show any autocorrelation.
    fn slow_start(&self, order: Order) -> Option<Vec<f64>> {
        let span = self.sample.design.typical_span();
        (span > 1.0 && order.p > 0).then(|| {
            let mut point = vec![0.0; order.size()];
            point[0] = 0.5f64.powf(1.0 / span).atanh();
            point
        })
    }

    /// Starts that need no smaller maximum.
    fn general_starts(&self, order: Order) -> Vec<Vec<f64>> {
        let (span, short) = (self.sample.design.typical_span(), self.sample.design.errors < SHORT);
        let mut starts = vec![first_estimate(order, self.sample.plain_errors())];
        if short && order.size() > 1 {
            starts.push(vec![0.0; order.size()]);
        }
        starts.extend(self.slow_start(order));
        let count = if span > 1.0 || short { 3 * order.size().min(4) } else { 0 };
        starts.extend((0..count).map(|index| scattered(order, index, 0.03 / span)));
        starts
    }

    /// Smaller maxima with roots added near the unit circle, unless the smaller maximum has a
    /// loss above `hopeless`.
    fn rivals(&mut self, order: Order, hopeless: f64) -> Result<Vec<Vec<f64>>> {
        let base = |search: &mut Self, fewer| {
            let smaller = search.smaller(order, fewer)?.filter(|smaller| smaller.loss < hopeless);
            Ok(smaller.map(|Estimate { order, point, .. }| order.model(&point)))
        };
        // A notch and a peak in the spectrum, as narrow as the series can show.
        let width = (6.0 / self.sample.design.errors as f64).clamp(0.01, 0.2);
        let radii = [(1.0 - width, 1.0), (1.0 - 0.2 * width, 1.0 - 1.5 * width)];
        let mut starts = Vec::new();
        for (seasonal, ma, pair) in
            [(false, [0, 0, 1, 0], [1, 0, 1, 0]), (true, [0, 0, 0, 1], [0, 1, 0, 1])]
        {
            if let Some(model) = base(self, ma)? {
                starts.push(with_factors(&model, &[1.0], &[1.0, -0.95], seasonal));
            }
            let Some(model) = base(self, pair)? else { continue };
            for sign in [-1.0, 1.0].into_iter().take(if seasonal { 1 } else { 2 }) {
                let start =
                    |(ar, ma)| with_factors(&model, &[1.0, sign * ar], &[1.0, sign * ma], seasonal);
                starts.extend(radii.map(start));
            }
        }
        let Some(model) = base(self, [2, 0, 2, 0])? else { return Ok(starts) };
        for (ar, ma) in radii {
            let candidate = |i: usize| {
                let cosine = (PI * i as f64 / FREQUENCIES as f64).cos();
                let [ar, ma] =
                    [ar, ma].map(|radius| [1.0, -2.0 * radius * cosine, radius * radius]);
                with_factors(&model, &ar, &ma, false)
            };
            let candidates = (1..FREQUENCIES).map(candidate).collect();
            starts.extend(
                self.rank(order, self.trial_length(order), candidates)?.into_iter().take(FOLLOWED),
            );
        }
        Ok(starts)
    }

    /// The points from best to worst.
    fn rank(
        &mut self,
        order: Order,
        errors: usize,
        points: Vec<Vec<f64>>,
    ) -> Result<Vec<Vec<f64>>> {
        if points.len() == 1 {
            return Ok(points);
        }
        let mut losses = Vec::new();
        (self.losses)(order, errors, &points.concat(), &mut losses)?;
        let mut ranked: Vec<_> =
            losses.iter().map(|loss| loss.min(f64::INFINITY)).zip(points).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(ranked.into_iter().map(|(_, point)| point).collect())
    }

    fn trial_length(&self, order: Order) -> usize {
        self.sample.design.errors.min(LONGEST_TRIAL.max(TRIAL_SEASONS * order.period))
    }

    fn trial(&mut self, order: Order, starts: &[Vec<f64>]) -> Result<Descent<f64>> {
        let errors = self.trial_length(order);
        let settings = Settings { near: false, ..settings(order, errors, COARSE_TOLERANCE) };
        let mut batch =
            |points: &[f64], losses: &mut _| (self.losses)(order, errors, points, losses);
        race(
            &mut batch,
            starts,
            settings,
            if errors < SHORT { 4.0 } else { 1.0 } * MARGIN / errors as f64,
        )
    }

    /// Climbs from the best finalist on the whole series.
    fn polish(&mut self, order: Order, finalists: Vec<Vec<f64>>) -> Result<Estimate> {
        let errors = self.sample.design.errors;
        let point = self.rank(order, errors, finalists)?.swap_remove(0);
        let mut best = Estimate { order, point, loss: f64::INFINITY, converged: false };
        let mut batch =
            |points: &[f64], losses: &mut _| (self.losses)(order, errors, points, losses);
        let settings = settings(order, errors, FINE_TOLERANCE);
        // Each climb measures the curvature afresh, in case the one before stalled on a ridge.
        for _ in 0..5 {
            order.make_invertible(&mut best.point);
            let descent = race(&mut batch, std::slice::from_ref(&best.point), settings, 0.0)?;
            let gain = (best.loss - descent.value) * errors as f64;
            best.converged = descent.active == 0.0 || gain < COARSE_TOLERANCE;
            (best.point, best.loss) = (descent.point, descent.value);
            if descent.iteration <= 4 || gain < 1e-6 {
                break;
            }
        }
        order.make_invertible(&mut best.point);
        // A climb towards a unit root is stopped by force; see whether it was still rising.
        let mut inside = best.point.clone();
        let ar = &mut inside[..order.p + order.seasonal_p];
        if is_at_the_edge(ar) {
            ar.iter_mut().for_each(|x| *x = 0.95 * x.clamp(-LARGEST_PARAMETER, LARGEST_PARAMETER));
            let mut losses = Vec::new();
            batch(&inside, &mut losses)?;
            best.converged &= (losses[0] - best.loss) * (errors as f64) < 0.05;
        }
        Ok(best)
    }
}

fn is_large(order: Order) -> bool {
    order.counts().iter().map(|count| count + 1).product::<usize>() > MOST_NESTED
}

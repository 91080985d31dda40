//! Descents from several starts on one function, whose points are evaluated in batches.

use super::optimize::{Descent, Settings};
use super::real::Real;
use crate::{Result, Runtime};

/// Gives the value of each point, the points being laid end to end.
pub type Batch<'a> = dyn FnMut(&[f64], &mut Vec<f64>) -> Result<()> + 'a;

/// A descent this near a lower one in every parameter is bound for the same minimum.
const SAME_BASIN: f64 = 0.05;
/// A descent is given this many iterations to show its pace.
const GRACE: usize = 4;
/// Then it is dropped if this many steps at that pace would leave it behind.
const PATIENCE: f64 = 20.0;

/// A [`Batch`] for a function of `size` parameters that takes a point in each lane.
pub fn in_lanes<V: Real>(
    function: &mut dyn FnMut(&[V]) -> V,
    size: usize,
    points: &[f64],
    values: &mut Vec<f64>,
    runtime: &Runtime,
) -> Result<()> {
    values.clear();
    let mut point = vec![V::zero(); size];
    for points in points.chunks(size * V::LANES) {
        runtime.check()?;
        // Spare lanes repeat the last point.
        let lanes =
            points.chunks_exact(size).chain(std::iter::repeat(&points[points.len() - size..]));
        for (lane, own) in lanes.take(V::LANES).enumerate() {
            point.iter_mut().zip(own).for_each(|(all, &x)| all.lanes_mut()[lane] = x);
        }
        values.extend_from_slice(&function(&point).lanes()[..points.len() / size]);
    }
    Ok(())
}

/// The best minimum of a loss that is minus a log-likelihood over `count`, from these starts.
pub fn maximize_likelihood(
    batch: &mut Batch,
    starts: &[Vec<f64>],
    count: f64,
) -> Result<Descent<f64>> {
    let coarse = Settings { tolerance: 1e-3 / count, iterations: 200, near: false };
    let fine = Settings { tolerance: (1e-8 / count).max(1e-13), iterations: 500, near: true };
    let winner = race(batch, starts, coarse, 3.0 / count)?;
    race(batch, &[winner.point], fine, 0.0)
}

/// The descent that ends lowest. Those more than `margin` behind and slowing are abandoned.
pub fn race(
    batch: &mut Batch,
    starts: &[Vec<f64>],
    settings: Settings,
    margin: f64,
) -> Result<Descent<f64>> {
    let mut descents: Vec<_> = starts.iter().map(|start| Descent::new(start, settings)).collect();
    let mut running: Vec<usize> = (0..descents.len()).collect();
    let (mut points, mut values, mut counts) = (Vec::new(), Vec::new(), Vec::new());
    let height = |descent: &Descent<f64>| descent.value.min(f64::INFINITY);
    while !running.is_empty() {
        points.clear();
        counts.clear();
        for &i in &running {
            let mut count = 0;
            descents[i].ask(&mut |point| {
                points.extend_from_slice(point);
                count += 1;
            });
            counts.push(count);
        }
        batch(&points, &mut values)?;
        let mut rest = &values[..];
        for (&i, &count) in running.iter().zip(&counts) {
            descents[i].tell(&rest[..count]);
            rest = &rest[count..];
        }
        let lowest = descents.iter().map(height).fold(f64::INFINITY, f64::min);
        running.retain(|&i| {
            let descent = &descents[i];
            let behind = descent.value - PATIENCE * descent.promise() > lowest + margin;
            let follows = |(j, other): (usize, &Descent<f64>)| {
                (other.value, j) < (descent.value, i)
                    && other
                        .point
                        .iter()
                        .zip(&descent.point)
                        .all(|(a, b)| (a - b).abs() < SAME_BASIN)
            };
            !(descent.finished()
                || behind && descent.iteration > GRACE
                || descents.iter().enumerate().any(follows))
        });
    }
    Ok(descents
        .into_iter()
        .min_by(|a, b| height(a).total_cmp(&height(b)))
        .expect("there is a start"))
}

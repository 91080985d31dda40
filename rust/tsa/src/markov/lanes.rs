//! The log-likelihood of many lists of parameters, evaluated side by side in SIMD lanes.

use timegrain_base::lanes::LaneJob;
use timegrain_base::real::Real;
use timegrain_base::{Result, Runtime, vectorized};
use timegrain_numerics::multistart::evaluate_in_lanes;

use super::coordinates::Coordinates;
use super::{LEAST_TRANSITION, Regression};

/// The log-likelihood of each list of `n_params` numbers in `lists`. The numbers are in these
/// `coordinates` if any are given, and are the model's own parameters otherwise.
pub(super) fn loglikes(
    model: &Regression,
    coordinates: Option<&Coordinates>,
    lists: &[f64],
    n_params: usize,
    runtime: &Runtime,
) -> Result<Vec<f64>> {
    runtime.instructions.run(Job { model, coordinates, lists, n_params, runtime })
}

/// The arguments of [`loglikes`], ready to run with any type of lanes.
struct Job<'a> {
    model: &'a Regression<'a>,
    coordinates: Option<&'a Coordinates>,
    lists: &'a [f64],
    n_params: usize,
    runtime: &'a Runtime<'a>,
}

impl LaneJob for Job<'_> {
    type Output = Result<Vec<f64>>;

    fn run<V: Real>(self) -> Self::Output {
        let Self { model, coordinates, lists, n_params, runtime } = self;
        let mut loglike = |list: &[V]| {
            vectorized!(V, {
                let mut regimes = match coordinates {
                    Some(coordinates) => model.unpack(&coordinates.decode(list)),
                    None => model.unpack(list),
                };
                for probability in &mut regimes.transition {
                    *probability = probability.at_least(V::of(LEAST_TRANSITION));
                }
                model.loglike(&regimes)
            })
        };
        let mut loglikes = Vec::new();
        evaluate_in_lanes(&mut loglike, n_params, lists, &mut loglikes, runtime)?;
        Ok(loglikes)
    }
}

//! What a change of each shape must gain, from series simulated without any.
//!
//! Draws with known coefficients are cheap, and give the least that it can be. Draws that are
//! refitted are made only for the shapes that pass that.

use timegrain_arima::noise::Noise;
use timegrain_arima::sample::Design;
use timegrain_arima::search::Estimate;
use timegrain_base::Result;
use timegrain_montecarlo::{Simulation, Tails, critical_value};
use timegrain_numerics::random::Purpose;
use timegrain_series::{Effect, Shape};

use super::means::{Segmentation, Segmenter};
use super::{BEYOND_DOUBT, SHAPES};
use crate::shifts::level::{LevelExperiment, LevelMethod};

/// Changes that gain this much beyond their penalties would pass under any fit.
const CLEAR_MARGIN: f64 = 25.0;

pub(super) struct Thresholds<'a> {
    design: &'a Design,
    /// The fit without changes.
    null: &'a Estimate,
    alpha: f64,
    simulation: Simulation,
    /// The latest for each shape.
    pub draws: [Vec<f64>; 3],
}

impl<'a> Thresholds<'a> {
    pub fn new(design: &'a Design, null: &'a Estimate, alpha: f64, simulation: Simulation) -> Self {
        Self { design, null, alpha, simulation, draws: Default::default() }
    }

    /// Sets the penalties, and returns the best changes under them.
    pub(crate) fn settle(
        &mut self,
        segmenter: &mut Segmenter,
        rough: Segmentation,
        seeds: &[Effect],
    ) -> Result<Segmentation> {
        let (residuals, start) = (tail_residuals(segmenter, &rough)?, &self.null.params);
        // Where a change is much like one large innovation, all depends on the tails.
        let (plausible, fitted) = (Tails::plausible(&residuals), Tails::fitted(&residuals));
        let differenced = segmenter.form.order.d > 0;
        let tails = |shape| if shape == Shape::Pulse || differenced { &plausible } else { &fitted };
        for (shape, _) in SHAPES {
            self.calibrate(segmenter, shape, &rough.point, false, tails(shape))?;
        }
        let mut best = segmenter.best_from(&[&rough.effects, seeds, &[]], start)?;

        // One value hardly moves the coefficients, so a spike's draws need no refit.
        let mut pending = vec![Shape::Step, Shape::Ramp];
        while let Some(i) = pending
            .iter()
            .position(|&shape| best.effects.iter().any(|effect| effect.shape == shape))
        {
            // Changes that fit only narrowly better than none are judged under the fit with none.
            let clear = segmenter.margin(&best)? > CLEAR_MARGIN;
            let shape = pending.remove(i);
            self.calibrate(
                segmenter,
                shape,
                if clear { &best.point } else { start },
                true,
                tails(shape),
            )?;
            best = segmenter.best_from(&[&best.effects, &[]], &best.point)?;
        }
        Ok(best)
    }

    fn calibrate(
        &mut self,
        segmenter: &mut Segmenter,
        shape: Shape,
        point: &[f64],
        refit: bool,
        tails: &Tails,
    ) -> Result<()> {
        if segmenter.penalties[shape as usize].is_none() {
            return Ok(());
        }
        let model = self.null.order.model(point);
        let estimate = refit.then(|| Estimate { params: point.to_vec(), ..self.null.clone() });
        let experiment = LevelExperiment {
            design: self.design,
            noise: &Noise {
                arma: model.arma(),
                model,
                estimate,
                has_trend: segmenter.form.has_trend,
            },
            method: LevelMethod::Profile,
            shape,
            positions: segmenter.positions(shape),
            tails: tails.clone(),
            added_step: None,
        };
        let draws = self.simulation.run(&experiment, Purpose::Null, segmenter.runtime)?;
        // A series too short to hold the shape gives draws of zero.
        let critical_value = critical_value(&draws, self.alpha).max(1.0);
        (segmenter.penalties[shape as usize], self.draws[shape as usize]) =
            (Some(critical_value.powi(2)), draws);
        Ok(())
    }
}

/// The residuals whose tails the draws follow. A change that one large innovation could explain
/// stays in them, unless it is the strongest, which is on trial, or is beyond doubt.
fn tail_residuals(segmenter: &Segmenter, best: &Segmentation) -> Result<Vec<f64>> {
    let lone = |effect: &Effect| effect.shape == Shape::Pulse || segmenter.form.order.d > 0;
    let pairs = || best.effects.iter().zip(best.strengths());
    let strongest = pairs()
        .filter(|(effect, _)| lone(effect))
        .map(|(_, strength)| strength)
        .fold(0.0, f64::max);
    let kept = pairs()
        .filter(|&(effect, strength)| !lone(effect) || strength >= strongest.min(BEYOND_DOUBT));
    let reduced = segmenter.fit(kept.map(|(&effect, _)| effect).collect(), &best.point)?;
    Ok(segmenter
        .residuals(reduced.as_ref().unwrap_or(best))
        .into_iter()
        .map(|(_, error)| error)
        .collect())
}

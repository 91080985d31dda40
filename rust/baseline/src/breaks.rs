//! Patterns that change at once.

use std::ops::Range;
use std::rc::Rc;

use timegrain_fourier::Planner;
use timegrain_numerics::distribution::Distribution;
use timegrain_numerics::linear::dot;

use crate::detail::{Detail, resolutions};
use crate::drift::best_drift;
use crate::model::Model;
use crate::pattern::Pattern;
use crate::seasons::{fit_by_least_squares, shrink};

/// A break needs so many cycles on either side. In one, a new pattern and outliers look alike.
const FEWEST_CYCLES: f64 = 1.75;
/// A new pattern must also last for this share of the series, the usual trimming of a test for a
/// structural break, or for so many cycles. A fortnight of holidays is no new week.
const LEAST_PIECE_SHARE: f64 = 0.15;
const AMPLE_CYCLES: f64 = 6.0;
/// The chance of a false break at each resolution.
const LEVEL: f64 = 0.001;
/// A season may have so many patterns, one after another.
const MOST_PIECES: usize = 8;
/// It may have more than two only with so many cycles for each. Shorter pieces fit the noise.
const CYCLES_PER_PIECE: f64 = 4.0;

/// A break in the errors at one resolution.
struct Break {
    /// The first value of the new pattern, in the old one's range.
    position: usize,
    /// By how much it lowers the deviance beyond what a drift does.
    advantage: f64,
}

/// Splits a pattern wherever it breaks, and returns the indices of its pieces.
pub(crate) fn split_pattern(
    model: &mut Model,
    index: usize,
    planner: &mut Planner,
) -> Range<usize> {
    let mut pieces = index..index + 1;
    let mut next = index;
    let most_pieces = (model.patterns[index].n_cycles() / CYCLES_PER_PIECE) as usize;
    let most_pieces = most_pieces.clamp(2, MOST_PIECES);
    while next < pieces.end && pieces.len() < most_pieces {
        if let Some(position) = likely_break(&model.patterns[next], &model.innovations()) {
            split(model, next, position, planner);
            pieces.end += 1;
        } else {
            next += 1;
        }
    }
    pieces
}

/// Where the pattern changes at once, if that is significant and likelier than a drift.
pub(crate) fn likely_break(pattern: &Pattern, innovations: &[f64]) -> Option<usize> {
    let cycles_in_sample = innovations.len() as f64 / pattern.slots.values_per_cycle;
    let fewest_cycles = (LEAST_PIECE_SHARE * cycles_in_sample).clamp(FEWEST_CYCLES, AMPLE_CYCLES);
    let breaks = resolutions(pattern).into_iter().filter_map(|resolution| {
        best_break(&resolution.detail(innovations, pattern), pattern.n_cycles(), fewest_cycles)
    });
    let best = breaks.max_by(|a, b| a.advantage.total_cmp(&b.advantage))?;
    (best.advantage > 0.0).then_some(pattern.range.start + best.position)
}

fn best_break(detail: &Detail, n_cycles: f64, fewest_cycles: f64) -> Option<Break> {
    let n = detail.errors.len() as f64;
    let margin = (fewest_cycles / n_cycles * n) as usize;
    let (index, explained, unexplained) =
        best_split(&detail.errors, &detail.parts, detail.n_parts, margin.max(1))?;
    let numerator_df = detail.n_parts as f64;
    let denominator_df = n - 2.0 * numerator_df;
    let ratio = explained / unexplained.max(f64::EPSILON * n);
    let f_ratio = ratio * denominator_df / numerator_df;
    let pvalue = Distribution::Fisher { numerator_df, denominator_df }.survival(f_ratio);
    if pvalue.is_nan() || pvalue * n_cycles > LEVEL {
        return None;
    }
    // The drift's gain is a marginal likelihood, so the break's must be one too. Each part's
    // change is given the variance that suits the data best, and the date any cycle.
    let chi_square = (n - numerator_df) * ratio.ln_1p();
    let gain = chi_square - numerator_df * (1.0 + f_ratio.max(1.0).ln()) - 2.0 * n_cycles.ln();
    Some(Break { position: detail.positions[index], advantage: gain - best_drift(detail).gain })
}

/// Replaces a pattern by two that meet near `position`, and fits the model again.
fn split(model: &mut Model, index: usize, position: usize, planner: &mut Planner) {
    let slots = Rc::clone(&model.patterns[index].slots);
    let Range { start, end } = model.patterns[index].range;
    let pieces = [start..position, position..end]
        .map(|range| Pattern::new(Rc::clone(&slots), range, &model.patterns));
    model.patterns.splice(index..=index, pieces);
    model.events.clear();
    model.set_filter(model.design.whitening);
    model.fit_patterns(index..index + 2, planner);

    let position = best_meeting(model, index);
    model.patterns[index].range.end = position;
    model.patterns[index + 1].range.start = position;
    fit_by_least_squares(model, index..index + 2, planner);
    shrink(model, index..index + 2, planner);
}

/// Where two fitted patterns should meet, within half a cycle of where they do.
fn best_meeting(model: &Model, index: usize) -> usize {
    let [earlier, later] = [index, index + 1].map(|index| &model.patterns[index]);
    let meeting = earlier.range.end;
    let difference = |&slot: &usize| later.profile[slot] - earlier.profile[slot];
    let mut differences: Vec<f64> = earlier.slots.of_values.iter().map(difference).collect();
    model.design.whitening.apply(&mut differences, &model.design.root_weights);
    let innovations = model.spiky_innovations();

    let shortest = earlier.range.len().min(later.range.len());
    let reach = (earlier.slots.values_per_cycle as usize).min(shortest) / 2;
    let mut squares = 0.0;
    let mut least = 0.0;
    let mut best = meeting - reach;
    for t in meeting - reach..meeting + reach {
        let under_earlier = innovations[t] + if t < meeting { 0.0 } else { differences[t] };
        squares += under_earlier.powi(2) - (under_earlier - differences[t]).powi(2);
        if squares < least {
            least = squares;
            best = t + 1;
        }
    }
    best
}

/// The position at which new means for the slots explain most, with the sums of squares that they
/// explain and leave.
fn best_split(
    errors: &[f64],
    slots: &[usize],
    n_slots: usize,
    margin: usize,
) -> Option<(usize, f64, f64)> {
    #[derive(Clone, Copy, Default)]
    struct Total {
        sum: f64,
        count: f64,
    }
    let explained_by = |total: Total| total.sum * total.sum / total.count.max(1.0);

    let mut before = vec![Total::default(); n_slots];
    let mut after = before.clone();
    for (&error, &slot) in errors.iter().zip(slots) {
        after[slot].sum += error;
        after[slot].count += 1.0;
    }
    let within_slots =
        dot::<f64, f64>(errors, errors) - after.iter().copied().map(explained_by).sum::<f64>();
    let mut explained = 0.0;
    let mut best = None;
    for (t, (&error, &slot)) in
        errors.iter().zip(slots).enumerate().take(errors.len().saturating_sub(margin))
    {
        explained -= explained_by(before[slot]) + explained_by(after[slot]);
        before[slot].sum += error;
        before[slot].count += 1.0;
        after[slot].sum -= error;
        after[slot].count -= 1.0;
        explained += explained_by(before[slot]) + explained_by(after[slot]);
        if t + 1 >= margin && best.is_none_or(|(_, most, _)| explained > most) {
            best = Some((t + 1, explained, (within_slots - explained).max(0.0)));
        }
    }
    best
}

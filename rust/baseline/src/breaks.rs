//! Patterns that change at once.

use std::ops::Range;
use std::rc::Rc;

use timegrain_fourier::Planner;
use timegrain_numerics::distribution::Distribution;
use timegrain_numerics::linear::{dot, mean, subtract_multiple};

use crate::design::Design;
use crate::detail::{Detail, resolutions};
use crate::drift::best_drift;
use crate::model::{Model, sum_of_squares};
use crate::pattern::Pattern;
use crate::seasons::{fit_by_least_squares, shrink};
use crate::whitening::Whitening;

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

/// The date of a break and the two patterns are estimated in turn so many times.
const MEETING_ROUNDS: usize = 2;
/// A guess at that date is taken to be right within so many values.
const GUESS_REACH: usize = 4;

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
    let margin = (fewest_cycles / n_cycles * detail.errors.len() as f64) as usize;
    let segmenter = Segmenter { detail, n_cycles, margin: margin.max(1) };
    let Segmentation { first_break, gain } =
        segmenter.segment(0..detail.errors.len(), MOST_PIECES)?;
    Some(Break {
        position: detail.positions[first_break],
        advantage: gain - best_drift(detail, false).gain,
    })
}

/// Binary segmentation of the errors at one resolution. A pattern that changes and later changes
/// back, as summer time makes one in UTC, beats a drift only with both breaks counted.
struct Segmenter<'a> {
    detail: &'a Detail,
    n_cycles: f64,
    /// The fewest errors on either side of a break.
    margin: usize,
}

struct Segmentation {
    /// The index of the first error after the strongest break.
    first_break: usize,
    /// By how much all the breaks lower the deviance.
    gain: f64,
}

impl Segmenter<'_> {
    /// Cuts these errors into at most so many pieces, if they have a significant break.
    fn segment(&self, range: Range<usize>, most_pieces: usize) -> Option<Segmentation> {
        if most_pieces < 2 {
            return None;
        }
        let Segmentation { first_break, gain } = self.single_break(range.clone())?;
        let sides = [range.start..first_break, first_break..range.end];
        let further = sides.into_iter().filter_map(|side| self.segment(side, most_pieces / 2));
        let further_gain: f64 = further.map(|side| side.gain.max(0.0)).sum();
        Some(Segmentation { first_break, gain: gain + further_gain })
    }

    fn single_break(&self, range: Range<usize>) -> Option<Segmentation> {
        let Detail { errors, parts, n_parts, concentration, .. } = self.detail;
        let Split { index, explained, unexplained } =
            best_split(&errors[range.clone()], &parts[range.clone()], *n_parts, self.margin)?;
        let n = range.len() as f64 / concentration;
        let numerator_df = *n_parts as f64 / concentration;
        let denominator_df = n - 2.0 * numerator_df;
        let ratio = explained / unexplained.max(f64::EPSILON * n);
        let f_ratio = ratio * denominator_df / numerator_df;
        let pvalue = Distribution::Fisher { numerator_df, denominator_df }.survival(f_ratio);
        if pvalue.is_nan() || pvalue * self.n_cycles > LEVEL {
            return None;
        }
        // The drift's gain is a marginal likelihood, so the break's must be one too. Each part's
        // change is given the variance that suits the data best, and the date any cycle.
        let chi_square = (n - numerator_df) * ratio.ln_1p();
        let price = numerator_df * (1.0 + f_ratio.max(1.0).ln()) + 2.0 * self.n_cycles.ln();
        Some(Segmentation { first_break: range.start + index, gain: chi_square - price })
    }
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

    for _ in 0..MEETING_ROUNDS {
        let position = best_meeting(model, index);
        model.patterns[index].range.end = position;
        model.patterns[index + 1].range.start = position;
        model.clean();
        model.fit_patterns(index..index + 2, planner);
    }
    fit_by_least_squares(model, index..index + 2, planner);
    shrink(model, index..index + 2, planner);
}

/// Where two fitted patterns should meet, within a cycle of where they do.
fn best_meeting(model: &Model, index: usize) -> usize {
    let [earlier, later] = [index, index + 1].map(|index| &model.patterns[index]);
    let meeting = earlier.range.end;
    let shortest = earlier.range.len().min(later.range.len());
    let reach = (earlier.slots.values_per_cycle as usize).min(shortest / 3);
    // The margins show the level, and let the filter settle.
    let window = meeting - 2 * reach..meeting + 2 * reach;
    let difference = |&slot: &usize| later.profile[slot] - earlier.profile[slot];
    let differences: Vec<f64> =
        earlier.slots.of_values[window.clone()].iter().map(difference).collect();
    let mut under_earlier = model.residuals()[window.clone()].to_vec();
    subtract_multiple(&mut under_earlier[2 * reach..], -1.0, &differences[2 * reach..]);

    let root_weights: Rc<[f64]> = model.design.root_weights[window.clone()].into();
    let design_with = |whitening: Whitening| {
        let mut design = Design::new(whitening, Rc::clone(&root_weights));
        design.push(vec![1.0; window.len()]);
        design
    };
    let design = design_with(model.design.whitening);
    let squares = |position: usize| {
        let mut residuals = under_earlier.clone();
        subtract_multiple(&mut residuals[position..], 1.0, &differences[position..]);
        design.regress(&mut residuals);
        sum_of_squares(&residuals)
    };
    // The exact sum of squares costs a pass for each position, so it is taken only near two guesses.
    let guesses = [&design, &design_with(Whitening::NONE)]
        .map(|x| rough_meeting(&under_earlier, &differences, x));
    let near = guesses
        .into_iter()
        .flat_map(|guess| guess.saturating_sub(GUESS_REACH)..=guess + GUESS_REACH);
    let candidates = near.filter(|position| (reach..=3 * reach).contains(position));
    let fits = candidates.map(|position| (position, squares(position)));
    fits.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(meeting, |(position, _)| window.start + position)
}

/// The best position in the middle half of a window from which to take the `differences` off the
/// residuals, if the jolt that this gives the filter is ignored.
fn rough_meeting(residuals: &[f64], differences: &[f64], design: &Design) -> usize {
    let n = residuals.len();
    let mut under_later = residuals.to_vec();
    subtract_multiple(&mut under_later, 1.0, differences);
    let level = 0.5 * (mean(&residuals[..n / 4]) + mean(&under_later[3 * n / 4..]));
    let [earlier, later] = [residuals, &under_later].map(|values| {
        let mut errors: Vec<f64> = values.iter().map(|value| value - level).collect();
        design.whitening.apply(&mut errors, &design.root_weights);
        errors
    });
    let mut squares = 0.0;
    let mut least = 0.0;
    let mut best = n / 4;
    for t in n / 4..3 * n / 4 {
        squares += earlier[t].powi(2) - later[t].powi(2);
        if squares < least {
            least = squares;
            best = t + 1;
        }
    }
    best
}

/// New means for the slots from some error on, with the sums of squares that they explain and leave.
#[derive(Clone, Copy)]
struct Split {
    index: usize,
    explained: f64,
    unexplained: f64,
}

/// The one that explains most.
fn best_split(errors: &[f64], slots: &[usize], n_slots: usize, margin: usize) -> Option<Split> {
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
    let mut best: Option<Split> = None;
    for (t, (&error, &slot)) in
        errors.iter().zip(slots).enumerate().take(errors.len().saturating_sub(margin))
    {
        explained -= explained_by(before[slot]) + explained_by(after[slot]);
        before[slot].sum += error;
        before[slot].count += 1.0;
        after[slot].sum -= error;
        after[slot].count -= 1.0;
        explained += explained_by(before[slot]) + explained_by(after[slot]);
        if t + 1 >= margin && best.is_none_or(|best| explained > best.explained) {
            let unexplained = (within_slots - explained).max(0.0);
            best = Some(Split { index: t + 1, explained, unexplained });
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_running_split_is_the_best_of_all_refits() {
        const N_SLOTS: usize = 4;
        let slots: Vec<usize> = (0..60).map(|t| t % N_SLOTS).collect();
        let change = |t: usize| if t >= 37 { slots[t] as f64 } else { 0.0 };
        let errors: Vec<f64> = (0..60).map(|t| ((t * t) as f64).sin() + change(t)).collect();
        let squares = |range: Range<usize>| {
            let in_slot = |slot: usize| {
                let members = range.clone().filter(|&t| slots[t] == slot);
                let own: Vec<f64> = members.map(|t| errors[t]).collect();
                own.iter().map(|error| (error - mean(&own)).powi(2)).sum::<f64>()
            };
            (0..N_SLOTS).map(in_slot).sum::<f64>()
        };
        let refit = |position: usize| squares(0..position) + squares(position..60);
        let best = (8..=52).min_by(|&a, &b| refit(a).total_cmp(&refit(b))).unwrap();

        let split = best_split(&errors, &slots, N_SLOTS, 8).unwrap();
        assert_eq!(split.index, best);
        assert!((split.unexplained - refit(best)).abs() < 1e-10);
        assert!((split.explained + split.unexplained - squares(0..60)).abs() < 1e-10);
    }
}

//! The weights of the values that follow a gap.
//!
//! The filter runs over a sample as if it had no gaps. A series that wanders moves further across
//! a gap than in one step, and so does a season, so unweighted gaps would seem to show seasons.

use crate::model::sum_of_squares;

/// A class is weighted down if its variance is so many standard errors above the usual one.
const LEAST_T_RATIO: f64 = 2.0;
/// The usual variance is that of the first class with so many values.
const FEWEST_USUAL_VALUES: usize = 8;

/// Puts values in one class if the gaps before them are within a factor of two in length.
#[derive(Debug, Clone)]
pub(crate) struct GapClasses {
    /// That of each value. It is 0 where there is no gap, and rises with the gap's length.
    classes: Vec<u8>,
}

impl GapClasses {
    /// Those of the values at these rows, if there is any gap among them.
    pub fn new(rows: &[usize]) -> Option<Self> {
        if rows.last()? + 1 - rows[0] == rows.len() {
            return None;
        }
        let class = |pair: &[usize]| (usize::BITS - (pair[1] - pair[0] - 1).leading_zeros()) as u8;
        let classes = std::iter::once(0).chain(rows.windows(2).map(class)).collect();
        Some(Self { classes })
    }

    /// The factor for each root weight that gives these errors one variance in every class.
    pub fn root_weights(&self, errors: &[f64]) -> Vec<f64> {
        let n_classes = self.classes.iter().max().map_or(0, |&last| usize::from(last) + 1);
        let mut members = vec![Vec::new(); n_classes];
        for (&class, &error) in self.classes.iter().zip(errors) {
            members[usize::from(class)].push(error);
        }
        let variance = |values: &[f64]| sum_of_squares(values) / values.len() as f64;
        let usual = members.iter().find(|values| values.len() >= FEWEST_USUAL_VALUES);
        let usual_variance = variance(usual.map_or(errors, Vec::as_slice));
        let factor = |values: &Vec<f64>| {
            let ratio = variance(values) / usual_variance;
            let standard_error = (2.0 / values.len() as f64).sqrt();
            if ratio > 1.0 + LEAST_T_RATIO * standard_error { ratio.sqrt().recip() } else { 1.0 }
        };
        let factors: Vec<f64> = members.iter().map(factor).collect();
        self.classes.iter().map(|&class| factors[usize::from(class)]).collect()
    }
}

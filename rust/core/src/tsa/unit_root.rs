//! The statistics of Dickey and Fuller, and of Kwiatkowski, Phillips, Schmidt and Shin.

use std::f64::consts::TAU;

use super::least_squares::{Column, triangle};
use super::standardized;
use crate::error::require;
use crate::numerics::sliding::{long_dot, slide, widely};
use crate::{Result, Runtime};

/// A column with a smaller share of its size to itself is a combination of the earlier ones.
const DEPENDENT: f64 = 1e-13;
/// The upper 5% point of the normal law.
const SIGNIFICANT: f64 = 1.644_853_626_951_472_2;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum LagRule {
    Fixed,
    Akaike,
    Schwarz,
    /// The longest lag that is significant.
    Significance,
}

#[derive(Debug, Clone, Copy)]
pub struct DickeyFuller {
    pub statistic: f64,
    pub lags: usize,
    /// The value that chose the lags.
    pub criterion: Option<f64>,
}

/// With a polynomial trend of so many `terms`, and up to `most` lagged differences.
pub fn dickey_fuller(
    x: &[f64],
    terms: usize,
    most: usize,
    rule: LagRule,
    runtime: &Runtime,
) -> Result<DickeyFuller> {
    let (x, unit, _) = standardized(x, terms > 0)?;
    let changes: Vec<f64> = x.windows(2).map(|pair| pair[1] - pair[0]).collect();
    require!(
        changes.iter().any(|&change| change != 0.0),
        "x is constant; it has no unit root to test"
    );
    let n = changes.len();
    let powers: Vec<Vec<f64>> = (0..terms as i32)
        .map(|power| (0..n).map(|t| (t as f64 - 0.5 * n as f64).powi(power)).collect())
        .collect();
    let mut series: Vec<&[f64]> = powers.iter().map(Vec::as_slice).collect();
    series.extend([&x[..n], &changes]);
    // The level goes after `before` of the lags.
    let regress = |lags: usize, before: usize| {
        let mut columns: Vec<Column> = (0..terms).map(|power| (power, lags)).collect();
        columns.extend((1..=lags).chain([0]).map(|lag| (terms + 1, lags - lag)));
        columns.insert(terms + before, (terms, lags));
        triangle(&series, &columns, n - lags, runtime).map(|factor| Nested {
            factor,
            size: columns.len(),
            rows: (n - lags) as f64,
        })
    };
    let degenerate = "x follows an exact recursion, as a line or a sine does, so the test has no \
                      noise to judge by";
    let (mut lags, mut criterion) = (most, None);
    if rule != LagRule::Fixed {
        let all = regress(most, 0)?;
        let usable = (terms + 1..all.size).take_while(|&count| all.is_sound(count));
        let scored = usable.map(|count| (count - terms - 1, all.score(count, rule, unit)));
        let best = match rule {
            LagRule::Significance => {
                scored.reduce(|best, next| if next.1 >= SIGNIFICANT { next } else { best })
            }
            _ => scored.min_by(|a, b| a.1.total_cmp(&b.1)),
        };
        let (chosen, score) = best.ok_or_else(|| crate::Error::Input(degenerate.into()))?;
        (lags, criterion) = (chosen, Some(score));
    }
    let last = regress(lags, lags)?;
    require!(
        last.rows >= last.size as f64,
        "x is too short for {lags} lags, which leave no degree of freedom; lower maxlag"
    );
    require!((1..last.size).all(|count| last.is_sound(count)), "{degenerate}");
    Ok(DickeyFuller { statistic: last.t_ratio(last.size - 1), lags, criterion })
}

/// The regressions of the last column on the first so many.
struct Nested {
    factor: Vec<f64>,
    size: usize,
    rows: f64,
}

impl Nested {
    fn squares(&self, column: usize, from: usize) -> f64 {
        (from..=column).map(|row| self.factor[row * self.size + column].powi(2)).sum()
    }

    /// Whether the last regressor is new, and some of the response is left.
    fn is_sound(&self, count: usize) -> bool {
        let remains = |column, from| {
            self.squares(column, from).sqrt() > DEPENDENT * self.squares(column, 0).sqrt().max(1.0)
        };
        remains(count - 1, count - 1) && remains(self.size - 1, count)
    }

    /// Of the last regressor.
    fn t_ratio(&self, count: usize) -> f64 {
        let variance = self.squares(self.size - 1, count) / (self.rows - count as f64);
        self.factor[count * self.size - 1] / variance.sqrt()
    }

    fn score(&self, count: usize, rule: LagRule, unit: f64) -> f64 {
        let variance = self.squares(self.size - 1, count) / self.rows;
        let deviance = self.rows * ((TAU * variance).ln() + 2.0 * unit.ln() + 1.0);
        match rule {
            LagRule::Significance => self.t_ratio(count).abs(),
            LagRule::Schwarz => deviance + self.rows.ln() * count as f64,
            _ => deviance + 2.0 * count as f64,
        }
    }
}

/// The KPSS statistic about a level or a line, and its lags. By default they follow the rule of
/// Hobijn, Franses and Ooms (1998).
pub fn kpss(x: &[f64], line: bool, lags: Option<usize>, runtime: &Runtime) -> Result<(f64, usize)> {
    let (mut errors, ..) = widely!(runtime.instructions, standardized(x, true))?;
    let n = x.len() as f64;
    if line {
        let times: Vec<f64> = (0..x.len()).map(|t| t as f64 - 0.5 * (n - 1.0)).collect();
        let slope = long_dot(&times, &errors) / long_dot(&times, &times);
        errors.iter_mut().zip(times).for_each(|(error, time)| *error -= slope * time);
    }
    let products = |lags: usize| slide(&errors, &errors, lags + 1, runtime.instructions);
    let pilot = n.powf(2.0 / 9.0) as usize;
    let mut sums = products(lags.unwrap_or(pilot.max(23)));
    require!(
        sums[0] > 1e-30 * n,
        "x is constant or an exact line, so the test has no noise to judge by"
    );
    let weighted = |sums: &[f64], weight: &dyn Fn(f64) -> f64| {
        sums.iter()
            .enumerate()
            .skip(1)
            .map(|(lag, sum)| 2.0 * weight(lag as f64) * sum)
            .sum::<f64>()
    };
    let lags = lags.unwrap_or_else(|| {
        let sums = &sums[..=pilot];
        let ratio = weighted(sums, &|lag| lag) / (sums[0] + weighted(sums, &|_| 1.0));
        ((1.1447 * (ratio * ratio * n).cbrt()) as usize).min(x.len() - 1)
    });
    if lags >= sums.len() {
        sums = products(lags);
    }
    let long_run = sums[0] + weighted(&sums[..=lags], &|lag| 1.0 - lag / (lags + 1) as f64);
    let (_, squares) = errors
        .iter()
        .fold((0.0, 0.0), |(sum, squares), e| (sum + e, squares + (sum + e) * (sum + e)));
    Ok((squares / (n * long_run), lags))
}

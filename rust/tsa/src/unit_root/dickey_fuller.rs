//! The augmented Dickey-Fuller statistic: the t-ratio of the previous level in a regression of the
//! differences on that level, a polynomial trend, and their own lags.

use std::f64::consts::TAU;

use timegrain_base::{Error, Result, Runtime, require};

use crate::least_squares::{Column, triangular_factor};
use crate::scaling::Scaled;

/// A column is a combination of the earlier ones if they leave it less than this share of its norm.
const COLLINEARITY_TOLERANCE: f64 = 1e-13;
/// The upper 5% point of the normal distribution.
const SIGNIFICANT_T_RATIO: f64 = 1.644_853_626_951_472_2;

const EXACT_RECURSION: &str =
    "x follows an exact recursion, as a line or a sine does, so the test has no noise to judge by";

/// How the number of lagged differences is chosen.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum LagRule {
    /// The largest number allowed is used.
    Fixed,
    /// The number with the least AIC is used.
    Akaike,
    /// The number with the least BIC is used.
    Schwarz,
    /// The largest number whose last lag is significant is used, or else zero.
    Significance,
}

/// The result of the augmented Dickey-Fuller regression.
#[derive(Debug, Clone, Copy)]
pub struct DickeyFuller {
    /// The t-ratio of the previous level. Very negative values speak against a unit root.
    pub statistic: f64,
    /// The number of lagged differences in the regression.
    pub lags: usize,
    /// The AIC, BIC or absolute t-ratio that chose that number. It is `None` for a fixed number.
    pub criterion: Option<f64>,
}

/// The augmented Dickey-Fuller statistic, with up to `max_lags` lagged differences.
///
/// The polynomial trend has `n_trend_terms`: 0 for none, 1 for a constant, 2 for a line, and so on.
///
/// # Errors
///
/// It fails if the series is not finite, is too short for the lags, is constant, or follows an
/// exact recursion.
pub fn dickey_fuller(
    x: &[f64],
    n_trend_terms: usize,
    max_lags: usize,
    rule: LagRule,
    runtime: &Runtime,
) -> Result<DickeyFuller> {
    let variables = Variables::new(x, n_trend_terms)?;
    let choice = match rule {
        LagRule::Fixed => None,
        _ => Some(variables.choose_lags(max_lags, rule, runtime)?),
    };
    let lags = choice.map_or(max_lags, |choice| choice.lags);

    let regressions = variables.regress(lags, LevelPlace::AfterLags, runtime)?;
    let n_regressors = regressions.n_columns - 1;
    require!(
        regressions.n_rows >= regressions.n_columns as f64,
        "x is too short for {lags} lags, which leave no degree of freedom; lower maxlag"
    );
    require!((1..=n_regressors).all(|count| regressions.is_regular(count)), "{EXACT_RECURSION}");
    Ok(DickeyFuller {
        statistic: regressions.t_ratio(n_regressors),
        lags,
        criterion: choice.map(|choice| choice.criterion),
    })
}

/// A number of lags, and the value by which a rule judges it.
#[derive(Clone, Copy)]
struct LagChoice {
    lags: usize,
    criterion: f64,
}

/// Where the previous level stands among the regressors. The trend always comes first.
enum LevelPlace {
    /// Each number of lags is then one of the nested regressions.
    BeforeLags,
    /// The level is then the last regressor, whose t-ratio is the one that can be read off.
    AfterLags,
}

/// The series from which the regression's columns are cut.
struct Variables {
    /// The powers of centred time, from 0.
    trend_terms: Vec<Vec<f64>>,
    levels: Scaled,
    differences: Vec<f64>,
}

impl Variables {
    fn new(x: &[f64], n_trend_terms: usize) -> Result<Self> {
        let levels = Scaled::new(x, n_trend_terms > 0)?;
        let differences: Vec<f64> =
            levels.values.windows(2).map(|pair| pair[1] - pair[0]).collect();
        require!(
            differences.iter().any(|&difference| difference != 0.0),
            "x is constant; it has no unit root to test"
        );
        let n = differences.len();
        let trend_term = |power| (0..n).map(|t| (t as f64 - 0.5 * n as f64).powi(power)).collect();
        let trend_terms = (0..n_trend_terms as i32).map(trend_term).collect();
        Ok(Self { trend_terms, levels, differences })
    }

    /// Regresses the differences on the trend, the previous level and so many `lags`.
    fn regress(
        &self,
        lags: usize,
        level_place: LevelPlace,
        runtime: &Runtime,
    ) -> Result<NestedRegressions> {
        let n = self.differences.len();
        let n_trend_terms = self.trend_terms.len();
        let mut series: Vec<&[f64]> = self.trend_terms.iter().map(Vec::as_slice).collect();
        series.extend([&self.levels.values[..n], &self.differences]);
        let level_series = n_trend_terms;
        let difference_series = n_trend_terms + 1;

        let mut columns: Vec<Column> =
            (0..n_trend_terms).map(|term| Column { series: term, start: lags }).collect();
        columns
            .extend((1..=lags).map(|lag| Column { series: difference_series, start: lags - lag }));
        let level_column = match level_place {
            LevelPlace::BeforeLags => n_trend_terms,
            LevelPlace::AfterLags => n_trend_terms + lags,
        };
        columns.insert(level_column, Column { series: level_series, start: lags });
        let response = Column { series: difference_series, start: lags };
        columns.push(response);

        let n_rows = n - lags;
        let factor = triangular_factor(&series, &columns, n_rows, runtime)?;
        Ok(NestedRegressions { factor, n_columns: columns.len(), n_rows: n_rows as f64 })
    }

    /// The number of lags that `rule` prefers. All numbers are compared on the same rows.
    fn choose_lags(&self, max_lags: usize, rule: LagRule, runtime: &Runtime) -> Result<LagChoice> {
        let regressions = self.regress(max_lags, LevelPlace::BeforeLags, runtime)?;
        let n_without_lags = self.trend_terms.len() + 1;
        let choices = (n_without_lags..regressions.n_columns)
            .take_while(|&count| regressions.is_regular(count))
            .map(|count| LagChoice {
                lags: count - n_without_lags,
                criterion: regressions.criterion(count, rule, self.levels.unit),
            });
        let best = if rule == LagRule::Significance {
            choices.reduce(
                |best, next| if next.criterion >= SIGNIFICANT_T_RATIO { next } else { best },
            )
        } else {
            choices.min_by(|a, b| a.criterion.total_cmp(&b.criterion))
        };
        best.ok_or_else(|| Error::Input(EXACT_RECURSION.into()))
    }
}

/// The regressions of the last column on each leading set of the others. Each method takes the
/// `count` of regressors in that set.
struct NestedRegressions {
    /// The upper triangular factor of the cross products, stored by rows.
    factor: Vec<f64>,
    n_columns: usize,
    n_rows: f64,
}

impl NestedRegressions {
    /// The residual sum of squares of `column` after the first `count` regressors.
    fn rss(&self, column: usize, count: usize) -> f64 {
        (count..=column).map(|row| self.factor[row * self.n_columns + column].powi(2)).sum()
    }

    fn response_column(&self) -> usize {
        self.n_columns - 1
    }

    /// Whether the last regressor adds something new, and some of the response is left over.
    fn is_regular(&self, count: usize) -> bool {
        let is_unexplained = |column, count| {
            let norm = self.rss(column, 0).sqrt();
            self.rss(column, count).sqrt() > COLLINEARITY_TOLERANCE * norm.max(1.0)
        };
        is_unexplained(count - 1, count - 1) && is_unexplained(self.response_column(), count)
    }

    /// The t-ratio of the last regressor.
    fn t_ratio(&self, count: usize) -> f64 {
        let variance = self.rss(self.response_column(), count) / (self.n_rows - count as f64);
        self.factor[(count - 1) * self.n_columns + self.response_column()] / variance.sqrt()
    }

    /// The value by which `rule` judges the regression. The data were divided by `unit`.
    fn criterion(&self, count: usize, rule: LagRule, unit: f64) -> f64 {
        let variance = self.rss(self.response_column(), count) / self.n_rows;
        let deviance = self.n_rows * ((TAU * variance).ln() + 2.0 * unit.ln() + 1.0);
        match rule {
            LagRule::Significance => self.t_ratio(count).abs(),
            LagRule::Schwarz => deviance + self.n_rows.ln() * count as f64,
            LagRule::Akaike | LagRule::Fixed => deviance + 2.0 * count as f64,
        }
    }
}

//! Measuring what each special day does.

use timegrain_numerics::linear::mean;

use super::daily::Daily;
use super::{Rule, SpecialDay, SpecialDays, is_weekend, part_of_day, parts_in_day};
use crate::clock::Clock;

/// The level on a special day is the mean of so many ordinary days on either side, whichever
/// predicts the ordinary days best.
const REACHES: [usize; 5] = [1, 2, 4, 8, 16];
/// A day that was learnt is kept if its effect is still so many standard errors beside the seasons.
const LEAST_T_RATIO: f64 = 2.5;
/// Before the data speak, a weekend's share of an effect is 1 give or take this.
const WEEKEND_SHARE_DEVIATION: f64 = 0.5;
/// The effects and that share are estimated in turn so many times.
const ROUNDS: usize = 3;

/// A special row's departure from the level of the ordinary days around it.
struct Departure {
    rule: usize,
    part: usize,
    is_weekend: bool,
    size: f64,
}

/// The least-squares effect of a rule in one part of the day.
#[derive(Clone, Copy, Default)]
struct Estimate {
    score: f64,
    /// The number of rows behind it, with those at weekends counted for less.
    information: f64,
}

/// The effects of the rules, given each row's residual and the rule that `matches` it.
pub(crate) fn measure(
    rules: &[Rule],
    matches: &[Option<usize>],
    residuals: &[f64],
    clock: &Clock,
    lead: i64,
) -> SpecialDays {
    if rules.is_empty() {
        return SpecialDays::default();
    }
    let (departures, variance) = departures(matches, residuals, clock);
    let n_parts = parts_in_day(clock.step);
    let mut weekend_share = 1.0;
    let mut estimates = Vec::new();
    for _ in 0..ROUNDS {
        estimates = vec![vec![Estimate::default(); n_parts]; rules.len()];
        for departure in &departures {
            let share = if departure.is_weekend { weekend_share } else { 1.0 };
            let estimate = &mut estimates[departure.rule][departure.part];
            estimate.score += share * departure.size;
            estimate.information += share * share;
        }
        weekend_share = best_weekend_share(&departures, &estimates, variance);
    }

    let pool = Pool::of_holidays(rules, &estimates, variance);
    let mut days = Vec::new();
    for (&rule, own) in rules.iter().zip(&estimates) {
        if rule.is_holiday() {
            days.push(SpecialDay { rule, profile: pool.shrunk(own, variance) });
            continue;
        }
        let profile: Vec<f64> = own.iter().map(|estimate| estimate.size()).collect();
        let n_days = own.iter().map(|estimate| estimate.information).sum::<f64>() / n_parts as f64;
        if mean(&profile).powi(2) * n_days > LEAST_T_RATIO * LEAST_T_RATIO * variance {
            days.push(SpecialDay { rule, profile });
        }
    }
    SpecialDays { days, weekend_share, lead }
}

impl Estimate {
    fn size(self) -> f64 {
        if self.information > 0.0 { self.score / self.information } else { 0.0 }
    }
}

/// The departures of the special rows, and the variance of an ordinary day's.
fn departures(
    matches: &[Option<usize>],
    residuals: &[f64],
    clock: &Clock,
) -> (Vec<Departure>, f64) {
    let present = (0..matches.len()).filter(|&t| !residuals[t].is_nan());
    let ordinary_rows: Vec<usize> = present.clone().filter(|&t| matches[t].is_none()).collect();
    let ordinary: Vec<f64> = ordinary_rows.iter().map(|&t| residuals[t]).collect();
    let daily = Daily::new(&ordinary_rows, &ordinary, clock);

    let n_days = daily.days.len();
    let mean_error = |reach: usize| {
        let error = |i: usize| (daily.means[i] - daily.mean_around(i, i + 1, reach)).abs();
        (0..n_days).map(error).sum::<f64>() / n_days as f64
    };
    let errors = REACHES.map(|reach| (reach, mean_error(reach)));
    let (reach, error) =
        errors.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).expect("there are reaches");

    let departure = |t: usize| {
        let rule = matches[t]?;
        let next = daily.days.partition_point(|&day| day < clock.day(t));
        let size = residuals[t] - daily.mean_around(next, next, reach);
        Some(Departure {
            rule,
            part: part_of_day(clock, t),
            is_weekend: is_weekend(clock, t),
            size,
        })
    };
    // A Gaussian's variance is π / 2 times the square of its mean size.
    let variance = (std::f64::consts::FRAC_PI_2 * error * error).max(f64::MIN_POSITIVE);
    (present.filter_map(departure).collect(), variance)
}

/// The posterior mean of the share of an effect that shows at a weekend.
fn best_weekend_share(departures: &[Departure], estimates: &[Vec<Estimate>], variance: f64) -> f64 {
    let prior_information = variance / WEEKEND_SHARE_DEVIATION.powi(2);
    let mut total = Estimate { score: prior_information, information: prior_information };
    for departure in departures.iter().filter(|departure| departure.is_weekend) {
        let effect = estimates[departure.rule][departure.part].size();
        total.score += effect * departure.size;
        total.information += effect * effect;
    }
    total.size().max(0.0)
}

/// What the holidays have in common, which stands in for one that was seen seldom or never.
struct Pool {
    profile: Vec<f64>,
    /// The variance of the true effects about that profile.
    spread: f64,
}

impl Pool {
    fn of_holidays(rules: &[Rule], estimates: &[Vec<Estimate>], variance: f64) -> Self {
        let holidays = rules.iter().zip(estimates).filter(|(rule, _)| rule.is_holiday());
        let mut totals = vec![Estimate::default(); estimates[0].len()];
        for (_, own) in holidays.clone() {
            for (total, estimate) in totals.iter_mut().zip(own) {
                total.score += estimate.score;
                total.information += estimate.information;
            }
        }
        let profile: Vec<f64> = totals.iter().map(|total| total.size()).collect();

        // The method of moments, as in DerSimonian and Laird's random effects.
        let mut excess = Estimate::default();
        for (_, own) in holidays {
            for (estimate, pooled) in
                own.iter().zip(&profile).filter(|(own, _)| own.information > 0.0)
            {
                excess.score +=
                    estimate.information * (estimate.size() - pooled).powi(2) - variance;
                excess.information += estimate.information;
            }
        }
        Self { profile, spread: excess.size().max(0.0) }
    }

    /// The posterior mean of one holiday's effect.
    fn shrunk(&self, own: &[Estimate], variance: f64) -> Vec<f64> {
        let shrunk = |(estimate, pooled): (&Estimate, &f64)| {
            let signal = self.spread * estimate.information;
            pooled + signal / (signal + variance) * (estimate.size() - pooled)
        };
        own.iter().zip(&self.profile).map(shrunk).collect()
    }
}

"""Aggregation, disaggregation, white noise, Buys-Ballot tables and random spans."""

from functools import partial

import numpy as np

import timegrain as tg
from release import inputs
from release.cases.arima import HOWS, bands
from release.inputs import ar1, noise, regressors, seasonal, uneven_spans, walk, with_gaps

METHODS = ("chow-lin", "fernandez", "litterman", "denton", "arima")


def aggregates(how):
    x = with_gaps(ar1(50))
    return [
        tg.aggregate(x, 4, how),
        tg.aggregate(x, 4, how, align="end"),
        tg.aggregate(x, 4, how, incomplete="keep"),
        tg.aggregate(x, 4, how, align="end", incomplete="keep"),
        tg.aggregate(x, [10, 1, 19, 20], how),
        tg.aggregate(ar1(3000) / 7, 1000, how),
        tg.aggregate(inputs.dated(x), 6, how),
    ]


def with_indicator(method, how="sum", **options):
    indicator = walk(72)
    x = tg.aggregate(2 * indicator + ar1(72, seed=2), 3, how)
    return tg.disaggregate(x, 3, indicators=indicator, method=method, how=how, **options)


def near_zero(method, nonnegative):
    """Totals whose smoothest fine series dips below zero."""
    x = [40, 3, 0.5, 1, 60, 80, 2, 0, 1, 30, 55, 4, 0.2, 9, 70, 20]
    return tg.disaggregate(x, 4, method=method, nonnegative=nonnegative)


def ragged(method):
    """Uneven spans with gaps, and an indicator that starts earlier and ends later."""
    spans = uneven_spans(24)
    indicator = walk(spans.sum() + 5)
    x = with_gaps(tg.aggregate(indicator[2:-3] + noise(spans.sum(), seed=2), spans))
    return tg.disaggregate(x, spans, indicators=indicator, method=method, offset=2)


def buys_ballot(method, kind, incomplete="drop"):
    x = inputs.with_bend(20 + seasonal(26, 4), 0, 0.5)
    table = tg.buys_ballot(x, 4, method=method, kind=kind, incomplete=incomplete)
    return [table, bands(table.forecast(6, alpha=0.1))]


def clustered_spans(n):
    """Counts that are large for a while, and then small."""
    return (np.maximum(inputs.arma(n, [0.7]) + 3, 0) + inputs.uniform(n, 2)).astype(np.int64)


def intensity(x=None, order=(1, 1), future=None):
    fit = tg.fit_intensity(clustered_spans(150), x, order=order)
    return [fit, bands(fit.forecast(3, x=future, alpha=0.1, rng=2))]


def sampled_at_random(n, ar=(0.8,)):
    spans = np.where(np.arange(n) % 30 < 18, 1, 3)
    return inputs.arma(spans.sum(), ar)[np.cumsum(spans) - 1]


def switching(x, order=1, spans=(1, 3)):
    fit = tg.fit_switching(x, order, spans=spans)
    return [fit, fit.forecast(4, alpha=0.1)]


CASES = {
    "denton_additive": lambda: with_indicator("denton", criterion="additive"),
    "denton_levels": lambda: with_indicator("denton", differences=0),
    "denton_second_differences": lambda: with_indicator("denton", differences=2),
    "chow-lin_given_rho": lambda: with_indicator("chow-lin", rho=-0.4),
    "litterman_given_rho": lambda: with_indicator("litterman", rho=0.5),
    "arima_given_order": lambda: with_indicator("arima", order=(1, 1, 0)),
    "several_indicators": lambda: tg.disaggregate(
        walk(30), 3, indicators=inputs.table(regressors(90, 4))
    ),
    "long_span": lambda: tg.disaggregate(walk(12), 365),
    "white_noise": lambda: tg.white_noise_test(noise(100)),
    "white_noise_prime_length": lambda: tg.white_noise_test(ar1(211), alpha=0.01),
    "white_noise_grid": lambda: tg.white_noise_test(ar1(64), grid=10),
    "white_noise_shortest": lambda: tg.white_noise_test(noise(8)),
    "white_noise_long": lambda: tg.white_noise_test(noise(6000)),
    "grain": lambda: tg.choose_grain(ar1(600)),
    "grain_of_noise": lambda: tg.choose_grain(noise(100)),
    "grain_given_spans": lambda: tg.choose_grain(walk(200), [5, 2], how="last", alpha=0.1),
    "grain_of_cycle": lambda: tg.choose_grain([1.0, 3.0, 2.0, 7.0] * 40),
    "buys_ballot_dated": lambda: tg.buys_ballot(inputs.dated(seasonal(36, 12)), 12).forecast(3),
    "buys_ballot_keep": partial(buys_ballot, "blue", "additive", "keep"),
    "intensity": intensity,
    "intensity_with_series": lambda: intensity(noise(150, seed=4), future=[0.5, -1, 0]),
    "intensity_two_lags": lambda: intensity(order=(1, 2)),
    "intensity_no_feedback": lambda: intensity(order=(0, 1)),
    "intensity_dated": lambda: tg.fit_intensity(inputs.dated(clustered_spans(80))).forecast(2),
    "switching": lambda: switching(sampled_at_random(120)),
    "switching_ar2": lambda: switching(sampled_at_random(90, (1.2, -0.5)), 2),
    "switching_three_spans": lambda: switching(sampled_at_random(90), spans=(1, 2, 5)),
    "switching_dated_gaps": lambda: switching(inputs.dated(with_gaps(sampled_at_random(90)))),
}
for how in HOWS:
    CASES[f"aggregate_{how}"] = partial(aggregates, how)
    CASES[f"chow-lin_{how}"] = partial(with_indicator, "chow-lin", how)
for method in METHODS:
    CASES[f"{method}_indicator"] = partial(with_indicator, method, "mean")
    CASES[f"{method}_stocks"] = partial(with_indicator, method, "last", nonnegative=True)
    CASES[f"{method}_alone"] = partial(near_zero, method, nonnegative=False)
    CASES[f"{method}_nonnegative"] = partial(near_zero, method, nonnegative=True)
    CASES[f"{method}_ragged"] = partial(ragged, method)
for method in ("blue", "chain", "fixed", "ols"):
    for kind in ("additive", "multiplicative"):
        CASES[f"buys_ballot_{method}_{kind}"] = partial(buys_ballot, method, kind)

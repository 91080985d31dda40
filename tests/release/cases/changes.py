"""The tests for one change, the search for several, `analyze` and monitors."""

from functools import partial
from types import SimpleNamespace

import numpy as np

import timegrain as tg
from release import inputs
from release.cases.arima import HOWS, MODELS, bands
from release.entries import Condensed
from release.inputs import (
    airline,
    ar1,
    heavy_noise,
    noise,
    regressors,
    seasonal,
    uneven_spans,
    walk,
    with_gaps,
    with_scale,
    with_spike,
    with_step,
)

# Few, to be quick, and no multiple of the number of lanes, so that a last batch is partly filled.
REPS = 39
AR1 = (1, 0, 0)


def stepped(n=80):
    return with_step(ar1(n), n * 5 // 8, 4)


def louder(n=80):
    return with_scale(inputs.arma(n, [0.4]), n // 2, 3)


def eventful():
    """A series with a change in level, a spike and a change in variance."""
    return with_spike(with_step(with_scale(noise(150), 110, 4), 40, 5), 75, -9)


def level(x, order=None, **options):
    return tg.level_shift(x, order, **{"reps": REPS} | options)


def variance(x, order=None, **options):
    return tg.variance_shift(x, order, **{"reps": REPS} | options)


def search(x, order=None, **options):
    """The changes that a search finds, and the forecast that continues them."""
    shifts = tg.find_shifts(x, order, **options)
    future = {"span": 1}
    if "exog" in options:
        future["exog"] = regressors(4, options["exog"].shape[1], seed=2)
    return SimpleNamespace(
        summary=shifts.summary(),
        shifts=[Condensed(shift.to_dict()) for shift in shifts],
        adjusted=shifts.adjusted,
        model=shifts.fit.model,
        params=shifts.fit.params,
        forecast=bands(shifts.fit.forecast(4, **future)),
    )


def analysis(x, **options):
    report = tg.analyze(x, **options)
    return [repr(report), *report.summary().split("\n\n"), Condensed(report.to_dict())]


def watch(x, order=None, history=60, **options):
    """A monitor after the values that follow its history, and the alarms that they raised."""
    monitor = tg.Monitor(x[:history], order, **{"horizon": 100, "alpha": 0.1} | options)
    alarms = [monitor.update(value) for value in x[history:]]
    return [monitor, [alarm.to_dict() for alarm in alarms if alarm is not None]]


def shift_set_as_sequence():
    shifts = tg.find_shifts(inputs.dated(eventful()), (0, 0, 0))
    return [shifts, len(shifts), repr(shifts[-1]), repr(shifts[:1]), bool(shifts)]


def at_span(test, series, how):
    return test(tg.aggregate(series(180), 3, how), AR1, span=3, how=how)


def at_uneven_spans(test, series, how):
    spans = uneven_spans(50)
    return test(tg.aggregate(series(spans.sum()), spans, how), AR1, span=spans, how=how)


def from_fine(method, **options):
    fine = louder(180)
    return variance(tg.aggregate(fine, 3), span=3, fine=fine, method=method, **options)


def from_squares(method):
    fine = louder(180)
    squares = tg.aggregate(fine * fine, 3)
    return variance(tg.aggregate(fine, 3), span=3, sum_squares=squares, method=method)


CASES = {
    "level_default": lambda: tg.level_shift(stepped()),
    "level_none": lambda: level(ar1(80)),
    "level_no_reps": lambda: level(stepped(), AR1, reps=0),
    "level_too_few_reps": lambda: level(stepped(), AR1, reps=9),
    "level_trim": lambda: level(stepped(), AR1, trim=0.4, alpha=0.1, rng=7),
    "level_at_position": lambda: level(stepped(), AR1, at=50),
    "level_at_date": lambda: level(inputs.dated(stepped()), AR1, at="2005-03-01"),
    "level_trend": lambda: level(inputs.with_bend(stepped(), 0, 0.4)),
    "level_classic_given": lambda: level(stepped(), model=MODELS["ar1"](), method="classic"),
    "level_long": lambda: level(with_step(ar1(4000), 2500, 0.6)),
    "level_period_52": lambda: level(
        with_step(airline(170, 52), 120, 6), (0, 1, 1), seasonal_order=(0, 1, 1, 52), reps=19
    ),
    "variance_default": lambda: tg.variance_shift(louder()),
    "variance_none": lambda: variance(ar1(80)),
    "variance_no_reps": lambda: variance(louder(), AR1, reps=0),
    "variance_classic": lambda: variance(louder(), AR1, method="classic"),
    "variance_classic_given": lambda: variance(louder(), model=tg.Arima([0.4]), method="classic"),
    "variance_clusters": lambda: variance(noise(200) * np.repeat(uneven_spans(20, 6), 10)),
    "variance_long": lambda: variance(louder(4000)),
    "variance_fine_given": lambda: from_fine("robust", model=tg.Arima([0.4])),
    "search_whole": shift_set_as_sequence,
    "search_none": lambda: search(ar1(80)),
    "search_selected": lambda: search(eventful()),
    "search_spike_step_and_bend": lambda: search(
        inputs.with_bend(with_step(with_spike(noise(90), 12, 12), 30, 9), 60, 1)
    ),
    "search_short": lambda: search(with_step(noise(20), 10, 8)),
    "search_long": lambda: search(with_step(with_step(ar1(1500), 500, 3), 1100, -2), alpha=0.1),
    "search_plateau": lambda: search(with_step(with_step(noise(120), 50, 4), 62, -4)),
    "search_staircase": lambda: search(noise(160) + np.arange(160) // 20 * 6, kinds=["level"]),
    "search_bend": lambda: search(inputs.with_bend(ar1(120), 60, 0.5)),
    "search_step_on_trend": lambda: search(inputs.with_bend(stepped(120), 0, 0.3), rng=3),
    "search_walk": lambda: search(with_step(walk(100), 60, 12)),
    "search_heavy_tails": lambda: search(with_step(heavy_noise(150), 90, 8)),
    "search_counts": lambda: search(with_step(uneven_spans(100, 3), 60, 3)),
    "search_gaps": lambda: search(with_gaps(eventful()), AR1),
    "search_season": lambda: search(with_step(seasonal(64, 4), 40, 7), period=4),
    "search_airline": lambda: search(
        with_step(airline(72, 12), 50, 9), (0, 1, 1), seasonal_order=(0, 1, 1, 12)
    ),
    "search_regressors": lambda: search(stepped(), AR1, exog=regressors(80, 2)),
    "search_span": lambda: at_span(search, stepped, "sum"),
    "search_uneven": lambda: at_uneven_spans(search, stepped, "mean"),
    "search_only_level": lambda: search(eventful(), AR1, kinds=["level"]),
    "search_only_trend": lambda: search(inputs.with_bend(ar1(90), 40, 0.5), AR1, kinds=["trend"]),
    "search_only_variance": lambda: search(with_scale(louder(200), 160, 0.2), kinds=["variance"]),
    "search_only_spike": lambda: search(with_spike(ar1(80), 79, 9), AR1, kinds=["spike"]),
    "analyze_whole": lambda: tg.analyze(inputs.by_period(stepped(48)), period=1),
    "analyze_array": lambda: analysis(stepped(60)),
    "analyze_period": lambda: analysis(with_step(seasonal(52, 4), 30, 7), period=4),
    "analyze_gaps": lambda: analysis(with_gaps(louder(60)), alpha=0.1, rng=2),
    "analyze_span": lambda: analysis(stepped(40), span=2, how="mean"),
    "analyze_daily": lambda: analysis(inputs.dated(stepped(100), "D"), period=1),
    "analyze_growing": lambda: analysis(with_scale(ar1(90), 45, 5)),
    "monitor_quiet": lambda: watch(ar1(200)),
    "monitor_level": lambda: watch(with_step(ar1(160), 100, 6), AR1),
    "monitor_variance": lambda: watch(louder(200), AR1),
    "monitor_two_alarms": lambda: watch(with_step(with_step(ar1(260), 80, 7), 200, -9), AR1),
    "monitor_only_level": lambda: watch(stepped(160), AR1, kinds=["level"], rng=4),
    "monitor_only_variance": lambda: watch(louder(200), AR1, kinds=["variance"]),
    "monitor_gaps": lambda: watch(with_gaps(with_step(ar1(160), 100, 6)), AR1),
    "monitor_walk": lambda: watch(with_step(walk(140), 100, 12), (0, 1, 1)),
    "monitor_heavy_tails": lambda: watch(with_step(heavy_noise(200), 140, 14), history=100),
    "monitor_season": lambda: watch(
        with_step(airline(120, 4), 90, 10), (0, 1, 1), seasonal_order=(0, 1, 1, 4)
    ),
    "monitor_span": lambda: watch(with_step(ar1(140), 100, 6), AR1, span=3, how="mean"),
    "monitor_long_horizon": lambda: watch(stepped(160), AR1, horizon=20_000, alpha=0.2),
    "monitor_absent_dates": lambda: watch(
        inputs.dated(with_gaps(with_step(ar1(160), 100, 6)), "D").dropna(), AR1
    ),
}
for scale in ("mad", "trimmed", "model"):
    CASES[f"level_classic_{scale}"] = partial(level, stepped(), AR1, method="classic", scale=scale)
for method in ("robust", "classic"):
    CASES[f"variance_fine_{method}"] = partial(from_fine, method)
    CASES[f"variance_squares_{method}"] = partial(from_squares, method)
for name, test, series in [("level", level, stepped), ("variance", variance, louder)]:
    CASES[f"{name}_arma"] = partial(test, series(), (1, 0, 1))
    CASES[f"{name}_given"] = partial(test, series(), model=MODELS["arma"]())
    CASES[f"{name}_gaps"] = partial(test, with_gaps(series()))
    CASES[f"{name}_walk"] = partial(test, with_step(walk(80), 50, 9))
    CASES[f"{name}_heavy_tails"] = partial(test, with_step(heavy_noise(120), 70, 5))
    CASES[f"{name}_season"] = partial(test, with_step(seasonal(64, 4), 40, 5), period=4)
    CASES[f"{name}_airline_given"] = partial(test, airline(72, 12), model=MODELS["airline"]())
    CASES[f"{name}_regressors"] = partial(test, series(), AR1, exog=regressors(80, 2))
    CASES[f"{name}_many_regressors"] = partial(test, series(), AR1, exog=regressors(80, 12))
    for how in HOWS:
        CASES[f"{name}_span_{how}"] = partial(at_span, test, series, how)
    for how in ("sum", "last"):
        CASES[f"{name}_uneven_{how}"] = partial(at_uneven_spans, test, series, how)

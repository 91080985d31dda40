"""How labels are read, continued, joined and subdivided."""

from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd

import timegrain as tg
from release import inputs
from release.cases import indexes
from release.cases.indexes import INDEXES, LENGTH
from release.entries import Condensed, attempt
from release.inputs import ar1, by_period, dated, walk
from timegrain.tsa import api as tsa

UNITS = ("day", "week", "month", "quarter", "year")
FINE_UNITS = ("hour", "day", "business_day", "week", "month", "quarter", "year")
WHITE = (0, 0, 0)


def continued(build):
    """The labels that fits, tests and `tsa` give for a series on an index."""
    x = pd.Series(inputs.with_step(ar1(LENGTH), 25, 5), build())
    fit = tg.fit(x, (1, 0, 0))
    test = tg.level_shift(x, WHITE, reps=0)
    earlier = tg.fit(x.iloc[:-3], WHITE)
    return SimpleNamespace(
        loglike=fit.loglike,
        forecast=fit.forecast(5).mean.index,
        views=Condensed([fit.summary(), fit.forecast(2).summary(), fit.forecast(2).to_dict()]),
        at_span=attempt(lambda: fit.forecast(2, span=3).mean.index),
        smooth=fit.smooth().mean.index,
        residuals=fit.residuals.index,
        updated=attempt(lambda: earlier.update(x.iloc[-2:]).forecast(5).mean.index),
        unlabelled_update=earlier.compact().update([1.0, 2.0, 3.0]).forecast(5).mean.index,
        label=test.label,
        period=attempt(lambda: implied_period(x)),
        tsa=attempt(lambda: tsa.AutoReg(x, 1).fit().forecast(5).index),
        tsa_period=attempt(lambda: tsa.AutoReg(x, 0, seasonal=True).period),
    )


def implied_period(x):
    return tg.fit(x, WHITE, seasonal_order=(0, 1, 0)).model.period


def by_calendar(build):
    """The series at each calendar unit, with and without its incomplete periods."""
    x = build()
    results = {}
    for unit in UNITS:
        results[unit] = attempt(tg.aggregate, x, unit)
    results["kept"] = Condensed(
        [attempt(tg.aggregate, x, unit, "mean", incomplete="keep") for unit in UNITS]
    )
    return results


def subdivided(build):
    """The spans of each finer unit, and the labels of the fine steps."""
    index = build()[:5]
    x = pd.Series(ar1(len(index)), index)
    results = {}
    for unit in FINE_UNITS:
        spans = attempt(tg.calendar_spans, index, unit)
        if isinstance(spans, Exception):
            results[unit] = Condensed(spans)
        elif spans.sum() > 2000:
            results[unit] = spans
        else:
            results[unit] = spans
            results[f"{unit} labels"] = tg.disaggregate(x, unit, method="denton").values.index
    return results


def with_dated_indicators(label):
    indicator = label(walk(66), start="2000-10-01")
    x = tg.aggregate(2 * indicator + ar1(66), "quarter").iloc[1:-1]
    return tg.disaggregate(x, 3, indicators=indicator)


def fitted_by_day():
    x = by_period(ar1(24), "M")
    fit = tg.fit(x, (1, 0, 0), span=tg.calendar_spans(x, "day"), how="mean")
    return [
        fit.forecast(3),
        fit.forecast(3, span=1).mean,
        fit.smooth().mean,
        fit.update(10.0).forecast(2).mean,
    ]


def fitted_by_month():
    fit = tg.fit(dated(ar1(30), "QE"), (1, 0, 0), span=3)
    return [fit.forecast(2).mean, fit.forecast(4, span=1).mean, fit.forecast(2, span=12).mean]


def dated_regressors():
    x = dated(inputs.with_gaps(ar1(40))).dropna()
    exog = inputs.table(inputs.regressors(len(x), 2), x.index)
    fit = tg.fit(x, (1, 0, 0), exog=exog)
    return [fit, fit.smooth()]


CALENDAR_SERIES = {
    "daily": lambda: dated(ar1(500), "D", "2019-11-20"),
    "daily_absences": lambda: dated(inputs.with_gaps(ar1(200)), "D").dropna(),
    "daily_periods": lambda: by_period(ar1(200), "D", "2020-01-15"),
    "business_days": lambda: dated(inputs.with_gaps(ar1(300)), "B", "2019-01-02").dropna(),
    "hourly_spring": lambda: dated(ar1(400), "h", "2019-03-22 05:00", "Europe/Paris"),
    "hourly_autumn": lambda: dated(ar1(100), "h", "2019-11-01", "America/New_York"),
    "no_midnight": lambda: dated(ar1(100), "h", "2018-11-02", "America/Sao_Paulo"),
    "weekly": lambda: dated(ar1(110), "W"),
    "month_ends": lambda: dated(ar1(40), "ME", "2019-02-01"),
    "monthly_periods": lambda: by_period(ar1(40), "M", "2019-02"),
    "quarterly": lambda: dated(ar1(14), "QS"),
    "irregular": lambda: pd.Series(ar1(LENGTH), indexes.irregular()),
}
COARSE_INDEXES = (
    *("every_YS", "every_YE", "every_YS-APR", "every_QS", "every_QE-NOV", "every_MS", "every_ME"),
    *("every_BME", "every_W", "every_W-MON", "every_D", "every_12h", "inferred_ME", "mid_month"),
    *("monthly_zoned", "periods_Y", "periods_Q-MAR", "periods_M", "periods_W", "irregular"),
)
CASES = {
    "indicators_by_date": partial(with_dated_indicators, dated),
    "indicators_by_period": partial(with_dated_indicators, partial(by_period, freq="M")),
    "fitted_by_day": fitted_by_day,
    "fitted_by_month": fitted_by_month,
    "dated_regressors": dated_regressors,
    "spans_of_no_unit": lambda: tg.disaggregate(dated(ar1(8)), 5, method="denton").values,
    "years_then_quarters": lambda: tg.disaggregate(
        pd.Series(ar1(6), indexes.dates("YS")[:3].append(indexes.dates("QS", "2022")[:3])),
        np.array([12, 12, 12, 3, 3, 3]),
        method="denton",
    ),
    "subdivide_clock_change": partial(
        subdivided, partial(indexes.dates, "D", "2019-03-29", "Europe/Paris")
    ),
}
for name, build in INDEXES.items():
    CASES[f"continue_{name}"] = partial(continued, build)
for name, build in CALENDAR_SERIES.items():
    CASES[f"aggregate_{name}"] = partial(by_calendar, build)
for name in COARSE_INDEXES:
    CASES[f"subdivide_{name}"] = partial(subdivided, INDEXES[name])

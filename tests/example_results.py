"""A result of every kind, for the tests of what they all share."""

import pandas as pd

import timegrain as tg
from sources import example

FLOW = example("nile").set_axis(pd.date_range("1871", periods=100, freq="YS"))


RESULTS = [
    tg.Arima([0.5], 1, seasonal_ma=[0.2], period=4),
    tg.fit(FLOW, (1, 0, 1)),
    tg.level_shift(FLOW),
    tg.level_shift(FLOW, reps=0),
    tg.variance_shift(FLOW),
    tg.white_noise_test(FLOW),
    tg.choose_grain(FLOW),
    tg.fit(FLOW).forecast(3),
    tg.fit(FLOW.to_numpy()).smooth(),
    tg.forecast(FLOW, 6).aggregate(2),
    tg.Forecaster(FLOW),
    tg.Forecaster(FLOW).members[0],
    tg.backtest(FLOW, 3),
    tg.find_shifts(FLOW),
    tg.find_shifts(FLOW)[0],
    tg.analyze(FLOW.set_axis([f"${year}$_^" for year in range(100)]).rename("$a_^$")),
    tg.Arima([0.5]).aggregate_uneven([1, 2, 3]),
    tg.disaggregate(FLOW, "quarter"),
    tg.buys_ballot(FLOW, 5),
    tg.fit_intensity(FLOW // 100),
    tg.fit_switching(FLOW),
]

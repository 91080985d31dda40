"""Each function refuses a bad keyword of the baseline, and names the cause."""

import sys
from functools import partial

import numpy as np
import pandas as pd
import pytest

import timegrain as tg

X = pd.Series(tg.Arima(mean=10).simulate(100, rng=0), pd.date_range("2020", periods=100))
POSITIONS = np.arange(100)
FUNCTIONS = {
    "fit": tg.fit,
    "level_shift": tg.level_shift,
    "variance_shift": tg.variance_shift,
    "find_shifts": tg.find_shifts,
    "analyze": tg.analyze,
    "Monitor": partial(tg.Monitor, horizon=10),
}


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize(
    ("x", "options", "cause"),
    [
        (X.mask(POSITIONS == 7, 0), {"transform": "log"}, "0 at position 7.*logarithm"),
        (X.mask(POSITIONS == 9, -2), {"transform": "sqrt"}, "-2 at position 9.*square root"),
        (X, {"transform": "logit"}, "transform must be one of"),
        (X, {"transform": "log", "span": 3}, "finer than the data takes no transform"),
        (X, {"weights": 3.0 - POSITIONS}, "weights is negative at position 4"),
        (X, {"weights": np.ones(99)}, "weights has length 99, but needs 100"),
        (X, {"weights": np.zeros(100)}, "zero for every value"),
        (X, {"weights": X.mask(POSITIONS == 5)}, "weights is missing .* position 5"),
        (X, {"weights": X.shift(1, freq="D")}, "dates of weights"),
        (X, {"holidays": "Atlantis"}, "'Atlantis' is an unknown country"),
        (X, {"holidays": "US-XX"}, "unknown country or region"),
        (X, {"holidays": [1.5]}, "holidays must be dates"),
        (X.to_numpy(), {"holidays": "US"}, "holidays need a series whose dates"),
        (X, {"period": (7, 365.25)}, "365.25 is longer than the series"),
        (X, {"period": 101}, "101 is longer than the series"),
        (X, {"period": 1.5}, "period must be a number from 2"),
        (X, {"period": (7, np.nan)}, "period must be a number from 2"),
        (X, {"period": "week"}, "period must be a number from 2"),
    ],
)
def test_the_cause_is_named(name, x, options, cause):
    with pytest.raises(tg.InputError, match=cause):
        FUNCTIONS[name](x, **options)


def test_a_period_beside_an_order_must_fit_in_the_series_too():
    with pytest.raises(tg.InputError, match="24 is longer than the series"):
        tg.fit(X[:20], (1, 0, 0), period=24)


def test_a_new_value_must_have_a_logarithm_too():
    with pytest.raises(tg.InputError, match=r"new is 0 at position 1.*logarithm"):
        tg.fit(X, transform="log").update([3.0, 0.0])


def test_a_country_needs_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "holidays", None)
    with pytest.raises(tg.TimegrainError, match="pip install holidays"):
        tg.fit(X, holidays="NZ-AUK")

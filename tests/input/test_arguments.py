"""Impossible arguments are refused, and likely mistakes are warned of, by their cause."""

import numpy as np
import pandas as pd
import pytest

import timegrain as tg
from timegrain import montecarlo

X = np.round(10 * tg.Arima([0.5], mean=5).simulate(60, rng=0))
AR = tg.Arima([0.5])
DAILY = pd.Series(X, pd.date_range("2020-01-01", periods=60))


# Each call, with a pattern that its error must match.
IMPOSSIBLE = [
    # Models
    (lambda: tg.Arima([1.0]), "ar is not stationary"),
    (lambda: tg.Arima(seasonal_ar=[1.2], period=4), "seasonal_ar is not stationary"),
    (lambda: tg.Arima(seasonal_d=1), "period"),
    (lambda: tg.Arima(d=-1), "d must be"),
    (lambda: tg.Arima(ma=[np.nan]), "ma has"),
    (lambda: tg.Arima(sigma2=0), "sigma2 must be positive"),
    (lambda: AR.aggregate(0), "span must be"),
    (lambda: AR.aggregate(2.5), "span must be"),
    (lambda: AR.aggregate(2, "median"), "how must be"),
    (lambda: AR.simulate(10**12), "n must be"),
    (lambda: AR.simulate(5, rng=-1), "rng must be"),
    (lambda: tg.Arima(ma=[3]).pi_weights(5000), "not invertible"),
    # Orders, regressors, spans and forecasts
    (lambda: tg.fit(X, (1, 0)), "three integers"),
    (lambda: tg.fit(X[:4], (3, 0, 3)), "too short"),
    (lambda: tg.level_shift(np.arange(50.0), (0, 2, 0)), "constant once differenced"),
    (lambda: tg.level_shift(X, (1, 0, 0), model=AR), "not both"),
    (lambda: tg.level_shift(X, model=(1, 0, 0)), "model must be"),
    (lambda: tg.fit(X, seasonal_order=(0, 1, 1)), "needs a period"),
    (lambda: tg.fit(X, seasonal_order=(0, 1, 1, 4), period=12), "has period 4"),
    (lambda: tg.fit(X, (0, 0, 0), seasonal_order=(1, 0, 0), period=9000), "longer than the series"),
    (
        lambda: tg.fit(np.resize(X, 20_000), (0, 0, 0), seasonal_order=(1, 0, 0, 9000)),
        "long season",
    ),
    (lambda: tg.fit([np.nan] * 30), "too short"),
    (lambda: tg.fit(DAILY.iloc[[0, 0, *range(1, 60)]]), "repeats the date"),
    (lambda: tg.fit(X, exog=X[1:]), "59 rows, but needs 60"),
    (lambda: tg.fit(X, exog={"a": [np.nan] * 60}), "column 'a' of exog has a missing"),
    (lambda: tg.fit(X, exog={"mean": X}), "name of a parameter"),
    (lambda: tg.fit(DAILY, exog=DAILY.shift(1, freq="D")), "dates of exog"),
    (lambda: tg.fit(X).forecast(0), "steps"),
    (lambda: tg.fit(X).forecast(2, exog=[1, 2]), "no regressors"),
    (lambda: tg.fit(X, exog=X[::-1]).forecast(2), "needs exog"),
    (lambda: tg.fit(X, exog=X[::-1]).forecast(2, exog=[1]), "needs 2"),
    (lambda: tg.fit(DAILY).update(DAILY[-3:]), "must continue"),
    (lambda: tg.fit(X).compact().residuals, "compact"),
    (lambda: tg.fit(X, span=[-1] * 60), "negative at position 0"),
    (lambda: tg.fit(X, span=[3] * 59 + [2.5]), "fractional at position 59"),
    (lambda: tg.fit(X, span=[3] * 59), "length 59, but there are 60"),
    (lambda: tg.fit(X, (0, 0, 0), span=[1, 2] * 30).forecast(1), "pass span="),
    # Tests for a change and for white noise
    (lambda: tg.level_shift(X, exog=np.arange(60) >= 20, at=20), "already steps"),
    (lambda: tg.level_shift(X, method="robust"), "method must be"),
    (lambda: tg.level_shift(X, scale="model"), "belongs to method='classic'"),
    (lambda: tg.level_shift(X, alpha=1), "alpha"),
    (lambda: tg.level_shift(X, reps=-1), "reps"),
    (lambda: tg.level_shift(X, trim=0.5), "trim"),
    (lambda: tg.level_shift(X, at=0), "first observation"),
    (lambda: tg.level_shift(DAILY, at="2031-01-01"), "neither a position"),
    (lambda: tg.variance_shift(X, span=2, fine=X), "fine has length"),
    (lambda: tg.variance_shift(X, span=2, sum_squares=X[1:]), "sum_squares has length"),
    (lambda: tg.variance_shift(X, span=2, sum_squares=-X), "negative"),
    (lambda: tg.white_noise_test(X, grid=1), "grid"),
    (lambda: tg.choose_grain(X, [1, 30]), "at span 30"),
    # Grains
    (lambda: tg.aggregate(X, 61), "too short"),
    (lambda: tg.aggregate(X, [30, 20]), "add up to 50"),
    (lambda: tg.aggregate(X, "month"), "indexed by dates"),
    (lambda: tg.aggregate(DAILY, "fortnight"), "calendar span"),
    (lambda: tg.aggregate(DAILY, "year"), "one whole year"),
    (lambda: tg.disaggregate(X, -3), "span must be"),
    (lambda: tg.disaggregate(X, 2, indicators=X), "too short: they have 60 rows, and x needs 120"),
    (lambda: tg.disaggregate(X[:20], 3, indicators=X, offset=1), "too short"),
    (
        lambda: tg.disaggregate(tg.aggregate(DAILY, "month"), "day", indicators=DAILY[3:]),
        "too short",
    ),
    (lambda: tg.disaggregate(X, 3, method="fernandez", rho=0.5), "rho belongs to"),
    (lambda: tg.disaggregate(X, 3, rho=1), "rho must lie"),
    (lambda: tg.disaggregate(-X, 3, nonnegative=True), "cannot add up"),
    (lambda: tg.disaggregate(X[:30], 2, indicators=np.ones(60)), "collinear with 'constant'"),
    (lambda: tg.disaggregate(X[:30], 2, indicators=X * 0, method="denton"), "zero at row 0"),
    (lambda: tg.disaggregate(X[:30], 2, indicators=np.c_[X, X], method="denton"), "one indicator"),
    (lambda: tg.disaggregate([5], 3), "too short"),
    (lambda: AR.aggregate_uneven([1, -2]), "negative"),
    (lambda: tg.buys_ballot(X, 40), "two cycles"),
    (lambda: tg.buys_ballot(DAILY.drop(DAILY.index[9]), 7), "missing value at 2020-01-10"),
    (lambda: tg.buys_ballot(-X, 4, kind="multiplicative"), "positive trend"),
    (lambda: tg.fit_intensity(X + 0.5), "fractional"),
    (lambda: tg.fit_intensity([3] * 50), "constant"),
    (lambda: tg.fit_intensity(X, X[1:]), "length 59"),
    (lambda: tg.fit_switching(X, spans=(2, 2)), "different integers"),
    (lambda: tg.fit_switching(X[:5]), "too short"),
    # Searches, threads and simulations
    (lambda: tg.find_shifts(X, kinds=["mean"]), "each of kinds"),
    (lambda: tg.find_shifts(X, kinds=[]), "kinds is empty"),
    (lambda: tg.analyze(X, alpha=1e-9), "alpha is too small"),
    (lambda: tg.set_threads(0), "n must be"),
    (lambda: montecarlo.bridge_sup(1, 10), "steps"),
    (lambda: montecarlo.level_shift_null(AR, 3), "too short"),
    (lambda: montecarlo.level_shift_power(AR, 50, 1, fraction=0.001), "fraction"),
    (lambda: montecarlo.level_shift_power(AR, 50, 1, reps=5), "too few"),
    (lambda: montecarlo.variance_shift_power(AR, 50, -2), "ratio"),
]


@pytest.mark.parametrize(("call", "cause"), IMPOSSIBLE)
def test_impossible_arguments(call, cause):
    with pytest.raises(tg.InputError, match=cause) as caught:
        call()
    assert isinstance(caught.value, ValueError)
    assert isinstance(caught.value, tg.TimegrainError)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: tg.level_shift(X, reps=9), "no p-value can reach"),
        (lambda: tg.level_shift(pd.Series(X, range(1, 61)), at=30), "taken as a position"),
        (lambda: tg.variance_shift(X[:30], span=2, fine=X), "not the sum"),
    ],
)
def test_likely_mistakes_warn_at_the_callers_line(call, cause):
    with pytest.warns(tg.TimegrainWarning, match=cause) as caught:
        call()
    assert caught[0].filename == __file__

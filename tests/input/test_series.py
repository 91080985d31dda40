"""The forms in which a series is accepted, and those in which it is refused."""

from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import timegrain as tg

X = np.round(10 * tg.Arima([0.5], mean=5).simulate(60, rng=0))
AR = tg.Arima([0.5])
DAILY = pd.Series(X, pd.date_range("2020-01-01", periods=60))

TESTS = [
    tg.level_shift,
    tg.variance_shift,
    tg.white_noise_test,
    tg.choose_grain,
    tg.find_shifts,
    tg.analyze,
]


FORMS = {
    "list": X.tolist(),
    "int16": X.astype(np.int16),
    "float32": X.astype(np.float32),
    "big-endian": X.astype(">f8"),
    "strided": np.column_stack([X, -X])[:, 0],
    "reversed": X[::-1].copy()[::-1],
    "decimals": [Decimal(value) for value in X],
    "pandas": pd.Series(X),
    "nullable": pd.Series(X).astype("Int64"),
    "polars": pl.Series(X),
    "arrow": pa.chunked_array([X[:20], X[20:]]),
}


# Each input, with a pattern that its error must match.
MALFORMED = [
    ([], "empty"),
    ([*X, np.inf], "infinite value at position 60"),
    (["a"] * 20, "numeric"),
    ([*X, "7"], "numeric"),
    (X + 1j, "complex"),
    (DAILY.index, "dates"),
    (X.reshape(30, 2), r"shape \(30, 2\)"),
    ([[1, 2], [3]], "one-dimensional"),
    (3.0, "one-dimensional"),
    (None, "one-dimensional"),
    (DAILY[::-1], "time order"),
]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_series_gives_the_same_result(form):
    expected = tg.level_shift(X, (1, 0, 0), reps=19).to_dict()
    assert tg.level_shift(FORMS[form], (1, 0, 0), reps=19).to_dict() == expected


@pytest.mark.parametrize("function", [*TESTS, tg.fit, AR.residuals])
def test_input_is_left_as_it_was(function):
    x = X.copy()
    function(x)
    assert x.flags.writeable
    assert (x == X).all()


@pytest.mark.parametrize(("x", "cause"), MALFORMED)
@pytest.mark.parametrize("function", [*TESTS, tg.fit, AR.loglike, lambda x: tg.aggregate(x, 2)])
def test_malformed_series(function, x, cause):
    with pytest.raises(tg.InputError, match=cause):
        function(x)


@pytest.mark.parametrize(
    ("x", "cause"),
    [
        ([0.1] * 50, "constant"),
        ([1.0, 2.0, 0.5], "too short"),
        (X * 1e200, "rescale"),
    ],
)
@pytest.mark.parametrize("function", TESTS)
def test_series_that_cannot_be_tested(function, x, cause):
    with pytest.raises(tg.InputError, match=cause):
        function(x)


@pytest.mark.parametrize("x", [[*X, None], np.ma.masked_greater([*X, 999], 900)])
def test_none_and_masks_are_missing_values(x):
    assert AR.loglike(x) == pytest.approx(AR.loglike(X))
    with pytest.raises(tg.InputError, match=r"missing value .* at position 60"):
        tg.white_noise_test(x)

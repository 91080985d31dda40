"""No answer depends on the origin or the unit of the data."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import timegrain as tg
from strategies import seeds

units = st.sampled_from([1e-9, 1e-4, -1, 37.0, 1e9])
origins = st.sampled_from([0, -50, 1e6])
orders = st.sampled_from([None, (1, 0, 0), (1, 0, 1), (0, 1, 1)])
few_examples = settings(max_examples=25)


def shifted_series(seed):
    return tg.Arima([0.6], 0, [0.4]).simulate(90, rng=seed) + np.repeat([0, 1.5], 45)


@few_examples
@given(seeds, units, origins, orders, st.sampled_from(["profile", "classic"]))
def test_level_shift(seed, unit, origin, order, method):
    x = shifted_series(seed)
    original = tg.level_shift(x, order, method=method, reps=99)
    moved = tg.level_shift(unit * (x + origin), order, method=method, reps=99)
    assert moved.index == original.index
    assert moved.pvalue == original.pvalue
    assert moved.statistic == pytest.approx(original.statistic, rel=1e-5)
    assert moved.magnitude == pytest.approx(unit * original.magnitude, rel=1e-4, abs=0)


@few_examples
@given(seeds, units, origins, orders, st.sampled_from(["robust", "classic"]))
def test_variance_shift(seed, unit, origin, order, method):
    x = shifted_series(seed)
    original = tg.variance_shift(x, order, method=method, reps=99)
    moved = tg.variance_shift(unit * (x + origin), order, method=method, reps=99)
    assert moved.index == original.index
    assert moved.pvalue == original.pvalue
    assert moved.statistic == pytest.approx(original.statistic, rel=1e-5)
    assert moved.magnitude == pytest.approx(original.magnitude, rel=1e-5)


@few_examples
@given(seeds, units, origins, orders)
def test_fit(seed, unit, origin, order):
    x = shifted_series(seed)
    original = tg.fit(x, order)
    moved = tg.fit(unit * (x + origin), order)
    assert moved.order == original.order
    assert moved.model.ar + moved.model.ma == pytest.approx(
        original.model.ar + original.model.ma, abs=1e-5
    )
    assert moved.loglike == pytest.approx(
        original.loglike - original.nobs * np.log(abs(unit)), abs=1e-6
    )


@given(seeds, units, origins)
def test_white_noise_test(seed, unit, origin):
    x = shifted_series(seed)
    moved = tg.white_noise_test(unit * (x + origin))
    assert moved.statistic == pytest.approx(tg.white_noise_test(x).statistic, rel=1e-8)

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
few = settings(max_examples=25)


def series(seed):
    return tg.Arima([0.6], 0, [0.4]).simulate(90, rng=seed) + np.repeat([0, 1.5], 45)


@few
@given(seeds, units, origins, orders, st.sampled_from(["profile", "classic"]))
def test_level_shift(seed, unit, origin, order, method):
    x = series(seed)
    plain, moved = (
        tg.level_shift(values, order, method=method, reps=99) for values in (x, unit * (x + origin))
    )
    assert (moved.index, moved.pvalue) == (plain.index, plain.pvalue)
    assert moved.statistic == pytest.approx(plain.statistic, rel=1e-5)
    assert moved.magnitude == pytest.approx(unit * plain.magnitude, rel=1e-4, abs=0)


@few
@given(seeds, units, origins, orders, st.sampled_from(["robust", "classic"]))
def test_variance_shift(seed, unit, origin, order, method):
    x = series(seed)
    plain, moved = (
        tg.variance_shift(v, order, method=method, reps=99) for v in (x, unit * (x + origin))
    )
    assert (moved.index, moved.pvalue) == (plain.index, plain.pvalue)
    assert moved.statistic == pytest.approx(plain.statistic, rel=1e-5)
    assert moved.magnitude == pytest.approx(plain.magnitude, rel=1e-5)


@few
@given(seeds, units, origins, orders)
def test_fit(seed, unit, origin, order):
    x = series(seed)
    plain, moved = tg.fit(x, order), tg.fit(unit * (x + origin), order)
    assert moved.order == plain.order
    assert moved.model.ar + moved.model.ma == pytest.approx(
        plain.model.ar + plain.model.ma, abs=1e-5
    )
    assert moved.loglike == pytest.approx(plain.loglike - plain.nobs * np.log(abs(unit)), abs=1e-6)


@given(seeds, units, origins)
def test_white_noise_test(seed, unit, origin):
    x = series(seed)
    moved = tg.white_noise_test(unit * (x + origin))
    assert moved.statistic == pytest.approx(tg.white_noise_test(x).statistic, rel=1e-8)

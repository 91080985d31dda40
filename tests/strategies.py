"""Random models and series for the property tests."""

from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st

import timegrain as tg

hows = st.sampled_from(["sum", "mean", "last", "first"])
seeds = st.integers(0, 2**32)


class Sample(NamedTuple):
    """A model, and a series simulated from it."""

    model: tg.Arima
    x: np.ndarray


class UnevenSample(NamedTuple):
    """A model of the fine steps, and a series aggregated from it."""

    model: tg.Arima
    x: np.ndarray
    spans: np.ndarray
    how: str


def hundredths(limit):
    """Multiples of 0.01 between `-limit` and `limit`."""
    largest = round(100 * limit)
    return st.integers(-largest, largest).map(lambda count: count / 100)


@st.composite
def stationary(draw, max_order, limit=0.9):
    """Stationary AR coefficients, built from partial autocorrelations within `limit` of zero."""
    coefficients = np.zeros(0)
    for partial in draw(st.lists(hundredths(limit), max_size=max_order)):
        coefficients = np.append(coefficients - partial * coefficients[::-1], partial)
    return coefficients


@st.composite
def models(draw, max_order=3, max_d=2, seasonal=True, invertible=True):
    """ARIMA models with up to `max_order` AR and MA coefficients and `max_d` differences."""
    if invertible:
        ma = stationary(max_order).map(np.negative)
    else:
        ma = st.lists(hundredths(2), max_size=max_order)
    arguments = {
        "ar": draw(stationary(max_order)),
        "d": draw(st.integers(0, max_d)),
        "ma": draw(ma),
        "sigma2": draw(st.sampled_from([1.0, 0.04, 250.0])),
        "mean": draw(st.sampled_from([0.0, -3.0])),
    }
    if seasonal and draw(st.booleans()):
        arguments |= {
            "seasonal_ar": draw(stationary(1)),
            "seasonal_d": draw(st.integers(0, min(max_d, 1))),
            "seasonal_ma": draw(stationary(1)),
            "period": draw(st.sampled_from([2, 3, 4, 6])),
        }
    return tg.Arima(**arguments)


@st.composite
def samples(draw, model_strategy, shortest=20, longest=70):
    """A `Sample` whose length lies between `shortest` and `longest`."""
    model = draw(model_strategy)
    n = draw(st.integers(shortest, longest))
    return Sample(model, model.simulate(n, rng=draw(seeds)))


@st.composite
def uneven_samples(draw, model_strategy, longest_span=4, gaps=True):
    """An `UnevenSample` of 30 to 45 values, of which up to 8 are missing if `gaps` is true."""
    model = draw(model_strategy)
    how = draw(hows)
    rng = np.random.default_rng(draw(seeds))
    n = draw(st.integers(30, 45))
    choices = draw(st.lists(st.integers(1, longest_span), min_size=1, max_size=3))
    spans = rng.choice(choices, n)
    x = tg.aggregate(model.simulate(spans.sum(), rng=rng), spans, how)
    if gaps:
        x[rng.choice(n, draw(st.integers(0, 8)), replace=False)] = np.nan
    return UnevenSample(model, x, spans, how)

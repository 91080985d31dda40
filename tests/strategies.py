"""Random models and series for the property tests."""

import numpy as np
from hypothesis import strategies as st

import timegrain as tg

hows = st.sampled_from(["sum", "mean", "last", "first"])
seeds = st.integers(0, 2**32)


def hundredths(limit):
    return st.integers(-round(100 * limit), round(100 * limit)).map(lambda k: k / 100)


@st.composite
def stationary(draw, most, limit=0.9):
    coefficients = np.zeros(0)
    for partial in draw(st.lists(hundredths(limit), max_size=most)):
        coefficients = np.append(coefficients - partial * coefficients[::-1], partial)
    return coefficients


@st.composite
def models(draw, most=3, most_d=2, seasonal=True, invertible=True):
    ma = stationary(most).map(np.negative) if invertible else st.lists(hundredths(2), max_size=most)
    arguments = {
        "ar": draw(stationary(most)),
        "d": draw(st.integers(0, most_d)),
        "ma": draw(ma),
        "sigma2": draw(st.sampled_from([1.0, 0.04, 250.0])),
        "mean": draw(st.sampled_from([0.0, -3.0])),
    }
    if seasonal and draw(st.booleans()):
        arguments |= {
            "seasonal_ar": draw(stationary(1)),
            "seasonal_d": draw(st.integers(0, min(most_d, 1))),
            "seasonal_ma": draw(stationary(1)),
            "period": draw(st.sampled_from([2, 3, 4, 6])),
        }
    return tg.Arima(**arguments)


@st.composite
def samples(draw, model_strategy, shortest=20, longest=70):
    """A model, and a series from it."""
    model = draw(model_strategy)
    return model, model.simulate(draw(st.integers(shortest, longest)), rng=draw(seeds))


@st.composite
def uneven_samples(draw, model_strategy, longest_span=4, gaps=True):
    """A model, and a series from it with its spans and how it is aggregated."""
    model, how, rng = draw(model_strategy), draw(hows), np.random.default_rng(draw(seeds))
    n = draw(st.integers(30, 45))
    choices = draw(st.lists(st.integers(1, longest_span), min_size=1, max_size=3))
    spans = rng.choice(choices, n)
    x = tg.aggregate(model.simulate(spans.sum(), rng=rng), spans, how)
    if gaps:
        x[rng.choice(n, draw(st.integers(0, 8)), replace=False)] = np.nan
    return model, x, spans, how

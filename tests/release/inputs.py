"""The series that the cases use.

They come from integer arithmetic and single additions, products and quotients of floats, which
IEEE 754 fixes to the last bit. They are therefore the same on every machine and in every release.
"""

import numpy as np
import pandas as pd

# Knuth's linear congruential generator for 64 bits.
MULTIPLIER = 6364136223846793005
INCREMENT = 1442695040888963407
# Each value of noise is the sum of this many uniform values, which gives it a variance of 1.
UNIFORM_TERMS = 12
# Steps that an ARMA recursion takes from zero before its values are kept.
BURN_IN = 30


def uniform(n, seed=1):
    """Values between 0 and 1, each a multiple of a power of two."""
    state = seed * INCREMENT
    values = []
    for _ in range(n):
        state = (state * MULTIPLIER + INCREMENT) % 2**64
        values.append(((state >> 40) + 0.5) / 2**24)
    return np.array(values)


def noise(n, seed=1):
    """Nearly Gaussian white noise. The sums are exact, so their order does not matter."""
    terms = uniform(n * UNIFORM_TERMS, seed).reshape(n, UNIFORM_TERMS)
    return terms.sum(axis=1) - UNIFORM_TERMS / 2


def heavy_noise(n, seed=1):
    """White noise with occasional values many times the usual size."""
    return noise(n, seed) / (0.08 + uniform(n, seed + 100))


def arma(n, ar=(), ma=(), seed=1):
    """An ARMA series with the signs of `timegrain.Arima`."""
    shocks = noise(n + BURN_IN, seed).tolist()
    values = []
    for t, value in enumerate(shocks):
        for lag, coefficient in enumerate(ar[:t], 1):
            value += coefficient * values[t - lag]
        for lag, coefficient in enumerate(ma[:t], 1):
            value += coefficient * shocks[t - lag]
        values.append(value)
    return np.array(values[BURN_IN:])


def ar1(n, seed=1):
    """An AR(1) series around 10."""
    return 10 + arma(n, [0.6], seed=seed)


def walk(n, seed=1):
    """An ARIMA(0,1,1) series from 50."""
    return 50 + np.cumsum(arma(n, ma=[0.4], seed=seed))


def seasonal(n, period, seed=1):
    """An AR(1) series around a fixed seasonal pattern."""
    return ar1(n, seed) + 3 * np.resize(noise(period, seed + 200), n)


def airline(n, period, seed=1):
    """A series that needs one ordinary and one seasonal difference."""
    ma = [-0.4, *[0.0] * (period - 2), -0.6, 0.24]
    values = arma(n, ma=ma, seed=seed)
    values[:period] += 4 * noise(period, seed + 200)
    for t in range(period, n):
        values[t] += values[t - period]
    return 200 + np.cumsum(values)


def regressors(n, count, seed=1):
    """A table of independent columns."""
    return noise(n * count, seed + 300).reshape(n, count)


def uneven_spans(n, longest=4, seed=1):
    """Whole numbers from 1 to `longest`."""
    return 1 + (uniform(n, seed + 400) * longest).astype(np.int64)


def with_gaps(values):
    """A copy that lacks one lone value and one run of three."""
    values = values.copy()
    middle = len(values) // 2
    values[7] = np.nan
    values[middle : middle + 3] = np.nan
    return values


def with_step(values, at, size):
    """A copy whose level moves by `size` at a position."""
    values = values.copy()
    values[at:] += size
    return values


def with_scale(values, at, factor):
    """A copy that is `factor` times as large from a position on."""
    values = values.copy()
    values[at:] *= factor
    return values


def with_spike(values, at, size):
    """A copy in which one value is moved by `size`."""
    values = values.copy()
    values[at] += size
    return values


def with_bend(values, at, slope):
    """A copy that gains a linear trend at a position."""
    return values + slope * np.maximum(np.arange(len(values)) - at, 0)


def dated(values, freq="MS", start="2001-01-01", tz=None):
    """A named pandas Series on regular dates."""
    index = pd.date_range(start, periods=len(values), freq=freq, tz=tz, name="when", unit="us")
    return pd.Series(values, index, name="sales")


def by_period(values, freq="Q", start="2001-01-01"):
    """A named pandas Series on consecutive periods."""
    index = pd.period_range(start, periods=len(values), freq=freq, name="when")
    return pd.Series(values, index, name="sales")


def table(values, index=None):
    """A pandas DataFrame whose columns are named a, b, c and so on."""
    return pd.DataFrame(values, index, list("abcdefghijklmnop"[: values.shape[1]]))


def system(n):
    """Three series, of which the first leads the second."""
    first = arma(n + 1, [0.5], seed=1)
    second = 0.6 * first[:-1] + arma(n, [0.3], seed=2)
    return np.column_stack([first[1:], second, ar1(n, seed=3)])


def regimes(n):
    """Noise around a mean that alternates between two levels."""
    high = np.arange(n) % 50 >= 30
    return noise(n) + np.where(high, 4.0, 0.0)

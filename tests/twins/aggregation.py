"""The autocovariances of an aggregated ARIMA process, by direct summation."""

import math

import mpmath
import numpy as np
from scipy import signal

from twins.arima import exact_acovf


def fine_weights(model, span, how):
    """One differenced aggregate as whole multiples of the fine differences, and a divisor."""
    weights = np.ones(span if how in ("sum", "mean") else 1, dtype=object)
    for stride in [1] * model.d + [model.period] * model.seasonal_d:
        # (1 - B^lcm) / (1 - B^stride)
        comb = np.zeros(math.lcm(span, stride) - stride + 1, dtype=np.int64)
        comb[::stride] = 1
        weights = signal.convolve(weights.astype(np.int64), comb, method="direct")
    divisor = span if how == "mean" else 1
    return weights.astype(np.int64), divisor


def acovf(model, span, how, lags):
    """The autocovariances of the differenced aggregate, from its definition."""
    weights, divisor = fine_weights(model, span, how)
    # The overlaps are summed in 64-bit integers, which must not overflow.
    assert float(weights.sum()) * float(weights.max()) < 2**62
    overlaps = np.convolve(weights, weights[::-1]).tolist()
    offsets = range(1 - len(weights), len(weights))
    with mpmath.workdps(80):
        fine_acovf = exact_acovf(model, len(weights) + span * lags)
        sums = [
            mpmath.fdot(overlaps, (fine_acovf[abs(k * span + offset)] for offset in offsets))
            for k in range(lags)
        ]
    return np.array(sums, dtype=float) / divisor**2

"""The check that an estimator recovers the parameters of a simulation."""

import numpy as np
import pytest


def assert_recovered(fits, truth):
    """Each estimate has little bias, and its standard error matches its scatter over the fits."""
    for name, value in truth.items():
        estimates = np.array([fit.params[name] for fit in fits])
        bias = abs(estimates.mean() - value)
        assert bias < min(0.015 * max(1, value), 0.5 * estimates.std())
        mean_stderr = np.mean([fit.stderr[name] for fit in fits])
        assert mean_stderr == pytest.approx(estimates.std(), rel=0.2)

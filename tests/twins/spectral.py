"""The white-noise statistic, by summing its sine series at each frequency."""

import numpy as np
from scipy import optimize


def statistic(x, grid=None):
    """The largest distance on a grid of frequencies or, with no grid, over all frequencies."""
    n = len(x)
    centred = x - x.mean()
    lags = np.arange(1, n)
    weights = np.correlate(centred, centred, "full")[n:] / (centred @ centred) / lags

    def distance(frequency):
        return np.abs(np.sin(np.multiply.outer(frequency, lags)) @ weights)

    frequencies, spacing = np.linspace(0, np.pi, (grid or 40 * n) + 1, retstep=True)
    distances = distance(frequencies)
    largest = distances.max()
    if grid is None:
        for centre in frequencies[np.argsort(distances)[-6:]]:
            peak = optimize.minimize_scalar(
                lambda frequency: -distance(frequency),
                bounds=(centre - spacing, centre + spacing),
                options={"xatol": 1e-12},
            )
            largest = max(largest, -peak.fun)
    return np.sqrt(2 * n) / np.pi * largest

import numpy as np
from scipy import optimize


def statistic(x, grid=None):
    n, centred = len(x), x - x.mean()
    lags = np.arange(1, n)
    weights = np.correlate(centred, centred, "full")[n:] / (centred @ centred) / lags

    def size(frequency):
        return np.abs(np.sin(np.multiply.outer(frequency, lags)) @ weights)

    frequencies, spacing = np.linspace(0, np.pi, (grid or 40 * n) + 1, retstep=True)
    sizes = size(frequencies)
    largest = sizes.max()
    for centre in frequencies[np.argsort(sizes)[-6:]] if grid is None else []:
        bounds, options = (centre - spacing, centre + spacing), {"xatol": 1e-12}
        peak = optimize.minimize_scalar(lambda f: -size(f), bounds=bounds, options=options)
        largest = max(largest, -peak.fun)
    return np.sqrt(2 * n) / np.pi * largest

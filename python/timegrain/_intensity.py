"""A model of spans that are random and observed."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from timegrain import _checks, _core
from timegrain._checks import Rng
from timegrain._data import as_spans
from timegrain._errors import InputError, warn_unless_converged
from timegrain._forecast import Forecast
from timegrain._horizon import following
from timegrain._results import Result, estimates_table
from timegrain._series import Floats, Series, SeriesLike, as_floats, as_series

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PATHS = 20_000
_MOST_STEPS = 100_000


@dataclass(frozen=True, eq=False, repr=False)
class IntensityFit(Result):
    """The result of :func:`fit_intensity`.

    Attributes
    ----------
    params, stderr : dict
        ``omega``, ``alpha``, ``beta`` and, with `x`, ``delta``. Later lags are ``alpha2``, ....
    intensity
        Each span's expected value, given the past.
    """

    params: dict[str, float]
    stderr: dict[str, float]
    loglike: float
    intensity: SeriesLike
    converged: bool
    _coefficients: _core.Intensity
    _spans: Series
    _x: Floats

    def forecast(
        self, steps: int, *, x: SeriesLike | None = None, alpha: float = 0.05, rng: Rng = 0
    ) -> Forecast:
        """The next spans, from 20,000 simulated paths. The intervals' ends are whole numbers.

        `x` holds the future values of the series; by default they are at its mean.
        """
        steps, alpha = (
            _checks.integer("steps", steps, 1, _MOST_STEPS),
            _checks.share("alpha", alpha),
        )
        future = np.full(steps, self._x.mean() if len(self._x) else 0.0)
        if x is not None:
            future = as_floats(x, "x")
            if len(future) != steps or not len(self._x):
                raise InputError(f"x needs a fit with x, and {steps} values; it has {len(future)}")
        past, calibration = (self._spans.values, self._x), (alpha, _PATHS, _checks.seed(rng))
        columns = _core.forecast_intensity(self._coefficients, past, future, calibration)
        mean, stderr, lower, upper = map(following(self._spans, steps).dress, columns)
        return Forecast(mean, stderr, lower, upper, alpha, self._spans)

    def summary(self) -> str:
        """The estimates."""
        order = ",".join(str(len(part)) for part in self._coefficients[1:3])
        title = f"ACI({order}) model of {len(self._spans):,} spans"
        table = estimates_table(self.params, self.stderr)
        return "\n".join([title, *table, f"Log-likelihood {self.loglike:.2f}"])

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the spans and their intensity."""
        from timegrain._plots.grains import plot_intensity

        return plot_intensity(self._spans, np.asarray(self.intensity), ax)

    def __repr__(self) -> str:
        return f"IntensityFit({', '.join(f'{name}={x:.4g}' for name, x in self.params.items())})"


def fit_intensity(
    spans: SeriesLike, x: SeriesLike | None = None, *, order: tuple[int, int] = (1, 1)
) -> IntensityFit:
    """Fit Jordà and Marcellino's autoregressive conditional intensity model to observed spans.

    Each span k is Poisson, with::

        log λ[t] = omega + alpha log λ[t-1] + beta k[t-1] + delta x[t-1]

    Parameters
    ----------
    spans : series
        Whole numbers, zero included.
    x : series, optional
        One value for each span.
    order : (int, int)
        The lags of log λ, and of k.
    """
    series = as_series(spans, "spans")
    as_spans(series.values, len(series))
    values = np.zeros(0) if x is None else as_series(x).values.copy()
    if x is not None and len(values) != len(series):
        raise InputError(f"x has length {len(values)}, but there are {len(series)} spans")
    if not isinstance(order, tuple | list) or len(order) != 2:
        raise InputError(f"order must be two integers, not {_checks.shown(order)}")
    p, q = (_checks.integer("each of order", count, 0, _checks.MAX_FITTED_ORDER) for count in order)
    found = _core.fit_intensity(series.values, values, (p, q))
    warn_unless_converged(found["converged"])
    omega, alpha, beta, delta = found["coefficients"]
    params = {"omega": omega}
    for name, lags in (("alpha", alpha), ("beta", beta), ("delta", [] if x is None else [delta])):
        params |= {name + str(lag) * (lag > 1): value for lag, value in enumerate(lags, 1)}
    return IntensityFit(
        params=params,
        stderr=dict(zip(params, found["stderr"], strict=True)),
        loglike=found["loglike"],
        intensity=series.dress(found["intensity"]),
        converged=found["converged"],
        _coefficients=found["coefficients"],
        _spans=replace(series, values=series.values.copy()),
        _x=values,
    )

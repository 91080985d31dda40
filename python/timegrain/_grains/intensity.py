"""A model of spans that are random and observed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from timegrain import _core
from timegrain._arima.forecast import Forecast
from timegrain._base import checks
from timegrain._base.errors import InputError, warn_unless_converged
from timegrain._base.results import Result
from timegrain._base.text import estimates_table
from timegrain._input.data import as_spans
from timegrain._input.horizon import following
from timegrain._input.options import Calibration
from timegrain._input.series import Series, as_floats, as_series

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from timegrain._base.stored import Fields
    from timegrain._base.types import Floats, Labelled, Rng, SeriesLike

_SIMULATED_PATHS = 20_000
_MOST_STEPS = 100_000
_COEFFICIENTS = ("omega", "alpha", "beta", "delta")


@dataclass(frozen=True, eq=False, repr=False)
class IntensityFit(Result):
    """An autoregressive conditional intensity model of spans, as `fit_intensity` estimates it.

    Attributes
    ----------
    params, stderr : dict
        The estimates and their standard errors: ``omega``, ``alpha``, ``beta`` and, with `x`,
        ``delta``. Later lags are ``alpha2``, ``beta2`` and so on.
    loglike : float
        The Poisson log-likelihood.
    intensity : array, or pandas Series if the spans were one
        Each span's expected value, given the past.
    converged : bool
        Whether the optimiser reached a maximum.
    """

    params: dict[str, float]
    stderr: dict[str, float]
    loglike: float
    intensity: Labelled
    converged: bool
    _coefficients: _core.IntensityCoefficients
    _spans: Series
    _x: Floats
    """Empty if the fit has no series beside its spans."""

    def forecast(
        self, steps: int, *, x: SeriesLike | None = None, alpha: float = 0.05, rng: Rng = 0
    ) -> Forecast:
        """Forecast the next spans, from 20,000 simulated paths.

        Parameters
        ----------
        steps : int
            How many spans are wanted.
        x : series, optional
            The future values of the series beside the spans. By default they are at its mean.
        alpha : float
            The chance that an interval misses.
        rng : int, numpy.random.Generator or None
            The same seed gives the same answer.

        Returns
        -------
        Forecast
            The ends of its intervals are whole numbers.
        """
        steps = checks.integer("steps", steps, 1, _MOST_STEPS)
        alpha = checks.share("alpha", alpha)
        future_x = self._future_x(x, steps)
        calibration = Calibration(alpha, _SIMULATED_PATHS, checks.seed(rng))
        record = _core.forecast_intensity(
            self._coefficients, self._spans.values, self._x, future_x, calibration
        )
        future = following(self._spans, steps)
        return Forecast(
            mean=future.with_labels(record["mean"]),
            stderr=future.with_labels(record["stderr"]),
            lower=future.with_labels(record["lower"]),
            upper=future.with_labels(record["upper"]),
            alpha=alpha,
            _before=self._spans,
        )

    def summary(self) -> str:
        """The fit in a few lines.

        Returns
        -------
        str
            The orders, the estimates and the log-likelihood.
        """
        order = f"{len(self._coefficients['alpha'])},{len(self._coefficients['beta'])}"
        title = f"ACI({order}) model of {len(self._spans):,} spans"
        table = estimates_table(self.params, self.stderr)
        return "\n".join([title, *table, f"Log-likelihood {self.loglike:.2f}"])

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the spans and their intensity.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default a new figure is made.

        Returns
        -------
        matplotlib Axes
        """
        from timegrain._views.plots.grains import plot_intensity

        return plot_intensity(self._spans, np.asarray(self.intensity), ax)

    def __repr__(self) -> str:
        return f"IntensityFit({', '.join(f'{name}={x:.4g}' for name, x in self.params.items())})"

    def _future_x(self, x: SeriesLike | None, steps: int) -> Floats:
        if x is None:
            return np.full(steps, self._x.mean() if len(self._x) else 0.0)
        future = as_floats(x, "x")
        if len(future) != steps or not len(self._x):
            raise InputError(f"x needs a fit with x, and {steps} values; it has {len(future)}")
        return future

    def _stored_fields(self) -> Fields:
        fields = super()._stored_fields()
        fields["_coefficients"] = tuple(fields["_coefficients"][name] for name in _COEFFICIENTS)
        return fields

    def _restore(self, fields: Fields) -> None:
        coefficients = dict(zip(_COEFFICIENTS, fields["_coefficients"], strict=True))
        super()._restore(fields | {"_coefficients": coefficients})


def fit_intensity(
    spans: SeriesLike, x: SeriesLike | None = None, *, order: tuple[int, int] = (1, 1)
) -> IntensityFit:
    """Fit an autoregressive conditional intensity (ACI) model to observed spans.

    Each span k is Poisson, with::

        log λ[t] = omega + alpha log λ[t-1] + beta k[t-1] + delta x[t-1]

    Parameters
    ----------
    spans : series
        The fine steps in each observation: whole numbers, zero included.
    x : series, optional
        One value for each span, which may move the next span's intensity.
    order : (int, int)
        The lags of log λ, and of k.

    Returns
    -------
    IntensityFit
        The estimates, and each span's intensity. It forecasts too.

    Examples
    --------
    >>> import numpy as np
    >>> spans = np.random.default_rng(0).poisson(3, 500)
    >>> list(tg.fit_intensity(spans, order=(0, 1)).params)
    ['omega', 'beta']

    References
    ----------
    Jordà and Marcellino, on temporal aggregation at a variable, random frequency.
    """
    series = as_series(spans, "spans")
    as_spans(series.values, len(series))
    values = np.zeros(0) if x is None else as_series(x).values.copy()
    if x is not None and len(values) != len(series):
        raise InputError(f"x has length {len(values)}, but there are {len(series)} spans")
    if not isinstance(order, tuple | list) or len(order) != 2:
        raise InputError(f"order must be two integers, not {checks.quoted(order)}")
    intensity_lags, span_lags = (
        checks.integer("each of order", lags, 0, checks.MAX_FITTED_ORDER) for lags in order
    )
    record = _core.fit_intensity(series.values, values, intensity_lags, span_lags)
    warn_unless_converged(record["converged"])
    params = _named_params(record["coefficients"], has_x=x is not None)
    return IntensityFit(
        params=params,
        stderr=dict(zip(params, record["stderr"], strict=True)),
        loglike=record["loglike"],
        intensity=series.with_labels(record["intensity"]),
        converged=record["converged"],
        _coefficients=record["coefficients"],
        _spans=series.with_values(series.values.copy()),
        _x=values,
    )


def _named_params(coefficients: _core.IntensityCoefficients, *, has_x: bool) -> dict[str, float]:
    params = {"omega": coefficients["omega"]}
    for name, by_lag in (("alpha", coefficients["alpha"]), ("beta", coefficients["beta"])):
        for lag, value in enumerate(by_lag, 1):
            params[name if lag == 1 else f"{name}{lag}"] = value
    if has_x:
        params["delta"] = coefficients["delta"]
    return params

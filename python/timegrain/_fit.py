"""Fitting a model by exact maximum likelihood."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

from timegrain import _checks, _core
from timegrain._arima import Arima, model_from, model_name, parameters
from timegrain._checks import Order
from timegrain._errors import warn_unless_converged
from timegrain._results import Result, figure, plain
from timegrain._series import Series, SeriesLike, as_series


@dataclass(frozen=True, eq=False, repr=False)
class ArimaFit(Result):
    """A model fitted by :func:`fit`.

    Attributes
    ----------
    model : Arima
        The estimates, with an invertible MA part.
    loglike : float
        The exact Gaussian log-likelihood of the differenced series.
    nobs : int
        The number of values in that likelihood: the length less d.
    converged : bool
        Whether the optimiser reached a maximum.
    """

    model: Arima
    loglike: float
    nobs: int
    converged: bool
    _has_mean: bool
    _series: Series

    @property
    def order(self) -> Order:
        """(p, d, q)."""
        return self.model.order

    @property
    def seasonal_order(self) -> tuple[int, int, int, int]:
        """(P, D, Q, period)."""
        return self.model.seasonal_order

    @property
    def params(self) -> dict[str, float]:
        """The estimates by name: ``ar1``, ..., ``ma1``, ..., ``mean`` if any, and ``sigma2``."""
        named = parameters(self.model)
        if not self._has_mean:
            del named["mean"]
        return named

    @property
    def aic(self) -> float:
        """Akaike's criterion. All of :attr:`params` count, ``sigma2`` too."""
        return 2 * len(self.params) - 2 * self.loglike

    @property
    def aicc(self) -> float:
        """AIC corrected for short series; infinite if the series is too short for that."""
        count = len(self.params)
        spare = self.nobs - count - 1
        return self.aic + 2 * count * (count + 1) / spare if spare > 0 else math.inf

    @property
    def bic(self) -> float:
        """Schwarz's criterion."""
        return len(self.params) * math.log(self.nobs) - 2 * self.loglike

    @property
    def residuals(self) -> SeriesLike:
        """The one-step prediction errors, as :meth:`Arima.residuals` gives them."""
        return self.model.residuals(self._series)

    def summary(self) -> str:
        """The model, its estimates and its criteria."""
        lines = [f"{model_name(self.model)}, by exact maximum likelihood on {self.nobs:,} values"]
        lines += [f"  {name:<8}{figure(value):>12}" for name, value in self.params.items()]
        lines.append(f"Log-likelihood {self.loglike:.2f}, AIC {self.aic:.2f}, BIC {self.bic:.2f}")
        if not self.converged:
            lines.append("The optimiser did not converge.")
        return "\n".join(lines)

    def to_dict(self) -> dict[str, Any]:
        """The fit, without its residuals, as plain values ready for JSON."""
        names = ("order", "seasonal_order", "params", "aic", "aicc", "bic")
        return super().to_dict() | {name: plain(getattr(self, name)) for name in names}

    def __repr__(self) -> str:
        return f"ArimaFit({self.model!r}, loglike={self.loglike:.2f}, nobs={self.nobs})"


def fit(x: SeriesLike, order: Order | None = None, *, mean: bool | None = None) -> ArimaFit:
    """Fit an ARIMA model by exact Gaussian maximum likelihood.

    Parameters
    ----------
    x : series
        Evenly spaced values, none missing.
    order : (p, d, q), optional
        By default BIC chooses it, with d up to 2, q up to 3 and p + q up to 5.
    mean : bool, optional
        Whether the differenced series has a mean; with d = 1 that is a drift. By default only
        an undifferenced series has one.

    Examples
    --------
    >>> x = tg.Arima(ar=[0.6], mean=10).simulate(500, rng=1)
    >>> tg.fit(x).order
    (1, 0, 0)
    """
    series = as_series(x)
    found = _core.fit(
        series.values,
        None if order is None else _checks.order(order),
        None if mean is None else _checks.flag("mean", mean),
    )
    warn_unless_converged(found["converged"])
    model = model_from(found["model"])
    return ArimaFit(
        model=model,
        loglike=found["loglike"],
        nobs=len(series) - model.d,
        converged=found["converged"],
        _has_mean=found["has_mean"],
        _series=replace(series, values=series.values.copy()),
    )

"""The ARIMA model with known parameters."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from timegrain import _checks, _core
from timegrain._checks import How, Order, Rng
from timegrain._data import Span, as_data, as_spans
from timegrain._errors import InputError
from timegrain._results import Result, figure
from timegrain._series import Floats, SeriesLike, as_floats, as_series
from timegrain._uneven import UnevenArma


@dataclass(frozen=True, init=False, repr=False)
class Arima(Result):
    """An immutable, possibly seasonal ARIMA model.

    With ``w`` the series differenced `d` times, and `seasonal_d` times at lag `period`::

        (1 - ar[0] B - ...) (1 - seasonal_ar[0] B^period - ...) (w - mean)
            = (1 + ma[0] B + ...) (1 + seasonal_ma[0] B^period + ...) a

    where the innovations ``a`` have variance `sigma2`. The signs are those of statsmodels and
    R. The AR parts must be stationary; the MA parts need not be invertible.

    Examples
    --------
    >>> tg.Arima(ar=[0.5]).aggregate(3)
    Arima(ar=(0.125,), ma=(0.166667,), sigma2=6.75)
    """

    ar: tuple[float, ...]
    d: int
    ma: tuple[float, ...]
    sigma2: float
    mean: float
    seasonal_ar: tuple[float, ...]
    seasonal_d: int
    seasonal_ma: tuple[float, ...]
    period: int

    def __init__(
        self,
        ar: SeriesLike = (),
        d: int = 0,
        ma: SeriesLike = (),
        *,
        sigma2: float = 1.0,
        mean: float = 0.0,
        seasonal_ar: SeriesLike = (),
        seasonal_d: int = 0,
        seasonal_ma: SeriesLike = (),
        period: int = 0,
    ) -> None:
        vars(self).update(
            ar=_coefficients("ar", ar),
            d=_checks.integer("d", d, 0, _checks.MAX_DIFFERENCES),
            ma=_coefficients("ma", ma),
            sigma2=_checks.positive("sigma2", sigma2),
            mean=_checks.number("mean", mean),
            seasonal_ar=_coefficients("seasonal_ar", seasonal_ar),
            seasonal_d=_checks.integer("seasonal_d", seasonal_d, 0, _checks.MAX_DIFFERENCES),
            seasonal_ma=_coefficients("seasonal_ma", seasonal_ma),
            period=_checks.integer("period", period, 0, _checks.MAX_LAG),
        )
        seasonal_lag = self.period * max(len(self.seasonal_ar), len(self.seasonal_ma))
        lag = max(len(self.ar), len(self.ma)) + seasonal_lag
        if lag > _checks.MAX_LAG:
            raise InputError(f"the model reaches lag {lag:,}; the limit is {_checks.MAX_LAG:,}")
        _core.validate(self)

    @property
    def order(self) -> Order:
        """(p, d, q)."""
        return len(self.ar), self.d, len(self.ma)

    @property
    def seasonal_order(self) -> tuple[int, int, int, int]:
        """(P, D, Q, period)."""
        return len(self.seasonal_ar), self.seasonal_d, len(self.seasonal_ma), self.period

    def aggregate(self, span: int, how: How = "sum") -> Arima:
        """The model of the series that takes `span` steps of this one to an observation.

        Notes
        -----
        AR roots whose powers coincide are merged, so the order may fall. The MA part comes
        back invertible and multiplied out. The period becomes ``period / gcd(period, span)``;
        where that is 1, the seasonal AR part and differences join the ordinary ones. A span of
        1 returns the model as it is.
        """
        grain = _checks.grain(span, how)
        return self if span == 1 else model_from(_core.aggregate_model(self, grain))

    def aggregate_uneven(self, spans: Span, how: How = "sum") -> UnevenArma:
        """The model, with coefficients that vary, of observations that each have their own span.

        The AR rows include any differencing. With equal spans the rows tend to the model of
        :meth:`aggregate`.
        """
        count = len(as_series(spans, "spans"))
        each = np.broadcast_to(as_spans(spans, count), count).copy()
        ar, ma, sigma2 = _core.aggregate_uneven(self, (each, _checks.how(how)))
        return UnevenArma(ar.reshape(count, -1), ma.reshape(count, -1), sigma2)

    def link_weights(self, span: int, how: How = "sum") -> Floats:
        """The weights of the fine innovations in the MA part of the aggregate, from lag 0."""
        return _core.link_weights(self, _checks.grain(span, how))

    def psi_weights(self, n: int) -> Floats:
        """The first `n` coefficients of the MA expansion, differencing included."""
        return _core.psi_weights(self, _count(n))

    def pi_weights(self, n: int) -> Floats:
        """The first `n` coefficients of the filter that turns the series into its innovations.

        They start with 1, so an AR(1) gives ``1, -ar[0], 0, ...``. Differencing is included.
        """
        return _core.pi_weights(self, _count(n))

    def acovf(self, n: int) -> Floats:
        """The autocovariances of the differenced series at lags 0 to ``n - 1``."""
        return _core.acovf(self, _count(n))

    def spectrum(self, frequencies: SeriesLike) -> Floats:
        """The spectral density of the differenced series at `frequencies`, in radians a step.

        Its integral from -π to π is the variance.
        """
        if np.isscalar(frequencies):
            return self.spectrum([frequencies]).reshape(())
        return _core.spectrum(self, as_floats(frequencies, "frequencies"))

    def simulate(self, n: int, *, rng: Rng = None) -> Floats:
        """`n` Gaussian values. The differences are stationary from the first, and are summed
        from zero."""
        return _core.simulate(self, _count(n), _checks.seed(rng))

    def loglike(self, x: SeriesLike, *, span: Span = 1, how: How = "sum") -> float:
        """The exact Gaussian log-likelihood of `x`, whose values each cover `span` steps.

        It is conditional on the values that differencing uses up. NaN and absent dates are
        gaps, and `span` may hold one integer for each value.
        """
        return _core.loglike(self, as_data(x, span, how).core)

    def residuals(
        self, x: SeriesLike, *, span: Span = 1, how: How = "sum", standardized: bool = False
    ) -> SeriesLike:
        """The exact one-step prediction error of each value of `x`, with `x`'s labels.

        Missing values, and those that differencing uses up, get NaN. With `standardized`, each
        error is divided by its own standard deviation.
        """
        data, standardized = as_data(x, span, how), _checks.flag("standardized", standardized)
        return data.given.dress(data.own(_core.residuals(self, data.core, [], standardized)))

    def summary(self) -> str:
        """The orders and the parameters."""
        values = ", ".join(f"{name} {figure(value)}" for name, value in parameters(self).items())
        return f"{model_name(self)}: {values}"

    def __repr__(self) -> str:
        def text(value: Any) -> str:
            if isinstance(value, tuple):
                return f"({', '.join(map(text, value))}{',' * (len(value) == 1)})"
            return f"{value:.6g}"

        values = ((field.name, getattr(self, field.name)) for field in fields(self))
        return f"Arima({', '.join(f'{name}={text(value)}' for name, value in values if value)})"


def model_from(arguments: dict[str, Any]) -> Arima:
    """A model that the core made, and so needs no checks."""
    model = Arima.__new__(Arima)
    vars(model).update({k: tuple(v) if isinstance(v, list) else v for k, v in arguments.items()})
    return model


def as_model(model: Any) -> Arima:
    if not isinstance(model, Arima):
        raise InputError(
            f"model must be a timegrain.Arima, such as fit.model, not {_checks.shown(model)}"
        )
    return model


def model_name(model: Arima) -> str:
    seasonal = "({},{},{})[{}]".format(*model.seasonal_order) * any(model.seasonal_order[:3])
    return "ARIMA({},{},{})".format(*model.order) + seasonal


def parameters(model: Arima) -> dict[str, float]:
    """The parameters by name: ar1, ..., ma1, ..., seasonal_ar1, ..., mean and sigma2."""
    named = {
        f"{group}{lag}": value
        for group in ("ar", "ma", "seasonal_ar", "seasonal_ma")
        for lag, value in enumerate(getattr(model, group), 1)
    }
    return {**named, "mean": model.mean, "sigma2": model.sigma2}


def _coefficients(name: str, values: SeriesLike) -> tuple[float, ...]:
    if isinstance(values, tuple) and not values:
        return ()
    return tuple(as_floats([values] if np.isscalar(values) else values, name).tolist())


def _count(n: int) -> int:
    return _checks.integer("n", n, 0, _checks.MAX_LENGTH)

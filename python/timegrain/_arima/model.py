"""The ARIMA model with known parameters."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

import numpy as np

from timegrain import _core
from timegrain._arima.uneven import UnevenArma
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.results import Result
from timegrain._base.text import number_text
from timegrain._input.data import as_data, as_spans
from timegrain._input.options import Timing, as_grain
from timegrain._input.request import Orders
from timegrain._input.series import as_floats, as_series

if TYPE_CHECKING:
    from timegrain._base.types import Floats, How, Labelled, Order, Rng, SeriesLike, Span


@dataclass(frozen=True, init=False, repr=False)
class Arima(Result):
    """An immutable, possibly seasonal ARIMA model whose parameters are known.

    With ``w`` the series differenced `d` times, and `seasonal_d` times at lag `period`::

        (1 - ar[0] B - ...) (1 - seasonal_ar[0] B^period - ...) (w - mean)
            = (1 + ma[0] B + ...) (1 + seasonal_ma[0] B^period + ...) a

    where ``B`` is the lag operator. The signs are those of statsmodels and R.

    Parameters
    ----------
    ar, seasonal_ar : sequence of float
        The autoregressive coefficients, from the first lag. They must be stationary.
    d, seasonal_d : int
        The ordinary and the seasonal differences, each at most 10.
    ma, seasonal_ma : sequence of float
        The moving-average coefficients, from the first lag. They need not be invertible.
    sigma2 : float
        The variance of the innovations ``a``.
    mean : float
        The mean of the differenced series; after one difference, that is a drift.
    period : int
        The steps in a season. A seasonal part needs at least 2.

    Attributes
    ----------
    ar, d, ma, sigma2, mean, seasonal_ar, seasonal_d, seasonal_ma, period
        The arguments, with the coefficients as tuples.

    Examples
    --------
    >>> tg.Arima(ar=[0.5]).aggregate(3)
    Arima(ar=(0.125,), ma=(0.166667,), sigma2=6.75)

    References
    ----------
    Box and Jenkins (1970), Time Series Analysis: Forecasting and Control.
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
            d=checks.integer("d", d, 0, checks.MAX_DIFFERENCES),
            ma=_coefficients("ma", ma),
            sigma2=checks.positive("sigma2", sigma2),
            mean=checks.number("mean", mean),
            seasonal_ar=_coefficients("seasonal_ar", seasonal_ar),
            seasonal_d=checks.integer("seasonal_d", seasonal_d, 0, checks.MAX_DIFFERENCES),
            seasonal_ma=_coefficients("seasonal_ma", seasonal_ma),
            period=checks.integer("period", period, 0, checks.MAX_LAG),
        )
        seasonal_lag = self.period * max(len(self.seasonal_ar), len(self.seasonal_ma))
        lag = max(len(self.ar), len(self.ma)) + seasonal_lag
        if lag > checks.MAX_LAG:
            raise InputError(f"the model reaches lag {lag:,}; the limit is {checks.MAX_LAG:,}")
        _core.validate(self)

    @property
    def order(self) -> Order:
        """(p, d, q): the number of AR coefficients, of differences and of MA coefficients."""
        return len(self.ar), self.d, len(self.ma)

    @property
    def seasonal_order(self) -> tuple[int, int, int, int]:
        """(P, D, Q, period): the orders of the seasonal part, and the steps in a season."""
        return len(self.seasonal_ar), self.seasonal_d, len(self.seasonal_ma), self.period

    def aggregate(self, span: int, how: How = "sum") -> Arima:
        """The model of the series that takes `span` steps of this one to an observation.

        Parameters
        ----------
        span : int
            The fine steps in each observation. A span of 1 returns the model as it is.
        how : "sum", "mean", "last" or "first"
            How those steps become one observation.

        Returns
        -------
        Arima
            AR roots whose powers coincide are merged, so the order may fall. The MA part comes
            back invertible and multiplied out. The period becomes ``period / gcd(period, span)``;
            where that is 1, the seasonal AR part and differences join the ordinary ones.

        Examples
        --------
        >>> tg.Arima(ar=[0.5]).aggregate(2, "last")
        Arima(ar=(0.25,), sigma2=1.25)
        """
        grain = as_grain(span, how)
        return self if span == 1 else model_from(_core.aggregate_model(self, grain))

    def aggregate_uneven(self, spans: Span, how: How = "sum") -> UnevenArma:
        """The model, with coefficients that vary, of observations that each have their own span.

        Parameters
        ----------
        spans : sequence of int
            The fine steps in each observation.
        how : "sum", "mean", "last" or "first"
            How those steps become one observation.

        Returns
        -------
        UnevenArma
            A row of coefficients for each observation. The AR rows include any differencing.
            With equal spans the rows tend to the coefficients of the aggregated model.

        Examples
        --------
        >>> tg.Arima(ar=[0.5]).aggregate_uneven([1, 1, 2, 3], "last").ar[1:, 0].round(3)
        array([0.5  , 0.25 , 0.125])

        References
        ----------
        Jordà and Marcellino, on temporal aggregation at a variable, random frequency.
        """
        count = len(as_series(spans, "spans"))
        each_span = np.broadcast_to(as_spans(spans, count), count).copy()
        rows = _core.aggregate_uneven(self, Timing(each_span, checks.how(how)))
        return UnevenArma(
            rows["ar"].reshape(count, -1), rows["ma"].reshape(count, -1), rows["sigma2"]
        )

    def link_weights(self, span: int, how: How = "sum") -> Floats:
        """The weights of the fine innovations in the MA part of the aggregate.

        Parameters
        ----------
        span : int
            The fine steps in each observation.
        how : "sum", "mean", "last" or "first"
            How those steps become one observation.

        Returns
        -------
        array
            One weight for each fine lag, from 0.

        Examples
        --------
        >>> tg.Arima(ar=[0.5]).link_weights(2)
        array([1. , 1.5, 0.5])
        """
        return _core.link_weights(self, as_grain(span, how))

    def psi_weights(self, n: int) -> Floats:
        """The coefficients of the MA expansion, which are the response to one innovation.

        Parameters
        ----------
        n : int
            How many are wanted.

        Returns
        -------
        array
            From lag 0, and so starting with 1. Differencing is included.

        Examples
        --------
        >>> tg.Arima(ar=[0.5]).psi_weights(3)
        array([1.  , 0.5 , 0.25])
        """
        return _core.psi_weights(self, _count(n))

    def pi_weights(self, n: int) -> Floats:
        """The coefficients of the filter that turns the series into its innovations.

        Parameters
        ----------
        n : int
            How many are wanted.

        Returns
        -------
        array
            From lag 0, and so starting with 1. Differencing is included.

        Examples
        --------
        >>> tg.Arima(ar=[0.5]).pi_weights(2)
        array([ 1. , -0.5])
        """
        return _core.pi_weights(self, _count(n))

    def acovf(self, n: int) -> Floats:
        """The autocovariances of the differenced series.

        Parameters
        ----------
        n : int
            How many are wanted.

        Returns
        -------
        array
            At lags 0 to ``n - 1``.

        Examples
        --------
        >>> tg.Arima(ma=[0.5]).acovf(3)
        array([1.25, 0.5 , 0.  ])
        """
        return _core.acovf(self, _count(n))

    def spectrum(self, frequencies: SeriesLike) -> Floats:
        """The spectral density of the differenced series.

        Parameters
        ----------
        frequencies : float, or sequence of float
            In radians a step.

        Returns
        -------
        array
            The density at each. Its integral from -π to π is the variance.

        Examples
        --------
        >>> tg.Arima().spectrum([0.0, 1.0]).round(4)
        array([0.1592, 0.1592])
        """
        if np.isscalar(frequencies):
            return _core.spectrum(self, as_floats([frequencies], "frequencies")).reshape(())
        return _core.spectrum(self, as_floats(frequencies, "frequencies"))

    def simulate(self, n: int, *, rng: Rng = None) -> Floats:
        """A Gaussian series from this model.

        Parameters
        ----------
        n : int
            Its length.
        rng : int, numpy.random.Generator or None
            The same seed gives the same series, and None a fresh one.

        Returns
        -------
        array
            Its differences are stationary from the first, and are summed from zero.

        Examples
        --------
        >>> tg.Arima(ar=[0.5]).simulate(100, rng=1).shape
        (100,)
        """
        return _core.simulate(self, _count(n), checks.seed(rng))

    def loglike(self, x: SeriesLike, *, span: Span = 1, how: How = "sum") -> float:
        """The exact Gaussian log-likelihood of a series.

        Parameters
        ----------
        x : series
            NaN and absent dates are gaps.
        span : int, or one for each value
            The steps of this model in each value of `x`.
        how : "sum", "mean", "last" or "first"
            How those steps become one value.

        Returns
        -------
        float
            It is conditional on the values that differencing uses up.

        Examples
        --------
        >>> round(tg.Arima().loglike([0.0, 0.0]), 4)
        -1.8379
        """
        return _core.loglike(self, as_data(x, span, how))

    def residuals(
        self, x: SeriesLike, *, span: Span = 1, how: How = "sum", standardized: bool = False
    ) -> Labelled:
        """The exact one-step prediction error of each value of a series.

        Parameters
        ----------
        x : series
            NaN and absent dates are gaps.
        span : int, or one for each value
            The steps of this model in each value of `x`.
        how : "sum", "mean", "last" or "first"
            How those steps become one value.
        standardized : bool
            Whether each error is divided by its own standard deviation.

        Returns
        -------
        array, or a pandas Series if `x` is one
            Missing values, and those that differencing uses up, get NaN.

        Examples
        --------
        >>> tg.Arima(d=1).residuals([1.0, 3.0, 2.0])
        array([nan,  2., -1.])
        """
        data = as_data(x, span, how)
        residuals = _core.residuals(self, data, [], checks.flag("standardized", standardized))
        return data.given.with_labels(data.drop_filled(residuals))

    def summary(self) -> str:
        """The model in one line.

        Returns
        -------
        str
            The orders and the parameters.
        """
        listed = (f"{name} {number_text(value)}" for name, value in named_params(self).items())
        return f"{model_name(self)}: {', '.join(listed)}"

    def __repr__(self) -> str:
        arguments = []
        for field in fields(self):
            value = getattr(self, field.name)
            if value:
                arguments.append(f"{field.name}={_argument_text(value)}")
        return f"Arima({', '.join(arguments)})"


def model_from(record: _core.ModelRecord) -> Arima:
    """A model that the core made, and so needs no checks."""
    model = Arima.__new__(Arima)
    vars(model).update(
        ar=tuple(record["ar"]),
        d=record["d"],
        ma=tuple(record["ma"]),
        sigma2=record["sigma2"],
        mean=record["mean"],
        seasonal_ar=tuple(record["seasonal_ar"]),
        seasonal_d=record["seasonal_d"],
        seasonal_ma=tuple(record["seasonal_ma"]),
        period=record["period"],
    )
    return model


def as_model(model: object) -> Arima:
    """Check the argument `model`."""
    if not isinstance(model, Arima):
        raise InputError(
            f"model must be a timegrain.Arima, such as fit.model, not {checks.quoted(model)}"
        )
    return model


def as_known_model(model: object, order: object, seasonal_order: object, period: object) -> Arima:
    """Check a `model` that stands in place of the orders."""
    if order is not None or seasonal_order is not None:
        raise InputError("pass orders, to estimate the coefficients, or model, but not both")
    known = as_model(model)
    if period not in (None, known.period):
        raise InputError(f"model has period {known.period}, but period is {period}; drop period")
    return known


def season_of(model: Arima) -> int:
    """The period of its seasonal part, or 0 if it has none."""
    return model.period if model.seasonal_ar or model.seasonal_d or model.seasonal_ma else 0


def orders_in_view(model: Arima) -> Orders:
    """Those that show a baseline which season a known model takes care of."""
    if not season_of(model):
        return Orders((0, 0, 0), None, None)
    return Orders((0, 0, 0), (0, 1, 0), model.period)


def model_name(model: Arima) -> str:
    """Such as "ARIMA(0,1,1)(0,1,1)[12]"."""
    name = "ARIMA({},{},{})".format(*model.order)
    if season_of(model):
        name += "({},{},{})[{}]".format(*model.seasonal_order)
    return name


def named_params(model: Arima) -> dict[str, float]:
    """The parameters by name: ar1, ..., ma1, ..., seasonal_ar1, ..., mean and sigma2."""
    return {**named_coefficients(model), "mean": model.mean, "sigma2": model.sigma2}


def named_coefficients(
    model: Arima, parts: tuple[str, ...] = ("ar", "ma", "seasonal_ar", "seasonal_ma")
) -> dict[str, float]:
    """The coefficients of these parts by name, in the parts' order."""
    return {
        f"{part}{lag}": value for part in parts for lag, value in enumerate(getattr(model, part), 1)
    }


def _argument_text(value: float | tuple[float, ...]) -> str:
    if not isinstance(value, tuple):
        return f"{value:.6g}"
    listed = ", ".join(map(_argument_text, value))
    return f"({listed},)" if len(value) == 1 else f"({listed})"


def _coefficients(name: str, values: SeriesLike) -> tuple[float, ...]:
    if isinstance(values, tuple) and not values:
        return ()
    return tuple(as_floats([values] if np.isscalar(values) else values, name).tolist())


def _count(n: int) -> int:
    return checks.integer("n", n, 0, checks.MAX_LENGTH)

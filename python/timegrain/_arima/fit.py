"""Fitting a model by exact maximum likelihood."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from timegrain import _core
from timegrain._arima.fitted import ArimaFit
from timegrain._arima.model import model_from
from timegrain._base.errors import IdentificationWarning, InputError, warn, warn_unless_converged
from timegrain._input.data import Data, as_data
from timegrain._input.request import Request, as_request

if TYPE_CHECKING:
    from timegrain._base.types import How, Order, SeasonalOrder, SeriesLike, Span, TableLike

_PARAMETER_NAME = re.compile(r"(seasonal_)?(ar|ma)\d+|mean|sigma2")
_AMBIGUITIES = {
    "sign": "these spans cannot identify the signs of the fine model's coefficients at odd lags; "
    "the model with positive autocorrelation is given",
    "flat": "these spans cannot identify the fine model: others of its order fit equally well; "
    "choose a smaller order",
}


def fit(
    x: SeriesLike,
    order: Order | None = None,
    *,
    seasonal_order: SeasonalOrder | None = None,
    period: int | None = None,
    exog: TableLike | None = None,
    mean: bool | None = None,
    span: Span = 1,
    how: How = "sum",
) -> ArimaFit:
    """Fit a regression with seasonal ARIMA errors by exact Gaussian maximum likelihood.

    Parameters
    ----------
    x : series
        A list, an array, or a pandas, Polars or Arrow column. NaN is a gap, and so is a date that
        is absent from a pandas index, except for holidays among business days.
    order : (p, d, q), optional
        The AR order, the differences and the MA order. By default it is selected.
    seasonal_order : (P, D, Q) or (P, D, Q, period), optional
        The same for the seasonal part. By default it is selected if `period` is given, or if the
        dates imply one and `order` is selected too.
    period : int, optional
        The fine steps in a season; 1 rules seasons out. By default it comes from the dates.
    exog : array, dict of columns or data frame, optional
        Regressors, with a row for each fine step. They are differenced along with `x`.
    mean : bool, optional
        Whether the differenced series has a mean; after one difference, that is a drift. By
        default only an undifferenced series has one.
    span : int, or one for each value
        The fine steps in each value of `x`. The model is that of the fine steps.
    how : "sum", "mean", "last" or "first"
        How those steps become one value.

    Returns
    -------
    ArimaFit
        The estimates, with their standard errors and criteria. It forecasts, smooths and updates.

    Examples
    --------
    >>> x = tg.Arima(ar=[0.6], mean=10).simulate(500, rng=1)
    >>> fit = tg.fit(x)
    >>> fit.order
    (1, 0, 0)
    >>> fit.forecast(30).mean[-1].round()
    np.float64(10.0)

    References
    ----------
    Durbin and Koopman (2012), Time Series Analysis by State Space Methods, 2nd edition.
    """
    data = as_data(x, span, how, exog)
    check_regressor_names(data)
    request = as_request(data, order, seasonal_order, period, mean)
    return fit_data(data, request)


def check_regressor_names(data: Data) -> None:
    """Refuse a regressor that `params` could not tell from a parameter."""
    for name in data.exog:
        if _PARAMETER_NAME.fullmatch(name):
            raise InputError(f"column {name!r} of exog has the name of a parameter; rename it")


def fit_data(data: Data, request: Request) -> ArimaFit:
    """Fit data that are checked already."""
    record = _core.fit(data, request)
    warn_unless_converged(record["converged"])
    if record["identification"] in _AMBIGUITIES:
        warn(_AMBIGUITIES[record["identification"]], IdentificationWarning)
    return ArimaFit(
        model=model_from(record["model"]),
        beta=record["beta"],
        loglike=record["loglike"],
        nobs=record["nobs"],
        converged=record["converged"],
        _has_mean=record["has_mean"],
        _exog_names=tuple(data.exog),
        # Copying only now keeps the copy out of the fit's peak of memory.
        _history=data.detached(),
        _fitted_length=len(data),
    )

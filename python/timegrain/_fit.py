"""Fitting a model by exact maximum likelihood."""

from __future__ import annotations

import re
from typing import Any

from timegrain import _core
from timegrain._arima import model_from
from timegrain._arima_fit import ArimaFit
from timegrain._checks import How, Order
from timegrain._data import Data, Span, as_data
from timegrain._errors import IdentificationWarning, InputError, warn, warn_unless_converged
from timegrain._request import SeasonalOrder, as_request
from timegrain._series import SeriesLike

_PARAMETER = re.compile(r"(seasonal_)?(ar|ma)\d+|mean|sigma2")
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
    exog: Any = None,
    mean: bool | None = None,
    span: Span = 1,
    how: How = "sum",
) -> ArimaFit:
    """Fit a regression with seasonal ARIMA errors by exact Gaussian maximum likelihood.

    Parameters
    ----------
    x : series
        NaN is a gap, and so is an absent date, except for holidays among business days.
    order : (p, d, q), optional
        By default it is selected.
    seasonal_order : (P, D, Q) or (P, D, Q, period), optional
        By default it is selected if `period` is given, or if the dates imply one and `order`
        is selected too.
    period : int, optional
        The fine steps in a season; 1 rules seasons out. By default it comes from the dates.
    exog : table, optional
        Regressors, with a row for each fine step. They are differenced along with `x`.
    mean : bool, optional
        Whether the differenced series has a mean; after one difference, that is a drift. By
        default only an undifferenced series has one.
    span : int, or one for each value
        Each value of `x` is the sum, mean, last or first, as `how` says, of so many fine steps.
        The model is that of the fine steps.

    Examples
    --------
    >>> x = tg.Arima(ar=[0.6], mean=10).simulate(500, rng=1)
    >>> fit = tg.fit(x)
    >>> fit.order
    (1, 0, 0)
    >>> fit.forecast(30).mean[-1].round()
    np.float64(10.0)
    """
    data = as_data(x, span, how, exog)
    check_names(data)
    request = as_request(data, order, seasonal_order, period, mean)
    return fit_from(_core.fit(data.core, request), data.detached())


def check_names(data: Data) -> None:
    if taken := [name for name in data.exog if _PARAMETER.fullmatch(name)]:
        raise InputError(f"column {taken[0]!r} of exog has the name of a parameter; rename it")


def fit_from(found: dict[str, Any], data: Data) -> ArimaFit:
    warn_unless_converged(found["converged"])
    if found["identification"] in _AMBIGUITIES:
        warn(_AMBIGUITIES[found["identification"]], IdentificationWarning)
    return ArimaFit(
        model=model_from(found["model"]),
        beta=found["beta"],
        loglike=found["loglike"],
        nobs=found["nobs"],
        converged=found["converged"],
        _has_mean=found["has_mean"],
        _exog_names=tuple(data.exog),
        _history=data,
        _fitted_length=len(data),
    )

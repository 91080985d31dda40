"""Fitting a model by exact maximum likelihood."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from timegrain import _core
from timegrain._arima.adjustment import adjustment_of
from timegrain._arima.effects import Effect, Effects
from timegrain._arima.fitted import ArimaFit
from timegrain._arima.model import model_from, season_of
from timegrain._base.errors import IdentificationWarning, InputError, warn, warn_unless_converged
from timegrain._baseline.plan import Plan, as_plan
from timegrain._baseline.result import Baseline, estimate_baseline
from timegrain._baseline.transforms import log_jacobian
from timegrain._input.data import Data, as_data
from timegrain._input.request import Request
from timegrain._input.weights import with_weights

if TYPE_CHECKING:
    from timegrain._base.types import (
        HolidaysLike,
        How,
        Order,
        Period,
        SeasonalOrder,
        SeriesLike,
        Span,
        TableLike,
        TransformChoice,
    )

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
    period: Period = None,
    exog: TableLike | None = None,
    mean: bool | None = None,
    span: Span = 1,
    how: How = "sum",
    transform: TransformChoice = None,
    holidays: HolidaysLike = None,
    weights: SeriesLike | None = None,
) -> ArimaFit:
    """Fit a regression with seasonal ARIMA errors by exact Gaussian maximum likelihood.

    Unless an order is given, the series' seasons, calendar effects and recurring days are found
    first. They are the fit's `baseline`, and the ARIMA model describes the rest.

    Parameters
    ----------
    x : series
        A list, an array, or a pandas, Polars or Arrow column. NaN is a gap, and so is a date that
        is absent from a pandas index, except for holidays among business days.
    order : (p, d, q), optional
        The AR order, the differences and the MA order. By default it is selected. If it is given,
        nothing else is sought.
    seasonal_order : (P, D, Q) or (P, D, Q, period), optional
        The same for the seasonal part. By default it is selected for a lone short season, or for
        an integer `period` beside a given `order`.
    period : int, float or tuple of them, optional
        The fine steps in each season, such as ``(7, 365.25)``; 1 rules seasons out. By default
        those are tried that the dates suggest or, without dates, that the data plainly show.
    exog : array, dict of columns or data frame, optional
        Regressors, with a row for each fine step. They are differenced along with `x`.
    mean : bool, optional
        Whether the differenced series has a mean; after one difference, that is a drift. By
        default an undifferenced series has one, and a selected order may have a drift.
    span : int, or one for each value
        The fine steps in each value of `x`. The model is that of the fine steps.
    how : "sum", "mean", "last" or "first"
        How those steps become one value.
    transform : "auto", "log", "sqrt" or None
        The scale on which the series is modelled. Forecasts stay in the units of `x`.
    holidays : dates, mapping of dates to names, or str, optional
        Days that are out of the ordinary, future ones included, or a country code such as "US"
        or "US-CA". Days that recur each year are learnt without it.
    weights : series, optional
        The relative precision of each value, such as the visits behind a conversion rate. A
        weight of 0 makes the value a gap. Unless an order is given, any noise that the weights do
        not explain is allowed for.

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
    data = with_weights(as_data(x, span, how, exog), weights)
    check_regressor_names(data)
    plan = as_plan(
        data,
        order,
        seasonal_order,
        period=period,
        transform=transform,
        holidays=holidays,
        mean=mean,
    )
    if plan.is_trivial:
        return fit_remainder(data, plan.request())
    fitted = _fit_with_baseline(plan)
    if plan.leaves_season_in(fitted.baseline._model.record) and not season_of(fitted.model):
        # A season may be plain to the baseline, and still too faint to pay for a seasonal part.
        return _fit_with_baseline(plan.taking_seasons_out())
    return fitted


def _fit_with_baseline(plan: Plan) -> ArimaFit:
    baseline = estimate_baseline(plan)
    return fit_remainder(plan.data, plan.request(baseline._model.record), baseline)


def check_regressor_names(data: Data) -> None:
    """Refuse a regressor that `params` could not tell from a parameter."""
    for name in data.exog:
        if _PARAMETER_NAME.fullmatch(name):
            raise InputError(f"column {name!r} of exog has the name of a parameter; rename it")


def fit_data(data: Data, request: Request) -> ArimaFit:
    """Fit data that are checked already, with no baseline."""
    return fit_remainder(data, request)


def fit_remainder(
    data: Data, request: Request, baseline: Baseline | None = None, effects: Sequence[Effect] = ()
) -> ArimaFit:
    """Fit an ARIMA model to what a baseline and some known effects leave of a series.

    Parameters
    ----------
    data
        The series in the user's units, with its regressors and any weights from `with_weights`.
        The regressors' coefficients are estimated here, so a linear trend goes among them, with
        a `Continuation`. Weights are precisions of the readings, and a future value has weight 1.
        They rule out the filter's fast path.
    request
        The form of the model, such as `Plan.request` gives for the baseline.
    baseline
        From `estimate_baseline`, or from `baseline_from` if the core has decomposed the series
        in another call. Its seasons in the variance scale the forecasts, and not the fit.
    effects
        Their sizes and standard errors are kept as given, and show in `params` and `stderr` after
        the regressors'. They take time and space in proportion to their number.

    Returns
    -------
    ArimaFit
        It forecasts in the user's units, with the baseline and the effects continued.
    """
    known = _known_effects(effects, data)
    adjustment = adjustment_of(data, baseline, known)
    record = _core.fit(data if adjustment is None else adjustment.remainder(data), request)
    warn_unless_converged(record["converged"])
    if record["identification"] in _AMBIGUITIES:
        warn(_AMBIGUITIES[record["identification"]], IdentificationWarning)
    model = model_from(record["model"])
    if baseline is not None:
        baseline = replace(baseline._beside_season(season_of(model)), _data=None)
    beta = record["beta"]
    fitted = ArimaFit(
        model=model,
        beta=beta if known is None else np.append(beta, [effect.size for effect in known.items]),
        loglike=record["loglike"],
        nobs=record["nobs"],
        converged=record["converged"],
        _has_mean=record["has_mean"],
        _exog_names=tuple(data.exog),
        # Copying only now keeps the copy out of the fit's peak of memory.
        _history=data.detached(),
        _fitted_length=len(data),
        _baseline=baseline,
        _effects=known,
    )
    if baseline is None or baseline.transform is None:
        return fitted
    counted = data.values[~np.isnan(fitted._residuals(standardized=False))]
    jacobian = log_jacobian(baseline.transform, counted, baseline._model.least_positive)
    return replace(fitted, loglike=fitted.loglike + jacobian)


def _known_effects(effects: Sequence[Effect], data: Data) -> Effects | None:
    """With names that differ from each other's and from the regressors'."""
    if not effects:
        return None
    taken = set(data.exog)
    items = []
    for effect in effects:
        name = effect.name
        while name in taken:
            name += "_"
        taken.add(name)
        items.append(effect._replace(name=name))
    return Effects(tuple(items), data.steps / len(data), data.how)

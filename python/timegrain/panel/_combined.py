"""Combined forecasts of many series."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from timegrain import _core
from timegrain._arima.forecast import Figures
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._baseline.result import baseline_from
from timegrain._forecasting.predictor import Predictor
from timegrain._input.data import Data, as_spans
from timegrain._input.series import Series
from timegrain.panel import _batch
from timegrain.panel._batch import Forecasting, Modelling, SeriesForecast, batches, looking_ahead

if TYPE_CHECKING:
    from timegrain._base.types import Floats
    from timegrain._input.clock import Clock
    from timegrain._input.long import LongData
    from timegrain._input.regressors import Columns


def forecasting(
    method: str, modelling: Modelling, steps: int, alpha: float, nonnegative: bool | None
) -> Forecasting:
    """The method of this name, which is checked against the other arguments."""
    alpha = checks.share("alpha", alpha)
    if checks.option("method", method, "arima", "combined") == "arima":
        if nonnegative is not None:
            raise InputError("method 'arima' takes no nonnegative; drop it, or use 'combined'")
        return partial(_batch.forecasts, modelling=modelling, steps=steps, alpha=alpha)
    _check_combinable(modelling)
    return partial(
        _forecasts, modelling=modelling, steps=steps, alpha=alpha, nonnegative=nonnegative
    )


def _check_combinable(modelling: Modelling) -> None:
    """Refuse what only one ARIMA model can take."""
    request = modelling.specification
    given = {
        "order": modelling.orders.order is not None,
        "seasonal_order": modelling.orders.seasonal_order is not None,
        "mean": request.mean is not None,
        "span": modelling.grain.span != 1,
    }
    for name, is_given in given.items():
        if is_given:
            raise InputError(f"method 'combined' takes no {name}; drop it, or use method 'arima'")


def _forecasts(
    data: LongData, modelling: Modelling, steps: int, alpha: float, nonnegative: bool | None
) -> Iterator[SeriesForecast]:
    """Those that `forecast` would give for each series."""
    for batch in batches(looking_ahead(data, steps), modelling, plans_all=True):
        planned = [entry.case for entry in batch.entries if entry.case and not entry.fault]
        periods = [case.plan.request().period for case in planned]
        cases = [case.with_seasons_in_baseline() for case in planned]
        fits = zip(cases, _core.fit_combinations(cases, periods), strict=True)
        for entry in batch.entries:
            figures = np.full((len(Figures._fields), steps), np.nan)
            try:
                if entry.fault or batch.planner is None:
                    raise InputError(entry.fault)
                (plan, clock, _), found = next(fits)
                if isinstance(found, str):
                    raise InputError(found)
                baseline = baseline_from(found["decomposition"], plan, clock)._model
                predictor = Predictor.of(found, baseline, plan, nonnegative)
                later = batch.planner.later_clock(baseline.step, entry.member, clock.length, steps)
                figures = _figures(predictor, entry.later_exog, later, alpha)
            except InputError as error:
                yield SeriesForecast(entry.member, figures, str(error))
            else:
                yield SeriesForecast(entry.member, figures, None)


def _figures(predictor: Predictor, exog: Columns, clock: Clock, alpha: float) -> Floats:
    future = Data(Series(np.full(clock.length, np.nan)), as_spans(1, 0), "sum", exog)
    moments, law, _ = predictor.predict(future, clock)
    return np.array([*moments, *law.interval(moments, alpha)])

"""Choosing the orders of an ARMA model by information criteria."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.stored import Fields, Stored
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._input import call_with, integer, option
from timegrain.tsa._labels import import_pandas
from timegrain.tsa._types import ArrayLike, Keywords

if TYPE_CHECKING:
    import pandas as pd

_Entry: TypeAlias = "pd.DataFrame | tuple[int, int]"


class Bunch(dict[str, "_Entry"], Stored):
    """A dictionary whose keys are attributes too, as `arma_order_select_ic` returns it.

    Attributes
    ----------
    aic, aicc, bic, hqic
        For each criterion that was asked for, a DataFrame by AR order down and MA order across.
    aic_min_order, aicc_min_order, bic_min_order, hqic_min_order
        For each of those, the pair ``(p, q)`` at which it is least.
    """

    def __getattr__(self, name: str) -> _Entry:
        if name not in self:
            raise AttributeError(name)
        return self[name]

    def _stored_fields(self) -> Fields:
        return {**vars(self), "_entries": dict(self)}

    def _restore(self, fields: Fields) -> None:
        # The first release's pickles set the entries apart from the fields.
        self.update(fields.pop("_entries", {}))
        super()._restore(fields)


def arma_order_select_ic(
    y: ArrayLike,
    max_ar: int = 4,
    max_ma: int = 2,
    ic: str | Sequence[str] = "bic",
    trend: str = "c",
    model_kw: Keywords | None = None,
    fit_kw: Keywords | None = None,
) -> Bunch:
    """Fit an ARMA model of every order up to the limits, and compare information criteria.

    Parameters
    ----------
    y
        The series. NaN is a gap.
    max_ar, max_ma
        The largest autoregressive and moving-average orders.
    ic
        "aic", "aicc", "bic" or "hqic", or a list of them.
    trend
        "c" for a constant, or "n" for none.
    model_kw, fit_kw
        Further keywords for `ARIMA` and for its `fit`.

    Returns
    -------
    Bunch
        A dict whose keys are attributes too. Under each criterion's name is a DataFrame by AR
        order down and MA order across, with NaN where the series is too short. Under a name such
        as ``bic_min_order`` is the best pair ``(p, q)``.

    Examples
    --------
    >>> import timegrain as tg
    >>> from timegrain.tsa.stattools import arma_order_select_ic
    >>> x = tg.Arima(ar=[0.6]).simulate(500, rng=1)
    >>> arma_order_select_ic(x, max_ar=2, max_ma=1).bic_min_order
    (1, 0)
    """
    listed = ic if isinstance(ic, list | tuple) else [ic]
    criteria = [option("ic", name, "aic", "aicc", "bic", "hqic") for name in listed]
    trend = option("trend", trend, "n", "c")
    max_ar = integer("max_ar", max_ar, 0, checks.MAX_FITTED_ORDER)
    max_ma = integer("max_ma", max_ma, 0, checks.MAX_FITTED_ORDER)
    values = _input.vector(y, "y", allow_nan=True)

    tables = np.full((len(criteria), max_ar + 1, max_ma + 1), np.nan)
    for p, q in np.ndindex(max_ar + 1, max_ma + 1):
        try:
            fit = _fit_arma(values, p, q, trend, model_kw, fit_kw)
            tables[:, p, q] = [getattr(fit, name) for name in criteria]
        except InputError:
            # If even the smallest model fails, the fault is not in the order.
            if p == q == 0:
                raise

    selection = Bunch(zip(criteria, map(import_pandas().DataFrame, tables), strict=True))
    for name, table in zip(criteria, tables, strict=True):
        selection[f"{name}_min_order"] = divmod(int(np.nanargmin(table)), max_ma + 1)
    return selection


def _fit_arma(
    values: Floats, p: int, q: int, trend: str, model_kw: object, fit_kw: object
) -> object:
    # The other functions of stattools should not wait for the ARIMA engine to load.
    from timegrain.tsa.arima.model import ARIMA

    make_model: Callable[..., ARIMA] = ARIMA
    options = _input.keywords("model_kw", model_kw)
    model = make_model(values, order=(p, 0, q), trend=trend, **options)
    return call_with(model.fit, _input.keywords("fit_kw", fit_kw))

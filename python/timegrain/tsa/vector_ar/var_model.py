"""Fitting a vector autoregression, and choosing its order."""

from __future__ import annotations

from typing import Any

import numpy as np

from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._data import ModelData
from timegrain.tsa._input import ArrayLike, integer
from timegrain.tsa._least_squares import TRENDS, autoregress, powers
from timegrain.tsa._summary import Table
from timegrain.tsa.vector_ar._process import VARProcess
from timegrain.tsa.vector_ar._results import VARResults, criteria
from timegrain.tsa.vector_ar.irf import FEVD

__all__ = ["FEVD", "VAR", "LagOrderResults", "VARProcess", "VARResults"]

_TRENDS = ("c", "ct", "ctt", "n")


class LagOrderResults:
    """The criteria of each order, in `ics`, and the order that `aic`, `bic`, `hqic` and `fpe`
    each choose."""

    def __init__(self, ics: dict[str, list[float]], first: int) -> None:
        self.ics, self._first = ics, first
        self.selected_orders = {name: first + int(np.argmin(ics[name])) for name in ics}
        self.aic, self.bic, self.hqic, self.fpe = self.selected_orders.values()

    def summary(self) -> Table:
        names, rows = ("aic", "bic", "fpe", "hqic"), []
        for i in range(len(self.ics["aic"])):
            marks = ("*" if self.selected_orders[n] == self._first + i else " " for n in names)
            cells = (f"{self.ics[n][i]:#.4g}{mark}" for n, mark in zip(names, marks, strict=True))
            rows.append((self._first + i, *cells))
        return Table(
            [("", *map(str.upper, names)), *rows], "VAR Order Selection (* marks the least)"
        )

    def __repr__(self) -> str:
        return f"LagOrderResults({self.selected_orders})"


class VAR:
    """Each column of `endog` regressed on a trend, on `exog`, and on the past of all columns."""

    def __init__(
        self,
        endog: ArrayLike,
        exog: ArrayLike = None,
        dates: Any = None,
        freq: Any = None,
        missing: str = "none",
    ) -> None:
        self.data = data = ModelData(endog, exog, missing, several=True).dated(dates, freq)
        self.endog, self.exog = data.endog, data.exog if data.exog.size else None
        self.n_totobs, self.neqs = data.endog.shape
        if self.neqs < 2:
            raise InputError("endog has one column, and VAR needs several; AutoReg fits one")
        self.endog_names = data.endog_names or [f"y{i + 1}" for i in range(self.neqs)]

    def fit(
        self,
        maxlags: int | None = None,
        method: str = "ols",
        ic: str | None = None,
        trend: str = "c",
        verbose: bool = False,
    ) -> VARResults:
        """With `maxlags` lags, by default 1; or with the order up to that which `ic` chooses."""
        _input.option("method", method, "ols")
        trend = _input.option("trend", trend, *_TRENDS)
        if ic is not None:
            ic = _input.option("ic", ic, "aic", "bic", "hqic", "fpe")
            maxlags = (selection := self.select_order(maxlags, trend)).selected_orders[ic]
            if _input.flag("verbose", verbose):
                print(f"{selection}\n{ic} chooses {maxlags} lags")
        lags = integer("maxlags", 1 if maxlags is None else maxlags, 0, _input.MAX_LAGS)
        fixed = self._fixed(trend)
        if self.n_totobs - lags <= (count := fixed.shape[1] + lags * self.neqs):
            raise InputError(
                f"{lags} lags leave {max(self.n_totobs - lags, 0)} rows for {count} coefficients "
                "in each equation; lower maxlags, or use fewer series"
            )
        return VARResults(
            self, autoregress(fixed, self.endog, range(1, lags + 1), lags), lags, trend
        )

    def _fixed(self, trend: str) -> Floats:
        if trend != "n" and (constant := _input.constant_columns(self.endog)).any():
            raise InputError(f"column {constant.argmax()} of endog is constant; drop it")
        terms = powers(TRENDS[trend], self.n_totobs)
        return terms if self.exog is None else np.hstack([terms, self.exog])

    def select_order(self, maxlags: int | None = None, trend: str = "c") -> LagOrderResults:
        """Compare the orders up to `maxlags` on the same rows. By default that is 12 (n / 100)^¼,
        or as many as the rows allow."""
        fixed, n = self._fixed(_input.option("trend", trend, *_TRENDS)), self.n_totobs
        count, first = fixed.shape[1], int(not fixed.size)
        # The largest model must leave a row for each series, or its errors' covariance is singular.
        most = (n - self.neqs - count) // (self.neqs + 1)
        usual = min(round(12 * (n / 100) ** 0.25), most)
        lags = usual if maxlags is None else integer("maxlags", maxlags, first)
        if not first <= lags <= most:
            remedy = f"maxlags can be at most {most}" if most >= first else "use fewer series"
            raise InputError(
                f"{n} rows are too few for {self.neqs} series and so many lags; {remedy}"
            )
        whole, rows = autoregress(fixed, self.endog, range(1, lags + 1), lags), n - lags
        found = [
            criteria(whole.leading(count + p * self.neqs), rows) for p in range(first, lags + 1)
        ]
        return LagOrderResults({name: [each[name] for each in found] for name in found[0]}, first)

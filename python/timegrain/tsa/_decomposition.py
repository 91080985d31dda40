"""The result of a seasonal decomposition."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.stored import Stored
from timegrain.tsa._labels import column_names, index_of, with_labels
from timegrain.tsa._types import LabelledArray

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class DecomposeResult(Stored):
    """A series and its parts, as `seasonal_decompose`, `STL` and `MSTL` return them.

    Each part has the shape of the data, and is a pandas object if they were.

    Parameters
    ----------
    observed, seasonal, trend, resid, weights
        The attributes of the same names. By default every weight is 1.

    Attributes
    ----------
    observed
        The data.
    seasonal
        The pattern that repeats in every season.
    trend
        The slow part. A moving average is NaN at the ends, unless it was extrapolated.
    resid
        What the other two parts leave.
    weights
        The weight of each observation.
    nobs
        The number of rows.
    """

    __module__ = "timegrain.tsa.seasonal"

    def __init__(
        self,
        observed: LabelledArray,
        seasonal: LabelledArray,
        trend: LabelledArray,
        resid: LabelledArray,
        weights: LabelledArray | None = None,
    ) -> None:
        if weights is None:
            names = "weights" if observed.ndim == 1 else column_names(observed)
            weights = with_labels(np.ones(observed.shape), index_of(observed), names)
        self.observed = observed
        self.seasonal = seasonal
        self.trend = trend
        self.resid = resid
        self.weights = weights
        self.nobs = len(observed)

    def plot(
        self,
        observed: bool = True,
        seasonal: bool = True,
        trend: bool = True,
        resid: bool = True,
        weights: bool = False,
    ) -> Figure:
        """Draw the parts, one above another.

        Parameters
        ----------
        observed, seasonal, trend, resid, weights
            Whether to draw each part.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from timegrain.tsa._plots.univariate import plot_parts

        parts: dict[Hashable, LabelledArray] = {}
        if observed:
            parts["Observed"] = self.observed
        if trend:
            parts["Trend"] = self.trend
        if seasonal and self.seasonal.ndim > self.observed.ndim:
            # Each of several seasons has a panel of its own.
            columns = np.asarray(self.seasonal).T
            names = column_names(self.seasonal) or [f"seasonal {i}" for i in range(len(columns))]
            for name, column in zip(names, columns, strict=True):
                parts[str(name).capitalize()] = with_labels(column, index_of(self.seasonal))
        elif seasonal:
            parts["Seasonal"] = self.seasonal
        if resid:
            parts["Residual"] = self.resid
        if weights:
            parts["Weights"] = self.weights
        return plot_parts(parts)

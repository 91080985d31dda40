"""The model of a process seen over unequal spans."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from timegrain._base.results import Result
from timegrain._base.text import number_text

if TYPE_CHECKING:
    from timegrain._base.types import Floats


@dataclass(frozen=True, eq=False, repr=False)
class UnevenArma(Result):
    """An ARMA model whose coefficients vary with the spans, from `Arima.aggregate_uneven`.

    For the series less its mean::

        x[t] = ar[t, 0] x[t-1] + ... + e[t] + ma[t, 0] e[t-1] + ...

    A row is NaN if its past is too short. An observation of span 0 has a NaN row too, and does not
    count as a lag.

    Attributes
    ----------
    ar, ma : array
        A row for each observation, and a column for each lag.
    sigma2 : array
        The variance of each ``e[t]``.
    """

    ar: Floats
    ma: Floats
    sigma2: Floats

    def summary(self) -> str:
        """The model in a few lines.

        Returns
        -------
        str
            The orders, and the range of each coefficient.
        """
        lines = [f"{self._name()}, with coefficients that vary"]
        known = ~np.isnan(self.sigma2)
        if not known.any():
            return "\n".join(lines)
        columns = {f"ar{lag}": column for lag, column in enumerate(self.ar.T, 1)}
        columns |= {f"ma{lag}": column for lag, column in enumerate(self.ma.T, 1)}
        columns["sigma2"] = self.sigma2
        for name, column in columns.items():
            lowest = number_text(column[known].min())
            highest = number_text(column[known].max())
            lines.append(f"  {name:<7}from {lowest} to {highest}")
        return "\n".join(lines)

    def _name(self) -> str:
        return f"ARMA({self.ar.shape[1]},{self.ma.shape[1]}) over {len(self.sigma2):,} observations"

    def __repr__(self) -> str:
        return f"UnevenArma({self._name()})"

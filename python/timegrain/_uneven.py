"""The model of a process seen over unequal spans."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from timegrain._results import Result, figure
from timegrain._series import Floats


@dataclass(frozen=True, eq=False, repr=False)
class UnevenArma(Result):
    """The result of :meth:`Arima.aggregate_uneven`: for the series less its mean, ::

        x[t] = ar[t, 0] x[t-1] + ... + e[t] + ma[t, 0] e[t-1] + ...

    where ``e[t]`` has variance ``sigma2[t]``. A row is NaN if its past is too short. An
    observation of span 0 has a NaN row too, and does not count as a lag.
    """

    ar: Floats
    ma: Floats
    sigma2: Floats

    def summary(self) -> str:
        """The range of each coefficient."""
        lines, known = [f"{self._name()}, with coefficients that vary"], ~np.isnan(self.sigma2)
        columns = {
            f"{side}{lag}": column
            for side in ("ar", "ma")
            for lag, column in enumerate(getattr(self, side).T, 1)
        }
        for name, column in (columns | {"sigma2": self.sigma2}).items() if known.any() else ():
            lines.append(
                f"  {name:<7}from {figure(column[known].min())} to {figure(column[known].max())}"
            )
        return "\n".join(lines)

    def _name(self) -> str:
        return f"ARMA({self.ar.shape[1]},{self.ma.shape[1]}) over {len(self.sigma2):,} observations"

    def __repr__(self) -> str:
        return f"UnevenArma({self._name()})"

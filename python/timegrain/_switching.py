"""A model of spans that are random and hidden."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from timegrain import _checks, _core
from timegrain._arima import Arima, model_from, parameters
from timegrain._data import Data, as_data
from timegrain._errors import InputError, warn_unless_converged
from timegrain._forecast import Forecast, forecast_from
from timegrain._horizon import Horizon
from timegrain._results import Result, estimates_table
from timegrain._series import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_REGIMES, _LONGEST_SPAN, _LARGEST_ORDER = 8, 1000, 12


@dataclass(frozen=True, eq=False, repr=False)
class SwitchingFit(Result):
    """The result of :func:`fit_switching`.

    Attributes
    ----------
    model : Arima
        The fine autoregression.
    transition : array
        The chance of going from each of `spans`, by row, to each.
    params, stderr : dict
        The model's parameters, and ``1->2`` and so on for the transitions. A chance at 0 or 1
        has no standard error.
    filtered, smoothed
        For each value, a row with the chance of each span before it: given the values so far,
        and given all. They are DataFrames if `x` is a pandas Series.
    mean_span : float
        In the long run.
    """

    model: Arima
    spans: tuple[int, ...]
    transition: Floats
    params: dict[str, float]
    stderr: dict[str, float]
    loglike: float
    filtered: Any
    smoothed: Any
    mean_span: float
    converged: bool
    _data: Data

    def forecast(self, steps: int, *, alpha: float = 0.05) -> Forecast:
        """The next observations, over all the spans they may have. The intervals are Gaussian."""
        steps, series = _checks.integer("steps", steps, 1, _checks.MAX_SPAN), self._data.series
        transition = self.transition.ravel().tolist()
        mean, stderr = _core.forecast_switching(
            self.model, list(self.spans), transition, series.values, steps
        )
        future = Horizon.of(self._data).future(steps).series
        return forecast_from(replace(future, values=mean), stderr, alpha, series)

    def summary(self) -> str:
        """The estimates."""
        title = f"AR({len(self.model.ar)}) sampled after hidden spans of {self.spans}"
        last = f"Mean span {self.mean_span:.3g}, log-likelihood {self.loglike:.2f}"
        return "\n".join([title, *estimates_table(self.params, self.stderr), last])

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the smoothed chance of each span."""
        from timegrain._plots.grains import plot_switching

        return plot_switching(self._data.given, self.spans, np.asarray(self.smoothed), ax)

    def __repr__(self) -> str:
        return f"SwitchingFit({self.model!r}, spans={self.spans}, mean_span={self.mean_span:.3g})"


def fit_switching(x: Any, order: int = 1, *, spans: Sequence[int] = (1, 2)) -> SwitchingFit:
    """Fit a fine autoregression that is sampled after spans which follow a hidden Markov chain.

    Parameters
    ----------
    x : series
        The last fine value of each span. It may have gaps.
    order : int
        Of the autoregression. The likelihood is exact for an AR(1) without gaps, and otherwise
        Kim's approximation.
    spans : integers
        The spans that may occur; at least two.
    """
    data, order = as_data(x).detached(), _checks.integer("order", order, 1, _LARGEST_ORDER)
    choices = (
        [_checks.integer("each of spans", k, 1, _LONGEST_SPAN) for k in spans]
        if np.iterable(spans)
        else []
    )
    if not 2 <= len(set(choices)) == len(choices) <= _MOST_REGIMES:
        raise InputError(
            f"spans must be 2 to {_MOST_REGIMES} different integers, not {_checks.shown(spans)}"
        )
    found = _core.fit_switching(data.series.values, order, choices)
    warn_unless_converged(found["converged"])
    model, moves = model_from(found["model"]), [f"{a}->{b}" for a in choices for b in choices]
    params = parameters(model) | dict(zip(moves, found["transition"].tolist(), strict=True))

    def table(chances: Floats) -> Any:
        rows, index = data.own(chances.reshape(len(data), -1)), data.given.index
        return rows if index is None else sys.modules["pandas"].DataFrame(rows, index, choices)

    return SwitchingFit(
        model=model,
        spans=tuple(choices),
        transition=found["transition"].reshape(len(choices), -1),
        params=params,
        stderr=dict(zip(params, found["stderr"], strict=True)),
        loglike=found["loglike"],
        filtered=table(found["filtered"]),
        smoothed=table(found["smoothed"]),
        mean_span=found["mean_span"],
        converged=found["converged"],
        _data=data,
    )

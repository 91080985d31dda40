"""A model of spans that are random and hidden."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from timegrain import _core
from timegrain._arima.forecast import Forecast, gaussian_forecast
from timegrain._arima.model import Arima, model_from, named_params
from timegrain._base import checks
from timegrain._base.errors import InputError, warn_unless_converged
from timegrain._base.results import Result
from timegrain._base.text import estimates_table
from timegrain._input.data import Data, as_data
from timegrain._input.horizon import Horizon

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from timegrain._base.types import Floats, SeriesLike

# The filter's cost grows with the square of the spans' number, and with the cube of the order.
_MOST_SPANS = 8
_LONGEST_SPAN = 1000
_LARGEST_ORDER = 12


@dataclass(frozen=True, eq=False, repr=False)
class SwitchingFit(Result):
    """An autoregression that is sampled after hidden spans, as `fit_switching` estimates it.

    Attributes
    ----------
    model : Arima
        The fine autoregression.
    spans : tuple of int
        The spans that may occur.
    transition : array
        The probability of going from each of `spans`, by row, to each.
    params, stderr : dict
        The model's parameters, and ``1->2`` and so on for the transitions. A probability of 0 or 1
        has no standard error.
    loglike : float
        The log-likelihood.
    filtered, smoothed : array, or pandas DataFrame if the data were a Series
        For each value, a row with the probability of each span before it: given the values so
        far, and given all.
    mean_span : float
        In the long run.
    converged : bool
        Whether the optimiser reached a maximum.
    """

    model: Arima
    spans: tuple[int, ...]
    transition: Floats
    params: dict[str, float]
    stderr: dict[str, float]
    loglike: float
    filtered: Floats | pd.DataFrame
    smoothed: Floats | pd.DataFrame
    mean_span: float
    converged: bool
    _data: Data

    def forecast(self, steps: int, *, alpha: float = 0.05) -> Forecast:
        """Forecast the next observations, over all the spans that they may have.

        Parameters
        ----------
        steps : int
            How many are wanted.
        alpha : float
            The chance that an interval misses. The intervals are Gaussian.

        Returns
        -------
        Forecast
            The means, their standard errors and their intervals, with the data's labels continued.
        """
        steps = checks.integer("steps", steps, 1, checks.MAX_SPAN)
        transition = self.transition.ravel().tolist()
        prediction = _core.forecast_switching(
            self.model, list(self.spans), transition, self._data.values, steps
        )
        mean = Horizon.of(self._data).future(steps).series.with_values(prediction["mean"])
        return gaussian_forecast(mean, prediction["stderr"], alpha, self._data.series)

    def summary(self) -> str:
        """The fit in a few lines.

        Returns
        -------
        str
            The estimates, the mean span and the log-likelihood.
        """
        title = f"AR({len(self.model.ar)}) sampled after hidden spans of {self.spans}"
        last = f"Mean span {self.mean_span:.3g}, log-likelihood {self.loglike:.2f}"
        return "\n".join([title, *estimates_table(self.params, self.stderr), last])

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the smoothed probability of each span.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default a new figure is made.

        Returns
        -------
        matplotlib Axes
        """
        from timegrain._views.plots.grains import plot_switching

        return plot_switching(self._data.given, self.spans, np.asarray(self.smoothed), ax)

    def __repr__(self) -> str:
        return f"SwitchingFit({self.model!r}, spans={self.spans}, mean_span={self.mean_span:.3g})"


def fit_switching(x: SeriesLike, order: int = 1, *, spans: Sequence[int] = (1, 2)) -> SwitchingFit:
    """Fit a fine autoregression that is sampled after spans which follow a hidden Markov chain.

    Parameters
    ----------
    x : series
        The last fine value of each span. It may have gaps.
    order : int
        Of the autoregression, from 1 to 12. The likelihood is exact for an AR(1) without gaps, and
        otherwise Kim's approximation.
    spans : sequence of int
        The spans that may occur: 2 to 8 different ones, each at most 1,000.

    Returns
    -------
    SwitchingFit
        The fine model, the chain, and the probability of each span at each value. It forecasts too.

    Examples
    --------
    >>> x = tg.Arima(ar=[0.8]).simulate(300, rng=1)
    >>> tg.fit_switching(x, spans=(1, 4)).smoothed.shape
    (300, 2)

    References
    ----------
    Jordà and Marcellino, on temporal aggregation at a variable, random frequency; Kim (1994).
    """
    data = as_data(x).detached()
    order = checks.integer("order", order, 1, _LARGEST_ORDER)
    choices = _checked_spans(spans)
    record = _core.fit_switching(data.values, order, choices)
    warn_unless_converged(record["converged"])
    model = model_from(record["model"])
    moves = [f"{start}->{end}" for start in choices for end in choices]
    params = named_params(model) | dict(zip(moves, record["transition"].tolist(), strict=True))
    return SwitchingFit(
        model=model,
        spans=tuple(choices),
        transition=record["transition"].reshape(len(choices), -1),
        params=params,
        stderr=dict(zip(params, record["stderr"], strict=True)),
        loglike=record["loglike"],
        filtered=_probability_table(record["filtered"], data, choices),
        smoothed=_probability_table(record["smoothed"], data, choices),
        mean_span=record["mean_span"],
        converged=record["converged"],
        _data=data,
    )


def _checked_spans(spans: object) -> list[int]:
    given = spans if np.iterable(spans) else ()
    choices = [checks.integer("each of spans", span, 1, _LONGEST_SPAN) for span in given]
    if len(set(choices)) != len(choices) or not 2 <= len(choices) <= _MOST_SPANS:
        raise InputError(
            f"spans must be 2 to {_MOST_SPANS} different integers, not {checks.quoted(spans)}"
        )
    return choices


def _probability_table(
    probabilities: Floats, data: Data, spans: list[int]
) -> Floats | pd.DataFrame:
    """A row for each of the user's values, and a column for each span."""
    rows = data.drop_filled(probabilities.reshape(len(data), -1))
    index = data.given.index
    return rows if index is None else sys.modules["pandas"].DataFrame(rows, index, spans)

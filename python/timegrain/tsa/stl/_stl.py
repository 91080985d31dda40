"""Seasonal-trend decomposition by loess, with one season."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from timegrain import _core
from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.stored import Stored
from timegrain._base.types import Floats
from timegrain.tsa._data import ModelData
from timegrain.tsa._decomposition import DecomposeResult
from timegrain.tsa._input import finite_result, flag, integer
from timegrain.tsa._types import ArrayLike

# Cleveland et al. (1990), section 3.4: the trend's window is at least this many seasons, and longer
# beside a short seasonal window, so that the two smoothers do not compete.
_TREND_SEASONS = 1.5
# The rounds (inner, outer) that statsmodels takes without and with robustness.
_PLAIN_ROUNDS = (5, 0)
_ROBUST_ROUNDS = (2, 15)
_MOST_ROUNDS = 10_000


class Smoother(NamedTuple):
    """One of the three local regressions, as the core takes it."""

    length: int
    degree: int
    jump: int


class STL(Stored):
    """Part a series into a trend, a season that may drift, and a remainder, by local regression.

    Parameters
    ----------
    endog
        The series, without gaps.
    period
        The observations in a season. By default it follows from the frequency of the dates.
    seasonal
        The seasons over which each seasonal effect is smoothed: an odd number from 3.
    trend
        The observations over which the trend is smoothed: an odd number above `period`. The
        default is the first from ``1.5 period / (1 - 1.5 / seasonal)``.
    low_pass
        The window of the filter that keeps trend out of the season: an odd number above `period`.
        The default is the first such.
    seasonal_deg, trend_deg, low_pass_deg
        0 fits a constant to each window of that smoother, and 1 a line.
    robust
        Whether to lower the weights of outliers, so that they stay in the remainder.
    seasonal_jump, trend_jump, low_pass_jump
        The step between the positions that each smoother fits. Those between are interpolated.

    References
    ----------
    Cleveland, Cleveland, McRae and Terpenning (1990), STL: a seasonal-trend decomposition
    procedure based on loess, Journal of Official Statistics 6.

    Examples
    --------
    >>> from timegrain.tsa.seasonal import STL
    >>> parts = STL([t + 4 * (t % 2) for t in range(40)], period=2).fit()
    >>> parts.seasonal[18:22].round(3), parts.trend[18:22].round(3)
    (array([-2.,  2., -2.,  2.]), array([20., 21., 22., 23.]))
    """

    def __init__(
        self,
        endog: ArrayLike,
        period: int | None = None,
        seasonal: int = 7,
        trend: int | None = None,
        low_pass: int | None = None,
        seasonal_deg: int = 1,
        trend_deg: int = 1,
        low_pass_deg: int = 1,
        robust: bool = False,
        seasonal_jump: int = 1,
        trend_jump: int = 1,
        low_pass_jump: int = 1,
    ) -> None:
        self._data = ModelData(endog)
        period = self._data.season("period", period)
        if len(self._data) < period:
            raise InputError(
                f"endog has {len(self._data)} values, which is less than one season of {period}"
            )
        seasonal = _window("seasonal", seasonal, 2)
        if trend is None:
            trend = math.ceil(_TREND_SEASONS * period / (1 - _TREND_SEASONS / seasonal)) | 1
        if low_pass is None:
            low_pass = (period + 1) | 1
        self._config = {
            "period": period,
            **_smoother("seasonal", seasonal, seasonal_deg, seasonal_jump),
            **_smoother("trend", _window("trend", trend, period), trend_deg, trend_jump),
            **_smoother(
                "low_pass", _window("low_pass", low_pass, period), low_pass_deg, low_pass_jump
            ),
            "robust": flag("robust", robust),
        }

    @property
    def period(self) -> int:
        """The observations in a season."""
        return self._config["period"]

    @property
    def config(self) -> dict[str, int]:
        """The arguments other than the series, with their defaults filled in."""
        return dict(self._config)

    def fit(self, inner_iter: int | None = None, outer_iter: int | None = None) -> DecomposeResult:
        """Decompose the series.

        Parameters
        ----------
        inner_iter
            The rounds of smoothing under each set of weights: by default 2 if robust, and else 5.
        outer_iter
            How often the weights are renewed: by default 15 if robust, and else never.

        Returns
        -------
        DecomposeResult
            It has ``observed``, ``trend``, ``seasonal``, ``resid``, ``weights`` and ``plot()``.
        """
        data = self._data
        parts = self._parts(data.endog, inner_iter, outer_iter)
        return DecomposeResult(
            observed=data.arguments().endog.copy(),
            seasonal=data.by_row(parts["seasonal"], "season"),
            trend=data.by_row(parts["trend"], "trend"),
            resid=data.by_row(data.endog - parts["seasonal"] - parts["trend"], "resid"),
            weights=data.by_row(parts["weights"], "robust_weight"),
        )

    def _parts(self, values: Floats, inner_iter: object, outer_iter: object) -> _core.StlRecord:
        config = self._config
        n_inner, n_outer = _ROBUST_ROUNDS if config["robust"] else _PLAIN_ROUNDS
        if inner_iter is not None:
            n_inner = integer("inner_iter", inner_iter, 1, _MOST_ROUNDS)
        if outer_iter is not None:
            n_outer = integer("outer_iter", outer_iter, 0, _MOST_ROUNDS)
        smoothers = [
            Smoother(config[name], config[f"{name}_deg"], config[f"{name}_jump"])
            for name in ("seasonal", "trend", "low_pass")
        ]
        parts = _core.stl(values, self.period, smoothers, n_inner, n_outer)
        with np.errstate(over="ignore", invalid="ignore"):
            finite_result(values - parts["seasonal"] - parts["trend"], "the components")
        return parts


def _window(name: str, length: object, shorter: int) -> int:
    if (
        not checks.is_integer(length)
        or length % 2 == 0
        or not shorter < length <= checks.MAX_LENGTH
    ):
        raise InputError(
            f"{name} must be an odd integer above {shorter}, not {checks.quoted(length)}"
        )
    return int(length)


def _smoother(name: str, length: int, degree: object, jump: object) -> dict[str, int]:
    return {
        name: length,
        f"{name}_deg": integer(f"{name}_deg", degree, 0, 1),
        f"{name}_jump": checks.integer(f"{name}_jump", jump, 1, checks.MAX_LENGTH),
    }

"""The components of a smoothing model, and its parameters in the core's order."""

from __future__ import annotations

import math
from typing import NamedTuple, cast

import numpy as np

from timegrain import _core
from timegrain._base.errors import ConvergenceWarning, InputError
from timegrain._base.types import Floats
from timegrain.tsa._data import ModelData
from timegrain.tsa._errors import warn
from timegrain.tsa._input import flag, option

LEADING_NAMES = (
    *("smoothing_level", "smoothing_trend", "smoothing_seasonal", "damping_trend"),
    *("initial_level", "initial_trend"),
)
"""The parameters before the seasonal effects."""
KIND_NAMES = {"add": "Additive", "mul": "Multiplicative", None: "None"}


class State(NamedTuple):
    """What the past says of the future. An absent trend is 0."""

    level: float
    trend: float
    seasons: Floats
    """The effect of each of the next values, for one cycle."""


class Parameters(NamedTuple):
    """The gains, with a state."""

    alpha: float
    beta: float
    gamma: float
    phi: float
    state: State

    @classmethod
    def from_list(cls, values: list[float]) -> Parameters:
        alpha, beta, gamma, phi, level, trend, *seasons = values
        return cls(alpha, beta, gamma, phi, State(level, trend, np.array(seasons)))

    def as_list(self) -> list[float]:
        level, trend, seasons = self.state
        return [self.alpha, self.beta, self.gamma, self.phi, level, trend, *seasons.tolist()]


class Search(NamedTuple):
    """The start and the range of each parameter, in the order of `Parameters.as_list`."""

    starts: list[float]
    lower: list[float]
    upper: list[float]
    couplings: tuple[str, str]
    """For beta and gamma: "none"; "capped" by alpha and 1 - alpha; or "relative" to those."""
    is_holts_beta: bool
    searches_grid: bool


class Components(NamedTuple):
    """Each is "add" or "mul", or None if it is absent."""

    error: str
    trend: str | None
    is_damped: bool
    season: str | None
    period: int
    """0 without a season."""

    def form(self, divisor: str) -> _core.EtsFormRecord:
        """For the core. A factor is updated by the "predicted" level, or by the "updated" one."""
        form = {
            "error": self.error,
            "trend": self.trend,
            "is_damped": self.is_damped,
            "season": self.season,
            "period": self.period,
            "divisor": divisor,
        }
        return cast("_core.EtsFormRecord", form)

    @property
    def is_present(self) -> list[bool]:
        """Whether the model has each parameter."""
        has_trend = self.trend is not None
        return [True, has_trend, self.period > 0, self.is_damped, True, has_trend] + [
            True
        ] * self.period

    def search(self, values: Floats, search: Search, divisor: str) -> tuple[Parameters, bool]:
        """The best parameters, and whether they are at a maximum. If not, it warns."""
        params, converged = _core.fit_bounded_smoothing(values, self.form(divisor), search)
        if not converged:
            warn(
                "the fit stopped before it reached a maximum; try fewer components",
                ConvergenceWarning,
            )
        return Parameters.from_list(params), converged

    def paths(self, params: Parameters, errors: Floats) -> Floats:
        """A column of values for each column of errors, from the state in `params`."""
        form = self.form("predicted")
        paths = _core.simulate_smoothing(errors.T.ravel(), len(errors), form, params.as_list())
        return paths.reshape(errors.shape[::-1]).T


def as_components(
    data: ModelData, error: object, trend: object, is_damped: object, season: object, period: object
) -> Components:
    """Check a model's components, and that they suit its data."""
    components = Components(
        error=as_kind("error", error),
        trend=None if trend is None else as_kind("trend", trend),
        is_damped=flag("damped_trend", is_damped),
        season=None if season is None else as_kind("seasonal", season),
        period=0 if season is None else data.season("seasonal_periods", period),
    )
    if components.is_damped and components.trend is None:
        raise InputError("damped_trend needs a trend; pass trend='add' or 'mul'")
    if "mul" in components and data.endog.min() <= 0:
        raise InputError(
            "endog must be strictly positive for a multiplicative component; use 'add'"
        )
    if len(data) < 2:
        raise InputError("endog is too short: it needs at least 2 values")
    return components


def as_kind(name: str, kind: object) -> str:
    """Either "add" or "mul"."""
    return option(name, kind, "add", "mul", "additive", "multiplicative")[:3]


def state_after(first: State, trace: _core.TraceRecord, n_values: int) -> State:
    """The state after the first so many values of a run."""
    if n_values == 0:
        return first
    period = len(first.seasons)
    latest = trace["seasons"][max(n_values - period, 0) : n_values]
    seasons = np.concatenate([first.seasons[n_values:], latest])
    return State(trace["levels"][n_values - 1], trace["trends"][n_values - 1], seasons)


def log_or_minus_infinity(value: float) -> float:
    """The logarithm of a mean square, which a perfect fit makes zero."""
    return -math.inf if value == 0 else math.log(value)

"""First states by statsmodels' rules, which follow Hyndman et al. (2008), section 2.6.1."""

from __future__ import annotations

import numpy as np

from timegrain._base import checks
from timegrain._base.errors import InputError
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._smoothing.components import Components, State

# The level and the trend are those of a line through so many values, and the seasonal effects are
# averaged over up to so many cycles.
_LINE_LENGTH = 10
_MOST_CYCLES = 5
_LINE_TIMES = np.arange(1.0, _LINE_LENGTH + 1)
_SLOPE_WEIGHTS = (_LINE_TIMES - _LINE_TIMES.mean()) / (_LINE_LENGTH * _LINE_TIMES.var())
_LINE_WEIGHTS = np.array([1 / _LINE_LENGTH - _LINE_TIMES.mean() * _SLOPE_WEIGHTS, _SLOPE_WEIGHTS])
_NO_SEASON = np.empty(0)


def first_state(
    values: Floats, components: Components, method: str, given: tuple[object, ...]
) -> State:
    """By this method. `given` has the user's level, trend and seasons."""
    if method == "known":
        return _known(components, *given)
    for name, value in zip(("level", "trend", "seasonal"), given, strict=True):
        if value is not None:
            raise InputError(f"initial_{name} needs initialization_method='known', not {method!r}")
    if len(values) < 2 * components.period:
        raise InputError(
            f"endog has {len(values)} values, and the first seasonal effects need two full "
            f"seasonal cycles of {components.period}; pass them, with initialization_method='known'"
        )
    if method == "legacy-heuristic":
        return _legacy(values, components)
    if len(values) >= _heuristic_length(components):
        return _heuristic(values, components)
    if method == "heuristic":
        raise InputError(
            f"initialization_method='heuristic' needs {_heuristic_length(components)} values"
        )
    return _simple(values, components)


def _known(components: Components, level: object, trend: object, seasons: object) -> State:
    needed = {
        "level": True,
        "trend": components.trend is not None,
        "seasonal": components.period > 0,
    }
    for (name, is_needed), value in zip(needed.items(), (level, trend, seasons), strict=True):
        if is_needed and value is None:
            raise InputError(f"initialization_method='known' needs initial_{name}")
        if value is not None and not is_needed:
            raise InputError(f"initial_{name} was given, but the model has no such component")
    shape = (components.period,)
    return State(
        level=float(_input.array(level, "initial_level", ())),
        trend=0.0 if trend is None else checks.number("initial_trend", trend),
        seasons=_NO_SEASON
        if seasons is None
        else _input.array(seasons, "initial_seasonal", shape).copy(),
    )


def _heuristic_length(components: Components) -> int:
    return _LINE_LENGTH + 2 * (components.period // 2)


def _without(values: Floats, effect: Floats | float, kind: str | None) -> Floats:
    return values / effect if kind == "mul" else values - effect


def _heuristic(values: Floats, components: Components) -> State:
    period = components.period
    seasons = _NO_SEASON
    if period:
        n_cycles = max(
            min(_MOST_CYCLES, len(values) // period), -(-_heuristic_length(components) // period)
        )
        early = values[: n_cycles * period]
        weights = np.convolve(np.full(period, 1 / period), [1.0] if period % 2 else [0.5, 0.5])
        values = np.convolve(early, weights, "valid")
        centred = np.arange(len(values)) + period // 2
        departures = _without(early[centred], values, components.season)
        effects = np.bincount(centred % period, departures) / np.bincount(centred % period)
        seasons = _without(effects, effects.mean(), components.season)
    level, slope = (_LINE_WEIGHTS @ values[:_LINE_LENGTH]).tolist()
    if components.trend == "mul":
        if level == 0:
            raise InputError("the first values give no multiplicative trend; use trend='add'")
        slope = 1 + slope / level
    return State(level, slope if components.trend else 0.0, seasons)


def _simple(values: Floats, components: Components) -> State:
    period = max(components.period, 1)
    level = values[:period].mean()
    later = values[period : 2 * period].mean()
    trend = (
        (later / level) ** (1 / period) if components.trend == "mul" else (later - level) / period
    )
    seasons = _without(values[: components.period], level, components.season)
    return State(float(level), float(trend) if components.trend else 0.0, seasons)


def _legacy(values: Floats, components: Components) -> State:
    simple = _simple(values, components)
    if components.period == 0:
        return simple
    level = values[:: components.period].mean()
    return State(
        float(level), simple.trend, _without(values[: components.period], level, components.season)
    )

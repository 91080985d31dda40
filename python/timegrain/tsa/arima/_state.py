"""Predicting and simulating a model's errors, with the start that statsmodels gives them."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from timegrain import _core
from timegrain._base.types import Floats
from timegrain.tsa import _input
from timegrain.tsa._polynomials import expansion, filtered

if TYPE_CHECKING:
    from timegrain import Arima

_EVEN = np.ones(1, np.uintp)


class _Observations(NamedTuple):
    values: Floats
    spans: Any
    how: str
    regressors: list[tuple[str, Floats]]


def engine_data(
    values: Floats, columns: list[tuple[str, Floats]] | None = None
) -> _core.Observations:
    return _Observations(values, _EVEN, "sum", columns or [])


def lag_polynomial(coefficients: Any, sign: float, stride: int = 1) -> Floats:
    terms = np.zeros(len(coefficients) * stride + 1)
    terms[0], terms[stride :: max(stride, 1)][: len(coefficients)] = (
        1,
        sign * np.array(coefficients),
    )
    return terms


def sides(model: Arima) -> tuple[Floats, Floats]:
    """The AR and the MA polynomial, multiplied out."""
    period = max(model.period, 1)
    return (
        np.convolve(lag_polynomial(model.ar, -1), lag_polynomial(model.seasonal_ar, -1, period)),
        np.convolve(lag_polynomial(model.ma, 1), lag_polynomial(model.seasonal_ma, 1, period)),
    )


def _summed(x: Floats, times: int, stride: int = 1) -> Floats:
    for _ in range(times):
        padded = np.zeros((-(-len(x) // stride) * stride, x.shape[1]))
        padded[: len(x)] = x
        x = padded.reshape(-1, stride * x.shape[1]).cumsum(axis=0).reshape(padded.shape)[: len(x)]
    return x


def _undifferenced(model: Arima, x: Floats) -> Floats:
    return _summed(_summed(x, model.seasonal_d, model.period), model.d)


def _levels(model: Arima, count: int) -> Floats:
    """The path from each entry of statsmodels' state that differencing adds: the last value and
    its differences, then a season of values for each seasonal difference."""
    _input.check_size(
        count * (model.d + model.seasonal_d * model.period), "the start of the series"
    )
    paths = [_summed(np.eye(count, 1), times + 1) for times in range(model.d)]
    for times in range(1, model.seasonal_d + 1):
        seasons = _summed(np.eye(count, model.period)[:, ::-1], times, model.period)
        paths.append(_summed(seasons, model.d))
    return np.hstack([np.empty((count, 0)), *paths])


def predictions(model: Arima, errors: Floats) -> tuple[Floats, Floats]:
    """Each value's mean and standard error given those before it.

    While differencing leaves a value open its error is infinite, and its mean is the limit of
    statsmodels' as the variance of that library's starting state grows.
    """
    found = _core.forecast(model, None, engine_data(errors), [])
    mean, stderr = found["mean"], found["stderr"]
    if len(rows := np.flatnonzero(np.isinf(stderr))):
        paths = _levels(model, rows[-1] + 1)
        state, seen = np.zeros(paths.shape[1]), np.empty((0, paths.shape[1]))
        for t in rows:
            mean[t], new = paths[t] @ state, paths[t] - seen.T @ (seen @ paths[t])
            if not np.isnan(errors[t]):
                state += (errors[t] - mean[t]) * new / (new @ new)
                seen = np.vstack([seen, new / np.linalg.norm(new)])
    return mean, stderr


def responses(model: Arima, shocks: Floats) -> Floats:
    """The series that each column of shocks makes, from rest."""
    ar, ma = sides(model)
    return _undifferenced(model, np.apply_along_axis(lambda a: filtered(ma, ar, a), 0, shocks))


def state_size(model: Arima) -> int:
    ar, ma = sides(model)
    return model.d + model.seasonal_d * model.period + max(len(ar) - 1, len(ma))


def free_path(model: Arima, state: Floats, count: int) -> Floats:
    """The series that follows a state in statsmodels' layout, without further shocks."""
    levels = _levels(model, count)
    arma = expansion(state[levels.shape[1] :], sides(model)[0], count)
    return levels @ state[: levels.shape[1]] + _undifferenced(model, arma[:, None])[:, 0]


def drawn_paths(model: Arima, past: Floats, shape: tuple[int, int], rng: Any) -> Floats:
    """Columns of what may follow these values, if only the first step has a new shock.

    Whatever the values leave open starts at its mean.
    """
    (count, draws), unit = shape, replace(model, sigma2=1.0)
    future = np.full(count, np.nan)
    mean, stderr = predictions(model, np.append(past, future))
    if is_open := np.isinf(stderr[len(past) :]).any() or not len(past):
        unit, past = replace(unit, d=0, seasonal_d=0), future[:1]
    state = _core.update(unit, None, engine_data(past * 0), [])["state"]
    covariance = state["covariance"]
    variances, axes = np.linalg.eigh(covariance.reshape(round(len(covariance) ** 0.5), -1))
    states = (axes * np.sqrt(np.maximum(variances, 0))).T.copy()
    paths = [
        _core.forecast(unit, {**state, "mean": s}, engine_data(future), [])["mean"] for s in states
    ]
    spread = np.column_stack([*paths, unit.psi_weights(count)]) * model.sigma2**0.5
    spread = _undifferenced(model, spread) if is_open else spread
    return mean[-count:, None] + spread @ rng.standard_normal((spread.shape[1], draws))

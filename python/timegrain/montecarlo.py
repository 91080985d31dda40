"""Null distributions and power of the tests, by simulation.

Throughout, `model` is at the fine grain and is taken as known, and `n` counts observations of
`span` fine steps each. `method` and `scale` are those of :func:`timegrain.level_shift` and
:func:`timegrain.variance_shift`. Only the statistics are kept, so memory does not grow with
`reps` times `n`, and the draws do not depend on the number of threads.
"""

from __future__ import annotations

from timegrain import _arima, _checks, _core, _errors, _series

__all__ = [
    "bridge_sup",
    "level_shift_null",
    "level_shift_power",
    "variance_shift_null",
    "variance_shift_power",
]


def level_shift_null(
    model: _arima.Arima,
    n: int,
    *,
    span: int = 1,
    how: _checks.How = "sum",
    method: _checks.LevelMethod = "profile",
    scale: _checks.Scale = "mad",
    reps: int = 10_000,
    rng: _checks.Rng = None,
) -> _series.Floats:
    """`reps` draws of the level statistic on series without a shift."""
    setting = _setting(model, n, span, how, reps, rng)
    return _core.level_null(setting, _checks.level_method(method, scale))


def variance_shift_null(
    model: _arima.Arima,
    n: int,
    *,
    span: int = 1,
    how: _checks.How = "sum",
    method: _checks.VarianceMethod = "robust",
    modified: bool = False,
    reps: int = 10_000,
    rng: _checks.Rng = None,
) -> _series.Floats:
    """`reps` draws of the variance statistic on series without a change.

    With `modified`, it is the statistic that uses the fine series.
    """
    setting = _setting(model, n, span, how, reps, rng)
    modified = _checks.flag("modified", modified)
    return _core.variance_null(setting, _checks.variance_method(method), modified)


def level_shift_power(
    model: _arima.Arima,
    n: int,
    magnitude: float,
    *,
    fraction: float = 0.5,
    alpha: float = 0.05,
    span: int = 1,
    how: _checks.How = "sum",
    method: _checks.LevelMethod = "profile",
    scale: _checks.Scale = "mad",
    reps: int = 10_000,
    rng: _checks.Rng = None,
) -> float:
    """The chance of detecting that each fine step moved by `magnitude`.

    `fraction` is the share of the observations before the shift. `reps` series give the
    critical value, and as many again the power.
    """
    return _core.level_power(
        _setting(model, n, span, how, reps, rng),
        _checks.level_method(method, scale),
        _position(fraction, n),
        _checks.number("magnitude", magnitude),
        _checks.share("alpha", alpha),
    )


def variance_shift_power(
    model: _arima.Arima,
    n: int,
    ratio: float,
    *,
    fraction: float = 0.5,
    alpha: float = 0.05,
    span: int = 1,
    how: _checks.How = "sum",
    method: _checks.VarianceMethod = "robust",
    modified: bool = False,
    reps: int = 10_000,
    rng: _checks.Rng = None,
) -> float:
    """The chance of detecting that the innovations' standard deviation became `ratio` times
    what it was.

    `fraction` is the share of the observations before the change.
    """
    if not 1e-30 <= _checks.positive("ratio", ratio) <= 1e30:
        raise _errors.InputError(f"ratio must lie between 1e-30 and 1e30, not {ratio}")
    return _core.variance_power(
        _setting(model, n, span, how, reps, rng),
        _checks.variance_method(method),
        _checks.flag("modified", modified),
        _position(fraction, n),
        float(ratio),
        _checks.share("alpha", alpha),
    )


def bridge_sup(steps: int, reps: int, *, rng: _checks.Rng = None) -> _series.Floats:
    """`reps` draws of the largest absolute value of a Brownian bridge seen at `steps` steps."""
    steps = _checks.integer("steps", steps, 2, _checks.MAX_LENGTH)
    return _core.bridge_sup(steps, _reps(reps), _checks.seed(rng))


def _reps(reps: int) -> int:
    return _checks.integer("reps", reps, 1, _checks.MAX_REPS)


def _setting(
    model: _arima.Arima, n: int, span: int, how: str, reps: int, rng: _checks.Rng
) -> _core.Setting:
    n = _checks.integer("n", n, 1, _checks.MAX_LENGTH)
    return _arima.as_model(model), n, _checks.grain(span, how), _reps(reps), _checks.seed(rng)


def _position(fraction: float, n: int) -> int:
    position = round(_checks.share("fraction", fraction) * n)
    if not 0 < position < n:
        raise _errors.InputError(
            f"fraction={fraction} of n={n} leaves no observation on one side of the change"
        )
    return int(position)

"""Watching a series for the moment that its model stops describing it."""

from __future__ import annotations

import copyreg
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from timegrain import _checks, _core
from timegrain._arima import Arima, model_from, model_name
from timegrain._checks import How, Order, Rng
from timegrain._data import as_data
from timegrain._errors import InputError
from timegrain._find_shifts import reps_for
from timegrain._request import SeasonalOrder, as_request
from timegrain._results import Result, plain
from timegrain._series import SeriesLike, as_float
from timegrain._shift_set import change_text

_LONGEST_HORIZON = 10**12


@dataclass(frozen=True)
class Alarm(Result):
    """A change that a :class:`Monitor` found. Positions count from the start of its history.

    Attributes
    ----------
    kind : "level" or "variance"
        Whichever describes the values since `index` better.
    index, detected_at : int
        The likeliest first value of the new regime, and the value that raised the alarm.
    magnitude : float
        The step, in the units of the series, or the errors' standard deviation after over before.
        It rests on the few values that raised the alarm, and so tends to overstate the change.
    """

    kind: str
    index: int
    detected_at: int
    magnitude: float

    def summary(self) -> str:
        """The change in plain words."""
        subject = "level" if self.kind == "level" else "volatility"
        change = change_text(self.kind, self.magnitude)
        when = f"at position {self.index}, as seen at {self.detected_at}"
        return f"The {subject} changed {when}: {change}."


class Monitor(_core.MonitorBase):
    """Fit a stretch of history that has no change, then check each new value with `update`.

    Parameters
    ----------
    history, order, seasonal_order, period, span, how, rng
        As in :func:`level_shift`. All values have the same span.
    horizon : int
        The number of new values, gaps included, for which `alpha` holds. Later ones are watched
        in the same way, and the chance of a false alarm goes on growing.
    kinds : any of "level" and "variance"
    alpha : float
        The chance of any false alarm within the horizon.

    Attributes
    ----------
    model : Arima
        As fitted to the history.
    alarm : Alarm or None
        The latest one.

    Notes
    -----
    Each alarm is returned once. The next 50 values then teach the monitor the new level and
    volatility, and raise none; after them it watches again, with the same coefficients.

    Examples
    --------
    >>> x = tg.Arima(ar=[0.5]).simulate(300, rng=1)
    >>> x[200:] += 4
    >>> monitor = tg.Monitor(x[:100], (1, 0, 0), horizon=500)
    >>> [(alarm.kind, alarm.index) for alarm in map(monitor.update, x[100:]) if alarm]
    [('level', 200)]
    """

    __module__ = "timegrain"

    def __init__(
        self,
        history: SeriesLike,
        order: Order | None = None,
        *,
        horizon: int,
        kinds: Iterable[str] = ("level", "variance"),
        seasonal_order: SeasonalOrder | None = None,
        period: int | None = None,
        span: int = 1,
        how: How = "sum",
        alpha: float = 0.05,
        rng: Rng = 0,
    ) -> None:
        grain, alpha = _checks.grain(span, how), _checks.share("alpha", alpha)
        data = as_data(history, span, how, name="history")
        horizon = _checks.integer("horizon", horizon, 1, _LONGEST_HORIZON)
        kinds = _checks.options("kinds", kinds, "level", "variance")
        request = as_request(data, order, seasonal_order, period)
        calibration = alpha, reps_for(alpha / 5), _checks.seed(rng)
        model, thresholds = self._start(data.core, request, _watch(kinds), horizon, calibration)
        self._settings: dict[str, Any] = {
            "model": model_from(model),
            "grain": grain,
            "kinds": kinds,
            "alpha": alpha,
            "horizon": horizon,
            "thresholds": thresholds,
            "start": len(data.given),
            # Absent dates are gaps to the core, but have no position among the user's rows.
            "absent": len(data) - len(data.given),
        }
        self.alarm: Alarm | None = None

    @property
    def model(self) -> Arima:
        model: Arima = self._settings["model"]
        return model

    @property
    def position(self) -> int:
        """That of the next value, counted from the start of the history."""
        return self._position - int(self._settings["absent"])

    @property
    def remaining(self) -> int:
        """The values left within the horizon."""
        return max(int(self._settings["start"] + self._settings["horizon"]) - self.position, 0)

    def summary(self) -> str:
        """What is watched, and the latest alarm."""
        kinds, alpha = " and ".join(self._settings["kinds"]), self._settings["alpha"]
        return (
            f"Watching the {kinds} of {model_name(self.model)} at alpha {alpha:g}, with "
            f"{self.remaining:,} of {self._settings['horizon']:,} values left in the horizon.\n"
            + (self.alarm.summary() if self.alarm else "No alarm so far.")
        )

    def to_dict(self) -> dict[str, Any]:
        """Its settings and progress, ready for JSON. :func:`save` keeps its whole state."""
        fields = {name: self._settings[name] for name in ("model", "kinds", "alpha", "horizon")}
        fields |= {"position": self.position, "remaining": self.remaining, "alarm": self.alarm}
        return {name: plain(value) for name, value in fields.items()}

    def __repr__(self) -> str:
        return f"Monitor({self.model!r}, position={self.position}, remaining={self.remaining})"

    def __reduce__(self) -> tuple[Any, ...]:
        return copyreg.__newobj__, (type(self),), self.__getstate__()  # type: ignore[attr-defined]

    def __getstate__(self) -> dict[str, Any]:
        return {"settings": self._settings, "alarm": self.alarm, "memory": self._snapshot()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._settings, self.alarm = (settings := state["settings"]), state["alarm"]
        rule = self.model, _checks.grain(*settings["grain"]), _watch(settings["kinds"])
        self._resume(*rule, settings["thresholds"], state["memory"])

    # The core's `update` calls these two.

    def _as_value(self, value: Any) -> float:
        if getattr(value, "shape", None) == () and hasattr(value, "item"):
            value = None if getattr(value, "mask", False) else value[()]
        if (number := as_float(value)) is None:
            raise InputError(
                f"value must be one number, or NaN for a gap, not {_checks.shown(value)}"
            )
        return number

    def _raise(self, kind: str, index: int, detected_at: int, magnitude: float) -> Alarm:
        absent = self._settings["absent"]
        self.alarm = Alarm(kind, index - absent, detected_at - absent, magnitude)
        return self.alarm


def _watch(kinds: tuple[str, ...]) -> tuple[bool, bool]:
    return "level" in kinds, "variance" in kinds

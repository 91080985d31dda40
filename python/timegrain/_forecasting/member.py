"""One of the models that a forecaster combines."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from timegrain._arima.model import model_from, model_name
from timegrain._base.results import Result

if TYPE_CHECKING:
    from timegrain import _core

_PLAIN_MODELS = {
    "drift": "a wandering level with a steady drift",
    "mean": "the mean of all values",
    "naive": "the latest value",
    "rate": "simple smoothing at three usual speeds",
}
_LETTERS = {None: "N", "add": "A", "mul": "M"}


@dataclass(frozen=True, repr=False)
class Member(Result):
    """One of the models that a `Forecaster` combines.

    Attributes
    ----------
    name : str
        "theta", "smoothing", "arima", "drift", "airline" or "coarse"; or, for a very short series
        or intermittent demand, "mean", "naive" or "rate".
    model : str
        What was fitted to the series less its baseline, such as "ARIMA(0,1,1)".
    weight, far_weight : float
        Its share of the forecast one step ahead, and of those far ahead.
    """

    name: str
    model: str
    weight: float
    far_weight: float

    def summary(self) -> str:
        """The member in plain words.

        Returns
        -------
        str
            Its name, its weights and its model, in one line.
        """
        return f"{self.name}, {self.weight:.0%} near and {self.far_weight:.0%} far: {self.model}"

    def __repr__(self) -> str:
        return f"Member({self.name!r}, {self.model!r}, weight={self.weight:.2f})"


def member_from(record: _core.MemberRecord) -> Member:
    """From the core's record."""
    name = record["method"]
    model = _PLAIN_MODELS.get(name) or _model_text(record["model"])
    return Member(name, model, record["weights"][0], record["weights"][-1])


def _model_text(model: _core.MemberModelRecord) -> str:
    if "arima" in model:
        arima = model_from(model["arima"])
        return model_name(arima) + (" with drift" if arima.d and arima.mean else "")
    if "theta" in model:
        return f"Theta, carrying on {model['theta']['share']:.0%} of the long-run slope"
    if "copies" in model:
        return f"{_model_text(model['copies'][0])}, on means of {len(model['copies'])} values"
    form = model["forms"][int(np.argmax(model["weights"]))]["form"]
    trend = _LETTERS[form["trend"]] + ("d" if form["is_damped"] else "")
    name = f"ETS({_LETTERS[form['error']]},{trend},{_LETTERS[form['season']]})"
    n_others = len(model["forms"]) - 1
    return f"{name} and {n_others} more" if n_others else name

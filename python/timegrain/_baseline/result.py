"""What is normal for a series, as users see it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from timegrain import _core
from timegrain._base.errors import InputError
from timegrain._base.results import JsonObject, Result, json_ready
from timegrain._baseline import wording
from timegrain._baseline.model import BaselineModel, Parts
from timegrain._baseline.plan import BaselineOptions, Plan
from timegrain._input.clock import Clock, ClockStep, undated_clock
from timegrain._input.readings import observed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from timegrain._base.stored import Fields
    from timegrain._base.types import Labelled, Transform, ValueKind
    from timegrain._input.data import Data


@dataclass(frozen=True, eq=False, repr=False)
class Baseline(Result):
    """What is normal for a series: its scale, its seasons, its calendar and its special days.

    A result's `baseline` is one. The components are taken out of the transformed series, and the
    level, the trend, the changes and the noise are sought in what is left. A lone short season is
    described here, but is left in the series for a seasonal ARIMA model.

    Examples
    --------
    >>> week = [0, 0, 0, 0, 5, 9, -14] * 30
    >>> x = 100 + tg.Arima().simulate(210, rng=1) + week
    >>> tg.fit(x).baseline.periods
    (7,)
    """

    _model: BaselineModel
    _parts: Parts | None = None
    """At each fine step of the series; None once compacted."""
    _data: Data | None = None
    """The series. A fit keeps its baseline without it, and so stores it only once."""

    @property
    def transform(self) -> Transform:
        """The scale on which the series is modelled: "log", "sqrt", or None for its own."""
        return self._model.transform

    @property
    def periods(self) -> tuple[float, ...]:
        """The values in a cycle of each season, shortest first, such as ``(7, 365.25)``."""
        periods = (season["period"] for season in self._model.record["seasons"])
        return tuple(int(period) if period.is_integer() else period for period in periods)

    @property
    def components(self) -> dict[str, Labelled]:
        """Each part's effect on each value, with the data's labels. A compacted fit has none.

        They add up on the scale of `transform`: under "log", 0.1 is a factor of ``exp(0.1)``, and
        without a transform they are in the units of the series. The names are "hour", "day",
        "week", "year" or such as "period 10" for seasons; "length", "working days",
        "trading days" and "easter" for the calendar; "holidays"; and "recurring days".
        """
        data = self._data
        if data is None or self._parts is None:
            return {}
        given = data.given
        return {
            name: given.with_labels(data.drop_filled(observed(values, data)).copy())
            for name, values in self._parts.components.items()
        }

    @property
    def kind(self) -> ValueKind:
        """What the values are: "continuous", "counts", "sparse" if many are zero, or "rounded" if
        they take only a few levels."""
        return self._model.record["values"]

    @property
    def notes(self) -> tuple[str, ...]:
        """A sentence for each season that was asked for, or that the dates suggest, and that is
        not used, with the reason; and one if the holidays or the weights explain too little."""
        return wording.notes(self._model)

    def summary(self) -> str:
        """What is normal, in plain words.

        Returns
        -------
        str
            The scale, each season's high and low points, the calendar's effects, the special days,
            the kind of values and the notes.
        """
        return "\n".join(wording.summary_lines(self._model, self._data))

    def to_dict(self) -> JsonObject:
        """The baseline as plain values.

        Returns
        -------
        dict
            The transform, the periods, the kind, the notes and the components, ready for JSON.
        """
        return _outline(self) | {"components": json_ready(self.components)}

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the series with and without its components, and each component below it.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw the series alone. By default a new figure is made, with all the panels.

        Returns
        -------
        matplotlib Axes
            Those of the series.
        """
        from timegrain._views.plots.baseline import plot_baseline

        if self._data is None:
            raise InputError("plot() needs the history, which compact() or update() has dropped")
        return plot_baseline(self, self._data, ax)

    def __repr__(self) -> str:
        return f"Baseline({wording.headline(self._model)})"

    def _beside_season(self, period: int) -> Baseline:
        """Without the note that a season is not used, since the ARIMA model has this period."""
        record = self._model.record.copy()
        record["unused"] = [season for season in record["unused"] if season["period"] != period]
        return replace(self, _model=replace(self._model, record=record))

    def _only_scale(self, data: Data) -> Baseline:
        """That of other data on the same scale, from which the components are out already."""
        record = BaselineModel.empty().record
        record["transform"] = self.transform
        model = BaselineModel(record, ClockStep(), least_positive=self._model.least_positive)
        return Baseline(model, Parts({}, None), data)

    def _stored_fields(self) -> Fields:
        return vars(self) | {"_parts": None if self._parts is None else tuple(self._parts)}

    def _restore(self, fields: Fields) -> None:
        parts = fields["_parts"]
        super()._restore(fields | {"_parts": None if parts is None else Parts(*parts)})


def estimate_baseline(plan: Plan) -> Baseline:
    """Of the plan's data."""
    clock = plan.clock()
    return baseline_from(_core.decompose(plan.data, clock, plan.options(clock)), plan, clock)


def baseline_from(found: _core.DecompositionRecord, plan: Plan, clock: Clock) -> Baseline:
    """From what the core made of `plan.data`, given `plan.clock()` and `plan.options(clock)`.

    The record's `remainder` is not read. Its `weights` must be the decomposition's own: the data's
    times the seasonal ones.
    """
    data = plan.data
    record = found["baseline"]
    model = BaselineModel(record, clock.step, plan.holidays, plan.seasons.are_stated)
    model = replace(model, unweighted_share=data.unweighted_share)
    weights = found["weights"] if model.has_uneven_noise else None
    if weights is not None:
        weights = weights if data.weights is None else weights / data.weights
        model = replace(model, mean_variance=float(np.mean(1 / weights[~np.isnan(data.values)])))
    if model.transform == "sqrt" and (data.values > 0).any():
        model = replace(model, least_positive=float(data.values[data.values > 0].min()))
    return Baseline(model, model.parts_from(found["components"], weights), data)


def plain_baseline(data: Data | None) -> Baseline:
    """One that takes nothing out, and only tells the kind of the values, if there are any."""
    if data is None:
        return Baseline(BaselineModel.empty())
    options = BaselineOptions(None, periods=(), holidays=[], learns=False, longest_left_in=0)
    record = _core.decompose(data, undated_clock(len(data)), options)["baseline"]
    return Baseline(BaselineModel(record, ClockStep()), Parts({}, None), data)


def outline_entry(baseline: Baseline | None) -> JsonObject:
    """The entry of a result's `to_dict` for its baseline; none if that changes nothing."""
    if baseline is None or baseline._model.is_empty:
        return {}
    return {"baseline": _outline(baseline)}


def _outline(baseline: Baseline) -> JsonObject:
    """The entries of `to_dict` whose size does not grow with the series."""
    names = ("transform", "periods", "kind", "notes")
    return {name: json_ready(getattr(baseline, name)) for name in names}

"""The frame with a row for each change, from one frame in memory or from several partitions."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np

from timegrain.panel._batch import Modelling
from timegrain.panel._search import Searched, SearchOptions, flagged, ranked, search

if TYPE_CHECKING:
    import pandas as pd

    from timegrain._changes.shift import Shift
    from timegrain.panel._columns import ColumnNames
    from timegrain.panel._frames import Column, Frame

_FIGURES = ("before", "after", "magnitude", "stderr", "duration", "decay", "pvalue")
COLUMNS = ("kind", "index", "label", "earliest", "latest", *_FIGURES, "qvalue", "error")

_Frame = TypeVar("_Frame")


class _Row(NamedTuple):
    """One change, or a series with none."""

    series: Searched
    shift: Shift | None = None
    qvalue: float = np.nan


def find_shifts(
    data: _Frame, names: ColumnNames, modelling: Modelling, options: SearchOptions
) -> _Frame:
    """The changes of the series that are flagged, and a row for each series that failed."""
    from timegrain.panel._frames import Frame

    frame = Frame(data, names)
    searched = search(frame.long_data(), modelling, options)
    rows = []
    for series, changes in zip(searched, flagged(searched, options.alpha), strict=True):
        rows += [_Row(series, *change) for change in changes]
        if series.message:
            rows.append(_Row(series))
    return frame.result(_columns(frame, rows))


def unranked(
    data: pd.DataFrame, names: ColumnNames, modelling: Modelling, options: SearchOptions
) -> pd.DataFrame:
    """All the changes in one partition, with their series' p-values in place of the q-values.

    Each series also has a row with no change, by which it is counted.
    """
    from timegrain.panel._frames import Frame

    frame = Frame(data, names)
    rows = []
    for series in search(frame.long_data(), modelling, options):
        rows.append(_Row(series))
        rows += [_Row(series, shift, series.pvalue(shift.kind)) for shift in series.shifts]
    return frame.result(_columns(frame, rows))


def rank_together(rows: pd.DataFrame, id: tuple[str, ...], alpha: float) -> pd.DataFrame:
    """What `find_shifts` gives, from the `unranked` rows of all the partitions."""
    rows = rows.sort_values(list(id), ignore_index=True, kind="stable")
    starts_series = rows["kind"].isna().to_numpy()
    has_failed = rows["error"].notna().to_numpy()
    series = np.cumsum(starts_series) - 1
    is_spike = rows["kind"].isin(["spike"]).to_numpy(bool)
    qvalues = np.full(len(rows), np.nan)
    for family in (is_spike, ~is_spike & ~starts_series):
        pvalues = np.where(has_failed[starts_series], np.nan, 1.0)
        pvalues[series[family]] = rows["qvalue"].to_numpy()[family]
        qvalues[family] = ranked(pvalues, alpha)[series[family]]
    return rows.assign(qvalue=qvalues)[has_failed | (qvalues <= alpha)].reset_index(drop=True)


def _columns(frame: Frame[_Frame], rows: list[_Row]) -> dict[str, Column]:
    shifts = [row.shift for row in rows]
    is_change = np.array([shift is not None for shift in shifts], bool)

    def whole_numbers(numbers: list[object]) -> Column:
        return frame.column(np.array(numbers, np.int64), is_change)

    table_rows = np.array([shift.label if shift else 0 for shift in shifts], np.int64)
    columns = frame.id_columns(np.array([row.series.first_row for row in rows], np.int64))
    columns["kind"] = frame.text_column([shift.kind if shift else None for shift in shifts])
    columns["index"] = whole_numbers([shift.index if shift else 0 for shift in shifts])
    columns["label"] = frame.column(frame.times[table_rows], is_change)
    columns["earliest"] = whole_numbers([shift.interval[0] if shift else 0 for shift in shifts])
    columns["latest"] = whole_numbers([shift.interval[1] if shift else 0 for shift in shifts])
    for name in _FIGURES:
        figures = np.array([getattr(shift, name, None) for shift in shifts], float)
        present = ~np.isnan(figures)
        if name == "duration":
            figures = np.where(present, figures, 0).astype(np.int64)
        columns[name] = frame.column(figures, present)
    qvalues = np.array([row.qvalue for row in rows], float)
    columns["qvalue"] = frame.column(qvalues, ~np.isnan(qvalues))
    columns["error"] = frame.text_column([row.series.message for row in rows])
    return columns

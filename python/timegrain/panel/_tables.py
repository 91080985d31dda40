"""The work on one frame in memory, from its rows to the frame of results."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeVar

import numpy as np

from timegrain._arima.forecast import Figures
from timegrain._time.calendar import continue_each
from timegrain.panel import _batch

if TYPE_CHECKING:
    import pandas as pd

    from timegrain._input.long import LongData, Member
    from timegrain.panel._columns import ColumnNames
    from timegrain.panel._frames import Column, Frame

FORECAST_COLUMNS = ("step", "mean", "stderr", "lower", "upper", "error")

_Frame = TypeVar("_Frame")


def scan(
    data: _Frame,
    names: ColumnNames,
    modelling: _batch.Modelling,
    options: _batch.ScanOptions,
    alpha: float | None,
) -> _Frame:
    """A row for each series."""
    from timegrain.panel._frames import Frame

    frame = Frame(data, names)
    scanned = _batch.scan(frame.long_data(), modelling, options)
    columns = {
        **frame.id_columns(scanned.first_rows),
        "n": frame.column(scanned.lengths),
        "error": frame.text_column(scanned.messages),
    }
    for test, findings in scanned.findings.items():
        tested = findings.row >= 0
        qvalues = _batch.qvalues(findings.pvalue)
        labels = frame.times[np.maximum(findings.row, 0)]
        columns[f"{test}_statistic"] = frame.column(findings.statistic, tested)
        columns[f"{test}_pvalue"] = frame.column(findings.pvalue, tested)
        columns[f"{test}_qvalue"] = frame.column(qvalues, tested)
        columns[f"{test}_index"] = frame.column(findings.position, tested)
        columns[f"{test}_label"] = frame.column(labels, tested)
        columns[f"{test}_magnitude"] = frame.column(findings.magnitude, tested)
        if alpha is not None:
            columns[f"{test}_reject"] = frame.column(qvalues <= alpha)
    return frame.result(columns)


def forecast(
    data: _Frame, names: ColumnNames, forecasting: _batch.Forecasting, steps: int
) -> _Frame:
    """So many `steps` rows for each series."""
    from timegrain.panel._frames import Frame

    frame = Frame(data, names)
    long_data = frame.long_data()
    forecasts = list(forecasting(long_data))
    first_rows = np.array([each.member.rows[0] for each in forecasts], np.int64)
    none = np.empty((len(Figures._fields), 0))
    mean, stderr, lower, upper = np.hstack([none, *(each.figures for each in forecasts)])
    fitted = ~np.isnan(stderr)
    columns = {
        **frame.id_columns(np.repeat(first_rows, steps)),
        names.time: _later_times(frame, long_data, [each.member for each in forecasts], steps),
        "step": frame.column(np.tile(np.arange(1, steps + 1), len(forecasts))),
        "mean": frame.column(mean, fitted),
        "stderr": frame.column(stderr, fitted),
        "lower": frame.column(lower, fitted),
        "upper": frame.column(upper, fitted),
        "error": frame.text_column([each.message for each in forecasts for _ in range(steps)]),
    }
    return frame.result(columns)


def _later_times(frame: Frame[_Frame], data: LongData, members: list[Member], steps: int) -> Column:
    """The times of each series' forecasts. Where there are regressors, their rows tell them."""
    if not data.exog:
        later = continue_each([member.grid for member in members], steps, data.times)
        return frame.time_column(later.times, later.known)
    rows = np.full((len(members), steps), -1, np.int64)
    for i, member in enumerate(members):
        if member.later_rows is not None:
            rows[i] = member.later_rows
    return frame.column(frame.times[np.maximum(rows.ravel(), 0)], rows.ravel() >= 0)


def rank_together(
    scanned: pd.DataFrame, id: tuple[str, ...], tests: tuple[str, ...], alpha: float | None
) -> pd.DataFrame:
    """The results of several partitions, in order and with q-values across them all."""
    scanned = scanned.sort_values(list(id), ignore_index=True)
    for test in tests:
        scanned[f"{test}_qvalue"] = _batch.qvalues(scanned[f"{test}_pvalue"].to_numpy())
        if alpha is not None:
            scanned[f"{test}_reject"] = scanned[f"{test}_qvalue"] <= alpha
    return scanned


def sort_forecasts(forecasts: pd.DataFrame, id: tuple[str, ...]) -> pd.DataFrame:
    """The forecasts of several partitions, in order."""
    return forecasts.sort_values([*id, "step"], ignore_index=True)

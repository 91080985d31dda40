"""Writing times again, in one plain spelling of their form."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from timegrain._time.steps import weekdays

if TYPE_CHECKING:
    from timegrain._time.times import TimeArray, Times

Label = str | int | float
"""A time as it is written: a year or a count is a number, and any other is text."""


def as_labels(times: Times) -> list[Label]:
    """Such as 2024, "2024Q1", "2024-W05", "2024-01" or "2024-01-31T09:00:00+01:00"."""
    if times.form == "number":
        return list(times.local.tolist())
    if times.form in ("year", "half", "quarter"):
        return _years_and_parts(times)
    if times.form == "week":
        return _iso_weeks(times)
    texts = map(str, times.local.astype(f"M8[{_written_unit(times)}]"))
    if times.form != "zoned":
        return list(texts)
    offsets = (times.local - times.utc).astype("m8[m]").astype(np.int64).tolist()
    return [text + _offset_text(offset) for text, offset in zip(texts, offsets, strict=True)]


def as_numbers(times: Times) -> TimeArray:
    """Counts as they are, and dates that came as integers such as 202401 as those again."""
    if times.form == "number":
        return times.local
    months = times.local.astype("M8[M]")
    years, month = np.divmod(months.astype(np.int64), 12)
    numbers: TimeArray = (years + 1970) * 100 + month + 1
    if times.form == "yyyymmdd":
        numbers = numbers * 100 + (times.local.astype("M8[D]") - months).astype(np.int64) + 1
    return numbers


def _years_and_parts(times: Times) -> list[Label]:
    years, months = np.divmod(times.local.astype("M8[M]").astype(np.int64) + 12 * 1970, 12)
    if times.form == "year":
        return list(years.tolist())
    letter = "Q" if times.form == "quarter" else "H"
    parts = months // (3 if times.form == "quarter" else 6) + 1
    pairs = zip(years.tolist(), parts.tolist(), strict=True)
    return [f"{year}{letter}{part}" for year, part in pairs]


def _iso_weeks(times: Times) -> list[Label]:
    """A week belongs to the year of its Thursday. Python's dates would end at the year 9999."""
    thursdays = times.local.astype("M8[D]") + (3 - weekdays(times.local))
    years = thursdays.astype("M8[Y]")
    weeks = (thursdays - years).astype(np.int64) // 7 + 1
    pairs = zip((years.astype(np.int64) + 1970).tolist(), weeks.tolist(), strict=True)
    return [f"{year}-W{week:02}" for year, week in pairs]


def _written_unit(times: Times) -> str:
    if times.form in ("month", "yyyymm"):
        return "M"
    if times.form in ("date", "yyyymmdd"):
        return "D"
    whole_seconds = (times.local == times.local.astype("M8[s]")).all()
    return "s" if whole_seconds else "us"


def _offset_text(minutes_ahead: int) -> str:
    sign = "-" if minutes_ahead < 0 else "+"
    hours, minutes = divmod(abs(minutes_ahead), 60)
    return f"{sign}{hours:02}:{minutes:02}"

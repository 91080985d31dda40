"""A column of times, whatever container it came in."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from timegrain._base.checks import quoted
from timegrain._base.errors import InputError
from timegrain._time import zones

if TYPE_CHECKING:
    from collections.abc import Hashable
    from datetime import tzinfo

    from numpy.typing import NDArray
    from pandas.tseries.offsets import BaseOffset

    from timegrain._base.types import Dates, Durations, Flags, Integers

TimeArray: TypeAlias = "NDArray[Any]"
"""Of `datetime64` in any unit, or of plain numbers where the form is "number" or "period"."""

Form: TypeAlias = Literal[
    # Not on the clock: a count, and the ordinal of a pandas period.
    "number",
    "period",
    # Each of these stands at its start.
    "year",
    "half",
    "quarter",
    "month",
    "week",
    "date",
    # With a time of day, and with an offset from UTC too.
    "time",
    "zoned",
    # Dates that a column holds as integers.
    "yyyymm",
    "yyyymmdd",
]
"""How the times were given, and so how later ones are written."""

# NumPy's units for times, finest first, with the number of each in a day.
_TICKS_IN_DAY = {"ns": 86_400 * 10**9, "us": 86_400 * 10**6, "ms": 86_400 * 10**3, "s": 86_400}
# Leaves room for a time of day and an offset beside the furthest day.
_SPARE_DAYS = 2


class UnreadableTimeError(Exception):
    """One time spoils a column that is plainly one of times. Each container words its own error."""

    def __init__(self, row: int, text: str, cause: str, remedy: str = "") -> None:
        super().__init__(f"the time {quoted(text)} {cause}")
        self.row = row
        self.cause = cause
        self.remedy = remedy
        """For a file."""


@dataclass(frozen=True, eq=False)
class Times:
    """Each time as the local clock showed it, and in UTC.

    Days and months follow the local clock, and shorter steps follow UTC. Without an offset or a
    zone, the two are one array.
    """

    local: TimeArray
    utc: TimeArray
    form: Form
    zone: tzinfo | None = None
    """Where it is known, it gives later times their offsets."""
    frequency: BaseOffset | None = None
    """That which a pandas index declares."""
    name: Hashable = None
    """That of a pandas index."""

    @classmethod
    def naive(cls, times: TimeArray, form: Form = "time") -> Times:
        """Times that have no offset from UTC."""
        return cls(times, times, form)

    def __len__(self) -> int:
        return len(self.local)

    def __getitem__(self, rows: slice | Integers | Flags) -> Times:
        local = self.local[rows]
        utc = local if self.utc is self.local else self.utc[rows]
        return Times(local, utc, self.form, self.zone, self.frequency, self.name)

    @property
    def is_dated(self) -> bool:
        """Whether they are dates or periods, and no mere counts."""
        return self.form != "number"

    @property
    def is_on_clock(self) -> bool:
        """Whether the arrays hold `datetime64`."""
        return self.form not in ("number", "period")

    @property
    def missing(self) -> Flags:
        """Whether each time is NaT, NaN or infinite."""
        # pandas marks a missing period with the bits of NaT.
        times = self.utc.view("M8[s]") if self.form == "period" else self.utc
        missing: Flags = ~np.isfinite(times)
        return missing

    @property
    def in_order(self) -> bool:
        """Whether none is missing, and none lies before the one above it."""
        return not self.missing.any() and bool((self.utc[1:] >= self.utc[:-1]).all())

    @property
    def repeats(self) -> Flags:
        """For times in order, whether each but the first equals the one before."""
        repeats: Flags = self.utc[1:] == self.utc[:-1]
        return repeats

    def agrees_with(self, zone: tzinfo | None) -> bool:
        """Whether that zone's clock, or the lack of one, gives these times their local form."""
        if zone is None or self.zone is None:
            return zone is self.zone
        return bool((zones.to_local(self.utc, zone) == self.local).all())

    def like(self, local: TimeArray, utc: TimeArray | None = None) -> Times:
        """Other times of the same form, zone and name. A period keeps its frequency too."""
        frequency = self.frequency if self.form == "period" else None
        return Times(
            local, local if utc is None else utc, self.form, self.zone, frequency, self.name
        )

    def one(self, position: int) -> Times:
        """The time at this position, in arrays that keep no others alive."""
        return self[np.array([position], np.int64)]

    def in_microseconds(self) -> Times:
        """In the unit that files and panels use, which reaches every date in practice."""
        if not self.is_on_clock:
            return self
        local = self.local.astype("M8[us]", copy=False)
        utc = local if self.utc is self.local else self.utc.astype("M8[us]", copy=False)
        return Times(local, utc, self.form, self.zone, self.frequency, self.name)


def unit_of(times: Dates | Durations) -> str:
    """NumPy's name for the unit of an array, such as "us"."""
    return np.datetime_data(times.dtype)[0]


def unit_that_reaches(days: float, finest: str) -> str:
    """The finest unit, from `finest` on, whose 64 bits reach so many days from 1970.

    Nanoseconds end in 2262, and NumPy wraps round silently past that.
    """
    units = list(_TICKS_IN_DAY)
    for unit in units[units.index(finest) if finest in units else -1 :]:
        if (days + _SPARE_DAYS) * _TICKS_IN_DAY[unit] < 2.0**63:
            return unit
    raise InputError("the dates cannot be continued so far; ask for fewer steps")


def furthest_day(times: Dates) -> float:
    """The days from 1970 to the time that lies furthest from it."""
    days = times.astype("M8[D]").astype(np.int64)
    return float(np.abs(days).max(initial=0))

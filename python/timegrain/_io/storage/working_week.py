"""Recovering the working week that some files of the first release lack.

A business offset that was made from a NumPy calendar was written as Monday to Friday, whatever
days the calendar worked. The fit's own dates show the true ones.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from timegrain._time.index import follow_frequency, has_working_week, with_working_week
from timegrain._time.steps import weekdays

if TYPE_CHECKING:
    from pandas.tseries.offsets import BaseOffset

    from timegrain._arima.fitted import ArimaFit
    from timegrain._time.times import Times


def with_working_week_mended(fit: ArimaFit) -> ArimaFit:
    """The fit, with an offset that gives its dates if the stored one does not."""
    calendar = fit._horizon.calendar
    if calendar is None or not has_working_week(calendar.frequency):
        return fit
    history = fit._history
    if history is None or history.series.times is None or history.calendar is None:
        mended = _including_last_day(calendar.frequency, calendar.origin)
    else:
        mended = _giving(calendar.frequency, history.series.times[: fit._fitted_length])
        vars(fit)["_history"] = replace(
            history, calendar=replace(history.calendar, frequency=mended)
        )
    vars(fit)["_horizon"] = replace(fit._horizon, calendar=replace(calendar, frequency=mended))
    return fit


def _giving(frequency: BaseOffset, dates: Times) -> BaseOffset:
    """With the days of the week among the dates, if only that reproduces them."""
    working_days = np.isin(np.arange(7), weekdays(dates.local)).tolist()
    for candidate in (frequency, with_working_week(frequency, working_days)):
        expected = follow_frequency(dates.one(0), candidate, np.arange(len(dates)))
        if np.array_equal(expected.utc, dates.utc):
            return candidate
    return frequency


def _including_last_day(frequency: BaseOffset, last: Times) -> BaseOffset:
    """A compacted fit has one date left, which shows only that its own day is worked."""
    working_days = np.busdaycalendar(frequency.weekmask).weekmask.copy()
    weekday = weekdays(last.local)[0]
    if working_days[weekday]:
        return frequency
    working_days[weekday] = True
    return with_working_week(frequency, working_days.tolist())

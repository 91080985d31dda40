"""Many kinds of pandas index, each of the same length, for the cases that carry labels."""

import datetime
from functools import partial

import numpy as np
import pandas as pd

from release.inputs import uneven_spans

LENGTH = 40


def dates(freq, start="2019-01-01", tz=None, unit="us", length=LENGTH):
    return pd.date_range(start, periods=length, freq=freq, tz=tz, unit=unit, name="when")


def periods(freq, start="2019-01-01"):
    return pd.period_range(start, periods=LENGTH, freq=freq)


def without_freq(freq, start="2019-01-01", tz=None):
    return pd.DatetimeIndex(list(dates(freq, start, tz)))


def with_absences(freq, start="2019-01-01", tz=None):
    return dates(freq, start, tz, length=LENGTH + 3).delete([7, 20, 21])


def irregular():
    minutes = np.cumsum(uneven_spans(LENGTH, 5000))
    return pd.DatetimeIndex(np.datetime64("2019-01-01", "us") + minutes.astype("m8[m]"))


FREQUENCIES = (
    *("YS", "YE", "YS-APR", "2YS", "6MS", "QS", "QE", "QE-NOV", "MS", "ME", "2MS", "BME", "BMS"),
    *("BQE", "SMS", "WOM-2TUE", "W", "W-MON", "W-WED", "2W", "D", "3D", "B", "bh"),
    *("12h", "h", "15min", "min", "s", "250ms"),
)
INDEXES = {
    "mid_month": lambda: dates("MS") + pd.Timedelta(days=14),
    "day_30_of_month": lambda: pd.DatetimeIndex(list(dates(pd.DateOffset(months=1), "2019-03-30"))),
    "daily_at_nine": partial(dates, "D", "2019-01-01 09:00"),
    "seconds_unit": partial(dates, "D", unit="s"),
    "nanoseconds_unit": partial(dates, "h", unit="ns"),
    "before_1970": partial(dates, "QS", "1890-01-01"),
    "leap_day_ahead": partial(dates, "D", "2020-01-18"),
    "holidays": lambda: dates(pd.offsets.CustomBusinessDay(holidays=["2019-01-21", "2019-02-28"])),
    "sunday_to_thursday": lambda: dates(
        pd.offsets.CustomBusinessDay(weekmask="Sun Mon Tue Wed Thu")
    ),
    "utc_hourly": partial(dates, "h", tz="UTC"),
    "fixed_offset": partial(dates, "D", tz=datetime.timezone(datetime.timedelta(hours=5.5))),
    "daily_across_spring": partial(dates, "D", "2019-02-15", "America/New_York"),
    "daily_before_spring": partial(dates, "D", "2019-02-18", "Europe/Paris"),
    "hourly_across_autumn": partial(dates, "h", "2019-10-26", "Europe/Paris"),
    "hourly_before_autumn": partial(dates, "h", "2019-10-25 09:00", "Europe/Paris"),
    "hourly_before_spring": partial(without_freq, "h", "2019-03-08 09:00", "America/New_York"),
    "half_hour_change": partial(without_freq, "30min", "2019-04-06 05:00", "Australia/Lord_Howe"),
    "monthly_zoned": partial(without_freq, "ME", tz="Europe/London"),
    "daily_zoned_absences": partial(with_absences, "D", "2019-03-01", "Europe/Paris"),
    "hourly_zoned_absences": partial(with_absences, "h", "2019-03-30", "Europe/Paris"),
    "periods_absences": lambda: pd.period_range("2019-01", periods=LENGTH + 1, freq="M").delete(9),
    "irregular": irregular,
    "durations": lambda: pd.timedelta_range("0s", periods=LENGTH, freq="10min"),
    "range": lambda: pd.RangeIndex(LENGTH),
    "stepped_range": lambda: pd.RangeIndex(100, 100 + 5 * LENGTH, 5, name="km"),
    "years": lambda: pd.Index(list(range(1970, 1970 + LENGTH)), name="year"),
    "uneven_integers": lambda: pd.Index(np.cumsum(uneven_spans(LENGTH))),
    "floats": lambda: pd.Index(np.arange(LENGTH) / 4),
    "words": lambda: pd.Index([f"lot {chr(65 + i % 26)}{i}" for i in range(LENGTH)]),
    "categories": lambda: pd.CategoricalIndex([f"lot {i}" for i in range(LENGTH)]),
    "intervals": lambda: pd.interval_range(0, LENGTH),
    "two_levels": lambda: pd.MultiIndex.from_product([range(LENGTH // 4), list("abcd")]),
}
for freq in FREQUENCIES:
    INDEXES[f"every_{freq}"] = partial(dates, freq)
for freq in ("YE", "QS", "MS", "ME", "BME", "W-WED", "D", "B", "h"):
    INDEXES[f"inferred_{freq}"] = partial(without_freq, freq)
for freq in ("YS", "QE", "MS", "ME", "W", "D", "B", "15min"):
    INDEXES[f"absences_{freq}"] = partial(with_absences, freq)
for freq in ("Y", "Y-JUN", "Q", "Q-MAR", "M", "2M", "W", "D", "h"):
    INDEXES[f"periods_{freq}"] = partial(periods, freq)

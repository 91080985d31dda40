"""`timegrain.panel`, on each kind of frame."""

from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

import timegrain as tg
from release import inputs
from release.cases.indexes import INDEXES, LENGTH
from release.entries import Condensed
from timegrain import panel

AR1 = (1, 0, 0)
TIMES = (
    *("every_YS", "every_QE", "every_MS", "every_ME", "every_BME", "every_W", "every_B"),
    *("every_15min", "mid_month", "absences_D", "absences_B", "daily_before_spring"),
    *("hourly_before_autumn", "utc_hourly", "nanoseconds_unit", "irregular", "years"),
    *("stepped_range", "floats"),
)


def long_frame(times="every_MS"):
    """Three series and one that is too short, with their rows in reverse order."""
    index = INDEXES[times]()
    series = {
        "steady": inputs.with_gaps(inputs.ar1(LENGTH)),
        "stepped": inputs.with_step(inputs.ar1(LENGTH, seed=2), 25, 7),
        "louder": inputs.with_scale(inputs.noise(LENGTH, seed=3), 20, 5),
        "short": inputs.noise(2),
    }
    parts = [
        pd.DataFrame({"unique_id": name, "ds": index[: len(values)], "y": values})
        for name, values in series.items()
    ]
    return pd.concat(parts).iloc[::-1].reset_index(drop=True)


def as_arrow(frame):
    return pa.Table.from_pandas(frame, preserve_index=False)


def as_dask(frame):
    import dask.dataframe

    return dask.dataframe.from_pandas(frame, npartitions=2)


def columns_of(result):
    """The columns of a frame of any kind, with the types that its own library gives them."""
    if hasattr(result, "compute"):
        result = result.compute(scheduler="synchronous")
    if isinstance(result, pd.DataFrame):
        return result
    if isinstance(result, pl.DataFrame):
        types = [str(dtype) for dtype in result.dtypes]
        values = result.to_dict(as_series=False)
    else:
        types = [str(dtype) for dtype in result.schema.types]
        values = result.to_pydict()
    columns = {name: Condensed(column) for name, column in values.items()}
    return {"class": type(result).__name__, "types": types} | columns


def scan(convert=pd.DataFrame, **options):
    return columns_of(panel.scan(convert(long_frame()), **{"reps": 99} | options))


def forecast(convert=pd.DataFrame, **options):
    return columns_of(panel.forecast(convert(long_frame()), 3, **options))


def continued(times):
    """The times that each kind of frame is given, in a forecast and in a scan."""
    frame = long_frame(times)
    options = {"order": (0, 0, 0)}
    from_pandas = panel.forecast(frame, 4, **options)
    from_polars = panel.forecast(pl.from_pandas(frame), 4, **options)["ds"]
    from_arrow = panel.forecast(as_arrow(frame), 4, **options)["ds"]
    return {
        "pandas": pd.Index(from_pandas["ds"]),
        "mean": from_pandas["mean"].to_numpy(),
        "polars": [str(from_polars.dtype), np.array(from_polars.to_list(), object)],
        "arrow": [str(from_arrow.type), np.array(from_arrow.to_pylist(), object)],
        "labels": pd.Index(panel.scan(frame, reps=1, tests=["level"], **options)["level_label"]),
    }


def renamed_columns():
    frame = long_frame().set_axis(["store", "month", "units"], axis=1)
    frame["store"] = frame["store"].str.len() + frame["store"].str.count("p")
    return panel.forecast(frame, 2, id="store", time="month", value="units", order=AR1)


def polars_dates():
    frame = pl.from_pandas(long_frame("every_ME")).with_columns(pl.col("ds").cast(pl.Date))
    return columns_of(panel.forecast(frame, 2, order=AR1))


CASES = {
    "scan_selected": lambda: scan(alpha=0.1),
    "scan_extrapolated": lambda: scan(order=AR1, reps=2000, tests=["level"], trim=0.1, rng=5),
    "scan_given_model": lambda: scan(model=tg.Arima([0.5]), tests=["variance"]),
    "scan_seasonal": lambda: scan(order=AR1, seasonal_order=(1, 0, 0), period=4),
    "scan_span": lambda: scan(order=AR1, span=3, how="mean"),
    "forecast_selected": forecast,
    "forecast_drift": lambda: forecast(order=(0, 1, 1), mean=True, alpha=0.2),
    "forecast_seasonal": lambda: forecast(order=AR1, seasonal_order=(0, 1, 0, 4)),
    "forecast_span": lambda: forecast(order=AR1, span=3, how="last"),
    "forecast_periods": lambda: panel.forecast(long_frame("periods_Q"), 2, order=AR1),
    "forecast_renamed_columns": renamed_columns,
    "forecast_polars_dates": polars_dates,
    "forecast_repeated_time": lambda: forecast(lambda frame: pd.concat([frame, frame.tail(1)])),
}
for name, convert in {"polars": pl.from_pandas, "arrow": as_arrow, "dask": as_dask}.items():
    CASES[f"scan_{name}"] = partial(scan, convert, order=AR1, alpha=0.1)
    CASES[f"forecast_{name}"] = partial(forecast, convert, order=AR1)
for name in TIMES:
    CASES[f"times_{name}"] = partial(continued, name)

"""Reading large files."""

from __future__ import annotations

import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import timegrain as tg
from benches.aliases import Call
from benches.speed.scaling import peak_rise
from benches.speed.timing import against, best_times, duration
from benches.targets import Figure

IMPORTS = "from timegrain._io.reading import contents, options"
READ = "contents.read_timelines({!r}, options.Options())"
DAY_FIRST = "%d.%m.%Y %H:%M:%S"
# So many rows make a file of about 100 MB.
N_ROWS = 2_540_000
N_STORES = 1000
# With values of seven characters, these too make about 100 MB.
N_SERIES_ACROSS = 10_000
N_DAYS_ACROSS = 1250


class Form(NamedTuple):
    """The keywords with which pandas writes a file, and reads it again."""

    name: str
    options: dict[str, str]


FORMS = [
    Form("Plain", {}),
    Form("Day first, decimal commas", {"sep": ";", "decimal": ",", "date_format": DAY_FIRST}),
]


def minutes() -> pd.Series:
    index = pd.date_range("2000", periods=N_ROWS, freq="min", name="time")
    return pd.Series(np.random.default_rng(0).normal(size=N_ROWS), index, name="y")


def days_across() -> pd.DataFrame:
    values = np.random.default_rng(0).normal(500, 50, (N_SERIES_ACROSS, N_DAYS_ACROSS))
    names = pd.Index([f"Store {number}" for number in range(N_SERIES_ACROSS)], name="store")
    return pd.DataFrame(values, names, pd.date_range("2015", periods=N_DAYS_ACROSS).date)


def read_all(path: Path) -> dict[str, object]:
    return dict(tg.read(path))


def turned(path: Path) -> pd.DataFrame:
    frame = pd.read_csv(path, index_col=0).T
    return frame.set_axis(pd.to_datetime(frame.index))


def over_pandas(name: str, ours: Call, theirs: Call) -> Figure:
    our_time, their_time = best_times(ours, theirs, seconds=0, clock=time.process_time)
    return Figure(name, our_time / their_time, most=3, detail=against(our_time, their_time))


def reading_speed() -> Iterator[Figure]:
    """A CSV file of 100 MB: the processor time of `read` over that of `pandas.read_csv`.

    pandas is told the delimiter, the decimal mark and the format of the dates, which it parses.
    """
    x = minutes()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "large"
        for name, options in FORMS:
            x.to_csv(path, **options)
            theirs = partial(pd.read_csv, path, index_col="time", parse_dates=True, **options)
            yield over_pandas(name, lambda: tg.read(path)["y"], theirs)

        days = pd.date_range("2015", periods=N_ROWS // N_STORES)
        stores = [f"Store {number}" for number in range(N_STORES)]
        index = pd.MultiIndex.from_product([days, stores], names=["date", "store"])
        x.set_axis(index).to_csv(path)
        theirs = partial(pd.read_csv, path, parse_dates=["date"])
        yield over_pandas(f"{N_STORES:,} ids", lambda: dict(tg.read(path, id="store")), theirs)

        days_across().to_csv(path, float_format="%.3f")
        ours = partial(read_all, path)
        yield over_pandas(f"{N_SERIES_ACROSS:,} series, days across", ours, partial(turned, path))


def reading() -> Iterator[Figure]:
    """A CSV file of 100 MB, over one of 10 MB."""
    x = minutes()
    with tempfile.TemporaryDirectory() as folder:
        large = str(Path(folder) / "large")
        small = str(Path(folder) / "small")
        for name, options in FORMS:
            x.to_csv(large, **options)
            x[: N_ROWS // 10].to_csv(small, **options)

            large_time, small_time = best_times(
                partial(tg.read, large), partial(tg.read, small), seconds=0, clock=time.process_time
            )
            detail = duration(large_time)
            yield Figure(f"{name}: time", large_time / small_time, most=13, detail=detail)

            large_rise = peak_rise(IMPORTS, READ.format(large))
            small_rise = peak_rise(IMPORTS, READ.format(small))
            detail = f"{large_rise / 1e6:.0f} MB"
            yield Figure(f"{name}: memory", large_rise / small_rise, most=13, detail=detail)


GROUPS = [reading_speed, reading]

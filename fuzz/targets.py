"""Each target gives some bytes to a parser. Anything but a result or a refusal is a fault."""

from __future__ import annotations

import contextlib
import copy
import hashlib
import json
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

import timegrain as tg
from timegrain._base.cells import Cells
from timegrain._io import storage
from timegrain._io.reading.contents import FileContents, read_timelines
from timegrain._io.reading.numbers import MarkEvidence, TextColumn, read_numbers
from timegrain._io.reading.options import Options
from timegrain._time.calendar import find_grid
from timegrain._time.parse import Hints, read_times
from timegrain._time.times import UnreadableTimeError
from timegrain._time.write import as_labels

ROOT = Path(__file__).resolve().parent.parent
TIMES = [
    *("2020-01-30\n2020-01-31\n2020-02-03", "31/01/20\n29/02/20", "Jan 2020\nFeb 2020"),
    *("2020Q1\n2020 Q2", "2020-W52\n2020-W53", "2020H1\n2020H2", "2019/20\n2020/21"),
    *("2021-03-28T01:00:00.5+01:00\n2021-03-28T03:00+02:00", "1/2/2020 11:00 PM\n1/3/2020 1:00 AM"),
    *("202001\n202002", "1600000000\n1600000060", "43831\n43832", "1990.25\n1990.5"),
]
NUMBERS = ["1,234.5\n-2e3\nNA", "1.234,5\n(7)\n", "$1 200\n3%\n−4", "1'000\n5 kg\n..", "1,5\n2,25"]
TABLES = [
    "Title\n\nyear;month;sales\n2020;1;1,5\n;2;2,5\n;3;\nSource: none",
    'date\thour\t"a b"\n2020-01-01\t0\t5\n2020-01-01\t1\t6\n# note\n2020-01-01\t2\t7',
    "t y\n1 5\n2 6\n3 8",
    "geo,2019,2020 [r],2021\nA,1.5 p,:,2K\nMen\nB,<1,3,-999\n\ngeo,2022,2023\nA,1,2\nB,3,4",
    "Year,Jan,Feb,Mar,Total\n2019/20,1,2,3,6\n2020/21,4,***,,4",
    ",2019,,2020,\n,Q3,Q4,Q1,Q2\nA,1,2,3,4",
    "Date,00:30,01:00,00:00\n13/01/2024,1,2,3\n14/01/2024,4,5,6",
    "Title,y\n2019,1\n2020,2\n2019 Q1,3\n2019 Q2,4\nTotal,9\n\nDate,z\nSep 1,5\nSep 2,6",
    "Date,Payee,Debit,Credit,Balance\n2024-01-01,a,1,,9\n2024-01-03,b,,2,11\n2024-01-03,c,3,,8",
    "# yr  mo   mm\n1990   1  2.5*\n1990   2\n1990   3  1.0  Provisional",
]
OPTIONS = [
    *(Options(), Options(repeats="mean"), Options(repeats="sum"), Options(absent="zero")),
    *(Options(id="1", repeats="sum"), Options(time="1,2", year=2020), Options(column=["2"])),
    *(Options(layout="across"), Options(layout="grid"), Options(header=1, undated="ditto")),
    Options(undated="skip", na=["x", "0"], grain="year"),
]
# What an edit may put in the place of a part of a saved file.
REPLACEMENTS = [
    *(None, True, 0, -1, 1, 7, 10**6, 10**30, 0.5, 1e308, "", "day", "row", "UTC"),
    *([], [[]], {}, {"float": "nan"}, {"tuple": []}, {"dict": []}, {"array": ["<f8", ""]}),
]


class Target(NamedTuple):
    run: Callable[[bytes], None]
    seeds: Callable[[], list[bytes]]


@cache
def scratch_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory()


def as_file(content: bytes) -> str:
    path = Path(scratch_folder().name) / "input"
    path.write_bytes(content)
    return str(path)


def as_cells(data: bytes) -> list[str]:
    return [line.strip() for line in data.decode(errors="replace").split("\n")]


def times(data: bytes) -> None:
    """Times that are read can be written and continued."""
    cells = as_cells(data)
    with contextlib.suppress(UnreadableTimeError, tg.InputError):
        reading = read_times(
            Cells.of(cells), Hints(len(data) % 2 == 0, annotated=len(data) % 3 == 0)
        )
        if reading is None:
            return
        assert len(as_labels(reading.times)) == len(cells)
        if reading.times.in_order and not reading.times.repeats.any():
            grid = find_grid(reading.times)
            assert grid is None or len(as_labels(grid.ahead(3))) == 3


def numbers(data: bytes) -> None:
    """Numbers that are read are finite, and read the same once Python has written them."""
    column = TextColumn("y", Cells.of(as_cells(data)), int)
    try:
        values = read_numbers(column, MarkEvidence(None, None, ";"), [])
    except tg.InputError:
        return
    assert not np.isinf(values).any()
    written = TextColumn("y", Cells.of(list(map(repr, values.tolist()))), int)
    np.testing.assert_array_equal(read_numbers(written, MarkEvidence(".", None, ","), []), values)


def table(data: bytes) -> None:
    """A table that is read has a value of each series for each of its rows."""
    with contextlib.suppress(tg.InputError):
        timelines = read_timelines(as_file(data), OPTIONS[len(data) % len(OPTIONS)])
        for timeline in timelines:
            for series in timeline.rows.series:
                assert len(series.values) == len(timeline.rows.lines)
                timeline.data(series, 1, "sum")
        contents = FileContents(timelines, [])
        assert len(contents) == sum(len(timeline.rows.series) for timeline in timelines)
        contents.summary()


@cache
def saved_documents() -> list[dict[str, object]]:
    """Those of the first release, and some with all that has been added since."""
    import pandas as pd

    days = pd.date_range("2020-01-01", periods=60, tz="Europe/Paris")
    x = pd.Series(100 + tg.Arima().simulate(60, rng=0) + 9 * (days.day_of_week > 4), days)
    monitor = tg.Monitor(x, horizon=10, transform="log", holidays=["2020-01-06"])
    monitor.update(1e6)
    paths = sorted((ROOT / "tests/release/saved").glob("*.json"))
    documents = [json.loads(path.read_text()) for path in paths]
    for kept in (monitor, tg.find_shifts(x + 20 * (days.day > 20)).fit):
        tg.save(kept, as_file(b""))
        documents.append(json.loads((Path(scratch_folder().name) / "input").read_text()))
    return documents


def places(part: object) -> Iterator[tuple[dict[str, object] | list[object], str | int]]:
    """Each container in a JSON value, with each of its keys."""
    if isinstance(part, dict | list):
        for key in part if isinstance(part, dict) else range(len(part)):
            yield part, key
            yield from places(part[key])


def saved(data: bytes) -> None:
    """The bytes choose a file and some edits. Its checksum is mended, or none would pass."""
    documents = saved_documents()
    document = copy.deepcopy(documents[sum(data[:1]) % len(documents)])
    all_places = list(places(document["content"]))
    for start in range(1, len(data) - 2, 3):
        container, key = all_places[int.from_bytes(data[start : start + 2]) % len(all_places)]
        container[key] = copy.deepcopy(REPLACEMENTS[data[start + 2] % len(REPLACEMENTS)])
    content = json.dumps(document["content"], sort_keys=True)
    document["sha256"] = hashlib.sha256(content.encode()).hexdigest()
    try:
        loaded = storage.load(as_file(json.dumps(document).encode()))
    except tg.InputError as error:
        if "internal error" in str(error):
            raise
        return
    # A forged checksum may pass nonsense on. Using that may fail in any way but a crash or a hang.
    with contextlib.suppress(Exception):
        if isinstance(loaded, tg.Monitor):
            list(map(loaded.update, [1.0, 1e9, None, 1e9]))
        elif isinstance(loaded, tg.ArimaFit):
            loaded.update([1.0]).forecast(2)


def encoded(texts: list[str]) -> list[bytes]:
    return [text.encode() for text in texts]


TARGETS = {
    "times": Target(times, lambda: encoded(TIMES)),
    "numbers": Target(numbers, lambda: encoded(NUMBERS)),
    "table": Target(
        table,
        lambda: encoded(
            [
                *TABLES,
                *(f"t;y\n{each};1" for each in NUMBERS),
                *("t,y\n" + each.replace("\n", ",1\n") + ",2" for each in TIMES),
            ]
        ),
    ),
    "saved": Target(saved, lambda: [bytes([i, 0, 9, 0]) for i in range(len(saved_documents()))]),
}

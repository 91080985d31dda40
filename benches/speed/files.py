"""Reading large files."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benches.speed.scaling import peak_rise
from benches.speed.timing import best_times, duration
from benches.targets import Figure

IMPORTS = "from timegrain._io.reading import columns, options, timeline"
READ = "timeline.in_order(columns.read_rows({!r}, options.Options()), None)"
FORMS = {
    "Plain": {},
    "Day first, decimal commas": {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y %H:%M:%S"},
}


# So many rows make a file of about 100 MB.
N_ROWS = 2_540_000


def read(path: str) -> None:
    """Run the same code whose memory `peak_rise` measures in another process."""
    exec(f"{IMPORTS}; {READ.format(path)}")


def reading() -> Iterator[Figure]:
    """A CSV file of 100 MB, over one of 10 MB."""
    minutes = pd.date_range("2000", periods=N_ROWS, freq="min")
    x = pd.Series(np.random.default_rng(0).normal(size=N_ROWS), minutes)
    with tempfile.TemporaryDirectory() as folder:
        large = str(Path(folder) / "large")
        small = str(Path(folder) / "small")
        for name, options in FORMS.items():
            x.to_csv(large, **options)
            x[: N_ROWS // 10].to_csv(small, **options)

            large_time, small_time = best_times(
                partial(read, large), partial(read, small), seconds=0
            )
            detail = duration(large_time)
            yield Figure(f"{name}: time", large_time / small_time, most=13, detail=detail)

            large_rise = peak_rise(IMPORTS, READ.format(large))
            small_rise = peak_rise(IMPORTS, READ.format(small))
            detail = f"{large_rise / 1e6:.0f} MB"
            yield Figure(f"{name}: memory", large_rise / small_rise, most=13, detail=detail)


GROUPS = [reading]

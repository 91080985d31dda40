"""Reading large files."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benches.speed.scaling import peak_rise
from benches.speed.timing import best_times, duration
from benches.targets import Figure

IMPORTS = "from timegrain._reading import columns, options, timeline"
READ = "timeline.in_order(columns.read_rows({!r}, options.Options()), None)"
FORMS = {
    "Plain": {},
    "Day first, decimal commas": {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y %H:%M:%S"},
}


def reading() -> Iterator[Figure]:
    """A CSV file of 100 MB, over one of 10 MB."""
    rows = 2_540_000
    x = pd.Series(
        np.random.default_rng(0).normal(size=rows), pd.date_range("2000", periods=rows, freq="min")
    )
    with tempfile.TemporaryDirectory() as folder:
        paths = [str(Path(folder) / name) for name in ("large", "small")]
        for name, options in FORMS.items():
            for path, part in zip(paths, (x, x[: rows // 10]), strict=True):
                part.to_csv(path, **options)
            codes = [READ.format(path) for path in paths]
            large, small = best_times(
                *(lambda c=c: exec(f"{IMPORTS}; {c}") for c in codes), seconds=0
            )
            yield Figure(f"{name}: time", large / small, most=13, detail=duration(large))
            large, small = (peak_rise(IMPORTS, code) for code in codes)
            yield Figure(f"{name}: memory", large / small, most=13, detail=f"{large / 1e6:.0f} MB")


GROUPS = [reading]

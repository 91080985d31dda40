"""The objects whose files are kept in io/format1. Running this writes any that are absent."""

from pathlib import Path

import numpy as np
import pandas as pd

import timegrain as tg

FOLDER = Path(__file__).parent / "io" / "format1"
# Plain arithmetic, so that the series is the same in every release.
VALUES = np.array([(t * t * 37 + t * 11) % 101 / 25 + t % 4 for t in range(260)])
LATER = VALUES[60:] + 9 * (np.arange(200) >= 120)


def objects():
    """Each object, by the name of its file."""
    dates = pd.date_range("2000-01-31", periods=60, freq="ME", tz="Europe/Paris")
    fit = tg.fit(pd.Series(VALUES[:60], dates, name="y").drop(dates[7]), (1, 1, 1))
    monitor = tg.Monitor(VALUES[:60], (1, 0, 0), horizon=500)
    for value in LATER[:100]:
        monitor.update(value)
    model = tg.Arima([0.1 + 0.2], 1, [-1 / 3], sigma2=1e-300, seasonal_ma=[0.5], period=4)
    return {"model": model, "fit": fit, "compact": fit.compact(), "monitor": monitor}


if __name__ == "__main__":
    for name, obj in objects().items():
        path = FOLDER / f"{name}.json"
        if not path.exists():
            tg.save(obj, path)

"""Speed and memory beside the peers, on one thread each unless a case says otherwise."""

import os

# The libraries read these as they load.
for library in ("TIMEGRAIN", "OMP", "OPENBLAS", "MKL", "RAYON", "NUMBA"):
    os.environ[f"{library}_NUM_THREADS"] = "1"

from benches.speed import (  # noqa: E402
    baseline,
    build,
    files,
    fits,
    forecasts,
    grains,
    production,
    scaling,
    search,
    shifts,
    tsa,
)
from benches.targets import run  # noqa: E402

run(
    [
        *shifts.GROUPS,
        *search.GROUPS,
        *fits.GROUPS,
        *forecasts.GROUPS,
        *baseline.GROUPS,
        *grains.GROUPS,
        *scaling.GROUPS,
        *tsa.GROUPS,
        *production.GROUPS,
        *files.GROUPS,
        *build.GROUPS,
    ]
)

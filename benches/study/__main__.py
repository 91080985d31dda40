"""False alarms, power and accuracy, by seeded simulation and on real series."""

from benches.study import (
    baseline,
    bills,
    events,
    fits,
    forecasts,
    other_peaks,
    planted,
    production,
    real,
    replays,
    several,
    shifts,
    statsmodels_tests,
)
from benches.targets import run

run(
    [
        *shifts.GROUPS,
        *real.GROUPS,
        *events.GROUPS,
        *planted.GROUPS,
        *several.GROUPS,
        *fits.GROUPS,
        *forecasts.GROUPS,
        *bills.GROUPS,
        *other_peaks.GROUPS,
        *statsmodels_tests.GROUPS,
        *baseline.GROUPS,
        *production.GROUPS,
        *replays.GROUPS,
    ]
)

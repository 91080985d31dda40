"""False alarms and power, by seeded simulation."""

from benches.study import shifts
from benches.targets import run

run(shifts.GROUPS)

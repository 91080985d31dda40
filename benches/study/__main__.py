"""False alarms, power and accuracy, by seeded simulation and on real series."""

from benches.study import fits, production, real, several, shifts
from benches.targets import run

run([*shifts.GROUPS, *real.GROUPS, *several.GROUPS, *fits.GROUPS, *production.GROUPS])

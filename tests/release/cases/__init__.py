"""The calls whose results are recorded. Each module has `CASES`, which maps a name to a call."""

from release.cases import (
    arima,
    changes,
    commands,
    dates,
    errors,
    grains,
    kept_files,
    panels,
    plots,
    simulation,
    tsa_functions,
    tsa_models,
)

SUBJECTS = {
    "arima": arima.CASES,
    "changes": changes.CASES,
    "commands": commands.CASES,
    "dates": dates.CASES,
    "errors": errors.CASES,
    "grains": grains.CASES,
    "panels": panels.CASES,
    "pickles": kept_files.STORES["pickles"].cases(),
    "plots": plots.CASES,
    "saved": kept_files.STORES["saved"].cases(),
    "simulation": simulation.CASES,
    "tsa_functions": tsa_functions.CASES,
    "tsa_models": tsa_models.CASES,
}
# The subjects that exercise the kernels, which have a form for each instruction set.
KERNEL_SUBJECTS = ("arima", "changes", "grains", "simulation")

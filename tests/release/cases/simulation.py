"""`timegrain.montecarlo`, and the ways in which a simulation is seeded and shared out."""

from functools import partial

import numpy as np

import timegrain as tg
from release.cases.arima import HOWS, MODELS
from timegrain import montecarlo

SEEDED = {"reps": 101, "rng": 3}


def studies(build, **options):
    """Both null distributions and both powers, by the default methods and the classic ones."""
    model = build()
    options |= SEEDED
    results = {}
    for method in ("profile", "classic"):
        results[f"level {method}"] = [
            montecarlo.level_shift_null(model, 50, method=method, **options),
            montecarlo.level_shift_power(model, 50, 2.0, method=method, **options),
        ]
    for method in ("robust", "classic"):
        results[f"variance {method}"] = [
            montecarlo.variance_shift_null(model, 50, method=method, **options),
            montecarlo.variance_shift_power(model, 50, 1.8, method=method, **options),
        ]
    return results


def modified(method):
    options = {"span": 3, "method": method, "modified": True} | SEEDED
    model = MODELS["ar1"]()
    return [
        montecarlo.variance_shift_null(model, 40, **options),
        montecarlo.variance_shift_power(model, 40, 1.5, fraction=0.3, alpha=0.1, **options),
    ]


def classic_scale(scale):
    options = {"method": "classic", "scale": scale} | SEEDED
    model = MODELS["arma"]()
    return [
        montecarlo.level_shift_null(model, 60, **options),
        montecarlo.level_shift_power(model, 60, 2.0, fraction=0.3, alpha=0.1, **options),
    ]


def on_threads(count):
    tg.set_threads(count)
    try:
        return montecarlo.level_shift_null(MODELS["arma"](), 300, reps=700, rng=1)
    finally:
        tg.set_threads(None)


CASES = {
    "bridge": lambda: montecarlo.bridge_sup(50, 101, rng=1),
    "bridge_long": lambda: montecarlo.bridge_sup(5000, 5, rng=2**63),
    "seeded_by_generator": lambda: tg.Arima().simulate(9, rng=np.random.default_rng(1)),
    "long_simulation": lambda: MODELS["arma"]().simulate(50_000, rng=1),
    "one_thread": partial(on_threads, 1),
    "three_threads": partial(on_threads, 3),
}
for name in ("white", "arma", "drift", "seasonal", "airline"):
    CASES[f"studies_{name}"] = partial(studies, MODELS[name])
for how in HOWS:
    CASES[f"studies_span_{how}"] = partial(studies, MODELS["ar1"], span=3, how=how)
for method in ("robust", "classic"):
    CASES[f"modified_{method}"] = partial(modified, method)
for scale in ("trimmed", "model"):
    CASES[f"classic_{scale}"] = partial(classic_scale, scale)

"""The fit's optimum, its forecasts and its intervals."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import timegrain as tg
from benches.real_series import HORIZON, PEERS, m3, mase, peer_forecast, peer_loglike
from benches.study.series import AIRLINE
from benches.targets import Figure


def optimum() -> Iterator[Figure]:
    """Differenced M3 series, ARMA(2,2) without mean: the share of fits more than 0.1 below the best
    peer's log-likelihood."""
    for name, series in [
        ("Every 7th monthly", m3()[::7]),
        ("Every 7th quarterly", m3("quarterly")[::7]),
    ]:
        changes = [np.diff(x) for x, _ in series]
        ours = np.array([tg.fit(w, (2, 0, 2), mean=False).loglike for w in changes])
        theirs = np.array([[peer_loglike(peer, w, 2, 2) for w in changes] for peer in PEERS])
        behind = np.mean(theirs < np.maximum(ours, theirs.max(axis=0)) - 0.1, axis=1)
        detail = "below the best of all: " + ", ".join(
            f"{p} {x:.2f}" for p, x in zip(PEERS, behind, strict=True)
        )
        yield Figure(name, np.mean(ours < theirs.max(axis=0) - 0.1), most=0.02, detail=detail)


def accuracy() -> Iterator[Figure]:
    """Automatic forecasts of the 1,428 monthly M3 series, 18 steps ahead: the mean MASE over that
    of statsforecast's AutoARIMA."""
    ours = np.mean([mase(x, y, tg.fit(x, period=12).forecast(HORIZON).mean) for x, y in m3()])
    theirs = np.mean([mase(x, y, peer_forecast(x)) for x, y in m3()])
    yield Figure("MASE", ours / theirs, most=1, detail=f"{ours:.3f} against {theirs:.3f}")


def coverage() -> Iterator[Figure]:
    """95% forecast intervals after 200 values, with everything selected: the share that cover,
    over 12 steps of 1,000 series."""
    models = {
        "ARMA(1,1)": tg.Arima([0.7], 0, [0.3]),
        "ARIMA(1,1,0)": tg.Arima([0.4], 1),
        "Airline": AIRLINE,
    }
    for name, model in models.items():
        covered = []
        for seed in range(1000):
            x = model.simulate(212, rng=seed)
            forecast = tg.fit(x[:200], period=model.period).forecast(12)
            covered.append((forecast.lower < x[200:]) & (x[200:] < forecast.upper))
        yield Figure(name, np.mean(covered), 0.93, 0.97)


GROUPS = [optimum, accuracy, coverage]

"""The fit's optimum, its forecasts and its intervals."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

import timegrain as tg
from benches.real_series import HORIZON, PEERS, M3Series, m3, mase, peer_forecast, peer_loglike
from benches.study.remembered import remembered
from benches.study.series import AIRLINE
from benches.targets import Figure

# A fit has missed the optimum if its log-likelihood is further than this below another's.
LOGLIKE_MARGIN = 0.1


def share_below_optimum(name: str, collection: list[M3Series]) -> Figure:
    differenced = [np.diff(series.history) for series in collection]
    ours = np.array([tg.fit(x, (2, 0, 2), mean=False).loglike for x in differenced])
    theirs = np.array([[peer_loglike(peer, x, 2, 2) for x in differenced] for peer in PEERS])
    best_peer = theirs.max(axis=0)
    best_of_all = np.maximum(ours, best_peer)
    peer_shares = np.mean(theirs < best_of_all - LOGLIKE_MARGIN, axis=1)
    listed = ", ".join(
        f"{peer} {share:.2f}" for peer, share in zip(PEERS, peer_shares, strict=True)
    )
    our_share = np.mean(ours < best_peer - LOGLIKE_MARGIN)
    return Figure(name, our_share, most=0.02, detail=f"below the best of all: {listed}")


def optimum() -> Iterator[Figure]:
    """Differenced M3 series, ARMA(2,2) without mean: the share of fits more than 0.1 below the best
    peer's log-likelihood."""
    for frequency in ("monthly", "quarterly"):
        yield share_below_optimum(f"Every 7th {frequency}", m3(frequency)[::7])


def accuracy() -> Iterator[Figure]:
    """Automatic forecasts of the 1,428 monthly M3 series, 18 steps ahead: the mean MASE over that
    of statsforecast's AutoARIMA."""
    auto_arima = remembered(peer_forecast, "statsforecast")
    our_scores = []
    their_scores = []
    for series in m3():
        forecast = tg.fit(series.history, period=12).forecast(HORIZON)
        our_scores.append(mase(series, forecast.mean))
        their_scores.append(mase(series, auto_arima(series.history)))
    ours = np.mean(our_scores)
    theirs = np.mean(their_scores)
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
            future = x[200:]
            forecast = tg.fit(x[:200], period=model.period).forecast(len(future))
            covered.append((forecast.lower < future) & (future < forecast.upper))
        yield Figure(name, np.mean(covered), least=0.93, most=0.97)


GROUPS = [optimum, accuracy, coverage]

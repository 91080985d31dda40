"""A fit that carries known changes agrees with one that has a dense regressor for each."""

import pickle
import tracemalloc

import numpy as np
import pytest

import timegrain as tg
from timegrain._arima.effects import Effect
from timegrain._arima.fit import fit_remainder
from timegrain._input.data import as_data
from timegrain._input.request import Request

T = np.arange(230)
EFFECTS = [
    Effect("level at 40", "step", 40, 5.0, 0.1),
    Effect("spike at 70", "hold", 70, -9.0, 0.2),
    Effect("trend at 120", "ramp", 120, 0.25, 0.3),
    Effect("spike at 195", "hold", 195, 4.0, 0.4, length=10),
    Effect("spike at 198", "fade", 198, 8.0, 0.5, decay=0.7),
]
MOVED = (
    5.0 * (T >= 40)
    - 9.0 * (T == 70)
    + 0.25 * np.maximum(T - 119, 0)
    + 4.0 * ((T >= 195) & (T < 205))
    + 8.0 * (T >= 198) * 0.7 ** (T - 198.0)
)
NOISE = tg.Arima([0.5], mean=20).simulate(230, rng=0)


@pytest.mark.parametrize("kept", ["whole", "compact", "pickled", "saved"])
def test_each_shape_goes_on_past_the_end(kept, tmp_path):
    x = NOISE + MOVED
    fit = fit_remainder(as_data(x[:200]), Request((1, 0, 0)), effects=EFFECTS)
    tg.save(fit, tmp_path / "fit.json")
    fit = {
        "whole": fit,
        "compact": fit.compact(),
        "pickled": pickle.loads(pickle.dumps(fit)),
        "saved": tg.load(tmp_path / "fit.json"),
    }[kept]
    plain = tg.fit(NOISE[:200], (1, 0, 0))
    np.testing.assert_allclose(fit.forecast(30).mean, plain.forecast(30).mean + MOVED[200:])
    np.testing.assert_allclose(
        fit.update(x[200:203]).forecast(27).upper,
        plain.update(NOISE[200:203]).forecast(27).upper + MOVED[203:],
    )
    np.testing.assert_allclose(
        fit.forecast(3, span=10).mean,
        plain.forecast(3, span=10).mean + MOVED[200:].reshape(3, 10).sum(axis=1),
    )
    assert list(fit.params) == ["ar1", "mean", *(effect.name for effect in EFFECTS), "sigma2"]
    assert (fit.params["level at 40"], fit.stderr["level at 40"]) == (5.0, 0.1)


def test_a_thousand_spikes_need_no_column_each():
    x = np.random.default_rng(0).normal(size=1_000_000)
    x[::1000] += 50
    spikes = [Effect(f"spike at {t}", "hold", t, 50.0, 1.0) for t in range(0, len(x), 1000)]
    tracemalloc.start()
    fit = fit_remainder(as_data(x), Request((0, 0, 0)), effects=spikes)
    stderr = fit.forecast(1).stderr[0]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert stderr == pytest.approx(1, abs=0.01)
    assert peak < 10 * x.nbytes

"""Small versions of `make study`. Each band is about three standard errors wide a side."""

import numpy as np
import pytest

import timegrain as tg


def rejections(test, model, n, count, size=0.0, **options):
    step = size * (np.arange(n) >= n // 2)
    results = [
        test(model.simulate(n, rng=seed) + step, model.order, reps=99, rng=seed, **options)
        for seed in range(count)
    ]
    assert all(r.reject == (r.statistic > r.critical_value) for r in results)
    return np.mean([result.reject for result in results])


@pytest.mark.parametrize("n", [50, 200])
@pytest.mark.parametrize("ar", [0, 0.5, 0.8, 0.95])
def test_level_size(ar, n):
    assert 0.03 <= rejections(tg.level_shift, tg.Arima([ar]), n, 1200) <= 0.07


@pytest.mark.parametrize(("ar", "size", "least"), [(0, 0.424, 0.57), (0.8, 2.121, 0.47)])
def test_level_power(ar, size, least):
    assert rejections(tg.level_shift, tg.Arima([ar]), 200, 800, size) >= least - 0.05


@pytest.mark.parametrize(
    ("test", "method"),
    [(tg.level_shift, "classic"), (tg.variance_shift, "classic"), (tg.variance_shift, "robust")],
)
def test_size_of_the_other_methods(test, method):
    assert 0.03 <= rejections(test, tg.Arima([0.5]), 80, 1200, method=method) <= 0.07


def test_only_the_robust_variance_test_survives_heavy_tails():
    noise = np.random.default_rng(0).standard_t(5, (500, 300))
    classic, robust = (
        np.mean([tg.variance_shift(x, (0, 0, 0), method=method, reps=99).reject for x in noise])
        for method in ("classic", "robust")
    )
    assert classic > 0.25
    assert robust < 0.08

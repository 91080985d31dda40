"""Small versions of `make study`. Each band is about three standard errors wide a side."""

import numpy as np
import pytest

import timegrain as tg


def rejection_rate(test, model, n, count, size=0.0, **options):
    """The share rejected of `count` series with a step of `size` at mid-sample."""
    step = size * (np.arange(n) >= n // 2)
    verdicts = []
    for seed in range(count):
        x = model.simulate(n, rng=seed) + step
        result = test(x, model.order, reps=99, rng=seed, **options)
        assert result.reject == (result.statistic > result.critical_value)
        verdicts.append(result.reject)
    return np.mean(verdicts)


@pytest.mark.parametrize("n", [50, 200])
@pytest.mark.parametrize("ar", [0, 0.5, 0.8, 0.95])
def test_level_size(ar, n):
    assert 0.03 <= rejection_rate(tg.level_shift, tg.Arima([ar]), n, 1200) <= 0.07


@pytest.mark.parametrize(("ar", "size", "power"), [(0, 0.424, 0.57), (0.8, 2.121, 0.47)])
def test_level_power(ar, size, power):
    assert rejection_rate(tg.level_shift, tg.Arima([ar]), 200, 800, size) >= power - 0.05


@pytest.mark.parametrize(
    ("test", "method"),
    [(tg.level_shift, "classic"), (tg.variance_shift, "classic"), (tg.variance_shift, "robust")],
)
def test_size_of_the_other_methods(test, method):
    assert 0.03 <= rejection_rate(test, tg.Arima([0.5]), 80, 1200, method=method) <= 0.07


def test_only_the_robust_variance_test_survives_heavy_tails():
    noise = np.random.default_rng(0).standard_t(5, (500, 300))

    def share_rejected(method):
        tests = [tg.variance_shift(x, (0, 0, 0), method=method, reps=99) for x in noise]
        return np.mean([test.reject for test in tests])

    assert share_rejected("classic") > 0.25
    assert share_rejected("robust") < 0.08

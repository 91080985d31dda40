import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import timegrain as tg
from sources import example, external

TIME = np.arange(240)


def noise(seed, ar=0.3):
    return tg.Arima([ar]).simulate(len(TIME), rng=seed)


def after(position):
    return position <= TIME


def matches(found, expected):
    """Whether the changes are those expected, each as its kind, position and allowance."""
    return len(found) == len(expected) and all(
        any(shift.kind == kind and abs(shift.index - index) <= slack for shift in found)
        for kind, index, slack in expected
    )


CASES = {
    "short plateau": (
        lambda e: e + 4 * (after(100) & ~after(108)),
        [("level", 100, 1), ("level", 108, 1)],
    ),
    "staircase": (lambda e: e + 3 * (TIME // 48), [("level", k, 2) for k in (48, 96, 144, 192)]),
    "up and down": (
        lambda e: e + 3 * (TIME // 30 % 2),
        [("level", k, 3) for k in range(30, 240, 30)],
    ),
    "level and variance": (
        lambda e: e * (1 + 2 * after(150)) + 4 * after(70),
        [("level", 70, 1), ("variance", 150, 10)],
    ),
    "both at once": (
        lambda e: e * (1 + 2 * after(120)) + 6 * after(120),
        [("level", 120, 3), ("variance", 120, 10)],
    ),
    "burst": (
        lambda e: e * (1 + 3 * (after(90) & ~after(150))),
        [("variance", 90, 8), ("variance", 150, 8)],
    ),
    "near the start": (lambda e: e + 5 * after(4), [("level", 4, 0)]),
    "near the end": (lambda e: e + 5 * after(236), [("level", 236, 0)]),
    "spike and step": (
        lambda e: e + 8 * (TIME == 60) + 4 * after(160),
        [("spike", 60, 0), ("level", 160, 1)],
    ),
    "three spikes": (
        lambda e: e + 10 * np.isin(TIME, [0, 90, 200]),
        [("spike", k, 0) for k in (0, 90, 200)],
    ),
    "last value": (lambda e: e + 9 * after(239), [("spike", 239, 0)]),
    "bend": (lambda e: e + 0.1 * np.maximum(TIME - 140, 0), [("trend", 140, 10)]),
    "step on a trend": (lambda e: e + 0.1 * TIME - 5 * after(100), [("level", 100, 1)]),
    "jump in a random walk": (lambda e: e.cumsum() + 10 * after(100), [("level", 100, 0)]),
}


@pytest.mark.parametrize("name", CASES)
def test_changes_are_found(name):
    change, expected = CASES[name]
    assert sum(matches(tg.find_shifts(change(noise(seed))), expected) for seed in range(10)) >= 7


def test_unchanged_series_seldom_show_anything():
    assert (
        np.mean([len(tg.find_shifts(noise(seed)[:80], rng=seed)) > 0 for seed in range(150)]) <= 0.1
    )


def test_the_nile_has_one_level_shift():
    (shift,) = tg.find_shifts(example("nile")).shifts
    assert (shift.kind, shift.label) == ("level", 1899)
    assert shift.interval[0] <= 28 <= shift.interval[1]
    assert shift.pvalue < 0.01


def test_ibm_returns_change_in_variance():
    found = tg.find_shifts(np.diff(np.log(external("ibm_close", "close"))))
    assert any(s.kind == "variance" and abs(s.index - 235) <= 3 and s.magnitude > 2 for s in found)


@pytest.mark.parametrize(
    ("x", "expected"),
    [
        (after(100) * 2.0, [("level", 100, 0)]),
        ((TIME == 77) * 3.0, [("spike", 77, 0)]),
        (after(150) * (5 + noise(0)), [("level", 150, 0), ("variance", 150, 1)]),
        (~(after(80) & ~after(170)) * noise(0), [("variance", 80, 2), ("variance", 170, 2)]),
    ],
)
def test_long_runs_of_zeros(x, expected):
    assert matches(tg.find_shifts(x), expected)


def test_sparse_counts_give_few_changes():
    assert len(tg.find_shifts(np.random.default_rng(0).poisson(0.15, 300))) <= 3


def test_the_adjusted_series_and_the_fit():
    bend = 0.2 * np.maximum(TIME - 179, 0)
    x = pd.Series(
        0.2 * noise(1) + 5 * after(60) + 9 * (TIME == 120) + bend,
        pd.period_range("2000-01", periods=240, freq="M"),
    )
    found = tg.find_shifts(x)
    assert_allclose([shift.magnitude for shift in found], [5, 9, 0.2], rtol=0.06)
    assert_allclose(found.adjusted, 0.2 * noise(1), atol=0.5)
    assert found.adjusted.index.equals(x.index)
    assert found.fit.params["level at 2005-01"] == pytest.approx(found[0].magnitude, rel=1e-3)
    ahead = 5 + 0.2 * np.arange(61, 71)
    assert_allclose(found.fit.forecast(10).mean, ahead, atol=0.3)
    assert_allclose(found.fit.compact().update(ahead[:4]).forecast(6).mean, ahead[4:], atol=0.3)


def test_only_the_kinds_asked_for_are_sought():
    x = CASES["level and variance"][0](noise(0)) + 50 * (TIME == 30)
    assert {shift.kind for shift in tg.find_shifts(x)} == {"level", "variance", "spike"}
    assert {shift.kind for shift in tg.find_shifts(x, kinds=["level", "spike"])} == {
        "level",
        "spike",
    }


def test_seasons_regressors_and_gaps():
    exog = noise(1)
    x = noise(0) + np.resize([4, -1, 0, -3], 240) + 2 * exog + 4 * after(100) + 10 * (TIME == 190)
    x[[7, 100, 150]] = np.nan
    found = tg.find_shifts(x, period=4, exog=exog)
    assert matches(found, [("level", 101, 0), ("spike", 190, 0)])
    assert np.isnan(found.adjusted).sum() == 3


@pytest.mark.parametrize("name", ["bend", "spike and step"])
def test_both_filters_and_any_unit_give_the_same_changes(name):
    x = CASES[name][0](noise(0))
    plain, scaled, holed = (
        tg.find_shifts(y, (1, 0, 0)) for y in (x, 1e-9 * (x + 1e3), [*x, np.nan])
    )
    for other, unit in ((scaled, 1e-9), (holed, 1)):
        assert [(s.kind, s.index, s.interval) for s in other] == [
            (s.kind, s.index, s.interval) for s in plain
        ]
        assert_allclose(
            [s.magnitude / unit for s in other], [s.magnitude for s in plain], rtol=1e-3
        )

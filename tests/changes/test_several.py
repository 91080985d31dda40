"""The search for several changes of several kinds."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import timegrain as tg
from sources import example, external

TIME = np.arange(240)


def ar1_noise(seed, ar=0.3):
    return tg.Arima([ar]).simulate(len(TIME), rng=seed)


def after(position):
    return position <= TIME


class Change(NamedTuple):
    """A change that the search should report."""

    kind: str
    position: int
    tolerance: int
    """How far the reported position may be from the true one."""


class Case(NamedTuple):
    add_changes: Callable
    """Makes the series from noise."""
    expected: list[Change]


def is_reported(change, shifts):
    return any(
        shift.kind == change.kind and abs(shift.index - change.position) <= change.tolerance
        for shift in shifts
    )


def matches(shifts, expected):
    """Whether the search reported the expected changes and no others."""
    return len(shifts) == len(expected) and all(is_reported(change, shifts) for change in expected)


CASES = {
    "short plateau": Case(
        lambda noise: noise + 4 * (after(100) & ~after(108)), [Change("spike", 100, 1)]
    ),
    "long plateau": Case(
        lambda noise: noise + 4 * (after(100) & ~after(130)),
        [Change("level", 100, 1), Change("level", 130, 1)],
    ),
    "second value": Case(lambda noise: noise + 9 * (TIME == 1), [Change("spike", 1, 0)]),
    "staircase": Case(
        lambda noise: noise + 3 * (TIME // 48), [Change("level", k, 2) for k in (48, 96, 144, 192)]
    ),
    "up and down": Case(
        lambda noise: noise + 3 * (TIME // 30 % 2),
        [Change("level", k, 3) for k in range(30, 240, 30)],
    ),
    "level and variance": Case(
        lambda noise: noise * (1 + 2 * after(150)) + 4 * after(70),
        [Change("level", 70, 1), Change("variance", 150, 10)],
    ),
    "both at once": Case(
        lambda noise: noise * (1 + 2 * after(120)) + 6 * after(120),
        [Change("level", 120, 3), Change("variance", 120, 10)],
    ),
    "burst": Case(
        lambda noise: noise * (1 + 3 * (after(90) & ~after(150))),
        [Change("variance", 90, 8), Change("variance", 150, 8)],
    ),
    "near the start": Case(lambda noise: noise + 5 * after(4), [Change("level", 4, 0)]),
    "near the end": Case(lambda noise: noise + 5 * after(236), [Change("level", 236, 0)]),
    "spike and step": Case(
        lambda noise: noise + 8 * (TIME == 60) + 4 * after(160),
        [Change("spike", 60, 0), Change("level", 160, 1)],
    ),
    "three spikes": Case(
        lambda noise: noise + 10 * np.isin(TIME, [0, 90, 200]),
        [Change("spike", k, 0) for k in (0, 90, 200)],
    ),
    "last value": Case(lambda noise: noise + 9 * after(239), [Change("spike", 239, 0)]),
    "bend": Case(lambda noise: noise + 0.1 * np.maximum(TIME - 140, 0), [Change("trend", 140, 10)]),
    "step on a trend": Case(
        lambda noise: noise + 0.1 * TIME - 5 * after(100), [Change("level", 100, 1)]
    ),
    "jump in a random walk": Case(
        lambda noise: noise.cumsum() + 10 * after(100), [Change("level", 100, 0)]
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_changes_are_found(name):
    case = CASES[name]
    searches = [tg.find_shifts(case.add_changes(ar1_noise(seed))) for seed in range(10)]
    successes = [shifts for shifts in searches if matches(shifts, case.expected)]
    assert len(successes) >= 7


def test_unchanged_series_seldom_show_anything():
    searches = [tg.find_shifts(ar1_noise(seed)[:80], rng=seed) for seed in range(150)]
    assert np.mean([len(shifts) > 0 for shifts in searches]) <= 0.1


def test_the_nile_has_one_level_shift():
    (shift,) = tg.find_shifts(example("nile")).shifts
    assert shift.kind == "level"
    assert shift.label == 1899
    assert shift.interval[0] <= 28 <= shift.interval[1]
    assert shift.pvalue < 0.01


def test_ibm_returns_change_in_variance():
    shifts = tg.find_shifts(np.diff(np.log(external("ibm_close", "close"))))
    assert any(
        shift.kind == "variance" and abs(shift.index - 235) <= 3 and shift.magnitude > 2
        for shift in shifts
    )


@pytest.mark.parametrize(
    ("x", "expected"),
    [
        (after(100) * 2.0, [Change("level", 100, 0)]),
        ((TIME == 77) * 3.0, [Change("spike", 77, 0)]),
        (after(150) * (5 + ar1_noise(0)), [Change("level", 150, 0), Change("variance", 150, 1)]),
        (
            ~(after(80) & ~after(170)) * ar1_noise(0),
            [Change("variance", 80, 2), Change("variance", 170, 2)],
        ),
    ],
)
def test_long_runs_of_zeros(x, expected):
    assert matches(tg.find_shifts(x), expected)


def test_sparse_counts_give_no_changes():
    assert len(tg.find_shifts(np.random.default_rng(0).poisson(0.15, 300))) == 0


def test_the_adjusted_series_and_the_fit():
    bend = 0.2 * np.maximum(TIME - 179, 0)
    x = pd.Series(
        0.2 * ar1_noise(1) + 5 * after(60) + 9 * (TIME == 120) + bend,
        pd.period_range("2000-01", periods=240, freq="M"),
    )
    shifts = tg.find_shifts(x)
    assert_allclose([shift.magnitude for shift in shifts], [5, 9, 0.2], rtol=0.06)
    assert_allclose(shifts.adjusted, 0.2 * ar1_noise(1), atol=0.5)
    assert shifts.adjusted.index.equals(x.index)
    assert shifts.fit.params["level at 2005-01"] == pytest.approx(shifts[0].magnitude, rel=1e-3)
    ahead = 5 + 0.2 * np.arange(61, 71)
    assert_allclose(shifts.fit.forecast(10).mean, ahead, atol=0.3)
    assert_allclose(shifts.fit.compact().update(ahead[:4]).forecast(6).mean, ahead[4:], atol=0.3)


def test_only_the_kinds_asked_for_are_sought():
    x = CASES["level and variance"].add_changes(ar1_noise(0)) + 50 * (TIME == 30)
    assert {shift.kind for shift in tg.find_shifts(x)} == {"level", "variance", "spike"}
    restricted = tg.find_shifts(x, kinds=["level", "spike"])
    assert {shift.kind for shift in restricted} == {"level", "spike"}


def test_seasons_regressors_and_gaps():
    exog = ar1_noise(1)
    x = (
        ar1_noise(0)
        + np.resize([4, -1, 0, -3], 240)
        + 2 * exog
        + 4 * after(100)
        + 10 * (TIME == 190)
    )
    x[[7, 100, 150]] = np.nan
    shifts = tg.find_shifts(x, period=4, exog=exog)
    assert matches(shifts, [Change("level", 101, 0), Change("spike", 190, 0)])
    assert np.isnan(shifts.adjusted).sum() == 3


def kinds_and_dates(shifts):
    return [(shift.kind, shift.index, shift.interval) for shift in shifts]


@pytest.mark.parametrize("name", ["bend", "spike and step"])
def test_both_filters_and_any_unit_give_the_same_changes(name):
    x = CASES[name].add_changes(ar1_noise(0))
    original = tg.find_shifts(x, (1, 0, 0))
    scaled = tg.find_shifts(1e-9 * (x + 1e3), (1, 0, 0))
    # A gap at the end keeps the series off the filter's fast path.
    with_gap = tg.find_shifts([*x, np.nan], (1, 0, 0))
    magnitudes = [shift.magnitude for shift in original]
    for other, unit in ((scaled, 1e-9), (with_gap, 1)):
        assert kinds_and_dates(other) == kinds_and_dates(original)
        assert_allclose([shift.magnitude / unit for shift in other], magnitudes, rtol=1e-3)

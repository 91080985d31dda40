import dataclasses
import json
import pickle
import subprocess
import sys

import pandas as pd
import pytest

import timegrain as tg
from sources import example

FLOW = example("nile").set_axis(pd.date_range("1871", periods=100, freq="YS"))
RESULTS = [
    tg.Arima([0.5], 1, seasonal_ma=[0.2], period=4),
    tg.fit(FLOW, (1, 0, 1)),
    tg.level_shift(FLOW),
    tg.level_shift(FLOW, reps=0),
    tg.variance_shift(FLOW),
    tg.white_noise_test(FLOW),
    tg.choose_grain(FLOW),
]
each_result = pytest.mark.parametrize("result", RESULTS, ids=lambda result: type(result).__name__)


@each_result
def test_results_survive_pickle_and_strict_json(result):
    copy = pickle.loads(pickle.dumps(result))
    assert json.loads(json.dumps(copy.to_dict(), allow_nan=False)) == result.to_dict()
    assert copy.summary() == result.summary()


@each_result
def test_results_are_frozen_and_brief(result):
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(result, dataclasses.fields(result)[0].name, 0)
    assert len(repr(result)) < 160


def test_labels_come_back():
    test = tg.level_shift(FLOW)
    assert test.label == pd.Timestamp("1899")
    assert "a fall of 249.1 at 1899-01-01 (position 28)" in test.summary()
    assert tg.fit(FLOW).residuals.index.equals(FLOW.index)
    assert tg.level_shift(FLOW.to_numpy()).label == 28


def test_a_fit_does_not_follow_later_changes_to_its_input():
    x = FLOW.to_numpy(float, copy=True)
    fit = tg.fit(x, (1, 0, 0))
    before = fit.residuals.copy()
    x[:] = 0
    assert (fit.residuals == before).all()


def test_importing_loads_no_package_but_numpy():
    code = (
        "import sys, numpy; before = set(sys.modules); import timegrain;"
        "print(*{m.split('.')[0] for m in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["timegrain"]

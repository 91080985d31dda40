import dataclasses
import io
import json
import pickle
import subprocess
import sys

import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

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
    tg.fit(FLOW).forecast(3),
    tg.fit(FLOW.to_numpy()).smooth(),
    tg.find_shifts(FLOW),
    tg.find_shifts(FLOW)[0],
    tg.analyze(FLOW.set_axis([f"${year}$_^" for year in range(100)]).rename("$a_^$")),
    tg.Arima([0.5]).aggregate_uneven([1, 2, 3]),
    tg.disaggregate(FLOW, "quarter"),
    tg.buys_ballot(FLOW, 5),
    tg.fit_intensity(FLOW // 100),
    tg.fit_switching(FLOW),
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


@pytest.mark.parametrize(
    "result", [result for result in RESULTS if hasattr(result, "plot")], ids=repr
)
def test_plots_draw_on_their_own_figure_or_on_the_axes_given(result):
    own, given = result.plot(), Figure().subplots()
    assert result.plot(given) is given
    for ax in (own, given):
        assert ax.has_data()
        ax.figure.savefig(io.BytesIO(), format="png", dpi=30)
    pyplot.close(own.figure)


def test_a_plot_without_matplotlib_says_how_to_install_it():
    code = (
        "import sys, timegrain; sys.modules['matplotlib'] = None; timegrain.fit([1, 3, 2]).plot()"
    )
    assert (
        "pip install"
        in subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    )


def test_labels_come_back():
    test = tg.level_shift(FLOW, (1, 0, 0))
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
        "import sys, numpy; before = set(sys.modules); from timegrain import *;"
        "print(*{m.split('.')[0] for m in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["timegrain"]


def test_a_pickle_names_the_public_class_and_opens_in_a_new_process():
    code = (
        "import pickle, sys; x = pickle.load(sys.stdin.buffer); print(type(x).__module__, len(x))"
    )
    stored = pickle.dumps(tg.find_shifts(FLOW))
    assert subprocess.check_output([sys.executable, "-c", code], input=stored).split() == [
        b"timegrain",
        b"1",
    ]

"""What every result object offers: pickling, JSON, immutability and labels."""

import dataclasses
import json
import pickle
import subprocess
import sys

import pandas as pd
import pytest

import timegrain as tg
from example_results import FLOW, RESULTS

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


def test_a_pickle_names_the_public_class_and_opens_in_a_new_process():
    code = (
        "import pickle, sys; x = pickle.load(sys.stdin.buffer); print(type(x).__module__, len(x))"
    )
    stored = pickle.dumps(tg.find_shifts(FLOW))
    output = subprocess.check_output([sys.executable, "-c", code], input=stored)
    assert output.split() == [b"timegrain", b"1"]

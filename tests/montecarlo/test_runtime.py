"""Threads and instruction sets change the speed and nothing else."""

import os
import subprocess
import sys
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import timegrain as tg
from strategies import models, seeds
from timegrain import _core, montecarlo

X = tg.Arima([0.6], 0, [0.3]).simulate(300, rng=0)


def known_model_draws(model, reps, seed):
    options = {"reps": reps, "rng": seed}
    return [
        montecarlo.bridge_sup(301, **options),
        montecarlo.level_shift_null(model, 301, **options),
        montecarlo.level_shift_null(model, 301, method="classic", **options),
        montecarlo.level_shift_null(model, 300, method="classic", scale="trimmed", **options),
        montecarlo.variance_shift_null(model, 100, span=3, modified=True, **options),
    ]


def refitted_critical_values():
    return [
        test(X, order, method=method, reps=399).critical_value
        for order in [(2, 0, 0), (1, 0, 1)]
        for test, default in [(tg.level_shift, "profile"), (tg.variance_shift, "robust")]
        for method in (default, "classic")
    ]


@settings(max_examples=15)
@given(models(), st.integers(500, 900), seeds, st.integers(2, 7))
def test_draws_are_the_same_at_any_thread_count(model, reps, seed, threads):
    tg.set_threads(1)
    alone = known_model_draws(model, reps, seed)
    tg.set_threads(threads)
    assert_array_equal(known_model_draws(model, reps, seed), alone)


def test_refits_are_the_same_at_any_thread_count():
    tg.set_threads(1)
    alone = refitted_critical_values()
    tg.set_threads(3)
    assert refitted_critical_values() == alone


@settings(max_examples=15)
@given(models(most=4), seeds)
def test_every_instruction_set_gives_the_scalar_draws(model, seed):
    _core.set_instruction_set("scalar")
    scalar = known_model_draws(model, 37, seed)
    for name in _core.instruction_sets()[1:]:
        _core.set_instruction_set(name)
        assert_allclose(known_model_draws(model, 37, seed), scalar, rtol=1e-7)


def test_every_instruction_set_gives_the_scalar_refits():
    _core.set_instruction_set("scalar")
    scalar = refitted_critical_values()
    for name in _core.instruction_sets()[1:]:
        _core.set_instruction_set(name)
        assert_allclose(refitted_critical_values(), scalar, rtol=1e-3)


def test_more_draws_extend_the_earlier_ones():
    longer = montecarlo.bridge_sup(50, 1000, rng=3)
    assert_array_equal(longer[:21], montecarlo.bridge_sup(50, 21, rng=3))
    assert len(np.unique(longer)) == 1000


def test_other_python_threads_run_during_a_call():
    interval, finished = sys.getswitchinterval(), []
    worker = threading.Thread(
        target=lambda: finished.append(montecarlo.bridge_sup(1000, 200_000, rng=0))
    )
    # With no forced switches, this thread resumes before the worker ends only if the call lets go.
    sys.setswitchinterval(1000)
    try:
        worker.start()
        resumed_early = not finished
    finally:
        sys.setswitchinterval(interval)
        worker.join()
    assert resumed_early
    assert finished


@pytest.mark.parametrize("name", ["TIMEGRAIN_NUM_THREADS", "TIMEGRAIN_SIMD"])
def test_a_bad_setting_in_the_environment_is_named(name):
    command = [sys.executable, "-c", "import timegrain; timegrain.Arima()"]
    run = subprocess.run(command, env=os.environ | {name: "many"}, capture_output=True, text=True)
    assert f"InputError: {name} must be" in run.stderr
